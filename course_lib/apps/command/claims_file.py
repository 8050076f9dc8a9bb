"""A claims file as the flags of `solve` describe it: its payments, rows and valuation date."""

import argparse
import re

import numpy as np

from course_lib.claims.dates import period_end, period_number, read_date
from course_lib.claims.record_columns import find_columns, is_cumulative, role_of
from course_lib.claims.records import ClaimRecords
from course_lib.core.errors import DataError, listed
from course_lib.core.periods import MONTHS, read_period
from course_lib.lessons.catalogue import DEFAULT
from course_lib.readers.claims import claim_headings, read_claims
from course_lib.readers.decode import is_workbook

FLAGS = (
    *("as_at", "period", "column", "cumulative", "incremental", "where"),
    *("day_first", "decimal", "delimiter", "encoding", "sheet"),
)
_HOLIDAY = np.timedelta64(10, "D")
"""Records may stop this long before a period's end and still be complete."""
_RUN_OFF = np.timedelta64(366, "D")


def headings_of(content: bytes, options: argparse.Namespace) -> list[str]:
    """The file's headings, if it is a table of claims."""
    return claim_headings(
        content, encoding=options.encoding, delimiter=options.delimiter, sheet=options.sheet
    )


def read_records(
    content: bytes, options: argparse.Namespace, *, needs_reports: bool
) -> tuple[ClaimRecords, list[str]]:
    """The records at the end of a period, and lines that say how they were read."""
    headings = headings_of(content, options)
    columns = _chosen_columns(headings, options.column, needs_reports)
    found = find_columns(headings, columns)
    paid = found.get("payment", found.get("paid_to_date"))
    to_date = _paid_to_date(found, options)
    if options.sheet and not is_workbook(content):
        raise DataError("--sheet is for an xlsx workbook, and this is a text file. Leave it out.")
    reading = {name: getattr(options, name) for name in FLAGS[-5:]}
    try:
        records = read_claims(content, columns=columns, cumulative=to_date, **reading)
    except DataError as error:
        if "report_date" not in columns:
            raise
        raise DataError(str(error).replace("before its report", "before its accident")) from None
    date, notes = _valuation_date(records, options.as_at, options.period or "year")
    records = records.at(date)
    if options.as_at is None and date - (newest := records.rows.accident.max()) > _RUN_OFF:
        notes.append(
            f"No accident is later than {newest}. If the file runs on past the date that you are "
            "reserving for, give that date with --as-at."
        )
    for condition in options.where or []:
        records = _where(records, condition)
    meaning = "the claim's total to date" if to_date else "what was paid in its row"
    notes.append(f"Column {paid!r} is read as {meaning}.")
    picked = {condition.partition("=")[0].strip() for condition in options.where or []}
    if unused := [name for name in records.covariates if name not in picked]:
        notes.append(f"Columns not used: {listed(unused, 20)}. --where picks claims by them.")
    return records, notes


def _chosen_columns(headings: list[str], column: str | None, needs_reports: bool) -> dict[str, str]:
    columns, by_role = {}, {role_of(heading): heading for heading in headings}
    if column:
        column = next((name for name in headings if name.lower() == column.lower()), column)
        role = role_of(column) or "payment"
        if role not in ("payment", "paid_to_date") or re.search("(?i)incurred|reserve", column):
            raise DataError(
                f"--column names the payments of a claims file, which {column!r} is not. For "
                "payments plus case estimates, say --basis incurred."
            )
        columns[role] = column
    if "report_date" not in by_role:
        if needs_reports:
            raise DataError(
                "This method counts claims as they are reported, and no column is the report "
                f"date. Add one headed report_date, or choose a method such as {DEFAULT}."
            )
        # A triangle of amounts is the same whenever its claims were reported.
        found = find_columns([*headings, "report_date"], columns)
        columns["accident_date"] = columns["report_date"] = str(found["accident_date"])
    return columns


def _paid_to_date(found: dict, options: argparse.Namespace) -> bool:
    """Whether the payments are totals. A flag settles a doubt, and never overrules a heading."""
    given = True if options.cumulative else False if options.incremental else None
    paid = found.get("payment", found.get("paid_to_date"))
    if given is None:
        return is_cumulative(found, None)
    headed = is_cumulative({role: found[role] for role in found if role != "valuation_date"}, None)
    if headed and not given:
        raise DataError(
            f"Column {paid!r} is headed as totals to date, which --incremental contradicts. "
            "Leave the flag out, or head the column payment."
        )
    if given and not headed and "transaction_date" in found and role_of(paid):
        raise DataError(
            f"Column {paid!r} lists single payments, which --cumulative contradicts. Leave the "
            "flag out: they are added up for you. If they are totals, head the column paid_to_date."
        )
    return given


def _valuation_date(
    records: ClaimRecords, as_at: str | None, period: str
) -> tuple[np.datetime64, list[str]]:
    """The end of a period to which the records are complete, and what is assumed in saying so."""
    last = records.valuation
    now = int(period_number(last, period))
    date = period_end(now, period) if as_at is None else _read_as_at(as_at)
    if date != period_end(int(period_number(date, period)), period):
        raise DataError(
            f"--as-at {date} is part of the way through a {period}, so the latest diagonal would "
            f"be short and the reserve wrong. {_whole_periods(date, period)}"
        )
    if date <= last:
        assumed = f"The valuation date is taken as {date}, the file's last. --as-at sets another."
        return date, [assumed] if as_at is None else []

    # A silence at the end means that the file was cut short, unless it has had others like it.
    days = np.unique(records.rows.date)
    gaps = np.diff(days)[days[1:] > last - np.timedelta64(365, "D")]
    usual = _HOLIDAY if records.rows.snapshots else max([_HOLIDAY, *(2 * gaps)])
    if date - last > usual and (as_at is None or date > period_end(now, period)):
        raise DataError(
            f"The records stop on {last}, well before {date}, so the latest diagonal would be "
            f"short and the reserve wrong. {_whole_periods(last, period)} If nothing has happened "
            f"since, say --as-at {period_end(now, period)}."
        )
    return date, [
        f"The records stop on {last}, and are taken as complete to a valuation date of {date}. If "
        f"they are not, the latest diagonal is only part of a {period} and the reserve is wrong: "
        f"say --as-at {period_end(now - 1, period)}."
    ]


def _read_as_at(text: str) -> np.datetime64:
    """A day, or the last day of a year, quarter or month."""
    if named := read_period(text.strip()):
        return period_end(named[1] // MONTHS[named[0]], named[0])
    return read_date(text, "--as-at")


def _whole_periods(date: np.datetime64, period: str) -> str:
    """The flags that leave no part of a period."""
    advice = f"Say --as-at {period_end(int(period_number(date, period)) - 1, period)}"
    for shorter in MONTHS:
        if date == period_end(int(period_number(date, shorter)), shorter) and shorter != period:
            return f"{advice}, or --period {shorter}."
    return f"{advice}."


def _where(records: ClaimRecords, condition: str) -> ClaimRecords:
    name, sign, value = (part.strip() for part in condition.partition("="))
    if not sign or name not in records.covariates:
        known = listed(records.covariates, 20) or "none"
        raise DataError(f"Write --where as column=value. The file's further columns are: {known}.")
    levels = records.rows.covariates[name].iloc[records.rows.last_of_claim].astype(str)
    levels = levels.str.removesuffix(".0")
    if not (chosen := (levels.str.lower() == value.lower()).to_numpy()).any():
        raise DataError(f"No claim has {name}={value}. There are: {listed(levels.unique(), 20)}.")
    return records.only(chosen)
