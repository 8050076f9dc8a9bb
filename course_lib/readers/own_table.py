"""A learner's own table of working, from pasted text to the columns that an exhibit checks."""

import re
from collections.abc import Hashable, Sequence
from decimal import Decimal
from itertools import zip_longest

from course_lib.core.errors import DataError, listed
from course_lib.readers.cells.cell import Cell, adds_up
from course_lib.readers.cells.delimiters import split_lines
from course_lib.readers.decode import tidy
from course_lib.readers.labels.meanings import FACTORS, MEASURES, TITLE, meaning_of
from course_lib.readers.labels.origins import count_in, is_dated, is_origin, months_of, read_origins
from course_lib.readers.number_formats import (
    decimal_mark,
    is_blank,
    is_number,
    read_figure,
    read_number,
    read_ratio,
)

Row = list[str]
Figures = dict[str, Decimal | None] | list[Decimal | None]

MOST_CELLS = 20_000
_NUMBERING = re.compile(r"[(\[]\d\d?[)\]]")
_NOTE = re.compile(r"(?i)\W*(?:(?:notes?|source)\b|(?:col\w* )?\(\d\d?\) *[=:])")
_STATEMENT = re.compile(r"([^\W\d][^\d=:\t;|]*?)((?:[=:][^\t;|]*)?= *|[=:\t;|, ]+)([^\s=]+ ?%?)")
_PIECE = re.compile(r"\S+(?: \S+)*")


def read_own_table(text: str, origins: Sequence[Hashable]) -> dict[str, Figures | Decimal]:
    """Each column by its heading, for `diagnose`. A line such as "ELR 75%" is one figure.

    A column's cells are by origin, with any "Total". A blank or a dash is None. If the rows
    have no origins, it is a list, and its total is a figure of its own.

    >>> read_own_table("AY,Reserve\\nAY 2024,1.50\\nELR = 75%", [2023, 2024])
    {'Reserve': {'2024': Decimal('1.50')}, 'ELR': Decimal('0.75')}
    """
    if not isinstance(text, str) or len(text) > 20 * MOST_CELLS:
        raise DataError("Paste the table alone, as text.")
    names, lines = [*map(str, origins)], tidy(text).split("\n")
    stated = {n: found for n, line in enumerate(lines) if (found := _stated(line, names))}
    kept = ["" if n in stated or _is_note(line) else line for n, line in enumerate(lines)]
    headings, body, delimiter = _grid(kept, names)
    columns = [list(column) for column in zip_longest(*body, fillvalue="")]
    labels, has_origins = _take_labels(headings, columns, names)
    by_heading = []
    for heading, cells in zip_longest(headings, columns, fillvalue=""):
        is_index = not heading and list(cells) == [*map(str, range(len(cells)))]
        numbers = [cell for cell in cells if is_number(cell) or re.match(r"[#=(\d]", cell)]
        if numbers and not is_index:
            if not heading:
                raise DataError(
                    f"The column with {numbers[0]} has no heading. Head every column, and do not "
                    "put commas both between the cells and inside the numbers."
                )
            by_heading.append((heading, list(cells)))
    mark = _mark([*by_heading, *((name, [cell]) for name, cell in stated.values())], delimiter)
    table: dict[str, Figures | Decimal] = {}

    def add(heading: str, figures: Figures | Decimal) -> None:
        table[f"{heading} (column {len(table) + 1})" if heading in table else heading] = figures

    for heading, cells in by_heading:
        pairs = zip(labels, cells, strict=True)
        by_row = {row: None if is_blank(c) else _figure(c, heading, mark) for row, c in pairs}
        total = None if has_origins else by_row.pop("Total", None)
        add(heading, by_row if has_origins else [*by_row.values()])
        if total is not None:
            add(f"Total {heading}", total)
    for name, cell in stated.values():
        if name:
            add(name, _figure(cell, name, mark))
    return table


