"""`reserving-workbook solve`, for every method in its table."""

import io
import re
import sys

import openpyxl
import pytest
from samples import chainladder_csv, raa

import course_lib as cl
from course_lib.cli import main
from course_lib.lessons.catalogue import METHODS

PAID = cl.load_triangle("hardy_2_1")
PREMIUMS = cl.load_table("hardy_2_1_premiums")["premium"]
PRIOR = 0.85 * PREMIUMS
REPORTED = PAID.with_cumulative((PAID.cumulative / 10).round())
SETTLED = PAID.with_cumulative(
    (PAID.cumulative**2).div(PAID.cumulative.max(axis=1) * 11, axis=0).round()
)

CALLS = {
    "chain_ladder": (
        "--factors ?,1.1,?,?,?,?,?,?,? --tail 1.02 --average simple --exclude 3:0,4:0",
        lambda: cl.chain_ladder(PAID, {1: 1.1}, 1.02, average="simple", exclude=[(3, 0), (4, 0)]),
    ),
    "inflation_adjusted_chain_ladder": (
        "--inflation " + ",".join(["2%"] * 9 + ["0.05"] * 9),
        lambda: cl.inflation_adjusted_chain_ladder(
            PAID, cl.inflation_index([0.02] * 9 + [0.05] * 9)
        ),
    ),
    "expected_loss_ratio": (
        "--loss-ratio 110%",
        lambda: cl.expected_loss_ratio(PAID, PREMIUMS, 1.1),
    ),
    "bornhuetter_ferguson": ("--loss-ratio 85%", lambda: cl.bornhuetter_ferguson(PAID, PRIOR)),
    "cape_cod": ("", lambda: cl.cape_cod(PAID, PREMIUMS)),
    "benktander": ("--prior " + ",".join(map(str, PRIOR)), lambda: cl.benktander(PAID, PRIOR)),
    "buhlmann_straub": ("--premiums table", lambda: cl.buhlmann_straub(PAID, PREMIUMS)),
    "poisson_model": ("", lambda: cl.poisson_model(PAID)),
    "poisson_gamma": (
        "--loss-ratio 0,85 --cv 5% --dispersion 20",
        lambda: cl.poisson_gamma(PAID, PRIOR, 0.05, dispersion=20),
    ),
    "mack": ("--last-sigma 0.1", lambda: cl.mack(PAID, last_sigma=0.1)),
    "odp": ("", lambda: cl.odp(PAID)),
    "odp_bootstrap": ("--draws 200 --seed 3", lambda: cl.odp_bootstrap(PAID, 200, 3)),
    "frequency_severity": (
        "--reported reported.csv --settled settled.csv --counts open",
        lambda: cl.frequency_severity(PAID, REPORTED, SETTLED, counts="open"),
    ),
    "rbns_ibnr": ("--reported reported.csv --max-delay 2", lambda: cl.rbns_ibnr(PAID, REPORTED, 2)),
    "correlation_test": (
        "--correlation pearson",
        lambda: cl.correlation_test(PAID, method="pearson"),
    ),
    "calendar_year_test": ("", lambda: cl.calendar_year_test(PAID)),
}


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    PAID.cumulative.assign(Premium=PREMIUMS).to_csv("paid.csv")
    REPORTED.cumulative.to_csv("reported.csv")
    SETTLED.cumulative.to_csv("settled.csv")

    def run(words, status=0, file="paid.csv"):
        assert main(["solve", file, "--cumulative", *words.split()]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


@pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
@pytest.mark.parametrize("name", METHODS)
def test_each_method_prints_the_librarys_figures(solve, name):
    words, call = CALLS.get(name, ("", lambda: getattr(cl, name)(PAID)))
    printed, result = solve(f"--method {name} {words} --working"), call()
    if METHODS[name].is_test:
        assert repr(result) in printed
    else:
        totals = re.search(r"^ *Total (.*)", printed, re.MULTILINE)[1].split()
        assert totals == [f"{value:,.2f}" for value in result.summary().iloc[-1].dropna()]
        assert all(warning in printed for warning in result.warnings)


def test_raa_long_and_wide(solve):
    chainladder_csv("raa").to_csv("long.csv", index=False)
    raa().cumulative.to_csv("wide.csv")
    assert "52,135.23" in solve("", file="long.csv")
    assert "26,909.01" in solve("--method Mack", file="wide.csv")


def test_standard_input_discounting_and_cash_flows(solve, monkeypatch):
    text = b"2020,10,20,30,40,50,60\n2021,20,40"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text), encoding="utf-8"))
    printed = solve("--rate 10% --timing 1 --cash-flows", file="-")
    assert f"Present value at 10%: {sum(20 / 1.1 ** (k / 4) for k in (1, 2, 3, 4)):.2f}" in printed
    assert re.search(r"2022Q2 +20\.00", printed)


