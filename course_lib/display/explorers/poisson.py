"""Chapter 7: the Poisson model's likelihood, and its posterior under a gamma prior."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaln, xlogy

from course_lib.core.arrays import Array
from course_lib.core.errors import DataError
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View
from course_lib.methods.poisson_gamma import poisson_gamma
from course_lib.methods.poisson_model import poisson_model


def explore_likelihood(triangle: Triangle) -> Explorer:
    """Move one factor off its estimate, refit every μ_i, and watch the log-likelihood.

    Parameters
    ----------
    triangle : Triangle
        Claim counts, or other amounts that the Poisson model accepts.

    Returns
    -------
    Explorer
        Its controls are the factor ``j`` and the ``change`` in f − 1, as a fraction of it.
    """
    best = poisson_model(triangle)
    x, observed = triangle.increments, triangle.observed
    growing = np.flatnonzero(best.pattern.f > 1).tolist()
    if not growing:
        raise DataError("Every factor is 1, so there is no growth to move.")
    if ((best.estimate.denominators == 0) & (best.estimate.numerators > 0)).any():
        raise DataError("A column grows from zero, so its factor has no finite estimate to move.")
    peak = best.log_likelihood

    def view(j: int, change: float) -> View:
        f = best.pattern.f.copy()
        f[j] += (f[j] - 1) * change
        pattern = Pattern(f)
        mu = triangle.diagonal / pattern.beta[triangle.ages]
        fitted = np.outer(mu, pattern.gamma)
        loss = (xlogy(x, best.fitted_values) - best.fitted_values - xlogy(x, fitted) + fitted)[
            observed
        ].sum()
        sums = {"observed": np.nansum(x, axis=0), "fitted": fitted.sum(axis=0, where=observed)}
        return [
            f"With f{j} = {f[j]:.5f} the log-likelihood is {formatted(peak - loss, 2)}, which is "
            f"{formatted(loss, 2)} below the chain ladder's.",
            table(pd.DataFrame(sums).rename_axis("j").T, 1, caption="Column sums"),
            f"The reserve is {formatted((mu - triangle.diagonal).sum())}, against the chain "
            f"ladder's {formatted(best.total_reserve)}.",
        ]

    return Explorer(
        view,
        j=Explorer.choice("Factor", {f"f{j}": j for j in growing}),
        change=Explorer.slider("Change in f − 1", 0.1, -0.5, 0.5, 0.02, show="+.0%"),
    )


def explore_posterior(triangle: Triangle, prior: Any, *, dispersion: float = 1.0) -> Explorer:
    """Move the prior's spread, and watch one origin's posterior and reserve.

    Parameters
    ----------
    triangle : Triangle
        Claim counts or amounts.
    prior : float or array-like
        The prior mean of the ultimate: one for all origins, or one for each.
    dispersion : float, default 1.0
        A cell's variance over its mean. 1 is the Poisson model.

    Returns
    -------
    Explorer
        Its controls are the origin's row ``i`` and the prior's coefficient of variation ``cv``.
    """
    start = poisson_gamma(triangle, prior, 0.1, dispersion=dispersion)
    mean, chain_ladder, unpaid = start.priors, start.chain_ladder_ultimate, 1 - start.paid_share
    places = suitable_decimals(start.completed)

    def view(i: int, cv: float) -> View:
        fit = poisson_gamma(triangle, mean, cv, dispersion=dispersion)
        ends = sorted([mean[i], chain_ladder[i]])
        grid = np.linspace(max(0.6 * ends[0], 0.01 * ends[1]), 1.4 * ends[1], 400)
        chart = Chart(
            "The prior and posterior densities of one origin's μ, and the chain ladder's ultimate.",
            x="Expected ultimate μ",
            y="Density",
        )
        before = _density(grid, fit.prior_shape[i], fit.prior_rate[i])
        after = _density(grid, fit.posterior_shape[i], fit.posterior_rate[i])
        chart.ax.plot(grid, before, "--", color=COLOURS["orange"], label="Prior")
        chart.ax.plot(grid, after, color=COLOURS["blue"], label="Posterior")
        chart.ax.axvline(chain_ladder[i], color=COLOURS["grey"], ls=":", label="Chain ladder")
        chart.ax.set_yticks([])
        reserve, bf, ladder = (
            formatted(unpaid[i] * mu[i], places) for mu in (fit.expected, mean, chain_ladder)
        )
        return [
            f"Origin {triangle.origins[i]} has Z = {fit.z[i]:.3f} and a reserve of {reserve}.",
            f"Bornhuetter-Ferguson gives {bf}, and the chain ladder {ladder}.",
            "The curves take the pattern as known, so they leave out parameter error in it.",
            chart.legend(),
        ]

    rows = {str(origin): i for i, origin in enumerate(triangle.origins)}
    return Explorer(
        view,
        i=Explorer.choice("Origin", rows, len(rows) - 1),
        cv=Explorer.slider("Prior s.d. / mean", 0.2, 0.01, 0.6, 0.01, show=".0%"),
    )


def _density(x: Array, shape: float, rate: float) -> Array:
    """The gamma density. scipy.stats has it too, but takes a second to import."""
    return np.exp(shape * np.log(rate * x) - rate * x - gammaln(shape)) / x
