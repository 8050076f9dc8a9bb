"""What exams and textbooks give, through `reserving-workbook solve`, against working by hand."""

import re

import openpyxl
import pytest
from command import near, printed, refusal, reserve, total_in

import course_lib as cl
from course_lib.apps.command import progress
from course_lib.cli import main

TRIANGLE = "AY,12,24,36 / 2021,100,150,165 / 2022,110,176 / 2023,120"
LONGER = (
    "AY,12,24,36,48,60 / 2019,100,150,165,170,170 / 2020,100,160,176,180 / "
    "2021,200,340,374 / 2022,100,200 / 2023,120"
)
RATIOS = (
    "AY,12-24,24-36,36-48,48-60 / 2019,1.5,1.1,1.03,1.01 / 2020,1.6,1.2,1.02 / "
    "2021,1.7,1.15 / 2022,2"
)
BF = "--cumulative --method bf --loss-ratio 80%"


def row(output, label):
    """The figures in the last row with this label."""
    line = re.findall(rf"^ *{label} +([\d. ,]+)$", output, re.MULTILINE)[-1]
    return [float(figure.replace(",", "")) for figure in line.split()]


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Factors,2,1.5,1.2 / Latest,100", ""),
        ("Latest,100 / Age,12,24,36 / CDF,3.6,1.8,1.2", ""),
        ("Latest,100", "--factors 2,1.5,1.2"),
    ],
)
def test_given_factors_keep_their_timing(text, flags):
    output = printed(text, f"--cumulative --rate 10% --cash-flows {flags}")
    value = 100 / 1.1**0.5 + 100 / 1.1**1.5 + 60 / 1.1**2.5
    assert f"Present value at 10%: {value:.2f}" in output and f"{value:.2f}" == "229.30"
    flows = output.partition("Cash flows")[2]
    assert re.findall(r"\d+\.\d\d", flows) == ["100.00", "100.00", "60.00"]


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (TRIANGLE, "--premiums 2023:260"),
        (TRIANGLE, "--premiums ?,?,260"),
        (TRIANGLE, "--premiums 260 --origin 2023"),
        (f"{TRIANGLE} / Premium,260", "--origin 2023"),
        ("AY,12,24,36,Premium / 2021,100,150,165, / 2022,110,176,, / 2023,120,,,260", ""),
    ],
)
def test_a_premium_for_only_the_origin_asked_about(text, flags):
    output = printed(text, f"{BF} {flags}").partition("Bornhuetter-Ferguson")[2]
    result = output.partition("Cumulative amounts")[0]
    assert row(result, 2023)[-1] == near(208 * (1 - 210 / 326 / 1.1))
    assert "not the total reserve" in result and not re.search("Total|2022", result)


def test_one_premium_needs_its_origin_and_does_not_serve_a_method_that_pools_them():
    assert "2023:260" in refusal(TRIANGLE, f"{BF} --premiums 260")
    assert "2021, 2022" in refusal(TRIANGLE, "--cumulative --method cape_cod --premiums 2023:260")
    assert "has no premium" in refusal(TRIANGLE, f"{BF} --premiums 2023:260 --origin 2022")


@pytest.mark.parametrize(
    ("flags", "factor"),
    [
        ("--latest 2", 540 / 300),
        ("--latest 3 --average simple", 5.3 / 3),
        ("--average medial", 1.65),
        ("--average geometric", (1.5 * 1.6 * 1.7 * 2) ** 0.25),
        ("--average regression", (15_000 + 16_000 + 68_000 + 20_000) / 70_000),
        ("--exclude 2022:12-24", 650 / 400),
    ],
)
def test_averages(flags, factor):
    assert row(printed(LONGER, f"--cumulative {flags}"), 2023)[1] == near(120 * factor)


def test_factors_and_their_products_are_rounded():
    # 326/210 rounds to 1.552, and 1.552 × 1.1 = 1.7072 to 1.707.
    assert reserve(TRIANGLE, "--cumulative --round-factors 3") == near(17.6 + 120 * 0.707)


def test_inflation_in_the_money_of_a_later_year_needs_rates_only_up_to_it():
    flags = "--cumulative --method inflation --money-of 2024 --inflation 10%,20%,5%"
    first = [100 * 1.1 * 1.2 * 1.05, 50 * 1.2 * 1.05, 15 * 1.05]
    second, third = [110 * 1.2 * 1.05, 66 * 1.05], 120 * 1.05
    f0 = (sum(first[:2]) + sum(second)) / (first[0] + second[0])
    f1 = sum(first) / sum(first[:2])
    assert reserve(TRIANGLE, flags) == near(sum(second) * (f1 - 1) + third * (f0 * f1 - 1))
    assert "from 2021 to 2024" in refusal(TRIANGLE, flags.removesuffix(",5%"))


