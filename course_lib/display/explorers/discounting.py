"""How much does discounting take off a reserve?"""

import numpy as np

from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS
from course_lib.core.result import ReserveResult
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View, choice, slider


def explore_discounting(result: ReserveResult) -> Explorer:
    """Move the discount rate over the cash flows of any method's result."""
    if result.total_reserve == 0:
        raise DataError("The reserve is zero, so there is nothing to discount.")
    flows, period = result.cash_flows.to_numpy(), result.triangle.development
    ahead = np.arange(1, len(flows) + 1)
    chart = Chart(
        f"Bars of the payments in each future {period}, with their present values inside.",
        x=f"{period.capitalize()}s after the valuation date",
        y="Amount",
        whole_x=True,
    )
    chart.ax.bar(ahead, flows, 0.8, color=COLOURS["sky"], label="Payments")
    bars = chart.ax.bar(ahead, flows, 0.45, color=COLOURS["blue"], label="Present value")
    chart.legend()

    def view(rate: float, timing: float) -> View:
        discounted = flows * (1 + rate) ** -((ahead - 1 + timing) * MONTHS[period] / 12)
        for bar, height in zip(bars, discounted, strict=True):
            bar.set_height(height)
        value = result.present_value(rate, timing)
        return [
            f"At {rate:.1%} the reserve of {result.total_reserve:,.0f} is worth {value:,.0f}, "
            f"which is {1 - value / result.total_reserve:z.1%} less.",
            chart,
        ]

    return Explorer(
        view,
        rate=slider("Discount rate", 0.05, 0.0, 0.15, 0.005, show=".1%"),
        timing=choice("Payments fall", {"mid-period": 0.5, "at the end": 1.0, "at the start": 0.0}),
    )
