"""Questions on the Poisson model."""

from course_lib.core.marking import Slip
from course_lib.lessons.kinds import common
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit import slips
from course_lib.lessons.kit.maths import figure, term
from course_lib.lessons.kit.parts import about, calculate, one_line
from course_lib.lessons.kit.portfolios import Draws, pick
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.working import chain_ladder as ladder
from course_lib.lessons.working import poisson_model as steps
from course_lib.methods.poisson_model import PoissonResult, poisson_model

_MODEL = (
    "The numbers of claims reported are independent and Poisson, with means μ_{i} γ_{j}, where the "
    "γ_{j} add to 1. None is reported after development year 3."
)


def likelihood(draws: Draws) -> Draft:
    """The maximum likelihood estimates, and a future cell's mean."""
    result, i, j = _counts(draws), pick(draws, [2, 3]), pick(draws, [2, 3])
    pattern, mu, year = result.pattern, result.completed[i, -1], common.named(result, i)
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
                    steps.mean_step(result, [i]),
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
            lambda: [steps.interval_step(result, None, level)],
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
                    steps.mean_step(result, rows),
                    ladder.reserve_step(result, rows, total=True),
                ],
                decimals=1,
            ),
            *limits,
        ],
    )


def _counts(draws: Draws) -> PoissonResult:
    return poisson_model(data.paid_triangle(draws, 4, size=draws.uniform(80, 400)))
