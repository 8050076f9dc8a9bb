"""The working of cash flows and of their present value, for any method."""

from collections.abc import Iterable

import numpy as np

from course_lib.core.arrays import Array
from course_lib.core.markup import table
from course_lib.core.periods import MONTHS
from course_lib.core.result import ReserveResult
from course_lib.lessons.kit.maths import added, figure, joined, places, term
from course_lib.lessons.kit.steps import MOST_LINES, Line, Step, amount_places, open_rows


def steps(result: ReserveResult, row: int | None, rate: float, timing: float = 0.5) -> list[Step]:
    """From the projected amounts to the discounted reserve."""
    return [
        payment_table_step(result, row),
        cash_flow_step(result, row),
        present_value_step(result, row, rate, timing),
    ]


def payment_table_step(result: ReserveResult, row: int | None) -> Step:
    """The future increments, as a table if that is small enough to read."""
    cells = result.future_payments.iloc[open_rows(result, row)].dropna(axis=1, how="all")
    small = 0 < cells.size <= MOST_LINES**2
    return Step(
        "Future payments, from the projected cumulative amounts",
        "X̂_{i,j} = Ĉ_{i,j} − Ĉ_{i,j−1}",
        table=table(cells, amount_places(result)) if small else None,
    )


def cash_flow_step(
    result: ReserveResult, row: int | None = None, periods: Iterable[int] | None = None
) -> Step:
    """The payments along each future diagonal. `periods` picks some: 1 is the next."""
    flows, shown = _flows(result, row), amount_places(result)
    labels, ahead, payments = result.cash_flows.index, result.periods_ahead, result.payments
    rows = slice(None) if row is None else slice(row, row + 1)
    future = result.future[rows]
    lines = [
        Line(
            f"P_{{{t}}}",
            added(payments[rows][future & (ahead[rows] == t)], shown),
            flows[t - 1],
            shown,
            f"Calendar {result.triangle.development} {labels[t - 1]}",
        )
        for t in periods or range(1, len(flows) + 1)
    ]
    period = result.triangle.development
    formula = f"P_{{t}} = the sum of the X̂_{{i,j}} that are paid in future {period} t"
    return Step(f"Payments by calendar {period}", formula, lines)


def present_value_step(
    result: ReserveResult, row: int | None, rate: float, timing: float = 0.5
) -> Step:
    """Each period's payments times its discount factor."""
    values = result.discounted_reserve(rate, timing)
    rate, timing = float(rate), float(timing)
    shown, period = amount_places(result), result.triangle.development
    per_year, base = 12 // MONTHS[period], figure(1 + rate, 8)
    terms = (
        f"{term(flow, shown)} × {base}^{{−{figure((t + timing) / per_year)}}}"
        for t, flow in enumerate(_flows(result, row))
    )
    value = values.sum() if row is None else values.iloc[row]
    when = {0.0: "at the start of", 0.5: "halfway through", 1.0: "at the end of"}
    wait = "t" if timing == 1 else f"(t − {1 - timing:g})"
    wait += "" if per_year == 1 else f" / {per_year}"
    return Step(
        f"Present value at {100 * rate:g}% a year, with payments "
        f"{when.get(timing, f'{timing:g} of the way through')} each {period}",
        f"PV = Σ_{{t}} P_{{t}} × (1 + r)^{{−{wait}}}",
        [Line("PV", joined("+", terms), value, max(shown, places(value)))],
    )


def _flows(result: ReserveResult, row: int | None) -> Array:
    if row is None:
        return result.cash_flows.to_numpy()
    future = result.future[row]
    ahead, payments = result.periods_ahead[row, future], result.payments[row, future]
    return np.bincount(ahead - 1, payments).astype(float)
