"""A result as it would have come out after a slip, or with rounded figures along the way."""

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from course_lib.core.arrays import Array, half_up
from course_lib.core.errors import DataError
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.methods.bornhuetter_ferguson import CredibilityResult, develop, paid_share
from course_lib.methods.cape_cod import CapeCodResult
from course_lib.methods.chain_ladder import ChainLadderResult, Estimate, estimate_pattern, project
from course_lib.methods.inflation import InflationResult, inflate, relative_index
from course_lib.methods.poisson_model import PoissonResult

HALF_UNIT = 0.00005
"""The most that a factor moves when it is rounded to four decimals."""

Recipe = tuple[str, Callable[[], ReserveResult]]
Variants = list[tuple[str, ReserveResult]]

_CONFUSED = {
    "volume": {"simple": "simple for weighted average"},
    "simple": {"volume": "weighted for simple average"},
    "medial": {"simple": "highest and lowest kept", "volume": "weighted for medial average"},
    "geometric": {
        "simple": "simple for geometric average",
        "volume": "weighted for geometric average",
    },
    "regression": {
        "volume": "weighted average for regression",
        "simple": "simple average for regression",
    },
}
"""For each average, those that are taken in its place, and the name of the slip."""


def mistaken(result: ReserveResult) -> Variants:
    """The result after each slip in reading the triangle or in finding its factors."""
    if (source := _source(result)) is None:
        return []
    (triangle, estimate), pattern = source, result.pattern.unfolded
    f, steps = pattern.f, len(estimate.selected)

    def redone(f: Array, tail: float = pattern.tail, base: ReserveResult = result) -> ReserveResult:
        return _with(base, Pattern(f, tail).rounded(pattern.decimals))

    recipes: list[Recipe] = []
    if f.size:
        late = np.append(f[1:], 1)
        early = np.append(1, f[:-1]) * np.append(np.ones(f.size - 1), f[-1])
        recipes += [("development year off by one", partial(redone, g)) for g in (late, early)]
    if pattern.tail != 1:
        recipes.append(("tail factor left out", partial(redone, f, 1.0)))
    if 0 < steps < f.size:
        recipes.append(("later factors left out", partial(redone, f[:steps], 1.0)))
    if isinstance(result, InflationResult):
        recipes += _inflation_slips(result)
    if estimate.selected.all():
        return _made(recipes)

    def estimated(
        data: Triangle, average: str = estimate.average, latest: int | None = estimate.latest
    ) -> Array:
        kept = np.where(estimate.selected, f, np.nan)
        exclude = [(data.origins[i], j) for i, j in np.argwhere(estimate.excluded).tolist()]
        return estimate_pattern(
            data, kept, average=average, exclude=exclude, latest=latest
        ).pattern.f

    def averaged(average: str, latest: int | None = estimate.latest) -> ReserveResult:
        return redone(estimated(triangle, average, latest))

    def misread(values: Array) -> ReserveResult:
        data = replace(triangle, values=values)
        return redone(estimated(data), base=replace(result, triangle=data))

    def whole_columns() -> ReserveResult:
        ends = triangle.ages[:, None] == np.arange(steps)
        in_sums = triangle.observed[:, :-1] if estimate.latest is None else estimate.used | ends
        whole = estimate.numerators / triangle.values[:, :-1].sum(axis=0, where=in_sums)
        return redone(np.where(estimate.selected, f, whole))

    recipes += [
        (name, partial(averaged, other)) for other, name in _CONFUSED[estimate.average].items()
    ]
    if estimate.average == "volume":
        recipes.append(("latest amount left in the denominator", whole_columns))
    if estimate.latest is not None:
        recipes += [
            ("all link ratios for the latest", partial(averaged, estimate.average, None)),
            (
                "diagonals counted for link ratios",
                partial(averaged, estimate.average, estimate.latest - 1),
            ),
        ]
    if (
        triangle is result.triangle
        and not triangle.starts_late
        and not isinstance(result, InflationResult)
    ):
        recipes += [
            ("incremental read as cumulative", lambda: misread(triangle.increments)),
            ("cumulative read as incremental", lambda: misread(triangle.values.cumsum(axis=1))),
        ]
    return _made(recipes)


