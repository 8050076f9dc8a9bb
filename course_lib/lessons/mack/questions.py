"""Questions on Mack's model."""

import math

import numpy as np

from course_lib.core.marking import Slip
from course_lib.core.markup import Html
from course_lib.lessons.chain_ladder import working as ladder
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit.maths import added, figure, fraction, term
from course_lib.lessons.kit.parts import (
    about,
    calculate,
    named,
    one_line,
)
from course_lib.lessons.kit.portfolios import NO_TAIL, Draws, pick, require
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.kit.steps import Step
from course_lib.lessons.mack import working as steps
from course_lib.lessons.mack.slips import slips
from course_lib.methods.mack import MackResult, mack


def sigmas(draws: Draws) -> Draft:
    """σ² from a column, Mack's rule for the last, and the standard error of a factor."""
    result, j = _fitted(draws, 5), pick(draws, [1, 2])
    triangle, sigma2, f = result.triangle, result.variances.sigma2, result.pattern.f
    count, total = 4 - j, result.estimate.denominators[0]
    unweighted = ((triangle.ratios[:count, j] - f[j]) ** 2).sum() / (count - 1)
    # A link ratio and its factor may each be out by half a unit in the fourth decimal.
    shares = (
        0.0002
        * np.abs(result.variances.errors).sum(axis=0)
        / result.variances.squares.sum(axis=0).clip(1e-9)
    )
    estimate = about(
        sigma2[j],
        shares[j],
        Slip(
            "divided by the number of ratios",
            "Divide by one less.",
            sigma2[j] * (count - 1) / count,
        ),
        Slip(
            "weights left out",
            "Multiply each squared gap by the amount it starts from.",
            unweighted,
        ),
        slips.slip("standard deviation for variance", sigma2[j] ** 0.5),
    )
    error = math.sqrt(sigma2[0] / total)
    return Draft(
        _given(draws, result, j, 3),
        [
            calculate(
                f"σ̂²_{{{j}}}", 3, estimate, lambda: [steps.sigma_step(result, [j])], decimals=3
            ),
            calculate(
                "σ̂²_{3} by Mack's rule",
                1,
                about(
                    sigma2[3],
                    2 * shares[j] + 0.002,
                    Slip(
                        "the last σ² repeated",
                        "Mack's rule takes the least of three values.",
                        sigma2[2],
                    ),
                ),
                lambda: [steps.sigma_step(result, [3])],
                decimals=3,
            ),
            calculate(
                "the standard deviation of the estimator f̂_{0}, given the first column",
                2,
                about(error, 0.001, slips.slip("variance for standard deviation", error**2)),
                lambda: [
                    one_line(
                        "The factor's standard deviation",
                        "s.d. = √(σ̂²_{0} / S_{0})",
                        f"√({figure(sigma2[0])} / ({added(triangle.values[:4, 0])}))",
                        error,
                        5,
                    )
                ],
                decimals=4,
            ),
        ],
    )


def two_errors(draws: Draws) -> Draft:
    """Process variance against estimation error, for one origin."""
    result, i = _fitted(draws, 5), pick(draws, [2, 3])
    year = named(result, i)
    return Draft(
        _given(draws, result),
        [
            calculate(
                f"the process standard deviation of the reserve for {year}",
                3,
                slips.error_target(result, i, "process s.d."),
                lambda: [
                    ladder.to_ultimate_step(result.pattern, 4 - i),
                    ladder.ultimate_step(result, [i]),
                    steps.process_step(result, [i]),
                    _root("V", result.process_variances[i]),
                ],
                decimals=1,
            ),
            calculate(
                "the square root of that year's estimation error",
                2,
                slips.error_target(result, i, "estimation s.d."),
                lambda: [
                    steps.estimation_step(result, [i]),
                    _root("E", result.estimation_errors[i]),
                ],
                decimals=1,
            ),
            calculate(
                "the standard error of that year's reserve",
                1,
                slips.error_target(result, i, "standard error"),
                lambda: [steps.standard_error_step(result, [i])],
                decimals=1,
            ),
        ],
    )


