"""The predictive distribution of RBNS and IBNR, by a parametric bootstrap.

Verrall, Nielsen and Jessen leave this open. Each draw takes its own dispersions, simulates the
past from the fitted claim-level model and refits it (parameter error), then simulates the future
from the refit (process error).
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.claims.sparse_origins import least_share, stray_origins, trust
from course_lib.claims.split.delay_fit import fit_psi
from course_lib.claims.split.rbns_ibnr import RbnsIbnrResult, rbns_ibnr
from course_lib.claims.split.result import cells_named
from course_lib.core.arrays import Array, Integers, frozen, ratio, whole_number
from course_lib.core.draws import DrawnTotals, Progress, batches, describe_draws, generator
from course_lib.core.errors import KNOWN_PARAMETERS, DataError, warn_of
from course_lib.core.markup import Displayed, Html, notice, suitable_decimals, table, with_footnote
from course_lib.core.triangle import Triangle

_NUMBERS_IN_A_BATCH = 1_000_000
_LEVELS = (0.05, 0.5, 0.95, 0.995)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RbnsIbnrBootstrap(Displayed, DrawnTotals):
    """Simulated future payments on reported and on unreported claims.

    Attributes
    ----------
    rbns, ibnr : DataFrame
        The payments on each kind of claim: a row for each draw, a column for each origin.
    totals : ndarray
        All future payments, one total for each draw.
    total_reserve : float
        The fitted model's RBNS plus IBNR. It is not the mean of the draws.
    total_standard_error : float
        The standard deviation of `totals`.
    fit : RbnsIbnrResult
        The fitted model that the draws come from.
    count_dispersion : float
        The variance of a count over its mean: Pearson's estimate, or 1 if that is less.
    warnings : tuple of str
        The fallbacks that had to be taken.
    """

    fit: RbnsIbnrResult
    count_dispersion: float
    warnings: tuple[str, ...]
    _rbns: Array
    _ibnr: Array
    _refitted: bool

    @property
    def rbns(self) -> pd.DataFrame:
        """The payments on reported claims: a row for each draw, a column for each origin."""
        return self._frame(self._rbns)

    @property
    def ibnr(self) -> pd.DataFrame:
        """The payments on unreported claims, laid out as `rbns` is."""
        return self._frame(self._ibnr)

    @property
    def totals(self) -> Array:
        """All future payments, one for each draw."""
        return self._rbns.sum(axis=1) + self._ibnr.sum(axis=1)

    @property
    def total_reserve(self) -> float:
        """The fitted model's RBNS plus IBNR, about which the draws scatter."""
        return self.fit.total_reserve

    def summary(self) -> pd.DataFrame:
        """The estimate, mean, standard deviation and percentiles of RBNS, IBNR and their total."""
        parts = {"RBNS": self._rbns.sum(axis=1), "IBNR": self._ibnr.sum(axis=1)}
        frame = describe_draws(pd.DataFrame(parts).assign(Total=self.totals), _LEVELS)
        frame.insert(0, "estimate", [self.fit.rbns.sum(), self.fit.ibnr.sum(), self.total_reserve])
        spreads = frame.columns[2:]
        return frame if self._refitted else with_footnote(frame, KNOWN_PARAMETERS, *spreads)

    def _frame(self, draws: Array) -> pd.DataFrame:
        origins = pd.Index(self.fit.triangle.origins, name="origin")
        return pd.DataFrame(draws, columns=origins, copy=True).rename_axis("draw")

    def render(self) -> Html:
        frame = self.summary()
        caption = f"Future payments in {len(self._rbns):,} bootstrap draws"
        shown = table(frame, suitable_decimals(frame.to_numpy()), caption=caption)
        return sum(map(notice, self.warnings), shown)


