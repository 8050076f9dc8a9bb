"""Bühlmann-Straub credibility: its working, questions and slips."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from course_lib.core.arrays import Array
from course_lib.core.marking import Slip, Target
from course_lib.core.markup import table
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.lessons.bornhuetter_ferguson import working as bf
from course_lib.lessons.bornhuetter_ferguson.family import CredibilitySlips
from course_lib.lessons.chain_ladder import working as ladder
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit import settings
from course_lib.lessons.kit.lesson import ASTAM, Lesson, Method
from course_lib.lessons.kit.maths import added, ends, figure, fraction, joined, places, term
from course_lib.lessons.kit.parts import (
    Calculation,
    about,
    calculate,
    named,
    reserve_part,
)
from course_lib.lessons.kit.portfolios import SHARES, Draws, pick, require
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
)
from course_lib.methods.bornhuetter_ferguson import CredibilityResult
from course_lib.methods.buhlmann_straub import (
    BuhlmannStraubResult,
    buhlmann_straub,
    credibility_estimates,
)
from course_lib.methods.chain_ladder import Estimate, chain_ladder

FIRST = "the first credibility estimate, with no Bornhuetter-Ferguson step"


def steps(result: BuhlmannStraubResult, row: int | None) -> list[Step]:
    """The pattern, the structural parameters, the credibility estimate, and the iteration."""
    rows, scaled, last = open_rows(result, row), result.scaled, len(result.pattern.f)
    ratios = None
    if result.premiums is not None and scaled.values.size <= MOST_LINES**2:
        ratios = table(scaled.cumulative, places(scaled.values))
    return [
        Step("Cumulative amounts per unit of premium", "C_{i,j} / P_{i}", table=ratios),
        ladder.factor_step(scaled, result.estimate, range(len(result.pattern.unfolded.f))),
        ladder.to_ultimate_step(result.pattern),
        ladder.cumulative_share_step(result.pattern, range(last + 1)),
        ladder.incremental_share_step(result.pattern, range(last + 1)),
        ultimate_step(result),
        within_step(result),
        between_step(result),
        credibility_step(result, range(scaled.shape[0])),
        mean_step(result),
        estimate_step(result, rows),
        bf.reserve_step(result, rows, total=row is None, expected="Ĉ^{BS}"),
        iterated_credibility_step(result, rows),
        alternative_step(result, rows),
    ]


def ultimate_step(result: BuhlmannStraubResult) -> Step:
    """The chain ladder's ultimates, with the shares paid that weight them."""
    scaled, m, ultimate = result.scaled, result.paid_share, _ultimates(result)
    lines = [
        Line(
            f"Ĉ_{{{i},J}}",
            fraction(latest(scaled, i), term(m[i], FACTOR)),
            ultimate[i],
            places(ultimate, 6),
            origin_label(scaled, i),
        )
        for i in range(len(m))
    ]
    formula = "Ĉ_{i,J} = " + fraction("C_{i,k}", "m_{i}")
    return Step(
        "Chain-ladder ultimates",
        f"{formula}, where m_{{i}} = β̂_{{k}} at the row's latest column k",
        lines,
    )


def row_variance_step(result: BuhlmannStraubResult, rows: Iterable[int]) -> Step:
    """s² of each row."""
    paid, gamma, ultimate = result.scaled.increments, result.pattern.gamma, _ultimates(result)
    shown, lines = places(paid, 6), []
    for i in rows:
        columns = np.flatnonzero(~np.isnan(paid[i]) & (gamma > 0))
        terms = (
            f"{figure(gamma[j], 6)} × ({fraction(term(paid[i, j], shown), figure(gamma[j], 6))} − "
            f"{figure(ultimate[i], 6)})²"
            for j in ends(columns)
        )
        numbers, label = joined("+", terms), origin_label(result.triangle, i)
        numbers = f"({numbers}) / {len(columns) - 1}"
        lines.append(Line(f"s²_{{{i}}}", numbers, result.s2[i], label=label))
    formula = f"s²_{{i}} = Σ_{{j}} γ̂_{{j}} × ({fraction('X_{i,j}', 'γ̂_{j}')} − Ĉ_{{i,J}})²"
    return Step("Variance within origins", f"{formula} / (cells in the row − 1)", lines)


def within_step(result: BuhlmannStraubResult, rows: Sequence[int] | None = None) -> Step:
    """v as the mean of the s², of which those of `rows` are worked out."""
    known = np.flatnonzero(~np.isnan(result.s2))
    s2 = result.s2[known]
    if not s2.size or not np.isclose(s2.mean(), result.v, rtol=1e-12, atol=0):
        return Step("Variance within origins", "", [Line("v", "", result.v, label="Given")])
    each = row_variance_step(result, known.tolist() if rows is None else rows)
    mean = Line("v̂", fraction(added(s2, places(s2)), str(len(s2))), result.v)
    return Step(each.title, f"{each.formula}, and v̂ is their mean", [*each.lines, mean])