def read_own_triangle(
    text: str, origins: Sequence[Hashable], *, ratios: bool = False
) -> dict[str, Figures]:
    """Each column of a triangle by its heading, which is an age.

    >>> read_own_triangle("AY,12,24\\n2023,5,7\\n2024,6", [2023, 2024])["24"]
    {'2023': Decimal('7'), '2024': None}
    """
    names = [*map(str, origins)]
    numbered, delimiter = split_lines(tidy(text), None, MOST_CELLS)
    rows = [row for _, row in numbered if any(row) and not _is_total(row[0])]
    top = next((n for n, row in enumerate(rows) if n and _origin(row[0], names)), 0)
    ages = [cell for cell in rows[top - 1] if re.search(r"\d", cell)] if top else []
    if not ages:
        raise DataError(
            "Give your triangle a row of ages in months, and then a row for each origin."
        )
    body: dict[str, Row] = {}
    for label, *cells in rows[top:]:
        if (origin := _origin(label, names)) is None or origin in body or any(cells[len(ages) :]):
            raise DataError(
                f"The row “{label}” does not fit. Give one row for each of {listed(names, 12)}, "
                "with a figure at most for each age."
            )
        body[origin] = cells + [""] * len(ages)
    columns = [(age, [cells[j] for cells in body.values()]) for j, age in enumerate(ages)]
    mark = _mark([("factor" if ratios else age, cells) for age, cells in columns], delimiter)
    return {
        age: {
            origin: None if is_blank(cell) else _figure(cell, age, mark)
            for origin, cell in zip(body, cells, strict=True)
        }
        for age, cells in columns
    }


def _is_note(line: str) -> bool:
    return len(line) < 400 and bool(_NOTE.match(line))


def _stated(line: str, names: list[str]) -> tuple[str, str] | None:
    """The name and the figure of a line such as "ELR 75%" or "ELR = 4,800 / 7,278 = 0.66".

    Both are empty for a title such as "Exhibit 3".
    """
    found = len(line) < 400 and _STATEMENT.fullmatch(line.strip(" \t;|,").removesuffix("."))
    if not found or not is_number(cell := found[3].strip()) or _NUMBERING.fullmatch(cell):
        return None
    name, gap = found[1].strip(" ,"), found[2]
    if _is_total(name) or meaning_of(name) == "origin" or _origin(line.strip(), names):
        return None
    is_row = _origin(name, names) or (gap == "," and "," in cell)
    is_far = re.fullmatch(r"[\t;|, ]{2,}", gap) and gap.strip(" ") not in tuple(";|,")
    is_row = is_row or (is_far and meaning_of(name) != "loss_ratio" and "total" not in name.lower())
    is_title = TITLE.match(name) or (cell.isdecimal() and is_dated(cell) and gap == " ")
    return None if is_row else ("", "") if is_title else (name, cell)


def _is_total(label: str) -> bool:
    return meaning_of(label) == "total"


def _origin(label: str, names: list[str]) -> str | None:
    """The origin that a label such as "AY 2021" names."""
    for key in (str.casefold, lambda text: months_of([text]), count_in):
        if label and (own := key(label)) is not None:
            for name in (name for name in names if key(name) == own):
                return name
    return None


def _has_figures(row: Row) -> bool:
    """Whether a row is of figures, and not of headings or of the columns' numbers."""
    cells = [cell for cell in row if not is_blank(cell)]
    numbers = [cell for cell in cells if is_number(cell) and not _NUMBERING.fullmatch(cell)]
    counts = [cell.lstrip("-") for cell in numbers]
    if len(counts) > 2 and counts == [str(k + 1) for k in range(len(counts))]:
        return False
    return bool(numbers) and 2 * len(numbers) >= len(cells)


