import os
import time
from functools import partial

import pandas as pd
import pytest

import course_lib as cl
from course_lib.simulate import cores


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(cores, "_cores_here", lambda: 2)


def test_a_second_process_takes_tasks_from_the_end():
    seen = []
    tasks = [partial(time.sleep, 0.5), partial(abs, -1), os.getpid]
    _, one, process = cores.share_out(tasks, 2, lambda done, total: seen.append((done, total)))
    assert one == 1 and process != os.getpid()
    assert seen == sorted(seen) and seen[-1] == (3, 3)


def test_where_no_process_can_start_this_one_does_it_all(monkeypatch):
    def refuse(*arguments):
        raise OSError("No semaphores here")

    monkeypatch.setattr(cores, "ProcessPoolExecutor", refuse)
    assert cores.share_out([os.getpid] * 3, 2) == [os.getpid()] * 3


def test_the_tasks_of_a_process_that_dies_are_done_here():
    code = f"7 if (os := __import__('os')).getpid() == {os.getpid()} else os._exit(1)"
    dies_elsewhere = partial(eval, code, {})
    assert cores.share_out([partial(time.sleep, 0.5), dies_elsewhere], 2) == [None, 7]


def test_the_laboratory_gives_the_same_runs_on_two_cores():
    alone, shared = (cl.laboratory(3, slow_replications=1, cores=n).runs for n in (1, 2))
    pd.testing.assert_frame_equal(alone, shared)


def test_a_users_own_method_need_not_pickle():
    lab = cl.laboratory(2, scenarios=[[]], methods={"here": lambda p: os.getpid()}, cores=2)
    assert set(lab.runs["estimate"]) == {os.getpid()}
