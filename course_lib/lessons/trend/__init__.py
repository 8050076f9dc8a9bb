"""On-level premium and trend, and expected claims, Bornhuetter-Ferguson and Cape Cod with them."""

import re
from collections.abc import Hashable
from dataclasses import replace

from course_lib.core.errors import DataError
from course_lib.lessons.kit import givens, settings
from course_lib.lessons.kit.lesson import CAS5, Lesson
from course_lib.lessons.kit.settings import Setting
from course_lib.lessons.kit.technique import Example, Given, Technique
from course_lib.lessons.trend import adaptors
from course_lib.methods.expected_claims import AVERAGES
from course_lib.methods.steps.balances import BALANCES
from course_lib.methods.steps.columns import label


def _years(text: str) -> list[Hashable]:
    """Years in a list, with ranges such as 2020-2023."""
    years: list[Hashable] = []
    for item in re.split(r"[,;\s]+", re.sub(r"\s*(?:–|to|-)\s*(?=\d{4})", "–", text)):
        if ends := re.fullmatch(r"(\d{4})–(\d{4})", item):
            if ends[1] > ends[2]:
                raise DataError(f"Write the earlier year first, as {ends[2]}-{ends[1]}.")
            years += range(int(ends[1]), int(ends[2]) + 1)
        elif item:
            years.append(label(item, ()))
    return years


IN_FORCE = Given(
    "in_force_changes",
    "Changes to policies in force",
    "changes",
    ("Mid-term rate change", "Law change to policies in force"),
    "rate",
)
TERM = Setting("term", "Policy term", "in months: 12 by default", settings.plain_number)

CLAIMS = tuple(
    given
    for amounts, factors in (
        (givens.REPORTED, givens.REPORTED_FACTORS),
        (givens.PAID, givens.PAID_FACTORS),
    )
    for given in (
        amounts.called(f"{amounts.name}_triangle"),
        amounts.shaped("by origin"),
        factors.shaped("to ultimate"),
    )
)
LEVELS = (
    givens.PREMIUMS,
    replace(givens.ON_LEVEL_PREMIUMS, headings=("Adjusted premium",)),
    givens.EXPOSURES,
    givens.ON_LEVEL,
    Given("rate_levels", "Average rate levels", "by origin", ("Rate level index",), "factor"),
    *givens.RATE_CHANGES,
    IN_FORCE,
    replace(
        givens.SEVERITY_TREND,
        label="Loss or severity trend",
        headings=("Severity trend", "Loss trend", "Pure premium trend", "Loss ratio trend"),
    ),
    givens.FREQUENCY_TREND,
    Given(
        "trend_factors",
        "Loss trend factors",
        "by origin",
        ("Trend factor", "Pure premium trend factor", "Severity trend factor"),
        "factor",
        help="in place of an annual trend",
    ),
    replace(
        givens.EXPOSURE_TREND,
        headings=("Premium trend", "Payroll trend", "Wage inflation"),
        help="or premium trend, a year",
    ),
    Given(
        "exposure_factors",
        "Exposure trend factors",
        "by origin",
        ("Premium trend factor", "Payroll trend factor"),
        "factor",
    ),
    givens.REFORM,
    Given(
        "reform_changes",
        "Reform",
        "changes",
        ("Tort reform", "Benefit change", "Law change", "Law change in severity"),
        "rate",
        help="the change in cost, such as -20%, for accidents from each date",
    ),
)
STARTS = (
    givens.LOSS_RATIO,
    Given("pure_premium", "Expected pure premium", "by origin", ("Pure premium", "Loss cost")),
    givens.ULTIMATE,
    Given("ultimate_ratios", "Ultimate claim ratios", "by origin", kind="rate", help="to average"),
)
PRIOR = Given("prior", "Expected claims", "by origin", ("A priori ultimate", "Expected losses"))
USED_UP = Given("used_up", "Used-up premium", "by origin", help="in place of a pattern")

