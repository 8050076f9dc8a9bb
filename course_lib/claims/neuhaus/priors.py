"""Three priors for the claim frequencies Θ_j: Neuhaus, sections 4.2 to 4.4."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from course_lib.core.arrays import Array, number
from course_lib.core.errors import DataError
from course_lib.core.markup import Displayed, Html, paragraph

MODELS = {
    "buhlmann_straub": "Bühlmann-Straub",
    "hierarchical": "Hierarchical",
    "random_walk": "Random walk",
}


@dataclass(frozen=True, repr=False)
class FrequencyPrior(Displayed):
    """What is believed of the expected numbers of claims per unit of exposure, before the data.

    Make one with `buhlmann_straub`, `hierarchical` or `random_walk`, or estimate it with
    `estimate_frequency_prior`.

    Parameters
    ----------
    model : {"buhlmann_straub", "hierarchical", "random_walk"}
        How the origins' frequencies are related.
    mean : float
        τ, the expected frequency, above 0.
    variance : float
        λ, the variance of an origin's frequency about the level, or of one step of the walk.
    level_variance : float, default 0
        λ₀, the variance of the level that all origins share. It is 0 for Bühlmann-Straub.

    Attributes
    ----------
    model, mean, variance, level_variance
        As given.

    Examples
    --------
    >>> FrequencyPrior.random_walk(50, 10, start_variance=100).covariance(2).tolist()
    [[110.0, 110.0], [110.0, 120.0]]
    """

    model: str
    mean: float
    variance: float
    level_variance: float = 0.0

    def __post_init__(self) -> None:
        require_prior_name(self.model)
        object.__setattr__(self, "mean", number(self.mean, "The mean frequency", above=0))
        for name in ("variance", "level_variance"):
            value = not_negative(getattr(self, name), f"The prior's {name.replace('_', ' ')}")
            object.__setattr__(self, name, value)
        if self.model == "buhlmann_straub" and self.level_variance:
            raise DataError("The Bühlmann-Straub mean is known. Use the hierarchical prior.")

    @classmethod
    def buhlmann_straub(cls, mean: float, variance: float) -> Self:
        """Independent frequencies about a known mean.

        Parameters
        ----------
        mean, variance : float
            τ and λ of each origin's frequency, in claims per unit of exposure.

        Returns
        -------
        FrequencyPrior
            One in which an origin learns nothing from the others.
        """
        return cls("buhlmann_straub", mean, variance)

    @classmethod
    def hierarchical(cls, mean: float, variance: float, *, mean_variance: float) -> Self:
        """Frequencies that scatter about one unknown level.

        Parameters
        ----------
        mean : float
            τ₀, the expected level, in claims per unit of exposure.
        variance : float
            λ, the variance of an origin's frequency about the level.
        mean_variance : float
            λ₀, the variance of the level.

        Returns
        -------
        FrequencyPrior
            One in which an origin learns from all the others, however far away.
        """
        return cls("hierarchical", mean, variance, mean_variance)

    @classmethod
    def random_walk(cls, mean: float, variance: float, *, start_variance: float) -> Self:
        """Frequencies that take a random step from each origin to the next.

        Parameters
        ----------
        mean : float
            τ₀, the expected start, in claims per unit of exposure.
        variance : float
            λ, the variance of one step.
        start_variance : float
            λ₀, the variance of the start.

        Returns
        -------
        FrequencyPrior
            One in which an origin learns most from its neighbours.
        """
        return cls("random_walk", mean, variance, start_variance)

    def covariance(self, origins: int) -> Array:
        """Λ, the covariance matrix of the origins' frequencies.

        Parameters
        ----------
        origins : int
            The number of origins.

        Returns
        -------
        ndarray
            λ₀ + λ min(j, j′) for the random walk, with j from 1, and otherwise λ₀ + λ I.
        """
        j = np.arange(1, origins + 1)
        own = np.minimum.outer(j, j) if self.model == "random_walk" else np.eye(origins)
        return self.level_variance + self.variance * own

    def render(self) -> Html:
        level = f", λ0 = {self.level_variance:,.4g}" if self.model != "buhlmann_straub" else ""
        text = f"{MODELS[self.model]} prior: τ = {self.mean:,.4g}, λ = {self.variance:,.4g}{level}"
        return paragraph(text)


def require_prior_name(model: Any) -> str:
    """`model` if it names a prior."""
    if not isinstance(model, str) or model not in MODELS:
        raise DataError(f"{model!r} is not a prior. Choose one of: {', '.join(MODELS)}.")
    return model


def require_prior(prior: Any) -> FrequencyPrior:
    """`prior` if it is a FrequencyPrior."""
    if not isinstance(prior, FrequencyPrior):
        raise DataError("Give a prior such as FrequencyPrior.buhlmann_straub(mean, variance).")
    return prior


def not_negative(value: Any, name: str) -> float:
    """`value` as a finite float of zero or more."""
    if (result := number(value, name)) < 0:
        raise DataError(f"{name} is {result:g}. It cannot be negative.")
    return result
