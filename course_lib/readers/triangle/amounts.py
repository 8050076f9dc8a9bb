"""From a table's cells to a triangle, with every blank and stray cell accounted for."""

from collections.abc import Hashable

import numpy as np

from course_lib.core.arrays import Array, Mask
from course_lib.core.errors import DataError
from course_lib.core.periods import months_in
from course_lib.core.triangle import Triangle
from course_lib.readers.cells.cell import Cell, Sheet, filled, stop
from course_lib.readers.labels.meanings import period_named
from course_lib.readers.number_formats import is_dash, read_number, read_ratio
from course_lib.readers.roles.parts import ReadOptions
from course_lib.readers.triangle.list_values import check_commas, check_is_whole
from course_lib.readers.triangle.placement import Placement, known_at

ALL_FILLED = (
    "Every cell is filled, so nothing is left to project. If the lower right of the table holds "
    "later amounts or projections, set `as_at` to the valuation date. If a column holds factors or "
    "premiums, add a header, such as: AY, Paid, CDF."
)


def build_triangle(sheet: Sheet, placed: Placement, options: ReadOptions, decimal: str) -> Triangle:
    """Read the amounts, and check that they fill the past and leave the future empty."""
    table, labels = placed.table, placed.origins.labels
    period = options.period or placed.origins.period or period_named(table.origin_name)
    development = options.development or placed.columns.development
    rows = period or development or "year"
    step = max(months_in(rows) // months_in(development or rows), 1)
    values, listed = read_values(placed, options, decimal)
    if not table.columns and np.isnan(values).any():
        youngest = table.cells[placed.origins.order[-1]]
        check_commas(sheet, filled(cell for cell in youngest if cell), 2)
    if options.as_at is not None:
        given = ~np.isnan(values) | options.absent_is_zero
        known = known_at(
            options.as_at, placed.origins, placed.columns, given, rows, development or rows
        )
        for i, j in np.argwhere(~known & ~np.isnan(values)):
            (placed.cell(i, j) or Cell()).role = "unused"
        begun = int(known[:, 0].sum())
        values, listed = np.where(known, values, np.nan)[:begun], (listed & known)[:begun]
        labels = labels[:begun]
        sheet.cautions.append(f"The table is cut at {options.as_at}. Later amounts are not used.")
        if options.absent_is_zero:
            _fill_the_past(sheet, placed, values, known[:begun], options)
    elif options.absent_is_zero:
        calendar = np.add.outer(step * np.arange(len(values)), np.arange(values.shape[1]))
        now = max(calendar[~np.isnan(values)].max(), calendar[-1, 0])
        _fill_the_past(sheet, placed, values, calendar <= now, options)
    elif len(values) > 1 and values.shape[1] > 1 and not np.isnan(values).any():
        _empty_the_future(sheet, values, step)
    triangle = _checked(sheet, placed, options, values, listed, labels, period, development)
    _remark_on_shape(sheet, placed, triangle)
    return triangle


def read_values(placed: Placement, options: ReadOptions, decimal: str) -> tuple[Array, Mask]:
    """The amounts by origin and development, and which cells the file has a place for."""
    table = placed.table
    values = np.full((len(placed.places), placed.width), np.nan)
    listed = np.zeros(values.shape, dtype=bool)
    for i, source in enumerate(placed.origins.order):
        for j, cell in zip(placed.places[i].tolist(), table.cells[source], strict=False):
            if cell is None or (not (text := cell.text) and j < 0):
                continue
            value = None
            if text:
                value = read_ratio(text) if options.link_ratios else read_number(text, decimal)
                if value is None and not cell.is_blank:
                    marked = " with a decimal comma" if decimal == "," else ""
                    fault = f"is {text[:60]!r}, which is not a number{marked}. Correct it."
                    stop(cell, f"{placed.name(i, j)} {fault}")
                if value and j < 0:
                    stop(
                        cell,
                        f"Origin {placed.origins.labels[i]} has an amount at "
                        f"{placed.heading(i, j)}, before it began. Correct it, or head the columns "
                        "with ages: 0, 1, 2.",
                    )
                if text[0] == "0":
                    check_is_whole(cell, placed.name(i, j))
            if j >= 0:
                listed[i, j] = table.columns is not None
                zero = options.dash_is_zero and value is None and is_dash(text)
                values[i, j] = 0 if zero else np.nan if value is None else value
    return values, listed


def _fill_the_past(
    sheet: Sheet, placed: Placement, values: Array, past: Mask, options: ReadOptions
) -> None:
    absent = past & np.isnan(values)
    after_an_amount = absent & (np.nan_to_num(values) != 0).cumsum(axis=1).astype(bool)
    for i, j in np.argwhere(after_an_amount & options.cumulative)[:1]:
        raise DataError(
            f"{placed.name(i, j)} is absent, but a cumulative amount does not go back to zero. "
            "Fill it in, or give the incremental amounts."
        )
    values[absent] = 0
    sheet.notes.append(f"Absent cells that are read as zero: {absent.sum():,}.")


def _checked(
    sheet: Sheet,
    placed: Placement,
    options: ReadOptions,
    values: Array,
    listed: Mask,
    labels: list[Hashable],
    period: str | None,
    development: str | None,
) -> Triangle:
    """The triangle, unless a cell in the past is blank."""
    cells = [cell for row in placed.table.cells for cell in row]
    hint = ""
    if not options.dash_is_zero and any(is_dash(cell.text) for cell in cells if cell):
        hint = " If a dash stands for zero, turn `dash_is_zero` on."
    elif None in cells and not options.absent_is_zero and not options.cumulative:
        hint = " If the table leaves out its zeros, turn `absent_is_zero` on."
    elif placed.table.origins and np.isnan(values[-1]).all():
        hint = " If the first column holds amounts, turn `labels` off."
    elif sheet.is_spaced and options.cumulative:
        hint = " If the earliest diagonals are missing, put a dash in each of their cells."

    def stop_at_blank(i: int, j: int) -> None:
        stop(
            placed.cell(i, j) or Cell(),
            f"{placed.name(i, j)} is blank, but it lies in the past. Fill it in: a blank is never "
            f"read as zero.{hint}",
        )

    observed = ~np.isnan(values)
    lengths = np.where(observed.any(axis=1), values.shape[1] - observed[:, ::-1].argmax(axis=1), 1)
    gaps = ~observed & (np.arange(values.shape[1]) < lengths[:, None])
    # Cumulative amounts may lack their earliest diagonals.
    early = gaps & (observed.cumsum(axis=1) == 0) & observed.any(axis=1, keepdims=True)
    early &= options.cumulative and not observed[0, 0] and observed[:, 0].any()
    for i, j in np.argwhere(gaps & ~early)[:1]:
        stop_at_blank(i, j)
    build = Triangle.from_cumulative if options.cumulative else Triangle.from_incremental
    try:
        triangle = build(values, labels, period=period, development=development)
    except DataError as error:
        raise DataError(f"{error}{hint}") from None
    # A whole column of blanks leaves a good but narrower triangle. Only its heading shows it.
    past = triangle.calendar(values.shape[1]) <= triangle.now
    for i, j in np.argwhere(past & listed & ~observed & ~early)[:1]:
        stop_at_blank(i, j)
    return triangle


def _remark_on_shape(sheet: Sheet, placed: Placement, triangle: Triangle) -> None:
    count, width = triangle.shape
    if width == 1:
        sheet.doubts.append("The table has one column of amounts, so nothing can be projected.")
    if 1 < (closed := np.count_nonzero(triangle.ages == width - 1)) < count:
        sheet.notes.append(f"The oldest {closed} origins have all reached the last column.")
    if triangle.starts_late:
        sheet.cautions.append(
            f"{placed.name(0, 0)} is blank, so the earliest diagonals are read as missing, and "
            "the factors do without them. If nothing was paid there, enter 0."
        )
    same_periods = triangle.period == triangle.development
    if not placed.table.columns and same_periods and 0 < triangle.ages[-1] < width - 1:
        sheet.cautions.append(
            f"The youngest origin has {triangle.ages[-1] + 1} amounts. If a column holds "
            "premiums, totals or labels, add a header that says so."
        )


def _empty_the_future(sheet: Sheet, values: Array, step: int) -> None:
    """A table with no blanks has had its future filled, with zeros or with later amounts."""
    count, width = values.shape
    reach = np.arange(width) - step * np.arange(count)[::-1, None]
    for youngest in range(1, min(max(step, width - (count - 1) * step) + 1, width)):
        if not values[future := reach >= youngest].any():
            values[future] = np.nan
            sheet.doubts.append("The zeros below the latest diagonal are read as future cells.")
            return
    sheet.doubts.append(ALL_FILLED)
