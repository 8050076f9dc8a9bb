"""From a table's cells to a triangle, with every blank and stray cell accounted for."""

from collections.abc import Hashable

import numpy as np

from course_lib.core.arrays import Array
from course_lib.core.errors import DataError
from course_lib.core.periods import months_in
from course_lib.core.triangle import Triangle
from course_lib.files.layouts.ages import Columns, place_columns
from course_lib.files.layouts.names import period_named
from course_lib.files.layouts.origins import Origins, read_origins
from course_lib.files.layouts.table import Remarks, Table, check_periods
from course_lib.files.number_formats import is_blank, is_dash, read_number

_DASH = " If a dash stands for zero, turn `dash_is_zero` on."


def order_origins(table: Table, remarks: Remarks) -> Origins:
    """The origins, oldest first: by their labels, or else by the lengths of their rows."""
    count = len(table.cells)
    check_periods(count, "origins")
    if not any(table.cells):
        raise DataError("There are labels, but no amounts. If they are amounts, turn `labels` off.")
    labels: list[Hashable] = list(range(count))
    origins = read_origins(table.origins) if table.origins else Origins(labels, list(range(count)))
    lengths = [sum(not is_blank(cell or "") for cell in table.cells[i]) for i in origins.order]
    if not origins.starts and lengths == sorted(lengths) and lengths[0] < lengths[-1]:
        labels = origins.labels[::-1] if table.origins else labels
        origins = Origins(labels, origins.order[::-1])
    if origins.order != sorted(origins.order):
        remarks.notes.append("The origins are put in order, oldest first.")
    return origins


def build_triangle(
    table: Table,
    origins: Origins,
    remarks: Remarks,
    *,
    cumulative: bool,
    decimal: str,
    dash_is_zero: bool,
    period: str | None,
    development: str | None,
) -> Triangle:
    """Read the amounts, and check that they fill the past and leave the future empty."""
    if table.columns:
        columns = place_columns(table.columns, table.development_name, origins, remarks.notes)
    else:
        width = max(map(len, table.cells))
        columns = Columns(list(range(width)), [0] * len(table.cells), 1, None)
    if columns.at != sorted(columns.at):
        remarks.notes.append("The development periods are put in order.")
    period = period or origins.period or period_named(table.origin_name)
    development = development or columns.development
    values, listed_cells = _values(table, origins, columns, decimal, dash_is_zero)
    if len(values) > 1 and values.shape[1] > 1 and not np.isnan(values).any():
        rows = period or development or "year"
        _empty_the_future(
            values, max(months_in(rows) // months_in(development or rows), 1), remarks
        )

    dashes = not dash_is_zero and any(is_dash(c) for row in table.cells for c in row if c)
    hint = _DASH if dashes else ""

    def blank(i: int, j: int) -> DataError:
        return DataError(
            f"{_name(table, origins, columns, i, j)} is blank, but it lies in the past. "
            f"Fill it in: a blank is never read as zero.{hint}"
        )

    observed = ~np.isnan(values)
    lengths = np.where(observed.any(axis=1), values.shape[1] - observed[:, ::-1].argmax(axis=1), 1)
    for i, j in np.argwhere(~observed & (np.arange(values.shape[1]) < lengths[:, None]))[:1]:
        raise blank(i, j)
    build = Triangle.from_cumulative if cumulative else Triangle.from_incremental
    try:
        triangle = build(values, origins.labels, period=period, development=development)
    except DataError as error:
        raise DataError(f"{error}{hint}") from None
    # A whole column of blanks leaves a good but narrower triangle. Only its heading shows it.
    past = triangle._calendar(values.shape[1]) <= triangle._now
    for i, j in np.argwhere(past & listed_cells & ~observed)[:1]:
        raise blank(i, j)
    if triangle.shape[1] == 1:
        remarks.doubts.append("The table has one column of amounts, so nothing can be projected.")
    closed = np.count_nonzero(triangle._ages == triangle.shape[1] - 1)
    if 1 < closed < len(values):
        remarks.notes.append(f"The oldest {closed} origins have all reached the last column.")
    return triangle


def _values(
    table: Table, origins: Origins, columns: Columns, decimal: str, dash_is_zero: bool
) -> tuple[Array, np.ndarray]:
    """The amounts by origin and development, and which cells the file has a place for."""
    places = (np.array(columns.at) - np.array(columns.since)[:, None]) // columns.step
    width = max(int(places.max()) + 1, 1)
    check_periods(width, "development periods")
    values = np.full((len(places), width), np.nan)
    listed_cells = np.zeros(values.shape, dtype=bool)
    for i, source in enumerate(origins.order):
        for k, (j, cell) in enumerate(zip(places[i].tolist(), table.cells[source], strict=False)):
            if cell is None:
                continue
            value = read_number(cell, decimal) if cell else None
            if value is None and cell and not is_blank(cell):
                raise DataError(
                    f"{_name(table, origins, columns, i, j)} is {cell[:60]!r}, "
                    + "which is not a number"
                    + (" with a decimal comma" if decimal == "," else "")
                    + ". Correct it."
                )
            if value and j < 0:
                raise DataError(
                    f"Origin {origins.labels[i]} has an amount at {(table.columns or [])[k]}, "
                    "before it began. Correct it, or head the columns with ages: 0, 1, 2."
                )
            if cell[:1] == "0" and cell[1:2].isdigit() and len(cell.partition(".")[0]) == 3:
                raise DataError(
                    f"{_name(table, origins, columns, i, j)} is {cell}, which looks like the end "
                    "of a larger number. Take out the thousands separators, or set `delimiter`."
                )
            if j >= 0:
                listed_cells[i, j] = table.columns is not None
                zero = dash_is_zero and value is None and is_dash(cell)
                values[i, j] = 0 if zero else np.nan if value is None else value
    return values, listed_cells


def _name(table: Table, origins: Origins, columns: Columns, i: int, j: int) -> str:
    """A cell as the library counts it, and as the file heads it where that differs."""
    places = [(at - columns.since[i]) // columns.step for at in columns.at]
    heading = table.columns[places.index(j)] if table.columns and j in places else str(j)
    own = f' (headed "{heading}")' if heading != str(j) else ""
    return f"Origin {origins.labels[i]}, development {j}{own}"


def _empty_the_future(values: Array, step: int, remarks: Remarks) -> None:
    """A table with no blanks has had its future filled, with zeros or with projections."""
    count, width = values.shape
    reach = np.arange(width) - step * np.arange(count)[::-1, None]
    for youngest in range(1, min(max(step, width - (count - 1) * step) + 1, width)):
        if not values[future := reach >= youngest].any():
            values[future] = np.nan
            remarks.doubts.append("The zeros below the latest diagonal are read as future cells.")
            return
    remarks.doubts.append(
        "Every cell is filled, so nothing is left to project. If the lower right of the table "
        "holds projections, delete them."
    )
