"""Checking a learner's answer to an exercise, without giving the answer away."""

import textwrap
from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np
from IPython.display import display

from course_lib.core.markup import Displayed, Html, notice, paragraph
from course_lib.display.tables import as_html


class Exercise:
    """An answer (a number, a list of numbers or a word) and the help to give on a miss.

    An attempt is right if it is within half a unit of the answer at `decimals`. It is close
    enough within `tolerance`, a share of the answer that allows for rounded factors. `slips`
    maps the explanation of a usual mistake to the value that the mistake gives.
    """

    def __init__(
        self,
        answer: Any,
        *,
        hint: str,
        decimals: int = 0,
        tolerance: float = 0.001,
        slips: Mapping[str, Any] | None = None,
    ) -> None:
        self._answer, self._hint, self._slips = answer, hint, dict(slips or {})
        self._decimals, self._tolerance = decimals, tolerance

    def __repr__(self) -> str:
        return "An exercise. Pass your answer to its check method."

    def check(self, attempt: Any) -> None:
        """Say whether `attempt` is right, and if not, give a hint. None means "not tried"."""
        display(self._verdict(attempt))

    def _verdict(self, attempt: Any) -> Html:
        parts = attempt if isinstance(attempt, list | tuple) else [attempt]
        blank = [part is None or part is ... for part in parts]
        if all(blank):
            return paragraph("Not tried yet. Replace None with your answer.", "color:#888")
        if any(blank):
            return notice(f"Part {blank.index(True) + 1} is still None. Fill in every part.")
        if not isinstance(self._answer, str):
            size = np.size(self._answer)
            try:
                attempt = np.ravel(np.asarray(attempt, dtype=float))
            except (TypeError, ValueError):
                attempt = np.array([])
            if attempt.size != size or not np.isfinite(attempt).all():
                wanted = "one number" if size == 1 else f"a list of {size} numbers"
                return notice(f"Give {wanted}, with no quotes and no thousands separators.")
        if self._near(attempt, self._answer, 0).all():
            return _success("Right.")
        close = self._near(attempt, self._answer, self._tolerance)
        for explanation, value in self._slips.items():
            if self._near(attempt, value, 0 if close.all() else self._tolerance).all():
                return notice(f"Not yet. {explanation}")
        if close.all():
            return _success("Right, within what rounding along the way would explain.")
        progress = f" {close.sum()} of the {close.size} are right." if close.any() else ""
        return notice(f"Not yet.{progress} Hint: {self._hint}")

    def _near(self, attempt: Any, target: Any, tolerance: float) -> np.ndarray:
        if isinstance(target, str):
            return np.array([str(attempt).strip().casefold() == target.casefold()])
        values = np.ravel(np.asarray(target, dtype=float))
        half_unit = 0.5 * 10.0**-self._decimals * (1 + 1e-9)
        return np.abs(attempt - values) <= np.maximum(half_unit, tolerance * np.abs(values))


def solution(title: str, *parts: str | Html | Displayed) -> None:
    """Show a solution, closed until it is clicked. Text is the author's Markdown, with maths.

    A folded Markdown cell would not do: JupyterLab opens it on Run All.
    """
    blocks = [textwrap.dedent(p).strip() if isinstance(p, str) else as_html(p).html for p in parts]
    summary = f'<summary style="cursor:pointer"><b>{escape(title)}</b></summary>'
    markdown = "\n\n".join([f"<details>{summary}", *blocks, "</details>"])
    display({"text/markdown": markdown, "text/plain": title}, raw=True)


def _success(text: str) -> Html:
    return paragraph(text, "border-left:4px solid #009E73;padding-left:8px")
