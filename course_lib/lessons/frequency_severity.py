"""Frequency-severity methods: the working and questions."""

from collections.abc import Iterable, Sequence

import numpy as np

from course_lib.core.marking import Slip
from course_lib.core.markup import Html, table
from course_lib.lessons.chain_ladder import working as ladder
from course_lib.lessons.chain_ladder.slips import slips
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit import settings
from course_lib.lessons.kit.lesson import ASTAM, Lesson, Method
from course_lib.lessons.kit.maths import added, figure, fraction, joined, places, term
from course_lib.lessons.kit.parts import (
    about,
    calculate,
    named,
    one_line,
)
from course_lib.lessons.kit.portfolios import Draws, pick, require
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.kit.settings import Setting
from course_lib.lessons.kit.steps import (
    FACTOR,
    MOST_LINES,
    Line,
    Step,
    amount_places,
    latest,
    open_rows,
    origin_label,
    total_line,
)
from course_lib.methods.chain_ladder import ChainLadderResult, chain_ladder
from course_lib.methods.frequency_severity import FrequencySeverityResult, frequency_severity

_CLOSED = "Every claim is reported and settled by the end of development year 3."
_COUNTS = (
    "The number settled in a future year is the year's chain-ladder proportion γ̂ from the settled "
    "numbers, times the chain-ladder ultimate of the reported numbers."
)
_FROM_REPORTS = "This question applies γ to the ultimate number reported."


def steps(result: FrequencySeverityResult, row: int | None) -> list[Step]:
    """The numbers of claims, their cost, and the product."""
    rows, from_reports = open_rows(result, row), result.count_basis != "settled"
    counted = result.reported if from_reports else result.settled
    name = "numbers reported" if from_reports else "numbers settled"
    if costs := result.average_costs:
        averages = Step(
            "Average cost per settled claim",
            fraction("paid to date", "number settled to date"),
            table=_observed_costs(result),
        )
        return [
            *projection_steps(counted, rows, name),
            averages,
            *projection_steps(costs, rows, "average costs"),
            product_step(result, rows, total=row is None),
        ]
    columns = range(ladder.first_age(result, rows) + 1, result.triangle.shape[1])
    return [
        *projection_steps(counted, rows, name),
        *(share_steps(result) if from_reports else []),
        settlement_step(result, rows),
        severity_step(result, columns),
        reserve_step(result, rows, total=row is None),
    ]


def projection_steps(part: ChainLadderResult, rows: Sequence[int], name: str) -> list[Step]:
    """The chain ladder on one of the triangles."""
    start = ladder.first_age(part, rows)
    columns = range(start, len(part.pattern.f))
    return [
        ladder.factor_step(part.triangle, part.estimate, columns, of=f"of the {name}"),
        ladder.to_ultimate_step(part.pattern, start),
        ladder.ultimate_step(part, rows, f"Ultimate {name}"),
    ]


def share_steps(result: FrequencySeverityResult) -> list[Step]:
    """γ of the numbers settled."""
    settled, last = result.settled, len(result.pattern.f)
    return [
        ladder.factor_step(
            settled.triangle, settled.estimate, range(last), of="of the numbers settled"
        ),
        ladder.to_ultimate_step(result.pattern),
        ladder.cumulative_share_step(result.pattern, range(last + 1)),
        ladder.incremental_share_step(result.pattern, range(last + 1)),
    ]


def settlement_step(result: FrequencySeverityResult, rows: Sequence[int]) -> Step:
    """The number of claims that settles in each future cell."""
    settled, title = result.settled, "Numbers still to settle"
    if result.count_basis == "settled":
        step = ladder.payment_step(
            settled, [(i, j) for i in rows for j in np.flatnonzero(settled.future[i]).tolist()]
        )
        return Step(title, step.formula, step.lines)
    gamma, beta, ages = result.pattern.gamma, result.pattern.beta, settled.triangle.ages
    reported, future, lines = result.reported.completed[:, -1], result.future, []
    formula = "X̃^{s}_{i,j} = γ̂_{j} × ultimate number reported"
    if still_open := result.count_basis == "open":
        formula = "X̃^{s}_{i,j} = (ultimate number reported − settled to date) × γ̂_{j} / (1 − β̂_{k})"
    for i in rows:
        for j in np.flatnonzero(future[i]):
            if not still_open:
                numbers = f"{term(gamma[j], FACTOR)} × {figure(reported[i], 6)}"
            elif j < len(gamma) and 1 - beta[ages[i]] > 1e-12:
                numbers = f"({figure(reported[i], 6)} − {latest(settled.triangle, i)}) × "
                numbers += fraction(term(gamma[j], FACTOR), f"1 − {term(beta[ages[i]], FACTOR)}")
            else:
                numbers = ""
            label = origin_label(result.triangle, i)
            lines.append(
                Line(f"X̃^{{s}}_{{{i},{j}}}", numbers, result.settled_counts[i, j], 3, label)
            )
    return Step(title, formula, lines)


