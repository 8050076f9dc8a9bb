"""A table with a name over each column, such as "AY, Paid, CDF"."""

import re

from course_lib.readers.cells.cell import (
    Cell,
    Row,
    Sheet,
    adds_up,
    at,
    filled,
    first,
    line_of,
    mark,
    numbers,
    quoted,
    setting,
    stop,
)
from course_lib.readers.labels.ages import span_in
from course_lib.readers.labels.meanings import AXES, FACTORS, MEASURES, meaning_of
from course_lib.readers.labels.origins import is_dated, is_origin, months_of
from course_lib.readers.roles.named_rows import BY_CALENDAR, meaning_in, named_row
from course_lib.readers.roles.orientation import axis_of
from course_lib.readers.roles.parts import Vector
from course_lib.readers.roles.tables import Table


def holds_lists(table: Table) -> bool:
    """Whether a header of names is that of lists, and not of a triangle with no ages."""
    assert table.header
    meanings = [meaning_of(c.text) if c.is_key else c.meaning for c in filled(table.header)]
    data = [row for row in table.rows if first(row).meaning not in MEASURES]
    if any(cell.is_blank for cell in table.header[1:]) and not table.header[-1].line:
        return "latest" in meanings  # The user has named some columns of a table with no header.
    if {"latest", "calendar"} & set(meanings[1:]) or None not in meanings:
        return True
    return len({numbers(row) for row in data}) < 2 or meanings.count(None) < 2


def read_named_columns(sheet: Sheet, table: Table) -> list[Vector]:
    """Each column of numbers, with the origins and ages in its rows."""
    assert table.header
    header = table.header
    named = [row for row in table.rows if _is_named(row, header)]
    body = [row for row in table.rows if row not in named]
    header = with_corner(header, body)
    for row in body:
        _check_width(sheet, header, row)
    columns = [(name, [at(row, k) for row in body]) for k, name in enumerate(header)]
    origins, ages, dates = _labels(columns)
    vectors = [
        Vector(meaning_in(name, table), name, cells, origins, ages)
        for name, cells in columns
        if cells is not origins and cells is not ages and cells is not dates and numbers(cells)
        if name.is_word
    ]
    if dates and (latest := [v for v in vectors if v.meaning == "latest"]):
        _note_valuation(sheet, dates, latest[0])
    for name, cells in columns:
        if name.is_blank and cells is not origins and counts_rows(cells):
            mark(cells, "title")
    for vector in vectors:
        if origins is None and vector.meaning == "latest" and ages and table.meaning in FACTORS:
            vector.meaning = table.meaning
    if origins is None and ages is None and any(v.meaning == "latest" for v in vectors):
        rows = [Cell(str(i)) for i in range(len(body))]  # What shares a row shares an origin.
        for vector in vectors:
            vector.origins = rows
    for row in named:
        if first(row).meaning == "total":
            _check_totals(sheet, row, vectors, header)
    return vectors + [named_row(row, table) for row in named]


def _is_named(row: Row, header: Row) -> bool:
    """Whether a row under a header has a name of its own, as a total or a list of factors has."""
    lead = first(row)
    places = [k for k, name in enumerate(header) if name.meaning == "origin"]
    if lead.meaning not in FACTORS and any(is_origin(at(row, k).text) for k in places):
        return False
    if lead.is_key:
        return meaning_of(lead.text) in FACTORS and not span_in(lead.text)
    under_text = header[0].meaning == "origin" and len(row) == len(header)
    if lead.meaning in MEASURES:
        return not (under_text and re.search(r"(?i)\byear$", lead.text))
    return lead.meaning in AXES or (lead.is_word and not under_text and numbers(row) == 1)


def with_corner(header: Row, body: list[Row]) -> Row:
    """A header over rows that start with a cell more than it has: a label, or a row number."""
    if not body or max(map(len, body)) != len(header) + 1:
        return header
    if not any(cell.meaning in AXES for cell in header[:1]):
        return [Cell(), *header] if all(is_origin(row[0].text) for row in body) else header
    numbered = counts_rows([row[0] for row in body]) and not is_dated(body[0][0].text)
    labels = [at(row, 1).text for row in body]
    counted = all(label.isdecimal() and int(label) <= len(body) for label in labels)
    return [Cell(), *header] if numbered and (counted or months_of(labels)) else header


