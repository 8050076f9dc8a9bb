"""Questions on the inflation-adjusted chain ladder."""

import numpy as np

from course_lib.core.arrays import Array
from course_lib.core.marking import Slip
from course_lib.core.markup import Html
from course_lib.lessons.kinds import common
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit.maths import added
from course_lib.lessons.kit.parts import about, calculate, one_line
from course_lib.lessons.kit.portfolios import NO_TAIL, Draws, pick
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.kit.slips import slip
from course_lib.lessons.working import chain_ladder as ladder
from course_lib.lessons.working import inflation as steps
from course_lib.methods.inflation import (
    InflationResult,
    inflation_adjusted_chain_ladder,
    inflation_index,
)

_TIMING = (
    "Payments are made at mid-year, and each rate runs from the middle of its year to the middle "
    "of the next."
)


def restating(draws: Draws) -> Draft:
    """The index, a row in today's money, and a factor."""
    result, rates = _inflated(draws, 4)
    triangle, real, q, i = result.triangle, result.real, result.q, pick(draws, [0, 1])
    first, last, restated = triangle.origins[0], triangle.origins[-1], real.triangle.diagonal[i]
    paid, relative = triangle.increments[i, : 4 - i], q[3] / q[i:4]
    plain = triangle.values[:3, 1].sum() / triangle.values[:3, 0].sum()
    return Draft(
        [
            f"These figures are for {data.book(draws)}. {_TIMING}",
            data.incremental(triangle),
            _rates(result, rates[:3]),
        ],
        [
            calculate(
                f"the claims inflation index for {last}",
                1,
                about(
                    q[3],
                    0.0001,
                    Slip("rates added", "Inflation compounds.", 100 + 100 * rates[:3].sum()),
                ),
                lambda: [steps.index_step(q[:4].tolist())],
                decimals=2,
                given=f"The index is 100 in {first}.",
            ),
            calculate(
                f"the value in {last} money of all that {common.named(result, i)} has paid",
                2,
                about(
                    restated,
                    0.0007,
                    slip("inflation ignored", paid.sum()),
                    Slip(
                        "index upside down",
                        "Old payments are worth more in today's money.",
                        paid @ (1 / relative),
                    ),
                ),
                lambda: [
                    steps.restated_step(result, [i]),
                    one_line(
                        "The row's total",
                        "C^{a} = Σ_{j} X^{a}_{i,j}",
                        added(real.triangle.increments[i, : 4 - i], 2),
                        restated,
                        2,
                    ),
                ],
                show=True,
            ),
            calculate(
                "the inflation-adjusted factor f̂_{0}",
                2,
                about(real.pattern.f[0], 0.0003, slip("inflation ignored", plain)),
                lambda: [
                    steps.restated_step(result),
                    ladder.factor_step(
                        real.triangle, real.estimate, [0], of="of the restated amounts"
                    ),
                ],
                decimals=4,
            ),
        ],
    )


def whole_method(draws: Draws) -> Draft:
    """The reserve in today's money, and with future inflation."""
    result, rates = _inflated(draws, 3)
    real, last = result.real, result.triangle.origins[-1]
    ignored = inflation_adjusted_chain_ladder(result.triangle, np.ones(5)).total_reserve
    cells = np.argwhere(result.future).tolist()
    return Draft(
        [
            f"You are reserving {data.book(draws)} by the inflation-adjusted chain "
            f"ladder. {NO_TAIL} {_TIMING} Rates from {last} on are assumptions.",
            data.cumulative(result.triangle),
            _rates(result, rates),
        ],
        [
            calculate(
                f"the total of the future payments, in {last} money",
                4,
                about(
                    real.total_reserve,
                    0.001,
                    slip("inflation ignored", ignored),
                    slip("ultimate for reserve", real.completed[:, -1].sum()),
                ),
                lambda: [
                    steps.index_step(result.q.tolist()),
                    steps.restated_step(result),
                    ladder.factor_step(
                        real.triangle, real.estimate, range(2), of="of the restated amounts"
                    ),
                    ladder.payment_step(real, cells, "^{a}"),
                    one_line(
                        "Their total",
                        "R̂^{a} = Σ X̂^{a}_{i,j}",
                        added(real.payments[real.future], 2),
                        real.total_reserve,
                        2,
                    ),
                ],
            ),
            common.reserve_part(
                result,
                None,
                lambda: [steps.reserve_step(result, [1, 2], total=True)],
                method="inflation-adjusted",
            ),
        ],
    )


def _inflated(draws: Draws, rows: int) -> tuple[InflationResult, Array]:
    triangle, rates = (
        data.paid_triangle(draws, rows),
        draws.uniform(0.015, 0.095, 2 * rows - 2).round(3),
    )
    return inflation_adjusted_chain_ladder(triangle, inflation_index(rates)), rates


def _rates(result: InflationResult, rates: Array) -> Html:
    return data.columns(
        "Year", list(result.index.index[: len(rates)]), {"Claims inflation, %": (100 * rates, 1)}
    )
