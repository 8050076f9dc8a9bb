"""Claim development in three dimensions of time, Neuhaus (2004), section 2."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Integers, Mask
from course_lib.core.errors import DataError
from course_lib.core.markup import Displayed, Html, notice, table
from course_lib.core.periods import MONTHS, period_label
from course_lib.core.triangle import Triangle

QUANTITIES = ("paid", "incurred", "case_estimate", "reported", "closed")
_MOST_PERIODS = 300  # A full array of 300³ amounts takes 216 MB.

Movements = tuple[Integers, Integers, Integers, Array]
"""The j, d and t of each movement, and its size."""


@dataclass(frozen=True, eq=False, repr=False)
class Tetrahedron(Displayed):
    """Claims by accident period j, reporting delay d and valuation delay t, each from 0.

    With n origins, the cells with j + d + t < n are observed. Make one with
    `ClaimRecords.tetrahedron`. A quantity is "paid" (U), "case_estimate" (V), "incurred" (W = U +
    V), or a number of claims: "reported" (N) or "closed".

    Attributes
    ----------
    period : str
        The length of one step in each direction, such as "year".
    origins : tuple
        Every accident period up to the valuation date, those without claims included.
    warnings : tuple of str
        Doubts about the periods, such as a latest diagonal that is only part of one.
    """

    period: str
    first_period: int
    """The first accident period, counted from the start of year 0."""
    size: int
    movements: Mapping[str, Movements]
    warnings: tuple[str, ...] = ()

    @cached_property
    def origins(self) -> tuple[Hashable, ...]:
        """Every accident period up to the valuation date, those without claims included."""
        numbers = range(self.first_period, self.first_period + self.size)
        return tuple(period_label(k * MONTHS[self.period], self.period) for k in numbers)

    def increments(self, quantity: str = "paid") -> Array:
        """The change in a quantity in each cell.

        Parameters
        ----------
        quantity : {"paid", "incurred", "case_estimate", "reported", "closed"}, default "paid"
            What to add up. The last two are numbers of claims.

        Returns
        -------
        ndarray
            Indexed [j, d, t], with NaN outside the tetrahedron.
        """
        return np.where(self._inside, self.cells(quantity), np.nan)

    def cohorts(self, quantity: str = "paid") -> pd.DataFrame:
        """A quantity to date for each cohort: the sloping face.

        Parameters
        ----------
        quantity : {"paid", "incurred", "case_estimate", "reported", "closed"}, default "paid"
            What to add up. The last two are numbers of claims.

        Returns
        -------
        DataFrame
            By accident period and reporting delay, with NaN where the delay is still to come.
        """
        frame = self.triangle(quantity, by="reporting_delay").incremental
        return frame.rename_axis(columns="reporting delay")

    def triangle(self, quantity: str = "paid", *, by: str = "accident") -> Triangle:
        """One of the three shadows, each a sum over the direction that it leaves out.

        Parameters
        ----------
        quantity : {"paid", "incurred", "case_estimate", "reported", "closed"}, default "paid"
            What to add up. The last two are numbers of claims.
        by : {"accident", "report", "reporting_delay"}, default "accident"
            "accident" is the usual triangle, with rows j and columns d + t. "report" has rows j + d
            and columns t. "reporting_delay" has rows j and columns d, with the amounts as they
            stand now.

        Returns
        -------
        Triangle
            With as many columns as origins.
        """
        j, d, t, sizes = self._of(quantity)
        if by not in ("accident", "report", "reporting_delay"):
            raise DataError(f"`by` is {by!r}. Choose 'accident', 'report' or 'reporting_delay'.")
        rows, columns = (j + d, t) if by == "report" else (j, d + t if by == "accident" else d)
        n = self.size
        sums = np.bincount(rows * n + columns, sizes, n * n).reshape(n, n)
        return Triangle.from_incremental(
            np.where(self.cohort_ages >= 0, sums, np.nan), self.origins, period=self.period
        )

    # The rest serves the library's own methods, and is not part of the public interface.

    @property
    def cohort_ages(self) -> Integers:
        """J − (j + d), the latest valuation delay of each cohort. Negative if not yet reported."""
        steps = np.arange(self.size)
        return self.size - 1 - np.add.outer(steps, steps)

    @property
    def _inside(self) -> Mask:
        if self.size > _MOST_PERIODS:
            raise DataError(
                f"The records span {self.size} {self.period}s, from {self.origins[0]}: too many "
                f"to hold cell by cell (at most {_MOST_PERIODS}). Choose a longer period."
            )
        return np.arange(self.size) <= self.cohort_ages[:, :, None]

    def cells(self, quantity: str) -> Array:
        """`increments`, with zeros outside the tetrahedron."""
        j, d, t, sizes = self._of(quantity)
        n, shape = self.size, self._inside.shape
        return np.bincount((j * n + d) * n + t, sizes, n**3).astype(float).reshape(shape)

    def to_date(self, quantity: str) -> Array:
        """`cohorts`, with zeros for those not yet reported."""
        j, d, _, sizes = self._of(quantity)
        n = self.size
        return np.bincount(j * n + d, sizes, n * n).astype(float).reshape(n, n)

    def _of(self, quantity: str) -> Movements:
        if quantity not in QUANTITIES:
            raise DataError(f"{quantity!r} is not a quantity. Choose: {', '.join(QUANTITIES)}.")
        if quantity not in self.movements:
            column = "closed" if quantity == "closed" else "case_estimate"
            raise DataError(f"These records have no {column} column, which {quantity!r} needs.")
        return self.movements[quantity]

    def render(self) -> Html:
        names = [name for name in ("reported", *QUANTITIES[:3]) if name in self.movements]
        totals = {name.replace("_", " "): self.to_date(name).sum(axis=1) for name in names}
        frame = pd.DataFrame(totals, pd.Index(self.origins, name="origin"))
        caption = f"A tetrahedron of {self.size} accident {self.period}s: totals to date"
        return sum(map(notice, self.warnings), table(frame, caption=caption))
