"""What each step of the reserve review shows. Only `revealed` reads the insurer's future."""

import tomllib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.errors import listed
from course_lib.core.markup import NOTHING, Html, bold, heading, notice, paragraph, success, table
from course_lib.display.chart import Chart
from course_lib.display.tables import folded
from course_lib.readers.shipped import DATA
from course_lib.simulate.insurer import Insurer, simulate_insurer
from course_lib.simulate.review_methods import SEVERITIES, diagnostics, in_months, ultimates

WORDS = tomllib.loads((DATA / "review.toml").read_text(encoding="utf-8"))
CHANGES = {(name, way): w for name, ways in WORDS["changes"].items() for way, w in ways.items()}
OWN = "My own figure"


@dataclass(frozen=True)
class Selection:
    """One year's ultimate, the method that gave it or `OWN`, and the reader's reason."""

    source: str
    ultimate: float
    reason: str


def data(code: str, insurer: Insurer) -> Html:
    """The brief, the latest figures, and the triangles folded away."""
    triangles = {
        "Paid claims": insurer.paid,
        "Reported claims": insurer.reported,
        "Case outstanding": insurer.case,
        "Reported counts": insurer.reported_counts,
        "Closed counts": insurer.closed_counts,
        "Open counts": insurer.open_counts,
    }
    folds = (folded(k, table(in_months(t.cumulative, insurer), 0)) for k, t in triangles.items())
    return sum(folds, paragraph(WORDS["brief"]) + bold(f"Insurer {code}") + insurer.render())


def diagnostic(title: str, frame: pd.DataFrame, trend: float) -> tuple[Html, Chart]:
    """A diagnostic triangle, and a chart of its first four columns."""
    is_average = title in SEVERITIES
    alt = f"{title}, by accident year, with a line for each age."
    alt += f" The dotted lines grow at the {trend:.0%} trend." * is_average
    chart = Chart(alt, x="Accident year", y=title.partition(",")[0], whole_x=True)
    for age, marker in zip(frame.columns, "os^D", strict=False):
        column = frame[age].dropna()
        (line,) = chart.ax.plot(column, marker=marker, label=f"{age} months")
        if is_average:
            growth = (1 + trend) ** np.arange(len(column))
            start = (column / growth).iloc[:2].mean()
            chart.ax.plot(column.index, start * growth, ":", color=line.get_color())
    places = 0 if is_average else 4 if frame.max(axis=None) < 0.2 else 3
    shown = table(frame, places, caption=title + " (not in thousands)" * is_average)
    if is_average:
        growth = 100 * (frame / frame.shift() - 1).iloc[1:].dropna(axis=1, how="all")
        shown += folded("Its change from the year before, in per cent", table(growth, 1))
    return shown, chart.legend()


def compared(
    insurer: Insurer, found: pd.DataFrame, warned: Mapping[str, Sequence[str]]
) -> tuple[Html, Chart | None]:
    """The ultimates and warnings of the methods that were run, and a chart of their loss ratios."""
    if found.empty:
        return paragraph("Tick a method to run it."), None
    alt = "Each method's ultimate as a share of earned premium, by accident year."
    chart = Chart(alt, x="Accident year", y="Ultimate / premium", size=(8.6, 3.6), whole_x=True)
    for (name, row), marker in zip(found.iterrows(), "os^Dv<>PX*", strict=False):
        chart.ax.plot(row / insurer.premiums, marker=marker, label=name)
    chart.figure.subplots_adjust(right=0.72)
    chart.ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    unpaid = found.sum(axis=1) - insurer.paid.latest.sum()
    caption = "Ultimates by accident year, and the total unpaid: ultimate less paid"
    notices = (notice(f"{name}: {text}") for name in found.index for text in warned[name])
    return sum(notices, table(found.assign(unpaid=unpaid), 0, caption=caption)), chart


def below_paid(insurer: Insurer, selections: Sequence[Selection]) -> Html:
    """A warning of any year whose selection leaves a negative amount unpaid."""
    paid = insurer.paid.latest
    low = paid.index[paid - [s.ultimate for s in selections] > 0.5]
    text = f"Your ultimate for {listed(low, 8)} is less than has been paid already."
    return notice(text) if len(low) else NOTHING


