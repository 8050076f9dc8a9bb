"""The checks and steps that the techniques on counts, severities and case estimates share."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask, by_origin, is_list, number, whole_number
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.periods import MONTHS, read_periods
from course_lib.core.triangle import Triangle
from course_lib.methods.averages import latest_links

SELECTIONS = ("simple", "volume", "medial", "geometric")
PER_CLAIM = "average"
"""The kind of a severity's column, which has no total."""


def annual_rate(value: Any, name: str) -> float:
    """A trend. A bare 5 is refused, as it is more likely to mean 5%."""
    if abs(rate := number(value, name)) >= 1:
        raise DataError(f"{name} is {rate:g}, or {rate:.0%} a year. Write 0.05 for 5%.")
    return rate


def cell_named(triangle: Triangle, cells: Mask) -> str:
    """Cells as a message names them."""
    ages = ages_in_months(triangle, cells.shape[1])
    return listed(f"{triangle.origins[i]} at {ages[j]} months" for i, j in np.argwhere(cells))


def require_counts(reported: Triangle | None, closed: Triangle | None) -> None:
    """Refuse a negative count, and more claims closed than reported."""
    for name, counts in (("reported", reported), ("closed", closed)):
        if counts and (wrong := counts.values < 0).any():
            raise DataError(
                f"The {name} count of {cell_named(counts, wrong)} is negative. Correct it."
            )
    if reported and closed and (wrong := closed.values > reported.values + 1e-9).any():
        raise DataError(
            f"More claims are closed than reported for {cell_named(closed, wrong)}. "
            "Check that the two triangles are not swapped."
        )


def not_negative(values: Any, origins: Sequence[Hashable], name: str) -> Array:
    """One number of at least 0 for each origin. One figure does not stand for them all."""
    if not is_list(values) and len(origins) > 1:
        raise DataError(f"There is one {name} for {len(origins)} origins. Give one for each.")
    found = by_origin(values, origins, name)
    for i in np.flatnonzero(found < 0)[:1]:
        raise DataError(f"The {name} of origin {origins[i]} is negative. Give 0 or more.")
    return found


def require_one_unit(one: float, other: float, names: str) -> None:
    """Exams often give claims in thousands and severities in dollars."""
    if one > 0 and other > 0 and not 1 / 300 < one / other < 300:
        raise DataError(
            f"{names} seem to be in different units: {one:,.6g} against {other:,.6g}. "
            "If one is in thousands, put both in the same."
        )


def labelled(values: Any, name: str) -> pd.Series:
    """A column by origin, from a Series, a dict, a list or one figure."""
    if isinstance(values, pd.Series | Mapping):
        column = pd.Series(values)
    else:
        column = pd.Series(list(values) if is_list(values) else [values], dtype=object)
    if column.empty:
        raise DataError(f"No {name} is given. Give one for each origin.")
    return column


def by_age(values: Any, step: int, name: str, first: int = 0) -> dict[int, float]:
    """Selections by column j: from a list that starts at column `first`, or by age in months.

    None is no selection, and a label such as "Ult" is the age after the one before it.
    """
    if isinstance(values, pd.Series) and values.index.equals(pd.RangeIndex(len(values))):
        values = list(values)
    if not isinstance(values, pd.Series | Mapping):
        items = values if is_list(values) else [values]
        values = {(first + j + 1) * step: value for j, value in enumerate(items)}
    found, j = {}, first - 1
    for age, value in values.items():
        is_last = str(age).lower().startswith(("ult", "tail", "inf"))
        j = j + 1 if is_last else column_at(age, step, f"The age of a {name}", first)
        if is_list(value) or not pd.isna(value):
            found[j] = number(value, f"The {name} at {(j + 1) * step} months")
    return found


def column_at(age: Any, step: int, name: str, first: int = 0) -> int:
    """The column j of an age in months."""
    months, least = number(age, name), (first + 1) * step
    if months % step or months < least:
        raise DataError(f"{name} is {age}. Give it in months: {least}, {least + step} and so on.")
    return int(months // step) - 1


def years_before_last(origins: Sequence[Hashable], period: str = "year") -> Array:
    """How long each origin is before the last. Labels that are not dates are a `period` apart."""
    dates = read_periods(origins)
    months = np.array(dates[1]) if dates else np.arange(len(origins)) * MONTHS[period]
    if (np.diff(months) <= 0).any():
        raise DataError(f"The origins are {listed(origins)}. Give them oldest first.")
    return np.asarray((months[-1] - months) / 12, dtype=float)


def with_years(exhibit: Exhibit, years: Array, to: object) -> Exhibit:
    """To a table by origin, add the `years` of trend from each origin to the origin `to`."""
    return exhibit.given("years", f"Years to {to}", years, kind="average")


def with_cost_level(exhibit: Exhibit, trend: Any, reform: Any, to: object) -> Exhibit:
    """After `with_years`, add `level`, which takes each origin's costs to those of `to`."""
    rate, formula = annual_rate(trend, "The severity trend"), "(1 + trend) ** years"
    exhibit = exhibit.given("trend", "Severity trend", rate, kind="share")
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


def selection(
    ratio: str, top: str, bottom: str, average: str, cells: Mask, latest: int | None
) -> dict[str, Any]:
    """How `Exhibit.taken` averages the `cells` of a column `ratio`, which is `top` / `bottom`."""
    if not isinstance(average, str) or average not in SELECTIONS:
        raise DataError(f"The average is {average!r}. Choose one of: {', '.join(SELECTIONS)}.")
    note = "over all the origins"
    if latest is not None:
        latest = whole_number(latest, "The number of latest origins", least=1)
        cells, note = latest_links(cells, latest), f"over the latest {latest} origins"
    way = {"source": top, "over": bottom} if average == "volume" else {"source": ratio}
    return way | {"how": average.replace("volume", "sum"), "note": note, "only": cells}


def with_reserves(exhibit: Exhibit) -> Exhibit:
    """After `ultimate`: IBNR from `reported_now`, and unpaid from `paid_now`, where it has them.

    `reserve` is unpaid if there are paid claims, and otherwise IBNR.
    """
    known = exhibit.columns
    for latest in sorted({"reported_now", "paid_now"} & {*known}):
        ours, theirs = (float(exhibit.values(name).sum()) for name in ("ultimate", latest))
        require_one_unit(ours, theirs, f"The ultimates and the {known[latest].heading.lower()}")
    if "reported_now" in known:
        name = "ibnr" if "paid_now" in known else "reserve"
        exhibit = exhibit.computed(name, "IBNR", "ultimate - reported_now")
    if "paid_now" in known:
        also = ["Unpaid", "Unpaid claim estimate", "Total unpaid"]
        exhibit = exhibit.computed("reserve", "Unpaid claims", "ultimate - paid_now", also=also)
    if "ibnr" in exhibit.columns:
        advice = "IBNR is ultimate less reported claims. Ultimate less paid is all that is unpaid."
        exhibit = exhibit.slip("unpaid for IBNR", advice, ibnr="ultimate - paid_now")
    return exhibit
