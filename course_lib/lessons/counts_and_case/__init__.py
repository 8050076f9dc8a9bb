"""Frequency-severity and case outstanding techniques, on the tables that exams give."""

import re
from dataclasses import replace

from course_lib.lessons.counts_and_case.adaptors import (
    develop_both,
    develop_latest,
    dispose,
    dispose_latest,
    from_exposure,
    pool_tail,
    roll_forward,
    roll_latest,
)
from course_lib.lessons.kit import givens, settings
from course_lib.lessons.kit.givens import CASE, CLOSED_COUNTS, PAID, REFORM, REPORTED
from course_lib.lessons.kit.lesson import CAS5, Lesson
from course_lib.lessons.kit.settings import Setting, plain_number
from course_lib.lessons.kit.technique import Example, Given, Technique
from course_lib.methods.averages import AVERAGES
from course_lib.methods.case_outstanding_factor import case_outstanding_factor
from course_lib.methods.steps.selections import SELECTIONS


def _years(text: str) -> list[str]:
    """Origins such as 2019, 2021, or a run such as 2019-2022."""
    if run := re.fullmatch(r"(\d{4}) ?(?:[-–]|to) ?(\d{4})", text):
        return [str(year) for year in range(int(run[1]), int(run[2]) + 1)]
    return re.split(r"[\s,;]+", text)


def _latest(*triangles: Given) -> tuple[Given, ...]:
    return tuple(given.shaped("by origin") for given in triangles)


TREND, ULTIMATE_COUNTS = givens.SEVERITY_TREND, givens.ULTIMATE_COUNTS
REPORTED_COUNTS = replace(givens.REPORTED_COUNTS, headings=("Claim counts",))
SEVERITIES = Given("severities", "Reported severities", "triangle", ("Severity",))
LATEST_PAID = Given("latest_paid", "Latest paid claims", "by origin", ("Paid claims",))
AVERAGE_PAID = replace(givens.AVERAGE_PAID, headings=())
COUNT_FACTORS = Given(
    "count_factors", "Claim count factors", "pattern", kind="factor", of="reported_counts"
)
CLOSED_FACTORS = Given(
    "closed_count_factors", "Closed count factors", "to ultimate", kind="factor", of="closed_counts"
)
OF_SEVERITY = ("Reported severity factors", "Paid severity factors")
SEVERITY_FACTORS = Given(
    "severity_factors", "Severity factors", "pattern", OF_SEVERITY[:1], "factor", of="severities"
)
PER_CLOSURE = (
    "Incremental paid severity",
    "Paid severity on incremental closed claims",
    "Paid severity on incremental closed claim counts",
)
INCREMENTAL = Given("incremental_severities", "Incremental severities", "triangle", PER_CLOSURE)
RESTATED = tuple(f"{word} {name}" for word in ("Trended", "Adjusted") for name in PER_CLOSURE)
TRENDED = Given("trended_severities", "Trended severities", "triangle", RESTATED)
KINDS = ("Incremental", "Paid", "Trended", "Adjusted")
SELECTED_SEVERITIES = Given(
    "selected_severities",
    "Selected severities",
    "by age",
    (*PER_CLOSURE, *RESTATED, *(f"{word} severity" for word in KINDS)),
    argument="severities",
    help="per claim closed at each age, at the latest year's costs",
)
SELECTED_RATES = givens.SELECTED_DISPOSAL.called("disposal_rates")
OBSERVED_RATES = givens.DISPOSAL_RATES.called("observed_rates")
TAIL_SEVERITY = Given("tail_severity", "Tail severity", "figure")
PAYMENT_RATIOS = Given(
    "payment_ratios",
    "Paid to prior case ratios",
    "by age",
    (
        "Ratio of incremental paid claims to previous case outstanding",
        "Incremental paid to prior case",
        "Paid on case ratio",
        "Paid on case",
        "Payment ratio",
    ),
    "rate",
    help="by the age at which the period ends, as 24:0.6, 36:0.7",
)
CASE_RATIOS = Given(
    "case_ratios",
    "Case to prior case ratios",
    "by age",
    ("Case ratio", "Case to prior case", "Remaining in case"),
    "rate",
    help="likewise",
)
FINAL_RATIO = Setting(
    "final_ratio", "Final ratio", "paid on the last case estimates, such as 1.1", settings.ratio
)
SELECTION = Setting(
    "selection", "Average", "for selections", choices=SELECTIONS, argument="average"
)
LATEST = Setting("latest", "Latest years", "how many of each column's to average", plain_number)
COUNT_TAIL = replace(settings.TAIL, name="count_tail", label="Count tail")
TAIL_AGE = Setting("tail_age", "Tail starts at", "an age in months, such as 72", plain_number)
NEWEST_AGE = Setting("newest_age", "Newest year's age", "in months", plain_number)
COST_YEAR = Setting(
    "cost_year", "Cost level of", "an accident year, such as 2024", plain_number, argument="year"
)

