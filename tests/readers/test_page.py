"""What is found on a whole question, before any technique asks for it."""

import io
import math

import openpyxl
import pandas as pd
import pytest

from course_lib.core.errors import DataError
from course_lib.display.role_grid import role_grid
from course_lib.readers.page.names import name_in
from course_lib.readers.page.read import open_page, read_page

CELLS = {(2022, 12): 400, (2022, 24): 900, (2022, 36): 1140, (2023, 12): 420, (2023, 24): 945}
CELLS[2024, 12] = 441
ROWS = "2022 400 900 1,140\n2023 420 945\n2024 441\n"


def items(text, **options):
    page = read_page(open_page(text), cumulative=True, **options)
    return [item for item in page.items if item.kind != "records"]


def tags(text):
    return " ".join(sorted(name_in(text).tags))


@pytest.mark.parametrize(
    "names",
    [
        ["Paid claims", "Cumulative Paid Loss & ALAE ($000s) as of (months)", "Payments"],
        ["Reported claims", "Case incurred losses", "Reported claims gross of S&S"],
        ["Open claim counts", "Number of open claims", "Open claims"],
        ["Reported CDF", "Cumulative reported development factor", "Reported LDF to ultimate"],
        ["Severity trend", "Expected annual claim severity trend rate"],
        ["On-level factor", "Premium on-level factors", "Current rate level factor"],
    ],
)
def test_one_quantity_has_many_names(names):
    assert len({tags(name) for name in names}) == 1


def test_other_quantities_have_other_tags():
    names = [
        *("Paid claims", "Paid ALAE", "Paid ULAE", "Reported claims"),
        *("Reported claim counts", "Trend", "Premium trend", "Frequency trend"),
        *("Severity trend", "Trend factor", "Earned premium", "Pure premium"),
        *("Written premium", "On-level premium", "IBNR", "Pure IBNR"),
        *("IBNER", "Case outstanding", "Average case", "Change in case"),
        *("Ceded paid claims", "Tail severity", "Severity tail", "Average paid claim CDF"),
        *("Paid CDF", "S&S age-to-age factors", "S&S ratio age-to-age factors"),
    ]
    assert len({tags(name) for name in names}) == len(names)


@pytest.mark.parametrize(
    "text",
    [
        "Accident Paid Claims as of (months)\nYear 12 24 36\n" + ROWS,
        "Accident Paid Claims\n12 24 36\nYear\n" + ROWS,
        "Given the following paid claims:\n\nAY 12 Months 24 Months 36 Months\n" + ROWS,
        "Paid claims\nAccident year 2022 2023 2024\n" + ROWS,
        "Paid claims\nAccident year 0 1 2\n" + ROWS,
        "Paid claims\nAge 2022 2023 2024\n12 400 420 441\n24 900 945\n36 1,140\n",
        "Paid claims\nAY\n12\n24\n36\n" + ROWS.replace(" ", "\n"),
        "AY,Age,Paid\n" + "".join(f"{year},{age},{v}\n" for (year, age), v in CELLS.items()),
        "Paid\nAY,12,24,36\n2022,400,900,1140\n2023,420,945,0\n2024,441,0,0",
        "Paid\nAY,12,24,36\n2022.0,400,900,1140\n2023.0,420,945\n2024.0,441",
        "As of December 31, 2024:\nPaid\nAY 12 24 36\n" + ROWS,
        "Paid\nAY;12;24;36\n2022;400,0;900;1.140\n2023;420;945\n2024;441",
    ],
)
def test_layouts_of_a_triangle(text):
    (item,) = items(text)
    assert (item.kind, item.name.tags - {"age"}, item.values) == ("triangle", {"paid"}, CELLS)


def test_a_title_is_shared_by_the_triangles_under_it():
    found = items(f"ALAE ($000)\nPaid\nAY 12 24 36\n{ROWS}Reported\nAY 12 24 36\n{ROWS}")
    assert [item.name.tags for item in found] == [{"alae", "paid"}, {"alae", "reported"}]
    assert [item.unit for item in found] == [1000, 1000]


@pytest.mark.parametrize("gap", [" ", "\t"])
def test_a_column_beside_a_triangle_takes_its_words_from_the_title_line(gap):
    rows = [
        ["Accident", "Closed Claim Counts", "", "Ultimate"],
        ["Year", "12", "24", "Claim Counts"],
        ["2023", "50", "80", "100"],
        ["2024", "55", "", "110"],
    ]
    lines = [gap.join(row if gap == "\t" else filter(None, row)) for row in rows]
    found = {tags(item.title): item.values for item in items("\n".join(lines))}
    assert found["count ultimate"] == {2023: 100, 2024: 110}
    assert found["closed count"] == {(2023, 12): 50, (2023, 24): 80, (2024, 12): 55}


