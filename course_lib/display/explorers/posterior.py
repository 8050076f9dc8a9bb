"""How does a gamma prior move the reserve between Bornhuetter-Ferguson and the chain ladder?"""

from typing import Any

import numpy as np
from scipy.special import gammaln

from course_lib.core.arrays import Array
from course_lib.core.markup import formatted, suitable_decimals
from course_lib.core.triangle import Triangle
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View, choice, slider
from course_lib.methods.poisson_gamma import KNOWN_PATTERN, poisson_gamma


def explore_posterior(triangle: Triangle, prior: Any, *, dispersion: float = 1.0) -> Explorer:
    """Move the prior's spread, and watch one origin's posterior and reserve."""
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
            KNOWN_PATTERN,
            chart.legend(),
        ]

    rows = {str(origin): i for i, origin in enumerate(triangle.origins)}
    return Explorer(
        view,
        i=choice("Origin", rows, len(rows) - 1),
        cv=slider("Prior s.d. / mean", 0.2, 0.01, 0.6, 0.01, show=".0%"),
    )


def _density(x: Array, shape: float, rate: float) -> Array:
    """The gamma density. scipy.stats has it too, but takes a second to import."""
    return np.exp(shape * np.log(rate * x) - rate * x - gammaln(shape)) / x
