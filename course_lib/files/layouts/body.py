"""Telling a wide table's origins from its titles, totals and footnotes."""

import itertools
import math
import re
from collections import Counter

from course_lib.core.errors import DataError
from course_lib.files.delimiters import Row
from course_lib.files.layouts.beside import is_label
from course_lib.files.layouts.names import BESIDE, role
from course_lib.files.layouts.origins import count_in, is_dated
from course_lib.files.layouts.table import Remarks, cell_at, quoted
from course_lib.files.number_formats import is_blank, is_number, read_number

_TITLE = re.compile(r"(?i)question|exercise|example|problem|table|exhibit|figure|page")


def has_labels(rows: list[Row], remarks: Remarks) -> bool:
    """Whether the first column labels the origins, in a table whose header does not say."""
    rows = [row for row in rows if role(row[1][0]) not in BESIDE]
    weights: Counter[bool] = Counter()
    for _, cells in rows:
        amount = is_number(cells[0]) and not re.fullmatch(r"(19|20)\d{4}(\d\d)?", cells[0])
        weights[amount] += sum(map(is_number, cells)) if cells[0] else 0
    numeric = [cells for _, cells in rows if is_number(cells[0])]
    if weights[False] > weights[True] and len(numeric) < len(rows) / 2:
        return True
    firsts = [cells[0] for cells in numeric]
    if not all(re.fullmatch(r"\d+(\.0)?", cell) for cell in firsts):
        return False
    counts = list(dict.fromkeys(count_in(cell) or 0 for cell in firsts))
    in_turn = {b - a for a, b in itertools.pairwise(counts)} in ({1}, {-1})
    years = all(1900 <= count <= 2100 for count in counts)
    if min(map(len, numeric), default=0) < 2:
        return years and in_turn and len(counts) > 2
    months = all(len(cell) > 5 and is_dated(cell) for cell in firsts)
    if in_turn and not years:
        remarks.notes.append("The first column is read as labels. If it is not, turn `labels` off.")
    return in_turn or years or months


def split_body(
    rows: list[Row], header: list[str] | None, labelled: bool, remarks: Remarks
) -> tuple[list[Row], list[Row]]:
    """The origins' rows, and the others. Each row starts with its label if `labelled`."""
    kind = _kind_of_labels(rows) if labelled else "amount"
    body: list[Row] = []
    others: list[Row] = []
    waiting: list[Row] = []  # Rows since the last origin, which may yet prove to be origins.
    seen: set[str] = set()
    for index, (line, cells) in enumerate(rows):
        if cells == header and (not body or not is_number(cells[0])):
            continue
        origin = _is_origin(cells, kind)
        if body and (_heads_a_table(cells) or (origin and waiting and cells[0] in seen)):
            waiting += rows[index:]
            break
        if not origin:
            waiting.append((line, cells))
            continue
        for row in waiting:
            odd = _is_odd_origin(row, cells, bool(body or header), labelled, remarks)
            (body if odd else others).append(row)
        body.append((line, cells))
        waiting = []
        seen.add(cells[0] if labelled else "")
    if not body:
        raise DataError(
            "There are no rows of amounts. Give one for each origin, such as 2020,100,150. "
            "If the cells are there but run together, set `delimiter`."
        )
    if len(body) > 2 and _is_total(body[-1][1], body[:-1], labelled):
        remarks.notes.append(
            f"Line {body.pop()[0]} is the total of the rows above, and is left out."
        )
    elif waiting and _is_youngest(waiting[0][1], body[-1][1], labelled, kind):
        body.append(waiting.pop(0))
    return body, others + waiting


def _kind_of_labels(rows: list[Row]) -> str:
    weights: Counter[str] = Counter()
    for _, cells in rows[:60]:
        if cells[0] and role(cells[0]) not in BESIDE:
            kind = "date" if is_dated(cells[0]) else "count" if is_label(cells[0]) else "text"
            weights[kind] += (
                sum(map(is_number, cells[1:])) if kind == "text" else 3 * len(cells[1:])
            )
    return max(weights, key=weights.__getitem__, default="text")


def _is_origin(cells: list[str], kind: str) -> bool:
    first, numbers = cells[0], any(map(is_number, cells[1:]))
    if kind == "amount":
        return is_number(first) or ((is_blank(first) or first[0] == "#") and numbers)
    if kind == "text":
        return bool(first) and numbers and role(first) not in BESIDE
    worded = not numbers and any(cell[:2].isalpha() and not is_blank(cell) for cell in cells[1:])
    return (is_dated(first) if kind == "date" else is_label(first)) and not worded


def _heads_a_table(cells: list[str]) -> bool:
    names_axis = role(cells[0]) in ("origin", "development") and not re.search(r"\d", cells[0])
    return names_axis and len(cells) > 1 and not re.search(r" \w$", cells[0])


def _is_odd_origin(
    row: Row, below: list[str], inside: bool, labelled: bool, remarks: Remarks
) -> bool:
    """Whether a row just above an origin is one too, although it is not labelled like them."""
    line, cells = row
    if not any(map(is_number, cells[1:])) or _TITLE.fullmatch(cells[0]):
        return False
    if re.fullmatch(r"(all )?prior( years)?|.*(&|and) (prior|earlier|before)", cells[0].lower()):
        remarks.doubts.append(f"{quoted(cells[:1])} is not one origin, so line {line} is left out.")
        cells[0] = "other: " + cells[0].lower().replace("prior", "earlier")
        return False
    count, count_below = (sum(map(is_number, c[1:])) for c in (cells, below))
    if role(cells[0]) in BESIDE or (not inside and (count < count_below or count < len(cells) - 1)):
        return False
    if not labelled or not cells[0] or (not inside and count == count_below):
        raise DataError(
            f"Line {line}, {quoted(cells)}, is not like the rows below it. If it is an origin, "
            "label it as they are. If it is the header, turn `header` on. Otherwise delete it."
        )
    if count <= count_below:
        remarks.doubts.append(f"Line {line}, {quoted(cells[:1])}, is read as an origin. Check it.")
    return True


def _is_youngest(cells: list[str], above: list[str], labelled: bool, kind: str) -> bool:
    """Whether the row under the last origin has the place and the look of one more."""
    if role(cells[0]) in BESIDE or _heads_a_table(cells):
        return False
    count, count_above = (sum(map(is_number, c[labelled:])) for c in (cells, above))
    if count_above < 2 or count >= count_above:
        return False
    if not labelled:
        return len(cells) < len(above) and bool(re.search(r"\d|^#|^inf", cells[0].lower()))
    return (
        count > 0 or is_label(cells[0]) or (kind == "text" and len(cells[0]) <= len(above[0]) + 2)
    )


def _is_total(cells: list[str], above: list[Row], labelled: bool) -> bool:
    """Whether a last row, longer than the one before, adds up the columns."""
    if len(cells) <= len(above[-1][1]) or (labelled and is_label(cells[0])):
        return False

    def adds_up(k: int, decimal: str) -> bool:
        total = sum(read_number(cell_at(row, k), decimal) or 0 for _, row in above)
        given = read_number(cells[k], decimal)
        return given is not None and math.isclose(given, total, rel_tol=1e-3)

    return any(all(adds_up(k, d) for k in range(labelled, len(cells))) for d in ".,")
