"""One question on the screen: a box for each answer, its verdict, and its working."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets

from course_lib.core.errors import DataError
from course_lib.core.markup import Html, notice
from course_lib.teaching.marking import Diagnosis
from course_lib.teaching.practice.parts import Choice
from course_lib.teaching.practice.question import Question
from course_lib.teaching.practice.score import Attempt

Record = Callable[[Sequence[Attempt]], None]


def button(label: str, action: Callable[[], Any], *, main: bool = False) -> widgets.Button:
    """A button as wide as its label."""
    style = "primary" if main else ""
    made = widgets.Button(description=label, button_style=style, layout={"width": "auto"})
    made.on_click(lambda _: action())
    return made


def row(*children: widgets.Widget) -> widgets.Box:
    """Controls side by side, wrapping on a narrow screen."""
    return widgets.Box(children, layout={"flex_flow": "row wrap"})


def panel(content: Html | None = None) -> widgets.HTML:
    """A place for text."""
    return widgets.HTML(content.html if content else "")


def card(*children: widgets.Widget) -> widgets.VBox:
    """A question's widgets, under a rule."""
    return widgets.VBox(children, layout={"border_top": "1px solid #888", "margin": "10px 0 0"})


class AnswerBox:
    """One part. In an exam it has no buttons until the paper is handed in."""

    def __init__(self, question: Question, letter: str, record: Record, *, exam: bool) -> None:
        self._question, self._letter, self._record = question, letter, record
        self.part = question._parts[letter]
        look = {"description": f"Answer ({letter})", "style": {"description_width": "initial"}}
        if isinstance(self.part, Choice):
            options = ["", *self.part.options]
            self.entry = widgets.Dropdown(options=options, layout={"width": "auto"}, **look)
        else:
            self.entry = widgets.Text(layout={"width": "240px"}, **look)
            # Enter submits, as the Check button does.
            self.entry.on_msg(self._on_message)
        self.verdict, self.working = panel(), panel()
        self.check_button = button("Check", self.check, main=True)
        self.working_button = button("Show working", self.toggle_working)
        controls = row(self.entry, self.check_button, self.working_button)
        self.box = widgets.VBox(
            [panel(question._prompt(letter)), controls, self.verdict, self.working]
        )
        self.lock(exam)

    def lock(self, locked: bool) -> None:
        """Withhold the verdict and the working, or offer them."""
        self.locked = locked
        for control in (self.check_button, self.working_button):
            control.layout.display = "none" if locked else None

    def mark(self) -> Diagnosis | None:
        """The verdict on what is typed, or None for a blank. Other text is a DataError."""
        return self.part.check(self.entry.value) if self.entry.value.strip() else None

    def attempt(self, right: bool) -> Attempt:
        """This part, as the score keeps it."""
        name = f"{self._question.code} {self._letter}"
        return Attempt(name, self._question.topic, self.part.marks, right)

    def check(self) -> None:
        """Show the verdict and score it. A blank or a typing error costs nothing."""
        try:
            found = self.mark()
        except DataError as error:
            self.verdict.value = notice(str(error)).html
            return
        self.verdict.value = (found._display() if found else notice("Give an answer first.")).html
        if found:
            self._record([self.attempt(found.accepted)])

    def toggle_working(self) -> None:
        """Open or close the working. Opening it before any answer uses up the first try."""
        opening = not self.working.value
        self.working.value = self._question._solution(self._letter).html if opening else ""
        self.working_button.description = "Hide working" if opening else "Show working"
        self._record([self.attempt(False)])

    def _on_message(self, _: Any, content: dict[str, Any], buffers: Any) -> None:
        if content.get("event") == "submit" and not self.locked:
            self.check()


class QuestionCard:
    """A question's statement and its answer boxes."""

    def __init__(self, question: Question, record: Record, *, exam: bool = False) -> None:
        self.question = question
        self.answers = [
            AnswerBox(question, letter, record, exam=exam) for letter in question._parts
        ]
        self.box = card(
            panel(question._facts() + question._picture), *(a.box for a in self.answers)
        )
