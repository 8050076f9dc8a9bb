"""The Bühlmann-Straub credibility reserve: Hardy, section 3.4."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, by_origin, number
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.markup import Html, formatted, paragraph, suitable_decimals
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.bornhuetter_ferguson import CredibilityResult, develop, paid_share
from course_lib.methods.chain_ladder import Selection, estimate_pattern


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BuhlmannStraubResult(CredibilityResult):
    """The iterated Bühlmann-Straub estimate. With premiums, v, a and mu describe loss ratios.

    Attributes
    ----------
    v : float
        The variance within an origin, per unit of γ.
    a : float
        The variance between origins. An estimate that is not positive is reported as 0.
    mu : float
        The mean ultimate of all origins, or their mean loss ratio.
    prior : Series
        mu, times each origin's premium if there is one.
    first_credibility : Series
        Z_i = β̂_I−i / (β̂_I−i + v / a), the weight before the Bornhuetter-Ferguson step.
    first_estimate : Series
        Z_i Ĉ_iJ + (1 − Z_i) μ̂, in money: the ultimate before that step. Less what has been
        paid, it is an alternative to ``reserve``.
    credibility : Series
        1 − (1 − β̂_I−i)(1 − Z_i), the weight of the chain ladder's ultimate after that step.
    reserve, ultimate : Series
        The amount still to be paid and the final cost, by origin.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments by future calendar period.
    method, triangle, pattern, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    v: float
    a: float
    mu: float
    z: Array
    premiums: Array | None
    scaled: Triangle
    """The triangle that the formulas see: the amounts divided by any premiums."""
    s2: Array
    """s²_i, with NaN for an origin that has too few cells."""
    c_bar: float
    a_estimate: float
    """a before it is raised to 0."""

    @property
    def first_credibility(self) -> pd.Series:
        """Z_i = β̂_I−i / (β̂_I−i + v / a), the weight before the Bornhuetter-Ferguson step."""
        return self.triangle.as_series(self.z, "first credibility")

    @property
    def first_estimate(self) -> pd.Series:
        """Z_i Ĉ_iJ + (1 − Z_i) μ̂, in money: the ultimate before the Bornhuetter-Ferguson step."""
        return self.triangle.as_series(self.expected, "first estimate")

    def below_table(self) -> Html:
        v, a, mu = map(_shown, (self.v, self.a, self.mu))
        return paragraph(f"v = {v}; a = {a}; μ = {mu}.")


def buhlmann_straub(
    triangle: Triangle,
    premiums: Any = None,
    *,
    v: float | None = None,
    a: float | None = None,
    factors: Selection = None,
    tail: float = 1.0,
) -> BuhlmannStraubResult:
    """Use the credibility estimate Z_i Ĉ_iJ + (1 − Z_i) μ̂ as the Bornhuetter-Ferguson prior.

    Parameters
    ----------
    triangle : Triangle
        Without `premiums`, its origins should be of much the same size.
    premiums : float, list, Series or dict, optional
        Each origin's premium. Every amount is first divided by it, and the pattern too is
        estimated from those ratios.
    v, a : float, optional
        The variances within and between origins, of loss ratios if there are premiums.
        By default they are estimated.
    factors : Pattern, list or dict, optional
        Selected development factors, as in `chain_ladder`. By default all are estimated.
    tail : float, default 1.0
        The factor from the last column to ultimate.

    Returns
    -------
    BuhlmannStraubResult
        ``.reserve`` and ``.ultimate``, the parameters ``.v``, ``.a`` and ``.mu``, the chain
        ladder's weights, ``.first_credibility`` and ``.credibility``, and the ultimate before
        the Bornhuetter-Ferguson step, ``.first_estimate``.

    Examples
    --------
    >>> paid = Triangle.from_cumulative([[100, 200], [50]])
    >>> buhlmann_straub(paid, v=1, a=2).first_credibility.round(3).tolist()
    [0.667, 0.5]
    """
    origins = require_triangle(triangle).origins
    premium = by_origin(1 if premiums is None else premiums, origins, "premium", above=0)
    scaled = triangle.with_cumulative(triangle.values / premium[:, None])
    estimate = estimate_pattern(scaled, factors, tail)
    notes = list(estimate.notes)
    m = paid_share(scaled, estimate.pattern)
    for j in np.flatnonzero(estimate.pattern.f < 0)[:1]:
        raise DataError(
            f"Factor {j} is negative, so the shares paid cannot serve as weights. "
            f"Select it with factors={{{j}: ...}}."
        )
    ultimate = scaled.diagonal / m
    c_bar = float(scaled.diagonal.sum() / m.sum())

    gamma = estimate.pattern.gamma
    s2 = row_variances(scaled.increments, gamma, ultimate)
    if v is None and (gamma <= 0).any():
        notes.append(
            f"The estimate of v leaves out development {listed(np.flatnonzero(gamma <= 0))}, "
            "where the share paid, γ, is not positive and so cannot be a weight."
        )
    v = within_variance(s2) if v is None else _variance(v, "v")
    if a is None:
        a = between_variance(ultimate, m, c_bar, v)
        if a <= 0:
            notes.append(
                f"The estimate of a is {_shown(a)}, which is not positive: the origins differ by "
                "no more than chance explains. It is taken as 0, so every Z is 0 and μ is the "
                "mean weighted by the shares paid."
            )
    else:
        a = _variance(a, "a")

    z, mu, blend = credibility_estimates(ultimate, m, v, a)
    first_estimate = blend * premium
    return BuhlmannStraubResult(
        method="Bühlmann-Straub" + ("" if premiums is None else ", per premium"),
        triangle=triangle,
        pattern=estimate.pattern,
        v=v,
        a=max(a, 0.0),
        mu=mu,
        completed=develop(triangle, estimate.pattern, first_estimate),
        estimate=estimate,
        priors=mu * premium,
        credibilities=1 - (1 - m) * (1 - z),
        expected=first_estimate,
        z=z,
        premiums=None if premiums is None else premium,
        scaled=scaled,
        s2=s2,
        c_bar=c_bar,
        a_estimate=a,
        warnings=warn_of(notes),
    )


