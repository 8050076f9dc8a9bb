"""Reading claim records from a file or from pasted text.

A claims file can have millions of rows. So pandas splits it, and the slower readers of people's
numbers and dates see only what pandas could not read, once for each distinct text.
"""

import csv
import io
import os
import re
import warnings
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.record_columns import find_columns, role_of
from course_lib.claims.records import ClaimRecords
from course_lib.core.errors import DataError, warn_of
from course_lib.readers.cells.delimiters import NAMES, trim
from course_lib.readers.cells.lines import Source, read_lines
from course_lib.readers.decode import decode, is_workbook, read_bytes, tidy
from course_lib.readers.number_formats import decimal_mark, is_dash, read_number

Headings = Mapping[str, Hashable] | None
MOST_BYTES = 1_000_000_000
_SAMPLE = 100_000  # The characters searched for the header and the decimal mark.
_AMOUNTS = ("payment", "paid_to_date", "case_estimate")


def read_claims(
    source: Source,
    *,
    columns: Headings = None,
    cumulative: bool | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    delimiter: str | None = None,
) -> ClaimRecords:
    """Read claim records: a list of transactions, or snapshots of each claim.

    The table's columns are those of `ClaimRecords.from_frame`. The options are needed only where
    the file leaves a doubt, and a DataError then asks for one by name.

    Parameters
    ----------
    source : str, path, bytes or file
        A path, the table itself as text, or a file's contents: CSV, TSV or xlsx.
    columns : dict, optional
        The file's heading for any column that is not recognised, as ``{"claim_id": "Ref"}``.
    cumulative : bool, optional
        Whether each payment is the claim's total to date, and not what was paid in its row.
    day_first : bool, optional
        Whether 01/02/2020 is the first of February.
    decimal : {".", ","}, optional
        The decimal mark of the amounts.
    encoding : str, optional
        A text file's codec, if it is not UTF-8, UTF-16 or Windows-1252.
    sheet : str, optional
        The name of a workbook's sheet, if several hold numbers.
    delimiter : {"comma", "semicolon", "tab", "bar"}, optional
        What parts the cells. The character itself will do.

    Returns
    -------
    ClaimRecords
        With `.claims`, `.at`, `.triangle` and `.tetrahedron`.

    Examples
    --------
    >>> records = read_claims('''
    ... Claim number;Accident date;Reporting date;Valuation date;Paid to date;Case estimate
    ... 17;05.03.1999;02.11.1999;31.12.1999;0;80,5
    ... 17;05.03.1999;02.11.1999;31.12.2000;60;40''')
    >>> records.triangle("incurred").cumulative.iloc[0].tolist()
    [80.5, 100.0]
    """
    decimal_mark([], "", decimal)  # Refuses a mark that is neither a point nor a comma.
    content, notes = _content(source), list[str]()
    if isinstance(content, bytes) and not is_workbook(content):
        content, notes = decode(content, encoding)
    if not content or content.isspace():
        raise DataError("The table is empty. Give one row for each transaction or snapshot.")
    header = _find_header(content, columns) if isinstance(content, str) else None
    if (
        isinstance(content, str)
        and header
        and NAMES.get(delimiter or "", delimiter) in (None, header[1])
    ):
        frame, delimiter = _split_by_pandas(content, header, columns, decimal), header[1]
    else:
        lines = read_lines(content, sheet=sheet, delimiter=delimiter)
        if lines.delimiter == " ":
            raise DataError(
                "The columns are set apart by spaces, which cannot show where a cell is blank. "
                "Put commas, semicolons or tabs between the cells."
            )
        frame, delimiter, notes = (
            _from_rows(lines.rows, columns),
            lines.delimiter,
            notes + lines.notes,
        )
    found = find_columns(frame.columns, columns)
    notes += _read_numbers(frame, found, delimiter, decimal)
    for role, name in found.items():
        if role not in _AMOUNTS and frame[name].dtype.kind == "O":
            frame[name] = _by_distinct(frame[name], _ids if role == "claim_id" else _texts)
    records = ClaimRecords.from_named_rows(
        frame, lambda k: f"Line {frame.index[k]}", columns, cumulative, day_first
    )
    warn_of(notes)
    return records


