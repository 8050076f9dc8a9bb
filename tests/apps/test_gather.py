"""From a whole question, and what is typed beside it, to a technique's arguments."""

import random
import re

import pytest
from question_typist import ON_COLUMNS, ON_TRIANGLES, Typist, are_same, technique

from course_lib.apps.techniques.gather import fitting, gather
from course_lib.core.errors import DataError
from course_lib.lessons.catalogue import TECHNIQUES
from course_lib.lessons.kit import givens, settings
from course_lib.lessons.kit.givens import CASE, PAID, PREMIUMS, REPORTED, SEVERITY_TREND
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.read import open_page, read_page


def triangle(title, a=400, b=900, c=420):
    return f"{title}\nAY 12 24\n2023 {a} {b}\n2024 {c}\n"


def page_of(text, cumulative=True):
    return read_page(open_page(text + "\n"), cumulative=cumulative)


def gathered(wanted, text, cumulative=True, read_file=None, **typed):
    wanted = technique(wanted) if isinstance(wanted, Given) else wanted
    return gather(wanted, page_of(text, cumulative), typed, "--{}".format, read_file)


def argument(given, text="Nothing", **more):
    return gathered(given, text, **more).arguments[given.name]


@pytest.mark.parametrize(
    ("kind", "wanted"), [("on_triangles", ON_TRIANGLES), ("on_columns", ON_COLUMNS)]
)
def test_no_typing_gets_a_wrong_argument_and_nine_in_ten_need_no_help(kind, wanted):
    refused = 0
    for seed in range(100):
        text, truth = getattr(Typist(seed), kind)()
        try:
            found = gathered(wanted, text)
        except DataError:
            refused += 1
            continue
        assert are_same(found.arguments, truth), text
        for other in ("premium trend", "frequency trend", "ALAE", "Ceded"):
            assert (other in text) == (other in " ".join(found.cautions)), text
    assert refused <= 10


@pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
@pytest.mark.parametrize("name", TECHNIQUES)
def test_every_example_runs_and_survives_damage(name):
    own, rng = TECHNIQUES[name], random.Random(name)
    found = gathered(own, own.example.page, own.example.cumulative, **own.example.typed)
    assert own.run(**found.arguments).exhibit
    for _ in range(10):
        parts = re.split(r"(\s+|,)", own.example.page)
        parts[rng.randrange(len(parts))] = rng.choice([*parts, "", "0", "-", "Total"])
        try:
            gathered(own, "".join(parts))
        except DataError:
            continue


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (PAID, triangle("Paid ALAE")),
        (PAID, triangle("Net paid claims")),
        (PAID, triangle("Paid claims").replace("12 24", "12-24 24-36")),
        (REPORTED, triangle("Reported claim counts")),
        (SEVERITY_TREND, "Premium trend is 5%"),
        (SEVERITY_TREND, "Frequency trend is 5%"),
        (PREMIUMS, "AY,Written premium\n2024,5"),
        (PAID.shaped("by origin"), "AY,Paid during 2024\n2023,5\n2024,7"),
        (givens.PAID_FACTORS.shaped("to ultimate"), "AY,Adjustment factor\n2023,1.1\n2024,1"),
        (Given("paid", "Calendar year paid claims", "by origin"), triangle("Paid claims")),
    ],
)
def test_a_like_name_is_not_taken(given, text):
    with pytest.raises(DataError, match=f"no “{given.label}”.*--{given.name}.*not recognised"):
        gathered(given, text)


def test_two_candidates_are_refused_until_one_is_named():
    text = triangle("Paid claims, Ohio") + triangle("Paid claims, Utah", c=7)
    with pytest.raises(DataError, match=r"Ohio.* or .*Utah.*--paid"):
        gathered(PAID, text)
    for name in ("utah", "line 6"):
        found = gathered(PAID, text, paid=name)
        assert found.arguments["paid"].latest[2024] == 7
        assert "Ohio" in found.cautions[0]


def test_words_that_are_passed_over_are_named():
    assert "dividend" in gathered(PAID, triangle("Paid dividends")).cautions[0]


def test_a_title_outranks_cumulative_and_balances_are_never_added_up():
    assert argument(PAID, triangle("Incremental paid")).latest[2023] == 1300
    assert argument(PAID, triangle("Cumulative paid"), cumulative=False).latest[2023] == 900
    assert argument(PAID, triangle("Paid"), cumulative=False).latest[2023] == 1300
    assert argument(CASE, triangle("Case reserves"), cumulative=False).latest[2023] == 900
    assert argument(CASE, triangle("Case reserves"), cumulative=None).latest[2023] == 900
    with pytest.raises(DataError, match="cumulative or incremental"):
        gathered(PAID, triangle("Paid"), cumulative=None)
    assert "mostly falls" in gathered(PAID, triangle("Paid", b=100)).cautions[0]