def between_step(result: BuhlmannStraubResult) -> Step:
    """a from the spread of the ultimates."""
    m, ultimate, title = result.paid_share, _ultimates(result), "Variance between origins"
    spread, squared = float(m @ (ultimate - result.c_bar) ** 2), float(m @ m)
    divisor = m.sum() - squared / m.sum()
    # The result does not say whether a was given, but an estimate must satisfy its own equation.
    fitted = result.a_estimate * divisor + (len(m) - 1) * result.v
    if len(m) == 1 or not np.isclose(fitted, spread, 1e-9, 1e-20):
        return Step(title, "", [Line("a", "", result.a, label="Given")])
    total, mean, paid = term(m.sum(), FACTOR), figure(result.c_bar, 6), result.scaled.diagonal
    squares = (
        f"{term(weight, FACTOR)} × ({figure(own, 6)} − {mean})²"
        for weight, own in zip(m.tolist(), ultimate.tolist(), strict=True)
    )
    top = f"{figure(spread, 6)} − {len(m) - 1} × {figure(result.v, 6)}"
    lines = [
        Line("m", added(m, FACTOR), m.sum(), FACTOR),
        Line("Σ m²_{i}", joined("+", (f"{term(x, FACTOR)}²" for x in m)), squared, FACTOR),
        Line(
            "C̄",
            fraction(added(paid, places(paid, 6)), total),
            result.c_bar,
            places(result.c_bar, 6),
        ),
        Line("Σ m_{i} (Ĉ_{i,J} − C̄)²", joined("+", squares), spread, places(spread, 6)),
        Line("â", fraction(top, f"{total} − {term(squared, FACTOR)} / {total}"), result.a_estimate),
    ]
    formula = "â = " + fraction("Σ m_{i} (Ĉ_{i,J} − C̄)² − I × v̂", "m − Σ m²_{i} / m")
    note = "" if result.a_estimate > 0 else "That is not positive, so a is taken as 0."
    return Step(title, f"{formula}, where m = Σ m_{{i}} and C̄ = Σ C_{{i,k}} / m", lines, note)


def credibility_step(result: BuhlmannStraubResult, rows: Iterable[int]) -> Step:
    """Z for each row."""
    m, ratio = result.paid_share, f"{figure(result.v)} / {figure(result.a)}"
    lines = [
        Line(
            f"Z_{{{i}}}",
            fraction(term(m[i], FACTOR), f"{term(m[i], FACTOR)} + {ratio}") if result.a else "",
            result.z[i],
            FACTOR,
            origin_label(result.triangle, i),
        )
        for i in rows
    ]
    return Step("Credibility factors", "Z_{i} = " + fraction("β̂_{k}", "β̂_{k} + v̂ / â"), lines)


def mean_step(result: BuhlmannStraubResult) -> Step:
    """μ, weighted by Z, or by the shares paid when every Z is 0."""
    weights, symbol = (result.z, "Z") if result.z.any() else (result.paid_share, "m")
    shown = places(weights, 6)
    pairs = zip(weights.tolist(), _ultimates(result).tolist(), strict=True)
    top = joined("+", (f"{term(weight, shown)} × {figure(own, 6)}" for weight, own in pairs))
    line = Line("μ̂", fraction(top, added(weights, shown)), result.mu, places(result.mu, 6))
    formula = "μ̂ = " + fraction(f"Σ {symbol}_{{i}} × Ĉ_{{i,J}}", f"Σ {symbol}_{{i}}")
    return Step("The mean of all origins", formula, [line])


def estimate_step(result: BuhlmannStraubResult, rows: Iterable[int]) -> Step:
    """The credibility estimate of each ultimate, in money."""
    ultimate, premiums, lines = _ultimates(result), result.premiums, []
    for i in rows:
        z = term(result.z[i], FACTOR)
        numbers = f"{z} × {figure(ultimate[i], 6)} + (1 − {z}) × {figure(result.mu, 6)}"
        numbers = numbers if premiums is None else f"({numbers}) × {figure(premiums[i], 8)}"
        label, shown = origin_label(result.triangle, i), amount_places(result)
        lines.append(Line(f"Ĉ^{{BS}}_{{{i}}}", numbers, result.expected[i], shown, label))
    formula = "Z_{i} × Ĉ_{i,J} + (1 − Z_{i}) × μ̂"
    formula = formula if premiums is None else f"({formula}) × P_{{i}}"
    return Step("Credibility estimates of the ultimates", f"Ĉ^{{BS}}_{{i}} = {formula}", lines)


