"""How do volume, growth and volatility change the accuracy of each method?"""

from dataclasses import replace

import numpy as np
import pandas as pd

from course_lib.core.markup import table
from course_lib.display.widget import Explorer, View, choice, slider
from course_lib.simulate.incurred_model import IncurredModel, require_model
from course_lib.simulate.incurred_study import study_incurred

REPLICATIONS = 300
INFLATION = np.arange(-15, 16) / 100  # Added to the true rate.


def explore_incurred_accuracy(model: IncurredModel) -> Explorer:
    """Rerun a small study of the four methods as the model's parameters move."""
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
        volume=choice("Volume", {f"× {k:g}": k for k in (0.1, 0.25, 1, 4, 10)}, 1),
        growth=slider("Growth: every γ times", 1.0, 0.0, 3.0, 0.5, show=".1f"),
        volatility=slider(
            "Volatility σ²", model.volatility, 0, max(30, model.volatility), 2.0, show=".0f"
        ),
    )
