"""Mack's model: Hardy, chapter 4.

E[C_i,j+1 | C_ij] = f_j C_ij and Var[C_i,j+1 | C_ij] = σ²_j C_ij, with independent origins.

Hardy's formulas have the ratio Ĉ_iJ / f_j. Here it is written as Ĉ_ij λ_j+1, which is the same
number and needs no division, so that an amount or a factor of zero does no harm.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask, number, ratio
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.pattern import by_development
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.averages import links_named
from course_lib.methods.chain_ladder import Estimate, project
from course_lib.methods.prediction_error import (
    ROUNDING_ERROR,
    PredictionErrorResult,
    estimate_every_factor,
)


@dataclass(frozen=True)
class Variances:
    """σ̂²_j and its working. Cell (i, j) stands for the link from column j to j + 1."""

    sigma2: Array
    errors: Array
    """C_i,j+1 − f̂_j C_ij, and 0 where the link is not usable."""
    squares: Array
    """C_ij (f_ij − f̂_j)², and 0 where the link is not usable."""
    usable: Mask
    """The links that are observed and start above zero."""
    estimated: Mask
    """The columns whose σ̂² comes from their own link ratios."""
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MackResult(PredictionErrorResult):
    """The chain ladder's reserves, with Mack's standard errors.

    Attributes
    ----------
    sigma : Series
        σ̂_j, for the step from column j to column j + 1. It is not squared.
    residuals : DataFrame
        Standardised residuals, adjusted for leverage, in the cell that each link leads to.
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

    variances: Variances

    @property
    def sigma(self) -> pd.Series:
        """σ̂_j, for the step from column j to column j + 1."""
        return by_development(np.sqrt(self.variances.sigma2), "σ")

    @property
    def residuals(self) -> pd.DataFrame:
        """Standardised residuals, adjusted for leverage, in the cell that each link leads to.

        r_i,j+1 = (C_i,j+1 − f̂_j C_ij) / √(σ̂²_j C_ij (1 − C_ij / S_j)). A cell is NaN if it has
        none: in column 0, in the future, after a zero, or where the variance below is zero.
        """
        return self.triangle.as_frame(self.scaled_residuals).iloc[:, 1:]

    @property
    def scaled_residuals(self) -> Array:
        """The residuals in an array of the triangle's shape."""
        start = np.where(self.variances.usable, self.triangle.values[:, :-1], 0)
        leverage = ratio(start, self.estimate.denominators)
        sd = np.sqrt(self.variances.sigma2 * start * (1 - leverage))
        residuals = ratio(self.variances.errors, sd, np.nan)
        return np.pad(residuals, [(0, 0), (1, 0)], constant_values=np.nan)

    @property
    def covariances(self) -> Array:
        """Each origin's share of the covariance term: 2 Ĉ_iJ (Σ_j ξ_j) Σ_l>i Ĉ_lJ."""
        ultimate = self.completed[:, -1]
        younger = ultimate[::-1].cumsum()[::-1] - ultimate
        return 2 * ratio(self.estimation_errors, ultimate) * younger


def mack(triangle: Triangle, *, last_sigma: float | None = None) -> MackResult:
    """The chain ladder with Mack's standard errors.

    The model is E[C_i,j+1 | C_ij] = f_j C_ij and Var[C_i,j+1 | C_ij] = σ²_j C_ij, with
    independent origins.

    Parameters
    ----------
    triangle : Triangle
        No cumulative amount may be negative.
    last_sigma : float, optional
        The σ of the last factor, not squared. By default it is estimated, or comes from Mack's
        rule if the column has only one link ratio.

    Returns
    -------
    MackResult
        The chain ladder's ``.reserve``, with ``.standard_error``, ``.process_sd`` and
        ``.estimation_sd`` by origin, ``.total_standard_error``, ``.sigma`` and ``.residuals``.

    Examples
    --------
    >>> result = mack(Triangle.from_cumulative([[100, 140], [100, 160], [100]]))
    >>> result.total_reserve, round(result.total_standard_error, 2)
    (50.0, 17.32)
    """
    _refuse_negative_amounts(require_triangle(triangle, late_start=True))
    estimate = estimate_every_factor(triangle, "Mack's model")
    variances = estimate_variances(triangle, estimate, last_sigma)
    completed = project(triangle, estimate.pattern)

    start, carried = steps_to_come(estimate, completed, variances.sigma2)
    S = estimate.denominators
    return MackResult(
        method="Mack",
        triangle=triangle,
        pattern=estimate.pattern,
        completed=completed,
        estimate=estimate,
        variances=variances,
        process_variances=process_variance(start, carried),
        estimation_errors=estimation_error(start, carried, S),
        # Origins share f̂_j, so their amounts add before squaring. That is the covariance term.
        total_estimation_error=float(estimation_error(start.sum(axis=0), carried, S)),
        warnings=warn_of([*estimate.fallbacks, *variances.notes, *_zero_notes(triangle, start, S)]),
    )


def steps_to_come(estimate: Estimate, completed: Array, sigma2: Array) -> tuple[Array, Array]:
    """The `start` of each future step, Ĉ_ij, and its variance `carried` to the end, σ²_j λ²_j+1."""
    past = estimate.used | np.isnan(completed[:, :-1])
    return np.where(past, 0, completed[:, :-1]), sigma2 * estimate.pattern.lambdas[1:] ** 2


