"""Questions on the tests for correlated factors and for calendar-year effects."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from course_lib.core.marking import Slip, Target
from course_lib.core.markup import Html
from course_lib.core.triangle import Triangle
from course_lib.lessons.assumptions import calendar_year as calendar
from course_lib.lessons.assumptions import correlation
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit.parts import (
    Calculation,
    Choice,
    Part,
    Steps,
    about,
    calculate,
)
from course_lib.lessons.kit.portfolios import Draws, pick, require
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.kit.slips import HALF_UNIT, Slips
from course_lib.lessons.kit.steps import Step
from course_lib.methods.calendar_year import CalendarYearTest, calendar_year_test, two_sided_p
from course_lib.methods.correlation import CorrelationTest, correlation_test

CRITICAL_T = {3: 3.182, 4: 2.776}
"""The 97.5% points of Student's t, by degrees of freedom."""


def pearson(draws: Draws) -> Draft:
    """The t test on one pair of columns."""
    return _one_pair(draws, "pearson")


def spearman(draws: Draws) -> Draft:
    """The same test on ranks."""
    return _one_pair(draws, "spearman")


def combined(draws: Draws) -> Draft:
    """The weighted average of the columns' statistics."""
    test = correlation_test(_link_ratios(draws, pick(draws, [9, 10]), carry=pick(draws, [0, 0.5])))
    shown, weights = test.pair_counts >= 4, test.weights
    require(np.abs(test.r[shown]).max() < 0.999 and 0.002 < test.p_value < 0.9)
    t, n, nu = test.terms[shown], test.pair_counts[shown], test.pair_counts[weights > 0] - 2
    by_variance = nu / (nu - 2)
    advice = "Weight each statistic by (ν − 2) / ν, and leave out those with ν below 3."
    target = about(
        test.statistic,
        0,
        Slip("a plain average", advice, t[n >= 5].mean()),
        Slip("a plain average", advice, t.mean()),
        Slip("variances as weights", advice, by_variance @ t[n >= 5] / by_variance.sum()),
        Slip(
            "n for ν",
            "Each pair of columns has ν = n − 2.",
            ((n - 2) / n) @ t / ((n - 2) / n).sum(),
        ),
        plus=0.0005,
    )
    return Draft(
        [
            "An actuary has tested each pair of neighbouring columns of link ratios for rank "
            "correlation. She now combines the t statistics, weighting each by the inverse of its "
            "variance, and leaving out any whose variance is not finite.",
            data.columns(
                "Columns",
                [f"{j} and {j + 1}" for j in range(len(t))],
                {"Pairs, n": (n, 0), "Statistic, T": (t, 4)},
            ),
        ],
        [
            calculate(
                "the combined statistic, their weighted mean",
                2,
                target,
                lambda: correlation.combined_steps(test)[:1],
                decimals=3,
            ),
            *_conclusion(
                test, lambda: correlation.combined_steps(test)[1:], "correlated development factors"
            ),
        ],
    )


def large_and_small(draws: Draws) -> Draft:
    """The calendar-year test, from the link ratios."""
    test = calendar_year_test(_link_ratios(draws, pick(draws, [6, 7]), shock=pick(draws, [0, 2.5])))
    require(test.p_value < 0.9)
    larger = Slip(
        "the larger count",
        "Z is the smaller of S and L.",
        np.maximum(test.small, test.large)[1:].sum(),
    )
    return Draft(
        [
            f"You are testing {data.book(draws)} for calendar-year effects, by marking each link "
            "ratio as large or small against its column's median.",
            _ratio_table(test.triangle),
        ],
        [
            calculate(
                "the test statistic Z",
                3,
                about(test.statistic, 0, larger),
                lambda: [
                    calendar.label_step(test),
                    calendar.count_step(test),
                    calendar.total_step(test, ["Z"]),
                ],
            ),
            _mean_part(test),
            *_conclusion(test, lambda: calendar.steps(test)[-2:], "a calendar-year effect"),
        ],
    )


def from_counts(draws: Draws) -> Draft:
    """The calendar-year test, from the counts on each diagonal."""
    test = calendar_year_test(_link_ratios(draws, pick(draws, [7, 8]), shock=pick(draws, [0, 2.5])))
    require(test.p_value < 0.9)
    small, large = test.small[1:], test.large[1:]
    binomial = Slip(
        "the binomial variance",
        "The smaller of two counts varies less than either.",
        (small + large).sum() / 4,
    )
    root = slips.slip("standard deviation for variance", test.variance**0.5)
    return Draft(
        [
            f"Each link ratio of {data.book(draws)} has been marked as small or large against its "
            "column's median. These are the counts on each diagonal, for a test of "
            "calendar-year effects.",
            data.columns(
                "Diagonal k",
                range(1, len(small) + 1),
                {"Small, S": (small, 0), "Large, L": (large, 0)},
            ),
        ],
        [
            _mean_part(test),
            calculate(
                "Var[Z] if there is no calendar-year effect",
                2,
                about(test.variance, 0, binomial, root, plus=0.001),
                lambda: [calendar.total_step(test, ["Var[Z]"])],
                decimals=4,
            ),
            *_conclusion(
                test,
                lambda: [calendar.count_step(test), *calendar.steps(test)[-2:]],
                "a calendar-year effect",
            ),
        ],
    )


