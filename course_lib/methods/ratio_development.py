"""Amounts that follow the claims: salvage and subrogation, and allocated expenses (ALAE).

Either is developed directly, or as a ratio to paid claims that is then applied to ultimate claims.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from course_lib.core.errors import warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult, TechniqueResult
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Selection
from course_lib.methods.steps.ratio_exhibit import Development, Subject, ratio_exhibit
from course_lib.methods.steps.timing import spread, timing_pattern

SALVAGE = Subject("Salvage and subrogation", "S&S", "Received", "Recoverable", 1)
ALAE = Subject("Allocated expenses", "ALAE", "Paid", "Unpaid", 5)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RatioResult(TechniqueResult):
    """Recoveries or allocated expenses, taken to ultimate. It displays its exhibit's last table.

    Attributes
    ----------
    reserve, ultimate : Series
        By origin. The reserve is what is still to be recovered, or the unpaid ALAE.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The reserves by future calendar period, spread by the amounts' own development.
    exhibit : Exhibit
        The whole calculation. Under a ratio approach, "ratio" is the triangle of ratios,
        "developed" their ultimates, "selected" those in use, and "claims" what they multiply.
    method, triangle, pattern, warnings
        As in `ReserveResult`.
    """


def salvage_and_subrogation(
    received: Any = None,
    paid: Any = None,
    ultimate: Any = None,
    *,
    approach: str = "multiplicative",
    ratios: Any = None,
    selected: Any = None,
    factors: Selection = None,
    tail: float = 1.0,
    to_ultimate: Any = None,
    increments: Any = None,
    paid_factors: Any = None,
    average: str = "volume",
    ratio_average: str = "simple",
    latest: int | None = None,
    round_factors: int | None = None,
) -> RatioResult | ExhibitResult:
    """Estimate the salvage and subrogation (S&S) that is still to be recovered.

    Parameters
    ----------
    received : Triangle, Series, dict or list, optional
        Cumulative recoveries, as positive amounts: a triangle, or each origin's latest.
    paid : Triangle, Series, dict or list, optional
        Cumulative paid claims, gross of recoveries.
    ultimate : Series, dict or list, optional
        Ultimate claims, gross of recoveries, of the origins that are wanted. By default `paid` is
        developed.
    approach : {"multiplicative", "additive", "direct"}, default "multiplicative"
        The first two develop the ratio to paid claims. "direct" is the chain ladder on `received`.
    ratios : Triangle, Series, dict or list, optional
        The ratios to paid claims, in place of one or both of `received` and `paid`.
    selected : Series, dict or list, optional
        Ultimate ratios for some origins, in place of the developed ones: ``{2024: 0.35}``.
    factors, tail : optional
        As in `chain_ladder`, for what the approach develops: the ratios, or else `received`.
    to_ultimate : Series, dict or list, optional
        Each origin's factor to ultimate, in place of `factors` and `tail`.
    increments : list, optional
        For the additive approach: the selected rise in the ratio from each age to the next, with
        None for those to estimate. One more at the end is the tail.
    paid_factors : Pattern, Series, dict or list, optional
        What develops `paid`, if there is no `ultimate`: a Pattern for a triangle, or each
        origin's factor to ultimate.
    average, ratio_average : str, default "volume" and "simple"
        As in `chain_ladder`: one for triangles of amounts, and one for the ratios. Increments take
        "simple" or "medial".
    latest, round_factors : int, optional
        As in `chain_ladder`, for every triangle. Increments are not rounded.

    Returns
    -------
    RatioResult or ExhibitResult
        With `ultimate` and `reserve`, which is the amount recoverable. It has cash flows if
        `received` is a triangle and every origin is wanted. Ratios alone give no reserve.

    Examples
    --------
    >>> received = Triangle.from_cumulative([[10, 30], [12]])
    >>> paid = Triangle.from_cumulative([[100, 150], [120]])
    >>> salvage_and_subrogation(received, paid, [150, 200]).reserve.round(2).tolist()
    [0.0, 28.0]
    """
    options = {"average": average, "latest": latest, "round_factors": round_factors}
    own = Development(approach, factors, tail, to_ultimate, increments, ratio_average, options)
    exhibit, notes = ratio_exhibit(
        SALVAGE, own, received, paid, ultimate, ratios, selected, paid_factors
    )
    return _result(exhibit, received, warn_of(notes))


def alae(
    paid_alae: Any = None,
    paid: Any = None,
    ultimate: Any = None,
    *,
    approach: str = "multiplicative",
    ratios: Any = None,
    selected: Any = None,
    factors: Selection = None,
    tail: float = 1.0,
    to_ultimate: Any = None,
    increments: Any = None,
    paid_factors: Any = None,
    average: str = "volume",
    ratio_average: str = "simple",
    latest: int | None = None,
    round_factors: int | None = None,
) -> RatioResult | ExhibitResult:
    """Estimate the unpaid allocated loss adjustment expenses (ALAE).

    Parameters
    ----------
    paid_alae : Triangle, Series, dict or list, optional
        Cumulative paid ALAE: a triangle, or each origin's latest.
    paid : Triangle, Series, dict or list, optional
        Cumulative paid claims, without ALAE.
    ultimate : Series, dict or list, optional
        Ultimate claims, without ALAE, of the origins that are wanted. By default `paid` is
        developed.
    approach : {"multiplicative", "additive", "direct"}, default "multiplicative"
        The first two develop the ratio to paid claims. "direct" is the chain ladder on `paid_alae`.
    ratios, selected, factors, tail, to_ultimate, increments, paid_factors : optional
        As in `salvage_and_subrogation`.
    average, ratio_average, latest, round_factors : optional
        As in `salvage_and_subrogation`.

    Returns
    -------
    RatioResult or ExhibitResult
        With `ultimate` and `reserve`, which is the unpaid ALAE. It has cash flows if `paid_alae`
        is a triangle and every origin is wanted. Ratios alone give no reserve.

    Examples
    --------
    >>> paid_alae = Triangle.from_cumulative([[2, 12], [3]])
    >>> paid = Triangle.from_cumulative([[100, 200], [120]])
    >>> alae(paid_alae, paid, [200, 240], approach="additive").reserve.round(2).tolist()
    [0.0, 12.6]
    """
    options = {"average": average, "latest": latest, "round_factors": round_factors}
    own = Development(approach, factors, tail, to_ultimate, increments, ratio_average, options)
    exhibit, notes = ratio_exhibit(
        ALAE, own, paid_alae, paid, ultimate, ratios, selected, paid_factors
    )
    return _result(exhibit, paid_alae, warn_of(notes))


def _result(
    exhibit: Exhibit, amounts: Any, warnings: tuple[str, ...]
) -> RatioResult | ExhibitResult:
    if not isinstance(amounts, Triangle) or exhibit.origins != amounts.origins:
        return ExhibitResult(exhibit=exhibit, warnings=warnings)
    if "amount_factor" in exhibit.columns:
        *factors, tail = exhibit.values("amount_factor")
        pattern, notes = Pattern(np.array(factors), tail), list[str]()
    if "amount_factor" not in exhibit.columns or not pattern.f.all():
        pattern, notes = timing_pattern(amounts)
    return RatioResult(
        method=exhibit.rows.title,
        triangle=amounts,
        pattern=pattern,
        completed=spread(amounts, pattern, exhibit.values("reserve")),
        exhibit=exhibit,
        warnings=(*warnings, *(f"For the cash flows only: {note}" for note in notes)),
    )
