"""The overdispersed Poisson (ODP) model: Hardy, chapter 5.

The X_ij are independent, with mean m_ij = μ_i γ_j = exp(c + α_i + β_j) and variance φ m_ij.
The chain ladder solves the likelihood equations, so nothing is iterated, and a negative
increment is no obstacle.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask, ratio
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.chain_ladder import Estimate, project
from course_lib.methods.prediction_error import (
    ROUNDING_ERROR,
    PredictionErrorResult,
    estimate_every_factor,
)


@dataclass(frozen=True)
class Fit:
    """The fitted model, and the working behind its dispersion."""

    estimate: Estimate
    completed: Array
    means: Array
    """m̂_ij for every cell, past and future."""
    counted: Mask
    """The observed cells whose mean is not zero."""
    residuals: Array
    """Pearson's (X_ij − m̂_ij) / √|m̂_ij|, and 0 in the cells that are not counted."""
    degrees_of_freedom: int
    dispersion: float
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class OdpResult(PredictionErrorResult):
    """The chain ladder's reserves, with the ODP model's fit and standard errors.

    Attributes
    ----------
    dispersion : float
        φ̂, the sum of the squared Pearson residuals over the degrees of freedom.
    degrees_of_freedom : int
        The number of cells less the number of parameters in the mean.
    fitted : DataFrame
        m̂_ij, the mean of each incremental amount, past and future.
    residuals : DataFrame
        Pearson's (X_ij − m̂_ij) / √m̂_ij, with NaN in the future and where m̂_ij is 0.
    standard_error : Series
        The square root of each origin's mean square error of prediction.
    process_sd, estimation_sd : Series
        Its two parts, whose squares add: chance in the future payments, and in the estimates.
    total_standard_error, total_process_sd, total_estimation_sd : float
        The same for the total reserve, with the covariances between origins.
    reserve, ultimate : Series
        The amount still to be paid and the final cost, by origin.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments by future calendar period.
    method, triangle, pattern, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    fit: Fit

    @property
    def dispersion(self) -> float:
        """φ̂, the sum of the squared Pearson residuals over the degrees of freedom."""
        return self.fit.dispersion

    @property
    def degrees_of_freedom(self) -> int:
        """The number of cells less the number of parameters in the mean."""
        return self.fit.degrees_of_freedom

    @property
    def fitted(self) -> pd.DataFrame:
        """The mean of each incremental amount, m̂_ij, past and future."""
        return self.triangle.as_frame(self.fit.means)

    @property
    def residuals(self) -> pd.DataFrame:
        """Pearson's residuals, (X_ij − m̂_ij) / √m̂_ij. NaN in the future, and where m̂_ij is 0."""
        return self.triangle.as_frame(np.where(self.fit.counted, self.fit.residuals, np.nan))

    def deviance(self, *, null: bool = False) -> float:
        """2 Σ [X log(X / m̂) − (X − m̂)] over the observed cells, none of which may be negative.

        Parameters
        ----------
        null : bool, default False
            Give the null deviance, in which m̂ is one mean for all cells.

        Returns
        -------
        float
            The deviance, not divided by the dispersion.
        """
        from scipy.special import kl_div

        payments, observed = self.triangle.increments, self.triangle.observed
        for i, j in np.argwhere(payments < 0)[:1]:
            raise DataError(
                f"Origin {self.triangle.origins[i]}, development {j} is a negative payment, which "
                "has no Poisson deviance. Judge the fit by the Pearson residuals."
            )
        means = payments[observed].mean() if null else self.fit.means[observed]
        return float(2 * kl_div(payments[observed], means).sum())

    def parameters(self) -> pd.DataFrame:
        """c, α_i and β_j with their standard errors and t tests, as in Hardy's Table 5.2.

        Returns
        -------
        DataFrame
            A row for each parameter of log m_ij = c + α_i + β_j, where α_0 = β_0 = 0, and the
            columns "estimate", "standard error", "t" and "p".
        """
        from scipy import stats

        m = self.fit.means
        for i, j in np.argwhere(m <= 0)[:1]:
            raise DataError(
                f"Origin {self.triangle.origins[i]}, development {j} has a fitted mean of "
                f"{m[i, j]:,g}, which has no logarithm. Use `pattern` and `ultimate` instead."
            )
        if self.dispersion == 0:
            raise DataError("The model fits every cell exactly, so it has no t tests.")
        estimates = np.log(np.r_[m[0, 0], m[1:, 0] / m[0, 0], m[0, 1:] / m[0, 0]])
        # The information matrix Z′ diag(m) Z, for a parameter in every row and column ...
        weights = np.where(self.fit.counted, m, 0)
        rows, columns = weights.sum(axis=1), weights.sum(axis=0)
        information = np.block(
            [
                [rows.sum(), rows, columns],
                [rows[:, None], np.diag(rows), weights],
                [columns[:, None], weights.T, np.diag(columns)],
            ]
        )
        free = np.delete(np.arange(len(information)), [1, 1 + len(rows)])  # ... but α_0 = β_0 = 0.
        errors = np.sqrt(self.dispersion * np.diag(np.linalg.inv(information[np.ix_(free, free)])))
        t = estimates / errors
        p = 2 * stats.t.sf(np.abs(t), self.degrees_of_freedom)
        alphas = [f"α{i}" for i in range(1, len(rows))]
        betas = [f"β{j}" for j in range(1, len(columns))]
        return pd.DataFrame(
            {"estimate": estimates, "standard error": errors, "t": t, "p": p},
            pd.Index(["c", *alphas, *betas], name="parameter"),
        )


