"""How much does the reserve of Larsen's model depend on where "large" begins?"""

from course_lib.claims.larsen.fallbacks import tail_notes
from course_lib.claims.larsen.model import LarsenModel, require_model
from course_lib.core.errors import DataError
from course_lib.core.markup import notice, table
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View, choice, slider


def explore_large_claim_threshold(model: LarsenModel, *, runs: int = 200) -> Explorer:
    """Refit a model from `larsen` with other thresholds L, and either way of fitting the tails."""
    if require_model(model).tails.empty:
        raise DataError("The model has no large movements. Fit it with a lower `threshold`.")
    L = model.threshold

    def view(threshold: float, tail_fit: str) -> View:
        refitted = model.with_threshold(threshold, tail_fit)
        result, tails = refitted.simulate(runs), refitted.tails
        headline = (
            f"With L = {threshold:,.10g} the mean reserve is {result.total_reserve:,.0f}, "
            f"and the 95th percentile of {runs} runs is {result.quantile(0.95):,.0f}, "
            "which leaves out parameter error."
        )
        if tails.empty:
            return [headline, "No movement is that large, so every rise is a gamma amount."]
        chart = Chart(
            "The share of large movements that exceed each amount, on log scales. Points are the "
            "data, and lines the fitted Pareto tails.",
            x="Movement, as a multiple of L",
            y="Share that are larger",
        )
        for state, colour, marker in zip(tails.index, COLOURS.values(), "os^", strict=False):
            above = 1 - refitted.tail_distribution(state)
            x = above.index / threshold
            chart.ax.plot(x, above["empirical"], marker, color=colour, markersize=3, label=state)
            chart.ax.plot(x, above["fitted"], color=colour, linewidth=1)
        chart.ax.set(xscale="log", yscale="log")
        chart.ax.xaxis.set_major_formatter("{x:g}")
        chart.ax.xaxis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:e}"[0] in "235" else "")
        chart.ax.yaxis.set_major_formatter("{x:g}")
        notes = dict.fromkeys(tail_notes(refitted.y_data, refitted.marks, model.limit))
        return [headline, table(tails, {"α": 2}), *map(notice, notes), chart.legend()]

    methods = {"least distance": "distance", "maximum likelihood": "likelihood"}
    return Explorer(
        view,
        slow=True,
        threshold=slider("Threshold L", L, L / 5, 2 * L, L / 5, show=",.0f" if L >= 50 else ".3g"),
        tail_fit=choice("Fit the tails by", methods, model.tail_fit),
    )
