"""The Bornhuetter-Ferguson method: Hardy, section 3.3. Its relatives share the result type."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, by_origin
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Estimate, Links, Selection, estimate_pattern, with_past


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
        return paid_share(self.triangle, self.pattern)

    @property
    def chain_ladder_ultimate(self) -> Array:
        return self.triangle.diagonal / self.paid_share


def bornhuetter_ferguson(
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
    """Reserve the unpaid share of a prior ultimate: R̃_i = (1 − β̂_I−i) μ_i, Hardy (3.8).

    `prior` is μ_i by origin, usually a loss ratio times the earned premium. The pattern is the
    chain ladder's, and the other arguments change it as they do in `chain_ladder`.

    >>> paid = Triangle.from_cumulative([[100, 200], [80]])
    >>> bornhuetter_ferguson(paid, [210, 220]).reserve.tolist()
    [0.0, 110.0]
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
    return CredibilityResult(
        method="Bornhuetter-Ferguson",
        triangle=triangle,
        pattern=estimate.pattern,
        completed=develop(triangle, estimate.pattern, mu),
        estimate=estimate,
        priors=mu,
        credibilities=paid_share(triangle, estimate.pattern),
        expected=mu,
        warnings=warn_of([*estimate.notes, *notes]),
    )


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
