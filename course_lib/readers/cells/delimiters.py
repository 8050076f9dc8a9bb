"""From text to rows of cells: CSV, TSV, Markdown, LaTeX, or with spaces between them."""

import csv
import io
import re

from course_lib.core.errors import DataError
from course_lib.readers.cells.spaces import split_at_spaces
from course_lib.readers.number_formats import CURRENCY, is_number

Line = tuple[int, list[str]]
"""A line's number in the file, and its cells."""

NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}

_QUOTED = re.compile(r'"[^"]*"')
# Possessive throughout, so that a long line of spaces or dashes is passed over once.
_RULE = re.compile(
    r"^ *+(?:(?:```|~~~).*+|[|+: ]*+[-=_]{3}[-=_|+: ]*+|\| *+(?::-|-[-:])[-|: ]*+)$", re.MULTILINE
)
_SIGN = re.compile(rf"{CURRENCY}|%")
_LATEX = re.compile(r"\\(?:hline|[a-z]*rule|(?:begin|end|cline)\{.*)|\\text\w*|\\,|[{}$\\]")


def split_lines(text: str, delimiter: str | None, most_cells: int) -> tuple[list[Line], str]:
    """The rows that hold anything, with cells trimmed, and the delimiter that was used.

    >>> split_lines("AY 2020  1,000  1,500\\nAY 2021  800", None, 100)
    ([(1, ['AY 2020', '1,000', '1,500']), (2, ['AY 2021', '800'])], ' ')
    """
    text = _RULE.sub("", text)
    if len(re.findall(r"& *+\$?[-(]?\d", text[:20_000])) > 1:
        text = _LATEX.sub("", text.replace("\\&", "and")).replace("&", "\t")
    if declared := re.match(r'"?sep=(.)"?.*', text):
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    delimiter = NAMES.get(delimiter, delimiter) if delimiter else find_delimiter(text)
    if delimiter not in (*NAMES.values(), ", ", ":"):
        raise DataError(f"`delimiter` is {delimiter!r}. Choose one of: {', '.join(NAMES)}.")
    gaps = text.count(delimiter) - (text.count("  ") if delimiter == " " else 0)
    if gaps + text.count("\n") > most_cells * (4 if delimiter == " " else 1):
        raise DataError(f"The table is over the limit of {most_cells:,} cells. Cut it down.")
    if delimiter == " ":
        rows = list(enumerate(split_at_spaces(text.split("\n")), 1))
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
    listed = [line for line in lines if re.search(r"\w, +[-($£€]*\d", line)]
    unlisted = [line.split() for line in lines if ", " not in line]
    if sum(sum(map(is_number, words)) > 1 for words in unlisted) > len(listed) > 0:
        return " "  # A table from a PDF, and a list typed under it.
    if listed and 2 * len(listed) >= counts[","]:
        named = [line for line in lines if re.fullmatch(r"\D+[ :=]\d{1,3}(,\d{3})+", line)]
        return ", " if any(re.search(r"\d,\d{3}", line) for line in listed + named) else ","
    if not counts[","]:
        return " " if counts[None] else ","
    if sum(bool(re.match(r"(19|20)\d\d,", line)) for line in lines) > len(lines) / 2:
        return ","
    # Commas inside numbers leave every word whole: 1,000 1,500. Commas between cells do not.
    spaced = broken = 0
    for line in lines:
        words = [word for word in line.split() if not _SIGN.fullmatch(word)]
        figures = [word for word in words if re.search(r"\d", word)]
        spaced += any(map(is_number, figures)) and (
            len(figures) > 1 or bool(re.search(r" \d+\.", line))
        )
        broken += any(re.search(r",\S", word) and not is_number(word) for word in words)
    return " " if spaced > broken else ","
