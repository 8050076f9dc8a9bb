"""The working of the chain ladder, and the steps that other methods share with it."""

from collections.abc import Iterable, Sequence

import numpy as np

from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import ChainLadderResult, Estimate
from course_lib.teaching.maths import added, figure, fraction, joined, places, term
from course_lib.teaching.variants import is_weighted
from course_lib.teaching.working.steps import FACTOR, MOST_LINES, Line, Step, origin_label


def steps(result: ChainLadderResult, row: int | None) -> list[Step]:
    """Factors, factors to ultimate, and reserves: of one row, or of all."""
    rows = open_rows(result, row)
    start = first_age(result, rows)
    return [
        factor_step(result.triangle, result._estimate, range(start, len(result.pattern._f))),
        to_ultimate_step(result.pattern, start),
        ultimate_step(result, rows),
        reserve_step(result, rows, total=row is None),
    ]


def open_rows(result: ReserveResult, row: int | None) -> list[int]:
    """The row asked for, or else every row that has something left to pay."""
    rows = np.flatnonzero(result._future.any(axis=1)).tolist() if row is None else [row]
    return rows or list(range(result.triangle.shape[0]))


def first_age(result: ReserveResult, rows: Sequence[int]) -> int:
    """The first factor that any of these rows needs."""
    return int(result.triangle._ages[list(rows)].min())


def amount_places(result: ReserveResult) -> int:
    """Decimals for the amounts that a method computed."""
    return places(result._completed[-MOST_LINES:], 6)


def latest(triangle: Triangle, i: int) -> str:
    """Row i's latest amount, as it goes into a formula."""
    row = triangle.values[i]
    return figure(row[~np.isnan(row)][-1], 6)


def factor_step(
    triangle: Triangle, estimate: Estimate, columns: Iterable[int], *, of: str = ""
) -> Step:
    """Each factor from the sums behind it. `of` says what the triangle holds."""
    values, shown = triangle.values, places(triangle.values, 6)
    weighted = is_weighted(triangle, estimate)
    lines = []
    for j in columns:
        used, numbers, label = estimate.used[:, j], "", ""
        if estimate.selected[j]:
            label = "Given"
        elif estimate.denominators[j] == 0:
            label = "Nothing to divide by"
        elif weighted:
            numbers = fraction(added(values[used, j + 1], shown), added(values[used, j], shown))
            if used.sum() > 1:
                sums = estimate.numerators[j], estimate.denominators[j]
                numbers += " = " + fraction(*(term(total, shown) for total in sums))
        else:
            ratios = triangle._ratios[used & (values[:, j] != 0), j]
            numbers = fraction(added(ratios, FACTOR), term(estimate.denominators[j]))
        lines.append(Line(f"f̂_{{{j}}}", numbers, estimate.pattern._f[j], FACTOR, label))
    if weighted:
        formula = fraction("Σ_{i} C_{i,j+1}", "Σ_{i} C_{i,j}") + ", over the same rows"
    else:
        formula = "the simple average of f_{i,j} = " + fraction("C_{i,j+1}", "C_{i,j}")
    excluded = lines and (estimate.used != triangle._observed[:, 1:]).any()
    note = "The excluded link ratios are left out." if excluded else ""
    return Step(f"Development factors {of}".strip(), f"f̂_{{j}} = {formula}", lines, note)


def to_ultimate_step(pattern: Pattern, start: int = 0) -> Step:
    """λ from the last column back to `start`."""
    f, to_ultimate, last = pattern._f, pattern._lambda, len(pattern._f)
    label = "Last column" if pattern.tail == 1 else "Tail factor"
    lines = [Line(f"λ̂_{{{last}}}", "", to_ultimate[last], FACTOR, label)]
    for j in reversed(range(start, last)):
        numbers = f"{term(f[j], FACTOR)} × {term(to_ultimate[j + 1], FACTOR)}"
        lines.append(Line(f"λ̂_{{{j}}}", numbers, to_ultimate[j], FACTOR))
    return Step("Factors to ultimate", "λ̂_{j} = f̂_{j} × λ̂_{j+1}, working from the right", lines)


def cumulative_share_step(pattern: Pattern, columns: Iterable[int]) -> Step:
    """β = 1 / λ."""
    to_ultimate, beta = pattern._lambda, pattern._beta
    lines = [
        Line(f"β̂_{{{j}}}", fraction("1", term(to_ultimate[j], FACTOR)), beta[j], FACTOR)
        for j in columns
    ]
    title = "Share of the ultimate reached by the end of each period"
    return Step(title, "β̂_{j} = " + fraction("1", "λ̂_{j}"), lines)


def incremental_share_step(pattern: Pattern, columns: Iterable[int]) -> Step:
    """γ as the differences of β."""
    beta, gamma = pattern._beta, pattern._gamma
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
    triangle, to_ultimate, shown = result.triangle, result.pattern._lambda, amount_places(result)
    ages = triangle._ages
    lines = [
        Line(
            f"Ĉ_{{{i},J}}",
            f"{latest(triangle, i)} × {term(to_ultimate[ages[i]], FACTOR)}",
            result._completed[i, -1],
            shown,
            origin_label(triangle, i),
        )
        for i in rows
    ]
    return Step(title, "Ĉ_{i,J} = C_{i,k} × λ̂_{k}, where k is the row's latest column", lines)


def reserve_step(result: ReserveResult, rows: Sequence[int], *, total: bool = False) -> Step:
    """Ultimate less latest, for any method."""
    triangle, shown, reserves = result.triangle, amount_places(result), result._reserves
    lines = [
        Line(
            f"R̂_{{{i}}}",
            f"{term(result._completed[i, -1], shown)} − {latest(triangle, i)}",
            reserves[i],
            shown,
            origin_label(triangle, i),
        )
        for i in rows
    ]
    lines += [total_line(result, rows)] if total else []
    return Step("Reserves", "R̂_{i} = ultimate − latest cumulative amount", lines)


def total_line(result: ReserveResult, rows: Sequence[int], symbol: str = "R̂") -> Line:
    """The sum of the origins' reserves."""
    shown = amount_places(result)
    numbers = added(result._reserves[list(rows)], shown)
    return Line(symbol, numbers, result.total_reserve, shown, "Total")


def payment_step(result: ReserveResult, cells: Iterable[Sequence[int]], mark: str = "") -> Step:
    """Future payments, for a result that the chain ladder projected. `mark` is a superscript."""
    triangle, shown = result.triangle, amount_places(result)
    f, ages = np.append(result.pattern._f, result.pattern.tail), triangle._ages
    payments, lines = result._payments, []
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
