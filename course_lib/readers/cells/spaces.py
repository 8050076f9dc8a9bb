"""Cells with only spaces between them, as in a table that is copied from a PDF or a console."""

import itertools
import re
from collections import Counter

from course_lib.core.periods import MONTH_WORD
from course_lib.readers.labels.ages import is_key, run_regularly
from course_lib.readers.labels.meanings import AXES, MEASURES, meaning_of
from course_lib.readers.number_formats import CURRENCY, UNIT, is_blank, is_number

_GAP = "\t"
_IN_WORDS = re.compile(r"(?i:[a-z]+ years? later|at (?:the )?end of (?:[a-z]+ ){0,2}?year)")
# What belongs in one cell although it has a space in it.
_TOKEN = re.compile(
    rf'"[^"]*"|\( *[^()]{{1,30}}\)(?!\S)|{CURRENCY} +[-−(]?[\d-]\S*'
    rf"|{_IN_WORDS.pattern}|(?i:(?:[QH][1-4]|{MONTH_WORD}) (?:19|20)\d\d|(?:19|20)\d\d [QH][1-4]"
    r"|\d+ (?:(?:&|and) (?:prior|earlier)|(?:to|-|–) (?:ult[a-z]*)|to \d+"
    r"|(?!(?-i:Year) \d\d?(?: Year| *$| \d))"
    r"(?:months?|mths?|mos?|years?|yrs?|quarters?)(?: later)?))(?!\S)|\S+"
)
_SIGN_AFTER = re.compile(rf"(?<=[\d)]) ({CURRENCY}|%)")
# A row's name that goes on past a word at which a heading would end.
_PHRASE = re.compile(
    r"(?i).*\b(age to age.*|ratios?|factors?|ldfs?|cdfs?|premiums?|claims"
    r"|loss(es)?|is|are|of|ultimate)\W*"
)
# In a heading, a name ends at one of the first words unless one of the second follows.
_ENDS = re.compile(
    r"year|quarter|month|period|origin|ay|development|dev|lag|age|premiums?|exposure|ratio|total"
    r"|factors?|ultimate|latest|paid|incurred|date|[lc]df|elr|prior|reserve|ibnr|claims"
)
_GOES_ON = re.compile(
    r"year|quarter|month|period|lag|factors?|claims|loss(es)?|to|in|of|[(\\/].*|.*:"
)


def split_at_spaces(lines: list[str]) -> list[list[str]]:
    """Each line's cells. An empty cell leaves no trace, unless the columns are lined up."""
    lines = [line.rstrip() for line in lines]
    # Where wide gaps set the columns apart, a single space may group thousands: 1 000   1 500.
    wide = [re.split(r"\s{2,}", line.strip()) for line in lines]
    runs = [cell for row in wide if len(row) > 1 for cell in row[1:] if re.search(r"\d \d", cell)]
    if runs and all(map(is_number, runs)):
        return wide
    if not any(re.search(rf"(?:^|[^\d\s] +){CURRENCY} ", line) for line in lines[:50]):
        trailing = any(re.search(rf"\d ({CURRENCY}|%) *$", line) for line in lines[:50])
        lines = [_SIGN_AFTER.sub(r"\1", line) for line in lines] if trailing else lines
    tokens = [_tokens(line) for line in lines]
    repeated = Counter(word for row in tokens for word in set(_numbered(row).values()))
    rows = [_cells(_join_numbered(row, repeated)) for row in tokens]
    for has_labels, group in itertools.groupby(range(len(rows)), lambda n: _is_labelled(rows[n])):
        if has_labels and len(run := list(group)) > 1 and "   " in lines[run[-1]] + lines[run[0]]:
            top = run[0] - 1 if run[0] and len(rows[run[0] - 1]) > 1 else run.pop(0)
            _line_up(lines, rows, top, run)
    return rows


def _tokens(line: str) -> list[str]:
    """A line's words and numbers, with a mark at each wide gap. A name never spans one."""
    pieces = re.split(r"\s{2,}", re.sub(rf"({CURRENCY}|\() +", r"\1 ", line.strip()))
    tokens = []
    for piece in pieces:
        whole = len(pieces) > 1 and not re.search(r"\d", piece) and not is_blank(piece.split()[-1])
        tokens += [*([piece] if whole else _TOKEN.findall(piece)), _GAP]
    tokens = [re.sub(r"(?<=[\d%]),$", "", token).strip('"') for token in tokens]
    return [token for token in tokens if token not in ("=", ":")]