DEVELOP_BOTH = Technique(
    name="counts_and_severities",
    title="Frequency-severity 1: develop both",
    run=develop_both,
    needs=(),
    takes=(
        *(REPORTED_COUNTS, REPORTED, SEVERITIES, CLOSED_COUNTS, PAID, AVERAGE_PAID),
        *(LATEST_PAID, ULTIMATE_COUNTS, COUNT_FACTORS, SEVERITY_FACTORS),
    ),
    settings=(
        COUNT_TAIL,
        replace(settings.TAIL, name="severity_tail", label="Severity tail"),
        settings.AVERAGING[0],
        Setting(
            "severity_average",
            "Severities' average",
            "of their link ratios",
            choices=("simple", *(name for name in AVERAGES if name != "simple")),
        ),
        settings.AVERAGING[1],
    ),
    example=Example(
        """Cumulative reported claim counts
Accident year,12,24,36
2022,300,360,378
2023,320,384
2024,350

Cumulative reported claims
Accident year,12,24,36
2022,600000,900000,1039500
2023,672000,1008000
2024,770000"""
    ),
)
DEVELOP_LATEST = Technique(
    name="counts_and_severities_from_latest",
    title="Frequency-severity 1: from latest figures and CDFs",
    run=develop_latest,
    needs=(replace(SEVERITY_FACTORS, shape="to ultimate", headings=OF_SEVERITY),),
    takes=(
        *_latest(REPORTED_COUNTS, CLOSED_COUNTS, REPORTED, PAID),
        replace(SEVERITIES, shape="by origin", headings=("Severity", "Paid severity")),
        *(COUNT_FACTORS.shaped("to ultimate"), CLOSED_FACTORS, ULTIMATE_COUNTS),
    ),
    example=Example(
        """Accident year,Reported claim counts,Reported claims,Count CDF,Severity CDF
2023,384,1008000,1.05,1.10
2024,350,770000,1.26,1.375"""
    ),
)
FROM_EXPOSURE = Technique(
    name="frequency_per_exposure",
    title="Frequency-severity 2: from exposure",
    run=from_exposure,
    needs=(),
    takes=(
        *(givens.EXPOSURES, givens.ON_LEVEL_PREMIUMS, givens.PREMIUMS, givens.ON_LEVEL),
        *(ULTIMATE_COUNTS, *_latest(REPORTED_COUNTS), COUNT_FACTORS.shaped("to ultimate")),
        Given("frequencies", "Ultimate frequencies", "by origin", ("Frequency",), "rate"),
        Given("ultimate_severities", "Ultimate severities", "by origin", ("Severity",)),
        givens.ULTIMATE,
        givens.FREQUENCY_TREND,
        TREND,
        givens.EXPOSURE_TREND,
        *(REFORM, *_latest(REPORTED, PAID)),
    ),
    settings=(
        Setting("base_years", "Base years", "to select from, such as 2019-2022", _years),
        Setting("years", "Years to project", "by default those after the base years", _years),
        SELECTION,
    ),
    example=Example(
        """Accident year,Payroll,Ultimate claim counts,Ultimate severity,Reported claims
2022,9000,450,6000,2550000
2023,9600,470,6300,2400000
2024,10500,,,1500000

Annual payroll trend is 2%.
Annual frequency trend is -1%.
Annual severity trend is 5%."""
    ),
)
DISPOSE = Technique(
    name="disposal_rate_technique",
    title="Frequency-severity 3: disposal rates",
    run=dispose,
    needs=(),
    takes=(
        *(CLOSED_COUNTS, OBSERVED_RATES, ULTIMATE_COUNTS, givens.REPORTED_COUNTS),
        *(PAID, INCREMENTAL, TRENDED, *_latest(REPORTED), TREND, REFORM),
        *(SELECTED_RATES, SELECTED_SEVERITIES, TAIL_SEVERITY),
    ),
    settings=(TAIL_AGE, COUNT_TAIL, SELECTION, LATEST),
    example=Example(
        """Cumulative closed claim counts
Accident year,12,24,36
2022,200,340,400
2023,210,357
2024,225

Cumulative paid claims
Accident year,12,24,36
2022,200000,620000,1100000
2023,220500,683550
2024,248000

Accident year,Ultimate claim counts
2022,400
2023,420
2024,450

Annual severity trend is 5%."""
    ),
)
DISPOSE_LATEST = Technique(
    name="disposal_rates_from_latest",
    title="Frequency-severity 3: from latest counts and selected rates",
    run=dispose_latest,
    needs=(*_latest(CLOSED_COUNTS), ULTIMATE_COUNTS, SELECTED_RATES),
    takes=(SELECTED_SEVERITIES, INCREMENTAL, TAIL_SEVERITY, TREND, REFORM, *_latest(PAID)),
    settings=(NEWEST_AGE, COST_YEAR),
    example=Example(
        """Accident year,Closed claim counts,Ultimate claim counts
2023,357,420
2024,225,450

Age in months,12,24,36
Selected disposal rate,0.50,0.85,1.00
Selected severity,1100,3300,8800

Annual severity trend is 5%.""",
        {"newest_age": "12", "cost_year": "2024"},
    ),
)
POOL_TAIL = Technique(
    name="tail_severity",
    title="Tail severity",
    run=pool_tail,
    needs=(CLOSED_COUNTS,),
    takes=(PAID, INCREMENTAL, TRENDED, TREND, REFORM),
    settings=(
        Setting("first_age", "First column's age", "in months, such as 72", plain_number),
        TAIL_AGE,
        COST_YEAR,
    ),
    example=Example(
        """Incremental closed claim counts
Accident year,12,24,36,48
2021,150,60,9,3
2022,160,64,8
2023,165,70
2024,170

Incremental paid claims
Accident year,12,24,36,48
2021,300000,600000,450000,240000
2022,335000,670000,420000
2023,360000,760000
2024,385000

Annual severity trend is 4%.""",
        {"tail_age": "36"},
        cumulative=False,
    ),
)
ROLL_FORWARD = Technique(
    name="case_outstanding_development",
    title="Case outstanding 1: roll forward",
    run=roll_forward,
    needs=(CASE,),
    takes=(PAID, PAYMENT_RATIOS, CASE_RATIOS),
    settings=(FINAL_RATIO, SELECTION, LATEST, settings.ROUND_FACTORS),
    example=Example(
        """Case outstanding
Report year,12,24,36
2022,800,440,110
2023,900,405
2024,1000

Cumulative paid claims
Report year,12,24,36
2022,150,630,1004
2023,170,800
2024,200""",
        {"final_ratio": "1.1"},
    ),
)
ROLL_LATEST = Technique(
    name="case_outstanding_from_latest",
    title="Case outstanding 1: from latest case and selected ratios",
    run=roll_latest,
    needs=(*_latest(CASE), PAYMENT_RATIOS, CASE_RATIOS),
    takes=_latest(PAID),
    settings=(NEWEST_AGE, FINAL_RATIO),
    example=Example(
        """Report year,Case outstanding
2023,405
2024,1000

Age in months,24,36,48
Paid to prior case ratio,0.65,0.85,1.10
Case to prior case ratio,0.50,0.25,0.00""",
        {"newest_age": "12"},
    ),
)
SCALE_CASE = Technique(
    name="case_outstanding_factor",
    title="Case outstanding 2: benchmark factors",
    run=case_outstanding_factor,
    needs=(
        *_latest(CASE),
        givens.REPORTED_FACTORS.shaped("to ultimate").called("reported_cdfs"),
        givens.PAID_FACTORS.shaped("to ultimate").called("paid_cdfs"),
    ),
    takes=_latest(PAID),
    example=Example(
        """Accident year,Case outstanding,Reported CDF,Paid CDF
2022,250,1.05,1.20
2023,480,1.15,1.55
2024,700,1.50,3.00"""
    ),
)

LESSON = Lesson(
    name="counts-and-case",
    title="Counts and case reserves",
    notebook="18_counts_and_case_reserves",
    exams=(CAS5,),
    techniques=(
        *(DEVELOP_BOTH, DEVELOP_LATEST, FROM_EXPOSURE, DISPOSE, DISPOSE_LATEST, POOL_TAIL),
        *(ROLL_FORWARD, ROLL_LATEST, SCALE_CASE),
    ),
)
