"""One question, however it is typed, has one answer. What is unclear is refused with a way out.

In a table, " / " stands for a new line. Each reserve was worked by hand.
"""

import json
import re
from pathlib import Path

import pytest
from command import near, printed, refusal, reserve, solve, total_in
from hypothesis import given, settings
from hypothesis import strategies as st
from typist import typed

TABLES = json.loads(Path(__file__).with_name("typed_tables.json").read_bytes())
PAID = "AY,Paid / 2021,165 / 2022,176 / 2023,120"
TRIANGLE = "AY,12,24,36 / 2021,100,150,165 / 2022,110,176 / 2023,120"
FROM_FACTORS = 176 * 0.1 + 120 * 0.65
FROM_TRIANGLE = 176 * 0.1 + 120 * (326 / 210 * 1.1 - 1)
BF = "--cumulative --method bf --loss-ratio 80%"


def advised(message):
    """Each `--roles` correction that a message offers, as flags."""
    return [f'--cumulative --roles "{role}"' for role in re.findall(r'--roles to "(.+?)"', message)]


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table["name"])
def test_tables_as_users_typed_them(table):
    assert reserve(table["text"], table["flags"]) == near(table["reserve"])


@pytest.mark.parametrize("count", [60, pytest.param(600, marks=pytest.mark.slow)])
def test_no_generated_form_is_wrong_and_nine_in_ten_need_no_option(count):
    seeds, answered = range(count), 0
    for seed in seeds:
        question = typed(seed)
        status, output = solve(question.text, question.flags)
        if status == 0:
            assert total_in(output) == near(question.reserve), question.text
            answered += 1
    assert answered >= 0.9 * len(seeds)


@pytest.mark.parametrize(
    "text",
    [
        "AY,2023,2022,2021 / CDF,1.65,1.1,1 / Paid,120,176,165",
        "AY,2022,2023,2021 / Paid,176,120,165 / Factor to ultimate,1.1,1.65,1",
        "Paid,165,176,120 / CDF,1,1.1,1.65 / AY,2021,2022,2023",
        "CDF,Paid,AY / 1.65,120,2023 / 1,165,2021 / 1.1,176,2022",
        "AY,Age,Paid,% developed / 2021,36,165,100% / 2022,24,176,90.909091% / "
        "2023,12,120,60.60606%",
        "AY,Paid,Age-to-age / 2021,165, / 2022,176,1.1 / 2023,120,1.5",
        f"Age,24-36,12-24 / Factor,1.1,1.5 /  / {PAID}",
        f"{PAID} / Total,461 / f0 = 1.5, f1 = 1.1",
        f"{PAID} /  / Age,CDF / 24,1.1 / 36,1 / 12,1.65",
        "AY,Paid,,Age,CDF / 2021,165,,12,1.65 / 2022,176,,24,1.1 / 2023,120,,36,1",
        "Accident year: 2021, 2022, 2023 / Paid to date: 165, 176, 120 / Factors: 1.5, 1.1",
        "Accident Year  Reported Claims  CDF to Ultimate / (1)  (2)  (3) / 2021  165  1.000 / "
        "2022  176  1.100 / 2023  120  1.650 / Total  461",
        "AY\tPaid / 2021\t165 / 2022\t176 / 2023\t120 /  / f₁ = 1.1; f₀ = 1.5",
        f"{PAID} / The development factors are 1.5 and 1.1.",
        f"{PAID} /  / Months,0,12,24,36 / % paid,0%,60.60606%,90.909091%,100%",
        "2023 paid,120 / 2022 paid,176 / 2021 paid,165 / Factors,1.5,1.1",
        "AY,2023 / 2021,165 / 2022,176 / 2023,120 / Factors,1.5,1.1",
        "AY,Paid / 20/21,120 / 19/20,176 / 18/19,165 / Factors,1.5,1.1",
        "AY,Paid / III,120 / I,165 / II,176 / Factors,1.5,1.1",
        "Month,Paid / Jan,120 / Dec,176 / Nov,165 / Factors,1.5,1.1",
        f"{PAID} / 12-24: 1.5 / 24-36: 1.1",
        "AY,Paid,% not yet paid / 2021,165,0% / 2022,176,9.090909% / 2023,120,39.393939%",
        "AY;Paid;CDF / 2021;165;1,000 / 2022;176;1,100 / 2023;120;1,650",
        "| AY | Paid | CDF | / |--|--|--| / | 2021 | 165 | 1 | / | 2022 | 176 | 1.1 | / "
        "| 2023 | 120 | 1.65 |",
    ],
)
def test_latest_amounts_and_factors_in_any_order(text):
    assert reserve(text) == near(FROM_FACTORS)


