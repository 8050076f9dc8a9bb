"""The exported workbook, recalculated by LibreOffice, agrees with the library."""

import subprocess
import sys
import warnings
from dataclasses import replace

import needs
import numpy as np
import openpyxl
import pandas as pd
import pytest
from samples import raa, xyz

import course_lib as cl

T = cl.Triangle
SMALL = T.from_cumulative([[100, 150, 160], [110, 170], [120]], [2020, 2021, 2022])
HARDY = cl.load_triangle("hardy_2_1")
AVERAGES = ["volume", "simple", "medial", "geometric", "regression"]
LABELS = ["=1+1", "<b>x</b>", "@SUM(A1)"]


def cases():
    zeros = [[0, 50, 80, 90, 90], [40, 70, 70, 95], [0, 0, 30], [20, 45], [0]]
    quarters = [[10, 25, 33, 41, 52, 58, 60, 63, 64], [20, 41, 60, 81, 99], [15]]
    tall = [row[:4] for row in raa().values]
    incremental = cl.read_inputs(HARDY.incremental.to_csv(), cumulative=False)
    latest = cl.read_inputs("Factors,1.5,1.2,1.1\nLatest,180,150,80", cumulative=True)
    gaps = {"latest": 5, "exclude": [(1986, 0), (1984, 2)]}
    longer = cl.Pattern.from_factors([2, 1.5, 1.2, 1.1234], 1.05)
    falling = T.from_cumulative([[100, -20, 60, 66], [90, 120, 150], [80, 100], [70]])
    return {
        **{average: (raa(), {"average": average, **gaps}) for average in AVERAGES},
        **{
            f"{average} from zero": (T.from_cumulative(zeros), {"average": average})
            for average in AVERAGES[2:]
        },
        "no geometric": (falling, {"average": "geometric", "factors": [1.3, 1.2, None]}),
        "xyz": (xyz("Paid Claims"), {"latest": 2, "round_factors": 3, "tail": 1.01}),
        "late start": (xyz(), {"average": "medial"}),
        "halves": (SMALL, {"factors": [1.5, 1.0005], "round_factors": 3}),
        "long": (SMALL, {"factors": longer.folded(2), "round_factors": 2}),
        "one cell": (T.from_cumulative([[100]]), {"factors": longer}),
        "raa": (raa(), {}),
        "incremental": (incremental, {"timing": 1.0}),
        "tall": (T.from_cumulative(tall), {"tail": 1.05, "last_sigma": 20.0}),
        "quarterly": (T.from_cumulative(quarters, [2020, 2021, 2022]), {}),
        "zeros": (T.from_cumulative(zeros), {}),
        "lone link": (T.from_cumulative([[0, 50, 80], [40, 70], [20]]), {}),
        "simple from zero": (T.from_cumulative(zeros), {"average": "simple", "exclude": [(1, 1)]}),
        "selected": (raa(), {"factors": {1: 1.7}, "exclude": [(1982, 0), (1985, 0)]}),
        "latest": (latest, {"factors": [None, 1.2], "tail": 1.1}),
        "labels": (T.from_cumulative(SMALL.values, LABELS), {}),
    }


CASES = cases()
EXHIBITS = ("expected_loss_ratio", "cape_cod", "benktander")
WITH_EXHIBITS = ("raa", "xyz", "long", "latest", "labels")


def triangle_of(data):
    return getattr(data, "triangle", data)


def premiums_of(triangle):
    return 500.0 + 70 * np.arange(triangle.shape[0])


