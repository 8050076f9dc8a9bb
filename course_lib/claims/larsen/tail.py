"""The generalised Pareto distribution of the large movements, (4.6) and (4.14)."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from course_lib.core.arrays import Array

FEWEST = 10
"""With fewer movements than this the excess is taken to be exponential."""
LARGEST_ALPHA = 100.0
"""A tail this light is as good as exponential, and the form (4.6) allows none lighter."""


@dataclass(frozen=True)
class Tail:
    """F(y) = 1 − [1 + (y − L) / (αβ)]^−α, written here for the excess x = y − L."""

    alpha: float
    beta: float

    def cdf(self, excess: Array) -> Array:
        if self.beta == 0:
            return np.ones(len(excess))
        return 1 - (1 + excess / (self.alpha * self.beta)) ** -self.alpha

    def quantile(self, level: Array) -> Array:
        return self.alpha * self.beta * ((1 - level) ** (-1 / self.alpha) - 1)


def fit_tail(excess: Array, method: str) -> Tail:
    """Fit by the least "distance" to the empirical distribution function, or by "likelihood"."""
    mean = float(excess.mean()) if len(excess) else 0.0
    if len(excess) < FEWEST or np.ptp(excess) == 0:
        return Tail(LARGEST_ALPHA, mean * (1 - 1 / LARGEST_ALPHA))
    unit = float(np.median(excess[excess > 0]))
    x, empirical = np.sort(excess) / unit, (np.arange(len(excess)) + 0.5) / len(excess)

    def loss(theta: Array) -> tuple[float, Array]:
        """The loss and its gradient, in ξ = 1 / α and log β."""
        xi, z = theta[0], x / np.exp(theta[1])
        H = np.log1p(xi * z) / xi  # −log(1 − F)
        slopes = np.array([(z / (1 + xi * z) - H) / xi, -z / (1 + xi * z)])
        if method == "likelihood":
            gradient = (1 + xi) * slopes.mean(axis=1) + [H.mean(), 1]
            return theta[1] + (1 + xi) * H.mean(), gradient
        gap = 1 - np.exp(-H) - empirical
        return gap @ gap, 2 * slopes @ (gap * np.exp(-H))

    low, high = np.array([1 / LARGEST_ALPHA, -10]), np.array([10, 10])
    bounds = optimize.Bounds(low, high)
    theta = optimize.minimize(loss, [0.3, 0], jac=True, bounds=bounds, tol=1e-12).x

    # The minimiser stops some digits short. The root of the gradient is exact, so that seeded
    # draws are the same on every machine.
    free = (low < theta) & (theta < high)

    def placed(values: Array) -> Array:
        point = theta.copy()
        point[free] = values
        return point.clip(low, high)

    if free.any():
        root = optimize.root(lambda v: loss(placed(v))[1][free], theta[free], tol=1e-13).x
        theta = placed(root) if np.abs(root - theta[free]).max() < 1e-3 else theta
    return Tail(float(1 / theta[0]), float(unit * np.exp(theta[1])))
