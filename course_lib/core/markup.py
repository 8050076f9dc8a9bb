"""HTML tables and paragraphs. Every piece of text is escaped here, so a label stays text."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Mask

Decimals = int | Mapping[Any, int] | None

# Inline and translucent: these survive JupyterLab's sanitizer, and suit light and dark themes.
# Each mark differs by more than its colour.
MARKS = {
    "projected": "font-style:italic;background-color:rgba(86,180,233,0.22)",
    "focus": "font-weight:bold;background-color:rgba(230,159,0,0.45)",
    "source": "text-decoration:underline;background-color:rgba(0,158,115,0.28)",
    "dropped": "text-decoration:line-through;background-color:rgba(213,94,0,0.28)",
    "total": "font-weight:bold",
}
# Where styles are stripped, as on GitHub, a tag still sets the cell apart.
_TAGS = {"projected": "i", "focus": "b", "source": "ins", "dropped": "s"}

_NO_MATHS = "mathjax_ignore"  # A label with two dollar signs is not a formula.

# A table inside a widget gets none of the notebook's styling, so each table carries its own.
_CSS = (
    "<style>div.rw{overflow-x:auto}div.rw table{border-collapse:collapse;margin:.2em 0 .7em;"
    "font-size:13px;line-height:1.3;font-variant-numeric:tabular-nums;table-layout:auto;"
    "width:auto}div.rw td,div.rw th{padding:.28em .6em;text-align:right;border:0}"
    "div.rw thead{border-bottom:1px solid #888}div.rw table tbody tr:nth-child(n)"
    "{background:none}div.rw p{margin:.4em 0 .1em}</style>"
)


@dataclass(frozen=True)
class Html:
    """Finished markup for a notebook, with the same content as plain text.

    Attributes
    ----------
    html, text : str
        The markup, and the plain text.
    """

    html: str
    text: str

    def _repr_html_(self) -> str:
        return self.html

    def __repr__(self) -> str:
        return self.text

    def __add__(self, other: "Html") -> "Html":
        return Html(self.html + other.html, "\n".join(filter(None, [self.text, other.text])))


NOTHING = Html("", "")  # Shows nothing, and starts a sum: `sum(parts, NOTHING)`.


def formatted(value: Any, decimals: int = 0) -> str:
    """A number with thousands separators, a blank for a missing value, and text as it is.

    >>> formatted(6647.69), formatted(-0.001, 2), formatted(2.5), formatted(float("nan"))
    ('6,648', '0.00', '3', '')
    """
    if isinstance(value, Real) and not isinstance(value, bool):
        # A half rounds up, as in the textbooks, even if floating point has left it just short.
        rounding_slack = math.copysign(1e-7 * 10.0**-decimals, value)
        return "" if value != value else f"{float(value) + rounding_slack:z,.{decimals}f}"
    return "" if value is None or value is pd.NA else str(value)


def suitable_decimals(values: Any) -> int:
    """Decimals that show the largest of `values` to four figures; none for whole numbers."""
    flat = np.ravel(values)
    if flat.dtype.kind != "f":
        flat = np.array([v for v in flat if isinstance(v, Real) and not isinstance(v, Integral)])
    flat = flat[np.isfinite(flat)]
    if np.allclose(flat, np.round(flat), rtol=0, atol=1e-9):
        return 0
    return int(np.clip(3 - np.floor(np.log10(np.abs(flat).max())), 0, 6))


def paragraph(text: str, style: str = "") -> Html:
    """One paragraph of plain text."""
    look = f'class="{_NO_MATHS}" style="margin:6px 0;line-height:1.45;{style}"'
    return Html(f"<p {look}>{escape(text)}</p>", text)


def notice(text: str) -> Html:
    """A paragraph that stands out: a warning, or a problem with the reader's input."""
    return paragraph(text, "border-left:4px solid #E69F00;padding-left:8px")


def success(text: str) -> Html:
    """A paragraph that says that something is right."""
    return paragraph(text, "border-left:4px solid #009E73;padding-left:8px")


def quiet(text: str, *, small: bool = False) -> Html:
    """A grey paragraph: a hint, a status or a caption."""
    return paragraph(text, "color:#888;font-size:90%" if small else "color:#888")


def bold(text: str) -> Html:
    """A paragraph in bold: a headline or a verdict."""
    return paragraph(text, "font-weight:bold")


def heading(text: str) -> Html:
    """A title, which stays on the same printed page as what follows it."""
    return paragraph(text, "font-weight:bold;font-size:115%;break-after:avoid")


def link(text: str, target: str, *, new_tab: bool = False) -> Html:
    """A link, which can stand in a table's cell."""
    where = ' target="_blank"' if new_tab else ""
    return Html(f'<a href="{escape(target)}"{where}>{escape(text)}</a>', text)


