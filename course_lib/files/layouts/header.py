"""Finding the header of a wide table, and what each of its columns holds."""

from dataclasses import dataclass

from course_lib.files.delimiters import Row
from course_lib.files.layouts.ages import is_age, run_regularly
from course_lib.files.layouts.beside import is_label
from course_lib.files.layouts.names import BESIDE, role
from course_lib.files.layouts.origins import count_in, is_dated
from course_lib.files.layouts.table import cell_at
from course_lib.files.number_formats import is_blank, is_number

_MOST_TITLE_ROWS = 100


@dataclass(frozen=True)
class Header:
    """The header's place among the rows. Without a `corner` its first cell is already an age."""

    index: int
    cells: list[str]
    corner: bool
    numbered: bool = True


def find_header(rows: list[Row], spaced: bool, required: bool) -> Header | None:
    """The row that names the development periods. Titles may stand above it."""
    weak = None
    for index, (_, cells) in enumerate(rows[:_MOST_TITLE_ROWS][: len(rows) - 1]):
        if spaced:
            cells = [cell for cell in cells if is_age(cell) or not _names_axis(cell, cells)]
        below = next((c for _, c in rows[index + 1 :] if any(map(is_number, c))), [])
        if not cells or role(cells[0]) in set(BESIDE) - {"latest"}:
            continue
        named = role(cells[0]) in ("origin", "development", "calendar") and not is_age(cells[0])
        bare = is_number(cells[0]) or is_label(cells[0])
        if is_age(cells[0]) and len(below) >= len(_ages(cells)) and _counts_periods(cells):
            return Header(index, cells, corner=False)
        sure = named or not cells[0] or len(below) >= len(_ages(cells))
        if not bare and sure and _counts_periods(cells[1:]):
            return Header(index, _with_upper(rows, index, cells, spaced), corner=True)
        if named and cells[1:] in (["0"], ["1"], ["12"]) and len(below) == 2 and is_label(below[0]):
            return Header(index, cells, corner=True)
        worded = not any(map(is_number, cells))
        if (
            not bare
            and len(_ages(cells[1:])) > 1
            and (named or worded or _over_labels(cells, below))
        ):
            weak = Header(index, _with_upper(rows, index, cells, spaced), corner=True)
        elif _is_data(cells):
            if (
                required
                and not weak
                and len(below) >= len(cells)
                and not _in_words(rows, index, spaced)
            ):
                return Header(index, cells, corner=not is_age(cells[0]))
            return weak or _in_words(rows, index, spaced)
    return weak


def _ages(cells: list[str]) -> list[str]:
    return [cell for cell in cells if is_age(cell)]


def _names_axis(cell: str, cells: list[str]) -> bool:
    """Whether a word in a spaced header names the ages, and so heads no column of its own."""
    return role(cell) == "development" and any(role(other) == "origin" for other in cells)


def _counts_periods(cells: list[str]) -> bool:
    where = [k for k, cell in enumerate(cells) if is_age(cell)]
    if len(where) < 2 or not run_regularly(_ages(cells)):
        return False
    return all(is_age(c) or not c or role(c) in BESIDE for c in cells[where[0] : where[-1]])


def _over_labels(cells: list[str], below: list[str]) -> bool:
    first = below[0] if below else ""
    return not cells[0] and (is_dated(first) or count_in(first) in (0, 1))


def _is_data(cells: list[str]) -> bool:
    numbers = sum(map(is_number, cells[1:]))
    if is_number(cells[0]) or is_label(cells[0]):
        return numbers > 0 and numbers >= sum(not is_blank(cell) for cell in cells[1:]) / 2
    return numbers > 1 and numbers == sum(map(bool, cells[1:])) and role(cells[0]) is None


def _in_words(rows: list[Row], index: int, spaced: bool) -> Header | None:
    """A header with no ages in it: "Year, Premium, First, Second"."""
    if index == 0:
        return None
    above, first = rows[index - 1][1], rows[index][1]
    fits = len(above) == len(first) or (len(above) > len(first) and not spaced)
    if (
        not fits
        or any(map(is_number, above))
        or not all(above[1:])
        or (spaced and not role(above[0]))
    ):
        return None
    corner = not above[0] or role(above[0]) == "origin" or not is_number(first[0])
    return Header(index - 1, above, corner, numbered=False)


def _with_upper(rows: list[Row], index: int, cells: list[str], spaced: bool) -> list[str]:
    """A header's empty cells filled from the row above, as merged cells leave them."""
    upper = rows[index - 1][1] if index and not spaced else []
    kept = [name if role(name) in ("origin", *BESIDE) else "" for name in upper]
    if kept and role(kept[0]) != "origin":
        kept[0] = ""
    merged = [cell_at(cells, k) or cell_at(kept, k) for k in range(max(len(cells), len(kept)))]
    while not merged[-1]:
        merged.pop()
    return merged
