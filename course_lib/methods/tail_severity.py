"""The tail severity: one cost per claim for all the late ages, where few claims close."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import number
from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult, column_of
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.checks import require_alike, require_counts
from course_lib.methods.steps.closure_costs import with_increments, with_tail
from course_lib.methods.steps.selections import column_at
from course_lib.methods.steps.trend import with_level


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

    severity = column_of("tail_severity", "The tail severity from the chosen age.")
    by_age = column_of("pooled", "The tail severity for each age at which it might start.")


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
    require_counts(closed=shape)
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
