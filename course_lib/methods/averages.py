"""The averages that turn a column of link ratios into a development factor."""

from dataclasses import dataclass

import numpy as np

from course_lib.core.arrays import Array, Mask, ratio
from course_lib.core.errors import DataError, listed
from course_lib.core.triangle import Triangle

AVERAGES = ("volume", "simple", "medial", "geometric", "regression")


@dataclass(frozen=True)
class Averages:
    """f_j = numerator / denominator, or its exponential for the geometric average."""

    factors: Array
    """NaN where there is nothing to divide by."""
    numerators: Array
    denominators: Array
    used: Mask


def average_links(triangle: Triangle, links: Mask, average: str) -> Averages:
    """Average the chosen `links` of each column. Cell (i, j) is the link from j to j + 1.

    volume      Σ C_i,j+1 / Σ C_ij
    simple      Σ f_ij / n
    medial      the simple average without the highest and the lowest, if there are three or more
    geometric   exp(Σ ln f_ij / n)
    regression  Σ C_ij C_i,j+1 / Σ C²_ij, the least-squares line through the origin
    """
    if not isinstance(average, str) or average not in AVERAGES:
        raise DataError(f"The average is {average!r}. Choose one of: {', '.join(AVERAGES)}.")
    start, end = triangle.values[:, :-1], triangle.values[:, 1:]
    used = links if average == "volume" else links & (start != 0)
    if average == "volume":
        top, bottom = end, start
    elif average == "regression":
        top, bottom = start * end, start**2
    elif average == "geometric":
        top, bottom = _logarithms(triangle, used), np.ones(start.shape)
    else:
        top, bottom = triangle.ratios, np.ones(start.shape)
    if average == "medial":
        used = _without_extremes(triangle.ratios, used)

    numerators, denominators = top.sum(axis=0, where=used), bottom.sum(axis=0, where=used)
    mean = ratio(numerators, denominators, np.nan)
    factors = np.exp(mean) if average == "geometric" else mean
    return Averages(factors, numerators, denominators, used)


def latest_links(links: Mask, count: int) -> Mask:
    """The last `count` links of each column, or all of them if it has fewer."""
    return links & (links[::-1].cumsum(axis=0)[::-1] <= count)


def zero_notes(triangle: Triangle, links: Mask, average: str) -> list[str]:
    """What the average did with links that start from 0, and so have no ratio."""
    from_zero = links & (triangle.values[:, :-1] == 0)
    if average == "volume":
        from_zero &= triangle.values[:, 1:] != 0
    if not from_zero.any():
        return []
    names = links_named(triangle, from_zero)
    if average != "volume":
        return [f"The {average} average leaves out link ratios that start from 0: {names}."]
    return [
        f"A link ratio starts from 0: {names}. The amount after the 0 counts in the factor as "
        "growth. If the 0 stands for a missing amount, leave it blank in the earliest diagonals, "
        "and elsewhere exclude its link ratios."
    ]


def links_named(triangle: Triangle, links: Mask) -> str:
    """Link ratios as a message names them."""
    cells = np.argwhere(links).tolist()
    return listed(f"origin {triangle.origins[i]} from {j} to {j + 1}" for i, j in cells)


def _without_extremes(ratios: Array, links: Mask) -> Mask:
    """Of several that tie for highest or lowest, only one is dropped."""
    rank = np.where(links, ratios, np.inf).argsort(axis=0, kind="stable").argsort(axis=0)
    count = links.sum(axis=0)
    return links & ((count < 3) | ((rank > 0) & (rank < count - 1)))


def _logarithms(triangle: Triangle, links: Mask) -> Array:
    ratios = np.where(links, triangle.ratios, 1.0)
    if (ratios <= 0).any():
        raise DataError(
            "A geometric average needs link ratios above 0, and these are not: "
            f"{links_named(triangle, ratios <= 0)}. Exclude them, or choose another average."
        )
    return np.log(ratios)
