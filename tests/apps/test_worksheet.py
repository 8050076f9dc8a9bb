"""`reserving-workbook worksheet`, and the class kit's hub configuration."""

import csv
import itertools
import os
import re
import runpy
import shutil
import subprocess
import sys
from html import unescape
from pathlib import Path

import nbformat
import pytest
from traitlets.config import Config

import course_lib as cl
from course_lib.apps.command.open_workbook import lab_arguments
from course_lib.apps.practice.written import WRITTEN
from course_lib.apps.worksheets import pages, papers
from course_lib.apps.worksheets.notebook import notebook
from course_lib.cli import main
from course_lib.lessons.catalogue import KINDS

SEED = "738204915566"
SMALL = ["--topics", "basics", "--questions", "1"]
ROOT = Path(__file__).parents[2]


def worksheet(folder, *flags):
    return main(["worksheet", "--seed", SEED, "--out", str(folder), *flags])


def contents(folder):
    """Every file's text, and None for every folder."""
    return {
        path.relative_to(folder).as_posix(): path.read_text("utf-8") if path.is_file() else None
        for path in folder.rglob("*")
    }


def answers(folder):
    with (folder / "teacher/answers.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def visible(html):
    return unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]+>", " ", html))


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    assert worksheet(folder, "--students", "3", "--questions", "10", "--written", "2") == 0
    return folder


def test_keys_and_tables_answer_the_sheets(made):
    files = contents(made)
    assert len([name for name in files if name.startswith("students/")]) == 6
    for row in answers(made):
        question, n = cl.practice_question(row["code"]), f"{int(row['sheet']):03}"
        assert question.check(row["part"], row["answer"]).verdict == "right"
        facts = question.facts().html.replace(row["code"], row["question"])
        assert facts in files[f"students/sheet_{n}.html"]
        assert facts in files["teacher/all_sheets.html"]
        assert question.solution(row["part"]).html in files[f"teacher/key_{n}.html"]
        cells = [row["sheet"], row["code"], *question.answers.values()]
        assert " ".join(" ".join(cells).split()) in " ".join(
            visible(files["teacher/answers.html"]).split()
        )
    assert files["teacher/key_002.html"].count("Model answer") == 2


def test_students_get_no_code_and_no_seed(made):
    secrets = {SEED, *(row["code"].partition("-")[2] for row in answers(made))}
    for name, text in contents(made / "students").items():
        text = re.sub("base64,[A-Za-z0-9+/=]+", "", name + text)
        assert not secrets & set(re.findall(r"\d+", text))
        assert not re.search(r"[A-Z]{2}\d+-\d|\bW[A-Z]{2}\d|Answer:|Model answer", text)


@pytest.mark.parametrize("kind", KINDS)
def test_no_kind_puts_an_answer_in_a_students_files(kind):
    question = cl.practice_question(f"{kind}-123456789")
    paper = papers.Paper(1, (question,), ())
    book = nbformat.reads(notebook(paper, "Title"), 4)
    nbformat.validate(book)
    for text in (pages.sheet(paper, "Title"), "\n".join(cell.source for cell in book.cells)):
        assert "123456789" not in text
        numbers = re.findall(r"\d+(?:\.\d+)?", visible(text).replace(",", ""))
        assert numbers
        assert not {a.replace(",", "").lstrip("−") for a in question.answers.values()} & {
            number for number in numbers if len(number) > 2
        }
    exec("\n".join(cell.source for cell in book.cells if cell.cell_type == "code"), {})


def test_written_answers_stay_off_the_sheet():
    paper = papers.Paper(1, (), WRITTEN)
    for text in (pages.sheet(paper, "Title"), notebook(paper, "Title")):
        assert not any(q.code in text or q.answer.text[:25] in text for q in WRITTEN)


def test_a_notebook_has_the_questions_table_typed_in():
    question, names = cl.practice_question("CL1-1"), {}
    book = nbformat.reads(notebook(papers.Paper(1, (question,), ()), "Title"), 4)
    exec(book.cells[4].source, names)
    reserve = cl.chain_ladder(cl.Triangle.from_cumulative(names["table_1"])).total_reserve
    assert f"{reserve:,.0f}" in question.answers.values()


def test_students_have_the_same_kinds_and_different_numbers(made):
    for number in range(1, 11):
        codes = {row["code"] for row in answers(made) if row["question"] == str(number)}
        assert len({code.partition("-")[0] for code in codes}) == 1
        assert len({cl.practice_question(c).facts().text.replace(c, "") for c in codes}) == 3


def test_repeated_data_is_drawn_again(monkeypatch):
    drawn = map(cl.practice_question, ["OC1-1", "OC1-1", "OC1-2"])
    monkeypatch.setattr(papers, "practice_question", lambda _: next(drawn))
    made = papers.class_papers(1, topics=["basics"], students=2, questions=1, written=0)
    assert [paper.calculations[0].code for paper in made] == ["OC1-1", "OC1-2"]


