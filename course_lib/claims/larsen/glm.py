"""Maximum likelihood for the three GLMs, on cells that hold a size n and a total y.

| family | n | y | E[y] |
|---|---|---|---|
| poisson | exposure | claims | n exp(η) |
| logistic | trials | hits | n / (1 + exp(−η)) |
| gamma | amounts | their sum | n exp(η) |

`maximise` is a bare Newton iteration. It tells whether a maximum exists, and is quick enough to
run in every bootstrap sample. The tests compare its results with statsmodels'.
"""

import numpy as np

from course_lib.claims.larsen.matrix import Matrix
from course_lib.core.arrays import Array, Mask

EXACT, RESAMPLED = 1e-6, 1e-3
"""The change in η at which the iteration stops, for the fit and for a bootstrap sample's refit.

The error that is left is about the square of this.
"""


def inverse_link(family: str, eta: Array) -> Array:
    """The mean for each unit of n."""
    if family != "logistic":
        return np.exp(eta)
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(-eta))


def flat_start(family: str, columns: int, n: Array, y: Array) -> Array:
    """The coefficients that give every cell the overall mean."""
    mean = y.sum() / n.sum()
    with np.errstate(divide="ignore"):
        base = np.log(mean) - (np.log1p(-mean) if family == "logistic" else 0)
    return np.append(base, np.zeros(columns - 1))


def maximise(
    family: str, X: Matrix, n: Array, y: Array, start: Array, last_step: float = EXACT
) -> Array | None:
    """The coefficients, or None if the likelihood keeps rising as one of them runs to infinity."""
    (used,) = (n > 0).nonzero()
    X, y, n = X.rows(used), y.take(used), n.take(used)
    beta, eta = start, X.times(start)
    steady = 1e-8 * np.eye(len(beta))  # A coefficient with no data stays where it starts.
    for _ in range(50):
        mu = inverse_link(family, eta)
        if family == "gamma":
            curvature = y / mu
            score = curvature - n
        else:
            due = n * mu
            score, curvature = y - due, due * (1 - mu) if family == "logistic" else due
        step = np.linalg.solve(X.squares(curvature) + steady, X.totals(score)).astype(float)
        change = X.times(step)
        size = np.abs(change).max()
        if size < last_step:
            return beta + step
        if size >= 1.5:
            damping = np.log1p(size) / size  # Short enough to gain, always.
            step, change = damping * step, damping * change
        beta, eta = beta + step, eta + change
    return None


def standard_errors(family: str, X: Matrix, n: Array, beta: Array) -> Array:
    """Those of the coefficients, from the expected information at a dispersion of 1."""
    mu = inverse_link(family, X.times(beta))
    information = {"poisson": n * mu, "logistic": n * mu * (1 - mu), "gamma": n}[family]
    return np.sqrt(np.linalg.pinv(X.squares(information), hermitian=True).diagonal())


def independent_columns(X: Matrix) -> Mask:
    """The columns that are not combinations of earlier ones, by Gaussian elimination on X'X."""
    left = X.squares(np.ones(len(X)))
    sizes, keep = left.diagonal().copy(), np.zeros(X.width, dtype=bool)
    for c in range(len(keep)):
        if left[c, c] > 1e-9 * sizes[c]:
            keep[c] = True
            left -= left[c, :, None] * (left[c] / left[c, c])
    return keep
