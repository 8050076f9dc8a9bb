"""Draws with exactly the moments that Neuhaus's model assumes, for many runs at once."""

import numpy as np
from numpy.random import RandomState

from course_lib.claims.neuhaus.priors import FrequencyPrior
from course_lib.core.arrays import Array, Integers, ratio


def gamma(random: RandomState, mean: Array, variance: Array | float) -> Array:
    """Gamma draws with these moments: the mean itself where the variance is zero."""
    draws = random.gamma(ratio(mean**2, variance), ratio(variance, mean))
    return np.where((variance > 0) & (mean > 0), draws, mean)


def frequencies(random: RandomState, prior: FrequencyPrior, runs: int, origins: int) -> Array:
    """Θ by run and origin. Each step of the random walk is a gamma, so it stays positive."""
    level = gamma(random, np.full((runs, 1), prior.mean), prior.level_variance)
    if prior.model != "random_walk":
        return gamma(random, level.repeat(origins, axis=1), prior.variance)
    steps = []
    for _ in range(origins):
        level = gamma(random, level, prior.variance)
        level[level < 1e-100] = 0  # A walk that dies out stays there, and does not overflow.
        steps.append(level)
    return np.hstack(steps)


def dirichlet(random: RandomState, shape: tuple[int, ...], upsilon: Array, alpha: float) -> Array:
    """Shares by valuation delay, on a new last axis (5.1).

    Gammas of tiny shape underflow to zero, so they are drawn as logarithms.
    """
    used, size = upsilon > 0, (*shape, upsilon.shape[-1])
    a = np.where(used, np.maximum(alpha * upsilon, 1e-300), 1)
    logs = np.log(random.gamma(a + 1, size=size)) - random.exponential(size=size) / a
    logs = np.where(used, logs, -np.inf)
    weights = np.exp(logs - logs.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def revaluations(random: RandomState, cost: Array, omega: Array, eta: Array) -> Array:
    """Compound Poisson changes with mean Y ω_t and variance Y η_t, on a new last axis (5.10).

    Jumps are exponential, and go the way of ω_t, or either way where it is zero.
    """
    gross = np.where(omega != 0, np.abs(omega), eta > 0)
    jump = ratio(eta, 2 * gross)

    def total(share: Array) -> Array:
        jumps: Integers = random.poisson(cost[..., None] * ratio(share, jump))
        return random.gamma(jumps, jump)

    up, down = (gross + omega) / 2, (gross - omega) / 2
    return total(up) - total(down) if down.any() else total(up)