@pytest.mark.parametrize(
    "text",
    [
        "AY,36,12,24 / 2022,,110,176 / 2023,,120, / 2021,165,100,150",
        "Age,2023,2022,2021 / 36,,,165 / 24,,176,150 / 12,120,110,100",
        "Calendar year,2021,2022,2023 / AY 2021,100,150,165 / AY 2022,,110,176 / AY 2023,,,120",
        "Paid,Lag,AY / 176,2,2022 / 100,1,2021 / 120,1,2023 / 165,3,2021 / 110,1,2022 / 150,2,2021",
        f"7. You are given the following at December 31, 2023: / {TRIANGLE} / "
        "There is no development after 36 months. / (A) 100 / (B) 103",
        "Years in which losses were incurred,1,2,3 / ,2021,2022,2023 / 2. 2021,100,150,165 / "
        "3. 2022,XXX,110,176 / 4. 2023,XXX,XXX,120",
        "Payment year,AY2021,AY2022,AY2023 / 2021,100 / 2022,150,110 / 2023,165,176,120",
        "(A) 100 150 165 / (B) 110 176 / (C) 120",
        "AY,0,1,2 / 19-20,100,150,165 / 20-21,110,176 / 21-22,120",
        "Q4,100,150,165 / Q1,110,176 / Q2,120",
        "AY,t,t+1,t+2 / -1,-2,-3,-4 / 2021,100,150,165 / 2022,110,176 / 2023,120",
        f"Question 3 (8 marks) / {TRIANGLE} / Total,330,326,165",
        f"{TRIANGLE} /  / Link ratios / AY,12-24,24-36 / 2021,1.5,1.1 / 2022,1.6",
        r"AY & 0 & 1 & 2 \\ \hline / 2021 & 100 & 150 & 165 \\ / 2022 & 110 & 176 & \\ / "
        r"2023 & 120 & & \\",
    ],
)
def test_triangles_in_any_order(text):
    assert reserve(text) == near(FROM_TRIANGLE)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Paid at development 1: 1000 / f0 = 2, f1 = 1.5, f2 = 1.2", 800),
        ("paid 1,000 at development 1, with f0, f1, f2 = 2, 1.5, 1.2", 800),
        ("Paid: 1000 / Age: 24 months / Factors: 2 1.5 1.2", 800),
        ("Paid after two years,1000 / 12-24,2.0 / 24-36,1.5 / 36-48,1.2", 800),
        ("Paid as of December 31, 2023 / AY,Paid / 2022,1000 / Factors,2,1.5,1.2", 800),
        ("C(2022,1) = 1000 / f0=2 f1=1.5 f2=1.2", 800),
        ("AY,Paid through 2023 / 2022,1000 / Factors,2,1.5,1.2", 800),
        ("Valuation date: 31/12/2023 / AY,Paid / 2022,1000 / Factors,2,1.5,1.2", 800),
        ("AY,Months,Paid / 2020,48,1 / 2021,36,500 / 2022,24,1000 / Factors,2,1.5,1.2", 900),
        ("Paid = 1,000 / Development = 1 / f0, f1, f2 = 2, 1.5, 1.2", 800),
        ("AY,Development,Paid / 2022,1,1000 /  / j,0,1,2 / f,2,1.5,1.2", 800),
        ("AY,Age,Paid / 2022,24,1000 /  / Age,12-24,24-36,36-48 / Factor,2,1.5,1.2", 800),
        ("AY,Age,Paid / 2021,36,500 / 2022,24,1000 / Factors,2,1.5,1.2", 900),
        ("As at 31 December 2023 / AY,Paid / 2022,1000 / Factors,2,1.5,1.2", 800),
    ],
)
def test_an_origins_age_can_be_stated(text, expected):
    assert reserve(text) == near(expected)


