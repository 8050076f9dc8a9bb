"""A claims file given to `solve`, through a parser with the flags that matter to it."""

import argparse
import io
import re
from pathlib import Path

import claim_books as books
import pytest

import course_lib as cl
from course_lib.cli import solve_claims

pytestmark = pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")

TABLE = books.book(1).assign(line=lambda table: table.claim_id.mod(2).map({0: "Home", 1: "Car"}))
KNOWN = cl.ClaimRecords.from_frame(TABLE).at(books.VALUATION)
FILE = TABLE.to_csv(index=False)
THREE = (
    "claim_id,accident_date,payment_date,payment\n1,2021-03-05,2021-06-01,100\n"
    "1,2021-03-05,2022-02-01,50\n2,2022-04-11,2022-09-15,120\n"
)
SNAPSHOTS = (
    "Claim no;Loss date;Valuation date;Paid\n1;05.03.2021;31.12.2021;100,5\n"
    "1;05.03.2021;31.12.2022;201\n2;11.04.2022;31.12.2022;120\n"
)


def options(flags=""):
    parser = argparse.ArgumentParser()
    parser.add_argument("--method", default="chain_ladder")
    parser.add_argument("--where", action="append")
    for name in ("cumulative", "incremental", "cash-flows", "working"):
        parser.add_argument(f"--{name}", action="store_true")
    for name in (
        *("as-at", "period", "development", "column", "decimal", "delimiter", "encoding", "sheet"),
        *("seed", "draws", "rate", "timing", "layout", "tail", "reported"),
    ):
        parser.add_argument(f"--{name}")
    solve_claims.configure(parser)
    return parser.parse_args(flags.split())


def solve(content, flags=""):
    content, given = content.encode() if isinstance(content, str) else content, options(flags)
    assert solve_claims.is_claims(content, given)
    return solve_claims.solve_claims(content, given, ["rate", "tail", "reported", "working"])


def reserve(content, flags=""):
    return cl.chain_ladder(solve(content, flags).amounts).total_reserve


def until(date):
    return TABLE[TABLE.transaction_date <= date].to_csv(index=False)


@pytest.mark.parametrize("flags", ["", "--incremental --column payment", "--as-at 2022"])
def test_three_payments(flags):
    assert reserve(THREE, flags) == pytest.approx(60)
    assert "taken as complete to a valuation date of 2022-12-31" in solve(THREE, flags).notes[1]


def test_other_shapes_of_file():
    assert reserve(SNAPSHOTS, "--cumulative --decimal , --delimiter semicolon") == 120
    assert reserve(SNAPSHOTS, "--incremental") == 240
    assert reserve(THREE.replace(",", "|")) == 60
    assert reserve(THREE.replace(",payment\n", ",Net\n"), "--column net") == 60
    assert reserve(("Убытки\n" + THREE).encode("cp1251"), "--encoding cp1251") == 60
    slashes = re.sub(r"(\d{4})-(\d\d)-\d\d", r"01/\2/\1", THREE)
    assert reserve(slashes, "--day-first") == 60
    with pytest.raises(cl.DataError, match="--day-first or --no-day-first"):
        solve(slashes)
    workbook = io.BytesIO()
    cl.read_claims(until("2015-12-31")).transactions.to_excel(workbook, sheet_name="A", index=False)
    assert reserve(workbook.getvalue(), "--sheet A") == reserve(FILE, "--as-at 2015")


@pytest.mark.parametrize(
    "text",
    [
        "AY,0,1\n2021,100,150\n2022,120\n",
        "accident,valuation date,paid\n2021,2021-12-31,100\n",
        "id,accident date,valuation date,paid\n1,2021-01-01,2021-12-31,100\n",
        "",
    ],
)
def test_a_triangle_is_not_a_claims_file(text):
    assert not solve_claims.is_claims(text.encode(), options())
    for flags in ("--method neuhaus", "--basis paid", "--no-day-first"):
        with pytest.raises(cl.DataError, match="A claims file is needed"):
            solve_claims.is_claims(text.encode(), options(flags))


@pytest.mark.parametrize("as_at", ["2019", "2019Q4", "2019-12", "2019-12-31", "31.12.2019"])
def test_the_triangle_is_the_payments_added_up_to_the_date(as_at):
    past = TABLE[TABLE.transaction_date <= "2019-12-31"]
    sums = past.groupby(past.accident_date.dt.year).payment.sum()
    assert solve(FILE, f"--as-at {as_at}").amounts.latest.to_dict() == sums.to_dict()


def test_a_part_year_is_refused_and_each_piece_of_advice_works():
    for content, flags in [(until("2019-06-30"), ""), (FILE, "--as-at 2019-06-30")]:
        with pytest.raises(cl.DataError, match="--as-at 2018-12-31, or --period half-year"):
            solve(content, flags)
        assert reserve(content, "--as-at 2018-12-31") == reserve(FILE, "--as-at 2018")
        assert solve(content, flags + " --period half-year").amounts.origins[-1] == "2019H1"
    assert "taken as 2019-12-31" in solve(until("2019-12-31")).notes[1]


