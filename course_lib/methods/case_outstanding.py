"""Unpaid claims from the case estimates, by rolling them forward."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from course_lib.core.arrays import number, whole_number
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import TechniqueResult, column_of
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.balances import with_ultimate
from course_lib.methods.steps.checks import cells_named, refuse, require_alike
from course_lib.methods.steps.developed import with_latest
from course_lib.methods.steps.selections import by_age, selection, unselected, with_selection
from course_lib.methods.steps.timing import from_payments

TITLE = "Case outstanding development"
RATIOS = {"payment": "Paid / opening case", "remaining": "Closing case / opening case"}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CaseOutstandingResult(TechniqueResult):
    """The payments that today's case estimates lead to. It displays the exhibit's last table.

    Attributes
    ----------
    reserve, ultimate : Series
        Unpaid and ultimate claims, by origin. IBNR is ``exhibit["ibnr"]``.
    total_reserve : float
        The sum of the unpaid claims.
    payment_ratios, case_ratios : Series
        The selections, by the age in months at which each period ends.
    cash_flows : Series
        The projected payments, by calendar period.
    exhibit : Exhibit
        The whole calculation.
    pattern : Pattern
        The paid claims' chain-ladder pattern, which the technique does not use.
    method, triangle, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    payment_ratios = column_of(
        "selected_payment", "A period's payments over its opening case estimates."
    )
    case_ratios = column_of(
        "selected_remaining", "A period's closing case estimates over its opening ones."
    )


def case_outstanding_development(
    case: Triangle,
    paid: Triangle,
    *,
    payment_ratios: Any = None,
    case_ratios: Any = None,
    final_ratio: float | None = None,
    average: str = "simple",
    latest: int | None = None,
    round_factors: int | None = None,
) -> CaseOutstandingResult:
    """Roll each origin's case estimates forward, and add up the payments that they lead to.

    Parameters
    ----------
    case : Triangle
        The case estimates at each age. They are balances, so build it with `from_cumulative`.
    paid : Triangle
        The payments.
    payment_ratios, case_ratios : Series, dict or list, optional
        Selected ratios of a period's payments, and of its closing case estimates, to its opening
        case estimates. Give them by the age in months at which the period ends, or as a list from
        the first step with None for those to estimate. They may run past the triangle.
    final_ratio : float, optional
        What is finally paid on each unit of case estimate left at the last age. Left out it is 1,
        with a warning if any is left.
    average : {"simple", "volume", "medial", "geometric"}, default "simple"
        How each age's ratios are averaged.
    latest : int, optional
        Average only so many of each age's newest ratios.
    round_factors : int, optional
        Round the ratios to so many decimals.

    Returns
    -------
    CaseOutstandingResult
        With `reserve` (unpaid), `ultimate`, `payment_ratios`, `case_ratios` and `exhibit`.

    Examples
    --------
    >>> case, paid = map(Triangle.from_cumulative, ([[100, 40], [150]], [[20, 100], [30]]))
    >>> case_outstanding_development(case, paid, final_ratio=1.1).reserve.round(2).tolist()
    [44.0, 186.0]
    """
    require_alike(case=case, paid=paid)
    exhibit, notes = case_exhibit(
        case, paid, payment_ratios, case_ratios, final_ratio, average, latest, round_factors
    )
    return CaseOutstandingResult(
        method=TITLE, warnings=warn_of(notes), **from_payments(exhibit, paid)
    )


