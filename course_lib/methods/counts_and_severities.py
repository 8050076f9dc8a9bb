"""The first frequency-severity approach: develop counts and severities apart, and multiply."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from course_lib.core.arrays import by_origin
from course_lib.core.errors import DataError, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import TechniqueResult
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Selection
from course_lib.methods.steps.balances import with_reserves, with_to_date
from course_lib.methods.steps.checks import cells_named, require_alike, require_counts
from course_lib.methods.steps.columns import labelled, not_negative
from course_lib.methods.steps.developed import developed
from course_lib.methods.steps.timing import spread, timing_pattern

TITLE = "Counts times severities"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CountsAndSeveritiesResult(TechniqueResult):
    """Ultimate counts times ultimate severities. It displays the exhibit's last table.

    Attributes
    ----------
    ultimate_counts, ultimate_severities, ultimate : Series
        By origin. The third is the product of the others.
    reserve : Series
        Unpaid claims if there are paid claims, and otherwise IBNR. With both triangles, IBNR is
        ``exhibit["ibnr"]``.
    total_reserve : float
        The sum of the reserves.
    triangle : Triangle
        The paid claims if there are any, and otherwise the reported claims.
    cash_flows : Series
        The reserve, spread over future periods by that triangle's own chain-ladder pattern.
    exhibit : Exhibit
        The whole calculation.
    method, pattern, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    @property
    def ultimate_counts(self) -> pd.Series:
        """Each origin's final number of claims."""
        return self.triangle.as_series(self.exhibit.values("count_ultimate"), "ultimate count")

    @property
    def ultimate_severities(self) -> pd.Series:
        """Each origin's final cost per claim."""
        values = self.exhibit.values("severity_ultimate")
        return self.triangle.as_series(values, "ultimate severity")


def counts_and_severities(
    reported: Triangle | None = None,
    reported_counts: Triangle | None = None,
    *,
    paid: Triangle | None = None,
    closed_counts: Triangle | None = None,
    severities: Triangle | None = None,
    ultimate_counts: Any = None,
    count_factors: Selection = None,
    count_tail: float = 1.0,
    severity_factors: Selection = None,
    severity_tail: float = 1.0,
    average: str = "volume",
    severity_average: str = "simple",
    latest: int | None = None,
    round_factors: int | None = None,
) -> CountsAndSeveritiesResult:
    """Develop the number of claims and their average cost separately, and multiply.

    Parameters
    ----------
    reported, reported_counts : Triangle, optional
        Reported (incurred) claims and their numbers. The severity is one over the other.
    paid, closed_counts : Triangle, optional
        Paid claims give the unpaid claims. With no reported claims, the severity is paid claims
        per claim closed. The closed counts are developed only if there are no reported counts.
    severities : Triangle, optional
        The average cost to date, in place of claims over counts.
    ultimate_counts : Series, dict or list, optional
        Selected counts by origin, in place of developed ones.
    count_factors, severity_factors : list, dict or Pattern, optional
        Selected factors, as in `chain_ladder`.
    count_tail, severity_tail : float, default 1
        The factors from the last column to ultimate.
    average, severity_average : str, default "volume" and "simple"
        How the link ratios of counts and of severities are averaged, as in `chain_ladder`.
    latest, round_factors : int, optional
        As in `chain_ladder`, for both triangles.

    Returns
    -------
    CountsAndSeveritiesResult
        With `ultimate_counts`, `ultimate_severities`, `ultimate`, `reserve` and `exhibit`.

    Examples
    --------
    >>> claims, counts = map(Triangle.from_cumulative, ([[800, 1500], [990]], [[8, 10], [9]]))
    >>> counts_and_severities(claims, counts).ultimate.round(2).tolist()
    [1500.0, 1856.25]
    """
    given = {"reported": reported, "reported_counts": reported_counts, "paid": paid}
    given |= {"closed_counts": closed_counts, "severities": severities}
    if reported_counts is None and closed_counts is None:
        raise DataError("Give a triangle of reported counts or of closed counts.")
    require_alike(**{name: value for name, value in given.items() if value is not None})
    require_counts(reported=reported_counts, closed=closed_counts)
    counts, notes = reported_counts or closed_counts, list[str]()
    assert counts
    noun = "reported counts" if reported_counts else "closed counts"
    exhibit = Exhibit(TITLE, counts).given("count", noun.capitalize(), counts)
    options: dict[str, Any] = {"latest": latest, "round_factors": round_factors}
    if ultimate_counts is None:
        own = {"factors": count_factors, "tail": count_tail, "average": average}
        exhibit, estimate = developed(exhibit, "count", counts, noun, **own, **options)
        notes += estimate.notes
    elif count_factors is not None or count_tail != 1:
        notes.append("The ultimate counts are given, so the counts' factors are not used.")

    if severities and not reported and not paid:
        implied = counts.with_cumulative(counts.values * severities.values)
        reported, paid = (implied, None) if reported_counts else (None, implied)
        basis = "reported" if reported_counts else "paid"
        notes.append(f"The {basis} claims are taken to be the severities times the {noun}.")
    exhibit, shape = _with_severities(exhibit, **given)
    own = {"factors": severity_factors, "tail": severity_tail, "average": severity_average}
    exhibit, estimate = developed(exhibit, "severity", shape, "severities", **own, **options)

    exhibit = exhibit.then(TITLE, counts.origins)
    if ultimate_counts is not None:
        selected = not_negative(ultimate_counts, counts.origins, "ultimate count")
        exhibit = exhibit.given("count_ultimate", "Ultimate counts", selected)
    exhibit = _multiplied(exhibit)
    for name, claims in (("reported", reported), ("paid", paid)):
        if claims:
            exhibit = with_to_date(exhibit, name, claims.diagonal)
    exhibit = with_reserves(exhibit)

    triangle = paid or reported
    assert triangle
    pattern, timing = timing_pattern(triangle)
    return CountsAndSeveritiesResult(
        method=TITLE,
        triangle=triangle,
        pattern=pattern,
        completed=spread(triangle, pattern, exhibit.values("reserve")),
        exhibit=exhibit,
        warnings=warn_of([*notes, *estimate.notes, *timing]),
    )


