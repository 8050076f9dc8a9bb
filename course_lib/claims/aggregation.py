"""Transactions added up by calendar, accident, policy and report year."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.dates import read_date
from course_lib.claims.transactions import read_transactions
from course_lib.core.arrays import Integers
from course_lib.core.errors import DataError, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.markup import NOTHING, Html, notice
from course_lib.core.triangle import Triangle

KINDS = ("calendar", "accident", "policy", "report")
_ALSO = {
    "paid": ("paid losses", "payments"),
    "case": ("case reserves", "case O/S", "ending case"),
    "reported": ("incurred", "reported losses", "case incurred"),
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ClaimsByYearResult(ExhibitResult):
    """Paid, case and reported claims by each kind of year. It displays tables, then triangles.

    Attributes
    ----------
    paid, case, reported : DataFrame
        A row for each year, and a column for each kind of year. A calendar year's case is that
        at its end, and the others' are those at the valuation date.
    valuation_date : Timestamp
        Later transactions are left out.
    exhibit : Exhibit
        The whole calculation. Its columns have names such as calendar_paid, calendar_change,
        accident_reported and policy_paid_triangle.
    method, warnings
        The technique's name, and what you should check.
    """

    valuation_date: pd.Timestamp

    @property
    def paid(self) -> pd.DataFrame:
        """Payments, by year and kind of year."""
        return self._by_kind("paid")

    @property
    def case(self) -> pd.DataFrame:
        """Case outstanding, by year and kind of year."""
        return self._by_kind("case")

    @property
    def reported(self) -> pd.DataFrame:
        """Payments plus changes in case outstanding, by year and kind of year."""
        return self._by_kind("reported")

    def as_triangle(self, quantity: str = "paid", by: str = "accident") -> Triangle:
        """The amounts at each 31 December up to the valuation date.

        Parameters
        ----------
        quantity : {"paid", "case", "reported"}, default "paid"
            Which amounts.
        by : {"accident", "policy", "report"}, default "accident"
            The kind of year. A calendar year does not develop, and so has no triangle.

        Returns
        -------
        Triangle
        """
        if (name := f"{by}_{quantity}_triangle") not in self.exhibit.columns:
            have = [n.removesuffix("_triangle") for n in self.exhibit.columns if "_triangle" in n]
            raise DataError(
                f"There is no triangle of {quantity} by {by} year. These transactions give: "
                f"{', '.join(have).replace('_', ' ') or 'none'}."
            )
        return Triangle.from_cumulative(self.exhibit[name])

    def _by_kind(self, quantity: str) -> pd.DataFrame:
        exhibit = self.exhibit
        have = {k: exhibit[n] for k in KINDS if (n := f"{k}_{quantity}") in exhibit.columns}
        if not have:
            raise DataError(f"These transactions do not give the {quantity} amounts.")
        return pd.DataFrame(have).rename_axis("year")

    def render(self) -> Html:
        parts = sorted(self.exhibit.parts[1:], key=lambda part: part.is_triangle)
        return sum((part.render() for part in parts), sum(map(notice, self.warnings), NOTHING))


def claims_by_year(
    transactions: pd.DataFrame,
    valuation_date: Any = None,
    *,
    by: str | None = None,
    day_first: bool | None = None,
) -> ClaimsByYearResult:
    """Add up a short list of transactions by calendar, accident, policy and report year.

    Reported claims are payments plus changes in case outstanding. Each claim's case outstanding
    starts from 0, so list its transactions from the first. For a large file, use `read_claims`.

    Parameters
    ----------
    transactions : DataFrame
        Up to 500 rows, under these headings or usual variants: Claim; any of Policy date,
        Accident date and Report date, which a claim needs only once; Transaction date; Payment or
        Cumulative paid; and Ending case or Change in case. A year will do for a date. With no
        transaction dates, each year may have its own columns, such as "2023 paid".
    valuation_date : str or date, optional
        Later transactions are left out. By default it is the end of the last one's year.
    by : {"calendar", "accident", "policy", "report"}, optional
        One kind of year, in place of all that the dates allow.
    day_first : bool, optional
        Whether 01/02/2020 is 1 February. By default the month is first, unless a date shows
        otherwise.

    Returns
    -------
    ClaimsByYearResult
        With `paid`, `case` and `reported` by kind of year, `as_triangle`, and the `exhibit`.

    Examples
    --------
    >>> rows = pd.DataFrame({"Claim": "A", "Payment": [100, 450], "Ending case": [400, 0]})
    >>> rows["Accident date"] = "2023-11-20"
    >>> rows["Transaction date"] = ["2023-12-15", "2024-03-01"]
    >>> claims_by_year(rows).reported.to_dict("list")
    {'calendar': [500.0, 50.0], 'accident': [550.0, 0.0]}
    """
    rows, notes = read_transactions(transactions, day_first)
    dates = {kind: rows.get(f"{kind} date") for kind in KINDS} | {"calendar": rows[_BOOKED]}
    years = {kind: d.dt.year.to_numpy() for kind, d in dates.items() if d is not None}
    if by is not None and by not in years:
        raise DataError(f"There are no {by} years in this table. Choose from: {', '.join(years)}.")
    end = _valuation(rows, valuation_date)
    known = (rows[_BOOKED] <= end).to_numpy()
    years = {kind: year[known] for kind, year in years.items()}
    span = range(min(int(year.min()) for year in years.values()), end.year + 1)
    at = f"{end.day} {end.month_name()} {end.year}"

    if len(years) == 1 and rows.claim.nunique() == 1 and "ending case" in rows:
        notes.append(
            f"The case outstanding at the start of {span[0]} is taken as 0. If there were earlier "
            "claims, that year's change in case and reported claims are too high."
        )

    exhibit = _transactions(rows[known], f"Transactions to {at}")
    for kind in sorted([by] if by else years, key=lambda kind: kind == "accident"):
        if kind == "calendar":
            exhibit = _calendar(exhibit, span, years[kind], at)
            continue
        # The columns of a triangle are a year apart, so it stops at the last 31 December.
        exhibit = _triangles(exhibit, kind, years, end.year - (not end.is_year_end))
        exhibit = _cohorts(exhibit, kind, span, years[kind], at)
    return ClaimsByYearResult(exhibit=exhibit, valuation_date=end, warnings=warn_of(notes))


_BOOKED = "transaction date"
_HEADINGS = {"paid": "Paid claims", "case": "Case outstanding", "reported": "Reported claims"}


def _valuation(rows: pd.DataFrame, valuation_date: Any) -> pd.Timestamp:
    booked = rows[_BOOKED]
    if valuation_date is None:
        return pd.Timestamp(booked.max().year, 12, 31)
    end = pd.Timestamp(read_date(valuation_date, "The valuation date"))
    if end < booked.min():
        raise DataError(f"Nothing was booked by {end.date()}. Choose a later valuation date.")
    if _BOOKED in rows.attrs["years"] and not end.is_year_end:
        raise DataError("The transactions have only their years. Value them at a 31 December.")
    return end


def _transactions(rows: pd.DataFrame, title: str) -> Exhibit:
    """The list, with each row's payment and its change in case, as far as it has them."""
    labels = (f"{r['claim']}, {r[_BOOKED].date()} (row {r['row']})" for _, r in rows.iterrows())
    exhibit, claim = Exhibit("Claims by year", [title]), rows.order.to_numpy()
    exhibit = exhibit.then(title, [*labels], by="claim")
    for name, change, balance in (
        ("paid", "payment", "paid to date"),
        ("case", "change in case", "ending case"),
    ):
        if change in rows:
            exhibit = exhibit.given(name, change.capitalize(), rows[change].tolist())
        elif balance in rows:
            after = rows[balance].tolist()
            exhibit = (
                exhibit.given(f"{name}_after", balance.capitalize(), after, kind="average")
                .taken(
                    f"{name}_before",
                    "Paid before" if name == "paid" else "Opening case",
                    f"{name}_after",
                    "of the same claim's transaction before, or else 0",
                    where=lambda to, of: (of.i == to.i - 1) & (claim[of.i] == claim[to.i]),
                    kind="average",  # Balances have no total.
                )
                .computed(name, change.capitalize(), f"{name}_after - {name}_before")
            )
    return exhibit


