"""What does the ratio v / a do to the Bühlmann-Straub weights and reserves?"""

from typing import Any

import ipywidgets as widgets
import pandas as pd

from course_lib.core.arrays import by_origin
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.display.widget import Explorer, View, _look, switch
from course_lib.methods.buhlmann_straub import buhlmann_straub

RATIOS = (0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 100, 1000)


def explore_variance_ratio(triangle: Triangle, *, premiums: Any = None) -> Explorer:
    """Set v / a by hand. With `premiums`, a tick box switches to amounts per premium."""
    if premiums is not None:
        premiums = by_origin(premiums, require_triangle(triangle).origins, "premium", above=0)

    def view(ratio: float, per_premium: bool = False) -> View:
        fit = buhlmann_straub(triangle, premiums if per_premium else None)
        places = suitable_decimals(fit._completed)
        result = buhlmann_straub(triangle, fit._premiums, v=ratio, a=1)
        amounts = {
            "prior": result.prior,
            "chain ladder": result._chain_ladder_ultimate,
            "ultimate": result.ultimate,
            "reserve": result.reserve,
        }
        weights = {"β": result._paid_share, "Z": result._z, "Z*": result.credibility}
        estimate = f"v / a = {fit.v / fit.a:.3f}" if fit.a else "a = 0"
        return [
            f"With v / a = {ratio:g} the reserve is {formatted(result.total_reserve, places)}.",
            table(
                pd.DataFrame(weights | amounts),
                dict.fromkeys(weights, 3) | dict.fromkeys(amounts, places),
            ),
            f"The data give {estimate}, and a reserve of {formatted(fit.total_reserve, places)}.",
        ]

    options = [(f"{ratio:g}", ratio) for ratio in RATIOS]
    ratio = widgets.SelectionSlider(options=options, value=0.1, **_look("v / a"))
    if premiums is None:
        return Explorer(view, ratio=ratio)
    return Explorer(view, ratio=ratio, per_premium=switch("Divide by premiums"))
