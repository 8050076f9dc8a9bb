"""Reading a user's triangle, with the premiums and factors that come with it."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array
from course_lib.core.errors import DataError, warn_of
from course_lib.core.markup import Displayed, Html, notice, paragraph, table
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle
from course_lib.files.delimiters import Row
from course_lib.files.grid import Grid, Source, read_grid
from course_lib.files.layouts.amounts import build_triangle, order_origins
from course_lib.files.layouts.latest import build_from_latest, find_latest
from course_lib.files.layouts.long import find_long, read_long
from course_lib.files.layouts.names import BESIDE, FACTORS, role
from course_lib.files.layouts.origins import Origins
from course_lib.files.layouts.table import Remarks, Vector, check_extent, quoted
from course_lib.files.layouts.vectors import for_origins, only, read_factors
from course_lib.files.layouts.wide import read_wide
from course_lib.files.number_formats import Stored, decimal_mark, is_number

LAYOUTS = ("wide", "long", "transposed")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Inputs(Displayed):
    """A table as it was understood. What the table does not give is None."""

    triangle: Triangle
    """Where `latest_only`, the earlier cells are worked back from the factors, and are not data."""
    latest_only: bool = False
    pattern: Pattern | None = None
    premiums: pd.Series | None = None
    loss_ratios: pd.Series | None = None
    prior: pd.Series | None = None
    notes: tuple[str, ...] = ()
    """What was left out, put in order or assumed."""
    warnings: tuple[str, ...] = ()
    """The choices that the reader should check."""
    _cumulative: bool = True

    def _amounts(self) -> Html:
        """The cumulative amounts in full, and any premiums, loss ratios and factors."""
        triangle = self.triangle
        columns = [triangle.latest] if self.latest_only else []
        columns += [s for s in (self.premiums, self.loss_ratios, self.prior) if s is not None]
        shown = Html("", "")
        if not self.latest_only:
            added = "" if self._cumulative else ", added up from the increments"
            caption = (
                f"Cumulative amounts by origin {triangle.period} and "
                f"development {triangle.development}{added}"
            )
            cells = triangle.cumulative
            if cells.size > 20_000:
                caption += f": a corner of the {len(cells):,} rows and {cells.shape[1]:,} columns"
                cells = cells.iloc[-20:, :20]
            shown += table(cells, _places(triangle.values), caption=caption)
        if columns:
            frame = pd.concat(columns, axis=1)
            shown += table(
                frame, {name: _places(frame[name]) for name in frame}, caption="By origin"
            )
        if self.pattern is not None:
            tail = f", then a tail of {self.pattern.tail:.6g}" if self.pattern.tail != 1 else ""
            shown += table(self.pattern.factors, 5, caption=f"Factors in the table{tail}")
        return shown

    def _remarks(self) -> Html:
        parts = [*map(notice, self.warnings), *map(paragraph, self.notes)]
        return sum(parts, Html("", ""))

    def _display(self) -> Html:
        return self._amounts() + self._remarks()


def _places(values: Any) -> int:
    """Enough decimals to show what was typed, up to four."""
    flat = np.nan_to_num(np.ravel(values))
    return next((d for d in range(4) if np.allclose(flat, flat.round(d), 1e-12, 1e-9)), 4)


def read_triangle(source: Source, *, cumulative: bool, **options: Any) -> Triangle:
    """Read a triangle from a path, pasted text or a file's bytes: CSV, TSV or xlsx, wide or long.

    `cumulative` says whether the amounts are paid to date or paid in each period: that is never
    guessed. The options are those of `read_inputs`, which also keeps premiums and factors.

    >>> read_triangle("AY,12,24\\n2020,100,150\\n2021,80", cumulative=True).latest.to_dict()
    {2020: 150.0, 2021: 80.0}
    """
    inputs = _read(source, cumulative, **options)
    if inputs.latest_only:
        raise DataError(
            "The table gives factors and latest amounts, but no triangle. Use read_inputs, then "
            "chain_ladder(inputs.triangle, inputs.pattern)."
        )
    warn_of(inputs.warnings)
    return inputs.triangle


def read_inputs(
    source: Source,
    *,
    cumulative: bool,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    layout: str | None = None,
    header: bool | None = None,
    labels: bool | None = None,
    column: str | None = None,
    where: Mapping[str, object] | None = None,
    period: str | None = None,
    development: str | None = None,
    dash_is_zero: bool = False,
) -> Inputs:
    """Read a triangle, or factors and latest amounts, with any premiums, loss ratios and priors.

    An option left out is settled from the table, or else a DataError asks for it by name.
    `decimal` is "." or ",". `layout` is "wide", "long" or "transposed". `header` and `labels` say
    whether the first row and column are names. In a long table, `column` names the amounts, and
    `where` picks rows, as {"line": "Motor"}. `period` and `development` are as in `Triangle`.

    >>> read_inputs("Factors, 1.5, 1.2\\nLatest, 180, 150, 80", cumulative=True).pattern.tail
    1.0
    """
    inputs = _read(**locals())
    warn_of(inputs.warnings)
    return inputs


def _read(
    source: Source,
    cumulative: bool,
    *,
    decimal: str | None = None,
    layout: str | None = None,
    header: bool | None = None,
    labels: bool | None = None,
    column: str | None = None,
    where: Mapping[str, object] | None = None,
    period: str | None = None,
    development: str | None = None,
    dash_is_zero: bool = False,
    **decoding: Any,
) -> Inputs:
    if not isinstance(cumulative, bool | np.bool_):
        raise DataError("Say cumulative=True or cumulative=False.")
    if layout not in (None, *LAYOUTS):
        raise DataError(f"`layout` is {layout!r}. Choose one of: {', '.join(LAYOUTS)}.")
    grid = read_grid(source, **decoding)
    rows, remarks = _without_margin(grid.rows), Remarks(list(grid.notes))
    periods = {"period": period, "development": development}
    long = find_long(rows, layout == "long") if layout in (None, "long") else None
    if not long and (column or where):
        raise DataError("`column` and `where` are for a table with one row for each cell.")
    if not long:
        check_extent(rows)
    if not long and not layout and (vectors := find_latest(rows)):
        mark = _decimal([], vectors, grid, decimal, remarks)
        triangle, origins, factors = build_from_latest(vectors, remarks, decimal=mark, **periods)
        if not cumulative:
            remarks.doubts.append("The latest amounts are read as paid to date, not as increments.")
        return _inputs(triangle, origins, vectors, mark, remarks, factors, True)
    if long:
        found = read_long(rows, long, remarks, column=column, where=where)
    else:
        shape = {"header": header, "labels": labels, "transposed": layout and layout != "wide"}
        found = read_wide(rows, remarks, spaced=grid.delimiter == " ", **shape)  # type: ignore[arg-type]
    origins = order_origins(found, remarks)
    cells = [cell for row in found.cells for cell in row if cell]
    mark = _decimal(cells, found.vectors, grid, decimal, remarks)
    reading = {"cumulative": bool(cumulative), "dash_is_zero": dash_is_zero}
    triangle = build_triangle(found, origins, remarks, decimal=mark, **reading, **periods)  # type: ignore[arg-type]
    remarks.notes += _other_kind(triangle, rows, cumulative)
    return _inputs(triangle, origins, found.vectors, mark, remarks, None, bool(cumulative))


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drop the empty columns to the left of a table. A title or a row's name may stand in them."""
    numeric = [cells for _, cells in rows[:200] if any(map(is_number, cells))]
    indents = Counter(next(k for k, cell in enumerate(cells) if cell) for cells in numeric)
    margin = min(indents, key=lambda k: (-indents[k], k), default=0)
    if not margin or any(is_number(cell) for _, cells in rows for cell in cells[:margin]):
        return rows
    named = [any(role(cell) in BESIDE for cell in cells[:margin]) for _, cells in rows]
    return [
        (line, [cell for cell in cells if cell] if name or not cells[margin:] else cells[margin:])
        for name, (line, cells) in zip(named, rows, strict=True)
    ]


