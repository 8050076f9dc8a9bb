"""The form of A_your_triangle, worked through its controls, and once in a browser."""

import openpyxl
import pytest
from jupyter_lab import open_lab
from playwright.sync_api import expect

import course_lib as cl
from course_lib.apps.form.source import EXAMPLES
from course_lib.lessons.catalogue import METHODS


@pytest.fixture
def form(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return cl.triangle_form()


def shown(form, panel):
    return form._panels[panel].content.text


def paste(form, text, cumulative=True):
    form._source.paste.value = text
    form._source.cumulative.value = cumulative


def upload(form, content, name="paid.csv"):
    details = {"type": "", "size": len(content), "last_modified": 0}
    traits = form._source.upload.traits()["value"]
    file = {"name": name, "content": memoryview(content), **details}
    form._source.upload.value = traits.metadata["from_json"]([file], None)


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_gives_a_reserve_and_its_working(form, name):
    form._source.example.value = name
    inputs = cl.read_inputs(EXAMPLES[name], cumulative=True)
    reserve = cl.chain_ladder(inputs.triangle, inputs.pattern).total_reserve
    assert f"{reserve:,.2f}" in shown(form, "result")
    assert "origin 2024" in shown(form, "working")


def test_the_notebooks_things_to_try(form):
    form._check.figure.value = "15,078"
    assert "ultimate for reserve" in shown(form, "check")
    form._check.figure.value = "2,846"
    assert "simple for weighted" in shown(form, "check")
    reserve = form._solved.result.total_reserve
    form._source.cumulative.value = False
    assert round(form._solved.result.total_reserve / reserve) == 11
    form._source.example.value = "Factors to ultimate, by origin"
    assert "2,666.50" in shown(form, "result") and "is not used" in shown(form, "result")


def test_a_new_table_has_no_result_until_its_kind_is_given(form):
    form._source.paste.value = "100,150\n80"
    assert "never guessed" in shown(form, "table")
    assert not any(
        "2,838" in shown(form, panel) or "1,941" in shown(form, panel) for panel in form._panels
    )
    form._source.cumulative.value = True
    assert form._solved.result.total_reserve == 40
    form._source.cumulative.value = False
    assert form._solved.result.total_reserve == 120
    form._source.paste.value = "100,150\n90"  # An edit is not a new table.
    assert form._solved.result.total_reserve == 135


def test_the_kind_can_be_given_before_the_table(form):
    paste(form, "", cumulative=False)
    form._source.paste.value = "100,150\n80"
    assert form._solved.result.total_reserve == 120


def test_a_fault_clears_every_later_step(form):
    form._check.figure.value = "2838"
    paste(form, "AY,0,1,2\n2020,1,,3\n2021,1,2\n2022,1")
    assert "Origin 2020, development 1 is blank" in shown(form, "table")
    assert all("This needs a" in shown(form, p) for p in ("result", "check", "working", "export"))


def test_an_ambiguity_opens_the_option_that_settles_it(form):
    paste(form, "2020;1.234;2.468\n2021;1.111")
    assert "set “Decimal”" in shown(form, "table") and form._source.more.selected_index == 0
    form._source.options["decimal"].value = ","
    assert form._solved.result.total_reserve == 1111
    paste(form, "Year\t0\t1\nA\t1.5\t3\nB\t2")
    assert form._solved.result.total_reserve == 2


def test_the_source_used_last_is_the_one_read(form, tmp_path):
    upload(form, "2020;100;150\n2021;80".encode("utf-16"))
    form._source.cumulative.value = True
    assert "From paid.csv" in shown(form, "table") and form._solved.result.total_reserve == 40
    (path := tmp_path / "mine.csv").write_bytes(b"100,200\n80")
    form._source.path.value = str(path)
    form._source.cumulative.value = True
    assert form._solved.result.total_reserve == 80
    path.write_bytes(b"100,300\n80")
    form._source.again.click()
    assert form._solved.result.total_reserve == 160


@pytest.mark.parametrize("name", METHODS)
def test_every_method_gives_a_result_with_working_and_a_verdict(form, name):
    counts = "50,70,78,80,80\n55,76,83,86\n52,75,84\n60,82\n66"
    settled = "20,50,70,78,80\n22,56,75,83\n21,55,74\n25,60\n27"
    typed = {"loss_ratio": "80%", "inflation": "3%", "cv": "10%", "draws": "100", "max_delay": "1"}
    form._method.value = name
    for key, text in (typed | {"reported": counts, "settled": settled}).items():
        form._settings.shared[key].value = text
    form._check.figure.value = "1"
    assert form._solved and form._solved.method.name == name, shown(form, "result")
    assert "1. " in shown(form, "working") and " is " in shown(form, "check")
    assert list(form._settings.box.children) == [
        form._settings.shared[k] for k in METHODS[name].settings
    ]


# For the factors 2 and 1.25, the shares to come are 0, 0.2 and 0.6.
QUESTION = "AY,12,24,36,Premium\n2021,400,800,1000,1250\n2022,500,1000,,1500\n2023,600,,,2000"
OWN_TABLE = (
    "AY\tPaid\tExpected\t% unpaid\tIBNR\tUltimate\n"
    "2021\t1,000\t1,000\t0%\t0\t1,000\n"
    "2022\t1,000\t1,200\t20%\t240\t1,240\n"
    "2023\t600\t1,600\t{}\t{}\t{}"
)


def test_a_pasted_table_is_told_its_first_wrong_column_and_whether_the_rest_follows(form):
    paste(form, QUESTION)
    assert form._check.own_table.layout.display == "none"
    form._method.value = "bornhuetter_ferguson"
    form._settings.shared["loss_ratio"].value = "80%"
    assert form._check.own_table.layout.display is None
    form._check.own_table.value = OWN_TABLE.format("60%", 960, "1,560")
    assert "Every column is right" in shown(form, "own table")
    form._check.own_table.value = OWN_TABLE.format("50%", 800, "1,400")
    assert "first column that is off is “% unpaid”" in shown(form, "own table")
    assert "The rest follows from it" in shown(form, "own table")
    form._check.own_table.value = OWN_TABLE.format("50%", 800, "1,500")
    assert "does not all follow" in shown(form, "own table")
    form._check.own_table.value = OWN_TABLE.format("60%", 960, "1,560")
    form._settings.shared["loss_ratio"].value = "70%"
    assert "first column that is off is “Expected”" in shown(form, "own table")
    form._method.value = "mack"
    assert shown(form, "own table") == ""


def test_an_origin_with_no_premium_is_in_no_exhibit(form):
    paste(form, QUESTION)
    form._method.value = "bornhuetter_ferguson"
    form._settings.shared["loss_ratio"].value, form._settings.shared["premiums"].value = (
        "80%",
        "2023:2000",
    )
    form._origin.value = ""
    assert "960" in shown(form, "working") and "2022" not in shown(form, "working")
    form._check.own_table.value = "AY\tIBNR\n2023\t960"
    assert "Every column is right" in shown(form, "own table")


def test_a_missing_setting_is_named_as_the_form_shows_it(form):
    form._method.value = "bornhuetter_ferguson"
    assert "“Loss ratio”" in shown(form, "result")


def test_working_and_verdicts_for_any_origin_and_quantity(form):
    form._method.value = "mack"
    form._origin.value = "2022"
    assert "the working for origin 2022" in shown(form, "working")
    error = cl.mack(form._inputs.triangle).standard_error[2023]
    form._check.quantity.value, form._check.figure_of.value = "standard error", "2023"
    form._check.figure.value = f"{error**2:.1f}"
    assert "variance for standard deviation" in shown(form, "check")
    form._check.quantity.value = "present value"
    assert "Discount rate" in shown(form, "check")
    form._settings.shared["rate"].value = "5%"
    form._check.figure.value = f"{form._solved.result.discounted_reserve(0.05)[2023]:.2f}"
    assert shown(form, "check").startswith("Right")


def test_a_figure_for_another_row_is_recognised(form):
    form._check.figure.value = "1,941"
    assert "right for origin 2024" in shown(form, "check")
    form._check.figure_of.value, form._check.figure.value = "2023", "2,838"
    assert "right for the total" in shown(form, "check")
    form._check.figure.value = "1,942"
    assert "right for" not in shown(form, "check")


def test_a_result_that_suggests_a_slip_in_the_input_says_so(form):
    assert shown(form, "result").startswith("Chain ladder")
    form._settings.shared["tail"].value = "5%"
    assert "1.05 for a tail of 5%" in shown(form, "result")
    form._settings.shared["tail"].value = ""
    paste(form, "2020 100 150 170 2021 110 160 2022 120")
    assert "its own line" in shown(form, "result")


def test_saving_needs_a_name(form):
    form._name.value = " "
    form._save.click()
    assert "Type a file name" in shown(form, "export")


def test_saving_asks_before_each_overwrite(form, tmp_path):
    form._save.click()
    assert "Mack" in openpyxl.load_workbook(tmp_path / "reserves.xlsx")
    form._save.click()
    assert "already exists" in shown(form, "export")
    form._overwrite.value = True
    form._save.click()
    assert "Saved" in shown(form, "export") and not form._overwrite.value


def test_markup_in_a_label_stays_text(form):
    paste(form, "<i>title\norigin,0,1\n<img src=x>,100,150\n<b>b</b>,80")
    form._origin.value, form._check.figure_of.value, form._check.figure.value = "", "<b>b</b>", "40"
    html = "".join(panel.widget.value for panel in form._panels.values())
    assert "&lt;img src=x&gt;" in html
    assert "<img" not in html and "<b>b" not in html and "<i>title" not in html


def test_the_grid_gives_each_cell_its_role(form):
    paste(form, "Question 2\nAY,Paid,CDF,Trend\n2022,176,1.1,1.03\n2023,120,1.65,1\nTotal,296")
    lines = shown(form, "grid").splitlines()
    assert lines[0] == "Question 2 [title]" and "296 [total]" in lines[-1]
    assert lines[2] == "2022 [origin], 176 [amount], 1.1 [factor], 1.03 [unused]"
    assert '"Trend" is not used' in shown(form, "result")


def test_a_role_is_corrected_from_the_menus_and_forgotten_with_its_table(form):
    paste(form, "AY,Paid,LDF\n2022,176,1.1\n2023,120,1.65")
    assert "LDF [problem]" in shown(form, "grid") and form._solved is None
    corrections = form._source.corrections
    for role, reserve in [("to ultimate", 95.6), ("age to age", 115.4)]:
        corrections.target.value, corrections.role.value = "column C", role
        assert form._solved.result.total_reserve == pytest.approx(reserve)
        assert corrections.options["roles"].value == f"column C={role}"
    paste(form, "100,150\n80")
    assert form._solved.result.total_reserve == 40 and not corrections.options["roles"].value


def test_the_table_and_the_way_round_can_be_chosen(form):
    paste(form, "Paid\n,0,1\n0,100,150\n1,80\n\nIncurred\n,0,1\n0,100,110\n1,120")
    options = form._source.options
    assert form._solved is None and "Incurred" in options["table"].options[2][0]
    options["table"].value = "2"
    assert form._solved.result.total_reserve == pytest.approx(12)
    options["layout"].value = "transposed"
    assert form._solved.result.total_reserve == pytest.approx(22)


def test_link_ratios_alone_give_factors_and_nothing_to_check(form):
    paste(form, "AY,12-24,24-36\n2021,1.5,1.1\n2022,1.6", cumulative="ratios")
    form._check.figure.value = "1"
    assert "1.5500" in shown(form, "result") and "give no reserve" in shown(form, "result")
    assert "Right" not in shown(form, "check") and "1.55" in shown(form, "working")


def test_the_file_that_was_read_is_not_saved_over(form, tmp_path):
    form._save.click()
    before = (path := tmp_path / "reserves.xlsx").read_bytes()
    form._source.path.value = str(path)
    form._source.cumulative.value, form._source.options["sheet"].value = True, "Data"
    form._overwrite.value = True
    form._save.click()
    assert "Choose another name" in shown(form, "export") and path.read_bytes() == before


@pytest.mark.slow
def test_a_reader_pastes_and_uploads_in_jupyter_lab(tmp_path):
    book = openpyxl.Workbook()
    for row in [["AY", 12, 24], [2020, 100, 150], [2021, 80]]:
        book.active.append(row)
    book.save(tmp_path / "mine.xlsx")
    with open_lab(tmp_path / "workbook") as lab:
        lab.open("A_your_triangle")
        cell, page = lab.cell("cl.triangle_form("), lab.page
        expect(cell).to_contain_text("Static view")
        lab.run_all()

        page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        copied = "AY 2020\t$1,000\t$1,500\r\nAY 2021\t$1,234\t\r\n"
        page.evaluate("text => navigator.clipboard.writeText(text)", copied)
        box = cell.get_by_label("Paste or type")
        box.press("ControlOrMeta+A")
        box.press("ControlOrMeta+V")
        expect(cell).to_contain_text("never guessed")
        cell.get_by_text("Cumulative: paid to date").click()
        expect(cell).to_contain_text("617.00")

        box.fill("AY,2021,2022,2023\nPaid,165,176,120\nLDF,1.0,1.1,1.65")
        expect(cell).to_contain_text("never guessed")
        cell.get_by_text("Cumulative: paid to date").click()
        expect(cell).to_contain_text("has a value for each origin")
        cell.get_by_label("Correct a role").select_option(index=3)
        cell.get_by_label("is", exact=True).select_option("to ultimate")
        expect(cell).to_contain_text("95.60")

        with page.expect_file_chooser() as chooser:
            cell.get_by_role("button", name="Upload a file").click()
        chooser.value.set_files(tmp_path / "mine.xlsx")
        expect(cell).to_contain_text("never guessed")
        cell.get_by_text("Incremental: paid in each period").click()
        expect(cell).to_contain_text("From mine.xlsx")
        cell.get_by_label("My figure").fill("120")
        cell.get_by_label("My figure").press("Enter")
        expect(cell).to_contain_text("Right.")
        cell.get_by_role("button", name="Save the workbook").click()
        expect(cell).to_contain_text("Saved reserves.xlsx")

        box.fill(QUESTION)
        cell.get_by_text("Cumulative: paid to date").click()
        cell.get_by_label("Method").select_option(label="Bornhuetter-Ferguson")
        cell.get_by_label("Loss ratio").fill("80%")
        cell.get_by_label("Loss ratio").press("Enter")
        cell.get_by_label("Or my whole table").fill(OWN_TABLE.format("50%", 800, "1,400"))
        expect(cell).to_contain_text("The rest follows from it")
    assert "Chain ladder" in openpyxl.load_workbook(tmp_path / "workbook" / "reserves.xlsx")
