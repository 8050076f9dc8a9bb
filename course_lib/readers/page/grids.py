"""Tables with ages or years along the top: triangles, and named rows."""

import itertools
import math
import re
from dataclasses import dataclass
from typing import Any

from course_lib.readers.cells.cell import Cell, Row, filled, mark
from course_lib.readers.page.found import Item, date_in
from course_lib.readers.page.headings import at_gaps, by_wording, columns_of, has_noun
from course_lib.readers.page.items import Reading, ages_in, origin_in
from course_lib.readers.page.lines import Spaced, text_of
from course_lib.readers.page.names import AXIS, name_in

_CORNER = re.compile(rf"(?i){AXIS}|\b(?:accident|calendar|policy|report|years?|origin)\b(?! to)")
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
        spans = [row[row.index(min(run.values(), key=row.index)) :][: len(run)] for run in runs]
        if (
            any(cell.is_word and cell not in axis.keys for span in spans for cell in span)
            and not by_age
        ):
            continue  # Dated headings, such as "Paid at 12/31/2023" and "Paid at 12/31/2024".
        if all(_counts_off(list(run), by_age, words) for run in runs):
            return axis
    return None


def _counts_off(keys: list[Any], by_age: bool, words: str) -> bool:
    if not by_age:
        years = [key for key in keys if isinstance(key, int)]
        return {b - a for a, b in itertools.pairwise(years)} in ({1}, {-1}, set())
    ages = [
        start for start, end in keys if end < math.inf or start > 0 and (start, start) not in keys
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
        elif origin_in(text_of(label)) or ages_in(text_of(label)):
            count += not filled(cells) and bool(body)
        elif axis_of(row) or (count == 1 and (isinstance(row[0], Spaced) or len(row) == 2)):
            break
        if not count:
            break
        body.append(row)
    return body


def read_grid(head: list[Row], axis: Axis, body: list[Row], reading: Reading) -> list[Item]:
    """A triangle for each run of the header, and an item for each named row or column."""
    mark(axis.row, "heading")
    mark(axis.keys, "age" if axis.by_age else "origin")
    placed, beside, fault = _placed(axis, body)
    titles = _titles(head, axis, bool(beside))
    is_calendar = bool(re.search(r"(?i)calendar|\bcy\b", text_of(axis.row)))
    labels = [
        text_of(split(row)[0]) if len(row) > len(own) else ""
        for row, own in zip(body, placed, strict=True)
    ]
    items = []
    for title, run in zip(titles, axis.runs, strict=True):
        keys = _in_months(list(run), title + text_of(axis.row)) if axis.by_age else list(run)
        triangle: dict[Any, Cell] = {}
        named = []
        for row, label, own in zip(body, labels, placed, strict=True):
            cells = {
                key: own[top] for key, top in zip(keys, run.values(), strict=True) if top in own
            }
            origin, age = origin_in(label), ages_in(label)
            if origin is None and axis.by_age and label.isdigit():
                origin = int(label)
            mark(split(row)[0], "heading" if origin is None else "origin")
            if origin is not None and any(own_origin == origin for own_origin, _ in triangle):
                fault = f"origin {label} has two rows"
            if origin is not None and axis.by_age:
                triangle |= {(origin, key[1]): cell for key, cell in cells.items()}
            elif isinstance(origin, int):
                if isinstance(row[0], Spaced) and len(cells) < len(keys) and keys[0] < keys[1]:
                    cells = dict(zip(keys[-len(cells) :], cells.values(), strict=False))
                triangle |= {
                    (origin, 12.0 * (y - origin + 1)): c
                    for y, c in cells.items()
                    if y >= origin or c.is_number and c.text != "0"
                }
            elif age and not axis.by_age:
                triangle |= {(year, age[1]): cell for year, cell in cells.items()}
            elif re.fullmatch(r"(?i)totals?:?", label):
                mark(cells.values(), "total")
            else:
                others = [text for text in labels if text != label]
                kind: Any = "by age" if axis.by_age else "by origin"
                named.append(reading.headed(title, label, others, kind, cells))
                named[-1].is_calendar = is_calendar
                if isinstance(row[0], Spaced) and len(cells) < len(keys):
                    named[-1].doubts.append(f"{named[-1].place} is read from the first column on.")
        if axis.by_age:
            ends = {key: c for key, c in triangle.items() if key[1] == math.inf}
            if ends and keys[0][0] == keys[0][1]:
                triangle = {key: cell for key, cell in triangle.items() if key not in ends}
                ultimates = {origin: cell for (origin, _), cell in ends.items()}
                of = " count" * ("count" in name_in(title).tags)
                named.append(
                    reading.headed(title, f"Ultimate claim{of}s", [], "by origin", ultimates)
                )
        if triangle:
            is_steps = axis.by_age and 0 < min(keys)[0] < min(keys)[1]
            named.insert(
                0, reading.item(title, "triangle", triangle, title + " age to age" * is_steps)
            )
            named[0].line = axis.row[0].line
        items += named
    for heading, column in beside.items():
        by_origin = {
            origin_in(labels[k]): cell for k, cell in column.items() if origin_in(labels[k])
        }
        items.append(reading.headed("", heading, [], "by origin", by_origin))
    for item in items:
        item.fault = item.fault or fault
    return [item for item in items if item.values or item.fault]


def _in_months(keys: list[Any], words: str) -> list[Any]:
    """Ages counted 0, 1, 2 or 1, 2, 3 are years."""
    first, second = sorted({age for key in keys for age in key})[:2]
    if second - first != 1 or first > 1 or "month" in words.lower():
        return keys
    return [(12 * (a + 1 - first), 12 * (b + 1 - first)) for a, b in keys]


def _placed(
    axis: Axis, body: list[Row]
) -> tuple[list[dict[Cell, Cell]], dict[str, dict[int, Cell]], str]:
    """Each row's cells by the header's cell above them, any columns beside them, and a fault."""
    tops, placed, fault = axis.keys, [], ""
    beside: dict[str, dict[int, Cell]] = {}
    if not isinstance(body[0][0], Spaced) and not isinstance(tops[0], Spaced):
        shift = int(tops[0].column <= split(body[0])[0][0].column and len(body[0]) > len(axis.row))
        above = {cell.column + shift: cell for cell in axis.row}
        for k, row in enumerate(body):
            own = {}
            for cell in row if tops[0].column + shift == 0 else split(row)[1]:
                top = above.get(cell.column, Cell())
                if top in tops:
                    own[top] = cell
                elif cell.is_number and name_in(top.text).tags:
                    beside.setdefault(top.text, {})[k] = cell
                elif cell.is_number and cell.text != split(row)[0][0].text:
                    fault = f"{cell.text} on line {cell.line} is under no heading"
            placed.append(own)
        return placed, beside, fault

    rows = []
    for row in body:
        label, cells = (
            split(row)
            if len(body) > 1 or not row[0].is_number or origin_in(row[0].text)
            else ([], row)
        )
        again = [c for c in cells if c.text == text_of(label)] if len(axis.runs) > 1 else []
        rows.append([c for c in cells if c not in again or len(again) != len(axis.runs) - 1])
    lead = _CORNER.sub("", text_of(axis.row[: axis.row.index(tops[0])])).strip()
    trail = text_of(axis.row[axis.row.index(tops[-1]) + 1 :])
    if max(map(len, rows)) == len(tops) + 1 and bool(name_in(lead).tags) != bool(
        name_in(trail).tags
    ):
        end = -1 if name_in(trail).tags else 0
        beside[trail if end else lead] = {k: row.pop(end) for k, row in enumerate(rows) if row}
    lined_up = [columns_of(row, tops) for row in rows]
    is_lined_up = None not in lined_up and len(at_gaps(body[0])) > 2
    for row, columns in zip(rows, lined_up, strict=True):
        size, extra = divmod(len(row), len(axis.runs))
        over = [top for run in axis.runs for top in list(run.values())[:size]]
        if is_lined_up:
            over = [tops[k] for k in columns or []]
        elif extra or len(over) < len(row):
            fault = f"line {row[0].line} has {len(row)} figures, which do not fit the headings"
        elif 1 < len(row) <= len(over) and row is not rows[0] and _ends_in_ultimate(axis, rows):
            over[-1] = tops[-1]
        placed.append(dict(zip(over, row, strict=False)))
    sizes = [len(row) for row in rows]
    if not is_lined_up and len(rows) > 2 and sizes[-1] < sizes[1] == sizes[0] < len(tops):
        fault = "its rows are shorter than its header. Put a dash in each blank cell"
    return placed, beside, fault


def _ends_in_ultimate(axis: Axis, rows: list[Row]) -> bool:
    """Whether every row of a triangle ends in a figure under a last heading, "Ultimate"."""
    first, *_, last = axis.runs[0]
    is_there = axis.by_age and first[0] == first[1] and last[1] == math.inf
    return is_there and len(axis.runs) == 1 and len(rows[0]) == len(axis.keys) and len(rows[-1]) > 1


def _titles(head: list[Row], axis: Axis, has_columns: bool) -> list[str]:
    """Each run's title. A line that cannot be shared out among them belongs to all."""
    count = len(axis.runs)
    corner = [cell for cell in axis.row if cell not in axis.keys and not has_columns]
    titles: list[list[str]] = [[] for _ in axis.runs]
    for row in [*head, corner]:
        cells = [c for c in at_gaps(row) if _CORNER.sub("", c.text).strip()]
        texts = [" ".join(_CORNER.sub("", cell.text).split()) for cell in cells]
        if has_columns and len(texts) > 1:
            texts = [max(texts, key=lambda text: (has_noun(text), len(text)))]
        if len(texts) != count or (row is corner and count > 1):
            whole = " ".join(texts)
            half = whole[: len(whole) // count]
            whole = half if " ".join([half] * count) == whole else whole
            parted = (
                by_wording([[Cell(whole)]], [""] * count) if count > 1 and whole != half else None
            )
            texts = parted[1] if parted else [whole] * count
        for title, text in zip(titles, texts, strict=True):
            title.append(text)
    return [" ".join(filter(None, title)) for title in titles]
