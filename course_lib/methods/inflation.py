"""The inflation-adjusted chain ladder: Hardy, section 2.3."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, is_list, number
from course_lib.core.errors import DataError, warn_of
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.chain_ladder import ChainLadderResult, estimate_pattern, project


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class InflationResult(ReserveResult):
    """Reserves in the money of the periods in which they are paid."""

    real: ChainLadderResult
    """The chain ladder in the latest period's money. `pattern` is this one's pattern."""
    _index: Array

    @property
    def index(self) -> pd.Series:
        """Q_t, by calendar period."""
        labels = self.triangle._calendar_labels(range(len(self._index)))
        return pd.Series(self._index, labels, name="Q", copy=True)


def inflation_index(rates: Iterable[float], base: float = 100.0) -> pd.Series:
    """Q_0 = base and Q_t+1 = Q_t (1 + g_t), where g_t is the rate from period t to t + 1.

    >>> inflation_index([0.10, 0.50]).round(1).tolist()
    [100.0, 110.0, 165.0]
    """
    if not is_list(rates):
        raise DataError("Give one inflation rate for each period, such as [0.03, 0.04].")
    growth = [1 + number(g, f"Inflation rate {t}", above=-1) for t, g in enumerate(rates)]
    index = np.cumprod([number(base, "The base of the index", above=0), *growth])
    return pd.Series(index, name="Q").rename_axis("t")


def inflation_adjusted_chain_ladder(triangle: Triangle, index: Iterable[float]) -> InflationResult:
    """Restate past payments in today's money, project them, and inflate the projections.

    `index` holds Q_t for each calendar period, from the triangle's first to that of the last
    projected payment.
    """
    calendar = require_triangle(triangle)._calendar()
    q = _index_values(index, calendar.max() + 1)
    relative = q[calendar] / q[triangle._now]  # Q_i+j / Q_I

    restated = triangle.with_incremental(triangle._increments / relative)
    estimate = estimate_pattern(restated)
    real = ChainLadderResult(
        method=f"Chain ladder in the latest {triangle.development}'s money",
        triangle=restated,
        pattern=estimate.pattern,
        _completed=project(restated, estimate.pattern),
        _estimate=estimate,
        warnings=estimate.notes,
    )
    inflated = np.where(real._future, real._payments * relative, 0)
    future = triangle._diagonal[:, None] + inflated.cumsum(axis=1)
    return InflationResult(
        method="Inflation-adjusted chain ladder",
        triangle=triangle,
        pattern=real.pattern,
        _completed=np.where(real._future, future, triangle.values),
        real=real,
        _index=q,
        warnings=warn_of(estimate.notes),
    )


def _index_values(index: Iterable[float], needed: int) -> Array:
    values = list(index) if is_list(index) else [index]
    if len(values) < needed:
        raise DataError(
            f"The index has {len(values)} values, but payments fall in {needed} calendar periods, "
            f"past and future. Give Q_0 to Q_{needed - 1}: inflation_index makes them from "
            f"{needed - 1} rates."
        )
    return np.array([number(q, f"Index value {t}", above=0) for t, q in enumerate(values[:needed])])
