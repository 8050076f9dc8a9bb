"""The user's own cells, each coloured by the role that the reader gave it."""

from html import escape

from course_lib.core.markup import Html
from course_lib.readers.cells.cell import Cell, Sheet, letters

_MOST_ROWS, _MOST_COLUMNS = 40, 30

# Translucent, to suit light and dark themes. Each role's name is also written under its cells.
_LOOKS = {
    "amount": "background:rgba(86,180,233,.25)",
    "origin": "background:rgba(0,158,115,.28)",
    "age": "background:rgba(240,228,66,.35)",
    "factor": "background:rgba(204,121,167,.35)",
    "premium": "background:rgba(230,159,0,.35)",
    "loss ratio": "background:rgba(230,159,0,.2)",
    "prior": "background:rgba(230,159,0,.2)",
    "total": "background:rgba(128,128,128,.2)",
    "heading": "font-weight:bold",
    "title": "font-style:italic",
    "unused": "color:#888",
    "ignored": "color:#888",
    "problem": "background:rgba(213,94,0,.45);font-weight:bold;outline:2px solid #D55E00",
}
_FRAME = "padding:2px 8px;text-align:right;border:1px solid rgba(128,128,128,.3);line-height:1.2"
_SMALL = "font-size:10px;font-weight:normal;font-style:normal;opacity:.75"


def role_grid(sheet: Sheet) -> Html:
    """The top left of the sheet, with its line numbers and column letters, and any faulty line."""
    lines: dict[int, list[Cell]] = {}
    for n, row in enumerate(sheet.rows):
        if n < _MOST_ROWS or any(cell.role == "problem" for cell in row):
            lines.setdefault(row[0].line, []).extend(row)
    full = max(cell.column for row in lines.values() for cell in row) + 1
    width = min(full, _MOST_COLUMNS)
    rows = ["<tr>" + "".join(map(_margin, ["", *map(letters, range(width))])) + "</tr>"]
    text = []
    for line, row in lines.items():
        cells = {cell.column: cell for cell in row}
        shown = [cells.get(k, Cell()) for k in range(width)]
        rows.append(f"<tr>{_margin(str(line))}{''.join(map(_cell, shown))}</tr>")
        text.append(", ".join(f"{c.text} [{c.role}]" for c in shown if c.text and c.role))
    cut = ""
    if len(sheet.rows) > _MOST_ROWS or full > width:
        cut = f"A corner of the {len(sheet.rows):,} rows is shown."
    html = (
        '<div class="mathjax_ignore" style="overflow-x:auto"><table style="border-collapse:'
        f'collapse;font-size:13px;margin:6px 0;width:auto">{"".join(rows)}</table>{cut}</div>'
    )
    return Html(html, "\n".join(filter(None, [*text, cut])))


def _margin(label: str) -> str:
    return f'<th style="{_FRAME};{_SMALL};text-align:center">{label}</th>'


def _cell(cell: Cell) -> str:
    role = cell.role if cell.role == "problem" or not cell.is_blank else ""
    text = escape(cell.text if len(cell.text) <= 40 else cell.text[:40] + "…")
    label = f'<br><span style="{_SMALL}">{role}</span>' if role else ""
    return f'<td style="{_FRAME};{_LOOKS.get(role, "")}">{text}{label}</td>'