def _grid(lines: list[str], names: list[str]) -> tuple[Row, list[Row], str]:
    """The headings, the rows of figures with the origins down the side, and the delimiter."""
    is_one_column = all(is_number(line.strip()) for line in lines if re.search(r"\d", line))
    is_one_column &= not any("," in line for line in lines if not re.search(r"\d", line))
    numbered, delimiter = split_lines("\n".join(lines), "\t" if is_one_column else None, MOST_CELLS)
    rows = [[cell.strip("*_ ") for cell in cells] for _, cells in numbered]
    texts = [lines[n - 1] for n, _ in numbered]
    if delimiter == " ":
        rows = [_wide(text) or row for text, row in zip(texts, rows, strict=True)]
    margin = min((next(k for k, c in enumerate(r) if c) for r in rows if any(r[1:])), default=0)
    rows = [row[margin:] or [""] for row in rows]
    across = [sum(bool(_origin(cell, names)) for cell in row) for row in rows]
    is_top = [n > 1 and n >= sum(map(bool, r)) - 2 for n, r in zip(across, rows, strict=True)]
    figures = [k for k, row in enumerate(rows) if _has_figures(row) or is_top[k]]
    if not figures:
        raise DataError("No rows of figures were found. Paste a table, with its headings.")
    top, end = figures[0], figures[-1] + 1
    while end < len(rows) and len(rows[end]) > 1 and _origin(rows[end][0], names):
        end += 1
    while top and len(rows[top - 1]) > 1 and is_dated(rows[top - 1][0]):
        top -= 1
    is_transposed = is_top[top] and not any(_origin(row[0], names) for row in rows[top + 1 : end])
    if is_transposed and _origin(rows[top][0], names):
        rows[top].insert(0, "")
    elif all(_is_list(row, len(names)) for row in rows[top:end]):
        headings, *body = map(list, zip(*rows[top:end], strict=True))
        return headings, body, delimiter
    if delimiter == " ":
        rows = _lined_up(rows[:end], texts[:end], top, is_transposed)
    if is_transposed:
        headings, *body = map(list, zip_longest(*rows[top:end], fillvalue=""))
        return ["Origin", *headings[1:]], body, delimiter
    above = [row for k, row in enumerate(rows[:top]) if any(row[1:]) or k == top - 1]
    words = ([c for c in cells if not is_number(c)] for cells in zip_longest(*above, fillvalue=""))
    body = [row for row in rows[top:end] if any(row)]
    if len(body[-1]) == 2 < len(body[0]) and _is_total(body[-1][0]):
        body[-1] = _under_their_sums(body[-1], body[:-1])
    if delimiter == "," and top:
        commas = [re.sub(r'"[^"]*"', "", text) for text in texts[top - 1 : end]]
        for text in commas:
            if text.count(",") != commas[0].count(",") and re.search(r"(^|,)\d{1,3},\d{3}\b", text):
                raise DataError(
                    f"In “{text[:60]}”, a comma may be part of a number. Take those out."
                )
    return [" ".join(filter(None, parts)) for parts in words], body, delimiter


def _is_list(row: Row, count: int) -> bool:
    """Whether a row is a name such as "Reserve", and then a figure for each origin."""
    return len(row) == count + 1 and meaning_of(row[0]) in MEASURES and not _is_total(row[0])


def _wide(line: str) -> Row:
    """A line's cells if wide gaps part them all, so that a name with spaces stays whole."""
    pieces: Row = _PIECE.findall(line)
    is_run = any(not is_number(p) and all(map(is_number, p.split()[-2:])) for p in pieces)
    return [] if len(pieces) < 2 or is_run else pieces


def _lined_up(rows: list[Row], lines: list[str], top: int, is_transposed: bool) -> list[Row]:
    """Spaces leave no trace of an empty cell, so a short row's cells are placed by position."""
    spans = []
    for row, line in zip(rows, lines, strict=True):
        own = [(0, 0)]
        for cell in row:
            start = max(line.find(cell, own[-1][1]), own[-1][1])
            own.append((start, start + len(cell)))
        spans.append(own[1:])
    width = max(map(len, rows[top:]))
    full = [k for k in range(top + is_transposed, len(rows)) if len(rows[k]) == width]
    columns = [[spans[k][j] for k in full] for j in range(width)]
    is_aligned = bool(full) and all("  " in lines[k] for k in full)
    is_aligned &= all(any(len({s[side] for s in c}) == 1 for side in (0, 1)) for c in columns)
    placed: list[Row] = []
    for k, row in enumerate(rows):
        under = [
            [j for j, c in enumerate(columns) if any(a < end and start < b for a, b in c)]
            for start, end in spans[k]
        ]
        places = [js[0] for js in under if len(js) == 1 and is_aligned]
        is_title = k < top - 1 and len(_PIECE.findall(lines[k])) == 1
        if is_title and (not places or places[0] == 0 or len(row) > 1):
            places, row = [], []
        elif len(row) == width:
            places = list(range(width))
        elif len(set(places)) < len(row) and k >= top and _is_total(row[0]):
            row = _under_their_sums(row, placed[top:])
            places = list(range(len(row)))
        elif len(set(places)) < len(row) == width - 1 and k < top:
            places = list(range(1, width)) if meaning_of(row[0]) != "origin" else []
        if len(set(places)) < len(row):
            if k < top and not re.search(r"[^\W\dx]", lines[k]):
                places, row = [], []
            else:
                raise DataError(
                    f"It is not clear which column each part of “{lines[k].strip()[:60]}” is in. "
                    "Paste from a spreadsheet, or put a semicolon between the cells."
                )
        by_place = dict(zip(places, row, strict=True))
        placed.append([by_place.get(j, "") for j in range(width)])
    return placed


