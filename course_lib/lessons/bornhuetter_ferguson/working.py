"""The working of Bornhuetter-Ferguson, and of the methods that reserve in the same way."""

from collections.abc import Iterable, Sequence

from course_lib.lessons.chain_ladder import working as ladder
from course_lib.lessons.kit.exhibits import exhibit_of, exhibit_working, is_pooled
from course_lib.lessons.kit.maths import figure, term
from course_lib.lessons.kit.steps import (
    FACTOR,
    Line,
    Step,
    amount_places,
    open_rows,
    origin_label,
    total_line,
)
from course_lib.methods.bornhuetter_ferguson import CredibilityResult


def steps(result: CredibilityResult, row: int | None, weight: str = "β̂_{k}") -> list[Step]:
    """The pattern, the exhibit's columns, and the credibility form with this `weight`."""
    rows = open_rows(result, row)
    start = 0 if row is None or is_pooled(exhibit_of(result)) else ladder.first_age(result, rows)
    factors, to_ultimate, _ = pattern_steps(result, start)
    columns = exhibit_working(result, row)
    return [factors, to_ultimate, *columns, credibility_step(result, rows, weight)]


def pattern_steps(result: CredibilityResult, start: int = 0) -> list[Step]:
    """f, λ and β from column `start` on."""
    last = len(result.pattern.unfolded.f)
    return [
        ladder.factor_step(result.triangle, result.estimate, range(start, last)),
        ladder.to_ultimate_step(result.pattern, start),
        ladder.cumulative_share_step(result.pattern, range(start, last + 1)),
    ]


def prior_step(result: CredibilityResult, rows: Iterable[int], premiums: Sequence[float]) -> Step:
    """Each prior as a loss ratio times a premium."""
    lines = [
        Line(
            f"μ_{{{i}}}",
            f"{figure(result.priors[i] / premiums[i])} × {figure(premiums[i], 8)}"
            if premiums[i]
            else "",
            result.priors[i],
            amount_places(result),
            origin_label(result.triangle, i),
        )
        for i in rows
    ]
    return Step("Prior ultimates", "μ_{i} = loss ratio × earned premium", lines)


def reserve_step(
    result: CredibilityResult, rows: Sequence[int], *, total: bool = False, expected: str = "μ"
) -> Step:
    """(1 − β) times the expected ultimate, whose symbol is `expected`."""
    beta, shown, reserves = result.paid_share, amount_places(result), result.reserves
    lines = [
        Line(
            f"R̃_{{{i}}}",
            f"(1 − {term(beta[i], FACTOR)}) × {figure(result.expected[i], 6)}",
            reserves[i],
            shown,
            origin_label(result.triangle, i),
        )
        for i in rows
    ]
    lines += [total_line(result, rows, "R̃")] if total else []
    formula = f"R̃_{{i}} = (1 − β̂_{{k}}) × {expected}_{{i}}, where k is the row's latest column"
    return Step("Reserves", formula, lines)


def credibility_step(result: CredibilityResult, rows: Iterable[int], weight: str = "β̂_{k}") -> Step:
    """The ultimate as a weighted average, Hardy (3.9)."""
    shown, own, lines = amount_places(result), result.chain_ladder_ultimate, []
    for i in rows:
        z = term(result.credibilities[i], FACTOR)
        numbers = f"{z} × {figure(own[i], 6)} + (1 − {z}) × {figure(result.priors[i], 6)}"
        label = origin_label(result.triangle, i)
        lines.append(Line(f"C̃_{{{i},J}}", numbers, result.completed[i, -1], shown, label))
    return Step(
        "Ultimates, as a weighted average of the chain ladder's and the prior",
        f"C̃_{{i,J}} = Z × Ĉ_{{i,J}} + (1 − Z) × μ_{{i}}, where Z = {weight} "
        "and Ĉ_{i,J} = C_{i,k} × λ̂_{k}",
        lines,
    )


def payment_step(result: CredibilityResult, cells: Iterable[Sequence[int]]) -> Step:
    """Future payments as shares of the expected ultimate, Hardy (3.7)."""
    beta, shown = result.pattern.shares, amount_places(result)
    lines = [
        Line(
            f"X̃_{{{i},{j}}}",
            f"({term(beta[j], FACTOR)} − {term(beta[j - 1], FACTOR)}) × "
            f"{figure(result.expected[i], 6)}",
            result.payments[i, j],
            shown,
            origin_label(result.triangle, i),
        )
        for i, j in cells
    ]
    return Step("Future payments", "X̃_{i,j} = (β̂_{j} − β̂_{j−1}) × μ_{i}", lines)
