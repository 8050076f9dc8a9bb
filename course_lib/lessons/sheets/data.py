"""The sheet that holds the amounts, which every other sheet reads."""

import numpy as np

from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.page import Block, Page


def write_data(page: Page, triangle: Triangle, *, cumulative: bool, latest_only: bool) -> Block:
    """The amounts as inputs. Returns the cumulative ones, as other sheets refer to them."""
    origins, columns = triangle.origins, range(triangle.shape[1])
    cells = np.argwhere(triangle.observed).tolist()
    if latest_only:
        cells = [[i, age] for i, age in enumerate(triangle.ages.tolist())]
    kind = "Latest" if latest_only else "Cumulative" if cumulative else "Incremental"
    by = f"by origin {triangle.period} and development {triangle.development}"
    given = page.block(f"{kind} amounts, {by}", origins, columns)
    values = triangle.values if cumulative else triangle.increments
    for i, j in cells:
        page.put(given, i, j, float(f"{values[i, j]:.15g}"), look="input")
    if cumulative:
        return given.away
    added = page.block("Cumulative amounts", origins, columns)
    for i, j in cells:
        page.formula(added, i, j, f"SUM({given.span((i, 0), (i, j))})")
    return added.away
