"""What Berquist and Sherman's two restatements share: their cells, and today's among them."""

from typing import Any

import numpy as np

from course_lib.core.arrays import Mask
from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.checks import cells_named, require_alike, require_counts


def in_common(**triangles: Any) -> tuple[list[Triangle], list[str]]:
    """The triangles on the diagonals that they all have, and a note if that leaves any out."""
    require_alike(**triangles)
    for name in (name for name in triangles if name.endswith("_counts")):
        require_counts(**{name.removesuffix("_counts"): triangles[name]})
    found, observed = [*triangles.values()], np.array([t.observed for t in triangles.values()])
    partly = np.asarray(observed.any(axis=0) & ~observed.all(axis=0))
    if not partly.any():
        return found, []
    note = f"One triangle starts later than another, so {cells_named(found[0], partly)} go unused."
    return [t.with_cumulative(np.where(partly, np.nan, t.values)) for t in found], [note]


def today(triangle: Triangle) -> Mask:
    """The cells at the valuation date. Every age must have one, to be restated to."""
    cells = triangle.observed & (triangle.calendar() == triangle.now)
    for j in np.flatnonzero(~cells.any(axis=0))[:1]:
        raise DataError(
            f"No origin is {ages_in_months(triangle)[j]} months old on the latest diagonal, so "
            "there is nothing to restate that age to. Keep only the ages that the diagonal has."
        )
    return np.asarray(cells)


def with_adjusted_cells(exhibit: Exhibit, shape: Triangle, source: str, actual: str) -> Exhibit:
    """The whole adjusted triangle, from the cells that were restated and the actual others."""
    return exhibit.then("", shape).taken(
        f"adjusted_{actual}",
        f"Adjusted {actual} claims",
        source,
        f"where it has a figure, and elsewhere the actual {actual} claims",
        otherwise=exhibit.grid(actual),
    )
