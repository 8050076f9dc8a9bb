"""A user's table as rows of text cells, from a path, a file's bytes or pasted text."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Any

from course_lib.core.errors import DataError
from course_lib.readers.cells.delimiters import Line, split_lines
from course_lib.readers.cells.xlsx import read_xlsx
from course_lib.readers.decode import MOST_BYTES, check_size, decode, is_workbook, read_bytes, tidy

Source = str | bytes | os.PathLike[str] | IO[Any]
MOST_CELLS = 5_000_000
ROWS_TYPED = 2000
"""Later rows come from a program, and are taken as they are."""


@dataclass(frozen=True)
class Lines:
    """The rows that hold anything. `delimiter` is empty for a workbook."""

    rows: list[Line]
    delimiter: str
    notes: list[str]
    has_bare_commas: bool = False
    """Whether a comma that was taken to part two cells could instead mark thousands."""


def read_lines(
    source: Source,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    sheet: str | None = None,
    most_bytes: int = MOST_BYTES,
    most_cells: int = MOST_CELLS,
    keep_whole: Callable[[str], bool] = lambda line: False,
) -> Lines:
    """Read CSV, TSV, spaced text or xlsx. The contents say which it is, not the file's name.

    A string is the table itself if it has several lines, or rows of numbers with " / " between.
    A line of text that meets `keep_whole` is one cell, and has no say in the delimiter.
    """
    content = content_of(source, most_bytes)
    if is_workbook(content):
        rows, notes = read_xlsx(content, sheet, most_bytes, most_cells)
        delimiter, bare = "", False
    else:
        text, notes = decode(content, encoding) if isinstance(content, bytes) else (content, [])
        text = tidy(text)
        if text.lstrip().startswith("[["):  # A list of lists, from Python.
            text = re.sub(r"\][\s,]*\[?", "\n", text).replace("[", "")
        if "\n" not in text.strip():
            text = text.replace(" / ", "\n")
        lines = text.split("\n", ROWS_TYPED)
        whole = {n: [x.strip()] for n, x in enumerate(lines[:ROWS_TYPED], 1) if keep_whole(x)}
        text = "\n".join("" if n in whole else line for n, line in enumerate(lines, 1))
        bare = not delimiter and bool(re.search(r"\d,\d{3}", text))
        rows, delimiter = split_lines(text, delimiter, most_cells)
        rows = sorted([*rows, *whole.items()]) if whole else rows
    if not rows:
        raise DataError("The table is empty. Give one row for each origin.")
    return Lines(rows, delimiter, notes, bare and delimiter == ",")


def content_of(source: Source, most_bytes: int = MOST_BYTES) -> str | bytes:
    """Pasted text, or the bytes of a file."""
    content: str | bytes = (
        source.read(most_bytes + 1) if hasattr(source, "read") else _content(source, most_bytes)
    )
    check_size(len(content), most_bytes)
    return content


def _content(source: Any, most_bytes: int) -> str | bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if isinstance(source, str) and _is_garbled_path(source):
        raise DataError(
            f"The path {source!r} has a control character, as Python reads \\t as a tab and "
            '\\n as a new line. Write it as r"C:\\temp\\paid.csv", or with forward slashes.'
        )
    if isinstance(source, str) and (
        not source.strip() or re.search(r"[\n\r\t]|\d / |^\[\[", source)
    ):
        return source
    if not isinstance(source, str | os.PathLike):
        raise DataError(f"Give a path or pasted text, not a {type(source).__name__}.")
    # Windows puts quotes round a path that is copied from its file manager.
    return read_bytes(source.strip().strip('"') if isinstance(source, str) else source, most_bytes)


def _is_garbled_path(text: str) -> bool:
    """Whether a Windows path was typed in plain quotes, which made an escape of a backslash."""
    is_path = len(text) < 260 and text.lower().endswith((".csv", ".tsv", ".txt", ".xlsx"))
    return is_path and not re.search(r"\d[,;\s]+\d", text) and bool(re.search(r"[\x01-\r]", text))
