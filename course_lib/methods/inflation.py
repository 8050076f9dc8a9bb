"""The inflation-adjusted chain ladder: Hardy, section 2.3."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, is_list, number
from course_lib.core.errors import DataError, warn_of
from course_lib.core.markup import NOTHING, Html, paragraph
from course_lib.core.periods import period_label, read_period
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.chain_ladder import ChainLadderResult, estimate_pattern, project, with_past

FURTHEST = 600
"""How many periods past the latest diagonal `money_of` may lie."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class InflationResult(ReserveResult):
    """Reserves in the money of the periods in which they are paid, or else all in one period's.

    Attributes
    ----------
    real : ChainLadderResult
        The chain ladder in the latest period's money, or in that of `money_of`.
    index : Series
        Q_t, by calendar period, as far as it was needed.
    money_of : label or None
        The calendar period in whose money every amount is, if one was chosen.
    triangle : Triangle
        The amounts as they were paid, or restated if there is a `money_of`.
    pattern : Pattern
        The pattern of `real`, with inflation taken out.
    reserve, ultimate : Series
        The amount still to be paid and the final cost, by origin.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments by future calendar period.
    method, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    real: ChainLadderResult
    money_of: Hashable | None
    as_paid: Triangle
    """The amounts as they were paid."""
    q: Array
    base_period: int
    """The calendar period in whose money `real` is."""

    @property
    def index(self) -> pd.Series:
        """Q_t, by calendar period."""
        labels = self.triangle.calendar_labels(range(len(self.q)))
        return pd.Series(self.q, labels, name="Q", copy=True)

    def below_table(self) -> Html:
        if self.money_of is None:
            return NOTHING
        return paragraph(
            f"Every amount, paid or to come, is in the money of {self.money}. Discount it at a "
            "real rate, net of inflation, and never at a nominal one."
        )

    @property
    def money(self) -> str:
        """The name of `base_period`, for a sentence."""
        return _named(self.triangle, self.base_period)


def inflation_index(rates: Iterable[float], base: float = 100.0) -> pd.Series:
    """An index from rates of inflation: Q_0 = base and Q_t+1 = Q_t (1 + g_t).

    Parameters
    ----------
    rates : list of float
        g_t, the rate from period t to t + 1, as a fraction: 0.03 is 3%. It is the rate for one
        period, so a quarterly triangle needs quarterly rates.
    base : float, default 100.0
        Q_0. Only the index's ratios affect a reserve.

    Returns
    -------
    Series
        Q_t from t = 0, with one more value than there are rates.

    Examples
    --------
    >>> inflation_index([0.10, 0.50]).round(1).tolist()
    [100.0, 110.0, 165.0]
    """
    if not is_list(rates):
        raise DataError("Give one inflation rate for each period, such as [0.03, 0.04].")
    growth = [1 + number(g, f"Inflation rate {t}", above=-1) for t, g in enumerate(rates)]
    index = np.cumprod([number(base, "The base of the index", above=0), *growth])
    return pd.Series(index, name="Q").rename_axis("t")


def inflation_adjusted_chain_ladder(
    triangle: Triangle, index: Iterable[float], *, money_of: Hashable | None = None
) -> InflationResult:
    """Restate past payments in today's money, project them, and inflate the projections.

    Parameters
    ----------
    triangle : Triangle
        The amounts as they were paid.
    index : list or Series
        Q_t for each calendar period, from the triangle's first to that of the last projected
        payment. It is read in order, whatever its labels. `inflation_index` makes one from rates.
    money_of : int or str, optional
        A calendar period, such as 2025, in whose money to state every amount, past and future.
        The index then need only reach it and the latest diagonal. By default each payment is in
        the money of the period in which it is made.

    Returns
    -------
    InflationResult
        ``.reserve``, ``.ultimate`` and ``.cash_flows``, with ``.index``, and ``.real``, the chain
        ladder on the restated amounts.

    Examples
    --------
    >>> paid = Triangle.from_incremental([[100, 55], [110]], origins=[2023, 2024])
    >>> inflation_adjusted_chain_ladder(paid, [100, 110], money_of=2023).reserve.round().tolist()
    [0.0, 50.0]
    """
    q = _index_values(index, rates_needed(triangle, money_of) + 1, money_of)
    base = triangle.now if money_of is None else _calendar_period(triangle, money_of)
    relative = relative_index(triangle, q, base)
    money = f"the latest {triangle.development}'s money"
    if money_of is not None:
        money = f"the money of {_named(triangle, base)}"

    restated = triangle.with_incremental(triangle.increments / relative)
    estimate = estimate_pattern(restated)
    real = ChainLadderResult(
        method=f"Chain ladder in {money}",
        triangle=restated,
        pattern=estimate.pattern,
        completed=project(restated, estimate.pattern),
        estimate=estimate,
        warnings=estimate.notes,
    )
    as_paid = money_of is None
    return InflationResult(
        method="Inflation-adjusted chain ladder" + ("" if as_paid else f", in {money}"),
        triangle=triangle if as_paid else restated,
        pattern=real.pattern,
        completed=inflate(triangle, real.completed, relative) if as_paid else real.completed,
        real=real,
        money_of=None if as_paid else triangle.calendar_labels([base]).tolist()[0],
        as_paid=triangle,
        q=q,
        base_period=base,
        warnings=warn_of(estimate.notes),
    )


def rates_needed(triangle: Triangle, money_of: Hashable | None = None) -> int:
    """How many rates the index needs, each from one calendar period to the next."""
    calendar = require_triangle(triangle).calendar()
    if money_of is None:
        return int(calendar.max())
    return max(triangle.now, _calendar_period(triangle, money_of))


def relative_index(triangle: Triangle, q: Array, base: int) -> Array:
    """Q_i+j / Q_base for each cell, and NaN past the end of the index."""
    return np.append(q, np.nan)[triangle.calendar().clip(max=len(q))] / q[base]


def inflate(triangle: Triangle, real: Array, relative: Array) -> Array:
    """Complete a triangle with the future payments of `real`, each times its `relative` index."""
    payments = np.where(triangle.observed, 0, np.diff(real, axis=1, prepend=0) * relative)
    return with_past(triangle, triangle.diagonal[:, None] + payments.cumsum(axis=1))


def _calendar_period(triangle: Triangle, label: Hashable) -> int:
    """The position of a calendar period, counted from the triangle's first."""
    names = list(map(str, triangle.calendar_labels(range(triangle.now + FURTHEST + 1))))
    name = str(label).strip().removesuffix(".0")
    if name not in names and (date := read_period(name)):
        name = str(period_label(date[1], date[0]))
    if name not in names:
        raise DataError(
            f"Amounts cannot be put in the money of {label}. Name a calendar "
            f"{triangle.development} from the triangle's first, {names[0]}, onwards: the latest "
            f"diagonal is {names[triangle.now]}, and the next is {names[triangle.now + 1]}."
        )
    return names.index(name)


def _named(triangle: Triangle, period: int) -> str:
    label = triangle.calendar_labels([period])[0]
    return str(label) if read_period(label) else f"calendar {triangle.development} {label}"


def _index_values(index: Iterable[float], needed: int, money_of: Hashable | None) -> Array:
    values = list(index) if is_list(index) else [index]
    if len(values) < needed:
        why = f"payments fall in {needed} calendar periods, past and future"
        if money_of is not None:
            why = f"it takes {needed} to reach both the latest diagonal and {money_of}"
        raise DataError(
            f"The index has {len(values)} values, but {why}. Give Q_0 to Q_{needed - 1}: "
            f"inflation_index makes them from {needed - 1} rates."
        )
    return np.array([number(q, f"Index value {t}", above=0) for t, q in enumerate(values[:needed])])
