"""R's summary table and diagnostic panels for Mack's model, and the residual plots of the ODP."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, StrMethodFormatter

from course_lib.core.arrays import Array, ratio
from course_lib.core.errors import DataError
from course_lib.display.chart import COLOURS, Chart
from course_lib.methods.mack import MackResult
from course_lib.methods.odp import OdpResult

AGAINST = ("Fitted amount", "Origin i", "Development period j", "Calendar period i + j")
"""What Mack's residuals are plotted against, in the order of the panels."""
RESIDUAL = "Standardised residual"


def mack_table(result: MackResult) -> pd.DataFrame:
    """Lay out Mack's results with the columns of R's MackChainLadder.

    As in R, origins 0, 1, … are numbered from 1, and a ratio to zero is NaN.

    Parameters
    ----------
    result : MackResult
        From `mack`.

    Returns
    -------
    DataFrame
        Columns "Latest", "Dev.To.Date", "Ultimate", "IBNR" (the whole reserve), "Mack.S.E" and
        "CV(IBNR)", by origin and then "Totals".
    """
    require_result(result, MackResult, "mack")
    summary = result.summary()
    latest, ultimate, reserve, error = (
        summary[name].to_numpy() for name in ("latest", "ultimate", "reserve", "standard error")
    )
    origins = result.triangle.origins
    counted = origins == tuple(range(len(origins)))
    return pd.DataFrame(
        {
            "Latest": latest,
            "Dev.To.Date": ratio(latest, ultimate, np.nan),
            "Ultimate": ultimate,
            "IBNR": reserve,
            "Mack.S.E": error,
            "CV(IBNR)": ratio(error, reserve, np.nan),
        },
        [*(range(1, len(origins) + 1) if counted else origins), "Totals"],
    )


def mack_diagnostics(result: MackResult, *, alt: str = "") -> Chart:
    """Draw the six diagnostic panels of Mack's model, as in Hardy's Figure 4.1.

    Parameters
    ----------
    result : MackResult
        From `mack`.
    alt : str, optional
        Replaces the figure's description.

    Returns
    -------
    Chart
        Its ``axes`` hold the ultimates, each origin's development, and the standardised residuals
        by fitted amount, origin, development period and calendar period.
    """
    require_result(result, MackResult, "mack")
    chart = Chart(
        alt
        or "Mack's six diagnostic panels: paid amounts and reserves by origin, each origin's "
        "development, and the standardised residuals against fitted amount, origin, development "
        "period and calendar period, with smoothed trends.",
        x=[AGAINST[1], AGAINST[2], *AGAINST],
        y=["Amount", "Cumulative amount", *[RESIDUAL] * 4],
        title=[
            "1. Ultimates, ± one standard error",
            "2. Development of each origin",
            "3. Residuals by fitted amount",
            "4. Residuals by origin",
            "5. Residuals by development period",
            "6. Residuals by calendar period",
        ],
        panels=(3, 2),
        size=(8.6, 9.0),
        whole_x=True,
    )
    _draw_ultimates(chart.axes[0], result)
    _draw_development(chart.axes[1], result)
    for ax, against in zip(chart.axes[2:], AGAINST, strict=True):
        draw_mack_residuals(ax, result, against)
    return chart.legend(5)


def draw_mack_residuals(ax: Axes, result: MackResult, against: str) -> None:
    """One residual panel. A residual stands at the cell that its link ratio leads to."""
    residuals, triangle = result.scaled_residuals, result.triangle
    i, j = np.nonzero(~np.isnan(residuals))
    fitted = triangle.values[i, j - 1] * result.pattern.f[j - 1]
    x = np.array([fitted, i, j, triangle.calendar()[i, j]], dtype=float)[AGAINST.index(against)]
    if against == AGAINST[0]:
        ax.xaxis.set_major_locator(MaxNLocator(4))
    _scatter(ax, x, residuals[i, j])
    _draw_trend(ax, x, residuals[i, j])