def _calendar(exhibit: Exhibit, span: range, booked: Integers, at: str) -> Exhibit:
    def in_year(to: Any, of: Any) -> Any:
        return booked[of.i] == span[0] + to.i

    note = "over the transactions in that year"
    exhibit = exhibit.then(f"By calendar year, to {at}", span, by="calendar year")
    if has_paid := "paid" in exhibit.columns:
        exhibit = exhibit.taken(
            "calendar_paid", "Paid claims", "paid", note, where=in_year, also=_ALSO["paid"]
        )
    if "case" not in exhibit.columns:
        return exhibit
    exhibit = exhibit.taken(
        "calendar_case",
        "Ending case",
        "case",
        "over the transactions up to the end of that year",
        where=lambda to, of: booked[of.i] <= span[0] + to.i,
        kind="average",
        also=("case outstanding", *_ALSO["case"][:2]),
    ).taken("calendar_change", "Change in case", "case", note, where=in_year)
    if not has_paid:
        return exhibit
    formula, advice = "calendar_paid + calendar_change", "Add the change in case over the year."
    return (
        exhibit.computed("calendar_reported", "Reported claims", formula, also=_ALSO["reported"])
        .slip("opening case left in", advice, calendar_reported="calendar_paid + calendar_case")
        .slip("paid for reported", advice, calendar_reported="calendar_paid")
    )