def test_a_factor_row_changes_nothing_until_it_is_asked_for(solve, tmp_path):
    (tmp_path / "f.csv").write_bytes(b"AY,0,1\n2020,100,150\n2021,80\nFactor,2")
    assert re.search(r'Total .* 40\.00\n.*set --factors to "table"', solve("", file="f.csv"))
    assert re.search(r"Total .* 80\.00", solve("--factors table", file="f.csv"))


def test_latest_amounts_serve_only_the_methods_that_need_no_triangle(solve, tmp_path):
    (tmp_path / "f.csv").write_bytes(b"Factors,2,1.25\nLatest,90,40\nPremium,100,200\nELR,50%")
    assert re.search(r"Total .* 70\.00", solve("--method bf", file="f.csv"))
    assert "needs a whole triangle" in solve("--method mack", 2, file="f.csv")


def test_counts_can_be_other_columns_of_a_long_table(solve):
    chainladder_csv("berqsherm").to_csv("b.csv", index=False)
    words = "--where LOB=Auto --column Paid --reported Reported --settled Closed"
    assert "Frequency-severity" in solve(f"--method frequency-severity {words}", file="b.csv")


def test_xlsx_is_not_overwritten_unless_asked(solve):
    assert "BF" in solve("--method bf --loss-ratio 85% --xlsx out.xlsx")
    assert "add --overwrite" in solve("--xlsx out.xlsx", 2)
    assert "BF" in openpyxl.load_workbook("out.xlsx")
    assert "no formulas for this method" in solve("--method odp --xlsx out.xlsx --overwrite")
    assert "BF" not in openpyxl.load_workbook("out.xlsx")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--method best", "Choose from: chain_ladder"),
        ("--method bf", "needs either --premiums and --loss-ratio, or --prior"),
        ("--method mack --tail 1.1", "Mack has no use for --tail"),
        ("--method rbns_ibnr", "needs --reported and --max-delay"),
        ("--method inflation --inflation 2%,3%", "or 18: the first 9 for the past"),
        ("--rate 5", "Write 5% or 0.05"),
        ("--timing 1", "--timing needs --rate"),
        ("--tail much", "Tail factor: 'much' is not a number"),
        ("--factors table", "The table has no factors"),
        ("--column Paid", "--column and --where are for"),
    ],
)
def test_a_fault_names_its_option(solve, words, message):
    assert message in solve(words, 2)


@pytest.mark.parametrize("tail", ["5%", "0.05"])
def test_a_tail_given_as_growth_is_refused(tmp_path, capsys, tail):
    (file := tmp_path / "paid.csv").write_bytes(b"AY,0,1\n2020,100,150\n2021,80\n")
    assert main(["solve", str(file), "--cumulative", "--tail", tail]) == 2
    assert "Write 1.05 for a tail of 5%" in capsys.readouterr().err


def test_origins_with_no_premium_raise_no_warning(solve):
    origin = PAID.origins[-1]
    printed = solve(f"--method elr --premiums {origin}:9000000 --loss-ratio 80%")
    assert "negative" not in printed and "+1" not in printed
