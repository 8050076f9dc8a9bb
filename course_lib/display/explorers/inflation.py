"""When does adjusting for inflation change the reserve?"""

import pandas as pd

from course_lib.core.errors import DataError
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.display.widget import Explorer, View, slider
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.methods.inflation import inflation_adjusted_chain_ladder, inflation_index


def explore_inflation(triangle: Triangle) -> Explorer:
    """Set one annual rate for past inflation and one for future, beside the plain chain ladder."""
    plain = chain_ladder(triangle)
    if plain.total_reserve == 0:
        raise DataError("The reserve is zero, so there is nothing to inflate.")
    places = suitable_decimals(plain.completed)
    years, period = MONTHS[triangle.development] / 12, triangle.development

    def view(past: float, future: float) -> View:
        annual = [past] * triangle.now + [future] * len(plain.cash_flows)
        index = inflation_index([(1 + rate) ** years - 1 for rate in annual])
        adjusted = inflation_adjusted_chain_ladder(triangle, index)
        flows = pd.DataFrame(
            {
                f"in the latest {period}'s money": adjusted.real.cash_flows,
                "with future inflation": adjusted.cash_flows,
                "plain chain ladder": plain.cash_flows,
            }
        ).T
        return [
            f"Adjusted reserve {formatted(adjusted.total_reserve, places)}: "
            f"{adjusted.total_reserve / plain.total_reserve - 1:+z.1%} against the plain chain "
            f"ladder's {formatted(plain.total_reserve, places)}.",
            table(flows.assign(total=flows.sum(axis=1)), places, caption="Future payments"),
        ]

    return Explorer(
        view,
        past=slider("Past inflation", 0.03, 0.0, 0.20, 0.005, show=".1%"),
        future=slider("Future inflation", 0.03, 0.0, 0.20, 0.005, show=".1%"),
    )