def test_the_third_is_derived_and_all_three_must_agree():
    two = triangle("Paid") + triangle("Case outstanding", 50, 20, 60)
    found = gathered(REPORTED, two)
    assert found.arguments["reported"].latest.tolist() == [920, 480]
    assert "+" in found.notes[0]
    assert not gathered(REPORTED, two + triangle("Reported", 451, 920, 480)).cautions
    with pytest.raises(DataError, match="920 for 2023 at 24 months"):
        gathered(REPORTED, two + triangle("Reported", 450, 950, 480))
    with pytest.raises(DataError, match="no “Reported claims”"):
        gathered(REPORTED.shaped("by origin"), "Calendar year,Paid,Case\n2023,5,6\n2024,7,8")


def test_average_case_in_dollars_beside_paid_in_thousands():
    text = triangle("Paid ($000)") + triangle("Average case", 5000, 8000, 6000)
    found = gathered(REPORTED, text + triangle("Open counts", 10, 5, 12))
    assert found.arguments["reported"].latest.tolist() == [940_000, 492_000]
    assert "whole units" in found.cautions[0]


@pytest.mark.parametrize(
    ("line", "paid", "case", "said"),
    [
        ("Case outstanding ($000): 700", 900, 700, "in thousands"),
        ("Case outstanding is $700,000", 900_000, 700_000, "whole units"),
        ("Case outstanding: 700", 900, 700, "By its size"),
        ("Case outstanding: 700,000", 900_000, 700_000, "By its size"),
    ],
)
def test_units_are_never_mixed_in_silence(line, paid, case, said):
    found = gathered(technique(PAID, CASE.shaped("figure")), triangle("Paid ($000)") + line)
    assert (found.arguments["paid"].latest[2023], found.arguments["case"]) == (paid, case)
    assert said in " ".join(found.notes + found.cautions)


def test_an_amount_whose_unit_is_not_plain_is_refused():
    with pytest.raises(DataError, match="has no unit"):
        gathered(technique(PAID, CASE.shaped("figure")), triangle("Paid ($000)") + "Case: 30,000")


def test_a_tables_unit_leaves_its_counts_alone():
    text = "Data ($000)\nAY,Premium,Ultimate claim counts\n2024,500,30"
    assert argument(givens.ULTIMATE_COUNTS, text)[2024] == 30


@pytest.mark.parametrize(
    "factors",
    [
        "Age 12-24 24-Ult\nPaid LDF 2 1.25",
        "Age 24 12\nPaid CDF 1.25 2.5",
        "Age 12 24\n% paid 40% 80%",
        "Age 12 24 36\nIncremental % paid 40% 40% 20%",
        "AY,Percent unpaid\n2023,20%\n2024,60%",
        "The 12-24 paid factor is 2.\nThe tail factor is 1.25.",
        "Age-to-age factors\n12-24 24-Ult\nSimple average 1.9 1.2\nSelected 2 1.25",
    ],
)
def test_factors_in_any_form(factors):
    text = triangle("Paid") + "\n" + factors
    found = gathered(technique(PAID, givens.PAID_FACTORS), text).arguments["paid_factors"]
    assert found.lambdas[:2] == pytest.approx([2.5, 1.25])
    found = gathered(technique(PAID, givens.PAID_FACTORS.shaped("to ultimate")), text)
    assert found.arguments["paid_factors"].to_dict() == pytest.approx({2023: 1.25, 2024: 2.5})


@pytest.mark.parametrize(
    ("factors", "message"),
    [
        ("Age 12 24\nPaid LDF 2 1.25", "age to age, or to ultimate"),
        ("Age 12-24 36-48\nPaid LDF 2 1.25", "no factor from 24 months"),
        ("Age 24 36\nPaid CDF 2 1.25", "none left out"),
        ("Age 12-24 24-Ult\nPaid LDF 2 1.25\n\nThe 12-ult paid CDF is 3.", "disagree"),
    ],
)
def test_doubtful_factors_are_refused(factors, message):
    with pytest.raises(DataError, match=message):
        gathered(technique(PAID, givens.PAID_FACTORS), triangle("Paid") + "\n" + factors)


