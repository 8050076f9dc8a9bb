"""The Poisson model, X_ij ~ Poisson(μ_i γ_j): Hardy, section 3.5."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, probability
from course_lib.core.errors import KNOWN_PARAMETERS, DataError, warn_of
from course_lib.core.markup import with_footnote
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.chain_ladder import Estimate, estimate_pattern, project

FOR_COUNTS = "A variance equal to the mean suits numbers of claims, and not money."
_LEFT_OUT = f"{KNOWN_PARAMETERS} {FOR_COUNTS}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PoissonResult(ReserveResult):
    """The maximum likelihood fit: μ̂_i is ``ultimate``, and γ̂_j the pattern's incremental share.

    Attributes
    ----------
    fitted : DataFrame
        μ̂_i γ̂_j, the mean of each observed increment, with NaN in the future.
    log_likelihood : float
        The maximum, with the terms in log X_ij! included.
    process_sd : Series
        The square root of each origin's reserve. It leaves out estimation error.
    reserve, ultimate : Series
        The amount still to be paid and the final cost, by origin.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments by future calendar period.
    method, triangle, pattern, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    estimate: Estimate
    fitted_values: Array

    @property
    def fitted(self) -> pd.DataFrame:
        """μ̂_i γ̂_j, the mean of each observed increment, with NaN in the future."""
        return self.triangle.as_frame(self.fitted_values)

    @property
    def log_likelihood(self) -> float:
        """Σ (X_ij log μ̂_i γ̂_j − μ̂_i γ̂_j − log X_ij!) over the observed cells."""
        from scipy.special import gammaln, xlogy

        x = self.triangle.increments
        terms = xlogy(x, self.fitted_values) - self.fitted_values - gammaln(x + 1)
        return float(terms.sum(where=self.triangle.observed))

    @property
    def process_sd(self) -> pd.Series:
        """√R̂_i: what an origin has still to pay is Poisson, so its variance is its mean."""
        return self.triangle.as_series(np.sqrt(self.reserves), "process s.d.")

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """The normal interval R̂ ± z √R̂ for each origin and the total, cut off at zero.

        It takes the fitted parameters as true, so it leaves out estimation error.

        Parameters
        ----------
        level : float, default 0.95
            The probability that the interval is meant to cover, between 0 and 1.

        Returns
        -------
        DataFrame
            The columns "lower", "reserve" and "upper", by origin, with a last row for the total.
        """
        level = probability(level, "The level")
        reserve = self.summary()["reserve"]
        margin = -NormalDist().inv_cdf((1 - level) / 2) * np.sqrt(reserve)
        lower = (reserve - margin).clip(lower=0)
        frame = pd.DataFrame({"lower": lower, "reserve": reserve, "upper": reserve + margin})
        return with_footnote(frame, _LEFT_OUT, "lower", "upper")

    def summary(self) -> pd.DataFrame:
        """The main figures by origin, with a last row of totals."""
        frame = super().summary()
        frame["process s.d."] = np.sqrt(frame["reserve"])
        return with_footnote(frame, _LEFT_OUT, "process s.d.")


def poisson_model(triangle: Triangle) -> PoissonResult:
    """Fit independent Poisson increments by maximum likelihood. The reserve is the chain ladder's.

    The likelihood equations say that the fitted rows and columns add to the observed ones, and
    the chain ladder solves them, so no search is needed.

    Parameters
    ----------
    triangle : Triangle
        Numbers of claims, with no negative increment. For the spread of amounts, use `odp`.

    Returns
    -------
    PoissonResult
        ``.reserve`` and ``.ultimate``, with ``.fitted``, ``.log_likelihood``, ``.process_sd``
        and ``.interval()``.

    Examples
    --------
    >>> poisson_model(Triangle.from_incremental([[10, 5], [18]])).process_sd.tolist()
    [0.0, 3.0]
    """
    payments = require_triangle(triangle).increments
    for i, j in np.argwhere(payments < 0)[:1]:
        raise DataError(
            f"The increment of origin {triangle.origins[i]}, development {j} is "
            f"{payments[i, j]:g}, and a Poisson variable cannot be negative. "
            "Use chain_ladder for the same estimate without that assumption."
        )
    estimate = estimate_pattern(triangle)
    completed = project(triangle, estimate.pattern)
    return PoissonResult(
        method="Poisson model",
        triangle=triangle,
        pattern=estimate.pattern,
        completed=completed,
        estimate=estimate,
        fitted_values=np.where(
            triangle.observed, np.outer(completed[:, -1], shares(estimate)), np.nan
        ),
        warnings=warn_of(estimate.notes),
    )


def shares(estimate: Estimate) -> Array:
    """γ̂_j, from β̂_j = β̂_j+1 / f̂_j. Where a column grew from nothing, β̂_j is 0."""
    top, bottom = estimate.numerators, estimate.denominators
    inverse_factors = np.divide(bottom, top, out=np.ones(len(top)), where=top > 0)
    return np.diff(np.append(inverse_factors, 1.0)[::-1].cumprod()[::-1], prepend=0)
