"""An exhibit as live Excel formulas."""

from collections.abc import Callable, Mapping

import numpy as np

from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_columns import written
from course_lib.core.exhibit_parts import Part, parts_of
from course_lib.core.result import ReserveResult
from course_lib.lessons.kit.book import Book
from course_lib.lessons.kit.page import FACTOR, PERCENT, Block, Page

Links = Mapping[str, Callable[[int], str]]
"""For a given column that another sheet works out, the cell of each row."""
Spot = tuple[Block, int, int]


def write_exhibit(page: Page, exhibit: Exhibit, links: Links) -> dict[str, tuple[Block, int]]:
    """Given columns as inputs, and the rest as live formulas. Returns each column's place."""
    columns, spots = exhibit.columns, dict[str, list[Spot]]()
    for part in parts_of(columns, exhibit.rows):
        spots |= _lay_out(page, exhibit, part)
    if singles := [name for name, column in columns.items() if column.is_single]:
        beside = page.block("For all origins", [exhibit.title_of(name) for name in singles])
        spots |= {name: [(beside, k, 0)] for k, name in enumerate(singles)}

    def cell(name: str, row: int) -> str:
        block, down, across = spots[name][row]
        return block.at(down, across, fixed=name in singles)

    def total(name: str) -> str:
        blocks, down, across = zip(*spots[name], strict=True)
        corners = (min(down), min(across)), (max(down), max(across))
        return f"SUM({blocks[0].span(*corners, fixed=True)})"

    for name, column in columns.items():
        form = {"factor": FACTOR, "share": PERCENT}.get(column.kind, "")
        for row, spot in enumerate(spots[name]):
            if text := written(columns, name, row, cell, total, excel=True):
                page.formula(*spot, text, form)
            elif name in links:
                page.formula(*spot, links[name](row), form)
            else:
                page.put(*spot, float(column.values.ravel()[row]), form, "input")
    if rules := [exhibit.rule(name) for name, column in columns.items() if column.is_worked]:
        page.block("Notes", rules)
    return {name: (at[0][0].away, at[0][2]) for name, at in spots.items() if at}


def _lay_out(page: Page, exhibit: Exhibit, part: Part) -> dict[str, list[Spot]]:
    """A part's block with its labels and totals, and where each of its columns' rows goes."""
    rows = part.rows
    if part.is_triangle:
        block = page.block(part.title, rows.down, rows.across)
        return {part.names[0]: [(block, i, j) for i, j in np.column_stack(rows.place).tolist()]}
    tabled = [name for name in part.names if not exhibit.columns[name].is_single]
    if not tabled and not exhibit.is_one_table:
        return {}
    amounts = [j for j, name in enumerate(tabled) if exhibit.columns[name].kind == "amount"]
    block = page.block(
        f"By {rows.by}" if exhibit.is_one_table else part.title,
        [*rows.labels, *["Total"] * bool(amounts)],
        [exhibit.title_of(name) for name in tabled],
        rows.by.capitalize(),
    )
    if amounts:
        page.totals(block, len(rows), amounts)
    return {name: [(block, i, j) for i in range(len(rows))] for j, name in enumerate(tabled)}


def add_exhibit(book: Book, sheet: str, result: ReserveResult) -> dict[str, tuple[Block, int]]:
    """A result's exhibit as a sheet of the workbook, with its "reserve" in the summary.

    Given columns named "latest" and "to_ultimate" are taken from the sheet of the pattern.
    """
    assert result.exhibit is not None
    links = {"latest": book.cells.latest, "to_ultimate": book.cells.to_ultimate}
    places = write_exhibit(book.page(sheet, result.method), result.exhibit, links)
    book.columns[f"{sheet} reserve"] = places["reserve"]
    return places
