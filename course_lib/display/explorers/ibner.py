"""Chapter 12: the methods that split IBNER from IBNR, on portfolios whose future is known."""

from dataclasses import replace

import numpy as np
import pandas as pd

from course_lib.claims.split.ibner_components import METHODS
from course_lib.claims.split.ibner_ibnr import ibner_ibnr
from course_lib.core.markup import table
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.simulate.incurred_model import IncurredModel, require_model
from course_lib.simulate.incurred_portfolio import simulate_incurred
from course_lib.simulate.incurred_study import study_incurred

REPLICATIONS = 300
INFLATION = np.arange(-15, 16) / 100  # Added to the true rate.


def explore_incurred_portfolio(model: IncurredModel) -> Explorer:
    """Draw another portfolio, and set the S method beside M, M1 or M2.

    Parameters
    ----------
    model : IncurredModel
        The model that portfolios are drawn from.

    Returns
    -------
    Explorer
        Its controls are the portfolio's ``seed``, the ``method`` beside S, and whether λ is
        ``pooled`` over reporting delays.
    """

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
        seed=Explorer.slider("Portfolio", 1, 1, 50),
        method=Explorer.choice("Method beside S", METHODS),
        pooled=Explorer.switch("Pool λ over reporting delays", True),
    )


def explore_incurred_accuracy(model: IncurredModel) -> Explorer:
    """Rerun a small study of the four methods as the model's parameters move.

    Each view is a study of 300 portfolios, with seed 1.

    Parameters
    ----------
    model : IncurredModel
        The model that portfolios are drawn from.

    Returns
    -------
    Explorer
        Its controls are ``volume`` and ``growth``, which multiply the model's volumes and drifts,
        and its ``volatility`` σ².
    """
    require_model(model)

    def view(volume: float, growth: float, volatility: float) -> View:
        changed = replace(
            model,
            volumes=model.volumes * volume,
            drifts=model.drifts * growth,
            volatility=volatility,
        )
        study = study_incurred(changed, REPLICATIONS, 1, inflation=model.inflation + INFLATION)
        truth, errors, last = study.reserves["True Total"].mean(), study.errors, model.origins[-1]
        lines = {}
        for method in ("S", "M", "M1", "M2"):
            D = errors[f"{method} Total"]
            newest, overall = D[last] / truth[last], D.sum(axis=1) / truth.sum()
            lines[method] = {
                f"bias, {last}": newest.mean(),
                f"SE, {last}": np.sqrt((newest**2).sum() / (REPLICATIONS - 1)),
                "bias, all years": overall.mean(),
                "SE, all years": np.sqrt((overall**2).sum() / (REPLICATIONS - 1)),
            }
        caption = f"Per cent of the average true reserve, from {REPLICATIONS} portfolios"
        ibner = study.reserves["True IBNER"].mean().sum() / truth.sum()
        return [
            f"With {changed.expected_claims:,.0f} claims expected, the true reserve averages "
            f"{truth.sum():,.0f}, of which {ibner:.0%} is IBNER.",
            table(100 * pd.DataFrame(lines).T.rename_axis("method"), 1, caption=caption),
        ]

    return Explorer(
        view,
        slow=True,
        volume=Explorer.choice("Volume", {f"× {k:g}": k for k in (0.1, 0.25, 1, 4, 10)}, 1),
        growth=Explorer.slider("Growth: every γ times", 1.0, 0.0, 3.0, 0.5, show=".1f"),
        volatility=Explorer.slider(
            "Volatility σ²", model.volatility, 0, max(30, model.volatility), 2.0, show=".0f"
        ),
    )
