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

    >>> FrequencyPrior.random_walk(50, 10, start_variance=100).covariance(2).tolist()
    [[110.0, 110.0], [110.0, 120.0]]
    """

    model: str
    mean: float
    """τ, or τ_0."""
    variance: float
    """λ."""
    level_variance: float = 0.0
    """λ_0, the variance of the level that all origins share."""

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
        """Independent frequencies with a known mean τ and variance λ."""
        return cls("buhlmann_straub", mean, variance)

    @classmethod
    def hierarchical(cls, mean: float, variance: float, *, mean_variance: float) -> Self:
        """Frequencies with variance λ about an unknown level, of mean τ_0 and variance λ_0."""
        return cls("hierarchical", mean, variance, mean_variance)

    @classmethod
    def random_walk(cls, mean: float, variance: float, *, start_variance: float) -> Self:
        """Frequencies that take steps of variance λ from a start of mean τ_0 and variance λ_0."""
        return cls("random_walk", mean, variance, start_variance)

    def covariance(self, origins: int) -> Array:
        """Λ: λ_0 + λ min(j, j′) for the random walk, with j from 1, and otherwise λ_0 + λ I."""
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
