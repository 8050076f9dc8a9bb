"""What does each method make of one portfolio, when several things go wrong at once?"""

import numpy as np
import pandas as pd

from course_lib.core.markup import notice, table
from course_lib.display.tables import folded
from course_lib.display.widget import Explorer, View, slider, switch
from course_lib.simulate.lab_methods import QUICK, SLOW
from course_lib.simulate.lab_portfolio import SWITCHES, lab_portfolio
from course_lib.simulate.laboratory import attempts

LABELS = ("Inflation shock", "Faster settlement", "Large claim", "Change of mix", "Wrong prior")


def explore_laboratory() -> Explorer:
    """Turn the five switches on one simulated portfolio, and see every method's error."""

    def view(seed: int, **on: bool) -> View:
        portfolio = lab_portfolio(seed, switches=[name for name in SWITCHES if on[name]])
        runs = pd.DataFrame(attempts(portfolio, QUICK | SLOW)).set_index("method")
        truth = portfolio.true_reserve
        errors = 100 * (runs["estimate"] / truth - 1)
        frame = pd.DataFrame({"reserve, thousands": runs["estimate"] / 1000, "error, %": errors})
        far = np.outer(errors.abs() > 10, [False, True])
        caption = "Errors of more than 10% are marked"
        said = [notice(f"{name}: {text}") for name, text in runs["warning"].items() if text]
        return [
            f"The claims of this portfolio go on to cost {truth:,.0f}.",
            table(frame, 0, caption=caption, marks={"focus": far}),
            *(notice(f"{name} refuses. {text}") for name, text in runs["refusal"].items() if text),
            *([folded(f"Methods that warned: {len(said)}", *said)] if said else []),
        ]

    switches = {name: switch(label) for name, label in zip(SWITCHES, LABELS, strict=True)}
    return Explorer(view, slow=True, **switches, seed=slider("Portfolio", 1, 1, 20))
