"""Reading a user's triangle, with the premiums and factors that come with it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from course_lib.core.errors import DataError, warn_of
from course_lib.core.triangle import Triangle
from course_lib.readers.cells.cell import Sheet
from course_lib.readers.cells.lines import Source, read_lines
from course_lib.readers.cells.sentences import is_sentence
from course_lib.readers.cells.split_labels import sheet_of
from course_lib.readers.inputs import Inputs
from course_lib.readers.roles.choose import account_for_every_cell, choose, read_parts
from course_lib.readers.roles.corrections import corrected
from course_lib.readers.roles.parts import ReadOptions
from course_lib.readers.roles.tables import find_tables
from course_lib.readers.triangle.assemble import assemble

LAYOUTS = ("wide", "long", "transposed")
DECODING = ("delimiter", "encoding", "sheet")
"""The options that turn a file into cells."""


def read_triangle(source: Source, *, cumulative: bool, **options: Any) -> Triangle:
    """Read a triangle from a path, pasted text or a file's bytes: CSV, TSV or xlsx, wide or long.

    `cumulative` says whether the amounts are paid to date or paid in each period: that is never
    guessed. The options are those of `read_inputs`, which also keeps premiums and factors.

    >>> read_triangle("AY,12,24\\n2020,100,150\\n2021,80", cumulative=True).latest.to_dict()
    {2020: 150.0, 2021: 80.0}
    """
    inputs = _read(source, cumulative=cumulative, **options)
    if inputs.latest_only:
        add = "" if inputs.pattern else "add a row such as: Factors, 1.5, 1.2, and "
        raise DataError(
            "No column is headed by a development period, so the table gives latest amounts and "
            f"no triangle. To work from them, {add}use read_inputs, then "
            "chain_ladder(inputs.triangle, inputs.pattern)."
        )
    warn_of(inputs.warnings)
    return inputs.triangle


def read_inputs(
    source: Source,
    *,
    cumulative: bool | None = None,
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
    table: int | str | None = None,
    roles: Mapping[str, str] | None = None,
    as_at: int | str | None = None,
    absent_is_zero: bool = False,
    link_ratios: bool = False,
) -> Inputs:
    """Read a triangle, or latest amounts, with any factors, premiums, loss ratios and priors.

    Give `cumulative`, or `link_ratios=True` for a triangle of link ratios. Any other option that
    is left out is settled by the table's labels, or else a DataError asks for it by name.

    `decimal` is "." or ",". `layout` is "wide", "long" or "transposed". `header` and `labels` say
    whether the first row and column are names. `table` picks one of several, by number or title.
    `column` names the amounts, and `where` picks a long table's rows, as {"line": "Motor"}.
    `roles` says what a heading, row or column is, as {"LDF": "to ultimate", "row 5": "ignore"}.
    `as_at` leaves out amounts valued after a date. `absent_is_zero` fills a past cell that the
    table omits. `period` and `development` are as in `Triangle`.

    >>> read_inputs("Factors, 1.5, 1.2\\nLatest, 180, 150, 80", cumulative=True).pattern.tail
    1.0
    """
    inputs = _read(**locals())
    warn_of(inputs.warnings)
    return inputs


def _read(source: Source, **options: Any) -> Inputs:
    decoding = {name: options.pop(name, None) for name in DECODING}
    return understand(open_sheet(source, **decoding), **options)


def open_sheet(source: Source, **decoding: Any) -> Sheet:
    """A file's cells, with no roles yet."""
    return sheet_of(read_lines(source, keep_whole=is_sentence, **decoding))


def understand(sheet: Sheet, *, cumulative: bool | None = None, **given: Any) -> Inputs:
    """Give each cell of a fresh sheet its role. After a DataError it has those given so far."""
    options = ReadOptions(cumulative=bool(cumulative or given.get("link_ratios")), **given)
    if not options.link_ratios and not isinstance(cumulative, bool | np.bool_):
        raise DataError("Say cumulative=True or cumulative=False.")
    if options.layout not in (None, *LAYOUTS):
        raise DataError(f"`layout` is {options.layout!r}. Choose one of: {', '.join(LAYOUTS)}.")
    if not isinstance(roles := options.roles or {}, Mapping):
        raise DataError('Give `roles` as a dict, such as {"LDF": "to ultimate"}.')
    tables = find_tables(sheet, corrected(sheet, roles), options.header)
    chosen = choose(sheet, read_parts(sheet, tables, options), options)
    account_for_every_cell(sheet, chosen, options.link_ratios)
    return assemble(sheet, chosen, options)
