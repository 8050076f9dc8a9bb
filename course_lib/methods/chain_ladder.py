"""The chain ladder: Hardy, section 2.2."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask, is_list, number
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle, require_triangle

Selection = Pattern | Mapping[int, float] | Iterable[float | None] | None
Links = Iterable[tuple[Hashable, int]]


@dataclass(frozen=True)
class Estimate:
    """A pattern and its working: f_j = numerator / denominator, where it was not selected."""

    pattern: Pattern
    numerators: Array
    denominators: Array
    used: Mask
    selected: Mask
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ChainLadderResult(ReserveResult):
    """The chain ladder's reserves, with the sums behind its factors."""

    _estimate: Estimate


def chain_ladder(
    triangle: Triangle,
    factors: Selection = None,
    tail: float = 1.0,
    *,
    average: str = "volume",
    exclude: Links = (),
) -> ChainLadderResult:
    """Project each origin's latest amount with development factors.

    `factors` selects factors in place of estimates: a Pattern, a list with None for those to
    estimate, or a dict by j. `tail` carries the last column to ultimate, and is paid in the
    period after it. `average` is "volume" or "simple". `exclude` lists link ratios to leave
    out, as (origin, j).

    >>> chain_ladder(Triangle.from_cumulative([[100, 150], [80]])).total_reserve
    40.0
    """
    estimate = estimate_pattern(triangle, factors, tail, average=average, exclude=exclude)
    return ChainLadderResult(
        method="Chain ladder",
        triangle=triangle,
        pattern=estimate.pattern,
        _completed=project(triangle, estimate.pattern),
        _estimate=estimate,
        warnings=warn_of(estimate.notes),
    )


def project(triangle: Triangle, pattern: Pattern) -> Array:
    """Fill the future: Ĉ_ij = C_i,I−i f_I−i ⋯ f_j−1. A tail adds one column."""
    observed = triangle._observed
    growth = np.where(observed, 1.0, np.append(1.0, pattern._f)).cumprod(axis=1)
    completed = np.where(observed, triangle.values, triangle._diagonal[:, None] * growth)
    if pattern.tail == 1:
        return completed
    return np.column_stack([completed, completed[:, -1] * pattern.tail])


def estimate_pattern(
    triangle: Triangle,
    factors: Selection = None,
    tail: float = 1.0,
    *,
    average: str = "volume",
    exclude: Links = (),
) -> Estimate:
    """f̂_j = Σ_i C_i,j+1 / Σ_i C_ij, or the plain mean of the f_ij. Fallbacks go in `notes`."""
    cumulative = require_triangle(triangle).values
    f, tail = _selected(factors, triangle.shape[1] - 1, tail)
    selected = ~np.isnan(f)
    used = _links_used(triangle, exclude)
    notes = []
    if average == "volume":
        numerators = cumulative[:, 1:].sum(axis=0, where=used)
        denominators = cumulative[:, :-1].sum(axis=0, where=used)
    elif average == "simple":
        from_zero = used & (cumulative[:, :-1] == 0)
        if (from_zero & ~selected).any():
            names = links_named(triangle, from_zero & ~selected)
            notes.append(f"The simple average leaves out link ratios that start from 0: {names}.")
        numerators = triangle._ratios.sum(axis=0, where=used & ~from_zero)
        denominators = (used & ~from_zero).sum(axis=0).astype(float)
    else:
        raise DataError(f"The average is {average!r}. Choose 'volume' or 'simple'.")

    undefined = ~selected & (denominators == 0)
    np.divide(numerators, denominators, out=f, where=~selected & ~undefined)
    if undefined.any():
        notes.append(_allow_factors_of_one(triangle, used, np.flatnonzero(undefined)))
        f[undefined] = 1.0
    if (f <= 0).any():
        notes.append(
            f"Factor {listed(np.flatnonzero(f <= 0))} is not positive, because a column's "
            "amounts add to zero or less. The projection through it means little."
        )
    return Estimate(Pattern(f, tail), numerators, denominators, used, selected, tuple(notes))


def links_named(triangle: Triangle, links: Mask) -> str:
    """Link ratios as a message names them."""
    return listed(
        f"origin {triangle.origins[i]} from {j} to {j + 1}" for i, j in np.argwhere(links)
    )


def _allow_factors_of_one(triangle: Triangle, used: Mask, columns: Iterable[int]) -> str:
    """With nothing to divide by, 1 will do if nothing grew, or if no amount passes through."""
    for j in columns:
        if not used[:, j].any():
            raise DataError(
                f"Every link ratio from development {j} to {j + 1} is excluded. "
                f"Keep one, or select the factor with factors={{{j}: ...}}."
            )
        grew = triangle.values[used[:, j], j + 1].sum() != 0
        if grew and triangle._diagonal[triangle._ages <= j].any():
            raise DataError(
                f"Factor {j} cannot be estimated: the amounts at development {j} add to zero, "
                f"and those at {j + 1} do not. Select it with factors={{{j}: ...}}."
            )
    return (
        f"Factor {listed(columns)} is taken as 1, because the amounts it starts from add to zero."
    )


def _selected(factors: Any, count: int, tail: float) -> tuple[Array, float]:
    """The caller's factors, with NaN for those to estimate, and the tail factor."""
    tail = number(tail, "The tail factor", above=0)
    if isinstance(factors, Pattern):
        if tail != 1 and factors.tail not in (1, tail):
            raise DataError("The pattern has a tail factor, and `tail` gives another. Keep one.")
        factors, tail = factors._f, factors.tail if tail == 1 else tail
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
    return f, tail


def _links_used(triangle: Triangle, exclude: Links) -> Mask:
    observed = triangle._observed[:, 1:]
    used = observed.copy()
    for link in exclude:
        if not is_list(link) or len(link) != 2:
            raise DataError("Give `exclude` as a list of (origin, j) pairs, such as [(2019, 0)].")
        i, j = triangle._row(link[0]), link[1]
        if j not in range(used.shape[1]) or not observed[i, int(j)]:
            raise DataError(f"Origin {link[0]} has no link ratio from development {j} to exclude.")
        used[i, int(j)] = False
    return used
