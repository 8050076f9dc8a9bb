"""A learner's table, as it is pasted."""

from decimal import Decimal

import pandas as pd
import pytest

import course_lib as cl
from course_lib.readers.own_table import read_own_table

YEARS = [2021, 2022, 2023]
PAID = cl.Triangle.from_cumulative([[1000, 2000, 2200], [800, 1700], [900]], YEARS)
PREMIUMS = [3000, 3100, 3300]
ROWS = [
    ["AY", "Paid", "CDF", "% unpaid", "Reserve"],
    ["2021", "2,200", "1.000", "0.0%", "0"],
    ["2022", "1,700", "1.100", "9.1%", "211"],
    ["2023", "900", "2.261", "55.8%", "1,380"],
    ["Total", "4,800", "", "", "1,591"],
]
READ = {
    "Paid": {"2021": "2200", "2022": "1700", "2023": "900", "Total": "4800"},
    "CDF": {"2021": "1.000", "2022": "1.100", "2023": "2.261"},
    "% unpaid": {"2021": "0.000", "2022": "0.091", "2023": "0.558"},
    "Reserve": {"2021": "0", "2022": "211", "2023": "1380", "Total": "1591"},
}


def read(text, origins=YEARS):
    """The table with each figure as text, which shows its decimals, and without the blanks."""
    return {
        heading: str(cells)
        if isinstance(cells, Decimal)
        else [*map(str, cells)]
        if isinstance(cells, list)
        else {row: str(cell) for row, cell in cells.items() if cell is not None}
        for heading, cells in read_own_table(text, origins).items()
    }


def joined(rows, between="\t", form="{}"):
    return "\n".join(between.join(form.format(cell) for cell in row) for row in rows)


def markdown(rows):
    first, *rest = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([first, "|---" * len(rows[0]) + "|", *rest])


def german(text):
    return text.translate(str.maketrans(",.", ".,"))


STYLES = {
    "tabs": joined,
    "tabs from cell B1": lambda rows: joined([["", *row] for row in rows]),
    "windows": lambda rows: "\ufeff" + joined(rows).replace("\n", "\r\n") + "\r\n\r\n",
    "quoted commas": lambda rows: joined(rows, ",", '"{}"'),
    "commas": lambda rows: joined([[c.replace(",", "") for c in row] for row in rows], ","),
    "semicolons": lambda rows: joined(rows, ";"),
    "decimal comma": lambda rows: german(joined(rows, ";")),
    "decimal comma and tabs": lambda rows: german(joined(rows)),
    "right aligned": lambda rows: joined(rows, "  ", "{:>12}"),
    "left aligned": lambda rows: joined(rows, "  ", "{:<12}"),
    "markdown": markdown,
}
EVERY_STYLE = pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)
NUMBERS = ["", "(1)", "(2)", "(3)", "(4)"]
LAYOUTS = {
    "plain": ROWS,
    "newest first": [ROWS[0], *ROWS[3:0:-1], ROWS[4]],
    "AY 2021": [ROWS[0], *([f"AY {row[0]}", *row[1:]] for row in ROWS[1:4]), ROWS[4]],
    "no corner": [["", *ROWS[0][1:]], *ROWS[1:]],
    "numbers below": [ROWS[0], NUMBERS, *ROWS[1:]],
    "numbers above": [NUMBERS, *ROWS],
    "numbers as Excel turns them": [ROWS[0], ["", "-1", "-2", "-3", "-4"], *ROWS[1:]],
    "two rows": [
        ["Accident", "", "", "%", ""],
        ["year", "Paid", "CDF", "unpaid", "Reserve"],
        *ROWS[1:],
    ],
    "unlabelled total": [*ROWS[:4], ["", *ROWS[4][1:]]],
    "transposed": [list(column) for column in zip(*ROWS, strict=True)],
}


@EVERY_STYLE
@pytest.mark.parametrize("rows", LAYOUTS.values(), ids=LAYOUTS)
def test_each_layout_in_each_style(style, rows):
    assert read(style(rows)) == READ


@EVERY_STYLE
@pytest.mark.parametrize(
    "title",
    ["Bornhuetter-Ferguson method", "Exhibit 3", "BF reserves at 31 December 2023", "BF 2023"],
)
def test_a_title_notes_and_a_loss_ratio(style, title):
    notes = "Notes:\n(3) = 1 - 1 / (2)\n(4) = (3) x 2,325\n(2) From the triangle, with no tail"
    assert read(f"{title}\n\n{style(ROWS)}\n\n{notes}\nELR 75%") == READ | {"ELR": "0.75"}


@EVERY_STYLE
def test_a_row_of_formulas(style):
    table = read(style([ROWS[0], ["", "(1)", "(2)", "(3)=1-1/(2)", "(4)=(1)x(3)"], *ROWS[1:]]))
    assert list(table.values()) == list(READ.values())


@EVERY_STYLE
def test_no_origin_column(style):
    table = read(style([row[1:] for row in ROWS[:4]]))
    assert table["Paid"] == ["2200", "1700", "900"]


@EVERY_STYLE
def test_only_some_rows(style):
    assert read(style([ROWS[0], ROWS[3]]))["Reserve"] == {"2023": "1380"}


@pytest.mark.parametrize(
    "line", ["ELR 75%", "ELR: 0.75", "ELR = 75 %", "ELR\t75%\t\t", "ELR = 4,800 / 6,400 = 0.75"]
)
def test_a_single_figure_above_or_below(line):
    assert read(f"{line}\n{joined(ROWS)}") == read(f"{joined(ROWS)}\n{line}")
    assert read(f"{line}\n{joined(ROWS)}") == READ | {"ELR": "0.75"}


