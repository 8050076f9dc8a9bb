"""What a lesson gets from an exhibit: its working, its slips and questions."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_columns import reference
from course_lib.core.marking import Slip, Target
from course_lib.core.markup import Html, formatted, table
from course_lib.core.result import ReserveResult
from course_lib.lessons.kit.maths import added, places
from course_lib.lessons.kit.slips import earlier_rounding, exhibit_slips
from course_lib.lessons.kit.steps import MOST_LINES, Line, Step, open_rows


def exhibit_working(result: ReserveResult, row: int | None) -> list[Step]:
    """The exhibit of a result, and then each computed column for one row, or for all."""
    exhibit = exhibit_of(result)
    if not exhibit.is_one_table:
        return part_steps(exhibit, None if row is None else result.triangle.origins[row])
    rows = open_rows(result, row)
    if row is None:
        rows = sorted({*rows, *np.flatnonzero(exhibit.values("reserve")).tolist()})
    # One row can be shown alone, unless it depends on the others through a total.
    alone = row is not None and not is_pooled(exhibit)
    part = exhibit.only(np.arange(len(exhibit.origins)) == row) if alone else exhibit
    shown = part.render() if len(part.origins) <= MOST_LINES else None
    totals = ["reserve"] * (row is None)
    return [Step("The exhibit", "", table=shown), *column_steps(exhibit, rows, totals=totals)]


def part_steps(exhibit: Exhibit, origin: Hashable | None) -> list[Step]:
    """Each table or triangle in turn, and then its cells: of one origin, or of all."""
    steps = []
    for part in exhibit.parts:
        steps.append(Step(part.title, "", table=replace(part, is_captioned=False).render()))
        own = [str(part.rows.down[i]) == str(origin) for i in part.rows.place.i]
        every = origin is None or part.rows.by != "origin"
        rows = [row for row, is_own in enumerate(own) if every or is_own]
        totals = ["reserve"] * (origin is None)
        found = column_steps(exhibit, rows, totals=totals, names=part.names)
        # A figure that is only copied from another table needs no line of its own.
        found = [s for s in found if any(" " in line.numbers for line in s.lines)]
        if part.is_triangle and found:
            steps[-1] = replace(steps[-1], lines=found[0].lines)
        else:
            steps += found
    return steps


def is_pooled(exhibit: Exhibit) -> bool:
    """Whether any formula uses a total."""
    return any(column.formula and column.formula.totalled for column in exhibit.columns.values())


def exhibit_of(result: ReserveResult) -> Exhibit:
    """The exhibit of a result that must have one."""
    assert result.exhibit is not None
    return result.exhibit


def column_steps(
    exhibit: Exhibit,
    rows: Sequence[int],
    *,
    totals: Collection[str] = (),
    names: Collection[str] = (),
) -> list[Step]:
    """A step for each computed column, or each of `names`. Those in `totals` are added up."""
    formulas = filter(None, (column.formula for column in exhibit.columns.values()))
    totalled = {*totals, *(name for formula in formulas for name in formula.totalled)}
    steps = []
    for name in names or exhibit.columns:
        column, values = exhibit.columns[name], exhibit.values(name)
        decimals = places(values, 6) if column.kind in ("amount", "average") else 5
        # The headings of a longer exhibit are too long to repeat on every line.
        short = exhibit.is_one_table or column.is_single
        symbol = column.symbol or (column.heading if short else reference(exhibit.columns, name))
        lines = []
        if column.is_worked and column.is_single:
            lines.append(Line(symbol, exhibit.numbers(name, 0), float(values), decimals))
        elif column.is_worked:
            lines += [
                Line(symbol, exhibit.numbers(name, i), values[i], decimals, label)
                for i in rows
                for label in [column.rows.named(i)[0].upper() + column.rows.named(i)[1:]]
            ]
        if name in totalled and not column.is_single:
            lines.append(Line(symbol, added(values, decimals), values.sum(), decimals, "Total"))
        title = "Column " * (not column.is_single) + exhibit.title_of(name)
        steps.append(Step(title, exhibit.rule(name) if column.is_worked else "", lines))
    return steps


def steps_up_to(exhibit: Exhibit, name: str, rows: Sequence[int]) -> list[Step]:
    """The exhibit and its steps as far as one column, which gives no later answer away."""
    first = exhibit.up_to(name)
    return [Step("The exhibit so far", "", table=first.render()), *column_steps(first, rows)]


def cell_target(exhibit: Exhibit, name: str, row: int | None = None) -> Target:
    """A cell, or with no row a total or a single figure, as the answer to a question."""
    rows, values = slice(None) if row is None else slice(row, row + 1), exhibit.values(name)
    value = float(values[rows].sum() if values.ndim else values)
    room = 0.0005 * abs(value) + earlier_rounding(exhibit, name, rows)
    return Target(value, room, exhibit_slips(exhibit, name, rows))


def input_target(exhibit: Exhibit, unknown: str, name: str, row: int, figure: float) -> Target:
    """The single input that makes a cell equal to `figure`. The cell must be linear in it."""
    at_0, at_1 = (exhibit.changed(**{unknown: x}) for x in (0.0, 1.0))

    def solved(low: Array, high: Array) -> float:
        return float((figure - low[row]) / (high[row] - low[row]))

    value, slips = solved(at_0.values(name), at_1.values(name)), list[Slip]()
    for low, high in zip(at_0.mistakes(), at_1.mistakes(), strict=True):
        ends = low.columns[name].values, high.columns[name].values
        if ends[0][row] != ends[1][row]:
            found = solved(*ends)
            if not np.isclose(found, [value, *(slip.value for slip in slips)]).any():
                slips.append(Slip(low.name, low.advice, found))
    return Target(value, 0.001 * abs(value), slips)


def with_blanks(exhibit: Exhibit, shown: Mapping[str, int], blank: Sequence[str]) -> Html:
    """For a question: the columns in `shown`, to so many decimals, and then some to fill in."""
    cells = {
        exhibit.columns[name].heading: [formatted(x, decimals) for x in exhibit.values(name)]
        for name, decimals in shown.items()
    }
    cells |= {exhibit.columns[name].heading: ["?"] * len(exhibit.origins) for name in blank}
    return table(pd.DataFrame(cells, pd.Index(exhibit.origins, name="Accident year"), dtype=object))
