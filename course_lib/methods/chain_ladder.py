"""The chain ladder: Hardy, section 2.2."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask, is_list, number, whole_number
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.averages import average_links, latest_links, zero_notes

Selection = Pattern | Mapping[int, float] | Iterable[float | None] | None
Links = Iterable[tuple[Hashable, int]]


@dataclass(frozen=True)
class Estimate:
    """A pattern and its working. In the masks, cell (i, j) is the link from j to j + 1."""

    pattern: Pattern
    unrounded: Pattern
    average: str
    latest: int | None
    numerators: Array
    denominators: Array
    excluded: Mask
    offered: Mask
    """The links among the latest that are not excluded."""
    used: Mask
    """Those of them that entered each average."""
    selected: Mask
    """The columns whose factor was given."""
    fallbacks: tuple[str, ...]
    zero_notes: tuple[str, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        """What to warn of."""
        return (*self.zero_notes, *self.fallbacks)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ChainLadderResult(ReserveResult):
    """The chain ladder's reserves, with the sums behind its factors.

    Attributes
    ----------
    reserve, ultimate : Series
        By origin. The reserve is the ultimate less the latest amount.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments, by future calendar period.
    projected, future_payments : DataFrame
        The completed cumulative triangle, and its future increments.
    method, triangle, pattern, warnings
        As in `ReserveResult`.
    """

    estimate: Estimate


def chain_ladder(
    triangle: Triangle,
    factors: Selection = None,
    tail: float = 1.0,
    *,
    average: str = "volume",
    exclude: Links = (),
    latest: int | None = None,
    round_factors: int | None = None,
) -> ChainLadderResult:
    """Project each origin's latest amount with development factors.

    Parameters
    ----------
    triangle : Triangle
        Paid or incurred claims, or numbers of claims.
    factors : list, dict or Pattern, optional
        Selected factors in place of estimates: a list with None for those to estimate, or a dict
        by column j. A Pattern may run past the last column, and is then paid period by period.
    tail : float, default 1
        The factor from the last column to ultimate. It is paid in the period after that column.
    average : {"volume", "simple", "medial", "geometric", "regression"}, default "volume"
        How link ratios are averaged. "medial" drops the highest and the lowest, and
        "regression" is least squares through the origin.
    exclude : list of (origin, j), optional
        Link ratios to leave out. No older one takes their place.
    latest : int, optional
        Average only so many of each column's newest link ratios.
    round_factors : int, optional
        Round the factors to so many decimals, half up, and then their products to ultimate.

    Returns
    -------
    ChainLadderResult
        With `reserve`, `ultimate`, `total_reserve`, `cash_flows` and the factors in `pattern`.

    Examples
    --------
    >>> chain_ladder(Triangle.from_cumulative([[100, 150], [80]])).total_reserve
    40.0
    """
    estimate = estimate_pattern(triangle, factors, tail, average, exclude, latest, round_factors)
    # Sparse triangles have true zeros, so their note is only shown with the result. A zero in the
    # very first cell is more likely a missing diagonal, and is raised as well.
    sparse = average == "volume" and triangle.values[0, 0] != 0
    warn_of(estimate.fallbacks if sparse else estimate.notes)
    return ChainLadderResult(
        method="Chain ladder",
        triangle=triangle,
        pattern=estimate.pattern,
        completed=project(triangle, estimate.pattern),
        estimate=estimate,
        warnings=estimate.notes,
    )


def project(triangle: Triangle, pattern: Pattern) -> Array:
    """Fill the future: Ĉ_ij = C_i,I−i f_I−i ⋯ f_j−1. A tail adds columns."""
    f = np.append(1.0, pattern.growth)
    completed = np.where(np.arange(len(f)) > triangle.ages[:, None], f, 1.0)
    completed.cumprod(axis=1, out=completed)
    completed *= triangle.diagonal[:, None]
    return with_past(triangle, completed)


def with_past(triangle: Triangle, completed: Array) -> Array:
    """Put the triangle's own cells into `completed`, up to the latest diagonal."""
    width = triangle.shape[1]
    past = np.arange(width) <= triangle.ages[:, None]
    np.copyto(completed[:, :width], triangle.values, where=past)
    return completed


