"""Cash flows, for a method that does not complete its triangle by a pattern."""

from typing import Any

import numpy as np

from course_lib.core.arrays import Array
from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Selection, estimate_pattern, with_past


def spread(triangle: Triangle, pattern: Pattern, reserve: Array) -> Array:
    """The completed triangle, with each reserve spread over its origin's remaining periods.

    Where the pattern has nothing left to pay, the reserve falls in the next period.
    """
    ages = triangle.ages[:, None]
    gamma = np.diff(pattern.shares, prepend=0)
    columns = np.arange(len(gamma) + 1)
    weights = np.where(columns > ages, np.append(gamma.clip(0), 0), 0)
    weights = np.where(weights.any(axis=1, keepdims=True), weights, columns == ages + 1)
    paid_share = weights.cumsum(axis=1) / weights.sum(axis=1, keepdims=True)
    completed = with_past(triangle, triangle.diagonal[:, None] + reserve[:, None] * paid_share)
    past_last_column = (reserve * weights[:, -1]).any()
    return completed if past_last_column else completed[:, :-1]


def timing_pattern(triangle: Triangle, factors: Selection = None) -> tuple[Pattern, list[str]]:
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


def from_payments(exhibit: Exhibit, paid: Triangle) -> dict[str, Any]:
    """The fields of a result whose exhibit projects the "payments" of each future cell itself."""
    future = np.nan_to_num(exhibit.grid("payments")).cumsum(axis=1)
    completed, pattern = with_past(paid, paid.diagonal[:, None] + future), timing_pattern(paid)[0]
    return {"exhibit": exhibit, "triangle": paid, "pattern": pattern, "completed": completed}
