"""Questions on Bornhuetter-Ferguson."""

import numpy as np

from course_lib.core.arrays import Array
from course_lib.core.marking import Slip
from course_lib.core.triangle import Triangle
from course_lib.lessons.bornhuetter_ferguson import working as bf
from course_lib.lessons.bornhuetter_ferguson.family import ExhibitSlips
from course_lib.lessons.chain_ladder import working as ladder
from course_lib.lessons.kit import discounting
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit.maths import figure, fraction
from course_lib.lessons.kit.parts import (
    about,
    calculate,
    cash_flow_target,
    named,
    one_line,
    present_value_part,
    reserve_part,
)
from course_lib.lessons.kit.portfolios import NO_TAIL, SHARES, Draws, pick
from course_lib.lessons.kit.question import Draft
from course_lib.methods.bornhuetter_ferguson import CredibilityResult, bornhuetter_ferguson
from course_lib.methods.chain_ladder import chain_ladder

BF = "Bornhuetter-Ferguson"
slips = ExhibitSlips()


def reserve(draws: Draws) -> Draft:
    """Reserves from a triangle and premiums."""
    result, premium, ratio = _bf(draws, data.paid_triangle(draws, 4), None)
    i = pick(draws, [2, 3])
    return Draft(
        [
            f"You are reserving {data.book(draws)}, with an expected loss ratio of "
            f"{ratio:.0%}. {NO_TAIL}",
            data.cumulative(result.triangle),
            data.by_year(result.triangle, {"Earned premium": (premium, 0)}),
        ],
        [
            reserve_part(
                slips,
                result,
                i,
                lambda: [
                    *bf.pattern_steps(result, 3 - i),
                    bf.prior_step(result, [i], premium.tolist()),
                    bf.reserve_step(result, [i]),
                ],
                3,
                BF,
            ),
            reserve_part(
                slips,
                result,
                None,
                lambda: [
                    *bf.pattern_steps(result),
                    bf.prior_step(result, [1, 2, 3], premium.tolist()),
                    bf.reserve_step(result, [1, 2, 3], total=True),
                ],
                2,
                BF,
            ),
        ],
    )


def as_credibility(draws: Draws) -> Draft:
    """The weight on the chain ladder, the ultimate, and the loss ratio that it implies."""
    f = data.factors(draws, 3)
    result, premium, ratio = _bf(draws, data.triangle_behind(draws, f), f)
    i = pick(draws, [2, 3])
    z, ultimate, year = result.credibilities[i], result.completed[i, -1], named(result, i)
    own = slips.slip("chain ladder for credibility", result.chain_ladder_ultimate[i] / premium[i])
    weight = about(
        z,
        0.0001,
        Slip("1 − β for β", "That is the prior's weight.", 1 - z),
        slips.slip("development year off by one", result.credibilities[i - 1]),
    )
    return Draft(
        [
            f"These figures are for {data.book(draws)}. The expected loss ratio is "
            f"{ratio:.0%}, and nothing is paid after development year 3.",
            data.by_development({"Factor": (f, 3)}),
            data.by_year(
                result.triangle,
                {"Earned premium": (premium, 0), **data.paid_to_date(result.triangle)},
            ),
        ],
        [
            calculate(
                f"the weight that the {BF} ultimate of {year} gives to the chain ladder's",
                1,
                weight,
                lambda: [
                    ladder.to_ultimate_step(result.pattern, 3 - i),
                    ladder.cumulative_share_step(result.pattern, [3 - i]),
                ],
                decimals=4,
            ),
            calculate(
                f"the {BF} ultimate of that year",
                2,
                slips.reserve_target(result, i, ultimate=True),
                lambda: [
                    bf.prior_step(result, [i], premium.tolist()),
                    bf.credibility_step(result, [i]),
                ],
                show=True,
            ),
            calculate(
                "that year's projected loss ratio, as a proportion",
                1,
                about(ultimate / premium[i], 0.0005, own),
                lambda: [
                    one_line(
                        "Projected loss ratio",
                        "ratio = ultimate / earned premium",
                        fraction(figure(ultimate, 6), figure(premium[i])),
                        ultimate / premium[i],
                        4,
                    )
                ],
                decimals=3,
            ),
        ],
    )


def cash_flows(draws: Draws) -> Draft:
    """Next year's payments, and the discounted reserve."""
    beta, f, triangle = data.from_shares(draws)
    result, premium, ratio = _bf(draws, triangle, f)
    cells = np.argwhere(result.future)
    soon = cells.sum(axis=1) == 4
    return Draft(
        [
            f"You are reserving {data.book(draws)} at the end of {triangle.origins[-1]} "
            f"by the {BF} method, with an expected loss ratio of {ratio:.0%}. {SHARES}",
            data.by_development({"β": (beta, 3)}),
            data.by_year(triangle, {"Earned premium": (premium, 0), **data.paid_to_date(triangle)}),
        ],
        [
            calculate(
                "the total of the payments expected next year",
                2,
                cash_flow_target(slips, result, 1),
                lambda: [
                    bf.prior_step(result, [1, 2, 3], premium.tolist()),
                    bf.payment_step(result, cells[soon].tolist()),
                    discounting.cash_flow_step(result, periods=[1]),
                ],
            ),
            present_value_part(
                slips,
                result,
                pick(draws, range(6, 15)) / 200,
                before=lambda: [bf.payment_step(result, cells[~soon].tolist())],
            ),
        ],
    )


def _bf(
    draws: Draws, triangle: Triangle, f: Array | None
) -> tuple[CredibilityResult, Array, float]:
    ratio = pick(draws, range(65, 91)) / 100
    premium = data.premiums(draws, chain_ladder(triangle, f).completed[:, -1], ratio)
    return bornhuetter_ferguson(triangle, ratio * premium, factors=f), premium, ratio