def inputs_of(page):
    return [
        c
        for row in page.iter_rows()
        for c in row
        if c.font.color and c.font.color.rgb == "000000FF"
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("workbooks")


@pytest.fixture(scope="module")
def recalculated(folder):
    """Each case as exported, and again with an amount, the rate, the tail and a premium changed."""
    program = needs.libreoffice()
    (folder / "saved").mkdir()
    for name, (data, options) in CASES.items():
        basis = {"premiums": premiums_of(triangle_of(data)), "loss_ratio": 0.8, "rate": 0.05}
        basis["methods"] = EXHIBITS if name in WITH_EXHIBITS else ()
        with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
            cl.export_excel(data, folder / "saved" / f"{name}.xlsx", **basis, **options)
        book = openpyxl.load_workbook(folder / "saved" / f"{name}.xlsx")
        book.save(folder / f"{name} before.xlsx")  # This drops the values, which Calc would trust.
        inputs_of(book["Data"])[0].value += 17
        inputs_of(book["Discounting"])[0].value = 0.08
        inputs_of(book["Chain ladder"])[-1].value = 1.2
        for sheet in {"BF", "Loss ratio", "Cape Cod", "Benktander"} & set(book.sheetnames):
            inputs_of(book[sheet])[-1 if sheet == "Cape Cod" else -2].value += 300
        book.save(folder / f"{name} after.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([program, profile, *convert, *folder.glob("*.xlsx")], check=True, timeout=600)
    return lambda name: openpyxl.load_workbook(folder / "out" / f"{name}.xlsx", data_only=True)


def block(page, caption):
    """A block's columns by heading, down to its total."""
    rows = list(page.iter_rows(values_only=True))
    top = next(k for k, row in enumerate(rows) if row[0] == caption) + 1
    end = next(k for k in range(top, len(rows)) if rows[k][0] == "Total") + 1
    return {column[0]: list(column[1:]) for column in zip(*rows[top:end], strict=True) if column[0]}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
@pytest.mark.parametrize("when", ["before", "after"])
@pytest.mark.parametrize("name", CASES)
def test_formulas_agree_with_the_library(recalculated, name, when):
    data, options = CASES[name]
    triangle, options = triangle_of(data), dict(options)
    premiums, rate = premiums_of(triangle), 0.05
    timing, last_sigma = options.pop("timing", 0.5), options.pop("last_sigma", None)
    if name == "latest":
        options["factors"] = [1.5, 1.2]
    if when == "after":
        values = triangle.values.copy()
        first = np.isnan(values[0]).argmin()
        values[0, {"incremental": slice(None), "latest": 2}.get(name, first)] += 17
        if name in ("long", "one cell"):
            options["factors"] = cl.Pattern.from_factors([2, 1.5, 1.2, 1.1234])
        triangle, rate, options["tail"] = triangle.with_cumulative(values), 0.08, 1.2
        premiums[-1] += 300

    ladder = cl.chain_ladder(triangle, **options)
    bf = cl.bornhuetter_ferguson(triangle, 0.8 * premiums, **options)
    expected = {
        "Latest": triangle.latest,
        "Chain ladder reserve": ladder.reserve,
        "Its present value": ladder.discounted_reserve(rate, timing),
        "BF reserve": bf.reserve,
        "BF present value": bf.discounted_reserve(rate, timing),
    }
    if name in WITH_EXHIBITS:
        expected["Loss ratio reserve"] = 0.8 * premiums - triangle.latest
        for sheet, result in {
            "Cape Cod": cl.cape_cod(triangle, premiums, **options),
            "Benktander": cl.benktander(triangle, 0.8 * premiums, **options),
        }.items():
            expected[f"{sheet} reserve"] = result.reserve
            expected[f"{sheet} present value"] = result.discounted_reserve(rate, timing)
    expected = {heading: [*values, values.sum()] for heading, values in expected.items()}
    if name not in ("latest", "one cell", "no geometric"):
        mack = cl.mack(triangle, last_sigma=last_sigma)
        expected["Mack reserve"] = [*mack.reserve, mack.total_reserve]
        expected["Mack standard error"] = [*mack.standard_error, mack.total_standard_error]

    book = recalculated(f"{name} {when}")
    summary = block(book["Summary"], "By origin")
    assert summary.pop("Origin") == [*triangle.origins, "Total"]
    assert summary == {k: pytest.approx(v, rel=1e-9, abs=1e-9) for k, v in expected.items()}
    flows = block(book["Discounting"], "Cash flows")
    assert flows["Payments"][: len(ladder.cash_flows)] == pytest.approx(ladder.cash_flows.tolist())
    assert flows["Present value"][-1] == pytest.approx(ladder.present_value(rate, timing))
    assert not [c for page in book for row in page.iter_rows() for c in row if c.data_type == "e"]


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_every_saved_value_is_what_libreoffice_works_out(folder, recalculated, name):
    saved = openpyxl.load_workbook(folder / "saved" / f"{name}.xlsx", data_only=True)
    fresh, count = recalculated(f"{name} before"), 0
    for page in openpyxl.load_workbook(folder / "saved" / f"{name}.xlsx"):
        for cell in (c for row in page.iter_rows() for c in row if c.data_type == "f"):
            ours, theirs = (book[page.title][cell.coordinate].value for book in (saved, fresh))
            if isinstance(theirs, int | float):
                theirs = pytest.approx(theirs, rel=1e-9, abs=1e-9)
            assert ours == theirs, (page.title, cell.coordinate)
            count += ours is not None
    assert count > 80


def test_without_the_calculator_the_formulas_are_still_saved(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "formualizer", None)
    with pytest.warns(cl.ReservingWarning, match="without their values"):
        cl.export_excel(SMALL, tmp_path / "a.xlsx")
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"]["C9"].data_type == "f"


@pytest.mark.parametrize("asked", [False, True])
def test_an_origin_without_a_premium_leaves_out_the_bf_sheets(tmp_path, asked):
    premiums = pd.Series([np.nan, np.nan, 250], SMALL.origins)
    inputs = replace(cl.read_inputs(SMALL.cumulative.to_csv(), cumulative=True), premiums=premiums)
    options = {"premiums": premiums} if asked else {}
    with pytest.warns(cl.ReservingWarning, match="no BF sheet: origin 2020, 2021 has no premium"):
        sheets = cl.export_excel(inputs, tmp_path / "a.xlsx", loss_ratio=0.8, **options)
    assert sheets == ("Summary", "Data", "Chain ladder", "Discounting", "Mack")
    notes = openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"]["A"]
    assert any("no BF sheet" in str(cell.value) for cell in notes)


@pytest.mark.slow
def test_the_workbook_gives_the_published_figures(recalculated):
    summary = block(recalculated("raa before")["Summary"], "By origin")
    assert round(summary["Chain ladder reserve"][-1], 2) == 52_135.23
    assert round(summary["Mack standard error"][-1], 2) == 26_909.01


def test_labels_stay_text_on_every_sheet(tmp_path):
    triangle = T.from_cumulative(SMALL.values, ["=1+1", "<b>x</b>\x07", "#N/A"])
    cl.export_excel(triangle, tmp_path / "a.xlsx", prior=200)
    for page in openpyxl.load_workbook(tmp_path / "a.xlsx"):
        assert {"=1+1", "<b>x</b>", "#N/A"} <= {cell.value for cell in page["A"]}
        assert {cell.data_type for cell in page["A"]} <= {"s", "n"}


def test_cape_cod_needs_no_loss_ratio(tmp_path):
    sheets = cl.export_excel(SMALL, tmp_path / "a.xlsx", premiums=250, methods="cape_cod")
    assert "Cape Cod" in sheets and "BF" not in sheets
    summary = block(
        openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)["Summary"], "By origin"
    )
    assert summary["Cape Cod reserve"][-1] == pytest.approx(cl.cape_cod(SMALL, 250).total_reserve)


def test_benktanders_sheet_discounts_its_own_payments(tmp_path):
    cl.export_excel(SMALL, tmp_path / "a.xlsx", prior=250, rate=0.05, methods="benktander")
    saved = openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)
    value = block(saved["Summary"], "By origin")["Benktander present value"][-1]
    assert value == pytest.approx(cl.benktander(SMALL, 250).present_value(0.05))