@pytest.mark.parametrize(
    "head",
    [
        "Accident Earned On-Level Reported Reported CDF\nYear Premium Factor Claims to Ultimate",
        "Accident Year Earned Premium On-Level Factor Reported Claims Reported CDF to Ultimate",
        "Accident\nYear\nEarned\nPremium\nOn-Level\nFactor\nReported\nClaims\nReported CDF",
    ],
)
def test_headings_with_only_spaces_between_them(head):
    found = items(f"{head}\n2023 6,000 1.12 4,300 1.10\n2024 6,500 1.05 3,400 1.40\nTotal 12,500")
    assert [(tags(item.title), item.values[2024]) for item in found] == [
        ("premium", 6500),
        ("factor onlevel", 1.05),
        ("reported", 3400),
        ("cdf reported", 1.4),
    ]


def test_headings_that_do_not_part_are_a_fault():
    (table,) = read_page(open_page("Year Paid\n2023 1 2 3\n2024 4 5 6"), cumulative=True).items
    assert "do not part into 4 columns" in table.fault


@pytest.mark.parametrize(
    ("text", "named", "values"),
    [
        ("• Annual severity trend is 5%.", "average trend", {0: 0.05}),
        ("Severity falls, decreasing 2% per year.", "average trend", {0: -0.02}),
        ("The 48-to-ultimate reported factor is 1.05", "cdf reported", {(48, math.inf): 1.05}),
        ("There is no paid development after 48 months", "paid tail", {(48, math.inf): 1}),
        ("Case outstanding as of December 31, 2014 is $1,200,000", "case", {0: 1.2e6}),
        ("Total IBNR is $1.5 million.", "ibnr", {0: 1.5e6}),
        ("Accident year 2014 ultimate claims = 5,000", "ultimate", {2014: 5000}),
        ("Accident year 2014 ultimate claims = 2000", "ultimate", {2014: 2000}),
        ("Selected disposal rates: 0.5, 0.9, 1", "disposal", {0: 0.5, 1: 0.9, 2: 1}),
        (
            "Tort reform reduced losses by 20% for claims occurring on or after\nJanuary 1, 2013.",
            "reform",
            {pd.Timestamp("2013-01-01"): -0.2},
        ),
        (
            "Rates increased by 8% on July 1, 2012 and decreased by 3% on 4/1/2014.",
            "change rate",
            {pd.Timestamp("2012-07-01"): 0.08, pd.Timestamp("2014-04-01"): -0.03},
        ),
    ],
)
def test_sentences(text, named, values):
    (item,) = items(text + "\n")
    assert (" ".join(sorted(item.name.tags)), item.values) == (named, values)


@pytest.mark.parametrize(
    "text",
    [
        "Loss trend is 3% per year through 2012 and 5% thereafter.",
        "The trend increased to 7%.",
        "If the severity trend were 7%, what would change?",
        "b. (1 point) Calculate the reserve using a 5% trend.",
        "Reported claims include a $100,000 fire.",
        "Use a three-year simple average.",
        "There is a retention of 2000 on each claim.",
    ],
)
def test_sentences_that_are_no_plain_figure_are_kept_as_text(text):
    assert [(item.kind, item.values) for item in items(text + "\n")] == [("text", {})]


def test_the_parts_of_a_question_are_not_data():
    assert not items(
        "17. (2.25 points)\na. (1.5 points)\nCalculate the IBNR for 2014 at 24 months."
    )


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("AY 12 24\n2023 400 9OO\n2024 420", "not a number"),
        ("AY 12 24\n2023 1,400 1,90\n2024 1,420", "not a number"),
        ("AY,12,24\n2023,400,1,140\n2024,420", "under no heading"),
        ("AY 12 24\n2023 400 900 950\n2024 420", "do not fit"),
        ("AY 12 24\n2023 400 900\n2023 420", "two rows"),
        ("AY 12 24\n2023 400 900\n2024Q1 420", "not all written in one way"),
        ("AY 12 24 36 48\n2021 5 6 7\n2022 4 5 6\n2023 4 5\n2024 4", "shorter than its header"),
    ],
)
def test_faulty_triangles(rows, fault):
    assert fault in items(f"Paid claims\n{rows}")[0].fault


