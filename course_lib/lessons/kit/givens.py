"""What the questions of several topics give. A topic declares any other beside its record."""

from course_lib.lessons.kit.technique import Given

PAID = Given("paid", "Paid claims", "triangle", ("Paid losses", "Payments", "Gross paid claims"))
REPORTED = Given("reported", "Reported claims", "triangle", ("Incurred losses", "Case incurred"))
CASE = Given("case", "Case outstanding", "triangle", ("Case reserves", "Case O/S"))
"""Any two of these three give the other."""

REPORTED_COUNTS = Given("reported_counts", "Reported claim counts", "triangle", kind="count")
CLOSED_COUNTS = Given("closed_counts", "Closed claim counts", "triangle", kind="count")
OPEN_COUNTS = Given("open_counts", "Open claim counts", "triangle", kind="count")
"""And so of these."""

AVERAGE_CASE = Given(
    "average_case",
    "Average case outstanding",
    "triangle",
    ("Average case reserves", "Case outstanding per open claim", "Average open claim"),
)
AVERAGE_PAID = Given(
    "average_paid",
    "Average paid claim",
    "triangle",
    ("Paid severity", "Paid per closed claim", "Average closed claim"),
)
DISPOSAL_RATES = Given("disposal_rates", "Disposal rates", "triangle", ("Disposal ratios",), "rate")
SELECTED_DISPOSAL = Given(
    "selected_disposal", "Selected disposal rates", "by age", ("Selected disposal ratios",), "rate"
)

ULTIMATE = Given("ultimate", "Ultimate claims", "by origin", ("Selected ultimate losses",))
ULTIMATE_COUNTS = Given("ultimate_counts", "Ultimate claim counts", "by origin", kind="count")
PREMIUMS = Given("premiums", "Earned premium", "by origin", ("Premium",))
ON_LEVEL_PREMIUMS = Given("on_level_premiums", "On-level earned premium", "by origin")
ON_LEVEL = Given("on_level", "On-level factors", "by origin", ("Rate level factor",), "factor")
EXPOSURES = Given("exposures", "Exposures", "by origin", ("Payroll", "Earned car years"))
LOSS_RATIO = Given("loss_ratio", "Expected claim ratio", "by origin", ("ELR", "ECR"), "rate")

SEVERITY_TREND = Given(
    "trend",
    "Severity trend",
    "figure",
    ("Trend", "Loss trend", "Inflation"),
    "rate",
    help="a year, such as 5%",
)
FREQUENCY_TREND = Given(
    "frequency_trend", "Frequency trend", "figure", ("Claim count trend",), "rate"
)
EXPOSURE_TREND = Given("exposure_trend", "Exposure trend", "figure", ("Premium trend",), "rate")
RATE_CHANGES = (
    Given("rate_changes", "Rate changes", "changes", kind="rate", help="by effective date"),
    Given("earned_changes", "Rate changes already earned", "by origin", ("Rate change",), "rate"),
)
REFORM = Given(
    "reform",
    "Reform factors",
    "by origin",
    ("Tort reform factor", "Benefit level factor", "Law change adjustment"),
    "factor",
    help="to the latest year's law",
)

PAID_FACTORS = Given("paid_factors", "Paid factors", "pattern", kind="factor", of="paid")
REPORTED_FACTORS = Given(
    "reported_factors", "Reported factors", "pattern", kind="factor", of="reported"
)
"""Shape either "to ultimate" for a factor by origin. A tail alone is a setting."""
