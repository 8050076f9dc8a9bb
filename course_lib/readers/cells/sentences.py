"""Lines that are sentences and not rows, which the table's delimiter must not cut up.

A sentence that states figures becomes a named list for each. Any other is one cell of text.
"""

import re
from decimal import Decimal

from course_lib.readers.labels.ages import age_named
from course_lib.readers.labels.meanings import BY_ORIGIN, FACTORS, meaning_of
from course_lib.readers.number_formats import CURRENCY, is_number

SCALES = {"thousand": 3, "k": 3, "million": 6, "m": 6, "mn": 6, "billion": 9, "bn": 9}
"""The words that may follow an amount, each with its power of ten."""

_LONGEST = 400
_STATABLE = (*BY_ORIGIN, *FACTORS)
CHOICE = re.compile(r"\([A-E]\) .*|[A-E][.)] (?i:at least|(?:less|more|greater) than) .*")
"""One answer of a multiple-choice question."""
_NUMBER = r"(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?"
_VALUE = rf"(?:{CURRENCY} ?)?{_NUMBER}(?: ?%)?"
_SCALED = re.compile(rf"({_NUMBER}) ?({'|'.join(SCALES)})\b")
_LIST = rf"{_VALUE}(?:(?:, |,? and ){_VALUE})*"
_AGED = re.compile(
    rf"([a-zA-Z ]+?)(?: ?[:=] ?| (?:is |are |of )?)({_VALUE}),? \(?((?:at|after) [\w -]+?)\)?"
    r"(?:[,;] (?:with |and )?(.+)| (?:with|and) (.+))?"
)
_STATED = re.compile(
    rf"(?:(?i:assume|use) )?(?:(?i:the|an?) )?(.+?)( (?:is|are|of|totals?) | ?[:=] ?| )({_LIST})"
)
_ASSIGNED = re.compile(
    rf"([^\W\d][^=,;]*?) ?= ?({_VALUE}(?: (?:months?|years?))?)(?:[,;]? (?:and )?|[,;]|$)"
)
_BULLET = re.compile(r"(?:[•*–-]|\(?[ivx]+\)) +")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_DATE = re.compile(r"(?i)\b[a-z]{3,9}\.? \d\d?, \d{4}")
_SMALL_WORD = re.compile(r"(?i)\b(the|an?|is|are|you|assume|there|given)\b")
_QUESTION = re.compile(r"(?i)\d\d?\. +\([\d.]+ (?:points?|marks?)\)")


def is_sentence(line: str) -> bool:
    """Whether a line is to be kept whole."""
    return len(line) < _LONGEST and bool(statements(line) or _is_prose(line.strip()))


def statements(line: str) -> list[list[str]]:
    """Each name in a sentence, followed by its figures. Empty unless that is all that it says.

    >>> statements("Paid 1,000 at development 1, with f0, f1 = 2, 1.5")
    [['Paid at development 1', '1,000'], ['f0', '2'], ['f1', '1.5']]
    """
    line = line.strip().translate(_SUBSCRIPTS)
    if len(line) >= _LONGEST or re.search(r'[\t|"]|   ', line) or not re.search(r"[^\W\d]", line):
        return []
    if len(parts := re.split(r"(?<=[\d%])\. +(?=[A-Z])", line)) > 1:
        each = [statements(part) for part in parts]
        return [named for part in each for named in part] if all(each) else []
    line = line[bullet.end() :] if (bullet := _BULLET.match(line)) else line
    line = re.sub(r"\bf\((\d+), ?(\d+)\)", r"factor \1-\2", line.removesuffix("."))
    line, scaled = _SCALED.subn(_in_full, line) if meaning_of(line) in BY_ORIGIN else (line, 0)
    if (found := _AGED.fullmatch(line)) and meaning_of(found[1]) == "latest":
        rest = found[4] or found[5]
        others = statements(rest) if rest else []
        return [[f"{found[1]} {found[3]}", found[2]], *others] if others or not rest else []
    return _assignments(line) or _statement(line, bool(scaled))


def _assignments(line: str) -> list[list[str]]:
    """As in "f0 = 2, f1 = 1.5" and "f0, f1 = 2, 1.5"."""
    names, _, values = (part.strip().split(", ") for part in line.partition("="))
    if len(names) == len(values) and all(map(is_number, values)):
        pairs = list(zip(names, values, strict=True))
    else:
        pairs = [] if _ASSIGNED.sub("", line) else _ASSIGNED.findall(line)
    named = all(meaning_of(name) in (*_STATABLE, "development") for name, _ in pairs)
    return [list(pair) for pair in pairs] if named and len(pairs) > 1 else []


def _statement(line: str, scaled: bool) -> list[list[str]]:
    """As in "The factors are 2, 1.5 and 1.2". What a delimiter would part as well is left to it."""
    if not (found := _STATED.fullmatch(line)) or re.search(r"[,;]", found[1]):
        return []
    name, verb, figures = found[1], found[2].strip(), re.findall(_VALUE, found[3])
    meaning = meaning_of(name)
    if meaning not in _STATABLE and not (meaning == "ultimate" and verb == "is"):
        return []
    if len(figures) == 1 and not scaled:
        could_be_several = re.fullmatch(r"\d{2,3}(,[1-9]\d\d)+", figures[0]) and verb != "is"
        if could_be_several or (verb == "of" and meaning in ("latest", "premium")):  # As of 2023.
            return []
        if (verb and "," in figures[0]) or (meaning == "latest" and age_named(name)):
            return [[name, *figures]]
    return [[name, *figures]] if scaled or verb.isalpha() else []


def _in_full(found: re.Match[str]) -> str:
    return f"{Decimal(found[1].replace(',', '')).scaleb(SCALES[found[2]]):f}"


def _is_prose(line: str) -> bool:
    words = re.sub(_NUMBER, "0", _DATE.sub("date", line))
    is_row = re.search(r'[\t|;"]|,\S|0,? +[-($£€]*0', words)
    if _QUESTION.fullmatch(line) or CHOICE.fullmatch(line):
        return not is_row or line[0].isdigit()
    if re.fullmatch(r"[^0]*date:?( \(.*\))?", words) and _DATE.search(line):
        return not is_row and meaning_of(line) != "origin"  # As of December 31, 2023
    ends = line[-1:] in (".", ":", "?") and len(re.findall(r"[a-z]{2,}", words)) > 3
    return bool(ends and not is_row and _SMALL_WORD.search(words))
