"""The chain ladder's sheet: Hardy, section 2.2."""

from dataclasses import dataclass

import numpy as np

from course_lib.files.excel.page import FACTOR, Block, Page
from course_lib.methods.chain_ladder import ChainLadderResult

TO_ULTIMATE, BETA = 2, 3
"""Rows of the pattern's block."""


@dataclass(frozen=True)
class ChainLadderCells:
    """The blocks that other sheets use. `reserves` has latest, λ, ultimate and reserve."""

    pattern: Block
    completed: Block
    reserves: Block


def write_chain_ladder(
    page: Page, result: ChainLadderResult, C: Block, *, average: str, latest_only: bool
) -> ChainLadderCells:
    """Factors, the completed triangle and the reserves, from the cumulative amounts `C`."""
    triangle = result.triangle
    (count, width), origins, ages = triangle.shape, triangle.origins, triangle._ages.tolist()
    estimates = None if latest_only else _estimates(page, result, C, average)

    labels = ["Selected factor", "Factor used, f", "To ultimate, λ", "Share paid, β = 1 / λ"]
    pattern = page.block("Development pattern", labels, range(width), "From development")
    page.note("A selected factor replaces the estimate. The last column's factor is the tail.")
    factors = [*result.pattern._f.tolist(), result.pattern.tail]
    for j, selected in enumerate([*result._estimate.selected, True]):
        page.put(pattern, 0, j, factors[j] if selected or latest_only else None, FACTOR, "input")
        chosen, last = pattern.at(0, j), j == width - 1
        otherwise = "1" if last or estimates is None else estimates.at(2, j)
        page.formula(pattern, 1, j, f"IF(ISNUMBER({chosen}),{chosen},{otherwise})", FACTOR)
        product = f"PRODUCT({pattern.span((1, j), (1, width - 1))})"
        page.formula(pattern, TO_ULTIMATE, j, product, FACTOR)
        to_ultimate = pattern.at(TO_ULTIMATE, j)
        page.formula(pattern, BETA, j, f'IF({to_ultimate}=0,"",1/{to_ultimate})', FACTOR)

    caption = "Completed triangle: each projection is the cell before it × f"
    completed = page.block(caption, origins, [*range(width), "Ultimate"])
    for i, j in np.ndindex(count, width + 1):
        if j > ages[i]:
            step = f"{completed.at(i, j - 1)}*{pattern.at(1, j - 1, fixed=True)}"
            page.formula(completed, i, j, step, look="projected")
        elif j == ages[i] or not latest_only:
            page.formula(completed, i, j, C.at(i, j))

    headings = ["Latest", "λ", "Ultimate", "Reserve"]
    reserves = page.block("Reserve = latest × λ − latest", [*origins, "Total"], headings)
    page.column(reserves, 0, count, lambda i: completed.at(i, ages[i]))
    page.column(reserves, 1, count, lambda i: pattern.at(TO_ULTIMATE, ages[i]), FACTOR)
    page.column(reserves, 2, count, lambda i: f"{reserves.at(i, 0)}*{reserves.at(i, 1)}")
    page.column(reserves, 3, count, lambda i: f"{reserves.at(i, 2)}-{reserves.at(i, 0)}")
    page.totals(reserves, count, [0, 2, 3])
    return ChainLadderCells(pattern.away, completed.away, reserves.away)


def _estimates(page: Page, result: ChainLadderResult, C: Block, average: str) -> Block:
    triangle, used = result.triangle, result._estimate.used
    observed, steps = triangle._observed[:, 1:], range(triangle.shape[1] - 1)
    origins = triangle.origins[: observed[:, 0].sum()]
    ratios = page.block("Link ratios, from each development period to the next", origins, steps)
    for i, j in np.argwhere(observed).tolist():
        if used[i, j]:
            page.formula(
                ratios, i, j, f'IF({C.at(i, j)}=0,"",{C.at(i, j + 1)}/{C.at(i, j)})', FACTOR
            )
        else:
            page.put(ratios, i, j, "left out")

    if average == "volume":
        caption, labels = "Volume-weighted", ["Sum of the next column", "Sum of this column"]
    else:
        caption, labels = "Simple", ["Sum of the link ratios", "Number of link ratios"]
    sums = page.block(
        f"{caption} averages", [*labels, "Estimated factor"], steps, "From development"
    )
    page.note("A factor with nothing to divide by is taken as 1.")
    for j in steps:
        rows = int(observed[:, j].sum())
        if average == "volume":
            left_out = np.flatnonzero(observed[:, j] & ~used[:, j]).tolist()
            for row, column in enumerate((j + 1, j)):
                less = "".join(f"-{C.at(i, column)}" for i in left_out)
                page.formula(sums, row, j, f"SUM({C.down(column, rows)}){less}")
        else:
            page.formula(sums, 0, j, f"SUM({ratios.down(j, rows)})", FACTOR)
            page.formula(sums, 1, j, f"COUNT({ratios.down(j, rows)})", "0")
        top, bottom = sums.at(0, j), sums.at(1, j)
        page.formula(sums, 2, j, f"IF({bottom}=0,1,{top}/{bottom})", FACTOR)
    return sums
