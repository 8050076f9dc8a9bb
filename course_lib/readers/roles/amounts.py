"""From a table's cells to a triangle, with every blank and stray cell accounted for."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from course_lib.core.arrays import Array, Mask
from course_lib.core.errors import DataError
from course_lib.core.periods import months_in
from course_lib.core.triangle import Triangle
from course_lib.readers.number_formats import is_dash, read_number, read_ratio
from course_lib.readers.roles.ages import Columns, place_columns
from course_lib.readers.roles.by_origin import check_commas, check_is_whole
from course_lib.readers.roles.names import period_named
from course_lib.readers.roles.origins import Origins, is_origin, months_of, read_origins
from course_lib.readers.roles.sheet import (
    Amounts,
    Cell,
    Row,
    Sheet,
    check_periods,
    filled,
    stop,
    texts,
)
from course_lib.readers.roles.valuation import as_at_months, known_at

ALL_FILLED = (
    "Every cell is filled, so nothing is left to project. If the lower right of the table holds "
    "later amounts or projections, set `as_at` to the valuation date. If a column holds factors or "
    "premiums, add a header, such as: AY, Paid, CDF."
)


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The options that say what the amounts are."""

    cumulative: bool
    link_ratios: bool
    dash_is_zero: bool
    absent_is_zero: bool
    as_at: object
    period: str | None
    development: str | None


def order_origins(sheet: Sheet, table: Amounts) -> Origins:
    """The origins, oldest first: by their labels, or else by the lengths of their rows."""
    count = len(table.cells)
    check_periods(count, "origins")
    lengths = [sum(bool(cell and not cell.is_blank) for cell in row) for row in table.cells]
    if not any(lengths):
        raise DataError("There are labels, but no amounts. If they are amounts, turn `labels` off.")
    _check_labels_hold_no_amounts(table.origins or [])
    labels: list[Hashable] = list(range(count))
    origins = Origins(labels, list(range(count)), is_ordered=False)
    origins = read_origins(texts(table.origins)) if table.origins else origins
    lengths = [lengths[i] for i in origins.order]
    places = list(range(count))
    if not origins.starts and lengths == sorted(lengths) and lengths[0] < lengths[-1]:
        places.reverse()
    elif table.origins and not origins.is_ordered and len(set(lengths)) == count:
        places.sort(key=lambda i: -lengths[i])
    if places != sorted(places):
        labels = [origins.labels[i] for i in places] if table.origins else labels
        origins = Origins(labels, [origins.order[i] for i in places])
    if origins.order != sorted(origins.order):
        sheet.notes.append("The origins are put in order, oldest first.")
    return origins


def _check_labels_hold_no_amounts(labels: Row) -> None:
    """Stop at labels such as "A 100" and "B 110", whose numbers do not count anything off."""
    ends = [
        re.search(r"\D\s(\d[\d,.]*)$", cell.text) for cell in labels if not is_origin(cell.text)
    ]
    counts = sorted(read_number(found[1]) or 0 for found in ends if found)
    if len(counts) > max(len(labels) / 2, 1) and set(np.diff(counts)) != {1}:
        stop(
            labels[0],
            f'The label "{labels[0].text}" seems to end with an amount. Put a comma between each '
            "label and its first amount.",
        )


class Layout:
    """Where each of the file's cells goes in the triangle, and what the file calls that place."""

    def __init__(self, sheet: Sheet, table: Amounts, origins: Origins, reading: Reading) -> None:
        self.origins, self.table = origins, _up_to(table, reading.as_at, origins)
        if self.table.columns:
            labels = texts(self.table.columns)
            self.columns = place_columns(labels, table.development_name, origins, sheet.notes)
        else:
            width = max(map(len, table.cells))
            self.columns = Columns(list(range(width)), [0] * len(table.cells), 1, None)
        if self.columns.at != sorted(self.columns.at):
            sheet.notes.append("The development periods are put in order.")
        columns = self.columns
        self.places = (np.array(columns.at) - np.array(columns.since)[:, None]) // columns.step
        if columns.since == origins.starts and not reading.absent_is_zero:
            self._start_at_first_valuation(sheet)
        self.width = max(int(self.places.max()) + 1, 1)
        check_periods(self.width, "development periods")

    def _start_at_first_valuation(self, sheet: Sheet) -> None:
        """Each origin's first valuation may come after its first period, as one in March does."""
        rows = ((self.places[i], self.table.cells[k]) for i, k in enumerate(self.origins.order))
        given = [j for at, row in rows for j, c in zip(at, row, strict=False) if c and c.is_number]
        if given and (skipped := int(min(given))) > 0:
            self.places -= skipped
            months = (self.columns.first_months or 0) + skipped * self.columns.step
            self.columns = replace(self.columns, first_months=months)
            sheet.notes.append(f"Development 0 is the first valuation, at {months} months.")

    def cell(self, i: int, j: int) -> Cell | None:
        row = self.table.cells[self.origins.order[i]]
        found = np.flatnonzero(self.places[i] == j).tolist()
        return next((row[k] for k in found if k < len(row)), None)

    def heading(self, i: int, j: int) -> str:
        """The file's heading for a cell of the triangle, or else its column's number."""
        found = np.flatnonzero(self.places[i] == j)
        return self.table.columns[found[0]].text if self.table.columns and len(found) else str(j)

    def name(self, i: int, j: int) -> str:
        """A cell as the library counts it, and as the file heads it where that differs."""
        own = f' (headed "{heading}")' if (heading := self.heading(i, j)) != str(j) else ""
        return f"Origin {self.origins.labels[i]}, development {j}{own}"


