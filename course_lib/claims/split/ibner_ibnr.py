"""IBNER and IBNR by the M, M1 and M2 methods of Bühlmann, Schnieper and Straub (1980).

The formulas, and the key to their indices, are in ibner_components.py. The paper's fourth
method, S, is the chain ladder on the incurred triangle.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.sparse_origins import exposures, least_share, scaled_down_note, trust
from course_lib.claims.split import ibner_components as formulas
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
from course_lib.core.arrays import Array, Integers, Mask, is_list, number, ratio
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.triangle import Triangle


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class IbnerIbnrResult(SplitResult):
    """What must be added to the incurred amounts, as IBNER and IBNR.

    Attributes
    ----------
    ibner : Series
        The growth still to come in reported claims, by origin: the paper's formula (I).
    ibnr : Series
        The cost of the claims not yet reported, by origin: formula (II).
    growth_rates : DataFrame
        λ̂ from development j to j + 1, by reporting delay. It is NaN before the report.
    frequencies : Series
        The estimate of p(r) v: the claims reported at each delay, for one unit of volume.
    initial_claims : Series
        ĉ_r, a new claim's mean size in the first origin's money, at the delays with claims.
    inflation : float
        δ̂, the growth in the size of a claim from one origin to the next.
    reserve, ultimate : Series
        IBNER plus IBNR, which is on top of the case estimates, and the final cost, by origin.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The growth in incurred amounts by future calendar period. These are not payments.
    method, triangle, pattern, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    inflation: float
    _growth: Array
    _pv: Array
    _c: Array

    @property
    def ibner(self) -> pd.Series:
        """The growth still to come in claims that have been reported, by origin: formula (I)."""
        return self.triangle.as_series(self.on_reported.sum(axis=1), "IBNER")

    @property
    def growth_rates(self) -> pd.DataFrame:
        """λ̂ from development j to j + 1, by reporting delay. It is NaN before the report."""
        r, j = np.indices(self._growth.shape)
        frame = pd.DataFrame(np.where(j >= r, self._growth, np.nan))
        return frame.rename_axis(index="reporting delay", columns="development")

    @property
    def frequencies(self) -> pd.Series:
        """The estimate of p(r) v: the claims reported at each delay, for one unit of volume."""
        return pd.Series(self._pv, name="p v", copy=True).rename_axis("reporting delay")

    @property
    def initial_claims(self) -> pd.Series:
        """ĉ_r, a new claim's mean size in the first origin's money, at the delays with claims."""
        sizes = pd.Series(self._c, name="c", copy=True).rename_axis("reporting delay")
        return sizes[self._pv > 0]

    def summary(self) -> pd.DataFrame:
        """The main figures by origin, with a last row of totals."""
        return self.summary_with(self.ibner)


