"""The working of the development factors: each average, and any rounding."""

from collections.abc import Iterable

import numpy as np

from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.maths import added, ends, figure, fraction, joined, places, term
from course_lib.lessons.kit.steps import FACTOR, Line, Step
from course_lib.methods.chain_ladder import Estimate

_RATIO = "f_{i,j} = " + fraction("C_{i,j+1}", "C_{i,j}")
_FORMULAS = {
    "volume": fraction("Σ_{i} C_{i,j+1}", "Σ_{i} C_{i,j}") + ", over the same rows",
    "simple": f"the simple average of {_RATIO}",
    "medial": f"the simple average of {_RATIO}, without the highest and the lowest",
    "geometric": f"(Π_{{i}} f_{{i,j}})^{{1/n}}, over the n link ratios {_RATIO}",
    "regression": fraction("Σ_{i} C_{i,j} × C_{i,j+1}", "Σ_{i} C²_{i,j}") + ", over the same rows",
}


def factor_step(
    triangle: Triangle, estimate: Estimate, columns: Iterable[int], *, of: str = ""
) -> Step:
    """Each factor from the sums behind it. `of` says what the triangle holds."""
    exact, pattern = estimate.unrounded.unfolded.f, estimate.pattern.unfolded
    decimals, lines, averaged = pattern.decimals, [], []
    shown = FACTOR if decimals is None else max(FACTOR, decimals + 2)
    for j in columns:
        symbol, numbers, label = f"f̂_{{{j}}}", "", ""
        given = j >= len(estimate.selected) or estimate.selected[j]
        if given:
            label = "Given"
        elif estimate.denominators[j] == 0:
            label = "Nothing to divide by"
        else:
            numbers, label = _numbers(triangle, estimate, j, shown), _dropped(triangle, estimate, j)
            averaged.append(j)
        if decimals is None or pattern.f[j] != exact[j]:
            lines.append(Line(symbol, numbers, exact[j], shown, label))
            numbers, label = "", "Rounded"
        if decimals is not None:
            lines.append(Line(symbol, numbers, pattern.f[j], decimals, label))
    formula = f"f̂_{{j}} = {_FORMULAS[estimate.average]}"
    note = " ".join(_notes(estimate, averaged)) if lines else ""
    return Step(f"Development factors {of}".strip(), formula, lines, note)


def _numbers(triangle: Triangle, estimate: Estimate, j: int, decimals: int) -> str:
    """Column j's average, with its numbers put in."""
    start, end = triangle.values[estimate.used[:, j], j : j + 2].T
    if estimate.average == "geometric":
        product = joined("×", (term(ratio, decimals) for ratio in ends(end / start)))
        return f"({product})^{{1/{len(start)}}}"
    if estimate.average in ("simple", "medial"):
        return fraction(added(end / start, decimals), term(len(start)))
    shown, sums = places(triangle.values, 6), (estimate.numerators[j], estimate.denominators[j])
    if estimate.average == "volume":
        numbers = fraction(added(end, shown), added(start, shown))
        totals = [term(total, shown) for total in sums]
    else:
        pairs = [(term(x, shown), term(y, shown)) for x, y in ends(zip(start, end, strict=True))]
        top = joined("+", (f"{x} × {y}" for x, y in pairs))
        numbers = fraction(top, joined("+", (f"{x}²" for x, _ in pairs)))
        totals = [figure(total, 8) for total in sums]
    return f"{numbers} = {fraction(*totals)}" if len(start) > 1 else numbers


def _dropped(triangle: Triangle, estimate: Estimate, j: int) -> str:
    """The link ratios that a medial average left out of column j."""
    if estimate.average != "medial":
        return ""
    start, end = triangle.values[estimate.offered[:, j] & ~estimate.used[:, j], j : j + 2].T
    extremes = np.sort(end[start != 0] / start[start != 0])
    if not extremes.size:
        return "Too few to drop any"
    return "Without " + " and ".join(term(ratio, FACTOR) for ratio in extremes)


def _notes(estimate: Estimate, averaged: list[int]) -> Iterable[str]:
    if averaged and estimate.latest == 1:
        yield "Only the latest link ratio of each column is taken."
    elif averaged and estimate.latest:
        yield f"Only the latest {estimate.latest} link ratios of each column are taken."
    if estimate.excluded.any():
        yield "The excluded link ratios are left out."
    if (decimals := estimate.pattern.decimals) is not None:
        yield f"Each factor is rounded to {decimals} decimals, half up, and is carried rounded."
