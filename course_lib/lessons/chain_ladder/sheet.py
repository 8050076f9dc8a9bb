"""The chain ladder's sheets: Hardy, section 2.2, with the averages of methods/averages.py."""

import numpy as np

from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.book import Book, PatternCells, write_basis, write_discounting
from course_lib.lessons.kit.page import FACTOR, WHOLE, Block, Page
from course_lib.methods.chain_ladder import ChainLadderResult, Estimate

TO_ULTIMATE, BETA = 2, 3
"""Rows of the pattern's block."""
_LAYOUTS = {
    "volume": ("Volume-weighted", "Sum of the next column", "Sum of this column"),
    "simple": ("Simple", "Sum of the link ratios", "Number of link ratios"),
    "medial": ("Medial", "Sum of the link ratios kept", "Number of link ratios kept"),
    "geometric": ("Geometric", "Product of the link ratios", "Number of link ratios"),
    "regression": ("Regression", "Sum of this × the next column", "Sum of this column's squares"),
}
"""Each average's caption, and the names of the two rows that it is made from."""


def write_sheets(book: Book) -> None:
    """The chain ladder and its present value."""
    result, triangle, ages = book.base, book.triangle, book.triangle.ages.tolist()
    rate, timing = book.settings["rate"], book.settings["timing"]
    result.present_value(rate, timing)  # The sheets take only what the method accepts.
    book.notes |= dict.fromkeys(result.warnings, True)
    pattern, completed, reserves, width = _write_chain_ladder(
        book.page("Chain ladder"), result, book.data, latest_only=book.inputs.latest_only
    )
    page = book.page("Discounting", "The chain ladder, discounted")
    basis = write_basis(page, triangle, float(rate), float(timing))
    values = write_discounting(
        page, triangle, basis, width, lambda i, j: f"{completed.at(i, j)}-{completed.at(i, j - 1)}"
    )
    book.columns |= {
        "Latest": (reserves, 0),
        "Chain ladder reserve": (reserves, 3),
        "Its present value": (values, 1),
    }
    book.cells = PatternCells(
        latest=lambda i: reserves.at(i, 0),
        to_ultimate=lambda i: pattern.at(TO_ULTIMATE, ages[i]),
        beta=lambda j: pattern.at(BETA, j),
        width=width,
        basis=basis.away,
    )


def _write_chain_ladder(
    page: Page, result: ChainLadderResult, C: Block, *, latest_only: bool
) -> tuple[Block, Block, Block, int]:
    """From the cumulative `C`: the pattern, the completed triangle, the reserves, and a width."""
    triangle, estimate, decimals = result.triangle, result.estimate, result.pattern.decimals
    count, origins, ages = triangle.shape[0], triangle.origins, triangle.ages.tolist()
    estimates = [] if latest_only else _write_averages(page, triangle, estimate, C)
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
    return pattern.away, completed.away, reserves.away, width


def _write_averages(page: Page, triangle: Triangle, estimate: Estimate, C: Block) -> list[str]:
    """Returns the cell of each estimated factor, or NA() where a column can have none."""
    links, steps, average = triangle.links, range(triangle.shape[1] - 1), estimate.average
    origins = triangle.origins[: np.count_nonzero(triangle.ages)]
    ratios = page.block("Link ratios, from each development period to the next", origins, steps)
    for i, j in np.argwhere(links).tolist():
        if estimate.excluded[i, j]:
            page.put(ratios, i, j, "left out")
        else:
            ratio = f'IF({C.at(i, j)}=0,"",{C.at(i, j + 1)}/{C.at(i, j)})'
            page.formula(ratios, i, j, ratio, FACTOR)

    name, *labels = _LAYOUTS[average]
    caption = f"{name} averages" + (f" of the latest {estimate.latest}" if estimate.latest else "")
    sums = page.block(caption, [*labels, "Estimated factor"], steps, "From development")
    page.note("A factor with nothing to divide by is taken as 1.")
    if average == "medial":
        page.note("The highest and the lowest are dropped where there are three or more.")
    forms = ("", "") if average in ("volume", "regression") else (FACTOR, WHOLE)
    cells = []
    for j in steps:
        rows = estimate.offered[:, j]
        if not rows.any() or (average == "geometric" and (triangle.ratios[rows, j] <= 0).any()):
            cells.append("NA()")  # The factor is selected, or the method would have refused.
            continue
        parts = _parts(average, C.runs(j, rows), C.runs(j + 1, rows), ratios.runs(j, rows))
        for row, (text, form) in enumerate(zip(parts, forms, strict=True)):
            page.formula(sums, row, j, text, form)
        top, bottom = sums.at(0, j), sums.at(1, j)
        factor = f"{top}^(1/{bottom})" if average == "geometric" else f"{top}/{bottom}"
        page.formula(sums, 2, j, f"IF({bottom}=0,1,{factor})", FACTOR)
        cells.append(sums.at(2, j))
    return cells


def _parts(average: str, start: list[str], end: list[str], ratios: list[str]) -> tuple[str, str]:
    """The formulas of the two rows, from the ranges that hold one column's links."""
    f = ",".join(ratios)
    if average == "volume":
        return f"SUM({','.join(end)})", f"SUM({','.join(start)})"
    if average == "regression":
        products = (f"SUMPRODUCT({x},{y})" for x, y in zip(start, end, strict=True))
        return "+".join(products), f"SUMSQ({','.join(start)})"
    if average == "medial":
        enough = f"COUNT({f})>2"
        return f"SUM({f})-IF({enough},MAX({f})+MIN({f}),0)", f"COUNT({f})-IF({enough},2,0)"
    return f"{'PRODUCT' if average == 'geometric' else 'SUM'}({f})", f"COUNT({f})"
