"""Trend: the years from each origin to a common one, and the factor that takes its costs there."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from course_lib.core.arrays import Array, by_origin, is_list, whole_number
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.periods import MONTHS, read_periods
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.checks import rate_of_change


def spans(origins: Sequence[Hashable], period: str = "year") -> tuple[Array, float]:
    """When each origin starts, and its length, in years. `period` is for labels with no date."""
    if dates := read_periods(origins):
        period, months = dates[0], np.array(dates[1])
    else:
        counted = all(str(origin).isdecimal() for origin in origins)
        places = [int(str(origin)) if counted else i for i, origin in enumerate(origins)]
        months = MONTHS[period] * np.array(places)
    if (np.diff(months) <= 0).any():
        raise DataError(f"The origins are {listed(origins)}. Give them oldest first.")
    return months / 12, MONTHS[period] / 12


def years_before_last(origins: Sequence[Hashable], period: str = "year") -> Array:
    """How long each origin is before the last. Labels that are not dates are a `period` apart."""
    starts = spans(origins if read_periods(origins) else range(len(origins)), period)[0]
    return np.asarray(starts[-1] - starts)


def with_trend(exhibit: Exhibit, name: str, heading: str, rate: Any) -> Exhibit:
    """Add an annual rate of change, which stands beside the table."""
    rate = rate_of_change(rate, f"The {heading.lower()}")
    return exhibit.given(name, heading, rate, kind="share")


def with_years(exhibit: Exhibit, years: Array, to: object) -> Exhibit:
    """To a table by origin, add the `years` of trend from each origin to the origin `to`."""
    return exhibit.given("years", f"Years to {to}", years, kind="average")


def with_cost_level(exhibit: Exhibit, trend: Any, reform: Any, to: object) -> Exhibit:
    """After `with_years`, add `level`, which takes each origin's costs to those of `to`."""
    exhibit = with_trend(exhibit, "trend", "Severity trend", trend)
    formula = "(1 + trend) ** years"
    if reform is not None:
        if not is_list(reform):
            raise DataError("Give a reform factor for each origin, with 1 for those after it.")
        factors = by_origin(reform, exhibit.origins, "reform factor", above=0)
        exhibit = exhibit.given("reform", "Reform factor", factors, kind="factor")
        formula += " * reform"
    also = ["Trend factor", "Severity trend factor", "Adjustment"]
    exhibit = exhibit.computed("level", f"Factor to {to} costs", formula, kind="factor", also=also)
    return exhibit.slip(
        "no trend",
        "Bring every year's severities to one cost level before you average them.",
        level=np.ones(len(exhibit.origins)),
    )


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
