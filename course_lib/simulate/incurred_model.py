"""The claim-level model of Bühlmann, Schnieper and Straub (1980), section 6.

Origins i, reporting delays r and development years j count from 0. The paper counts from 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.delays import read_by_delay, read_shares
from course_lib.claims.split import ibner_components as formulas
from course_lib.core.arrays import Array, Integers, frozen, number, whole_number
from course_lib.core.errors import DataError
from course_lib.core.markup import Displayed, Html, table
from course_lib.simulate.settlements import not_negative_numbers

MOST_CLAIMS = 5_000_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class IncurredModel(Displayed):
    """Claims that are reported late and then grow: Bühlmann, Schnieper and Straub (1980).

    The defaults are the paper's standard example, with ten origins and ten reporting delays.

    Parameters
    ----------
    volumes : list of float, optional
        Each origin's exposure. Give at least as many as there are reporting delays.
    frequency : float, default 0.1128
        The mean number of claims for each unit of volume. The number is Poisson.
    reporting : list of float, optional
        The probability of each reporting delay, from 0.
    log_means : list of float, optional
        The mean log of a claim's first estimate, by reporting delay, in the first origin's money.
    drifts : list of float, optional
        The mean of the normal step that the log takes from development j to j + 1. There is one
        fewer than there are delays.
    inflation : float, default 0.05
        The growth in the size of a claim from one origin to the next.
    initial_variance : float, default 1
        The variance of the log of a first estimate, which is normal.
    volatility : float, default 10
        The variance of a step, as a multiple of its drift.
    first_origin : int, default 1970
        The year of the first origin.

    Attributes
    ----------
    growth_rates : Series
        λ_j, a claim's mean growth from development j to j + 1.
    initial_claims : Series
        c_r, a new claim's mean size by reporting delay, in the first origin's money.
    volumes, reporting, log_means, drifts : ndarray
        As given, read-only.
    frequency, inflation, initial_variance, volatility, first_origin
        As given.

    Examples
    --------
    >>> IncurredModel(volatility=0).growth_rates.round(3).tolist()[:3]
    [1.018, 1.015, 1.013]
    """

    volumes: Any = (800, 1000, 700, 600, 500, 700, 900, 1200, 1600, 2000)
    frequency: float = 0.1128
    reporting: Any = (0.3, 0.2, 0.15, 0.1, 0.1, 0.05, 0.05, 0.02, 0.02, 0.01)
    log_means: Any = (1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.65, 1.7, 1.73, 1.75)
    drifts: Any = (0.018, 0.015, 0.013, 0.011, 0.009, 0.007, 0.005, 0.003, 0.001)
    inflation: float = 0.05
    initial_variance: float = 1.0
    volatility: float = 10.0
    first_origin: int = 1970

    def __post_init__(self) -> None:
        checked = {
            "volumes": frozen(not_negative_numbers(self.volumes, "volumes")),
            "frequency": number(self.frequency, "The frequency", above=0),
            "reporting": frozen(read_shares(self.reporting, "reporting")),
            "log_means": frozen(read_by_delay(self.log_means, "log mean")),
            "drifts": frozen(not_negative_numbers(self.drifts, "drifts")),
            "inflation": number(self.inflation, "The inflation", above=-1),
            "initial_variance": number(self.initial_variance, "initial_variance"),
            "volatility": number(self.volatility, "volatility"),
            "first_origin": whole_number(self.first_origin, "first_origin"),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if min(self.initial_variance, self.volatility) < 0 or not self.volumes.all():
            raise DataError(
                "Give volumes above 0, and an initial_variance and volatility of 0 or more."
            )
        n = len(self.reporting)
        if (len(self.log_means), len(self.drifts)) != (n, n - 1) or len(self.volumes) < n:
            raise DataError(
                f"With {n} reporting delays, give {n} log_means, {n - 1} drifts and at least {n} "
                f"volumes. There are {len(self.log_means)}, {len(self.drifts)} and "
                f"{len(self.volumes)}."
            )
        if self.expected_claims > MOST_CLAIMS:
            raise DataError(
                f"The model expects {self.expected_claims:,.0f} claims, and each is simulated. "
                f"Lower the volumes or the frequency, for at most {MOST_CLAIMS:,}."
            )
        spread = (self.initial_variance + self.volatility * self.drifts.sum()) / 2
        inflated = len(self.volumes) * np.log1p(self.inflation)
        if np.abs(self.log_means).max() + self.drifts.sum() + spread + abs(inflated) > 60:
            raise DataError(
                "The claims are too large to simulate. Give log_means and drifts as logs."
            )

    @property
    def growth_rates(self) -> pd.Series:
        """λ_j = exp(γ_j (1 + σ² / 2)), a claim's mean growth from development j to j + 1."""
        rates = np.exp(self.drifts * (1 + self.volatility / 2))
        return pd.Series(rates, name="λ").rename_axis("development")

    @property
    def initial_claims(self) -> pd.Series:
        """c_r = exp(μ_r + σ₀² / 2), a new claim's mean size in the first origin's money."""
        sizes = np.exp(self.log_means + self.initial_variance / 2)
        return pd.Series(sizes, name="c").rename_axis("reporting delay")

    @property
    def expected_claims(self) -> float:
        return float(self.volumes.sum() * self.frequency)

    @property
    def origins(self) -> range:
        return range(self.first_origin, self.first_origin + len(self.volumes))

    @property
    def ages(self) -> Integers:
        return np.minimum(np.arange(len(self.volumes))[::-1], len(self.drifts))

    def true_reserves(self, X: Array) -> tuple[Array, Array]:
        """Formulas (I) and (II) with the true parameters. Only (I) depends on the data."""
        H = formulas.to_ultimate(np.tile(self.growth_rates, (len(self.reporting), 1)))
        pv, c = self.reporting * self.frequency, self.initial_claims.to_numpy()
        first = formulas.first_amounts(pv, c, np.array(self.inflation), self.volumes, self.ages)
        return formulas.ibner(X, H, self.ages), formulas.ibnr(first, H)

    def draw_counts(self, rng: np.random.RandomState, *runs: int) -> Integers:
        """U[..., i, r]. A Poisson number of claims, sorted by delay, gives independent Poissons."""
        expected = np.outer(self.volumes, self.reporting) * self.frequency
        return rng.poisson(expected, (*runs, *expected.shape))

    def draw_claims(
        self, rng: np.random.RandomState, claims: Integers, until: Integers
    ) -> Iterator[tuple[int, int, Array]]:
        """For each cohort (i, r), Z[j, k]: claim k's amount from development r to until[i]."""
        for i, r in np.argwhere(np.arange(claims.shape[1]) <= until[:, None]):
            drifts = self.drifts[r : until[i]]
            means = np.append(self.log_means[r] + i * np.log1p(self.inflation), drifts)
            sds = np.sqrt(np.append(self.initial_variance, self.volatility * drifts))
            steps = means[:, None] + sds[:, None] * rng.standard_normal((len(means), claims[i, r]))
            yield i, r, np.exp(steps.cumsum(axis=0))

    def render(self) -> Html:
        given = {"p": self.reporting, "μ": self.log_means, "γ": pd.Series(self.drifts)}
        frame = pd.DataFrame({"c": self.initial_claims, "λ": self.growth_rates}).assign(**given)
        caption = (
            f"{self.expected_claims:,.0f} claims are expected in {len(self.volumes)} origins. "
            f"δ = {self.inflation:g}, σ² = {self.volatility:g}, σ₀² = {self.initial_variance:g}."
        )
        return table(frame[[*given, "λ", "c"]].T.rename_axis(columns="year"), 3, caption=caption)


def require_model(model: IncurredModel) -> IncurredModel:
    """`model`, if it is one."""
    if not isinstance(model, IncurredModel):
        raise DataError(f"`model` is a {type(model).__name__}. Make one with IncurredModel().")
    return model
