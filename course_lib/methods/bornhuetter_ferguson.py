"""The Bornhuetter-Ferguson method: Hardy, section 3.3. Its relatives share its parts."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, by_origin, half_up, is_list
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Estimate, Links, Selection, estimate_pattern, with_past

LATEST: tuple[str, ...] = (
    "paid",
    "paid to date",
    "reported",
    "incurred",
    "cumulative paid",
    "actual",
    "C",
)
LATEST += ("to date", "cumulative", "latest diagonal")
PREMIUM: tuple[str, ...] = (
    "earned premium",
    "premiums",
    "earned premiums",
    "EP",
    "on-level premium",
    "exposure",
)
PREMIUM += ("on-level earned premium",)
LOSS_RATIO = ("ELR", "ECR", "LR", "expected loss ratio", "IELR", "a priori loss ratio")
PRIOR: tuple[str, ...] = (
    "expected",
    "expected ultimate",
    "a priori",
    "initial ultimate",
    "mu",
    "a priori ultimate",
)
PRIOR += ("initial expected", "initial expected ultimate", "initial UL")
RESERVE: tuple[str, ...] = (
    "IBNR",
    "reserves",
    "unpaid",
    "outstanding",
    "expected unpaid",
    "expected unreported",
)
RESERVE += ("IBNR reserve", "emerging liability")
"""Other headings that learners give these columns."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CredibilityResult(ReserveResult):
    """Reserves whose ultimate is credibility × chain ladder + (1 − credibility) × prior."""

    estimate: Estimate
    priors: Array
    credibilities: Array
    expected: Array
    """The expected ultimate whose unpaid share is the reserve. In plain BF it is the prior."""

    @property
    def prior(self) -> pd.Series:
        """μ_i, each origin's expected ultimate before its own payments are weighed."""
        return self.triangle.as_series(self.priors, "prior")

    @property
    def credibility(self) -> pd.Series:
        """The weight of the chain ladder's ultimate in each origin's ultimate."""
        return self.triangle.as_series(self.credibilities, "credibility")

    def summary(self) -> pd.DataFrame:
        """The main figures by origin, with a last row of totals."""
        frame = super().summary()
        frame.insert(1, "prior", np.append(self.priors, self.priors.sum()))
        frame.insert(2, "credibility", np.append(self.credibilities, np.nan))
        frame.attrs["ratios"] = ("credibility",)
        return frame

    @property
    def paid_share(self) -> Array:
        """β at each origin's age."""
        return paid_share(self.triangle, self.pattern)

    @property
    def chain_ladder_ultimate(self) -> Array:
        """Each origin's latest amount, grossed up by the pattern."""
        return self.triangle.diagonal / self.paid_share


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BornhuetterFergusonResult(CredibilityResult):
    """The unpaid share of each origin's prior ultimate.

    Attributes
    ----------
    exhibit : Exhibit
        The calculation in numbered columns, against which `diagnose` checks a learner's table.
    prior, credibility : Series
        By origin: the prior ultimate μ, and the weight β of the chain ladder's ultimate.
    reserve, ultimate : Series
        By origin. The reserve is the ultimate less the latest amount.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments, by future calendar period.
    projected, future_payments : DataFrame
        The completed cumulative triangle, and its future increments.
    method, triangle, pattern, warnings
        As in `ReserveResult`.
    """


def bornhuetter_ferguson(
    triangle: Triangle,
    prior: Any = None,
    *,
    premiums: Any = None,
    loss_ratio: Any = None,
    factors: Selection = None,
    tail: float = 1.0,
    average: str = "volume",
    exclude: Links = (),
    latest: int | None = None,
    round_factors: int | None = None,
    floor_at_one: bool = False,
) -> BornhuetterFergusonResult:
    """Reserve the unpaid share of a prior ultimate: R̃_i = (1 − β̂_I−i) μ_i, Hardy (3.8).

    Parameters
    ----------
    triangle : Triangle
        Paid or incurred claims.
    prior : float, list, Series or dict, optional
        The prior ultimate μ of each origin.
    premiums, loss_ratio : float, list, Series or dict, optional
        In place of `prior`, which is then their product. A loss ratio of 85% is 0.85.
    factors, tail, average, exclude, latest, round_factors : optional
        They change the development pattern, as in `chain_ladder`.
    floor_at_one : bool, default False
        Raise any factor to ultimate that is below 1 to 1, so that no share to come is negative.

    Returns
    -------
    BornhuetterFergusonResult
        With `reserve`, `ultimate`, `total_reserve`, `prior`, `credibility` and `exhibit`.

    Examples
    --------
    >>> paid = Triangle.from_cumulative([[100, 200], [80]])
    >>> bornhuetter_ferguson(paid, [210, 220]).reserve.tolist()
    [0.0, 110.0]
    """
    estimate = estimate_pattern(triangle, factors, tail, average, exclude, latest, round_factors)
    estimate = floored(triangle, estimate) if floor_at_one else estimate
    start = pattern_exhibit("Bornhuetter-Ferguson", triangle, estimate.pattern)
    start, notes = with_prior(start, triangle, prior, premiums, loss_ratio)
    exhibit = with_reserve(start, "prior")
    return BornhuetterFergusonResult(
        **from_exhibit(exhibit, "prior", triangle, estimate),
        credibilities=exhibit.values("developed"),
        warnings=warn_of([*estimate.notes, *notes]),
    )


