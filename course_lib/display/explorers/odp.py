"""Chapter 9: the overdispersed Poisson model's bootstrap, and its errors beside Mack's."""

import functools
import warnings
from statistics import NormalDist

import numpy as np
import pandas as pd

from course_lib.core.errors import DataError, ReservingWarning
from course_lib.core.markup import formatted, notice, suitable_decimals, table
from course_lib.core.triangle import Triangle
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View
from course_lib.methods.mack import mack
from course_lib.methods.odp import fit_odp, odp
from course_lib.methods.odp_bootstrap import BootstrapResult, odp_bootstrap


def explore_bootstrap(triangle: Triangle) -> Explorer:
    """Read a percentile and a risk margin off the ODP bootstrap's distribution.

    Parameters
    ----------
    triangle : Triangle
        Payments that the ODP model does not fit exactly.

    Returns
    -------
    Explorer
        Its controls are the percentile's ``level``, whether ``process`` error is included, the
        number of ``draws`` and their ``seed``.
    """
    if fit_odp(triangle).dispersion == 0:
        raise DataError("The model fits every cell exactly, so every draw would be the same.")

    @functools.lru_cache(maxsize=4)
    def simulate(draws: int, seed: int, process: bool) -> BootstrapResult:
        with warnings.catch_warnings(action="ignore", category=ReservingWarning):
            return odp_bootstrap(triangle, draws, seed, process_error=process)

    def view(level: float, process: bool, draws: int, seed: int) -> View:
        result = simulate(draws, seed, process)
        reserve, error = result.total_reserve, result.total_standard_error
        quantile, normal = result.quantile(level), reserve + NormalDist().inv_cdf(level) * error
        chart = Chart(
            "A histogram of the simulated total payments, with the reserve and the percentile.",
            x="Total future payments",
            y="Draws",
        )
        low, high = np.quantile(result.totals, [0.0005, 0.9995])
        counts, edges = np.histogram(result.totals, 40, (low, high))
        chart.ax.stairs(counts, edges, fill=True, color=COLOURS["sky"])
        chart.ax.axvline(reserve, color=COLOURS["black"], linestyle="--", label="Reserve")
        chart.ax.axvline(quantile, color=COLOURS["red"], label=f"{level:.1%} point")
        shown = functools.partial(formatted, decimals=suitable_decimals(result.completed))
        return [
            f"{shown(quantile)} is enough in {level:.1%} of the draws: a margin of "
            f"{shown(quantile - reserve)} on the reserve of {shown(reserve)}.",
            f"The draws have a standard deviation of {shown(error)}. A normal distribution with "
            f"that spread, centred on the reserve, would give {shown(normal)}.",
            *map(notice, result.warnings),
            chart.legend(),
        ]

    return Explorer(
        view,
        slow=True,
        level=Explorer.slider("Level", 0.75, 0.5, 0.995, 0.005, show=".1%"),
        process=Explorer.switch("Include process error", True),
        draws=Explorer.choice("Draws", {f"{n:,}": n for n in (200, 1000, 10_000)}, 10_000),
        seed=Explorer.slider("Seed", 1, 1, 20),
    )


def explore_mack_and_odp(triangle: Triangle) -> Explorer:
    """Multiply one payment, and compare the two models' standard errors before and after.

    Parameters
    ----------
    triangle : Triangle
        Payments that both `mack` and `odp` accept.

    Returns
    -------
    Explorer
        Its controls are the cell ``i``, ``j`` and how many ``times`` larger its payment becomes.
    """

    def errors(data: Triangle) -> tuple[np.ndarray, float]:
        models = mack(data), odp(data)
        columns = [np.append(m.standard_error, m.total_standard_error) for m in models]
        return np.column_stack(columns), models[1].dispersion

    before, dispersion = errors(triangle)
    rows, columns = triangle.shape
    places = suitable_decimals(before)
    index = pd.Index([*triangle.origins, "Total"], name="origin")
    names = ["Mack before", "Mack after", "ODP before", "ODP after"]

    def view(i: int, j: int, times: float) -> View:
        if j > triangle.ages[i]:
            advice = f"Row {i} has been observed up to column {triangle.ages[i]}."
            return [f"Cell [{i}, {j}] is in the future.", advice]
        payments = triangle.increments
        was = payments[i, j]
        payments[i, j] *= times
        after, new_dispersion = errors(triangle.with_incremental(payments))
        frame = pd.DataFrame(np.stack([before, after], axis=2).reshape(-1, 4), index, names)
        moved = np.repeat(np.abs(after - before) > 0.1 * before, 2, axis=1) & ([False, True] * 2)
        return [
            f"A payment of {was:,.0f} becomes {payments[i, j]:,.0f}, and the dispersion goes from "
            f"{dispersion:,.1f} to {new_dispersion:,.1f}.",
            table(
                frame,
                places,
                caption="Standard errors, marked where they move by over 10%",
                marks={"focus": moved},
            ),
        ]

    row = rows // 4
    return Explorer(
        view,
        i=Explorer.slider("Row i", row, 0, rows - 1),
        j=Explorer.slider("Column j", max(int(triangle.ages[row]) - 1, 0), 0, columns - 1),
        times=Explorer.slider("Multiply the payment by", 5.0, 0.5, 10.0, 0.5, show=".1f"),
    )
