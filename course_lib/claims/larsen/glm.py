"""Maximum likelihood for the three GLMs, on cells that hold a size n and a total y.

| family | n | y | E[y] |
|---|---|---|---|
| poisson | exposure | claims | n exp(η) |
| logistic | trials | hits | n / (1 + exp(−η)) |
| gamma | amounts | their sum | n exp(η) |

`maximise` is a bare Newton iteration. It tells whether a maximum exists, takes it to machine
precision so that seeded draws do not depend on a stopping rule, and is quick enough to run in
every bootstrap sample. `fit_glm` starts statsmodels from there, for the fit that is reported.
"""

import warnings

import numpy as np
import statsmodels.genmod.families as families
from scipy.special import expit, logit
from statsmodels.genmod.generalized_linear_model import GLM

from course_lib.core.arrays import Array, Mask


def inverse_link(family: str, eta: Array) -> Array:
    """The mean for each unit of n."""
    return expit(eta) if family == "logistic" else np.exp(eta)


def flat_start(family: str, columns: int, n: Array, y: Array) -> Array:
    """The coefficients that give every cell the overall mean."""
    mean = y.sum() / n.sum()
    with np.errstate(divide="ignore"):
        base = logit(mean) if family == "logistic" else np.log(mean)
    return np.append(base, np.zeros(columns - 1))


def maximise(family: str, X: Array, n: Array, y: Array, start: Array) -> Array | None:
    """The coefficients, or None if the likelihood keeps rising as one of them runs to infinity."""
    X, y, n = X[n > 0], y[n > 0], n[n > 0]
    beta, eta = start, X @ start
    steady = 1e-8 * np.eye(len(beta))  # A coefficient with no data stays where it starts.
    for _ in range(50):
        mu = inverse_link(family, eta)
        if family == "gamma":
            score, curvature = y / mu - n, y / mu
        else:
            score, curvature = y - n * mu, n * mu * (1 - mu if family == "logistic" else 1)
        scaled = X * np.sqrt(curvature)[:, None]
        step = np.linalg.solve(scaled.T @ scaled + steady, score @ X)
        change = X @ step
        size = np.abs(change).max()
        damping = 1.0 if size < 1.5 else np.log1p(size) / size  # Short enough to gain, always.
        beta, eta = beta + damping * step, eta + damping * change
        if size < 1e-6:  # The error that is left is about the square of this.
            return beta
    return None


def fit_glm(family: str, X: Array, n: Array, y: Array, start: Array) -> tuple[Array, Array]:
    """The coefficients, and their standard errors at a dispersion of 1."""
    kinds = {
        "poisson": families.Poisson(),
        "logistic": families.Binomial(),
        "gamma": families.Gamma(families.links.Log()),
    }
    if len(n) == 1:  # statsmodels needs two cells, and two halves of one have the same likelihood.
        X, n, y = X.repeat(2, axis=0), n.repeat(2) / 2, y.repeat(2) / 2
    with warnings.catch_warnings(action="ignore"):  # It takes a saturated model for separation.
        model = GLM(y / n, X, kinds[family], var_weights=n, hasconst=True)
        fit = model.fit(start_params=start, scale=1.0, maxiter=5)
    return fit.params, fit.bse


def independent_columns(X: Array) -> Mask:
    """The columns that are not combinations of earlier ones, by Gaussian elimination on X'X."""
    left = X.T @ X
    sizes, keep = left.diagonal().copy(), np.zeros(X.shape[1], dtype=bool)
    for c in range(len(keep)):
        if left[c, c] > 1e-9 * sizes[c]:
            keep[c] = True
            left -= np.outer(left[c], left[c]) / left[c, c]
    return keep