def test_a_late_student_changes_nobodys_sheet(tmp_path):
    worksheet(tmp_path / "a", *SMALL, "--students", "2")
    worksheet(tmp_path / "b", *SMALL, "--students", "3")
    assert contents(tmp_path / "a/students").items() < contents(tmp_path / "b/students").items()


def test_topics_may_have_commas(tmp_path):
    assert worksheet(tmp_path, "--topics", "basics,Chain_Ladder", "--questions", "2") == 0
    assert {row["topic"] for row in answers(tmp_path)} == {"basics", "chain-ladder"}


def test_pages_need_no_network_and_a_title_stays_text(made, tmp_path):
    worksheet(tmp_path, *SMALL, "--title", "<script>Week 3</script>")
    for text in filter(None, [*contents(made).values(), *contents(tmp_path).values()]):
        assert not re.search(r'<script|<link|https?:|url\(|@import|src=\\?"(?!data:)', text)
    assert "&lt;script&gt;Week 3" in contents(tmp_path)["students/sheet_001.html"]


def test_nothing_is_overwritten_unasked(tmp_path, capsys):
    worksheet(tmp_path, *SMALL, "--students", "2")
    (tmp_path / "teacher/marks.csv").write_bytes(b"mine")
    before = contents(tmp_path)
    assert worksheet(tmp_path, *SMALL) == 2
    assert "--overwrite" in capsys.readouterr().err and contents(tmp_path) == before
    assert worksheet(tmp_path, *SMALL, "--overwrite") == 0
    assert set(contents(tmp_path)) == {name for name in before if "002" not in name}
    assert contents(tmp_path)["teacher/marks.csv"] == "mine"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--topics mac", "no topic 'mac'"),
        ("--topics ,", "No topic"),
        ("--students 0", "--students is 0"),
        ("--students 1000", "--students is 1000"),
        ("--questions 0", "--questions is 0"),
        ("--written -1", "--written is -1"),
        ("--seed -1", "--seed is -1"),
        ("--topics odp --written 9", "3 written questions"),
    ],
)
def test_bad_input_writes_nothing(tmp_path, capsys, flags, message):
    assert worksheet(tmp_path / "new", *flags.split()) == 2
    assert message in capsys.readouterr().err and not contents(tmp_path)


def test_a_file_is_not_a_folder(tmp_path, capsys):
    (tmp_path / "teacher").write_bytes(b"mine")
    assert worksheet(tmp_path, *SMALL, "--overwrite") == 2
    assert "is a file" in capsys.readouterr().err and contents(tmp_path) == {"teacher": "mine"}


@pytest.mark.parametrize(
    ("step", "call"), [("fsync", 1), ("fsync", 5), *(("rename", n) for n in range(1, 7))]
)
@pytest.mark.parametrize("earlier", [False, True])
def test_a_failed_write_changes_nothing(tmp_path, monkeypatch, step, call, earlier):
    if earlier:
        worksheet(tmp_path / "a/b", *SMALL, "--title", "Earlier")
    before, real, calls = contents(tmp_path), getattr(os, step), itertools.count(1)

    def fails_once(*args):
        if next(calls) == call:
            raise OSError("The disk is full")
        return real(*args)

    monkeypatch.setattr(os, step, fails_once)
    assert worksheet(tmp_path / "a/b", *SMALL, "--overwrite") == 2
    assert contents(tmp_path) == before


def with_own_files(folder, *flags):
    assert worksheet(folder, *SMALL, *flags) == 0
    (folder / "teacher/marked").mkdir()
    for name in ("plan.txt", "students/read me.txt", "teacher/marked/key_001.html"):
        (folder / name).write_bytes(b"mine")
    return contents(folder)


def part_of(files, part):
    return {
        name.partition("/")[2]: text
        for name, text in files.items()
        if name.startswith(f"{part}/") and ".writing-" not in name
    }


def moments(folder, monkeypatch, *flags):
    """Copies of the folder as a kill would leave it, before each change that a run makes."""
    copies, busy = [], []

    def watched(real):
        def change(*args, **kwargs):
            if not busy:
                busy.append(True)
                copies.append(shutil.copytree(folder, folder.with_name(f"killed-{len(copies)}")))
                busy.clear()
            return real(*args, **kwargs)

        return change

    with monkeypatch.context() as patch:
        for name in ("rename", "replace", "link", "unlink", "mkdir", "rmdir", "fsync"):
            patch.setattr(os, name, watched(getattr(os, name)))
        assert worksheet(folder, *SMALL, *flags) == 0
    return copies


