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