def test_a_workbook_with_a_margin():
    book, file = openpyxl.Workbook(), io.BytesIO()
    rows = [["Paid claims"], ["AY", 12, 24], [2023, 400, 900.5], [2024, 420], []]
    for row in [*rows, ["AY", "Premium"], [2023, 1000], [2024, 1100], [], ["Trend", 0.05]]:
        book.active.append([None, None, *row])
    book.save(file)
    assert [item.values for item in items(file.getvalue())] == [
        {(2023, 12): 400, (2023, 24): 900.5, (2024, 12): 420},
        {2023: 1000, 2024: 1100},
        {0: 0.05},
    ]


def test_a_dash_is_zero_only_on_request():
    text = "AY,Case\n2023,-\n2024,5"
    assert items(text)[0].values == {2024: 5}
    assert items(text, dash_is_zero=True)[0].values == {2023: 0, 2024: 5}


def test_roles_and_the_list_are_shown_as_text():
    sheet = open_page(f"<b>Paid claims\nAY 12 24 36\n{ROWS}The trend is 5%.")
    shown = read_page(sheet, cumulative=True).render()
    assert "triangle" in shown.text
    assert "&lt;b&gt;Paid" in shown.html
    for cell in ("Paid claims [title]", "12 [age]", "2022 [origin]", "900 [amount]", "[figure]"):
        assert cell in role_grid(sheet).text


@pytest.mark.parametrize("text", [" \n", "1 2\n" * 3000, "x" * 6000 + "\n"])
def test_empty_and_oversized_pages_are_refused(text):
    with pytest.raises(DataError, match="The page"):
        open_page(text)


def test_a_column_beside_a_triangle_may_have_the_line_above_to_itself():
    text = "Closed Counts\nAccident Ultimate\nYear 12 24 Claim Counts\n2023 5 8 10\n2024 6 11"
    assert {tags(item.title) for item in items(text)} == {"count ultimate", "closed count"}


@pytest.mark.parametrize(
    "head",
    [
        "Accident Selected Ultimate Reported Claims Reported Claims\n"
        "Year Claims as of 12/31/2023 as of 12/31/2024",
        "Year  Selected ultimate  Reported claims as of 12/31/2023  "
        "Reported claims as of 12/31/2024",
    ],
)
def test_a_date_stays_with_its_heading(head):
    found = items(f"{head}\n2022 900 700 800\n2023 950 400 600")
    assert [(tags(i.title), i.date and i.date.year, i.values[2023]) for i in found] == [
        ("ultimate", None, 950),
        ("reported", 2023, 400),
        ("reported", 2024, 600),
    ]


def test_a_lead_in_gives_its_origin_to_amounts_and_not_to_rates():
    found = items("The following apply to accident year 2024:\n• Paid claims: 300\n• Trend: 3%")
    assert [item.values for item in found] == [{2024: 300}, {0: 0.03}]


def test_a_report_lag_is_the_share_reported():
    head = "Accident Earned Adjusted Aggregate Loss\nYear Premium Premium Report Lag\n"
    found = items(head + "2023 400 440 0.70\n2024 470 470 0.35")
    assert [tags(i.meaning) for i in found] == ["premium", "adjusted premium", "percent reported"]


@pytest.mark.parametrize(
    ("head", "named"),
    [
        ("Accident Selected Ultimate\nYear Claims Gross of S&S", ["ultimate"]),
        (
            "Accident Paid Claims Received Ultimate Claims\nYear Gross of S&S S&S Gross of S&S",
            ["paid", "salvage", "ultimate"],
        ),
        (
            "Calendar Paid Actual Paid Expected Paid\nYear ULAE Claims Claims",
            ["paid ulae", "paid", "expected paid"],
        ),
        (
            "Ultimate on Claims Ultimate on Claims\nCalendar Paid Reported in Paid Closed in\n"
            "Year ULAE Calendar Year Claims Calendar Year",
            ["paid ulae", "reported ultimate", "paid", "closed ultimate"],
        ),
    ],
)
def test_headings_of_several_lines(head, named):
    row = " 900" * len(named)
    assert [tags(item.title) for item in items(f"{head}\n2023{row}\n2024{row}")] == named


def test_clauses_that_each_have_a_figure():
    text = "60% of ULAE is spent opening claims, 30% maintaining claims and 10% closing claims.\n"
    text += "40% of the IBNR is pure IBNR; the rest is development on known claims."
    assert [item.values for item in items(text)] == [{0: 0.6}, {0: 0.3}, {0: 0.1}, {0: 0.4}]
