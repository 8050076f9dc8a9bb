"""Tests for correlation between neighbouring columns of link ratios: Hardy, section 3.2.

The functions of arrays also take a stack of triangles, for simulations of the tests' power.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Integers, Mask, frozen
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.markup import Displayed, Html, notice, paragraph, table
from course_lib.core.triangle import Triangle
from course_lib.methods.calendar_year import p_value_sentence, ratios_to_test, two_sided_p

TITLES = {
    "pearson": "Pearson correlations of neighbouring link ratios",
    "spearman": "Spearman correlations of neighbouring link ratios",
    "mack": "Spearman correlations, combined as in Mack (1994)",
}
TOO_FEW_TO_COMBINE = (
    "There is no combined statistic, because no two neighbouring columns have five pairs of link "
    "ratios that vary. Use the columns' own p-values, or method='mack'."
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CorrelationTest(Displayed):
    """Whether an origin's link ratio from j to j + 1 says anything about its next one.

    The first three attributes raise a `DataError` if there is nothing to combine: "pearson" and
    "spearman" need two neighbouring columns with five pairs of link ratios.

    Attributes
    ----------
    statistic : float
        The combined statistic T, whose mean is 0 if there is no correlation.
    variance : float
        Var[T], if there is no correlation.
    p_value : float
        Two-sided, from the normal approximation to T.
    method : str
        "pearson", "spearman" or "mack".
    triangle : Triangle
        The triangle that was tested.
    warnings : tuple of str
        What the test left out or adjusted.
    """

    triangle: Triangle
    method: str
    warnings: tuple[str, ...]
    columns: Integers
    """The j of each pair of columns (j, j + 1) tested. The arrays below follow this order."""
    first: Array
    """By origin, the link ratios or ranks of column j, with NaN where there is no pair."""
    second: Array
    """The same for column j + 1."""
    pair_counts: Integers
    r: Array
    terms: Array
    """What the combined statistic averages: T_j, or r_j in Mack's version."""
    weights: Array

    @property
    def statistic(self) -> float:
        """The combined statistic T, whose mean is 0 if there is no correlation."""
        return self._combined[0]

    @property
    def variance(self) -> float:
        """Var[T], if there is no correlation."""
        return self._combined[1]

    @property
    def p_value(self) -> float:
        """Two-sided, from the normal approximation to T."""
        return float(two_sided_p(self.statistic / np.sqrt(self.variance)))

    def summary(self) -> pd.DataFrame:
        """A row for each pair of columns (j, j + 1): its size, correlation, test and weight."""
        from scipy.special import stdtr

        columns: dict[str, Array | Integers] = {"n": self.pair_counts, "r": self.r}
        if self.method != "mack":
            p = 2 * stdtr(self.pair_counts - 2, -np.abs(self.terms))
            columns |= {"T": self.terms, "df": self.pair_counts - 2, "p-value": p}
        index = pd.Index(self.columns, name="j", copy=True)
        return pd.DataFrame({**columns, "weight": self.weights}, index)

    @property
    def _combined(self) -> tuple[float, float]:
        if not self.weights.any():
            raise DataError(TOO_FEW_TO_COMBINE)
        statistic, variance = combine(self.terms, self.weights)
        return float(statistic), float(variance)

    @property
    def title(self) -> str:
        """The test's name."""
        return TITLES[self.method]

    def render(self) -> Html:
        places = {"r": 4, "T": 4, "p-value": 3, "weight": 0 if self.method == "mack" else 4}
        shown = table(self.summary(), places, caption=TITLES[self.method])
        verdict = TOO_FEW_TO_COMBINE
        if self.weights.any():
            verdict = (
                f"Combined, T = {self.statistic:z.4f}, with standard deviation "
                f"{self.variance**0.5:.4f}. {p_value_sentence(self.p_value)}"
            )
        return sum(map(notice, self.warnings), shown + paragraph(verdict))


