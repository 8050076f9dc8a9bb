"""A written question: its prompt, its model answer and its marking points."""

from dataclasses import dataclass
from typing import Literal

from course_lib.core.markup import Displayed, Html, paragraph
from course_lib.lessons.kit.maths import maths, prose
from course_lib.lessons.kit.topics import TOPICS

Task = Literal["prove", "interpret", "critique"]


@dataclass(frozen=True, repr=False)
class WrittenQuestion(Displayed):
    """A question that is answered in words. It displays itself without its answer."""

    code: str
    topic: str
    task: Task
    prompt: Html
    answer: Html
    points: tuple[Html, ...]
    """What earns the marks: one mark each."""

    @property
    def marks(self) -> int:
        """The marks of all the points."""
        return len(self.points)

    def key(self) -> Html:
        """The question with its model answer and its marking points."""
        return self.render() + self.solution()

    def solution(self) -> Html:
        bold = "font-weight:bold;break-after:avoid"
        items = "".join(f"<li>{point.html}</li>" for point in self.points)
        points = Html(
            f'<ul class="mathjax_ignore" style="margin:6px 0;line-height:1.5">{items}</ul>',
            "\n".join(f"- {point.text}" for point in self.points),
        )
        marking = paragraph("Marking points, one mark each", bold) + points
        return paragraph("Model answer", bold) + self.answer + marking

    def render(self) -> Html:
        words = f"Question {self.code}. {TOPICS[self.topic].title} ({self.marks} marks)"
        return paragraph(words, "font-weight:bold;font-size:115%;break-after:avoid") + self.prompt


def written(code: str, task: Task, prompt: str, answer: str, *points: str) -> WrittenQuestion:
    """A question from text in the notation of `maths`. A blank line starts a paragraph."""
    topic = next(name for name, topic in TOPICS.items() if code[1:3] == topic.letters)
    marked = tuple(maths(point) for point in points)
    return WrittenQuestion(code, topic, task, _paragraphs(prompt), _paragraphs(answer), marked)


def _paragraphs(text: str) -> Html:
    blocks = (" ".join(block.split()) for block in text.split("\n\n"))
    first, *others = (prose(block.replace(" | ", "\u00a0|\u00a0")) for block in blocks)
    return sum(others, first)
