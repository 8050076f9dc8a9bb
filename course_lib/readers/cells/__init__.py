"""From text or a workbook to rows of cells, which have no roles yet.

`lines` parts a file into lines of text cells, by `xlsx`, `delimiters` or `spaces`. `split_labels`
then gives each name and number a `cell` of its own, with `sentences` for the lines that are prose.
"""
