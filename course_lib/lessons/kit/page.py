"""A worksheet that is written from the top down, in blocks whose cells formulas can refer to."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from course_lib.core.arrays import Mask
from course_lib.readers.cells.cell import letters

FACTOR, PERCENT, WHOLE = "0.00000", "0.00%", "0"


@dataclass(frozen=True)
class Live:
    """The only thing that is written as a formula. A string is text, whatever it starts with."""

    text: str


@dataclass(frozen=True)
class Block:
    """Rows of cells that start in column B. References name the sheet when seen from another."""

    sheet: str
    top: int
    prefix: str = ""

    @property
    def away(self) -> "Block":
        """The block as another sheet refers to it."""
        return Block(self.sheet, self.top, f"'{self.sheet}'!")

    def at(self, i: int, j: int, *, fixed: bool = False) -> str:
        """The cell in the block's row i and column j."""
        pin = "$" if fixed else ""
        return f"{self.prefix}{pin}{letters(j + 1)}{pin}{self.top + i}"

    def span(self, first: tuple[int, int], last: tuple[int, int], *, fixed: bool = False) -> str:
        """The range between two cells."""
        end = self.at(*last, fixed=fixed).removeprefix(self.prefix)
        return f"{self.at(*first, fixed=fixed)}:{end}"

    def down(self, j: int, count: int) -> str:
        """The first `count` cells of column j."""
        return self.span((0, j), (count - 1, j))

    def runs(self, j: int, rows: Mask) -> list[str]:
        """The chosen rows of column j, as one range for each unbroken run of them."""
        edges = np.flatnonzero(np.diff(rows, prepend=False, append=False)).reshape(-1, 2)
        return [self.span((first, j), (after - 1, j)) for first, after in edges.tolist()]


class Page:
    """One sheet. `amount` is the number format of money, and `width` that of a column of it."""

    def __init__(self, name: str, title: str, amount: str, width: int) -> None:
        self.name, self.amount, self.width, self.row = name, amount, width, 2
        self.cells: dict[tuple[int, int], tuple[Any, str, str]] = {}
        """By row and column from 1: the value, the name of its look, and any number format."""
        self._write(1, 1, title, "title")

    def note(self, text: str) -> None:
        """A line of explanation."""
        self._write(self.row, 1, text, "note")
        self.row += 1

    def block(
        self,
        caption: str,
        labels: Sequence[Hashable],
        headings: Sequence[Hashable] = (),
        corner: str = "Origin",
    ) -> Block:
        """Write a block's caption, headings and row labels, and leave room for its cells."""
        self._write(self.row + 1, 1, caption, "caption")
        self.row += 2
        if headings:
            self._write(self.row, 1, corner, "corner")
            for j, heading in enumerate(headings):
                self._write(self.row, j + 2, heading, "heading")
            self.row += 1
        block = Block(self.name, self.row)
        for label in labels:
            self._write(self.row, 1, label, "label")
            self.row += 1
        return block

    def put(
        self, block: Block, i: int, j: int, value: Any, form: str = "", look: str = "plain"
    ) -> None:
        """Fill one of a block's cells. A value of None leaves a cell for the reader to fill."""
        self._write(block.top + i, j + 2, value, look, form or self.amount)

    def formula(
        self, block: Block, i: int, j: int, text: str, form: str = "", look: str = "plain"
    ) -> None:
        """Put a formula in one of a block's cells."""
        self.put(block, i, j, Live(text), form, look)

    def column(
        self, block: Block, j: int, count: int, text: Callable[[int], str], form: str = ""
    ) -> None:
        """Put a formula for each origin down column j."""
        for i in range(count):
            self.formula(block, i, j, text(i), form)

    def totals(self, block: Block, count: int, columns: Sequence[int]) -> None:
        """Add up these columns in the row after the first `count`."""
        self._write(block.top + count, 1, "Total", "total")
        for j in range(max(columns) + 1):
            total = Live(f"SUM({block.down(j, count)})") if j in columns else None
            self.put(block, count, j, total, look="total")

    def _write(self, row: int, column: int, value: Any, look: str, form: str = "") -> None:
        self.cells[row, column] = value, look, form