def odp(triangle: Triangle) -> OdpResult:
    """The chain ladder with the overdispersed Poisson model's analytic standard errors.

    The increments X_ij are independent, with mean m_ij = μ_i γ_j and variance φ m_ij.

    Parameters
    ----------
    triangle : Triangle
        Increments may be negative, but no origin's latest amount may be.

    Returns
    -------
    OdpResult
        The chain ladder's ``.reserve``, with ``.standard_error``, ``.process_sd`` and
        ``.estimation_sd`` by origin, ``.total_standard_error``, and the fit: ``.dispersion``,
        ``.fitted``, ``.residuals``, ``.parameters()`` and ``.deviance()``.

    Examples
    --------
    >>> result = odp(Triangle.from_cumulative([[100, 150, 160], [100, 90], [100]]))
    >>> round(result.total_reserve), round(result.dispersion, 1)
    (34, 80.0)
    """
    fit = fit_odp(triangle)
    future = ~triangle.observed
    estimation, total_estimation = estimation_errors(triangle, fit)
    return OdpResult(
        method="Overdispersed Poisson",
        triangle=triangle,
        pattern=fit.estimate.pattern,
        completed=fit.completed,
        estimate=fit.estimate,
        fit=fit,
        process_variances=fit.dispersion * np.abs(fit.means).sum(axis=1, where=future),
        estimation_errors=estimation,
        total_estimation_error=total_estimation,
        warnings=warn_of(fit.notes),
    )


def fit_odp(triangle: Triangle) -> Fit:
    """m̂_ij = Ĉ_iJ γ̂_j, and φ̂ = Σ (X_ij − m̂_ij)² / m̂_ij / (cells − parameters)."""
    estimate = estimate_every_factor(require_triangle(triangle), "the ODP model")
    _refuse_negative_totals(triangle, estimate)
    completed = project(triangle, estimate.pattern)
    means = np.outer(completed[:, -1], _shares(estimate))

    counted = triangle.observed & (means != 0)
    errors = triangle.increments - means
    errors = np.where(counted & (np.abs(errors) > ROUNDING_ERROR * completed[:, -1:]), errors, 0)
    residuals = ratio(errors, np.sqrt(np.abs(means)))
    cells = int(counted.sum())
    parameters = max(int(counted.any(axis=1).sum() + counted.any(axis=0).sum()) - 1, 0)
    if cells <= parameters:
        raise DataError(
            f"The dispersion cannot be estimated: {cells} cells have a mean other than zero, and "
            f"they need {parameters} parameters. Give at least two origins with payments in the "
            "same two development periods, or use chain_ladder for the reserve alone."
        )
    freedom = cells - parameters
    dispersion = float((residuals**2).sum() / freedom)
    notes = (*estimate.notes, *_notes(triangle, means))
    return Fit(estimate, completed, means, counted, residuals, freedom, dispersion, notes)


