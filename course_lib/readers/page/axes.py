"""A header that counts off ages or years, and which cell of each row stands under each."""

import itertools
import math
import re
from dataclasses import dataclass, field
from typing import Any

from course_lib.readers.cells.cell import Cell, Row, filled
from course_lib.readers.page.found import date_in
from course_lib.readers.page.headings import at_gaps, columns_of, has_noun
from course_lib.readers.page.items import ages_in, origin_in
from course_lib.readers.page.lines import Spaced, text_of
from course_lib.readers.page.names import AXIS, name_in

CORNER = re.compile(
    rf"(?i){AXIS}|\b(?:accident|calendar|policy|report|half-year|years?|origin)\b(?! to)"
)
_OF_AGES = re.compile(r"(?i)\b(?:age|months?|maturity|dev\w*|years?|[ac]y|lag|origin)\b")
_LAST = re.compile(r"(?i)(?:to[ -])?ult(?:imate)?\.?|tail")


@dataclass
class Axis:
    """A header's runs of ages or years. There are several if triangles stand side by side."""

    row: Row
    runs: list[dict[Any, Cell]]
    by_age: bool

    @property
    def keys(self) -> Row:
        return [cell for run in self.runs for cell in run.values()]


def axis_of(row: Row) -> Axis | None:
    """The row as a header, if it counts off ages or years."""
    words = text_of([cell for cell in row if not cell.is_number])
    for by_age in (True, False):
        runs: list[dict[Any, Cell]] = [{}]
        for cell in row:
            day = date_in(cell.text)
            key = ages_in(cell.text) if by_age else day.year if day else origin_in(cell.text)
            if by_age and runs[-1] and _LAST.fullmatch(cell.text):
                key = (max(runs[-1])[1], math.inf)
            if key is not None:
                runs += [{}] if key in runs[-1] else []
                runs[-1][key] = cell
        axis = Axis(row, runs, by_age)
        if min(map(len, runs)) < 2 or any(c.is_number and c not in axis.keys for c in row):
            continue
        places = [[row.index(cell) for cell in run.values()] for run in runs]
        between = [cell for own in places for cell in row[own[0] : own[-1]]]
        if not by_age and any(cell.is_word and cell not in axis.keys for cell in between):
            continue  # Dated headings, such as "Paid at 12/31/2023" and "Paid at 12/31/2024".
        if all(_counts_off(list(run), by_age, words) for run in runs):
            return axis
    return None


def _counts_off(keys: list[Any], by_age: bool, words: str) -> bool:
    if not by_age:
        years = [key for key in keys if isinstance(key, int)]
        return {b - a for a, b in itertools.pairwise(years)} in ({1}, {-1}, set())
    ages = [
        start for start, end in keys if end < math.inf or (start > 0 and (start, start) not in keys)
    ]
    steps = {b - a for a, b in itertools.pairwise(ages)}
    if any(start != end for start, end in keys[:1]):
        return True
    if len(steps) == 1 and abs(min(steps)) in (3, 6, 12) and min(ages) % 3 == 0:
        return True
    is_named = bool(_OF_AGES.search(words)) and not name_in(words).tags - {"age"}
    return is_named and bool(steps) and min(steps) > 0


def split(row: Row) -> tuple[Row, Row]:
    """A row's label, and the cells after it."""
    start = next(k for k, cell in enumerate(row) if cell.text)
    if not isinstance(row[0], Spaced) or origin_in(row[0].text) or ages_in(row[0].text):
        return row[start : start + 1], row[start + 1 :]
    cut = max((k + 1 for k, cell in enumerate(row) if cell.is_word), default=0)
    return row[:cut], row[cut:]


