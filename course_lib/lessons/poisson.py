"""The Poisson model, alone and with a gamma prior: the working, questions and slips."""

import math
from collections.abc import Iterable
from statistics import NormalDist
from typing import Any

import numpy as np

from course_lib.core.marking import Slip, Target
from course_lib.core.triangle import Triangle
from course_lib.lessons.bornhuetter_ferguson import working as bf
from course_lib.lessons.bornhuetter_ferguson.family import CredibilitySlips
from course_lib.lessons.chain_ladder import working as ladder
from course_lib.lessons.chain_ladder.slips import LadderSlips
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit import settings
from course_lib.lessons.kit.lesson import ASTAM, Lesson, Method
from course_lib.lessons.kit.maths import figure, fraction, places, term
from course_lib.lessons.kit.parts import (
    about,
    calculate,
    named,
    one_line,
)
from course_lib.lessons.kit.portfolios import Draws, pick
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.kit.settings import Setting
from course_lib.lessons.kit.steps import (
    FACTOR,
    Line,
    Step,
    amount_places,
    latest,
    open_rows,
    origin_label,
    subtraction_step,
)
from course_lib.methods.poisson_gamma import PoissonGammaResult, poisson_gamma
from course_lib.methods.poisson_model import PoissonResult, poisson_model

_MODEL = (
    "The numbers of claims reported are independent and Poisson, with means μ_{i} γ_{j}, where the "
    "γ_{j} add to 1. None is reported after development year 3."
)


def steps(result: PoissonResult, row: int | None) -> list[Step]:
    """The maximum likelihood estimates, which are the chain ladder's, and a 95% interval."""
    rows, pattern = open_rows(result, row), result.pattern
    start, last = ladder.first_age(result, rows), len(pattern.f)
    return [
        ladder.factor_step(result.triangle, result.estimate, range(start, last)),
        ladder.to_ultimate_step(pattern, start),
        ladder.cumulative_share_step(pattern, range(start, last + 1)),
        ladder.incremental_share_step(pattern, range(start + bool(start), last + 1)),
        mean_step(result, rows),
        subtraction_step(result, rows, total=row is None),
        interval_step(result, row),
    ]


def mean_step(result: PoissonResult, rows: Iterable[int]) -> Step:
    """μ̂, which is the chain ladder's ultimate, Hardy (3.16)."""
    return ladder.ultimate_step(
        result, rows, "Maximum likelihood means: μ̂ is the chain-ladder ultimate"
    )


def interval_step(result: PoissonResult, row: int | None, level: float = 0.95) -> Step:
    """The normal interval of one row, or of the total."""
    lower, reserve, upper = result.interval(level).iloc[-1 if row is None else row]
    z, sd = term(NormalDist().inv_cdf((1 + level) / 2), 3), np.sqrt(reserve)
    mean, shown = figure(reserve, 6), places(upper)
    below = f"{mean} − {z} × {figure(sd)}"
    lines = [
        Line("s.d.", f"√{mean}", sd),
        Line("lower limit", below if lower > 0 else f"max(0; {below})", lower, shown),
        Line("upper limit", f"{mean} + {z} × {figure(sd)}", upper, shown),
    ]
    note = (
        "What is still to come is a sum of independent Poisson variables, so its variance equals "
        "its mean. The interval takes the parameters as known, and leaves out estimation error."
    )
    return Step(
        f"A {100 * level:g}% interval, by the normal approximation", "R̂ ± z × √R̂", lines, note
    )


def gamma_steps(result: PoissonGammaResult, row: int | None) -> list[Step]:
    """The pattern, the posterior means, their unpaid share, and the credibility form."""
    rows = open_rows(result, row)
    weight = "1 − (1 − β̂_{k}) × b_{i} / (b_{i} + β̂_{k} / φ)"
    return [
        *bf.pattern_steps(result, ladder.first_age(result, rows)),
        _posterior_step(result, rows),
        bf.reserve_step(result, rows, total=row is None, expected="U"),
        bf.credibility_step(result, rows, weight),
    ]


def _posterior_step(result: PoissonGammaResult, rows: Iterable[int]) -> Step:
    triangle, phi, beta = result.triangle, figure(result.dispersion), result.paid_share
    lines = [
        Line(
            f"U_{{{i}}}",
            fraction(
                f"{figure(result.prior_shape[i])} + {latest(triangle, i)} / {phi}",
                f"{figure(result.prior_rate[i])} + {term(beta[i], FACTOR)} / {phi}",
            ),
            result.expected[i],
            amount_places(result),
            origin_label(triangle, i),
        )
        for i in rows
    ]
    formula = "U_{i} = " + fraction("α_{i} + C_{i,k} / φ", "b_{i} + β̂_{k} / φ")
    return Step("Posterior means", f"{formula}, for a prior with shape α and rate b", lines)


