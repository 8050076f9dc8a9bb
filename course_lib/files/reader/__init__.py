"""From rows of cells to a triangle. Every cell gets a role, and its labels decide which.

`sheet` holds the cells, and `corrections` applies what the user says of them. `tables` parts them
into tables, which `long`, `lists` and `wide` read into amounts and named lists. `amounts`,
`latest`, `factors` and `by_origin` turn those into numbers. A number that ends with no role stops
the reading.
"""
