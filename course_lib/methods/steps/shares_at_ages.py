"""A pattern's share at each origin's age in months, which may fall between the pattern's own."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, by_origin, is_list, number
from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.pattern import Pattern
from course_lib.core.periods import MONTHS, read_periods
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.columns import years_of


def origins_and_ages(opening: Any, ages: Any) -> tuple[list[Hashable], Array, int]:
    """The origins, their ages in months at the review, and the months in a pattern's step."""
    if isinstance(opening, Triangle):
        origins, step = list(opening.origins), MONTHS[opening.development]
        own = step * (opening.ages + 1.0)
    else:
        if not is_list(opening) or not len(opening):
            raise DataError("Give the opening amounts by origin, such as {2023: 800, 2024: 450}.")
        origins = list(years_of(opening))
        period, starts = read_periods(origins) or ("year", [12 * i for i in range(len(origins))])
        step = MONTHS[period]
        own = max(starts) - np.array(starts, dtype=float) + step
    if is_list(ages):
        own = by_origin(ages, origins, "age", above=0)
    elif ages is not None:
        own += number(ages, "The newest origin's age", above=0) - own.min()
    return origins, own, step


def cdfs_by_age(pattern: Pattern, step: int) -> pd.Series:
    """A pattern's factors to ultimate by age in months, if each of its steps is so many."""
    lambdas = pattern.unfolded.lambdas
    return pd.Series(lambdas, step * np.arange(1, len(lambdas) + 1))


def read_pattern(
    factors: Any, shares: Any, step: int, start: Array, months: float
) -> tuple[Array, Array, list[str]]:
    """The pattern's ages, its factors or shares, and notes of how it was extended to the period."""
    if (factors is None) == (shares is None):
        raise DataError("Give the pattern once: as `factors` to ultimate, or as `shares`.")
    given, noun = (factors, "factor to ultimate") if shares is None else (shares, "share")
    if isinstance(factors, Pattern):
        given = cdfs_by_age(factors, step)
    if not isinstance(given, pd.Series | Mapping) or not len(given):
        example = "{12: 2.5, 24: 1.25}" if shares is None else "{12: 0.4, 24: 0.8}"
        raise DataError(f"Give each {noun} with its age in months, such as {example}.")
    pairs = sorted(
        (number(age, "An age in months", above=0), number(x, f"The {noun} at {age}", above=0))
        for age, x in given.items()
    )
    for age, value in pairs:
        if shares is not None and value >= 2:
            raise DataError(f"The share at {age:g} months is {value:g}. Write 40% as 0.4.")
    (first, _), (last, final), notes = pairs[0], pairs[-1], []
    if last < min(step, start.min()):
        raise DataError(f"The pattern's last age is {last:g}. Give the ages in months: 12, 24, 36.")
    if start.min() < first:
        raise DataError(
            f"The pattern starts at {first:g} months, and the newest origin is {start.min():g} "
            f"months old. Give the {noun} at that age, or give the origins' ages."
        )
    if start.max() + months > last and final != 1:
        pairs.append((last + step, 1.0))
        notes.append(
            f"The pattern stops at {last:g} months, short of ultimate. The rest is taken to emerge "
            f"evenly by {last + step:g} months. If it takes longer, give the {noun} at a later age."
        )
    ages, values = np.array(pairs).T
    return ages, values, notes


def with_share_at(
    exhibit: Exhibit, date: str, origins: Sequence[Hashable], known: Array, at: Array, share: str
) -> tuple[Exhibit, dict[str, Any]]:
    """Any table that interpolates the shares at some ages, and how to take them from there."""
    within = np.minimum(at, known[-1])
    below, above = np.searchsorted(known, within, "right") - 1, np.searchsorted(known, within)

    def rows(positions: Any) -> dict[str, Any]:
        return {"source": "share", "where": lambda to, of: of.j == positions[to.i]}

    if (below == above).all():
        note = f"at each origin's age, which is {at.min():g} months for {origins[int(at.argmin())]}"
        return exhibit, rows(below) | {"note": note}
    gone = (within - known[below]) / np.where(below == above, 1, known[above] - known[below])
    low, high, part = (f"{date}_{word}" for word in ("below", "above", "part"))
    exhibit = (
        exhibit.then(f"{share} at the {date}, by interpolation", origins)
        .given(f"{date}_age", "Age in months", at, kind="average")
        .taken(low, "Share before", **rows(below), note="at the age before", kind="share")
        .taken(high, "Share after", **rows(above), note="at the age after", kind="share")
        .given(part, "Part of the way between", gone, kind="share", also=["weight"])
        .computed(f"{date}_between", share, f"{low} + {part} * ({high} - {low})", kind="share")
    )
    return exhibit, {"source": f"{date}_between"}
