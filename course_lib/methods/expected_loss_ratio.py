"""The expected loss ratio method: Hardy, chapter 1."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from course_lib.core.arrays import by_origin
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.bornhuetter_ferguson import LATEST, LOSS_RATIO, PREMIUM, PRIOR, RESERVE
from course_lib.methods.chain_ladder import Selection, estimate_pattern, with_past


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ExpectedLossRatioResult(ReserveResult):
    """Reserves that take no notice of how claims have developed so far.

    Attributes
    ----------
    exhibit : Exhibit
        The calculation in numbered columns, against which `diagnose` checks a learner's table.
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


def expected_loss_ratio(
    triangle: Triangle, premiums: Any, loss_ratio: Any, *, factors: Selection = None
) -> ExpectedLossRatioResult:
    """Reserve = loss ratio × earned premium − paid to date.

    The method says nothing about timing. For the cash flows, each reserve is spread over the
    origin's remaining periods by the chain ladder's pattern. Where the pattern has nothing left to
    pay, the reserve falls in the next period.

    Parameters
    ----------
    triangle : Triangle
        Paid or incurred claims.
    premiums : float, list, Series or dict
        The earned premium of each origin.
    loss_ratio : float, list, Series or dict
        One for all origins, or one for each. 85% is 0.85.
    factors : list, dict or Pattern, optional
        Selected factors for the cash flows, as in `chain_ladder`.

    Returns
    -------
    ExpectedLossRatioResult
        With `reserve`, `ultimate`, `total_reserve`, `cash_flows` and `exhibit`.

    Examples
    --------
    >>> paid = Triangle.from_cumulative([[50, 80], [30]])
    >>> expected_loss_ratio(paid, [100, 110], 0.8).reserve.tolist()
    [0.0, 58.0]
    """
    origins = require_triangle(triangle, late_start=True).origins
    premium = by_origin(premiums, origins, "premium", above=0)
    ratios = by_origin(loss_ratio, origins, "loss ratio", above=0)
    exhibit = (
        Exhibit("Expected loss ratio", origins)
        .given("premium", "Premium", premium, also=PREMIUM)
        .given("loss_ratio", "Loss ratio", ratios, kind="share", also=LOSS_RATIO)
        .computed("ultimate", "Ultimate", "premium * loss_ratio", also=PRIOR)
        .given("latest", "Latest", triangle.diagonal, also=LATEST)
        .computed("reserve", "Reserve", "ultimate - latest", also=RESERVE)
    )
    reserve = exhibit.values("reserve").copy()
    reserve[np.abs(reserve) < 1e-12 * exhibit.values("ultimate")] = 0
    pattern, notes = _timing(triangle, factors)
    if (reserve < 0).any():
        overpaid = listed(origins[i] for i in np.flatnonzero(reserve < 0))
        notes.append(f"The reserve is negative for origin {overpaid}: more is paid than expected.")

    ages = triangle.ages[:, None]
    gamma = np.diff(pattern.shares, prepend=0)
    columns = np.arange(len(gamma) + 1)
    weights = np.where(columns > ages, np.append(gamma.clip(0), 0), 0)
    weights = np.where(weights.any(axis=1, keepdims=True), weights, columns == ages + 1)
    paid_share = weights.cumsum(axis=1) / weights.sum(axis=1, keepdims=True)
    completed = with_past(triangle, triangle.diagonal[:, None] + reserve[:, None] * paid_share)
    past_last_column = (reserve * weights[:, -1]).any()
    return ExpectedLossRatioResult(
        method=exhibit.title,
        exhibit=exhibit,
        triangle=triangle,
        pattern=pattern,
        completed=completed if past_last_column else completed[:, :-1],
        warnings=warn_of(notes),
    )


def _timing(triangle: Triangle, factors: Selection) -> tuple[Pattern, list[str]]:
    """The pattern that spreads the reserves, and notes. Rows that never move have none to show."""
    level = Pattern(np.ones(triangle.shape[1] - 1))
    if factors is None and not triangle.increments[:, 1:][triangle.links].any():
        return level, []
    try:
        estimate = estimate_pattern(triangle, factors)
        _ = estimate.pattern.shares  # A factor of zero leaves none.
    except DataError as error:
        if factors is not None:
            raise
        return level, [f"Every payment is put in the next period. {error}"]
    return estimate.pattern, list(estimate.notes)
