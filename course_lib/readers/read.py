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
    """Read a triangle from a file or from pasted text, in a wide or a long layout.

    Parameters
    ----------
    source : str, path, bytes or file
        A path, the table itself as text, or a file's contents: CSV, TSV, spaced text or xlsx.
    cumulative : bool
        Whether each amount is the total to date, and not that of one period. It is never guessed.
    **options
        Any other option of `read_inputs`, which also keeps premiums and factors.

    Returns
    -------
    Triangle
        With `.cumulative`, `.incremental` and `.latest`. Development is counted from 0.

    Raises
    ------
    DataError
        If the table is faulty, can be read in two ways, or has latest amounts alone.

    Examples
    --------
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

    Give `cumulative` or `link_ratios`. Any other option that is left out is settled by the table's
    labels, or else a DataError asks for it by name.

    Parameters
    ----------
    source : str, path, bytes or file
        A path, the table itself as text, or a file's contents: CSV, TSV, spaced text or xlsx.
    cumulative : bool, optional
        Whether each amount is the total to date, and not that of one period. It is never guessed.
    decimal : {".", ","}, optional
        The decimal mark of the amounts.
    delimiter : {"comma", "semicolon", "tab", "bar", "space"}, optional
        What parts the cells. The character itself will do.
    encoding : str, optional
        A text file's codec, if it is not UTF-8, UTF-16 or Windows-1252.
    sheet : str, optional
        The name of a workbook's sheet, if several hold numbers.
    layout : {"wide", "long", "transposed"}, optional
        Whether there is a row for each origin, a row for each cell, or a column for each origin.
    header : bool, optional
        Whether the first row of numbers labels the columns.
    labels : bool, optional
        Whether the first column labels the rows.
    column : str, optional
        The heading of the amounts, if several columns or lists hold amounts.
    where : dict, optional
        The rows to keep from a long table, such as ``{"line": "Motor"}``.
    period : {"year", "half-year", "quarter", "month"}, optional
        The length of an origin period.
    development : {"year", "half-year", "quarter", "month"}, optional
        The length of a development period.
    dash_is_zero : bool, default False
        Whether a dash is zero, as in an accounting format, and not a blank.
    table : int or str, optional
        Which of several tables to read: its number from 1, or words of its title.
    roles : dict, optional
        What a heading, row, column or cell is, as ``{"LDF": "to ultimate", "row 5": "ignore"}``.
        The roles are origin, age, latest, premium, loss ratio, prior, age to age, to ultimate,
        share developed, share to come, share by period, tail, total and ignore.
    as_at : int or str, optional
        The valuation date, as a year, a quarter or a day. Later amounts are left out.
    absent_is_zero : bool, default False
        Whether a past cell that the table omits is zero.
    link_ratios : bool, default False
        Whether the triangle holds link ratios, and not amounts.

    Returns
    -------
    Inputs
        With `.triangle`, any `.pattern`, `.premiums`, `.loss_ratios` and `.prior`, and `.notes`
        on how the table was read.

    Examples
    --------
    >>> inputs = read_inputs("AY,Paid,CDF\\n2020,150,1\\n2021,80,1.5", cumulative=True)
    >>> inputs.latest_only, inputs.pattern.factors.tolist()
    (True, [1.5])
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
