"""Actual against expected development, split as Neuhaus's last paragraph proposes."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from course_lib.claims.dates import period_end, period_number
from course_lib.claims.delays import beyond, padded, up_to
from course_lib.claims.records import ClaimRecords
from course_lib.core.arrays import Array, ratio
from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS, period_label

if TYPE_CHECKING:
    from course_lib.claims.neuhaus.result import NeuhausResult


def split_experience(
    result: "NeuhausResult", later: ClaimRecords, periods: int
) -> tuple[pd.DataFrame, list[str]]:
    """The table of `NeuhausResult.actual_vs_expected`, and any warnings."""
    before, parameters, basis = result.tetrahedron, result.parameters, result.basis
    period, n = before.period, before.size
    last = before.first_period + n - 1 + periods
    end, notes = period_end(last, period), []
    if period_number(later.valuation, period) < last:
        raise DataError(f"The later records stop on {later.valuation}. They must reach {end}.")
    if later.valuation < end:
        notes.append(f"The later records stop on {later.valuation}, before {end}.")
    after = later.at(min(end, later.valuation)).quiet_tetrahedron(period)
    earlier = (
        before.first_period - after.first_period
    )  # Origins whose first claim is reported only now.
    rows, columns = n + max(earlier, 0), after.size
    age = np.subtract.outer(np.arange(rows)[::-1], np.arange(columns))
    old, new = age >= 0, (age < 0) & (age >= -periods)

    def placed(cohorts: Array) -> Array:
        """An array of the first valuation, on the grid of the second."""
        return np.pad(cohorts, [(earlier, 0), (0, columns - cohorts.shape[1])])

    if (
        earlier < 0
        or (after.to_date("reported")[:rows] * old != placed(result.reported_counts)).any()
    ):
        raise DataError(
            "The later records do not have the same claims reported by the first valuation date. "
            "Give the full records from which the first were cut."
        )
    number, amount = after.to_date("reported")[:rows] * new, after.to_date(basis)[:rows]
    pattern = parameters.revaluation if basis == "incurred" else parameters.payment
    claims = np.pad(result.expected_claims, (earlier, 0))
    expected_number = np.outer(claims, padded(parameters.reporting, columns)) * new
    each = parameters.xi(columns) * up_to(pattern, age + periods)
    share = up_to(pattern, age + periods) - up_to(pattern, age)
    if basis == "incurred":
        expected_old = placed(result.cohort_estimates.cost) * share
    else:
        expected_old = placed(result.cohort_estimates.to_come) * ratio(share, beyond(pattern, age))
    actual_old = (amount - placed(before.to_date(basis))) * old
    parts = {
        "new claims expected": expected_number,
        "new claims actual": number,
        "expected": expected_number * each + expected_old,
        "number of new claims": (number - expected_number) * each,
        "severity of new claims": amount * new - number * each,
        "revaluations" if basis == "incurred" else "payments on old claims": actual_old
        - expected_old,
        "actual": amount * new + actual_old,
    }
    origins = [period_label((after.first_period + j) * MONTHS[period], period) for j in range(rows)]
    frame = pd.DataFrame({name: cells.sum(axis=1) for name, cells in parts.items()}, origins)
    return pd.concat([frame, frame.sum().to_frame("Total").T]).rename_axis("origin"), notes
