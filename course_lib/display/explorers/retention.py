"""What does a per-claim excess of loss treaty take off the reserve and off its spread?"""

import functools

import numpy as np

from course_lib.claims.larsen.model import LarsenModel, require_model
from course_lib.claims.larsen.result import LarsenResult
from course_lib.core.errors import DataError
from course_lib.core.markup import suitable_decimals, table
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View, choice, slider


def explore_retention(model: LarsenModel, *, runs: int = 200) -> Explorer:
    """Move the retention over the same simulated futures of a model from `larsen`."""
    amounts = require_model(model).histories.S[:, -1]
    if not amounts.any():
        raise DataError("Every claim stands at zero, so there is nothing to reinsure.")
    unit = min(model.threshold, float(f"{amounts.max():.1g}")) / 5

    @functools.lru_cache(maxsize=8)
    def simulated(retention: float) -> LarsenResult:
        return model.simulate(runs, retention=retention)

    def view(retention: float, part: str) -> View:
        result = simulated(retention)
        names = [part, f"net {part}"]
        gross, net = (result.draws[name] for name in names)
        chart = Chart(
            f"Histograms of the simulated {part}, gross and net of the treaty.",
            x=f"Simulated {part}",
            y="Runs",
        )
        edges = np.histogram_bin_edges(np.append(gross, net), 50).tolist()
        chart.ax.hist(gross, edges, color=COLOURS["sky"], label="Gross")
        chart.ax.hist(net, edges, histtype="step", color=COLOURS["red"], linewidth=2, label="Net")
        figures = result.distribution().loc[names]
        kept = ""
        if gross.mean() > 0 and gross.std() > 0:
            kept = (
                f" That is {net.mean() / gross.mean():z.0%} of the gross mean, with "
                f"{net.std() / gross.std():.0%} of the gross standard deviation."
            )
        return [
            f"With a retention of {retention:,.10g} the net {part} is {net.mean():z,.0f}.{kept}",
            table(figures, suitable_decimals(figures.to_numpy())),
            chart.legend(),
        ]

    show = ",.0f" if unit >= 10 else ".3g"
    return Explorer(
        view,
        slow=True,
        retention=slider("Retention", 10 * unit, unit, 30 * unit, unit, show=show),
        part=choice("Show", {"the whole reserve": "reserve", "IBNR": "IBNR"}),
    )
