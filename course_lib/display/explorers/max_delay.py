"""How much does the longest settlement delay matter?"""

import numpy as np

from course_lib.claims.split.rbns_ibnr import rbns_ibnr
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.triangle import Triangle
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View, slider


def explore_max_delay(paid: Triangle, counts: Triangle, max_delay: int) -> Explorer:
    """Move d from `max_delay`, and compare each column's fitted payments with the real ones."""
    start = len(rbns_ibnr(paid, counts, max_delay).delay_probabilities) - 1
    places, actual = suitable_decimals(paid.values), paid.incremental.mean()

    def view(d: int) -> View:
        result = rbns_ibnr(paid, counts, d)
        chart = Chart(
            "Bars of the average payment in each column, with the fitted averages as a line.",
            x=f"Development {paid.development} j",
            y="Average payment",
            whole_x=True,
        )
        chart.ax.bar(np.arange(len(actual)), actual, color=COLOURS["sky"], label="Paid")
        chart.ax.plot(result.fitted.mean(), "o-", color=COLOURS["red"], label="Fitted")
        amounts = result.rbns.sum(), result.ibnr.sum(), result.total_reserve
        rbns, ibnr, total = (formatted(amount, places) for amount in amounts)
        return [
            f"With d = {d}: RBNS {rbns} + IBNR {ibnr} = {total}.",
            table(result.delay_probabilities, 4),
            chart.legend(),
        ]

    return Explorer(view, d=slider("Longest delay d", start, 0, paid.shape[1] - 1))
