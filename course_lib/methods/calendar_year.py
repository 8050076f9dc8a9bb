"""Mack's test for calendar-year effects: Hardy, section 3.2.

The functions of arrays also take a stack of triangles, for simulations of the test's power.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Integers, frozen
from course_lib.core.errors import DataError, warn_of
from course_lib.core.markup import Displayed, Html, notice, paragraph, table
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.averages import links_named


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CalendarYearTest(Displayed):
    """Whether large and small link ratios gather on particular diagonals.

    Attributes
    ----------
    statistic : int
        Z = Σ_k min(S_k, L_k), where diagonal k has S_k small and L_k large link ratios.
        A calendar-year effect makes it low.
    mean, variance : float
        E[Z] and Var[Z], if there is no such effect.
    p_value : float
        Two-sided, from the normal approximation.
    labels : DataFrame
        Each link ratio as "L", "S" or "*" (on its column's median), and "" if there is none.
    triangle : Triangle
        The triangle that was tested.
    warnings : tuple of str
        What the test left out or adjusted.
    """

    triangle: Triangle
    statistic: int
    mean: float
    variance: float
    p_value: float
    warnings: tuple[str, ...]
    medians: Array
    _signs: Array
    small: Integers
    """S_k, by diagonal."""
    large: Integers
    """L_k, by diagonal."""

    @property
    def labels(self) -> pd.DataFrame:
        """Each link ratio as "L", "S" or "*" (on its column's median), and "" if there is none."""
        signs = self._signs
        return self.triangle.as_frame(
            np.select([signs > 0, signs < 0, signs == 0], ["L", "S", "*"], "")
        )

    def summary(self) -> pd.DataFrame:
        """The counts and moments of each diagonal k = i + j from 1, as in Hardy's Table 3.2.

        The link ratios of diagonal k measure what was paid in calendar period k + 1.
        """
        n = self.small + self.large
        mean, variance = moments_of_minimum(n)
        columns = {
            "S": self.small,
            "L": self.large,
            "Z": np.minimum(self.small, self.large),
            "n": n,
            "m": np.maximum(n - 1, 0) // 2,
            "E[Z]": mean,
            "Var[Z]": variance,
        }
        return pd.DataFrame(columns).rename_axis("k").iloc[1:]

    @property
    def title(self) -> str:
        """The test's name."""
        return "Calendar-year test"

    def render(self) -> Html:
        rows = self.summary()
        rows.loc["Total"] = rows.drop(columns="m").sum()
        last_row = np.arange(len(rows))[:, None] == len(rows) - 1
        places = {"E[Z]": 5, "Var[Z]": 4}
        counts = table(rows, places, caption="Calendar-year test", marks={"total": last_row})
        verdict = paragraph(
            f"Z = {self.statistic}, with mean {self.mean:.4f} and variance {self.variance:.4f}. "
            f"{p_value_sentence(self.p_value)}"
        )
        return sum(map(notice, self.warnings), counts + verdict)


def calendar_year_test(triangle: Triangle) -> CalendarYearTest:
    """Test that link ratios above their column's median fall on the diagonals at random.

    Parameters
    ----------
    triangle : Triangle
        Link ratios that start from 0 are left out, with a warning.

    Returns
    -------
    CalendarYearTest
        ``.statistic`` with its ``.mean``, ``.variance`` and ``.p_value``, each ratio's ``.labels``,
        and the counts by diagonal in ``.summary()``.

    Examples
    --------
    >>> rows = [[100, 150, 165, 170], [100, 160, 168], [100, 140], [100]]
    >>> test = calendar_year_test(Triangle.from_cumulative(rows))
    >>> test.statistic, test.mean, test.variance
    (0, 1.0, 0.5)
    """
    ratios, notes = ratios_to_test(triangle)
    medians, signs = against_medians(ratios)
    small, large = diagonal_counts(signs, triangle.calendar()[:, :-1])
    z, mean, variance = z_and_moments(small, large)
    if variance == 0:
        raise DataError(
            "No diagonal has two link ratios that differ from their columns' medians, so there "
            "is nothing to test. The test needs more origins, or link ratios that vary."
        )
    return CalendarYearTest(
        triangle=triangle,
        statistic=int(z),
        mean=float(mean),
        variance=float(variance),
        p_value=float(two_sided_p((z - mean) / np.sqrt(variance))),
        warnings=warn_of(notes),
        medians=frozen(medians),
        _signs=frozen(signs),
        small=frozen(small),
        large=frozen(large),
    )


def against_medians(ratios: Array) -> tuple[Array, Array]:
    """Each column's median, and each f_ij as +1 (large), −1 (small) or 0 (on the median)."""
    # NaN sorts last. np.nanmedian takes several times as long on a stack of small triangles.
    n, ordered = (~np.isnan(ratios)).sum(axis=-2, keepdims=True), np.sort(ratios, axis=-2)
    low, high = (np.take_along_axis(ordered, k, axis=-2) for k in ((n - 1) // 2, n // 2))
    medians = (low + high) / 2
    return medians[..., 0, :], np.sign(ratios - medians)


def diagonal_counts(signs: Array, diagonals: Integers) -> tuple[Integers, Integers]:
    """S_k and L_k: the numbers of small and of large link ratios on each diagonal k."""
    last = np.broadcast_to(diagonals, signs.shape).max(where=~np.isnan(signs), initial=0)
    on_each = [signs[..., diagonals == k] for k in range(last + 1)]
    small = np.stack([(cells < 0).sum(axis=-1) for cells in on_each], axis=-1)
    large = np.stack([(cells > 0).sum(axis=-1) for cells in on_each], axis=-1)
    return small, large


def z_and_moments(small: Integers, large: Integers) -> tuple[Integers, Array, Array]:
    """Z = Σ_k min(S_k, L_k), E[Z] = Σ_k E[Z_k] and Var[Z] = Σ_k Var[Z_k]."""
    mean, variance = moments_of_minimum(small + large)
    return np.minimum(small, large).sum(axis=-1), mean.sum(axis=-1), variance.sum(axis=-1)


def moments_of_minimum(n: Integers) -> tuple[Array, Array]:
    """The mean and variance of min(S, n − S), where S is binomial(n, ½).

    With m = ⌊(n − 1)/2⌋ and c = (n − 1 choose m) / 2ⁿ:
    E[Z] = n/2 − c n and Var[Z] = n(n − 1)/4 − c n(n − 1) + E[Z] − E[Z]².
    """
    sizes = range(1, n.max() + 1)
    c = np.array([0.0, *(math.comb(size - 1, (size - 1) // 2) / 2**size for size in sizes)])[n]
    mean = n / 2 - c * n
    return mean, n * (n - 1) / 4 - c * n * (n - 1) + mean - mean**2


def ratios_to_test(triangle: Triangle) -> tuple[Array, list[str]]:
    """The link ratios, rounded so that equal ones tie in floating point, and notes."""
    from_zero = require_triangle(triangle, late_start=True).links & (triangle.values[:, :-1] == 0)
    names = links_named(triangle, from_zero)
    notes = [f"The test leaves out link ratios that start from 0: {names}."] if names else []
    return triangle.ratios.round(12), notes


def two_sided_p(score: Array | float) -> Array:
    """p = 2 (1 − Φ(|score|))."""
    from scipy.special import ndtr

    return 2 * ndtr(-np.abs(score))


def p_value_sentence(p: float) -> str:
    """A p-value, and its verdict at the 5% level."""
    shown = "below 0.0001" if p < 0.0001 else f"{p:.4f}"
    return f"The p-value is {shown}: {'' if p < 0.05 else 'not '}significant at 5%."