def claim_headings(content: bytes, **reading: Any) -> list[str]:
    """The headings of a table of claims, or none if it is some other table, or cannot be read.

    It has a claim's id and an accident date. A bare "id" may number the rows of a long triangle,
    so it needs a report date too. `reading` is the encoding, delimiter and sheet.
    """
    try:
        if is_workbook(content):
            rows = [cells for _, cells in read_lines(content, **reading).rows[:50]]
        else:
            text = decode(content, reading.get("encoding"))[0][:_SAMPLE]
            if header := _find_header(text, None):
                rows = [header[2]]
            else:
                top = "\n".join(text.splitlines()[:50]) + "\n"
                rows = [cells for _, cells in read_lines(top, **reading).rows]
    except DataError:
        return []
    for cells in rows:
        roles = {role_of(cell) for cell in cells}
        named = any("claim" in cell.lower() for cell in cells if role_of(cell) == "claim_id")
        if {"claim_id", "accident_date"} <= roles and (named or "report_date" in roles):
            return cells
    return []


def _content(source: Any) -> str | bytes:
    if hasattr(source, "read"):
        return source.read()
    if isinstance(source, bytes) or (isinstance(source, str) and re.search(r"[\n\r]", source)):
        return source
    if not isinstance(source, str | os.PathLike):
        raise DataError("Give a path or pasted text. For a DataFrame, use ClaimRecords.from_frame.")
    return read_bytes(source.strip().strip('"') if isinstance(source, str) else source, MOST_BYTES)


def _headings_known(cells: list[str], columns: Headings) -> int:
    return sum(role_of(cell) is not None or cell in (columns or {}).values() for cell in cells)


def _find_header(text: str, columns: Headings) -> tuple[int, str, list[str]] | None:
    """The line, delimiter and cells of the header of a CSV or TSV file. It may follow a title."""
    for line, content in enumerate(re.split(r"\r\n?|\n", text[:_SAMPLE])[:50], 1):
        for delimiter in ",;\t":
            split = csv.reader([tidy(content)], delimiter=delimiter, skipinitialspace=True)
            if _headings_known(cells := trim(next(split, [])), columns) >= 3:
                return line, delimiter, cells
    return None


def _split_by_pandas(
    text: str, header: tuple[int, str, list[str]], columns: Headings, decimal: str | None
) -> pd.DataFrame:
    """The rows under the header, by line number. Amounts are text unless their mark is certain."""
    line, delimiter, cells = header
    names = _named(cells)
    found = {role: names.index(name) for role, name in find_columns(names, columns).items()}
    amounts = [k for role, k in found.items() if role in _AMOUNTS]
    data = text.rstrip("\x1a\x00\r\n").removesuffix("```").encode("utf-8", "replace")

    def read(mark: str, as_text: list[int], rows: int | None = None) -> pd.DataFrame:
        kinds = {k: "category" for role, k in found.items() if role not in (*_AMOUNTS, "claim_id")}
        try:
            with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
                warnings.simplefilter("ignore", pd.errors.DtypeWarning)
                return pd.read_csv(
                    io.BytesIO(data),
                    sep=delimiter,
                    skiprows=line,
                    nrows=rows,
                    names=range(len(names) + 1),  # One more, to catch a cell without a heading.
                    index_col=False,
                    dtype=kinds | dict.fromkeys(as_text, object),
                    decimal=mark,
                    keep_default_na=False,
                    na_values=[""],
                    skip_blank_lines=False,
                    skipinitialspace=True,
                )
        except (ValueError, pd.errors.ParserWarning) as error:
            raise DataError(
                f"The rows do not fit the {len(names)} headings on line {line} "
                f"({str(error).strip()}). Check the delimiters and quotes."
            ) from error

    claim = found["claim_id"]
    sample = read(".", [claim, *amounts], 2000)
    mark = decimal or ("." if delimiter == "," else _proven_mark(sample[amounts]))
    # Ids are much quicker to read as numbers, which is safe if none is padded, as 007 is.
    numbered = claim == 0 and all(map(str.isdecimal, sample[0].dropna())) and "\n" in text
    as_text = [] if numbered and not re.search(rb'\n(?:0[0-9]|[ "+-])', data) else [claim]
    frame = read(mark or ".", as_text)
    again = [] if as_text or frame[claim].dtype.kind == "i" else [claim]
    if any(frame[k].dtype.kind not in ("if" if mark else "i") for k in amounts):
        again += amounts
    if again:
        frame = read(mark or ".", as_text + again)
    frame.index += line + 1
    return _headed(frame, names)


