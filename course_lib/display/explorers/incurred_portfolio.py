"""How far can one portfolio's estimates fall from its true reserves?"""

import pandas as pd

from course_lib.claims.split.ibner_components import METHODS
from course_lib.claims.split.ibner_ibnr import ibner_ibnr
from course_lib.core.markup import table
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View, choice, slider, switch
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.simulate.incurred_model import IncurredModel
from course_lib.simulate.incurred_portfolio import simulate_incurred


def explore_incurred_portfolio(model: IncurredModel) -> Explorer:
    """Draw another portfolio, and set the S method beside M, M1 or M2."""

    def view(seed: int, method: str, pooled: bool) -> View:
        book = simulate_incurred(model, seed)
        split = ibner_ibnr(book.cohorts, book.counts, model.volumes, method=method, pooled=pooled)
        truth = book.true_reserves
        errors = {
            "S": chain_ladder(book.incurred).reserve - truth["Total"],
            method: split.reserve - truth["Total"],
        }
        chart = Chart(
            "Bars of each method's estimate less the true reserve, by accident year.",
            x="Accident year",
            y="Estimate less true reserve",
            whole_x=True,
        )
        looks = [(-0.2, "grey", ""), (0.2, "sky", "//")]
        for (name, error), (shift, colour, hatch) in zip(errors.items(), looks, strict=True):
            x, label = error.index + shift, f"{name} method"
            chart.ax.bar(x, error, 0.4, color=COLOURS[colour], hatch=hatch, label=label)
        chart.ax.axhline(0, color=COLOURS["black"], linewidth=0.8)
        totals = {
            "True reserve": truth.sum(),
            "S method": {"Total": (truth["Total"] + errors["S"]).sum()},
            split.method: split.summary().iloc[-1].rename({"reserve": "Total"}),
        }
        last = {name: error.iloc[-1] for name, error in errors.items()}
        return [
            f"In portfolio {seed}, the error for {truth.index[-1]} is {last['S']:+z,.0f} by S and "
            f"{last[method]:+z,.0f} by {method}.",
            table(pd.DataFrame(totals, truth.columns).T, 0, caption="All accident years"),
            chart.legend(),
        ]

    return Explorer(
        view,
        slow=True,
        seed=slider("Portfolio", 1, 1, 50),
        method=choice("Method beside S", METHODS),
        pooled=switch("Pool λ over reporting delays", True),
    )
