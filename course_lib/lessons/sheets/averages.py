"""The link ratios and their averages, on the chain ladder's sheet: as in methods/averages.py."""

import numpy as np

from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.page import FACTOR, WHOLE, Block, Page
from course_lib.methods.chain_ladder import Estimate

_LAYOUTS = {
    "volume": ("Volume-weighted", "Sum of the next column", "Sum of this column"),
    "simple": ("Simple", "Sum of the link ratios", "Number of link ratios"),
    "medial": ("Medial", "Sum of the link ratios kept", "Number of link ratios kept"),
    "geometric": ("Geometric", "Product of the link ratios", "Number of link ratios"),
    "regression": ("Regression", "Sum of this × the next column", "Sum of this column's squares"),
}
"""Each average's caption, and the names of the two rows that it is made from."""


def write_averages(page: Page, triangle: Triangle, estimate: Estimate, C: Block) -> list[str]:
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
