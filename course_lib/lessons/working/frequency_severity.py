"""The working of the frequency-severity reserve."""

from collections.abc import Iterable, Sequence

import numpy as np

from course_lib.core.markup import Html, table
from course_lib.lessons.kit.maths import added, figure, fraction, joined, places, term
from course_lib.lessons.kit.steps import FACTOR, MOST_LINES, Line, Step, origin_label
from course_lib.lessons.working import chain_ladder as cl
from course_lib.methods.chain_ladder import ChainLadderResult
from course_lib.methods.frequency_severity import FrequencySeverityResult


def steps(result: FrequencySeverityResult, row: int | None) -> list[Step]:
    """The numbers of claims, their cost, and the product."""
    rows, from_reports = cl.open_rows(result, row), result.count_basis != "settled"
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
    columns = range(cl.first_age(result, rows) + 1, result.triangle.shape[1])
    return [
        *projection_steps(counted, rows, name),
        *(share_steps(result) if from_reports else []),
        settlement_step(result, rows),
        severity_step(result, columns),
        reserve_step(result, rows, total=row is None),
    ]


def projection_steps(part: ChainLadderResult, rows: Sequence[int], name: str) -> list[Step]:
    """The chain ladder on one of the triangles."""
    start = cl.first_age(part, rows)
    columns = range(start, len(part.pattern.f))
    return [
        cl.factor_step(part.triangle, part.estimate, columns, of=f"of the {name}"),
        cl.to_ultimate_step(part.pattern, start),
        cl.ultimate_step(part, rows, f"Ultimate {name}"),
    ]


def share_steps(result: FrequencySeverityResult) -> list[Step]:
    """γ of the numbers settled."""
    settled, last = result.settled, len(result.pattern.f)
    return [
        cl.factor_step(
            settled.triangle, settled.estimate, range(last), of="of the numbers settled"
        ),
        cl.to_ultimate_step(result.pattern),
        cl.cumulative_share_step(result.pattern, range(last + 1)),
        cl.incremental_share_step(result.pattern, range(last + 1)),
    ]


def settlement_step(result: FrequencySeverityResult, rows: Sequence[int]) -> Step:
    """The number of claims that settles in each future cell."""
    settled, title = result.settled, "Numbers still to settle"
    if result.count_basis == "settled":
        step = cl.payment_step(
            settled, [(i, j) for i in rows for j in np.flatnonzero(settled.future[i]).tolist()]
        )
        return Step(title, step.formula, step.lines)
    gamma, beta, ages = result.pattern.gamma, result.pattern.beta, settled.triangle.ages
    reported, future, lines = result.reported.completed[:, -1], result.future, []
    formula = "N_{i,j} = γ̂_{j} × ultimate number reported"
    if still_open := result.count_basis == "open":
        formula = "N_{i,j} = (ultimate number reported − settled to date) × γ̂_{j} / (1 − β̂_{k})"
    for i in rows:
        for j in np.flatnonzero(future[i]):
            if not still_open:
                numbers = f"{term(gamma[j], FACTOR)} × {figure(reported[i], 6)}"
            elif j < len(gamma) and 1 - beta[ages[i]] > 1e-12:
                numbers = f"({figure(reported[i], 6)} − {cl.latest(settled.triangle, i)}) × "
                numbers += fraction(term(gamma[j], FACTOR), f"1 − {term(beta[ages[i]], FACTOR)}")
            else:
                numbers = ""
            label = origin_label(result.triangle, i)
            lines.append(Line(f"N_{{{i},{j}}}", numbers, result.settled_counts[i, j], 3, label))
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
        lines.append(Line(f"s_{{{j}}}", numbers, average, shown))
    formula = "s_{j} = the average, down column j, of " + fraction("payments", "number settled")
    return Step(
        "Cost per claim settled in each period", formula, lines, table=_observed_costs(result)
    )


def reserve_step(
    result: FrequencySeverityResult, rows: Sequence[int], *, total: bool = False
) -> Step:
    """Numbers times costs, along each row."""
    numbers, costs, shown = result.settled_counts, result.cell_severities, cl.amount_places(result)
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
    lines += [cl.total_line(result, rows)] if total else []
    return Step("Reserves", "R̂_{i} = Σ_{j} N_{i,j} × s_{j}, over the future cells", lines)


def product_step(
    result: FrequencySeverityResult, rows: Sequence[int], *, total: bool = False
) -> Step:
    """The ultimate number times the ultimate average cost, less what is paid."""
    numbers, costs = result.settled_counts.sum(axis=1), result.cell_severities[:, -1]
    triangle, shown, reserves = result.triangle, cl.amount_places(result), result.reserves
    lines = [
        Line(
            f"R̂_{{{i}}}",
            f"{figure(numbers[i], 6)} × {figure(costs[i], 6)} − {cl.latest(triangle, i)}",
            reserves[i],
            shown,
            origin_label(triangle, i),
        )
        for i in rows
    ]
    lines += [cl.total_line(result, rows)] if total else []
    return Step("Reserves", "R̂_{i} = ultimate number × ultimate average cost − paid to date", lines)


def _observed_costs(result: FrequencySeverityResult) -> Html | None:
    costs = result.severities.where(~result.future).dropna(axis=1, how="all")
    if costs.size > MOST_LINES**2:
        return None
    return table(costs, places(costs, 6), caption="Observed cost per settled claim")
