"""Users' files, and the data that ships with the package.

A table passes through four stages, which `read` runs in turn:

1. `decode`: from bytes to text.
2. `cells/`: from text or a workbook to rows of cells.
3. `roles/`: what each cell is, such as an origin, an amount or a premium.
4. `triangle/`: from those cells to numbers, which are returned as `inputs.Inputs`.

Every stage may ask `number_formats` and `labels/` what one cell's text means. A file of claims
has a quicker path, in `claims`.
"""