def _cohorts(exhibit: Exhibit, kind: str, span: range, year: Integers, at: str) -> Exhibit:
    exhibit = exhibit.then(f"By {kind} year, at {at}", span, by=f"{kind} year")
    note = f"over the claims with their {kind} date in that year"
    return _amounts(exhibit, kind + "_{}", "{}", note, lambda to, of: year[of.i] == span[0] + to.i)


def _triangles(exhibit: Exhibit, kind: str, years: dict[str, Integers], last: int) -> Exhibit:
    year, booked = years[kind], years["calendar"]
    if last < (first := int(year.min())):
        return exhibit
    origins = range(first, last + 1)
    shape = Triangle.from_cumulative([[0] * (last + 1 - origin) for origin in origins], origins)
    exhibit = _amounts(
        exhibit.then("", shape),
        kind + "_{}_triangle",
        f"{{}} by {kind} year, at each 31 December",
        "over that year's claims, up to that age",
        lambda to, of: (year[of.i] == first + to.i) & (booked[of.i] <= year[of.i] + to.j),
    )
    for name in (n for q in _HEADINGS if (n := f"{kind}_{q}_triangle") in exhibit.columns):
        steps = np.diff(exhibit.grid(name), axis=1, prepend=0)
        advice = "Each cell takes in all the transactions up to its age."
        exhibit = exhibit.slip("incremental for cumulative", advice, **{name: steps})
    return exhibit


def _amounts(exhibit: Exhibit, name: str, heading: str, note: str, where: Any) -> Exhibit:
    """Paid, case and reported. `name` and `heading` have a {} for the quantity's own."""
    names = {quantity: name.format(quantity) for quantity in _HEADINGS}
    looks: dict[str, Any] = {
        q: {"name": names[q], "heading": heading.format(_HEADINGS[q]), "also": _ALSO[q]}
        for q in _HEADINGS
    }
    have = [quantity for quantity in ("paid", "case") if quantity in exhibit.columns]
    for quantity in have:
        exhibit = exhibit.taken(source=quantity, note=note, where=where, **looks[quantity])
    if len(have) < 2:
        return exhibit
    exhibit = exhibit.computed(formula="{paid} + {case}".format(**names), **looks["reported"])
    advice = "Reported claims are the payments plus the case outstanding."
    return exhibit.slip("paid for reported", advice, **{names["reported"]: names["paid"]})
