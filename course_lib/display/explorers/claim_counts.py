"""Chapters 10 and 11: reserves from numbers of claims, and their split into RBNS and IBNR."""

import numpy as np
import pandas as pd

from course_lib.claims.split.rbns_ibnr import RbnsIbnrResult, rbns_ibnr
from course_lib.core.errors import DataError
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.triangle import Triangle
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.methods.frequency_severity import COUNTS, frequency_severity


def explore_claim_numbers(paid: Triangle, reported: Triangle, settled: Triangle) -> Explorer:
    """Change the newest origin's settlements or the oldest one's last payment; compare reserves.

    The newest origin's latest payments move in step with its settlements, so that its cost per
    claim stays as it was.

    Parameters
    ----------
    paid : Triangle
        Amounts paid.
    reported, settled : Triangle
        Numbers of claims reported and settled, in the same cells as `paid`.

    Returns
    -------
    Explorer
        Its controls are where the ultimate ``counts`` come from, and two changes in per cent:
        ``speed`` to the newest origin's latest settlements, and ``last`` to the oldest origin's
        last payment.
    """
    start = frequency_severity(paid, reported, settled)
    places = suitable_decimals(start.completed)
    newest = (-1, paid.ages[-1])
    closed = settled.increments[newest]
    if closed <= 0:
        raise DataError(
            f"Origin {paid.origins[-1]} settled no claim in its latest {paid.development}, so "
            "there is no number to vary. Use longer development periods."
        )
    room = (reported.diagonal[-1] - settled.diagonal[-1]) / closed

    def totals(paid: Triangle, settled: Triangle) -> pd.Series:
        results = {
            f"Numbers from {name}": frequency_severity(paid, reported, settled, counts=counts)
            for counts, name in COUNTS.items()
        }
        named = {**results, "Chain ladder on payments": chain_ladder(paid)}
        return pd.Series({name: result.total_reserve for name, result in named.items()})

    before = totals(paid, settled)

    def view(counts: str, speed: int, last: int) -> View:
        payments, numbers = paid.increments, settled.increments
        payments[newest] *= 1 + speed / 100
        numbers[newest] *= 1 + speed / 100
        payments[0, -1] *= 1 + last / 100
        new_paid, new_settled = paid.with_incremental(payments), settled.with_incremental(numbers)
        result = frequency_severity(new_paid, reported, new_settled, counts=counts)
        after = totals(new_paid, new_settled)
        cells = result.settlements.assign(
            settled=result.settled_counts.sum(axis=1), reported=result.reported.ultimate
        )
        return [
            f"With numbers from {COUNTS[counts]}, the reserve is "
            f"{formatted(result.total_reserve, places)}.",
            table(
                cells,
                1,
                caption="Claims settled in each period, and the ultimate numbers",
                marks={"projected": np.pad(result.future, [(0, 0), (0, 2)])},
            ),
            table(pd.DataFrame({"reserve": after, "change": after - before}), places),
        ]

    return Explorer(
        view,
        counts=Explorer.choice("Numbers from", {name: counts for counts, name in COUNTS.items()}),
        speed=Explorer.slider("Newest settled, +%", 0, -50, 10 * int(min(10 * room, 10)), 10),
        last=Explorer.slider("Last payment, +%", 0, -100, 200, 10),
    )


def explore_max_delay(paid: Triangle, counts: Triangle, max_delay: int) -> Explorer:
    """Move d from `max_delay`, and compare each column's fitted payments with the real ones.

    Parameters
    ----------
    paid : Triangle
        Amounts paid.
    counts : Triangle
        Numbers of claims reported, in the same cells.
    max_delay : int
        Where the slider starts: the most development periods from report to payment.

    Returns
    -------
    Explorer
        Its control is the longest delay ``d``.
    """
    start = len(rbns_ibnr(paid, counts, max_delay).delay_probabilities) - 1
    places, actual = suitable_decimals(paid.values), paid.incremental.mean()

    def view(d: int) -> View:
        result = rbns_ibnr(paid, counts, d)
        chart = Chart(
            "Bars of the average payment in each column, with the fitted averages as a line.",
            x=f"Development {paid.development} j",
            y="Average payment",
            whole_x=True,
        )
        chart.ax.bar(np.arange(len(actual)), actual, color=COLOURS["sky"], label="Paid")
        chart.ax.plot(result.fitted.mean(), "o-", color=COLOURS["red"], label="Fitted")
        amounts = result.rbns.sum(), result.ibnr.sum(), result.total_reserve
        rbns, ibnr, total = (formatted(amount, places) for amount in amounts)
        return [
            f"With d = {d}: RBNS {rbns} + IBNR {ibnr} = {total}.",
            table(result.delay_probabilities, 4),
            chart.legend(),
        ]

    return Explorer(view, d=Explorer.slider("Longest delay d", start, 0, paid.shape[1] - 1))


