"""The inflation-adjusted chain ladder: its working, questions and slips."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np

from course_lib.core.arrays import Array
from course_lib.core.errors import DataError
from course_lib.core.marking import Slip
from course_lib.core.markup import Html, table
from course_lib.core.pattern import Pattern
from course_lib.core.periods import MONTHS
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.lessons.chain_ladder import working as ladder
from course_lib.lessons.chain_ladder.slips import PatternSlips
from course_lib.lessons.kit import discounting, settings
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit.lesson import ASTAM, Lesson, Method
from course_lib.lessons.kit.maths import added, figure, fraction, joined, places, term
from course_lib.lessons.kit.parts import (
    about,
    calculate,
    named,
    one_line,
    reserve_part,
)
from course_lib.lessons.kit.portfolios import NO_TAIL, Draws, pick
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.kit.settings import Setting
from course_lib.lessons.kit.slips import Recipe, Variants, worked_through
from course_lib.lessons.kit.steps import (
    MOST_LINES,
    Line,
    Step,
    amount_places,
    open_rows,
    origin_label,
    total_line,
)
from course_lib.methods.chain_ladder import Estimate, estimate_pattern, project
from course_lib.methods.inflation import (
    InflationResult,
    inflate,
    inflation_adjusted_chain_ladder,
    inflation_index,
    rates_needed,
    relative_index,
)

_TIMING = (
    "Payments are made at mid-year, and each rate runs from the middle of its year to the middle "
    "of the next."
)


def steps(result: InflationResult, row: int | None) -> list[Step]:
    """Restate, project, and inflate."""
    rows, real = open_rows(result, row), result.real
    columns = range(ladder.first_age(result, rows), len(real.pattern.f))
    to_come = result.future
    future = [(i, j) for i in rows for j in np.flatnonzero(to_come[i]).tolist()]
    # A large triangle has too many cells to list, so its newest row stands for the others.
    cells = future if len(future) <= MOST_LINES else [c for c in future if c[0] == rows[-1]]
    first = [
        Step("The inflation index", "", table=table(result.index, places(result.q, 6))),
        restated_step(result),
        ladder.factor_step(real.triangle, real.estimate, columns, of="of the restated amounts"),
    ]
    if result.money_of is not None:
        *between, last = ladder.steps(real, row)[1:]
        return [*first, *between, replace(last, title=f"Reserves, in the money of {result.money}")]
    return [
        *first,
        ladder.payment_step(real, cells, "^{a}"),
        reserve_step(result, rows, total=row is None),
    ]


def discounted(result: InflationResult, row: int | None, rate: float, timing: float) -> list[Step]:
    """The steps to a present value, which in one period's money needs a real rate."""
    *first, last = discounting.steps(result, row, rate, timing)
    note = "The payments are all in one period's money, so r must be a real rate, net of inflation."
    return [*first, last if result.money_of is None else replace(last, note=note)]


def index_step(index: Sequence[float]) -> Step:
    """Each value of an index from the one before it."""
    lines = [Line("Q_{0}", "", index[0], 3)] + [
        Line(f"Q_{{{t}}}", f"{term(index[t - 1], 3)} × {figure(q / index[t - 1])}", q, 3)
        for t, q in enumerate(index)
        if t
    ]
    return Step("The inflation index", "Q_{t+1} = Q_{t} × (1 + g_{t})", lines)


