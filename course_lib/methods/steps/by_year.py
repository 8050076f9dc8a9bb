"""Columns that cover different years, in one exhibit: each table has the years that it can."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import pandas as pd

from course_lib.core.arrays import by_origin, is_list
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.periods import read_periods
from course_lib.core.triangle import Triangle

BALANCES = {"reported": "IBNR", "paid": "Unpaid"}
"""What is left of an ultimate after each kind of claims."""


def years_of(*columns: Any) -> list[Hashable]:
    """The first column's labels. A list takes those of another as long, or is counted from 0."""
    own = [c.latest if isinstance(c, Triangle) else c for c in columns]
    own = [values for values in own if is_list(values)]
    for values in own:
        if isinstance(values, pd.Series | Mapping) and len(values) == len(own[0]):
            return [year for year, _ in values.items()]
    return list(range(len(own[0]) if own else 1))


def column(
    values: Any, name: str, years: Iterable[Hashable], *, above: float | None = None
) -> pd.Series:
    """Figures by year, without the blanks. A list follows `years`, and a triangle its diagonal."""
    years = list(years)
    values = values.latest if isinstance(values, Triangle) else values
    if not isinstance(values, pd.Series | Mapping):
        items = list(values) if is_list(values) else [values]
        if len(items) != len(years):
            raise DataError(
                f"There are {len(years)} years, but the {name} is given for {len(items)}. "
                "Give one for each, oldest first, or name the years, as 2024: 500."
            )
        values = dict(zip(years, items, strict=True))
    known = {label(k, years): v for k, v in values.items() if is_list(v) or not pd.isna(v)}
    if not known or len(known) > len({*map(str, known)}):
        raise DataError(f"Give the {name} once for each year.")
    if isinstance(values, pd.Series) and values.index.has_duplicates:
        raise DataError(f"The {name} is given twice for one year. Give it once.")
    order = in_order(known)
    return pd.Series(by_origin(known, order, name, above=above), order)


def label(year: Hashable, years: Iterable[Hashable]) -> Hashable:
    """A year as `years` write it, whether it was given as text or as a number."""
    plain = int(str(year)) if str(year).isdecimal() else year
    return next((own for own in years if str(own) == str(year)), plain)


def in_order(years: Iterable[Hashable]) -> list[Hashable]:
    """Each year once, oldest first if the labels tell."""
    own = list(dict.fromkeys(years))
    if dates := read_periods(own):
        return sorted(own, key=dict(zip(own, dates[1], strict=True)).__getitem__)
    return sorted(own, key=lambda y: int(str(y))) if all(str(y).isdecimal() for y in own) else own


def shared(exhibit: Exhibit, *names: str) -> list[Hashable]:
    """The years that all these columns have."""
    first, *others = (exhibit.columns[name] for name in names)
    years = [y for y in first.rows.labels if all(y in other.rows.labels for other in others)]
    if not years:
        has = "; ".join(f"{c.heading} has {listed(c.rows.labels)}" for c in (first, *others))
        raise DataError(f"No year has all that is needed: {has}. Check the years.")
    return years


def table(exhibit: Exhibit, title: str, years: Iterable[Hashable]) -> Exhibit:
    """Stay in the open table if it has these years, or else start another."""
    return exhibit if exhibit.origins == tuple(years) else exhibit.then(title, years)


def with_amounts(exhibit: Exhibit, basis: str, amounts: pd.Series) -> Exhibit:
    """Add the reported or paid claims to date, as BASIS_latest."""
    also = ("incurred", "actual reported") if basis == "reported" else ("actual paid",)
    exhibit = table(exhibit, f"{basis.capitalize()} claims", amounts.index)
    heading = f"{basis.capitalize()} claims"
    return exhibit.given(f"{basis}_latest", heading, amounts, also=(basis, *also))


def with_balances(exhibit: Exhibit, ultimates: Mapping[str, str], **names: str) -> Exhibit:
    """Take each BASIS_latest that there is from each ultimate, for IBNR and for unpaid claims.

    `ultimates` has each one's prefix and the words that tell it apart. The new columns are
    PREFIXibnr and PREFIXunpaid, unless `names` gives another, or the exhibit has it already.
    """
    for (basis, word), other in zip(BALANCES.items(), reversed(BALANCES), strict=True):
        for of, words in ultimates.items() if f"{basis}_latest" in exhibit.columns else ():
            name, ultimate = names.get(word.lower(), f"{of}{word.lower()}"), f"{of}ultimate"
            if name in exhibit.columns:
                continue
            years = shared(exhibit, ultimate, f"{basis}_latest")
            advice = "IBNR is the ultimate less reported claims, and unpaid is it less paid claims."
            exhibit = table(exhibit, word, years)
            exhibit = exhibit.computed(name, word + words, f"{ultimate} - {basis}_latest")
            if f"{other}_latest" in exhibit.columns:
                wrong = {name: f"{ultimate} - {other}_latest"}
                exhibit = exhibit.slip("IBNR and unpaid confused", advice, **wrong)
    return exhibit


def doubts(exhibit: Exhibit) -> list[str]:
    """What is odd about the claims to date, and about the ratio."""
    notes = []
    if {"reported_latest", "paid_latest"} <= {*exhibit.columns}:
        case = exhibit["reported_latest"] - exhibit["paid_latest"]
        if (case < 0).any():
            years = listed(case.index[case < 0])
            notes.append(f"Paid claims are above reported claims for {years}. Check them.")
    for name, own in exhibit.columns.items():
        negative = own.values < -1e-5 * max(abs(own.values).max(initial=0), 1e-3)
        if own.heading.startswith(tuple(BALANCES.values())) and negative.any():
            years = listed(exhibit[name].index[negative])
            notes.append(f"{own.heading} is negative for {years}.")
    ratio = exhibit.columns.get("loss_ratio")
    if ratio and ratio.kind == "share" and ratio.is_single and not 0.05 < ratio.values < 3:
        notes.append(
            f"The loss ratio is {float(ratio.values):.1%}. Check that the premiums and the "
            "claims are in the same units."
        )
    return notes
