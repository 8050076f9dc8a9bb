"""Estimating the prior of the claim frequencies: Neuhaus, section 7, after De Vylder (1981)."""

from typing import Any

import numpy as np

from course_lib.claims.delays import read_shares, up_to
from course_lib.claims.neuhaus.ibnr import read_counts
from course_lib.claims.neuhaus.priors import FrequencyPrior, require_prior_name
from course_lib.claims.sparse_origins import exposures
from course_lib.core.arrays import Array
from course_lib.core.errors import DataError, warn_of
from course_lib.core.triangle import Triangle

_MOST_STEPS = 5000


def estimate_frequency_prior(
    counts: Triangle, reporting: Any, *, model: str = "buhlmann_straub", exposure: Any = 1.0
) -> FrequencyPrior:
    """Estimate the mean τ and variance λ of the claim frequencies, by De Vylder's iteration.

    Parameters
    ----------
    counts : Triangle
        The numbers of reported claims.
    reporting : Pattern or list of float
        π_d, the share of claims that are reported with each delay, from 0.
    model : {"buhlmann_straub", "hierarchical", "random_walk"}, default "buhlmann_straub"
        The paper estimates only the first. "hierarchical" uses the same τ and λ, and "random_walk"
        takes λ from the steps between origins. One portfolio cannot estimate the variance λ₀ of its
        own level, so both set it to τ², which leaves the level to the data.
    exposure : float, list or Series, default 1
        One number for each origin, or one for them all.

    Returns
    -------
    FrequencyPrior
        With τ as ``.mean`` and λ as ``.variance``. λ is 0, with a warning, if the origins differ by
        no more than chance.
    """
    prior, notes = estimate_prior(counts, read_shares(reporting, "reporting"), model, exposure)
    warn_of(notes)
    return prior


def estimate_prior(
    counts: Triangle, pi: Array, model: str, exposure: Any
) -> tuple[FrequencyPrior, list[str]]:
    """The prior, and any fallback."""
    N, ages, p = read_counts(counts, exposure)
    _, strays, said = exposures(exposure, counts, "exposure")
    N, V = N[strays:], (p * up_to(pi, ages))[strays:]
    N, V = N[V > 0], V[V > 0]
    if len(V) < 2 or not N.any():
        raise DataError(
            "The prior needs reported claims, and at least two origins, to be estimated. "
            "Choose a shorter period, or give a FrequencyPrior."
        )
    tau, lam = de_vylder(N / V, V)
    if require_prior_name(model) == "random_walk":
        lam = step_variance(N / V, V, tau)
    notes = [
        "The origins' numbers of claims differ by no more than chance, so λ is taken as 0 and "
        "every origin gets the same frequency."
    ]
    level_variance = 0.0 if model == "buhlmann_straub" else tau**2
    return FrequencyPrior(model, tau, lam, level_variance), said + (notes if lam == 0 else [])


def de_vylder(own: Array, V: Array) -> tuple[float, float]:
    """Repeat z = λV / (λV + τ), τ = Σ z Θ̂ / Σ z and λ = Σ z (Θ̂ − τ)² / (J − 1) until they settle.

    λ falls to 0 if the Θ̂ scatter no more than Poisson counts would.
    """
    tau, lam = np.average(own, weights=V), own.var(ddof=1)
    if V @ (own - tau) ** 2 <= tau * (len(V) - 1):
        return float(tau), 0.0
    most = V.max()
    for _ in range(_MOST_STEPS):
        z = V / (V + tau / lam)
        tau = z @ own / z.sum()
        lam, before = z @ (own - tau) ** 2 / (len(V) - 1), lam
        if abs(lam - before) <= 1e-12 * (lam + tau / most):
            break  # Only a λ too small to matter is still creeping after the last step.
    return float(tau), float(lam)


def step_variance(own: Array, V: Array, tau: float) -> float:
    """The λ at which the steps Θ̂_j − Θ̂_j−1, of variance λ + τ/V_j + τ/V_j−1, have unit size."""
    from scipy.optimize import brentq

    squares, noise = np.diff(own) ** 2, tau / V[1:] + tau / V[:-1]

    def excess(lam: float) -> float:
        return float(np.mean(squares / (lam + noise)) - 1)

    return brentq(excess, 0, squares.mean(), xtol=1e-12 * noise.min()) if excess(0) > 0 else 0.0