def restated_step(result: InflationResult, rows: Iterable[int] | None = None) -> Step:
    """Past payments in one period's money: cell by cell, then as a cumulative triangle."""
    triangle, restated, q = result.as_paid, result.real.triangle, result.q
    shown, given, calendar = (
        amount_places(result),
        places(triangle.values, 6),
        triangle.calendar(),
    )
    paid, adjusted, observed = triangle.increments, restated.increments, triangle.observed
    few = observed.sum() <= MOST_LINES
    chosen = rows or (range(len(paid)) if few else [0])
    lines = [
        Line(
            f"X^{{a}}_{{{i},{j}}}",
            f"{term(paid[i, j], given)} × {_ratio(q[result.base_period], q[calendar[i, j]])}",
            adjusted[i, j],
            shown,
            origin_label(triangle, i),
        )
        for i in chosen
        for j in np.flatnonzero(observed[i])
    ]
    caption = "The restated payments, added along each row"
    small = rows is None and observed.size <= MOST_LINES**2
    money, then = f"the latest {triangle.development}'s money", "Q now"
    if result.money_of is not None:
        money, then = f"the money of {result.money}", f"Q in {result.money}"
    return Step(
        f"Past payments in {money}",
        "X^{a}_{i,j} = X_{i,j} × " + fraction(then, "Q when paid"),
        lines,
        "" if few or rows else "The other rows are restated in the same way.",
        table(restated.cumulative, shown, caption=caption) if small else None,
    )


def reserve_step(result: InflationResult, rows: Sequence[int], *, total: bool = False) -> Step:
    """Each projected payment in the money of its own period, summed along the row."""
    triangle, q, shown = result.triangle, result.q, amount_places(result)
    calendar, real, now = triangle.calendar(), result.real.payments, triangle.now
    payments, reserves, future, lines = result.payments, result.reserves, result.future, []
    for i in rows:
        columns = np.flatnonzero(future[i])
        terms = (
            f"{term(real[i, j], shown)} × {_ratio(q[calendar[i, j]], q[now])}" for j in columns
        )
        numbers = joined("+", terms)
        numbers += f" = {added(payments[i, columns], shown)}" if len(columns) > 1 else ""
        lines.append(Line(f"R̂_{{{i}}}", numbers, reserves[i], shown, origin_label(triangle, i)))
    return Step(
        "Reserves, with future inflation put back",
        "R̂_{i} = Σ_{j} X̂^{a}_{i,j} × " + fraction("Q when paid", "Q now"),
        lines + ([total_line(result, rows)] if total else []),
    )


