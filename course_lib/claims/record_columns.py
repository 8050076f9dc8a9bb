"""Finding the columns of a claims table by their headings, and checking what they hold."""

import re
from collections.abc import Hashable, Iterable, Mapping

import numpy as np
import pandas as pd

from course_lib.claims.dates import RowName
from course_lib.core.arrays import Array, Mask
from course_lib.core.errors import DataError, listed
from course_lib.core.triangle_shape import LARGEST_AMOUNT

# Headings are compared in lower case, without spaces, punctuation or a unit in brackets.
_HEADINGS = {
    "claim_id": r"claim(id|no|nr|number|ref|reference)?|id",
    "accident_date": r"(accident|loss|occurrence)(date)?|dateof(accident|loss)",
    "report_date": r"(report|reporting|reported|notification)date|date(reported|ofreport)|report",
    "transaction_date": r"(transaction|payment|txn)date|date",
    "valuation_date": r"(valuation|evaluation|snapshot)date",
    "payment": r"payments?|paid|amount|(amountpaid|paidamount|paymentamount|incrementalpaid)",
    "paid_to_date": r"paidtodate|(accumulated|cumulative)(paid|payments?)(until.*)?",
    "case_estimate": r"(outstanding)?case(estimate|reserve)s?(onthe.*)?|outstanding",
    "closed": r"(is)?(closed|settled)(flag)?",
}
_NEEDED = (
    ("claim_id",),
    ("accident_date",),
    ("report_date",),
    ("transaction_date", "valuation_date"),
    ("payment", "paid_to_date"),
)
# `role_of` takes what is in brackets for a unit. These words there change the meaning.
_TO_DATE = re.compile(r"\((?:cum\b|cumul|accumul|(?:total )?to date)", re.IGNORECASE)
_CHANGE = re.compile(r"\(.*(?:change|movement|increment)", re.IGNORECASE)
_LIKE_CASE_ESTIMATE = re.compile(r"reserve|incurred|outstanding|case.?estimate", re.IGNORECASE)
_FLAGS = dict.fromkeys(("1", "1.0", "true", "yes", "y", "closed", "settled"), True)
_FLAGS |= dict.fromkeys(("0", "0.0", "false", "no", "n", "open", "reopened"), False)


def role_of(heading: Hashable) -> str | None:
    """The part that a column with this heading plays, if any.

    >>> role_of("Reporting date"), role_of("Case estimate (EUR)"), role_of("region")
    ('report_date', 'case_estimate', None)
    """
    plain = re.sub(r"\(.*\)|[\W_]", "", str(heading).lower())
    return next((role for role, form in _HEADINGS.items() if re.fullmatch(form, plain)), None)


def find_columns(
    headings: Iterable[Hashable], chosen: Mapping[str, Hashable] | None
) -> dict[str, Hashable]:
    """The heading that plays each part. `chosen` comes first, then exact names, then the like."""
    headings, found = list(headings), dict(chosen or {})
    if repeated := {h for h in headings if headings.count(h) > 1}:
        raise DataError(f"Column {listed(repeated)} appears twice. Rename or remove one.")
    for role, heading in found.items():
        if role not in _HEADINGS:
            raise DataError(f"`columns` has the key {role!r}. Use: {', '.join(_HEADINGS)}.")
        if heading not in headings:
            raise DataError(f"There is no column {heading!r}. There are: {listed(headings, 20)}.")
    for roles in (*_NEEDED, ("case_estimate",), ("closed",)):
        if any(role in found for role in roles):
            continue
        like = [h for h in headings if role_of(h) in roles and h not in found.values()]
        like = [h for h in like if h in roles] or like
        if len(like) > 1:
            raise DataError(
                f"Columns {listed(like)} could each be the {roles[0]}. "
                f"Choose one, as in columns={{{role_of(like[0])!r}: {like[0]!r}}}."
            )
        if like:
            found[str(role_of(like[0]))] = like[0]
        elif roles in _NEEDED:
            raise DataError(
                f"No column is the {' or '.join(roles)}. There are: {listed(headings, 20)}. "
                f"Rename one, or say which with columns={{{roles[0]!r}: 'your heading'}}."
            )
    return found


def doubts_of_case_estimates(
    headings: Iterable[Hashable],
    found: Mapping[str, Hashable],
    columns: Mapping[str, Hashable] | None,
) -> list[str]:
    """Refuse changes in the case estimate, and point out a column that may have been missed."""
    meaning = "The case estimate is the amount still outstanding after each row."
    if "case_estimate" in found:
        name, chosen = found["case_estimate"], "case_estimate" in (columns or {})
        if _CHANGE.search(str(name)) and not chosen:
            raise DataError(f"Column {name!r} holds changes. {meaning} Add them up by claim.")
        return []
    return [
        f"Column {name!r} is kept as a covariate, and the records have no case estimates. "
        f"{meaning} If this column holds that, say columns={{'case_estimate': {name!r}}}."
        for name in headings
        if name not in found.values() and _LIKE_CASE_ESTIMATE.search(str(name))
    ][:1]


def is_cumulative(found: Mapping[str, Hashable], cumulative: bool | None) -> bool:
    """Whether payments are amounts to date. Snapshots of a bare "payment" could be either."""
    if cumulative is None and _TO_DATE.search(str(found.get("payment", ""))):
        return True
    if cumulative is None and "valuation_date" in found and "payment" in found:
        raise DataError(
            f"Column {found['payment']!r} could hold the amount paid up to each valuation date, "
            "or since the one before. Say cumulative=True or cumulative=False."
        )
    if not isinstance(cumulative, bool | None):
        raise DataError("Say cumulative=True or cumulative=False.")
    return "paid_to_date" in found if cumulative is None else cumulative


def read_amounts(column: pd.Series, row_name: RowName) -> Array:
    """A column as finite numbers."""
    values = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    bad = ~(np.abs(values) <= LARGEST_AMOUNT) | (column.dtype.kind in "bMm")
    for row in np.flatnonzero(bad)[:1]:
        cell = column.iloc[row]
        fault = "is blank, and a blank is never read as zero" if pd.isna(cell) else f"is '{cell}'"
        raise DataError(f"{row_name(row)}: {column.name} {fault}. Give a finite amount.")
    return values


def read_flags(column: pd.Series, row_name: RowName) -> Mask:
    """A column of yes and no, in any of the usual spellings."""
    codes, values = pd.factorize(column, use_na_sentinel=False)
    flags = [_FLAGS.get(str(value).strip().lower()) for value in values]
    if None in flags:
        row = int(np.argmax(codes == flags.index(None)))
        shown = "blank" if pd.isna(cell := column.iloc[row]) else f"'{cell}'"
        raise DataError(f"{row_name(row)}: {column.name} is {shown}. Give 1 if closed, 0 if open.")
    return np.array(flags, dtype=bool)[codes]
