"""Whether the reserve of `rbns_ibnr` hangs on its max_delay, and what would do better.

A delay that is too short leaves the late payments out, and a longer one mends that. But if claims
that are reported late cost more, the fit mistakes them for slow payments on all claims, and a
longer delay makes matters worse. The fit then expects late payments that were never made.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from course_lib.claims.sparse_origins import growth_and_base
from course_lib.claims.split.result import MATERIAL, far_apart, shown_amount
from course_lib.core.arrays import Array, ratio
from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle

if TYPE_CHECKING:
    from course_lib.claims.split.rbns_ibnr import RbnsIbnrResult

_OTHER_METHOD = 0.2
"""Two sound methods can differ by more than two fits of one. This share is too much."""


def delay_doubts(result: "RbnsIbnrResult", refit: Callable[[int], "RbnsIbnrResult"]) -> list[str]:
    """A warning with the figures, if one is due. A result that fits every column costs no refit."""
    reserve, d = result.total_reserve, len(result.psi) - 1
    if np.abs(_unexplained(result)).sum() <= MATERIAL / 2 * reserve:
        return []
    origin, reported = np.nonzero(result.reported_counts * result.in_fit)
    longest = int((result.triangle.ages[origin] - reported).max())
    try:
        free = result if d >= longest else refit(longest)
    except DataError:
        free = result
    enough, most = int(np.flatnonzero(free.psi).max(initial=0)), free.total_reserve
    hangs = far_apart(reserve, most)
    figures = f"The reserve hangs on max_delay: it is {shown_amount(reserve)} with {d}, and "
    figures += f"{shown_amount(most)} with {enough}."

    ladder, misfit = _ladder(result), _unexplained(free).sum()
    overshoots = ladder < most and far_apart(ladder, most, _OTHER_METHOD)
    if overshoots and (hangs or misfit < -MATERIAL / 2 * most):
        doubt = figures if hangs else f"The reserve of {shown_amount(reserve)} is in doubt."
        return [
            f"{doubt} No max_delay seems to fit: a short one misses late payments, and a long one "
            "overshoots, as when claims that are reported late cost more. "
            f"Try the chain ladder by year, which gives about {shown_amount(ladder)}, or fit "
            "each kind of claim by itself."
        ]
    if hangs:
        return [f"{figures} The payments go on for longer than {d} allows. Try max_delay={enough}."]
    return []


def ladder_remark(result: "RbnsIbnrResult") -> list[str]:
    """A line to show under a result that has no such warning, yet is far from the chain ladder."""
    warned, ladder = any("max_delay" in text for text in result.warnings), _ladder(result)
    if warned or not far_apart(ladder, result.total_reserve, _OTHER_METHOD):
        return []
    return [
        f"By year, the chain ladder gives about {shown_amount(ladder)}. This model gives every "
        "origin's claims the same mean cost: compare `fitted` with the payments, origin by origin."
    ]


def _unexplained(result: "RbnsIbnrResult") -> Array:
    """By column: the payments that the fit misses, scaled up to the origins still to get there."""
    paid, claims = result.triangle, (result.reported_counts + result.unreported_counts).sum(axis=1)
    missed = np.nansum(paid.increments - result.lags @ result.psi, axis=0)
    reached = claims @ paid.observed
    return ratio(missed, np.maximum(reached, result.least_claims)) * (claims.sum() - reached)


def _ladder(result: "RbnsIbnrResult") -> float:
    return yearly_ladder(result.triangle, result.reported_counts.sum())


def yearly_ladder(paid: Triangle, claims: float = 0) -> float:
    """The chain ladder's reserve by year, with thin factors held back as they are in the models."""
    paid = _by_year(paid)
    growth, base, least = growth_and_base(paid, claims)
    f = 1 + ratio(growth, np.maximum(base, least))
    return float(paid.diagonal @ (np.append(f, 1)[::-1].cumprod()[::-1][paid.ages] - 1))


def _by_year(paid: Triangle) -> Triangle:
    """A square triangle in years that end on its valuation date, if it has three.

    By month the newest origins have paid next to nothing, and the chain ladder is no yardstick.
    """
    n, step = paid.shape[0], 12 // MONTHS[paid.period]
    if step == 1 or n < 3 * step or not np.array_equal(paid.ages, np.arange(n)[::-1]):
        return paid
    i, j = np.nonzero(paid.observed)
    origin, calendar = ((k + -n % step) // step for k in (i, i + j))
    sums = np.zeros((origin.max() + 1,) * 2)
    np.add.at(sums, (origin, calendar - origin), paid.increments[i, j])
    return Triangle.from_incremental([row[: len(sums) - k] for k, row in enumerate(sums)])
