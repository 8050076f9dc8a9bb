"""The working of the inflation-adjusted chain ladder."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from course_lib.core.markup import table
from course_lib.lessons.kit.maths import added, figure, fraction, joined, places, term
from course_lib.lessons.kit.steps import MOST_LINES, Line, Step, origin_label
from course_lib.lessons.working import chain_ladder as cl
from course_lib.methods.inflation import InflationResult


def steps(result: InflationResult, row: int | None) -> list[Step]:
    """Restate, project, and inflate."""
    rows, real = cl.open_rows(result, row), result.real
    columns = range(cl.first_age(result, rows), len(real.pattern.f))
    to_come = result.future
    future = [(i, j) for i in rows for j in np.flatnonzero(to_come[i]).tolist()]
    # A large triangle has too many cells to list, so its newest row stands for the others.
    cells = future if len(future) <= MOST_LINES else [c for c in future if c[0] == rows[-1]]
    first = [
        Step("The inflation index", "", table=table(result.index, places(result.q, 6))),
        restated_step(result),
        cl.factor_step(real.triangle, real.estimate, columns, of="of the restated amounts"),
    ]
    if result.money_of is not None:
        *between, last = cl.steps(real, row)[1:]
        return [*first, *between, replace(last, title=f"Reserves, in the money of {result.money}")]
    return [
        *first,
        cl.payment_step(real, cells, "^{a}"),
        reserve_step(result, rows, total=row is None),
    ]


def index_step(index: Sequence[float]) -> Step:
    """Each value of an index from the one before it."""
    lines = [Line("Q_{0}", "", index[0], 3)] + [
        Line(f"Q_{{{t}}}", f"{term(index[t - 1], 3)} × {figure(q / index[t - 1])}", q, 3)
        for t, q in enumerate(index)
        if t
    ]
    return Step("The inflation index", "Q_{t+1} = Q_{t} × (1 + g_{t})", lines)


def restated_step(result: InflationResult, rows: Iterable[int] | None = None) -> Step:
    """Past payments in one period's money: cell by cell, then as a cumulative triangle."""
    triangle, restated, q = result.as_paid, result.real.triangle, result.q
    shown, given, calendar = (
        cl.amount_places(result),
        places(triangle.values, 6),
        triangle.calendar(),
    )
    paid, adjusted, observed = triangle.increments, restated.increments, triangle.observed
    few = observed.sum() <= MOST_LINES
    chosen = rows or (range(len(paid)) if few else [0])
    lines = [
        Line(
            f"X^{{a}}_{{{i},{j}}}",
            f"{term(paid[i, j], given)} × {_ratio(q[result.base_period], q[calendar[i, j]])}",
            adjusted[i, j],
            shown,
            origin_label(triangle, i),
        )
        for i in chosen
        for j in np.flatnonzero(observed[i])
    ]
    caption = "The restated payments, added along each row"
    small = rows is None and observed.size <= MOST_LINES**2
    money, then = f"the latest {triangle.development}'s money", "Q now"
    if result.money_of is not None:
        money, then = f"the money of {result.money}", f"Q in {result.money}"
    return Step(
        f"Past payments in {money}",
        "X^{a}_{i,j} = X_{i,j} × " + fraction(then, "Q when paid"),
        lines,
        "" if few or rows else "The other rows are restated in the same way.",
        table(restated.cumulative, shown, caption=caption) if small else None,
    )


def reserve_step(result: InflationResult, rows: Sequence[int], *, total: bool = False) -> Step:
    """Each projected payment in the money of its own period, summed along the row."""
    triangle, q, shown = result.triangle, result.q, cl.amount_places(result)
    calendar, real, now = triangle.calendar(), result.real.payments, triangle.now
    payments, reserves, future, lines = result.payments, result.reserves, result.future, []
    for i in rows:
        columns = np.flatnonzero(future[i])
        terms = (
            f"{term(real[i, j], shown)} × {_ratio(q[calendar[i, j]], q[now])}" for j in columns
        )
        numbers = joined("+", terms)
        numbers += f" = {added(payments[i, columns], shown)}" if len(columns) > 1 else ""
        lines.append(Line(f"R̂_{{{i}}}", numbers, reserves[i], shown, origin_label(triangle, i)))
    return Step(
        "Reserves, with future inflation put back",
        "R̂_{i} = Σ_{j} X̂^{a}_{i,j} × " + fraction("Q when paid", "Q now"),
        lines + ([cl.total_line(result, rows)] if total else []),
    )


def _ratio(top: float, bottom: float) -> str:
    return fraction(figure(top, 6), figure(bottom, 6))