def _one_pair(draws: Draws, method: str) -> Draft:
    triangle = _link_ratios(draws, pick(draws, [7, 8]), 3, carry=pick(draws, [0, 1.2, -1.2]))
    tests = {name: correlation_test(triangle, method=name) for name in ("pearson", "spearman")}
    test = tests.pop(method)
    r, t, n = test.r[0], test.terms[0], int(test.pair_counts[0])
    critical = CRITICAL_T[n - 2]
    require(0.12 < abs(r) < 0.95 and abs(abs(t) - critical) > 0.1)
    other = Slip(
        "the other correlation",
        "Pearson's uses the ratios, and Spearman's their ranks.",
        tests.popitem()[1].r[0],
    )
    freedom = Slip(
        "n for n − 2", "The statistic has n − 2 degrees of freedom.", t * (n / (n - 2)) ** 0.5
    )
    rounding = 0.002 if method == "pearson" else 0.0001
    ranks = [] if method == "pearson" else [correlation.rank_step(test, [0])]
    side = "above" if abs(t) > critical else "below"
    return Draft(
        [
            f"You are testing whether the first two link ratios of {data.book(draws)} "
            "are correlated.",
            _ratio_table(triangle),
        ],
        [
            calculate(
                f"{method.title()}'s correlation between the two columns",
                2,
                about(r, 0, other, plus=rounding),
                lambda: [*ranks, correlation.correlation_step(test, [0])],
                decimals=3,
            ),
            calculate(
                "the test statistic T",
                1,
                about(t, 0, freedom, plus=(rounding + 0.0005) * (n - 2) ** 0.5 / (1 - r**2) ** 1.5),
                lambda: [correlation.statistic_step(test, [0])],
                decimals=2,
            ),
            _decision(
                f"The 97.5% point of the t distribution that applies is {critical}. Is the "
                "correlation significant at 5%?",
                abs(t) > critical,
                "Compare the size of T with that point.",
                f"|T| = {abs(t):.2f}, which is {side} {critical}.",
            ),
        ],
    )


def _link_ratios(
    draws: Draws, rows: int, columns: int | None = None, *, carry: float = 0, shock: float = 0
) -> Triangle:
    """A triangle whose link ratios have three decimals and no ties.

    Each surprise has `carry` times the one before it added. A `shock` moves whole diagonals.
    """
    steps = (columns or rows) - 1
    surprise, diagonal = data.noise(draws, rows, steps), np.add.outer(range(rows), range(steps))
    surprise[:, 1:] += carry * surprise[:, :-1]
    surprise = (surprise + shock * data.noise(draws, rows + steps)[diagonal]) / (
        1 + shock + abs(carry) / 2
    )
    ratios = (1 + (data.factors(draws, steps, (0.6, 0.8)) - 1) * (1 + 0.22 * surprise)).round(3)
    require(all(len(set(ratios[: rows - 1 - j, j])) == rows - 1 - j for j in range(steps)))
    return data.upper_left(
        np.column_stack([np.ones(rows), ratios]).cumprod(axis=1), data.years(draws, rows)
    )


def _ratio_table(triangle: Triangle) -> Html:
    return data.cells(
        triangle.link_ratios.iloc[:-1], "Link ratios, from development year j to j + 1", 3
    )


def _mean_part(test: CalendarYearTest) -> Calculation:
    half = Slip(
        "n / 2 for E[Z]",
        "The smaller of two counts averages less than half.",
        (test.small + test.large)[1:].sum() / 2,
    )
    return calculate(
        "E[Z] if there is no calendar-year effect",
        2,
        about(test.mean, 0, half, plus=0.0003),
        lambda: [calendar.moment_step(test), calendar.total_step(test, ["E[Z]"])],
        decimals=4,
    )


def _conclusion(test: CalendarYearTest | CorrelationTest, steps: Steps, effect: str) -> list[Part]:
    require(test.p_value > 0.002 and abs(test.p_value - 0.05) > 0.005)
    side = "below" if test.p_value < 0.05 else "above"
    return [
        calculate(
            "the two-sided p-value from the normal approximation",
            2,
            slips.target(test, "p-value", None),
            steps,
            decimals=3,
        ),
        _decision(
            f"Is there significant evidence of {effect} at 5%?",
            test.p_value < 0.05,
            "A small p-value is evidence against the chain ladder's assumption.",
            f"The p-value is {test.p_value:.3f}, which is {side} 0.05.",
        ),
    ]


def _decision(prompt: str, significant: bool, hint: str, reason: str) -> Choice:
    options = {"Significant": hint, "Not significant": hint}
    answer = "Significant" if significant else "Not significant"
    return Choice(prompt, 1, lambda: [Step("Conclusion", "", note=reason)], options, answer)


class PValueSlips(Slips):
    """Slips in a test's last step."""

    advice: ClassVar[Mapping[str, str]] = {
        **Slips.advice,
        "one-sided for two-sided": "Double the tail probability.",
        "variance for standard deviation in z": "Divide by the square root of the variance.",
    }
    quantities = for_all_origins = ("p-value",)

    def target(
        self, test: CalendarYearTest | CorrelationTest, quantity: str, row: int | None
    ) -> Target:
        """A printed normal table takes z to two decimals, which moves p by 0.004."""
        distance = test.statistic - (test.mean if isinstance(test, CalendarYearTest) else 0)
        z, p = abs(distance) / math.sqrt(test.variance), test.p_value
        slips = [
            self.slip("one-sided for two-sided", p / 2),
            self.slip(
                "variance for standard deviation in z", float(two_sided_p(distance / test.variance))
            ),
        ]
        allowance = float(two_sided_p(z)) - float(two_sided_p(z + 0.006))
        return Target(p, allowance + 2 * HALF_UNIT, slips)


slips = PValueSlips()
