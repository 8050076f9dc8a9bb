"""The estimators of Bühlmann, Schnieper and Straub (1980), sections 11 and 13.

The paper counts everything from 1. Here, as in Hardy, everything counts from 0:

    i  origin            the paper's j − 1
    r  reporting delay   the paper's m − 1
    j  development       the paper's i − 1

X[..., i, r, j] is the incurred amount of cohort (i, r) at development j, and U[..., i, r] is its
number of claims. Both are 0 where they have not been observed. Leading axes hold replications.
"""

import numpy as np

from course_lib.core.arrays import Array, Integers, Mask, ratio

METHODS = ("M", "M1", "M2")
WEIGHTS = ("paper", "volume")
INFLATION_RANGE = (-0.5, 1.0)


def growth_rates(
    X: Array, U: Array, ages: Integers, pooled: bool, weights: str = "paper"
) -> tuple[Array, Mask]:
    """λ̂[r, j] = Σ_i (X_j+1 X_j / U) / Σ_i (X_j² / U), formula (1), and where it has no data.

    `pooled` sums over r too. A rate with no data is the pooled one, or 1 if that has none.
    With "volume" `weights` it is Σ_i X_j+1 / Σ_i X_j instead.
    """
    linked = np.arange(X.shape[-1] - 1) < ages[:, None]
    start = X[..., :-1]
    reported = np.arange(X.shape[-2])[:, None] <= np.arange(X.shape[-1] - 1)
    weighted = (start * ratio(1, U)[..., None] if weights == "paper" else reported) * linked[
        :, None
    ]
    top, bottom = (weighted * X[..., 1:]).sum(axis=-3), (weighted * start).sum(axis=-3)
    all_top, all_bottom = top.sum(axis=-2, keepdims=True), bottom.sum(axis=-2, keepdims=True)
    shared = ratio(all_top, all_bottom, 1)
    if pooled:
        return np.broadcast_to(shared, top.shape), np.broadcast_to(all_bottom == 0, top.shape)
    return ratio(top, bottom, shared), bottom == 0


def to_ultimate(growth: Array) -> Array:
    """H[r, j] = λ[r, j] λ[r, j+1] ⋯, which is 1 in the last column."""
    last = np.ones((*growth.shape[:-1], 1))
    return np.concatenate([growth, last], axis=-1)[..., ::-1].cumprod(axis=-1)[..., ::-1]


def frequencies(U: Array, volumes: Array, ages: Integers) -> Array:
    """The estimate of p(r) v: Σ_i U_ir / Σ_i V_i over the origins that have reached r, (2)."""
    return U.sum(axis=-2) / (volumes @ (np.arange(U.shape[-1]) <= ages[:, None]))


def initial_claims(
    first: Array, U: Array, H: Array, method: str, candidates: Array | None, on_first: bool = False
) -> tuple[Array, Array]:
    """The ĉ_r and δ̂ that minimise Q = Σ U (first / U − c_r (1 + δ)^i)², formula (3).

    `first` is each cohort's amount when it was reported, and H[r] carries that to its final cost.
    M1 keeps c_r rising. M2 fits final costs in place of first ones, and keeps those rising.
    With `on_first`, M2 still does so for each δ, but judges δ by Q for the first amounts.
    δ̂ is the best of the `candidates`, or with None, the best in INFLATION_RANGE to five places.
    """
    scale = H if method == "M2" else np.ones(H.shape)
    amounts = first * scale[..., None, :]

    def fit(delta: Array) -> tuple[Array, Array]:
        """For each δ on the last axis: c(δ), and by how much Q is less than a constant."""
        g = (1 + delta[..., None]) ** np.arange(U.shape[-2])
        A, W = g @ amounts, g**2 @ U
        c = ratio(A, W) if method == "M" else rising(A, W)
        gain = ratio(c * (2 * A - c * W), scale[..., None, :] ** 2) if on_first else c**2 * W
        return c, gain.sum(axis=-1)

    def best(grid: Array) -> Array:
        return np.take_along_axis(grid, fit(grid)[1].argmax(axis=-1, keepdims=True), axis=-1)

    delta, neutral = np.zeros((*U.shape[:-2], 1)), 0.0
    if candidates is None:
        for places in range(1, 6):  # Each grid is ten times as fine as the last.
            delta = best((delta + np.arange(-9, 11) / 10**places).round(5).clip(*INFLATION_RANGE))
    else:
        delta, neutral = best(delta + candidates), candidates[np.abs(candidates).argmin()]
    delta = np.where(shows_inflation(first)[..., None], delta, neutral)
    return ratio(fit(delta)[0][..., 0, :], scale), delta[..., 0]


def shows_inflation(first: Array) -> Mask:
    """Whether two origins have claims at the same delay, without which nothing measures δ."""
    return (np.count_nonzero(first, axis=-2) > 1).any(axis=-1)


def rising(A: Array, W: Array) -> Array:
    """The rising sequence nearest to A / W, with weights W, along the last axis.

    Pooling neighbours that fall ends at max over s ≤ r of min over t ≥ r of the mean of s … t.
    In that form it runs on many sequences at once, which scipy's isotonic regression does not.

    >>> rising(np.array([1.0, 5.0, 3.0, 6.0]), np.ones(4)).tolist()
    [1.0, 4.0, 4.0, 6.0]
    """
    A, W = (np.ascontiguousarray(np.moveaxis(values, -1, 0)) for values in (A, W))
    c, sums, weights = np.zeros((3, *A.shape))
    lowest = np.empty(A.shape)
    for s in reversed(range(len(A))):
        sums[s:] += A[s]
        weights[s:] += W[s]
        np.divide(sums[s:], np.maximum(weights[s:], 1e-300), out=lowest[s:])
        for t in reversed(range(s, len(A) - 1)):
            lowest[t] = np.minimum(lowest[t], lowest[t + 1])
        c[s:] = np.maximum(c[s:], lowest[s:])
    return np.moveaxis(c, 0, -1)


def ibner(X: Array, H: Array, ages: Integers) -> Array:
    """Formula (I): Σ_r (H[r, age] − 1) X[r, age], for each origin."""
    latest = (X * (np.arange(X.shape[-1]) == ages[:, None])[:, None]).sum(axis=-1)
    return ((np.swapaxes(H[..., ages], -1, -2) - 1) * latest).sum(axis=-1)


def first_amounts(pv: Array, c: Array, delta: Array, volumes: Array, ages: Integers) -> Array:
    """V_i p(r) v c_r (1 + δ)^i for each cohort that is still to be reported, and 0 for the rest."""
    g = (1 + np.asarray(delta)[..., None]) ** np.arange(len(volumes))
    unreported = np.arange(c.shape[-1]) > ages[:, None]
    return (volumes * g)[..., None] * (pv * c)[..., None, :] * unreported


def ibnr(first: Array, H: Array) -> Array:
    """Formula (II): each unreported cohort's first amount, carried to its final cost."""
    return (first * on_report(H)[..., None, :]).sum(axis=-1)


def on_report(values: Array) -> Array:
    """The entries [r, j] with j = r."""
    return np.diagonal(values, axis1=-2, axis2=-1)
