"""RBNS and IBNR from paid amounts and reported counts: Verrall, Nielsen and Jessen (2010).

N_ij claims of origin i are reported in period j. Each is paid in one amount of mean μ, k periods
later with probability p_k. The paper counts origins from 1, and j and k from 0.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from course_lib.claims.sparse_origins import (
    growth_and_base,
    least_share,
    scaled_down_note,
    stray_origins,
    trust,
    yearly_ladder,
)
from course_lib.claims.split.delay_fit import fit_psi, lagged, pearson_dispersion
from course_lib.claims.split.result import (
    MATERIAL,
    NEGLIGIBLE,
    SplitResult,
    cells_named,
    completed,
    far_apart,
    pattern_of,
    require_matching,
    shown_amount,
)
from course_lib.core.arrays import Array, Mask, number, ratio, whole_number
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.markup import NOTHING, Html, notice
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import estimate_pattern, project

_OTHER_METHOD = 0.2
"""Two sound methods can differ by more than two fits of one. This share is too much."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RbnsIbnrResult(SplitResult):
    """The reserve as RBNS and IBNR, with the delays and the claim size behind it.

    Numbers in brackets are the equations of Verrall, Nielsen and Jessen (2010).

    Attributes
    ----------
    rbns, ibnr : Series
        The reserve for reported claims and for unreported ones, by origin.
    rbns_payments, ibnr_payments : DataFrame
        The same by origin and development, (15) and (16), with NaN in the past.
    delay_probabilities : Series
        p̂_k, the chance of payment k periods after the report (13).
    mean_claim : float
        μ̂, the mean cost of a reported claim, zero claims included (14).
    dispersion : float
        Pearson's estimate of φ, the ratio of a payment's variance to its mean (8).
    fitted : DataFrame
        The expected payment in each observed cell (9).
    reporting_pattern : Pattern
        The chain ladder's pattern for the counts. Its ``incremental_share`` is the distribution of
        the reporting delay.
    reserve, ultimate : Series
        RBNS plus IBNR, and the final cost, by origin.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments by future calendar period.
    method, triangle, pattern, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    reporting_pattern: Pattern
    psi: Array
    reported_counts: Array
    """N_ij, with 0 in the future."""
    unreported_counts: Array
    """N̂_ij, with 0 in the past."""
    in_fit: Mask
    _fitted_to: Array
    least_claims: float
    """The fewest claims that a delay is measured against."""

    @property
    def rbns(self) -> pd.Series:
        """The reserve for claims that are reported but not settled, by origin."""
        return self.triangle.as_series(self.on_reported.sum(axis=1), "RBNS")

    @property
    def rbns_payments(self) -> pd.DataFrame:
        """The expected future payments on reported claims (15), with NaN in the past."""
        return self.triangle.as_frame(np.where(self.future, self.on_reported, np.nan))

    @property
    def ibnr_payments(self) -> pd.DataFrame:
        """The expected future payments on unreported claims (16), with NaN in the past."""
        return self.triangle.as_frame(np.where(self.future, self.on_unreported, np.nan))

    @property
    def delay_probabilities(self) -> pd.Series:
        """p̂_k = ψ̂_k / Σ ψ̂, the chance of payment k periods after the report (13)."""
        delays = pd.RangeIndex(len(self.psi), name="delay")
        return pd.Series(self.psi / self.psi.sum(), delays, name="p")

    @property
    def mean_claim(self) -> float:
        """μ̂ = Σ ψ̂_k, the mean cost of a reported claim, zero claims included (14)."""
        return float(self.psi.sum())

    @property
    def dispersion(self) -> float:
        """Pearson's estimate of φ, the ratio of a payment's variance to its mean (8)."""
        phi, freedom = pearson_dispersion(self.design, self._fitted_to[None], self.psi[None])
        if freedom[0] < 1:
            raise DataError(
                "There are no more payments than delays to fit, so the dispersion cannot be "
                "estimated. Use a smaller max_delay or a larger triangle."
            )
        return float(phi[0])

    @property
    def fitted(self) -> pd.DataFrame:
        """The expected payment Σ_k N_i,j−k ψ̂_k in each observed cell (9)."""
        expected = self.lags @ self.psi
        return self.triangle.as_frame(np.where(self.triangle.observed, expected, np.nan))

    def severity(self, zero_share: float = 0.0) -> pd.Series:
        """The mean and variance of a claim that is not zero.

        They are μ / (1 − Q) and μ ((1 − Q) φ − μ) / (1 − Q)². With Q = 0 these are (11) and (12).

        Parameters
        ----------
        zero_share : float, default 0
            Q, the share of claims that cost nothing: at least 0, and below 1.

        Returns
        -------
        Series
            The "mean" and the "variance". A Q that makes the variance negative is refused.
        """
        Q = read_zero_share(zero_share)
        mu, phi = self.mean_claim, self.dispersion
        if (1 - Q) * phi < mu:
            advice = (
                f"The share can be at most {1 - mu / phi:.4f}."
                if phi >= mu
                else "The claims are too alike for the approximation. The reserve does not use it."
            )
            raise DataError(f"With {Q:.1%} of zero claims the variance is negative. {advice}")
        moments = {"mean": mu / (1 - Q), "variance": mu * ((1 - Q) * phi - mu) / (1 - Q) ** 2}
        return pd.Series(moments, name="non-zero claim")

    def summary(self) -> pd.DataFrame:
        """The main figures by origin, with a last row of totals."""
        return self.summary_with(self.rbns)

    @property
    def lags(self) -> Array:
        return lagged(self.reported_counts, len(self.psi) - 1)[:, : self.triangle.shape[1]]

    @property
    def design(self) -> Array:
        return self.lags[self.in_fit]

    def below_table(self) -> Html:
        return sum(map(notice, _ladder_remark(self)), NOTHING)


def rbns_ibnr(paid: Triangle, counts: Triangle, max_delay: int) -> RbnsIbnrResult:
    """Split the reserve into RBNS and IBNR, from paid amounts and numbers of reported claims.

    This is Verrall, Nielsen and Jessen's model. Every claim has the same mean cost, and is paid in
    one amount some periods after its report.

    Parameters
    ----------
    paid, counts : Triangle
        The payments and the numbers of reported claims, with the same origins and shape.
    max_delay : int
        d, the most development periods from a claim's report to its payment. Payments run on for d
        periods past the last column, so the oldest origin has RBNS too.

    Returns
    -------
    RbnsIbnrResult
        With ``.rbns``, ``.ibnr`` and ``.reserve`` by origin, ``.delay_probabilities``,
        ``.mean_claim`` and ``.dispersion``. A warning says if a longer delay would move the reserve
        by over 10%, or if no delay fits.

    Examples
    --------
    >>> paid = Triangle.from_incremental([[600, 520], [900]])
    >>> result = rbns_ibnr(paid, Triangle.from_incremental([[10, 2], [15]]), max_delay=1)
    >>> result.rbns.round().tolist(), result.ibnr.round().tolist()
    ([80.0, 600.0], [0.0, 300.0])
    """
    result = _fit(paid, counts, _checked_delay(paid, counts, max_delay))
    doubts = _delay_doubts(result, lambda d: _fit(paid, counts, d))
    return replace(result, warnings=warn_of([*doubts, *result.warnings]))


def read_zero_share(zero_share: float) -> float:
    """Q, the share of claims that cost nothing."""
    if not 0 <= (Q := number(zero_share, "The share of zero claims")) < 1:
        raise DataError(f"The share of zero claims is {Q:g}. Give at least 0, and below 1.")
    return Q


def _fit(paid: Triangle, counts: Triangle, d: int) -> RbnsIbnrResult:
    """The result for one longest delay. Its warnings are not yet issued."""
    notes: list[str] = []
    X = _without_reversals(paid, "payment", notes)
    N = _without_reversals(counts, "count", notes)
    reporting, N_hat = _project_counts(counts.with_incremental(N), notes)
    N = np.nan_to_num(N)

    lags = lagged(N, d)[:, : paid.shape[1]]
    in_fit = _cells_to_fit(paid, X, lags, notes)
    design, least = lags[in_fit], least_share(N.sum()) * N.sum()
    (psi,), (binds,) = fit_psi(design, X[in_fit][None], least)
    notes += scaled_down_note("The payment at delay", (design.sum(axis=0) < least) & (psi > 0))
    if binds.any():
        notes.append(
            f"The constraint that no probability is negative binds at delay "
            f"{listed(np.flatnonzero(binds))}: the probability there is held at 0."
        )

    future = np.arange(paid.shape[1] + d) > paid.ages[:, None]
    rbns = np.where(future, lagged(N, d) @ psi, 0)  # (15)
    ibnr = lagged(N_hat, d) @ psi  # (16)
    overdue = (rbns > 0) & (paid.calendar(future.shape[1]) <= paid.now)
    if overdue.any():
        notes.append(
            f"The RBNS includes {rbns[overdue].sum():,.2f} that old origins were due to pay after "
            "the last column but before the valuation date. Take it off if it has been paid."
        )
    return RbnsIbnrResult(
        method="RBNS and IBNR",
        triangle=paid,
        pattern=pattern_of(np.convolve(reporting.gamma, psi).cumsum(), paid.shape[1]),
        reporting_pattern=reporting,
        completed=completed(paid, rbns + ibnr),
        on_reported=rbns,
        on_unreported=ibnr,
        psi=psi,
        reported_counts=N,
        unreported_counts=N_hat,
        in_fit=in_fit,
        _fitted_to=X[in_fit],
        least_claims=least,
        warnings=tuple(notes),
    )


def _checked_delay(paid: Triangle, counts: Triangle, max_delay: int) -> int:
    require_matching(paid, counts, "paid")
    unreported = (paid.values != 0) & (np.maximum.accumulate(counts.values, axis=1) == 0)
    if unreported.any():
        raise DataError(
            f"Money is paid before any claim is reported: {cells_named(paid, unreported)}. "
            "Check that the triangles cover the same claims, and that `paid` comes first."
        )
    if (d := whole_number(max_delay, "max_delay")) >= paid.shape[1]:
        raise DataError(
            f"max_delay is {d}, but {paid.shape[1]} columns show no delay above "
            f"{paid.shape[1] - 1}. Choose that or less."
        )
    return d


def _without_reversals(triangle: Triangle, name: str, notes: list[str]) -> Array:
    """The increments, with each negative one set against the latest ones before it."""
    below = np.minimum(triangle.diagonal, 0)
    for i in np.flatnonzero(below * (-below.sum() > NEGLIGIBLE * triangle.diagonal.sum()))[:1]:
        raise DataError(
            f"The {name}s of origin {triangle.origins[i]} add to {triangle.diagonal[i]:g}. "
            "The model needs a total of 0 or more: check that row's signs."
        )
    if (negative := triangle.increments < 0).any():
        notes.append(
            f"The model has no negative {name}s, so the fit sets each against the {name}s just "
            f"before it: {cells_named(triangle, negative)}."
        )
    lasting = np.fmin.accumulate(triangle.values[:, ::-1], axis=1)[:, ::-1]
    return np.diff(np.maximum(lasting, 0), axis=1, prepend=0)


def _project_counts(counts: Triangle, notes: list[str]) -> tuple[Pattern, Array]:
    """The chain ladder's pattern for the counts, and its future counts N̂_ij."""
    if (fractions := np.abs(counts.values - counts.values.round()) > 1e-6).any():
        notes.append(
            f"Some counts are not whole numbers: {cells_named(counts, fractions)}. "
            "Check that `paid` comes first and `counts` second."
        )
    growth, base, least = growth_and_base(counts, counts.diagonal.sum())
    z = trust(counts.diagonal, counts.ages, counts.diagonal.sum())[1:]
    f = 1 + ratio(z * growth, np.maximum(base, least))
    # Much growth from nothing is no odd claim, and is left for the chain ladder to refuse.
    thin = ((z < 1) | (base < least)) & ((base > 0) | (growth <= least))
    notes += scaled_down_note("The counts' factor", thin & (growth > 0))
    try:
        estimate = estimate_pattern(counts, {int(j): f[j] for j in np.flatnonzero(thin)})
    except DataError as error:
        problem = str(error).partition(" Select")[0]
        raise DataError(
            f"The counts cannot be projected. {problem} Use longer periods, or more origins."
        ) from None
    notes += [f"In the counts: {note}" for note in estimate.notes]
    increments = np.diff(project(counts, estimate.pattern), axis=1, prepend=0)
    return estimate.pattern, np.where(counts.observed, 0, increments)


