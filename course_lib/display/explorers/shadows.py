"""Which cells of the tetrahedron add up to one cell of a triangle?"""

import numpy as np

from course_lib.claims.tetrahedron import Tetrahedron
from course_lib.core.markup import formatted, suitable_decimals
from course_lib.display.tables import triangle_table
from course_lib.display.tetrahedron_picture import picture, size_to_draw
from course_lib.display.widget import Explorer, View, choice, slider, switch

# The turn and tilt from which the cells of each sum hide behind one another.
_ALONG_THE_LIGHT = {"accident": (0, 45), "report": (45, 0), "reporting_delay": (0, 90)}


def explore_shadows(tetrahedron: Tetrahedron) -> Explorer:
    """Pick a cell of any of the three paid triangles, and see the line of cells behind it."""
    n = size_to_draw(tetrahedron)
    j, d, t = np.indices((n, n, n))
    inside, paid = j + d + t < n, tetrahedron.cells("paid")
    places = {"accident": (j, d + t), "report": (j + d, t), "reporting_delay": (j, d)}

    def view(by: str, row: int, column: int, along: bool) -> View:
        cells = tetrahedron.triangle("paid", by=by).incremental
        decimals = suitable_decimals(cells.to_numpy())
        summed = inside & (places[by][0] == row) & (places[by][1] == column)
        focus = np.outer(np.arange(n) == row, np.arange(n) == column)
        terms = " + ".join(formatted(amount, decimals) for amount in paid[summed])
        total = f"is {terms} = {formatted(paid[summed].sum(), decimals)}"
        if abs(paid[summed].round(decimals).sum() - paid[summed].sum()) > 0.5 * 10.0**-decimals:
            total += ", adding before rounding"
        return [
            f"Row {row}, column {column} {total if summed.any() else 'is in the future'}.",
            triangle_table(cells, decimals, caption="Payments, rounded", marks={"focus": focus}),
            picture(
                "The tetrahedron's cells as small blocks. Those that add up to the chosen cell "
                "of the triangle are large, and lie on one straight line.",
                {"Summed": summed, "Not summed": inside & ~summed},
                *(_ALONG_THE_LIGHT[by] if along else (65, 15)),
            ),
        ]

    triangles = {
        "j by d + t (the usual one)": "accident",
        "j + d by t": "report",
        "j by d": "reporting_delay",
    }
    return Explorer(
        view,
        by=choice("Triangle", triangles),
        along=switch("Look along the light"),
        row=slider("Row", min(1, n - 2), 0, n - 1),
        column=slider("Column", n // 2, 0, n - 1),
    )
