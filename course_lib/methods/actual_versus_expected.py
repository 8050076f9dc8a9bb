"""Actual against expected emergence: the test of a set of ultimates between two reviews."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, by_origin, number
from course_lib.core.errors import listed, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.checks import one_of
from course_lib.methods.steps.columns import one_each
from course_lib.methods.steps.developed import with_cdf
from course_lib.methods.steps.shares_at_ages import origins_and_ages, read_pattern, with_share_at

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
        return self.column_named("expected")

    @property
    def actual(self) -> pd.Series | float:
        """The actual emergence of each origin."""
        return self.column_named("actual")

    @property
    def difference(self) -> pd.Series | float:
        """Actual less expected."""
        return self.column_named("difference")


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
    one_of(basis, REMAINDER, "The basis")
    months = number(months, "The number of months", above=0)
    origins, start, step = origins_and_ages(opening, ages)
    opening = opening.latest if isinstance(opening, Triangle) else opening
    opening = by_origin(opening, origins, f"opening {basis} amount")
    ultimate = one_each(ultimate, origins, "ultimate")
    known, values, notes = read_pattern(factors, shares, step, start, months)

    share, as_factors = f"Share {basis}", shares is None
    exhibit = Exhibit(f"Actual against expected {basis} claims", origins)
    exhibit = exhibit.then(f"Pattern of {basis} claims", [f"{age:g}" for age in known], by="age")
    if as_factors:
        exhibit = with_cdf(exhibit, "cdf", "Factor to ultimate", values)
        exhibit = exhibit.computed("share", share, "1 / cdf", kind="share", symbol="β")
    else:
        exhibit = exhibit.given("share", share, values, kind="share", symbol="β")
    dates, sources = {"start": start, "end": start + months}, {}
    for date, at in dates.items():
        exhibit, sources[date] = with_share_at(exhibit, date, origins, known, at, share)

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
        closing = one_each(closing, origins, "closing amount")
        exhibit = _with_actual(exhibit, closing, basis)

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