def total_error(draws: Draws) -> Draft:
    """The standard error of the total, with its covariance term."""
    result, rows = _fitted(draws, 4), [1, 2, 3]
    covariance = result.covariances.sum()
    require(covariance > 0.04 * result.total_standard_error**2)
    parts = {
        "Ultimate": (result.completed[:, -1], 1),
        "Process variance": (result.process_variances, 1),
        "Estimation error": (result.estimation_errors, 1),
    }
    return Draft(
        [*_given(draws, result), data.by_year(result.triangle, parts)],
        [
            calculate(
                "the total of the covariance terms in the MSEP of the total reserve",
                3,
                about(
                    covariance,
                    0.002,
                    Slip(
                        "the 2 left out",
                        "Each pair of years appears twice in the square.",
                        covariance / 2,
                    ),
                ),
                lambda: [
                    steps.covariance_step(result, rows),
                    one_line(
                        "Their total",
                        "Σ K = K_{1} + K_{2}",
                        added(result.covariances[1:3], 1),
                        covariance,
                        1,
                    ),
                ],
                show=True,
            ),
            calculate(
                "the standard error of the total reserve",
                2,
                slips.error_target(result, None, "standard error"),
                lambda: [steps.total_step(result, rows)],
                decimals=1,
            ),
        ],
    )


def software_output(draws: Draws) -> Draft:
    """Reading the table that R's MackChainLadder prints."""
    result, i = _fitted(draws, 5), pick(draws, [3, 4])
    latest, reserves, errors = (
        result.triangle.diagonal,
        result.reserves.round(),
        result.standard_error.to_numpy().round(1),
    )
    total, ultimate = round(result.total_standard_error, 1), latest[i] + reserves[i]
    cv, share, apart = errors[i] / reserves[i], latest[i] / ultimate, math.sqrt(errors @ errors)
    squares = " + ".join(f"{error:,.1f}²" for error in errors[1:])
    return Draft(
        [
            f"Software has fitted Mack's model to {data.book(draws)}. It calls the whole "
            f"reserve IBNR, and gives the standard error of the total as {total:,.1f}.",
            data.by_year(
                result.triangle,
                {"Latest": (latest, 0), "IBNR": (reserves, 0), "Mack.S.E": (errors, 1)},
            ),
        ],
        [
            calculate(
                f"Dev.To.Date, the proportion paid so far, for {named(result, i)}",
                1,
                about(share, 0, Slip("1 − β for β", "That is the share still unpaid.", 1 - share)),
                lambda: [
                    one_line(
                        "Proportion paid",
                        "β̂ = latest / (latest + reserve)",
                        fraction(term(latest[i]), added([latest[i], reserves[i]])),
                        share,
                        4,
                    )
                ],
                decimals=3,
            ),
            calculate(
                "the coefficient of variation of that year's reserve",
                1,
                about(
                    cv,
                    0,
                    Slip("the ratio upside down", "The standard error goes on top.", 1 / cv),
                    slips.slip("ultimate for reserve", errors[i] / ultimate),
                ),
                lambda: [
                    one_line(
                        "Coefficient of variation",
                        "CV = standard error / reserve",
                        fraction(term(errors[i], 1), term(reserves[i])),
                        cv,
                        4,
                    )
                ],
                decimals=3,
            ),
            calculate(
                "the amount by which the covariance terms raise the standard error of the total",
                2,
                about(
                    total - apart,
                    0,
                    slips.slip("standard deviations added", abs(errors.sum() - total)),
                    slips.slip("variance for standard deviation", total**2 - apart**2),
                    plus=0.1,
                ),
                lambda: [
                    one_line(
                        "With and without the covariances",
                        "rise = s.e. − √(Σ s.e.²_{i})",
                        f"{total:,.1f} − √({squares})",
                        total - apart,
                        2,
                    )
                ],
                decimals=1,
            ),
        ],
    )


