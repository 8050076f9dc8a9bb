"""Pages as the bytes of an Excel workbook, in which only a `Live` cell is a formula."""

import io
import re
from collections.abc import Iterable
from typing import Any

from openpyxl import Workbook
from openpyxl.packaging.custom import IntProperty
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from course_lib.lessons.kit.page import Live, Page

FORMAT = 1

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


def workbook_bytes(pages: Iterable[Page]) -> tuple[bytes, list[str]]:
    """The workbook, and a note if its formulas' values could not be stored with them."""
    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "Claims Reserving Workbook"
    book.custom_doc_props.append(IntProperty(name="reserving_workbook_format", value=FORMAT))
    for page in pages:
        sheet = book.create_sheet(page.name)
        sheet.sheet_view.showGridLines = False
        sheet.column_dimensions["A"].width = 30
        sheet.freeze_panes = "B1"
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        for place, content in page.cells.items():
            _fill(sheet.cell(*place), *content)
        for column in range(2, sheet.max_column + 1):
            sheet.column_dimensions[get_column_letter(column)].width = page.width
    book.save(saved := io.BytesIO())
    return _with_values(saved.getvalue())


def _fill(cell: Any, value: Any, look: str, form: str) -> None:
    if isinstance(value, Live):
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
    if form:
        cell.number_format = form


def _with_values(content: bytes) -> tuple[bytes, list[str]]:
    """The workbook with each formula's value stored too, which openpyxl cannot work out."""
    try:
        from formualizer import recalculate_xlsx_bytes  # It has no build for Windows on ARM.

        done = recalculate_xlsx_bytes(content)
        if not done["summary"]["errors"]:
            return done["bytes"], []
        cause = "Some formulas could not be worked out."
    except (ImportError, RuntimeError, OSError) as error:
        cause = f"{error}."
    return content, [
        f"The formulas are saved without their values, so previews will be blank. {cause} "
        "A spreadsheet program works them out on opening."
    ]
