"""Columns by year as questions give them: in any container, and perhaps for only some years."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, by_origin, is_list, number
from course_lib.core.errors import DataError, listed
from course_lib.core.periods import read_periods
from course_lib.core.triangle import Triangle

ALL_YEARS = "All years"
"""The label of the one row, where a question gives only totals."""


def years_of(*columns: Any, alone: Hashable = ALL_YEARS) -> tuple[Hashable, ...]:
    """The first column's labels. A list takes those of another as long, or is counted from 0.

    Single figures make one row, which is labelled `alone`.
    """
    own = [c.latest if isinstance(c, Triangle) else c for c in columns]
    own = [values for values in own if is_list(values)]
    for values in own:
        if isinstance(values, pd.Series | Mapping) and len(values) == len(own[0]):
            return tuple(values.keys())
    return tuple(range(len(own[0]))) if own else (alone,)


def label(year: Hashable, years: Iterable[Hashable]) -> Hashable:
    """A year as `years` write it, whether it was given as text or as a number."""
    plain = int(str(year)) if str(year).isdecimal() else year
    return next((own for own in years if str(own) == str(year)), plain)


def in_order(years: Iterable[Hashable]) -> list[Hashable]:
    """Each year once, oldest first if the labels tell."""
    own = list(dict.fromkeys(years))
    if dates := read_periods(own):
        return sorted(own, key=dict(zip(own, dates[1], strict=True)).__getitem__)
    return sorted(own, key=lambda y: int(str(y))) if all(str(y).isdecimal() for y in own) else own


def labelled(values: Any, name: str) -> pd.Series:
    """A column by origin, from a Series, a dict, a list or one figure."""
    if isinstance(values, pd.Series | Mapping):
        column = pd.Series(values)
    else:
        column = pd.Series(list(values) if is_list(values) else [values], dtype=object)
    if column.empty:
        raise DataError(f"No {name} is given. Give one for each origin.")
    return column


def column(
    values: Any, years: Iterable[Hashable], name: str, *, above: float | None = None
) -> pd.Series:
    """The figures of whichever years have one, oldest first. They need not be among `years`."""
    if not (known := _by_label(values, [*years], name)):
        raise _refusal(name, "there are no figures. Give one for each year.")
    order = in_order(known)
    return pd.Series(by_origin(known, order, name, above=above), order)


def some_years(
    values: Any, years: Sequence[Hashable], name: str, *, spare: bool = False, signed: bool = False
) -> Array:
    """A figure or NaN for each year, which is negative only if `signed`.

    With `spare`, the figures of other years are passed over.
    """
    known = _by_label(values, years, name)
    others = [year for year in known if year not in years]
    if others and (not spare or len(others) == len(known)):
        raise _refusal(
            name,
            f"the years are {listed(years, 12)}, but there is a figure for {listed(others)}. "
            "Give the same years throughout.",
        )
    found = np.full(len(years), np.nan)
    for i, year in enumerate(years):
        if year in known:
            found[i] = number(known[year], f"{_headed(name)}: the figure for {year}")
        if found[i] < 0 and not signed:
            raise _refusal(name, f"the figure for {year} is negative. Give zero or more.")
    return found


def every_year(values: Any, years: Sequence[Hashable], name: str, **allowed: bool) -> Array:
    """`some_years`, with none missing. One figure does not stand for them all."""
    found = some_years(values, years, name, **allowed)
    if missing := listed(compress(years, np.isnan(found))):
        raise _refusal(name, f"there is no figure for {missing}. Give one for each year.")
    return found


def one_each(values: Any, years: Sequence[Hashable], name: str, *, signed: bool = True) -> Array:
    """`every_year`, from a column that may have other years too, but not from a triangle.

    A triangle's latest diagonal must not pass for ultimates, or for factors.
    """
    if isinstance(values, Triangle):
        raise _refusal(name, "that is a triangle. Give a column, with one for each year.")
    return every_year(values, years, name, spare=True, signed=signed)


def not_negative(values: Any, years: Sequence[Hashable], name: str) -> Array:
    """`one_each`, of zero or more."""
    return one_each(values, years, name, signed=False)


def _by_label(values: Any, years: Sequence[Hashable], name: str) -> dict[Hashable, Any]:
    """All but the blanks. A list follows `years`, and a triangle gives its latest diagonal."""
    values = values.latest if isinstance(values, Triangle) else values
    if isinstance(values, pd.Series) and values.index.equals(pd.RangeIndex(len(years))):
        values = list(values)
    if isinstance(values, pd.Series | Mapping):
        pairs = [(label(year, years), value) for year, value in values.items()]
    elif len(items := list(values) if is_list(values) else [values]) == len(years):
        pairs = list(zip(years, items, strict=True))
    else:
        given = "one figure" if len(items) == 1 else f"{len(items)} figures"
        raise _refusal(
            name,
            f"there are {len(years)} years, but {given}. Give one for each, oldest first, or name "
            "the years, as 2024: 500.",
        )
    if len(dict(pairs)) < len(pairs):
        raise _refusal(name, "a year is given twice. Give each once.")
    return {year: value for year, value in pairs if is_list(value) or not pd.isna(value)}


def _headed(name: str) -> str:
    return name[0].upper() + name[1:]


def _refusal(name: str, words: str) -> DataError:
    return DataError(f"{_headed(name)}: {words}")
