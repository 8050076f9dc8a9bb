"""The third frequency-severity approach: when the remaining claims will close, and at what cost."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from course_lib.core.arrays import Mask
from course_lib.core.errors import warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import TechniqueResult, column_of
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Selection
from course_lib.methods.steps.balances import with_balance, with_to_date, with_ultimate
from course_lib.methods.steps.checks import require_alike
from course_lib.methods.steps.closure_costs import (
    with_selected,
    with_severities,
)
from course_lib.methods.steps.closures import with_closures, with_counts, with_rates
from course_lib.methods.steps.selections import by_age, column_at, selection
from course_lib.methods.steps.timing import from_payments
from course_lib.methods.steps.trend import with_level

TITLE = "Disposal rate technique"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DisposalRateResult(TechniqueResult):
    """Future closures times their severities. It displays the exhibit's last table.

    Attributes
    ----------
    reserve, ultimate : Series
        Unpaid and ultimate claims, by origin.
    total_reserve : float
        The sum of the unpaid claims.
    disposal_rates, severities : Series
        The selections by age in months. The severities are at the latest origin's cost level.
    closures : DataFrame
        The numbers of claims projected to close, by origin and age in months.
    cash_flows : Series
        The cost of those closures, by calendar period. A tail falls in one period.
    exhibit : Exhibit
        The whole calculation.
    pattern : Pattern
        The paid claims' chain-ladder pattern, which the technique does not use.
    method, triangle, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    disposal_rates = column_of(
        "selected_rate", "The share of the ultimate count that is closed by each age."
    )
    severities = column_of(
        "selected_severity",
        "The cost of a claim that closes at each age, at the latest origin's cost level.",
    )
    closures = column_of("closures", "The numbers of claims projected to close.")


def disposal_rate_technique(
    paid: Triangle,
    closed_counts: Triangle,
    ultimate_counts: Any,
    trend: float = 0.0,
    *,
    reform: Any = None,
    reported: Triangle | None = None,
    disposal_rates: Any = None,
    severities: Any = None,
    tail_age: int | None = None,
    tail_severity: float | None = None,
    average: str = "simple",
    severity_average: str = "simple",
    latest: int | None = None,
    severity_latest: int | None = None,
    round_rates: int | None = None,
    count_factors: Selection = None,
    count_tail: float = 1.0,
) -> DisposalRateResult:
    """Share each origin's unclosed claims among later ages, and cost them at each age's severity.

    Parameters
    ----------
    paid, closed_counts : Triangle
        Paid claims, and the numbers of claims closed.
    ultimate_counts : Series, dict, list or Triangle
        Each origin's final number of claims, or a triangle of reported counts to develop by
        volume-weighted factors.
    trend : float, default 0
        The growth of severities from one accident year to the next, such as 0.05.
    reform : Series, dict or list, optional
        For each origin, the factor that takes its costs to the latest origin's law.
    reported : Triangle, optional
        Reported claims, for a column of IBNR.
    disposal_rates : Series, dict or list, optional
        Selected shares of the ultimate count that are closed by each age: by age in months, or a
        list from the first age with None for those to estimate. They may run past the triangle.
    severities : Series, dict or list, optional
        Selected costs per claim closed, by age likewise, at the latest origin's cost level.
    tail_age : int, optional
        The age in months from which all closures share one severity, the tail severity.
    tail_severity : float, optional
        A selected tail severity. By default the ages from `tail_age` on are pooled. With no
        `tail_age`, it is for the ages after the last that has a severity.
    average, severity_average : {"simple", "volume", "medial", "geometric"}, default "simple"
        How each age's disposal rates, and its severities, are averaged.
    latest, severity_latest : int, optional
        Average only so many of each age's newest figures. The second defaults to the first.
    round_rates : int, optional
        Round the disposal rates to so many decimals.
    count_factors, count_tail : optional
        For a triangle of reported counts: `factors` and `tail`, as in `chain_ladder`.

    Returns
    -------
    DisposalRateResult
        With `reserve` (unpaid), `ultimate`, `disposal_rates`, `closures`, `severities` and
        `exhibit`.

    Notes
    -----
    Claims that outlast the triangle close in one further period. If nothing gives them a
    severity, they take the last age's, with a warning. Payments on claims that stay open are
    counted as the cost of those that close, so partial payments distort the severities.

    Examples
    --------
    >>> paid, closed = map(Triangle.from_cumulative, ([[60, 260], [55]], [[6, 10], [5]]))
    >>> round(disposal_rate_technique(paid, closed, [10, 12], 0.10).total_reserve, 2)
    385.0
    """
    require_alike(paid=paid, closed_counts=closed_counts)
    exhibit, notes = disposal_exhibit(
        closed_counts,
        ultimate_counts,
        trend,
        paid=paid,
        reform=reform,
        reported=reported,
        disposal_rates=disposal_rates,
        severities=severities,
        tail_age=tail_age,
        tail_severity=tail_severity,
        average=average,
        severity_average=severity_average,
        latest=latest,
        severity_latest=severity_latest,
        round_rates=round_rates,
        count_factors=count_factors,
        count_tail=count_tail,
    )
    return DisposalRateResult(method=TITLE, warnings=warn_of(notes), **from_payments(exhibit, paid))


