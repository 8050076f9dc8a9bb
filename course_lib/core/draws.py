"""Random draws that are the same on every machine, long runs in batches, and their summary."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, probability, whole_number
from course_lib.core.errors import DataError

Progress = Callable[[int, int], None] | None
"""Told how many runs are done, and how many there are, after each batch."""


def generator(seed: int) -> np.random.RandomState:
    """A seeded source of draws. numpy freezes RandomState's algorithms, and not Generator's.

    Avoid `multinomial`, which differs between numpy 2.4 and 2.5 all the same.
    """
    return np.random.RandomState(np.random.PCG64(whole_number(seed, "The seed")))


def how_many(count: int, name: str, *, most: int) -> int:
    """A number of "draws" or "runs": enough for a standard deviation, and few enough to hold."""
    if (count := whole_number(count, f"The number of {name}", least=2)) > most:
        raise DataError(f"The number of {name} is {count:,}. Give at most {most:,}.")
    return count


def batches(total: int, size: int, progress: Progress = None) -> Iterator[slice]:
    """Slices of at most `size` runs that cover `total`, so that memory stays bounded.

    >>> [(batch.start, batch.stop) for batch in batches(5, 2)]
    [(0, 2), (2, 4), (4, 5)]
    """
    size = max(size, 1)
    for start in range(0, total, size):
        stop = min(start + size, total)
        yield slice(start, stop)
        if progress:
            progress(stop, total)


class DrawnTotals:
    """What every simulated reserve can say, given its own `totals` and `total_reserve`."""

    if TYPE_CHECKING:  # A result may hold either as a field, which a real property would block.

        @property
        def totals(self) -> Array: ...
        @property
        def total_reserve(self) -> float: ...

    @property
    def total_standard_error(self) -> float:
        """The standard deviation of `totals`."""
        return float(self.totals.std(ddof=1))

    def quantile(self, level: float) -> float:
        """The total reserve that is enough in a given share of the draws.

        Parameters
        ----------
        level : float
            The share, between 0 and 1, such as 0.75.

        Returns
        -------
        float
            That quantile of `totals`, interpolated between the two nearest draws.
        """
        return float(np.quantile(self.totals, probability(level, "The level")))

    def risk_margin(self, level: float) -> float:
        """What must be added to `total_reserve` to reach a quantile.

        Parameters
        ----------
        level : float
            The share of draws to cover, between 0 and 1, such as 0.75.

        Returns
        -------
        float
            ``quantile(level) - total_reserve``, which is negative at a low level.
        """
        return self.quantile(level) - self.total_reserve


def describe_draws(draws: pd.DataFrame, levels: Iterable[float]) -> pd.DataFrame:
    """A row for each column of `draws`: its mean, its standard deviation and some quantiles."""
    quantiles = {f"{100 * level:g}%": draws.quantile(level) for level in levels}
    return pd.DataFrame({"mean": draws.mean(), "s.d.": draws.std(), **quantiles})