CHOICES = (
    Setting(
        "target_year",
        "Year of the ratio",
        "that a given ratio is for, or that claims are trended to",
        lambda text: label(text, ()),
    ),
    Setting("basis", "Basis", "the claims to develop", choices=(adaptors.AS_GIVEN, *BALANCES)),
    Setting("measure", "Measure", "to use", choices=(adaptors.AS_GIVEN, "premium", "exposure")),
    Setting("floor", "Floor CDFs at 1", "where they are below it", choices=("no", "yes")),
    settings.TAIL,
    TERM,
)
SELECTION = (
    Setting("average_years", "Years to average", "such as 2020-2023: all by default", _years),
    Setting("ratio_average", "Average of the ratios", "over those years", choices=AVERAGES),
)

_RATES = """\
Effective date | Rate change
July 1, 2022 | 8%
April 1, 2024 | -4%

Calendar year | Earned premium
2022 | 5,000
2023 | 5,600
2024 | 6,100
"""
_EXPECTED = """\
Accident year | Earned premium | On-level factor | Reported claims | Reported CDF | Paid claims
2021 | 8,000 | 1.15 | 5,900 | 1.02 | 5,500
2022 | 8,600 | 1.10 | 5,700 | 1.10 | 4,700
2023 | 9,100 | 1.04 | 4,100 | 1.32 | 2,800
2024 | 9,800 | 1.00 | 2,500 | 2.20 | 1,000

Annual loss trend is 4%
Tort reform reduced losses by 20% from January 1, 2023
"""
_BF = """\
Accident year | Earned premium | Reported claims | Paid claims | Reported CDF | Paid CDF
2022 | 4,000 | 2,650 | 2,300 | 1.05 | 1.20
2023 | 4,400 | 2,500 | 1,750 | 1.25 | 1.80
2024 | 4,900 | 1,900 | 800 | 2.00 | 4.00

The expected claim ratio is 70%
"""
_CAPE_COD = """\
Accident year | Earned premium | On-level factor | Reported claims | Reported CDF | Reform factor
2022 | 6,000 | 1.12 | 4,300 | 1.10 | 0.90
2023 | 6,500 | 1.05 | 3,400 | 1.40 | 1.00
2024 | 7,200 | 1.00 | 2,100 | 2.50 | 1.00

Annual loss trend is 5%
"""

LESSON = Lesson(
    name="trend",
    title="Trend and on-level premium",
    notebook="17_trend_and_on_level",
    exams=(CAS5,),
    techniques=(
        Technique(
            name="on_level_factors",
            title="On-level factors, by the parallelogram",
            run=adaptors.on_level,
            needs=(),
            takes=(*givens.RATE_CHANGES, IN_FORCE, givens.PREMIUMS),
            settings=(
                Setting("calendar_years", "Calendar years", "such as 2022-2024", _years),
                TERM,
            ),
            example=Example(_RATES),
        ),
        Technique(
            name="expected_claims",
            title="Expected claims, with trend and on-level premium",
            run=adaptors.expected,
            needs=(),
            takes=(*CLAIMS, *LEVELS, *STARTS),
            settings=(*SELECTION, *CHOICES),
            example=Example(_EXPECTED, {"average_years": "2021-2023"}),
        ),
        Technique(
            name="trended_bornhuetter_ferguson",
            title="Bornhuetter-Ferguson or Benktander, with any trend",
            run=adaptors.bornhuetter_ferguson,
            needs=(),
            takes=(*CLAIMS, *LEVELS, *STARTS, PRIOR),
            settings=(
                Setting("rounds", "Rounds", "1 is BF, and 2 is Benktander", settings.plain_number),
                *SELECTION,
                *CHOICES,
            ),
            example=Example(_BF),
        ),
        Technique(
            name="trended_cape_cod",
            title="Cape Cod, with trend and on-level premium",
            run=adaptors.cape_cod,
            needs=(),
            takes=(*CLAIMS, *LEVELS, USED_UP),
            settings=CHOICES,
            example=Example(_CAPE_COD),
        ),
    ),
)
