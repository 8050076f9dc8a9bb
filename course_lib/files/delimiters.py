"""From text to rows of cells: CSV, TSV, Markdown, and the spaces of a table copied from a PDF."""

import csv
import io
import itertools
import re
from collections import Counter

from course_lib.core.errors import DataError
from course_lib.files.number_formats import CURRENCY, UNIT, is_blank, is_number

Row = tuple[int, list[str]]
"""A line's number in the file, and its cells."""

NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}

_QUOTED = re.compile(r'"[^"]*"')
_RULE = re.compile(
    r"^ *(?:(?:```|~~~).*|[|+: ]*[-=_]{3}[-=_|+: ]*|\| *(?::-|-[-:])[-|: ]*)$", re.MULTILINE
)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# What belongs in one cell although it has a space in it.
_TOKEN = re.compile(
    rf'"[^"]*"|\( *[^()]{{1,30}}\)(?!\S)|{CURRENCY} +[-−(]?[\d-]\S*'
    rf"|(?i:(?:[QH][1-4]|{_MONTH}) (?:19|20)\d\d|(?:19|20)\d\d [QH][1-4]"
    r"|\d+ (?:months?|mths?|mos?|years?|yrs?|quarters?))(?!\S)|\S+"
)
_SIGN = re.compile(rf"{CURRENCY}|%")
_SIGN_AFTER = re.compile(rf"(?<=[\d)]) ({CURRENCY}|%)")
# In a heading, a name ends at one of the first words unless one of the second follows.
_ENDS = re.compile(
    r"year|quarter|month|period|origin|ay|development|dev|lag|age|premiums?|exposure|ratio|total"
    r"|factors?|ultimate|latest|paid|incurred|date|[lc]df|elr|prior|reserve|ibnr|claims"
)
_GOES_ON = re.compile(
    r"year|quarter|month|period|lag|factors?|claims|loss(es)?|to|in|of|[(\\/].*|.*:"
)


def split_rows(text: str, delimiter: str | None, most_cells: int) -> tuple[list[Row], str]:
    """The rows that hold anything, with cells trimmed, and the delimiter that was used.

    >>> split_rows("AY 2020  1,000  1,500\\nAY 2021  800", None, 100)
    ([(1, ['AY 2020', '1,000', '1,500']), (2, ['AY 2021', '800'])], ' ')
    """
    text = _RULE.sub("", text)
    if declared := re.match(r'"?sep=(.)"?.*', text):
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    delimiter = NAMES.get(delimiter, delimiter) if delimiter else find_delimiter(text)
    if delimiter not in (*NAMES.values(), ", ", ":"):
        raise DataError(f"`delimiter` is {delimiter!r}. Choose one of: {', '.join(NAMES)}.")
    gaps = text.count(delimiter) - (text.count("  ") if delimiter == " " else 0)
    if gaps + text.count("\n") > most_cells * (4 if delimiter == " " else 1):
        raise DataError(f"The table is over the limit of {most_cells:,} cells. Cut it down.")
    if delimiter == " ":
        rows = list(enumerate(_split_at_spaces(text.split("\n")), 1))
    elif delimiter == ", ":
        rows = [(n, re.split(r",(?!\d)", line)) for n, line in enumerate(text.split("\n"), 1)]
    else:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, cells) for cells in reader]
        except csv.Error as error:
            raise DataError(f"Line {reader.line_num}: {error}. Check its quotes.") from error
    trimmed = ((n, trim(cells)) for n, cells in rows)
    return [row for row in trimmed if row[1]], delimiter


