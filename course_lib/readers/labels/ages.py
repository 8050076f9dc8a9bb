"""Development labels: 0 1 2, "12 months", "Dev 3", and steps such as 12-24."""

import functools
import math
import re

from course_lib.core.periods import MONTHS, PERIOD_OF
from course_lib.readers.labels.meanings import MEASURES, meaning_of, period_named
from course_lib.readers.labels.origins import is_origin, months_of, spacing
from course_lib.readers.number_formats import UNIT, Stored, read_number

_AGE = re.compile(r"[^\d#]*?(?:\d+ ?(?:-|–|to) ?)?(\d{1,4}(?:[.,]\d+)?)[^\d%]*")
_SPAN = re.compile(
    r"(?i)[^\d#]*?(\d{1,3}) ?(?:m[a-z]*|y[a-z]*)? ?(?:[-–—/:→]|->|-?to-?) ?(?:d[a-z]* ?)?"
    r"(\d{1,3}|ult[a-z]*|∞)(?: ?(?:m|y)[a-z]*)?\.?"
)
_COUNTS = [
    *("one|first", "two|second", "three|third", "four(th)?", "five|fifth", "six(th)?"),
    *("seven(th)?", "eighth?", "nine|ninth", "ten(th)?", "eleven(th)?", "twelve|twelfth"),
]
_AT_FIRST = re.compile(r"t|(at )?(the )?end of\D*|(in )?(the )?same year|(in )?year of \w+")


def age_in(label: str) -> float | None:
    """The age that a heading gives. A span such as "12-24" has the age at its end.

    >>> age_in("12 months"), age_in("DY0"), age_in("Two years later"), age_in("Premium (000s)")
    (12.0, 0.0, 2.0, None)
    """
    if isinstance(label, Stored) or re.fullmatch(r"\d[\d.]*[eE][-+]?\d+", label):
        return read_number(label)
    if len(label) >= 60:
        return None
    if not (found := _AGE.fullmatch(UNIT.sub("", label))):
        return _age_in_words(label.lower().strip("-–:• "))
    meaning = meaning_of(label)
    of_amounts = meaning == "total" and period_named(label) != "month"
    if meaning in MEASURES and meaning != "latest" and not of_amounts:
        return None
    age = float(found[1].replace(",", "."))
    return None if meaning == "latest" and (age > 1200 or "(" in label) else age


def _age_in_words(label: str) -> float | None:
    if _AT_FIRST.fullmatch(label) and not re.search("|".join(_COUNTS), label):
        return 0.0
    for age, word in enumerate(_COUNTS, 1):
        if re.fullmatch(rf"(after |(at )?end of (the )?)?({word})( years?)?( later)?", label):
            return float(age)
    return None


def age_named(name: str) -> str | None:
    """The age in a name such as "Paid (24 months)" or "C(2022, 1)", as a label.

    >>> age_named("Paid at end of second development year"), age_named("Paid ($000)")
    ('24 months', None)
    """
    name = name.lower()
    if found := re.fullmatch(r"c ?[(\[_{]+\w+, ?(\d+)[)\]}]", name):
        return found[1]
    name = re.sub(r"\b(\d+)(st|nd|rd|th)\b", r"\1", name)
    for count, word in enumerate(_COUNTS, 1):
        name = re.sub(rf"\b({word})\b", str(count), name)
    if found := re.search(r"(?<!\d)(\d{1,3})[ -]?(?:dev\w* )?(month|year)", name):
        return f"{int(found[1]) * MONTHS[found[2]]} months"
    return None


def span_in(label: str) -> tuple[float, float] | None:
    """The two ages of a step, earlier first. The ultimate is infinity.

    >>> span_in("12-24"), span_in("24/12"), span_in("36 to Ult")
    ((12.0, 24.0), (12.0, 24.0), (36.0, inf))
    """
    if not (found := _SPAN.fullmatch(label)):
        return None
    ages = float(found[1]), float(found[2]) if found[2].isdecimal() else math.inf
    return min(ages), max(ages)


@functools.lru_cache(maxsize=4096)
def is_key(label: str) -> bool:
    """Whether a heading could be that of an origin or a development period."""
    if span_in(label):
        return meaning_of(label) not in ("link", "factor")
    return is_origin(label) or age_in(label) is not None


def run_regularly(labels: list[str]) -> bool:
    """Whether labels count off periods, in any order, as amounts would only by chance."""
    if dates := months_of(labels):
        values, steps = dates[1], set(PERIOD_OF)
    else:
        ages = [age for age in map(age_in, labels) if age is not None]
        if len(ages) < len(labels) or not ages:
            return False
        values, steps = whole_ages(ages)[0], set(PERIOD_OF)
        first, step = min(values), spacing(values) or 1
        if not (first in (0, step) or (step == 12 and first % 3 == 0 and first < 24)):
            return False
    step = spacing(values) or 1
    return step in steps and sorted(values) == list(range(min(values), max(values) + 1, step))


def whole_ages(ages: list[float]) -> tuple[list[int], bool]:
    """Ages as whole numbers, and whether they had to be turned from years into months."""
    in_years = not all(age.is_integer() for age in ages)
    return [round(min(age, 1e9) * (12 if in_years else 1)) for age in ages], in_years
