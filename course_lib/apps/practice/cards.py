"""One question on the screen: a box for each answer, its verdict, and its working."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets

from course_lib.apps.practice.score import Attempt
from course_lib.apps.practice.written import WrittenQuestion
from course_lib.core.errors import DataError
from course_lib.core.marking import Diagnosis
from course_lib.core.markup import Html, notice, paragraph
from course_lib.lessons.kit.parts import Choice
from course_lib.lessons.kit.question import Question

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
        self.part = question.parts[letter]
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
            [panel(question.prompt(letter)), controls, self.verdict, self.working]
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
        self.verdict.value = (found.render() if found else notice("Give an answer first.")).html
        if found:
            self._record([self.attempt(found.accepted)])

    def toggle_working(self) -> None:
        """Open or close the working. Opening it before any answer uses up the first try."""
        opening = not self.working.value
        self.working.value = self._question.solution(self._letter).html if opening else ""
        self.working_button.description = "Hide working" if opening else "Show working"
        self._record([self.attempt(False)])

    def _on_message(self, _: Any, content: dict[str, Any], buffers: Any) -> None:
        if content.get("event") == "submit" and not self.locked:
            self.check()


class QuestionCard:
    """A question's statement and its answer boxes."""

    def __init__(self, question: Question, record: Record, *, exam: bool = False) -> None:
        self.question = question
        self.answers = [AnswerBox(question, letter, record, exam=exam) for letter in question.parts]
        self.box = card(panel(question.facts() + question.picture), *(a.box for a in self.answers))

    def unlock(self) -> None:
        """Offer the verdicts and the working, once a paper is handed in."""
        for answer in self.answers:
            answer.lock(False)


class WrittenCard:
    """A question in words, which the learner marks against its model answer."""

    def __init__(self, question: WrittenQuestion, record: Record, *, exam: bool = False) -> None:
        self.question, self._record = question, record
        self.answers: list[AnswerBox] = []
        hint = "Write your answer here or on paper. This box is not saved."
        draft = widgets.Textarea(placeholder=hint, rows=5, layout={"width": "98%"})
        self.ticks = [
            widgets.Checkbox(
                description=f"Point {n}", indent=False, layout={"width": "80px", "flex": "none"}
            )
            for n in range(1, question.marks + 1)
        ]
        self.reveal_button = button("Show model answer", self._reveal, main=True)
        self.record_button = button("Record my marks", self._mark, main=True)
        self.model, self.verdict = panel(), panel()
        self._points = [panel() for _ in self.ticks]
        rows = [widgets.HBox(pair) for pair in zip(self.ticks, self._points, strict=True)]
        self._marking = widgets.VBox(
            [self.model, *rows, row(self.record_button), self.verdict], layout={"display": "none"}
        )
        self.reveal_button.layout.display = "none" if exam else None
        self.box = card(panel(question.render()), draft, row(self.reveal_button), self._marking)

    def unlock(self) -> None:
        """Offer the model answer, once a paper is handed in."""
        self.reveal_button.layout.display = None

    def _reveal(self) -> None:
        bold = "font-weight:bold"
        ask = paragraph("Tick each point that your answer made. Each is worth one mark.", bold)
        self.model.value = (paragraph("Model answer", bold) + self.question.answer + ask).html
        for place, point in zip(self._points, self.question.points, strict=True):
            place.value = point.html
        self._marking.layout.display, self.reveal_button.layout.display = None, "none"

    def _mark(self) -> None:
        code, topic, made = (
            self.question.code,
            self.question.topic,
            [tick.value for tick in self.ticks],
        )
        self._record([Attempt(f"{code} {n}", topic, 1, right) for n, right in enumerate(made, 1)])
        self.verdict.value = paragraph(f"You gave yourself {sum(made)} of {len(made)}.").html
