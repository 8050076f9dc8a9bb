"""The time from a fresh interpreter to a usable library."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

from timing import Figure, seconds

OURS = {
    "`import course_lib`": "import course_lib",
    "The same, and loading `mack` with numpy and pandas": "from course_lib import mack",
}


def measure() -> Iterator[Figure]:
    scripts = ["import chainladder", *OURS.values()]
    runs = [partial(subprocess.run, [sys.executable, "-c", s], check=True) for s in scripts]
    theirs, *ours = seconds(*runs)
    for work, taken in zip(OURS, ours, strict=True):
        detail = f"{taken:.2f} s against {theirs:.2f} s"
        yield Figure(f"{work}: times faster than chainladder", theirs / taken, detail, at_least=3)
