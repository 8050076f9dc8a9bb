"""How far does the expected loss ratio pull each origin away from the chain ladder?"""

from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import by_origin, number
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View, choice, slider
from course_lib.methods.bornhuetter_ferguson import bornhuetter_ferguson

# Each round of Bornhuetter-Ferguson multiplies the prior's weight by 1 − β.
ROUNDS = {"Bornhuetter-Ferguson": 1, "Benktander": 2, "Five rounds of BF": 5, "Prior alone": 0}


def explore_prior_loss_ratio(
    triangle: Triangle, premiums: Any, *, loss_ratio: float = 0.85
) -> Explorer:
    """Move the expected loss ratio, and change the weight that it gets against the chain ladder."""
    premium = by_origin(premiums, require_triangle(triangle).origins, "premium", above=0)
    start = number(loss_ratio, "The loss ratio", above=0)
    fit = bornhuetter_ferguson(triangle, start * premium)
    unpaid, chain_ladder = 1 - fit.paid_share, fit.chain_ladder_ultimate
    places = suitable_decimals(fit.completed)
    baseline = formatted((chain_ladder - triangle.diagonal).sum(), places)
    rows = np.arange(len(premium))
    low, high = min(0.5, start), max(1.2, start)
    ratios = chain_ladder / premium
    chart = Chart(
        "Each origin's estimated loss ratio, between the chain ladder's and the prior's.",
        x="Origin i",
        y="Ultimate / premium",
        whole_x=True,
    )
    prior = chart.ax.axhline(start, color=COLOURS["orange"], linestyle="--", label="Prior")
    chart.ax.plot(rows, ratios, "o", color=COLOURS["grey"], mfc="none", label="Chain ladder")
    (estimate,) = chart.ax.plot(rows, ratios, "x-", color=COLOURS["blue"], label="Estimate")
    chart.ax.set_ylim(min(low, ratios.min()) - 0.05, max(high, ratios.max()) + 0.05)
    chart.legend()

    def view(ratio: float, rounds: int) -> View:
        weight = 1 - unpaid**rounds
        ultimate = weight * chain_ladder + (1 - weight) * ratio * premium
        reserve = ultimate - triangle.diagonal
        prior.set_ydata([ratio, ratio])
        estimate.set_ydata(ultimate / premium)
        lines = {
            "Weight on chain ladder": [formatted(w, 3) for w in weight],
            "Reserve": [formatted(r, places) for r in reserve],
        }
        return [
            f"At a loss ratio of {ratio:.0%} the reserve is {formatted(reserve.sum(), places)}. "
            f"The chain ladder's is {baseline}.",
            table(pd.DataFrame(lines, pd.Index(triangle.origins, name="origin")).T),
            chart,
        ]

    return Explorer(
        view,
        ratio=slider("Expected loss ratio", start, low, high, 0.01, show=".0%"),
        rounds=choice("Weights", ROUNDS),
    )
