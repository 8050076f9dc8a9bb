"""Questions on the chain ladder, from a triangle."""

import numpy as np

from course_lib.core.periods import period_label
from course_lib.lessons.chain_ladder import working as ladder
from course_lib.lessons.chain_ladder.slips import slips
from course_lib.lessons.kit import discounting
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit.maths import added, fraction, term
from course_lib.lessons.kit.parts import (
    Calculation,
    about,
    calculate,
    cash_flow_target,
    named,
    one_line,
    present_value_part,
    reserve_part,
)
from course_lib.lessons.kit.portfolios import NO_TAIL, Draws, pick
from course_lib.lessons.kit.question import Draft
from course_lib.methods.chain_ladder import ChainLadderResult, chain_ladder


def from_cumulative(draws: Draws) -> Draft:
    """A factor, one reserve and the total."""
    result = chain_ladder(data.paid_triangle(draws, pick(draws, [4, 5])))
    return Draft(
        [f"You are reserving {data.book(draws)}. {NO_TAIL}", data.cumulative(result.triangle)],
        [
            factor_part(result, pick(draws, [0, 1])),
            ladder_part(result, pick(draws, [2, 3])),
            ladder_part(result, None, 3),
        ],
    )


def from_incremental(draws: Draws) -> Draft:
    """Accumulating, a link ratio, a factor and an ultimate."""
    triangle = data.paid_triangle(draws, 4)
    result, i, row = chain_ladder(triangle), pick(draws, [0, 1]), pick(draws, [2, 3])
    paid, ratios = triangle.increments[i], triangle.ratios[i]
    sums = fraction(added(paid[:3]), added(paid[:2]))
    link = about(
        ratios[1],
        0,
        slips.slip("incremental read as cumulative", paid[2] / paid[1]),
        slips.slip("development year off by one", ratios[0]),
    )
    return Draft(
        [f"You are reserving {data.book(draws)}. {NO_TAIL}", data.incremental(triangle)],
        [
            calculate(
                f"the link ratio of {named(result, i)} from development year 1 to 2",
                1,
                link,
                lambda: [one_line("Link ratio", "f_{i,1} = C_{i,2} / C_{i,1}", sums, ratios[1], 5)],
                decimals=4,
            ),
            factor_part(result, pick(draws, [0, 1])),
            calculate(
                f"the chain-ladder ultimate of {named(result, row)}",
                2,
                slips.reserve_target(result, row, ultimate=True),
                lambda: ladder.steps(result, row)[:3],
                show=True,
            ),
        ],
    )


def quarterly(draws: Draws) -> Draft:
    """A triangle by quarters: the reserve, next quarter's payments, and discounting."""
    start = 12 * data.years(draws, 1)[0] - 3 * pick(draws, range(4))
    quarters = [period_label(start + 3 * k, "quarter") for k in range(5)]
    result = chain_ladder(data.paid_triangle(draws, 4, origins=quarters[:4]))
    next_cells = np.argwhere(result.future & (result.periods_ahead == 1)).tolist()
    return Draft(
        [
            "A travel insurer tracks its claims by quarter. Nothing is paid after "
            "development quarter 3.",
            data.cumulative(result.triangle),
        ],
        [
            ladder_part(result, None, 3),
            calculate(
                f"the payments expected in {quarters[4]}",
                2,
                cash_flow_target(slips, result, 1),
                lambda: [
                    ladder.payment_step(result, next_cells),
                    discounting.cash_flow_step(result, periods=[1]),
                ],
            ),
            present_value_part(slips, result, pick(draws, range(8, 19)) / 200),
        ],
    )


def calendar_year(draws: Draws) -> Draft:
    """The payments of one future calendar year."""
    result = chain_ladder(data.paid_triangle(draws, 5))
    triangle, t, i = result.triangle, pick(draws, [2, 3]), pick(draws, [3, 4])
    year, j = int(str(triangle.origins[-1])) + t, 4 - i + t
    cells = np.argwhere(result.future & (result.periods_ahead == t)).tolist()
    to_date = slips.slip("cumulative for incremental", result.completed[i, j])
    return Draft(
        [
            f"You are forecasting the cash flows of {data.book(draws)} by the chain "
            f"ladder. {NO_TAIL}",
            data.cumulative(triangle),
        ],
        [
            calculate(
                f"the payments expected in {year} for {named(result, i)}",
                2,
                slips.amount_target(result, lambda other: other.payments[i, j], to_date),
                lambda: [
                    ladder.factor_step(triangle, result.estimate, range(4 - i, j)),
                    ladder.payment_step(result, [(i, j)]),
                ],
            ),
            calculate(
                f"the total of the payments expected in {year}",
                3,
                cash_flow_target(slips, result, t),
                lambda: [
                    ladder.factor_step(triangle, result.estimate, range(4)),
                    ladder.payment_step(result, cells),
                    discounting.cash_flow_step(result, periods=[t]),
                ],
                show=True,
            ),
        ],
    )


def discounted(draws: Draws) -> Draft:
    """The reserve, before and after discounting."""
    result = chain_ladder(data.paid_triangle(draws, 4))
    cells = np.argwhere(result.future).tolist()
    return Draft(
        [f"You are reserving {data.book(draws)}. {NO_TAIL}", data.cumulative(result.triangle)],
        [
            ladder_part(result, None, 3),
            present_value_part(
                slips,
                result,
                pick(draws, range(6, 15)) / 200,
                before=lambda: [ladder.payment_step(result, cells)],
            ),
        ],
    )


def with_a_tail(draws: Draws) -> Draft:
    """More origins than columns, and a tail factor."""
    triangle = data.paid_triangle(draws, 5, 3)
    result = chain_ladder(triangle, tail=pick(draws, range(102, 110)) / 100)
    return Draft(
        [
            f"You are reserving {data.book(draws)}. For every accident year, a tail factor of "
            f"{term(result.pattern.tail, 2)} takes the amount at development year 2 to "
            "its ultimate.",
            data.cumulative(triangle),
        ],
        [
            factor_part(result, 1),
            ladder_part(result, 4),
            ladder_part(result, None),
        ],
    )


def factor_part(result: ChainLadderResult, j: int) -> Calculation:
    """One volume-weighted factor."""
    triangle, f = result.triangle, result.pattern.f
    used = result.estimate.used[:, j]
    ratios, paid = triangle.ratios[used, j], triangle.increments[used]
    whole_column = triangle.values[triangle.observed[:, j], j].sum()
    target = about(
        f[j],
        0,
        slips.slip("simple for weighted average", ratios.mean()),
        slips.slip(
            "latest amount left in the denominator", result.estimate.numerators[j] / whole_column
        ),
        slips.slip("incremental read as cumulative", paid[:, j + 1].sum() / paid[:, j].sum()),
        *(
            slips.slip("development year off by one", f[k])
            for k in (j - 1, j + 1)
            if 0 <= k < len(f)
        ),
    )
    return calculate(
        f"the chain-ladder factor f̂_{{{j}}}, from development {triangle.development} "
        f"{j} to {j + 1}",
        1,
        target,
        lambda: [ladder.factor_step(triangle, result.estimate, [j])],
        decimals=4,
    )


def ladder_part(result: ChainLadderResult, row: int | None, marks: int = 2) -> Calculation:
    """The chain-ladder reserve of one row, or the total."""
    return reserve_part(slips, result, row, lambda: ladder.steps(result, row), marks)
