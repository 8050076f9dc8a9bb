"""On-level factors by the parallelogram method: each year's premium at today's rates."""

import calendar
import datetime
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask, by_origin, is_list, number
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.periods import MONTH_NAMES, read_day, read_period, read_periods
from course_lib.methods.steps.checks import rate_of_change
from course_lib.methods.steps.trend import spans

ON_LEVEL = ("OLF", "on-level adjustment", "on-level premium factor", "CRL factor", "L")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class OnLevelResult(ExhibitResult):
    """The factors that restate each year's earned premium at the current rates.

    Attributes
    ----------
    factors : Series
        By year: the current rate level over the year's average level.
    exhibit : Exhibit
        The rate levels, each year's share at each, and the factors.
    method, warnings
        The technique's name, and what you should check.
    """

    @property
    def factors(self) -> pd.Series:
        """By year: the current rate level over the year's average level."""
        return self.exhibit["on_level"].rename("on-level factor")


class Change(NamedTuple):
    """A change of level. Its `time` is in years, and it applies `at_once` or else at renewal."""

    time: float
    at_once: bool
    size: float
    label: str


def on_level_factors(
    years: Iterable[Hashable],
    changes: Any = None,
    *,
    term: float = 12,
    in_force: Any = None,
    earned: Any = None,
    premiums: Any = None,
) -> OnLevelResult:
    """The current rate level, over the average level at which each year's premium was earned.

    Policies are taken to be written evenly through time, and every month is a twelfth of a year.
    The current level is the one after all the changes, even those that follow the last year.

    Parameters
    ----------
    years : iterable
        The calendar years, oldest first, or periods such as "2024Q3".
    changes : dict or Series, optional
        Changes for policies written from a date on, such as ``{"2023-07-01": 0.05}``.
    term : float, default 12
        The policies' length in months. With 0, the factors are those of written premium, or of
        policy years.
    in_force : dict or Series, optional
        Changes, by date, that also apply to the rest of every policy then in force.
    earned : dict or Series, optional
        Changes that are already earned, by year: in its average level over the year before's.
    premiums : list, Series or dict, optional
        Each year's earned premium, to be put on level in the exhibit.

    Returns
    -------
    OnLevelResult
        With `factors` and `exhibit`.

    Examples
    --------
    >>> on_level_factors([2023, 2024], {"2023-07-01": 0.08}).factors.round(4).tolist()
    [1.0693, 1.0093]
    """
    exhibit = Exhibit("On-level factors", years)
    exhibit = with_on_level(exhibit, exhibit.origins, changes, term, in_force, earned)
    if premiums is not None:
        premium = by_origin(premiums, exhibit.origins, "premium", above=0)
        exhibit = exhibit.given("premium", "Earned premium", premium, also=("premium", "EP"))
        exhibit = exhibit.computed("adjusted_premium", "On-level premium", "premium * on_level")
    return OnLevelResult(exhibit=exhibit)


def with_on_level(
    exhibit: Exhibit,
    years: Sequence[Hashable],
    changes: Any = None,
    term: float = 12,
    in_force: Any = None,
    earned: Any = None,
) -> Exhibit:
    """Add the parallelogram's tables. The last, by year, has the column on_level."""
    term = number(term, "The policy term")
    if term < 1 and (term != 0 or in_force is not None):
        raise DataError(f"The policy term is {term:g}. Give it in months, such as 6 or 12.")
    steps = [*dated(changes, years), *dated(in_force, years, at_once=True), *_yearly(earned, years)]
    if not (steps := sorted(steps)):
        raise DataError('There are no rate changes. Give them by date, as {"2023-07-01": 0.05}.')
    if len({step.label for step in steps}) < len(steps):
        raise DataError("Two rate changes have the same date. Combine them into one.")
    row, share, applies = parts(years, steps, term)
    exhibit = (
        exhibit.then("Rate changes", [step.label for step in steps], by="change")
        .given("change", "Rate change", [step.size for step in steps], kind="share")
        .computed("step", "Factor", "1 + change", kind="factor")
        .taken("current", "Current level", "step", how="product", single=True, kind="factor")
    )
    level: dict[str, Any] = {"source": "step", "note": "for the changes that apply"}
    level |= {"how": "product", "where": lambda to, of: applies[to.i, of.i]}
    title = "On-level factors"
    if not all(step.at_once for step in steps):
        title += f", for {term:g}-month policies" if term else " of written premium"
    if len(row) > len(years):
        labels = [f"{years[i]}, {_named(steps, has)}" for i, has in zip(row, applies, strict=True)]
        exhibit = (
            exhibit.then("Each year's premium, by the rates that it was charged", labels, by="part")
            .given("share", "Share of the year", share, kind="share", also=("area", "weight"))
            .taken("level", "Rate level", **level, kind="factor", also=("index",))
            .computed("weighted", "Share × level", "share * level", kind="factor")
        )
        level = {"source": "weighted", "note": "over the year's parts"}
        level |= {"where": lambda to, of: row[of.i] == to.i}
    exhibit = (
        exhibit.then(title, years)
        .taken("average_level", "Average rate level", **level, kind="factor")
        .computed(
            "on_level",
            "On-level factor",
            "current / average_level",
            kind="factor",
            symbol="L",
            also=ON_LEVEL,
        )
        .slip(
            "on-level factor upside down",
            "Divide the current level by the year's average level.",
            on_level="average_level / current",
        )
        .slip(
            "rate changes added",
            "Rate changes compound. Multiply their factors.",
            current="1 + total(change)",
        )
    )
    for wrong, name, advice in (
        (0, "changes earned at once", "A change reaches a policy only when it renews."),
        (12, "annual policies assumed", f"These policies last {term:g} months."),
    ):
        if term != wrong and not all(step.at_once for step in steps):
            exhibit = exhibit.slip(name, advice, average_level=average_levels(years, steps, wrong))
    return exhibit


