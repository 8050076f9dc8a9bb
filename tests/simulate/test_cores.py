import os
import sys
import time
from functools import partial

import pandas as pd
import pytest

import course_lib as cl
from course_lib.simulate import cores


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(cores, "_cores_here", lambda: 2)


def after(path):
    """A first task, which stays in this process, and lasts until `path` exists."""

    def wait():
        deadline = time.monotonic() + 120
        while not path.exists():
            assert time.monotonic() < deadline
            time.sleep(0.01)
        time.sleep(0.5)  # The answers already sent may still be in the pipe.

    return wait


def test_a_second_process_takes_tasks_from_the_end(tmp_path):
    seen, flag = [], tmp_path / "reached"
    tasks = [after(flag), flag.touch, partial(print, "Noise"), os.getpid]
    answers = cores.share_out(tasks, 2, lambda done, total: seen.append((done, total)))
    assert answers[:3] == [None] * 3 and answers[3] != os.getpid()
    assert seen == sorted(seen) and seen[-1] == (4, 4)


def test_where_no_process_can_start_this_one_does_it_all(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    assert cores.share_out([os.getpid] * 3, 2) == [os.getpid()] * 3


def test_a_task_that_fails_elsewhere_raises_here(tmp_path):
    flag = tmp_path / "reached"
    with pytest.raises(ValueError, match="invalid literal"):
        cores.share_out([after(flag), partial(int, "x"), flag.touch], 2)


def test_the_laboratory_gives_the_same_runs_on_two_cores():
    alone, shared = (cl.laboratory(12, slow_replications=6, cores=n).runs for n in (1, 2))
    pd.testing.assert_frame_equal(alone, shared)


def test_a_users_own_method_need_not_pickle():
    lab = cl.laboratory(2, scenarios=[[]], methods={"here": lambda p: os.getpid()}, cores=2)
    assert set(lab.runs["estimate"]) == {os.getpid()}
