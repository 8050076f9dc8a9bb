"""Where are the observed payments, RBNS and IBNR in the three dimensions of time?"""

import numpy as np

from course_lib.claims.tetrahedron import Tetrahedron
from course_lib.core.markup import formatted
from course_lib.display.tetrahedron_picture import picture, size_to_draw
from course_lib.display.widget import Explorer, View, choice, slider


def explore_tetrahedron(tetrahedron: Tetrahedron) -> Explorer:
    """Turn the tetrahedron, and slice it and the future around it in any direction."""
    n, period = size_to_draw(tetrahedron), tetrahedron.period
    j, d, t = np.indices((n, n, n))
    regions = {
        "Observed": j + d + t < n,
        "RBNS": (j + d < n) & (j + d + t >= n),
        "IBNR": j + d >= n,
    }
    paid = tetrahedron.cells("paid")
    directions = {
        f"accident {period} j": j,
        "reporting delay d": d,
        "valuation delay t": t,
        f"reporting {period} j + d": j + d,
        f"calendar {period} j + d + t": j + d + t,
    }

    def view(turn: int, tilt: int, direction: str, place: int, alone: bool) -> View:
        kept = directions[direction] == place if alone else directions[direction] <= place
        cells = {name: region & kept for name, region in regions.items()}
        chart = picture(
            "Three axes of time. Observed cells fill a tetrahedron, RBNS rises as dashed lines "
            "above its sloping face, and IBNR stands as dotted lines beside its floor.",
            cells,
            turn,
            tilt,
        )
        return [
            f"{direction[0].upper()}{direction[1:]} {'=' if alone else '≤'} {place}: "
            f"{formatted(paid[kept].sum())} paid. Cells shown: {cells['Observed'].sum()} observed, "
            f"{cells['RBNS'].sum()} RBNS and {cells['IBNR'].sum()} IBNR.",
            chart,
        ]

    return Explorer(
        view,
        turn=slider("Turn (degrees)", 60, 0, 360, 15),
        tilt=slider("Tilt (degrees)", 20, 0, 90, 5),
        direction=choice("Slice by", directions.keys()),
        place=slider("At", n - 1, 0, n - 1),
        alone=choice("Show", {"everything up to it": False, "that slice alone": True}),
    )