def test_link_ratios_give_averages_and_no_reserve():
    assert "--link-ratios" in refusal(RATIOS)
    output = printed(RATIOS, "--link-ratios --average medial")
    assert "1.6500" in output and "give no reserve" in output and "Total" not in output
    assert "needs amounts" in refusal(RATIOS, "--link-ratios --average volume")
    assert "needs amounts" in refusal(RATIOS, "--link-ratios --method mack")


@pytest.mark.parametrize("method", ["correlation_test", "calendar_year_test"])
def test_link_ratios_serve_the_two_tests(method):
    paid = cl.load_triangle("hardy_2_1")
    output = printed(paid.link_ratios.to_csv(), f"--link-ratios --method {method}")
    assert getattr(cl, method)(paid).render().text in output


def test_link_ratios_with_latest_amounts_give_a_reserve():
    text = "AY,12-24,24-36,Latest / 2021,1.5,1.1,165 / 2022,1.6,,176 / 2023,,,120"
    assert reserve(text, "--link-ratios") == near(reserve(TRIANGLE))


def test_a_full_square_is_cut_at_a_date():
    square = "AY,12,24,36 / 2021,100,150,165 / 2022,110,176,190 / 2023,120,185,200"
    assert "--as-at" in refusal(square)
    for date in ("2023", "2023-12-31"):
        assert reserve(square, f"--cumulative --as-at {date}") == reserve(TRIANGLE)
    assert reserve(square, "--cumulative --as-at 2022") == 55


def test_one_of_several_tables_is_picked_by_number_or_title():
    text = f"Paid / {TRIANGLE} /  / Incurred / AY,12,24 / 2022,100,110 / 2023,200"
    assert '1 for "Paid" at line 2; 2 for "Incurred" at line 8' in refusal(text)
    assert reserve(text, "--cumulative --table 1") == reserve(TRIANGLE)
    output = printed(text, "--cumulative --table incurred")
    assert total_in(output) == 20 and '"Paid" at line 2: not used' in output


def test_zeros_are_filled_in_only_on_request():
    text = "origin,dev,value / 2021,1,100 / 2021,2,50 / 2021,3,15 / 2022,1,110 / 2023,1,120"
    assert "--absent-is-zero" in refusal(text, "--incremental")
    assert reserve(text, "--incremental --absent-is-zero") == near(11 + 120 * (260 / 210 * 1.1 - 1))
    assert "does not go back to zero" in refusal(text, "--cumulative --absent-is-zero")


@pytest.mark.parametrize("link", ["2021:0", "2021:12", "2021:12-24"])
def test_an_excluded_link_is_named_by_the_files_headings(link):
    output = printed(TRIANGLE, f"--cumulative --exclude {link}")
    assert 'left out: origin 2021 from "12" to "24", 1.5000' in output
    assert total_in(output) == near(17.6 + 120 * 0.76)
    assert "It has: 2022:12-24" in refusal(TRIANGLE, "--cumulative --exclude 2022:24-36")


def test_a_number_that_could_be_a_heading_counts_from_zero_and_says_so():
    output = printed(LONGER.replace("12,24,36,48,60", "1,2,3,4,5"), "--cumulative --exclude 2021:1")
    assert 'origin 2021 from "2" to "3"' in output and "write 2021:1-2" in output


def test_the_projected_cells_stand_under_the_files_headings():
    projection = printed(TRIANGLE).partition("projected past the latest diagonal")[2]
    assert projection.splitlines()[1].split()[-3:] == ["12", "24", "36"]
    assert row(projection, 2023) == [120, near(120 * 326 / 210), near(132 * 326 / 210)]


def test_the_file_that_was_read_is_never_written_over(tmp_path, capsys):
    book, path = openpyxl.Workbook(), tmp_path / "mine.xlsx"
    for cells in [["AY", 12, 24], [2020, 100, 150], [2021, 80]]:
        book.active.append(cells)
    book.save(path)
    before = path.read_bytes()
    for flags in ([], ["--overwrite"]):
        assert main(["solve", str(path), "--cumulative", "--xlsx", str(path), *flags]) == 2
        message = capsys.readouterr().err
        assert "Choose another name" in message and "--overwrite" not in message
    assert path.read_bytes() == before


@pytest.mark.parametrize("kind", ["--cumulative", "--incremental"])
def test_an_export_reads_back(kind, tmp_path, capsys):
    path = str(tmp_path / "out.xlsx")
    expected = reserve(TRIANGLE, [kind, "--xlsx", path])
    assert main(["solve", path, kind, "--sheet", "Data"]) == 0
    assert total_in(capsys.readouterr().out) == expected


def test_a_long_run_of_draws_has_a_progress_bar(tmp_path, monkeypatch, capsys):
    (path := tmp_path / "paid.csv").write_bytes(LONGER.replace(" / ", "\n").encode())
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    assert main(["solve", str(path), "--cumulative", "--method", "bootstrap"]) == 0
    assert "10,000 of 10,000" in capsys.readouterr().err