def earned_since(x: float, h: float) -> float:
    """G(x): the years' worth of premium earned by the policies written in the last x years.

    Their term is h years. The area is a triangle up to x = h, and then grows at the full rate.
    """
    return 0.0 if x <= 0 else x**2 / (2 * h) if x < h else x - h / 2


def parts(
    years: Sequence[Hashable], steps: Sequence[Change], term: float
) -> tuple[Array, Array, Mask]:
    """Cut each year into areas of one rate level: each one's year, share, and changes so far."""
    times, at_once = np.array([s.time for s in steps]), np.array([s.at_once for s in steps])
    starts, length = spans(years)
    h, renewals, found = term / 12, times[~at_once], []
    for i, start in enumerate(starts):
        cuts = times[at_once & (times > start) & (times < start + length)]
        for a, b in pairwise([start, *cuts, start + length]):
            after = [b - a, *(earned_since(b - s, h) - earned_since(a - s, h) for s in renewals), 0]
            for written, area in zip([-np.inf, *renewals], -np.diff(after), strict=True):
                if area > 1e-9:
                    found.append((i, area / length, times <= np.where(at_once, a + 1e-9, written)))
    row, share, applies = map(np.array, zip(*found, strict=True))
    return row, share.round(11), applies


def average_levels(years: Sequence[Hashable], steps: Sequence[Change], term: float) -> Array:
    """Each year's average level, where the level before any change is 1."""
    row, share, applies = parts(years, steps, term)
    levels = np.where(applies, [1 + step.size for step in steps], 1).prod(axis=1)
    return np.bincount(row.astype(int), share * levels).astype(float)


def is_date(label: Any) -> bool:
    """Whether a label names a day, and not an origin."""
    return isinstance(label, datetime.date) or any(read_day(str(label)))


def dated(changes: Any, years: Sequence[Hashable], *, at_once: bool = False) -> list[Change]:
    """Changes by date, checked."""
    found = []
    for label, size in _items(changes):
        days = {*filter(None, read_day(str(label)))}
        if not read_periods(years):
            raise DataError(f"A change is dated {label}, but the origins are not years or dates.")
        if len(days) != 1:
            raise DataError(
                f"A change is dated {label}, which is not clearly one day. Write it as 2023-07-01."
            )
        year, month, day = days.pop()
        if not 1 <= day <= (last := calendar.monthrange(year, month)[1]):
            raise DataError(f"A change is dated {label}, and there is no such day.")
        name = f"{day} {MONTH_NAMES[month - 1][:3].title()} {year}" + " (in force)" * at_once
        time = (12 * year + month - 1 + (day - 1) / last) / 12
        found.append(Change(time, at_once, rate_of_change(size, f"The change of {label}"), name))
    return found


def _yearly(earned: Any, years: Sequence[Hashable]) -> list[Change]:
    """A change that is already earned applies to all of its year, as if from the first day."""
    starts, found = dict(zip(map(str, years), spans(years)[0], strict=True)), []
    dates = read_periods(years)
    for label, size in _items(earned):
        if str(label) == str(years[0]) and pd.isna(size):
            continue
        if dates and (own := read_period(label)) and own[0] == dates[0]:
            starts[str(label)] = own[1] / 12
        if str(label) not in starts:
            raise DataError(f"An earned change is for {label}, unlike the years, {listed(years)}.")
        size = rate_of_change(size, f"The change of {label}")
        found.append(Change(starts[str(label)], True, size, f"earned in {label}"))
    return found


def _items(changes: Any) -> list[tuple[Any, Any]]:
    if changes is not None and not isinstance(changes, Mapping | pd.Series):
        kind = "a list" if is_list(changes) else "a single figure"
        raise DataError(f'The changes are {kind}. Say when each falls, as {{"2023-07-01": 0.05}}.')
    return [] if changes is None else list(changes.items())


def _named(steps: Sequence[Change], applies: Mask) -> str:
    """A part goes by the last change of each kind that it has had."""
    last = {step.at_once: step.label for step, has in zip(steps, applies, strict=True) if has}
    return f"after {' and '.join(last.values())}" if last else "before any change"
