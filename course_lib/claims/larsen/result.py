"""The simulated reserve of Larsen's model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.claims.sparse_origins import yearly_ladder
from course_lib.claims.split.result import shown_amount
from course_lib.core.arrays import Array
from course_lib.core.draws import DrawnTotals, describe_draws
from course_lib.core.errors import KNOWN_PARAMETERS
from course_lib.core.markup import Html, notice, suitable_decimals, table, with_footnote
from course_lib.core.result import ReserveResult

COLUMNS = ("reserve", "IBNR", "net reserve", "net IBNR")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LarsenResult(ReserveResult, DrawnTotals):
    """The mean of Larsen's simulated futures as a completed triangle, and each run's totals.

    Attributes
    ----------
    reserve, ultimate : Series
        The mean movement still to come and the mean final cost, by origin. On incurred amounts the
        reserve is on top of the case estimates, and can be negative.
    total_reserve : float
        The sum of the reserves, which is the mean of `totals`.
    ibnr : Series
        The mean cost of the claims not yet reported, by origin. It is part of `reserve`.
    rbns : Series
        The mean still to pay on reported claims, case estimates included, by origin.
    totals : ndarray
        The gross reserve in each run, read-only.
    total_standard_error : float
        The standard deviation of `totals`. Only a bootstrap's includes parameter error.
    draws : DataFrame
        Each run's "reserve" and "IBNR", and with a retention its "net reserve" and "net IBNR".
    retention : float or None
        The amount of each claim that the net figures keep. All other figures are gross.
    cash_flows : Series
        The mean movements by future calendar period. On incurred amounts they are not payments.
    method, triangle, pattern, projected, future_payments, warnings
        As in `ReserveResult`.

    Methods
    -------
    distribution()
        The mean, standard deviation and some percentiles of each column of `draws`.
    summary()
        The main figures by origin, with a last row of totals.
    """

    retention: float | None
    run_totals: Array
    mean_ibnr: Array
    case_estimates: Array
    on_payments: bool
    refitted: bool = False

    @property
    def draws(self) -> pd.DataFrame:
        """Each run's "reserve" and "IBNR", and with a retention "net reserve" and "net IBNR"."""
        frame = pd.DataFrame(self.run_totals, columns=list(COLUMNS), copy=True).rename_axis("run")
        return frame.iloc[:, :2] if self.retention is None else frame

    @property
    def totals(self) -> Array:
        """The gross reserve in each run, read-only."""
        return self.run_totals[:, 0]

    @property
    def ibnr(self) -> pd.Series:
        """The mean cost of the claims not yet reported, by origin. It is part of `reserve`."""
        return self.triangle.as_series(self.mean_ibnr, "IBNR")

    @property
    def rbns(self) -> pd.Series:
        """The mean still to pay on reported claims: case estimates, and the reserve on top."""
        return self.triangle.as_series(self.case_estimates + self.reserves - self.mean_ibnr, "RBNS")

    def distribution(self) -> pd.DataFrame:
        """The mean, standard deviation and some percentiles of each column of `draws`."""
        frame = describe_draws(self.draws, (0.05, 0.5, 0.75, 0.95))
        note = f"{KNOWN_PARAMETERS} The model's .bootstrap() includes it."
        return frame if self.refitted else with_footnote(frame, note, *frame.columns[1:])

    def summary(self) -> pd.DataFrame:
        """The main figures by origin, with a last row of totals."""
        frame = super().summary()
        frame["of which IBNR"] = np.append(self.mean_ibnr, self.mean_ibnr.sum())
        return frame

    def render(self) -> Html:
        net = (
            ""
            if self.retention is None
            else f". Net figures leave out each claim's excess over {self.retention:,.10g}"
        )
        decimals = suitable_decimals(self.completed[:, -1])
        runs = table(self.distribution(), decimals, caption=f"{len(self.totals):,} runs{net}")
        if self.on_payments:
            ladder = shown_amount(yearly_ladder(self.triangle))
            runs += notice(
                "On payments alone this model can be 20% or more out, which its spread does not "
                f"show. By year, the chain ladder gives about {ladder}. Compare it with neuhaus "
                "too, or use basis='incurred' if you have case estimates."
            )
        return sum(map(notice, self.warnings), self.summary_table(decimals) + runs)
