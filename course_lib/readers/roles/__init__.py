"""From rows of cells to a triangle. Every cell gets a role, and its labels decide which.

`typed` makes the cells of a `sheet`, and `corrections` applies what the user says of them. `tables`
parts them into tables, which `long`, `wide`, `columns` and `lists` read into amounts and named
lists. `contents` picks the table, and stops at any number that has no role. `assemble` then turns
the cells into numbers.
"""
