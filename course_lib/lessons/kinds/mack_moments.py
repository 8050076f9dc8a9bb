"""A question on the conditional variances of Mack's model, with its parameters known."""

import math

import numpy as np

from course_lib.core.marking import Slip
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit.maths import fraction, term
from course_lib.lessons.kit.parts import about, calculate, one_line
from course_lib.lessons.kit.portfolios import Draws
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.kit.slips import slip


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
                    slip("variance for standard deviation", found**2),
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
                    slip("variance for standard deviation", third**2),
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
