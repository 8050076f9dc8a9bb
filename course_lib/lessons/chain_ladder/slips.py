"""Slips in reading a triangle and in finding its factors, for any method that has a pattern."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np

from course_lib.core.arrays import Array, half_up
from course_lib.core.marking import Slip
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.slips import HALF_UNIT, Recipe, Slips, Variants, worked_through
from course_lib.methods.chain_ladder import Estimate, estimate_pattern, project

_DECIMALS = (5, 4, 3, 2)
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


class PatternSlips(Slips):
    """A subclass says how its method's result follows from another pattern."""

    advice: ClassVar[Mapping[str, str]] = {
        **Slips.advice,
        "simple for weighted average": "Divide one column's sum by the sum of the one before.",
        "weighted for simple average": "Take the plain mean of the column's ratios.",
        "highest and lowest kept": "A medial average drops both, where there are three or more.",
        "weighted for medial average": (
            "Take the plain mean, without the highest and lowest ratios."
        ),
        "simple for geometric average": "Multiply the n link ratios, and take the nth root.",
        "weighted for geometric average": "Multiply the n link ratios, and take the nth root.",
        "weighted average for regression": "Divide Σ C × next C by Σ C².",
        "simple average for regression": "Divide Σ C × next C by Σ C².",
        "all link ratios for the latest": "Average only the newest link ratios of each column.",
        "diagonals counted for link ratios": "The latest n link ratios span n + 1 diagonals.",
        "latest amount left in the denominator": "Both sums of a factor run over the same rows.",
        "development year off by one": "A row that ends in column j needs the factors from j on.",
        "incremental read as cumulative": "Add the payments along each row first.",
        "cumulative read as incremental": "These amounts are already totals to date.",
        "tail factor left out": "Multiply every origin by it, the oldest too.",
        "later factors left out": "The factors go on past the oldest origin's age. Use them all.",
        "β for 1 − β": "β is the share already paid. The reserve is the other share.",
    }
    misreadable: ClassVar[bool] = True
    """Whether the factors come straight from the result's triangle, which can be misread."""

    def source(self, result: Any) -> tuple[Triangle, Estimate]:
        """The triangle and the estimate behind a result's pattern."""
        return result.triangle, result.estimate

    def with_pattern(self, result: Any, pattern: Pattern) -> ReserveResult:
        """The result as another pattern would project it."""
        return replace(result, completed=project(result.triangle, pattern))

    def mistaken(self, result: ReserveResult) -> Variants:
        """The result after each slip in reading the triangle or in finding its factors."""
        (triangle, estimate), pattern = self.source(result), result.pattern.unfolded
        f, steps = pattern.f, len(estimate.selected)

        def redone(
            f: Array, tail: float = pattern.tail, base: ReserveResult = result
        ) -> ReserveResult:
            return self.with_pattern(base, Pattern(f, tail).rounded(pattern.decimals))

        recipes: list[Recipe] = []
        if f.size:
            late = np.append(f[1:], 1)
            early = np.append(1, f[:-1]) * np.append(np.ones(f.size - 1), f[-1])
            recipes += [("development year off by one", partial(redone, g)) for g in (late, early)]
        if pattern.tail != 1:
            recipes.append(("tail factor left out", partial(redone, f, 1.0)))
        if 0 < steps < f.size:
            recipes.append(("later factors left out", partial(redone, f[:steps], 1.0)))
        if estimate.selected.all():
            return worked_through(recipes)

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
        if self.misreadable and not triangle.starts_late:
            recipes += [
                ("incremental read as cumulative", lambda: misread(triangle.increments)),
                ("cumulative read as incremental", lambda: misread(triangle.values.cumsum(axis=1))),
            ]
        return worked_through(recipes)

    def rounded(self, result: ReserveResult) -> Variants:
        """The result with its factors, factors to ultimate or shares paid rounded."""
        pattern, shown = self.source(result)[1].unrounded.unfolded, result.pattern.unfolded
        recipes: list[Recipe] = []
        if shown.decimals is not None:
            recipes += [
                ("factors that are not rounded", partial(self.with_pattern, result, pattern)),
                (
                    "rounded factors whose products are not rounded",
                    partial(self.with_pattern, result, Pattern(shown.f, shown.tail)),
                ),
            ]
        for d in _DECIMALS:
            factors = Pattern(half_up(pattern.f, d), pattern.tail)
            recipes += [
                (f"factors rounded to {d} decimals", partial(self.with_pattern, result, factors)),
                (
                    f"λ rounded to {d} decimals",
                    partial(self._with_lambda, result, half_up(pattern.lambdas, d)),
                ),
            ]
            if shown.f.all() and (beta := half_up(shown.beta, d)).all():
                recipes.append(
                    (f"β rounded to {d} decimals", partial(self._with_lambda, result, 1 / beta))
                )
        recipes += [
            (
                f"factors, and then their products, rounded to {d} decimals",
                partial(self._as_in_a_textbook, result, pattern, d),
            )
            for d in _DECIMALS
        ]
        return worked_through(recipes)

    def at_rounding_limits(self, result: ReserveResult) -> list[ReserveResult]:
        """Every factor, or every share paid, out by half a unit in four decimals."""
        pattern = result.pattern.unfolded
        f, to_ultimate = pattern.f, pattern.lambdas
        shifted = to_ultimate * (1 + HALF_UNIT * np.abs(to_ultimate))
        shifted[-1] = to_ultimate[-1]
        recipes: list[Recipe] = [
            ("", partial(self.with_pattern, result, Pattern(f + HALF_UNIT, pattern.tail))),
            ("", partial(self._with_lambda, result, shifted)),
        ]
        if pattern.decimals is not None:  # The factors are settled, and only β is left to round.
            recipes = recipes[1:]
        return [other for _, other in worked_through(recipes)]

    def _with_lambda(self, result: ReserveResult, to_ultimate: Array) -> ReserveResult:
        return self.with_pattern(
            result, Pattern(to_ultimate[:-1] / to_ultimate[1:], float(to_ultimate[-1]))
        )

    def _as_in_a_textbook(
        self, result: ReserveResult, pattern: Pattern, decimals: int
    ) -> ReserveResult:
        return self.with_pattern(result, pattern.rounded(decimals))


class LadderSlips(PatternSlips):
    """For a reserve that is the latest amount times its factors, less itself."""

    other_rounding = 0.0

    def reserve_slips(self, result: ReserveResult, rows: slice, ultimate: bool) -> list[Slip]:
        # β × ultimate is what has been paid.
        return [] if ultimate else [self.slip("β for 1 − β", result.triangle.diagonal[rows].sum())]


slips = LadderSlips()
