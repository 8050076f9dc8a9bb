"""The reserve review: actual against expected emergence, of reported claims and of payments."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import by_origin
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.periods import read_period
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit import givens
from course_lib.lessons.kit.lesson import CAS5, Lesson
from course_lib.lessons.kit.settings import Setting, plain_number
from course_lib.lessons.kit.technique import Example, Given, Technique
from course_lib.methods.actual_versus_expected import (
    REMAINDER,
    EmergenceResult,
    actual_versus_expected,
)
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.methods.steps.shares_at_ages import cdfs_by_age, origins_and_ages


def emergence(
    basis: str,
    *,
    opening: Any,
    triangle: Triangle | None = None,
    closing: Any = None,
    actual: Any = None,
    ultimate: Any = None,
    remainder: Any = None,
    cdfs: Any = None,
    shares: Any = None,
    factors: Any = None,
    later_shares: Any = None,
    months: float | None = None,
    newest_age: float | None = None,
    ultimates_from: str = "",
) -> EmergenceResult:
    """Actual against expected from whatever a question gives, saying what had to be assumed."""
    if not isinstance(opening, pd.Series):
        opening = pd.Series([opening], ["The year"])
    months, newest_age, notes = _period(opening, closing, months, newest_age)
    opening = opening.dropna()  # A year may have begun after the review.
    origins, ages, step = origins_and_ages(opening, newest_age)
    if closing is None and actual is not None:
        if len(origins) > 1 and not isinstance(actual, pd.Series):
            raise DataError(f"Give each year's actual emergence in `{basis}_emergence`.")
        closing = opening + by_origin(actual, origins, "actual emergence")
    if cdfs is None and shares is None:
        if factors is not None:
            cdfs = cdfs_by_age(factors, step)
        elif triangle is not None:
            _, own, step = origins_and_ages(triangle, None)
            cdfs = cdfs_by_age(chain_ladder(triangle).pattern, step)
            cdfs.index += ages.min() - own.min()  # Its ages may be 15, 27 and so on.
            notes.append(
                "The factors are the triangle's volume-weighted averages, with no tail. If the "
                f"question selects others, type them as the {basis} factors."
            )
        else:
            raise DataError(f"Give the {basis} pattern: its CDFs, or the per cent {basis} by age.")
    if later_shares is not None:
        later = pd.Series(by_origin(later_shares, origins, "later share", above=0), ages + months)
        shares, cdfs = 1 / cdfs if shares is None else shares, None
        for age in later.index[(later - shares.reindex(later.index)).abs() > 0.001][:1]:
            raise DataError(f"There are two shares for {age:g} months. Check them, and `months`.")
        shares = later.combine_first(shares)
    pattern = {"shares": shares} if cdfs is None else {"factors": cdfs}

    if ultimates_from == "development":
        by_age = (shares if cdfs is None else 1 / cdfs).sort_index()
        ultimate = opening / np.interp(ages, by_age.index, by_age)
    elif ultimate is None:
        if remainder is None or (len(origins) > 1 and not isinstance(remainder, pd.Series)):
            raise DataError(
                f"Give each year's selected ultimate, or its {REMAINDER[basis]} amount. If they "
                "come from the development technique, say so in `ultimates_from`."
            )
        ultimate = opening + by_origin(remainder, origins, f"{REMAINDER[basis]} amount")
    elif isinstance(ultimate, pd.Series) and (new := opening.index.difference(ultimate.index)).size:
        raise DataError(
            f"There is no ultimate for {listed(new)}. If the {basis} claims run past the review, "
            f"type those at its date in `{basis}`, and the later ones in `later_{basis}`."
        )
    result = actual_versus_expected(
        opening, ultimate, closing=closing, months=months, ages=ages, basis=basis, **pattern
    )
    return replace(result, warnings=warn_of(notes) + result.warnings)


def _period(
    opening: pd.Series, closing: Any, months: float | None, age: float | None
) -> tuple[float, float | None, list[str]]:
    """The period's length and the newest origin's age: as typed, or from any dates."""
    start, end = (_month_of(column) for column in (opening, closing))
    newest, notes = opening.last_valid_index(), []
    if months is None and start and end:
        months = end - start
    if age is None and start and (period := read_period(newest)):
        age = start - period[1]
    if months is None:
        raise DataError(
            "How long is the period after the review? Type it in `months`: 12 for a year, or 3 "
            "for a quarter."
        )
    if age is None:
        notes.append(f"{newest} is taken to end on the date of the review. If not, give its age.")
    return months, age, notes


def _month_of(column: Any) -> int | None:
    """The months from year 0 to the date that a column is valued at, if it carries one."""
    date = getattr(column, "attrs", {}).get("date")
    return date and 12 * date.year + date.month - (date.day < 15)


def _technique(name: str, amounts: Given, factors: Given, remainder: Given, page: str) -> Technique:
    """The comparison for reported claims, or for payments."""
    basis = amounts.name
    later = Given(
        f"later_{basis}", f"Later {basis} claims", "by origin", help="at the period's end"
    )
    actual = Given(
        f"{basis}_emergence",
        f"Incremental {basis} claims",
        "by origin",
        ("Actual emergence", f"Actual {basis} emergence"),
        help="in the period, in place of the later claims",
    )
    later_shares = Given(
        f"later_{basis}_shares", f"Later percent {basis}", "by origin", kind="rate"
    )
    # A Pattern has no ages of its own, so these two serve for ages such as 12, 15 and 18.
    cdfs = Given(f"{basis}_cdfs", f"{basis.title()} CDFs by age", "by age", kind="factor", of=basis)
    shares = Given(f"{basis}_shares", f"Percent {basis} by age", "by age", kind="rate", of=basis)
    return Technique(
        name=name,
        title=f"Actual against expected: {basis} claims",
        run=partial(emergence, basis),
        needs=(replace(amounts, shape="by origin", argument="opening", help="at the review"),),
        takes=(
            replace(amounts, shape="triangle", argument="triangle", help="at the review"),
            later.called("closing"),
            actual.called("actual"),
            givens.ULTIMATE,
            remainder.called("remainder"),
            cdfs.called("cdfs"),
            shares.called("shares"),
            factors.called("factors"),
            later_shares.called("later_shares"),
        ),
        settings=(
            Setting("months", "Months", "in the period after the review", plain_number),
            Setting("newest_age", "Newest year's age", "in months, at the review", plain_number),
            Setting(
                "ultimates_from",
                "Ultimates from",
                "the question, or the pattern",
                choices=("as given", "development"),
            ),
        ),
        example=Example(page, {"months": "12" if basis == "reported" else "5", "newest_age": "12"}),
    )


REPORTED_QUESTION = """\
Accident year | Selected ultimate | Reported as of 12/31/2023 | Reported as of 12/31/2024
2021 | 5,200 | 4,900 | 5,060
2022 | 5,600 | 4,400 | 5,150
2023 | 6,000 | 2,700 | 4,750

Age in months | 12 | 24 | 36 | 48
Reported CDF | 2.000 | 1.250 | 1.080 | 1.020
"""
PAID_QUESTION = """\
Accident year | Selected ultimate | Paid as of 12/31/2023 | Paid as of 5/31/2024
2022 | 5,600 | 2,900 | 3,640
2023 | 6,000 | 1,100 | 1,980

Age in months | 12 | 24 | 36
Percent paid | 20% | 50% | 80%
"""

LESSON = Lesson(
    name="reserve-review",
    title="The reserve review",
    notebook="21_reserve_review",
    exams=(CAS5,),
    techniques=(
        _technique(
            "actual_versus_expected",
            givens.REPORTED,
            givens.REPORTED_FACTORS,
            Given("ibnr", "IBNR", "by origin", help="in place of the ultimates"),
            REPORTED_QUESTION,
        ),
        _technique(
            "actual_versus_expected_paid",
            givens.PAID,
            givens.PAID_FACTORS,
            Given("unpaid", "Unpaid claims", "by origin", help="in place of the ultimates"),
            PAID_QUESTION,
        ),
    ),
)
