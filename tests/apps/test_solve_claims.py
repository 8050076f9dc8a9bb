"""A claims file given to `reserving-workbook solve`."""

import re
import shlex
from pathlib import Path

import claim_books as books
import pytest
from command import printed, refusal, reserve, total_in

import course_lib as cl
from course_lib.apps.command import progress
from course_lib.cli import main
from course_lib.lessons.catalogue import METHODS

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
PAGE = (Path(__file__).parents[2] / "docs/claim-methods.md").read_text(encoding="utf-8")
PAID, REPORTED = KNOWN.triangle("paid"), KNOWN.triangle("reported")


def until(date):
    return TABLE[TABLE.transaction_date <= date].to_csv(index=False)


def totals(output):
    """The figures in the row of totals."""
    row = re.search(r"^ *Total (.*)$", output, re.MULTILINE)[1]
    return [float(figure) for figure in row.replace(",", "").split()]


def to_the_cent(amount):
    return pytest.approx(amount, abs=0.005)


@pytest.mark.parametrize("flags", ["", "--incremental --column payment", "--as-at 2022"])
def test_three_payments(flags):
    output = printed(THREE, flags)
    assert total_in(output) == 60
    assert "taken as complete to a valuation date of 2022-12-31" in output


def test_other_shapes_of_text():
    assert reserve(SNAPSHOTS, "--cumulative --decimal , --delimiter semicolon") == 120
    assert reserve(SNAPSHOTS, "--incremental") == 240
    assert reserve(THREE.replace(",", "|"), "") == 60
    assert reserve(THREE.replace(",payment\n", ",Net\n"), "--column net") == 60
    slashes = re.sub(r"(\d{4})-(\d\d)-\d\d", r"01/\2/\1", THREE)
    assert reserve(slashes, "--day-first") == 60
    assert "--day-first or --no-day-first" in refusal(slashes, "")


def test_a_code_page_and_a_workbook(tmp_path, capsys):
    (text := tmp_path / "claims.csv").write_bytes(("Убытки\n" + THREE).encode("cp1251"))
    assert main(["solve", str(text), "--encoding", "cp1251"]) == 0
    assert total_in(capsys.readouterr().out) == 60
    workbook = tmp_path / "claims.xlsx"
    cl.read_claims(until("2015-12-31")).transactions.to_excel(workbook, sheet_name="A", index=False)
    assert main(["solve", str(workbook), "--sheet", "A"]) == 0
    assert total_in(capsys.readouterr().out) == reserve(FILE, "--as-at 2015")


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
    assert "Say what the numbers are" in refusal(text, "")
    for flags in ("--method neuhaus", "--basis paid", "--no-day-first"):
        assert "A claims file is needed" in refusal(text, flags)


@pytest.mark.parametrize("as_at", ["2019", "2019Q4", "2019-12", "2019-12-31", "31.12.2019"])
def test_the_triangle_is_the_payments_added_up_to_the_date(as_at):
    past = TABLE[TABLE.transaction_date <= "2019-12-31"]
    output = printed(FILE, f"--as-at {as_at}").partition("Chain ladder")[2]
    for year, paid in past.groupby(past.accident_date.dt.year).payment.sum().items():
        assert re.search(rf"^ *{year} +(\S+)", output, re.MULTILINE)[1] == f"{paid:,.2f}"


def test_a_part_year_is_refused_and_each_piece_of_advice_works():
    for content, flags in [(until("2019-06-30"), ""), (FILE, "--as-at 2019-06-30")]:
        assert "--as-at 2018-12-31, or --period half-year" in refusal(content, flags)
        assert reserve(content, "--as-at 2018-12-31") == reserve(FILE, "--as-at 2018")
        output = printed(content, flags + " --period half-year")
        assert "2019H1" in output and "2019H2" not in output
    assert "taken as 2019-12-31" in printed(until("2019-12-31"), "")


def test_a_file_that_runs_on_past_its_last_accident_says_so():
    assert f"No accident is later than {TABLE.accident_date.max().date()}" in printed(FILE, "")
    assert "No accident" not in printed(until("2019-12-31"), "")
    assert "No accident" not in printed(FILE, "--as-at 2022")


PRIOR = " ".join(["4000000"] * 6)
NEEDS = {
    "premiums": (f'--premiums "{PRIOR}"', 4e6),
    "prior": (f'--prior "{PRIOR}"', 4e6),
    "loss_ratio": ("--loss-ratio 95%", 0.95),
    "cv": ("--cv 10%", 0.1),
    "inflation": ("--inflation 2%", cl.inflation_index([0.02] * 10)),
    "max_delay": ("--max-delay 4", 4),
    "reported": ("", REPORTED),
    "settled": ("", None),
}


@pytest.mark.parametrize("name", METHODS)
def test_every_triangle_method_gives_the_librarys_answer(name):
    needs = METHODS[name].needed
    flags = " ".join(NEEDS[need][0] for need in needs)
    output = printed(FILE, f"--as-at 2019 --method {name} {flags}")
    values = [KNOWN.triangle("closed") if need == "settled" else NEEDS[need][1] for need in needs]
    result = getattr(cl, name)(PAID, *values)
    if METHODS[name].is_test:
        assert repr(result).replace("method='mack'", "--correlation mack") in output
    else:
        assert totals(output) == to_the_cent(result.summary().iloc[-1].dropna().tolist())
    assert output.count("out parameter error") == name.startswith("poisson")
    assert not re.search(r"\w='|`", output)


