"""Chapter 14: large claims, reinsurance and the mix of business in Larsen's model."""

import functools
import warnings

import numpy as np
import pandas as pd

from course_lib.claims.larsen.fallbacks import tail_notes
from course_lib.claims.larsen.model import LarsenModel, larsen, require_model
from course_lib.claims.larsen.result import LarsenResult
from course_lib.core.errors import DataError, ReservingWarning
from course_lib.core.markup import notice, suitable_decimals, table
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.simulate.marine import marine_portfolio

RUNS = 100


def explore_large_claim_threshold(model: LarsenModel, *, runs: int = 200) -> Explorer:
    """Refit a model from `larsen` with other thresholds L, and either way of fitting the tails.

    Parameters
    ----------
    model : LarsenModel
        From `larsen`, with some movements above its threshold.
    runs : int, default 200
        Simulated futures behind each view.

    Returns
    -------
    Explorer
        Its controls are the ``threshold`` L and the ``tail_fit``.
    """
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
        threshold=Explorer.slider(
            "Threshold L", L, L / 5, 2 * L, L / 5, show=",.0f" if L >= 50 else ".3g"
        ),
        tail_fit=Explorer.choice("Fit the tails by", methods, model.tail_fit),
    )


def explore_retention(model: LarsenModel, *, runs: int = 200) -> Explorer:
    """Move the retention over the same simulated futures of a model from `larsen`.

    Parameters
    ----------
    model : LarsenModel
        From `larsen`.
    runs : int, default 200
        Simulated futures behind each view.

    Returns
    -------
    Explorer
        Its controls are the ``retention`` on each claim and the ``part`` of the reserve to show.
    """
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
        chart.ax.hist(gross, edges, histtype="stepfilled", color=COLOURS["sky"], label="Gross")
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
        retention=Explorer.slider("Retention", 10 * unit, unit, 30 * unit, unit, show=show),
        part=Explorer.choice("Show", {"the whole reserve": "reserve", "IBNR": "IBNR"}),
    )


def explore_business_mix(*, claims: int = 6000, seed: int = 0) -> Explorer:
    """Shift the synthetic marine portfolio towards liability, or away, in its last four years.

    Parameters
    ----------
    claims : int, default 6000
        The size of the portfolio, as for `marine_portfolio`.
    seed : int, default 0
        Seeds the portfolio.

    Returns
    -------
    Explorer
        Its control is liability's ``share`` of the policies written in 2004.
    """

    def view(share: float) -> View:
        marine = marine_portfolio(claims, seed, liability_share=round(share, 2))
        incurred = chain_ladder(marine.records.triangle("incurred")).total_reserve
        late = chain_ladder(marine.records.triangle("reported")).total_reserve
        true = marine.true_futures(RUNS)["reserve"].mean()
        rows = {
            "true mean": (marine.still_to_report[1].sum(), true),
            "chain ladder": (late, incurred),
        }
        for name, known in [("no covariates", []), ("by line of business", ["business"])]:
            with warnings.catch_warnings(action="ignore", category=ReservingWarning):
                model = larsen(
                    marine.records,
                    exposure=marine.policies,
                    covariates=known,
                    delay_by=known,
                    threshold=marine.threshold,
                    bands=marine.bands,
                )
            to_come = model.count_fit.means[~model.grid.past].sum()
            rows[f"Larsen, {name}"] = to_come, model.simulate(RUNS).total_reserve
        frame = pd.DataFrame.from_dict(rows, "index", columns=["unreported claims", "reserve"])
        frame["% of true reserve"] = 100 * frame["reserve"] / true
        frame["reserve"] /= 1e6
        frame = frame.rename(columns={"reserve": "reserve, millions"})
        return [
            f"Liability goes from 30% of the policies written in 2000 to {share:.0%} in 2004.",
            table(frame, 0, caption=f"One synthetic portfolio. Means are of {RUNS} runs."),
        ]

    share = Explorer.slider("Liability in 2004", 0.8, 0.0, 1.0, 0.1, show=".0%")
    return Explorer(view, slow=True, share=share)
