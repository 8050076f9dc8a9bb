"""The arrays behind ClaimRecords, and the checks that a table must pass to become them."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from course_lib.claims.dates import Dates, RowName, read_date_columns
from course_lib.claims.record_columns import (
    doubts_of_case_estimates,
    find_columns,
    is_cumulative,
    read_amounts,
    read_flags,
)
from course_lib.core.arrays import Array, Integers, Mask
from course_lib.core.errors import DataError, warn_of


@dataclass(frozen=True, eq=False)
class Rows:
    """Claims in order of first appearance, and their rows sorted by claim and date."""

    ids: pd.Index
    accident: Dates
    report: Dates
    claim: Integers
    """For each row, the position of its claim in `ids`, `accident` and `report`."""
    date: Dates
    payment: Array
    case_estimate: Array | None
    closed: Mask | None
    covariates: pd.DataFrame
    snapshots: bool

    @cached_property
    def opens_claim(self) -> Mask:
        """Whether each row is the first of its claim."""
        return np.diff(self.claim, prepend=-1) != 0

    @property
    def is_closed(self) -> Mask | None:
        """The closed flag, or without one, whether the case estimate is 0."""
        if self.closed is not None or self.case_estimate is None:
            return self.closed
        # Cutting the records leaves an empty row for a claim that awaits its first transaction.
        waiting = self.opens_claim & (self.date == self.report[self.claim]) & (self.payment == 0)
        return (self.case_estimate == 0) & ~waiting

    @property
    def last_of_claim(self) -> Integers:
        """The position of each claim's latest row. Every claim has one."""
        return np.bincount(self.claim).cumsum() - 1

    def latest(self, values: Any) -> Any:
        """Of one value for each row, those in each claim's latest row."""
        return values[self.last_of_claim]

    def total_by_claim(self, values: Array) -> Array:
        """One value for each row, added up over each claim."""
        return np.bincount(self.claim, values).astype(float)

    def changes(self, levels: Array) -> Array:
        """By how much each row moves a level, such as the case estimate, that starts at zero."""
        return np.where(self.opens_claim, levels, levels - np.append(0, levels[:-1]))

    def until(self, date: np.datetime64, among: Mask | bool = True) -> Self:
        """The claims and rows known on a date, `among` some of the claims.

        A claim that is reported but has no row yet gets an empty one on its report date.
        """
        known, late = (self.report <= date) & among, self.date > date
        keep = known[self.claim] & (~late | self.opens_claim)
        claim, empty = self.claim[keep], late[keep]

        def kept(values: Any) -> Any:
            return None if values is None else np.where(empty, values.dtype.type(0), values[keep])

        return replace(
            self,
            ids=self.ids[known],
            accident=self.accident[known],
            report=self.report[known],
            claim=(known.cumsum() - 1)[claim],
            date=np.where(empty, self.report[claim], self.date[keep]),
            payment=kept(self.payment),
            case_estimate=kept(self.case_estimate),
            closed=kept(self.closed),
            covariates=self.covariates[keep].reset_index(drop=True),
        )


def checked_rows(
    frame: pd.DataFrame,
    row_name: RowName,
    columns: Mapping[str, Hashable] | None,
    cumulative: bool | None,
    day_first: bool | None,
) -> Rows:
    """A table as Rows, or a DataError that names the first row at fault."""
    found = find_columns(frame.columns, columns)
    cumulative = is_cumulative(found, cumulative)
    warn_of(doubts_of_case_estimates(frame.columns, found, columns))
    if frame.empty:
        raise DataError("The table has no rows. Give one for each transaction or snapshot.")
    column = {role: frame[heading] for role, heading in found.items()}
    claim, ids = _claim_codes(column["claim_id"], row_name)
    dated = "transaction_date" if "transaction_date" in found else "valuation_date"
    names = {role: role.replace("_", " ") for role in ("accident_date", "report_date", dated)}
    accident, report, date = read_date_columns(
        {name: column[role] for role, name in names.items()}, row_name, day_first
    )
    for name, later, event, earlier in [
        ("report date", report, "accident", accident),
        (names[dated], date, "report", report),
    ]:
        for k in np.flatnonzero(later < earlier)[:1]:
            raise DataError(
                f"{row_name(k)}: the {name} of claim {ids[claim[k]]}, {later[k]}, is before its "
                f"{event} on {earlier[k]}. Correct one of the two dates."
            )

    days = (date - date.min()).astype(np.int64)
    key = claim * (days.max() + 1) + days
    order = np.argsort(key, kind="stable")  # Rows of one day keep their order: the last stands.
    first = order[np.diff(claim[order], prepend=-1) != 0]
    for name, dates in [("accident date", accident), ("report date", report)]:
        for k in np.flatnonzero(dates != dates[first][claim])[:1]:
            other = first[claim[k]]
            raise DataError(
                f"{row_name(k)}: claim {ids[claim[k]]} has the {name} {dates[k]}, but "
                f"{dates[other]} in {row_name(other).lower()}. Give each claim one {name}."
            )
    snapshots = dated == "valuation_date"
    if snapshots:
        for k in np.flatnonzero(np.diff(key[order]) == 0)[:1]:
            raise DataError(
                f"{row_name(order[k + 1])}: claim {ids[claim[order[k]]]} already has a snapshot "
                f"on {date[order[k]]}, in {row_name(order[k]).lower()}. Keep one of them."
            )

    paid = column["payment" if "payment" in found else "paid_to_date"]
    case, closed = column.get("case_estimate"), column.get("closed")
    rows = Rows(
        ids=ids,
        accident=accident[first],
        report=report[first],
        claim=claim[order],
        date=date[order],
        payment=read_amounts(paid, row_name)[order],
        case_estimate=None if case is None else read_amounts(case, row_name)[order],
        closed=None if closed is None else read_flags(closed, row_name)[order],
        covariates=frame.drop(columns=list(found.values())).iloc[order].reset_index(drop=True),
        snapshots=snapshots,
    )
    return replace(rows, payment=rows.changes(rows.payment)) if cumulative else rows


def _claim_codes(column: pd.Series, row_name: RowName) -> tuple[Integers, pd.Index]:
    """A number from 0 for each row's claim, and the claims' ids without stray spaces."""
    codes, values = pd.factorize(column)
    ids = pd.Index(np.asarray(values))
    blank = codes < 0
    if not blank.any() and ids.dtype.kind not in "iuf":
        merged, ids = pd.factorize(pd.Index([v.strip() if isinstance(v, str) else v for v in ids]))
        codes = merged[codes]
        blank = np.asarray(ids == "")[codes]
    for k in np.flatnonzero(blank)[:1]:
        raise DataError(f"{row_name(k)}: {column.name} is blank. Give each row its claim's id.")
    return codes.astype(np.int64), ids.rename("claim_id")
