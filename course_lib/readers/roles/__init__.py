"""Every cell gets a role, and its labels decide which.

`corrections` applies what the user says of the cells, and `tables` finds the tables among them.
`long`, `wide`, `named_columns` and `named_rows` each read one layout into `parts`. `choose` picks
the table of amounts, and stops at any number that has no role.
"""