def iterated_credibility_step(result: BuhlmannStraubResult, rows: Iterable[int]) -> Step:
    """Z*, the chain ladder's weight after both steps."""
    m = result.paid_share
    lines = [
        Line(
            f"Z*_{{{i}}}",
            f"1 − (1 − {term(m[i], FACTOR)}) × (1 − {term(result.z[i], FACTOR)})",
            result.credibilities[i],
            FACTOR,
            origin_label(result.triangle, i),
        )
        for i in rows
    ]
    formula = "Z*_{i} = 1 − (1 − β̂_{k}) × (1 − Z_{i})"
    return Step("The chain ladder's weight in the final ultimate", formula, lines)


def alternative_step(result: BuhlmannStraubResult, rows: Iterable[int]) -> Step:
    """The reserve from the first credibility estimate."""
    triangle, first = result.triangle, result.expected
    shown = amount_places(result)
    lines = [
        Line(
            f"R̂^{{BS}}_{{{i}}}",
            f"{term(first[i], shown)} − {latest(triangle, i)}",
            first[i] - triangle.diagonal[i],
            shown,
            origin_label(triangle, i),
        )
        for i in rows
    ]
    return Step(
        "An accepted alternative: stop at the first credibility estimate",
        "R̂^{BS}_{i} = Ĉ^{BS}_{i} − C_{i,k}",
        lines,
        "Say which of the two reserves you are giving.",
    )


def _ultimates(result: BuhlmannStraubResult) -> Array:
    return result.scaled.diagonal / result.paid_share


def reserve(draws: Draws) -> Draft:
    """With v and a given: Z, μ, the reserve and Z*."""
    beta, f, triangle = data.from_shares(draws)
    a = pick(draws, range(20, 90)) * 10_000
    v, i = round(a * draws.uniform(0.1, 0.6), -3), pick(draws, [2, 3])
    result = buhlmann_straub(triangle, v=v, a=a, factors=f)
    z, m, star = result.z[i], result.paid_share[i], result.credibilities[i]
    return Draft(
        [
            f"You are reserving {data.book(draws)} by the Bühlmann-Straub model, with v̂ = "
            f"{v:,.0f} and â = {a:,}. {SHARES}",
            data.by_development({"β": (beta, 3)}),
            data.by_year(triangle, data.paid_to_date(triangle)),
        ],
        [
            calculate(
                f"the credibility factor Z of {named(result, i)}",
                1,
                about(
                    z, 0.0002, Slip("v and a swapped", "The constant is v / a.", m / (m + a / v))
                ),
                lambda: [credibility_step(result, [i])],
                decimals=4,
            ),
            _mean_part(result, "the estimated mean ultimate μ̂", 0),
            _reserve_part(result, i),
            calculate(
                "Z*, the chain ladder's weight in that year's iterated ultimate",
                1,
                about(star, 0.0002, Slip("Z for Z*", "Z* is 1 − (1 − β)(1 − Z).", z)),
                lambda: [iterated_credibility_step(result, [i])],
                decimals=4,
            ),
        ],
    )


def parameters(draws: Draws) -> Draft:
    """Estimating v and a."""
    triangle = data.paid_triangle(draws, 4, size=draws.uniform(400, 1200), scatter=0.22)
    beta, i = chain_ladder(triangle).pattern.beta.round(3), pick(draws, [1, 2])
    result = buhlmann_straub(triangle, factors=beta[1:] / beta[:-1])
    s2, m = result.s2[:3], result.paid_share
    require(s2.min() > 200 and result.a > 2 * result.v)
    count = Slip("divided by the number of cells", "Divide by one less.", s2[i] * (3 - i) / (4 - i))
    gross = Slip(
        "I × v̂ not subtracted",
        "Part of the spread is chance within origins.",
        result.a + 3 * result.v / (m.sum() - m @ m / m.sum()),
    )
    return Draft(
        [
            f"You are fitting the Bühlmann-Straub model to {data.book(draws)}. Use the proportions "
            "γ paid in each development year as they are given.",
            data.incremental(triangle),
            data.by_development({"γ": (result.pattern.gamma, 3)}),
            data.columns("Accident year", triangle.origins[:3], {"s²": (data.hidden(s2, i), 1)}),
        ],
        [
            calculate(
                "the missing s²",
                2,
                about(s2[i], 0.002, count),
                lambda: [ultimate_step(result), row_variance_step(result, [i])],
            ),
            calculate(
                "v̂",
                1,
                about(
                    result.v,
                    0.002,
                    Slip(
                        "divided by the number of years", "The newest year has no s².", s2.sum() / 4
                    ),
                ),
                lambda: [within_step(result, [])],
            ),
            calculate(
                "â", 3, about(result.a, 0.002, gross), lambda: [between_step(result)], show=True
            ),
        ],
    )


