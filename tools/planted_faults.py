"""Plant each fault of planted_faults.toml in a copy of the project, and see if the tests notice.

    python tools/planted_faults.py [WORD ...]

Words pick the faults that have one of them in their name or file. A fault is "caught" if a quick
test fails with it and passes without it, and "SURVIVED" if they all pass. It is "stale" if its
text or its tests are gone, or if the failure is not its doing. Exits with 1 unless all are caught.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

FAULTS = Path(__file__).resolve().with_suffix(".toml")
ROOT = FAULTS.parents[1]
PYTEST = ("-m", "pytest", "-x", "-q", "-rfE", "--tb=no", "--color=no", "-m", "not slow")


@dataclass(frozen=True)
class Fault:
    """One exact replacement in a file of course_lib, and the tests that should fail with it."""

    name: str
    file: str
    old: str
    new: str
    tests: list[str]

    def places(self, root: Path) -> list[Path]:
        """The file of each occurrence of `old`: in `file`, or if the code has moved, anywhere."""
        library = root / "course_lib"
        for paths in (library.glob(self.file), library.rglob("*.py")):
            if found := [p for p in paths for _ in range(p.read_text("utf-8").count(self.old))]:
                return found
        return []


def read_faults() -> list[Fault]:
    """The faults that are listed beside this file."""
    return [Fault(**entry) for entry in tomllib.loads(FAULTS.read_text("utf-8"))["fault"]]


def trial(fault: Fault, root: Path) -> tuple[str, str]:
    """The verdict on a fault in the copy at `root`, and the reason. The copy is put back."""
    if len(places := fault.places(root)) != 1:
        return "stale", f"its old text occurs {len(places)} times"
    path, sound = places[0], places[0].read_text("utf-8")
    path.write_text(sound.replace(fault.old, fault.new), "utf-8")
    try:
        run = _pytest(root, fault.tests)
    finally:
        path.write_text(sound, "utf-8")
    if run.returncode == 0:
        return "SURVIVED", ""
    failed = re.search(r"^(?:FAILED|ERROR) (\S+::[\w.:]+)", run.stdout, re.MULTILINE)
    if not failed:
        return "stale", f"its tests did not run (pytest's status is {run.returncode})"
    if _pytest(root, [failed[1]]).returncode:
        return "stale", f"{failed[1]} fails without it too"
    return "caught", failed[1]


def _pytest(root: Path, tests: list[str]) -> subprocess.CompletedProcess[str]:
    # The copy must come before the installed library, and no bytecode may outlive its fault.
    env = os.environ | {"PYTHONPATH": str(root), "PYTHONDONTWRITEBYTECODE": "1"}
    env.pop("PYTEST_ADDOPTS", None)  # The caller's options must not change which tests run.
    command = [sys.executable, *PYTEST, *tests]
    return subprocess.run(
        command, cwd=root, env=env, capture_output=True, encoding="utf-8", errors="replace"
    )


def main() -> int:
    """Try the chosen faults, and print a line for each."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("words", nargs="*", help="try only faults with one in their name or file")
    words = parser.parse_args().words or [""]
    faults = [f for f in read_faults() if any(word in f"{f.name} {f.file}" for word in words)]
    if not faults:
        parser.error("no fault has such a word in its name or file")
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "project"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "_build"))
        for fault in faults:
            verdict, reason = trial(fault, copy)
            counts[verdict] += 1
            print(f"{verdict:8}  {fault.name}{reason and ': '}{reason}", flush=True)
    print(", ".join(f"{count} {verdict}" for verdict, count in counts.items()))
    return int(counts["caught"] < len(faults))


if __name__ == "__main__":
    sys.exit(main())