def floored(triangle: Triangle, estimate: Estimate) -> Estimate:
    """The estimate with no λ below 1. Its factors are then those that the new λ imply."""
    lambdas = estimate.pattern.unfolded.lambdas
    if (lambdas >= 1).all() or (lambdas <= 0).any():
        return estimate
    lambdas = lambdas.clip(1)
    pattern = Pattern(lambdas[:-1] / lambdas[1:], float(lambdas[-1]))
    return replace(
        estimate_pattern(triangle, pattern),
        fallbacks=estimate.fallbacks,
        zero_notes=estimate.zero_notes,
    )


def pattern_exhibit(title: str, triangle: Triangle, pattern: Pattern) -> Exhibit:
    """The first columns of each of these methods: how far every origin has developed."""
    paid_share(triangle, pattern)  # This refuses a pattern that has no shares.
    return with_shares(
        Exhibit(title, triangle.origins)
        .given("latest", "Latest", triangle.diagonal, also=LATEST)
        .given(
            "to_ultimate",
            "Factor to ultimate",
            pattern.lambdas[triangle.ages],
            kind="factor",
            symbol="λ",
            also=(
                "CDF",
                "LDF",
                "cumulative factor",
                "age to ultimate",
                "CDF to ultimate",
                "lambda",
                "to ultimate",
                "age to ultimate factor",
                "cumulative LDF",
                "cumulative development factor",
                "LDF to ultimate",
            ),
            allowance=_rounding_of_lambda(pattern)[triangle.ages],
        )
    )


def with_shares(exhibit: Exhibit, of: str = "") -> Exhibit:
    """Add β and 1 − β, from the column to_ultimate. Each name starts with `of`."""
    to_ultimate, developed, to_come = f"{of}to_ultimate", f"{of}developed", f"{of}to_come"
    return (
        exhibit.computed(
            developed,
            "Share developed",
            f"1 / {to_ultimate}",
            kind="share",
            symbol="β",
            also=(
                "% paid",
                "% reported",
                "% emerged",
                "beta",
                "1/CDF",
                "1/LDF",
                "1/f",
                "1/λ",
                "% of ultimate",
            ),
        )
        .computed(
            to_come,
            "Share to come",
            f"1 - {developed}",
            kind="share",
            symbol="1 − β",
            also=(
                "unpaid",
                "unreported",
                "% unpaid",
                "% unreported",
                "% undeveloped",
                "% outstanding",
                "1-beta",
                "1-1/CDF",
                "1-1/LDF",
                "1-1/f",
                "1-1/λ",
                "IBNR factor",
            ),
        )
        .slip(
            "β for 1 − β",
            "β is the share already paid. The reserve is the other share.",
            **{to_come: developed},
        )
        .slip(
            "1 − β for β",
            "That is the share still to come.",
            **{developed: f"1 - 1 / {to_ultimate}"},
        )
        .slip(
            "λ − 1 for 1 − β",
            "The ultimate's share to come is 1 − 1 / λ. Yours is a share of the latest amount.",
            **{to_come: f"{to_ultimate} - 1"},
        )
    )


