"""The number and cost of claims that are not yet reported: Neuhaus, section 4."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.delays import beyond, continued, padded, read_by_delay, read_shares, up_to
from course_lib.claims.neuhaus.parameters import read_cv
from course_lib.claims.neuhaus.priors import MODELS, FrequencyPrior, require_prior
from course_lib.claims.sparse_origins import exposures
from course_lib.core.arrays import Array, Integers, ratio
from course_lib.core.errors import KNOWN_PARAMETERS, DataError
from course_lib.core.markup import Displayed, Html, table, with_footnote
from course_lib.core.triangle import Triangle, require_triangle


def credibility(N: Array, V: Array, prior: FrequencyPrior) -> tuple[Array, Array, Array]:
    """Θ̄ (4.4), Z (4.6) and Q (4.7), from the reported numbers N and V_j = p_j π≤(J−j).

    Z = G V with G = Λ (V Λ + τ I)⁻¹, which is (4.6) without the division by V. `N` may hold
    one row for each of many portfolios.
    """
    tau, Lambda, I = prior.mean, prior.covariance(len(V)), np.eye(len(V))
    G = Lambda @ np.linalg.inv(V[:, None] * Lambda + tau * I)
    Z = G * V
    Q = tau * Z @ G.T + (I - Z) @ Lambda @ (I - Z).T
    return tau + (N - V * tau) @ G.T, Z, Q


def unreported(p: Array, ages: Integers, pi: Array, moment: Any = 1.0) -> Array:
    """p_j Σ π_d m_d over d > J − j: a_j if m = 1, a_j ξ̄> (4.13) if ξ, and a_j ρ̄> (4.14) if ρ."""
    return p * beyond(pi * moment, ages)


def ibnr_msep(b: Array, second: Array, Q: Array, tau: float) -> tuple[Array, float]:
    """By origin (4.16) and in total (4.18): b′ Q b + τ Σ a_j ρ̄>, with b_j = a_j ξ̄>.

    With every claim costing 1, these are (4.9) and (4.11).
    """
    return b**2 * np.diag(Q) + tau * second, float(b @ Q @ b + tau * second.sum())


@dataclass(frozen=True, eq=False, repr=False)
class IbnrEstimate(Displayed):
    """Unreported claims by origin, from section 4 of Neuhaus (2004).

    Each error is the root of a mean square error of prediction that takes the parameters as known.

    Attributes
    ----------
    frequency, frequency_error : Series
        Θ̄_j, the credibility estimate of claims per unit of exposure (4.4), and its error (4.7).
    credibility : DataFrame
        Z (4.6): the weight that each row's estimate gives to each column's own experience.
    counts, count_error : Series
        The number of unreported claims (4.8), and its error (4.9).
    amounts, amount_error : Series
        Their cost (4.15), and its error (4.16).
    total_count_error, total_amount_error : float
        The errors of the totals over all origins, (4.11) and (4.18).
    prior : FrequencyPrior
        The prior that was used.
    """

    prior: FrequencyPrior
    _triangle: Triangle
    theta: Array
    _V: Array
    _Z: Array
    _Q: Array
    _a: Array
    _b: Array
    _second: Array

    @property
    def frequency(self) -> pd.Series:
        """Θ̄_j, the credibility estimate of each origin's claims per unit of exposure (4.4)."""
        return self._triangle.as_series(self.theta, "frequency")

    @property
    def frequency_error(self) -> pd.Series:
        """The square roots of the diagonal of Q (4.7)."""
        return self._triangle.as_series(np.sqrt(np.diag(self._Q)), "frequency error")

    @property
    def credibility(self) -> pd.DataFrame:
        """Z (4.6): the weight that each row's estimate gives to each column's own experience."""
        origins = self.frequency.index
        return pd.DataFrame(self._Z, origins, origins, copy=True)

    @property
    def counts(self) -> pd.Series:
        """The number of unreported claims (4.8)."""
        return self._triangle.as_series(self.theta * self._a, "IBNR count")

    @property
    def count_error(self) -> pd.Series:
        """The root of (4.9)."""
        return self._triangle.as_series(np.sqrt(self._count_msep[0]), "count error")

    @property
    def total_count_error(self) -> float:
        """The root of (4.11)."""
        return float(np.sqrt(self._count_msep[1]))

    @property
    def amounts(self) -> pd.Series:
        """The cost of unreported claims (4.15)."""
        return self._triangle.as_series(self.theta * self._b, "IBNR")

    @property
    def amount_error(self) -> pd.Series:
        """The root of (4.16)."""
        return self._triangle.as_series(np.sqrt(self._amount_msep[0]), "IBNR error")

    @property
    def total_amount_error(self) -> float:
        """The root of (4.18)."""
        return float(np.sqrt(self._amount_msep[1]))

    def summary(self) -> pd.DataFrame:
        """The main figures by origin, with a last row of totals. Amounts need a severity."""
        reported = self._triangle.latest.rename("reported")
        parts = [reported, self.frequency, self.counts, self.count_error]
        totals = [reported.sum(), np.nan, self.counts.sum(), self.total_count_error]
        if not np.array_equal(self._second, self._a):
            parts += [self.amounts, self.amount_error]
            totals += [self.amounts.sum(), self.total_amount_error]
        frame = pd.concat(parts, axis=1)
        frame = pd.concat([frame, pd.DataFrame([totals], ["Total"], frame.columns)])
        errors = "count error", "IBNR error"
        return with_footnote(frame.rename_axis("origin"), KNOWN_PARAMETERS, *errors)

    @property
    def _count_msep(self) -> tuple[Array, float]:
        return ibnr_msep(self._a, self._a, self._Q, self.prior.mean)

    @property
    def _amount_msep(self) -> tuple[Array, float]:
        return ibnr_msep(self._b, self._second, self._Q, self.prior.mean)

    @property
    def own_frequency(self) -> Array:
        """Θ̂_j (4.5), or NaN where no claim could have been reported yet."""
        return ratio(self._triangle.diagonal, self._V, np.nan)

    def render(self) -> Html:
        frame = self.summary()
        last_row = np.arange(len(frame))[:, None] == len(frame) - 1
        caption = f"Unreported claims, {MODELS[self.prior.model]} prior"
        places = {"IBNR count": 1, "count error": 1}
        return table(frame, places, caption=caption, marks={"total": last_row})


