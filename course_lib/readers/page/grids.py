"""Tables with ages or years along the top: triangles, and named rows."""

import math
import re
from typing import Any

from course_lib.readers.cells.cell import Cell, Row, mark
from course_lib.readers.page.axes import CORNER, Axis, placed, split
from course_lib.readers.page.found import Item, Kind
from course_lib.readers.page.headings import at_gaps, by_wording, oddness
from course_lib.readers.page.items import TOTAL, Reading, ages_in, origin_in
from course_lib.readers.page.lines import Spaced, text_of
from course_lib.readers.page.names import kind_of_year, name_in

Labelled = list[tuple[str, dict[Any, Cell]]]
"""Each row's label, and its cells by age or by year."""


def read_grid(head: list[Row], axis: Axis, body: list[Row], reading: Reading) -> list[Item]:
    """A triangle for each run of the header, and an item for each named row or column."""
    mark(axis.row, "heading")
    mark(axis.keys, "age" if axis.by_age else "origin")
    grid, words = placed(axis, body), " ".join(map(text_of, [*head, axis.row]))
    labels = []
    for row, own in zip(body, grid.rows, strict=True):
        label = text_of(split(row)[0]) if len(row) > len(own) else ""
        is_half = re.search(r"(?i)half|semi", words)
        labels.append(re.sub(r"^(\d{4})[-/]([12])$", r"\1H\2", label) if is_half else label)
        mark(split(row)[0], "origin" if origin_in(label) else "heading")
    items, head = [], list(head)
    for top, column in grid.beside.items():
        cells = {origin_in(labels[k]): cell for k, cell in column.items() if origin_in(labels[k])}
        items.append(reading.headed("", _heading(top, head), [], "by origin", cells))
    for title, run in zip(_titles(head, axis, bool(grid.beside)), axis.runs, strict=True):
        tops = dict(
            zip(_in_months(list(run), words) if axis.by_age else run, run.values(), strict=True)
        )
        rows = [
            (label, {key: own[top] for key, top in tops.items() if top in own})
            for label, own in zip(labels, grid.rows, strict=True)
        ]
        items += _items(title, rows, list(tops), axis, reading)
    for item in items:
        item.fault = item.fault or grid.fault
    return [item for item in items if item.values or item.fault]


def _items(title: str, rows: Labelled, keys: list[Any], axis: Axis, reading: Reading) -> list[Item]:
    triangle: dict[Any, Cell] = {}
    items, fault = [], ""
    for label, cells in rows:
        is_short = len(cells) < len(keys) and any(isinstance(c, Spaced) for c in cells.values())
        if (own := _in_triangle(label, cells, keys, axis.by_age, is_short)) is not None:
            fault = f"{label} has two rows" if own.keys() & triangle.keys() else fault
            triangle |= own
        elif TOTAL.fullmatch(label):
            mark(cells.values(), "total")
        else:
            kind: Kind = "by age" if axis.by_age else "by origin"
            item = reading.headed(title, label, [o for o, _ in rows if o != label], kind, cells)
            item.years = kind_of_year(text_of(axis.row))
            item.doubts += [f"{item.place} is read from the first column on."] * is_short
            items.append(item)
    is_steps = axis.by_age and 0 < min(keys)[0] < min(keys)[1]
    ends = [key for key in triangle if key[1] == math.inf and not is_steps]
    if ultimates := {key[0]: triangle.pop(key) for key in ends}:
        nouns = {"count": "counts", "average": "severity", "ratio": "ratio", "disposal": "rate"}
        heading = " ".join(
            ["Ultimate claim", *(nouns[t] for t in nouns if t in name_in(title).tags)]
        )
        items.append(reading.headed(title, heading, [], "by origin", ultimates))
    item = reading.item(title, "triangle", triangle, title + " age to age" * is_steps)
    item.starts = {end: start for start, end in keys} if is_steps else {}
    if axis.by_age and "link" in item.name.tags and min(keys) == (12, 12):  # Ages at the start.
        item.values = {(origin, age + 12): v for (origin, age), v in item.values.items()}
        item.starts = {age + 12: age for _, age in keys}
    item.line, item.fault = axis.row[0].line, item.fault or fault
    return [item, *items]


def _in_triangle(
    label: str, cells: dict[Any, Cell], keys: list[Any], by_age: bool, is_short: bool
) -> dict[Any, Cell] | None:
    """A row's cells by origin and age, if its label is one of those."""
    origin, age = origin_in(label), ages_in(label)
    if by_age and (origin is not None or label.isdigit()):
        return {(origin or int(label), end): cell for (_, end), cell in cells.items()}
    if not by_age and isinstance(origin, int) and isinstance(keys[0], int):
        if is_short and keys[0] < keys[1]:  # Under calendar years, the blanks come first.
            cells = dict(zip(keys[-len(cells) :], cells.values(), strict=True))
        own = {year: c for year, c in cells.items() if year >= origin or c.text not in ("0", "-")}
        return {(origin, 12.0 * (year - origin + 1)): cell for year, cell in own.items()}
    return {(year, age[1]): cell for year, cell in cells.items()} if age and not by_age else None


def _in_months(keys: list[Any], words: str) -> list[Any]:
    """Ages counted 0, 1, 2 or 1, 2, 3 are years."""
    first, second = sorted({age for key in keys for age in key})[:2]
    if second - first != 1 or first > 1 or "month" in words.lower():
        return keys
    return [(12 * (a + 1 - first), 12 * (b + 1 - first)) for a, b in keys]


def _heading(top: Cell, head: list[Row]) -> str:
    """The heading of a column beside a triangle. Its first words are taken off the line above."""
    if not head:
        return top.text
    if not isinstance(head[-1][0], Spaced) and len(head[-1]) > 1:
        above = [cell for cell in head[-1] if cell.column == top.column]
        head[-1] = [cell for cell in head[-1] if cell not in above]
        return text_of([*above, top])
    words = CORNER.sub("", text_of(head[-1])).split()
    cuts = [len(words) - k for k in range(3)] if top.column else range(3)
    ways = [(" ".join(words[:k]), " ".join(words[k:]))[:: 1 if top.column else -1] for k in cuts]
    title, own = min(
        ways,
        key=lambda w: oddness(w[0]) * bool(w[0] or not head[1:]) + oddness(f"{w[1]} {top.text}"),
    )
    head[-1] = [Cell(title)]
    return f"{own} {top.text}".strip()


def _titles(head: list[Row], axis: Axis, has_columns: bool) -> list[str]:
    """Each run's title. A line that cannot be shared out among them belongs to all."""
    count = len(axis.runs)
    corner = [cell for cell in axis.row if cell not in axis.keys and not has_columns]
    titles: list[list[str]] = [[] for _ in axis.runs]
    for row in [*head, corner]:
        texts = [
            text for cell in at_gaps(row) if (text := " ".join(CORNER.sub("", cell.text).split()))
        ]
        if len(texts) != count or (row is corner and count > 1):
            whole = " ".join(texts)
            part = whole[: len(whole) // count]
            if " ".join([part] * count) == whole:
                texts = [part] * count
            else:
                parted = by_wording([[Cell(whole)]], [""] * count)
                texts = parted[1] if parted else [whole] * count
        for title, text in zip(titles, texts, strict=True):
            title.append(text)
    return [" ".join(filter(None, title)) for title in titles]