def with_prior(
    exhibit: Exhibit, triangle: Triangle, prior: Any, premiums: Any, loss_ratio: Any
) -> tuple[Exhibit, list[str]]:
    """Add the prior ultimate, as it is given or as premium × loss ratio, and say what is odd."""
    if (prior is None, prior is None) != (premiums is not None, loss_ratio is not None):
        raise DataError("Give `prior`, or both `premiums` and `loss_ratio`.")
    if prior is not None:
        mu, notes = volumes(triangle, prior, "prior ultimate")
        return exhibit.given("prior", "Prior ultimate", mu, symbol="μ", also=PRIOR), notes
    ratios = volumes(triangle, loss_ratio, "loss ratio")[0]
    exhibit = (
        exhibit.given("premium", "Premium", volumes(triangle, premiums, "premium")[0], also=PREMIUM)
        .given(
            "loss_ratio",
            "Loss ratio",
            ratios if is_list(loss_ratio) else ratios[0],
            kind="share",
            also=LOSS_RATIO,
        )
        .computed("prior", "Prior ultimate", "premium * loss_ratio", symbol="μ", also=PRIOR)
        .slip("loss ratio left out", "Multiply the premium by the loss ratio.", prior="premium")
    )
    return exhibit, volumes(triangle, exhibit.values("prior"), "prior ultimate")[1]


def with_reserve(exhibit: Exhibit, expected: str) -> Exhibit:
    """Add the last columns: the share to come of the column `expected`, and the ultimate."""
    return (
        exhibit.computed("reserve", "Reserve", f"to_come * {expected}", also=RESERVE)
        .computed("ultimate", "Ultimate", "latest + reserve", also=("ultimates", "ult"))
        .slip(
            "chain ladder for credibility",
            "That gives the prior no weight.",
            reserve="latest * to_ultimate - latest",
        )
        .slip(
            "prior less paid",
            "Reserve the unpaid share of the prior, whatever has been paid so far.",
            reserve="prior - latest",
        )
    )


def from_exhibit(
    exhibit: Exhibit, expected: str, triangle: Triangle, estimate: Estimate
) -> dict[str, Any]:
    """A result's fields. The ultimates are the exhibit's, and the pattern times the payments."""
    completed = develop(triangle, estimate.pattern, exhibit.values(expected))
    completed[:, -1] = exhibit.values("ultimate")
    return {
        "method": exhibit.title,
        "triangle": triangle,
        "pattern": estimate.pattern,
        "estimate": estimate,
        "exhibit": exhibit,
        "completed": completed,
        "priors": exhibit.values("prior"),
        "expected": exhibit.values(expected),
    }


def develop(triangle: Triangle, pattern: Pattern, mu: Array) -> Array:
    """Fill the future: C̃_ij = C_i,I−i + (β_j − β_I−i) μ_i, from (3.7). A tail adds columns."""
    still_to_pay = pattern.shares - paid_share(triangle, pattern)[:, None]
    completed = triangle.diagonal[:, None] + still_to_pay * mu[:, None]
    return with_past(triangle, completed)


def paid_share(triangle: Triangle, pattern: Pattern) -> Array:
    """β_I−i, the share of each origin's ultimate that should have been paid by now."""
    return pattern.beta[triangle.ages]


def volumes(triangle: Triangle, values: Any, name: str) -> tuple[Array, list[str]]:
    """A premium or a prior for each origin, and notes. Zero means that nothing was written."""
    amounts = by_origin(values, triangle.origins, name)
    for i in np.flatnonzero(amounts < 0)[:1]:
        raise DataError(
            f"The {name} of origin {triangle.origins[i]} is {amounts[i]:g}. Give zero or more."
        )
    odd = [triangle.origins[i] for i in np.flatnonzero((amounts == 0) & (triangle.diagonal != 0))]
    note = f"The {name} is zero for origin {listed(odd)}, though claims have been paid. Check it."
    return amounts, [note] if odd else []


def _rounding_of_lambda(pattern: Pattern) -> Array:
    """How far each λ moves if factors and products are rounded to three or four decimals."""
    whole = pattern.unfolded
    backwards = np.append(whole.f, whole.tail)[::-1]
    ways = [half_up(backwards.cumprod(), 3)]
    for decimals in (3, 4):
        f = half_up(backwards, decimals)
        step_by_step = accumulate(f.tolist(), partial(_rounded_product, decimals))
        ways += [f.cumprod(), half_up(f.cumprod(), 3), np.array([*step_by_step])]
    return np.abs(np.array(ways)[:, ::-1] - whole.lambdas).max(axis=0)


def _rounded_product(decimals: int, a: float, b: float) -> float:
    return round(a * b * (1 + 1e-14), decimals)  # A half goes up.