def neuhaus_ibnr(
    counts: Triangle,
    reporting: Any,
    prior: FrequencyPrior,
    *,
    exposure: Any = 1.0,
    severity: Any = 1.0,
    cv: Any = 0.0,
) -> IbnrEstimate:
    """Credibility estimates of unreported claims, from a triangle of reported numbers.

    Parameters
    ----------
    counts : Triangle
        The numbers of reported claims.
    reporting : Pattern or list of float
        π_d, the share of claims that are reported with each delay, from 0.
    prior : FrequencyPrior
        The prior of the claim frequencies.
    exposure : float, list or Series, default 1
        One number for each origin, or one for them all.
    severity : float or list of float, default 1
        ξ_d, a claim's mean cost by reporting delay. The last stands for all later delays.
    cv : float or list of float, default 0
        σ_d / ξ_d, the coefficient of variation of that cost, laid out as `severity` is.

    Returns
    -------
    IbnrEstimate
        With ``.frequency``, ``.counts`` and ``.amounts`` by origin, their errors, and the
        ``.credibility`` matrix.

    Examples
    --------
    >>> prior = FrequencyPrior.buhlmann_straub(mean=100, variance=200)
    >>> neuhaus_ibnr(Triangle.from_cumulative([[60]]), [0.5, 0.5], prior).counts.round(6).tolist()
    [55.0]
    """
    N, ages, p = read_counts(counts, exposure)
    pi = read_shares(reporting, "reporting")
    xi = continued(read_by_delay(severity, "severity", above=0), len(pi))
    rho = xi**2 * (1 + continued(np.atleast_1d(read_cv(cv)), len(pi)) ** 2)
    V = p * up_to(pi, ages)
    theta, Z, Q = credibility(N, V, require_prior(prior))
    a, b, second = (unreported(p, ages, pi, moment) for moment in (1.0, xi, rho))
    return IbnrEstimate(prior, counts, theta, V, Z, Q, a, b, second)


