"""Which rows of a table hold its amounts, and which column labels them."""

import itertools
import re
from collections import Counter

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
    stop,
)
from course_lib.readers.labels.ages import run_regularly, span_in
from course_lib.readers.labels.meanings import AXES, FACTORS, MEASURES
from course_lib.readers.labels.origins import AND_PRIOR, count_in, is_dated, is_origin
from course_lib.readers.roles.named_columns import with_corner
from course_lib.readers.roles.named_rows import meaning_in
from course_lib.readers.roles.orientation import axis_of
from course_lib.readers.roles.tables import Table

PRIOR = re.compile(r"(?i)(all )?(prior|earlier|previous)( years)?")


def data_rows(table: Table) -> list[Row]:
    """The rows that have no name of their own, and so hold amounts or stand under the header."""
    header = table.header or []
    labels = [k for k, name in enumerate(header) if name.meaning == "origin" and k]
    rows = [
        row
        for row in table.rows
        if not _is_named(first(row)) or any(is_origin(at(row, k).text) for k in labels)
    ]
    if len(rows) == 1 and meaning_in(first(rows[0]), Table()) == "latest":
        return []  # Paid at 24 months, 1000
    worded = [row for row in rows if first(row).is_word and not first(row).is_key]
    if len(worded) < len(rows) or (not table.keyed and not table.header and len(rows) > 1):
        return rows if len(worded) < len(rows) or len(set(map(numbers, rows))) > 1 else []
    # Rows with unknown names are origins or ages only if they have a triangle's shape.
    by_age = axis_of([cell for cell in header if cell.is_key]) in ("age", None) and bool(header)
    beside = len(rows) < len(table.rows) and len(rows) == 1
    return rows if len(set(map(numbers, rows))) > 1 or (by_age and not beside) else []


def _is_named(lead: Cell) -> bool:
    if lead.is_key and not lead.is_number:
        return meaning_in(lead, Table()) in FACTORS and not span_in(lead.text)
    return (lead.meaning in MEASURES and not PRIOR.fullmatch(lead.text)) or lead.said in MEASURES


def aligned(
    sheet: Sheet, table: Table, body: list[Row], labels: bool | None
) -> tuple[Row | None, list[Row], int | None]:
    """The header and the rows with their columns in line, and the column of the labels."""
    if sheet.is_spaced or not table.header:
        for row in body:
            if len(row) > 2 and row[0].meaning == "origin" and is_origin(row[1].text):
                del row[0]  # A title down the side of the table.
    if not table.header or not line_of(table.header):
        header = table.header
        margin = min(next((k for k, c in enumerate(r) if c.text), 0) for r in body)
        body = [row[margin:] for row in body]
        labelled = _has_labels(sheet, body) if labels is None else labels
        return header and header[margin:], body, 0 if labelled else None
    header = with_corner(table.header, body)
    if table.keyed and not first(header).meaning and numbers(header) == len(filled(header)):
        note = f"Line {line_of(header)} is read as the header. If not, turn `header` off."
        sheet.notes.append(note)
    if labels is False:
        return (header if first(header).is_key else header[1:]), body, None
    start = next((k for k, name in enumerate(header) if name.is_key), 1 if not table.keyed else 0)
    named = [k for k, name in enumerate(header) if name.meaning in AXES]
    named.sort(key=lambda k: header[k].meaning != "origin")
    free = [k for k in range(start) if filled(at(row, k) for row in body)]
    free = [k for k in free if header[k].meaning not in MEASURES] or free
    if not table.keyed and not named and free and not header[0].is_blank:
        free = free if not body[0][0].is_number or _has_labels(sheet, body) else []
    if named and filled(at(row, named[0]) for row in body):
        return header, body, named[0]
    if free:
        dated = [k for k in free if is_dated(at(body[0], k).text)]
        return header, body, (dated or free[::-1])[0]
    rows = [row[start:] for row in body]
    if labels or max(map(len, body)) == len(header) + 1 or _has_labels(sheet, rows):
        return [*header[:start], Cell(), *header[start:]], body, start
    return header, body, None


