"""The third frequency-severity approach: when the remaining claims will close, and at what cost."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Mask, number, whole_number
from course_lib.core.errors import DataError, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.markup import Html
from course_lib.core.periods import MONTHS
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Selection, with_past
from course_lib.methods.steps.closure_costs import (
    with_increments,
    with_selected,
    with_severities,
    with_tail,
)
from course_lib.methods.steps.closures import with_closures, with_counts, with_rates
from course_lib.methods.steps.developed import require_alike
from course_lib.methods.steps.per_claim import (
    by_age,
    column_at,
    require_counts,
    selection,
    with_cost_level,
    with_years,
    years_before_last,
)
from course_lib.methods.steps.timing import timing_pattern

TITLE = "Disposal rate technique"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DisposalRateResult(ReserveResult):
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

    exhibit: Exhibit

    @property
    def disposal_rates(self) -> pd.Series:
        """The share of the ultimate count that is closed by each age."""
        return self.exhibit["selected_rate"]

    @property
    def severities(self) -> pd.Series:
        """The cost of a claim that closes at each age, at the latest origin's cost level."""
        return self.exhibit["selected_severity"]

    @property
    def closures(self) -> pd.DataFrame:
        """The numbers of claims projected to close."""
        return self.exhibit["closures"]

    def summary_table(self, decimals: int | None = None) -> Html:
        """The exhibit's last table, whose headings tell IBNR from unpaid claims."""
        return self.exhibit.parts[-1].render()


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
    future = np.nan_to_num(exhibit.grid("payments")).cumsum(axis=1)
    return DisposalRateResult(
        method=TITLE,
        triangle=paid,
        pattern=timing_pattern(paid)[0],
        completed=with_past(paid, paid.diagonal[:, None] + future),
        exhibit=exhibit,
        warnings=warn_of(notes),
    )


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
        exhibit = exhibit.given("paid_now", "Paid claims", paid.diagonal[shown])
        exhibit = exhibit.computed("ultimate", "Ultimate claims", "reserve + paid_now")
    if paid and reported:
        exhibit = exhibit.given("reported_now", "Reported claims", reported.diagonal[shown])
        exhibit = exhibit.computed("ibnr", "IBNR", "ultimate - reported_now")
    return exhibit, notes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TailSeverityResult(ExhibitResult):
    """The pooled cost of a claim that closes late. It displays the exhibit's last table.

    Attributes
    ----------
    severity : float
        The tail severity from the chosen age.
    by_age : Series
        The tail severity for each age at which it might start, in months.
    exhibit, method, warnings
        As in `ExhibitResult`.
    """

    @property
    def severity(self) -> float:
        """The tail severity from the chosen age."""
        return float(self.exhibit["tail_severity"])

    @property
    def by_age(self) -> pd.Series:
        """The tail severity for each age at which it might start."""
        return self.exhibit["pooled"]


