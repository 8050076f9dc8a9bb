"""Columns by year as questions give them: in any container, and perhaps for only some years."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, is_list, number
from course_lib.core.errors import DataError, listed
from course_lib.core.triangle import Triangle


def years_of(*columns: Any) -> tuple[Hashable, ...]:
    """The labels of the first column that has any. Lists count from 0, and figures make one row."""
    for column in columns:
        if isinstance(column, Triangle):
            return column.origins
        if isinstance(column, pd.Series | Mapping):
            return tuple(column.keys())
    return next((tuple(range(len(c))) for c in columns if is_list(c)), ("All years",))


def some_years(values: Any, years: Sequence[Hashable], name: str, *, spare: bool = False) -> Array:
    """A figure of zero or more for each year, or NaN. With `spare`, other years are passed over."""
    values = values.latest if isinstance(values, Triangle) else values
    labels = [*map(str, years)]
    if isinstance(values, pd.Series) and values.index.equals(pd.RangeIndex(len(years))):
        values = list(values)
    if isinstance(values, pd.Series | Mapping):
        by_label = {str(label): value for label, value in values.items()}
        if len(by_label) < len(values):
            raise DataError(f"A year is repeated in {name}. Give each once.")
        others = [label for label in by_label if label not in labels]
        if others and (not spare or len(others) == len(by_label)):
            raise DataError(
                f"The years are {listed(years, 12)}, but there is a figure for {listed(others)} "
                f"in {name}. Give the same years throughout."
            )
        values = [by_label.get(label) for label in labels]
    values = list(values) if is_list(values) else [values]
    if len(values) != len(years):
        raise DataError(
            f"There are {len(years)} years, and the number of figures in {name} is {len(values)}. "
            "Give one for each year, oldest first."
        )
    found = np.full(len(years), np.nan)
    for i, (year, value) in enumerate(zip(years, values, strict=True)):
        if is_list(value) or not pd.isna(value):
            found[i] = number(value, f"The figure for {year} in {name}")
        if found[i] < 0:
            raise DataError(f"The figure for {year} in {name} is {value:g}. Give zero or more.")
    return found


def every_year(values: Any, years: Sequence[Hashable], name: str, *, spare: bool = False) -> Array:
    """`some_years`, with none missing."""
    found = some_years(values, years, name, spare=spare)
    if missing := [year for year, x in zip(years, found, strict=True) if np.isnan(x)]:
        raise DataError(f"There is no figure for {listed(missing)} in {name}. Give one for each.")
    return found


def require_share(values: Any, name: str, most: float = 1) -> None:
    """Refuse a share or a ratio that is negative, or that looks like 5 for 5%."""
    for value in np.ravel(values):
        if value < 0 or value > most:
            advice = f"For {value:g}%, write {value / 100:g}." if value > 0 else "Give 0 or more."
            raise DataError(f"{name} is {value:g}. {advice}")