def disposal_exhibit(
    closed_counts: Triangle,
    ultimate_counts: Any,
    trend: float = 0.0,
    *,
    paid: Triangle | None = None,
    reported: Triangle | None = None,
    observed_severities: Triangle | None = None,
    shown: Mask | None = None,
    year: int | None = None,
    reform: Any = None,
    disposal_rates: Any = None,
    severities: Any = None,
    tail_age: int | None = None,
    tail_severity: float | None = None,
    average: str = "simple",
    severity_average: str = "simple",
    latest: int | None = None,
    severity_latest: int | None = None,
    round_rates: int | None = None,
    count_factors: Selection = None,
    count_tail: float = 1.0,
) -> tuple[Exhibit, list[str]]:
    """The technique's exhibit and its warnings. Severities may stand in for the paid claims.

    Each cell of `observed_severities` is that period's payments per claim closed in it. Only
    the origins that are `shown` have disposal rates, and a row in the last table. Selected
    severities are at the cost level of `year`, which by default is the last origin.
    """
    closed, notes = closed_counts, list[str]()
    others = {"paid": paid, "reported": reported, "severities": observed_severities}
    require_alike(closed_counts=closed, **{k: t for k, t in others.items() if t is not None})
    step = MONTHS[closed.development]
    rates = by_age(disposal_rates, step, "disposal rate")
    costs = by_age(severities, step, "severity")
    tail = None if tail_age is None else column_at(tail_age, step, "The tail's first age")

    exhibit = with_counts(closed, ultimate_counts, notes, count_factors, count_tail)
    exhibit, to = with_level(exhibit, closed, year, trend, reform)
    shown = np.ones(closed.shape[0], dtype=bool) if shown is None else shown
    cells = closed.observed & (shown & (exhibit.values("count_ultimate") > 0))[:, None]
    averaged = selection("rate", "closed", "whole", average, cells, latest)
    last_cost = max(costs, default=0)
    exhibit = with_rates(exhibit, closed, cells, rates, averaged, round_rates, last_cost)
    exhibit = with_closures(exhibit, closed, notes)

    exhibit, usable = with_severities(exhibit, closed, paid, observed_severities, to, notes)
    latest = latest if severity_latest is None else severity_latest
    averaged = selection("adjusted", "adjusted_paid", "closing", severity_average, usable, latest)
    exhibit = with_selected(exhibit, closed, averaged, costs, tail, tail_severity, to, notes)
    exhibit = (
        exhibit.then("", closed, cells=exhibit.columns["closures"].rows.cells)
        .computed("cost", "Severity at the origin's own cost level", "selected_severity / level")
        .computed("payments", "Future payments", "closures * cost")
        .then(TITLE, compress(closed.origins, shown))
        .taken("reserve", "Unpaid claims", "payments", "along the row", also=["Unpaid"])
        .slip(
            "severity not restated",
            "The selected severities are at the latest year's costs. Take them back to each "
            "accident year's.",
            cost="selected_severity",
        )
    )
    if paid:
        exhibit = with_ultimate(exhibit, paid.diagonal[shown])
    if paid and reported:
        exhibit = with_to_date(exhibit, "reported", reported.diagonal[shown])
        exhibit = with_balance(exhibit, "reported", "ibnr", "IBNR")
    return exhibit, notes