def ibner_ibnr(
    cohorts: Iterable[Triangle],
    counts: Triangle,
    volumes: Any,
    *,
    method: str = "M",
    pooled: bool = True,
    inflation: float | Iterable[float] | None = None,
    weights: str = "paper",
) -> IbnerIbnrResult:
    """Estimate the growth of known claims and the cost of unknown ones.

    These are the methods of Bühlmann, Schnieper and Straub (1980).

    Parameters
    ----------
    cohorts : list of Triangle
        One incurred triangle for each reporting delay, from 0, with zeros before that delay.
        `ClaimRecords.cohort_triangles` makes them.
    counts : Triangle
        The numbers of reported claims.
    volumes : float, list or Series
        Each origin's exposure, in any unit. One number means a steady portfolio.
    method : {"M", "M1", "M2"}, default "M"
        "M1" requires that claims reported later start no smaller, and "M2" that they end no
        smaller. "M" requires neither.
    pooled : bool, default True
        Whether all reporting delays share the same growth rates.
    inflation : float or list of float, optional
        δ, the growth in claim size from one origin to the next, such as 0.05. A list gives the
        values to choose it from, as the paper does with whole percentages. By default it is the
        best from −50% to 100%.
    weights : {"paper", "volume"}, default "paper"
        How the cohorts' growth is averaged: by amount squared over number of claims, or by amount,
        as in the chain ladder. The paper's weights lean on the largest claims, the more so the
        shorter the period. A warning says when the choice matters.

    Returns
    -------
    IbnerIbnrResult
        With ``.ibner``, ``.ibnr`` and ``.reserve`` by origin, all on top of the incurred amounts,
        and ``.growth_rates``, ``.frequencies``, ``.initial_claims`` and ``.inflation``.

    Examples
    --------
    >>> early = Triangle.from_cumulative([[100, 120], [200]])
    >>> late = Triangle.from_cumulative([[0, 30], [0]])
    >>> result = ibner_ibnr([early, late], Triangle.from_cumulative([[10, 12], [20]]), [1, 2])
    >>> result.ibner.round().tolist(), result.ibnr.round().tolist()
    ([0.0, 40.0], [0.0, 60.0])
    """
    if method not in formulas.METHODS:
        raise DataError(
            f"The method is {method!r}. Choose 'M', 'M1' or 'M2'. The S method is chain_ladder "
            "on the incurred triangle."
        )
    if weights not in formulas.WEIGHTS:
        raise DataError(f"The weights are {weights!r}. Choose 'paper' or 'volume'.")
    candidates = read_inflation(inflation)
    given, U, notes = _read(cohorts, counts)
    X = np.maximum(given, 0)
    (V, _, said), ages = exposures(volumes, counts, "volume"), counts.ages

    growth, no_data, thin = _growth_rates(X, U, ages, pooled, weights)
    H, first = formulas.to_ultimate(growth), formulas.on_report(X)
    trusted = trust(V, ages, U.sum())
    pv = trusted**2 * formulas.frequencies(U, V, ages)
    c, delta = formulas.initial_claims(first, U, formulas.on_report(H), method, candidates)

    origins, delays = np.arange(len(V)), np.arange(len(pv))
    known = _grown(X[origins, :, ages], ages[:, None], growth)
    unknown = _grown(formulas.first_amounts(pv, c, delta, V, ages), delays, growth)
    on_reported = np.where(counts.observed, 0, np.diff(known, axis=1, prepend=0))
    on_unreported = np.diff(unknown, axis=1, prepend=0)
    incurred = counts.with_cumulative(np.where(counts.observed, given.sum(axis=1), np.nan))

    needed = (pv > 0)[:, None] & (delays[:-1] >= np.maximum(delays, ages.min())[:, None])
    if weights == "paper":
        other = formulas.to_ultimate(_growth_rates(X, U, ages, pooled, "volume")[0])
        by_volume = formulas.ibner(X, other, ages).sum()
        notes += _weight_notes(on_reported.sum(), by_volume, on_unreported.sum())
    notes += said + _growth_notes(no_data & needed, pooled)
    notes += scaled_down_note("The growth from development", (thin & needed).any(axis=0))
    notes += scaled_down_note("The frequency at delay", (trusted < 1) & (pv > 0))
    notes += _inflation_notes(first, float(delta), candidates)
    return IbnerIbnrResult(
        method=f"{method} method",
        triangle=incurred,
        pattern=pattern_of(_grown((pv * c)[None], delays, growth)[0], len(delays)),
        inflation=float(delta),
        completed=completed(incurred, on_reported + on_unreported),
        on_reported=on_reported,
        on_unreported=on_unreported,
        _growth=growth,
        _pv=pv,
        _c=c,
        warnings=warn_of(notes),
    )


def read_inflation(inflation: Any) -> Array | None:
    """The values from which δ is chosen, or None if it is free."""
    if inflation is None:
        return None
    values = list(inflation) if is_list(inflation) else [inflation]
    rates = np.array([number(value, "The inflation", above=-1) for value in values])
    if not rates.size or rates.max() > 1:
        raise DataError("Give `inflation` as a rate of at most 1, such as 0.05, or a list of them.")
    return rates


def _growth_rates(
    X: Array, U: Array, ages: Integers, pooled: bool, weights: str
) -> tuple[Array, Mask, Mask]:
    """The rates λ̂[r, j], where they have no data, and where they are held back for too little.

    A thin pooled rate is drawn towards 1, and a thin rate of one delay towards the pooled one.
    """
    j = np.arange(X.shape[-1] - 1)
    base = (X[..., :-1] * (j < ages[:, None])[:, None]).sum(axis=0)
    known = np.take_along_axis(X, np.minimum(j, ages[:, None])[:, None], axis=2).sum(axis=0)
    least = least_share(U.sum()) * known

    rate, no_data = formulas.growth_rates(X, U, ages, True, weights)
    z = np.minimum(ratio(base.sum(axis=0), least.sum(axis=0), 1), 1)
    growth, thin = np.where(z < 1, 1 + z * (rate - 1), rate), (z < 1) & (rate != 1)
    if pooled:
        return growth, no_data, thin
    # One delay is a small part of the whole, so a fifth of the usual base will do. Its claims
    # count as at least of average size, or a delay with one tiny claim would never be thin.
    own, no_data = formulas.growth_rates(X, U, ages, False, weights)
    average = np.outer(U.sum(axis=0), least.sum(axis=0)) / max(U.sum(), 1)
    z = np.minimum(ratio(5 * base, np.maximum(least, average)), 1)
    drawn = np.where(z < 1, growth + z * (own - growth), own)
    # M2 divides by the growth, which is all but 0 if a delay's only claim is written off.
    lone = (U[..., None] * (j < ages[:, None])[:, None]).sum(axis=0) == 1
    drawn = np.where(lone, np.maximum(drawn, growth / 2), drawn)
    return drawn, no_data, ~np.isclose(own, drawn, rtol=1e-12)


