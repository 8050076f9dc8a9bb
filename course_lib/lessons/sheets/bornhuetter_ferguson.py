"""The Bornhuetter-Ferguson sheet: Hardy (3.8)."""

from course_lib.core.arrays import Array
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.page import FACTOR, PERCENT, Block, Page
from course_lib.lessons.sheets.chain_ladder import BETA, ChainLadderCells

PRIOR, RESERVE = 0, 2
"""Columns of the block of reserves."""


def write_bornhuetter_ferguson(
    page: Page, triangle: Triangle, cells: ChainLadderCells, given: dict[str, Array]
) -> Block:
    """`given` holds the prior ultimates, or the premiums and the loss ratios, by heading."""
    count, origins, ages = triangle.shape[0], triangle.origins, triangle.ages.tolist()
    inputs = page.block("What is expected of each origin", origins, list(given))
    for j, values in enumerate(given.values()):
        for i, value in enumerate(values.tolist()):
            page.put(inputs, i, j, value, PERCENT if j else "", "input")

    headings = ["Prior ultimate, μ", "Share paid, β", "Reserve", "Latest", "Ultimate"]
    block = page.block("Reserve = (1 − β) × μ", [*origins, "Total"], headings)
    page.column(block, PRIOR, count, lambda i: "*".join(inputs.at(i, j) for j in range(len(given))))
    page.column(block, 1, count, lambda i: cells.pattern.at(BETA, ages[i]), FACTOR)
    page.column(block, RESERVE, count, lambda i: f"(1-{block.at(i, 1)})*{block.at(i, PRIOR)}")
    page.column(block, 3, count, lambda i: cells.reserves.at(i, 0))
    page.column(block, 4, count, lambda i: f"{block.at(i, 3)}+{block.at(i, RESERVE)}")
    page.totals(block, count, [0, 2, 3, 4])
    page.note("β comes from the chain ladder's sheet, with any factors selected there.")
    return block.away