def table(
    data: pd.DataFrame | pd.Series,
    decimals: Decimals = None,
    *,
    caption: str = "",
    marks: Mapping[str, Mask] | None = None,
) -> Html:
    """Show a table with thousands separators, and blanks for missing values.

    Parameters
    ----------
    data : DataFrame or Series
        A Series lies flat, as one row. Labels and text are never read as HTML.
    decimals : int or dict, optional
        One number, or one for each column name. Any other column shows its largest value to four
        figures, or has no decimals if all its values are whole.
    caption : str, optional
        A line above the table.
    marks : dict, optional
        Maps "projected", "focus", "source", "dropped" or "total" to a boolean array of the cells to
        set apart in that way.

    Returns
    -------
    Html
        A table that displays itself. ``text`` has it as plain text, and ``html`` as HTML.

    Examples
    --------
    >>> import course_lib as cl
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"reserve": [1234.5, 20], "share": [0.984, None]}, ["A", "B"])
    >>> print(cl.table(frame, {"share": 2}, caption="Reserves"))
    Reserves
       reserve  share
    A    1,235   0.98
    B       20
    """
    frame = data.to_frame(data.name or "").T if isinstance(data, pd.Series) else data
    values = frame.to_numpy(dtype=object)
    if isinstance(data, pd.Series) and decimals is None:
        decimals = suitable_decimals(values)
    chosen = dict.fromkeys(frame.columns, decimals) if isinstance(decimals, int) else decimals or {}
    places = [
        chosen[name] if name in chosen else suitable_decimals(column)
        for name, column in zip(frame.columns, values.T, strict=True)
    ]
    styles = np.full(frame.shape, "", dtype=object)
    for j, column in enumerate(values.T):
        if any(isinstance(value, str | Html) and len(str(value)) > 14 for value in column):
            styles[:, j] = "text-align:left;"
    aligned, tags = styles.copy(), np.full(frame.shape, "", dtype=object)
    for mark, mask in (marks or {}).items():
        cells = np.broadcast_to(np.asarray(mask, dtype=bool), frame.shape)
        styles[cells] = aligned[cells] + MARKS[mark]
        tags[cells] = _TAGS.get(mark, "")

    corner = " \\ ".join(str(name) for name in (frame.index.name, frame.columns.name) if name)
    header = [corner, *map(str, frame.columns)]
    rows: list[list[str | Html]] = [
        [str(label), *map(_content, row, places)]
        for label, row in zip(frame.index, values, strict=True)
    ]
    header_styles = ["", *(aligned[0] if rows else [""] * len(places))]
    head = "".join(_cell("th", *cell) for cell in zip(header, header_styles, strict=True))
    body = "".join(
        f"<tr>{_cell('th', row[0], '')}"
        + "".join(_cell("td", *cell) for cell in zip(row[1:], style, tag, strict=True))
        + "</tr>"
        for row, style, tag in zip(rows, styles, tags, strict=True)
    )
    title = f"<p><em>{escape(caption)}</em></p>" if caption else ""
    html = (
        f'{_CSS}<div class="rw {_NO_MATHS}">{title}<table><thead><tr>{head}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>"
    )
    shown = Html(html, "\n".join(filter(None, [caption, *_in_columns([header, *rows])])))
    notes = frame.attrs.get("footnotes", {})
    labels = [label for label in notes if label in frame.columns or label in frame.index]
    return sum(map(paragraph, dict.fromkeys(notes[label] for label in labels)), shown)


def with_footnote(frame: pd.DataFrame, text: str, *labels: str) -> pd.DataFrame:
    """Have `table` put `text` under this frame, or under any part with one of these labels.

    >>> frame = with_footnote(pd.DataFrame({"mean": [5], "s.d.": [1]}), "Too low.", "s.d.")
    >>> "Too low." in table(frame.T).text, "Too low." in table(frame[["mean"]]).text
    (True, False)
    """
    frame.attrs["footnotes"] = dict.fromkeys(labels, text)
    return frame


def _content(value: Any, decimals: int) -> str | Html:
    return value if isinstance(value, Html) else formatted(value, decimals)


def _cell(tag: str, content: str | Html, style: str, inner_tag: str = "") -> str:
    attribute = f' style="{style}"' if style else ""
    inside = content.html if isinstance(content, Html) else escape(content)
    if inner_tag and inside:
        inside = f"<{inner_tag}>{inside}</{inner_tag}>"
    return f"<{tag}{attribute}>{inside}</{tag}>"


def _in_columns(cells: list[list[Any]]) -> list[str]:
    rows = [list(map(str, row)) for row in cells]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)).rstrip() for row in rows]


class Displayed:
    """Gives a class its HTML and its text form from one method, `render`."""

    def render(self) -> Html:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return self.render().html

    def __repr__(self) -> str:
        return self.render().text