def credibility_estimates(
    ultimate: Array, m: Array, v: float, a: float
) -> tuple[Array, float, Array]:
    """Z_i, μ̂ and Z_i Ĉ_iJ + (1 − Z_i) μ̂. When every Z_i is 0, μ̂ is its limit, C̄."""
    z = m / (m + v / a) if a > 0 else np.zeros(len(m))
    weights = z if z.any() else m
    mu = float(weights @ ultimate / weights.sum())
    return z, mu, z * ultimate + (1 - z) * mu


def row_variances(payments: Array, gamma: Array, ultimate: Array) -> Array:
    """s²_i = Σ_j γ̂_j (X_ij / γ̂_j − Ĉ_iJ)² / (I − i), where I − i is the cells used, less one."""
    used = ~np.isnan(payments) & (gamma > 0)
    squares = (payments - gamma * ultimate[:, None]) ** 2 / np.where(gamma > 0, gamma, np.nan)
    freedom = used.sum(axis=1) - 1
    return squares.sum(axis=1, where=used) / np.where(freedom > 0, freedom, np.nan)


def within_variance(s2: Array) -> float:
    """v̂, the plain mean of the s²_i."""
    if np.isnan(s2).all():
        raise DataError(
            "v cannot be estimated: no origin has two development periods in which the pattern "
            "expects a payment. Give it with v=..., or use bornhuetter_ferguson."
        )
    return float(np.nanmean(s2))


def between_variance(ultimate: Array, m: Array, c_bar: float, v: float) -> float:
    """â = (Σ_i m_i (Ĉ_iJ − C̄)² − I v̂) / (m − Σ_i m_i² / m), where m = Σ_i m_i."""
    divisor = m.sum() - m @ m / m.sum()
    if divisor <= 1e-12 * m.sum():
        raise DataError(
            "a cannot be estimated from one origin, or when one has all the weight. "
            "Add origins, or give a value for `a`."
        )
    spread = float(m @ (ultimate - c_bar) ** 2)
    if spread < 1e-24 * (m @ ultimate**2):  # Equal ultimates, but for floating point.
        spread = 0.0
    return float((spread - (len(m) - 1) * v) / divisor)


def _variance(value: Any, name: str) -> float:
    if (variance := number(value, f"The variance {name}")) < 0:
        raise DataError(f"The variance {name} is {variance:g}. Give zero or more.")
    return variance


def _shown(value: float) -> str:
    return formatted(value, suitable_decimals(value))