def _ratio(top: float, bottom: float) -> str:
    return fraction(figure(top, 6), figure(bottom, 6))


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
                lambda: [index_step(q[:4].tolist())],
                decimals=2,
                given=f"The index is 100 in {first}.",
            ),
            calculate(
                f"the value in {last} money of all that {named(result, i)} has paid",
                2,
                about(
                    restated,
                    0.0007,
                    slips.slip("inflation ignored", paid.sum()),
                    Slip(
                        "index upside down",
                        "Old payments are worth more in today's money.",
                        paid @ (1 / relative),
                    ),
                ),
                lambda: [
                    restated_step(result, [i]),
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
                about(real.pattern.f[0], 0.0003, slips.slip("inflation ignored", plain)),
                lambda: [
                    restated_step(result),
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
                    slips.slip("inflation ignored", ignored),
                    slips.slip("ultimate for reserve", real.completed[:, -1].sum()),
                ),
                lambda: [
                    index_step(result.q.tolist()),
                    restated_step(result),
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
            reserve_part(
                slips,
                result,
                None,
                lambda: [reserve_step(result, [1, 2], total=True)],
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


class InflationSlips(PatternSlips):
    """Slips in restating the payments, on top of those in the factors."""

    advice: ClassVar[Mapping[str, str]] = {
        **PatternSlips.advice,
        "totals to date restated": (
            "Restate each period's payments, and only then add along the row."
        ),
        "inflation ignored": "Restate the payments in today's money before you project them.",
        "future inflation left out": (
            "Inflate each projected payment to the period in which it falls."
        ),
        "the latest period's money": "Restate every amount in the money of the period asked for.",
    }
    misreadable = False

    def source(self, result: InflationResult) -> tuple[Triangle, Estimate]:
        return result.real.triangle, result.real.estimate

    def with_pattern(self, result: InflationResult, pattern: Pattern) -> ReserveResult:
        return _from_real(result, project(result.real.triangle, pattern), result.q)

    def mistaken(self, result: Any) -> Variants:
        return super().mistaken(result) + worked_through(_inflation_slips(result))

    def rounded(self, result: Any) -> Variants:
        return super().rounded(result) + worked_through(
            (f"an index from 100 rounded to {words}", partial(_with_index, result, index))
            for d, words in ((2, "2 decimals"), (1, "1 decimal"))
            for index in [(100 * result.q / result.q[0]).round(d)]
        )


def _from_real(result: InflationResult, real: Array, index: Array) -> ReserveResult:
    """The result from a completed triangle in one period's money."""
    paid = result.as_paid
    if result.money_of is None:
        real = inflate(paid, real, relative_index(paid, index, result.base_period))
        return replace(result, completed=real)
    restated = replace(paid, values=np.where(paid.observed, real, np.nan))
    return replace(result, triangle=restated, completed=real)


def _ladder(triangle: Triangle, values: Array) -> Array:
    data = replace(triangle, values=values)
    return project(data, estimate_pattern(data).pattern)


def _with_index(result: InflationResult, index: Array, base: int | None = None) -> ReserveResult:
    paid = result.as_paid
    relative = relative_index(paid, index, result.base_period if base is None else base)
    return _from_real(result, _ladder(paid, (paid.increments / relative).cumsum(axis=1)), index)


def _inflation_slips(result: InflationResult) -> list[Recipe]:
    paid, index, level = result.as_paid, result.q, np.ones(len(result.q))
    totals = paid.values / relative_index(paid, index, result.base_period)
    money: Recipe = (
        "future inflation left out",
        lambda: _from_real(result, result.real.completed, level),
    )
    if result.money_of is not None:
        money = "the latest period's money", lambda: _with_index(result, index, paid.now)
    return [
        ("inflation ignored", lambda: _with_index(result, level)),
        money,
        ("totals to date restated", lambda: _from_real(result, _ladder(paid, totals), index)),
    ]


def _run(
    triangle: Triangle, inflation: float | list[float], money_of: str | None = None
) -> InflationResult:
    index = _index(inflation, triangle, money_of)
    return inflation_adjusted_chain_ladder(triangle, index, money_of=money_of)


def _index(rates: float | list[float], triangle: Triangle, money_of: str | None) -> Any:
    """One rate is an annual one. A list has the rate from each calendar period to the next."""
    steps = rates_needed(triangle, money_of)
    if not isinstance(rates, list):
        growth = max(1 + rates, 0) ** (MONTHS[triangle.development] / 12)
        rates = np.full(steps, growth - 1).tolist()
    if len(rates) not in (steps, max(steps, rates_needed(triangle))):
        first, last = triangle.calendar_labels([0, steps])
        raise DataError(
            f"Inflation has {len(rates)} rates. Give one a year for all, or {steps}: the first "
            f"{triangle.now} for the past {triangle.development}s, and any others for the future. "
            f"They run from {first} to {last}, each from one {triangle.development} to the next."
        )
    return inflation_index(rates)


slips = InflationSlips()
_RATES = "3% a year, or a rate for each past and future step"
INFLATION = Setting(
    "inflation",
    "Inflation",
    _RATES,
    settings.shares(1),
    if_missing=f"Type {_RATES}. Rates in a table are not read.",
)
MONEY_OF = Setting("money_of", "In the money of", "a year, for every amount, past and future")

LESSON = Lesson(
    name="inflation",
    title="Inflation",
    notebook="03_inflation",
    letters="IN",
    exams=(ASTAM,),
    methods=(
        Method(
            name="inflation_adjusted_chain_ladder",
            short="inflation",
            title="Inflation-adjusted chain ladder",
            run=_run,
            result=InflationResult,
            needs=(INFLATION,),
            takes=(MONEY_OF,),
            working=steps,
            discounted=discounted,
            slips=slips,
            multiplies_latest=True,
        ),
    ),
    questions={
        1: restating,
        2: whole_method,
    },
)
