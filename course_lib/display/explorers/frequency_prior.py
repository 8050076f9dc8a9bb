"""How does the prior pull each origin's frequency away from its own experience?"""

from typing import Any

import numpy as np

from course_lib.claims.neuhaus.ibnr import neuhaus_ibnr
from course_lib.claims.neuhaus.prior_estimation import estimate_frequency_prior
from course_lib.claims.neuhaus.priors import MODELS, FrequencyPrior
from course_lib.core.errors import KNOWN_PARAMETERS
from course_lib.core.triangle import Triangle
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View, choice, slider


def explore_frequency_prior(counts: Triangle, reporting: Any, *, exposure: Any = 1.0) -> Explorer:
    """Change the prior, its mean and its spread. The last two priors have λ_0 = τ²."""
    start = estimate_frequency_prior(counts, reporting, exposure=exposure)
    step = 10.0 ** (np.floor(np.log10(start.mean)) - 1)
    tau, spread = (step * round(value / step) for value in (start.mean, start.variance**0.5))
    show = f",.{max(0, -round(np.log10(step)))}f"

    def view(model: str, mean: float, deviation: float) -> View:
        level = 0.0 if model == "buhlmann_straub" else mean**2
        prior = FrequencyPrior(model, mean, deviation**2, level)
        estimate = neuhaus_ibnr(counts, reporting, prior, exposure=exposure)
        chart = Chart(
            "Each origin's chain-ladder frequency, and its credibility estimate with error bars.",
            x=f"Origin j (0 is {counts.origins[0]})",
            y="Claims per unit of exposure",
            whole_x=True,
        )
        j, theta, error = np.arange(counts.shape[0]), estimate.frequency, estimate.frequency_error
        chart.ax.axhline(mean, color=COLOURS["grey"], linestyle=":", label="Prior mean τ")
        chart.ax.plot(j, estimate.own_frequency, "x", color=COLOURS["red"], label="Chain ladder")
        chart.ax.errorbar(j, theta, error, fmt="o-", ms=4, lw=1, label="Credibility ± root MSEP")
        return [
            f"{estimate.counts.sum():,.1f} claims are unreported, with a root MSEP of "
            f"{estimate.total_count_error:,.1f}. The newest origin gives its own experience a "
            f"weight of {estimate.credibility.iloc[-1, -1]:.2f}.",
            KNOWN_PARAMETERS,
            chart.legend(),
        ]

    return Explorer(
        view,
        model=choice("Prior", {name: key for key, name in MODELS.items()}),
        mean=slider("Mean τ", tau, step, 2 * tau, step, show=show),
        deviation=slider("Spread √λ", spread, 0.0, max(2 * tau, 2 * spread), step, show=show),
    )
