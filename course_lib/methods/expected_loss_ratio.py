"""The expected loss ratio method: Hardy, chapter 1."""

from typing import Any

import numpy as np

from course_lib.core.arrays import by_origin
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.chain_ladder import estimate_pattern


def expected_loss_ratio(triangle: Triangle, premiums: Any, loss_ratio: Any) -> ReserveResult:
    """Reserve = loss ratio × earned premium − paid to date. `loss_ratio` may differ by origin.

    The method says nothing about timing. For the cash flows, each reserve is spread over the
    origin's remaining periods by the chain ladder's pattern. Where that pattern has nothing
    left to pay, the reserve falls in the next period.

    >>> paid = Triangle.from_cumulative([[50, 80], [30]])
    >>> expected_loss_ratio(paid, [100, 110], 0.8).reserve.tolist()
    [0.0, 58.0]
    """
    origins = require_triangle(triangle).origins
    premium = by_origin(premiums, origins, "premium", above=0)
    ultimate = premium * by_origin(loss_ratio, origins, "loss ratio", above=0)
    reserve = ultimate - triangle._diagonal
    reserve[np.abs(reserve) < 1e-12 * ultimate] = 0
    try:
        estimate = estimate_pattern(triangle)
        pattern, gamma, notes = estimate.pattern, estimate.pattern._gamma, list(estimate.notes)
    except DataError as error:
        pattern = Pattern(np.ones(triangle.shape[1] - 1))
        gamma, notes = pattern._gamma, [f"Every payment is put in the next period. {error}"]
    if (reserve < 0).any():
        overpaid = listed(origins[i] for i in np.flatnonzero(reserve < 0))
        notes.append(f"The reserve is negative for origin {overpaid}: more is paid than expected.")

    ages = triangle._ages[:, None]
    columns = np.arange(triangle.shape[1] + 1)
    weights = np.where(columns > ages, np.append(gamma.clip(0), 0), 0)
    weights = np.where(weights.any(axis=1, keepdims=True), weights, columns == ages + 1)
    paid_share = weights.cumsum(axis=1) / weights.sum(axis=1, keepdims=True)
    completed = triangle._diagonal[:, None] + reserve[:, None] * paid_share
    completed[:, :-1] = np.where(triangle._observed, triangle.values, completed[:, :-1])
    past_last_column = (reserve * weights[:, -1]).any()
    return ReserveResult(
        method="Expected loss ratio",
        triangle=triangle,
        pattern=pattern,
        _completed=completed if past_last_column else completed[:, :-1],
        warnings=warn_of(notes),
    )
