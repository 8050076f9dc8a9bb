"""Years, quarters and months: reading them from origin labels, and naming future ones."""

import re
from collections.abc import Hashable, Sequence

from course_lib.core.errors import DataError

MONTHS = {"year": 12, "half-year": 6, "quarter": 3, "month": 1}

_LABELS = {
    "year": re.compile(r"([12]\d{3})()"),
    "half-year": re.compile(r"([12]\d{3})[ -]?H([12])", re.IGNORECASE),
    "quarter": re.compile(r"([12]\d{3})[ -]?Q([1-4])", re.IGNORECASE),
    "month": re.compile(r"([12]\d{3})-(0[1-9]|1[0-2])"),
}


def months_in(period: str) -> int:
    """The length of a named period in months."""
    if period not in MONTHS:
        raise DataError(f"{period!r} is not a period. Choose one of: {', '.join(MONTHS)}.")
    return MONTHS[period]


def read_dates(origins: Sequence[Hashable]) -> tuple[str, list[int]] | None:
    """The period of labels like 2020, 2020Q3 or 2020-07, and the month in which each starts.

    Months count from January of year 0. Labels of any other form give None.
    """
    for period, form in _LABELS.items():
        starts = []
        for origin in origins:
            if not (found := form.fullmatch(str(origin))):
                break
            starts.append(12 * int(found[1]) + MONTHS[period] * (int(found[2] or 1) - 1))
        else:
            return period, starts
    return None


def period_label(month: int, period: str) -> int | str:
    """The label of the period that holds a month.

    >>> [period_label(12 * 2021 + 6, period) for period in MONTHS]
    [2021, '2021H2', '2021Q3', '2021-07']
    """
    year, part = month // 12, month % 12 // MONTHS[period] + 1
    if period == "year":
        return year
    return f"{year}-{part:02d}" if period == "month" else f"{year}{period[0].upper()}{part}"
