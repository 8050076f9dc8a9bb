"""The overdispersed Poisson fit of payments to reported counts, with an identity link.

Verrall, Nielsen and Jessen (9): E[X_ij] = Σ_k N_i,j−k ψ_k, where ψ_k = μ p_k. A general GLM
routine would let a ψ_k go negative and fits one triangle at a time, so the fit is written out.
"""

import numpy as np

from course_lib.core.arrays import Array, Mask, ratio
from course_lib.core.errors import DataError

_MOST_STEPS = 200


def lagged(counts: Array, max_delay: int) -> Array:
    """N_i,j−k at [i, j, k], for j up to `max_delay` past the last column.

    >>> lagged(np.array([[5.0, 2.0]]), 1)[0].tolist()
    [[5.0, 0.0], [2.0, 5.0], [0.0, 2.0]]
    """
    origins, columns = counts.shape
    lags = np.zeros((origins, columns + max_delay, max_delay + 1), counts.dtype)
    for k in range(max_delay + 1):
        lags[:, k : k + columns, k] = counts
    return lags


def fit_psi(design: Array, payments: Array, least: float = 0.0) -> tuple[Array, Mask]:
    """The ψ ≥ 0 that maximises Σ (X log m − m), with m = design @ ψ, and where ψ ≥ 0 binds.

    Each row of `payments` is one triangle's cells. None is negative, so the quasi-likelihood is
    concave, and Newton's method with the bound (projected Newton) climbs to its maximum.
    A delay that under `least` claims have reached is fitted as if the rest had paid nothing there.
    """
    exposure = np.maximum(design.sum(axis=0), least)
    unit = payments.sum(axis=1, keepdims=True) / exposure.mean()
    X = payments / np.where(unit > 0, unit, 1)  # Now ψ adds to about 1, in any currency.
    X[X < 1e-12] = 0
    psi = np.full((len(X), len(exposure)), 1 / len(exposure))
    for _ in range(5):  # Steps of the EM algorithm give a safe start.
        psi *= ratio(X, psi @ design.T) @ design / exposure

    moving = np.arange(len(X))
    for _ in range(_MOST_STEPS):
        step = _newton_step(design, exposure, X[moving], psi[moving])
        psi[moving] = _climb(design, exposure, X[moving], psi[moving], step)
        slope = ratio(X, psi @ design.T) @ design / exposure - 1
        moving = moving[(np.abs(step).max(axis=1) > 1e-9) | (slope[moving].max(axis=1) > 1e-6)]
        if not moving.size:
            return psi * unit, (psi == 0) & (slope < -1e-7)
    raise DataError("The payments do not determine the delays. Try a smaller max_delay.")


def pearson_dispersion(design: Array, payments: Array, psi: Array) -> tuple[Array, Array]:
    """φ̂ = Σ (X − m)² / m over its degrees of freedom, and those degrees, for each triangle."""
    fitted = psi @ design.T
    freedom = np.count_nonzero(fitted, axis=1) - np.count_nonzero(psi, axis=1)
    return ratio((payments - fitted) ** 2, fitted).sum(axis=1) / np.maximum(freedom, 1), freedom


def _newton_step(design: Array, exposure: Array, X: Array, psi: Array) -> Array:
    """Newton's step, except that a ψ_k whose own step would cross zero heads for zero."""
    fitted = psi @ design.T
    score = ratio(X, fitted) @ design - exposure
    k, weights = np.arange(len(exposure)), ratio(X, fitted**2)
    if len(X) > len(k):  # With many triangles, one product of matrices does them all.
        pairs = (design[:, :, None] * design[:, None, :]).reshape(len(design), -1)
        information = (weights @ pairs).reshape(len(X), len(k), len(k))
    else:
        information = (design.T * weights[:, None, :]) @ design
    free = psi * information[:, k, k] + score > 0
    information *= free[:, :, None] & free[:, None, :]
    # Damping that fades at the maximum keeps the step short where zeros leave the surface flat.
    information[:, k, k] += np.abs(score) + 1e-6 * exposure + 1e-12 * information[:, k, k]
    return np.where(free, np.linalg.solve(information, score[..., None])[..., 0], -psi)


def _climb(design: Array, exposure: Array, X: Array, psi: Array, step: Array) -> Array:
    """Take each step, halved as often as it takes for the quasi-likelihood not to fall."""

    def quasi_likelihood(psi: Array) -> Array:
        fitted = psi @ design.T
        with np.errstate(divide="ignore"):
            return (X * np.log(np.where(X > 0, fitted, 1))).sum(axis=1) - psi @ exposure

    floor = quasi_likelihood(psi) - 1e-13 * X.sum(axis=1)
    length = np.ones((len(psi), 1))
    for _ in range(60):
        trial = np.maximum(psi + length * step, 0)
        if not (fell := quasi_likelihood(trial) < floor).any():
            break
        length[fell] /= 2
    return trial
