"""From an xlsx workbook to rows of cells."""

import datetime
import io
import re
import warnings
import zipfile
from typing import Any

from course_lib.core.errors import DataError, listed
from course_lib.readers.cells.delimiters import Line
from course_lib.readers.decode import check_size, tidy
from course_lib.readers.number_formats import Stored, is_number


def read_xlsx(
    data: bytes, sheet: str | None, most_bytes: int, most_cells: int
) -> tuple[list[Line], list[str]]:
    """The rows of the named sheet, or of the only one with a table, and a note of which it was."""
    try:
        with warnings.catch_warnings(action="ignore"):  # Of styles and extensions that we skip.
            tables = _tables(data, sheet, most_bytes, most_cells)
    except DataError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the zip or XML readers.
        raise DataError(
            f"The file is not a readable xlsx workbook ({error}). Save it again as xlsx or CSV."
        ) from error
    names = [name for name, rows in tables.items() if _holds_table(rows)] or list(tables)[:1]
    if len(names) > 1:
        raise DataError(f"Several sheets hold numbers: {listed(names, 20)}. Name one with `sheet`.")
    notes = [f"The sheet read is {names[0]!r}."] if len(tables) > 1 else []
    return tables[names[0]], notes


def _holds_table(rows: list[Line]) -> bool:
    numeric = [cells for _, cells in rows[:200] if any(map(is_number, cells))]
    counts = [sum(is_number(cell) or cell[:1].isdigit() for cell in cells) for cells in numeric]
    return len(counts) >= 2 and max(counts) >= 2


def _tables(data: bytes, sheet: str | None, most_bytes: int, most: int) -> dict[str, list[Line]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as package:
        check_size(sum(part.file_size for part in package.infolist()), most_bytes)
        parts = [name for name in package.namelist() if "worksheets/" in name]
        has_formulas = any(re.search(rb"[<:]f[ >]", package.read(name)) for name in parts)
    values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None
    names = [page.title for page in values.worksheets if page.sheet_state == "visible"]
    if sheet is not None:
        names = [name for name in values.sheetnames if name.casefold() == str(sheet).casefold()]
        if not names:
            raise DataError(
                f"There is no sheet {sheet!r}. Choose from: {listed(values.sheetnames)}."
            )
    tables, left = {}, most
    for name in names:
        tables[name], count = _rows(values[name], formulas and formulas[name], left)
        if count > left:
            subject = "The workbook" if left < most else f"Sheet {name!r}"
            choice = "Name one sheet with `sheet`, or copy" if len(names) > 1 else "Copy"
            raise DataError(
                f"{subject} is over the limit of {most:,} cells. "
                f"{choice} the table to a new workbook."
            )
        left -= count
    return tables


def _rows(page: Any, formulas: Any, most: int) -> tuple[list[Line], int]:
    """The rows, and a count of cells with the blank ones. It stops once that is over `most`."""
    for view in filter(None, (page, formulas)):
        view.reset_dimensions()  # The size that a sheet declares is often wrong.
    written = formulas.iter_rows() if formulas else None
    rows, count = [], 0
    for number, row in enumerate(page.iter_rows(), 1):
        count += len(row) or 1
        if count > most:
            break
        cells = [_text(cell.value) for cell in row]
        for k, source in enumerate(next(written) if written else ()):
            if source.data_type == "f" and row[k].value is None and row[k].data_type == "n":
                cells[k] = f"#formula in {source.coordinate} with no saved value"
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((number, cells))
    return rows, count


def _text(value: Any) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    return "" if value is None else tidy(str(value)).strip()
