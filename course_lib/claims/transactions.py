"""A short list of transactions as an exam prints it, made into one plain table.

`ClaimRecords` reads an insurer's file, in which every row is whole. An exam's table gives a
claim's details once, may lack some dates, and may have a pair of columns for each year.
"""

import re
from collections.abc import Hashable
from itertools import pairwise
from typing import Any

import pandas as pd

from course_lib.core.arrays import number
from course_lib.core.errors import DataError, listed
from course_lib.core.periods import read_day

MOST_ROWS = 500
DETAILS = ("policy date", "accident date", "report date")
AMOUNTS = ("change in case", "ending case", "paid to date", "payment")
_CASE, _PAID = r"(case|reserve|outstanding|o s\b)", r"(paid|payment)"
_WHEN = r"(date|year|^\w+$)"
_ROLES = {
    # The first that fits a heading is its role. Those with no name are never used.
    "": r"salvage|subro|recover|lae\b|expense|ibnr|deductible|limit|premium|ceded|count|number of",
    "unused date": r"expir|clos(e|ed|ure) date|date closed|closing date|settle\w* date",
    "opening case": rf"(?=.*(begin|opening|prior|previous|start)).*{_CASE}",
    "change in case": rf"(?=.*(change|movement|increment|δ)).*{_CASE}",
    "total": r"incurred|reported (loss|claim|amount)",
    "ending case": _CASE,
    "transaction date": r"^(claim )?(trans\w*|payment|paid|calendar|accounting) (date|year)"
    r"(?!.*(paid|payment))|^date (paid|of (payment|transaction))|^(cy|date|year)$",
    "paid to date": rf"(?=.*(cumul|to date|as of|as at|through)).*{_PAID}",
    "payment": _PAID,
    "valuation date": r"valuation|^as (of|at)",
    "policy date": r"effective|inception|written|^py$|(policy|underwriting) (start )?(date|year)",
    "accident date": rf"(?=.*{_WHEN}).*(accident|loss|occurrence)|^ay$",
    "report date": rf"(?=.*{_WHEN}).*(report|notif)|^ry$",
    "claim": r"^(claim ?(id|no|number|ref)?|id)$",
    "policy": r"^policy ?(id|no|number)?$",
}
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")


def role_of(heading: Hashable) -> str:
    """What a column holds, or "".

    >>> role_of("Ending case O/S"), role_of("Date of loss"), role_of("Loss payment ($)")
    ('ending case', 'accident date', 'payment')
    """
    words = " ".join(re.findall(r"[^\W_]+", str(heading).lower()))
    words = re.sub(r"\b(and|including|incl) alae\b", "", words)
    return next((role for role, form in _ROLES.items() if re.search(form, words)), "")


def read_transactions(frame: Any, day_first: bool | None) -> tuple[pd.DataFrame, list[str]]:
    """The rows by claim and date, under the names of their roles, and notes.

    A year that stands for a date is 1 January, or for a transaction 31 December. The columns
    that have such years are in ``attrs["years"]``.
    """
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise DataError("Give the transactions as a pandas DataFrame, with a row for each.")
    if len(frame) > MOST_ROWS:
        raise DataError(f"This takes up to {MOST_ROWS} transactions. For more, use read_claims.")
    frame = frame.astype(object).map(lambda x: None if pd.isna(x) or not str(x).strip() else x)
    frame = frame.set_axis(range(1, len(frame) + 1)).dropna(how="all")
    rows, notes = _by_role(frame)
    rows["claim"] = _claims(rows, notes)
    _read_dates(rows, day_first, notes)
    for name in (name for name in DETAILS if name in rows):
        dates = rows.groupby("claim")[name]
        for claim, count in dates.nunique().items():
            if count != 1:
                raise DataError(f"Claim {claim} has {count or 'no'} {name}s. Give it one.")
        rows[name] = dates.transform("first")
    for row in rows.row[rows["transaction date"].isna()]:
        raise DataError(f"Row {row} has no transaction date. Give one, or remove a row of totals.")
    _check_order(rows)
    for name in (name for name in (*AMOUNTS, "opening case") if name in rows):
        if (blank := rows[name].isna()).any():
            if name not in ("payment", "change in case"):
                raise DataError(
                    f"Row {rows.row[blank].iloc[0]} has no {name}. Give it, or 0 if there is none."
                )
            notes.append(f"A blank {name} is taken as 0, in row {listed(rows.row[blank])}.")
        cells = zip(rows.row, rows[name].where(~blank, 0), strict=True)
        rows[name] = [number(value, f"The {name} in row {row}") for row, value in cells]
    rows["order"] = pd.factorize(rows.claim)[0]
    rows = rows.sort_values(["order", "transaction date", "row"], ignore_index=True)
    _check_case(rows, notes)
    return rows, notes


