"""Questions on the Bühlmann-Straub reserve."""

from course_lib.core.marking import Slip
from course_lib.lessons.kinds import common
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit import slips
from course_lib.lessons.kit.parts import Calculation, about, calculate
from course_lib.lessons.kit.portfolios import SHARES, Draws, pick, require
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.working import bornhuetter_ferguson as bf
from course_lib.lessons.working import buhlmann_straub as bs
from course_lib.methods.buhlmann_straub import BuhlmannStraubResult, buhlmann_straub
from course_lib.methods.chain_ladder import chain_ladder


def reserve(draws: Draws) -> Draft:
    """With v and a given: Z, μ, the iterated reserve and Z*."""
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
                f"the credibility factor Z of {common.named(result, i)}",
                1,
                about(
                    z, 0.0002, Slip("v and a swapped", "The constant is v / a.", m / (m + a / v))
                ),
                lambda: [bs.credibility_step(result, [i])],
                decimals=4,
            ),
            _mean_part(result, "the estimated mean ultimate μ̂", 0),
            _iterated_part(result, i),
            calculate(
                "Z*, the chain ladder's weight in that year's iterated ultimate",
                1,
                about(star, 0.0002, slips.slip("credibility step not iterated", z)),
                lambda: [bs.iterated_credibility_step(result, [i])],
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
                lambda: [bs.ultimate_step(result), bs.row_variance_step(result, [i])],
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
                lambda: [bs.within_step(result, [])],
            ),
            calculate(
                "â", 3, about(result.a, 0.002, gross), lambda: [bs.between_step(result)], show=True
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
            _iterated_part(result, pick(draws, [2, 3])),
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
            bs.ultimate_step(result),
            bs.credibility_step(result, range(4)),
            bs.mean_step(result),
        ],
        decimals=decimals,
        show=not decimals,
    )


def _iterated_part(result: BuhlmannStraubResult, i: int) -> Calculation:
    return common.reserve_part(
        result,
        i,
        lambda: [bs.estimate_step(result, [i]), bf.reserve_step(result, [i], expected="Ĉ^{BS}")],
        method="iterated Bühlmann-Straub",
    )
