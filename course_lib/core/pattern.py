"""The development pattern, in its four equivalent forms."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, frozen, is_list, number
from course_lib.core.errors import DataError
from course_lib.core.markup import Displayed, Html, table


@dataclass(frozen=True, eq=False, repr=False)
class Pattern(Displayed):
    """How claims develop: factors f_0 … f_J−1, and a tail factor from column J to ultimate.

    >>> Pattern.from_factors([2.0, 1.25]).cumulative_share.tolist()
    [0.4, 0.8, 1.0]
    """

    _f: Array
    tail: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "_f", frozen(self._f))

    @classmethod
    def from_factors(cls, factors: Iterable[float], tail: float = 1.0) -> Self:
        """A pattern from development factors f_0, f_1, …"""
        if not is_list(factors):
            raise DataError("Give the factors as a list, such as [1.5, 1.1].")
        f = [number(value, f"Factor {j}", above=0) for j, value in enumerate(factors)]
        return cls(np.array(f, dtype=float), number(tail, "The tail factor", above=0))

    @property
    def factors(self) -> pd.Series:
        """f_j, the growth from column j to column j + 1."""
        return by_development(self._f, "f")

    @property
    def to_ultimate(self) -> pd.Series:
        """λ_j = f_j f_j+1 ⋯ f_J−1 × tail, Hardy (2.4)."""
        return by_development(self._lambda, "λ")

    @property
    def cumulative_share(self) -> pd.Series:
        """β_j = 1 / λ_j, the share of the ultimate that is paid by the end of period j."""
        return by_development(self._beta, "β")

    @property
    def incremental_share(self) -> pd.Series:
        """γ_j = β_j − β_j−1, the share paid during period j. A tail's share is left over."""
        return by_development(self._gamma, "γ")

    @property
    def _lambda(self) -> Array:
        return np.append(self._f, self.tail)[::-1].cumprod()[::-1]

    @property
    def _beta(self) -> Array:
        for j in np.flatnonzero(self._f == 0)[-1:]:
            raise DataError(
                f"Factor {j} is zero, so the ultimate is zero and has no shares. "
                f"Check column {j + 1}, or select a factor."
            )
        return 1 / self._lambda

    @property
    def _gamma(self) -> Array:
        return np.diff(self._beta, prepend=0)

    def _display(self) -> Html:
        forms = [self.factors, self.to_ultimate]
        if self._f.all():
            forms += [self.cumulative_share, self.incremental_share]
        tail = f", with a tail factor of {self.tail:g}" if self.tail != 1 else ""
        return table(pd.concat(forms, axis=1).T, 5, caption=f"Development pattern{tail}")


def by_development(values: Array, name: str) -> pd.Series:
    """A Series indexed by j."""
    return pd.Series(values, pd.RangeIndex(len(values), name="development"), name=name, copy=True)
