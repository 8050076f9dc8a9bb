"""Tables with a heading to each column: by year, by age or by date, or a list of transactions."""

import re
from typing import Any

import pandas as pd

from course_lib.readers.cells.cell import Cell, Row, at, filled, mark
from course_lib.readers.page.axes import axis_of, split
from course_lib.readers.page.found import Item, Kind, date_in
from course_lib.readers.page.headings import at_gaps, by_place, by_wording, columns_of, sort_of
from course_lib.readers.page.items import TOTAL, Reading, ages_in, origin_in
from course_lib.readers.page.lines import Spaced, text_of
from course_lib.readers.page.names import kind_of_year, name_in

Keyed = dict[int, tuple[Kind, list[Any]]]
"""The columns that label the rows, by position, with what each labels them by."""
_A_CLAIM = re.compile(
    r"(?i)(?:large )?(?:claim|occurrence|loss|event)(?: (?:id|#|no\.?|number))?|id"
)


def column_body(rows: list[Row]) -> list[Row]:
    """The rows, from the first, that are a label and its figures or dates."""
    body: list[Row] = []
    for row in rows:
        first, *rest = filled(row) or row
        count = sum(cell.is_number for cell in rest)
        has_date = any(date_in(cell.text) for cell in row)
        is_keyed = first.is_number or origin_in(first.text) or ages_in(first.text)
        is_keyed = is_keyed or date_in(first.text) or len(first.text) < 3
        is_plain = all(cell.is_number or date_in(cell.text) for cell in rest)
        if is_keyed:
            belongs = count > 1 or (count == 1 and (is_plain or has_date))
            belongs |= not rest and bool(origin_in(first.text) and (body or row[1:]))
        else:
            is_record = has_date and len(first.text.split()) < 2
            belongs = count > 1 or (count == 1 and bool(is_record or TOTAL.fullmatch(first.text)))
            belongs = belongs and not axis_of(row) and (row[-1].is_number or has_date)
            if body and origin_in(text_of(split(body[0])[0])) and not TOTAL.fullmatch(first.text):
                break
        if first.is_prose or not belongs:
            break
        body.append(row)
    return body


def read_columns(head: list[Row], body: list[Row], reading: Reading) -> list[Item]:
    """An item for each column, and one for the whole table as it stands."""
    for row in body:
        mark(row, "total" if TOTAL.fullmatch(text_of(split(row)[0])) else "unused")
    rows = [row for row in body if row[0].role != "total"] or body
    rows, doubts = _in_columns(rows)
    count = max(map(len, rows))
    whole = Item(text_of(head[-1]), "records", head[-1][0].line)
    whole.cells = [cell for row in rows for cell in row]
    headed = by_place(head, count)
    sorts = [sort_of([at(row, k) for row in rows]) for k in range(count)]
    if not headed and (worded := by_wording(head, sorts)):
        headed = worded[:2]
        doubt = f"The headings on line {whole.line} are read as: {' | '.join(worded[1])}."
        doubts += [] if worded[2] else [doubt]
    kept = [k for k in range(count) if any(at(row, k).text for row in rows)]
    if not headed or not all(headed[1][k] for k in kept[1:]):
        whole.fault = (
            f"its headings do not part into {count} columns in one clear way. Put them on one "
            "line, with | between them"
        )
        return [whole]
    title, names = headed[0], [headed[1][k] for k in kept]
    rows = [[at(row, k) for k in kept] for row in rows]
    whole.title = f"{title}: " * bool(title) + ", ".join(names)
    whole.frame = pd.DataFrame([[cell.text for cell in row] for row in rows], columns=names)
    columns = [list(column) for column in zip(*rows, strict=True)]
    items = [whole, *_items(title, names, columns, reading)]
    for item in items:
        item.doubts += doubts
    return items