def process_variance(start: Array, carried: Array) -> Array:
    """Ĉ²_iJ Σ_j σ²_j / (f²_j Ĉ_ij) = Σ_j Ĉ_ij σ²_j λ²_j+1, Hardy (4.9)."""
    return (start * carried).sum(axis=-1)


def estimation_error(start: Array, carried: Array, S: Array) -> Array:
    """Ĉ²_iJ Σ_j σ²_j / (f²_j S_j) = Σ_j Ĉ²_ij σ²_j λ²_j+1 / S_j, Hardy (4.11)."""
    return (start**2 * ratio(carried, S)).sum(axis=-1)


def estimate_variances(
    triangle: Triangle, estimate: Estimate, last_sigma: float | None = None
) -> Variances:
    """σ̂²_j = Σ_i C_ij (f_ij − f̂_j)² / (n_j − 1), over the n_j link ratios of column j."""
    start, end = triangle.values[:, :-1], triangle.values[:, 1:]
    usable = estimate.used & (start > 0)
    errors, squares = link_errors(start, end, estimate.pattern.f, usable)
    count = usable.sum(axis=0)
    sigma2 = squares.sum(axis=0) / np.maximum(count - 1, 1)

    # A lone link ratio equals f̂_j and shows no spread, unless another origin grew from zero.
    estimated = (count > 1) | (sigma2 > 0)
    known = estimated.copy()
    if last_sigma is not None:
        sigma2[-1], estimated[-1], known[-1] = _selected(last_sigma, len(sigma2)) ** 2, False, True
    notes = []
    if (from_zero := estimate.used & ~usable).any():
        notes.append(
            "Link ratios that start from 0 cannot be used to estimate σ: "
            f"{links_named(triangle, from_zero)}. Their amounts still count in the factors."
        )
    if (lone := estimated & (count == 1)).any():
        notes.append(
            f"σ {listed(np.flatnonzero(lone))} rests on one link ratio's distance from the "
            "factor, with a divisor of 1."
        )
    notes += _fill_in(sigma2, known)
    return Variances(sigma2, errors, squares, usable, estimated, tuple(notes))


def link_errors(start: Array, end: Array, f: Array, usable: Mask) -> tuple[Array, Array]:
    """C_i,j+1 − f̂_j C_ij, and its square over C_ij, which is C_ij (f_ij − f̂_j)²."""
    errors = end - f * start
    errors = np.where(usable & (np.abs(errors) > ROUNDING_ERROR * end), errors, 0)
    return errors, np.divide(errors**2, start, out=np.zeros(start.shape), where=usable)


def macks_rule(before_last: float, last: float) -> float:
    """σ²_j = min(σ²_j−1, σ²_j−2, σ⁴_j−1 / σ²_j−2): the fall continues, and a rise does not."""
    return before_last if last >= before_last else last * (last / before_last)


def _fill_in(sigma2: Array, known: Mask) -> list[str]:
    """Give a σ² to each column that lacks one. Mack's rule for the last alone needs no note."""
    missing = np.flatnonzero(~known).tolist()
    if missing and not known.any():
        return [
            "No column has two link ratios to compare, so every σ is taken as 0. "
            "The standard errors of 0 do not mean that the reserve is certain."
        ]
    by_rule, copied = [], []
    for j in missing:
        if j >= 2 and known[:j].any():
            sigma2[j] = macks_rule(sigma2[j - 2], sigma2[j - 1])
            by_rule.append(j)
        else:
            sigma2[j] = sigma2[source := known.argmax()]
            copied.append(j)
    notes = []
    if copied:
        notes.append(
            f"σ {listed(copied)} is taken to equal σ {source}. It has fewer than two link ratios, "
            "and Mack's rule needs two earlier values."
        )
    if by_rule and by_rule != [len(sigma2) - 1]:
        notes.append(
            f"σ {listed(by_rule)} has fewer than two link ratios, so it comes from the two values "
            "before it, by Mack's rule for the last column."
        )
    return notes


def _zero_notes(triangle: Triangle, start: Array, S: Array) -> list[str]:
    notes = []
    if (unseen := (S == 0) & start.any(axis=0)).any():
        notes.append(
            f"No amounts lie behind factor {listed(np.flatnonzero(unseen))}, so its estimation "
            "error is left out, and the standard errors are too low."
        )
    if (empty := (triangle.diagonal == 0) & np.isnan(triangle.values[:, -1])).any():
        notes.append(
            f"Origin {listed(triangle.origins[i] for i in np.flatnonzero(empty))} stands at 0, so "
            "the model gives it a reserve of 0 and a standard error of 0."
        )
    return notes


def _refuse_negative_amounts(triangle: Triangle) -> None:
    if (negative := triangle.values < 0).any():
        i, j = np.argwhere(negative)[0]
        raise DataError(
            f"Origin {triangle.origins[i]}, development {j} has a cumulative amount of "
            f"{triangle.values[i, j]:,g}. Mack's variance σ² C needs amounts of 0 or more. "
            "Correct the amount, or use chain_ladder for the reserve alone."
        )


def _selected(last_sigma: float, steps: int) -> float:
    if steps == 0:
        raise DataError("The triangle has one column, so it has no σ. Leave out `last_sigma`.")
    if not 0 <= (sigma := number(last_sigma, "The last σ")) < 1e50:
        raise DataError(f"The last σ is {sigma:g}. Give a value from 0 to below 1e+50.")
    return sigma
