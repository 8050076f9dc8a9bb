"""Chapter 8: the parts of Mack's standard error, and how flaws look in his residuals."""

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, ratio
from course_lib.core.draws import generator
from course_lib.core.errors import DataError
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.triangle import Triangle
from course_lib.display.chart import Chart
from course_lib.display.diagnostics import AGAINST, RESIDUAL, draw_mack_residuals, require_result
from course_lib.display.widget import Explorer, View
from course_lib.methods.mack import MackResult, mack, steps_to_come

FLAWS = {
    "none": "The triangle follows Mack's model exactly.",
    "calendar shock": "Every payment in calendar period 8 is raised by 50%.",
    "drift by origin": "Each origin's later payments are 5% smaller than those of the one before.",
    "one large claim": "The payment of origin 3 in development period 2 is tripled.",
    "spread grows with size": "Origins differ in size, and the variance follows C³ and not C.",
}
_SIZE = 12
_GROWTH = 0.8 * 0.7 ** np.arange(_SIZE - 1)  # f_j − 1


def explore_mack_residuals() -> Explorer:
    """Plant a flaw in a triangle drawn from Mack's model, and look for it in the residuals.

    Returns
    -------
    Explorer
        Its controls are the ``flaw``, what the residuals are plotted ``against``, and the
        ``sample``, which is the triangle's seed.
    """

    def view(flaw: str, against: str, sample: int) -> View:
        result = mack(Triangle.from_cumulative(flawed_rows(flaw, sample)))
        chart = Chart(
            f"Standardised residuals against {against.lower()}, with a smoothed trend.",
            x=against,
            y=RESIDUAL,
            whole_x=True,
        )
        draw_mack_residuals(chart.ax, result, against)
        return [f"Sample {sample}. {FLAWS[flaw]}", chart]

    return Explorer(
        view,
        slow=True,
        flaw=Explorer.choice("Flaw", list(FLAWS)),
        against=Explorer.choice("Residuals against", AGAINST, AGAINST[-1]),
        sample=Explorer.slider("Sample", 1, 1, 20),
    )


def flawed_rows(flaw: str, seed: int) -> Array:
    """Cumulative amounts with normal steps of variance σ²_j C_ij, and then one of the FLAWS."""
    random = generator(seed)
    i, j = np.indices((_SIZE, _SIZE))
    noise = random.standard_normal((_SIZE, _SIZE))
    volume = 1 + 0.05 * noise[:, 0]
    if flaw == "spread grows with size":
        volume *= random.permutation(np.geomspace(0.2, 2.5, _SIZE))
        noise *= volume[:, None]
    raised = {
        "calendar shock": np.where(i + j == 8, 1.5, 1),
        "drift by origin": np.where(j > 0, 0.95**i, 1),
        "one large claim": np.where((i == 3) & (j == 2), 3, 1),
    }.get(flaw, np.ones(i.shape))
    rows = np.empty(i.shape)
    rows[:, 0] = 1000 * volume * raised[:, 0]
    for k, growth in enumerate(_GROWTH):
        payments = growth * (rows[:, k] + 4 * np.sqrt(rows[:, k]) * noise[:, k + 1])
        rows[:, k + 1] = rows[:, k] + payments * raised[:, k + 1]
    return np.where(i + j < _SIZE, rows, np.nan)


def explore_mack_error(result: MackResult) -> Explorer:
    """Split an MSEP by development step, and scale the history behind the factors.

    Parameters
    ----------
    result : MackResult
        From `mack`.

    Returns
    -------
    Explorer
        Its controls are the origin's ``row``, or -1 for all, and ``history``, which multiplies the
        volume behind every factor.
    """
    require_result(result, MackResult, "mack")
    if result.total_standard_error == 0:
        raise DataError("The standard error is zero, so there is nothing to split.")
    start, carried = steps_to_come(result.estimate, result.completed, result.variances.sigma2)
    places = suitable_decimals([result.total_standard_error])
    open_rows = np.flatnonzero(start.any(axis=1))[::-1]

    def view(row: int, history: int) -> View:
        amounts = start.sum(axis=0) if row < 0 else start[row]
        process = amounts * carried
        estimation = amounts**2 * ratio(carried, history * result.estimate.denominators)
        steps = pd.DataFrame(
            {"process variance": process, "estimation error": estimation},
            pd.Index([f"{j} to {j + 1}" for j in range(len(carried))], name="step"),
        )[amounts != 0]
        steps.loc["Total"] = steps.sum()
        msep = process.sum() + estimation.sum()
        steps["% of MSEP"] = 100 * steps.sum(axis=1) / (msep or 1)
        error, from_process, from_estimation = (
            formatted(np.sqrt(v), places) for v in (msep, process.sum(), estimation.sum())
        )
        last_row = np.arange(len(steps))[:, None] == len(steps) - 1
        return [
            f"Standard error {error}: process s.d. {from_process}, "
            f"estimation s.d. {from_estimation}.",
            table(steps, {"% of MSEP": 1}, marks={"total": last_row}),
        ]

    origins = {f"origin {result.triangle.origins[i]}": int(i) for i in open_rows}
    return Explorer(
        view,
        row=Explorer.choice("Reserve of", {"all origins": -1, **origins}),
        history=Explorer.slider("Times as much history", 1, 1, 20),
    )
