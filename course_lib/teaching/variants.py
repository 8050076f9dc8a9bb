"""A result as it would have come out after a slip, or with rounded figures along the way."""

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from course_lib.core.arrays import Array
from course_lib.core.errors import DataError
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.methods.bornhuetter_ferguson import CredibilityResult, develop
from course_lib.methods.chain_ladder import ChainLadderResult, Estimate, estimate_pattern, project
from course_lib.methods.inflation import InflationResult
from course_lib.methods.poisson_model import PoissonResult

HALF_UNIT = 0.00005
"""The most that a factor moves when it is rounded to four decimals."""

Recipe = tuple[str, Callable[[], ReserveResult]]
Variants = list[tuple[str, ReserveResult]]


def mistaken(result: ReserveResult) -> Variants:
    """The result after each slip in reading the triangle or in finding its factors."""
    if (source := _source(result)) is None:
        return []
    (triangle, estimate), f = source, result.pattern._f
    recipes: list[Recipe] = []
    if f.size:
        late = np.append(f[1:], 1)
        early = np.append(1, f[:-1]) * np.append(np.ones(f.size - 1), f[-1])
        recipes += [
            ("development year off by one", partial(_with, result, g)) for g in (late, early)
        ]
    if result.pattern.tail != 1:
        recipes.append(("tail factor left out", partial(_with, result, f, tail=1.0)))
    if isinstance(result, InflationResult):
        recipes += _inflation_slips(result)
    if estimate.selected.all():
        return _made(recipes)

    def estimated(data: Triangle, average: str = "volume") -> Array:
        kept = np.where(estimate.selected, f, np.nan)
        dropped = np.argwhere(data._observed[:, 1:] & ~estimate.used)
        exclude = [(data.origins[i], j) for i, j in dropped.tolist()]
        return estimate_pattern(data, kept, average=average, exclude=exclude).pattern._f

    def misread(values: Array) -> ReserveResult:
        data = replace(triangle, values=values)
        return _with(replace(result, triangle=data), estimated(data))

    def whole_columns() -> ReserveResult:
        whole = estimate.numerators / np.nansum(triangle.values[:, :-1], axis=0)
        return _with(result, np.where(estimate.selected, f, whole))

    if is_weighted(triangle, estimate):
        recipes += [
            ("simple for weighted average", lambda: _with(result, estimated(triangle, "simple"))),
            ("latest amount left in the denominator", whole_columns),
        ]
    else:
        recipes.append(("weighted for simple average", lambda: _with(result, estimated(triangle))))
    if triangle is result.triangle:
        recipes += [
            ("incremental read as cumulative", lambda: misread(triangle._increments)),
            ("cumulative read as incremental", lambda: misread(triangle.values.cumsum(axis=1))),
        ]
    return _made(recipes)


def rounded(result: ReserveResult, decimals: tuple[int, ...] = (5, 4, 3, 2)) -> Variants:
    """The result with its factors, factors to ultimate, shares paid or index rounded."""
    if _source(result) is None:
        return []
    pattern, recipes = result.pattern, []
    for d in decimals:
        recipes += [
            (f"factors rounded to {d} decimals", partial(_with, result, pattern._f.round(d))),
            (f"λ rounded to {d} decimals", partial(_with_lambda, result, pattern._lambda.round(d))),
        ]
        if pattern._f.all() and (beta := pattern._beta.round(d)).all():
            recipes.append((f"β rounded to {d} decimals", partial(_with_lambda, result, 1 / beta)))
    if isinstance(result, InflationResult):
        recipes += [
            (f"an index from 100 rounded to {words}", partial(_with_index, result, index))
            for d, words in ((2, "2 decimals"), (1, "1 decimal"))
            for index in [(100 * result._index / result._index[0]).round(d)]
        ]
    return _made(recipes)


def nudged(result: ReserveResult) -> list[ReserveResult]:
    """The result with every factor, or every share paid, out by half a unit in four decimals."""
    if _source(result) is None:
        return []
    f, to_ultimate = result.pattern._f, result.pattern._lambda
    shifted = to_ultimate * (1 + HALF_UNIT * np.abs(to_ultimate))
    shifted[-1] = to_ultimate[-1]
    recipes: list[Recipe] = [
        ("", partial(_with, result, f + HALF_UNIT)),
        ("", partial(_with_lambda, result, shifted)),
    ]
    return [other for _, other in _made(recipes)]


def is_weighted(triangle: Triangle, estimate: Estimate) -> bool:
    """Whether the factors divide by amounts. A simple average divides by a count of ratios."""
    volumes = triangle.values[:, :-1].sum(axis=0, where=estimate.used)
    return np.array_equal(estimate.denominators, volumes)


def _source(result: ReserveResult) -> tuple[Triangle, Estimate] | None:
    """The triangle and the estimate behind a result's pattern, if the pattern drives it."""
    result = result.real if isinstance(result, InflationResult) else result
    if isinstance(result, ChainLadderResult | PoissonResult | CredibilityResult):
        return getattr(result, "_scaled", result.triangle), result._estimate
    return None


def _made(recipes: Iterable[Recipe]) -> Variants:
    """A slip that would divide by zero gives no figure, and so is left out."""
    made = []
    for name, recipe in recipes:
        with contextlib.suppress(DataError), np.errstate(all="ignore"):
            made.append((name, recipe()))
    return made


def _with(result: ReserveResult, f: Array, tail: float | None = None) -> ReserveResult:
    """The result with other factors."""
    pattern = Pattern(f, result.pattern.tail if tail is None else tail)
    if isinstance(result, InflationResult):
        return _inflated(result, project(result.real.triangle, pattern), result._index)
    if isinstance(result, CredibilityResult):
        return replace(result, _completed=develop(result.triangle, pattern, result._expected))
    return replace(result, _completed=project(result.triangle, pattern))


def _with_lambda(result: ReserveResult, to_ultimate: Array) -> ReserveResult:
    return _with(result, to_ultimate[:-1] / to_ultimate[1:], float(to_ultimate[-1]))


def _relative(triangle: Triangle, index: Array) -> Array:
    return index[triangle._calendar()] / index[triangle._now]


def _inflated(result: InflationResult, real: Array, index: Array) -> ReserveResult:
    """The result from a completed triangle in today's money."""
    triangle, future = result.triangle, result._future
    payments = np.where(future, np.diff(real, axis=1, prepend=0) * _relative(triangle, index), 0)
    completed = triangle._diagonal[:, None] + payments.cumsum(axis=1)
    return replace(result, _completed=np.where(future, completed, triangle.values))


def _ladder(triangle: Triangle, values: Array) -> Array:
    data = replace(triangle, values=values)
    return project(data, estimate_pattern(data).pattern)


def _with_index(result: InflationResult, index: Array) -> ReserveResult:
    triangle = result.triangle
    restated = (triangle._increments / _relative(triangle, index)).cumsum(axis=1)
    return _inflated(result, _ladder(triangle, restated), index)


def _inflation_slips(result: InflationResult) -> list[Recipe]:
    triangle, index, level = result.triangle, result._index, np.ones(len(result._index))
    totals = triangle.values / _relative(triangle, index)
    return [
        ("inflation ignored", lambda: _with_index(result, level)),
        ("future inflation left out", lambda: _inflated(result, result.real._completed, level)),
        ("totals to date restated", lambda: _inflated(result, _ladder(triangle, totals), index)),
    ]
