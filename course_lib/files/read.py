"""Reading a triangle from a CSV file or from pasted text."""

import csv
import os
from pathlib import Path

from course_lib.core.errors import DataError
from course_lib.core.triangle import Triangle


def read_triangle(source: str | os.PathLike[str], *, cumulative: bool) -> Triangle:
    """Read a header row, then one row for each origin with its label first.

    `source` is a path, or the text itself. `cumulative` says whether the amounts are paid to
    date or paid in each period: that is never guessed.
    """
    if not isinstance(cumulative, bool):
        raise DataError("Say cumulative=True or cumulative=False.")
    if isinstance(source, str) and "\n" in source:
        text = source
    else:
        try:
            text = Path(source).read_text(encoding="utf-8-sig")
        except (OSError, UnicodeDecodeError) as error:
            raise DataError(f"Cannot read {source}: {error}") from error
    rows = [[cell.strip() for cell in row] for row in csv.reader(text.strip().splitlines())][1:]
    origins = [int(row[0]) if row[0].isdecimal() else row[0] for row in rows if row]
    amounts = [[cell or None for cell in row[1:]] for row in rows if row]
    return (Triangle.from_cumulative if cumulative else Triangle.from_incremental)(amounts, origins)