def odp_diagnostics(result: OdpResult, *, alt: str = "") -> Chart:
    """Draw the ODP model's residuals, as in Hardy's Figures 5.1 and 5.2.

    Parameters
    ----------
    result : OdpResult
        From `odp`. A fit with no residuals is refused.
    alt : str, optional
        Replaces the figure's description.

    Returns
    -------
    Chart
        Its ``axes`` hold a QQ plot of the Pearson residuals over √φ̂, and those residuals by fitted
        increment.
    """
    from scipy.special import ndtri

    require_result(result, OdpResult, "odp")
    fit = result.fit
    if fit.dispersion == 0:
        raise DataError("The model fits every cell exactly, so there are no residuals to plot.")
    residuals = fit.residuals[fit.counted] / np.sqrt(fit.dispersion)
    chart = Chart(
        alt
        or "The ODP model's scaled residuals: sorted against normal quantiles, and against the "
        "fitted incremental amounts.",
        x=["Quantile of N(0, 1)", "Size of the fitted increment (log scale)"],
        y="Pearson residual / √φ",
        title=["QQ plot", "Residuals by fitted amount"],
        panels=(1, 2),
        size=(8.6, 3.8),
    )
    qq, by_size = chart.axes
    _scatter(qq, ndtri((np.arange(len(residuals)) + 0.5) / len(residuals)), np.sort(residuals))
    # The fit uses up degrees of freedom, so even a true model's residuals have a variance below 1.
    slope = np.sqrt(fit.degrees_of_freedom / len(residuals))
    qq.axline((0, 0), slope=slope, color=COLOURS["red"], label="Normal, with the same variance")
    chart.figure.subplots_adjust(right=0.96)  # A power of ten may fall on the edge.
    by_size.set_xscale("log")
    by_size.xaxis.set_major_locator(LogLocator(numticks=5))
    by_size.xaxis.set_major_formatter(StrMethodFormatter("{x:,.15g}"))
    _scatter(by_size, np.abs(fit.means[fit.counted]), residuals)
    return chart.legend()


def require_result(result: object, kind: type, method: str) -> None:
    """Refuse anything but the result of one method."""
    if not isinstance(result, kind):
        raise DataError(
            f"This needs the result of {method}(triangle), not {type(result).__name__}."
        )


def _draw_ultimates(ax: Axes, result: MackResult) -> None:
    latest, rows = result.triangle.diagonal, np.arange(result.triangle.shape[0])
    ax.bar(rows, latest, color=COLOURS["grey"], label="Paid")
    ax.bar(rows, result.reserves, bottom=latest, color=COLOURS["sky"], label="Reserve")
    caps = 2 if len(rows) <= 20 else 0
    ax.errorbar(rows, result.ultimate, result.standard_error, fmt="none", ecolor="k", capsize=caps)
    ax.use_sticky_edges = False
    ax.set_ylim(bottom=0)


def _draw_development(ax: Axes, result: MackResult) -> None:
    """Old origins are pale and young ones dark, and projections are dotted."""
    triangle = result.triangle
    shades = colormaps["viridis"](np.linspace(0.9, 0, triangle.shape[0]))
    ends = {0: "Oldest origin", triangle.shape[0] - 1: "Newest origin"}
    for i, shade in enumerate(shades):
        ax.plot(result.completed[i], ":", color=shade, linewidth=1)
        ax.plot(triangle.values[i], ".-", color=shade, linewidth=1, ms=4, label=ends.get(i))


def _scatter(ax: Axes, x: Array, residuals: Array) -> None:
    ax.axhline(0, color=COLOURS["grey"], linewidth=0.8)
    size = 4 if len(x) < 300 else 1.5
    ax.plot(x, residuals, "o", color=COLOURS["blue"], markersize=size, alpha=0.7)
    limit = max(3, 1.1 * np.abs(residuals).max(initial=0))
    ax.set_ylim(-limit, limit)
    if len(x) == 0:
        ax.text(0.5, 0.6, "No link ratio has a residual", ha="center", transform=ax.transAxes)


def _draw_trend(ax: Axes, x: Array, residuals: Array) -> None:
    """A lowess curve. It is not made robust, because an outlier is what a reader looks for."""
    from statsmodels.nonparametric.smoothers_lowess import lowess

    if len(places := np.unique(x)) < 3 or len(x) < 8:
        return
    with np.errstate(divide="ignore", invalid="ignore"):  # A window may hold one x alone.
        curve = lowess(residuals, x, frac=2 / 3, it=0, delta=0.01 * np.ptp(places))
    ax.plot(*curve.T, color=COLOURS["red"], label="Trend")
