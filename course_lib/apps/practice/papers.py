"""Questions by their codes, and papers that mix topics."""

import itertools
import re
import warnings
import zlib
from collections.abc import Iterable

from course_lib.core.arrays import whole_number
from course_lib.core.draws import generator
from course_lib.core.errors import DataError, ReservingWarning
from course_lib.lessons.catalogue import KINDS, TOPICS, chosen_topics
from course_lib.lessons.kit.portfolios import Redraw
from course_lib.lessons.kit.question import Question

_CODE = re.compile(r"([A-Z]{2}\d{1,2})\s*[-–−‑ ]\s*(\d{1,9})", re.ASCII)
SEEDS = 100_000
"""Fresh questions take a seed below this, to keep their codes short."""


def topic_of(kind: str) -> str:
    """The topic of a kind of question, such as "CL3"."""
    return next(name for name, topic in TOPICS.items() if kind.startswith(topic.letters))


def kinds_of(topics: Iterable[str] | str | None) -> list[str]:
    """The kinds of question that these topics have."""
    names = chosen_topics(topics)
    return [kind for kind in KINDS if topic_of(kind) in names]


def practice_question(code: str) -> Question:
    """The question with this code: the same one on any machine, and in every release.

    Parameters
    ----------
    code : str
        A kind of question, a hyphen and a seed, such as "CL3-4821".

    Returns
    -------
    Question
        It displays itself. `check` marks an answer, and `key` shows the working.

    Examples
    --------
    >>> practice_question("cl3-7").topic
    'chain-ladder'
    """
    found = _CODE.fullmatch(str(code).strip().upper())
    if not found:
        raise DataError(f"{code!r} is not a question's code. One looks like CL3-4821.")
    kind, seed = found[1], int(found[2])
    if kind not in KINDS:
        raise DataError(f"There are no questions of kind {kind}. Choose from: {', '.join(KINDS)}.")
    topic = topic_of(kind)
    draws = generator(zlib.crc32(kind.encode("ascii")) * 10**9 + seed)
    # Draws that would need a method's fallback are rejected, so their warnings concern no one.
    with warnings.catch_warnings(action="ignore", category=ReservingWarning):
        while True:
            try:
                return Question(f"{kind}-{seed}", topic, TOPICS[topic].title, KINDS[kind](draws))
            except Redraw:
                continue


def mock_paper(
    seed: int, *, topics: Iterable[str] | str | None = None, questions: int = 6, version: int = 0
) -> list[Question]:
    """Questions from the topics in turn, with no kind repeated while its topic has another.

    Parameters
    ----------
    seed : int
        The same seed gives the same paper.
    topics : str or list of str, optional
        Names such as "chain-ladder" and "mack". By default, the topics that ASTAM sets.
    questions : int, default 6
        How many questions.
    version : int, default 0
        Each version of a paper has the same kinds of question, with other numbers.

    Returns
    -------
    list of Question

    Examples
    --------
    >>> [question.topic for question in mock_paper(1, topics="mack", questions=2)]
    ['mack', 'mack']
    """
    names, draws = chosen_topics(topics), generator(seed)
    count, version = (
        whole_number(questions, "The number of questions", least=1),
        whole_number(version, "The version"),
    )
    turns = [
        itertools.cycle(draws.permutation(kinds_of(name)).tolist())
        for name in draws.permutation(names).tolist()
    ]
    kinds = [next(turn) for turn in itertools.islice(itertools.cycle(turns), count)]
    first = int(draws.uniform() * SEEDS) + version * count
    kinds.sort(key=list(KINDS).index)
    return [practice_question(f"{kind}-{first + k}") for k, kind in enumerate(kinds)]
