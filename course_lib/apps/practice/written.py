"""The written questions of data/questions/: prove, interpret, or critique a colleague's remark.

A code is W, the topic's letters and a number. It names the same question in every release.
"""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, get_args

from course_lib.core.errors import DataError
from course_lib.core.markup import Displayed, Html, heading, paragraph
from course_lib.lessons.catalogue import TOPICS
from course_lib.lessons.kit.maths import maths, prose
from course_lib.readers.shipped import DATA

Task = Literal["prove", "interpret", "critique"]
_FIELDS = ("task", "prompt", "answer", "points")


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
        return heading(words) + self.prompt


def read_bank(folder: Path) -> tuple[WrittenQuestion, ...]:
    """The questions of a folder that has a TOML file for each topic, in the topics' order."""
    paths = {path.stem: path for path in sorted(folder.glob("[!.]*.toml"))}
    for topic, path in paths.items():
        if topic not in TOPICS:
            raise DataError(f"{path} is not named after a topic. Choose from: {', '.join(TOPICS)}.")
    return tuple(q for topic in TOPICS if topic in paths for q in _read_file(paths[topic]))


def _read_file(path: Path) -> list[WrittenQuestion]:
    try:
        text = path.read_text(encoding="utf-8-sig")
        tables = tomllib.loads(text)
    except UnicodeDecodeError:
        raise DataError(f"{path} must be saved as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        above = "\n".join(text.split("\n")[: int(line[1])]) if line else text
        codes = re.findall(r"^\[(\w+)\]", above, re.MULTILINE)
        place = f"{path}, question {codes[-1]}" if codes else path
        raise DataError(f"{place}: this is not valid TOML. {error}.") from None
    questions = []
    for code, table in tables.items():
        if fault := _fault(code, TOPICS[path.stem].letters, table):
            raise DataError(f"{path}, question {code}: {fault}.")
        prompt, answer = _paragraphs(table["prompt"]), _paragraphs(table["answer"])
        points = tuple(maths(point) for point in table["points"])
        questions.append(WrittenQuestion(code, path.stem, table["task"], prompt, answer, points))
    return questions


def _fault(code: str, letters: str, table: Any) -> str | None:
    """What is wrong with one question's table, if anything."""
    if not isinstance(table, dict) or not re.fullmatch(f"W{letters}[1-9][0-9]*", code):
        return f"a question in this file starts with a code such as [W{letters}1]"
    for field in (*table, *_FIELDS):
        if (field in table) != (field in _FIELDS):
            problem = "is not a field" if field in table else "is missing"
            return f"{field!r} {problem}. A question has: {', '.join(_FIELDS)}"
    if table["task"] not in get_args(Task):
        return f"'task' must be one of: {', '.join(get_args(Task))}"
    for field in ("prompt", "answer"):
        if not _is_text(table[field]):
            return f"{field!r} must be some text in quotes"
    points = table["points"]
    if not (isinstance(points, list) and points and all(map(_is_text, points))):
        return "'points' must be a list, with some text in quotes for each mark"
    return None


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and bool(value.strip())


def _paragraphs(text: str) -> Html:
    """Text in the notation of `maths`, in which a blank line starts a paragraph."""
    blocks = (" ".join(block.split()) for block in re.split(r"\n\s*\n", text.strip()))
    first, *others = (prose(block.replace(" | ", "\u00a0|\u00a0")) for block in blocks)
    return sum(others, first)


WRITTEN = read_bank(DATA / "questions")