def _decimal(
    cells: list[str], vectors: list[Vector], grid: Grid, decimal: str | None, remarks: Remarks
) -> str:
    cells = cells + [
        c for v in vectors if v.role in ("premium", "prior", "latest") for c in v.cells
    ]
    # A factor is never in the thousands, so its mark is a decimal one, even before three digits.
    factors = [
        c for v in vectors if v.role in FACTORS for c in v.cells if not isinstance(c, Stored)
    ]
    proof = [cell + "0" for cell in factors if re.fullmatch(r"\d[.,]\d+", cell)][:1]
    try:
        mark, notes = decimal_mark(cells + [p + "000" for p in proof], grid.delimiter, decimal)
    except DataError:
        mark, notes = decimal_mark(cells, grid.delimiter, decimal)
    remarks.notes += notes
    return mark


def _inputs(
    triangle: Triangle,
    origins: Origins,
    vectors: list[Vector],
    decimal: str,
    remarks: Remarks,
    factors: Array | None,
    cumulative: bool,
) -> Inputs:
    """A fault in a premium or factor row does not stop the triangle from being used."""
    latest_only, steps = factors is not None, triangle.shape[1] - 1
    kept: dict[str, Any] = {}
    for kind, field in {
        "premium": "premiums",
        "loss_ratio": "loss_ratios",
        "prior": "prior",
    }.items():
        try:
            if vector := only(vectors, kind):
                values = for_origins(vector, origins, decimal)
                kept[field] = triangle._series(values, kind.replace("_", " "))
        except DataError as error:
            remarks.notes.append(f"No {kind.replace('_', ' ')} is kept. {error}")
    try:
        factors = factors if latest_only else read_factors(vectors, origins, triangle._ages)
        if factors is not None and len(factors) < steps:
            raise DataError(f"The triangle needs {steps}, and the table has {len(factors)}.")
        if factors is not None:
            kept["pattern"] = Pattern.from_factors(factors[:steps], float(factors[steps:].prod()))
            if len(factors) > steps + 1:
                remarks.notes.append(
                    "The factors past the oldest origin's age form one tail factor."
                )
    except DataError as error:
        remarks.notes.append(f"No factors are kept. {error}")
    unused = ("total", "ultimate", "other", *(() if latest_only else ("latest",)))
    remarks.notes += [f"{quoted([v.name])} is left out." for v in vectors if v.role in unused]
    return Inputs(
        triangle=triangle,
        latest_only=latest_only,
        notes=tuple(dict.fromkeys(remarks.notes)),
        warnings=tuple(remarks.doubts),
        _cumulative=cumulative,
        **kept,
    )


def _other_kind(triangle: Triangle, rows: list[Row], cumulative: bool) -> list[str]:
    """A note where the table looks incremental and was called cumulative, or the reverse."""
    chosen, other = ("cumulative", "incremental")[:: 1 if cumulative else -1]
    titles = " ".join(cell.lower() for _, cells in rows[:3] for cell in cells[:4])
    given = triangle.values if cumulative else triangle._increments
    steps = np.diff(given, axis=1)[triangle._observed[:, 1:]]
    if other in titles and chosen not in titles and "factor" not in titles:
        sign = f'The table says "{other}"'
    elif len(steps) >= 6 and cumulative and np.mean(steps < 0) > 0.6:
        sign = "Most amounts are smaller than the one before"
    elif len(steps) >= 6 and not cumulative and (steps >= 0).all() and steps.any():
        sign = "No amount is smaller than the one before"
    else:
        return []
    return [f"{sign}, but the amounts are read as {chosen}, as you chose. Check that they are."]
