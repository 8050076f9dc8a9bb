"""A triangle of link ratios, in place of amounts."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS, period_label
from course_lib.core.triangle import Triangle
from course_lib.readers.cells.cell import Cell, stop
from course_lib.readers.labels.origins import Origins
from course_lib.readers.roles.parts import ReadOptions
from course_lib.readers.triangle.amounts import read_values
from course_lib.readers.triangle.placement import Placement


def from_link_ratios(placed: Placement, options: ReadOptions) -> tuple[Triangle, Origins]:
    """A triangle with these link ratios, in which each origin starts at 1, and its origins."""
    if options.as_at is not None or options.absent_is_zero:
        raise DataError("`as_at` and `absent_is_zero` are for amounts, not for link ratios.")
    ratios, _ = read_values(placed, options, ".")
    origins = placed.origins
    for i, j in np.argwhere((ratios <= 0) | (ratios > 1000))[:1]:
        stop(placed.cell(i, j) or Cell(), f"{placed.name(i, j)} is not a link ratio. Correct it.")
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
        stop(placed.cell(i, j) or Cell(), f"{placed.name(i, j)} is blank. Fill it in.")
    values = np.pad(np.nan_to_num(ratios, nan=1), [(0, 0), (1, 0)], constant_values=1).cumprod(1)
    triangle = Triangle.from_cumulative(
        np.where(ends, values, np.nan),
        origins.labels,
        period=options.period or origins.period,
        development=options.development or placed.columns.development,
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