def _fitted(draws: Draws, rows: int) -> MackResult:
    """A fit whose σ² fall with age, and are large enough to show to four decimals."""
    result = mack(data.paid_triangle(draws, rows, decay=(0.35, 0.55), scatter=0.2))
    sigma2 = result.variances.sigma2
    require((np.diff(sigma2) < 0).all() and sigma2[-1] > 0.1)
    return result


def _given(draws: Draws, result: MackResult, *missing: int) -> list[str | Html]:
    sigma2 = data.hidden(result.variances.sigma2, *missing)
    return [
        f"You are applying Mack's model to {data.book(draws)}. {NO_TAIL}",
        data.cumulative(result.triangle),
        data.by_development({"f̂": (result.pattern.f, 5), "σ̂²": (sigma2, 4)}),
    ]


def _root(symbol: str, variance: float) -> Step:
    return one_line(
        "Its square root", f"s.d. = √{symbol}_{{i}}", f"√{figure(variance, 6)}", variance**0.5, 2
    )


def missing_sigma(draws: Draws) -> Draft:
    """Conditional moments with known parameters, and a σ backed out of a variance."""
    f, paid = data.factors(draws, 3), data.volumes(draws, 1)[0]
    sigma = np.append(draws.uniform(4, 9), draws.uniform(0.35, 0.6, 2)).cumprod().round(2)
    first, means = sigma[0] ** 2 * paid, paid * f.cumprod()
    second = round(sigma[1] ** 2 * means[0] + f[1] ** 2 * first)
    found = math.sqrt((second - f[1] ** 2 * first) / means[0])
    third = math.sqrt(sigma[2] ** 2 * means[1] + f[2] ** 2 * second)
    unsquared = "f for f²", "A variance is carried forward by the square of the factor."
    solve = "σ_{1} = √(" + fraction("Var[C_{i,2}] − f²_{1} × Var[C_{i,1}]", "f_{0} × C_{i,0}") + ")"
    solved = (
        "√("
        + fraction(f"{second:,} − {f[1]:.3f}² × {term(first, 1)}", f"{f[0]:.3f} × {term(paid)}")
        + ")"
    )
    return Draft(
        [
            "Mack's model holds, with these parameters. An accident year has paid "
            f"{paid:,.0f} by the end of development year 0. Given that, the variance of C_{{i,2}} "
            f"is {second:,}.",
            data.by_development({"f": (f, 3), "σ": (data.hidden(sigma, 1), 2)}),
        ],
        [
            calculate(
                "the variance of C_{i,1}",
                1,
                about(first, 0.0001, Slip("σ for σ²", "The table gives σ.", sigma[0] * paid)),
                lambda: [
                    one_line(
                        "One step ahead",
                        "Var[C_{i,1}] = σ²_{0} × C_{i,0}",
                        f"{sigma[0]:.2f}² × {term(paid)}",
                        first,
                        1,
                    )
                ],
            ),
            calculate(
                "the missing σ",
                3,
                about(
                    found,
                    0.001,
                    slips.slip("variance for standard deviation", found**2),
                    Slip(*unsquared, math.sqrt((second - f[1] * first) / means[0])),
                ),
                lambda: [one_line("Two steps ahead, solved for σ", solve, solved, found, 3)],
                decimals=2,
            ),
            calculate(
                "the standard deviation of C_{i,3}",
                2,
                about(
                    third,
                    0.0005,
                    slips.slip("variance for standard deviation", third**2),
                    Slip(*unsquared, math.sqrt(sigma[2] ** 2 * means[1] + f[2] * second)),
                ),
                lambda: [
                    one_line(
                        "Three steps ahead",
                        "s.d. = √(σ²_{2} × f_{0} × f_{1} × C_{i,0} + f²_{2} × Var[C_{i,2}])",
                        f"√({sigma[2]:.2f}² × {f[0]:.3f} × {f[1]:.3f} × {term(paid)} + {f[2]:.3f}² "
                        f"× {second:,})",
                        third,
                        2,
                    )
                ],
                decimals=1,
            ),
        ],
    )