def test_an_age_that_is_not_stated_is_named_as_assumed():
    output = printed("AY,Paid / 2022,1000 / Factors,2,1.5,1.2")
    assert total_in(output) == 2600 and "taken to be at the end of its first year" in output


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (f"{PAID} /  / Age,CDF / 12,1.65 / 36,1.0", "--cumulative", "no factor for age 24"),
        ("2021,1,200,650,250 / 2022,1,350,660 / 2023,1,420", "--incremental", "one amount or two"),
        (
            "AY,2021-12-31,2022-12-31,2023-06-30 / 2021,100,150,160 / 2022,,110,150 / 2023,,,70",
            "--cumulative",
            "2023-06-30",
        ),
        (f"Incremental claims / {TRIANGLE}", "--cumulative", 'Line 1 says "Incremental claims"'),
        (f"{PAID} / Age,12,24,36 / CDF,1.65,1.1,1 / Age-to-age,2,1.1", "--cumulative", "not agree"),
        (f"{PAID} / 2022,180 / Factors,1.5,1.1", "--cumulative", "2022"),
        (PAID, "--cumulative", "--factors"),
        ("12,100,150,165 / 24,110,176 / 36,120", "--cumulative", "--layout to wide"),
        ("AY,Paid,Uplift / 2022,176,1.1 / 2023,120,1.65", "--cumulative", '"Uplift=ROLE"'),
        (f"{PAID} /  / Age,0,1,2 / Proportion,0.5,0.8,1", "--cumulative", '"Proportion=ROLE"'),
        (TRIANGLE, "--cumulative --exclude 2021:24-36", "--factors, such as ?,1.05"),
        (TRIANGLE, "--cumulative --inflation 3%", "for the method inflation_adjusted"),
        ("AY,Premium ($),Paid ($000),CDF / 2023,1500000,600,2", BF, "claims are in thousands"),
        ("Paid 1 620 / Factors 1.8 1.2", "--cumulative", "one amount or two"),
        ("AY,Paid,CDF / 2022,176,1 / 2023,120,1.5 / Tail,1.1", "--cumulative", "--tail to 1.1"),
        (TRIANGLE, "--cumulative --method inflation --inflation 1.02", "write 2%"),
        (TRIANGLE, "--cumulative --roles Premium=ignore", "not in the table"),
        (TRIANGLE, "--cumulative --roles AY=year", "Choose from: origin, age"),
        (TRIANGLE, "--cumulative --table 2", "Give the number of one of these"),
        (TRIANGLE, "", "--cumulative, --incremental or --link-ratios"),
    ],
)
def test_what_is_unclear_is_refused_by_name(text, flags, message):
    assert message in refusal(text, flags)


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("AY,Paid,LDF / 2021,165,1 / 2022,176,1.1 / 2023,120,1.65", [115.4, FROM_FACTORS]),
        (f"{PAID} /  / Age,LDF / 12,1.65 / 24,1.1", [115.4, FROM_FACTORS]),
        (f"{PAID} /  / Age,12-24,24-36 / Cumulative paid LDF,1.5,1.1", [FROM_FACTORS, 77.6]),
        ("AY,DY1 / 2022,1000 /  / f0=2, f1=1.5, f2=1.2", [800]),
        ("AY,0,1 / 2022,100,150,165 / 2023,110,176", []),
        ("AY,Motor,CDF / 2021,165,1 / 2022,176,1.1 / 2023,120,1.65", [FROM_FACTORS]),
        ("AY,2021,2022,2023 / Paid,165,176,120 / CDF,1.65,1.1,1", [107.25 + 17.6, FROM_FACTORS]),
        (f"{TRIANGLE},,,7", [FROM_TRIANGLE]),
        ("Latest,165,176,120,461 / Factors,1.5,1.1", [FROM_FACTORS]),
    ],
)
def test_each_correction_that_a_refusal_offers_gives_its_reading(text, answers):
    assert [reserve(text, flags) for flags in advised(refusal(text))] == [*map(near, answers)]


def test_a_row_with_no_name_can_be_given_one():
    text = f"{PAID} /  / 1.5,1.1"
    assert reserve(text, advised(refusal(text))[0]) == near(FROM_FACTORS)


def test_a_column_that_could_change_the_result_is_named_beside_it():
    text = (
        "AY,Paid,CDF,Written premium,Earned premium,Trend factor / "
        "2022,176,1.1,300,275,1.05 / 2023,120,1.65,350,330,1"
    )
    output = printed(text, BF)
    assert total_in(output) == near(0.8 * (25 + 130))
    beside = output.partition("Bornhuetter-Ferguson")[2]
    assert '"Written premium" is not used' in beside and '"Trend factor" is not used' in beside
    chosen = reserve(text, f'{BF} --roles "Written premium=premium"')
    assert chosen == near(0.8 * (300 / 11 + 350 * 13 / 33))


def test_two_premiums_that_could_both_serve_are_refused():
    text = "AY,Paid,CDF,Gross premium,Net premium / 2022,176,1.1,275,200 / 2023,120,1.65,330,250"
    assert '--roles to "Gross premium=premium"' in refusal(text, BF)
    assert reserve(text, f'{BF} --roles "Gross premium=premium"') == near(124)


def test_paid_and_reported_amounts_each_take_their_own_factors():
    text = "AY,Paid,Reported,Paid CDF,Reported CDF / 2022,176,190,1.1,1.05 / 2023,120,160,1.65,1.25"
    assert "--column" in refusal(text)
    assert reserve(text, "--cumulative --column Paid") == near(FROM_FACTORS)
    assert reserve(text, "--cumulative --column Reported") == near(9.5 + 40)


