"""The Bayesian reserve from Poisson increments and a gamma prior. It is not in Hardy's note."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, by_origin, number
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.markup import with_footnote
from course_lib.core.triangle import Triangle
from course_lib.methods.bornhuetter_ferguson import CredibilityResult, develop, paid_share
from course_lib.methods.chain_ladder import Selection, estimate_pattern
from course_lib.methods.poisson_model import FOR_COUNTS

KNOWN_PATTERN = (
    "The spread allows for doubt about each origin's μ, but leaves out parameter error in the "
    "pattern."
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PoissonGammaResult(CredibilityResult):
    """Posterior mean reserves. The spreads take the pattern as known.

    Attributes
    ----------
    posterior : DataFrame
        The gamma distribution of each μ_i given its payments: "shape", "rate", "mean" and "s.d.".
    predictive_sd : Series
        The standard deviation of what each origin has still to pay.
    prior : Series
        The prior mean of each μ_i.
    credibility : Series
        The weight of the chain ladder's ultimate in each origin's ultimate.
    reserve, ultimate : Series
        The amount still to be paid and the final cost, by origin.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments by future calendar period.
    method, triangle, pattern, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    dispersion: float
    prior_shape: Array
    prior_rate: Array
    posterior_shape: Array
    posterior_rate: Array
    z: Array
    """The chain ladder's weight in the posterior mean of μ_i."""

    @property
    def posterior(self) -> pd.DataFrame:
        """The gamma distribution of each μ_i given its payments: shape, rate, mean and s.d."""
        shape, rate = self.posterior_shape, self.posterior_rate
        parts = {"shape": shape, "rate": rate, "mean": shape / rate, "s.d.": np.sqrt(shape) / rate}
        frame = pd.DataFrame(parts, pd.Index(self.triangle.origins, name="origin"))
        return with_footnote(frame, KNOWN_PATTERN, "s.d.")

    @property
    def predictive_sd(self) -> pd.Series:
        """The s.d. of what each origin has still to pay: √(φ R_i + (1 − β)² Var[μ_i | data])."""
        unpaid = 1 - self.paid_share
        variance = (
            self.dispersion * self.reserves
            + unpaid**2 * self.posterior_shape / self.posterior_rate**2
        )
        return self.triangle.as_series(np.sqrt(variance), "predictive s.d.")

    def summary(self) -> pd.DataFrame:
        """The main figures by origin, with a last row of totals. Origins are independent."""
        frame, sd = super().summary(), self.predictive_sd.to_numpy()
        frame["predictive s.d."] = np.append(sd, np.sqrt(sd @ sd))
        for_money = f" {FOR_COUNTS} For money, give a dispersion." if self.dispersion == 1 else ""
        return with_footnote(frame, KNOWN_PATTERN + for_money, "predictive s.d.")


def poisson_gamma(
    triangle: Triangle,
    prior: Any,
    cv: Any,
    *,
    dispersion: float = 1.0,
    factors: Selection = None,
    tail: float = 1.0,
) -> PoissonGammaResult:
    """Reserve the unpaid share of the posterior mean of μ_i, when X_ij | μ_i ~ Poisson(μ_i γ_j).

    Parameters
    ----------
    triangle : Triangle
        Numbers of claims, or amounts if there is a `dispersion`.
    prior : float, list, Series or dict
        The mean of μ_i's gamma prior, which is an ultimate: one number, or one for each origin.
    cv : float, list, Series or dict
        The prior's standard deviation over its mean. A small one gives Bornhuetter-Ferguson,
        and a large one the chain ladder.
    dispersion : float, default 1.0
        φ, in the triangle's units, such that X_ij / φ is the Poisson count.
    factors : Pattern, list or dict, optional
        Selected development factors, as in `chain_ladder`. By default all are estimated.
    tail : float, default 1.0
        The factor from the last column to ultimate.

    Returns
    -------
    PoissonGammaResult
        ``.reserve`` and ``.ultimate``, with ``.posterior``, ``.predictive_sd`` and
        ``.credibility``.

    Examples
    --------
    >>> counts = Triangle.from_incremental([[10, 10], [14]])
    >>> poisson_gamma(counts, 16, 0.25).reserve.tolist()
    [0.0, 10.0]
    """
    estimate = estimate_pattern(triangle, factors, tail)
    mean = by_origin(prior, triangle.origins, "prior ultimate", above=0)
    spread = by_origin(cv, triangle.origins, "prior coefficient of variation", above=0)
    phi = number(dispersion, "The dispersion", above=0)
    beta = paid_share(triangle, estimate.pattern)
    notes = [*estimate.notes, *_check_counts(triangle, beta)]

    prior_shape = 1 / spread**2
    prior_rate = prior_shape / mean
    shape = prior_shape + triangle.diagonal / phi
    rate = prior_rate + beta / phi
    z = beta / (beta + phi * prior_rate)
    return PoissonGammaResult(
        method="Poisson-gamma",
        triangle=triangle,
        pattern=estimate.pattern,
        completed=develop(triangle, estimate.pattern, shape / rate),
        estimate=estimate,
        priors=mean,
        credibilities=1 - (1 - beta) * (1 - z),
        expected=shape / rate,
        dispersion=phi,
        prior_shape=prior_shape,
        prior_rate=prior_rate,
        posterior_shape=shape,
        posterior_rate=rate,
        z=z,
        warnings=warn_of(notes),
    )


def _check_counts(triangle: Triangle, beta: Array) -> list[str]:
    """The posterior needs only each origin's paid and unpaid totals to be possible counts."""
    for i in np.flatnonzero(triangle.diagonal < 0)[:1]:
        raise DataError(
            f"The latest amount of origin {triangle.origins[i]} is {triangle.diagonal[i]:g}, and "
            "a Poisson variable cannot be negative. Use bornhuetter_ferguson."
        )
    for i in np.flatnonzero((beta < 0) | (beta > 1))[:1]:
        raise DataError(
            f"The factors from development {triangle.ages[i]} on multiply to less than 1, so "
            f"origin {triangle.origins[i]} would have a negative Poisson mean. "
            "Select factors of 1 or more, or use bornhuetter_ferguson."
        )
    cells = [
        f"origin {triangle.origins[i]} at {j}" for i, j in np.argwhere(triangle.increments < 0)
    ]
    note = (
        f"Negative increments cannot be Poisson, and are netted into their rows: {listed(cells)}."
    )
    return [note] if cells else []
