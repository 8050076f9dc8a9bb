"""Actual against expected emergence: the test of a set of ultimates between two reviews."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, by_origin, is_list, number
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.pattern import Pattern
from course_lib.core.periods import MONTHS, read_periods
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.developed import CDF

REMAINDER = {"reported": "IBNR", "paid": "unpaid"}
"""What the ultimate less each kind of amount is called."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EmergenceResult(ExhibitResult):
    """What a set of ultimates said would be reported or paid in a period, and what was.

    Attributes
    ----------
    expected : Series
        The expected emergence of each origin.
    actual, difference : Series
        The actual emergence, and actual less expected. They need the `closing` amounts.
    """

    @property
    def expected(self) -> pd.Series | float:
        """The expected emergence of each origin."""
        return self._column("expected")

    @property
    def actual(self) -> pd.Series | float:
        """The actual emergence of each origin."""
        return self._column("actual")

    @property
    def difference(self) -> pd.Series | float:
        """Actual less expected."""
        return self._column("difference")


def actual_versus_expected(
    opening: Any,
    ultimate: Any,
    factors: Any = None,
    *,
    shares: Any = None,
    closing: Any = None,
    months: float = 12,
    ages: Any = None,
    basis: str = "reported",
) -> EmergenceResult:
    """The claims that should emerge after a review if its ultimates are right, and those that did.

    Expected emergence = (ultimate − opening) × (β at the end − β at the start) / (1 − β at the
    start), where β is the share developed. It is 0 for an origin whose β starts at 1. Between the
    pattern's ages, β is interpolated in a straight line.

    Parameters
    ----------
    opening : Series, dict, list or Triangle
        Each origin's cumulative claims at the review, oldest first. A triangle gives its latest
        amounts, and their ages.
    ultimate : Series, dict or list
        The ultimates that were selected at the review.
    factors : Pattern, Series or dict, optional
        The review's pattern, or its factors to ultimate (CDFs) by age in months. A Pattern steps
        by the triangle's development period, or else by the length of an origin.
    shares : Series or dict, optional
        In place of `factors`: the share reported or paid by each age in months, such as 0.4.
    closing : Series, dict or list, optional
        The cumulative claims at the end of the period. Any newer origin is ignored.
    months : float, default 12
        The length of the period.
    ages : float, Series, dict or list, optional
        Each origin's age in months at the review, or the newest origin's alone. By default the
        newest origin has just ended, so an accident year is 12 months old.
    basis : {"reported", "paid"}, default "reported"
        What the amounts and the pattern are of. It changes only the headings.

    Returns
    -------
    EmergenceResult
        With `expected`, and with `closing` also `actual` and `difference`. Any share that the
        pattern has left at its last age emerges evenly over one more period, with a warning.

    Examples
    --------
    >>> result = actual_versus_expected(
    ...     {2023: 800, 2024: 450},
    ...     {2023: 1000, 2024: 1050},
    ...     {12: 2.5, 24: 1.25, 36: 1.0},
    ...     closing={2023: 860, 2024: 530},
    ...     months=3,
    ... )
    >>> result.expected.round().tolist(), result.difference.round().tolist()
    ([50.0, 100.0], [10.0, -20.0])
    """
    if basis not in REMAINDER:
        raise DataError(f"The basis is {basis!r}. Choose from: {', '.join(REMAINDER)}.")
    months = number(months, "The number of months", above=0)
    origins, start, step = origins_and_ages(opening, ages)
    opening = opening.latest if isinstance(opening, Triangle) else opening
    opening = by_origin(opening, origins, f"opening {basis} amount")
    ultimate = _column(ultimate, origins, "ultimate")
    known, values, notes = _pattern(factors, shares, step, start, months)

    share, as_factors = f"Share {basis}", shares is None
    exhibit = Exhibit(f"Actual against expected {basis} claims", origins)
    exhibit = exhibit.then(f"Pattern of {basis} claims", [f"{age:g}" for age in known], by="age")
    if as_factors:
        exhibit = exhibit.given("cdf", "Factor to ultimate", values, kind="factor", also=CDF)
        exhibit = exhibit.computed("share", share, "1 / cdf", kind="share", symbol="β")
    else:
        exhibit = exhibit.given("share", share, values, kind="share", symbol="β")
    dates, sources = {"start": start, "end": start + months}, {}
    for date, at in dates.items():
        exhibit, sources[date] = _with_share_at(exhibit, date, origins, known, at, share)

    exhibit = (
        exhibit.then(f"Emergence of {basis} claims over {months:g} months", origins)
        .given("ultimate", "Selected ultimate", ultimate, also=["ultimate claims"])
        .given("opening", f"{basis.title()} at start", opening, also=["opening", f"prior {basis}"])
    )
    for date, word in (("start", "opening"), ("end", "closing")):
        also = [f"{word} % {basis}", f"% {basis} at {date}", f"% developed at {date}"]
        exhibit = exhibit.taken(
            f"{date}_share", f"Share at {date}", **sources[date], kind="share", also=also
        )
    exhibit = _with_expected(exhibit, basis)
    for date, at in dates.items():
        if as_factors and sources[date]["source"] != "share":
            advice = "Turn the factors into shares first, and interpolate those."
            wrong = {f"{date}_share": 1 / np.interp(at, known, values)}
            exhibit = exhibit.slip("factors interpolated", advice, **wrong)
    if closing is not None:
        exhibit = _with_actual(exhibit, _column(closing, origins, "closing amount"), basis)

    to_come, left = 1 - exhibit.values("start_share"), ultimate - opening
    for which, what in (
        ((to_come == 0) & (abs(left) > 0.5), "has nothing to come, so none of it is expected"),
        (to_come * left < 0, "has development of the opposite sign. Check the ultimates"),
    ):
        if names := listed(np.array(origins, dtype=object)[which]):
            notes.append(
                f"Origin {names} has an amount of {REMAINDER[basis]}, but the pattern {what}."
            )
    return EmergenceResult(exhibit=exhibit, warnings=warn_of(notes))