def estimate_pattern(
    triangle: Triangle,
    factors: Selection = None,
    tail: float = 1.0,
    average: str = "volume",
    exclude: Links = (),
    latest: int | None = None,
    round_factors: int | None = None,
) -> Estimate:
    """f̂_j, selected or else averaged from its column's link ratios. Fallbacks go in `notes`."""
    steps = require_triangle(triangle, late_start=True).shape[1] - 1
    f, tail, notes = _selected(factors, steps, tail)
    selected = ~np.isnan(f[:steps])
    offered, excluded = triangle.links, _excluded(triangle, exclude)
    if latest is not None:
        latest = whole_number(latest, "The number of latest link ratios", least=1)
        offered = latest_links(offered, latest)
    offered = offered & ~excluded
    averages = average_links(triangle, offered & ~selected, average)

    undefined = ~selected & (averages.denominators == 0)
    # A volume-weighted factor with nothing to divide by has a note of its own, below.
    averaged = ~selected & ~undefined if average == "volume" else ~selected
    np.copyto(f[:steps], averages.factors, where=~selected)
    if undefined.any():
        notes.append(_allow_factors_of_one(triangle, offered, np.flatnonzero(undefined)))
        f[:steps][undefined] = 1.0
    if (f <= 0).any():
        notes.append(
            f"Factor {listed(np.flatnonzero(f <= 0))} is not positive, because a column's "
            "amounts add to zero or less. The projection through it means little."
        )
    unrounded = Pattern(f, tail).folded(steps)
    return Estimate(
        pattern=unrounded.rounded(_decimals(round_factors, factors)),
        unrounded=unrounded,
        average=average,
        latest=latest,
        numerators=averages.numerators,
        denominators=averages.denominators,
        excluded=excluded,
        offered=offered,
        used=averages.used,
        selected=selected,
        fallbacks=tuple(notes),
        zero_notes=tuple(zero_notes(triangle, offered & averaged, average)),
    )


def _allow_factors_of_one(triangle: Triangle, used: Mask, columns: Iterable[int]) -> str:
    """With nothing to divide by, 1 will do if nothing grew, or if no amount passes through."""
    for j in columns:
        if not triangle.links[:, j].any():
            raise DataError(
                f"No origin has amounts at both development {j} and {j + 1}, so factor {j} "
                f"cannot be estimated. Select it with factors={{{j}: ...}}."
            )
        if not used[:, j].any():
            raise DataError(
                f"Every link ratio from development {j} to {j + 1} is excluded, or is not among "
                "the latest. "
                f"Keep one, or select the factor with factors={{{j}: ...}}."
            )
        grew = triangle.values[used[:, j], j + 1].sum() != 0
        if grew and triangle.diagonal[triangle.ages <= j].any():
            raise DataError(
                f"Factor {j} cannot be estimated: the amounts at development {j} add to zero, "
                f"and those at {j + 1} do not. Select it with factors={{{j}: ...}}."
            )
    return (
        f"Factor {listed(columns)} is taken as 1, because the amounts it starts from add to zero."
    )


def _selected(factors: Any, count: int, tail: float) -> tuple[Array, float, list[str]]:
    """The caller's factors, with NaN for those to estimate, the tail factor, and notes."""
    tail, notes = number(tail, "The tail factor", above=0), []
    if isinstance(factors, Pattern):
        whole = factors.unfolded
        if tail in (1, factors.tail, whole.tail):
            if tail not in (1, whole.tail):
                notes.append(
                    f"The tail factor, {tail:g}, equals the pattern's own growth past the last "
                    "column, and is counted once. If it comes on top, add it to the factors."
                )
            tail = whole.tail
        elif whole.tail != 1:
            raise DataError("The pattern has a tail factor, and `tail` gives another. Keep one.")
        factors, count = whole.f, max(count, len(whole.f))
    if factors is not None and not isinstance(factors, Mapping):
        factors = dict(enumerate(factors if is_list(factors) else [factors]))
        if len(factors) != count:
            raise DataError(
                f"The triangle has {count + 1} columns, so it needs {count} factors, not "
                f"{len(factors)}. Use None for a factor to estimate, and `tail` for a tail."
            )
    f = np.full(count, np.nan)
    for j, value in (factors or {}).items():
        if j not in range(count):
            raise DataError(f"There is no factor {j!r}. They run from 0 to {count - 1}.")
        if is_list(value) or not pd.isna(value):
            f[int(j)] = number(value, f"Factor {j}", above=0)
    return f, tail, notes


def _decimals(round_factors: Any, factors: Selection) -> int | None:
    """A pattern that was rounded stays so, or its λ would not be those that it shows."""
    if round_factors is None:
        return factors.decimals if isinstance(factors, Pattern) else None
    decimals = whole_number(round_factors, "The number of decimals for the factors", least=1)
    if decimals > 10:
        raise DataError(f"The factors cannot be rounded to {decimals} decimals. Give 1 to 10.")
    return decimals


def _excluded(triangle: Triangle, exclude: Links) -> Mask:
    links = triangle.links
    excluded = np.zeros(links.shape, dtype=bool)
    for link in exclude:
        if not is_list(link) or len(link) != 2:
            raise DataError("Give `exclude` as a list of (origin, j) pairs, such as [(2019, 0)].")
        i, j = triangle.row_of(link[0]), link[1]
        if j not in range(links.shape[1]) or not links[i, int(j)]:
            raise DataError(f"Origin {link[0]} has no link ratio from development {j} to exclude.")
        excluded[i, int(j)] = True
    return excluded