def trim(cells: list[str]) -> list[str]:
    """Cells without surrounding space or Excel's ="…" wrapping, up to the last that is filled."""
    cells = [cell.strip() for cell in cells]
    cells = [c[2:-1] if c[:2] == '="' and c[-1] == '"' else c for c in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_delimiter(text: str) -> str:
    """The delimiter that sets numbers apart on most lines. A comma may be part of a number."""
    sample = _QUOTED.sub("0", text[:200_000]).split("\n")
    lines = [line.strip()[:2000] for line in sample if re.search(r"\d", line)][:200]

    def lines_split_by(delimiter: str | None) -> int:
        rows = (line.split(delimiter) for line in lines)
        return sum(len(row) > 1 and any(is_number(cell.strip()) for cell in row) for row in rows)

    counts = {d: lines_split_by(d) for d in ("\t", ";", "|", ",", None)}
    for delimiter in "\t;|":
        if counts[delimiter] and 2 * counts[delimiter] >= max(counts.values()):
            return delimiter
    listed = [line for line in lines if re.search(r"\d, +[-($£€]*\d", line)]
    if listed and 2 * len(listed) >= counts[","]:
        return ", " if any(re.search(r"\d,\d{3}", line) for line in listed) else ","
    if not counts[","]:
        return " " if counts[None] else ","
    if sum(bool(re.match(r"(19|20)\d\d,", line)) for line in lines) > len(lines) / 2:
        return ","
    # Commas inside numbers leave every word whole: 1,000 1,500. Commas between cells do not.
    spaced = broken = 0
    for line in lines:
        words = [word for word in line.split() if not _SIGN.fullmatch(word)]
        spaced += any(is_number(a) and is_number(b) for a, b in itertools.pairwise(words))
        broken += any(re.search(r",\S*\d", word) and not is_number(word) for word in words)
    return " " if spaced > broken else ","


def _split_at_spaces(lines: list[str]) -> list[list[str]]:
    # Where wide gaps set the columns apart, a single space may group thousands: 1 000   1 500.
    wide = [re.split(r"\s{2,}", line.strip()) for line in lines]
    runs = [cell for row in wide if len(row) > 1 for cell in row[1:] if re.search(r"\d \d", cell)]
    if runs and all(map(is_number, runs)):
        return wide
    if not any(re.search(rf"(?:^|[^\d\s] +){CURRENCY} ", line) for line in lines[:50]):
        trailing = any(re.search(rf"\d ({CURRENCY}|%) *$", line) for line in lines[:50])
        lines = [_SIGN_AFTER.sub(r"\1", line) for line in lines] if trailing else lines
    rows = [_join_words([t.strip('"') for t in _TOKEN.findall(line)]) for line in lines]
    starts = Counter(row[0] for row in rows if len(row) > 1 and row[1].rstrip(":").isdecimal())
    return [_join_numbered(row, starts) for row in rows]


def _is_word(token: str) -> bool:
    return not is_blank(token) and not is_number(token) and token[0] != "#"


def _join_words(tokens: list[str]) -> list[str]:
    """Neighbouring words as one name: "Accident year", "Earned premium"."""
    cells: list[str] = []
    for before, token in itertools.pairwise(["", *tokens]):
        words = _is_word(token) and _is_word(before) and not re.search(r"\d", before + token)
        ended = words and _ENDS.fullmatch(before.lower()) and not _GOES_ON.fullmatch(token.lower())
        if (words and not ended) or (cells and UNIT.fullmatch(token)):
            cells[-1] += " " + token
        else:
            cells.append(token)
    return cells


def _join_numbered(row: list[str], starts: Counter[str]) -> list[str]:
    """A repeated word takes the number after it: "AY 2020" down a table, "Dev 1" along one."""
    along = Counter(a for a, b in itertools.pairwise(row) if b.isdecimal() and _is_word(a))
    heading = len(row) > 2 and row[1:3] in (["0", "1"], ["1", "2"], ["12", "24"], ["3", "6"])
    cells: list[str] = []
    for k, token in enumerate(row):
        before = row[k - 1] if k else ""
        down = k == 1 and starts[before] > 1 and _is_word(before) and not heading
        if token.rstrip(":").isdecimal() and (down or along[before] > 1):
            cells[-1] += " " + token
        else:
            cells.append(token)
    return cells