def case_exhibit(
    case: Triangle,
    paid: Triangle | None = None,
    payment_ratios: Any = None,
    case_ratios: Any = None,
    final_ratio: float | None = None,
    average: str = "simple",
    latest: int | None = None,
    round_factors: int | None = None,
) -> tuple[Exhibit, list[str]]:
    """The technique's exhibit and its warnings. With selected ratios it needs no payments."""
    require_alike(case=case, **({} if paid is None else {"paid": paid}))
    swapped = "The case estimate of {} is negative. Check that paid and reported are not swapped."
    refuse(case, case.values < 0, swapped)
    if round_factors is not None:
        round_factors = whole_number(round_factors, "The number of decimals", least=1)
    step = MONTHS[case.development]
    selected = {
        "payment": by_age(payment_ratios, step, "payment ratio", first=1),
        "remaining": by_age(case_ratios, step, "case ratio", first=1),
    }
    exhibit, cells, notes = _with_ratios(case, paid)

    # The last period is the one that leaves no case estimate.
    last = max(case.shape[1], *selected["payment"], max(selected["remaining"], default=0) + 1)
    if last - 1 > case.ages.max() and selected["remaining"].get(last - 1) == 0:
        last -= 1
    if final_ratio is not None:
        if selected["payment"].setdefault(last, final_ratio) != final_ratio:
            raise DataError("The payment ratios end with a final ratio already. Keep one.")
        number(final_ratio, "The final ratio")
    is_assumed = last not in selected["payment"]
    selected["payment"].setdefault(last, 1.0)
    selected["remaining"][last] = 0.0

    ages, gaps = ages_in_months(case, last + 1)[1:], np.zeros(last, dtype=bool)
    exhibit = exhibit.then("Selected ratios, by the age at which the period ends", ages, by="age")
    for (name, heading), top in zip(RATIOS.items(), ("paying", "case"), strict=True):
        own = selected[name]
        if wrong := [ratio for ratio in own.values() if not 0 <= ratio < 20]:
            raise DataError(f"A selected ratio is {wrong[0]:g}. Write 0.6 for 60%, and 0 or more.")
        way = selection(name, top, "opening", average, cells[name], latest)
        way["only"], known = unselected(way["only"], own)
        way["note"] += " (or as selected)"
        way |= {"where": lambda to, of: of.j == to.j + 1, "decimals": round_factors}
        gaps |= [j not in known for j in range(1, last + 1)]
        values = [own.get(j, 0.0) for j in range(1, last + 1)]
        exhibit = with_selection(exhibit, f"selected_{name}", heading, values, way, kind="factor")

    exhibit = _rolled_forward(exhibit, case, last)
    arrives = (np.nan_to_num(exhibit.grid("future_opening")) != 0).any(axis=0)[1:]
    if missing := [age for age, stuck in zip(ages, gaps & arrives, strict=True) if stuck]:
        raise DataError(
            f"The data give no ratios for the period to {listed(missing[:1])} months. Select its "
            "payment ratio and its case ratio."
        )
    if is_assumed and arrives[-1]:
        notes.append(
            f"The case estimates left at {last * step} months are taken to be paid exactly. If "
            "they are usually too low or too high, select a final ratio."
        )
    return with_ultimate(exhibit, paid.diagonal) if paid else exhibit, notes


def _with_ratios(
    case: Triangle, paid: Triangle | None
) -> tuple[Exhibit, dict[str, Any], list[str]]:
    """The triangles of the two observed ratios, the cells of each, and warnings."""
    opening = np.pad(case.values[:, :-1], [(0, 0), (1, 0)], constant_values=np.nan)
    paying = paid.increments if paid else np.full(case.shape, np.nan)
    cells = {"remaining": case.observed & (opening > 0)}
    cells["payment"] = cells["remaining"] & np.isfinite(paying)
    exhibit, notes = Exhibit(TITLE, case).given("case", "Case outstanding", case), []
    if (odd := (opening == 0) & ((case.values > 0) | (np.abs(paying) > 0))).any():
        notes.append(
            f"Claims moved with no opening case estimate for {cells_named(case, odd)}. They have "
            "no ratio, and the technique allows nothing for such claims."
        )
    if cells["remaining"].any():
        exhibit = (
            exhibit.then("", case, cells=cells["remaining"])
            .taken("opening", "Opening case", "case", "at the age before", shift=-1)
            .computed("remaining", RATIOS["remaining"], "case / opening", kind="factor")
        )
    if cells["payment"].any():
        exhibit = (
            exhibit.then("", case, cells=cells["payment"])
            .given("paying", "Incremental paid claims", paying)
            .computed("payment", RATIOS["payment"], "paying / opening", kind="factor")
            .slip(
                "divided by the closing case",
                "Divide a period's payments by the case estimates at its start.",
                payment=paying / np.where(case.values > 0, case.values, opening + (opening == 0)),
            )
        )
        assert paid
        exhibit = exhibit.slip(
            "cumulative payments", "Use the payments made during the period.", paying=paid
        )
    return exhibit, cells, notes


def _rolled_forward(exhibit: Exhibit, case: Triangle, last: int) -> Exhibit:
    """payment = payment ratio × opening case, and the next opening case = case ratio × this."""
    now = case.ages
    exhibit = exhibit.then("Case estimates today", case.origins)
    return (
        with_latest(exhibit, "case_now", "Case outstanding", "case", case)
        .then("", case, cells=np.arange(last + 1) > now[:, None])
        .taken(
            "carried",
            "Share of today's case that opens the period",
            "selected_remaining",
            "over the periods between",
            how="product",
            where=lambda to, of: (of.j >= now[to.i]) & (of.j < to.j - 1),
            kind="factor",
        )
        .computed("future_opening", "Future opening case", "case_now * carried")
        .taken(
            "future_ratio",
            "Payment ratio of the period",
            "selected_payment",
            "at this age",
            where=lambda to, of: of.j == to.j - 1,
            kind="factor",
        )
        .computed("payments", "Future payments", "future_opening * future_ratio")
        .slip(
            "case not run off",
            "Each payment ratio applies to the case estimates left at the start of its period.",
            future_opening="case_now",
        )
        .then(TITLE, case.origins)
        .taken("reserve", "Unpaid claims", "payments", "along the row", also=["Unpaid"])
        .computed("ibnr", "IBNR", "reserve - case_now")
    )
