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
        elif not numbers and (columns := _headed(cells)):
            down, ratios = columns, False
            vectors += down.values()
        elif kind == "origin" and filled and all(map(is_label, filled)) and not is_label(name):
            across, down = filled, {}
        elif filled and (kind == "development" or not name) and all(map(is_age, filled)):
            across, down = (filled if all(map(is_dated, filled)) else across), {}
        elif down and name and len(cells) <= max(down) + 1 and (numbers or is_label(name)):
            for k, vector in down.items():
                vector.cells.append(cell_at(cells, k))
                if vector.origins is not None:
                    vector.origins.append(name)
        elif not numbers and kind in FACTORS:
            ratios, down = True, {}
        elif not ratios:
            unexplained.append((line, cells))
    return [vector for vector in vectors if any(map(is_number, vector.cells))], unexplained


def _name_apart(cells: list[str]) -> list[str]:
    """ "Factors: 1.5" as a name and a value."""
    found = re.fullmatch(r"(\D+?) *[:= ] *([^ :=]*\d.*)", cells[0])
    if found and role(found[1]) and is_number(found[2]) and not is_label(cells[0]):
        return [found[1], found[2], *cells[1:]]
    listing = found and role(found[1]) == "origin" and re.search("[:=]", cells[0])
    return [found[1], found[2], *cells[1:]] if found and listing else cells


def _values(cells: list[str]) -> list[str]:
    """From a row's first number to its last."""
    where = [k for k, cell in enumerate(cells) if re.search(r"\d", cell)]
    return cells[where[0] : where[-1] + 1]


def _headed(cells: list[str]) -> dict[int, Vector]:
    """Empty vectors for the columns of a header such as "Year, Premium" or "Age, Factor"."""
    kinds = [role(cell) for cell in cells]
    if kinds[0] in BESIDE or not any(kind in BESIDE for kind in kinds[1:]):
        return {}
    if any(
        is_age(cell) and kind not in BESIDE for cell, kind in zip(cells[1:], kinds[1:], strict=True)
    ):
        return {}
    by_origin = kinds[0] != "development"
    return {
        k: Vector(kind or "other", cell, [], [] if by_origin else None)
        for k, (cell, kind) in enumerate(zip(cells, kinds, strict=True))
        if k
    }
