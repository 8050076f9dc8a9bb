"""The development pattern, in its four equivalent forms."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, frozen, half_up, is_list, number, ratio
from course_lib.core.errors import DataError
from course_lib.core.markup import Displayed, Html, table


@dataclass(frozen=True, eq=False, repr=False)
class Pattern(Displayed):
    """How claims develop: factors f_0 … f_J−1, and a tail factor from column J to ultimate.

    Build one with `Pattern.from_factors`, or take a result's ``pattern``. Give it to a method as
    its ``factors``. Each Series is indexed by the development period j.

    Attributes
    ----------
    factors : Series
        f_j, the growth from column j to column j + 1.
    tail : float
        The growth from the last column to ultimate.
    to_ultimate : Series
        λ_j = f_j f_j+1 ⋯ f_J−1 × tail.
    cumulative_share : Series
        β_j = 1 / λ_j, the share of the ultimate that is paid by the end of period j.
    incremental_share : Series
        γ_j = β_j − β_j−1, the share paid during period j. A tail's share is left over.

    Examples
    --------
    >>> Pattern.from_factors([2.0, 1.25]).cumulative_share.tolist()
    [0.4, 0.8, 1.0]
    """

    f: Array
    """The factors f_j."""
    tail: float = 1.0
    whole: "Pattern | None" = field(default=None, kw_only=True)
    """The longer pattern whose last factors were folded into `tail`."""
    decimals: int | None = field(default=None, kw_only=True)
    """The places to which the factors were rounded, and to which each λ is."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "f", frozen(self.f))

    @classmethod
    def from_factors(cls, factors: Iterable[float], tail: float = 1.0) -> Self:
        """A pattern from development factors.

        Parameters
        ----------
        factors : list of float
            f_0, f_1, …, each above 0: the growth from one column to the next, not to ultimate.
        tail : float, default 1.0
            The growth after the last factor.

        Returns
        -------
        Pattern
        """
        if not is_list(factors):
            raise DataError("Give the factors as a list, such as [1.5, 1.1].")
        f = [number(value, f"Factor {j}", above=0) for j, value in enumerate(factors)]
        return cls(np.array(f, dtype=float), number(tail, "The tail factor", above=0))

    @property
    def factors(self) -> pd.Series:
        """f_j, the growth from column j to column j + 1."""
        return by_development(self.f, "f")

    @property
    def to_ultimate(self) -> pd.Series:
        """λ_j = f_j f_j+1 ⋯ f_J−1 × tail, Hardy (2.4)."""
        return by_development(self.lambdas, "λ")

    @property
    def cumulative_share(self) -> pd.Series:
        """β_j = 1 / λ_j, the share of the ultimate that is paid by the end of period j."""
        return by_development(self.beta, "β")

    @property
    def incremental_share(self) -> pd.Series:
        """γ_j = β_j − β_j−1, the share paid during period j. A tail's share is left over."""
        return by_development(self.gamma, "γ")

    def folded(self, steps: int) -> "Pattern":
        """The first `steps` factors, with the rest as a tail that is still paid step by step."""
        whole = self.unfolded
        if len(whole.f) <= steps:
            return whole
        tail = float(whole.lambdas[steps])
        return Pattern(whole.f[:steps], tail, whole=whole, decimals=self.decimals)

    @property
    def unfolded(self) -> "Pattern":
        """The pattern with every factor that `folded` put into the tail."""
        return self.whole or self

    def rounded(self, decimals: int | None) -> "Pattern":
        """Each factor rounded half up. Each λ is then their product, rounded once."""
        if decimals is None:
            return self
        whole = self.unfolded
        f, tail = half_up(whole.f, decimals), float(half_up(whole.tail, decimals))
        rounded = Pattern(f, tail, decimals=decimals)
        for j in np.flatnonzero((rounded.lambdas == 0) & (whole.lambdas != 0))[-1:]:
            raise DataError(
                f"The factor to ultimate from development {j} rounds to 0. Keep more decimals."
            )
        return rounded.folded(len(self.f))

    @property
    def lambdas(self) -> Array:
        """λ_j, the factor from each column to ultimate."""
        if self.whole:
            return self.whole.lambdas[: len(self.f) + 1]
        products = np.concatenate([self.f, [self.tail]])[::-1].cumprod()[::-1]
        return products if self.decimals is None else half_up(products, self.decimals)

    @property
    def growth(self) -> Array:
        """The factor of every period in which something is paid, a tail's included.

        Rounded factors do not multiply to the rounded λ, so there it is λ_j / λ_j+1, which does.
        """
        whole = self.unfolded
        f = whole.f
        if self.decimals is not None:
            f = ratio(whole.lambdas[:-1], whole.lambdas[1:], f)
        return f if whole.tail == 1 else np.append(f, whole.tail)

    @property
    def shares(self) -> Array:
        """β for every period in which something is paid, a tail's included. It ends at 1."""
        whole = self.unfolded
        return whole.beta if whole.tail == 1 else np.append(whole.beta, 1.0)

    @property
    def beta(self) -> Array:
        """β_j = 1 / λ_j, the share paid by the end of period j."""
        if not self.f.all():
            j = np.flatnonzero(self.f == 0)[-1]
            raise DataError(
                f"Factor {j} is zero, so the ultimate is zero and has no shares. "
                f"Check column {j + 1}, or select a factor."
            )
        return 1 / self.lambdas

    @property
    def gamma(self) -> Array:
        """γ_j = β_j − β_j−1, the share paid during period j."""
        beta = self.beta
        return beta - np.concatenate([[0.0], beta[:-1]])

    def render(self) -> Html:
        """The table that a notebook shows."""
        whole = self.unfolded
        forms = [whole.factors, whole.to_ultimate]
        if whole.f.all():
            forms += [whole.cumulative_share, whole.incremental_share]
        caption = "Development pattern"
        caption += f", with a tail factor of {whole.tail:g}" if whole.tail != 1 else ""
        if self.decimals is not None:
            caption += f": f and λ are rounded to {self.decimals} decimals"
        return table(pd.concat(forms, axis=1).T, max(5, self.decimals or 0), caption=caption)


def by_development(values: Array, name: str) -> pd.Series:
    """A Series indexed by j."""
    return pd.Series(values, pd.RangeIndex(len(values), name="development"), name=name, copy=True)