@pytest.mark.slow
@pytest.mark.parametrize("hard_links", [True, False])
def test_a_kill_at_any_moment_loses_nothing_and_mixes_nothing(tmp_path, monkeypatch, hard_links):
    def refused(*_):
        raise PermissionError

    if not hard_links:
        monkeypatch.setattr(os, "link", refused)
    old = with_own_files(tmp_path / "out", "--title", "Earlier", "--students", "2")
    new, swapping = with_own_files(tmp_path / "expected"), 0
    killed = moments(tmp_path / "out", monkeypatch, "--overwrite")
    assert len(killed) > 30 and contents(tmp_path / "out") == new
    for folder in killed:
        left = contents(folder)
        there = [part for part in ("students", "teacher") if part in left]
        assert any(all(part_of(left, p) == part_of(run, p) for p in there) for run in (old, new))
        for part in {"students", "teacher"} - set(there):
            assert part_of(left, f"{part}.being-replaced") == part_of(old, part)
        swapping += len(there) < 2
        assert worksheet(folder, *SMALL) == 2 and contents(folder) in (old, new)
        assert worksheet(folder, *SMALL, "--overwrite") == 0 and contents(folder) == new
    assert swapping == 3


def test_a_file_saved_during_a_run_is_never_deleted(tmp_path, monkeypatch, capsys):
    with_own_files(tmp_path)
    real = Path.rename

    def save_and_rename(path, target):
        if path.name == "teacher":
            (path / "marks.csv").write_bytes(b"late")
        return real(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", save_and_rename)
        assert worksheet(tmp_path, *SMALL, "--overwrite") == 0
    assert "teacher.being-replaced" in capsys.readouterr().out
    assert worksheet(tmp_path, *SMALL, "--overwrite") == 2
    assert "teacher.being-replaced is left" in capsys.readouterr().err
    assert contents(tmp_path / "teacher.being-replaced") == {"marks.csv": "late"}


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes, and restricts links")
def test_a_closed_folder_stays_closed_and_links_stay_links(tmp_path):
    out, shared = tmp_path / "out", tmp_path / "shared"
    with_own_files(out)
    (out / "teacher").chmod(0o700)
    (out / "students").rename(shared)
    (out / "students").symlink_to(shared)
    (out / "teacher/handed out").symlink_to(shared)
    assert worksheet(out, *SMALL, "--overwrite", "--title", "Later") == 0
    assert (out / "teacher").stat().st_mode & 0o777 == 0o700
    assert shared.stat().st_mode == out.stat().st_mode
    assert (out / "students").is_symlink() and (out / "teacher/handed out").is_symlink()
    assert "Later" in contents(shared)["sheet_001.html"] and "read me.txt" in contents(shared)
    assert not list(tmp_path.rglob("*.being-*"))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="The hub is for Linux")
def test_a_kernel_starts_on_the_hub_when_the_homes_path_is_long(tmp_path):
    config, home = Config(), tmp_path / "department of actuarial science" / "a.learner"
    runpy.run_path(str(ROOT / "docs/jupyterhub_config.py"), {"get_config": lambda: config})
    home.mkdir(parents=True)
    server = tmp_path / "jupyterhub-singleuser"  # In its place, Jupyter runs one file in a kernel.
    server.write_bytes(b'#!/bin/sh\nexec jupyter run "$@"\n')
    server.chmod(0o755)
    (home / "cell.py").write_bytes(
        b"import ipykernel, os; folder = os.path.dirname(ipykernel.get_connection_file())\n"
        b"print(oct(os.stat(folder).st_mode & 0o777), folder)"
    )
    env = config.Spawner.environment | {"HOME": str(home)}
    env["PATH"] += f":{tmp_path}"
    command = [*config.Spawner.cmd, "--KernelManager.transport=ipc", "cell.py"]
    assert command[-2] in config.Spawner.args
    done = subprocess.run(command, cwd=home, env=env, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    mode, folder = done.stdout.splitlines()[-1].split()
    assert mode == "0o700" and folder.startswith("/tmp/workbook.")
    shutil.rmtree(folder)


def test_the_hub_sets_up_lab_as_the_command_does():
    config = Config()
    runpy.run_path(str(ROOT / "docs/jupyterhub_config.py"), {"get_config": lambda: config})
    own = ("--ServerApp.", "--allow-root", "--LabApp.default_url")
    assert {a for a in lab_arguments(ROOT) if not a.startswith(own)} <= set(config.Spawner.args)


def test_the_lecture_plan_names_each_chapters_own_widgets():
    plan = (ROOT / "docs/teaching.md").read_text("utf-8")
    rows = re.findall(r"^\|.*?\]\(\.\./(notebooks/\w+\.ipynb)\)(.*explore_.*)", plan, re.MULTILINE)
    assert len(rows) >= 14
    for path, rest in rows:
        for name in re.findall(r"explore_\w+", rest):
            assert f"cl.{name}(" in (ROOT / path).read_text("utf-8")
