"""What a page says to do: followed with a note if it has one reading, or else left as a caution."""

from statistics import geometric_mean

import pytest
from question_typist import technique

from course_lib.apps.techniques.gather import gather
from course_lib.core.errors import DataError
from course_lib.lessons.catalogue import TECHNIQUES
from course_lib.lessons.kit import givens
from course_lib.readers.page.read import open_page, read_page

ROWS = "\nAY 12 24\n2022 {} {}\n2023 {} {}\n2024 {}\n"
PAID, REPORTED = "Paid" + ROWS.format(4, 9, 5, 9, 6), "Reported" + ROWS.format(8, 9, 9, 10, 9)
COUNTS = "Reported claim counts" + ROWS.format(2, 3, 2, 4, 2)
CLOSED = "Closed claim counts" + ROWS.format(1, 2, 1, 2, 1)
COLUMNS = "AY,Premium,Reported claims,CDF\n2022,9,5,1.1\n2023,9,4,1.5\n2024,9,3,2\n"
ULAE = "Calendar year,Paid ULAE,Paid claims\n2024,5,50\nCase outstanding: 90\nIBNR: 40\n"
RECORDS = "Claim,Accident date,Transaction date,Payment\nA,1/5/2023,3/5/2024,5\n"
PAGES = {
    "development_technique": PAID + REPORTED,
    "counts_and_severities": REPORTED + COUNTS,
    "berquist_sherman_settlement": PAID + CLOSED,
    "disposal_rate_technique": PAID + CLOSED,
    "case_outstanding_development": PAID + REPORTED,
    "trended_bornhuetter_ferguson": COLUMNS,
    "frequency_per_exposure": "AY,Exposures,Ultimate claim counts\n2023,9,5\n2024,9,4\n",
    "ulae_classical": ULAE,
    "claims_by_year": RECORDS,
}
DEVELOP, BOTH, SETTLE, DISPOSE, ROLL, BF, EXPOSURE, CLASSICAL, BY_YEAR = PAGES


def gathered(own, text, **typed):
    return gather(own, read_page(open_page(text + "\n"), cumulative=True), typed, str)


def told(name, sentence, **typed):
    """The arguments and the cautions that a sentence adds."""
    plain, found = (gathered(TECHNIQUES[name], PAGES[name] + s, **typed) for s in ("", sentence))
    more = {k: v for k, v in found.arguments.items() if k not in plain.arguments}
    assert len(found.notes) >= len(plain.notes) + len(more)
    return more, [caution for caution in found.cautions if caution not in plain.cautions]


@pytest.mark.parametrize(
    ("name", "sentence", "settings"),
    [
        (DEVELOP, "Use a simple all-year average.", {"average": "simple"}),
        (DEVELOP, "Use a 3-year straight average.", {"average": "simple", "latest": 3}),
        (DEVELOP, "Use an unweighted average of the link ratios.", {"average": "simple"}),
        (DEVELOP, "Use the geometric mean.", {"average": "geometric"}),
        (DEVELOP, "Use a simple average excluding the high and low.", {"average": "medial"}),
        (
            DEVELOP,
            "Calculate IBNR using the volume-weighted average of the latest 2 years.",
            {"average": "volume", "latest": 2},
        ),
        (DEVELOP, "Round all factors to 3 decimal places.", {"round_factors": 3}),
        (DEVELOP, "There is no development on reported claims.", {"reported_tail": 1}),
        (DEVELOP, "All claims are fully reported by 24 months.", {"reported_tail": 1}),
        (
            BOTH,
            "Use simple average development factors.",
            {"average": "simple", "severity_average": "simple"},
        ),
        (
            SETTLE,
            "Use the Berquist-Sherman disposal rate adjustment with a simple average.",
            {"average": "simple"},
        ),
        (SETTLE, "Use exponential interpolation.", {"interpolation": "exponential"}),
        (SETTLE, "Interpolate linearly between the ages.", {"interpolation": "linear"}),
        (SETTLE, "Paid claims = a e^(bX), with a = 223 and b = 0.003.", {"curve": (223, 0.003)}),
        (
            DEVELOP,
            "Assume no paid development after 24 months and use a simple average.",
            {"paid_tail": 1, "average": "simple"},
        ),
        (CLASSICAL, "All policies are claims-made.", {"cover": "claims-made"}),
        (CLASSICAL, "Given the following for only claims-made cover:", {"cover": "claims-made"}),
        (CLASSICAL, "Estimate unpaid ULAE using the Kittel refinement.", {}),
        (BY_YEAR, "Calculate paid claims as of 6/30/2024.", {"valued_at": "2024-06-30"}),
        (BF, "Calculate the IBNR using the Benktander technique.", {"rounds": 2}),
        (
            ROLL,
            "The ratio of paid claims after 24 months to case outstanding at 24 months is 1.05.",
            {"final_ratio": 1.05},
        ),
    ],
)
def test_a_plain_instruction_is_followed(name, sentence, settings):
    assert told(name, sentence) == (settings, [])


