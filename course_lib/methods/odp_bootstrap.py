"""The residual bootstrap of the overdispersed Poisson model, with process error.

One draw resamples the residuals to make another past, runs the chain ladder on that, and then
draws the future payments around its projection.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask
from course_lib.core.draws import DrawnTotals, Progress, batches, generator, how_many
from course_lib.core.errors import warn_of
from course_lib.core.markup import Html, paragraph, with_footnote
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import ChainLadderResult
from course_lib.methods.odp import Fit, fit_odp

BATCH = 25_000  # Origins × draws at a time: small enough to stay in the processor's cache.
MOST_DRAWS = 100_000_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BootstrapResult(ChainLadderResult, DrawnTotals):
    """The chain ladder's reserves, with a simulated distribution of what will be paid.

    Attributes
    ----------
    totals : ndarray
        The total of the future payments in each draw, read-only.
    standard_error : Series
        The standard deviation of each origin's draws.
    total_standard_error : float
        The standard deviation of `totals`.
    reserve, ultimate : Series
        The chain ladder's amount still to be paid and final cost, by origin.
    total_reserve : float
        The sum of the reserves. It is not the mean of the draws.
    cash_flows : Series
        The chain ladder's payments by future calendar period.
    method, triangle, pattern, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    totals: Array
    fit: Fit
    _means: Array
    _sds: Array
    _with_process: bool

    @property
    def standard_error(self) -> pd.Series:
        """The standard deviation of each origin's draws."""
        return self.triangle.as_series(self._sds, "standard error")

    def summary(self) -> pd.DataFrame:
        """The reserves, and the mean and spread of the draws, with a last row for the total."""
        frame = super().summary()
        frame["mean of draws"] = np.append(self._means, self.totals.mean())
        frame["standard error"] = np.append(self._sds, self.total_standard_error)
        alone = "These errors are parameter error alone: they leave out process error."
        return frame if self._with_process else with_footnote(frame, alone, "standard error")

    def below_table(self) -> Html:
        return paragraph(f"From {len(self.totals):,} draws.")


def odp_bootstrap(
    triangle: Triangle,
    draws: int = 10_000,
    seed: int = 0,
    *,
    process_error: bool = True,
    progress: Progress = None,
) -> BootstrapResult:
    """Simulate the future payments by the residual bootstrap of the overdispersed Poisson model.

    Parameters
    ----------
    triangle : Triangle
        The amounts paid, as for `odp`.
    draws : int, default 10,000
        The number of futures to simulate, from 2 to 100 million.
    seed : int, default 0
        The same seed and arguments give the same draws.
    process_error : bool, default True
        Whether to draw gamma payments around each projection. If not, the draws show estimation
        error alone.
    progress : callable, optional
        Told how many are done and how many there are, after each batch. See `progress_bar`.

    Returns
    -------
    BootstrapResult
        The chain ladder's ``.reserve``, with the draws' ``.totals``, ``.standard_error``,
        ``.total_standard_error``, ``.quantile(level)`` and ``.risk_margin(level)``.

    Examples
    --------
    >>> triangle = Triangle.from_cumulative([[100, 150, 160], [110, 160], [120]])
    >>> odp_bootstrap(triangle, 1000, seed=1).totals.shape
    (1000,)
    """
    fit = fit_odp(triangle)
    draws = how_many(draws, "draws", most=MOST_DRAWS)
    random, pool = generator(seed), residual_pool(fit)
    reserves = (fit.completed[:, -1] - triangle.diagonal)[:, None]
    totals, unusable = np.empty(draws), 0
    sums, squares = np.zeros((2, len(reserves)))  # Of the draws less the reserves, for precision.
    for batch in batches(draws, BATCH // len(reserves), progress):
        paid, recovered, failed = _refit(triangle, fit, pool, batch.stop - batch.start, random)
        if process_error and fit.dispersion > 0:
            paid, recovered = (_gamma(mean, fit.dispersion, random) for mean in (paid, recovered))
        outcome = paid - recovered
        totals[batch] = outcome.sum(axis=0)
        outcome -= reserves
        sums += outcome.sum(axis=1)
        squares += (outcome**2).sum(axis=1)
        unusable += int(failed.sum())

    notes = list(fit.notes)
    if unusable:
        notes.append(
            f"In {unusable:,} of the {draws:,} draws, a factor's resampled amounts added to zero "
            "or less, and the original factor was kept. Sums just above zero give wild factors, "
            "so trust the middle quantiles more than the mean and the standard error."
        )
    return BootstrapResult(
        method="ODP bootstrap",
        triangle=triangle,
        pattern=fit.estimate.pattern,
        totals=totals,
        completed=fit.completed,
        estimate=fit.estimate,
        fit=fit,
        _means=reserves[:, 0] + sums / draws,
        _sds=np.sqrt(np.maximum(squares - sums**2 / draws, 0) / (draws - 1)),
        _with_process=process_error,
        warnings=warn_of(notes),
    )


def residual_pool(fit: Fit) -> Array:
    """The Pearson residuals, centred, and scaled by √(cells / degrees of freedom)."""
    residuals = fit.residuals[fit.counted]
    return (residuals - residuals.mean()) * np.sqrt(len(residuals) / fit.degrees_of_freedom)


def _refit(
    triangle: Triangle, fit: Fit, pool: Array, draws: int, random: np.random.RandomState
) -> tuple[Array, Array, Mask]:
    """The chain ladder on X*_ij = m̂_ij + r* √m̂_ij, a column at a time, for many draws at once.

    Returns the projected payments and recoveries, as origins × draws, and the draws in which
    a factor could not be estimated.
    """
    cumulative, paid, recovered = np.zeros((3, triangle.shape[0], draws))
    failed = np.zeros(draws, dtype=bool)
    for j, n in enumerate(triangle.observed.sum(axis=0)):  # The n oldest origins have column j.
        m = fit.means[:n, j, None]
        resampled = m + np.sqrt(np.abs(m)) * pool.take(random.randint(len(pool), size=(n, draws)))
        if j > 0 and fit.estimate.denominators[j - 1] > 0 and m.any():
            S = cumulative[:n].sum(axis=0)
            growth = np.full(draws, fit.estimate.pattern.f[j - 1] - 1)  # f* − 1
            np.divide(resampled.sum(axis=0), S, out=growth, where=S > 0)
            failed |= S <= 0
            projected = cumulative[n:] * growth
            cumulative[n:] += projected
            paid[n:] += np.maximum(projected, 0)
            recovered[n:] -= np.minimum(projected, 0)
        cumulative[:n] += resampled
    return paid, recovered, failed


def _gamma(means: Array, dispersion: float, random: np.random.RandomState) -> Array:
    """Draws with these means, and variances φ × mean.

    Gammas of one scale add to a gamma, so a draw for each origin equals one for each cell.
    """
    outcome, positive = np.zeros(means.shape), means > 0
    outcome[positive] = dispersion * random.standard_gamma(means[positive] / dispersion)
    return outcome
