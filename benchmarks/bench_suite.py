"""The time of the README's test command, beside that of running the notebooks one after another."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from timing import Figure, seconds

from course_lib.apps.runner import run_notebook
from course_lib.readers.shipped import NOTEBOOKS

ROOT = Path(__file__).parents[1]


def run_notebooks() -> None:
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        run_notebook(path)


def readme_command() -> list[str]:
    """The README's words. This environment has no uv module, so uv is called by its own path."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (words,) = re.findall(r"^python -m uv (.* pytest)$", readme, re.MULTILINE)
    if "UV" not in os.environ:
        sys.exit("Run this benchmark with `uv run --group dev python benchmarks suite`.")
    return [os.environ["UV"], *words.split()]


def measure() -> Iterator[Figure]:
    command = readme_command()

    def run_tests() -> None:
        plain = os.environ | {"PYTEST_ADDOPTS": ""}
        done = subprocess.run(command, cwd=ROOT, env=plain, capture_output=True)
        if done.returncode:
            output = (done.stdout + done.stderr).decode(errors="replace")
            sys.exit(f"The tests failed, so their time means nothing:\n{output[-3000:]}")

    notebooks, tests = seconds(run_notebooks, run_tests, repeats=1)
    work = "The README's test command: times as long as the notebooks, one after another"
    yield Figure(work, tests / notebooks, f"{tests:.0f} s against {notebooks:.0f} s", at_most=1.25)
