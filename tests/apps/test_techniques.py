"""Every technique's own example, through the form, the command and a spreadsheet."""

import shlex
import subprocess

import needs
import openpyxl
import pytest
from exhibit_checks import assert_sheet_has, assert_sound
from samples import chainladder_csv

import course_lib as cl
from course_lib.apps.form.source import EXAMPLES
from course_lib.cli import main
from course_lib.lessons.catalogue import METHODS, TECHNIQUES

TWO_TRIANGLES = """\
Cumulative Paid Claims
Accident Year 12 24 36
2022 100 200 250
2023 120 240
2024 150

Cumulative Reported Claims
Accident Year 12 24 36
2022 200 240 250
2023 240 288
2024 360

Open Claim Counts
Accident Year 12 24 36
2022 10 4 0
2023 12 4
2024 14
"""


@pytest.fixture
def form(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return cl.triangle_form()


def shown(form, panel):
    return form._panels[panel].content.text


def solved_example(form, name):
    form._source.example.value = f"Question: {TECHNIQUES[name].title}"
    assert form._method.value == name
    assert form._solved, shown(form, "table") + shown(form, "result")
    return form._solved


def test_no_two_methods_share_a_name_or_a_title():
    every = [*METHODS.values(), *TECHNIQUES.values()]
    assert len({item.name for item in every}) == len({item.title for item in every}) == len(every)


@pytest.mark.parametrize("name", TECHNIQUES)
def test_the_form_works_checks_and_saves_each_example(form, name, tmp_path):
    solved = solved_example(form, name)
    assert solved.gathered.cautions in ([], ())
    assert_sound(solved.exhibit, tmp_path)
    for origin in form._origin.options:
        form._origin.value = origin[1]
        assert "the working" in shown(form, "working")
    for _, quantity in form._check.quantity.options:
        form._check.quantity.value = quantity
        form._check.figure_of.index = len(form._check.figure_of.options) - 1
        form._check.figure.value = f"{solved.exhibit.values(quantity).ravel()[-1]:.6f}"
        assert shown(form, "check").startswith(("✓", "Right")), (quantity, shown(form, "check"))
    form._save.click()
    assert_sheet_has(solved.exhibit, tmp_path / "reserves.xlsx")


@pytest.mark.parametrize("name", TECHNIQUES)
def test_the_command_agrees_with_the_form(form, name, tmp_path, capsys):
    assert main(["solve", "--method", name, "--example"]) == 0
    printed = capsys.readouterr()
    (tmp_path / "q.txt").write_text(printed.out, encoding="utf-8")
    flags = shlex.split(printed.err.removeprefix("Solve it with"))
    kind = "--cumulative" if TECHNIQUES[name].example.cumulative else "--incremental"
    assert main(["solve", "q.txt", kind, "--method", name, *flags, "--xlsx", "q.xlsx"]) == 0
    exhibit = solved_example(form, name).exhibit
    assert exhibit.render().text in capsys.readouterr().out
    assert_sheet_has(exhibit, tmp_path / "q.xlsx")


@pytest.mark.parametrize("name", TECHNIQUES)
def test_a_page_that_gives_nothing_is_asked_for_what_it_needs(form, name, capsys):
    form._source.paste.value = "Calculate the unpaid claims."
    form._method.value = name
    assert form._solved is None and "failed" not in shown(form, "result")
    assert "“" in shown(form, "result")
    assert main(["solve", "--method", name]) == 2
    assert "--" in capsys.readouterr().err


def test_a_whole_question_is_pointed_to_its_techniques(form, tmp_path, capsys):
    form._source.paste.value = TWO_TRIANGLES + "Annual severity trend is 5%."
    form._source.cumulative.value = True
    assert TECHNIQUES["berquist_sherman_case"].title in shown(form, "given")
    (tmp_path / "q.txt").write_text(form._source.paste.value)
    assert main(["solve", "q.txt", "--cumulative"]) == 2
    assert "berquist_sherman_case" in capsys.readouterr().err


def test_what_was_typed_for_one_question_does_not_overrule_the_next(form):
    form._source.paste.value = TWO_TRIANGLES
    form._method.value = "berquist_sherman_case"
    form._settings.of("berquist_sherman_case")["trend"].value = "-10%"
    adjusted = 100 + 10 * (360 - 150) / 14 / 0.9**2
    assert form._solved.result.adjusted.values[0, 0] == pytest.approx(adjusted)
    form._source.paste.value = TECHNIQUES["berquist_sherman_case"].example.page
    assert form._settings.of("berquist_sherman_case")["trend"].value == ""


def test_a_learners_triangle_is_checked_in_the_form(form):
    form._source.paste.value = TWO_TRIANGLES + "Annual severity trend is 0%."
    form._method.value = "berquist_sherman_case"
    form._check.part.value = "adjusted_reported"
    form._check.own_table.value = "AY 12 24 36\n2022 250 248 250\n2023 300 288\n2024 360"
    assert "Every column is right" in shown(form, "own table")
    form._check.own_table.value = form._check.own_table.value.replace("300", "310")
    assert "2023 at 12 you have 310, and it should be 300" in shown(form, "own table")


def test_a_plain_example_goes_back_to_the_chain_ladder(form):
    solved_example(form, "ulae_kittel")
    form._source.example.value = next(iter(EXAMPLES))
    assert form._solved.method.name == "chain_ladder"


def test_a_negative_value_needs_no_equals_sign(tmp_path, capsys):
    (path := tmp_path / "q.txt").write_text(TWO_TRIANGLES)
    assert main(["solve", str(path), "--method", "berquist-sherman-case", "--trend", "-10%"]) == 0
    assert "285.2" in capsys.readouterr().out


def test_triangles_may_come_with_a_row_for_each_cell(tmp_path, capsys):
    chainladder_csv("friedland_med_mal").to_csv(path := tmp_path / "long.csv", index=False)
    flags = "--cumulative --method berquist_sherman_case --trend 15% --average simple"
    assert main(["solve", str(path), *flags.split(), "--round-factors", "3"]) == 0
    assert "521,181,558" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "times"), [("Quarterly severity trend is 1%", 4), ("Trend is 1% per month", 12)]
)
def test_a_trend_over_part_of_a_year_is_compounded(form, words, times):
    form._source.paste.value = TWO_TRIANGLES + words
    form._method.value = "berquist_sherman_case"
    assert form._solved.gathered.arguments["trend"] == pytest.approx(1.01**times - 1)
    assert "is compounded" in shown(form, "given")