def severity_step(result: FrequencySeverityResult, columns: Iterable[int]) -> Step:
    """Each column's average cost per claim settled in it."""
    paid, settled, costs = (
        result.triangle.increments,
        result.settled.triangle.increments,
        result.cell_severities,
    )
    shown, lines = places(costs, 6), []
    for j in columns:
        observed, average = result.triangle.observed[:, j], costs[-1, j]
        each = costs[observed & (settled[:, j] > 0), j]
        pooled = np.nansum(settled[:, j]) * average, np.nansum(paid[:, j])
        if np.isnan(average):
            continue
        if each.size and np.isclose(each.mean(), average, rtol=1e-12):
            numbers = fraction(added(each, shown), str(len(each)))
        elif each.size and np.isclose(*pooled, rtol=1e-12):
            sums = (added(part[observed, j], places(part, 6)) for part in (paid, settled))
            numbers = fraction(*sums)
        else:
            numbers = ""
        lines.append(Line(f"ȳ_{{{j}}}", numbers, average, shown))
    formula = "ȳ_{j} = the average, down column j, of " + fraction("payments", "number settled")
    return Step(
        "Cost per claim settled in each period", formula, lines, table=_observed_costs(result)
    )


def reserve_step(
    result: FrequencySeverityResult, rows: Sequence[int], *, total: bool = False
) -> Step:
    """Numbers times costs, along each row."""
    numbers, costs, shown = result.settled_counts, result.cell_severities, amount_places(result)
    due, reserves = result.future & (numbers != 0), result.reserves
    lines = [
        Line(
            f"R̂_{{{i}}}",
            joined(
                "+",
                (
                    f"{term(numbers[i, j], 3)} × {figure(costs[i, j], 6)}"
                    for j in np.flatnonzero(due[i])
                ),
            ),
            reserves[i],
            shown,
            origin_label(result.triangle, i),
        )
        for i in rows
    ]
    lines += [total_line(result, rows)] if total else []
    return Step("Reserves", "R̂_{i} = Σ_{j} X̃^{s}_{i,j} × ȳ_{j}, over the future cells", lines)


def product_step(
    result: FrequencySeverityResult, rows: Sequence[int], *, total: bool = False
) -> Step:
    """The ultimate number times the ultimate average cost, less what is paid."""
    numbers, costs = result.settled_counts.sum(axis=1), result.cell_severities[:, -1]
    triangle, shown, reserves = result.triangle, amount_places(result), result.reserves
    lines = [
        Line(
            f"R̂_{{{i}}}",
            f"{figure(numbers[i], 6)} × {figure(costs[i], 6)} − {latest(triangle, i)}",
            reserves[i],
            shown,
            origin_label(triangle, i),
        )
        for i in rows
    ]
    lines += [total_line(result, rows)] if total else []
    return Step("Reserves", "R̂_{i} = ultimate number × ultimate average cost − paid to date", lines)


def _observed_costs(result: FrequencySeverityResult) -> Html | None:
    costs = result.severities.where(~result.future).dropna(axis=1, how="all")
    if costs.size > MOST_LINES**2:
        return None
    return table(costs, places(costs, 6), caption="Observed cost per settled claim")


def claim_numbers(draws: Draws) -> Draft:
    """Projecting the numbers reported and settled."""
    result, i, j = _portfolio(draws), pick(draws, [2, 3]), pick(draws, [2, 3])
    reported, gamma, number = result.reported, result.pattern.gamma, result.settled_counts[i, j]
    alone = Slip(
        "settled numbers alone",
        _FROM_REPORTS,
        result.settled.payments[i, j],
    )
    return Draft(
        [f"These claim numbers are for {data.book(draws)}. {_CLOSED} {_COUNTS}", *_numbers(result)],
        [
            calculate(
                f"the ultimate number of claims reported for {named(result, i)}",
                2,
                slips.reserve_target(reported, i, ultimate=True),
                lambda: projection_steps(reported, [i], "numbers reported"),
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
                lambda: share_steps(result),
                decimals=4,
            ),
            calculate(
                "the number of that accident year's claims to be settled in that development year",
                1,
                about(number, 0, alone, plus=0.0002 * reported.completed[i, -1]),
                lambda: [settlement_step(result, [i])],
                decimals=1,
            ),
        ],
    )


def average_cost(draws: Draws) -> Draft:
    """The chain ladder on cumulative cost per settled claim."""
    result, i = _portfolio(draws, "cumulative"), pick(draws, [2, 3])
    costs, paid, year = result.average_costs, result.triangle.diagonal[i], named(result, i)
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
        "This question takes the ultimate number from the claims reported.",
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
                lambda: projection_steps(costs, [i], "average costs"),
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
                    *projection_steps(result.reported, [i], "numbers reported"),
                    product_step(result, [i]),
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
        Slip("settled numbers alone", _FROM_REPORTS, alone),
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
                lambda: [severity_step(result, [j])],
                decimals=1,
            ),
            calculate(
                f"the reserve for {named(result, i)}",
                4,
                target,
                lambda: steps(result, i),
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


SEVERITY = Setting(
    "severity", "Severity", "per claim settled", choices=("incremental", "cumulative")
)
COUNTS = Setting(
    "counts", "Future counts from", "their basis", choices=("reported", "settled", "open")
)

LESSON = Lesson(
    name="frequency-severity",
    title="Frequency-severity",
    notebook="10_frequency_severity",
    letters="FS",
    exams=(ASTAM,),
    methods=(
        Method(
            name="frequency_severity",
            title="Frequency-severity",
            run=frequency_severity,
            result=FrequencySeverityResult,
            needs=(settings.REPORTED, settings.SETTLED),
            takes=(SEVERITY, COUNTS),
            working=steps,
        ),
    ),
    questions={
        1: claim_numbers,
        2: average_cost,
        3: cost_by_delay,
    },
)
