"""Chapter 15: the methods side by side, on a simulated portfolio and on real insurers."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from course_lib.core.errors import DataError
from course_lib.core.markup import notice, table
from course_lib.display.tables import folded, triangle_table
from course_lib.display.widget import Explorer, View
from course_lib.simulate.back_test import INTERVALS, BackTest
from course_lib.simulate.lab_methods import SLOW, quick_methods
from course_lib.simulate.lab_portfolio import SWITCHES, lab_portfolio
from course_lib.simulate.laboratory import attempts

LABELS = ("Inflation shock", "Faster settlement", "Large claim", "Change of mix", "Wrong prior")


def explore_laboratory(*, strict: bool = False) -> Explorer:
    """Turn the five switches on one simulated portfolio, and see every method's error.

    Parameters
    ----------
    strict : bool, default False
        Whether Neuhaus's paid basis is kept from the case estimates, as in `laboratory`.

    Returns
    -------
    Explorer
        Its controls are a tick box for each of the switches of `lab_portfolio`, under its name, and
        the portfolio's ``seed``.
    """

    def view(seed: int, **on: bool) -> View:
        portfolio = lab_portfolio(seed, switches=[name for name in SWITCHES if on[name]])
        runs = pd.DataFrame(attempts(portfolio, quick_methods(strict) | SLOW)).set_index("method")
        truth = portfolio.true_reserve
        errors = 100 * (runs["estimate"] / truth - 1)
        frame = pd.DataFrame({"reserve, thousands": runs["estimate"] / 1000, "error, %": errors})
        far = np.outer(errors.abs() > 10, [False, True])
        caption = "Errors of more than 10% are marked"
        said = [notice(f"{name}: {text}") for name, text in runs["warning"].items() if text]
        return [
            f"The claims of this portfolio go on to cost {truth:,.0f}.",
            table(frame, 0, caption=caption, marks={"focus": far}),
            *(notice(f"{name} refuses. {text}") for name, text in runs["refusal"].items() if text),
            *([folded(f"Methods that warned: {len(said)}", *said)] if said else []),
        ]

    switches = {name: Explorer.switch(label) for name, label in zip(SWITCHES, LABELS, strict=True)}
    return Explorer(view, slow=True, **switches, seed=Explorer.slider("Portfolio", 1, 1, 20))


def explore_insurer(test: BackTest) -> Explorer:
    """Pick an insurer from a back-test, judge its reserves, and then reveal its future.

    Parameters
    ----------
    test : BackTest
        From `back_test`.

    Returns
    -------
    Explorer
        Its controls are the ``insurer``, counted from 0, and ``reveal``.
    """
    if not isinstance(test, BackTest):
        raise DataError(f"`test` is a {type(test).__name__}. Make one with back_test(squares).")
    cases = list(test.cases.values())

    def view(insurer: int, reveal: bool) -> View:
        case = cases[insurer]
        fit, bootstrap = case.results["Mack"], case.results["ODP bootstrap"]
        triangle, actual = fit.triangle, case.actual
        reserves = pd.DataFrame({"reserve": case.reserves})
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
    insurer, reveal = (
        Explorer.choice("Line and insurer", names),
        Explorer.switch("Reveal the future"),
    )
    insurer.layout.width = "640px"
    # Each new insurer starts with its future hidden.
    insurer.observe(lambda _: setattr(reveal, "value", False), names="value")
    return Explorer(view, insurer=insurer, reveal=reveal)
