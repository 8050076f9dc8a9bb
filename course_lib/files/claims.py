"""Reading claim records from a file or from pasted text."""

import io
import os
from collections.abc import Hashable, Mapping

import pandas as pd

from course_lib.core.errors import DataError
from course_lib.core.records import ClaimRecords


def read_claims(
    source: str | os.PathLike[str],
    *,
    columns: Mapping[str, Hashable] | None = None,
    cumulative: bool | None = None,
    day_first: bool | None = None,
) -> ClaimRecords:
    """Read a list of transactions, or snapshots of each claim, from a path or the text itself.

    The columns and the options are those of `ClaimRecords.from_frame`.
    """
    pasted = isinstance(source, str) and "\n" in source
    try:
        frame = pd.read_csv(io.StringIO(str(source)) if pasted else source, encoding="utf-8-sig")
    except (OSError, ValueError) as error:
        raise DataError(f"Cannot read the claims: {error}") from error
    return ClaimRecords._build(frame, lambda k: f"Line {k + 2}", columns, cumulative, day_first)
