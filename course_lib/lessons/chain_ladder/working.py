"""The working of the chain ladder, and the steps that other methods share with it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.lessons.chain_ladder.factors import factor_step as factor_step
from course_lib.lessons.kit import discounting
from course_lib.lessons.kit.maths import ends, fraction, joined, term
from course_lib.lessons.kit.steps import (
    FACTOR,
    Line,
    Step,
    amount_places,
    latest,
    open_rows,
    origin_label,
    subtraction_step,
)
from course_lib.methods.chain_ladder import ChainLadderResult


def steps(result: ChainLadderResult, row: int | None) -> list[Step]:
    """Factors, factors to ultimate, and reserves: of one row, or of all."""
    rows = open_rows(result, row)
    start = first_age(result, rows)
    return [
        factor_step(result.triangle, result.estimate, range(start, len(result.pattern.unfolded.f))),
        to_ultimate_step(result.pattern, start),
        ultimate_step(result, rows),
        subtraction_step(result, rows, total=row is None),
    ]


def steps_without_amounts(result: ChainLadderResult) -> list[Step]:
    """The factors and their products, which are all that link ratios alone can give."""
    factors = factor_step(result.triangle, result.estimate, range(len(result.pattern.f)))
    return [factors, to_ultimate_step(result.pattern)]


def discounted(result: ReserveResult, row: int | None, rate: float, timing: float) -> list[Step]:
    """The steps to a present value, with a word on how rounded factors spread the payments."""
    payments, *rest = discounting.steps(result, row, rate, timing)
    note = (
        "Each projected amount is the ultimate divided by its column's rounded λ̂, so that the "
        "payments add to the reserve."
    )
    return [payments if result.pattern.decimals is None else replace(payments, note=note), *rest]


def first_age(result: ReserveResult, rows: Sequence[int]) -> int:
    """The first factor that any of these rows needs."""
    return int(result.triangle.ages[list(rows)].min())


def to_ultimate_step(pattern: Pattern, start: int = 0) -> Step:
    """λ from the last column back to `start`."""
    pattern = pattern.unfolded
    f, to_ultimate, last, decimals = pattern.f, pattern.lambdas, len(pattern.f), pattern.decimals
    label = "Last column" if pattern.tail == 1 else "Tail factor"
    lines = [Line(f"λ̂_{{{last}}}", "", to_ultimate[last], decimals or FACTOR, label)]
    for j in reversed(range(start, last)):
        if decimals is None:
            numbers = f"{term(f[j], FACTOR)} × {term(to_ultimate[j + 1], FACTOR)}"
        else:
            onward = [*f[j:], pattern.tail] if pattern.tail != 1 else f[j:]
            numbers = joined("×", (term(factor, decimals) for factor in ends(onward)))
        lines.append(Line(f"λ̂_{{{j}}}", numbers, to_ultimate[j], decimals or FACTOR))
    formula = "λ̂_{j} = f̂_{j} × λ̂_{j+1}, working from the right"
    if decimals is not None:
        formula = f"λ̂_{{j}} = f̂_{{j}} × f̂_{{j+1}} × ⋯, rounded once, to {decimals} decimals"
    return Step("Factors to ultimate", formula, lines)


def cumulative_share_step(pattern: Pattern, columns: Iterable[int]) -> Step:
    """β = 1 / λ."""
    to_ultimate, beta = pattern.unfolded.lambdas, pattern.unfolded.beta
    lines = [
        Line(f"β̂_{{{j}}}", fraction("1", term(to_ultimate[j], FACTOR)), beta[j], FACTOR)
        for j in columns
    ]
    title = "Share of the ultimate reached by the end of each period"
    return Step(title, "β̂_{j} = " + fraction("1", "λ̂_{j}"), lines)


def incremental_share_step(pattern: Pattern, columns: Iterable[int]) -> Step:
    """γ as the differences of β."""
    beta, gamma = pattern.beta, pattern.gamma
    lines = [
        Line(
            f"γ̂_{{{j}}}",
            f"{term(beta[j], FACTOR)} − {term(beta[j - 1], FACTOR)}" if j else "",
            gamma[j],
            FACTOR,
        )
        for j in columns
    ]
    title = "Share of the ultimate that falls in each period"
    return Step(title, "γ̂_{j} = β̂_{j} − β̂_{j−1}, and γ̂_{0} = β̂_{0}", lines)


def ultimate_step(result: ReserveResult, rows: Iterable[int], title: str = "Ultimates") -> Step:
    """Latest × λ, for a result that the chain ladder projected."""
    triangle, to_ultimate, shown = result.triangle, result.pattern.lambdas, amount_places(result)
    ages, decimals = triangle.ages, result.pattern.decimals or FACTOR
    lines = [
        Line(
            f"Ĉ_{{{i},J}}",
            f"{latest(triangle, i)} × {term(to_ultimate[ages[i]], decimals)}",
            result.completed[i, -1],
            shown,
            origin_label(triangle, i),
        )
        for i in rows
    ]
    return Step(title, "Ĉ_{i,J} = C_{i,k} × λ̂_{k}, where k is the row's latest column", lines)


def payment_step(result: ReserveResult, cells: Iterable[Sequence[int]], mark: str = "") -> Step:
    """Future payments, for a result that the chain ladder projected. `mark` is a superscript."""
    triangle, shown = result.triangle, amount_places(result)
    f, ages = result.pattern.growth, triangle.ages
    payments, lines = result.payments, []
    for i, j in cells:
        growth = [term(factor, FACTOR) for factor in f[ages[i] : j - 1]]
        numbers = joined("×", [latest(triangle, i), *growth, f"({term(f[j - 1], FACTOR)} − 1)"])
        symbol = f"X̂{mark}_{{{i},{j}}}"
        lines.append(Line(symbol, numbers, payments[i, j], shown, origin_label(triangle, i)))
    formula = (
        f"X̂{mark}_{{i,j}} = C{mark}_{{i,k}} × f̂_{{k}} × ⋯ × f̂_{{j−2}} × (f̂_{{j−1}} − 1), "
        "where k is the row's latest column"
    )
    return Step("Future payments", formula, lines)