def _cells(tokens: list[str]) -> list[str]:
    cells = [cell for cell in _join_words(tokens) if cell != _GAP]
    count = next((k for k, token in enumerate(tokens) if not _is_word(token)), 0)
    name = " ".join(tokens[:count])
    is_phrase = count > 1 and _PHRASE.fullmatch(name) and meaning_of(cells[0]) not in AXES
    if is_phrase and any(map(is_number, cells)):
        return [name, *(cell for cell in _join_words(tokens[count:]) if cell != _GAP)]
    return cells


def _numbered(tokens: list[str]) -> dict[int, str]:
    """The words that a number follows, by its place, unless they head a run such as 0 1 2."""
    found = {}
    for k, (word, number) in enumerate(itertools.pairwise(tokens), 1):
        if number.rstrip(":").isdecimal() and word.isalpha() and meaning_of(word) not in MEASURES:
            run = list(itertools.takewhile(str.isdecimal, (t for t in tokens[k:] if t != _GAP)))
            if not is_blank(word) and (len(run) < 2 or not run_regularly(run)):
                found[k] = word
    return found


def _join_numbered(tokens: list[str], repeated: Counter[str]) -> list[str]:
    """A repeated word takes the number after it: "AY 2020" down a table, "Dev 1" along one."""
    numbered = _numbered(tokens)
    along = Counter(numbered.values())
    cells: list[str] = []
    for k, token in enumerate(tokens):
        if k in numbered and max(repeated[numbered[k]], along[numbered[k]]) > 1:
            cells[-1] += " " + token
            if len(cells) > 1 and meaning_of(cells[-2]) in AXES and _GOES_ON.fullmatch(numbered[k]):
                cells[-2:] = [" ".join(cells[-2:])] if along[numbered[k]] == 1 else cells[-2:]
        else:
            cells.append(token)
    return cells


def _is_labelled(row: list[str]) -> bool:
    return len(row) > 1 and is_key(row[0]) and (is_number(row[-1]) or is_blank(row[-1]))


def _line_up(lines: list[str], rows: list[list[str]], top: int, below: list[int]) -> None:
    """Put back the empty cells of rows whose cells all line up exactly with those of row `top`."""

    def edges(n: int, side: int) -> list[int]:
        spans = [(0, 0)]
        for cell in rows[n]:
            start = lines[n].find(cell, spans[-1][1])
            spans.append((start, start + len(cell)))
        return [span[side] for span in spans[1:]]

    for side in (1, 0):
        columns = {edge: k for k, edge in enumerate(edges(top, side))}
        places = {n: [columns.get(edge, -1) for edge in edges(n, side)[1:]] for n in below}
        if len(below) > 1 and all(min(own) >= 0 for own in places.values()):
            has_corner = all(own[0] > 0 for own in places.values()) and len(columns) >= max(
                len(rows[n]) for n in below
            )
            for n, own in places.items():
                cells = dict(zip(own, rows[n][1:], strict=True))
                rows[n][1:] = [cells.get(k, "") for k in range(has_corner, own[-1] + 1)]
            return


def _is_word(token: str) -> bool:
    return token != _GAP and not is_blank(token) and not is_number(token) and token[0] != "#"


def _join_words(tokens: list[str]) -> list[str]:
    """Neighbouring words as one name: "Accident year", "Earned premium"."""
    cells: list[str] = []
    for before, token in itertools.pairwise(["", *tokens]):
        words = _is_word(token) and _is_word(before) and not re.search(r"\d", before + token)
        words = words and not _IN_WORDS.fullmatch(before) and not _IN_WORDS.fullmatch(token)
        ended = words and _ENDS.fullmatch(before.lower()) and not _GOES_ON.fullmatch(token.lower())
        if (words and not ended) or (cells and UNIT.fullmatch(token)):
            cells[-1] += " " + token
        else:
            cells.append(token)
    return cells
