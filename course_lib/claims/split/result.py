"""A reserve in two parts, and the checks and wording for the triangles that it comes from."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array
from course_lib.core.errors import DataError, listed
from course_lib.core.markup import formatted, suitable_decimals
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle, require_triangle

NEGLIGIBLE = 0.01
"""Negative totals are taken as nil up to this share of the whole. More is a fault in the data."""
MATERIAL = 0.1
"""A choice that moves an estimate by more than this share of it earns a warning."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SplitResult(ReserveResult):
    """A reserve in two parts. `on_reported` and `on_unreported` are future increments."""

    on_reported: Array
    on_unreported: Array

    @property
    def ibnr(self) -> pd.Series:
        """The reserve for claims that have not been reported, by origin."""
        return self.triangle.as_series(self.on_unreported.sum(axis=1), "IBNR")

    def summary_with(self, reported: pd.Series) -> pd.DataFrame:
        frame = ReserveResult.summary(self)
        for part in (reported, self.ibnr):
            frame.insert(frame.shape[1] - 1, part.name, [*part, part.sum()])
        return frame


def completed(triangle: Triangle, future: Array) -> Array:
    """The cumulative amounts with `future` increments added on, which may need more columns."""
    amounts = triangle.diagonal[:, None] + future.cumsum(axis=1)
    np.copyto(amounts[:, : triangle.shape[1]], triangle.values, where=triangle.observed)
    return amounts


def pattern_of(expected: Array, columns: int) -> Pattern:
    """The pattern of expected cumulative amounts. What comes after `columns` is its tail."""
    # A share of zero has no factor out of it. A tiny one keeps the factor finite.
    amounts = np.maximum(expected, 1e-12 * (expected.max() or 1))
    return Pattern(amounts[1:columns] / amounts[: columns - 1], amounts[-1] / amounts[columns - 1])


def require_matching(amounts: Triangle, counts: Triangle, name: str) -> None:
    """Refuse two triangles unless they have the same origins, periods and observed cells."""
    require_triangle(amounts, name)
    require_triangle(counts, "counts")
    ours, theirs = ([str(origin) for origin in t.origins] for t in (amounts, counts))
    if ours != theirs:
        alone = [origin for origin in ours + theirs if (origin in ours) != (origin in theirs)]
        fault = f"only one has origin {listed(alone)}" if alone else "their origins differ in order"
        raise DataError(
            f"`{name}` and `counts` do not match: {fault}. Give both the same rows, in one order."
        )
    if (amounts.period, amounts.development) != (counts.period, counts.development):
        raise DataError(
            f"`{name}` is by origin {amounts.period} and development {amounts.development}, but "
            f"`counts` is by {counts.period} and {counts.development}. Use the same periods."
        )
    for i in np.flatnonzero(amounts.ages != counts.ages)[:1]:
        raise DataError(
            f"Origin {ours[i]} runs to development {amounts.ages[i]} in `{name}`, and to "
            f"{counts.ages[i]} in `counts`. Give both the same columns and valuation date."
        )


def far_apart(one: float, other: float, share: float = MATERIAL) -> bool:
    """Whether two estimates differ by more than a share of the larger."""
    return abs(one - other) > share * max(abs(one), abs(other))


def shown_amount(value: float) -> str:
    """An amount as a message gives it."""
    return formatted(value, suitable_decimals(value))


def cells_named(triangle: Triangle, cells: np.ndarray) -> str:
    """Cells as a message names them."""
    names = (f"origin {triangle.origins[i]} at development {j}" for i, j in np.argwhere(cells))
    return listed(names, most=3)
