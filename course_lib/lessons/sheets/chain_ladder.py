"""The chain ladder's sheet: Hardy, section 2.2."""

from dataclasses import dataclass

import numpy as np

from course_lib.lessons.kit.page import FACTOR, Block, Page
from course_lib.lessons.sheets.averages import write_averages
from course_lib.methods.chain_ladder import ChainLadderResult

TO_ULTIMATE, BETA = 2, 3
"""Rows of the pattern's block."""


@dataclass(frozen=True)
class ChainLadderCells:
    """The blocks that other sheets use. `reserves` has latest, λ, ultimate and reserve."""

    pattern: Block
    completed: Block
    reserves: Block
    width: int
    """The columns of the pattern, which may be more than the triangle's."""


def write_chain_ladder(
    page: Page, result: ChainLadderResult, C: Block, *, latest_only: bool
) -> ChainLadderCells:
    """Factors, the completed triangle and the reserves, from the cumulative amounts `C`."""
    triangle, estimate, decimals = result.triangle, result.estimate, result.pattern.decimals
    count, origins, ages = triangle.shape[0], triangle.origins, triangle.ages.tolist()
    estimates = [] if latest_only else write_averages(page, triangle, estimate, C)
    whole = estimate.unrounded.unfolded
    factors = [*whole.f.tolist(), whole.tail]
    width = len(factors)

    def rounded(formula: str) -> str:
        return formula if decimals is None else f"ROUND({formula},{decimals})"

    labels = ["Selected factor", "Factor used, f", "To ultimate, λ", "Share paid, β = 1 / λ"]
    pattern = page.block("Development pattern", labels, range(width), "From development")
    page.note("A selected factor replaces the estimate. The last column's factor is the tail.")
    if decimals is not None:
        page.note(f"Each f is rounded to {decimals} decimals, and so is their product, λ.")
    form = FACTOR if decimals is None else "0." + "0" * decimals
    for j, factor in enumerate(factors):
        estimated = j < len(estimates)
        given = not estimated or estimate.selected[j]
        page.put(pattern, 0, j, factor if given else None, FACTOR, "input")
        chosen, otherwise = pattern.at(0, j), estimates[j] if estimated else "1"
        page.formula(pattern, 1, j, rounded(f"IF(ISNUMBER({chosen}),{chosen},{otherwise})"), form)
        product = f"PRODUCT({pattern.span((1, j), (1, width - 1))})"
        page.formula(pattern, TO_ULTIMATE, j, rounded(product), form)
        to_ultimate = pattern.at(TO_ULTIMATE, j)
        page.formula(pattern, BETA, j, f'IF({to_ultimate}=0,"",1/{to_ultimate})', FACTOR)

    def growth(j: int) -> str:
        f = pattern.at(1, j, fixed=True)
        if decimals is None or j == width - 1:
            return f
        this, following = (pattern.at(TO_ULTIMATE, k, fixed=True) for k in (j, j + 1))
        return f"IF({following}=0,{f},{this}/{following})"

    step = "f" if decimals is None else "its λ / the next λ"
    caption = f"Completed triangle: each projection is the cell before it × {step}"
    completed, observed = (
        page.block(caption, origins, [*range(width), "Ultimate"]),
        triangle.observed,
    )
    for i, j in np.ndindex(count, width + 1):
        if j > ages[i]:
            projection = f"{completed.at(i, j - 1)}*{growth(j - 1)}"
            page.formula(completed, i, j, projection, look="projected")
        elif j == ages[i] or (observed[i, j] and not latest_only):
            page.formula(completed, i, j, C.at(i, j))

    headings = ["Latest", "λ", "Ultimate", "Reserve"]
    reserves = page.block("Reserve = latest × λ − latest", [*origins, "Total"], headings)
    page.column(reserves, 0, count, lambda i: completed.at(i, ages[i]))
    page.column(reserves, 1, count, lambda i: pattern.at(TO_ULTIMATE, ages[i]), form)
    page.column(reserves, 2, count, lambda i: f"{reserves.at(i, 0)}*{reserves.at(i, 1)}")
    page.column(reserves, 3, count, lambda i: f"{reserves.at(i, 2)}-{reserves.at(i, 0)}")
    page.totals(reserves, count, [0, 2, 3])
    return ChainLadderCells(pattern.away, completed.away, reserves.away, width)
