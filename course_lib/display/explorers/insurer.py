"""What did one real insurer go on to pay?"""

from statistics import NormalDist

import numpy as np
import pandas as pd

from course_lib.core.errors import DataError
from course_lib.core.markup import notice, table
from course_lib.display.tables import triangle_table
from course_lib.display.widget import Explorer, View, choice, switch
from course_lib.simulate.back_test import INTERVALS, METHODS, BackTest


def explore_insurer(test: BackTest) -> Explorer:
    """Pick an insurer from a back-test, judge its reserves, and then reveal its future."""
    if not isinstance(test, BackTest):
        raise DataError(f"`test` is a {type(test).__name__}. Make one with back_test(squares).")
    cases = list(test.cases.values())

    def view(insurer: int, reveal: bool) -> View:
        case = cases[insurer]
        fit, bootstrap = case.results["Mack"], case.results["ODP bootstrap"]
        triangle, actual = fit.triangle, case.actual
        reserves = pd.DataFrame({"reserve": {m: case.results[m].total_reserve for m in METHODS}})
        reach = NormalDist().inv_cdf(0.95) * fit.total_standard_error
        ends = [
            fit.total_reserve + np.array([-reach, reach]),
            np.quantile(bootstrap.totals, [0.05, 0.95]),
        ]
        intervals = pd.DataFrame(ends, INTERVALS, ["from", "to"])
        cells, headline = triangle.cumulative, "How much is still to be paid? Choose, then reveal."
        if reveal:
            cells, headline = (
                triangle.as_frame(case.square),
                f"The insurer went on to pay {actual:,.0f}.",
            )
            reserves["error"] = reserves["reserve"] - actual
            intervals["outcome's percentile"] = 100 * pd.Series(case.percentiles)
        caption = "Cumulative payments" + (", with the real future marked" if reveal else "")
        said = {text: name for name, r in reversed(case.results.items()) for text in r.warnings}
        return [
            headline,
            triangle_table(cells, 0, caption=caption, marks={"focus": ~triangle.observed & reveal}),
            table(reserves, 0, caption="Reserves"),
            table(intervals, 0, caption="90% intervals"),
            *(notice(f"{name}: {text}") for text, name in said.items()),
        ]

    names = {f"{line}: {insurer}": k for k, (line, insurer) in enumerate(test.cases)}
    insurer, reveal = choice("Line and insurer", names), switch("Reveal the future")
    insurer.layout.width = "640px"
    # Each new insurer starts with its future hidden.
    insurer.observe(lambda _: setattr(reveal, "value", False), names="value")
    return Explorer(view, insurer=insurer, reveal=reveal)