def test_counts_serve_the_methods_that_need_them():
    found = solve(FILE, "--as-at 2019 --method frequency-severity")
    result = cl.frequency_severity(found.amounts, **found.counts)
    assert result.total_reserve == pytest.approx(books.later_paid(TABLE), rel=0.15)
    assert "taken as closed" in found.notes[-1]
    found = solve(FILE, "--as-at 2019 --method rbns_ibnr --period quarter")
    assert found.counts["reported"].latest.sum() == len(KNOWN.claims)
    assert list(found.counts) == ["reported"]


def test_where_basis_and_development():
    home = TABLE[TABLE.line == "Home"].to_csv(index=False)
    assert reserve(FILE, "--as-at 2019 --where line=home") == reserve(home, "--as-at 2019")
    found = solve(FILE, "--as-at 2019 --basis incurred --development quarter")
    assert found.amounts.shape == (6, 24)
    assert found.amounts.latest.sum() == KNOWN.claims.incurred.sum()
    assert f"case estimates of {KNOWN.claims.case_estimate.sum():,.2f}" in found.notes[-1]


def test_a_stray_claim_is_named_and_kept_out_of_the_triangle():
    odd = books.odd_claims(books.START, books.VALUATION, 1000)["years early, paid last"]
    content = books.with_claim(books.book(1), odd).to_csv(index=False)
    assert reserve(content, "--as-at 2019") == reserve(FILE, "--as-at 2019")
    assert "reserved apart: claim -1" in solve(content, "--as-at 2019").notes[-1]


def test_neuhaus_is_printed(capsys):
    flags = "--basis paid --period quarter --rate 5% --cash-flows"
    assert solve(FILE, f"--as-at 2019 --method neuhaus {flags}") is None
    out, result = capsys.readouterr().out, cl.neuhaus(KNOWN, period="quarter", basis="paid")
    assert f"Present value at 5%: {result.present_value(0.05):,.2f}" in out
    assert f"{result.total_reserve:,.0f}" in out and "2020Q1" in out
    assert "leave out parameter error" in out and "Columns not used: line" in out


@pytest.mark.parametrize(
    "flags",
    [
        "larsen --draws 30 --seed 2",
        "ibner-ibnr --exposure 1,1,1,1,1,1",
        "ibner_ibnr --period month --weights volume",
    ],
)
def test_methods_on_incurred_amounts_add_the_case_estimates(flags, capsys):
    solve(FILE, f"--as-at 2019 --method {flags}")
    unpaid = re.search(r"so ([\d,.]+) is still to be paid", capsys.readouterr().out)[1]
    assert float(unpaid.replace(",", "")) == pytest.approx(books.later_paid(TABLE), rel=0.06)


def test_advice_names_a_flag(capsys):
    solve(FILE, "--as-at 2019 --method ibner_ibnr --period month")
    assert capsys.readouterr().out.count("Try --weights volume.") == 1


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (THREE, "--cumulative", "single payments, which --cumulative contradicts"),
        (THREE.replace(",payment\n", ",paid_to_date\n"), "--incremental", "headed as totals"),
        (THREE.replace(",payment\n", ",Net\n"), "", "with --column"),
        (SNAPSHOTS, "", "--cumulative or --incremental"),
        (SNAPSHOTS.replace("31.12", "30.06"), "--cumulative", "well before 2022-12-31"),
        (THREE, "--as-at 2025", "stop on 2022-09-15"),
        (THREE, "--as-at soon", "--as-at is 'soon'"),
        (THREE, "--method neuhaus", "no column is the report date"),
        (THREE, "--method rbns_ibnr", "no column is the report date"),
        (THREE, "--basis incurred", "no case_estimate column"),
        (THREE, "--sheet A", "--sheet is for"),
        (THREE, "--layout long", "no use for --layout"),
        (THREE, "--exposure 1,2", "no use for --exposure"),
        (THREE, "--method rbns_ibnr --reported counts.csv", "no use for --reported"),
        (THREE, "--method neuhaus --seed 1", "no use for --seed"),
        (THREE, "--method larsen --working --tail 1.1", "no use for --working, --tail"),
        (FILE, "--column case_estimate", "--basis incurred"),
        (FILE, "--where line=Boat", "There are: Home, Car"),
        (FILE, "--method larsen --rate 5%", "not payments"),
        (FILE, "--basis incurred --rate 5%", "not payments"),
        (FILE, "--method neuhaus --timing 1", "needs --rate"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(content, flags, message):
    with pytest.raises(cl.DataError, match=message):
        solve(content, flags)


def test_the_documented_route_reaches_every_method(tmp_path, monkeypatch):
    page = (Path(__file__).parents[1] / "docs/claim-methods.md").read_text(encoding="utf-8")
    (tmp_path / "claims.csv").write_text(FILE, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    unpaid = [result.total_reserve for result in names["on_payments"]]
    unpaid += [r.total_reserve + names["case_estimates"] for r in names["on_top_of_case_estimates"]]
    assert unpaid == pytest.approx([books.later_paid(TABLE)] * 6, rel=0.15)
