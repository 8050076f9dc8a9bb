"""The dates in claim records, and their periods. A date that has two readings is never guessed."""

import datetime
import functools
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from course_lib.core.arrays import Integers
from course_lib.core.errors import DataError
from course_lib.core.periods import Day, months_in, read_day

Dates = NDArray[np.datetime64]
RowName = Callable[[int], str]
"""Names the row at a position, as its owner knows it: "Row 3", or "Line 5" of a file."""

_YEARS = range(1900, 2200)  # Outside these lie typing slips and placeholders like 9999-12-31.


class _Readings(NamedTuple):
    """What one text means if days come first, and if months do. None where it means nothing."""

    day_first: datetime.date | None
    month_first: datetime.date | None


def read_date(value: Any, name: str) -> np.datetime64:
    """One date, or a DataError that calls it `name`."""
    day_first, month_first = _readings(value)
    if day_first and month_first and day_first != month_first:
        raise DataError(f"{name} {value} could be read two ways. Write it as yyyy-mm-dd.")
    if not (date := day_first or month_first):
        raise DataError(f"{name} is {value!r}. Give a date such as '2019-12-31'.")
    return np.datetime64(date, "D")


def read_date_columns(
    columns: Mapping[str, pd.Series], row_name: RowName, day_first: bool | None
) -> list[Dates]:
    """Each column as days. Dates with dots have the day first, as in dd.mm.yyyy.

    01/02/2020 is settled by `day_first`, or by the other dates if they fit only one order.
    """
    if not isinstance(day_first, bool | None):
        raise DataError("Say day_first=True or day_first=False.")
    if all(map(pd.api.types.is_datetime64_any_dtype, columns.values())):
        days = [c.dt.tz_localize(None).to_numpy().astype("datetime64[D]") for c in columns.values()]
        low, high = np.datetime64(f"{_YEARS.start}"), np.datetime64(f"{_YEARS.stop}")
        if all(((low <= column) & (column < high)).all() for column in days):
            return days
    coded = {name: _distinct(column) for name, column in columns.items()}
    read = functools.lru_cache(maxsize=None, typed=True)(_readings)
    readings = {name: list(map(read, values)) for name, (_, values) in coded.items()}

    def first(test: Callable[[_Readings], Any]) -> str | None:
        """Name the first cell whose readings pass a test."""
        for name, (codes, values) in coded.items():
            if (hits := np.array([bool(test(r)) for r in readings[name]])).any():
                row = int(hits[codes].argmax())
                value = values[codes[row]]
                return f"{row_name(row)}: {name} " + ("(blank)" if pd.isna(value) else f"'{value}'")
        return None

    if cell := first(lambda r: not any(r)):
        raise DataError(
            f"{cell} is not a date from {_YEARS[0]} to {_YEARS[-1]}. "
            "Write it as yyyy-mm-dd or dd.mm.yyyy, with all four digits of the year. "
            "Remove any row of totals or notes."
        )
    needs_day, needs_month = first(lambda r: not r.month_first), first(lambda r: not r.day_first)
    if needs_day and needs_month:
        raise DataError(
            f"{needs_day} has the day first. {needs_month} has the month first. "
            "Write every date the same way, best as yyyy-mm-dd."
        )
    if day_first is None:
        unsettled = not (needs_day or needs_month)
        if unsettled and (cell := first(lambda r: r.day_first != r.month_first)):
            raise DataError(
                f"{cell} could be read two ways. Say day_first=True or day_first=False, "
                "or write dates as yyyy-mm-dd."
            )
        day_first = not needs_month
    elif cell := needs_month if day_first else needs_day:
        raise DataError(f"{cell} is not a date with day_first={day_first}. Correct one of them.")
    side = 0 if day_first else 1
    return [
        _as_days([r[side] for r in readings[name]])[codes] for name, (codes, _) in coded.items()
    ]


def period_number(dates: Any, period: str) -> Integers:
    """The period that holds each date, counted from the start of year 0.

    >>> int(period_number(np.datetime64("2019-12-31"), "year"))
    2019
    """
    days = np.asarray(dates, dtype="datetime64[D]").astype(np.int64)
    if days.size == 0:
        return days
    # A look-up by day is many times quicker than a calendar sum for each of a million dates.
    first = int(days.min())
    return _periods_of_days(first, int(days.max()), months_in(period))[days - first]


@functools.lru_cache(maxsize=8)
def _periods_of_days(first: int, last: int, months: int) -> Integers:
    calendar = np.arange(first, last + 1).astype("datetime64[D]")
    return (calendar.astype("datetime64[M]").astype(np.int64) + 12 * 1970) // months


def period_end(number: int, period: str) -> np.datetime64:
    """The last day of the period that `period_number` calls `number`."""
    following = np.datetime64((number + 1) * months_in(period) - 12 * 1970, "M")
    return following.astype("datetime64[D]") - np.timedelta64(1, "D")


def _distinct(column: pd.Series) -> tuple[Integers, list[Any]]:
    """A code for each row and the value of each code, so that each date is read only once."""
    if pd.api.types.is_datetime64_any_dtype(column):
        column = column.dt.tz_localize(None).dt.normalize()
    codes, values = pd.factorize(column, use_na_sentinel=False)
    return codes, values.tolist()


def _readings(value: Any) -> _Readings:
    day_first, month_first = read_day(str(value), strict=True)
    date = _in_calendar(day_first)
    return _Readings(date, date if month_first == day_first else _in_calendar(month_first))


def _in_calendar(day: Day | None) -> datetime.date | None:
    try:
        return datetime.date(*day) if day and day[0] in _YEARS else None
    except ValueError:
        return None


def new_year(years: Any) -> Dates:
    """1 January of each year."""
    return (np.asarray(years) - 1970).astype("datetime64[Y]").astype("datetime64[D]")


def _as_days(dates: list[Any]) -> Dates:
    """By their ordinals, as numpy is slow to convert date objects."""
    return np.datetime64("0001-01-01") + np.array([date.toordinal() - 1 for date in dates], int)
