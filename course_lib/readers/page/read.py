"""Reading a whole question: its tables, and the sentences between them."""

import re
from typing import Any

from course_lib.core.errors import DataError
from course_lib.readers.cells.cell import Cell, Row, Sheet, first, mark
from course_lib.readers.cells.lines import Source, content_of, read_lines
from course_lib.readers.decode import decode, is_workbook, tidy
from course_lib.readers.number_formats import Stored, read_number
from course_lib.readers.page.axes import Axis, axis_of, grid_body
from course_lib.readers.page.columns import column_body, read_columns
from course_lib.readers.page.found import Item, Page, date_in
from course_lib.readers.page.grids import read_grid
from course_lib.readers.page.headings import has_noun
from course_lib.readers.page.items import Reading, origin_in
from course_lib.readers.page.lines import row_of, rows_of, text_of
from course_lib.readers.page.names import DATE, name_in, unit_in
from course_lib.readers.page.sentences import has_figures, read_sentences

MOST_LINES, LONGEST_LINE = 2000, 5000


def open_page(source: Source, **decoding: Any) -> Sheet:
    """A question's cells, with no roles yet. Each line may have its own delimiter."""
    if isinstance(source, str) and source.count(" ") > 9 and not re.search(r"\.[a-z]+$", source):
        source += "\n"  # A question on one line, and no path.
    content = content_of(source)
    if is_workbook(content) or decoding.get("delimiter"):
        lines = read_lines(
            content if is_workbook(content) else _text(content, decoding), **decoding
        )
        rows, notes = [row_of(cells, number) for number, cells in lines.rows], lines.notes
    else:
        rows, notes = rows_of(_text(content, decoding)), []
    if not rows:
        raise DataError("The page is empty. Paste the question, with its tables.")
    if len(rows) > MOST_LINES:
        raise DataError(f"The page has over {MOST_LINES:,} lines. Give one question at a time.")
    return Sheet(rows, "", notes=notes)


def _text(content: str | bytes, decoding: dict[str, Any]) -> str:
    text = decode(content, decoding.get("encoding"))[0] if isinstance(content, bytes) else content
    text = re.sub("[\u2010-\u2012]", "-", tidy(text)) + "\n"  # A PDF's other hyphens.
    if text.count("\n") > 5 * MOST_LINES or max(map(len, text.split("\n"))) > LONGEST_LINE:
        raise DataError("The page is too long for a question. Give one question at a time.")
    return text


def read_page(
    sheet: Sheet,
    *,
    cumulative: bool | None,
    decimal: str | None = None,
    period: str | None = None,
    development: str | None = None,
    dash_is_zero: bool = False,
) -> Page:
    """Find every named thing on a sheet from `open_page`, and give each cell its role.

    >>> page = read_page(open_page("AY,Paid\\n2023,80\\nSeverity trend is 5%"), cumulative=True)
    >>> [(item.kind, item.values) for item in page.items[1:]]
    [('by origin', {2023: 80.0}), ('figure', {0: 0.05})]
    """
    if decimal not in (None, ".", ","):
        raise DataError(f"`decimal` is {decimal!r}. Give '.' or ','.")
    reading = Reading(decimal or _decimal(sheet.rows), dash_is_zero)
    items, loose = _tables(sheet.rows, reading)
    has_origins = any(item.kind != "by age" and item.values for item in items)
    items += read_sentences(loose, reading.decimal, 2 if has_origins else MOST_LINES)
    lines = {row[0].line: text_of(row) for row in sheet.rows if row}
    text = "\n".join(lines.get(k + 1, "") for k in range(max(lines, default=0)))
    leads = " ".join(line for line in map(text_of, loose) if re.search(r"following|:$", line))
    dates, led = (
        {
            date_in(date)
            for date in re.findall(rf"(?i)(?:as of|(?:as|data|valued|evaluated) at)\s({DATE})", own)
        }
        for own in (text, leads)
    )
    dates = dates if len(dates) == 1 else led
    units = {unit_in(text_of(row)) for row in loose if not has_figures(row)} - {None}
    return Page(
        sorted(items, key=lambda item: item.line),
        cumulative,
        period,
        development,
        text,
        valuation=dates.pop() if len(dates) == 1 else None,
        unit=units.pop() if len(units) == 1 else None,
    )


def _decimal(rows: list[Row]) -> str:
    """A comma if numbers need one, and outnumber those whose comma could mark thousands."""
    texts = [c.text for row in rows for c in row if c.is_number and not isinstance(c.text, Stored)]
    if any(read_number(text, ",") is None for text in texts):
        return "."
    commas = [read_number(text) is None for text in texts if re.search(r"\d,\d", text)]
    return "," if 2 * sum(commas) > len(commas) else "."


def _tables(rows: list[Row], reading: Reading) -> tuple[list[Item], list[Row]]:
    """The items in tables, and the rows that are in none."""
    items: list[Item] = []
    loose: list[Row] = []
    head: list[Row] = []
    shared: list[Row] = []
    last: Axis | None = None
    k = 0
    while k < len(rows):
        axis = axis_of(rows[k])
        if axis and [text_of(row).lower() for row in rows[k + 1 : k + 2]] == ["year"]:
            rows = rows[: k + 1] + rows[k + 2 :]  # The foot of "Accident Year", a line too low.
        body = grid_body(rows[k + 1 :], axis) if axis else []
        if axis and body and not axis.by_age and _are_dated_columns(head, axis, body):
            body = []
        k += bool(body)
        if not body and head and last and len(head) == 1 == len(head[0]):
            below = grid_body(rows[k:], last)  # A second triangle, under the first one's header.
            if len(below) > 1 and len(below[0]) > len(below[-1]):
                axis, body = last, below
        if axis and body:
            title = _title(head, shared, loose, axis)
            items += read_grid(title, axis, body, reading)
            shared, last = title[:-1], axis
        elif head and (body := column_body(rows[k:])):
            items += read_columns(head, body, reading)
        elif rows[k][0].is_prose or has_figures(rows[k]):
            loose += [*head, rows[k]]
            head, k = [], k + 1
            continue
        else:
            head, k = [*head, rows[k]], k + 1
            continue
        for row in head:
            mark(row, "title")
        head, k = [], k + len(body)
    return items, loose + head


def _are_dated_columns(head: list[Row], axis: Axis, body: list[Row]) -> bool:
    """Whether the dates along a header only end some of the headings that stand above them."""
    above = " ".join(map(text_of, head[-1:])).lower()
    is_full = len({len(row) for row in body}) == 1 and bool(origin_in(first(body[0]).text))
    is_wider = len(body[0]) > len(axis.keys) + 1 or len(re.findall(r"\b(?:as of|at)\b", above)) > 1
    return is_full and is_wider


def _title(head: list[Row], shared: list[Row], loose: list[Row], axis: Axis) -> list[Row]:
    """The lines that name a triangle: its own, with any that it shares, or the sentence above."""
    own = " ".join(map(text_of, [*head, axis.row]))
    top = [*head, axis.row][0][0].line
    if not name_in(own).tags - {"age"} and loose and loose[-1][0].line >= top - 2:
        above = text_of(loose[-1])
        if not has_figures(loose[-1]) and re.search(r"(?i):$|following|below", above):
            return [[Cell(above, top)], *head]
    is_part = len(head) == 1 and not has_noun(text_of(head[0]))
    return [*shared, *head] if is_part else head