def _cells_to_fit(paid: Triangle, X: Array, lags: Array, notes: list[str]) -> Mask:
    """The observed cells in which some reported claim can be paid."""
    strays = stray_origins(lags[..., 0].sum(axis=1))
    in_book = np.arange(len(X))[:, None] >= strays
    cells = paid.observed & lags.any(axis=2) & in_book
    if lags[:strays].any():
        notes.append(
            f"The origins before {paid.origins[strays]} hold too few claims to be in the fit. "
            "Their claims still count in the reserve."
        )
    if not X[cells].any():
        raise DataError(
            "Nothing is paid within max_delay of a report, so the cost of a claim is unknown. "
            "Check the triangles, or raise max_delay."
        )
    for k in np.flatnonzero(~lags[cells].any(axis=0))[:1]:
        raise DataError(
            f"No claim was reported {k} or more periods ago within the triangle's columns, so "
            f"that delay cannot be estimated. Choose a max_delay of {k - 1} or less."
        )
    if (late := ~cells & in_book & (X > 0)).any():
        notes.append(
            f"The fit leaves out {X[late].sum():,.2f} that was paid more than max_delay after "
            f"the last report: {cells_named(paid, late)}. A larger max_delay would use it."
        )
    return cells


def _delay_doubts(result: RbnsIbnrResult, refit: Callable[[int], RbnsIbnrResult]) -> list[str]:
    """A warning if the reserve hangs on max_delay. A result that fits every column costs no refit.

    A delay that is too short leaves the late payments out, and a longer one mends that. But if
    claims that are reported late cost more, the fit mistakes them for slow payments on all claims,
    and a longer delay makes matters worse. It then expects late payments that were never made.
    """
    reserve, d = result.total_reserve, len(result.psi) - 1
    if np.abs(_unexplained(result)).sum() <= MATERIAL / 2 * reserve:
        return []
    origin, reported = np.nonzero(result.reported_counts * result.in_fit)
    longest = int((result.triangle.ages[origin] - reported).max())
    try:
        free = result if d >= longest else refit(longest)
    except DataError:
        free = result
    enough, most = int(np.flatnonzero(free.psi).max(initial=0)), free.total_reserve
    hangs = far_apart(reserve, most)
    figures = f"The reserve hangs on max_delay: it is {shown_amount(reserve)} with {d}, and "
    figures += f"{shown_amount(most)} with {enough}."

    ladder, misfit = _ladder(result), _unexplained(free).sum()
    overshoots = ladder < most and far_apart(ladder, most, _OTHER_METHOD)
    if overshoots and (hangs or misfit < -MATERIAL / 2 * most):
        doubt = figures if hangs else f"The reserve of {shown_amount(reserve)} is in doubt."
        return [
            f"{doubt} No max_delay seems to fit: a short one misses late payments, and a long one "
            "overshoots, as when claims that are reported late cost more. "
            f"Try the chain ladder by year, which gives about {shown_amount(ladder)}, or fit "
            "each kind of claim by itself."
        ]
    if hangs:
        return [f"{figures} The payments go on for longer than {d} allows. Try max_delay={enough}."]
    return []


def _ladder_remark(result: RbnsIbnrResult) -> list[str]:
    """A line to show under a result that has no such warning, yet is far from the chain ladder."""
    warned, ladder = any("max_delay" in text for text in result.warnings), _ladder(result)
    if warned or not far_apart(ladder, result.total_reserve, _OTHER_METHOD):
        return []
    return [
        f"By year, the chain ladder gives about {shown_amount(ladder)}. This model gives every "
        "origin's claims the same mean cost: compare `fitted` with the payments, origin by origin."
    ]


def _unexplained(result: RbnsIbnrResult) -> Array:
    """By column: the payments that the fit misses, scaled up to the origins still to get there."""
    paid, claims = result.triangle, (result.reported_counts + result.unreported_counts).sum(axis=1)
    missed = np.nansum(paid.increments - result.lags @ result.psi, axis=0)
    reached = claims @ paid.observed
    return ratio(missed, np.maximum(reached, result.least_claims)) * (claims.sum() - reached)


def _ladder(result: RbnsIbnrResult) -> float:
    return yearly_ladder(result.triangle, result.reported_counts.sum())
