"""Checking a learner's answer to an exercise, without giving the answer away."""

import textwrap
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from html import escape
from typing import Any

import numpy as np
from IPython.display import display

from course_lib.apps.diagnose import target_of
from course_lib.core.errors import DataError
from course_lib.core.marking import Diagnosis, Target, judge, least_decimals
from course_lib.core.markup import Displayed, Html, notice, quiet, success
from course_lib.display.tables import as_html
from course_lib.lessons.catalogue import DEFAULT
from course_lib.readers.number_formats import read_figure


class Exercise:
    """An exercise that marks a learner's attempt, and helps without giving the answer away.

    Parameters
    ----------
    answer : number, result, list of these, or str
        What is right. Give a method's result, in place of a figure from it, to accept the
        roundings and alternatives, and name the slips, that `diagnose` knows. A str is a word,
        in any case.
    hint : str
        What to say of a wrong attempt that no slip explains.
    decimals : int, default 0
        An attempt is right if it is within half a unit of the answer at this many decimals.
        A result's figure that is below 1 needs at least two significant figures.
    tolerance : float, default 0.001
        An attempt within this share of the answer is accepted as rounding: 0.001 is 0.1%.
    slips : dict, optional
        From the explanation of a usual mistake to the figure, figures or word that it gives.
        These come before a result's own slips.
    alternatives : dict, optional
        From a remark on another method that earns the marks to the figure, figures or word that
        it gives.
    quantity : str, optional
        Which figure of a result is asked for, as in `diagnose`. The default is the reserve, its
        present value if there is a `rate`, or a test's p-value.
    origin : label, optional
        The origin whose figure is asked for. The default is the total.
    rate : float, optional
        The annual effective rate of a present value, such as 0.05.
    timing : float, default 0.5
        How far through its period a payment falls, for a present value.

    Examples
    --------
    >>> Exercise(0.125, hint="One in eight.", decimals=3).check("12.5%")
    Right.
    >>> from course_lib import chain_ladder, load_triangle
    >>> exercise = Exercise(chain_ladder(load_triangle("hardy_2_1")), hint="Find the factors.")
    >>> exercise.check("6,530")
    Right but for rounding: that figure follows from factors rounded to 3 decimals.
    """

    def __init__(
        self,
        answer: Any,
        *,
        hint: str,
        decimals: int = 0,
        tolerance: float = 0.001,
        slips: Mapping[str, Any] | None = None,
        alternatives: Mapping[str, Any] | None = None,
        quantity: str | None = None,
        origin: Hashable | None = None,
        rate: float | None = None,
        timing: float = 0.5,
    ) -> None:
        self._hint, self._slips = hint, dict(slips or {})
        self._alternatives = dict(alternatives or {})
        self._decimals, self._tolerance = decimals, tolerance
        self._choice = quantity, origin, rate, timing
        parts = [] if isinstance(answer, str) else _flat(answer)
        has_result = any(map(_is_result, parts))
        if not has_result and self._choice != (None, None, None, 0.5):
            raise DataError(
                "`quantity`, `origin`, `rate` and `timing` pick a figure from a result. "
                f"Give one as the answer, such as {DEFAULT}(triangle), or leave them out."
            )
        self._parts = [self._part(part) for part in parts]
        self._answer = answer if isinstance(answer, str) else [t.value for t, _ in self._parts]

    def __repr__(self) -> str:
        return "An exercise. Pass your answer to its check method."

    def check(self, attempt: Any) -> None:
        """Show whether an attempt is right, and if it is not, the slip behind it or the hint.

        Parameters
        ----------
        attempt : number, str, list of these, or None
            A figure may be text as it is written, such as "6,648" or "12.5%", which is 0.125.
            None means that the exercise has not been tried.
        """
        display(self._verdict(attempt))

    def _verdict(self, attempt: Any) -> Html:
        parts = attempt if isinstance(attempt, list | tuple) else [attempt]
        blank = [part is None or part is ... for part in parts]
        if all(blank):
            return quiet("Not tried yet. Replace None with your answer.")
        if any(blank):
            return notice(f"Part {blank.index(True) + 1} is still None. Fill in every part.")
        if isinstance(self._answer, str):
            return self._word_verdict(str(attempt).strip().casefold(), self._answer)
        if len(figures := _figures(attempt)) != (size := len(self._parts)):
            wanted = "one number" if size == 1 else f"a list of {size} numbers"
            return notice(f'Give {wanted}. A figure with separators needs quotes: "1,000,000".')

        marks = _marked(self._parts, figures)
        if all(mark.verdict == "right" for mark in marks):
            return success("Right.")
        right = sum(mark.accepted for mark in marks)
        # What rounding explains is taken for another answer only if it is that answer exactly.
        enough = ("right",) if right == size else ("right", "rounding")

        def gives(value: Any) -> bool:
            other = [self._part(part) for part in np.broadcast_to(_flat(value), size)]
            return all(mark.verdict in enough for mark in _marked(other, figures))

        if known := self._known(gives):
            return known
        if right == size:
            said = {mark.message for mark in marks if mark.verdict != "right"}
            alike = len(said) == 1 and all(mark.verdict != "alternative" for mark in marks)
            return success(said.pop() if alike else _messages(marks, "rounding", "alternative"))
        # An exercise may ask for a percentage, whose 5.6 is not the 0.056 that "5.6%" means.
        bare = [p.replace("%", "") if isinstance(p, str) else p for p in _flat(attempt)]
        if all(mark.accepted for mark in _marked(self._parts, _figures(bare))):
            return notice('Give that without the per cent sign: "1%" is read as 0.01.')
        progress = f" {right} of the {size} are right." if right else ""
        return notice(f"Not yet.{progress} {_messages(marks, 'slip') or f'Hint: {self._hint}'}")

    def _word_verdict(self, word: str, answer: str) -> Html:
        if word == answer.casefold():
            return success("Right.")
        known = self._known(lambda value: word == str(value).casefold())
        return known or notice(f"Not yet. Hint: {self._hint}")

    def _known(self, gives: Callable[[Any], bool]) -> Html | None:
        """The verdict of the first alternative, or else the first slip, that gives the attempt."""
        for remark, value in self._alternatives.items():
            if gives(value):
                return success(f"Right. {remark}")
        for explanation, value in self._slips.items():
            if gives(value):
                return notice(f"Not yet. {explanation}")
        return None

    def _part(self, answer: Any) -> tuple[Target, int]:
        """The target of one number or result, and the decimals to which it is marked."""
        if _is_result(answer):
            target = target_of(answer, *self._choice)
            decimals = max(self._decimals, least_decimals(target.value))
        else:
            target, decimals = Target(float(answer)), self._decimals
        # The tolerance includes the half unit, and an allowance is on top of it.
        room = self._tolerance * abs(target.value) - 0.5 * 10.0**-decimals
        return replace(target, allowance=max(target.allowance, room)), decimals