def test_counts_come_by_the_period_asked_for():
    counts, paid = (KNOWN.triangle(quantity, "quarter") for quantity in ("reported", "paid"))
    flags = "--as-at 2019 --method rbns-ibnr --period quarter --max-delay"
    assert reserve(FILE, f"{flags} 12") == to_the_cent(cl.rbns_ibnr(paid, counts, 12).total_reserve)


def test_where_basis_and_development():
    home = TABLE[TABLE.line == "Home"].to_csv(index=False)
    assert reserve(FILE, "--as-at 2019 --where line=home") == reserve(home, "--as-at 2019")
    output = printed(FILE, "--as-at 2019 --basis incurred --development quarter")
    assert "by origin year and development quarter" in output
    assert totals(output)[0] == KNOWN.claims.incurred.sum()
    assert f"case estimates of {KNOWN.claims.case_estimate.sum():,.2f}" in output


def test_a_stray_claim_is_named_and_kept_out_of_the_triangle():
    odd = books.odd_claims(books.START, books.VALUATION, 1000)["years early, paid last"]
    output = printed(books.with_claim(books.book(1), odd).to_csv(index=False), "--as-at 2019")
    assert total_in(output) == reserve(FILE, "--as-at 2019")
    assert "reserved apart: claim -1" in output


def test_a_book_too_young_for_its_triangle_says_so_and_the_advice_helps():
    table = books.book(2, 6000, years_to_settle=5)
    content, truth = table.to_csv(index=False), books.later_paid(table)
    ladder, advised = (printed(content, f"--as-at 2019 --method {m}") for m in ("cl", "neuhaus"))
    assert "may be too low. Try --tail, or --method neuhaus" in ladder
    assert total_in(ladder) < 0.8 * truth
    assert abs(totals(advised)[-3] - truth) < abs(total_in(ladder) - truth) / 2
    for quiet in (advised, printed(content, "--as-at 2019 --tail 1.2")):
        assert "too low" not in quiet
    assert "too low" not in printed(FILE, "--as-at 2019")
    for name in ("larsen --draws 2", "ibner_ibnr"):
        assert "too low. Try --method neuhaus" in printed(FILE, f"--as-at 2014 --method {name}")


def test_an_origin_that_has_paid_nothing_yet_is_named():
    assert "Origin 2023 stands at 0" in printed(THREE + "3,2023-02-01,2023-12-31,0\n", "")
    assert "stands at 0" not in printed(THREE, "")


def test_neuhaus_is_printed():
    flags = "--basis paid --period quarter --rate 5% --cash-flows"
    out = printed(FILE, f"--as-at 2019 --method neuhaus {flags}")
    result = cl.neuhaus(KNOWN, period="quarter", basis="paid")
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
def test_methods_on_incurred_amounts_add_the_case_estimates(flags):
    output = printed(FILE, f"--as-at 2019 --method {flags}")
    unpaid = re.search(r"so ([\d,.]+) is still to be paid", output)[1]
    assert float(unpaid.replace(",", "")) == pytest.approx(books.later_paid(TABLE), rel=0.06)


def test_larsens_runs_have_a_bar_that_stays_out_of_the_answer(tmp_path, capsys, monkeypatch):
    (path := tmp_path / "claims.csv").write_text(FILE, encoding="utf-8")
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    assert main(["solve", str(path), "--as-at", "2019", "--method", "larsen", "--draws", "40"]) == 0
    out, err = capsys.readouterr()
    assert err.endswith("#] 40 of 40\n") and "40 of 40" not in out


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("ibner_ibnr --period month", "Try --weights volume."),
        ("rbns_ibnr --max-delay 1", "Try --max-delay 5."),
        ("frequency_severity --as-at 2016", "Use --counts open"),
        ("correlation_test", "or --correlation mack"),
        ("larsen --basis paid --draws 5", "use --basis incurred"),
    ],
)
def test_advice_names_a_flag_that_settles_it(flags, advice):
    flags = f"--as-at 2019 --method {flags}"
    assert printed(FILE, flags).count(advice) == 1
    assert advice not in printed(FILE, f"{flags} {advice.partition(' ')[2].rstrip('.')}")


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
        (FILE, "--method neuhous", "no method 'neuhous'.*mack.*also serves: neuhaus, larsen"),
        (FILE, "--method rbns_ibnr", "needs --max-delay"),
        (FILE, "--method rbns_ibnr --basis incurred", "works on payments"),
        (FILE, "--method neuhaus --exposure 1,x", "--exposure: 'x' is not a number"),
        (FILE, "--method larsen --as-at 2019 --draws 1", "at least 2"),
        (THREE.replace("2022-02-01", "2020-02-01"), "", "Line 3.*before its accident"),
        (THREE.replace(",50", ",fifty"), "", "Line 3.*'fifty'"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(content, flags, message):
    assert re.search(message, refusal(content, flags))


def test_the_documented_commands_run(tmp_path, monkeypatch, capsys):
    (tmp_path / "claims.csv").write_text(FILE, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^reserving-workbook (solve .*)$", PAGE, re.MULTILINE)
    assert commands
    for command in commands:
        assert main(shlex.split(command)) == 0
        assert KNOWN.claims.paid.sum() in totals(capsys.readouterr().out)


def test_the_documented_route_reaches_every_method(tmp_path, monkeypatch):
    (tmp_path / "claims.csv").write_text(FILE, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    unpaid = [result.total_reserve for result in names["on_payments"]]
    unpaid += [r.total_reserve + names["case_estimates"] for r in names["on_top_of_case_estimates"]]
    assert unpaid == pytest.approx([books.later_paid(TABLE)] * 6, rel=0.15)