def correlation_test(triangle: Triangle, *, method: str = "spearman") -> CorrelationTest:
    """Test that the link ratios f_ij and f_i,j+1 are uncorrelated, for each j and overall.

    Parameters
    ----------
    triangle : Triangle
        Link ratios that start from 0 are left out, with a warning.
    method : {"spearman", "pearson", "mack"}, default "spearman"
        "pearson" correlates the ratios and "spearman" their ranks. Both give each pair of columns
        a t test, and combine those with five pairs or more. "mack" averages the rank correlations.

    Returns
    -------
    CorrelationTest
        The combined ``.statistic`` with its ``.variance`` and ``.p_value``, and each pair of
        columns in ``.summary()``.

    Examples
    --------
    >>> rows = [[10, 20, 26, 27], [10, 30, 33, 34], [10, 40, 48], [10, 25], [10]]
    >>> correlation_test(Triangle.from_cumulative(rows)).summary()["r"].round(2).tolist()
    [-0.5]
    """
    if not isinstance(method, str) or method not in TITLES:
        raise DataError(f"The method is {method!r}. Choose 'pearson', 'spearman' or 'mack'.")
    ratios, notes = ratios_to_test(triangle)
    first, second = neighbours(ratios, ranked=method != "pearson")
    n, r = correlations(first, second)

    least = 2 if method == "mack" else 3
    tested = (n >= least) & ~np.isnan(r)
    if not tested.any():
        raise DataError(
            f"No two neighbouring columns have {least} pairs of link ratios that vary, so there "
            "is no correlation to test. The test needs more origins, or link ratios that vary."
        )
    if (level := (n >= least) & ~tested).any():
        notes.append(
            f"The test leaves out columns {_pairs_named(level)}, because one column of the pair "
            "has equal link ratios throughout, and so has no correlation."
        )
    if method != "mack" and (perfect := tested & _is_perfect(r)).any():
        notes.append(
            f"Columns {_pairs_named(perfect)} are perfectly correlated, so T has no finite value. "
            "It is worked out with 1 − 6/(n³ − n) for the size of r, which is halfway to the "
            "next value that n ranks can give."
        )
    terms, weights = terms_and_weights(n[tested], r[tested], method)
    return CorrelationTest(
        triangle=triangle,
        method=method,
        warnings=warn_of(notes),
        columns=frozen(np.flatnonzero(tested)),
        first=frozen(first[:, tested]),
        second=frozen(second[:, tested]),
        pair_counts=frozen(n[tested]),
        r=frozen(r[tested]),
        terms=frozen(terms),
        weights=frozen(weights),
    )


def neighbours(ratios: Array, *, ranked: bool) -> tuple[Array, Array]:
    """f_ij and f_i,j+1 for the origins that have both, or their ranks. Ties share a mean rank."""
    first, second = ratios[..., :-1], ratios[..., 1:]
    unpaired = np.isnan(first) | np.isnan(second)
    if ranked:
        from scipy.stats import rankdata

        first, second = (rankdata(np.where(unpaired, np.inf, f), axis=-2) for f in (first, second))
    return np.where(unpaired, np.nan, first), np.where(unpaired, np.nan, second)


def correlations(x: Array, y: Array) -> tuple[Integers, Array]:
    """n_j, and r_j = Σ (x − x̄)(y − ȳ) / √(Σ (x − x̄)² Σ (y − ȳ)²), NaN if a column is level."""
    dx, dy = _centred(x), _centred(y)
    spread = np.sqrt((dx**2).sum(axis=-2)) * np.sqrt((dy**2).sum(axis=-2))
    r = (dx * dy).sum(axis=-2) / np.where(spread > 0, spread, np.nan)
    return (~np.isnan(x)).sum(axis=-2), r.clip(-1, 1)


def terms_and_weights(n: Integers, r: Array, method: str) -> tuple[Array, Array]:
    """What to average, and the inverse of its variance if there is no correlation.

    Hardy (3.5): T_j = r_j √(ν_j / (1 − r_j²)) with ν_j = n_j − 2, and w_j = (ν_j − 2) / ν_j.
    Mack: r_j itself, and w_j = n_j − 1.
    """
    if method == "mack":
        return r, (n - 1).astype(np.float64)
    nu = n - 2
    r = np.where(_is_perfect(r), r * (1 - 6 / (n**3 - n)), r)
    return r * np.sqrt(nu / (1 - r**2)), np.maximum(nu - 2, 0) / nu


def combine(terms: Array, weights: Array) -> tuple[Array, Array]:
    """T = Σ w_j T_j / Σ w_j, and Var[T] = 1 / Σ w_j."""
    variance: Array = np.reciprocal(weights.sum(axis=-1))
    return (weights * terms).sum(axis=-1) * variance, variance


def _centred(values: Array) -> Array:
    """Each column less its mean, and 0 for NaN. Shifting first leaves a level column exactly 0."""
    present = ~np.isnan(values)
    shifted = values - values.min(axis=-2, keepdims=True, where=present, initial=np.inf)
    count = present.sum(axis=-2, keepdims=True).clip(1)
    return np.where(present, shifted - np.nansum(shifted, axis=-2, keepdims=True) / count, 0)


def _is_perfect(r: Array) -> Mask:
    return np.abs(r) > 1 - 1e-12


def _pairs_named(pairs: Mask) -> str:
    return listed(f"{j}-{j + 1}" for j in np.flatnonzero(pairs))
