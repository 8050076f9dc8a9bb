"""Which payments and link ratios move the reserve?"""

import numpy as np

from course_lib.core.errors import DataError
from course_lib.core.markup import formatted, suitable_decimals
from course_lib.core.triangle import Triangle
from course_lib.display.tables import projection_table
from course_lib.display.widget import Explorer, View, slider, switch
from course_lib.methods.chain_ladder import chain_ladder


def explore_changed_cell(triangle: Triangle) -> Explorer:
    """Add to one payment, or drop the link ratio that leads to it, and watch the reserve."""
    before = chain_ladder(triangle)
    rows, columns = triangle.shape
    places = suitable_decimals(before.completed)
    step = 10.0 ** np.floor(np.log10(np.nanmax(np.abs(triangle.values)) or 100) - 1)

    def view(i: int, j: int, extra: float, drop: bool) -> View:
        if j > triangle.ages[i]:
            advice = f"Row {i} has been observed up to column {triangle.ages[i]}."
            return [f"Cell [{i}, {j}] is in the future.", projection_table(before), advice]
        if drop and j == 0:
            raise DataError("No link ratio leads to column 0. Pick a later column.")
        payments = triangle.increments
        payments[i, j] += extra
        exclude = [(triangle.origins[i], j - 1)] if drop else []
        after = chain_ladder(triangle.with_incremental(payments), exclude=exclude)
        focus, dropped = np.zeros((2, rows, columns), dtype=bool)
        focus[i, j] = True
        dropped[i, j - 1 : j + 1] = drop
        old, new = before.pattern.f, after.pattern.f
        moved = [
            f"f{k}: {old[k]:.5f} to {new[k]:.5f}" for k in np.flatnonzero(abs(new - old) > 5e-6)
        ]
        change = after.total_reserve - before.total_reserve
        return [
            f"Reserve {formatted(after.total_reserve, places)}, a change of "
            f"{change:+z,.{places}f} from {formatted(before.total_reserve, places)}.",
            projection_table(after, marks={"focus": focus, "dropped": dropped}),
            f"Factors that moved: {'; '.join(moved) or 'none'}.",
        ]

    return Explorer(
        view,
        i=slider("Row i", rows - 1, 0, rows - 1),
        j=slider("Column j", 0, 0, columns - 1),
        extra=slider("Extra payment", step, -10 * step, 10 * step, step, show=f",.{places}f"),
        drop=switch("Omit the ratio that ends here"),
    )
