"""The working of Bornhuetter-Ferguson, and of the methods that reserve in the same way."""

from collections.abc import Iterable, Sequence

import numpy as np

from course_lib.lessons.kit.maths import added, figure, fraction, joined, term
from course_lib.lessons.kit.steps import FACTOR, Line, Step, origin_label
from course_lib.lessons.working import chain_ladder as cl
from course_lib.methods.bornhuetter_ferguson import CredibilityResult
from course_lib.methods.cape_cod import CapeCodResult
from course_lib.methods.poisson_gamma import PoissonGammaResult


def steps(result: CredibilityResult, row: int | None) -> list[Step]:
    """The pattern, the unpaid share of the expected ultimate, and the credibility form."""
    rows = cl.open_rows(result, row)
    start, expected, weight, between = cl.first_age(result, rows), "μ", "β̂_{k}", []
    if isinstance(result, CapeCodResult):
        start, between = 0, _loss_ratio_steps(result, rows)
    elif isinstance(result, PoissonGammaResult):
        expected, weight = "U", "1 − (1 − β̂_{k}) × b_{i} / (b_{i} + β̂_{k} / φ)"
        between = [_posterior_step(result, rows)]
    elif not np.array_equal(result.expected, result.priors):  # Benktander
        expected, weight, between = "U", "1 − (1 − β̂_{k})²", [_first_pass_step(result, rows)]
    return [
        *pattern_steps(result, start),
        *between,
        reserve_step(result, rows, total=row is None, expected=expected),
        credibility_step(result, rows, weight),
    ]


def pattern_steps(result: CredibilityResult, start: int = 0) -> list[Step]:
    """f, λ and β from column `start` on."""
    last = len(result.pattern.unfolded.f)
    return [
        cl.factor_step(result.triangle, result.estimate, range(start, last)),
        cl.to_ultimate_step(result.pattern, start),
        cl.cumulative_share_step(result.pattern, range(start, last + 1)),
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
            cl.amount_places(result),
            origin_label(result.triangle, i),
        )
        for i in rows
    ]
    return Step("Prior ultimates", "μ_{i} = loss ratio × earned premium", lines)


def reserve_step(
    result: CredibilityResult, rows: Sequence[int], *, total: bool = False, expected: str = "μ"
) -> Step:
    """(1 − β) times the expected ultimate, whose symbol is `expected`."""
    beta, shown, reserves = result.paid_share, cl.amount_places(result), result.reserves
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
    lines += [cl.total_line(result, rows, "R̃")] if total else []
    formula = f"R̃_{{i}} = (1 − β̂_{{k}}) × {expected}_{{i}}, where k is the row's latest column"
    return Step("Reserves", formula, lines)


def credibility_step(result: CredibilityResult, rows: Iterable[int], weight: str = "β̂_{k}") -> Step:
    """The ultimate as a weighted average, Hardy (3.9)."""
    shown, own, lines = cl.amount_places(result), result.chain_ladder_ultimate, []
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
    beta, shown = result.pattern.shares, cl.amount_places(result)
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


def _first_pass_step(result: CredibilityResult, rows: Iterable[int]) -> Step:
    triangle, beta, shown = result.triangle, result.paid_share, cl.amount_places(result)
    lines = [
        Line(
            f"U_{{{i}}}",
            f"{cl.latest(triangle, i)} + (1 − {term(beta[i], FACTOR)}) × "
            f"{figure(result.priors[i], 6)}",
            result.expected[i],
            shown,
            origin_label(triangle, i),
        )
        for i in rows
    ]
    return Step("Bornhuetter-Ferguson ultimates", "U_{i} = C_{i,k} + (1 − β̂_{k}) × μ_{i}", lines)


def _loss_ratio_steps(result: CapeCodResult, rows: Iterable[int]) -> list[Step]:
    pairs = zip(result.paid_share, result.exhibit.values("premium"), strict=True)
    used = joined("+", (f"{term(beta, FACTOR)} × {figure(p, 8)}" for beta, p in pairs))
    paid = added(result.triangle.diagonal, cl.amount_places(result))
    formula = "κ̂ = " + fraction("Σ_{i} C_{i,k}", "Σ_{i} β̂_{k} × P_{i}")
    line = Line("κ̂", fraction(paid, used), result.loss_ratio, FACTOR)
    return [
        Step("The loss ratio on the premium used up", formula, [line]),
        prior_step(result, rows, result.exhibit.values("premium").tolist()),
    ]


def _posterior_step(result: PoissonGammaResult, rows: Iterable[int]) -> Step:
    triangle, phi, beta = result.triangle, figure(result.dispersion), result.paid_share
    lines = [
        Line(
            f"U_{{{i}}}",
            fraction(
                f"{figure(result.prior_shape[i])} + {cl.latest(triangle, i)} / {phi}",
                f"{figure(result.prior_rate[i])} + {term(beta[i], FACTOR)} / {phi}",
            ),
            result.expected[i],
            cl.amount_places(result),
            origin_label(triangle, i),
        )
        for i in rows
    ]
    formula = "U_{i} = " + fraction("a_{i} + C_{i,k} / φ", "b_{i} + β̂_{k} / φ")
    return Step("Posterior means", f"{formula}, for a prior with shape a and rate b", lines)
