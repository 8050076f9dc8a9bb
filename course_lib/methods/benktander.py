"""The Benktander method: Bornhuetter-Ferguson, twice. It is not in Hardy's note."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from course_lib.core.errors import listed, warn_of
from course_lib.core.triangle import Triangle
from course_lib.methods.bornhuetter_ferguson import (
    CredibilityResult,
    floored,
    from_exhibit,
    pattern_exhibit,
    with_prior,
    with_reserve,
)
from course_lib.methods.chain_ladder import Links, Selection, estimate_pattern


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BenktanderResult(CredibilityResult):
    """The unpaid share of each origin's Bornhuetter-Ferguson ultimate.

    Attributes
    ----------
    exhibit : Exhibit
        The calculation in numbered columns, against which `diagnose` checks a learner's table.
    prior, credibility : Series
        By origin: the prior ultimate, and the chain ladder's weight, 1 − (1 − β)².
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


def benktander(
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
) -> BenktanderResult:
    """Reserve the unpaid share of the Bornhuetter-Ferguson ultimate: R_i = (1 − β̂_I−i) C̃_iJ.

    The chain ladder's weight rises from β to 1 − (1 − β)².

    Parameters
    ----------
    triangle : Triangle
        Paid or incurred claims.
    prior, premiums, loss_ratio : optional
        The prior ultimates, or premiums and a loss ratio, as in `bornhuetter_ferguson`.
    factors, tail, average, exclude, latest, round_factors : optional
        They change the development pattern, as in `chain_ladder`.
    floor_at_one : bool, default False
        Raise any factor to ultimate that is below 1 to 1, so that no share to come is negative.

    Returns
    -------
    BenktanderResult
        With `reserve`, `ultimate`, `total_reserve`, `prior`, `credibility` and `exhibit`.

    Examples
    --------
    >>> benktander(Triangle.from_cumulative([[100, 200], [80]]), [210, 220]).total_reserve
    95.0
    """
    estimate = estimate_pattern(triangle, factors, tail, average, exclude, latest, round_factors)
    estimate = floored(triangle, estimate) if floor_at_one else estimate
    start = pattern_exhibit("Benktander", triangle, estimate.pattern)
    start, notes = with_prior(start, triangle, prior, premiums, loss_ratio)
    first_step = start.computed(
        "bf_reserve", "BF reserve", "to_come * prior", also=("BF IBNR", "BF unpaid")
    ).computed("bf_ultimate", "BF ultimate", "latest + bf_reserve")
    exhibit = (
        with_reserve(first_step, "bf_ultimate")
        .slip(
            "second step left out",
            "That is the Bornhuetter-Ferguson reserve. Use its ultimate as the prior, once more.",
            reserve="bf_reserve",
        )
        .slip(
            "β for 1 − β",
            "β is the share already paid. The second step, too, reserves the other share.",
            reserve="developed * bf_ultimate",
        )
    )
    to_come = exhibit.values("to_come")
    if (diverging := np.flatnonzero(np.abs(to_come) > 1)).size:
        notes.append(
            f"The share paid is outside 0 to 2 for origin "
            f"{listed(triangle.origins[i] for i in diverging)}, so the second step moves away "
            "from the chain ladder. Check the factors."
        )
    return BenktanderResult(
        **from_exhibit(exhibit, "bf_ultimate", triangle, estimate),
        credibilities=1 - to_come**2,
        warnings=warn_of([*estimate.notes, *notes]),
    )
