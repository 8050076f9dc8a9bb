"""What Mack's model and the overdispersed Poisson model both add to the chain ladder."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array
from course_lib.core.errors import DataError
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import ChainLadderResult, Estimate, estimate_pattern

ROUNDING_ERROR = 1e-12
"""A difference below this share of the amounts is floating-point error, and counts as zero."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PredictionErrorResult(ChainLadderResult):
    """Chain-ladder reserves, with MSEP = process variance + estimation error, Hardy (4.1)."""

    process_variances: Array
    """The process variance of each origin."""
    estimation_errors: Array
    """The estimation error of each origin, on the scale of a variance."""
    total_estimation_error: float
    """The estimation error of the total, which includes the covariances between origins."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not np.isfinite(self.total_standard_error):
            raise DataError(
                "The standard error is too large to compute. Look for a link ratio that starts "
                "from an amount just above zero, and set that amount to 0."
            )

    @property
    def process_sd(self) -> pd.Series:
        """The spread of each origin's future payments, were the parameters known."""
        return self.triangle.as_series(np.sqrt(self.process_variances), "process s.d.")

    @property
    def estimation_sd(self) -> pd.Series:
        """The square root of each origin's estimation error."""
        return self.triangle.as_series(np.sqrt(self.estimation_errors), "estimation s.d.")

    @property
    def standard_error(self) -> pd.Series:
        """The square root of each origin's mean square error of prediction."""
        return self.triangle.as_series(
            np.sqrt(self.process_variances + self.estimation_errors), "standard error"
        )

    @property
    def total_process_sd(self) -> float:
        """The process s.d. of the total. Origins are independent, so their variances add."""
        return float(np.sqrt(self.process_variances.sum()))

    @property
    def total_estimation_sd(self) -> float:
        """The square root of the total's estimation error, covariance term included."""
        return float(np.sqrt(self.total_estimation_error))

    @property
    def total_standard_error(self) -> float:
        """The standard error of the total reserve."""
        return float(np.sqrt(self.process_variances.sum() + self.total_estimation_error))

    def summary(self) -> pd.DataFrame:
        """The reserves and their errors by origin, with a last row for the total."""
        frame = super().summary()
        for by_origin, total in (
            (self.process_sd, self.total_process_sd),
            (self.estimation_sd, self.total_estimation_sd),
            (self.standard_error, self.total_standard_error),
        ):
            frame[by_origin.name] = np.append(by_origin, total)
        return frame


def estimate_every_factor(triangle: Triangle, model: str) -> Estimate:
    """The chain ladder's estimates, for a model that has no place for a selected factor."""
    try:
        return estimate_pattern(triangle)
    except DataError as error:
        raise DataError(
            f"{error} Only chain_ladder takes selected factors: {model} must estimate them all."
        ) from None