def test_single_spaces_as_from_a_pdf():
    text = "AY Paid CDF Reserve\n2021 2,200 1.000 0\n2022 1,700 1.100 211\n2023 900 2.261 1,380"
    assert read(text + "\nTotal 4,800 1,591") == {k: READ[k] for k in ("Paid", "CDF", "Reserve")}


def test_one_column_alone():
    in_order = {"Reserve": ["0", "211", "1380"]}
    reserves = {"Reserve": {"2021": "0", "2022": "211", "2023": "1380"}}
    assert read("Reserve\n0\n211\n1380") == read("Reserve\n0\n211\n1,380") == in_order
    assert read("AY Reserve\n2021 0\n2022 211\n2023 1,380") == reserves
    assert read("Reserve\t0\t211\t1,380") == in_order


def test_signs_brackets_and_dashes():
    table = read("AY\tIBNR\n2021\t $ -   \n2022\t$ (1,211.50)\n2023\t£1 380.00")
    assert table == {"IBNR": {"2022": "-1211.50", "2023": "1380.00"}}


def test_small_negatives_in_brackets_are_not_the_columns_numbers():
    table = read("AY\tIBNR\n2021\t(1)\n2022\t(2)\n2023\t30")
    assert table == {"IBNR": {"2021": "-1", "2022": "-2", "2023": "30"}}


def test_a_printed_data_frame():
    frame = pd.DataFrame({"AY": [2022, 2023], "Paid to date": [1700, 900]})
    due = {"Paid to date": {"2022": "1700", "2023": "900"}}
    assert read(repr(frame)) == read(repr(frame.set_index("AY"))) == read(frame.to_csv()) == due


def test_repeated_headings_are_both_kept():
    table = read("AY,Ultimate,Ultimate,Comment\n2023,10,20,fine")
    assert table == {"Ultimate": {"2023": "10"}, "Ultimate (column 2)": {"2023": "20"}}


@pytest.mark.parametrize(
    ("origins", "labels"),
    [
        ([0, 1], ["2023", "2022"]),
        ([0, 1], ["2", "1"]),
        ([1, 2], ["Year 2", "Year 1"]),
        (["2023Q4", "2024Q1"], ["Q1 2024", "Q4 2023"]),
        (["Old", "New"], ["new", "old"]),
    ],
)
def test_other_labels(origins, labels):
    table = read(f"Origin\tReserve\n{labels[0]}\t70\n{labels[1]}\t30", origins)
    assert table == {"Reserve": {str(origins[0]): "30", str(origins[1]): "70"}}


@pytest.mark.parametrize(
    "result",
    [
        cl.bornhuetter_ferguson(PAID, PREMIUMS),
        cl.bornhuetter_ferguson(PAID, premiums=PREMIUMS, loss_ratio=[0.7, 0.75, 0.8]),
        cl.benktander(PAID, premiums=PREMIUMS, loss_ratio=0.75),
        cl.cape_cod(PAID, PREMIUMS),
        cl.cape_cod(cl.Triangle.from_cumulative([[1.5, 2.25], [1.75]]), [3, 4]),
        cl.expected_loss_ratio(PAID, PREMIUMS, 0.75),
    ],
    ids=lambda result: result.method,
)
def test_our_own_printed_exhibit_is_right(result):
    table = read_own_table(repr(result.exhibit), result.exhibit.origins)
    assert len(table) == len(result.exhibit.columns)
    diagnosis = cl.diagnose(result.exhibit, table)
    assert diagnosis.verdict == "right"
    assert diagnosis.message == "Every column is right."


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "No rows of figures"),
        ("notes.csv", "No rows of figures"),
        (None, "as text"),
        ("2021\t0\n2022\t211\n2023\t1380", "no heading"),
        ("AY,Paid,Reserve\n2022,1,700,211\n2023,900,1,380", "part of a number"),
        ("AY,Paid,CDF,Reserve\n2022,1,700,,\n2023,900,2.261,1380", "part of a number"),
        ("AY\tPaid\tReserve\n2022\t1700\t211\n2023\t900\t1380\nTotal\t1791", "sum of any"),
        ("AY\tCDF\tReserve\n2023\t2.261\t2475 x 0.558 = 1480", "not a number"),
        ("AY\tReserve\n2022\t211\n2024\t1380", "a row “2024”"),
        ("AY\tReserve\n2022\t1\n2023\t211\n2024\t1380", "a row “2024”"),
        ("AY\tReserve\n2022\t211\n2022\t1380", "two rows for 2022"),
        ("Paid\tReserve\n1700\t211\n900\t1380", "2 rows for 3 origins"),
        ("AY\tPaid\tReserve\n2022\t1700\t211\n2023\t900\t#REF!", "#REF!"),
        ("AY\tPaid\tReserve\n2023\t900\t#REF!", "#REF!"),
        ("AY\tReserve\n2022\t211\n2023\t1,38O", "1,38O"),
        ("AY;Paid;Reserve\n2022;1700.5;211,5", "point or the comma"),
        ("AY Paid CDF Reserve\n2022 1700 211\n2023 900 2.261 1380", "not clear which column"),
    ],
)
def test_what_is_not_sure_is_refused(text, message):
    with pytest.raises(cl.DataError, match=message):
        read_own_table(text, YEARS)
