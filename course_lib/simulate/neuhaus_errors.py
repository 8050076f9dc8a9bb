"""Neuhaus's MSEP formulas beside the errors that his predictors make on simulated portfolios."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import RandomState

from course_lib.claims.delays import beyond, up_to
from course_lib.claims.neuhaus.ibnr import credibility, ibnr_msep, unreported
from course_lib.claims.neuhaus.parameters import NeuhausParameters, require_parameters
from course_lib.claims.neuhaus.rbns import from_incurred, from_payments
from course_lib.core.arrays import Array, by_origin, ratio, whole_number
from course_lib.core.draws import Progress, batches, generator
from course_lib.core.errors import KNOWN_PARAMETERS
from course_lib.core.markup import with_footnote
from course_lib.simulate.neuhaus_portfolio import (
    draw_dirichlet,
    draw_frequencies,
    draw_gamma,
    draw_revaluations,
)

_CELLS_AT_ONCE = 500_000
Trial = dict[str, tuple[Array, Array | float]]
"""For each predictor, its error in each run and the MSEP that its formula gives."""


def simulate_neuhaus_errors(
    parameters: NeuhausParameters,
    origins: int,
    runs: int,
    seed: int,
    *,
    exposure: Any = 1.0,
    progress: Progress = None,
) -> pd.DataFrame:
    """Check Neuhaus's error formulas against the errors made on simulated portfolios.

    Each portfolio is predicted with the true parameters. (5.9) and (5.20) depend on the reported
    numbers, so they are averaged over the runs. Each model of reported claims has its own draws.

    Parameters
    ----------
    parameters : NeuhausParameters
        The true parameters. Without revaluations there is no row for (5.20).
    origins : int
        The number of origins in a portfolio.
    runs : int
        The number of portfolios, at least 2.
    seed : int
        The same seed and arguments give the same draws.
    exposure : float, list or Series, default 1
        One number for each origin, or one for them all.
    progress : callable, optional
        Told how many are done and how many there are, after each batch. See `progress_bar`.

    Returns
    -------
    DataFrame
        A row for each formula. "formula" and "simulated" are root mean square errors of prediction,
        and "sampling error" is the standard error of the second.
    """
    model, random = require_parameters(parameters, "paid"), generator(seed)
    n = whole_number(origins, "The number of origins", least=1)
    runs = whole_number(runs, "The number of runs", least=2)
    p = by_origin(exposure, range(n), "exposure", above=0)
    delays = max(len(model.reporting), n, 0 if model.eta is None else len(model.revaluation))
    sums: Any = 0
    for batch in batches(runs, _CELLS_AT_ONCE // (n * n * delays), progress):
        trial = _trial(random, model, p, batch.stop - batch.start)
        sums += np.array(
            [[np.mean(msep) * len(e), (e**2).sum(), (e**4).sum()] for e, msep in trial.values()]
        )
    formula, square, fourth = sums.T / runs
    spread = np.sqrt(np.maximum(fourth - square**2, 0) / (runs - 1))
    columns = {
        "formula": np.sqrt(formula),
        "simulated": np.sqrt(square),
        "sampling error": ratio(spread, 2 * np.sqrt(square)),
    }
    return with_footnote(pd.DataFrame(columns, list(trial)), KNOWN_PARAMETERS, *list(columns)[:2])


def _trial(random: RandomState, model: NeuhausParameters, p: Array, runs: int) -> Trial:
    n, D = len(p), len(model.reporting)
    pi, xi, sigma2, tau = model.reporting, model.xi(D), model.sigma2(D), model.prior.mean
    ages = np.arange(n)[::-1]
    age = ages[:, None] - np.arange(D)
    seen = age >= 0
    theta = draw_frequencies(random, model.prior, runs, n)
    N = random.poisson((p * theta)[:, :, None] * pi).astype(float)
    Y = draw_gamma(random, N * xi, N * sigma2)  # A sum of gamma claims is gamma.

    estimate, _, Q = credibility(N.sum(axis=2, where=seen), p * up_to(pi, ages), model.prior)
    a, b, second = (unreported(p, ages, pi, m) for m in (1.0, xi, xi**2 + sigma2))
    count_error = estimate * a - N.sum(axis=2, where=~seen)
    cost_error = estimate * b - Y.sum(axis=2, where=~seen)
    (count_each, count_all), (cost_each, cost_all) = (
        ibnr_msep(a, a, Q, tau),
        ibnr_msep(b, second, Q, tau),
    )
    trial: Trial = {
        "(4.7) frequency, last origin": ((estimate - theta)[:, -1], Q[-1, -1]),
        "(4.9) IBNR count, last origin": (count_error[:, -1], count_each[-1]),
        "(4.11) IBNR count": (count_error.sum(axis=1), count_all),
        "(4.16) IBNR, last origin": (cost_error[:, -1], cost_each[-1]),
        "(4.18) IBNR": (cost_error.sum(axis=1), cost_all),
    }

    d, N, Y, age = np.nonzero(seen)[1], N[:, seen], Y[:, seen], age[seen]
    # Sums of Dirichlet shares are Dirichlet, so only paid and unpaid need drawing.
    done = np.column_stack([up_to(model.payment, age), beyond(model.payment, age)])
    U = Y * draw_dirichlet(random, Y.shape, done, model.alpha)[..., 0]
    fit = from_payments(N, U, age, xi[d], sigma2[d], model.payment, model.alpha)
    trial["(5.9) RBNS from payments"] = (fit.to_come - (Y - U)).sum(axis=1), fit.msep.sum(axis=1)
    if model.revaluation is not None:
        W = draw_revaluations(random, Y, model.revaluation, model.eta_t)
        known = np.arange(W.shape[2]) <= age[:, None]
        fit = from_incurred(N, W * known, age, xi[d], sigma2[d], model.revaluation, model.eta_t)
        error = (fit.to_come - W.sum(axis=2, where=~known)).sum(axis=1)
        trial["(5.20) RBNS from incurred"] = error, fit.msep.sum(axis=1)
    return trial
