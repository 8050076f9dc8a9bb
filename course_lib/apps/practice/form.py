"""The practice form: pick topics, answer, and see the score. It needs no code from the learner."""

import random
import re
from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path

import ipywidgets as widgets

from course_lib.apps.practice.cards import QuestionCard, WrittenCard, button, panel, row
from course_lib.apps.practice.papers import SEEDS, kinds_of, mock_paper, practice_question
from course_lib.apps.practice.score import Attempt, Score
from course_lib.apps.practice.written import WRITTEN, WrittenQuestion
from course_lib.core.errors import DataError
from course_lib.core.markup import bold, notice, paragraph, quiet
from course_lib.display.widget import display_live
from course_lib.lessons.catalogue import TOPICS, chosen_topics
from course_lib.lessons.kit.question import Question

SAMPLE = "CL1-1"
MINUTES_A_MARK = 3
MOST_QUESTIONS = 20


class PracticeForm:
    """Fresh questions on the chosen topics, marked as they are answered."""

    def __init__(self, topics: Sequence[str], score: Score) -> None:
        self._score, self._random = score, random.Random()
        self._cards: list[QuestionCard | WrittenCard] = []
        self._deck: list[str] = []
        self._written_deck: list[WrittenQuestion] = []
        self._ticks = {
            name: widgets.Checkbox(
                name in topics, description=topic.title, indent=False, layout={"width": "210px"}
            )
            for name, topic in TOPICS.items()
        }
        for tick in self._ticks.values():
            tick.observe(self._drop_decks, names="value")
        self._code = widgets.Text(
            description="Code",
            placeholder="CL3-4821",
            style={"description_width": "initial"},
            layout={"width": "200px", "margin": "2px 2px 2px 20px"},
        )
        self._message, self._outcome, self._scores = panel(), panel(), panel(score.render())
        self._sheet, self._below = widgets.VBox(), row()
        actions = {
            "New question": self._new_question,
            "Written question": lambda: self._set([self._deal_written()]),
            "Mock paper": self._mock_paper,
            "Open": self._open,
            "Tick all or none": self._tick_all,
            "Next question": self._next_question,
            "Hand in": self._hand_in,
        }
        self._buttons = {
            label: button(label, self._guarded(action), main=label in ("New question", "Hand in"))
            for label, action in actions.items()
        }
        new, written, mock, open_code, tick_all, *_ = self._buttons.values()
        self._box = widgets.VBox(
            [
                row(*self._ticks.values(), tick_all),
                row(new, written, mock, self._code, open_code),
                self._message,
                self._sheet,
                self._below,
                self._outcome,
                self._scores,
            ]
        )
        self._new_question()

    def _guarded(self, action: Callable[[], None]) -> Callable[[], None]:
        def run() -> None:
            self._message.value = ""
            try:
                action()
            except DataError as error:
                self._message.value = notice(str(error)).html
            except Exception as error:
                # Jupyter hides an exception in a callback.
                self._message.value = notice(f"The form failed: {error!r}").html
                raise

        return run

    def _topics(self) -> list[str]:
        if not (ticked := [name for name, tick in self._ticks.items() if tick.value]):
            raise DataError("Tick at least one topic.")
        return ticked

    def _tick_all(self) -> None:
        value = not all(tick.value for tick in self._ticks.values())
        for tick in self._ticks.values():
            tick.value = value

    def _new_question(self) -> None:
        """Kinds are dealt like cards, so that each comes up before any comes twice."""
        if not self._deck:
            self._deck = kinds_of(self._topics())
            self._random.shuffle(self._deck)
        self._set([practice_question(f"{self._deck.pop()}-{self._random.randrange(SEEDS)}")])

    def _deal_written(self) -> WrittenQuestion:
        if not self._written_deck:
            topics = self._topics()
            self._written_deck = [question for question in WRITTEN if question.topic in topics]
            if not self._written_deck:
                raise DataError("These topics have no written questions. Tick another.")
            self._random.shuffle(self._written_deck)
        return self._written_deck.pop()

    def _drop_decks(self, _: object) -> None:
        self._deck, self._written_deck = [], []

    def _next_question(self) -> None:
        if isinstance(self._cards[0], WrittenCard):
            self._set([self._deal_written()])
        else:
            self._new_question()

    def _mock_paper(self) -> None:
        calculations = mock_paper(self._random.randrange(SEEDS), topics=self._topics())
        written = any(question.topic in self._topics() for question in WRITTEN)
        self._set([*calculations, *([self._deal_written()] if written else [])])

    def _open(self) -> None:
        codes = [
            code.strip() for code in re.split("[,;]", self._code.value.strip(" .")) if code.strip()
        ]
        if not 0 < len(codes) <= MOST_QUESTIONS:
            raise DataError(
                f"Type a question's code, or up to {MOST_QUESTIONS} with commas between."
            )
        self._set([_by_code(code) for code in codes])

    def _set(self, questions: Sequence[Question | WrittenQuestion]) -> None:
        """Several questions make a paper, which is marked only when it is handed in."""
        exam = len(questions) > 1
        self._cards = [
            (
                QuestionCard(q, self._record, exam=exam)
                if isinstance(q, Question)
                else WrittenCard(q, self._record, exam=exam)
            )
            for q in questions
        ]
        boxes = [card.box for card in self._cards]
        if exam:
            marks = sum(question.marks for question in questions)
            words = (
                f"A paper of {marks} marks. Allow {MINUTES_A_MARK * marks} minutes, then hand it "
                f"in. To sit it again, open these codes: {', '.join(q.code for q in questions)}."
            )
            boxes.insert(0, panel(paragraph(words)))
        self._replace(boxes, "Hand in" if exam else "Next question")

    def _replace(self, boxes: Sequence[widgets.Widget], below: str) -> None:
        old, self._sheet.children = self._sheet.children, boxes
        self._below.children, self._outcome.value = [self._buttons[below]], ""
        for box in old:
            _close(box)

    def _hand_in(self) -> None:
        answers = [answer for card in self._cards for answer in card.answers]
        try:
            verdicts = [answer.mark() for answer in answers]
        except DataError as error:
            self._outcome.value = notice(f"Not handed in yet. {error}").html
            return
        attempts = []
        for answer, found in zip(answers, verdicts, strict=True):
            answer.verdict.value = (found.render() if found else notice("Not answered.")).html
            attempts.append(answer.attempt(bool(found and found.accepted)))
        for card in self._cards:
            card.unlock()
        self._record(attempts)
        won, total = sum(a.marks for a in attempts if a.right), sum(a.marks for a in attempts)
        self._below.children = []
        words = f"You scored {won} of {total} on the calculations. " if attempts else ""
        words += "The solutions are now open to you."
        if any(isinstance(card, WrittenCard) for card in self._cards):
            words += " Mark written answers yourself, against the model answer."
        self._outcome.value = bold(words).html

    def _record(self, attempts: Sequence[Attempt]) -> None:
        self._score.record(attempts)
        self._scores.value = self._score.render().html

    def _ipython_display_(self) -> None:
        """The stored view is one fixed question, so that it holds no one's score."""
        note = (
            "Static view. Run the notebook to pick topics and answer. A question looks like this."
        )
        display_live(self._box, quiet(note) + practice_question(SAMPLE).render())


