"""What the user says that a row, a column or a heading is: the `roles` option."""

import re
from collections.abc import Mapping

from course_lib.core.errors import DataError, listed
from course_lib.readers.cells.cell import Cell, Row, Sheet, at, filled, first, letters, line_of
from course_lib.readers.cells.lines import ROWS_TYPED
from course_lib.readers.labels.meanings import AXES, words_of

ROLES = {
    "origin": "origin",
    "age": "development",
    "latest": "latest",
    "premium": "premium",
    "loss ratio": "loss_ratio",
    "prior": "prior",
    "age to age": "link",
    "to ultimate": "to_ultimate",
    "share developed": "share",
    "share to come": "unpaid_share",
    "share by period": "yearly_share",
    "tail": "tail",
    "total": "total",
    "ignore": "ignore",
}
"""Each role as the user writes it, with its meaning. "by age" or "by origin" may follow it."""
ROLE_OF = {meaning: role for role, meaning in ROLES.items()} | {"factor": "age to age"}


def corrected(sheet: Sheet, roles: Mapping[str, str]) -> list[Row]:
    """The rows to read: without what is ignored, and with a name for what had none."""
    rows = [list(row) for row in sheet.rows]
    for target, text in roles.items():
        role, _, by = words_of(str(text)).partition(" by ")
        role, by = (f"{role} by {by}", "") if by == "period" else (role, by)
        if role not in ROLES or by not in ("", "age", "origin"):
            raise DataError(f"`roles` has {text!r}. Choose from: {', '.join(ROLES)}.")
        for cell in _cells_meant(rows, str(target).strip(), ROLES[role], role.capitalize()):
            cell.said, cell.by = ROLES[role], by
    return [row for row in rows if filled(row)]


def _cells_meant(rows: list[Row], target: str, meaning: str, name: str) -> Row:
    """The cells that are to carry a meaning. What is ignored is taken out here."""
    cells = [cell for row in rows[:ROWS_TYPED] for cell in filled(row)]
    if named := [c for c in cells if c.is_word and words_of(c.text) == words_of(target)]:
        return named
    if found := re.fullmatch(r"(?i)(?:row|line) (\d+)", target):
        chosen = [cell for row in rows if line_of(row) == int(found[1]) for cell in row]
    elif found := re.fullmatch(r"(?i)column (\w+)", target):
        chosen = [
            cell
            for row in rows
            for cell in row
            if cell.line and found[1].upper() in (letters(cell.column), str(cell.column + 1))
        ]
    else:
        chosen = [cell for cell in cells if cell.address == target.upper()]
    if not filled(chosen):
        headings = dict.fromkeys(cell.text for cell in cells if cell.is_word)
        raise DataError(
            f'`roles` names {target!r}, which is not in the table. Name a line, as "row 3", a '
            f'column, as "column D", a cell, as "D3", or a heading: {listed(headings, 12)}.'
        )
    if meaning == "ignore":
        for cell in chosen:
            cell.role = "ignored"
        for row in rows:
            row[:] = [Cell(line=c.line) if c.role == "ignored" else c for c in row]
        return []
    if meaning in AXES:
        return filled(chosen)
    if target.lower().startswith("column"):
        return [_column_name(rows, filled(chosen), name)]
    if (cell := first(chosen)).is_number:  # A list with no name starts here.
        row = next(row for row in rows if cell in row)
        row.insert(row.index(cell), cell := Cell(name))
    return [cell]


def _column_name(rows: list[Row], column: Row, name: str) -> Cell:
    """The heading over a column's first number, which is added if there is none."""
    top = next((cell for cell in column if cell.is_number), column[-1])
    n = next(n for n, row in enumerate(rows) if top in row)
    k = rows[n].index(top)
    if n and at(rows[n - 1], k).is_word:
        return rows[n - 1][k]
    # The header above is too short, or is one that an earlier correction began.
    if not n or (len(filled(rows[n - 1])) < 2 and line_of(rows[n - 1])):
        rows.insert(n, [])
        n += 1
    header = rows[n - 1]
    header += [Cell() for _ in range(k + 1 - len(header))]
    header[k] = Cell(name)
    return header[k]