def test_a_refusal_names_what_the_command_left_unused(tmp_path, capsys):
    (path := tmp_path / "q.txt").write_text(TWO_TRIANGLES.replace("Claims", "ALAE"))
    assert main(["solve", str(path), "--method", "berquist_sherman_case", "--trend", "5%"]) == 2
    assert "Not used: “Cumulative Paid ALAE" in capsys.readouterr().err


@pytest.mark.slow
def test_libreoffice_recalculates_every_sheet_after_an_edit(form, tmp_path):
    """Each exhibit's first column of amounts goes up a thousandth, and the rest must follow."""
    expected = {}
    for name in TECHNIQUES:
        exhibit = solved_example(form, name).exhibit
        cl.export_excel(exhibit, tmp_path / "saved.xlsx", overwrite=True)
        book = openpyxl.load_workbook(tmp_path / "saved.xlsx")
        inputs = [c for c in exhibit.columns.values() if not c.is_worked and not c.is_single]
        column = next((c for c in inputs if c.kind in ("amount", "average")), inputs[0])
        for cell in _cells_of(book.active, exhibit, column):
            cell.value *= 1.001
        book.save(tmp_path / f"{name}.xlsx")
        expected[name] = exhibit.changed(**{column.name: column.values * 1.001})
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out"]
    files = [tmp_path / f"{name}.xlsx" for name in TECHNIQUES]
    subprocess.run([needs.libreoffice(), profile, *convert, *files], check=True, timeout=600)
    for name, exhibit in expected.items():
        assert_sheet_has(exhibit, tmp_path / "out" / f"{name}.xlsx")


def _cells_of(sheet, exhibit, column):
    title = next(c for row in sheet for c in row if c.value == exhibit.title_of(column.name))
    if column.rows.cells is None:
        return [sheet.cell(title.row + 1 + i, title.column) for i in range(len(column.rows))]
    places = zip(*column.rows.place, strict=True)
    return [sheet.cell(title.row + 2 + int(i), 2 + int(j)) for i, j in places]
