"""A page's lines as cells. Each line has its own delimiter, and a sentence stays whole."""

import csv
import itertools
import re
from dataclasses import dataclass

from course_lib.readers.cells.cell import Cell, Row
from course_lib.readers.number_formats import is_blank, is_number
from course_lib.readers.page.names import DATE

BULLET = re.compile(r"\s*(?:[•●▪■◦·‣\uf0b7\uf0a7]\s*|[-*–o]\s+(?=\S)|\(?(?:[a-h]|[ivx]+)[.)]\s+)")
SPAN = (
    r"(?i:\d{1,3}(?:[ -]months?)?(?: ?[-–—:] ?|[ -]to[ -])(?:\d{1,3}|ult(?:imate)?\.?)"
    r"(?:[ -]months?)?)"
)
_VERB = re.compile(
    r"(?i)\b(?:is|are|was|were|has|have|will|given|following|assum(?:e|ing)|use|using|calculate"
    r"|(?:in|de)creased|reduce[ds]|no (?:\w+ ){0,3}development|points?\))(?!\w)"
)
_RULE = re.compile(r"```.*|[|+: ]*+[-=_]{3}[-=_|+: ]*+|\|[-|: ]++")
_GROUPED = re.compile(r"(?<![\w.,])\d{1,3}(?:,\d{3})+(?:\.\d+)?(?!\d|,\S)")
_TOKEN = re.compile(
    rf"{DATE}|(?:{SPAN}|(?i:[acpr]y \d{{4}}|\d{{4}}[ -][QH][1-4]|to ult\w*(?=\s*$)"
    r"|\d{1,3} (?:months?|mos?\.?|mths))|[$£€] *[-(]?[\d,.]+\)?|[\d.]+ %)(?!\S)|\S+"
)


@dataclass(slots=True, eq=False)
class Spaced(Cell):
    """A cell with only spaces round it, so that an empty one before it has left no trace."""

    start: int = 0

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def rows_of(text: str) -> list[Row]:
    """The lines that hold anything.

    >>> [[cell.text for cell in row] for row in rows_of("AY,12,24\\n2020 $ 1,000 1,500")]
    [['AY', '12', '24'], ['2020', '$ 1,000', '1,500']]
    """
    rows: list[Row] = []
    delimiter = ""
    for number, line in enumerate(_run_together(text.split("\n")), 1):
        line = re.sub(r"\*\*|^#+ ", "", line).rstrip(" ")
        if not line.strip(" \t,;") or _RULE.fullmatch(line.strip()):
            delimiter = delimiter if line.strip() else ""
            continue
        delimiter = _delimiter(line, delimiter)
        row = row_of(_split(line, delimiter), number) if delimiter else _at_spaces(line, number)
        rows += [row] if row else []
    return rows


def _run_together(lines: list[str]) -> list[str]:
    """A table that was copied one number to a line, with each row on the line of its year."""
    lines = list(lines)
    filled = [k for k, line in enumerate(lines) if line.strip()]
    for is_run, group in itertools.groupby(filled, lambda k: is_number(lines[k].strip())):
        start, *rest = group
        years = [
            int(lines[k]) for k in (start, *rest) if re.fullmatch(r" *(19|20)\d\d *", lines[k])
        ]
        if is_run and len(rest) > 3 and years:
            year = years[0]
            for k in (start, *rest):
                if lines[k].strip() == str(year):
                    start, year = k, year + 1
                elif k != start:
                    lines[start], lines[k] = f"{lines[start].strip()} {lines[k].strip()}", ""
    return lines


def row_of(texts: list[str], number: int) -> Row:
    """Cells in their columns, or the one sentence that they make."""
    cells = [Cell(text, number, k) for k, text in enumerate(texts)]
    while cells and not cells[-1].text:
        cells.pop()
    said = text_of(cells)
    if _is_prose(said) and sum(cell.is_number for cell in cells) < 2:
        return [Cell(said, number, is_prose=True)]
    return cells


def text_of(row: Row) -> str:
    """A row as one line of text."""
    return " ".join(cell.text for cell in row if cell.text)


def _is_prose(line: str) -> bool:
    words = re.sub(r"\([^()]*\b(?:are|is)\b[^()]*\)", "", line)
    is_sentence = re.match(r"\s*(?:The|An?|All|There) [a-z]", line) or re.search(
        r"(\w{4}|[\d%])\.$", line
    )
    return bool(
        _VERB.search(words)
        or (is_sentence and line.count(" ") > 3)
        or (BULLET.match(line) and re.search(r"[A-Za-z]{3}", line))
    )


def _delimiter(line: str, above: str) -> str:
    for mark in "\t|":
        if mark in line:
            return mark
    bare = re.sub(DATE, "date", line)
    if "; " in bare and all(re.search(r"[A-Za-z] ?[:=] *[$£€]?\d", p) for p in bare.split("; ")):
        return ""  # Labelled figures, as in "Case: 500; IBNR: 300".
    if ";" in line and (re.search(r";\S|;$", line) or not _is_prose(line)):
        return ";"
    if re.search(r',(?:\S|$)|^"', _GROUPED.sub("0", bare)) or (above == "," and " " not in line):
        is_decimal = re.search(r"\s\d[\d.]*,\d+%?(?:\s|$)", bare) and bare.count(",") <= len(
            re.findall(r"\s[\d.]+,\d", bare)
        )
        if not is_decimal and not (_is_prose(line) and re.search(r"[^,],$", line)):
            return ","
    is_list = re.search(r"[:=] *[$£€]?\d", bare)
    return ", " if ", " in bare and not is_list and not _is_prose(line) else ""


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == "|":
        return [cell.strip() for cell in line.strip().removeprefix("|").split("|")]
    line = re.sub(DATE, lambda date: date[0].replace(",", "\0"), line)
    if delimiter == ", ":
        cells = line.split(", ")
    else:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.replace("\0", ",").strip() for cell in cells]


def _at_spaces(line: str, number: int) -> Row:
    if _is_prose(line) or "=" in line or re.search(r": *\S+[,;] ", re.sub(DATE, "date", line)):
        return [Cell(line.strip(), number, is_prose=True)]
    cells: list[Spaced] = []
    was_word = False
    for token in _TOKEN.finditer(line):
        text = token[0]
        is_word = not (is_number(text) or is_blank(text) or re.search(r"\d|^to ult", text, re.I))
        is_word = is_word or bool(re.fullmatch(r"\(\W?000?\W?s?\)|\W000s?", text))
        if is_word and was_word and token.start() == cells[-1].end + 1:
            cells[-1].text += " " + text
        else:
            cells.append(Spaced(text, number, len(cells), start=token.start()))
        was_word = is_word
    return list(cells)