def _under_their_sums(total: Row, body: list[Row]) -> Row:
    """A row of totals with its gaps put back."""
    columns = [[*map(Cell, cells)] for cells in zip_longest(*body, fillvalue="")]
    placed = total[:1]
    for cell in total[1:]:
        fits = [j for j in range(len(placed), len(columns)) if adds_up(Cell(cell), columns[j])]
        if not fits:
            raise DataError(
                f"Your total {cell} is not the sum of any column, and it is not clear which one it "
                "is under. Add it up again, or leave it out."
            )
        placed += [""] * (fits[0] - len(placed)) + [cell]
    return placed


def _take_labels(headings: Row, columns: list[Row], names: list[str]) -> tuple[Row, bool]:
    """Each row's origin, and whether a column gives them. That column is emptied."""
    is_total = [any(map(_is_total, row[:2])) for row in zip(*columns, strict=True)]
    found: Row = []
    for heading, cells in zip([*headings, "", ""], columns[:3], strict=False):
        own = [cell for cell, total in zip(cells, is_total, strict=True) if not total]
        known = [_origin(cell, names) for cell in own]
        meaning = meaning_of(heading)
        is_years = all(is_dated(cell) and not re.search("[.,]", cell) for cell in own)
        if meaning in MEASURES or not (meaning == "origin" or is_years or all(known)):
            continue
        if own and not own[-1] and len(own) == len(cells) == len(names) + 1:
            is_total[-1], own, known = True, own[:-1], known[:-1]
        is_other_scheme = len(own) == len(names) and all(map(is_origin, own))
        if is_other_scheme and not all(known) and not (is_years and is_dated(names[0])):
            order = read_origins(own).order
            known = [names[order.index(k)] for k in range(len(own))]
        for cell in (cell for cell, name in zip(own, known, strict=True) if not name):
            raise DataError(f"Your table has a row “{cell}”. The origins are {listed(names, 12)}.")
        found, cells[:] = [*map(str, known)], [""] * len(cells)
        break
    else:
        if (count := is_total.count(False)) != len(names):
            raise DataError(
                f"Your table has {count} rows for {len(names)} origins. Start each row with its "
                f"origin: {listed(names, 12)}."
            )
        found = names
        for cells in columns[:2]:
            cells[:] = ["" if _is_total(cell) else cell for cell in cells]
    each = iter(found)
    labels = ["Total" if total else next(each) for total in is_total]
    for label in (label for label in labels if labels.count(label) > 1):
        raise DataError(f"Your table has two rows for {label}. Paste one table at a time.")
    return labels, found is not names


def _is_ratio(heading: str, cell: str) -> bool:
    return "%" in cell or meaning_of(heading) in (*FACTORS, "loss_ratio")


def _mark(columns: list[tuple[str, Row]], delimiter: str) -> str:
    """The amounts' decimal mark. A factor is never in the thousands, so its mark is that one."""
    cells = [
        re.sub(r".*([.,]).*", r"0\g<1>5", cell) if _is_ratio(heading, cell) else cell
        for heading, column in columns
        for cell in column
        if is_number(cell)
    ]
    try:
        return decimal_mark(cells, delimiter)[0]
    except DataError:
        raise DataError(
            "It is not clear whether the point or the comma marks your decimals. Use one of them "
            "throughout, and leave out the separators of thousands."
        ) from None


def _figure(cell: str, heading: str, mark: str) -> Decimal:
    """A cell's value, with the decimals that it was typed to."""
    value = read_ratio(cell) if _is_ratio(heading, cell) else read_number(cell, mark)
    if value is None:
        raise DataError(f"“{heading}” has “{cell}”, which is not a number. Correct it or clear it.")
    digits = cell.replace("," if mark == "." else ".", "").replace(",", ".")
    return Decimal(f"{value:.{min(read_figure(digits)[1], 20)}f}")
