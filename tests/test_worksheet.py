"""`reserving-workbook worksheet`, and the class kit's hub configuration."""

import csv
import re
import runpy
from html import unescape
from pathlib import Path

import nbformat
import pytest
from traitlets.config import Config

import course_lib as cl
from course_lib.cli import main
from course_lib.cli.open_workbook import lab_arguments
from course_lib.teaching.practice.kinds import KINDS
from course_lib.teaching.worksheets import pages, papers
from course_lib.teaching.worksheets.notebook import notebook
from course_lib.teaching.written import WRITTEN

SEED = "738204915566"
SMALL = ["--topics", "basics", "--questions", "1"]
ROOT = Path(__file__).parents[1]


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
        facts = question._facts().html.replace(row["code"], row["question"])
        assert facts in files[f"students/sheet_{n}.html"]
        assert facts in files["teacher/all_sheets.html"]
        assert question._solution(row["part"]).html in files[f"teacher/key_{n}.html"]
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
        assert len({cl.practice_question(c)._facts().text.replace(c, "") for c in codes}) == 3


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


@pytest.mark.parametrize("step", ["write_bytes", "touch"])
@pytest.mark.parametrize("earlier", [False, True])
def test_a_failed_write_changes_nothing(tmp_path, monkeypatch, step, earlier):
    if earlier:
        worksheet(tmp_path / "a/b", *SMALL, "--title", "Earlier")
    before, real, calls = contents(tmp_path), getattr(Path, step), []

    def fails_late(path, *args, **kwargs):
        calls.append(path)
        if len(calls) == 5:
            raise OSError("The disk is full")
        return real(path, *args, **kwargs)

    monkeypatch.setattr(Path, step, fails_late)
    assert worksheet(tmp_path / "a/b", *SMALL, "--overwrite") == 2
    assert contents(tmp_path) == before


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
