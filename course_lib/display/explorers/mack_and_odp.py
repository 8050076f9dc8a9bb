"""Which standard errors notice one odd payment?"""

import numpy as np
import pandas as pd

from course_lib.core.markup import suitable_decimals, table
from course_lib.core.triangle import Triangle
from course_lib.display.widget import Explorer, View, slider
from course_lib.methods.mack import mack
from course_lib.methods.odp import odp


def explore_mack_and_odp(triangle: Triangle) -> Explorer:
    """Multiply one payment, and compare the two models' standard errors before and after."""

    def errors(data: Triangle) -> tuple[np.ndarray, float]:
        models = mack(data), odp(data)
        columns = [np.append(m.standard_error, m.total_standard_error) for m in models]
        return np.column_stack(columns), models[1].dispersion

    before, dispersion = errors(triangle)
    rows, columns = triangle.shape
    places = suitable_decimals(before)
    index = pd.Index([*triangle.origins, "Total"], name="origin")
    names = ["Mack before", "Mack after", "ODP before", "ODP after"]

    def view(i: int, j: int, times: float) -> View:
        if j > triangle.ages[i]:
            advice = f"Row {i} has been observed up to column {triangle.ages[i]}."
            return [f"Cell [{i}, {j}] is in the future.", advice]
        payments = triangle.increments
        was = payments[i, j]
        payments[i, j] *= times
        after, new_dispersion = errors(triangle.with_incremental(payments))
        frame = pd.DataFrame(np.stack([before, after], axis=2).reshape(-1, 4), index, names)
        moved = np.repeat(np.abs(after - before) > 0.1 * before, 2, axis=1) & ([False, True] * 2)
        return [
            f"A payment of {was:,.0f} becomes {payments[i, j]:,.0f}, and the dispersion goes from "
            f"{dispersion:,.1f} to {new_dispersion:,.1f}.",
            table(
                frame,
                places,
                caption="Standard errors, marked where they move by over 10%",
                marks={"focus": moved},
            ),
        ]

    row = rows // 4
    return Explorer(
        view,
        i=slider("Row i", row, 0, rows - 1),
        j=slider("Column j", max(int(triangle.ages[row]) - 1, 0), 0, columns - 1),
        times=slider("Multiply the payment by", 5.0, 0.5, 10.0, 0.5, show=".1f"),
    )
