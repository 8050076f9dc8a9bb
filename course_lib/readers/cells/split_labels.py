"""Lines as people type them, such as "2021: 100, 150" and "f0 = 2, f1 = 1.5", made into cells."""

import itertools
import math
import re

from course_lib.readers.cells.cell import MOST_PERIODS, Cell, Row, Sheet, check_periods
from course_lib.readers.cells.delimiters import find_delimiter, split_lines
from course_lib.readers.cells.lines import ROWS_TYPED, Lines
from course_lib.readers.cells.sentences import CHOICE, is_sentence, statements
from course_lib.readers.labels.ages import is_key, span_in
from course_lib.readers.labels.meanings import BY_ORIGIN, FACTORS, meaning_of
from course_lib.readers.labels.origins import is_dated, is_origin
from course_lib.readers.number_formats import is_number, read_ratio

_ROOM_FOR_NOTES = 100
_LONGEST_CELL = 1000


def sheet_of(lines: Lines) -> Sheet:
    """A cell for each name and number. A line of several names becomes a row for each."""
    if (width := max(len(cells) for _, cells in lines.rows)) > MOST_PERIODS + _ROOM_FOR_NOTES:
        check_periods(width, "columns")
    rows: list[Row] = []
    is_lettered = any(cells[0] == "(A)" for _, cells in lines.rows[:ROWS_TYPED])
    for n, (line, cells) in enumerate(lines.rows):
        if max(map(len, cells)) > _LONGEST_CELL:
            cells = [cell[:_LONGEST_CELL] + "…" if cell[_LONGEST_CELL:] else cell for cell in cells]
        if is_lettered and len(cells) == 1 and CHOICE.fullmatch(cells[0]):
            cells = cells[0].split()  # The youngest origin, and no answer.
        if n < ROWS_TYPED and len(cells) == 1 and is_sentence(cells[0]):
            columns = itertools.count()
            lists = [[Cell(text, line, next(columns)) for text in x] for x in statements(cells[0])]
            rows += lists or [[Cell(cells[0], line, is_prose=True)]]
            continue
        if n < ROWS_TYPED and lines.delimiter:
            cells = _apart(_split_again(cells, lines.delimiter))
        row = [Cell(text, line, k) for k, text in enumerate(cells)]
        if len(row) == 2 and _is_named_after(*row):
            row.reverse()
        rows += _one_name_each(row) if n < ROWS_TYPED else [row]
    _name_the_steps(rows[:ROWS_TYPED])
    return Sheet(rows, lines.delimiter, lines.has_bare_commas, notes=list(lines.notes))


def _is_named_after(value: Cell, name: Cell) -> bool:
    """Whether a number has its name after it, as in "65%, Expected claims ratio"."""
    if name.is_number:
        return False
    is_label = is_dated(value.text) or (value.text.isdecimal() and len(value.text) < 3)
    return name.meaning in (*BY_ORIGIN, *FACTORS) and value.is_number and not is_label


def _name_the_steps(rows: list[Row]) -> None:
    """Rows such as "12-24, 1.5" are factors, where no header says what they are."""

    def is_step(row: Row) -> bool:
        spanned = len(row) == 2 and span_in(row[0].text) is not None
        return spanned and 0.9 < (read_ratio(row[1].text) or 0) < 20

    above: Row = []
    for are_steps, group in itertools.groupby(rows, is_step):
        run = list(group)
        words = not any(cell.is_number or cell.is_key for cell in above)
        headed = above and (words or span_in(above[0].text))
        if are_steps and not headed and any("." in row[1].text for row in run):
            for name, _ in run:
                alone = len(run) == 1 and (span_in(name.text) or (0, 0))[1] == math.inf
                name.said = "tail" if alone else "factor"
        above = run[-1]


