"""The reserve review: actual against expected emergence."""

from dataclasses import replace
from typing import Any

import pandas as pd

from course_lib.core.arrays import by_origin
from course_lib.core.errors import DataError, warn_of
from course_lib.lessons.kit import givens
from course_lib.lessons.kit.lesson import CAS5, Lesson
from course_lib.lessons.kit.settings import Setting, plain_number
from course_lib.lessons.kit.technique import Example, Given, Technique
from course_lib.methods.actual_versus_expected import EmergenceResult, actual_versus_expected

BASES = ("reported", "paid")
FORMS = {"cdfs": "factors", "shares": "shares", "factors": "factors"}
"""The forms of a pattern, and the argument for each. Those that keep their ages come first."""


def emergence(
    *, basis: str = "", months: float | None = None, newest_age: float | None = None, **found: Any
) -> EmergenceResult:
    """Actual against expected from whatever a question gives, saying what had to be assumed."""
    found, notes = {name: value for name, value in found.items() if value is not None}, []
    at_hand = [b for b in BASES if b in found and any(f"{b}_{form}" in found for form in FORMS)]
    if basis not in BASES:
        basis = next(iter(at_hand or [b for b in BASES if b in found]), BASES[0])
        if at_hand[1:]:
            notes.append("This is for reported claims. For payments, choose the paid basis.")
    if basis not in at_hand:
        raise DataError(
            f"Give the {basis} claims at the date of the review, and the {basis} pattern: factors "
            f"to ultimate or the share {basis}, by age."
        )
    if months is None:
        notes.append("The period is taken as 12 months. If it is not, give the months.")
    opening, closing = _column(found[basis]), found.get(f"later_{basis}")
    form = next(form for form in FORMS if f"{basis}_{form}" in found)
    result = actual_versus_expected(
        opening,
        _ultimate(found, opening),
        **{FORMS[form]: found[f"{basis}_{form}"]},
        closing=closing,
        months=12 if months is None else months,
        ages=newest_age,
        basis=basis,
    )
    return replace(result, warnings=warn_of(notes) + result.warnings)


def _column(values: Any) -> pd.Series:
    """A column without the origins that had not begun. One figure is a single origin's."""
    return values.dropna() if isinstance(values, pd.Series) else pd.Series([values], ["The year"])


def _ultimate(found: dict[str, Any], opening: pd.Series) -> Any:
    """The selected ultimates, or reported claims plus the selected IBNR."""
    if "ultimate" in found:
        return found["ultimate"]
    if "ibnr" not in found or "reported" not in found:
        raise DataError("Give the selected ultimates, or the IBNR and the reported claims.")
    origins = list(opening.index)
    if len(origins) > 1 and not isinstance(found["ibnr"], pd.Series):
        raise DataError(f"There are {len(origins)} origins. Give the IBNR of each.")
    return sum(by_origin(found[name], origins, name) for name in ("reported", "ibnr"))


def _givens(amounts: Given, factors: Given) -> tuple[Given, ...]:
    """Paid or reported claims at the two dates, and their pattern in each form."""
    name, title = amounts.name, amounts.name.title()
    return (
        replace(amounts.shaped("by origin"), help="at the date of the review"),
        Given(f"later_{name}", f"Later {name} claims", "by origin", help="at the period's end"),
        Given(f"{name}_cdfs", f"{title} CDFs by age", "by age", kind="factor", of=name),
        Given(f"{name}_shares", f"Percent {name} by age", "by age", kind="rate", of=name),
        factors,
    )


EXAMPLE = Example(
    """\
An actuary selected these ultimates at 12/31/2023.

Year  Selected ultimate  Reported claims as of 12/31/2023  Reported claims as of 12/31/2024
2021  5,200              4,900                             5,060
2022  5,600              4,400                             5,150
2023  6,000              2,700                             4,750

Age in months  12     24     36     48
Reported CDF   2.000  1.250  1.080  1.020

Compare the actual reported claims of 2024 with those expected.
""",
    {"months": "12"},
)

LESSON = Lesson(
    name="reserve-review",
    title="The reserve review",
    notebook="21_reserve_review",
    exams=(CAS5,),
    techniques=(
        Technique(
            name="actual_versus_expected",
            title="Actual against expected",
            run=emergence,
            needs=(),
            takes=(
                givens.ULTIMATE,
                Given(
                    "ibnr", "IBNR", "by origin", ("Selected IBNR",), help="in place of ultimates"
                ),
                *_givens(givens.REPORTED, givens.REPORTED_FACTORS),
                *_givens(givens.PAID, givens.PAID_FACTORS),
            ),
            settings=(
                Setting("months", "Months", "in the period after the review", plain_number),
                Setting("newest_age", "Newest year's age", "in months, if not 12", plain_number),
                Setting("basis", "Basis", "of the comparison", choices=("as given", *BASES)),
            ),
            example=EXAMPLE,
        ),
    ),
)
