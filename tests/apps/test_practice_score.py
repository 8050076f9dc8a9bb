"""The score file: kept across restarts, written whole, and never lost."""

import json
from pathlib import Path

import pytest

from course_lib.apps.practice.score import Attempt, Score

RIGHT, WRONG = (Attempt("CL1-1 a", "chain-ladder", 2, right) for right in (True, False))
OTHER = Attempt("MK2-5 b", "mack", 3, True)
FORMAT_1 = b'{"format": 1, "parts": {"MK2-5 a": {"topic": "mack", "marks": 3, "outcome": "later"}}}'


@pytest.fixture
def path(tmp_path):
    return tmp_path / "practice_score.json"


def test_only_the_first_try_counts_even_after_a_restart(path):
    Score(path).record([WRONG, OTHER])
    Score(path).record([RIGHT, RIGHT, OTHER._replace(right=False)])
    score = Score(path)
    assert score.by_topic() == {
        "chain-ladder": {"first": 0, "later": 2, "missed": 0},
        "mack": {"first": 3, "later": 0, "missed": 0},
    }
    assert "02_chain_ladder.ipynb" in repr(score) and "chapter 8" not in repr(score)
    assert list(path.parent.iterdir()) == [path]


def test_a_file_of_format_1_is_read(path):
    path.write_bytes(FORMAT_1)
    assert Score(path).by_topic() == {"mack": {"first": 0, "later": 3, "missed": 0}}


def test_two_notebooks_keep_each_others_answers(path):
    first, second = Score(path), Score(path)
    first.record([RIGHT])
    second.record([OTHER])
    assert set(Score(path).by_topic()) == {"chain-ladder", "mack"}


@pytest.mark.parametrize(
    "damage",
    [
        b"",
        FORMAT_1[:40],
        b"\xff\xfe\x00junk",
        b"[]",
        b"[" * 100_000,
        b'{"parts": {}}',
        FORMAT_1.replace(b"3", b'"3"'),
        FORMAT_1.replace(b'"later"', b"[]"),
    ],
    ids=range(8),
)
def test_a_damaged_file_is_set_aside(path, damage):
    for number in (1, 2):
        path.write_bytes(damage)
        score = Score(path)
        assert "damaged" in repr(score) and path.read_bytes() == damage
        score.record([RIGHT])
        assert f"practice_score.damaged-{number}.json" in repr(score)
    assert [p.read_bytes() for p in path.parent.glob("*.damaged-*")] == [damage, damage]
    assert Score(path).by_topic()["chain-ladder"]["first"] == 2


def test_a_newer_file_is_left_alone(path):
    path.write_bytes(newer := b'{"format": 2, "anything": []}')
    score = Score(path)
    score.record([RIGHT])
    assert path.read_bytes() == newer and list(path.parent.iterdir()) == [path]
    assert "newer version" in repr(score) and "2 of 2" in repr(score)


def test_a_failed_save_keeps_the_old_file_and_is_made_good_later(path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    path.write_bytes(FORMAT_1)
    score = Score(path)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", full)
        score.record([RIGHT])
    assert path.read_bytes() == FORMAT_1 and list(path.parent.iterdir()) == [path]
    assert "No space left" in repr(score)
    score.record([OTHER])
    assert len(json.loads(path.read_bytes())["parts"]) == 3 and "No space" not in repr(score)


def test_a_folder_in_the_files_place_is_left_alone(path):
    path.mkdir()
    score = Score(path)
    score.record([RIGHT])
    assert path.is_dir() and "cannot be read" in repr(score)