def counts_rows(cells: Row) -> bool:
    """Whether cells number their rows, as R and pandas do."""
    if not cells or not all(cell.text.isdecimal() for cell in cells):
        return False
    counts = [int(cell.text) for cell in cells]
    return counts == sorted(set(counts)) and counts[0] < 2 and counts[-1] <= 2 * len(counts)


def _check_width(sheet: Sheet, header: Row, row: Row) -> None:
    for cell in filled(row[len(header) :])[:1]:
        if numbers(row[len(header) :]):
            stop(
                cell,
                no_heading(cell, Cell(), row),
            )
    optional = [name for name in header[1:] if name.meaning not in ("latest", *AXES)]
    if sheet.is_spaced and len(row) < len(header) and optional != header[len(row) :]:
        stop(
            row[-1],
            f"Line {line_of(row)}, {quoted(row)}, has {len(row)} cells under {len(header)} "
            "headings, so it is not clear which is which. Put a dash in each empty cell, or "
            "commas between the cells.",
        )


def no_heading(cell: Cell, name: Cell, row: Row) -> str:
    """Why a number cannot be placed. It may be left out only if it stands apart from its row."""
    heading = f"the heading {quoted([name])}, which is not a development period"
    heading = heading if name.text else "no heading"
    apart = cell in row[1:] and not row[row.index(cell) - 1].text
    leave = f", or {setting(name if name.is_word else cell, 'ignore')}" if apart else ""
    return (
        f"Line {cell.line} has {cell.text} in a column with {heading}. Give every column its "
        f"heading, such as an age, Premium or Total{leave}. An amount such as 1,234 needs quotes "
        "round it in a CSV file, and one such as 1 234 needs a tab between the cells."
    )


def _labels(columns: list[tuple[Cell, Row]]) -> tuple[Row | None, Row | None, Row | None]:
    """The columns of origins, of ages and of valuation dates."""
    found: dict[str, Row] = {}
    spare = [(name, cells) for name, cells in columns if filled(cells)]
    for name, cells in sorted(spare, key=lambda column: len(column[0].text), reverse=True):
        axis = "origin" if name.meaning == "origin" else name.meaning
        if axis in AXES and not name.said:
            # "Year" may head ages, and "Development year" dates.
            own = axis_of(filled(cells))
            axis = "development" if own == "age" else axis
            axis = "calendar" if own == "date" and (axis != "origin" or axis in found) else axis
            axis = "development" if axis == "origin" and axis in found else axis
        if axis in AXES:
            found.setdefault(axis, cells)
    if "calendar" in found and "origin" not in found:
        stop(first(found["calendar"]), BY_CALENDAR)
    for name, cells in spare[:2]:
        own = axis_of(filled(cells))
        unnamed = name.meaning is None and not name.is_key and cells not in found.values()
        dated_or_first = own in ("date", "origin") or (name is spare[0][0] and not found)
        if unnamed and own == "age":
            found.setdefault("development", cells)
        elif unnamed and dated_or_first and (own or counts_rows(cells)):
            is_index = counts_rows(cells) and any(axis_of(filled(c)) == "date" for _, c in spare)
            found.setdefault("origin", cells) if not is_index else None
    for axis, cells in found.items():
        mark(cells, "origin" if axis == "origin" else "age")
    return found.get("origin"), found.get("development"), found.get("calendar")


def _note_valuation(sheet: Sheet, dates: Row, latest: Vector) -> None:
    """One valuation date for all is as good as a title that gives it."""
    for cell in filled(dates):
        if cell.text != first(dates).text:
            stop(cell, f"{latest.title} is valued at several dates. Give every origin's at one.")
    sheet.valuations.append(first(dates).text)


def _check_totals(sheet: Sheet, row: Row, vectors: list[Vector], header: Row) -> None:
    for vector in vectors:
        if vector.meaning == "latest" and not sheet.is_spaced:
            total = at(row, header.index(vector.name))
            if total.is_number and not adds_up(total, vector.cells):
                sheet.cautions.append(f"{vector.title} does not add up to {total.text}. Check it.")
