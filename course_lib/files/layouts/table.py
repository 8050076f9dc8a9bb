"""What a layout finds: the triangle's cells, still as text, and the lists beside them."""

from dataclasses import dataclass, field

from course_lib.core.errors import DataError
from course_lib.files.delimiters import Row

MOST_PERIODS = 1000
_ROOM_FOR_NOTES = 100


@dataclass
class Vector:
    """A named row or column, such as premiums or factors."""

    role: str
    name: str
    cells: list[str]
    origins: list[str] | None = None
    """The origin that each cell is labelled with. None leaves them in the table's order."""
    table: object = None
    """What the columns of one small table have in common."""


@dataclass
class Remarks:
    """How the table was understood. A doubt is a choice that the reader should check."""

    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


@dataclass
class Table:
    """Cells by origin and column, in the file's order. None is a cell that the file lacks."""

    origins: list[str] | None
    columns: list[str] | None
    cells: list[list[str]] | list[list[str | None]]
    origin_name: str = ""
    development_name: str = ""
    vectors: list[Vector] = field(default_factory=list)


def check_periods(count: int, kind: str) -> None:
    """Refuse more origins or development periods than any triangle has."""
    if count > MOST_PERIODS:
        raise DataError(
            f"The table has {count:,} {kind}, and the limit is {MOST_PERIODS:,}. "
            "Group it into longer periods. For a list of claims, use read_claims."
        )


def check_extent(rows: list[Row]) -> None:
    """Refuse a wide table that is far past the limit, before any work is done on its cells."""
    sizes = {"columns": max(len(cells) for _, cells in rows), "rows": len(rows)}
    for kind, count in sizes.items():
        if count > MOST_PERIODS + _ROOM_FOR_NOTES:
            check_periods(count, kind)


def cell_at(cells: list[str], k: int) -> str:
    """A row's cell, which is empty past the row's end."""
    return cells[k] if k < len(cells) else ""


def quoted(cells: list[str]) -> str:
    """The start of a row, for a message."""
    text = " ".join(" ".join(cells[:8]).split())
    return f'"{text[:40]}…"' if len(text) > 40 else f'"{text}"'
