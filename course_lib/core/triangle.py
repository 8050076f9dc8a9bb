"""The run-off triangle."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Integers, Mask, frozen, ratio
from course_lib.core.errors import DataError
from course_lib.core.markup import Displayed, Html, suitable_decimals, table
from course_lib.core.periods import MONTHS, period_label, read_periods
from course_lib.core.triangle_shape import check_late_starts, read_rows, row_lengths, settle_periods


@dataclass(frozen=True, eq=False, repr=False)
class Triangle(Displayed):
    """Claims by origin i (rows, oldest first) and development period j (columns, from 0).

    Build one with `Triangle.from_cumulative`, `Triangle.from_incremental` or `read_triangle`.
    It cannot be changed afterwards.

    Attributes
    ----------
    cumulative : DataFrame
        C_ij, the amount to date, with NaN in the future.
    incremental : DataFrame
        X_ij, the amount in each period, with NaN in the future.
    latest : Series
        The last observed cumulative amount of each origin.
    link_ratios : DataFrame
        f_ij = C_i,j+1 / C_ij, with NaN in the future and where C_ij is zero.
    values : ndarray
        C_ij as a read-only array, with NaN in the future and in missing early diagonals.
    origins : tuple
        The rows' labels.
    shape : tuple of int
        The numbers of origins and of development periods.
    period, development : str
        The lengths of a row and of a column: "year", "half-year", "quarter" or "month".

    Examples
    --------
    >>> Triangle.from_incremental([[100, 50], [80]], origins=[2023, 2024]).latest.to_dict()
    {2023: 150.0, 2024: 80.0}
    """

    values: Array
    origins: tuple[Hashable, ...]
    period: str
    development: str

    @classmethod
    def from_cumulative(
        cls,
        rows: Any,
        origins: Iterable[Hashable] | None = None,
        *,
        period: str | None = None,
        development: str | None = None,
    ) -> Self:
        """A triangle from amounts paid to date, C_ij.

        Parameters
        ----------
        rows : list of lists, ndarray or DataFrame
            A row for each origin, oldest first, all ending on one valuation date. None or NaN
            means "not observed", and zero is a value. The earliest diagonals may be blank, as
            when records begin after the first origin.
        origins : list, optional
            The rows' labels. By default they are a DataFrame's index, or else 0, 1, 2, …
        period : {"year", "half-year", "quarter", "month"}, optional
            The length of a row. By default it follows labels like "2020Q3" or "2020-07", or
            else is `development`, or a year.
        development : {"year", "half-year", "quarter", "month"}, optional
            The length of a column. By default it follows the shape of the rows.

        Returns
        -------
        Triangle

        Examples
        --------
        >>> Triangle.from_cumulative([[100, 150], [80]]).link_ratios[0].tolist()
        [1.5, nan]
        """
        values, labels = read_rows(rows, origins, late_starts=True)
        periods = settle_periods(row_lengths(values), labels, period, development)
        triangle = cls(frozen(values), labels, *periods)
        if triangle.starts_late:
            check_late_starts(values, triangle.calendar(), labels)
        return triangle

    @classmethod
    def from_incremental(
        cls,
        rows: Any,
        origins: Iterable[Hashable] | None = None,
        *,
        period: str | None = None,
        development: str | None = None,
    ) -> Self:
        """A triangle from amounts paid in each period, X_ij.

        Parameters
        ----------
        rows : list of lists, ndarray or DataFrame
            A row for each origin, oldest first, all ending on one valuation date. Only the
            future may be blank: enter 0 where nothing was paid.
        origins : list, optional
            The rows' labels. By default they are a DataFrame's index, or else 0, 1, 2, …
        period, development : {"year", "half-year", "quarter", "month"}, optional
            The lengths of a row and of a column, with the defaults of `from_cumulative`.

        Returns
        -------
        Triangle
        """
        values, labels = read_rows(rows, origins)
        totals = values.cumsum(axis=1)
        # A recovery that cancels the payments must leave 0, not a rounding error to divide by.
        totals[np.abs(totals) < 1e-14 * np.abs(values).cumsum(axis=1)] = 0
        return cls.from_cumulative(totals, labels, period=period, development=development)

    @property
    def cumulative(self) -> pd.DataFrame:
        """C_ij, with NaN in the future."""
        return self.as_frame(self.values)

    @property
    def incremental(self) -> pd.DataFrame:
        """X_ij, with NaN in the future, and where the amount before it is missing."""
        return self.as_frame(self.increments)

    @property
    def latest(self) -> pd.Series:
        """The last observed cumulative amount of each origin."""
        return self.as_series(self.diagonal, "latest")

    @property
    def link_ratios(self) -> pd.DataFrame:
        """f_ij = C_i,j+1 / C_ij, with NaN in the future and where C_ij is zero."""
        return self.as_frame(self.ratios)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of development periods."""
        return self.values.shape[0], self.values.shape[1]

    def with_cumulative(self, rows: Any) -> Self:
        """A triangle with these origins and periods, and other cumulative amounts.

        Parameters
        ----------
        rows : list of lists, ndarray or DataFrame
            The new C_ij, with a row for each origin.

        Returns
        -------
        Triangle
        """
        return self.from_cumulative(
            rows, self.origins, period=self.period, development=self.development
        )

    def with_incremental(self, rows: Any) -> Self:
        """A triangle with these origins and periods, and other incremental amounts.

        Parameters
        ----------
        rows : list of lists, ndarray or DataFrame
            The new X_ij, with a row for each origin.

        Returns
        -------
        Triangle
        """
        require_triangle(self)
        return self.from_incremental(
            rows, self.origins, period=self.period, development=self.development
        )

    # The methods compute with the plain arrays below, which may change between releases.

    @property
    def observed(self) -> Mask:
        """The cells that have an amount."""
        return ~np.isnan(self.values)

    @property
    def starts_late(self) -> bool:
        """Whether the earliest diagonals are missing."""
        return bool(np.isnan(self.values[0, 0]))

    @cached_property
    def links(self) -> Mask:
        """The links from column j to j + 1 that have both their amounts."""
        observed = self.observed
        return frozen(observed[:, :-1] & observed[:, 1:])

    @property
    def increments(self) -> Array:
        """X_ij = C_ij − C_i,j−1."""
        X = self.values.copy()
        X[:, 1:] -= self.values[:, :-1]
        return X

    @property
    def ratios(self) -> Array:
        """f_ij = C_i,j+1 / C_ij, with NaN where there is none."""
        return ratio(self.values[:, 1:], self.values[:, :-1], np.nan)

    @cached_property
    def ages(self) -> Integers:
        """The column of each origin's latest amount: I − i in a square triangle."""
        return frozen(row_lengths(self.values) - 1)

    @property
    def diagonal(self) -> Array:
        """Each origin's latest amount: C_i,I−i in a square triangle."""
        return self.values[np.arange(len(self.values)), self.ages]

    def calendar(self, columns: int | None = None) -> Integers:
        """Each cell's calendar period, in development periods from the first: i + j."""
        step = MONTHS[self.period] // MONTHS[self.development]
        return np.add.outer(step * np.arange(self.shape[0]), np.arange(columns or self.shape[1]))

    @property
    def now(self) -> int:
        """The calendar period of the latest diagonal: I in a square triangle."""
        return int(self.calendar(1)[-1, 0] + self.ages[-1])

    def calendar_labels(self, periods: Iterable[int]) -> pd.Index:
        """Calendar periods as dates if the origins are dates, and otherwise as i + j."""
        dates = read_periods(self.origins)
        labels: list[Any] = list(periods)
        if dates and dates[0] == self.period:
            months = MONTHS[self.development]
            labels = [period_label(dates[1][0] + k * months, self.development) for k in labels]
        elif self.period == self.development and isinstance(first := self.origins[0], int):
            counted = self.origins == tuple(range(first, first + len(self.origins)))
            labels = [first + k for k in labels] if counted else labels
        return pd.Index(labels, name=f"calendar {self.development}")

    def row_of(self, origin: Hashable) -> int:
        """The position of an origin label."""
        names = [str(label) for label in self.origins]
        if str(origin) not in names:
            raise DataError(
                f"There is no origin {origin}. They run from {names[0]} to {names[-1]}."
            )
        return names.index(str(origin))

    def as_series(self, values: Any, name: str) -> pd.Series:
        """A value for each origin, with the origins' labels."""
        return pd.Series(values, pd.Index(self.origins, name="origin"), name=name, copy=True)

    def as_frame(self, values: Any) -> pd.DataFrame:
        """A value for each cell, with the labels of the origins and the development periods."""
        columns = pd.RangeIndex(values.shape[1], name="development")
        return pd.DataFrame(values, pd.Index(self.origins, name="origin"), columns, copy=True)

    def render(self) -> Html:
        """The table that a notebook shows."""
        caption = f"Cumulative amounts by origin {self.period} and development {self.development}"
        return table(self.cumulative, suitable_decimals(self.values), caption=caption)


def require_triangle(value: Any, name: str = "triangle", *, late_start: bool = False) -> Triangle:
    """`value` if it is a Triangle. Bare rows are refused, as they could be read two ways.

    So is a triangle without its earliest diagonals, unless the caller allows a `late_start`.
    """
    if not isinstance(value, Triangle):
        raise DataError(
            f"`{name}` is a {type(value).__name__}, not a Triangle. Make one with "
            "Triangle.from_cumulative(rows), Triangle.from_incremental(rows) or read_triangle."
        )
    if value.starts_late and not late_start:
        raise DataError(
            f"The earliest diagonals of `{name}` are blank, and this needs the amount of every "
            "period. Fill them in, or use a method that does without them: chain_ladder, mack, "
            "bornhuetter_ferguson, cape_cod, benktander, poisson_gamma or expected_loss_ratio."
        )
    return value
