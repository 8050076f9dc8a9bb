"""Chapters 1 to 3: outstanding claims, the chain ladder, discounting and inflation."""

import numpy as np
import pandas as pd

from course_lib.claims.records import ClaimRecords, require_records
from course_lib.core.errors import DataError
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.periods import MONTHS
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.tables import projection_table, triangle_table
from course_lib.display.widget import Explorer, View
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.methods.inflation import inflation_adjusted_chain_ladder, inflation_index

_CLAIMS_SHOWN = 12


def explore_valuation_date(records: ClaimRecords) -> Explorer:
    """Move the year end through records that run to settlement, and see each claim's state.

    Parameters
    ----------
    records : ClaimRecords
        Claims followed to settlement: what they pay after the chosen date is taken as the truth.

    Returns
    -------
    Explorer
        Its control is ``year``, at whose end the valuation is made.
    """
    claims, rows = require_records(records).claims, records.transactions
    last_date = rows.groupby("claim_id")["transaction_date"].max().reindex(claims.index)
    first, last = int(claims["report_date"].min().year), int(records.valuation_date.year)

    def view(year: int) -> View:
        end = pd.Timestamp(year, 12, 31)
        known = records.at(end)
        stages = [claims["accident_date"] > end, claims["report_date"] > end, last_date > end]
        state = np.select(stages, ["no loss yet", "IBNR", "RBNS"], "settled")
        paid = known.claims["paid"].reindex(claims.index, fill_value=0)
        owed = (claims["paid"] - paid).where(state != "no loss yet", 0)
        rbns, ibnr = owed[state == "RBNS"].sum(), owed[state == "IBNR"].sum()
        frame = pd.DataFrame({"state": state, "paid": paid, "outstanding": owed})
        return [
            f"At the end of {year}, {formatted(rbns + ibnr)} is outstanding: "
            f"{formatted(rbns)} RBNS and {formatted(ibnr)} IBNR.",
            table(frame.head(_CLAIMS_SHOWN).T.rename_axis(columns="claim"), 0, caption="The truth"),
            triangle_table(known.triangle().incremental, caption="The payments seen so far"),
        ]

    return Explorer(view, year=Explorer.slider("End of year", (first + last) // 2, first, last))


def explore_projected_cell(triangle: Triangle) -> Explorer:
    """Pick a cell of the chain ladder's projection, and see the cells and factors that made it.

    Parameters
    ----------
    triangle : Triangle
        Amounts with at least one cell still to come.

    Returns
    -------
    Explorer
        Its controls are the row ``i`` and the column ``j``, both counted from 0.
    """
    result = chain_ladder(require_triangle(triangle))
    if not result.future.any():
        raise DataError("This triangle is complete, so it has no projected cell to explore.")
    rows, columns = triangle.shape
    estimate, ages = result.estimate, triangle.ages
    places = suitable_decimals(result.completed)

    def view(i: int, j: int) -> View:
        focus, source = np.zeros((2, rows, columns), dtype=bool)
        focus[i, j] = True
        amount = formatted(result.completed[i, j], places)
        steps = range(ages[i], j)
        if not steps:
            table = projection_table(result, marks={"focus": focus})
            return [f"C[{i}, {j}] = {amount} is observed.", "Pick a shaded cell.", table]
        source[i, ages[i]] = True
        for k in steps:
            source[:, k : k + 2] |= estimate.used[:, [k]]
        f = result.pattern.f
        product = " × ".join(f"{f[k]:.5f}" for k in steps)
        sums = "; ".join(
            f"f{k} = {formatted(estimate.numerators[k], places)} / "
            f"{formatted(estimate.denominators[k], places)}"
            for k in steps
        )
        return [
            f"Ĉ[{i}, {j}] = {formatted(triangle.diagonal[i], places)} × {product} = {amount}",
            projection_table(result, marks={"source": source, "focus": focus}),
            f"The underlined cells made it: the row's latest amount, and the sums in {sums}.",
        ]

    row = max(rows - 3, int(np.argmax(result.future.any(axis=1))))
    return Explorer(
        view,
        i=Explorer.slider("Row i", row, 0, rows - 1),
        j=Explorer.slider("Column j", int(ages[row]) + 1, 0, columns - 1),
    )


def explore_changed_cell(triangle: Triangle) -> Explorer:
    """Add to one payment, or drop the link ratio that leads to it, and watch the reserve.

    Parameters
    ----------
    triangle : Triangle
        Paid or incurred amounts.

    Returns
    -------
    Explorer
        Its controls are the cell ``i``, ``j``, the ``extra`` amount paid in it, and ``drop``, which
        omits the link ratio that ends there.
    """
    before = chain_ladder(triangle)
    rows, columns = triangle.shape
    places = suitable_decimals(before.completed)
    step = 10.0 ** np.floor(np.log10(np.nanmax(np.abs(triangle.values)) or 100) - 1)

    def view(i: int, j: int, extra: float, drop: bool) -> View:
        if j > triangle.ages[i]:
            advice = f"Row {i} has been observed up to column {triangle.ages[i]}."
            return [f"Cell [{i}, {j}] is in the future.", projection_table(before), advice]
        if drop and j == 0:
            raise DataError("No link ratio leads to column 0. Pick a later column.")
        payments = triangle.increments
        payments[i, j] += extra
        exclude = [(triangle.origins[i], j - 1)] if drop else []
        after = chain_ladder(triangle.with_incremental(payments), exclude=exclude)
        focus, dropped = np.zeros((2, rows, columns), dtype=bool)
        focus[i, j] = True
        dropped[i, j - 1 : j + 1] = drop
        old, new = before.pattern.f, after.pattern.f
        moved = [
            f"f{k}: {old[k]:.5f} to {new[k]:.5f}" for k in np.flatnonzero(abs(new - old) > 5e-6)
        ]
        change = after.total_reserve - before.total_reserve
        return [
            f"Reserve {formatted(after.total_reserve, places)}, a change of "
            f"{change:+z,.{places}f} from {formatted(before.total_reserve, places)}.",
            projection_table(after, marks={"focus": focus, "dropped": dropped}),
            f"Factors that moved: {'; '.join(moved) or 'none'}.",
        ]

    return Explorer(
        view,
        i=Explorer.slider("Row i", rows - 1, 0, rows - 1),
        j=Explorer.slider("Column j", 0, 0, columns - 1),
        extra=Explorer.slider(
            "Extra payment", step, -10 * step, 10 * step, step, show=f",.{places}f"
        ),
        drop=Explorer.switch("Omit the ratio that ends here"),
    )


def explore_discounting(result: ReserveResult) -> Explorer:
    """Move the discount rate over the cash flows of any method's result.

    Parameters
    ----------
    result : ReserveResult
        A result whose reserve is not zero.

    Returns
    -------
    Explorer
        Its controls are the annual ``rate`` and the ``timing`` of payments within a period, from 0
        (its start) to 1.

    Examples
    --------
    >>> import course_lib as cl
    >>> result = cl.chain_ladder(cl.Triangle.from_cumulative([[100, 210], [100]]))
    >>> explorer = cl.explore_discounting(result)
    >>> explorer.controls["rate"].value, explorer.controls["timing"].value = 0.1, 1.0
    >>> explorer.text
    'At 10.0% the reserve of 110 is worth 100, which is 9.1% less.'
    """
    if result.total_reserve == 0:
        raise DataError("The reserve is zero, so there is nothing to discount.")
    flows, period = result.cash_flows.to_numpy(), result.triangle.development
    ahead = np.arange(1, len(flows) + 1)
    chart = Chart(
        f"Bars of the payments in each future {period}, with their present values inside.",
        x=f"{period.capitalize()}s after the valuation date",
        y="Amount",
        whole_x=True,
    )
    chart.ax.bar(ahead, flows, 0.8, color=COLOURS["sky"], label="Payments")
    bars = chart.ax.bar(ahead, flows, 0.45, color=COLOURS["blue"], label="Present value")
    chart.legend()

    def view(rate: float, timing: float) -> View:
        discounted = flows * (1 + rate) ** -((ahead - 1 + timing) * MONTHS[period] / 12)
        for bar, height in zip(bars, discounted, strict=True):
            bar.set_height(height)
        value = result.present_value(rate, timing)
        return [
            f"At {rate:.1%} the reserve of {result.total_reserve:,.0f} is worth {value:,.0f}, "
            f"which is {1 - value / result.total_reserve:z.1%} less.",
            chart,
        ]

    return Explorer(
        view,
        rate=Explorer.slider("Discount rate", 0.05, 0.0, 0.15, 0.005, show=".1%"),
        timing=Explorer.choice(
            "Payments fall", {"mid-period": 0.5, "at the end": 1.0, "at the start": 0.0}
        ),
    )


def explore_inflation(triangle: Triangle) -> Explorer:
    """Set one annual rate for past inflation and one for future, beside the plain chain ladder.

    Parameters
    ----------
    triangle : Triangle
        Payments in the money of the day on which they were made.

    Returns
    -------
    Explorer
        Its controls are the annual rates ``past`` and ``future``.
    """
    plain = chain_ladder(triangle)
    if plain.total_reserve == 0:
        raise DataError("The reserve is zero, so there is nothing to inflate.")
    places = suitable_decimals(plain.completed)
    years, period = MONTHS[triangle.development] / 12, triangle.development

    def view(past: float, future: float) -> View:
        annual = [past] * triangle.now + [future] * len(plain.cash_flows)
        index = inflation_index([(1 + rate) ** years - 1 for rate in annual])
        adjusted = inflation_adjusted_chain_ladder(triangle, index)
        flows = pd.DataFrame(
            {
                f"in the latest {period}'s money": adjusted.real.cash_flows,
                "with future inflation": adjusted.cash_flows,
                "plain chain ladder": plain.cash_flows,
            }
        ).T
        return [
            f"Adjusted reserve {formatted(adjusted.total_reserve, places)}: "
            f"{adjusted.total_reserve / plain.total_reserve - 1:+z.1%} against the plain chain "
            f"ladder's {formatted(plain.total_reserve, places)}.",
            table(flows.assign(total=flows.sum(axis=1)), places, caption="Future payments"),
        ]

    return Explorer(
        view,
        past=Explorer.slider("Past inflation", 0.03, 0.0, 0.20, 0.005, show=".1%"),
        future=Explorer.slider("Future inflation", 0.03, 0.0, 0.20, 0.005, show=".1%"),
    )
