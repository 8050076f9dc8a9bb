"""One paper for each student: the same kinds of question, with different numbers."""

import hashlib
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from course_lib.apps.practice.papers import mock_paper, practice_question
from course_lib.apps.practice.written import WRITTEN, WrittenQuestion
from course_lib.core.draws import generator
from course_lib.core.errors import DataError
from course_lib.core.markup import Html
from course_lib.lessons.catalogue import chosen_topics
from course_lib.lessons.kit.question import Question


@dataclass(frozen=True)
class Paper:
    """One student's questions. Students count from 1."""

    student: int
    calculations: tuple[Question, ...]
    written: tuple[WrittenQuestion, ...]

    @property
    def questions(self) -> dict[int, Question | WrittenQuestion]:
        """Every question by its number on the sheet."""
        return dict(enumerate(self.calculations + self.written, 1))

    @property
    def marks(self) -> int:
        """The marks of all the questions."""
        return sum(question.marks for question in self.questions.values())


def without_code(shown: Html, code: str, number: int) -> Html:
    """A question under its number, since the practice form turns a code into the answers."""
    return Html(shown.html.replace(code, str(number)), shown.text.replace(code, str(number)))


def class_papers(
    seed: int, *, topics: Iterable[str] | None, students: int, questions: int, written: int
) -> list[Paper]:
    """The papers of a class. More students add papers, and leave the first ones as they were."""
    names = chosen_topics(topics)
    bank = [question for question in WRITTEN if question.topic in names]
    if written > len(bank):
        raise DataError(
            f"These topics have {len(bank)} written questions. Ask for fewer, or add topics."
        )
    essays = tuple(bank[k] for k in sorted(generator(seed).permutation(len(bank))[:written]))
    model = mock_paper(seed, topics=names, questions=questions) if questions else []
    streams = [_variants(q.code.partition("-")[0], f"{seed} {k}") for k, q in enumerate(model)]
    return [Paper(n, tuple(map(next, streams)), essays) for n in range(1, students + 1)]


def _variants(kind: str, secret: str) -> Iterator[Question]:
    """Questions of one kind, no two with the same data.

    Their seeds are hashed, so that one student's code says nothing of the next student's.
    """
    seen = set()
    for attempt in itertools.count():
        digest = hashlib.sha256(f"{secret} {attempt}".encode("ascii")).digest()
        question = practice_question(f"{kind}-{int.from_bytes(digest) % 10**9}")
        data = without_code(question.facts(), question.code, 0).text
        if data not in seen:
            seen.add(data)
            yield question
