"""Keeping a few old claims from speaking for the whole portfolio.

Only the oldest origins have reached the longest delays, and what they did there is applied to all
the others. If they hold next to nothing, one claim's chance event is multiplied without limit.
The papers assume that every origin is well filled, and where it is, nothing here has any effect.
"""

from typing import Any

import numpy as np

from course_lib.core.arrays import Array, Integers, by_origin, is_list, ratio
from course_lib.core.errors import listed
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle

LEAST_SHARE, ENOUGH_CLAIMS = 0.05, 1000
_STRAY_SHARE, _STRAY_SIZE = 0.02, 0.1


def least_share(claims: float = 0) -> float:
    """The share of the portfolio that a rate must rest on: a twentieth, or 1,000 claims if fewer.

    >>> least_share(4000), least_share(100_000)
    (0.05, 0.01)
    """
    return min(LEAST_SHARE, ENOUGH_CLAIMS / max(claims, 1))


def growth_and_base(triangle: Triangle, claims: float = 0) -> tuple[Array, Array, Array]:
    """For each factor: the growth seen, the base that it grew from, and the least base allowed.

    The last is the `least_share` of all the amounts known up to that delay.

    >>> growth, base, least = growth_and_base(Triangle.from_cumulative([[0, 0, 7], [50, 80], [20]]))
    >>> growth.tolist(), base.tolist(), least.tolist()
    ([30.0, 7.0], [50.0, 0.0], [3.5, 5.0])
    """
    sums = np.nansum(triangle.increments, axis=0)
    base = triangle.values[:, :-1].sum(axis=0, where=triangle.observed[:, 1:])
    return sums[1:], base, least_share(claims) * np.maximum(sums.cumsum()[:-1], 0)


def trust(sizes: Array, ages: Integers, claims: float) -> Array:
    """By delay: the size of the origins that have reached it over the `least_share`, at most 1.

    A rate of claim numbers is multiplied by its square. Once would be enough to bound the effect
    of a small amount, but a small claim counts as much as any other.

    >>> trust(np.array([1.0, 49, 50]), np.array([2, 1, 0]), 100).tolist()
    [1.0, 1.0, 0.2]
    """
    reached = sizes @ (np.arange(ages.max() + 1) <= ages[:, None])
    return np.clip(ratio(reached, least_share(claims) * sizes.sum(), 1), 0, 1)


def scaled_down_note(name: str, delays: Any) -> list[str]:
    """What to tell the reader, if the rate at any of the `delays` was held back."""
    note = (
        f"{name} {listed(np.flatnonzero(delays))} rests on too little of the portfolio to speak "
        "for the rest, so it is scaled down. A longer period, or fewer origins, may avoid that."
    )
    return [note] if np.any(delays) else []


def stray_origins(sizes: Array | Integers) -> int:
    """How many of the oldest origins come before the portfolio really starts.

    Together they hold under 2% of it. Their average, and the last of them, is under a tenth of
    the average origin.

    >>> stray_origins(np.array([1, 0, 0, 300, 0, 280])), stray_origins(np.array([90, 300, 280]))
    (3, 0)
    """
    sizes = np.abs(sizes)
    held, small = sizes.cumsum(), _STRAY_SIZE * sizes.mean()
    slight = np.maximum(sizes, held / np.arange(1, len(sizes) + 1)) < small
    return int(np.max(np.flatnonzero(slight & (held < _STRAY_SHARE * held[-1])) + 1, initial=0))


def exposures(given: Any, counts: Triangle, name: str) -> tuple[Array, int, list[str]]:
    """Each origin's exposure, how many origins are strays with next to none, and a note of them.

    One number for all means a steady portfolio, which cannot hold for origins before it started.
    Exposures by origin are taken as they are.
    """
    p = by_origin(given, counts.origins, name, above=0)
    if is_list(given) or not (strays := stray_origins(counts.diagonal)):
        return p, 0, []
    note = (
        f"The origins before {counts.origins[strays]} hold only "
        f"{counts.diagonal[:strays].sum():,.0f} of the {counts.diagonal.sum():,.0f} claims, so "
        f"they are taken to have no {name}. Their claims still count in the reserve."
    )
    return np.where(np.arange(len(p)) < strays, 1e-9 * p, p), strays, [note]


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
