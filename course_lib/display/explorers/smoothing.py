"""How much of Neuhaus's estimate rests on the smoothing and the tail?"""

from course_lib.claims.neuhaus.from_triangles import neuhaus_from_triangles
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.display.widget import Explorer, View, slider


def explore_smoothing(
    counts: Triangle, incurred: Triangle, incurred_by_report: Triangle, *, cv: float, eta: float
) -> Explorer:
    """Redo `neuhaus_from_triangles` with more or fewer factors smoothed, and another tail."""
    factors = require_triangle(counts, "counts").shape[1] - 1

    def view(keep: int, tail_periods: int) -> View:
        estimate = neuhaus_from_triangles(
            counts,
            incurred,
            incurred_by_report,
            cv=cv,
            eta=eta,
            keep=keep,
            tail_periods=tail_periods,
        )
        total = estimate.summary().loc["Total"]
        return [
            f"Revaluations {total['revaluations']:z,.0f}, and {total['IBNR count']:,.0f} "
            f"unreported claims that cost {total['IBNR']:,.0f}.",
            estimate,
        ]

    return Explorer(
        view,
        keep=slider("Factors left as they are", factors // 3, 0, factors),
        tail_periods=slider("Periods of tail", factors, 0, 2 * factors),
    )