def _split_again(cells: list[str], delimiter: str) -> list[str]:
    """A line with another delimiter than the rest, as when a list is typed under a table."""
    if len(cells) > 1 or is_number(cells[0]) or is_dated(cells[0]):
        return cells
    if (own := find_delimiter(cells[0])) in delimiter or '"' in cells[0]:
        return cells
    again = _apart(next((row for _, row in split_lines(cells[0], own, 10_000)[0]), cells))
    is_list = len(again) > 2 and all(map(is_number, again[1:]))
    return again if is_list and (meaning_of(again[0]) or is_origin(again[0])) else cells


def _apart(cells: list[str]) -> list[str]:
    """Each label apart from the numbers that share its cell."""
    lead = re.fullmatch(r"(\D+?) *[:= ] *(\d+)", cells[0]) if 1 < len(cells) < 200 else None
    if lead and meaning_of(lead[1]) == "origin" and all(cell.isdecimal() for cell in cells[1:]):
        counts = sorted(map(int, [lead[2], *cells[1:]]))
        if counts[-1] - counts[0] == len(counts) - 1 and (is_dated(lead[2]) or ":" in cells[0]):
            return [lead[1], lead[2], *cells[1:]]  # Accident year: 2021, 2022
    return [
        piece
        for k, cell in enumerate(cells)
        for piece in ([cell] if cell.isdecimal() or cell[200:] else _label_and_numbers(cell, not k))
    ]


def _label_and_numbers(cell: str, leads: bool) -> list[str]:
    if leads and (found := re.fullmatch(r"\d\d?\. +((?:19|20)\d\d|Prior)", cell)):
        return [found[1]]  # Schedule P numbers its lines.
    cell = re.sub(r"(?<=[:= ])\[(?=\d)|(?<=\d)\]$", "", cell) if cell[:1] != "[" else cell
    if (
        (found := re.fullmatch(r"(.+?)(?: +[-–—]|\)) +(\S+)", cell))
        and is_origin(found[1])
        and leads
    ):
        return [found[1], found[2]] if is_number(found[2]) and not is_key(cell) else [cell]
    if cell[-1:] in (":", "=") and len(cell) > 1:
        return [cell[:-1].rstrip()]
    if not re.search("[ :=]", cell) or is_number(cell) or is_dated(cell):
        return [cell]
    if found := re.fullmatch(r"([^:=]+?) *[:=] *([^:=]+)", cell):
        label, rest = found[1], found[2]
        named = meaning_of(label) or is_dated(label) or ((leads or is_key(label)) and ": " in cell)
        values = [rest] if is_number(rest) or is_key(rest) else rest.split()
        if named and label not in ("i", "j") and all(is_number(v) or is_key(v) for v in values):
            return [label, *values]
    if leads and (found := re.fullmatch(r"(.+?) +((?:\S{1,3} )?[-(]?\d\S*)", cell)):
        label, value = found[1], found[2]
        meaning = meaning_of(label)
        ratio = meaning in (*FACTORS, "loss_ratio") and not value.isdecimal()
        amount = meaning in ("latest", "premium", "prior") and not is_dated(value)
        amount = amount and not re.search(r"\d|\b(at|in|year|dev\w*|age)$", label)
        labelled = re.search(r"\d", label) and is_origin(label)
        if is_number(value) and (ratio or amount or labelled):
            return [label, value]
    return [cell]


def _one_name_each(row: Row) -> list[Row]:
    """Names and numbers that take turns, or a run of names and then as many numbers, in pairs."""
    half = len(row) // 2
    if len(row) % 2 or half < 2 or not row[-1].is_number or not meaning_of(row[0].text):
        return [row]
    for names, values in ((row[::2], row[1::2]), (row[:half], row[half:])):
        named = all(name.is_word and meaning_of(name.text) for name in names)
        if named and all(value.is_number for value in values):
            pairs = [list(pair) for pair in zip(names, values, strict=True)]
            # "AY, Development, 0, 1" is a header.
            return pairs if any(meaning_of(name.text) in FACTORS for name in names) else [row]
    return [row]