def tail_severity(
    paid: Triangle | pd.DataFrame,
    closed_counts: Triangle | pd.DataFrame,
    trend: float = 0.0,
    *,
    tail_age: int | None = None,
    year: int | None = None,
    reform: Any = None,
) -> TailSeverityResult:
    """Pool the late ages, where few claims close, into one cost per claim.

    Parameters
    ----------
    paid, closed_counts : Triangle or DataFrame
        Paid claims and the numbers closed. To give only the late ages, use DataFrames of the
        *incremental* figures, with a row for each origin and a column for each age in months.
    trend : float, default 0
        The growth of severities from one accident year to the next, such as 0.05.
    tail_age : int, optional
        The first age to pool, in months. By default it is the first in the data.
    year : int, optional
        The accident year at whose cost level to state it. By default it is the last origin.
    reform : Series, dict or list, optional
        For each origin, the factor that takes its costs to that year's law.

    Returns
    -------
    TailSeverityResult
        With `severity`, `by_age` and `exhibit`.

    Examples
    --------
    >>> paid = pd.DataFrame({72: [400, 330], 84: [200, None]}, [2018, 2019])
    >>> closed = pd.DataFrame({72: [4, 3], 84: [1, None]}, [2018, 2019])
    >>> round(tail_severity(paid, closed, 0.10, year=2019).severity, 2)
    123.75
    """
    if isinstance(paid, pd.DataFrame) and isinstance(closed_counts, pd.DataFrame):
        amounts, shape = _late_ages(paid, "paid amount"), _late_ages(closed_counts, "closed count")
        paying, closing = amounts.values, shape.values
        if amounts.origins != shape.origins or not np.array_equal(amounts.observed, shape.observed):
            raise DataError("Give the paid claims and the closed counts the same origins and ages.")
    else:
        require_alike(paid=paid, closed_counts=closed_counts)
        shape, paying, closing = closed_counts, paid.increments, closed_counts.increments
    require_counts(None, shape)
    step, seen = MONTHS[shape.development], np.isfinite(paying + closing)
    if not np.nansum(closing[seen]) > 0:
        raise DataError("No period shows a claim closing. Give at least one.")
    first = int(seen.any(axis=0).argmax())
    start = first if tail_age is None else column_at(tail_age, step, "The tail's first age", first)

    exhibit, to = with_level(Exhibit("Tail severity", shape.origins), shape, year, trend, reform)
    exhibit = with_increments(exhibit, shape, paying, closing)

    from_here = np.where(seen, closing, 0).sum(axis=0)[::-1].cumsum()[::-1]
    ages = ages_in_months(shape)[first : np.flatnonzero(from_here > 0)[-1] + 1]
    level = f" at {to} costs" if trend or reform is not None else ""
    later: dict[str, Any] = {"where": lambda to, of: of.j >= to.j + first, "kind": "average"}
    exhibit = (
        exhibit.then("Totals from each age on", ages, by="age")
        .taken("late_paid", "Paid from this age on", "adjusted_paid", "from this age on", **later)
        .taken("late_closed", "Closed from this age on", "closing", "from this age on", **later)
        .then(f"Tail severity{level}, by its first age", ages, by="age")
        .taken(
            "pooled",
            "Pooled severity",
            "adjusted_paid",
            "from this age on",
            over="closing",
            **later,
        )
    )
    return TailSeverityResult(exhibit=with_tail(exhibit, start, step))


def with_level(
    exhibit: Exhibit, shape: Triangle, year: int | None, trend: float, reform: Any
) -> tuple[Exhibit, object]:
    """Add `level`, to the costs of `year` or else of the last origin, and say which that is."""
    years, to = years_before_last(shape.origins, shape.period), shape.origins[-1]
    if year is not None:
        year = whole_number(year, "The year")
        if shape.period != "year" or not str(to).isdecimal() or abs(year - int(str(to))) > 100:
            raise DataError(f"The year is {year}, but the last origin is {to}. Write them alike.")
        years, to = years + year - int(str(to)), year
    return with_cost_level(with_years(exhibit, years, to), trend, reform, to), to


def _late_ages(frame: pd.DataFrame, name: str) -> Triangle:
    """Increments by origin and age in months, as the cells of a triangle with the rest blank."""
    columns = [column_at(age, 12, f"The age of a {name}") for age in frame.columns]
    values = np.full((len(frame), max(columns, default=0) + 1), np.nan)
    for (age, column), j in zip(frame.items(), columns, strict=True):
        for i, (origin, value) in enumerate(column.items()):
            if not pd.isna(value):
                values[i, j] = number(value, f"The {name} of {origin} at {age} months")
    kept = np.isfinite(values).any(axis=1)
    if not kept.any() or len({*columns}) < len(columns):
        raise DataError(f"Give each {name} under its age in months, with each age once.")
    return Triangle(values[kept], tuple(frame.index[kept].tolist()), "year", "year")