def test_a_teachers_exhibit_is_saved_as_formulas_and_its_words_as_text(tmp_path):
    exhibit = (
        cl.Exhibit("=1+1", LABELS)
        .given("paid", "=2+2", [10, 20, 70])
        .given("trend", "=3+3", 0.1, kind="share")
        .computed("share", "Share", "paid / total(paid)", kind="share")
        .computed("trended", "Trended", "-paid ** 2 * (1 + trend) + max(share, 0.2)")
    )
    assert cl.export_excel(exhibit, tmp_path / "a.xlsx") == ("Exhibit",)
    saved = openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)["Exhibit"]
    assert block(saved, "By origin")["(3) Trended"][:3] == pytest.approx([-109.8, -439.8, -5389.3])
    page = openpyxl.load_workbook(tmp_path / "a.xlsx")["Exhibit"]
    assert sum(c.data_type == "f" for row in page.iter_rows() for c in row) == 3 + 3 + 2
    assert [cell.value for cell in inputs_of(page)] == [10, 20, 70, 0.1]
    for setting in ({"rate": 0.05}, {"factors": [1.1, 1.2]}, {"methods": ["mack"]}):
        with pytest.raises(cl.DataError, match="saved as it stands"):
            cl.export_excel(exhibit, tmp_path / "b.xlsx", **setting)


def test_a_file_is_replaced_only_when_asked(tmp_path):
    path = tmp_path / "a.xlsx"
    path.write_bytes(b"mine")
    with pytest.raises(cl.DataError, match="already exists"):
        cl.export_excel(SMALL, path)
    with pytest.raises(cl.DataError, match="discount rate"):
        cl.export_excel(SMALL, path, rate=-2, overwrite=True)
    assert path.read_bytes() == b"mine"
    cl.export_excel(SMALL, path, overwrite=True)
    assert list(tmp_path.iterdir()) == [path]
    again = cl.read_triangle(path, cumulative=True, sheet="Data")
    assert again.cumulative.equals(SMALL.cumulative)


def test_a_sheet_that_cannot_be_made_is_left_out_with_a_warning(tmp_path):
    negative = T.from_cumulative([[-5, 150, 160], [110, 170], [120]])
    with pytest.warns(cl.ReservingWarning, match="no Mack sheet"):
        sheets = cl.export_excel(negative, tmp_path / "a.xlsx")
    assert sheets == ("Summary", "Data", "Chain ladder", "Discounting")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.csv", {}, "ends in .xlsx"),
        ("missing/a.xlsx", {}, "Cannot write"),
        ("a.xlsx", {"premiums": 100}, "both `premiums` and `loss_ratio`"),
        ("a.xlsx", {"prior": [1, 2]}, "3 origins"),
        ("a.xlsx", {"methods": "cape_cod"}, "Cape Cod sheet needs `premiums`"),
        ("a.xlsx", {"methods": ["odp"]}, "no formulas for odp"),
    ],
)
def test_what_cannot_be_exported_is_named(tmp_path, name, options, message):
    with pytest.raises(cl.DataError, match=message):
        cl.export_excel(SMALL, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
