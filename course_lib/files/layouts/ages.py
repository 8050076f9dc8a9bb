"""Development labels: 0 1 2, "12 months", "Dev 3", or the dates of valuation."""

import re
from dataclasses import dataclass

from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS
from course_lib.files.layouts.names import BESIDE, period_named, role
from course_lib.files.layouts.origins import (
    PERIOD_OF,
    Origins,
    is_dated,
    months_of,
    serial_months,
    spacing,
)
from course_lib.files.number_formats import UNIT, Stored, read_number

_AGE = re.compile(r"[^\d#]*?(?:\d+ ?(?:-|–|to) ?)?(\d{1,4}(?:[.,]\d+)?)[^\d%]*")


@dataclass(frozen=True)
class Columns:
    """Where the file's columns go: origin i's cell k is at (at[k] − since[i]) // step."""

    at: list[int]
    since: list[int]
    step: int
    development: str | None


def age_in(label: str) -> float | None:
    """The age that a heading gives. A span such as "12-24" has the age at its end.

    >>> age_in("12 months"), age_in("DY0"), age_in("Premium (000s)")
    (12.0, 0.0, None)
    """
    if isinstance(label, Stored) or re.fullmatch(r"\d[\d.]*[eE][-+]?\d+", label):
        return read_number(label)
    found = _AGE.fullmatch(UNIT.sub("", label)) if len(label) < 60 else None
    amounts = {"latest", "total"} if period_named(label) == "month" else {"latest"}
    if not found or role(label) in set(BESIDE) - amounts:
        return None
    return float(found[1].replace(",", "."))


def is_age(label: str) -> bool:
    """Whether a heading could be that of a development period."""
    return age_in(label) is not None or is_dated(label)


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
        step = spacing(dates[1]) or MONTHS[origins.period or dates[0]]
        if step not in PERIOD_OF:
            raise DataError(
                f"The valuation dates are {step} months apart. "
                "Give one for each month, quarter, half-year or year."
            )
        notes.append("Development is given by calendar date, and is counted from each origin.")
        return Columns(dates[1], origins.starts, step, PERIOD_OF[step])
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
    if step and first > step:
        notes.append(f"The first development period is {labels[values.index(first)]}, not 0 or 1.")
    return Columns(values, [first] * len(origins.labels), step or 1, development)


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


def _refuse_repeats(labels: list[str], values: list[int]) -> None:
    seen = set()
    for label, value in zip(labels, values, strict=True):
        if value in seen:
            raise DataError(
                f"Development {label} appears twice. Keep one triangle, with one label for each "
                "development period."
            )
        seen.add(value)