def _grown(amounts: Array, start: np.ndarray, growth: Array) -> Array:
    """Each origin's total by development, as amounts[i, r] grow on from column start[i, r]."""
    columns, start = np.arange(growth.shape[1] + 1), start[..., None]
    steps = np.where(columns > start, np.pad(growth, [(0, 0), (1, 0)]), 1)
    return (amounts[..., None] * steps.cumprod(axis=-1) * (columns >= start)).sum(axis=1)


def _read(cohorts: Iterable[Triangle], counts: Triangle) -> tuple[Array, Array, list[str]]:
    """X[i, r, j] and U[i, r], with 0 in the future, and any fallback."""
    if not is_list(cohorts) or not (cohorts := list(cohorts)):
        raise DataError("Give `cohorts` as a list of triangles, one for each reporting delay.")
    for position, cohort in enumerate(cohorts):
        require_matching(cohort, counts, f"cohorts[{position}]")
    if len(cohorts) != counts.shape[1]:
        raise DataError(
            f"There are {counts.shape[1]} reporting delays but {len(cohorts)} cohorts. Give a "
            "triangle for each delay, with zeros if no claim was reported then."
        )
    X = np.nan_to_num(np.stack([cohort.values for cohort in cohorts], axis=1))
    U = np.nan_to_num(counts.increments)
    if (U < 0).any():
        raise DataError(
            f"The number of claims falls: {cells_named(counts, U < 0)}. Keep a withdrawn claim "
            "in the count, with an amount of 0."
        )
    r, j = np.indices(X.shape[1:])
    below = -np.minimum(X, 0).min(axis=2).sum()
    slight = below <= NEGLIGIBLE * X.max(axis=2).sum()
    faults = {
        "comes before those claims were reported. Enter 0": (X != 0) & (j < r),
        "is negative. Give each cohort's incurred amount to date": (X < 0) & (not slight),
        "has no claims in `counts`. Check that both cover the same claims": (
            (X != 0) & (U == 0)[..., None]
        ),
    }
    for fault, cells in faults.items():
        for i, delay, column in np.argwhere(cells)[:1]:
            raise DataError(
                f"In cohorts[{delay}], the amount of origin {counts.origins[i]} at development "
                f"{column} {fault}."
            )
    note = (
        f"Some cohorts' incurred amounts fall below zero, by {shown_amount(below)} in all. The "
        "model gives them no growth while they are negative."
    )
    return X, U, [note] if below else []


def _weight_notes(ours: float, by_volume: float, ibnr: float) -> list[str]:
    """The weights matter if they move the IBNER by a tenth, and that is 5% of the reserve."""
    if not far_apart(ours, by_volume) or abs(ours - by_volume) <= MATERIAL / 2 * abs(ours + ibnr):
        return []
    return [
        f"The IBNER hangs on the weights: it is {shown_amount(ours)} with the paper's, and "
        f"{shown_amount(by_volume)} by volume. The paper's lean on the cohorts with the largest "
        "claims, whose growth need not be typical. Try weights='volume'."
    ]


def _growth_notes(lacking: np.ndarray, pooled: bool) -> list[str]:
    if not lacking.any():
        return []
    if pooled:
        steps = listed(np.flatnonzero(lacking.any(axis=0)))
        return [f"No claim has been seen to grow from development {steps}, so that rate is 1."]
    return [
        f"At reporting delay {listed(np.flatnonzero(lacking.any(axis=1)))}, some growth rates have "
        "no claims to go on. They are the pooled rates, or 1 where no delay has claims."
    ]


def _inflation_notes(first: Array, delta: float, candidates: Array | None) -> list[str]:
    if (candidates is None or len(candidates) > 1) and not formulas.shows_inflation(first):
        return [
            "No two origins have claims at the same reporting delay, so inflation is taken as "
            f"{delta:.1%}. Set it with `inflation`."
        ]
    if candidates is None and delta in formulas.INFLATION_RANGE:
        return [
            f"The search for inflation stopped at its limit, {delta:.0%}. One very large claim "
            "can do that. Set the rate with `inflation`."
        ]
    return []