def test_an_origins_age_comes_from_the_valuation_date():
    wanted = technique(PAID.shaped("by origin"), givens.PAID_FACTORS.shaped("to ultimate"))
    text = "AY,Paid\n2022,5\n2023,4\nAge,12,24,36\nCDF,3,2,1.5\n"
    found = gathered(wanted, "Given the following as of 12/31/2024:\n" + text)
    assert (found.arguments["paid_factors"].tolist(), found.cautions) == ([1.5, 2], [])
    found = gathered(wanted, text)
    assert found.arguments["paid_factors"].tolist() == [2, 3]
    assert "2023 is taken to be 12 months old" in found.cautions[0]


@pytest.mark.parametrize(
    ("line", "tail"),
    [
        ("The 24-to-ultimate paid factor is 1.05.", 1.05),
        ("There is no development after 24 months.", 1),
        ("The 36-to-ultimate paid factor is 1.05.", None),
        ("The reported tail factor is 1.05.", None),
    ],
)
def test_a_tail_must_be_of_the_right_claims_and_age(line, tail):
    wanted = technique(PAID, settings=(settings.TAIL,))
    found = gathered(wanted, triangle("Paid") + line)
    assert found.arguments.get("tail") == tail
    assert bool(found.cautions) == (tail is None)
    assert gathered(wanted, triangle("Paid") + line, tail="1.2").arguments["tail"] == 1.2


def test_each_sentence_keeps_its_origins_age():
    wanted = technique(PAID.shaped("by origin"), givens.PAID_FACTORS.shaped("to ultimate"))
    text = "AY 2023 paid at 36 months = 5\nAY 2024 paid at 24 months = 4\nAge,24,36\nCDF,2,1.5"
    assert gathered(wanted, text).arguments["paid_factors"].tolist() == [1.5, 2]


def test_a_tail_is_not_counted_on_top_of_cdfs():
    cdfs = givens.PAID_FACTORS.shaped("to ultimate")
    wanted = technique(PAID, cdfs, settings=(settings.TAIL,))
    found = gathered(wanted, triangle("Paid") + "Age 12 24\nCDF 2.5 1.25\nTail factor: 1.25")
    assert "tail" not in found.arguments
    assert found.arguments["paid_factors"].tolist() == [1.25, 2.5]


def test_reform_factors_from_a_sentence():
    text = "AY,Premium\n2022,1\n2023,1\n2024,1\nA law change cut costs by 20% on July 1, 2023."
    factors = gathered(technique(PREMIUMS, givens.REFORM), text).arguments["reform"]
    assert factors.tolist() == pytest.approx([0.8, 0.8 / 0.9, 1])


def test_two_dates_of_one_quantity():
    later = Given("later", "Later paid claims", "by origin")
    text = "AY,Paid at 12/31/2024,Paid at 12/31/2023\n2022,9,8\n2023,7,4"
    found = gathered(technique(PAID.shaped("by origin"), later), text).arguments
    assert (found["paid"].tolist(), found["later"].tolist()) == ([8, 4], [9, 7])
    with pytest.raises(DataError, match="could be"):
        gathered(PAID.shaped("by origin"), text)


def test_typed_figures_tables_and_files_outrank_the_page():
    text, changes = "AY,Premium\n2023,5\n2024,6", Given("changes", "Rates", "changes", kind="rate")
    assert argument(SEVERITY_TREND, "Trend: 3%", trend="5%") == 0.05
    assert argument(PREMIUMS, text, premiums="2023:1,260").to_dict() == {2023: 1260}
    assert argument(changes, changes="2022-07-01:5%, 2023-01-01:-2%").tolist() == [0.05, -0.02]
    assert argument(PAID, text, paid="1,2\n3").latest.to_dict() == {2023: 2, 2024: 3}
    files = {"a.csv": triangle("Anything").encode()}
    assert argument(PAID, paid="a.csv", read_file=files.get).latest[2023] == 900
    found = gathered(technique(PREMIUMS, givens.ON_LEVEL), text, on_level="1.1, 1")
    assert found.arguments["on_level"].to_dict() == {2023: 1.1, 2024: 1}
    found = gathered(technique(takes=(PREMIUMS,)), text, premiums="none")
    assert (found.arguments, found.cautions) == ({}, ["Not used: “Premium” (line 2)."])


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"trend": "5"}, "would be 500%"),
        ({"trend": "1.05"}, "would be 105%"),
        ({"trend": "lots"}, "--trend: Give one figure"),
        ({"on_level": "1, 1, 1"}, "3 figures for 2 origins"),
        ({"premiums": "5%"}, "in per cent"),
        ({"premiums": "a.csv"}, "cannot be opened"),
    ],
)
def test_faulty_typing(typed, message):
    wanted = technique(PREMIUMS, takes=(SEVERITY_TREND, givens.ON_LEVEL))
    with pytest.raises(DataError, match=message):
        gathered(wanted, "AY,Premium\n2023,5\n2024,6", **typed)