def solution(title: str, *parts: str | Html | Displayed) -> None:
    """Show a solution in a notebook, closed until its title is clicked.

    A folded Markdown cell would not do: JupyterLab opens it on Run All.

    Parameters
    ----------
    title : str
        The line to click, as plain text, such as "Solution to Exercise 2A".
    *parts : str, table or result
        The solution, in order. A str is the author's Markdown, with maths, and is not escaped.
        Anything else is shown as it displays itself.
    """
    blocks = [textwrap.dedent(p).strip() if isinstance(p, str) else as_html(p).html for p in parts]
    summary = f'<summary style="cursor:pointer"><b>{escape(title)}</b></summary>'
    markdown = "\n\n".join([f"<details>{summary}", *blocks, "</details>"])
    display({"text/markdown": markdown, "text/plain": title}, raw=True)


def _is_result(answer: Any) -> bool:
    return isinstance(answer, Displayed)


def _flat(values: Any) -> list[Any]:
    return np.asarray(values, dtype=object).ravel().tolist()


def _figures(attempt: Any) -> list[float]:
    """The numbers of an attempt, or none if any part of it is not a number."""
    try:
        return [read_figure(p if isinstance(p, str) else float(p))[0] for p in _flat(attempt)]
    except (TypeError, ValueError, OverflowError):
        return []


def _marked(parts: Sequence[tuple[Target, int]], figures: Sequence[float]) -> list[Diagnosis]:
    return [judge(target, x, places) for (target, places), x in zip(parts, figures, strict=True)]


def _messages(marks: Sequence[Diagnosis], *verdicts: str) -> str:
    """What the marker said of the parts with these verdicts, numbered if there are several."""
    return " ".join(
        f"Part {k}: {mark.message}" if len(marks) > 1 else mark.message
        for k, mark in enumerate(marks, 1)
        if mark.verdict in verdicts
    )