def likelihood(draws: Draws) -> Draft:
    """The maximum likelihood estimates, and a future cell's mean."""
    result, i, j = _counts(draws), pick(draws, [2, 3]), pick(draws, [2, 3])
    pattern, mu, year = result.pattern, result.completed[i, -1], named(result, i)
    gamma, mean = pattern.gamma[j], result.payments[i, j]
    late, to_date = "development year off by one", "cumulative for incremental"
    return Draft(
        [
            _MODEL,
            data.cells(result.triangle.incremental, "Numbers of claims reported in each year"),
        ],
        [
            calculate(
                f"the maximum likelihood estimate of μ for {year}",
                2,
                slips.reserve_target(result, i, ultimate=True),
                lambda: [
                    ladder.factor_step(result.triangle, result.estimate, range(3)),
                    ladder.to_ultimate_step(pattern),
                    mean_step(result, [i]),
                ],
                decimals=1,
            ),
            calculate(
                f"the maximum likelihood estimate of γ_{{{j}}}",
                2,
                about(
                    gamma,
                    0,
                    slips.slip(late, pattern.gamma[j - 1]),
                    slips.slip(to_date, pattern.beta[j]),
                    plus=0.00015,
                ),
                lambda: [
                    ladder.cumulative_share_step(pattern, [j - 1, j]),
                    ladder.incremental_share_step(pattern, [j]),
                ],
                decimals=4,
            ),
            calculate(
                "the expected number of that accident year's claims to be reported in "
                f"development year {j}",
                1,
                about(mean, 0, slips.slip(to_date, result.completed[i, j]), plus=0.00015 * mu),
                lambda: [
                    one_line(
                        "A cell's mean",
                        "E[X_{i,j}] = μ̂_{i} × γ̂_{j}",
                        f"{figure(mu, 6)} × {term(gamma, 5)}",
                        mean,
                        2,
                    )
                ],
                decimals=1,
            ),
        ],
    )


def interval(draws: Draws) -> Draft:
    """The number still to be reported, and an interval for it."""
    result, (level, z) = _counts(draws), pick(draws, [(0.90, 1.645), (0.95, 1.960), (0.99, 2.576)])
    lower, mean, upper = result.interval(level).iloc[-1]
    total, rows = slips.reserve_target(result, None), [1, 2, 3]
    one_sided = {0.90: 1.282, 0.95: 1.645, 0.99: 2.326}[level]
    limits = [
        calculate(
            f"the {name} limit of {words}",
            1,
            about(
                limit,
                0,
                slips.slip("variance for standard deviation", mean + sign * z * mean),
                Slip(
                    "a one-sided quantile",
                    "The interval leaves half the rest in each tail.",
                    mean + sign * one_sided * mean**0.5,
                ),
                plus=total.allowance + 0.1,
            ),
            lambda: [interval_step(result, None, level)],
            decimals=1,
        )
        for name, words, limit, sign in (
            (
                "lower",
                f"a {level:.0%} interval for that number, by the normal approximation with no "
                "continuity correction",
                lower,
                -1,
            ),
            ("upper", "the same interval", upper, 1),
        )
    ]
    return Draft(
        [
            f"{_MODEL} Treat the maximum likelihood estimates as the true parameters.",
            data.cells(result.triangle.cumulative, "Cumulative numbers of claims reported"),
        ],
        [
            calculate(
                "the expected number of claims still to be reported",
                3,
                total,
                lambda: [
                    ladder.factor_step(result.triangle, result.estimate, range(3)),
                    ladder.to_ultimate_step(result.pattern),
                    mean_step(result, rows),
                    subtraction_step(result, rows, total=True),
                ],
                decimals=1,
            ),
            *limits,
        ],
    )


def _counts(draws: Draws) -> PoissonResult:
    return poisson_model(data.paid_triangle(draws, 4, size=draws.uniform(80, 400)))


class PoissonSlips(LadderSlips):
    """The reserve is the chain ladder's, and is also its own variance."""

    quantities = (*LadderSlips.quantities, "process s.d.")

    def target(self, result: PoissonResult, quantity: str, row: int | None) -> Target:
        if quantity != "process s.d.":
            return super().target(result, quantity, row)
        variance = result.total_reserve if row is None else result.reserves[row]
        squared = self.slip("variance for standard deviation", variance)
        return Target(math.sqrt(variance), 0.002 * math.sqrt(variance), [squared])


def _with_gamma_prior(triangle: Triangle, **given: Any) -> PoissonGammaResult:
    if "prior" not in given:
        given["prior"] = given.pop("premiums") * given.pop("loss_ratio")
    return poisson_gamma(triangle, **given)


slips = PoissonSlips()
CV = Setting("cv", "Prior's CV", "its coefficient of variation, such as 10%", settings.shares(5))
DISPERSION = Setting(
    "dispersion", "Dispersion", "φ, if the amounts are not counts", settings.plain_number
)

LESSON = Lesson(
    name="poisson",
    title="Poisson model",
    notebook="07_poisson_model",
    letters="PO",
    exams=(ASTAM,),
    methods=(
        Method(
            name="poisson_model",
            short="poisson",
            title="Poisson model",
            run=poisson_model,
            result=PoissonResult,
            working=steps,
            slips=slips,
            multiplies_latest=True,
        ),
        Method(
            name="poisson_gamma",
            title="Poisson-gamma",
            run=_with_gamma_prior,
            result=PoissonGammaResult,
            needs=(settings.PRIOR, CV),
            takes=(DISPERSION, settings.FACTORS, settings.TAIL),
            working=gamma_steps,
            slips=CredibilitySlips(),
            from_latest=True,
        ),
    ),
    questions={
        1: likelihood,
        2: interval,
    },
)
