"""A wide table: a row for each origin and a column for each development period, or the reverse."""

from course_lib.core.errors import DataError
from course_lib.files.delimiters import Row
from course_lib.files.layouts.ages import age_in, is_age
from course_lib.files.layouts.beside import is_label, read_beside
from course_lib.files.layouts.body import has_labels, split_body
from course_lib.files.layouts.header import Header, find_header
from course_lib.files.layouts.names import BESIDE, period_named, role
from course_lib.files.layouts.origins import is_dated, months_of
from course_lib.files.layouts.table import (
    Remarks,
    Table,
    Vector,
    cell_at,
    quoted,
)
from course_lib.files.number_formats import is_blank, is_number


def read_wide(
    rows: list[Row],
    remarks: Remarks,
    *,
    spaced: bool,
    header: bool | None,
    labels: bool | None,
    transposed: bool | None,
) -> Table:
    """The table's cells. Where `spaced`, an empty cell has left no trace in its row."""
    head = None if header is False else find_header(rows, spaced, required=bool(header))
    above, below = (rows[: head.index], rows[head.index + 1 :]) if head else ([], rows)
    if labels is None:
        labels = bool(head and head.corner) or _longer(head, below) or has_labels(below, remarks)
    names = None
    if head:
        names = head.cells[head.corner :] if not labels else [""] * (not head.corner) + head.cells
        if not head.corner and all(map(is_number, head.cells)):
            remarks.notes.append(
                f"Line {rows[head.index][0]} is read as the header. If not, turn `header` off."
            )
        if labels:
            names, below = _label_first(names, below, remarks)
    body, others = split_body(below, names, labels, remarks)
    for line, cells in body:
        if labels and not cells[0]:
            raise DataError(f"Line {line}, {quoted(cells)}, has no origin. Label it, or delete it.")
    origins = [cells[0] for _, cells in body] if labels else None
    amounts = [cells[labels:] for _, cells in body]
    table = Table(origins, None, amounts)
    if head and names:
        table = _by_heading(names[labels:], body, table, head.numbered, spaced, remarks)
        titles = [cell for _, cells in above[-1:] for cell in cells]
        corner = names[0] if labels else ""
        table.origin_name = corner if role(corner) == "origin" and len(corner.split()) < 3 else ""
        table.development_name = next((t for t in titles if role(t) == "development"), "")
        if _is_transposed(table, corner, titles) if transposed is None else transposed:
            table = _transpose(table, corner, remarks)
        elif spaced and table.columns and months_of(table.columns):
            table.columns = None  # Each row has slid left, to its own first period.
    elif transposed:
        table = _transpose(table, "", remarks)
    table.vectors += _around(above, others, body[-1][0], remarks)
    return table


def _longer(head: Header | None, below: list[Row]) -> bool:
    first = next((cells for _, cells in below if any(map(is_number, cells))), [])
    return head is not None and len(first) == len(head.cells) + 1


def _label_first(
    names: list[str], rows: list[Row], remarks: Remarks
) -> tuple[list[str], list[Row]]:
    """Drop columns to the left of the origins, such as row numbers. Premiums move to the right."""
    leading = range(next((k for k, name in enumerate(names) if k and is_age(name)), 1))
    at = next((k for k in leading if role(names[k]) == "origin"), 0)
    if at == 0:
        return names, rows
    remarks.notes.append(f"The columns before {quoted([names[at]])} are left out.")
    kept = [k for k in range(at) if role(names[k]) in BESIDE]

    def moved(cells: list[str]) -> list[str]:
        if not cell_at(cells, at) or (role(cells[0]) in BESIDE and not is_label(cells[at])):
            return cells
        return [cells[at], *(cells[k] for k in kept), *cells[at + 1 :]]

    return moved(names), [(line, moved(cells)) for line, cells in rows]