def kalman_frequencies(
    counts: Triangle, reporting: Any, prior: FrequencyPrior, *, exposure: Any = 1.0
) -> pd.DataFrame:
    """The claim frequencies as the Kalman filter, Neuhaus's (4.19), updates them.

    Parameters
    ----------
    counts : Triangle
        The numbers of reported claims.
    reporting : Pattern or list of float
        π_d, the share of claims that are reported with each delay, from 0.
    prior : FrequencyPrior
        The prior of the claim frequencies.
    exposure : float, list or Series, default 1
        One number for each origin, or one for them all.

    Returns
    -------
    DataFrame
        A row for each calendar period and a column for each origin, with NaN before it begins. The
        last row is the ``.frequency`` of `neuhaus_ibnr`, provided that the triangle has a column
        for each delay at which claims can be reported.

    Examples
    --------
    >>> prior = FrequencyPrior.buhlmann_straub(mean=100, variance=200)
    >>> counts = Triangle.from_cumulative([[60, 100], [50]])
    >>> kalman_frequencies(counts, [0.5, 0.5], prior).round(6).to_numpy().tolist()
    [[110.0, nan], [100.0, 100.0]]
    """
    _, _, p = read_counts(counts, exposure)
    pi = padded(read_shares(reporting, "reporting"), counts.shape[1])
    tau, n = require_prior(prior).mean, len(p)
    theta, P = np.full(n, tau), prior.covariance(n)
    calendar, history = counts.calendar(), []
    for J in range(counts.now + 1):
        j, d = np.nonzero(calendar == J)
        new, H = counts.increments[j, d], (p[j] * pi[d])[:, None] * np.eye(n)[j]
        # H = V E picks the origins j. As in `credibility`, V is cancelled so that it may be 0.
        gain = P[:, j] @ np.linalg.inv(H @ P[:, j] + tau * np.eye(len(j)))
        theta, P = theta + gain @ (new - H @ theta), P - gain @ H @ P
        history.append(np.where(calendar[:, 0] <= J, theta, np.nan))
    dates = counts.calendar_labels(range(counts.now + 1))
    return pd.DataFrame(history, dates, pd.Index(counts.origins, name="origin"))


def read_counts(counts: Triangle, exposure: Any) -> tuple[Array, Integers, Array]:
    """The reported number N_j, the latest delay J − j and the exposure p_j of each origin."""
    for j, d in np.argwhere(require_triangle(counts, "counts").increments < 0)[:1]:
        raise DataError(
            f"The number of claims of origin {counts.origins[j]} falls at development {d}. "
            "Count every claim ever reported, those closed at no cost included."
        )
    return counts.diagonal, counts.ages, exposures(exposure, counts, "exposure")[0]


def ibnr_payments(claims: Array, pi: Array, xi: Array, upsilon: Array, horizon: int) -> Array:
    """The terms of (6.1) before inflation, by origin and by periods ahead, from 1 to `horizon`.

    Each is p_j Θ̄_j π_d ξ_d υ_t, and `claims` is p_j Θ̄_j.
    """
    ages, ahead = np.arange(len(claims))[::-1], np.arange(horizon)
    cost_reported = padded(pi * xi, len(claims) + horizon)[ages[:, None] + 1 + ahead]
    t = ahead - ahead[:, None]
    spread = np.where(t >= 0, padded(upsilon, horizon)[t], 0)
    return claims[:, None] * cost_reported @ spread
