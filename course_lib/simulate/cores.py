"""Sharing independent pieces of work among the machine's cores.

multiprocessing will not do. Forking is unsafe in a notebook's kernel, which has threads. Spawning
runs a user's script a second time, and leaves a process behind that holds up the kernel's restart.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from threading import Thread
from typing import Any, TypeVar

from course_lib.core.draws import Progress

Answer = TypeVar("Answer")

_WORKER = """
import pickle, sys
answers, sys.stdout = sys.stdout.buffer, sys.stderr
for k, task in pickle.load(sys.stdin.buffer):
    pickle.dump((k, task()), answers)
    answers.flush()
"""


def share_out(
    tasks: Sequence[Callable[[], Answer]], cores: int, progress: Progress = None
) -> list[Answer]:
    """Each task's answer, in order. With more than one core, tasks and answers must pickle.

    This process works from the first task, and the others from the last, until they meet. It never
    waits for them, so if they cannot start, or fail, it simply does every task itself.
    """
    others = min(cores, _cores_here(), len(tasks)) - 1
    last_first = list(enumerate(tasks))[:0:-1]
    answers: dict[int, Answer] = {}
    with ExitStack() as workers:
        for n in range(others):
            with suppress(OSError):
                workers.enter_context(_worker(last_first[n::others], answers))
        for k, task in enumerate(tasks):
            if k not in answers:
                answers[k] = task()
            if progress:
                progress(len(answers), len(tasks))
    return [answers[k] for k in range(len(tasks))]


@contextmanager
def _worker(numbered_tasks: list[Any], answers: dict[int, Any]) -> Iterator[None]:
    """Another Python, whose answers go into `answers` as they come, until the block ends."""
    request = pickle.dumps(numbered_tasks)
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", _WORKER],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )

    def converse() -> None:
        assert process.stdin and process.stdout
        with suppress(OSError, EOFError, pickle.UnpicklingError), process.stdout:
            with process.stdin:
                process.stdin.write(request)
            while True:
                answers.setdefault(*pickle.load(process.stdout))

    listener = Thread(target=converse, daemon=True)
    listener.start()
    try:
        yield
    finally:
        process.kill()
        process.wait()
        listener.join()


def _cores_here() -> int:
    allowed = getattr(os, "sched_getaffinity", None)  # Only Linux says which cores we may use.
    return len(allowed(0)) if allowed else os.cpu_count() or 1
