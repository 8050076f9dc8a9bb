"""Questions on claim numbers and average costs."""

import numpy as np

from course_lib.core.marking import Slip
from course_lib.core.markup import Html
from course_lib.lessons.kinds import common
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit import slips
from course_lib.lessons.kit.maths import fraction, term
from course_lib.lessons.kit.parts import about, calculate, one_line
from course_lib.lessons.kit.portfolios import Draws, pick, require
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.working import frequency_severity as steps
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.methods.frequency_severity import FrequencySeverityResult, frequency_severity

_CLOSED = "Every claim is reported and settled by the end of development year 3."
_COUNTS = (
    "The number settled in a future year is the year's chain-ladder proportion γ̂ from the settled "
    "numbers, times the chain-ladder ultimate of the reported numbers."
)


def claim_numbers(draws: Draws) -> Draft:
    """Projecting the numbers reported and settled."""
    result, i, j = _portfolio(draws), pick(draws, [2, 3]), pick(draws, [2, 3])
    reported, gamma, number = result.reported, result.pattern.gamma, result.settled_counts[i, j]
    alone = Slip(
        "settled numbers alone",
        "Apply γ to the ultimate number reported.",
        result.settled.payments[i, j],
    )
    return Draft(
        [f"These claim numbers are for {data.book(draws)}. {_CLOSED} {_COUNTS}", *_numbers(result)],
        [
            calculate(
                f"the ultimate number of claims reported for {common.named(result, i)}",
                2,
                slips.reserve_target(reported, i, ultimate=True),
                lambda: steps.projection_steps(reported, [i], "numbers reported"),
                decimals=1,
            ),
            calculate(
                f"the proportion of claims that is settled in development year {j}",
                2,
                about(
                    gamma[j],
                    0,
                    slips.slip("cumulative for incremental", result.pattern.beta[j]),
                    slips.slip("development year off by one", gamma[j - 1]),
                    plus=0.00015,
                ),
                lambda: steps.share_steps(result),
                decimals=4,
            ),
            calculate(
                "the number of that accident year's claims to be settled in that development year",
                1,
                about(number, 0, alone, plus=0.0002 * reported.completed[i, -1]),
                lambda: [steps.settlement_step(result, [i])],
                decimals=1,
            ),
        ],
    )


def average_cost(draws: Draws) -> Draft:
    """The chain ladder on cumulative cost per settled claim."""
    result, i = _portfolio(draws, "cumulative"), pick(draws, [2, 3])
    costs, paid, year = result.average_costs, result.triangle.diagonal[i], common.named(result, i)
    assert costs is not None
    now, ultimate, settled = (
        costs.triangle.diagonal[i],
        costs.completed[i, -1],
        result.settled.triangle.diagonal[i],
    )
    per_report = Slip(
        "reported for settled",
        "Divide by the number settled.",
        paid / result.reported.triangle.diagonal[i],
    )
    whole = result.completed[i, -1]
    alone = Slip(
        "settled numbers alone",
        "Use the ultimate number reported.",
        result.settled.completed[i, -1] * ultimate - paid,
    )
    return Draft(
        [
            f"You are reserving {data.book(draws)}. {_CLOSED} You apply the chain ladder to "
            "the numbers reported, and to the cumulative payments per claim settled to date.",
            data.cumulative(result.triangle),
            *_numbers(result),
        ],
        [
            calculate(
                f"the average cost to date per settled claim for {year}",
                1,
                about(now, 0, per_report),
                lambda: [
                    one_line(
                        "Average cost",
                        "cost = paid to date / number settled to date",
                        fraction(term(paid), term(settled)),
                        now,
                        2,
                    )
                ],
                decimals=1,
            ),
            calculate(
                "that year's ultimate average cost",
                3,
                about(ultimate, 0.0003),
                lambda: steps.projection_steps(costs, [i], "average costs"),
                decimals=1,
            ),
            calculate(
                "the reserve for that year",
                2,
                about(
                    result.reserves[i],
                    0,
                    slips.slip("ultimate for reserve", whole),
                    alone,
                    plus=0.0005 * whole,
                ),
                lambda: [
                    *steps.projection_steps(result.reported, [i], "numbers reported"),
                    steps.product_step(result, [i]),
                ],
                show=True,
            ),
        ],
    )


def cost_by_delay(draws: Draws) -> Draft:
    """Average cost by the year of settlement."""
    result, i, j = _portfolio(draws), pick(draws, [2, 3]), pick(draws, [1, 2])
    triangle, settled, reserve = result.triangle, result.settled, result.reserves[i]
    pooled = np.nansum(triangle.increments[:, j]) / np.nansum(settled.triangle.increments[:, j])
    alone = (settled.payments[i] * result.cell_severities[i]).sum(where=result.future[i])
    target = about(
        reserve,
        0.001,
        slips.slip("ultimate for reserve", result.completed[i, -1]),
        Slip("settled numbers alone", "Apply γ to the ultimate number reported.", alone),
        Slip(
            "the chain ladder on payments",
            "Multiply numbers by costs.",
            chain_ladder(triangle).reserves[i],
        ),
    )
    return Draft(
        [
            f"You are reserving {data.book(draws)}. {_CLOSED} {_COUNTS} Each claim "
            "costs the simple average, for its development year, of the payments per "
            "claim settled.",
            data.incremental(triangle),
            *_numbers(result),
        ],
        [
            calculate(
                f"the average cost of a claim settled in development year {j}",
                2,
                about(
                    result.cell_severities[-1, j],
                    0,
                    slips.slip("weighted for simple average", pooled),
                    plus=0.5,
                ),
                lambda: [steps.severity_step(result, [j])],
                decimals=1,
            ),
            calculate(
                f"the reserve for {common.named(result, i)}",
                4,
                target,
                lambda: steps.steps(result, i),
                show=True,
            ),
        ],
    )


def _portfolio(draws: Draws, severity: str = "incremental") -> FrequencySeverityResult:
    """Claims that are reported quickly, settled slowly, and cost more the longer they take."""
    origins, claims = data.years(draws, 4), data.volumes(draws, 4, draws.uniform(250, 600))

    def counted(shares: list[float]) -> np.ndarray:
        weights = np.array(shares) * (1 + 0.1 * data.noise(draws, 4, 4))
        return (
            claims[:, None] * weights.cumsum(axis=1) / weights.sum(axis=1, keepdims=True)
        ).round()

    reported, settled = counted([0.82, 0.14, 0.03, 0.01]), counted([0.33, 0.38, 0.2, 0.09])
    costs = np.append(draws.uniform(200, 600), draws.uniform(1.3, 1.9, 3)).cumprod()
    payments = (np.diff(settled, prepend=0) * costs * (1 + 0.08 * data.noise(draws, 4, 4))).round()
    require((settled <= reported).all() and (np.diff(settled) > 0).all())
    paid, reports, closures = (
        data.upper_left(square, origins) for square in (payments.cumsum(axis=1), reported, settled)
    )
    return frequency_severity(paid, reports, closures, severity=severity)


def _numbers(result: FrequencySeverityResult) -> list[Html]:
    return [
        data.cells(result.reported.triangle.incremental, "Numbers of claims reported in each year"),
        data.cells(result.settled.triangle.incremental, "Numbers of claims settled in each year"),
    ]
