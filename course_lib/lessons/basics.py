"""Premiums, loss ratios, and the expected loss ratio method."""

import numpy as np

from course_lib.core.marking import Slip
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit import settings
from course_lib.lessons.kit.book import Book
from course_lib.lessons.kit.exhibit_sheet import add_exhibit
from course_lib.lessons.kit.lesson import ASTAM, Lesson, Method, Sheet
from course_lib.lessons.kit.maths import added, fraction, joined, term
from course_lib.lessons.kit.parts import (
    about,
    calculate,
    one_line,
)
from course_lib.lessons.kit.portfolios import Draws, pick, require
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.kit.slips import Slips
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.methods.expected_loss_ratio import ExpectedLossRatioResult, expected_loss_ratio

slip = Slips().slip
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def earned_premium(draws: Draws) -> Draft:
    """Earned and unearned premium, pro rata."""
    year, ratio = data.years(draws, 1)[0], pick(draws, range(62, 88)) / 100
    months = np.array([pick(draws, range(start, start + 3)) for start in (2, 6, 10)])
    written = draws.uniform(8000, 60000, 3).round(-2)
    covered = 13 - months
    earned, late = written @ covered / 12, written @ (covered - 1) / 12
    unearned, paid = written.sum() - earned, round(earned * ratio * draws.uniform(0.3, 0.6))
    reserve = ratio * earned - paid
    terms = joined(
        "+",
        (f"{term(p)} × {fraction(str(m), '12')}" for p, m in zip(written, covered, strict=True)),
    )
    swapped = "earned and unearned swapped", "Premium is earned as its cover is used up."
    short = (
        "a month too few",
        "A policy that starts on 1 November has two months of cover that year.",
    )
    return Draft(
        [
            f"An insurer starts a new line in {year}. It writes three groups of one-year policies, "
            "each on the first day of a month. Premium is earned evenly by month.",
            data.columns("Start", [MONTHS[m - 1] for m in months], {"Premium": (written, 0)}),
        ],
        [
            calculate(
                f"the premium earned in {year}",
                2,
                about(earned, 0.0002, Slip(*swapped, unearned), Slip(*short, late)),
                lambda: [
                    one_line(
                        "Earned premium",
                        "P = Σ premium × months of cover used / 12",
                        terms,
                        earned,
                        1,
                    )
                ],
                show=True,
            ),
            calculate(
                f"the unearned premium reserve at the end of {year}",
                1,
                about(
                    unearned,
                    0,
                    Slip(*swapped, earned),
                    Slip(*short, written.sum() - late),
                    plus=0.0002 * earned,
                ),
                lambda: [
                    one_line(
                        "Unearned premium",
                        "UPR = written − earned",
                        f"{added(written)} − {term(earned, 1)}",
                        unearned,
                        1,
                    )
                ],
            ),
            calculate(
                "the outstanding claims reserve by the expected loss ratio method",
                2,
                about(
                    reserve,
                    0,
                    slip("ultimate for reserve", ratio * earned),
                    Slip(
                        "written for earned premium",
                        "Only cover already given can have claims.",
                        ratio * written.sum() - paid,
                    ),
                    plus=0.0002 * earned,
                ),
                lambda: [
                    one_line(
                        "Reserve",
                        "R = loss ratio × P − paid",
                        f"{ratio} × {term(earned, 1)} − {paid:,}",
                        reserve,
                        1,
                    )
                ],
                given=f"The expected loss ratio is {ratio:.0%}, and claims of {paid:,} were paid "
                "in the year.",
            ),
        ],
    )


def loss_ratio_method(draws: Draws) -> Draft:
    """The expected loss ratio method on several years."""
    f, ratio = data.factors(draws, 4), pick(draws, range(65, 90)) / 100
    triangle = data.triangle_behind(draws, f)
    premium = data.premiums(draws, chain_ladder(triangle, f).completed[:, -1], ratio)[2:]
    paid = Triangle.from_cumulative(triangle.values[2:], triangle.origins[2:])
    result, i = expected_loss_ratio(paid, premium, ratio), pick(draws, [1, 2])
    reserves, latest = result.reserves, paid.diagonal
    require((reserves > 100).all())
    return Draft(
        [
            f"Three accident years of {data.book(draws)} are open. The expected loss ratio is "
            f"{ratio:.0%}.",
            data.by_year(paid, {"Earned premium": (premium, 0), **data.paid_to_date(paid)}),
        ],
        [
            calculate(
                f"the reserve for accident year {paid.origins[i]} by the expected loss "
                "ratio method",
                1,
                about(reserves[i], 0, slip("ultimate for reserve", ratio * premium[i])),
                lambda: [
                    one_line(
                        "Reserve",
                        "R = loss ratio × premium − paid",
                        f"{ratio} × {term(premium[i])} − {term(latest[i])}",
                        reserves[i],
                        1,
                    )
                ],
            ),
            calculate(
                "the total reserve",
                2,
                about(
                    result.total_reserve,
                    0,
                    slip("ultimate for reserve", ratio * premium.sum()),
                    plus=1,
                ),
                lambda: [
                    one_line(
                        "Total reserve",
                        "R = loss ratio × Σ premium − Σ paid",
                        f"{ratio} × ({added(premium)}) − ({added(latest)})",
                        result.total_reserve,
                        1,
                    )
                ],
                show=True,
            ),
        ],
    )


def write_sheet(book: Book) -> None:
    """The method's exhibit."""
    if given := book.by_origin("Loss ratio", "premiums", "loss_ratio"):
        result = expected_loss_ratio(book.triangle, given["premiums"], given["loss_ratio"])
        add_exhibit(book, "Loss ratio", result)


LESSON = Lesson(
    name="basics",
    title="Premiums and loss ratios",
    notebook="01_outstanding_claims",
    letters="OC",
    exams=(ASTAM,),
    methods=(
        Method(
            name="expected_loss_ratio",
            short="elr",
            title="Expected loss ratio",
            run=expected_loss_ratio,
            result=ExpectedLossRatioResult,
            needs=(settings.PREMIUMS, settings.LOSS_RATIO),
            takes=(settings.FACTORS,),
            sheet=Sheet("Loss ratio", write_sheet),
            from_latest=True,
            needs_factors=False,
            stops_at_last_column=False,
        ),
    ),
    questions={
        1: earned_premium,
        2: loss_ratio_method,
    },
)
