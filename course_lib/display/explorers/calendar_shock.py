"""Does the calendar-year test notice a shock to one diagonal?"""

import numpy as np
import pandas as pd

from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.triangle import Triangle
from course_lib.display.widget import Explorer, View, slider
from course_lib.methods.calendar_year import calendar_year_test, p_value_sentence
from course_lib.methods.chain_ladder import chain_ladder


def explore_calendar_shock(triangle: Triangle) -> Explorer:
    """Scale one calendar period's payments, and watch the L/S labels, p-value and reserve."""
    before = chain_ladder(triangle)
    places = suitable_decimals(before.completed)
    calendar = triangle.calendar()

    def view(period: int, shock: int) -> View:
        scale = np.where(calendar == period, 1 + shock / 100, 1)
        shocked = triangle.with_incremental(triangle.increments * scale)
        test = calendar_year_test(shocked)
        reserve = chain_ladder(shocked).total_reserve
        counts = pd.DataFrame([test.small, test.large], ["S", "L"]).iloc[:, 1:]
        return [
            f"Z = {test.statistic}, against a mean of {test.mean:.2f}. "
            f"{p_value_sentence(test.p_value)}",
            f"The chain-ladder reserve is {formatted(reserve, places)}, a change of "
            f"{reserve - before.total_reserve:+z,.{places}f} from "
            f"{formatted(before.total_reserve, places)}.",
            table(
                test.labels,
                caption=f"The marked link ratios, on diagonal k = {period - 1}, "
                f"lead into calendar {triangle.development} {period}",
                marks={"focus": calendar[:, 1:] == period},
            ),
            table(counts.rename_axis(columns="k"), marks={"focus": counts.columns == period - 1}),
        ]

    return Explorer(
        view,
        period=slider(f"Calendar {triangle.development}, i + j", triangle.now, 1, triangle.now),
        shock=slider("Change in payments, %", 0, -90, 200, 10),
    )
