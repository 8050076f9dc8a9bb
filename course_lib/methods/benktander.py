"""The Benktander method: Bornhuetter-Ferguson, twice. It is not in Hardy's note."""

from typing import Any

import numpy as np

from course_lib.core.errors import listed, warn_of
from course_lib.core.triangle import Triangle
from course_lib.methods.bornhuetter_ferguson import CredibilityResult, develop, paid_share, volumes
from course_lib.methods.chain_ladder import Links, Selection, estimate_pattern


def benktander(
    triangle: Triangle,
    prior: Any,
    *,
    factors: Selection = None,
    tail: float = 1.0,
    average: str = "volume",
    exclude: Links = (),
    latest: int | None = None,
    round_factors: int | None = None,
) -> CredibilityResult:
    """Reserve the unpaid share of the Bornhuetter-Ferguson ultimate: R_i = (1 − β̂_I−i) C̃_iJ.

    The chain ladder's weight rises from β to 1 − (1 − β)². The arguments are those of
    `bornhuetter_ferguson`.

    >>> benktander(Triangle.from_cumulative([[100, 200], [80]]), [210, 220]).total_reserve
    95.0
    """
    estimate = estimate_pattern(
        triangle,
        factors,
        tail,
        average=average,
        exclude=exclude,
        latest=latest,
        round_factors=round_factors,
    )
    mu, notes = volumes(triangle, prior, "prior ultimate")
    unpaid = 1 - paid_share(triangle, estimate.pattern)
    bf_ultimate = triangle.diagonal + unpaid * mu
    if (diverging := np.flatnonzero(np.abs(unpaid) > 1)).size:
        notes.append(
            f"The share paid is outside 0 to 2 for origin "
            f"{listed(triangle.origins[i] for i in diverging)}, so the second step moves away "
            "from the chain ladder. Check the factors."
        )
    return CredibilityResult(
        method="Benktander",
        triangle=triangle,
        pattern=estimate.pattern,
        completed=develop(triangle, estimate.pattern, bf_ultimate),
        estimate=estimate,
        priors=mu,
        credibilities=1 - unpaid**2,
        expected=bf_ultimate,
        warnings=warn_of([*estimate.notes, *notes]),
    )
