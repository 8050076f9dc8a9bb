"""What every reserving method returns."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Integers, Mask, frozen, number
from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.markup import NOTHING, Displayed, Html, notice, suitable_decimals, table
from course_lib.core.pattern import Pattern
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ReserveResult(Displayed):
    """A completed triangle, and the reserves and cash flows that follow from it.

    A method supplies `completed`: the cumulative amounts with every future cell filled in.
    Payments past the triangle's last column, such as a tail, go in further columns.

    Parameters
    ----------
    method : str
        The method's name, as the result's table is captioned.
    triangle : Triangle
        The data.
    pattern : Pattern
        The development pattern.
    completed : ndarray
        The cumulative amounts, past and future. The last column is the ultimate.
    warnings : tuple of str, optional
        The fallbacks that the method had to take.
    exhibit : Exhibit, optional
        The calculation in numbered columns.

    Attributes
    ----------
    reserve, ultimate : Series
        By origin. The reserve is the ultimate less the latest amount, undiscounted.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments, by future calendar period.
    projected, future_payments : DataFrame
        The completed cumulative triangle, and its future increments.
    method : str
        The method's name.
    triangle : Triangle
        The data.
    pattern : Pattern
        The development pattern.
    warnings : tuple of str
        The fallbacks that the method had to take. They are shown with the result.
    exhibit : Exhibit or None
        The calculation in numbered columns, for a method that is laid out so.
    """

    method: str
    triangle: Triangle
    pattern: Pattern
    completed: Array = field(default_factory=lambda: np.empty((0, 0)))
    warnings: tuple[str, ...] = ()
    exhibit: Exhibit | None = None
    _completed: Array | None = None
    """Another spelling of `completed`, which programs written for the first release use."""

    def __post_init__(self) -> None:
        if self._completed is not None:
            vars(self).update(completed=self._completed, _completed=None)
        if not self.completed.size:
            raise TypeError("A result needs `completed`, the triangle with its future filled in.")
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                object.__setattr__(self, name, frozen(value))
        unknown = ~np.isfinite(self.completed)
        if self.triangle.starts_late:
            unknown &= self.future
        if unknown.any():
            i, j = np.argwhere(unknown)[0]
            raise DataError(
                f"{self.method} gives no finite amount for origin {self.triangle.origins[i]}, "
                f"development {j}. Check the amounts and factors that lead to it."
            )

    @property
    def projected(self) -> pd.DataFrame:
        """The cumulative amounts, observed and projected. The last column is the ultimate."""
        return self.triangle.as_frame(self.completed)

    @property
    def future_payments(self) -> pd.DataFrame:
        """The projected incremental amounts, with NaN in the observed cells."""
        return self.triangle.as_frame(np.where(self.future, self.payments, np.nan))

    @property
    def ultimate(self) -> pd.Series:
        """The estimated final cost of each origin."""
        return self.triangle.as_series(self.completed[:, -1], "ultimate")

    @property
    def reserve(self) -> pd.Series:
        """Ultimate less latest, by origin, undiscounted."""
        return self.triangle.as_series(self.reserves, "reserve")

    @property
    def total_reserve(self) -> float:
        """The sum of the origins' reserves."""
        return float(self.reserves.sum())

    @property
    def cash_flows(self) -> pd.Series:
        """The projected payments by future calendar period, next one first."""
        future = self.future
        flows = np.bincount(self.periods_ahead[future] - 1, self.payments[future])
        now = self.triangle.now
        labels = self.triangle.calendar_labels(range(now + 1, now + 1 + len(flows)))
        return pd.Series(flows, labels, name="cash flow", dtype=float)

    def discounted_reserve(self, rate: float, timing: float = 0.5) -> pd.Series:
        """Each origin's reserve at an annual effective `rate`, Hardy (2.6).

        Parameters
        ----------
        rate : float
            The annual effective rate, such as 0.05.
        timing : float, default 0.5
            How far through its period a payment falls: 0.5 is midway, and 1 is the end.

        Returns
        -------
        Series
        """
        rate = number(rate, "The discount rate", above=-1)
        if not 0 <= (timing := number(timing, "The timing")) <= 1:
            raise DataError(f"The timing is {timing:g}. Give a fraction of a period, from 0 to 1.")
        years = (self.periods_ahead - 1 + timing) * MONTHS[self.triangle.development] / 12
        values = (self.payments * (1 + rate) ** -years).sum(axis=1, where=self.future)
        return self.triangle.as_series(values, "discounted reserve")

    def present_value(self, rate: float, timing: float = 0.5) -> float:
        """The total reserve at an annual effective `rate`.

        Parameters
        ----------
        rate : float
            The annual effective rate, such as 0.05.
        timing : float, default 0.5
            How far through its period a payment falls: 0.5 is midway, and 1 is the end.

        Returns
        -------
        float
        """
        return float(self.discounted_reserve(rate, timing).sum())

    def summary(self) -> pd.DataFrame:
        """The main figures by origin, with a last row of totals."""
        frame = pd.concat([self.triangle.latest, self.ultimate, self.reserve], axis=1)
        totals = frame.sum().to_frame("Total").T
        return pd.concat([frame, totals]).rename_axis("origin")

    @property
    def reserves(self) -> Array:
        """`reserve`, as an array."""
        return self.completed[:, -1] - self.triangle.diagonal

    @property
    def future(self) -> Mask:
        """The cells of `completed` that are projected."""
        return np.arange(self.completed.shape[1]) > self.triangle.ages[:, None]

    @property
    def payments(self) -> Array:
        """The increments of `completed`."""
        return np.diff(self.completed, axis=1, prepend=0)

    @property
    def periods_ahead(self) -> Integers:
        """When each future cell is paid. An old origin's overdue tail falls in the next period."""
        calendar = self.triangle.calendar(self.completed.shape[1])
        return np.maximum(calendar - self.triangle.now, 1)

    def summary_table(self, decimals: int | None = None) -> Html:
        """The summary, with amounts to the same `decimals`, and ratios to three."""
        frame = self.summary()
        if decimals is None:
            decimals = suitable_decimals(self.completed[:, -1])
        ratios = frame.attrs.get("ratios", ())
        places = {name: 3 if name in ratios else decimals for name in frame}
        last_row = np.arange(len(frame))[:, None] == len(frame) - 1
        return table(frame, places, caption=self.method, marks={"total": last_row})

    def below_table(self) -> Html:
        """What a method adds under its summary, such as the parameters that it fitted."""
        return NOTHING

    def render(self) -> Html:
        return sum(map(notice, self.warnings), self.summary_table()) + self.below_table()