def test_a_heading_over_two_columns_names_both():
    text = (
        "Accident,Age of,Claims at 12/31/23,,CDF to Ultimate / "
        "Year,Accident Year,Reported,Paid,Reported,Paid / (1),(2),(3),(4),(5),(6) / "
        "2022,24,190,176,1.05,1.1 / 2023,12,160,120,1.25,1.65"
    )
    assert reserve(text, "--cumulative --column Paid") == near(FROM_FACTORS)
    assert f"leaves {190 * 1.05 + 160 * 1.25 - 296:.2f} unpaid" in printed(
        text, "--cumulative --column Reported"
    )


def test_triangles_that_share_their_origins_are_two_tables():
    text = ",Paid,,Reported / AY,12,24,12,24 / 2022,100,150,150,165 / 2023,80,,200"
    assert [reserve(text, f"--cumulative --table {name}") for name in ("1", "Reported")] == [40, 20]


def test_an_amount_in_millions_is_written_out():
    assert reserve("Premium: 4.5 million / Paid: 1,620,000 / CDF: 2", BF) == 1_800_000


@pytest.mark.parametrize(
    "text",
    [
        f"{TRIANGLE} / Tail,1.2",
        f"{TRIANGLE} / 36-Ult,1.2",
        f"{TRIANGLE} / 1.2,Tail factor",
        f"{TRIANGLE} / The 36-to-ultimate factor is 1.2.",
        f"{TRIANGLE} / The ultimate loss for 2021 is 198.",
        f"{TRIANGLE} / Assume a tail factor of 1.2.",
        "AY,12,24,36,Ult / 2021,100,150,165,198 / 2022,110,176 / 2023,120",
    ],
)
def test_a_tail_beside_a_triangle_is_used_or_named(text):
    assert reserve(text) == near(1.2 * (461 + FROM_TRIANGLE) - 461)
    assert reserve(text, "--cumulative --tail 1") == near(FROM_TRIANGLE)
    assert "tail factor in the table, 1.2, is not used" in printed(
        text, "--cumulative --method odp"
    )


@pytest.mark.parametrize(
    "line", ["Paid claims (tail factor 1.05)", "Assume 5% further development after 36 months."]
)
def test_a_figure_in_a_sentence_is_named_beside_the_result(line):
    for text in (TRIANGLE, TRIANGLE.replace(",", " ")):
        assert f'Line 1, "{line}", is not used' in printed(f"{line} / {text}").partition("Total")[2]


def test_an_instruction_is_named_as_not_read():
    assert "is not read" in printed(f"{TRIANGLE} / Use the simple average of the link ratios.")
    assert "is not read" not in printed(f"{TRIANGLE} / Use the chain ladder to find the reserve.")


@pytest.mark.parametrize(
    "text",
    [
        "$1,000\tEarned premium / 65%\tExpected claims ratio / $300\tPaid claims / 2.500\tPaid CDF",
        "AY,Exposures,Pure premium,Reported,CDF / 2023,100,6.5,300,2.5",
        "Paid,300 / The earned premium is 1,000. The expected loss ratio is 65%. / CDF,2.5",
    ],
)
def test_expected_claims_as_exams_give_them(text):
    assert reserve(text, "--cumulative --method bf") == 390


def test_rounded_factors_to_ultimate_are_offered_beside_the_selected_ones():
    text = f"{PAID} /  / Age,12-24,24-36 / Selected,1.55,1.1 / CDF,1.71,1.1"
    output = printed(text)
    assert total_in(output) == near(17.6 + 120 * 0.705)
    assert [reserve(text, flags) for flags in advised(output)] == [near(17.6 + 120 * 0.71)]


def test_a_link_ratio_from_zero_is_pointed_out():
    assert "starts from 0" in printed(TRIANGLE.replace("100", "0"))


def test_a_list_of_payments_is_read_as_claims():
    text = (
        "claim_id,accident_date,payment_date,payment / 1,2021-03-05,2021-06-01,100 / "
        "1,2021-03-05,2022-02-01,50 / 2,2022-04-11,2022-09-15,120"
    )
    assert reserve(text, "--incremental --column payment") == 60


WORDS = ["", "AY", "Paid", "CDF", "Premium", "Total", "Tail", "Age", "12", "0", "2021", "-", "50%"]
OPTIONS = ["", "--roles B2=ignore", "--as-at 2021", "--labels", "--no-header", "--working"]


@pytest.mark.slow
@settings(max_examples=300)
@given(st.integers(0, 999), st.integers(0), st.sampled_from(WORDS), st.sampled_from(OPTIONS))
def test_a_question_with_one_cell_mistyped_is_answered_or_refused(seed, place, word, option):
    question = typed(seed)
    pieces = re.split(r"([,;|\s])", question.text)
    pieces[2 * (place % (len(pieces) // 2))] = word
    status, output = solve("".join(pieces), [*question.flags, *option.split()])
    assert status in (0, 2) and not re.search(r"\b(nan|inf)\b", output)