def _has_labels(sheet: Sheet, rows: list[Row]) -> bool:
    """Whether the first column labels the rows, in a table whose header does not say."""
    rows = [row for row in rows if row]
    if rows and all(row[0].said in AXES for row in rows):
        return True
    weights: Counter[bool] = Counter()
    for row in rows:
        amount = row[0].is_number and not re.fullmatch(r"(19|20)\d{4}(\d\d)?", row[0].text)
        weights[amount] += numbers(row) if row[0].text else 0
    numeric = [row for row in rows if row[0].is_number]
    if weights[False] > weights[True] and len(numeric) < len(rows) / 2:
        return True
    firsts = [row[0].text for row in numeric]
    if len(firsts) > 1 and all(split := [re.fullmatch(r"(\d\d?) \d{3}", t) for t in firsts]):
        leads = [int(found[1]) for found in split if found]
        if {b - a for a, b in itertools.pairwise(sorted(leads))} in ({1}, {12}) and leads[0] < 13:
            stop(
                numeric[0][0],
                f'"{firsts[0]}" could be one amount, or a label and an amount. Put a comma after '
                "each label. If the rows have no labels, turn `labels` off.",
            )
    if not firsts or not all(re.fullmatch(r"\d+(\.0)?", text) for text in firsts):
        return False
    counts = sorted({count_in(text) or 0 for text in firsts})
    steps = {b - a for a, b in itertools.pairwise(counts)}
    years = all(1900 <= count <= 2100 for count in counts)
    if min(map(len, numeric)) < 2:
        return years and steps == {1} and len(counts) > 2
    ages = (steps == {12} or len(counts) > 2) and len(steps) == 1 and run_regularly(firsts)
    if (steps == {1} or ages) and not years:
        sheet.notes.append("The first column is read as labels. If it is not, turn `labels` off.")
    months = all(len(text) > 5 and is_dated(text) for text in firsts)
    return steps == {1} or ages or years or months


def without_strays(
    sheet: Sheet, body: list[Row], side: int | None, headed: bool
) -> tuple[list[Row], list[Row]]:
    """Take out a total with no name, and rows with unknown names that are outside the triangle."""
    start = side + 1 if side is not None else 0
    if len(body) > 2 and len(last := body[-1]) > len(body[-2]):
        unlabelled = side is None or not is_origin(at(last, side).text)
        sums = [adds_up(c, [at(r, k) for r in body[:-1]]) for k, c in enumerate(last) if k >= start]
        if unlabelled and all(sums):
            sheet.notes.append(f"Line {line_of(last)} is the total of the rows above.")
            mark(body.pop(), "total")

    def fits(row: Row) -> bool:
        if side is None:
            return not row[0].is_word or (len(row) == 1 or row[0].text[0] == "#")
        return at(row, side).is_key

    inside = [n for n, row in enumerate(body) if fits(row)]
    if len(inside) < len(body) / 2 and side is not None:
        return body, []
    if not inside:
        return body, []
    top, end = inside[0], inside[-1] + 1
    counts = [numbers(row[start:]) for row in body]
    if end < len(body) and side is not None and 0 < counts[end] < counts[end - 1]:
        end += 1  # It has the place and the length of one more origin.
    while top and (headed or counts[top - 1] >= counts[top] or is_prior(first(body[top - 1]))):
        row, longest = body[top - 1], max(counts[top:])
        if side is None or not (headed or counts[top - 1] > longest or is_prior(first(row))):
            stop(
                first(row),
                f"Line {line_of(row)}, {quoted(row)}, is not like the rows below it. If it is an "
                "origin, label it as they are. If it is the header, turn `header` on. Otherwise "
                f'set `roles` to "row {line_of(row)}=ignore".',
            )
        top -= 1
    strays = [row for row in body[:top] + body[end:] if first(row).is_word]
    return body[top:end], strays


def is_prior(label: Cell) -> bool:
    return bool(PRIOR.fullmatch(label.text) or AND_PRIOR.search(label.text))