@pytest.mark.parametrize(
    ("name", "sentence", "control"),
    [
        (BF, "Using an average of accident years 2022 through 2023, find IBNR.", "average_years"),
        (BF, "The expected ratio is based on accident years 2022 and 2023.", "average_years"),
        (EXPOSURE, "Use accident years 2022-2023 to select frequency and severity.", "base_years"),
    ],
)
def test_the_years_to_average(name, sentence, control):
    typed = TECHNIQUES[name].controls[control].value("2022, 2023")
    (years,) = told(name, sentence)[0].values()
    assert [str(year) for year in years] == [str(year) for year in typed]


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        (DEVELOP, "a. Use a 3-year simple average.\nb. Use a volume-weighted average."),
        (DEVELOP, "Use a simple average for paid claims."),
        (DEVELOP, "Use a simple average for the 12-24 factor."),
        (DEVELOP, "a. Calculate the IBNR.\nb. Recalculate it using a simple average."),
        (DEVELOP, "Do not use a simple average."),
        (DEVELOP, "Explain why a medial average could mislead."),
        (DEVELOP, "Select a simple average of the two methods."),
        (DEVELOP, "Round the answer to two decimal places."),
        (DEVELOP, "The company strengthened its case reserves last year."),
        (DEVELOP, "Calculate the IBNR using the industry's experience."),
        (DEVELOP, "Claims below the deductible are left out."),
        (DEVELOP, "Given the following for an insurer that settles claims faster:"),
        (DEVELOP, "Claims are not fully developed at 24 months."),
        (DEVELOP, "There is no change in claims development."),
        (DEVELOP, "Use a weighted average, with twice the weight on the newest year."),
        (BOTH, "Use a simple average for the claim counts."),
        (BOTH, "The tail factor is 1.05."),
        (SETTLE, "Use a simple average of the disposal rates."),
        (SETTLE, "Use an exponential trend."),
        (SETTLE, "a. Use linear interpolation.\nb. Use exponential interpolation."),
        (SETTLE, "A straight line has a = 223 and b = 3."),
        (DISPOSE, "Use a medial average of the severities."),
        (BF, "Use volume-weighted average development factors."),
        (EXPOSURE, "Use accident years 2022 and 2023 to select frequency."),
        (CLASSICAL, "Calculate ULAE for claims-made and for occurrence policies."),
        (BY_YEAR, "Calculate paid claims as of 6/30/2024 and as of 12/31/2024."),
    ],
)
def test_any_other_statement_sets_nothing_and_gets_a_caution(name, sentence):
    settings, cautions = told(name, sentence)
    assert (settings, bool(cautions)) == ({}, True)


def test_the_rest_of_an_instruction_keeps_its_caution():
    for rest in ("excluding 2023", "of accident years 2022 and 2023", "and a margin"):
        settings, (caution,) = told(DEVELOP, f"Use a simple average {rest}.")
        assert (settings, rest in caution) == ({"average": "simple"}, True)


def test_what_is_typed_outranks_an_instruction():
    settings, cautions = told(DEVELOP, "Use a simple average.", average="medial")
    assert (settings, "Not followed" in cautions[0]) == ({}, True)
    assert told(DEVELOP, "Use a simple average.", average="simple") == ({}, [])


LINKS = """\
Paid age-to-age factors
AY 12-24 24-36
2020 1.6 1.2
2021 1.5 1.1
2022 2.3
2023 1.4
AY 2024 paid claims at 12 months are 500.
The tail factor is 1.01.
"""
FROM_LINKS = technique(givens.PAID.shaped("by origin"), givens.PAID_FACTORS.shaped("to ultimate"))


@pytest.mark.parametrize(
    ("sentence", "cdf"),
    [
        ("", 1.7 * 1.15),
        ("Use a medial average.", 1.55 * 1.15),
        ("Use a simple average of the latest two years.", 1.85 * 1.15),
        ("Use a geometric average.", geometric_mean([1.6, 1.5, 2.3, 1.4]) * 1.32**0.5),
        ("Age 12-24 24-36\nSelected LDF 2 1.5", 3),
    ],
)
def test_a_triangle_of_link_ratios_gives_a_pattern(sentence, cdf):
    found = gathered(FROM_LINKS, LINKS + sentence)
    assert found.arguments["paid_factors"][2024] == pytest.approx(cdf * 1.01)
    assert ("are the simple average" in " ".join(found.cautions)) == (not sentence)


def test_link_ratios_are_weighted_only_by_their_amounts():
    with pytest.raises(DataError, match="needs the amounts"):
        gathered(FROM_LINKS, LINKS + "Use a volume-weighted average.")
    links = "Paid link ratios\nAY 12-24 24-Ult\n2022 2.25 1\n2023 1.8\n"
    found = gathered(FROM_LINKS, PAID + links + "Use a volume-weighted average.")
    assert found.arguments["paid_factors"][2024] == pytest.approx(18 / 9)


def test_link_ratios_headed_by_the_ages_at_which_they_start():
    found = gathered(FROM_LINKS, LINKS.replace("12-24 24-36", "12 24"))
    assert found.arguments["paid_factors"][2024] == pytest.approx(1.7 * 1.15 * 1.01)


def test_an_average_for_one_of_two_triangles_of_link_ratios_is_not_followed():
    other = (
        "Reported link ratios\nAY 12-24 24-36\n2022 1.2 1.1\n2023 1.3\nAY 2024 reported is 900.\n"
    )
    text = LINKS + other + "Use a medial average for reported claims."
    found = gathered(TECHNIQUES["development_from_cdfs"], text)
    assert found.arguments["paid_cdf"][2024] == pytest.approx(1.7 * 1.15 * 1.01)
    assert any("Not followed: “Use a medial" in caution for caution in found.cautions)
