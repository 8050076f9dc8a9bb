"""Sharing independent pieces of work among the machine's cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import ExitStack, suppress
from multiprocessing import get_context
from typing import TypeVar

from course_lib.core.draws import Progress

Answer = TypeVar("Answer")


def share_out(
    tasks: Sequence[Callable[[], Answer]], cores: int, progress: Progress = None
) -> list[Answer]:
    """Each task's answer, in order. With more than one core, tasks and answers must pickle.

    This process works from the first task, and the others from the last, until they meet. So no
    time is lost while they start, and if they cannot start, or die, this one does it all.
    """
    others = min(cores, _cores_here(), len(tasks)) - 1
    futures: dict[int, Future[Answer]] = {}
    with ExitStack() as stack:
        if others > 0:
            with suppress(OSError, NotImplementedError, BrokenExecutor):
                # Forking is unsafe in a notebook's kernel, which has threads.
                pool = ProcessPoolExecutor(others, get_context("spawn"))
                stack.callback(pool.shutdown, wait=False, cancel_futures=True)
                for k in reversed(range(1, len(tasks))):
                    futures[k] = pool.submit(tasks[k])
        answers = []
        for k, task in enumerate(tasks):
            answers.append(_answer(task, futures.get(k)))
            if progress:
                elsewhere = sum(future.done() for n, future in futures.items() if n > k)
                progress(k + 1 + elsewhere, len(tasks))
    return answers


def _answer(task: Callable[[], Answer], future: Future[Answer] | None) -> Answer:
    """Another process's answer if one has begun the task, and otherwise our own."""
    if future is not None and not future.cancel():
        with suppress(BrokenExecutor):
            return future.result()
    return task()


def _cores_here() -> int:
    allowed = getattr(os, "sched_getaffinity", None)  # Only Linux says which cores we may use.
    return len(allowed(0)) if allowed else os.cpu_count() or 1
