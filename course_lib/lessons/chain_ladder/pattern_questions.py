"""Questions on the chain ladder that give factors and no triangle."""

from course_lib.core.marking import Slip
from course_lib.core.pattern import Pattern
from course_lib.lessons.chain_ladder import working as ladder
from course_lib.lessons.chain_ladder.questions import ladder_part
from course_lib.lessons.chain_ladder.slips import slips
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit.maths import fraction, joined, term
from course_lib.lessons.kit.parts import (
    about,
    calculate,
    named,
    one_line,
)
from course_lib.lessons.kit.portfolios import Draws, pick
from course_lib.lessons.kit.question import Draft
from course_lib.methods.chain_ladder import ChainLadderResult, chain_ladder

_ENDS = "The factor f̂_{j} goes from development year j to j + 1, and nothing is paid after year 4."


def factors_given(draws: Draws) -> Draft:
    """Reserves from factors and latest amounts."""
    result = _from_factors(draws)
    return Draft(
        [
            f"These figures are for {data.book(draws)}. {_ENDS}",
            data.by_development({"Factor": (result.pattern.f, 3)}),
            data.by_year(result.triangle, data.paid_to_date(result.triangle)),
        ],
        [ladder_part(result, pick(draws, [2, 3, 4]), 1), ladder_part(result, None)],
    )


def missing_factor(draws: Draws) -> Draft:
    """A factor backed out of one year's reserve."""
    result, j = _from_factors(draws), pick(draws, [1, 2])
    i, f, later = 4 - j, result.pattern.f, result.pattern.lambdas[j + 1]
    paid, reserve = result.triangle.diagonal[i], round(result.reserves[i])
    found = (paid + reserve) / (paid * later)
    result = chain_ladder(result.triangle, [*f[:j], found, *f[j + 1 :]])
    below = joined("×", [term(paid), *(term(factor, 3) for factor in f[j + 1 :])])
    formula = f"f̂_{{{j}}} = " + fraction("paid + reserve", "paid × the later factors")
    target = about(
        found,
        0.0001,
        slips.slip("reserve for ultimate", reserve / (paid * later)),
        Slip("λ for f", "Divide by the later factors too.", found * later),
    )
    return Draft(
        [
            f"A report on {data.book(draws)} has lost one figure. {_ENDS} The chain-ladder reserve "
            f"for {named(result, i)} is {reserve:,}.",
            data.by_development({"Factor": (data.hidden(f, j), 3)}),
            data.by_year(result.triangle, data.paid_to_date(result.triangle)),
        ],
        [
            calculate(
                "the missing factor",
                2,
                target,
                lambda: [
                    one_line(
                        "The missing factor",
                        formula,
                        fraction(f"{term(paid)} + {reserve:,}", below),
                        found,
                        5,
                    )
                ],
                decimals=4,
            ),
            ladder_part(result, 4),
        ],
    )


def four_forms(draws: Draws) -> Draft:
    """From f to λ, β and γ."""
    pattern, j, k = Pattern(data.factors(draws, 4)), pick(draws, [0, 1]), pick(draws, [1, 2, 3])
    to_ultimate, beta, gamma = pattern.lambdas, pattern.beta, pattern.gamma
    late = "development year off by one"
    return Draft(
        [
            f"These factors are for {data.book(draws)}. {_ENDS}",
            data.by_development({"Factor": (pattern.f, 3)}),
        ],
        [
            calculate(
                f"the factor to ultimate from development year {j}",
                1,
                about(to_ultimate[j], 0.0001, slips.slip(late, to_ultimate[j + 1])),
                lambda: [ladder.to_ultimate_step(pattern, j)],
                decimals=4,
            ),
            calculate(
                "the proportion of the ultimate that is paid by the end of development "
                f"year {j + 1}",
                1,
                about(
                    beta[j + 1],
                    0.0001,
                    slips.slip(late, beta[j]),
                    slips.slip(late, beta[j + 2]),
                    Slip("1 − β for β", "That is the share still unpaid.", 1 - beta[j + 1]),
                ),
                lambda: [ladder.cumulative_share_step(pattern, [j + 1])],
                decimals=4,
            ),
            calculate(
                f"the proportion of the ultimate that is paid during development year {k}",
                2,
                about(
                    gamma[k],
                    0,
                    slips.slip(late, gamma[k + 1]),
                    slips.slip(late, gamma[k - 1]),
                    slips.slip("cumulative for incremental", beta[k]),
                    plus=0.00015,
                ),
                lambda: [
                    ladder.to_ultimate_step(pattern, k - 1),
                    ladder.cumulative_share_step(pattern, [k - 1, k]),
                    ladder.incremental_share_step(pattern, [k]),
                ],
                decimals=4,
            ),
        ],
    )


def _from_factors(draws: Draws) -> ChainLadderResult:
    f = data.factors(draws, 4)
    return chain_ladder(data.triangle_behind(draws, f), f)
