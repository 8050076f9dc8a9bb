"""The reserves of Neuhaus's model, laid out as his Table 6."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.claims.neuhaus.experience import split_experience
from course_lib.claims.neuhaus.ibnr import IbnrEstimate
from course_lib.claims.neuhaus.parameters import NeuhausParameters
from course_lib.claims.neuhaus.rbns import Cohorts
from course_lib.claims.records import ClaimRecords, require_records
from course_lib.claims.tetrahedron import Tetrahedron
from course_lib.core.arrays import Array, number, whole_number
from course_lib.core.errors import KNOWN_PARAMETERS, warn_of
from course_lib.core.markup import with_footnote
from course_lib.core.periods import MONTHS
from course_lib.core.result import ReserveResult


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NeuhausResult(ReserveResult):
    """Outstanding payments, as RBNS (case estimates included) plus IBNR.

    `triangle` holds the payments by accident period. Every error is a root MSEP that takes the
    parameters as known, and so leaves out the error of estimating them.
    """

    basis: str
    parameters: NeuhausParameters
    unreported: IbnrEstimate
    """The frequencies, and the numbers and cost of unreported claims, with their errors."""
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
        """RBNS (6.2) and IBNR (6.1) by origin, at annual rates, with payments at mid-period.

        The records should be in the prices of the valuation date. If they are not, past
        inflation is already in the patterns, and would be counted twice.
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
        """What the next `periods` (default: one year) brought on the origins reserved for.

        `later` is the same records with their later rows. Amounts are changes in reported
        incurred, or payments on the paid basis. "expected" plus the three columns after it is
        "actual": the effect of more or fewer new claims at their expected severity, the effect
        of their severity, and the surprise on the claims that were already reported.
        """
        year = 12 // MONTHS[self.triangle.period]
        periods = year if periods is None else whole_number(periods, "`periods`", least=1)
        frame, notes = split_experience(self, require_records(later, "later"), periods)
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
