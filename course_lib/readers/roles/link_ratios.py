"""A triangle of link ratios, in place of amounts."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS, period_label
from course_lib.core.triangle import Triangle
from course_lib.readers.number_formats import read_ratio
from course_lib.readers.roles.ages import span_in
from course_lib.readers.roles.amounts import Layout, Reading, read_values
from course_lib.readers.roles.names import FACTORS, meaning_of
from course_lib.readers.roles.origins import Origins
from course_lib.readers.roles.sheet import Amounts, Cell, stop
from course_lib.readers.roles.tables import Table


def holds_link_ratios(amounts: Amounts, table: Table) -> bool:
    """Whether a triangle's title or headings call it one of link ratios, and its numbers fit."""
    titled = {table.meaning, meaning_of(amounts.name)} & set(FACTORS)
    spans = [span_in(cell.text) for cell in amounts.columns or [Cell()]]
    if not titled and not all(spans):
        return False
    cells = [cell for row in amounts.cells[:50] for cell in row if cell and cell.is_number]
    values = np.array([read_ratio(cell.text) or 0 for cell in cells])
    if not titled and any("," in cell.text for cell in cells) and (values > 5).any():
        return False
    from_the_start = not titled and (0, 12) in spans
    fits = len(values) and 0.9 < np.median(values) < (20 if titled else 3) and (values % 1).any()
    return bool(fits) and not from_the_start


def from_link_ratios(layout: Layout, reading: Reading) -> tuple[Triangle, Origins]:
    """A triangle with these link ratios, in which each origin starts at 1, and its origins."""
    if reading.as_at is not None or reading.absent_is_zero:
        raise DataError("`as_at` and `absent_is_zero` are for amounts, not for link ratios.")
    ratios, _ = read_values(layout, reading, ".")
    origins = layout.origins
    for i, j in np.argwhere((ratios <= 0) | (ratios > 1000))[:1]:
        stop(layout.cell(i, j) or Cell(), f"{layout.name(i, j)} is not a link ratio. Correct it.")
    if np.nanmedian(ratios) > 20:
        raise DataError(
            "The numbers look like amounts. Say that they are cumulative or incremental."
        )
    if not np.isnan(ratios[-1]).all():  # The youngest origin has no link ratio, and no row.
        ratios, origins = (
            np.pad(ratios, [(0, 1), (0, 0)], constant_values=np.nan),
            _one_more(origins),
        )
    given = ~np.isnan(ratios)
    ends = np.pad(given, [(0, 0), (1, 0)]) | np.pad(given, [(0, 0), (0, 1)])
    ends[-1, 0] = True
    for i, j in np.argwhere(
        ~given & (given.cumsum(1) > 0) & (given[:, ::-1].cumsum(1)[:, ::-1] > 0)
    ):
        stop(layout.cell(i, j) or Cell(), f"{layout.name(i, j)} is blank. Fill it in.")
    values = np.pad(np.nan_to_num(ratios, nan=1), [(0, 0), (1, 0)], constant_values=1).cumprod(1)
    triangle = Triangle.from_cumulative(
        np.where(ends, values, np.nan),
        origins.labels,
        period=reading.period or origins.period,
        development=reading.development or layout.columns.development,
    )
    return triangle, origins


def _one_more(origins: Origins) -> Origins:
    last, starts = origins.labels[-1], origins.starts
    label: Hashable = last + 1 if isinstance(last, int) else f"after {last}"
    if starts and origins.period:
        starts = [*starts, starts[-1] + MONTHS[origins.period]]
        label = period_label(starts[-1], origins.period)
    order = [*origins.order, len(origins.order)]
    return replace(origins, labels=[*origins.labels, label], order=order, starts=starts)