def _in_columns(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Rows with their blanks put back, and a doubt if it is not sure where those were."""
    if not isinstance(rows[0][0], Spaced):
        return rows, []
    if not any(date_in(cell.text) for cell in rows[0]) and rows[0][0].is_word:
        rows = [[Cell(text_of(label), row[0].line), *cells] if len(label) > 1 else row
                for row in rows for label, cells in [split(row)]]  # fmt: skip
    full, placed, doubts = max(rows, key=len), [], []
    for row in rows:
        places = columns_of(row, full) if len(at_gaps(row)) > 1 else None
        if len(row) < len(full) and places:
            own = dict(zip(places, row, strict=True))
            row = [own.get(k, Cell()) for k in range(len(full))]
        elif _are_dates(row) == _are_dates(full[-len(row) :]) != _are_dates(full[: len(row)]):
            row = [Cell()] * (len(full) - len(row)) + row  # A claim's later transaction.
        elif len(row) < len(full):
            doubts.append(
                f"Line {row[0].line} is short of figures, and its last columns are taken to be "
                "the blank ones. If not, put a dash in each blank."
            )
        placed.append(row)
    return placed, doubts


def _are_dates(row: Row) -> list[bool]:
    return [date_in(cell.text) is not None for cell in row]


def _keys(name: str, cells: Row) -> tuple[Kind, list[Any]] | None:
    """What a column labels its rows by, if it does."""
    texts = [cell.text for cell in cells]
    tags = name_in(name).tags
    if not tags and None not in (origins := [origin_in(text) for text in texts]):
        return "by origin", origins
    day_first = any(re.match(r"(?:1[3-9]|[23]\d)/", text) for text in texts)
    if None not in (dates := [date_in(text, day_first=day_first) for text in texts]):
        return "changes", dates
    is_age = "age" in tags or re.search(r"(?i)month|develop|interval|period", name)
    if is_age and tags <= {"age"} and None not in (ages := [ages_in(text) for text in texts]):
        return "by age", ages
    if not tags and re.search(r"(?i)year|origin|\bay\b", name) and all(map(str.isdigit, texts)):
        return "by origin", [int(text) for text in texts]
    return None


def _valuations_as_ages(names: list[str], keyed: Keyed) -> Keyed:
    """In a table with a row for each cell, the calendar year beside an origin gives its age."""
    years = {kind_of_year(names[k]): k for k, (kind, _) in keyed.items() if kind == "by origin"}
    if len(keyed) != 2 or {*years} != {"origin", "calendar"}:
        return {}
    cells = list(zip(keyed[years["origin"]][1], keyed[years["calendar"]][1], strict=True))
    are_later = all(isinstance(i, int) and isinstance(t, int) and i <= t for i, t in cells)
    if not are_later or len(dict(cells)) == len(cells):
        return {}
    return {years["calendar"]: ("by age", [(12.0 * (t - i + 1),) * 2 for i, t in cells])}


def _items(title: str, names: list[str], columns: list[Row], reading: Reading) -> list[Item]:
    keyed = {k: own for k, name in enumerate(names) if (own := _keys(name, columns[k]))}
    keyed |= _valuations_as_ages(names, keyed)
    by = {kind: keys for kind, keys in reversed(keyed.values())}
    years = kind_of_year(names[0]) or ("" if "/" in names[0] else kind_of_year(title))
    if _A_CLAIM.fullmatch(names[0]):
        return []  # A list of claims has no figure for a whole year.
    items = []
    for k, (name, cells) in enumerate(zip(names, columns, strict=True)):
        others = [other for other in names if other != name]
        if k in keyed:
            mark(cells, "age" if keyed[k][0] == "by age" else "origin")
            continue
        if not any(cell.is_number for cell in cells):
            continue
        if not keyed:
            for label, cell in zip(columns[0], cells, strict=True):
                if k and name_in(label.text).tags and cell.is_number:
                    items.append(reading.item(f"{label.text}, {name}", "figure", {0: cell}))
            continue
        kind, keys = keyed[max((j for j in keyed if j < k), default=min(keyed))]
        if "changes" in by and "%" in text_of(cells) + name:
            kind, keys = "changes", by["changes"]
        elif "by origin" in by and "by age" in by:
            kind, keys = "by origin", by["by origin"]
            if len(set(keys)) < len(keys):
                kind, keys = (
                    "triangle",
                    [(o, a[1]) for o, a in zip(keys, by["by age"], strict=True)],
                )
        elif kind == "changes" and not name_in(name).tags & {"change", "reform"}:
            if len(keyed) > 1 or {(day.month, day.day) for day in keys} != {(12, 31)}:
                continue
            kind, keys, years = "by origin", [day.year for day in keys], "calendar"
        if len(set(keys)) == len(keys):
            item = reading.headed(title, name, others, kind, dict(zip(keys, cells, strict=True)))
            item.years = years
            if kind == "by origin" and "by age" in by:
                item.ages = {o: age[0] for o, age in zip(keys, by["by age"], strict=True)}
            items.append(item)
    return items
