"""A practice question: its statement without answers, and its key with the working."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from string import ascii_lowercase
from typing import TYPE_CHECKING, Any

from course_lib.core.errors import DataError
from course_lib.core.marking import Diagnosis
from course_lib.core.markup import NOTHING, Displayed, Html, bold, heading
from course_lib.lessons.kit.maths import prose
from course_lib.lessons.kit.parts import Choice, Part
from course_lib.lessons.kit.steps import numbered

if TYPE_CHECKING:
    from course_lib.display.chart import Chart


@dataclass(frozen=True)
class Draft:
    """What a kind of question makes of its random draws. Text may hold symbols."""

    given: Sequence[str | Html]
    parts: Sequence[Part]
    chart: "Callable[[], Chart] | None" = None


@dataclass(frozen=True, repr=False)
class Question(Displayed):
    """A question in several parts. It displays itself without its answers.

    Attributes
    ----------
    code : str
        Brings back this same question, on any machine.
    topic : str
        The topic's name, such as "chain-ladder".
    marks : int
        The marks of all the parts.
    answers : dict
        Each part's answer as the key prints it, by the part's letter.
    """

    code: str
    topic: str
    title: str
    """The topic's."""
    _draft: Draft

    @property
    def marks(self) -> int:
        """The marks of all the parts."""
        return sum(part.marks for part in self._draft.parts)

    @property
    def answers(self) -> dict[str, str]:
        """Each part's answer as the key prints it, by the part's letter."""
        return {letter: part.answer for letter, part in self.parts.items()}

    def check(self, part: str, answer: Any) -> Diagnosis:
        """Mark the answer to one part, without giving the answer away.

        Parameters
        ----------
        part : str
            The part's letter, such as "a".
        answer : float or str
            A number, which may be typed as "6,648", or the words of an option.

        Returns
        -------
        Diagnosis
        """
        if (letter := str(part).strip("() ").lower()) not in self.parts:
            raise DataError(f"There is no part {part!r}. Choose from: {', '.join(self.parts)}.")
        return self.parts[letter].check(answer)

    def key(self) -> Html:
        """Every part with its answer and its working."""
        parts = (self.prompt(letter) + self.solution(letter) for letter in self.parts)
        return sum(parts, self.heading())

    @property
    def parts(self) -> dict[str, Part]:
        return dict(zip(ascii_lowercase, self._draft.parts, strict=False))

    def heading(self) -> Html:
        words = f"Question {self.code}. {self.title} ({self.marks} marks)"
        return heading(words)

    def facts(self) -> Html:
        given = (prose(item) if isinstance(item, str) else item for item in self._draft.given)
        return sum(given, self.heading())

    @cached_property
    def picture(self) -> Html:
        if self._draft.chart is None:
            return NOTHING
        chart = self._draft.chart()
        source = "data:image/png;base64," + base64.b64encode(chart.png()).decode("ascii")
        size = f'width="{chart.pixels_wide}" style="max-width:100%;height:auto"'
        return Html(f'<img src="{source}" alt="{escape(chart.alt)}" {size}>', chart.alt)

    def prompt(self, letter: str, *, options: bool = False) -> Html:
        part = self.parts[letter]
        listed = (
            f" Choose one: {' / '.join(part.options)}."
            if options and isinstance(part, Choice)
            else ""
        )
        return prose(
            f"({letter}) {part.prompt}{listed} [{part.marks} mark{'s' * (part.marks > 1)}]"
        )

    def solution(self, letter: str) -> Html:
        part = self.parts[letter]
        shown = numbered(part.steps()) + bold(f"Answer: {part.answer}")
        return Html(f'<div style="margin:0 0 14px 22px">{shown.html}</div>', shown.text)

    def render(self) -> Html:
        prompts = (self.prompt(letter, options=True) for letter in self.parts)
        return sum(prompts, self.facts() + self.picture)