def practice_form(
    *,
    topics: Iterable[str] | str | None = None,
    score_file: str | PathLike[str] | None = "practice_score.json",
) -> PracticeForm:
    """A form that sets questions, marks them, and keeps a score by topic.

    Parameters
    ----------
    topics : str or list of str, optional
        The topics that are ticked at the start. By default, those that ASTAM sets.
    score_file : str, Path or None, default "practice_score.json"
        Where the score is saved, once there is an answer to record. With None it is not saved.

    Returns
    -------
    PracticeForm
        It displays itself as the last line of a cell.
    """
    path = None if score_file is None else Path(score_file).expanduser().resolve()
    return PracticeForm(chosen_topics(topics), Score(path))


def _by_code(code: str) -> Question | WrittenQuestion:
    if not code.upper().startswith("W"):
        return practice_question(code)
    if found := next((question for question in WRITTEN if question.code == code.upper()), None):
        return found
    raise DataError(f"There is no written question {code!r}. One looks like {WRITTEN[0].code}.")


def _close(widget: widgets.Widget) -> None:
    """The kernel and the browser both keep a widget until it is closed."""
    for part in (
        *getattr(widget, "children", ()),
        getattr(widget, "layout", None),
        getattr(widget, "style", None),
    ):
        if part is not None:
            _close(part)
    widget.close()
