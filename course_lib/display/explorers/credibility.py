"""Chapters 5 and 6: the weight on a prior, in Bornhuetter-Ferguson and Bühlmann-Straub."""

import warnings
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from course_lib.core.arrays import by_origin, number
from course_lib.core.errors import ReservingWarning
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View
from course_lib.methods.bornhuetter_ferguson import bornhuetter_ferguson
from course_lib.methods.buhlmann_straub import buhlmann_straub

# Each round of Bornhuetter-Ferguson multiplies the prior's weight by 1 − β.
ROUNDS = {"Bornhuetter-Ferguson": 1, "Benktander": 2, "Five rounds of BF": 5, "Prior alone": 0}

RATIOS = (0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 100, 1000)


def explore_prior_loss_ratio(
    triangle: Triangle, premiums: Any, *, loss_ratio: float = 0.85
) -> Explorer:
    """Move the expected loss ratio, and change the weight that it gets against the chain ladder.

    Parameters
    ----------
    triangle : Triangle
        Paid or incurred amounts.
    premiums : float or array-like
        Earned premium: one for all origins, or one for each.
    loss_ratio : float, default 0.85
        Where the slider starts, as a fraction of premium.

    Returns
    -------
    Explorer
        Its controls are the expected loss ``ratio`` and the ``rounds`` of Bornhuetter-Ferguson: 0
        is the prior alone, and 2 is Benktander.
    """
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
        ratio=Explorer.slider("Expected loss ratio", start, low, high, 0.01, show=".0%"),
        rounds=Explorer.choice("Weights", ROUNDS),
    )


def explore_variance_ratio(triangle: Triangle, *, premiums: Any = None) -> Explorer:
    """Set v / a by hand, and watch the Bühlmann-Straub weights and reserves.

    Parameters
    ----------
    triangle : Triangle
        Paid or incurred amounts.
    premiums : float or array-like, optional
        Earned premium: one for all origins, or one for each. By default the model is of the amounts
        themselves.

    Returns
    -------
    Explorer
        Its control is the ``ratio`` v / a and, given `premiums`, the tick box ``per_premium``.
    """
    # These fits' warnings are about the estimates, so they go beside those, not under the table.
    with warnings.catch_warnings(action="ignore", category=ReservingWarning):
        fits = {False: buhlmann_straub(triangle)}
        if premiums is not None:
            fits[True] = buhlmann_straub(triangle, premiums)
    places = suitable_decimals(fits[False].completed)

    def view(ratio: float, per_premium: bool = False) -> View:
        fit = fits[per_premium]
        result = buhlmann_straub(triangle, fit.premiums, v=ratio, a=1)
        amounts = {
            "prior": result.prior,
            "chain ladder": result.chain_ladder_ultimate,
            "ultimate": result.ultimate,
            "reserve": result.reserve,
        }
        weights = {"β": result.paid_share, "Z": result.z, "Z*": result.credibility}
        estimate = f"v / a is {fit.v / fit.a:.3f} and " if fit.a else ""
        from_data = f"{estimate}the reserve is {formatted(fit.total_reserve, places)}."
        return [
            f"With v / a = {ratio:g} the reserve is {formatted(result.total_reserve, places)}.",
            table(
                pd.DataFrame(weights | amounts),
                dict.fromkeys(weights, 3) | dict.fromkeys(amounts, places),
            ),
            " ".join(["With v and a estimated from the data instead,", from_data, *fit.warnings]),
        ]

    options = [(f"{ratio:g}", ratio) for ratio in RATIOS]
    ratio = widgets.SelectionSlider(options=options, value=0.1, description="v / a")
    if premiums is None:
        return Explorer(view, ratio=ratio)
    return Explorer(view, ratio=ratio, per_premium=Explorer.switch("Divide by premiums"))
