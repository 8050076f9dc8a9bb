"""Where does Mack's standard error come from, and would more data reduce it?"""

import numpy as np
import pandas as pd

from course_lib.core.arrays import ratio
from course_lib.core.errors import DataError
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.display.diagnostics import require_result
from course_lib.display.widget import Explorer, View, choice, slider
from course_lib.methods.mack import MackResult, steps_to_come


def explore_mack_error(result: MackResult) -> Explorer:
    """Split an MSEP by development step, and scale the history behind the factors."""
    require_result(result, MackResult, "mack")
    if result.total_standard_error == 0:
        raise DataError("The standard error is zero, so there is nothing to split.")
    start, carried = steps_to_come(result.estimate, result.completed, result.variances.sigma2)
    places = suitable_decimals([result.total_standard_error])
    open_rows = np.flatnonzero(start.any(axis=1))[::-1]

    def view(row: int, history: int) -> View:
        amounts = start.sum(axis=0) if row < 0 else start[row]
        process = amounts * carried
        estimation = amounts**2 * ratio(carried, history * result.estimate.denominators)
        steps = pd.DataFrame(
            {"process variance": process, "estimation error": estimation},
            pd.Index([f"{j} to {j + 1}" for j in range(len(carried))], name="step"),
        )[amounts != 0]
        steps.loc["Total"] = steps.sum()
        msep = process.sum() + estimation.sum()
        steps["% of MSEP"] = 100 * steps.sum(axis=1) / (msep or 1)
        error, from_process, from_estimation = (
            formatted(np.sqrt(v), places) for v in (msep, process.sum(), estimation.sum())
        )
        last_row = np.arange(len(steps))[:, None] == len(steps) - 1
        return [
            f"Standard error {error}: process s.d. {from_process}, "
            f"estimation s.d. {from_estimation}.",
            table(steps, {"% of MSEP": 1}, marks={"total": last_row}),
        ]

    origins = {f"origin {result.triangle.origins[i]}": int(i) for i in open_rows}
    return Explorer(
        view,
        row=choice("Reserve of", {"all origins": -1, **origins}),
        history=slider("Times as much history", 1, 1, 20),
    )
