"""Individual claims, and what has been paid and estimated on each."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from course_lib.claims.dates import Dates, RowName, period_end, period_number, read_date
from course_lib.claims.record_rows import Rows, checked_rows
from course_lib.claims.sparse_origins import stray_origins
from course_lib.claims.tetrahedron import Tetrahedron
from course_lib.core.arrays import Mask
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.markup import Displayed, Html, table
from course_lib.core.periods import months_in
from course_lib.core.triangle import Triangle


@dataclass(frozen=True, eq=False, repr=False)
class ClaimRecords(Displayed):
    """Claims and their transactions, as known at a valuation date.

    Build one with `ClaimRecords.from_frame` or `read_claims`.

    Attributes
    ----------
    valuation_date : Timestamp
        The date of the cut, or the last date in the records if they have not been cut.
    claims : DataFrame
        One row for each reported claim, as it stands at the valuation date: accident_date,
        report_date and paid, then case_estimate, incurred and closed where the records have them,
        then the covariates.
    transactions : DataFrame
        The rows by claim and date, in a form that `from_frame` reads.
    covariates : tuple
        The names of the further columns.

    Examples
    --------
    >>> rows = pd.DataFrame({"claim_id": ["a", "a", "b"], "payment": [100, 50, 80]})
    >>> rows["accident_date"] = rows["report_date"] = ["2020-03-01", "2020-03-01", "2022-05-01"]
    >>> rows["transaction_date"] = ["2020-06-01", "2021-06-01", "2022-06-01"]
    >>> ClaimRecords.from_frame(rows).at("2022-12-31").triangle("paid").latest.to_dict()
    {2020: 150.0, 2021: 0.0, 2022: 80.0}
    """

    rows: Rows
    valuation: np.datetime64
    _was_cut: bool = False

    @classmethod
    def from_frame(
        cls,
        frame: pd.DataFrame,
        *,
        columns: Mapping[str, Hashable] | None = None,
        cumulative: bool | None = None,
        day_first: bool | None = None,
    ) -> Self:
        """Records from a table with one row for each transaction or snapshot, in any order.

        The table needs claim_id, accident_date and report_date, the same in each row of a claim. It
        needs the row's own transaction_date or valuation_date, and either the row's payment or the
        paid_to_date. It may have a case_estimate, the amount outstanding after the row, and closed,
        whether the claim is then closed. Any other column is a covariate.

        Parameters
        ----------
        frame : DataFrame
            The rows. Usual variants of the headings above are recognised.
        columns : dict, optional
            From the names above to your headings, as in ``{"payment": "Net amount"}``.
        cumulative : bool, optional
            Whether payments are amounts to date. By default the heading decides.
        day_first : bool, optional
            Whether 01/02/2020 is 1 February. By default the other dates must settle it.

        Returns
        -------
        ClaimRecords
            Valued at the last date in the table. Cut them with ``.at``.
        """
        if not isinstance(frame, pd.DataFrame):
            raise DataError("Give the claims as a pandas DataFrame, or use read_claims for a file.")
        return cls.from_named_rows(
            frame, lambda k: f"Row {frame.index[k]}", columns, cumulative, day_first
        )

    @property
    def valuation_date(self) -> pd.Timestamp:
        """The date of the cut, or the last date in the records if they have not been cut."""
        return pd.Timestamp(self.valuation)

    @property
    def covariates(self) -> tuple[Hashable, ...]:
        """The names of the further columns."""
        return tuple(self.rows.covariates.columns)

    @property
    def claims(self) -> pd.DataFrame:
        """One row for each reported claim, by claim_id, as it stands at the valuation date.

        The columns are accident_date, report_date, paid, then case_estimate, incurred and closed
        where the records have them, then the covariates as in the claim's latest row.
        """
        rows = self.rows
        state: dict[str, Any] = {"accident_date": rows.accident, "report_date": rows.report}
        state["paid"] = rows.total_by_claim(rows.payment)
        if rows.case_estimate is not None:
            state["case_estimate"] = rows.latest(rows.case_estimate)
            state["incurred"] = state["paid"] + state["case_estimate"]
        if rows.closed is not None:
            state["closed"] = rows.latest(rows.closed)
        further = rows.covariates.iloc[rows.last_of_claim].reset_index(drop=True)
        further.columns = [f"{name} (given)" if name in state else name for name in further]
        return pd.concat([pd.DataFrame(state), further], axis=1).set_axis(rows.ids)

    @property
    def transactions(self) -> pd.DataFrame:
        """The rows by claim and date, in the form that `from_frame` reads as a transaction list."""
        rows = self.rows
        columns = {
            "claim_id": rows.ids[rows.claim],
            "accident_date": rows.accident[rows.claim],
            "report_date": rows.report[rows.claim],
            "transaction_date": rows.date,
            "payment": rows.payment,
            "case_estimate": rows.case_estimate,
            "closed": rows.closed,
        }
        frame = pd.DataFrame({name: v for name, v in columns.items() if v is not None})
        return pd.concat([frame, rows.covariates], axis=1)

    def at(self, valuation_date: Any) -> Self:
        """What was known at the end of a day.

        Parameters
        ----------
        valuation_date : str or date
            The day, such as "2019-12-31". It cannot be later than an earlier cut.

        Returns
        -------
        ClaimRecords
            The claims reported by then, and their rows dated by then.
        """
        date = read_date(valuation_date, "The valuation date")
        if self._was_cut and date > self.valuation:
            raise DataError(
                f"These records were cut at {self.valuation}, so they say nothing of {date}. "
                "Cut the full records instead."
            )
        if date < (first := self.rows.report.min()):
            raise DataError(f"No claim was reported by {date}. Choose {first} or later.")
        if self.rows.snapshots and date not in self.rows.date:
            warn_of([f"No snapshot is dated {date}: each claim stands as at its last one before."])
        return replace(self, rows=self.rows.until(date), valuation=date, _was_cut=True)

    def only(self, chosen: Any) -> Self:
        """Some of the claims.

        Parameters
        ----------
        chosen : Series or list of bool
            True for each claim to keep, as in ``records.claims.paid > 0``.

        Returns
        -------
        ClaimRecords
            Those claims, at the same valuation date.
        """
        if isinstance(chosen, pd.Series) and chosen.index.is_unique:
            chosen = chosen.reindex(self.rows.ids)
        mask = np.asarray(chosen)
        if mask.dtype != bool or mask.shape != self.rows.ids.shape:
            raise DataError("Give True or False for each claim, as in records.claims.paid > 0.")
        if not mask.any():
            raise DataError("No claim meets the condition. Check it against `claims`.")
        return replace(self, rows=self.rows.until(self.valuation, mask))

    def tetrahedron(self, period: str = "year", *, start: Any = None) -> Tetrahedron:
        """The records by accident period, reporting delay and valuation delay.

        Parameters
        ----------
        period : {"year", "half-year", "quarter", "month"}, default "year"
            The length of an origin, and of a step of development.
        start : str or date, optional
            A date in the first origin. By default it is that of the first accident.

        Returns
        -------
        Tetrahedron
            With an origin for every period up to the valuation date, even one without claims.
        """
        tetrahedron = self.quiet_tetrahedron(period, start)
        warn_of(tetrahedron.warnings)
        return tetrahedron

    def triangle(
        self,
        quantity: str = "paid",
        period: str = "year",
        *,
        by: str = "accident",
        development: str | None = None,
        start: Any = None,
    ) -> Triangle:
        """A triangle of amounts or of numbers of claims.

        Parameters
        ----------
        quantity : {"paid", "incurred", "case_estimate", "reported", "closed"}, default "paid"
            What to add up. The last two are numbers of claims. With no closed flag, a claim whose
            case estimate is 0 counts as closed.
        period : {"year", "half-year", "quarter", "month"}, default "year"
            The length of an origin, and of a step of development.
        by : {"accident", "report", "reporting_delay"}, default "accident"
            What the rows and columns are, as in `Tetrahedron.triangle`.
        development : str, optional
            A shorter period for the columns, such as "quarter". By default it is `period`.
        start : str or date, optional
            A date in the first origin. By default it is that of the first accident.

        Returns
        -------
        Triangle
            With a row for every period up to the valuation date.
        """
        development = development or period
        step, left_over = divmod(months_in(period), months_in(development))
        if left_over:
            raise DataError(f"A development {development} does not fit into an origin {period}.")
        if step > 1 and by == "reporting_delay":
            raise DataError(
                "A triangle by reporting delay has one period. Leave out `development`."
            )
        opening = period_end(self._first_period(period, start) - 1, period) + np.timedelta64(1, "D")
        tetrahedron = self.quiet_tetrahedron(development, opening)
        fine, notes = tetrahedron.triangle(quantity, by=by), list(tetrahedron.warnings)
        if quantity == "closed" and self.rows.closed is None:
            notes.append("There is no closed flag, so a case estimate of 0 is taken as closed.")
        if quantity != "reported" and (early := self.stray_claims(period)).any():
            notes.append(
                f"The oldest origins hold only claim {listed(self.rows.ids[early])}, and a chain "
                "ladder would take its last factors from so little. Reserve those apart, with "
                f".only(records.claims.accident_date > '{self.rows.accident[early].max()}')."
            )
        warn_of(notes)
        if step == 1:
            return fine
        i, k = np.nonzero(fine.observed)
        origins = self.quiet_tetrahedron(period, start).origins
        sums = np.zeros((len(origins), fine.shape[1]))
        np.add.at(sums, (i // step, i % step + k), fine.increments[i, k])
        rows = np.where(fine.observed[::step], sums, np.nan)
        return Triangle.from_incremental(rows, origins, period=period, development=development)

    def cohort_triangles(self, period: str = "year") -> list[Triangle]:
        """Incurred amounts by reporting delay: the `cohorts` that `ibner_ibnr` takes.

        Parameters
        ----------
        period : {"year", "half-year", "quarter", "month"}, default "year"
            The length of an origin, and of a step of development.

        Returns
        -------
        list of Triangle
            One for each reporting delay, from 0. They add up to the incurred triangle.
        """
        tetrahedron = self.quiet_tetrahedron(period)
        warn_of(tetrahedron.warnings)
        W, whole = tetrahedron.cells("incurred"), tetrahedron.triangle("incurred")
        n = len(W)
        by_development = (np.pad(W[:, d, : n - d], [(0, 0), (d, 0)]) for d in range(n))
        return [whole.with_incremental(np.where(whole.observed, X, np.nan)) for X in by_development]

    # The rest serves the library's own methods, and is not part of the public interface.

    @classmethod
    def from_named_rows(
        cls,
        frame: pd.DataFrame,
        row_name: RowName,
        columns: Mapping[str, Hashable] | None,
        cumulative: bool | None,
        day_first: bool | None,
    ) -> Self:
        """`from_frame`, with `row_name` to say where in a file a faulty row is."""
        rows = checked_rows(frame, row_name, columns, cumulative, day_first)
        return cls(rows, rows.date.max())

    def choose_basis(self, basis: str | None) -> str:
        """The amounts to model. Left out, they are incurred if there are case estimates."""
        has_estimates = self.rows.case_estimate is not None
        if basis == "incurred" and not has_estimates:
            raise DataError(
                "The records have no case estimates. Add a case_estimate column, or use "
                "basis='paid'."
            )
        return require_basis(basis or ("incurred" if has_estimates else "paid"))

    def stray_claims(self, period: str) -> Mask:
        """The claims of the nearly empty origins, if any, from before the records really start."""
        origin = period_number(self.rows.accident, period) - self._first_period(period, None)
        return origin < stray_origins(np.bincount(origin))

    def _first_period(self, period: str, start: Any) -> int:
        first: Dates | np.datetime64 = self.rows.accident.min()
        if start is not None:
            if (date := read_date(start, "The start")) > first:
                raise DataError(f"The start is {date}, after an accident on {first}. Move it back.")
            first = date
        return int(period_number(first, period))

    def quiet_tetrahedron(self, period: str, start: Any = None) -> Tetrahedron:
        """`tetrahedron`, with its warnings left for the caller to issue."""
        rows = self.rows
        first, now = self._first_period(period, start), int(period_number(self.valuation, period))
        accident, report = period_number(rows.accident, period), period_number(rows.report, period)
        j, d = accident - first, report - accident
        dated = period_number(rows.date, period)
        cell = (j[rows.claim], d[rows.claim], dated - report[rows.claim])
        movements = {
            "reported": (j, d, np.zeros_like(j), np.ones(len(j))),
            "paid": (*cell, rows.payment),
        }
        if rows.case_estimate is not None:
            change = rows.changes(rows.case_estimate)
            movements["case_estimate"] = (*cell, change)
            movements["incurred"] = (*cell, rows.payment + change)
        if (closed := rows.is_closed) is not None:
            movements["closed"] = (*cell, rows.changes(closed.astype(float)))
        notes = []
        if self.valuation != (end := period_end(now, period)):
            notes.append(
                f"The records stop on {self.valuation}, so the latest diagonal is only part of a "
                f"{period}. Cut them at the end of a {period} with .at(): at '{end}' if nothing "
                "happened in between."
            )
        if rows.snapshots and (gaps := np.diff(np.unique(dated))).size and gaps.min() > 1:
            notes.append(
                f"The snapshots are more than a {period} apart, so all the movements between two "
                f"of them fall in one {period}. Choose a longer period."
            )
        elif rows.snapshots and (late := cell[2][rows.opens_claim] > 0).any():
            notes.append(
                f"Claim {listed(rows.ids[late])} has no snapshot in the {period} of its report, so "
                f"its amounts up to its first snapshot all fall in that snapshot's {period}."
            )
        return Tetrahedron(period, first, now - first + 1, movements, tuple(notes))

    def render(self) -> Html:
        claims = self.claims
        totals = {"claims": len(claims), "transactions": len(self.rows.date)}
        for name in ("paid", "case_estimate", "incurred", "closed"):
            if name in claims and name not in self.covariates:
                totals[name.replace("_", " ")] = claims[name].sum()
        frame = pd.DataFrame(totals, index=["Total"])
        return table(frame, caption=f"Claim records at {self.valuation}")


def require_records(value: Any, name: str = "records") -> ClaimRecords:
    """`value` if it is a ClaimRecords."""
    if not isinstance(value, ClaimRecords):
        raise DataError(
            f"`{name}` is a {type(value).__name__}, not ClaimRecords. "
            "Make them with ClaimRecords.from_frame(table) or read_claims."
        )
    return value


def require_basis(basis: Any) -> str:
    """`basis` if it names one of the two kinds of amount that a model can follow."""
    if basis not in ("incurred", "paid"):
        raise DataError(f"The basis is {basis!r}. Choose 'incurred' or 'paid'.")
    return str(basis)