def review(
    insurer: Insurer, ticked: Collection[tuple[str, str]], selections: Sequence[Selection], why: str
) -> Html:
    """The reader's findings, selections and reasons."""
    chosen = pd.Series([s.ultimate for s in selections], insurer.paid.origins)
    amounts = pd.DataFrame({"ultimate": chosen, "IBNR": chosen - insurer.reported.latest})
    amounts["unpaid"] = chosen - insurer.paid.latest
    amounts.loc["Total"] = amounts.sum()
    amounts["from"] = [*(s.source for s in selections), ""]
    labels = "; ".join(CHANGES[key]["label"] for key in ticked)
    reasons = [
        f"{year}: {s.reason}" for year, s in zip(chosen.index, selections, strict=True) if s.reason
    ]
    return sum(
        map(paragraph, [*filter(str.strip, why.splitlines()), *reasons]),
        paragraph(f"You ticked: {labels or 'no change'}.")
        + table(amounts, 0, caption="Your selections")
        + below_paid(insurer, selections)
        + bold("Your reasons"),
    )


def revealed(
    insurer: Insurer,
    ticked: Collection[tuple[str, str]],
    selections: Sequence[Selection],
    average: str,
) -> Html:
    """The changes, everyone's errors, and the true future."""
    shown = heading("What had changed")
    dealt = {(k, "up" if size > 0 else "down"): abs(size) for k, size in insurer.changes.items()}
    shown += paragraph(WORDS["two"]) if len(dealt) > 1 else NOTHING
    for key, size in dealt.items():
        words, found = CHANGES[key], key in ticked
        shown += (
            (success if found else notice)(
                f"{words['label']}: you {'found' if found else 'missed'} it."
            )
            + paragraph(words["mechanism"].format(size=size))
            + paragraph(words["signs"])
            + folded("How far it moved each diagnostic", _moves(insurer, key[0]))
        )
    for key in (key for key in ticked if key not in dealt):
        shown += notice(f"{CHANGES[key]['label']}: you ticked it, but it did not happen.")
    future = {"projected": ~insurer.paid.observed}
    squares = {"paid": insurer.true_paid, "reported": insurer.true_reported}
    shown += heading("How close you came") + _errors(insurer, selections, average)
    shown += paragraph(WORDS["luck"])
    return shown + sum(
        (
            folded(
                f"The true future of {name} claims",
                table(in_months(square, insurer), 0, marks=future),
            )
            for name, square in squares.items()
        ),
        NOTHING,
    )


def _without_noise(insurer: Insurer, leaving_out: str = "") -> Insurer:
    changes = {name: size for name, size in insurer.changes.items() if name != leaving_out}
    return simulate_insurer(0, noise=False, **changes)


def _moves(insurer: Insurer, change: str) -> Html:
    changed, steady = (diagnostics(_without_noise(insurer, name)) for name in ("", change))
    moves = {k: (changed[k] / steady[k] - 1).ffill().iloc[-1, :4] for k in changed}
    caption = (
        "The latest figure at each age, in per cent above what it would have been, without noise"
    )
    return table(100 * pd.DataFrame(moves).T, 0, caption=caption)


def _errors(insurer: Insurer, selections: Sequence[Selection], average: str) -> Html:
    def errors(case: Insurer) -> tuple[pd.DataFrame, float]:
        off = ultimates(case, average) - case.true_ultimate
        return off, (case.true_ultimate - case.paid.latest).sum()

    (off, unpaid), (bias, usual) = errors(insurer), errors(_without_noise(insurer))
    truth = insurer.true_ultimate
    chosen = pd.Series([s.ultimate for s in selections], truth.index)
    mine = chosen - truth
    years = pd.DataFrame({"Your ultimate": chosen, "True ultimate": truth, "Your error": mine})
    years.loc["Total"] = years.sum()
    totals = pd.DataFrame({"error": off.sum(axis=1), "bias": bias.sum(axis=1)})
    # A figure of the reader's own cannot be worked out again on other data.
    sources = zip(truth.index, selections, strict=True)
    own_bias = sum(np.nan if s.source == OWN else bias.loc[s.source, year] for year, s in sources)
    totals.loc["Your selection"] = mine.sum(), own_bias
    totals = totals.sort_values("error", key=abs, kind="stable")
    shares = {
        "% of true unpaid": totals["error"] / unpaid,
        "% without noise": totals["bias"] / usual,
    }
    return (
        bold(
            f"The true unpaid claims were {unpaid:,.0f}. You held {unpaid + mine.sum():,.0f}, "
            f"which is {abs(mine.sum()) / unpaid:.1%} too {'high' if mine.sum() > 0 else 'low'}."
        )
        + table(years.rename_axis(None), 0)
        + table(
            totals[["error"]].join(100 * pd.DataFrame(shares)),
            {"error": 0} | dict.fromkeys(shares, 1),
            caption=f"Estimate less truth in total, closest first ({average.lower()})",
            marks={"focus": np.asarray(totals.index == "Your selection")[:, None]},
        )
    )
