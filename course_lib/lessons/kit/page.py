"""A worksheet that is written from the top down, in blocks whose cells formulas can refer to."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from course_lib.core.arrays import Mask

FACTOR, PERCENT, WHOLE = "0.00000", "0.00%", "0"

_FONT: dict[str, Any] = {"name": "Calibri", "size": 11}
_LINE = Side(style="thin", color="888888")
_RIGHT = Alignment(horizontal="right")
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {"alignment": _RIGHT},
    "input": {"font": Font(**_FONT, color="0000FF"), "fill": PatternFill("solid", "FFF8DC")},
    "projected": {"font": Font(**_FONT, italic=True), "fill": PatternFill("solid", "DDEEFA")},
    "total": {"font": Font(**_FONT, bold=True), "border": Border(top=_LINE)},
    "title": {"font": Font(name="Calibri", size=14, bold=True)},
    "caption": {"font": Font(**_FONT, bold=True)},
    "note": {"font": Font(**_FONT, color="666666")},
    "label": {"alignment": Alignment(horizontal="left")},
    "corner": {"font": Font(**_FONT, bold=True), "border": Border(bottom=_LINE)},
    "heading": {
        "font": Font(**_FONT, bold=True),
        "border": Border(bottom=_LINE),
        "alignment": Alignment(horizontal="right", wrap_text=True),
    },
}


@dataclass(frozen=True)
class Formula:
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
        return f"{self.prefix}{pin}{get_column_letter(j + 2)}{pin}{self.top + i}"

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
    """One sheet. `amount` is the number format of money."""

    def __init__(self, book: Workbook, name: str, title: str, amount: str) -> None:
        self.sheet, self.amount, self.row = book.create_sheet(name), amount, 2
        self.sheet.sheet_view.showGridLines = False
        self.sheet.column_dimensions["A"].width = 30
        self.sheet.freeze_panes = "B1"
        self.sheet.page_setup.orientation = "landscape"
        self.sheet.page_setup.fitToHeight = 0
        self.sheet.sheet_properties.pageSetUpPr.fitToPage = True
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
        block = Block(self.sheet.title, self.row)
        for label in labels:
            self._write(self.row, 1, label, "label")
            self.row += 1
        return block

    def put(
        self, block: Block, i: int, j: int, value: Any, form: str = "", look: str = "plain"
    ) -> None:
        """Fill one of a block's cells. A value of None leaves a cell for the reader to fill."""
        self._write(block.top + i, j + 2, value, look).number_format = form or self.amount

    def formula(
        self, block: Block, i: int, j: int, text: str, form: str = "", look: str = "plain"
    ) -> None:
        """Put a formula in one of a block's cells."""
        self.put(block, i, j, Formula(text), form, look)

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
            total = Formula(f"SUM({block.down(j, count)})") if j in columns else None
            self.put(block, count, j, total, look="total")

    def widen(self, width: int) -> None:
        """Give every column of numbers the same width."""
        for column in range(2, self.sheet.max_column + 1):
            self.sheet.column_dimensions[get_column_letter(column)].width = width

    def _write(self, row: int, column: int, value: Any, look: str) -> Any:
        cell = self.sheet.cell(row, column)
        if isinstance(value, Formula):
            cell.value = "=" + value.text
        elif value is None or isinstance(value, int | float):
            cell.value = value
        else:
            cell.value = re.sub(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "", str(value))
            cell.data_type = "s"
            # Without this mark, Excel makes a formula of "=…" as soon as the cell is edited.
            cell.quotePrefix = cell.value[:1] in ("=", "+", "-", "@")
        for name, style in _LOOKS[look].items():
            setattr(cell, name, style)
        return cell
