"""The user's cells, each with its place and the role that the reader gives it."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NoReturn

from course_lib.core.errors import DataError
from course_lib.readers.labels.ages import is_key
from course_lib.readers.labels.meanings import meaning_of
from course_lib.readers.number_formats import is_blank, is_number, read_number

MOST_PERIODS = 1000


@dataclass(slots=True, eq=False)
class Cell:
    """One cell. A cell that the reader adds, to pad a row or to name it, has no line."""

    text: str = ""
    line: int = 0
    column: int = 0
    role: str = ""
    """What it is read as: amount, origin, age, factor, premium, total, title, and so on."""
    said: str = ""
    """The meaning that the user gave it, which outranks its text."""
    by: str = ""
    """On a name: "age" or "origin", if the user said which its numbers go by."""
    is_prose: bool = False
    """Whether it is a sentence, whose numbers label nothing."""
    _is_number: bool | None = None

    @property
    def is_number(self) -> bool:
        if self._is_number is None:
            self._is_number = is_number(self.text)
        return self._is_number

    @property
    def is_blank(self) -> bool:
        return not self._is_number and (not self.text or is_blank(self.text))

    @property
    def is_word(self) -> bool:
        return not self.is_blank and not self.is_number

    @property
    def is_key(self) -> bool:
        """Whether it could label an origin or an age."""
        may_be = self.said in ("", "origin", "development") and not self.is_prose
        return may_be and is_key(self.text)

    @property
    def meaning(self) -> str | None:
        """As a name: what it says that the cells beside it are."""
        if self.is_key or (self.is_number and not self.said):
            return None
        return self.said or meaning_of(self.text)

    @property
    def address(self) -> str:
        """As a spreadsheet would name it, such as D2."""
        return f"{letters(self.column)}{self.line}"


Row = list[Cell]


@dataclass
class Sheet:
    """The rows that hold anything, and what the reader has to say of them."""

    rows: list[Row]
    delimiter: str
    has_bare_commas: bool = False
    valuations: list[str] = field(default_factory=list)
    """The valuation dates that a row or a column gives."""
    tables: list[str] = field(default_factory=list)
    """The tables of amounts that were found, each by its title and its line."""
    notes: list[str] = field(default_factory=list)
    """What was put in order, or read in the one way that fits."""
    cautions: list[str] = field(default_factory=list)
    """What was assumed or not used, and could change the result. These are shown beside it."""
    doubts: list[str] = field(default_factory=list)
    """Cautions that are also raised as warnings."""

    @property
    def is_spaced(self) -> bool:
        """Whether an empty cell may have left no trace, so that the later ones slid left."""
        return self.delimiter == " "


def letters(column: int) -> str:
    """A column's name in a spreadsheet.

    >>> letters(0), letters(27)
    ('A', 'AB')
    """
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def at(row: Row, k: int) -> Cell:
    """A row's cell, which is empty past the row's end."""
    return row[k] if k < len(row) else Cell()


def filled(row: Iterable[Cell]) -> Row:
    """The cells that are not blank."""
    return [cell for cell in row if not cell.is_blank]


def first(row: Row) -> Cell:
    """A row's first cell that is not blank."""
    return next((cell for cell in row if not cell.is_blank), row[0])


def numbers(row: Iterable[Cell]) -> int:
    """How many of the cells are numbers."""
    return sum(cell.is_number for cell in row)


def texts(row: Iterable[Cell]) -> list[str]:
    return [cell.text for cell in row]


def line_of(row: Iterable[Cell]) -> int:
    return next((cell.line for cell in row if cell.line), 0)


def mark(cells: Iterable[Cell | None], role: str) -> None:
    """Give cells their role."""
    for cell in cells:
        if cell is not None:
            cell.role = role


def stop(cell: Cell, message: str) -> NoReturn:
    """End the reading at a cell, which the form then points out."""
    cell.role = "problem"
    raise DataError(message)


def setting(name: Cell, role: str) -> str:
    """The words that give a role to the row or column that `name` heads."""
    usable = name.is_word and len(name.text) < 40 and not re.search(r'[=;"`]', name.text)
    return f'set `roles` to "{name.text if usable else name.address}={role}"'


def quoted(cells: Iterable[Cell]) -> str:
    """The start of a row, for a message."""
    text = " ".join(" ".join(texts(cells)[:12]).split())
    return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'


def check_periods(count: int, kind: str) -> None:
    """Refuse more origins or development periods than any triangle has."""
    if count > MOST_PERIODS:
        raise DataError(
            f"The table has {count:,} {kind}, and the limit is {MOST_PERIODS:,}. "
            "Group it into longer periods. For a list of claims, use read_claims."
        )


def adds_up(total: Cell, cells: Row) -> bool:
    """Whether a cell is the sum of others, but for rounding."""

    def with_mark(decimal: str) -> bool:
        given = read_number(total.text, decimal)
        added = sum(read_number(cell.text, decimal) or 0 for cell in cells)
        return given is not None and math.isclose(given, added, rel_tol=1e-3)

    return with_mark(".") or with_mark(",")