def _by_role(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    roles = [role_of(heading) for heading in frame]
    years = [_YEAR.search(str(heading)) for heading in frame]
    notes = [
        f"The column {heading!r} is not used."
        for k, (heading, role) in enumerate(zip(frame, roles, strict=True))
        if role in ("", "total") and pd.to_numeric(frame.iloc[:, k], errors="coerce").notna().any()
    ]
    if "valuation date" in roles and "transaction date" not in roles:
        for heading in frame.columns[[role == "payment" for role in roles]]:
            if not re.search("increment|during|in (the )?(year|period)", str(heading).lower()):
                raise DataError(
                    f"{heading!r} could be to each valuation date, or since the one before. Head "
                    "it 'Cumulative paid' or 'Incremental paid'."
                )
        roles[roles.index("valuation date")] = "transaction date"

    def named(keep: list[bool]) -> pd.DataFrame:
        keep = [
            k and r not in ("", "total", "unused date") for k, r in zip(keep, roles, strict=True)
        ]
        names = [role for role, kept in zip(roles, keep, strict=True) if kept]
        for role in (role for role in names if names.count(role) > 1):
            alike = listed(h for h, r in zip(frame, roles, strict=True) if r == role)
            raise DataError(f"Columns {alike} could each be the {role}. Rename or remove one.")
        return frame.loc[:, keep].set_axis(names, axis=1).assign(row=frame.index)

    rows = named([not year or "transaction date" in roles for year in years])
    if "transaction date" not in rows and any(years):
        blocks = []
        for year in sorted({found[0] for found in years if found}):
            block = named([not found or found[0] == year for found in years])
            block = block.dropna(how="all", subset=[name for name in AMOUNTS if name in block])
            blocks.append(block.assign(**{"transaction date": year}))
        rows = pd.concat(blocks).sort_values("row", kind="stable", ignore_index=True)
        notes.append("Each year's columns are taken as one transaction, at 31 December.")
    if "transaction date" not in rows or not {*AMOUNTS} & {*rows}:
        raise DataError(
            "The table needs a transaction date, and a payment, an ending case or a change in "
            f"case. Its headings are: {listed(frame, 12)}. Rename them to say which is which."
        )
    return rows, notes


def _claims(rows: pd.DataFrame, notes: list[str]) -> pd.Series:
    """Each row's claim. A row that names none belongs to the claim above it."""
    if "claim" in rows:
        if pd.isna(rows.claim.iloc[0]):
            raise DataError("The first row has no claim number. Give one.")
        claims = rows.claim.ffill().map(_text)
        policy = rows["policy"].ffill().map(_text) if "policy" in rows else claims
        shared = policy.groupby(claims).nunique().max() > 1
        return claims + " of policy " + policy if shared else claims
    known = [name for name in ("policy", *DETAILS) if name in rows]
    dates = rows[known].ffill().map(_text).apply(" ".join, axis=1) if known else rows.row * 0
    if {"ending case", "paid to date"} & {*rows}:
        notes.append("There are no claim numbers, so rows with the same details are one claim.")
    return pd.Series(pd.factorize(dates)[0] + 1, rows.index).map(str)


def _text(value: Any) -> str:
    return str(value).strip().removesuffix(".0")


def _read_dates(rows: pd.DataFrame, day_first: bool | None, notes: list[str]) -> None:
    """Unless some date shows otherwise, the month comes first, as it does in American exams."""
    names = [name for name in (*DETAILS, "transaction date") if name in rows]
    texts = {name: rows[name].dropna().map(_text) for name in names}
    readings = {text: read_day(text) for column in texts.values() for text in column}
    if day_first is None:
        one_way = [
            by_day for by_day, by_month in readings.values() if bool(by_day) != bool(by_month)
        ]
        day_first = any(one_way)
        unsure = [text for text, (one, other) in readings.items() if one != other]
        if unsure and not one_way:
            notes.append(f"Dates such as {unsure[0]} are read with the month first.")
    rows.attrs["years"] = [name for name in names if any(map(_YEAR.fullmatch, texts[name]))]
    for name, column in texts.items():
        dates = {}
        for k, text in column.items():
            day = readings[text][0 if day_first else 1]
            if _YEAR.fullmatch(text):
                day = (int(text), 1, 1) if name in DETAILS else (int(text), 12, 31)
            try:
                dates[k] = pd.Timestamp(*day or (0, 0, 0))
            except ValueError:
                raise DataError(
                    f"The {name} in row {rows.row[k]} is {text!r}, which is no date with the "
                    f"{'day' if day_first else 'month'} first. Write it as yyyy-mm-dd."
                ) from None
        rows[name] = pd.Series(dates, dtype="datetime64[s]")


def _check_order(rows: pd.DataFrame) -> None:
    names = [name for name in (*DETAILS, "transaction date") if name in rows]
    for earlier, later in pairwise(names):
        first, second = rows[earlier], rows[later]
        if later in rows.attrs["years"]:
            first, second = first.dt.year, second.dt.year
        for row in rows.row[second < first]:
            raise DataError(f"In row {row}, the {later} is before the {earlier}. Correct one.")


def _check_case(rows: pd.DataFrame, notes: list[str]) -> None:
    """Balances and changes must tell the same story, which starts from nothing."""
    by_claim = rows.groupby("claim")
    if "paid to date" in rows and "payment" in rows:
        gap = by_claim["payment"].cumsum() - rows["paid to date"]
        for row in rows.row[gap.abs() > 1e-6]:
            raise DataError(f"In row {row}, the paid to date is not the sum of the payments.")
    if "ending case" in rows:
        ending = rows["ending case"]
        for row in rows.row[ending < 0]:
            raise DataError(
                f"The case estimate in row {row} is negative. If that column holds changes, head "
                "it 'Change in case'."
            )
    elif "change in case" in rows:
        ending = by_claim["change in case"].cumsum()
        if (negative := ending < -1e-6).any():
            notes.append(
                f"The changes leave claim {listed(rows.claim[negative].unique())} with a negative "
                "case estimate. If its earlier transactions are missing, only the calendar years' "
                "paid and reported claims are right."
            )
    else:
        return
    opening = ending.groupby(rows.claim).shift(fill_value=0)
    for name, implied in (("opening case", opening), ("change in case", ending - opening)):
        for k in rows.index[(rows[name] - implied).abs() > 1e-6] if name in rows else ():
            raise DataError(
                f"The {name} in row {rows.row[k]} is {rows[name][k]:g}, but the claim's rows "
                f"imply {implied[k]:g}. Correct it, or add a row for its earlier case estimate."
            )
