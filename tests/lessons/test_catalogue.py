"""The records agree with the library and with one another, and the apps rely on them alone."""

import ast
import re
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from command import printed
from results import HARDY, PAID, REPORTED

import course_lib as cl
from course_lib.lessons.catalogue import CLAIM_METHODS, LESSONS, METHODS, SETTINGS, TOPICS
from course_lib.lessons.kit.exhibit_sheet import add_exhibit
from course_lib.lessons.kit.lesson import Method, Sheet
from course_lib.lessons.kit.settings import Setting, ratio
from course_lib.methods.chain_ladder import ChainLadderResult

ROOT = Path(__file__).parents[2]
NO_WORKING = "There is no step-by-step working for this method."


def test_no_two_records_share_a_name_a_code_or_a_result():
    methods = [method for lesson in LESSONS for method in lesson.methods]
    for items in (
        [lesson.name for lesson in LESSONS],
        [topic.letters for topic in TOPICS.values()],
        [name for method in methods for name in (method.name, method.short) if name],
        [method.result for method in methods],
    ):
        assert len(set(items)) == len(items)
    assert all(re.fullmatch("[A-VX-Z][A-Z]", topic.letters) for topic in TOPICS.values())
    assert all(SETTINGS[name] is own for m in methods for name, own in m.settings.items())


def test_each_record_names_a_public_function_and_a_chapter():
    assert {*METHODS, *CLAIM_METHODS} <= set(cl.__all__)
    assert all((ROOT / f"notebooks/{lesson.notebook}.ipynb").is_file() for lesson in LESSONS)


def methods_named(source):
    """The methods that code imports or has in a string. Help may give one as an example."""
    tree, words = ast.parse(source), []
    docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        match node:
            case ast.Constant(str(text)) if id(node) not in docstrings:
                words += re.findall(r"\w+", text)
            case ast.Name(word) | ast.Attribute(attr=word) | ast.alias(word):
                words.append(word)
    results = {method.result.__name__ for method in METHODS.values()}
    return set(words) & {*METHODS, *CLAIM_METHODS, *results}


def test_the_apps_name_no_method():
    # The ledger names its sources, two of which are the authors of methods.
    # The table check knows the words that learners put in their headings.
    files = list((ROOT / "course_lib/apps").rglob("*.py"))
    files = [
        p for p in files if p.parent.name != "ledger" and not p.match("table_check/matching.py")
    ]
    assert len(files) > 20
    named = {path.name: methods_named(path.read_text("utf-8")) for path in files}
    assert {name: found for name, found in named.items() if found} == {}


@pytest.mark.parametrize("source", ["x == 'mack'", "cl.mack(x)", "from a import MackResult"])
def test_a_named_method_is_found(source):
    assert methods_named(source)


def test_a_result_built_on_another_does_not_borrow_its_working_or_its_slips():
    @dataclass(frozen=True, eq=False, repr=False, kw_only=True)
    class Doubled(ChainLadderResult):
        pass

    plain = cl.chain_ladder(HARDY)
    given = {field.name: getattr(plain, field.name) for field in fields(plain)}
    result = Doubled(**given | {"completed": plain.completed * (1 + plain.future)})
    text = cl.working(result).text
    assert NO_WORKING in text and "f̂" not in text and "Reserves" in text
    simple = cl.chain_ladder(HARDY, average="simple").total_reserve
    assert cl.diagnose(plain, f"{simple:.2f}").verdict == "slip"
    assert cl.diagnose(result, f"{simple:.2f}").verdict == "unknown"


def test_a_method_with_no_working_says_so():
    for result in (cl.odp_bootstrap(HARDY, 100), cl.rbns_ibnr(PAID, REPORTED, 3)):
        assert NO_WORKING in cl.working(result, rate=0.05).text
    assert NO_WORKING not in cl.working(cl.expected_loss_ratio(HARDY, 10_000, 1.2)).text


def test_one_record_takes_a_new_exhibit_to_the_command_the_working_slips_and_excel(
    monkeypatch, tmp_path
):
    class LoadedResult(cl.ReserveResult):
        pass

    def loaded(triangle, load=0.1):
        exhibit = (
            cl.Exhibit("Loaded", triangle.origins)
            .given("latest", "Latest", triangle.latest)
            .given("load", "Load", load, kind="share")
            .computed("reserve", "Reserve", "latest * load")
            .slip("load left out", "Multiply by it.", reserve="latest / 2")
        )
        ladder = cl.chain_ladder(triangle)
        ultimate = triangle.latest + exhibit["reserve"]
        completed = np.column_stack([ladder.completed, ultimate])
        return LoadedResult(
            method="Loaded",
            triangle=triangle,
            pattern=ladder.pattern,
            completed=completed,
            exhibit=exhibit,
        )

    def write(book):
        add_exhibit(book, "Loaded", loaded(book.triangle, **book.given("load")))

    load = Setting("load", "Load", "on the latest amounts", ratio)
    record = Method(
        name="loaded",
        title="Loaded",
        run=loaded,
        result=LoadedResult,
        takes=(load,),
        sheet=Sheet("Loaded", write),
    )
    monkeypatch.setitem(METHODS, "loaded", record)
    monkeypatch.setitem(SETTINGS, "load", load)

    path = tmp_path / "a.xlsx"
    flags = [
        "--cumulative",
        "--method",
        "loaded",
        "--load",
        "30%",
        "--working",
        "--xlsx",
        str(path),
    ]
    assert "Reserve = 80 × 0.3 = 24" in printed("100,150 / 80", flags)
    rows = openpyxl.load_workbook(path, data_only=True)["Loaded"].iter_rows(values_only=True)
    assert ("Total", 230, 69) in rows
    result = loaded(cl.Triangle.from_cumulative([[100, 150], [80]]))
    assert cl.diagnose(result, 115).slip == "load left out"
    with pytest.raises(TypeError, match="'load'"):
        cl.export_excel(HARDY, tmp_path / "b.xlsx", load=0.3)