def grid_body(rows: list[Row], axis: Axis) -> list[Row]:
    """The rows that belong under a header."""
    body: list[Row] = []
    for row in rows:
        label, cells = split(row)
        count = sum(cell.is_number for cell in cells)
        if not label or row[0].is_prose:
            count = count * (not body and not row[0].is_prose)
        elif cells and re.match(r"[A-Za-z]{4}", cells[0].text) and not cells[0].is_blank:
            break  # Such as "2024 earned premium 5,000".
        elif origin_in(text_of(label)) or ages_in(text_of(label)):
            count += not filled(cells) and bool(body)
        elif axis_of(row) or (count == 1 and (isinstance(row[0], Spaced) or len(row) == 2)):
            break
        if not count:
            break
        body.append(row)
    return body


@dataclass
class Placed:
    """Each row's cells by the header's cell above them, and any columns beside the axis."""

    rows: list[dict[Cell, Cell]] = field(default_factory=list)
    beside: dict[Cell, dict[int, Cell]] = field(default_factory=dict)
    fault: str = ""


def placed(axis: Axis, body: list[Row]) -> Placed:
    """By their columns if delimiters part the cells, and otherwise by their spacing or order."""
    tops, result = axis.keys, Placed()
    if isinstance(body[0][0], Spaced) or isinstance(tops[0], Spaced):
        return _by_spacing(axis, body)
    shift = int(tops[0].column <= split(body[0])[0][0].column and len(body[0]) > len(axis.row))
    above = {cell.column + shift: cell for cell in axis.row}
    for k, row in enumerate(body):
        (label, *_), cells = split(row)
        result.rows.append({})
        for cell in row if above.get(label.column) in tops else cells:
            top = above.get(cell.column, Cell())
            if top in tops:
                result.rows[k][top] = cell
            elif cell.is_number and cell.text != label.text and top.text:
                result.beside.setdefault(top, {})[k] = cell
            elif cell.is_number and cell.text != label.text:
                result.fault = f"{cell.text} on line {cell.line} is under no heading"
    return result


def _by_spacing(axis: Axis, body: list[Row]) -> Placed:
    tops, count, result, rows = axis.keys, len(axis.runs), Placed(), []
    for row in body:
        is_bare = len(body) == 1 and row[0].is_number and not origin_in(row[0].text)
        label, cells = ([], row) if is_bare else split(row)
        again = [cell for cell in cells if cell.text == text_of(label)]
        rows.append([cell for cell in cells if cell not in again or len(again) != count - 1])
    lead = CORNER.sub("", text_of(axis.row[: axis.row.index(tops[0])])).strip()
    trail = text_of(axis.row[axis.row.index(tops[-1]) + 1 :])
    if max(map(len, rows)) == len(tops) + 1 and (has_noun(trail) or name_in(lead).tags):
        is_last = has_noun(trail)
        top = Spaced(trail if is_last else lead, column=len(axis.row) * is_last)
        result.beside[top] = {k: row.pop(-is_last) for k, row in enumerate(rows) if row}
    lined_up = [columns_of(row, tops) for row in rows]
    is_lined_up = None not in lined_up and len(at_gaps(body[0])) > 2
    for row, columns in zip(rows, lined_up, strict=True):
        size, extra = divmod(len(row), count)
        over = [top for run in axis.runs for top in list(run.values())[:size]]
        if is_lined_up:
            over = [tops[k] for k in columns or []]
        elif extra or len(over) < len(row):
            result.fault = f"line {row[0].line} has {len(row)} figures, which do not fit the header"
        elif len(row) > 1 and _ends_in_ultimate(axis, rows):
            over[-1] = tops[-1]
        result.rows.append(dict(zip(over, row, strict=False)))
    sizes = [len(row) for row in rows]
    if not is_lined_up and len(rows) > 2 and sizes[-1] < sizes[1] == sizes[0] < len(tops):
        result.fault = "its rows are shorter than its header. Put a dash in each blank cell"
    return result


def _ends_in_ultimate(axis: Axis, rows: list[Row]) -> bool:
    """Whether every row of a triangle ends in a figure under a last heading, "Ultimate"."""
    first, *_, last = axis.runs[0]
    is_there = axis.by_age and first[0] == first[1] and last[1] == math.inf
    return (
        bool(is_there)
        and len(axis.runs) == 1
        and len(rows[0]) == len(axis.keys)
        and len(rows[-1]) > 1
    )
