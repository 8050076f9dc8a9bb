"""A worked solution: steps, each a formula, the numbers put into it, and the results."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from course_lib.core.markup import NOTHING, Displayed, Html, heading, notice, paragraph, quiet
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.maths import added, figure, maths, places, prose, signed, term

FACTOR = 5
"""Decimals shown for factors and shares."""
MOST_LINES = 60


@dataclass(frozen=True)
class Line:
    """symbol = numbers = value. `numbers` is empty where the value is given."""

    symbol: str
    numbers: str
    value: float
    decimals: int | None = None
    """Left out, the value is shown to five figures."""
    label: str = ""
    """Plain text that says what the line is about, such as an origin."""

    def render(self) -> Html:
        result = signed(self.value, places(self.value) if self.decimals is None else self.decimals)
        numbers = [] if self.numbers in ("", result, f"({result})") else [self.numbers]
        left = maths(" = ".join([self.symbol, *numbers]))
        label = f"{self.label}: " if self.label else ""
        html = (
            '<div style="margin:3px 0 3px 22px;break-inside:avoid">'
            f"{escape(label)}{left.html} =&nbsp;<b>{result}</b></div>"
        )
        return Html(html, f"    {label}{left.text} = {result}")


@dataclass(frozen=True)
class Step:
    """One formula and its uses. `title` is plain text; `formula` and `note` may hold symbols."""

    title: str
    formula: str
    lines: Sequence[Line] = ()
    note: str = ""
    table: Html | None = None

    def render(self, number: int) -> Html:
        shown = paragraph(f"{number}. {self.title}", "font-weight:bold;break-after:avoid")
        if self.formula:
            formula = maths(self.formula)
            look = "margin:4px 0 6px 10px;padding-left:9px;border-left:3px solid #56B4E9"
            html = f'<div style="{look};break-inside:avoid;break-after:avoid">{formula.html}</div>'
            shown += Html(html, f"  {formula.text}")
        lines, half = list(self.lines), MOST_LINES // 2
        if len(lines) > MOST_LINES:
            gap = paragraph(f"… and {len(lines) - MOST_LINES:,} more lines of the same form …")
            parts = [*map(Line.render, lines[:half]), gap, *map(Line.render, lines[-half:])]
        else:
            parts = [line.render() for line in lines]
        parts += [self.table] if self.table else []
        return sum([*parts, *([prose(self.note)] if self.note else [])], shown)


@dataclass(frozen=True, repr=False)
class Working(Displayed):
    """A worked solution, from `working`. It displays itself.

    Attributes
    ----------
    html : str
        Plain HTML, which needs no style sheet, script or network.
    text : str
        The same steps as plain text.
    """

    _title: str
    _steps: Sequence[Step]
    _warnings: Sequence[str] = ()
    _rounds_factors: bool = False
    _has_indices: bool = True

    @property
    def html(self) -> str:
        """Plain HTML, which needs no style sheet, script or network."""
        return self.render().html

    @property
    def text(self) -> str:
        """The same steps as plain text."""
        return self.render().text

    def render(self) -> Html:
        figures = "Apart from f and λ, figures" if self._rounds_factors else "Figures"
        reminder = (
            "Rows i and columns j count from 0. "
            * self._has_indices
            + f"{figures} are shown rounded and carried unrounded, so a last digit may differ "
            "from yours."
        )
        head = heading(self._title) + quiet(reminder)
        return sum(map(notice, self._warnings), head) + numbered(self._steps)


def numbered(steps: Iterable[Step]) -> Html:
    """Steps in order. One with nothing to show is left out."""
    kept = [step for step in steps if step.lines or step.table or step.note]
    body = sum((step.render(n) for n, step in enumerate(kept, 1)), NOTHING)
    return Html(f'<div class="mathjax_ignore" style="line-height:1.5">{body.html}</div>', body.text)


def origin_label(triangle: Triangle, i: int) -> str:
    """How a line names row i."""
    return f"Origin {triangle.origins[i]}"


def open_rows(result: ReserveResult, row: int | None) -> list[int]:
    """The row asked for, or else every row that has something left to pay."""
    rows = np.flatnonzero(result.future.any(axis=1)).tolist() if row is None else [row]
    return rows or list(range(result.triangle.shape[0]))


def amount_places(result: ReserveResult) -> int:
    """Decimals for the amounts that a method computed."""
    return places(result.completed[-MOST_LINES:], 6)


def latest(triangle: Triangle, i: int) -> str:
    """Row i's latest amount, as it goes into a formula."""
    row = triangle.values[i]
    return figure(row[~np.isnan(row)][-1], 6)


def subtraction_step(result: ReserveResult, rows: Sequence[int], *, total: bool = False) -> Step:
    """Ultimate less latest, for any method."""
    triangle, shown, reserves = result.triangle, amount_places(result), result.reserves
    lines = [
        Line(
            f"R̂_{{{i}}}",
            f"{term(result.completed[i, -1], shown)} − {latest(triangle, i)}",
            reserves[i],
            shown,
            origin_label(triangle, i),
        )
        for i in rows
    ]
    lines += [total_line(result, rows)] if total else []
    return Step("Reserves", "R̂_{i} = ultimate − latest cumulative amount", lines)


def total_line(result: ReserveResult, rows: Sequence[int], symbol: str = "R̂") -> Line:
    """The sum of the origins' reserves."""
    shown = amount_places(result)
    numbers = added(result.reserves[list(rows)], shown)
    return Line(symbol, numbers, result.total_reserve, shown, "Total")
