"""Learners keep the codes of questions, so a code's question must never change.

If a digest here fails, undo the change. A different question belongs under a new code.
"""

import hashlib
import re

import pytest
from hand_formulas import page_of

import course_lib as cl
from course_lib.lessons.catalogue import KINDS, TOPICS, chosen_topics

PINNED = {
    "OC1": "7df4c792c714",
    "OC2": "0bf0619e640a",
    "CL1": "edbff3c4a09f",
    "CL2": "59a577bfe17e",
    "CL3": "4a7fa6bb7638",
    "CL4": "db3f7f4fe401",
    "CL5": "e30a0b91ae1f",
    "CL6": "1d6f867328a7",
    "CL7": "16febe039e21",
    "CL8": "aac604bbf5ac",
    "CL9": "cfa3a8b0f08e",
    "IN1": "10a0a3324727",
    "IN2": "045a0b923052",
    "AS1": "9533c32c4a6d",
    "AS2": "9468971f18d9",
    "AS3": "07642c21e529",
    "AS4": "31963cc5b072",
    "AS5": "78b358a24b96",
    "BF1": "06a03615a716",
    "BF2": "6fa7270e3729",
    "BF3": "1b690146ed1e",
    "BS1": "28310d34bead",
    "BS2": "141541bbbed6",
    "BS3": "9868137ebb1b",
    "PO1": "eb345a220087",
    "PO2": "c176f22058a6",
    "MK1": "160b246ac434",
    "MK2": "195926ee1da1",
    "MK3": "46d8301190dc",
    "MK4": "1d3148be32ac",
    "MK5": "ac5bc13a21f0",
    "MK6": "50e389347c74",
    "OD1": "5feb099e2c61",
    "OD2": "807ef6112378",
    "FS1": "f6226d826204",
    "FS2": "675948f03f37",
    "FS3": "54abcf2152e8",
    "CC1": "48ad1d0781a6",
    "CC2": "abbca889e167",
    "CC3": "f46f05286c2f",
    "TC1": "9d01d1953d3c",
    "TC2": "2ec551286573",
    "TC3": "d8f624f52e81",
}


def digest(kind):
    """Of every figure that the questions show, and of their answers. Wording may be improved."""
    figures = []
    for seed in (*range(8), 4821, 999_999_999):
        question = cl.practice_question(f"{kind}-{seed}")
        text = re.sub(r"<style>.*?</style>|<[^>]+>", " ", page_of(question))
        figures += [
            *re.findall(r"-?\d[\d,]*\d(?:\.\d+)?|-?\d\.\d+", text),
            *question.answers.values(),
        ]
    return hashlib.sha256(" ".join(figures).encode()).hexdigest()[:12]


@pytest.mark.parametrize("kind", sorted({*PINNED, *KINDS}))
def test_a_code_gives_the_same_question_for_ever(kind):
    assert digest(kind) == PINNED[kind]


def test_one_question_in_full():
    question = cl.practice_question(" cl3 – 04821 ")
    assert (question.code, question.topic, question.marks) == ("CL3-4821", "chain-ladder", 3)
    assert "1.859  1.279  1.119  1.047" in repr(question)
    assert "8,126  8,429  8,203  5,280  3,149" in repr(question)
    assert question.answers == {"a": "5,623", "b": "10,059"}
    assert question.check("(B)", "10,000").slip == "the rounded figure copied"


@pytest.mark.parametrize("code", ["", "CL3", "CL3-", "CL3-1.5", "CL99-1", "CL3-" + "9" * 10, None])
def test_a_bad_code_is_explained(code):
    with pytest.raises(cl.DataError, match=r"CL3"):
        cl.practice_question(code)


def test_a_paper_mixes_topics_and_its_versions_differ_only_in_numbers():
    paper, again, other = (cl.mock_paper(3, questions=10, version=v) for v in (0, 0, 1))
    assert [question.topic for question in paper] == chosen_topics(None) != list(TOPICS)
    assert [q.answers for q in paper] == [q.answers for q in again]
    for mine, theirs in zip(paper, other, strict=True):
        assert mine.code[:3] == theirs.code[:3] and mine.answers != theirs.answers
    assert len({q.code for q in cl.mock_paper(3, topics="Poisson", questions=5)}) == 5
    with pytest.raises(cl.DataError, match="no topic 'makc'"):
        cl.mock_paper(3, topics=["makc"])


def test_a_question_needs_no_network_and_does_not_show_its_answers():
    question = cl.practice_question("MK6-1")
    page = question._repr_html_()
    assert re.findall(r'src="(.{22})', page) == ["data:image/png;base64,"]
    assert "<script" not in page and "Answer" not in page
    assert question.answers["b"].lstrip("−") not in repr(question)
    assert f"Answer: {question.answers['b']}" in question.key().text


def test_too_few_decimals_are_not_accepted():
    question = cl.practice_question("CL1-1")
    assert question.check("a", question.answers["a"][:-1]).slip == "too few decimals"