def _proven_mark(sample: pd.DataFrame) -> str | None:
    """The decimal mark, if one of these amounts can be read with no other."""
    for cell in filter(lambda cell: isinstance(cell, str), sample.to_numpy().ravel()):
        if len(marks := [mark for mark in ".," if read_number(cell, mark) is not None]) == 1:
            return marks[0]
    return None


def _from_rows(rows: list[tuple[int, list[str]]], columns: Headings) -> pd.DataFrame:
    known = [_headings_known(cells, columns) for _, cells in rows[:50]]
    (_, cells), *body = rows[known.index(max(known)) :]
    frame = pd.DataFrame([row for _, row in body], [line for line, _ in body], dtype=object)
    frame = frame.reindex(columns=range(max(len(cells) + 1, frame.shape[1])))
    return _headed(frame.mask(frame == ""), _named(cells))


def _named(cells: list[str]) -> list[Hashable]:
    return [cell or f"column {k}" for k, cell in enumerate(cells, 1)]


def _headed(frame: pd.DataFrame, names: list[Hashable]) -> pd.DataFrame:
    """The columns under their headings, without empty rows or empty unnamed columns."""
    for line in frame.index[frame.iloc[:, len(names) :].notna().any(axis=1)][:1]:
        raise DataError(
            f"Line {line} has more cells than the {len(names)} headings. "
            'Put quotes round any cell that holds the delimiter, as in "1,000".'
        )
    frame = frame.iloc[:, : len(names)].set_axis(names, axis=1)
    if frame.iloc[:, 0].isna().any():
        frame = frame.dropna(how="all")
    unnamed = [name for k, name in enumerate(names, 1) if name == f"column {k}"]
    return frame.drop(columns=[name for name in unnamed if frame[name].isna().all()])


def _read_numbers(
    frame: pd.DataFrame, found: Mapping[str, Hashable], delimiter: str, decimal: str | None
) -> list[str]:
    """Turn amounts, and covariates that are all numbers, from text to numbers, in place."""
    texts = [name for name in frame if frame[name].dtype.kind == "O"]
    amounts = [name for role, name in found.items() if role in _AMOUNTS and name in texts]
    cells = [_clean(cell) for name in amounts for cell in frame[name].dropna().unique()]
    mark, notes = decimal_mark(cells, delimiter, decimal)
    if any(map(is_dash, cells)):
        notes = [*notes, "A dash among the amounts is read as zero."]

    def amount(cell: str) -> float | str:
        value = 0.0 if is_dash(cell) else read_number(cell, mark)
        return cell if value is None else value  # ClaimRecords names the line of what is left.

    def covariate(values: list[Any]) -> list[Any]:
        cleaned = _texts(values)
        if any(read_number(cell, mark) is None for cell in cleaned):
            return cleaned
        return [read_number(cell, mark) for cell in cleaned]

    for name in amounts:
        frame[name] = _by_distinct(frame[name], lambda values: list(map(amount, _texts(values))))
    for name in texts:
        if name not in found.values():
            frame[name] = _by_distinct(frame[name], covariate).to_numpy()
    return notes


def _by_distinct(column: pd.Series, convert: Callable[[list[Any]], Any]) -> pd.Series:
    """A column converted one distinct value at a time. Blanks stay blank."""
    codes, values = pd.factorize(column)
    converted = pd.Index(convert(values.tolist()))
    if converted.dtype.kind == "O" and converted.inferred_type == "string":
        merged, names = pd.factorize(converted)
        cells: Any = pd.Categorical.from_codes(np.append(merged, -1)[codes], names)
    else:
        cells = pd.api.extensions.take(converted.to_numpy(), codes, allow_fill=True)
    return pd.Series(cells, column.index)


def _clean(cell: Any) -> str:
    plain = isinstance(cell, str) and cell.isascii() and cell.isprintable()
    if plain and cell[:1] not in "= " and cell[-1] != " ":
        return cell  # Unchanged, so that a workbook's stored number stays marked as one.
    return "".join(trim([tidy(str(cell))]))


def _texts(values: list[Any]) -> list[str]:
    return [_clean(value) for value in values]


def _ids(values: list[Any]) -> Any:
    """Whole numbers if that loses nothing, as it would with 007 beside 7, and otherwise text."""
    values = list(map(str.strip, values))
    if re.fullmatch(r"(?:(?:0|[1-9][0-9]{0,17})(?:\.0)?\n)+", "\n".join(values) + "\n"):
        return np.array([int(value.removesuffix(".0")) for value in values])
    return _texts(values)
