"""Checks that rows of numbers have the shape of a run-off triangle."""

import itertools
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Integers, Mask, is_list, number
from course_lib.core.errors import DataError, listed
from course_lib.core.periods import MONTHS, months_in, period_label, read_periods

LARGEST_AMOUNT = 1e50  # Far above any currency, and low enough for variances not to overflow.


def read_rows(
    rows: Any, origins: Any, *, late_starts: bool = False
) -> tuple[Array, tuple[Hashable, ...]]:
    """Ragged lists, an array or a DataFrame as a NaN-padded array, with its origin labels.

    With `late_starts`, rows may begin with blanks if the first does, for `check_late_starts`.
    """
    if isinstance(rows, pd.DataFrame):
        origins = rows.index if origins is None else origins
        rows = rows.to_numpy()
    if isinstance(rows, Mapping) or not is_list(rows):
        raise DataError("Give the triangle as a list of rows, such as [[100, 150], [80]].")
    numeric = isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.dtype.kind in "fiu"
    rows = rows if numeric else list(rows)
    if len(rows) == 0:
        raise DataError("The triangle has no rows. Give one for each origin, oldest first.")
    labels = _labels(origins, len(rows))
    values = np.ma.filled(rows.astype(float), np.nan) if numeric else _padded(rows, labels)
    if (huge := np.abs(values) > LARGEST_AMOUNT).any():
        i, j = np.argwhere(huge)[0]
        raise DataError(
            f"Origin {labels[i]}, development {j} is {values[i, j]:g}. "
            f"Give a finite amount below {LARGEST_AMOUNT:g}."
        )
    observed = ~np.isnan(values)
    if not (filled := observed.any(axis=1)).all():
        i = filled.argmin()
        raise DataError(f"Origin {labels[i]} has no amounts. Enter 0 where nothing was paid.")
    gaps = ~observed[:, :-1] & observed[:, 1:]
    if late_starts and not observed[0, 0]:
        gaps &= observed.cumsum(axis=1)[:, :-1] > 0
    _refuse_gaps(gaps, labels)
    return values if observed[0, -1] else values[:, : row_lengths(values).max()], labels


def row_lengths(values: Array) -> Integers:
    """The number of columns up to each row's last amount."""
    return values.shape[1] - np.isnan(values[:, ::-1]).argmin(axis=1)


def check_late_starts(values: Array, calendar: Integers, labels: Sequence[Hashable]) -> None:
    """Blanks may start the rows only if they are all the cells before some calendar period."""
    observed = ~np.isnan(values)
    leading = observed.cumsum(axis=1) == 0
    stray = leading & (calendar >= calendar[observed].min())
    _refuse_gaps(stray[:, :-1] & observed[:, 1:], labels)


def _refuse_gaps(gaps: Mask, labels: Sequence[Hashable]) -> None:
    if gaps.any():
        i, j = np.argwhere(gaps)[0]
        raise DataError(
            f"Origin {labels[i]}, development {j} is blank, but a later amount follows it. "
            "Fill it in: a blank is never read as zero."
        )


def _labels(origins: Any, count: int) -> tuple[Hashable, ...]:
    if origins is None:
        return tuple(range(count))
    if not is_list(origins):
        raise DataError("Give `origins` as a list with one label for each row.")
    labels = tuple(o.item() if isinstance(o, np.generic) else o for o in origins)
    if len(labels) != count:
        raise DataError(f"There are {count} rows but {len(labels)} origins. Give one for each row.")
    if len(set(map(str, labels))) < count:
        repeated = [label for label, n in Counter(map(str, labels)).items() if n > 1]
        raise DataError(f"Origin {listed(repeated)} appears twice. Give each row its own label.")
    return labels


def _padded(rows: Sequence[Any], labels: Sequence[Hashable]) -> Array:
    for label, row in zip(labels, rows, strict=True):
        if not is_list(row):
            raise DataError(f"Origin {label} is {row!r}. Give each row as a list of amounts.")
    rows = [list(row) for row in rows]
    values = np.full((len(rows), max(map(len, rows))), np.nan)
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if is_list(cell) or not pd.isna(cell):
                values[i, j] = number(cell, f"Origin {labels[i]}, development {j}")
    return values


def settle_periods(
    lengths: Integers, origins: Sequence[Hashable], period: str | None, development: str | None
) -> tuple[str, str]:
    """The origin and development periods, such that every open row ends on the same date.

    Where the caller does not say, the labels give the origin period, and the number of columns
    by which each row is shorter than the one above gives the development period.
    """
    for name in (period, development):
        if name:
            months_in(name)
    names = tuple(map(str, origins))
    return _settled(tuple(lengths.tolist()), names, period or None, development or None)


@lru_cache(maxsize=32)
def _settled(
    row_sizes: tuple[int, ...],
    origins: tuple[str, ...],
    period: str | None,
    development: str | None,
) -> tuple[str, str]:
    """A simulation makes thousands of triangles of one shape, so the answer is kept."""
    lengths, dates = np.array(row_sizes), read_periods(origins)
    period = period or (dates[0] if dates else None)
    if dates and dates[0] == period:
        _check_consecutive(origins, dates[1], dates[0])
    age = np.arange(len(lengths))[::-1]
    fits = [
        (pair, np.minimum(last + age * step, lengths.max()))
        for pair, step in _candidates(lengths, period, development).items()
        for last in np.unique((lengths - age * step)[-3:].clip(1))[::-1]
    ]
    periods, expected = min(fits, key=lambda fit: np.count_nonzero(fit[1] != lengths))
    for i in np.flatnonzero(expected != lengths)[:1]:
        fault = "is blank" if lengths[i] < expected[i] else "lies in the future"
        raise DataError(
            f"Origin {origins[i]}, development {min(lengths[i], expected[i])} {fault}: the row has "
            f"{lengths[i]} amounts where the other rows imply {expected[i]}. Every row must end "
            "on the same valuation date, oldest origin first. If columns are shorter periods "
            "than rows, say so with `development`."
        )
    return periods


def _candidates(
    lengths: Integers, period: str | None, development: str | None
) -> dict[tuple[str, str], int]:
    """The pairs of periods to try, likeliest first, with the number of columns to an origin."""
    rows = period or "year"
    months = months_in(rows)
    if development:
        if months % months_in(development):
            raise DataError(f"A development {development} does not fit into an origin {rows}.")
        pairs = [(rows, development), (period or development, development)]
    else:
        # Shorter columns need a row that is short by a whole origin period of them, or a blank
        # would pass for them. For the same reason, half-years are never inferred.
        drops = -np.diff(lengths)
        shorter = [name for name in ("quarter", "month") if MONTHS[name] < months]
        shown = [name for name in shorter if months // MONTHS[name] in drops[drops > 2]]
        pairs = [(rows, name) for name in (rows, *shown)]
    return {pair: MONTHS[pair[0]] // MONTHS[pair[1]] for pair in pairs}


def _check_consecutive(origins: Sequence[Hashable], starts: list[int], period: str) -> None:
    for i, (earlier, later) in enumerate(itertools.pairwise(starts)):
        if later < earlier:
            raise DataError(
                f"Origin {origins[i + 1]} comes after {origins[i]}. Put the oldest origin first."
            )
    for earlier, later in itertools.pairwise(starts):
        if later != earlier + MONTHS[period]:
            missing = period_label(earlier + MONTHS[period], period)
            raise DataError(
                f"Origin {missing} has no row. Add one, with zeros if it had no claims."
            )
