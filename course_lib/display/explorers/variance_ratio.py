"""What does the ratio v / a do to the Bühlmann-Straub weights and reserves?"""

import warnings
from typing import Any

import ipywidgets as widgets
import pandas as pd

from course_lib.core.errors import ReservingWarning
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.triangle import Triangle
from course_lib.display.widget import Explorer, View, _look, switch
from course_lib.methods.buhlmann_straub import buhlmann_straub

RATIOS = (0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 100, 1000)


def explore_variance_ratio(triangle: Triangle, *, premiums: Any = None) -> Explorer:
    """Set v / a by hand. With `premiums`, a tick box switches to amounts per premium."""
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
    ratio = widgets.SelectionSlider(options=options, value=0.1, **_look("v / a"))
    if premiums is None:
        return Explorer(view, ratio=ratio)
    return Explorer(view, ratio=ratio, per_premium=switch("Divide by premiums"))