def rounded(result: ReserveResult, decimals: tuple[int, ...] = (5, 4, 3, 2)) -> Variants:
    """The result with its factors, factors to ultimate, shares paid or index rounded."""
    if (source := _source(result)) is None:
        return []
    pattern, shown = source[1].unrounded.unfolded, result.pattern.unfolded
    recipes: list[Recipe] = []
    if shown.decimals is not None:
        recipes += [
            ("factors that are not rounded", partial(_with, result, pattern)),
            (
                "rounded factors whose products are not rounded",
                partial(_with, result, Pattern(shown.f, shown.tail)),
            ),
        ]
    for d in decimals:
        factors = Pattern(half_up(pattern.f, d), pattern.tail)
        recipes += [
            (f"factors rounded to {d} decimals", partial(_with, result, factors)),
            (
                f"λ rounded to {d} decimals",
                partial(_with_lambda, result, half_up(pattern.lambdas, d)),
            ),
        ]
        if shown.f.all() and (beta := half_up(shown.beta, d)).all():
            recipes.append((f"β rounded to {d} decimals", partial(_with_lambda, result, 1 / beta)))
    recipes += [
        (
            f"factors, and then their products, rounded to {d} decimals",
            partial(_as_in_a_textbook, result, pattern, d),
        )
        for d in decimals
    ]
    if isinstance(result, InflationResult):
        recipes += [
            (f"an index from 100 rounded to {words}", partial(_with_index, result, index))
            for d, words in ((2, "2 decimals"), (1, "1 decimal"))
            for index in [(100 * result.q / result.q[0]).round(d)]
        ]
    return _made(recipes)


def nudged(result: ReserveResult) -> list[ReserveResult]:
    """The result with every factor, or every share paid, out by half a unit in four decimals."""
    if _source(result) is None:
        return []
    pattern = result.pattern.unfolded
    f, to_ultimate = pattern.f, pattern.lambdas
    shifted = to_ultimate * (1 + HALF_UNIT * np.abs(to_ultimate))
    shifted[-1] = to_ultimate[-1]
    recipes: list[Recipe] = [
        ("", partial(_with, result, Pattern(f + HALF_UNIT, pattern.tail))),
        ("", partial(_with_lambda, result, shifted)),
    ]
    if pattern.decimals is not None:  # The factors are settled, and only β is left to round.
        recipes = recipes[1:]
    return [other for _, other in _made(recipes)]


def _source(result: ReserveResult) -> tuple[Triangle, Estimate] | None:
    """The triangle and the estimate behind a result's pattern, if the pattern drives it."""
    result = result.real if isinstance(result, InflationResult) else result
    if isinstance(result, ChainLadderResult | PoissonResult | CredibilityResult):
        return getattr(result, "scaled", result.triangle), result.estimate
    return None


def _made(recipes: Iterable[Recipe]) -> Variants:
    """A slip that would divide by zero gives no figure, and so is left out."""
    made = []
    for name, recipe in recipes:
        with contextlib.suppress(DataError), np.errstate(all="ignore"):
            made.append((name, recipe()))
    return made


def _with(result: ReserveResult, pattern: Pattern) -> ReserveResult:
    """The result with another pattern."""
    if isinstance(result, InflationResult):
        return _from_real(result, project(result.real.triangle, pattern), result.q)
    if isinstance(result, CredibilityResult):
        return replace(
            result, completed=develop(result.triangle, pattern, _expected(result, pattern))
        )
    return replace(result, completed=project(result.triangle, pattern))


def _expected(result: CredibilityResult, pattern: Pattern) -> Array:
    """The ultimates whose unpaid share is reserved. Two methods get them from the pattern."""
    paid, beta = result.triangle.diagonal, paid_share(result.triangle, pattern)
    if isinstance(result, CapeCodResult):
        premiums = result.exhibit.values("premium")
        return premiums * paid.sum() / (beta @ premiums)
    if result.method == "Benktander":
        return paid + (1 - beta) * result.priors
    return result.expected


def _with_lambda(result: ReserveResult, to_ultimate: Array) -> ReserveResult:
    return _with(result, Pattern(to_ultimate[:-1] / to_ultimate[1:], float(to_ultimate[-1])))


def _as_in_a_textbook(result: ReserveResult, pattern: Pattern, decimals: int) -> ReserveResult:
    return _with(result, pattern.rounded(decimals))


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