def rbns_ibnr_bootstrap(
    paid: Triangle,
    counts: Triangle,
    max_delay: int,
    draws: int = 10_000,
    seed: int = 0,
    *,
    parameter_error: bool = True,
    progress: Progress = None,
) -> RbnsIbnrBootstrap:
    """Simulate the future payments of the model that `rbns_ibnr` fits.

    Counts are negative binomial (Poisson if they are not overdispersed), delays are multinomial,
    and the cost of a group of claims is gamma. The counts must be whole numbers.

    Parameters
    ----------
    paid, counts : Triangle
        The payments and the numbers of reported claims, with the same origins and shape.
    max_delay : int
        d, the most development periods from a claim's report to its payment. Payments run on for d
        periods past the last column, so the oldest origin has RBNS too.
    draws : int, default 10,000
        The number of futures to simulate, at least 2.
    seed : int, default 0
        The same seed and arguments give the same draws.
    parameter_error : bool, default True
        Whether each draw refits the model to a simulated past. If not, the draws show process error
        alone.
    progress : callable, optional
        Told how many are done and how many there are, after each batch. See `progress_bar`.

    Returns
    -------
    RbnsIbnrBootstrap
        With the draws as ``.rbns``, ``.ibnr`` and ``.totals``, and ``.total_reserve``,
        ``.total_standard_error``, ``.quantile(level)`` and ``.summary()``.

    Examples
    --------
    >>> from course_lib import simulate_settlements
    >>> book = simulate_settlements([500] * 6, [0.7, 0.3], [0.6, 0.4], mean=10, variance=90, seed=1)
    >>> result = rbns_ibnr_bootstrap(book.paid, book.counts, max_delay=1, draws=200)
    >>> result.quantile(0.05) < result.total_reserve < result.quantile(0.95)
    True
    """
    draws, rng = whole_number(draws, "The number of draws", least=2), generator(seed)
    fit = rbns_ibnr(paid, counts, max_delay)
    if (fractions := np.abs(fit.reported_counts - fit.reported_counts.round()) > 1e-6).any():
        raise DataError(
            f"The bootstrap settles claims one by one, so it needs whole counts. Round them at "
            f"{cells_named(counts, fractions)}."
        )
    N, design, notes = fit.reported_counts.round().astype(np.int64), fit.design, []
    sigma2 = _claim_variance(design, fit.psi[None], np.array([fit.dispersion]))
    if sigma2[0] == 0:
        notes.append(
            "The payments vary no more than their timing explains, so the bootstrap takes every "
            "claim to cost the same."
        )
    ultimate = (fit.reported_counts + fit.unreported_counts).sum(axis=1)
    expected_counts = np.outer(ultimate, fit.reporting_pattern.gamma) * paid.observed
    # Where next to nothing is expected, one claim would swamp Pearson's statistic.
    in_book = np.arange(len(N))[:, None] >= stray_origins(counts.diagonal)
    well_filled = in_book & (trust(counts.diagonal, counts.ages, N.sum()) == 1)
    phi_counts, count_freedom = _count_dispersion(
        fit.reported_counts, expected_counts * well_filled
    )
    freedom = int(np.count_nonzero(design @ fit.psi) - np.count_nonzero(fit.psi))

    rbns, ibnr = np.empty((2, draws, len(N)))
    for batch in batches(draws, _NUMBERS_IN_A_BATCH // (N.size * len(fit.psi)), progress):
        size = batch.stop - batch.start
        psi, variance = np.tile(fit.psi, (size, 1)), np.tile(sigma2, size)
        unreported = np.tile(fit.unreported_counts.sum(axis=1), (size, 1))
        phi = np.full((size, 1), max(phi_counts, 1))
        if parameter_error:
            variance = _claim_variance(
                design, psi, _draw_dispersion(rng, fit.dispersion, freedom, size)
            )
            phi = _draw_dispersion(rng, phi_counts, count_freedom, size)[:, None]
            settled = _settle(rng, N, fit.psi, size)[:, fit.in_fit]
            X = _cost(rng, settled, psi, variance)
            psi = fit_psi(design, X, fit.least_claims)[0]
            past = _counts(rng, np.tile(expected_counts, (size, 1, 1)), phi[..., None])
            unreported = _chain_ladder_counts(past, counts)
        still_open = rng.binomial(N, _unpaid_share(psi, paid)).sum(axis=2)
        rbns[batch] = _cost(rng, still_open, psi, variance)
        ibnr[batch] = _cost(rng, _counts(rng, unreported, phi), psi, variance)
    return RbnsIbnrBootstrap(
        fit=fit,
        count_dispersion=max(phi_counts, 1.0),
        warnings=fit.warnings + warn_of(notes),
        _rbns=frozen(rbns),
        _ibnr=frozen(ibnr),
        _refitted=parameter_error,
    )


def _claim_variance(design: Array, psi: Array, phi: Array) -> Array:
    """σ² from the exact variance, Σ_k N p_k (σ² + μ² (1 − p_k)), and not from its approximation.

    Over its mean, a cell's variance is σ²/μ + μ − Σ N ψ² / Σ N ψ, and φ̂ estimates their average.
    """
    mu, fitted = psi.sum(axis=1), psi @ design.T
    overlap = ratio(ratio(psi**2 @ design.T, fitted).sum(axis=1), np.count_nonzero(fitted, axis=1))
    sigma2 = mu * (phi - mu + overlap)
    return np.where(sigma2 > 1e-9 * mu**2, sigma2, 0)


def _count_dispersion(N: Array, expected: Array) -> tuple[float, int]:
    """Pearson's estimate and its degrees of freedom. With none, the counts are taken as Poisson."""
    cells = expected > 0
    freedom = cells.sum() - cells.any(axis=0).sum() - cells.any(axis=1).sum() + 1
    pearson = ((N - expected)[cells] ** 2 / expected[cells]).sum()
    return (float(pearson / freedom), int(freedom)) if freedom > 0 else (1.0, 0)


def _draw_dispersion(rng: np.random.RandomState, estimate: float, freedom: int, size: int) -> Array:
    """Dispersions that could have given this estimate: φ̂ ν / χ²_ν, as behind Student's t.

    Below 3 degrees of freedom these have no mean, so the estimate is taken as it is.
    """
    if freedom < 3:
        return np.full(size, estimate)
    return estimate * freedom / rng.chisquare(freedom, size)


def _counts(rng: np.random.RandomState, mean: Array, phi: Array) -> Integers:
    """Whole numbers with variance φ × mean, or mean if more: a Poisson whose mean is gamma."""
    overdispersed = phi > 1 + 1e-9
    extra = np.where(overdispersed, phi - 1, 1)
    return rng.poisson(np.where(overdispersed, rng.gamma(mean / extra, extra), mean))


def _settle(rng: np.random.RandomState, N: Integers, psi: Array, size: int) -> Integers:
    """The number of claims paid in each cell: each cohort is multinomial over the delays."""
    waiting, settled = np.tile(N, (size, 1, 1)), np.zeros((size, *N.shape), dtype=np.int64)
    for k in np.flatnonzero(psi):
        waiting = waiting[..., : N.shape[1] - k]
        now = rng.binomial(waiting, psi[k] / psi[k:].sum())
        settled[..., k:] += now
        waiting -= now
    return settled


def _cost(rng: np.random.RandomState, claims: Integers, psi: Array, sigma2: Array) -> Array:
    """The total of n claims: gamma, with mean n μ and variance n σ². A row is one draw."""
    mu = psi.sum(axis=1)
    scale = np.where(sigma2 > 0, ratio(sigma2, mu), 1)[:, None]
    mean = claims * mu[:, None]
    return np.where(sigma2[:, None] > 0, rng.gamma(mean / scale, scale), mean)


def _unpaid_share(psi: Array, paid: Triangle) -> Array:
    """For each draw and cohort, the chance that a delay is longer than the cohort has waited."""
    later = np.pad(psi[:, ::-1].cumsum(axis=1)[:, ::-1], [(0, 0), (0, 1)])
    later = ratio(later, later[:, :1])
    waited = paid.ages[:, None] - np.arange(paid.shape[1])
    return later[:, np.clip(waited + 1, 0, psi.shape[1])]


def _chain_ladder_counts(increments: Integers, like: Triangle) -> Array:
    """Each origin's unreported claims as `rbns_ibnr` finds them, for a stack of count triangles."""
    C, linked = increments.cumsum(axis=2), like.observed[:, 1:]
    top, bottom = (C[..., 1:] * linked).sum(axis=1), (C[..., :-1] * linked).sum(axis=1)
    claims = like.diagonal.sum()
    least = least_share(claims) * C[..., :-1].sum(axis=1)
    z = trust(like.diagonal, like.ages, claims)[1:]
    f = 1 + ratio(z * (top - bottom), np.maximum(bottom, least))
    return C[..., -1] * (np.where(linked, 1, f[:, None]).prod(axis=2) - 1)
