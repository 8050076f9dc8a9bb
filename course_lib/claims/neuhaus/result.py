"""The reserves of Neuhaus's model, laid out as his Table 6."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.claims.dates import period_end, period_number
from course_lib.claims.delays import beyond, padded, up_to
from course_lib.claims.neuhaus.ibnr import IbnrEstimate
from course_lib.claims.neuhaus.parameters import NeuhausParameters
from course_lib.claims.neuhaus.rbns import Cohorts
from course_lib.claims.records import ClaimRecords, require_records
from course_lib.claims.tetrahedron import Tetrahedron
from course_lib.core.arrays import Array, number, ratio, whole_number
from course_lib.core.errors import KNOWN_PARAMETERS, DataError, warn_of
from course_lib.core.markup import with_footnote
from course_lib.core.periods import MONTHS, period_label
from course_lib.core.result import ReserveResult


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NeuhausResult(ReserveResult):
    """Outstanding payments, as RBNS (case estimates included) plus IBNR.

    Every error is the root of a mean square error of prediction. It takes the parameters as known,
    and so leaves out the error of estimating them.

    Attributes
    ----------
    rbns, ibnr : Series
        The future payments on reported claims and on unreported ones, by origin.
    rbns_error, standard_error : Series
        The error of each origin's RBNS, and of its whole reserve.
    total_rbns_error, total_ibnr_error, total_standard_error : float
        The errors of the totals. The squares of the first two add to that of the third.
    cohorts : DataFrame
        For each origin and reporting delay with claims: their number and amounts to date, the
        credibility z, the estimated severity, and the RBNS with its error.
    unreported : IbnrEstimate
        The frequencies, and the numbers and cost of unreported claims, with their errors.
    parameters : NeuhausParameters
        As estimated or given.
    basis : str
        "incurred" or "paid". On either, `triangle` holds the payments.
    reserve, ultimate : Series
        RBNS plus IBNR, and the final cost, by origin.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments by future calendar period.
    method, triangle, pattern, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    basis: str
    parameters: NeuhausParameters
    unreported: IbnrEstimate
    tetrahedron: Tetrahedron
    reported_counts: Array
    expected_claims: Array
    cohort_estimates: Cohorts
    outstanding: Array
    rbns_ahead: Array
    ibnr_ahead: Array

    @property
    def rbns(self) -> pd.Series:
        """Future payments on reported claims, by origin."""
        return self.triangle.as_series(self.outstanding.sum(axis=1), "RBNS")

    @property
    def ibnr(self) -> pd.Series:
        """Future payments on unreported claims, by origin."""
        return self.unreported.amounts

    @property
    def rbns_error(self) -> pd.Series:
        """The root of (5.9) or (5.20), summed over each origin's cohorts."""
        return self.triangle.as_series(
            np.sqrt(self.cohort_estimates.msep.sum(axis=1)), "RBNS error"
        )

    @property
    def total_rbns_error(self) -> float:
        """Cohorts are independent, so their MSEPs add."""
        return float(np.sqrt(self.cohort_estimates.msep.sum()))

    @property
    def total_ibnr_error(self) -> float:
        """The root of (4.18)."""
        return self.unreported.total_amount_error

    @property
    def standard_error(self) -> pd.Series:
        """The error of each origin's reserve. Those of RBNS and IBNR are uncorrelated."""
        return np.hypot(self.rbns_error, self.unreported.amount_error).rename("standard error")

    @property
    def total_standard_error(self) -> float:
        """The error of the total reserve."""
        return float(np.hypot(self.total_rbns_error, self.total_ibnr_error))

    @property
    def cohorts(self) -> pd.DataFrame:
        """The working of section 5, for each origin and reporting delay that has claims."""
        j, d = np.nonzero(self.reported_counts)
        to_date = [name for name in ("paid", "incurred") if name in self.tetrahedron.movements]
        columns = {
            "claims": self.reported_counts[j, d],
            **{name: self.tetrahedron.to_date(name)[j, d] for name in to_date},
            "z": self.cohort_estimates.z[j, d],
            "severity": self.cohort_estimates.cost[j, d] / self.reported_counts[j, d],
            "RBNS": self.outstanding[j, d],
            "RBNS error": np.sqrt(self.cohort_estimates.msep[j, d]),
        }
        labels = [pd.Index(self.triangle.origins)[j], d]
        frame = pd.DataFrame(columns, pd.MultiIndex.from_arrays(labels, names=["origin", "delay"]))
        return with_footnote(frame, KNOWN_PARAMETERS, "RBNS error")

    def inflated_and_discounted(self, inflation: float, rate: float) -> pd.DataFrame:
        """RBNS (6.2) and IBNR (6.1) with future inflation and interest, paid at mid-period.

        The records should be in the prices of the valuation date. If they are not, past inflation
        is already in the patterns, and would be counted twice.

        Parameters
        ----------
        inflation, rate : float
            The annual effective rates of inflation and of interest, such as 0.03.

        Returns
        -------
        DataFrame
            The present values of "RBNS" and "IBNR", by origin.
        """
        growth = 1 + number(inflation, "The rate of inflation", above=-1)
        growth /= 1 + number(rate, "The discount rate", above=-1)
        ahead = np.arange(self.rbns_ahead.shape[1])
        weights = growth ** ((ahead + 0.5) * MONTHS[self.triangle.period] / 12)
        values = {"RBNS": self.rbns_ahead @ weights, "IBNR": self.ibnr_ahead @ weights}
        return pd.DataFrame(values, self.rbns.index)

    def actual_vs_expected(
        self, later: ClaimRecords, *, periods: int | None = None
    ) -> pd.DataFrame:
        """What the next periods brought on the origins reserved for, and why it differs.

        Amounts are changes in reported incurred, or payments on the paid basis.

        Parameters
        ----------
        later : ClaimRecords
            The same records, with their later rows.
        periods : int, optional
            How many periods to look ahead. By default, one year's.

        Returns
        -------
        DataFrame
            By origin, with totals. "expected" plus the three columns after it is "actual". They are
            the effect of more or fewer new claims at their expected severity, the effect of their
            severity, and the surprise on the claims that were already reported.
        """
        year = 12 // MONTHS[self.triangle.period]
        periods = year if periods is None else whole_number(periods, "`periods`", least=1)
        frame, notes = _split_experience(self, require_records(later, "later"), periods)
        warn_of(notes)
        return frame

    def summary(self) -> pd.DataFrame:
        """The main figures by origin, with a last row of totals."""
        series = self.triangle.as_series
        parts = [
            series(self.reported_counts.sum(axis=1), "claims"),
            self.triangle.latest.rename("paid"),
        ]
        if self.basis == "incurred":
            parts.append(series(self.tetrahedron.to_date("case_estimate").sum(axis=1), "case"))
            parts.append(series(self.cohort_estimates.to_come.sum(axis=1), "revaluations"))
        parts += [self.rbns, self.unreported.counts, self.ibnr, self.reserve, self.ultimate]
        frame = pd.concat([*parts, self.standard_error], axis=1)
        totals = frame.sum().to_frame("Total").T
        totals["standard error"] = self.total_standard_error
        frame = pd.concat([frame, totals]).rename_axis("origin")
        return with_footnote(frame, KNOWN_PARAMETERS, "standard error")


def _split_experience(
    result: NeuhausResult, later: ClaimRecords, periods: int
) -> tuple[pd.DataFrame, list[str]]:
    """Actual against expected, split as Neuhaus's last paragraph proposes, and any warnings."""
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
