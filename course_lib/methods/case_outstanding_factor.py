"""Unpaid claims from the case estimates, by a factor from benchmark patterns."""

from typing import Any

import numpy as np

from course_lib.core.arrays import by_origin
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.methods.steps.columns import labelled, not_negative


def case_outstanding_factor(
    case: Any, reported_cdfs: Any, paid_cdfs: Any, *, paid: Any = None
) -> ExhibitResult:
    """Unpaid claims from case estimates alone, with benchmark reported and paid patterns.

    With R and P the two factors to ultimate, unpaid = case × [1 + (R − 1) P / (P − R)].

    Parameters
    ----------
    case : Series, dict or list
        Each origin's case estimates.
    reported_cdfs, paid_cdfs : Series, dict or list
        The factors to ultimate at each origin's age. The paid one must be the larger.
    paid : Series, dict or list, optional
        Paid claims, for a column of ultimates.

    Returns
    -------
    ExhibitResult
        With `reserve` (unpaid) and `exhibit`, which has the columns "factor" and "ibnr".

    Examples
    --------
    >>> case_outstanding_factor({2024: 300}, [1.25], [2.0]).reserve.round(2).to_dict()
    {2024: 500.0}
    """
    origins = [*labelled(case, "case estimate").index]
    case = not_negative(case, origins, "case estimate")
    R = by_origin(reported_cdfs, origins, "reported CDF", above=0)
    P = by_origin(paid_cdfs, origins, "paid CDF", above=0)
    settled = (case == 0) & (P == 1) & (R == 1)
    for i in np.flatnonzero(((P <= R) | (P < 1)) & ~settled)[:1]:
        raise DataError(
            f"Origin {origins[i]} has a paid CDF of {P[i]:g} and a reported CDF of {R[i]:g}. The "
            "paid one must be at least 1 and the larger, or the benchmark has no case estimates. "
            "Check that they are not swapped, and turn a share into a CDF by 1 / share."
        )
    if settled.all():
        raise DataError("Every origin is settled, so nothing is unpaid. Check the CDFs.")
    kept = [origin for origin, over in zip(origins, settled, strict=True) if not over]
    exhibit = (
        Exhibit("Case outstanding with benchmark factors", kept)
        .given("case", "Case outstanding", case[~settled])
        .given("R", "Reported CDF", R[~settled], kind="factor")
        .given("P", "Paid CDF", P[~settled], kind="factor")
        .computed("factor", "Case factor", "1 + (R - 1) * P / (P - R)", kind="factor")
        .computed("reserve", "Unpaid claims", "case * factor", also=["Unpaid"])
        .computed("ibnr", "IBNR", "reserve - case")
        .slip(
            "the 1 dropped",
            "Without the 1 the factor gives IBNR. Unpaid claims include the case estimates.",
            factor="(R - 1) * P / (P - R)",
        )
        .slip(
            "reported CDF on the case",
            "A reported CDF applies to paid plus case, so it is too small for the case alone.",
            factor="R",
        )
    )
    if paid is not None:
        amounts = not_negative(paid, origins, "paid amount")[~settled]
        exhibit = exhibit.given("paid", "Paid claims", amounts)
        exhibit = exhibit.computed("ultimate", "Ultimate claims", "reserve + paid")
    over = listed(origin for origin in origins if origin not in kept)
    notes = [f"Origin {over} is left out, as it has no case estimate and CDFs of 1."] * bool(over)
    return ExhibitResult(exhibit=exhibit, warnings=warn_of(notes))
