"""Spoil a copy of the project that has one tiny chapter, and see its own suite fail."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from course_lib.display.widget import Explorer

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
CHAPTER = "notebooks/01_tiny.ipynb"
LEDGER = "data/published/hardy.csv"
ROW = "Example 1,total reserve,,,40,match,,,\n"
CELLS = [
    f"import course_lib as cl, ipywidgets, sys\nfrom {Explorer.__module__} import Explorer",
    "reserve = cl.chain_ladder(cl.load_triangle('tiny')).total_reserve\nprint(reserve)",
    "cl.Ledger('hardy').check('Example 1', 'total reserve', reserve)",
    "Explorer(lambda n: [f'A share is {60 / (n + 1)}'], n=ipywidgets.IntSlider(1, min=0, max=3))",
    "cl.explore_discounting(cl.chain_ladder(cl.load_triangle('hardy_2_1')))",
    "exercise = cl.Exercise(120, hint='Add.')\ncl.solution('Solution', 'It is 120.')",
]


def python(project, *arguments):
    inherited = {name: v for name, v in os.environ.items() if not name.startswith("PYTEST_")}
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=project,
        env=inherited | {"PYTHONPATH": str(project), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )


def refresh(project):
    run = python(project, "tools/refresh.py")
    assert run.returncode == 0, run.stderr


def failures(project, *arguments):
    """The names of the items that fail, and all that pytest printed."""
    run = python(project, "-m", "pytest", *arguments)
    names = set(re.findall(r"^FAILED \S+::(.+?)(?: - .*)?$", run.stdout, re.MULTILINE))
    assert run.returncode == bool(names), run.stdout + run.stderr
    return names, run.stdout


def spoil(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    project = tmp_path_factory.mktemp("sound")
    for folder in ("course_lib", "data", "tests/support", "tools"):
        shutil.copytree(ROOT / folder, project / folder)
    for file in ("pyproject.toml", "conftest.py"):
        shutil.copy(ROOT / file, project)
    header = (ROOT / LEDGER).read_text(encoding="utf-8").splitlines(keepends=True)[0]
    for path in (project / LEDGER).parent.rglob("*.csv"):
        path.write_text(header, encoding="utf-8")
    (project / LEDGER).write_text(header + ROW, encoding="utf-8")
    (project / "data/triangles/tiny.csv").write_bytes(b"cumulative,0,1\n0,100,150\n1,80,\n")
    (project / "notebooks").mkdir()
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), project / CHAPTER)
    refresh(project)
    return project


@pytest.fixture
def project(sound, tmp_path):
    return shutil.copytree(sound, tmp_path / "project")


def test_the_sound_chapter_passes_and_the_run_says_what_it_left_out(project):
    names, output = failures(project, "notebooks")
    assert not names
    assert "9 passed" in output and "Slow tests left out: 2. Add --slow" in output


def test_workers_keep_each_notebooks_cells_together_and_in_order(project):
    shutil.copy(project / CHAPTER, project / "notebooks/02_copy.ipynb")
    names, output = failures(project, "notebooks", "-n2", "--slow", "--verbose")
    assert not names and "left out" not in output
    items = [*(f"Cell {n}" for n in range(len(CELLS))), "no warning", "ledger", "exercises"]
    for chapter in ("01_tiny", "02_copy"):
        ran = re.findall(rf"\[(gw\d)\].* PASSED \S+{chapter}\W+ipynb::(.*\S)", output)
        assert ran == [(ran[0][0], item) for item in [*items, "controls", "run again"]]


def test_a_wrong_input_fails_the_cell_that_shows_it_and_the_ledger(project):
    spoil(project / "data/triangles/tiny.csv", "80", "82")
    names, output = failures(project, CHAPTER)
    assert names == {"Cell 1", "Cell 2", "ledger"}
    assert "Cell outputs differ" in output and "printed 40, computed 41" in output


def test_a_wrong_ledger_row_fails_its_check(project):
    spoil(project / LEDGER, "40", "39")
    names, output = failures(project, CHAPTER)
    assert names == {"Cell 2", "ledger"}
    assert "printed 39, computed 40" in output


def test_a_chapter_may_not_need_chainladder(project):
    spoil(project / CHAPTER, "exercise = ", "import chainladder; exercise = ")
    names, output = failures(project, CHAPTER, "--exitfirst")
    assert names == {"Cell 5"}
    assert "import of chainladder halted" in output


def test_faults_that_nbval_passes_fail_after_the_last_cell(project):
    spoil(project / CHAPTER, "print(reserve)", "print('Careful', file=sys.stderr)")
    spoil(project / CHAPTER, "cl.Exercise(120", "cl.Exercise(121")
    spoil(project / CHAPTER, CELLS[2], "'Hardy (version 1.3), Example 1, total reserve: unchecked'")
    refresh(project)
    names, output = failures(project, CHAPTER)
    assert names == {"no warning", "exercises", "ledger"}
    for complaint in ("Careful", "No solution says 121", "Not checked: [('hardy', 'Example 1'"):
        assert complaint in output


def test_a_fault_in_a_callback_fails_when_only_slow_tests_are_asked_for(project):
    spoil(project / CHAPTER, "60 / (n + 1)", "30 / n")
    names, output = failures(project, CHAPTER, "-m", "slow")
    assert names == {"controls"}
    assert "ZeroDivisionError" in output


def test_a_cell_that_shows_something_else_when_run_again_fails(project):
    spoil(project / CHAPTER, "print(reserve)", "print(reserve, 'exercise' in globals())")
    refresh(project)
    names, output = failures(project, CHAPTER, "--slow")
    assert names == {"run again"}
    assert "Cell 1: Cell outputs differ" in output


def test_verify_passes_only_when_every_row_is_checked_and_met(project):
    run = python(project, "-m", "course_lib", "verify")
    assert run.returncode == 0
    assert run.stdout.split()[-2:] == ["0", "1"]

    spoil(project / LEDGER, ROW, ROW + ROW.replace("Example 1", "Example 2"))
    run = python(project, "-m", "course_lib", "verify")
    assert run.returncode == 1
    assert "FAILED" not in run.stdout
    assert "Not checked: hardy, Example 2, total reserve" in run.stdout

    spoil(project / LEDGER, ROW, ROW.replace("40", "39"))
    run = python(project, "-m", "course_lib", "verify")
    assert run.returncode == 1
    assert "printed 39" in run.stdout
    assert "Not checked: hardy, Example 1, total reserve" in run.stdout


def test_refreshing_twice_changes_nothing(project):
    once = (project / CHAPTER).read_bytes()
    refresh(project)
    assert (project / CHAPTER).read_bytes() == once
