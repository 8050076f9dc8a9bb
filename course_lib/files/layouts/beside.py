"""The named rows and small tables around a triangle: premiums, factors, latest amounts."""

import re

from course_lib.files.delimiters import Row
from course_lib.files.layouts.ages import is_age
from course_lib.files.layouts.names import BESIDE, FACTORS, role
from course_lib.files.layouts.origins import count_in, is_dated
from course_lib.files.layouts.table import Vector, cell_at
from course_lib.files.number_formats import is_blank, is_number


def is_label(cell: str) -> bool:
    """Whether a cell is an origin's date or number."""
    return is_dated(cell) or count_in(cell) is not None


def read_beside(rows: list[Row]) -> tuple[list[Vector], list[Row]]:
    """The vectors in these rows, and the rows that are part of none."""
    vectors: list[Vector] = []
    unexplained: list[Row] = []
    across: list[str] | None = None  # Origins that head the columns of the rows below.
    down: dict[int, Vector] = {}  # Columns that are being filled from the rows below.
    label_at: int | None = None
    ratios = False  # Under a title such as "Link ratios", where a second triangle is expected.
    for line, cells in rows:
        cells = _name_apart(cells)
        name, *rest = cells
        kind, filled = role(name), [cell for cell in rest if not is_blank(cell)]
        numbers = any(map(is_number, rest))
        if kind in BESIDE and numbers and not is_dated(name):
            values = _values(rest)
            labelled = across if across and len(across) == len(values) else None
            vectors.append(Vector(kind, name, values, None if kind in FACTORS else labelled))
        elif not numbers and (header := _headed(cells)):
            (label_at, down), ratios = header, False
            vectors += down.values()
        elif kind == "origin" and filled and all(map(is_label, filled)) and not is_label(name):
            across, down = filled, {}
        elif filled and (kind == "development" or not name) and all(map(is_age, filled)):
            across, down = (filled if all(map(is_dated, filled)) else across), {}
        elif down and _fills(cells, label_at, len(down)):
            for k, vector in down.items():
                vector.cells.append(cell_at(cells, k))
                if vector.origins is not None:
                    vector.origins.append(cells[label_at or 0])
        elif not numbers and kind in FACTORS:
            ratios, down = True, {}
        elif not ratios:
            unexplained.append((line, cells))
    return [vector for vector in vectors if any(map(is_number, vector.cells))], unexplained


def _fills(cells: list[str], label_at: int | None, count: int) -> bool:
    """Whether a row belongs under a header with `count` columns besides its labels."""
    label = cell_at(cells, label_at or 0)
    if label_at is None:
        return len(cells) <= count and any(map(is_number, cells))
    fits = bool(label) and role(label) != "total" and len(cells) <= count + 1
    return fits and (is_label(label) or any(map(is_number, cells)))


def _name_apart(cells: list[str]) -> list[str]:
    """ "Factors: 1.5" as a name and a value."""
    found = re.fullmatch(r"(\D+?) *[:= ] *([^ :=]*\d.*)", cells[0])
    if found and role(found[1]) and is_number(found[2]) and not is_label(cells[0]):
        return [found[1], found[2], *cells[1:]]
    listing = found and role(found[1]) == "origin" and re.search("[:=].", cells[0])
    return [found[1], found[2], *cells[1:]] if found and listing else cells


def _values(cells: list[str]) -> list[str]:
    """From a row's first number to its last."""
    where = [k for k, cell in enumerate(cells) if re.search(r"\d", cell)]
    return cells[where[0] : where[-1] + 1]


def _headed(cells: list[str]) -> tuple[int | None, dict[int, Vector]] | None:
    """For a header such as "Year, Premium": the origins' column, and a vector for each other."""
    kinds = [role(cell) for cell in cells]
    ages = [cell for cell, kind in zip(cells, kinds, strict=True) if kind not in BESIDE]
    if len(cells) < 2 or not set(kinds[1:]) & {"origin", *BESIDE} or any(map(is_age, ages)):
        return None
    if kinds[0] in BESIDE and not set(kinds) <= {"origin", "development", *BESIDE}:
        return None
    at = kinds.index("origin") if "origin" in kinds else 0
    at_origin = None if kinds[at] in ("development", *BESIDE) else at
    return at_origin, {
        k: Vector(kind or "other", cell, [], None if at_origin is None else [], cells)
        for k, (cell, kind) in enumerate(zip(cells, kinds, strict=True))
        if k != at_origin
    }