def estimation_errors(triangle: Triangle, fit: Fit) -> tuple[Array, float]:
    """Var[R̂_i] and Var[R̂], by the delta method applied to R̂_i = C_i,I−i (λ̂_I−i − 1).

    In this model the latest amounts and the factors are uncorrelated, with Var[C] = φ C and
    Var[log f̂_j] = φ (1 / S_j − 1 / S⁺_j), where f̂_j = S⁺_j / S_j. The result equals the GLM's
    m′ Z Cov(θ̂) Z′ m, and takes time in proportion to the number of cells. For a factor below
    1, where there is no GLM, the size of 1 / S_j − 1 / S⁺_j is used.
    """
    S, T, latest = fit.estimate.denominators, fit.estimate.numerators, triangle.diagonal
    ultimate = fit.completed[:, -1]
    from_latest = fit.dispersion * ratio((ultimate - latest) ** 2, latest)
    log_factor_variance = fit.dispersion * ratio(np.abs(T - S), S * T)
    exposed = np.where(fit.estimate.used, 0, ultimate[:, None])  # Ĉ_iJ, where it rests on f̂_j
    by_origin = from_latest + (exposed**2 * log_factor_variance).sum(axis=1)
    total = from_latest.sum() + (exposed.sum(axis=0) ** 2 * log_factor_variance).sum()
    return by_origin, float(total)


def _shares(estimate: Estimate) -> Array:
    """γ̂_j, from β̂_j = β̂_j+1 S_j / S⁺_j. Unlike 1 / λ̂_j, that is 0 before any payment."""
    back = ratio(estimate.denominators, estimate.numerators, 1.0)
    back[np.abs(back - 1) < ROUNDING_ERROR] = 1
    return np.diff(np.append(back, 1)[::-1].cumprod()[::-1], prepend=0)


def _refuse_negative_totals(triangle: Triangle, estimate: Estimate) -> None:
    advice = "Correct the amounts, or use chain_ladder for the reserve alone."
    for i in np.flatnonzero(triangle.diagonal < 0)[:1]:
        raise DataError(
            f"Origin {triangle.origins[i]} has a latest amount of {triangle.diagonal[i]:,g}, and "
            f"the ODP model cannot give an origin a negative mean. {advice}"
        )
    S, T = estimate.denominators, estimate.numerators
    for j in np.flatnonzero((S < 0) | (T < 0) | ((T == 0) & (S > 0)))[:1]:
        raise DataError(
            f"From development {j} to {j + 1} the cumulative amounts go from {S[j]:,g} to "
            f"{T[j]:,g} in all, and the ODP model needs them to be positive. {advice}"
        )


def _notes(triangle: Triangle, means: Array) -> list[str]:
    notes = []
    if (negative := (means < 0).any(axis=0)).any():
        notes.append(
            f"Payments in development {listed(np.flatnonzero(negative))} add to less than zero. "
            "A variance of φ times a negative mean is impossible, so the mean's size is used, "
            "and the standard errors are a rough guide."
        )
    origins = [triangle.origins[i] for i in np.flatnonzero(~means.any(axis=1))]
    for kind, names in (("development", np.flatnonzero(~means.any(axis=0))), ("origin", origins)):
        if len(names):
            notes.append(
                f"Payments in {kind} {listed(names)} add to zero. Those cells get a mean and a "
                "variance of 0, and are left out of the dispersion and its degrees of freedom."
            )
    return notes
