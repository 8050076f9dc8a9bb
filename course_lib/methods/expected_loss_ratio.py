"""The expected loss ratio method: Hardy, chapter 1."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from course_lib.core.arrays import by_origin
from course_lib.core.errors import listed, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.bornhuetter_ferguson import LATEST, LOSS_RATIO, PREMIUM, PRIOR, RESERVE
from course_lib.methods.chain_ladder import Selection
from course_lib.methods.steps.timing import spread, timing_pattern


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
    pattern, notes = timing_pattern(triangle, factors)
    if (reserve < 0).any():
        overpaid = listed(origins[i] for i in np.flatnonzero(reserve < 0))
        notes.append(f"The reserve is negative for origin {overpaid}: more is paid than expected.")
    return ExpectedLossRatioResult(
        method=exhibit.title,
        exhibit=exhibit,
        triangle=triangle,
        pattern=pattern,
        completed=spread(triangle, pattern, reserve),
        warnings=warn_of(notes),
    )