def from_latest(
    severity_cdfs: Any,
    count_cdfs: Any = None,
    *,
    counts: Any = None,
    severities: Any = None,
    ultimate_counts: Any = None,
    reported: Any = None,
    paid: Any = None,
) -> Exhibit:
    """The same technique on each origin's latest figures and its factors to ultimate."""
    claims = paid if reported is None else reported
    if severities is None and (counts is None or claims is None):
        raise DataError("Give each origin's severity, or else its claims and its claim count.")
    if ultimate_counts is None and (counts is None or count_cdfs is None):
        raise DataError("Give the ultimate counts, or the counts and their factors to ultimate.")
    origins = [*labelled(claims if severities is None else severities, "severity").index]
    exhibit = Exhibit(TITLE, origins)
    if counts is not None:
        exhibit = exhibit.given("count_latest", "Counts", not_negative(counts, origins, "count"))
    if ultimate_counts is None:
        factors = by_origin(count_cdfs, origins, "count CDF", above=0)
        exhibit = exhibit.given("count_cdf", "Count CDF", factors, kind="factor")
        exhibit = exhibit.computed("count_ultimate", "Ultimate counts", "count_latest * count_cdf")
    else:
        selected = not_negative(ultimate_counts, origins, "ultimate count")
        exhibit = exhibit.given("count_ultimate", "Ultimate counts", selected)
    for name, latest in (("reported", reported), ("paid", paid)):
        if latest is not None:
            exhibit = with_to_date(exhibit, name, not_negative(latest, origins, f"{name} claims"))
    if severities is None:
        formula = f"{'paid' if reported is None else 'reported'}_latest / count_latest"
        exhibit = exhibit.computed("severity_latest", "Severity", formula, kind="average")
    else:
        costs = not_negative(severities, origins, "severity")
        exhibit = exhibit.given("severity_latest", "Severity", costs, kind="average")
    factors = by_origin(severity_cdfs, origins, "severity CDF", above=0)
    exhibit = exhibit.given("severity_cdf", "Severity CDF", factors, kind="factor").computed(
        "severity_ultimate", "Ultimate severity", "severity_latest * severity_cdf", kind="average"
    )
    return with_reserves(_multiplied(exhibit.then(TITLE, origins)))


def _with_severities(exhibit: Exhibit, **given: Triangle | None) -> tuple[Exhibit, Triangle]:
    """Add the triangle `severity`: as given, or else claims over the counts that go with them."""
    if severities := given["severities"]:
        exhibit = exhibit.then("", severities)
        return exhibit.given("severity", "Severities", severities, kind="average"), severities
    pairs = ("reported", "reported_counts"), ("paid", "closed_counts"), ("paid", "reported_counts")
    for top, bottom in pairs:
        if (claims := given[top]) and (counts := given[bottom]):
            break
    else:
        raise DataError(
            "Give severities, or reported claims with reported counts, or paid claims with closed "
            "counts."
        )
    if (none := counts.values == 0).any() or (none := claims.observed != counts.observed).any():
        raise DataError(
            f"There is no severity for {cells_named(counts, none)}, for want of a count above 0 or "
            "of an amount. Fill it in, group the periods, or give the severities."
        )
    exhibit, noun = exhibit.then("", claims), bottom.replace("_", " ").capitalize()
    exhibit = exhibit.given("claims", f"{top.title()} claims", claims)
    if noun != exhibit.columns["count"].heading:
        exhibit = exhibit.given(bottom, noun, counts)
    formula = f"claims / {bottom if bottom in exhibit.columns else 'count'}"
    return exhibit.computed("severity", f"{top.title()} severity", formula, kind="average"), claims


def _multiplied(exhibit: Exhibit) -> Exhibit:
    """Add `ultimate`, with the slips that lead to another."""
    exhibit = exhibit.computed(
        "ultimate", "Ultimate claims", "count_ultimate * severity_ultimate", also=["Ultimate"]
    ).slip(
        "severity not developed",
        "The average cost grows as a year matures. Develop it to ultimate too.",
        ultimate="count_ultimate * severity_latest",
    )
    if "count_latest" not in exhibit.columns:
        return exhibit
    return exhibit.slip(
        "counts not developed",
        "Multiply by the ultimate number of claims, and not by the number so far.",
        ultimate="count_latest * severity_ultimate",
    )
