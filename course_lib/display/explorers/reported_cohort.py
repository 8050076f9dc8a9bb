"""How do the claims reported in one cell turn into payments?"""

import numpy as np

from course_lib.claims.split.rbns_ibnr import RbnsIbnrResult
from course_lib.core.errors import DataError
from course_lib.core.markup import formatted, suitable_decimals
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View, choice, slider


def explore_reported_cohort(result: RbnsIbnrResult) -> Explorer:
    """Pick a cell of the counts behind `rbns_ibnr`, and see when its claims are paid."""
    if not isinstance(result, RbnsIbnrResult):
        raise DataError("Give the result of rbns_ibnr(paid, counts, max_delay).")
    paid, psi = result.triangle, result.psi
    places, period = suitable_decimals(result.completed), paid.development

    def view(i: int, j: int) -> View:
        age = paid.ages[i]
        claims, when = (
            (result.reported_counts + result.unreported_counts)[i, j],
            j + np.arange(len(psi)),
        )
        payments, past = claims * psi, when <= age
        kind, colour, hatch = ("RBNS", "blue", "") if j <= age else ("IBNR", "orange", "//")
        chart = Chart(
            "Bars of one cohort's expected payments, with a line at the valuation date.",
            x=f"Development {period} of payment",
            y="Expected payment",
            whole_x=True,
        )
        if past.any():
            chart.ax.bar(when[past], payments[past], color="#BBBBBB", label="In the past")
        if not past.all():
            chart.ax.bar(
                when[~past], payments[~past], color=COLOURS[colour], hatch=hatch, label=kind
            )
        chart.ax.axvline(age + 0.5, color=COLOURS["black"], linestyle="--", label="Now")
        chart.ax.set(xlim=(-0.7, result.completed.shape[1] - 0.3), ylim=(0, None))
        reported = f"{claims:,.0f} were" if j <= age else f"{claims:,.1f} are forecast to be"
        return [
            f"Of origin {paid.origins[i]}'s claims, {reported} reported in {period} {j}. Their "
            f"expected cost is {formatted(payments.sum(), places)}, of which "
            f"{formatted(payments[~past].sum(), places)} is {kind}.",
            chart.legend(),
        ]

    rows = {str(origin): i for i, origin in enumerate(paid.origins)}
    return Explorer(
        view,
        i=choice("Origin", rows, max(len(rows) - 3, 0)),
        j=slider(f"Reported in {period} j", 0, 0, paid.shape[1] - 1),
    )
