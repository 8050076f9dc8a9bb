"""Spoil a copy of the project in one place, and see its own suite fail."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CHAPTER = "notebooks/02_chain_ladder.ipynb"
NBVAL = ["pytest", "--maxfail=2", CHAPTER]
DRIVE = ["pytest", "tests/project/test_notebooks.py", "-k", "every_control"]


@pytest.fixture
def project(tmp_path):
    for folder in ("course_lib", "data", "tests", "tools"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "notebooks").mkdir()
    for file in ("pyproject.toml", "conftest.py", CHAPTER):
        shutil.copy(ROOT / file, tmp_path / file)
    return tmp_path


def python(project, *arguments):
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=project,
        env=os.environ | {"PYTHONPATH": str(project), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )


def spoil(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.mark.parametrize(
    ("file", "old", "new", "command", "complaint"),
    [
        ("data/triangles/hardy_2_1.csv", "2516", "2517", NBVAL, "printed 6876, computed 6877"),
        ("data/published/hardy.csv", "total reserve,,,6648", "total reserve,,,6649", NBVAL, "6649"),
        (
            "course_lib/display/explorers/chain_ladder.py",
            "        discounted = flows",
            "        1 / (rate - 0.15)\n        discounted = flows",
            DRIVE,
            "ZeroDivisionError",
        ),
    ],
    ids=["data cell", "ledger row", "widget callback"],
)
def test_a_fault_fails_the_suite(project, file, old, new, command, complaint):
    spoil(project / file, old, new)
    run = python(project, "-m", *command)
    assert run.returncode == 1
    assert complaint in run.stdout


def test_verify_passes_only_when_every_row_is_checked_and_met(project):
    ledger = project / "data/published"
    header, *rows = (ledger / "hardy.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    for path in ledger.iterdir():
        path.write_text(header, encoding="utf-8")
    items = (*(f"Table 2.{n}," for n in range(1, 6)), "Example 2.", "Exercise 2.1,")
    rows = [row for row in rows if row.startswith(items)]
    (ledger / "hardy.csv").write_text(header + "".join(rows), encoding="utf-8")
    run = python(project, "-m", "course_lib", "verify")
    assert run.returncode == 0
    assert run.stdout.split()[-2:] == ["0", str(len(rows))]

    spoil(ledger / "hardy.csv", "total reserve,,,6648", "total reserve,,,6649")
    run = python(project, "-m", "course_lib", "verify")
    assert run.returncode == 1
    assert "printed 6649" in run.stdout
    assert "Not checked: hardy, Example 2.2, total reserve" in run.stdout


def test_refreshing_twice_changes_nothing(project):
    versions = []
    for _ in range(2):
        assert python(project, "tools/refresh.py").returncode == 0
        versions.append((project / CHAPTER).read_bytes())
    assert versions[0] == versions[1]
