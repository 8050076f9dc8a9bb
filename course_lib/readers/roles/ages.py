"""Development labels: 0 1 2, "12 months", "Dev 3", or the dates of valuation."""

import functools
import itertools
import math
import re
from dataclasses import dataclass

from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS
from course_lib.readers.number_formats import UNIT, Stored, read_number
from course_lib.readers.roles.names import MEASURES, meaning_of, period_named
from course_lib.readers.roles.origins import (
    PERIOD_OF,
    Origins,
    is_origin,
    months_of,
    serial_months,
    spacing,
)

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


@dataclass(frozen=True)
class Columns:
    """Where the file's columns go: origin i's cell k is at (at[k] − since[i]) // step."""

    at: list[int]
    since: list[int]
    step: int
    development: str | None
    first_months: int | None = None
    """The months from an origin's start to its first valuation, where the labels tell."""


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
        values, steps = _whole(ages)[0], set(PERIOD_OF)
        first, step = min(values), spacing(values) or 1
        if not (first in (0, step) or (step == 12 and first % 3 == 0 and first < 24)):
            return False
    step = spacing(values) or 1
    return step in steps and sorted(values) == list(range(min(values), max(values) + 1, step))


def _whole(ages: list[float]) -> tuple[list[int], bool]:
    """Ages as whole numbers, and whether they had to be turned from years into months."""
    in_years = not all(age.is_integer() for age in ages)
    return [round(min(age, 1e9) * (12 if in_years else 1)) for age in ages], in_years


def place_columns(labels: list[str], name: str, origins: Origins, notes: list[str]) -> Columns:
    """Order the columns by their labels, and find how long a development period is."""
    dates = months_of(labels) or serial_months(labels)
    if dates and origins.starts:
        _refuse_repeats(labels, dates[1])
        _refuse_part_period(labels, dates[1])
        step = spacing(dates[1]) or MONTHS[origins.period or dates[0]]
        if step not in PERIOD_OF:
            raise DataError(
                f"The valuation dates are {step} months apart. "
                "Give one for each month, quarter, half-year or year."
            )
        notes.append("Development is given by calendar date, and is counted from each origin.")
        ends = [month + MONTHS[dates[0]] - 1 for month in dates[1]]
        first = (ends[0] - origins.starts[0]) % step + 1
        return Columns(dates[1], origins.starts, step, PERIOD_OF[step], first)
    if dates:
        raise DataError(
            f"Development is given by date ({labels[0]}), but the origins are not. "
            "Label the origins with their dates, or the development with ages."
        )
    for label in labels:
        if age_in(label) is None:
            raise DataError(
                f"Development {label!r} is not an age. Write it like 0, 1 or 12 months."
            )
    ages = [age_in(label) or 0.0 for label in labels]
    units = [period_named(label) for label in labels]
    unit = units[0] or period_named(name)
    if len(set(units) - {None}) > 1:  # "6 months", "1 year"
        ages = [age * MONTHS[own or "month"] for age, own in zip(ages, units, strict=True)]
        unit = "month"
    values, from_years = _whole(ages)
    _refuse_repeats(labels, values)
    first, step = min(values), spacing(values)
    for age in sorted(set(range(first, max(values), step or 1)[:2000]) - set(values))[:1]:
        scale = 12 if from_years else 1
        raise DataError(
            f"There is nothing for development {age / scale:g}, though the others are "
            f"{step / scale:g} apart. Add it, or correct the labels."
        )
    development = _period(step, "month" if from_years else unit)
    if step and first > step and not span_in(labels[0]):
        notes.append(f"The first development period is {labels[values.index(first)]}, not 0 or 1.")
    in_months = development is not None and step == MONTHS[development] and first > 0
    since = [first] * len(origins.labels)
    return Columns(values, since, step or 1, development, first if in_months else None)


def _period(step: int, unit: str | None) -> str | None:
    """Steps of 3, 6 or 12 are months unless the labels say otherwise."""
    if step == 0 or (unit is None and step not in (3, 6, 12)):
        return None
    # "Development year" often heads 12, 24, 36.
    months = step if unit is None or (unit == "year" and step == 12) else step * MONTHS[unit]
    if months not in PERIOD_OF:
        raise DataError(
            f"The development periods are {months} months long. "
            "Give months, quarters, half-years or years."
        )
    return PERIOD_OF[months]


def _refuse_part_period(labels: list[str], months: list[int]) -> None:
    *gaps, last = [0, *(b - a for a, b in itertools.pairwise(sorted(months)))]
    if len(steps := set(gaps[1:])) == 1 and last < (step := steps.pop()) and step in PERIOD_OF:
        before, latest = (labels[months.index(month)] for month in sorted(months)[-2:])
        raise DataError(
            f"The last valuation, {latest}, is a part-{PERIOD_OF[step]} diagonal: it comes {last} "
            f"months after the one before, and the others are {step} apart. Its link ratios "
            f"cannot be averaged with theirs. To leave it out, set `as_at` to {before}."
        )


def _refuse_repeats(labels: list[str], values: list[int]) -> None:
    seen = set()
    for label, value in zip(labels, values, strict=True):
        if value in seen:
            raise DataError(
                f"Development {label} appears twice. Keep one triangle, with one label for each "
                "development period."
            )
        seen.add(value)