def _with_expected(exhibit: Exhibit, basis: str) -> Exhibit:
    """The expected emergence, and its usual slips."""
    left, due, to_come = "(ultimate - opening)", "(end_share - start_share)", "(1 - start_share)"
    if not (developing := exhibit.values("start_share") != 1).all():  # This avoids 0 / 0.
        exhibit = exhibit.given(
            "developing", "More to come (1 or 0)", 1.0 * developing, kind="average"
        )
        left, to_come = f"developing * {left}", "(1 - developing * start_share)"
    return (
        exhibit.computed(
            "expected",
            "Expected emergence",
            f"{left} * {due} / {to_come}",
            also=["expected", f"expected {basis}", "expected development", "expected change"],
        )
        .computed(
            "expected_closing",
            f"Expected {basis} at end",
            "opening + expected",
            also=["expected cumulative", f"expected cumulative {basis}"],
        )
        .slip(
            "share of the ultimate",
            f"Spread the {REMAINDER[basis]} amount, not the ultimate. The two agree only if the "
            "ultimate came from the development technique.",
            expected=f"ultimate * {due}",
        )
        .slip(
            "not divided by the share to come",
            f"The {REMAINDER[basis]} amount stands for the share still to come, so divide by that.",
            expected=f"{left} * {due}",
        )
        .slip(
            "opening amount developed",
            "That tests the development technique's ultimate. To test the selected one, spread "
            f"its {REMAINDER[basis]} amount.",
            expected="opening * (end_share / start_share - 1)",
        )
    )


def _with_actual(exhibit: Exhibit, closing: Array, basis: str) -> Exhibit:
    """The actual emergence and the gap, and their usual slips."""
    return (
        exhibit.given("closing", f"{basis.title()} at end", closing, also=["closing"])
        .computed(
            "actual",
            "Actual emergence",
            "closing - opening",
            also=["actual", f"actual {basis}", "actual development", "actual change"],
        )
        .computed(
            "difference",
            "Actual less expected",
            "actual - expected",
            also=["difference", "actual - expected", "A - E", "gap", "variance"],
        )
        .slip(
            "cumulative against incremental",
            "Take the opening amount from the closing one before you compare.",
            difference="closing - expected",
        )
        .slip(
            "expected less actual",
            "We take actual less expected, so that a positive gap means more claims.",
            difference="expected - actual",
        )
    )


def _with_share_at(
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


def origins_and_ages(opening: Any, ages: Any) -> tuple[list[Hashable], Array, int]:
    """The origins, their ages in months at the review, and the months in a pattern's step."""
    if isinstance(opening, Triangle):
        origins, step = list(opening.origins), MONTHS[opening.development]
        own = step * (opening.ages + 1.0)
    else:
        if not is_list(opening) or not len(opening):
            raise DataError("Give the opening amounts by origin, such as {2023: 800, 2024: 450}.")
        labelled = isinstance(opening, pd.Series | Mapping)
        origins = list(opening.keys() if labelled else range(len(opening)))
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


def _column(values: Any, origins: Sequence[Hashable], name: str) -> Array:
    """An amount for each origin. One figure will not do for several."""
    if not is_list(values) and len(origins) > 1:
        raise DataError(f"There are {len(origins)} origins. Give the {name} of each.")
    return by_origin(values, origins, name)


def _pattern(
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