def per_premium(draws: Draws) -> Draft:
    """The model on loss ratios."""
    beta, f, triangle = data.from_shares(draws)
    premium = data.premiums(draws, triangle.diagonal / beta[::-1], draws.uniform(0.65, 0.9))
    a = pick(draws, range(20, 70)) / 10_000
    v = round(a * draws.uniform(0.15, 0.7), 4)
    result = buhlmann_straub(triangle, premium, v=v, a=a, factors=f)
    return Draft(
        [
            f"You are reserving {data.book(draws)} by the Bühlmann-Straub model, applied to claims "
            f"per unit of premium. On that scale v̂ = {v:.4f} and â = {a:.4f}. {SHARES}",
            data.by_development({"β": (beta, 3)}),
            data.by_year(triangle, {"Earned premium": (premium, 0), **data.paid_to_date(triangle)}),
        ],
        [
            _mean_part(result, "the estimated mean loss ratio μ̂", 4),
            _reserve_part(result, pick(draws, [2, 3])),
        ],
    )


def _mean_part(result: BuhlmannStraubResult, what: str, decimals: int) -> Calculation:
    advice = "Weight the chain-ladder ultimates by Z."
    ultimates = result.scaled.diagonal / result.paid_share
    return calculate(
        what,
        3,
        about(
            result.mu,
            0.0002,
            Slip("a plain average", advice, ultimates.mean()),
            Slip("weights of β", advice, result.c_bar),
        ),
        lambda: [
            ultimate_step(result),
            credibility_step(result, range(4)),
            mean_step(result),
        ],
        decimals=decimals,
        show=not decimals,
    )


def _reserve_part(result: BuhlmannStraubResult, i: int) -> Calculation:
    return reserve_part(
        slips,
        result,
        i,
        lambda: [
            estimate_step(result, [i]),
            bf.reserve_step(result, [i], expected="Ĉ^{BS}"),
            alternative_step(result, [i]),
        ],
        method="Bühlmann-Straub",
    )


class IteratedSlips(CredibilitySlips):
    """The factors come from amounts per unit of premium, and the first estimate is no slip."""

    misreadable = False

    def source(self, result: BuhlmannStraubResult) -> tuple[Triangle, Estimate]:
        return result.scaled, result.estimate

    def with_pattern(self, result: CredibilityResult, pattern: Pattern) -> ReserveResult:
        return replace(super().with_pattern(result, pattern), pattern=pattern)

    def reserve_slips(self, result: CredibilityResult, rows: slice, ultimate: bool) -> list[Slip]:
        found = super().reserve_slips(result, rows, ultimate)
        return [slip for slip in found if slip.name != self.share_left_out]

    def reserve_target(self, result: Any, row: int | None, *, ultimate: bool = False) -> Target:
        """The iterated figure, with that of the first estimate as an alternative."""
        every = np.arange(len(result.z))
        blended = {FIRST: every if row is None else [row]}
        if row is None:
            # The formula moves a closed origin too, and a reader may well leave it as it stands.
            blended[f"{FIRST}, for the open origins"] = every[result.paid_share != 1]
        paid = result.triangle.diagonal[blended[FIRST]].sum() if ultimate else 0.0
        others = {
            phrase: self._first_target(result, rows, paid) for phrase, rows in blended.items()
        }
        target = super().reserve_target(result, row, ultimate=ultimate)
        # Without premiums, the two estimates have the same total over all origins.
        others = {p: t for p, t in others.items() if not np.isclose(t.value, target.value, 1e-9)}
        return replace(target, alternatives=others)

    def _first_target(self, result: BuhlmannStraubResult, rows: Any, paid: float) -> Target:
        """These rows' first estimates less their payments, added to `paid`."""
        premiums = 1.0 if result.premiums is None else result.premiums

        def measure(other: Any) -> float:
            with np.errstate(all="ignore"):  # A share paid can round to 0.
                *_, first = credibility_estimates(
                    _ultimates(other), other.paid_share, result.v, result.a
                )
            return paid + float((first * premiums - result.triangle.diagonal)[rows].sum())

        return replace(self.amount_target(result, measure), slips=())


slips = IteratedSlips()
WITHIN = Setting("v", "Variance within, v", "in place of the estimate", settings.plain_number)
BETWEEN = Setting("a", "Variance between, a", "in place of the estimate", settings.plain_number)

LESSON = Lesson(
    name="buhlmann-straub",
    title="Bühlmann-Straub",
    notebook="06_buhlmann_straub",
    letters="BS",
    exams=(ASTAM,),
    methods=(
        Method(
            name="buhlmann_straub",
            title="Bühlmann-Straub",
            run=buhlmann_straub,
            result=BuhlmannStraubResult,
            takes=(settings.PREMIUMS, WITHIN, BETWEEN, settings.FACTORS, settings.TAIL),
            working=steps,
            slips=slips,
        ),
    ),
    questions={
        1: reserve,
        2: parameters,
        3: per_premium,
    },
)
