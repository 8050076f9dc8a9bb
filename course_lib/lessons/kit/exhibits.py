"""What a lesson gets from an exhibit: its working, its live sheet, its slips and questions."""

from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array
from course_lib.core.exhibit import Exhibit
from course_lib.core.marking import Slip, Target
from course_lib.core.markup import Html, formatted, table
from course_lib.core.result import ReserveResult
from course_lib.lessons.kit.book import Book
from course_lib.lessons.kit.maths import added, places
from course_lib.lessons.kit.page import FACTOR, PERCENT, Block, Page
from course_lib.lessons.kit.slips import exhibit_slips
from course_lib.lessons.kit.steps import MOST_LINES, Line, Step, open_rows

Links = Mapping[str, Callable[[int], str]]
"""For a given column that another sheet works out, the cell of each row."""


def exhibit_working(result: ReserveResult, row: int | None) -> list[Step]:
    """The exhibit of a result, and then each computed column for one row, or for all."""
    exhibit = exhibit_of(result)
    rows = open_rows(result, row)
    if row is None:
        rows = sorted({*rows, *np.flatnonzero(exhibit.values("reserve")).tolist()})
    # One row can be shown alone, unless it depends on the others through a total.
    alone = row is not None and not is_pooled(exhibit)
    part = exhibit.only(np.arange(len(exhibit.origins)) == row) if alone else exhibit
    shown = part.render() if len(part.origins) <= MOST_LINES else None
    totals = ["reserve"] * (row is None)
    return [Step("The exhibit", "", table=shown), *column_steps(exhibit, rows, totals=totals)]


def is_pooled(exhibit: Exhibit) -> bool:
    """Whether any formula uses a total."""
    return any(column.formula and column.formula.totalled for column in exhibit.columns.values())


def exhibit_of(result: ReserveResult) -> Exhibit:
    """The exhibit of a result that must have one."""
    assert result.exhibit is not None
    return result.exhibit


def column_steps(
    exhibit: Exhibit, rows: Sequence[int], *, totals: Collection[str] = ()
) -> list[Step]:
    """A step for each computed column. The columns in `totals` are added up."""
    names = list(exhibit.columns)
    formulas = {name: f for name in names if (f := exhibit.columns[name].formula)}
    totalled = {*totals, *(name for formula in formulas.values() for name in formula.totalled)}
    steps = []
    for name in names:
        column, values = exhibit.columns[name], exhibit.values(name)
        decimals = places(values, 6) if column.kind == "amount" else 5
        symbol = column.symbol or column.heading
        lines = []
        if name in formulas and column.is_single:
            lines.append(Line(symbol, exhibit.numbers(name, 0), float(values), decimals))
        elif name in formulas:
            lines += [
                Line(symbol, exhibit.numbers(name, i), values[i], decimals, f"Origin {origin}")
                for i in rows
                for origin in [exhibit.origins[i]]
            ]
        if name in totalled:
            lines.append(Line(symbol, added(values, decimals), values.sum(), decimals, "Total"))
        rule = exhibit.rule(name) if name in formulas else ""
        title = "Column " * (not column.is_single) + exhibit.title_of(name)
        steps.append(Step(title, rule, lines))
    return steps


def steps_up_to(exhibit: Exhibit, name: str, rows: Sequence[int]) -> list[Step]:
    """The exhibit and its steps as far as one column, which gives no later answer away."""
    first = exhibit.up_to(name)
    return [Step("The exhibit so far", "", table=first.render()), *column_steps(first, rows)]


def cell_target(exhibit: Exhibit, name: str, row: int | None = None) -> Target:
    """A cell, or with no row a total or a single figure, as the answer to a question."""
    rows, values = slice(None) if row is None else slice(row, row + 1), exhibit.values(name)
    value = float(values[rows].sum() if values.ndim else values)
    return Target(value, 0.0005 * abs(value), exhibit_slips(exhibit, name, rows))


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


def write_exhibit(page: Page, exhibit: Exhibit, links: Links) -> dict[str, tuple[Block, int]]:
    """Given columns as inputs, and the rest as live formulas. Returns each column's place."""
    count, columns = len(exhibit.origins), exhibit.columns
    singles = [name for name, column in columns.items() if column.is_single]
    tabled = [name for name in columns if name not in singles]
    headings = [exhibit.title_of(name) for name in tabled]
    block = page.block("By origin", [*exhibit.origins, "Total"], headings)
    if singles:
        beside = page.block("For all origins", [exhibit.title_of(name) for name in singles])

    def cell(name: str, i: int) -> str:
        if name in singles:
            return beside.at(singles.index(name), 0, fixed=True)
        return block.at(i, tabled.index(name))

    def total(name: str) -> str:
        j = tabled.index(name)
        return f"SUM({block.span((0, j), (count - 1, j), fixed=True)})"

    def write(name: str, i: int, where: Block, down: int, across: int) -> None:
        column = columns[name]
        form = {"factor": FACTOR, "share": PERCENT}.get(column.kind, "")
        if column.formula:
            text = column.formula.written(lambda other: cell(other, i), total, excel=True)
            page.formula(where, down, across, text, form)
        elif name in links:
            page.formula(where, down, across, links[name](i), form)
        else:
            page.put(
                where, down, across, float(np.broadcast_to(column.values, count)[i]), form, "input"
            )

    for k, name in enumerate(singles):
        write(name, 0, beside, k, 0)
    for j, name in enumerate(tabled):
        for i in range(count):
            write(name, i, block, i, j)
    if amounts := [j for j, name in enumerate(tabled) if columns[name].kind == "amount"]:
        page.totals(block, count, amounts)
    if rules := [exhibit.rule(name) for name, column in columns.items() if column.formula]:
        page.block("Notes", rules)
    return {name: (block.away, j) for j, name in enumerate(tabled)}


def add_exhibit(book: Book, sheet: str, result: ReserveResult) -> dict[str, tuple[Block, int]]:
    """A result's exhibit as a sheet of the workbook, with its "reserve" in the summary.

    Given columns named "latest" and "to_ultimate" are taken from the sheet of the pattern.
    """
    links = {"latest": book.cells.latest, "to_ultimate": book.cells.to_ultimate}
    places = write_exhibit(book.page(sheet, result.method), exhibit_of(result), links)
    book.columns[f"{sheet} reserve"] = places["reserve"]
    return places