def test_what_is_left_is_named_and_what_is_used_is_shown():
    text = triangle("Paid") + "Use a simple average of the severities.\nDeductible: 500"
    found = gathered(technique(PAID, settings=settings.AVERAGING), text)
    starts = ["Not followed: “Use a simple", "Not used: “Deductible", "The page says “simple”"]
    assert [c[: len(s)] for c, s in zip(found.cautions, starts, strict=True)] == starts
    assert re.search(r"Paid claims +“Paid” \(line 2\) .* 900; 420", found.shown.text)


def test_fitting_puts_the_best_use_of_the_page_first():
    one, both, other = technique(PAID), technique(PAID, SEVERITY_TREND), technique(PREMIUMS)
    page = page_of(triangle("Paid") + "Trend: 5%", cumulative=None)
    assert fitting(page, [one, other, both]) == [both, one]


def test_a_reform_of_severity_is_a_reform():
    text = "AY,Premium\n2023,1\n2024,1\nTort reform reduced severity by 20% from January 1, 2024."
    assert gathered(technique(PREMIUMS, givens.REFORM), text).arguments["reform"][2023] == 0.8


def test_figures_at_one_years_level_are_not_taken_as_untrended():
    plain, trended = Given("a", "Severity", "triangle"), Given("b", "Trended severity", "triangle")
    wanted = technique(takes=(plain, trended))
    assert [*gathered(wanted, triangle("Severity at 2024 cost level")).arguments] == ["b"]
    with pytest.raises(DataError, match="level of 2023"):
        gathered(wanted, triangle("Severity at 2023 cost level"))


def test_a_parameter_need_not_look_like_a_factor():
    given = Given("a", "Parameter a", "triangle", ("Parameter a, age to age",), "factor")
    text = triangle("Parameter a").replace("12 24", "12-24 24-36")
    assert argument(given, text).latest[2023] == 900


def test_a_line_of_several_columns_never_gives_another_quantity():
    text = "AY,Paid,Selected ultimate,Other\n2024,5,9,7"
    assert argument(PAID.shaped("by origin"), text, paid="line 2")[2024] == 5
    with pytest.raises(DataError, match="could be any of"):
        gathered(PREMIUMS, text, premiums="line 2")


@pytest.mark.parametrize("typed", [{}, {"paid": "Paid", "later": "Paid as of 3/31/2025"}])
def test_an_undated_column_is_at_the_date_of_the_lead_in(typed):
    later = Given("later", "Later paid claims", "by origin")
    age = settings.Setting("newest_age", "Newest year's age", "", settings.plain_number)
    text = "Given the following as of 12/31/2024:\nAY,Paid,Paid as of 3/31/2025\n2023,8,9\n2024,4,7"
    wanted = technique(PAID.shaped("by origin"), later, settings=(age,))
    found = gathered(wanted, text, **typed).arguments
    assert (found["paid"][2024], found["later"][2024], found.get("newest_age", 12)) == (4, 7, 12)


def test_a_calendar_years_incurred_claims_outrank_its_reported_claims():
    given = Given("incurred", "Calendar year incurred claims", "by origin")
    assert argument(given, "Calendar year,Reported claims,Incurred claims\n2024,5,7")[2024] == 7


def test_a_triangle_is_shown_once():
    latest = Given("latest", "Paid claims to date", "by origin")
    assert "to date" not in gathered(technique(PAID, latest), triangle("Paid")).shown.text


def test_a_total_of_several_years_is_not_each_years_figure():
    text = "Earned premium for accident years 2022 through 2024 is 38,000."
    assert argument(PREMIUMS.shaped("figure"), text) == 38_000
    with pytest.raises(DataError, match="no “Earned premium”"):
        gathered(PREMIUMS, text)


def test_a_table_that_cannot_be_parted_stops_the_work_until_something_is_typed():
    wanted, text = technique(PAID, takes=(PREMIUMS,)), "Year Premium\n2023 1 2 3\n2024 4 5 6\n"
    with pytest.raises(DataError, match="do not part"):
        gathered(wanted, text + triangle("Paid"))
    assert (
        gathered(wanted, text + triangle("Paid"), premiums="1, 4").arguments["premiums"][2024] == 4
    )