def explore_zero_claims(result: RbnsIbnrResult) -> Explorer:
    """Move Q, and rebuild the reserve of `rbns_ibnr` as paying claims times their mean cost.

    Parameters
    ----------
    result : RbnsIbnrResult
        From `rbns_ibnr`.

    Returns
    -------
    Explorer
        Its control is ``Q``, the share of claims that settle for nothing.
    """
    if not isinstance(result, RbnsIbnrResult):
        raise DataError("Give the result of rbns_ibnr(paid, counts, max_delay).")
    unsettled, places = (
        result.total_reserve / result.mean_claim,
        suitable_decimals(result.completed),
    )

    def line(Q: float) -> dict[str, float]:
        paying, (mean, variance) = (1 - Q) * unsettled, result.severity(Q)
        return {
            "unsettled claims": unsettled,
            "that will pay": paying,
            "mean payment": mean,
            "its s.d.": variance**0.5,
            "reserve": paying * mean,
        }

    def view(Q: float) -> View:
        now = line(Q)
        frame = pd.DataFrame([line(0), now], ["No zero claims", f"Q = {Q:.0%}"])
        return [
            f"{now['that will pay']:,.1f} payments of {now['mean payment']:,.2f} each make "
            f"{formatted(now['reserve'], places)}.",
            table(frame, dict(zip(frame, [1, 1, 2, 2, places], strict=True))),
        ]

    # Start at the paper's 20%, unless that would leave the other claims a negative variance.
    start = 0.2 if 0.8 * result.dispersion >= result.mean_claim else 0.0
    return Explorer(view, Q=Explorer.slider("Zero claims Q", start, 0.0, 0.9, 0.05, show=".0%"))


def explore_reported_cohort(result: RbnsIbnrResult) -> Explorer:
    """Pick a cell of the counts behind `rbns_ibnr`, and see when its claims are paid.

    Parameters
    ----------
    result : RbnsIbnrResult
        From `rbns_ibnr`.

    Returns
    -------
    Explorer
        Its controls are the origin's row ``i`` and the period ``j`` of the report.
    """
    if not isinstance(result, RbnsIbnrResult):
        raise DataError("Give the result of rbns_ibnr(paid, counts, max_delay).")
    paid, psi = result.triangle, result.psi
    places, period = suitable_decimals(result.completed), paid.development

    def view(i: int, j: int) -> View:
        age = paid.ages[i]
        claims, when = (
            (result.reported_counts + result.unreported_counts)[i, j],
            j + np.arange(len(psi)),
        )
        payments, past = claims * psi, when <= age
        kind, colour, hatch = ("RBNS", "blue", "") if j <= age else ("IBNR", "orange", "//")
        chart = Chart(
            "Bars of one cohort's expected payments, with a line at the valuation date.",
            x=f"Development {period} of payment",
            y="Expected payment",
            whole_x=True,
        )
        if past.any():
            chart.ax.bar(when[past], payments[past], color="#BBBBBB", label="In the past")
        if not past.all():
            chart.ax.bar(
                when[~past], payments[~past], color=COLOURS[colour], hatch=hatch, label=kind
            )
        chart.ax.axvline(age + 0.5, color=COLOURS["black"], linestyle="--", label="Now")
        chart.ax.set(xlim=(-0.7, result.completed.shape[1] - 0.3), ylim=(0, None))
        reported = f"{claims:,.0f} were" if j <= age else f"{claims:,.1f} are forecast to be"
        return [
            f"Of origin {paid.origins[i]}'s claims, {reported} reported in {period} {j}. Their "
            f"expected cost is {formatted(payments.sum(), places)}, of which "
            f"{formatted(payments[~past].sum(), places)} is {kind}.",
            chart.legend(),
        ]

    rows = {str(origin): i for i, origin in enumerate(paid.origins)}
    return Explorer(
        view,
        i=Explorer.choice("Origin", rows, max(len(rows) - 3, 0)),
        j=Explorer.slider(f"Reported in {period} j", 0, 0, paid.shape[1] - 1),
    )