def _up_to(table: Amounts, as_at: object, origins: Origins) -> Amounts:
    """Without the columns that are dated after `as_at`, which need not be evenly spaced."""
    if as_at is None or not origins.starts or not (dates := months_of(texts(table.columns or []))):
        return table
    kept = [k for k, month in enumerate(dates[1]) if month <= as_at_months(as_at)[-1]]
    if not kept or not table.columns:
        return table
    for cell in (c for row in table.cells for k, c in enumerate(row) if c and k not in kept):
        cell.role = "unused"
    cells = [[row[k] if k < len(row) else None for k in kept] for row in table.cells]
    return replace(table, columns=[table.columns[k] for k in kept], cells=cells)


def build_triangle(sheet: Sheet, layout: Layout, reading: Reading, decimal: str) -> Triangle:
    """Read the amounts, and check that they fill the past and leave the future empty."""
    table, labels = layout.table, layout.origins.labels
    period = reading.period or layout.origins.period or period_named(table.origin_name)
    development = reading.development or layout.columns.development
    rows = period or development or "year"
    step = max(months_in(rows) // months_in(development or rows), 1)
    values, listed = read_values(layout, reading, decimal)
    if not table.columns and np.isnan(values).any():
        youngest = table.cells[layout.origins.order[-1]]
        check_commas(sheet, filled(cell for cell in youngest if cell), 2)
    if reading.as_at is not None:
        given = ~np.isnan(values) | reading.absent_is_zero
        known = known_at(
            reading.as_at, layout.origins, layout.columns, given, rows, development or rows
        )
        for i, j in np.argwhere(~known & ~np.isnan(values)):
            (layout.cell(i, j) or Cell()).role = "unused"
        begun = int(known[:, 0].sum())
        values, listed = np.where(known, values, np.nan)[:begun], (listed & known)[:begun]
        labels = labels[:begun]
        sheet.cautions.append(f"The table is cut at {reading.as_at}. Later amounts are not used.")
        if reading.absent_is_zero:
            _fill_the_past(sheet, layout, values, known[:begun], reading)
    elif reading.absent_is_zero:
        calendar = np.add.outer(step * np.arange(len(values)), np.arange(values.shape[1]))
        now = max(calendar[~np.isnan(values)].max(), calendar[-1, 0])
        _fill_the_past(sheet, layout, values, calendar <= now, reading)
    elif len(values) > 1 and values.shape[1] > 1 and not np.isnan(values).any():
        _empty_the_future(sheet, values, step)
    triangle = _checked(sheet, layout, reading, values, listed, labels, period, development)
    _remark_on_shape(sheet, layout, triangle)
    return triangle


def read_values(layout: Layout, reading: Reading, decimal: str) -> tuple[Array, Mask]:
    """The amounts by origin and development, and which cells the file has a place for."""
    table = layout.table
    values = np.full((len(layout.places), layout.width), np.nan)
    listed = np.zeros(values.shape, dtype=bool)
    for i, source in enumerate(layout.origins.order):
        for j, cell in zip(layout.places[i].tolist(), table.cells[source], strict=False):
            if cell is None or (not (text := cell.text) and j < 0):
                continue
            value = None
            if text:
                value = read_ratio(text) if reading.link_ratios else read_number(text, decimal)
                if value is None and not cell.is_blank:
                    marked = " with a decimal comma" if decimal == "," else ""
                    fault = f"is {text[:60]!r}, which is not a number{marked}. Correct it."
                    stop(cell, f"{layout.name(i, j)} {fault}")
                if value and j < 0:
                    stop(
                        cell,
                        f"Origin {layout.origins.labels[i]} has an amount at "
                        f"{layout.heading(i, j)}, before it began. Correct it, or head the columns "
                        "with ages: 0, 1, 2.",
                    )
                if text[0] == "0":
                    check_is_whole(cell, layout.name(i, j))
            if j >= 0:
                listed[i, j] = table.columns is not None
                zero = reading.dash_is_zero and value is None and is_dash(text)
                values[i, j] = 0 if zero else np.nan if value is None else value
    return values, listed


def _fill_the_past(
    sheet: Sheet, layout: Layout, values: Array, past: Mask, reading: Reading
) -> None:
    absent = past & np.isnan(values)
    after_an_amount = absent & (np.nan_to_num(values) != 0).cumsum(axis=1).astype(bool)
    for i, j in np.argwhere(after_an_amount & reading.cumulative)[:1]:
        raise DataError(
            f"{layout.name(i, j)} is absent, but a cumulative amount does not go back to zero. "
            "Fill it in, or give the incremental amounts."
        )
    values[absent] = 0
    sheet.notes.append(f"Absent cells that are read as zero: {absent.sum():,}.")


def _checked(
    sheet: Sheet,
    layout: Layout,
    reading: Reading,
    values: Array,
    listed: Mask,
    labels: list[Hashable],
    period: str | None,
    development: str | None,
) -> Triangle:
    """The triangle, unless a cell in the past is blank."""
    cells = [cell for row in layout.table.cells for cell in row]
    hint = ""
    if not reading.dash_is_zero and any(is_dash(cell.text) for cell in cells if cell):
        hint = " If a dash stands for zero, turn `dash_is_zero` on."
    elif None in cells and not reading.absent_is_zero and not reading.cumulative:
        hint = " If the table leaves out its zeros, turn `absent_is_zero` on."
    elif layout.table.origins and np.isnan(values[-1]).all():
        hint = " If the first column holds amounts, turn `labels` off."
    elif sheet.is_spaced and reading.cumulative:
        hint = " If the earliest diagonals are missing, put a dash in each of their cells."

    def stop_at_blank(i: int, j: int) -> None:
        stop(
            layout.cell(i, j) or Cell(),
            f"{layout.name(i, j)} is blank, but it lies in the past. Fill it in: a blank is never "
            f"read as zero.{hint}",
        )

    observed = ~np.isnan(values)
    lengths = np.where(observed.any(axis=1), values.shape[1] - observed[:, ::-1].argmax(axis=1), 1)
    gaps = ~observed & (np.arange(values.shape[1]) < lengths[:, None])
    # Cumulative amounts may lack their earliest diagonals.
    early = gaps & (observed.cumsum(axis=1) == 0) & observed.any(axis=1, keepdims=True)
    early &= reading.cumulative and not observed[0, 0] and observed[:, 0].any()
    for i, j in np.argwhere(gaps & ~early)[:1]:
        stop_at_blank(i, j)
    build = Triangle.from_cumulative if reading.cumulative else Triangle.from_incremental
    try:
        triangle = build(values, labels, period=period, development=development)
    except DataError as error:
        raise DataError(f"{error}{hint}") from None
    # A whole column of blanks leaves a good but narrower triangle. Only its heading shows it.
    past = triangle.calendar(values.shape[1]) <= triangle.now
    for i, j in np.argwhere(past & listed & ~observed & ~early)[:1]:
        stop_at_blank(i, j)
    return triangle


def _remark_on_shape(sheet: Sheet, layout: Layout, triangle: Triangle) -> None:
    count, width = triangle.shape
    if width == 1:
        sheet.doubts.append("The table has one column of amounts, so nothing can be projected.")
    if 1 < (closed := np.count_nonzero(triangle.ages == width - 1)) < count:
        sheet.notes.append(f"The oldest {closed} origins have all reached the last column.")
    if triangle.starts_late:
        sheet.cautions.append(
            f"{layout.name(0, 0)} is blank, so the earliest diagonals are read as missing, and "
            "the factors do without them. If nothing was paid there, enter 0."
        )
    same_periods = triangle.period == triangle.development
    if not layout.table.columns and same_periods and 0 < triangle.ages[-1] < width - 1:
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