def _by_heading(
    names: list[str], body: list[Row], table: Table, numbered: bool, spaced: bool, remarks: Remarks
) -> Table:
    """Sort the columns into development periods and the rest."""
    rows = [[cell or "" for cell in row] for row in table.cells]
    ages = [
        k
        for k, name in enumerate(names)
        if (is_age(name) if numbered else role(name) not in BESIDE)
    ]
    measures = not numbered and {"latest", "calendar"} & set(map(role, names))
    if not ages or measures:
        raise DataError(
            "No column is headed by a development period. To work from the latest amounts "
            "alone, add a row such as: Factors, 1.5, 1.2, 1.1"
        )
    if spaced and (after := len(names) - 1 - ages[-1]) and min(map(len, rows)) > ages[0] + after:
        rows = [row[:-after] + [""] * (len(names) - len(row)) + row[-after:] for row in rows]
    vectors, closing = [], None
    for k in sorted(set(range(max(len(names), *map(len, rows)))) - set(ages)):
        name, column = cell_at(names, k), [cell_at(row, k) for row in rows]
        filled = [i for i, cell in enumerate(column) if is_number(cell)]
        if not filled:
            continue
        kind = role(name)
        if kind == "ultimate" and k == ages[-1] + 1 and len(filled) < len(rows):
            closing = k  # Known for the oldest origins alone, so it is their last period.
        elif kind in BESIDE:
            vectors.append(Vector(kind, name, column, table.origins))
        elif name and len(filled) == len(rows) > 1 and _outside(k, ages, names, rows):
            remarks.notes.append(f"The column {quoted([name])} is left out.")
        else:
            heading = f"the heading {quoted([name])}" if name else "no heading"
            raise DataError(
                f"Line {body[filled[0]][0]} has {column[filled[0]]} in a column with {heading}, "
                "which is not a development period. Head it with its age, or as Premium or Total, "
                "or delete it. An amount such as 1,234 needs quotes round it in a CSV file, and "
                "one such as 1 234 needs a tab between the cells."
            )
    columns = [names[k] for k in ages] if numbered else None
    if closing is not None:
        ages, columns = [*ages, closing], columns and _one_more(columns)
        remarks.notes.append(f"{quoted([names[closing]])} is read as the last development period.")
    cells = [[cell_at(row, k) for k in ages] for row in rows]
    return Table(table.origins, columns, cells, vectors=vectors)


def _outside(k: int, ages: list[int], names: list[str], rows: list[list[str]]) -> bool:
    """Whether a full column cannot be a development period whose heading has gone wrong."""
    if k > ages[-1]:
        return any(is_blank(cell_at(row, ages[-1])) for row in rows)
    first, second = [*(age_in(names[j]) for j in ages), None][:2]
    return k < ages[0] and (first == 0 or (first in (3, 6, 12) and second == 2 * first))


def _one_more(columns: list[str]) -> list[str] | None:
    ages = [age_in(name) or 0 for name in columns]
    return [*columns, f"{2 * ages[-1] - ages[-2]:g}"] if len(ages) > 1 else None


def _is_transposed(table: Table, corner: str, titles: list[str]) -> bool:
    if not table.columns or any(map(is_dated, table.origins or [])):
        return False
    if months_of(table.columns):  # Calendar columns would leave the lower left empty.
        return not is_blank(table.cells[-1][0] or "") and role(corner) != "calendar"
    if not table.origins or not all(map(is_age, table.origins)):
        return False
    down, along = table.origins[0], table.columns[0]
    return bool(
        (role(along) == "origin" and role(corner) != "origin")
        or role(down) == "development"
        or (period_named(down) == "month" and not is_label(down))
        or (role(corner) == "development" and any(role(t) == "origin" for t in titles))
    )


def _transpose(table: Table, corner: str, remarks: Remarks) -> Table:
    remarks.notes.append("The origins run across the table, so it is turned on its side.")
    rows = [[cell or "" for cell in row] for row in table.cells]
    cells = [[cell_at(row, k) for row in rows] for k in range(max(map(len, rows)))]
    vectors = [Vector(v.role, v.name, [c for c in v.cells if c]) for v in table.vectors]
    name = corner if role(corner) == "development" else ""
    ages = table.origins if all(map(is_age, table.origins or [])) else None  # "One year later"
    return Table(table.columns, ages, cells, development_name=name, vectors=vectors)


def _around(above: list[Row], others: list[Row], end: int, remarks: Remarks) -> list[Vector]:
    """The vectors above and below the triangle. Any other table there is refused."""
    vectors, left = read_beside(above)
    more, left_below = read_beside(others)
    left += left_below
    tabular = [(n, cells) for n, cells in left_below if n > end and is_label(cells[0])]
    for line, cells in tabular:
        if any(map(is_number, cells[1:])):
            raise DataError(
                f"Line {line}, {quoted(cells)}, is part of a second table. Keep one triangle. "
                "A table of premiums needs a header such as: Year, Premium"
            )
    for line, cells in left[:4]:
        remarks.notes.append(f"Line {line}, {quoted(cells)}, is left out.")
    if len(left) > 4:
        remarks.notes.append(f"So are {len(left) - 4} more lines outside the triangle.")
    return vectors + more
