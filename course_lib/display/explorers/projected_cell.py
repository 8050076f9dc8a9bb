"""Where does a projected cell come from?"""

import numpy as np

from course_lib.core.errors import DataError
from course_lib.core.markup import formatted, suitable_decimals
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.display.tables import projection_table
from course_lib.display.widget import Explorer, View, slider
from course_lib.methods.chain_ladder import chain_ladder


def explore_projected_cell(triangle: Triangle) -> Explorer:
    """Pick a cell of the chain ladder's projection, and see the cells and factors that made it."""
    result = chain_ladder(require_triangle(triangle))
    if not result.future.any():
        raise DataError("This triangle is complete, so it has no projected cell to explore.")
    rows, columns = triangle.shape
    estimate, ages = result.estimate, triangle.ages
    places = suitable_decimals(result.completed)

    def view(i: int, j: int) -> View:
        focus, source = np.zeros((2, rows, columns), dtype=bool)
        focus[i, j] = True
        amount = formatted(result.completed[i, j], places)
        steps = range(ages[i], j)
        if not steps:
            table = projection_table(result, marks={"focus": focus})
            return [f"C[{i}, {j}] = {amount} is observed.", "Pick a shaded cell.", table]
        source[i, ages[i]] = True
        for k in steps:
            source[:, k : k + 2] |= estimate.used[:, [k]]
        f = result.pattern.f
        product = " × ".join(f"{f[k]:.5f}" for k in steps)
        sums = "; ".join(
            f"f{k} = {formatted(estimate.numerators[k], places)} / "
            f"{formatted(estimate.denominators[k], places)}"
            for k in steps
        )
        return [
            f"Ĉ[{i}, {j}] = {formatted(triangle.diagonal[i], places)} × {product} = {amount}",
            projection_table(result, marks={"source": source, "focus": focus}),
            f"The underlined cells made it: the row's latest amount, and the sums in {sums}.",
        ]

    row = max(rows - 3, int(np.argmax(result.future.any(axis=1))))
    return Explorer(
        view,
        i=slider("Row i", row, 0, rows - 1),
        j=slider("Column j", int(ages[row]) + 1, 0, columns - 1),
    )
