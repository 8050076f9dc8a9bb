"""Unpaid unallocated loss adjustment expenses (ULAE): a ratio, times the claims work to come."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import is_list, number
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.methods.steps.checks import one_of, require_share
from course_lib.methods.steps.columns import ALL_YEARS, every_year, years_of
from course_lib.methods.steps.ulae_ratio import BY, with_expected_paid, with_ratio

TITLES = {
    "classical": "the classical method",
    "kittel": "Kittel's method",
    "mango_allen": "the Mango-Allen method",
    "generalised": "the generalised method",
    "simplified": "the simplified generalised method",
}
HEADINGS = {
    "paid_ulae": "Paid ULAE",
    "paid": "Paid claims",
    "incurred": "Incurred claims",
    "expected_paid": "Expected paid claims",
    "opened": "Ultimate of claims reported",
    "closed": "Ultimate of claims closed",
    "year_ultimate": "Accident year's ultimate",
    "case": "Case outstanding",
    "ibnr": "Total IBNR",
    "pure_ibnr": "Pure IBNR",
    "ibner": "IBNER",
}
UNPAID = ("ULAE reserve", "reserve", "unpaid", "ULAE liability")


def ulae(
    paid_ulae: Any = None,
    paid: Any = None,
    *,
    method: str = "classical",
    case: Any = None,
    ibnr: Any = None,
    pure_ibnr: Any = None,
    ibner: Any = None,
    pure_share: float | None = None,
    claims_made: bool = False,
    incurred: Any = None,
    expected_paid: Any = None,
    ultimate: Any = None,
    pattern: Any = None,
    opened: Any = None,
    closed: Any = None,
    opening: float | None = None,
    closing: float = 0.0,
    ratio: float | None = None,
    average: str = "volume",
    latest: int | None = None,
) -> ExhibitResult:
    """Estimate the unpaid unallocated loss adjustment expenses (ULAE).

    The ratio W is paid ULAE over a base, by calendar year. The first three methods then hold
    W × (pure IBNR + (1 − opening) × (case + IBNER)), where all IBNR is pure unless it is split.

    Parameters
    ----------
    paid_ulae, paid : Series, dict, list or float
        The ULAE and the claims that were paid in each calendar year.
    method : {"classical", "kittel", "mango_allen", "generalised", "simplified"}
        The base is paid claims (the default); the mean of paid and `incurred`; expected paid
        claims; a weighted sum of `opened`, paid and `closed`; or one of `ultimate` and paid.
    case, ibnr : float, Series, dict or list
        Case outstanding and total IBNR at the valuation date. A column by origin is added up.
    pure_ibnr, ibner : float, Series, dict or list, optional
        The parts of the IBNR: for claims not yet reported, and for development on known claims.
    pure_share : float, optional
        Pure IBNR as a share of the total.
    claims_made : bool, default False
        Whether the cover is claims-made, so that there is no pure IBNR.
    incurred : Series, dict or list, optional
        For Kittel: each calendar year's paid claims plus the changes in case outstanding and IBNR.
    expected_paid : Series, dict or list, optional
        For Mango-Allen: the claims that each calendar year was expected to pay.
    ultimate : Series, dict, list or float, optional
        Ultimate claims by accident year. Mango-Allen takes them as expected, and needs every year
        that was still paying. The generalised method needs only their total.
    pattern : Pattern or list, optional
        For Mango-Allen, with `ultimate`: a Pattern, or the share that is paid in each year.
    opened, closed : Series, dict or list, optional
        For the generalised method: the ultimate cost of the claims that were reported, and closed,
        in each calendar year. The years must run from the first accident year.
    opening, closing : float, optional
        The shares of the work that are done on opening a claim, and on closing it. The rest goes
        with payments. `opening` is 0.5 by default in the first three methods, and only the
        generalised one tells closing from paying.
    ratio : float, optional
        A selected W. The first three methods then need no calendar years.
    average : {"volume", "simple"}, default "volume"
        How the years' ratios are averaged, if none is selected.
    latest : int, optional
        Average only so many of the newest years.

    Returns
    -------
    ExhibitResult
        Its `total_reserve` is the unpaid ULAE, and ``exhibit["ratio"]`` is W. The generalised
        method's reserve is the Bornhuetter-Ferguson form. Its exhibit also has "expected_form" and
        "development_form".

    Examples
    --------
    >>> ulae([90, 110], [900, 1100], case=1600, ibnr=700).total_reserve
    150.0
    """
    one_of(method, TITLES, "The method")
    notes: list[str] = []
    is_general = method in ("generalised", "simplified")
    if opening is None and is_general:
        raise DataError("Give the share of the work that is done on opening a claim, such as 60%.")
    opening = 0.5 if opening is None else number(opening, "The opening share")
    require_share([opening, closing := number(closing, "The closing share")], "A share of the work")
    if opening + closing > 1 + 1e-9:
        raise DataError("The opening and closing shares add to more than 1. Check them.")
    if closing and method == "simplified":
        notes.append("The simplified method has no closing share, so it is counted with paying.")

    columns = {"paid_ulae": paid_ulae, "paid": paid}
    columns |= {
        "classical": {},
        "kittel": {"incurred": incurred},
        "mango_allen": {"expected_paid": expected_paid},
        "generalised": {"opened": opened, **({"closed": closed} if closing else {})},
        "simplified": {"year_ultimate": ultimate},
    }[method]
    years = years_of(paid_ulae, paid)
    exhibit, base = Exhibit(f"ULAE by {TITLES[method]}", years, by=BY), ""
    if method == "mango_allen":
        del columns["paid"]
        if all(x is not None for x in (paid_ulae, ultimate, pattern)) and expected_paid is None:
            exhibit = with_expected_paid(exhibit, years, ultimate, pattern)
            del columns["expected_paid"]
    missing = [HEADINGS[name] for name, values in columns.items() if values is None]
    if not missing:
        for name, values in columns.items():
            values = every_year(values, years, HEADINGS[name], spare=name != "paid_ulae")
            exhibit = exhibit.given(name, HEADINGS[name], values)
        exhibit, base = _with_base(exhibit, method, opening, closing)
    elif ratio is None or method == "generalised":
        other = " Expected ultimates and a payment pattern will do." * (method == "mango_allen")
        raise DataError(f"For {TITLES[method]}, give by calendar year: {listed(missing)}.{other}")
    exhibit = with_ratio(exhibit, base, ratio, average, latest) if base else exhibit
    exhibit = exhibit.then(f"Unpaid ULAE by {TITLES[method]}", [ALL_YEARS], by="origin")
    exhibit = exhibit if base else with_ratio(exhibit, base, ratio, average, latest)
    if "opening" not in exhibit.columns:
        exhibit = exhibit.given("opening", "Opening share", opening, kind="share")

    held = {"case": case, "ibnr": ibnr, "pure_ibnr": pure_ibnr, "ibner": ibner}
    totals = {name: _total(x, HEADINGS[name]) for name, x in held.items() if x is not None}
    if method == "generalised":
        exhibit = _generalised(_with_ultimate(exhibit, ultimate, years), notes)
    else:
        exhibit = _with_ibnr(exhibit, totals, pure_share, claims_made, notes)
        exhibit = _simplified(exhibit, ultimate, years) if is_general else _classical(exhibit)
    return ExhibitResult(exhibit=exhibit, warnings=warn_of(notes))


def _total(values: Any, name: str) -> float:
    """A figure, or the sum of a column. One year's IBNR may be negative, and so may all IBNER."""
    values = values.values() if isinstance(values, dict) else values
    total = sum(number(x, name) for x in (values if is_list(values) else [values]))
    if total < 0 and name not in (HEADINGS["ibner"], HEADINGS["ibnr"]):
        raise DataError(f"{name} is {total:g}. Give zero or more.")
    return total


def _with_base(
    exhibit: Exhibit, method: str, opening: float, closing: float
) -> tuple[Exhibit, str]:
    """The measure of each year's work, and its column's name."""
    if method in ("classical", "mango_allen"):
        return exhibit, "paid" if method == "classical" else "expected_paid"
    if method == "kittel":
        exhibit = exhibit.computed(
            "base", "Mean of paid and incurred", "(paid + incurred) / 2", also=("average", "base")
        )
        advice = "Kittel divides by the mean of paid and incurred claims."
        exhibit = exhibit.slip("paid claims alone", advice, base="paid")
        return exhibit.slip("sum not halved", advice, base="paid + incurred"), "base"
    exhibit = exhibit.given("opening", "Opening share", opening, kind="share")
    first = "opened" if method == "generalised" else "year_ultimate"
    formula = f"opening * {first} + (1 - opening) * paid"
    if "closed" in exhibit.columns:
        exhibit = exhibit.given("closing", "Closing share", closing, kind="share")
        formula = "opening * opened + (1 - opening - closing) * paid + closing * closed"
    exhibit = exhibit.computed("base", "Claims base", formula, symbol="B", also=("claims basis",))
    advice = "The opening share goes on the ultimate cost, and the rest on payments."
    wrong = f"(1 - opening) * {first} + opening * paid"
    return exhibit.slip("weights swapped", advice, base=wrong), "base"


def _with_ibnr(
    exhibit: Exhibit, totals: dict[str, float], share: Any, claims_made: bool, notes: list[str]
) -> Exhibit:
    """Whatever is held. A split IBNR ends with all of "ibnr", "pure_ibnr" and "ibner"."""
    for name, total in totals.items():
        exhibit = exhibit.given(name, HEADINGS[name], [total], also=("IBNR",) * (name == "ibnr"))
    has = exhibit.columns.keys()
    if share is not None:
        require_share(share := number(share, "The share of pure IBNR"), "The share of pure IBNR")
        if "ibnr" not in has or {"pure_ibnr", "ibner"} & has:
            raise DataError(
                "A share of pure IBNR goes with the total IBNR, and neither of its parts."
            )
        exhibit = exhibit.given("pure_share", "Pure share of IBNR", share, kind="share")
        exhibit = exhibit.computed("pure_ibnr", "Pure IBNR", "pure_share * ibnr")
    elif "pure_ibnr" not in has and (claims_made or ("ibner" in has and "ibnr" not in has)):
        exhibit = exhibit.given("pure_ibnr", "Pure IBNR", [0])
        notes += ["Only IBNER is given, so pure IBNR is taken as 0."] * (not claims_made)
    rules = {"pure_ibnr": "ibnr - ibner", "ibner": "ibnr - pure_ibnr", "ibnr": "pure_ibnr + ibner"}
    known = [name for name in rules if name in exhibit.columns]
    if len(known) == 2:
        (name,) = rules.keys() - known
        exhibit = exhibit.computed(name, HEADINGS[name], rules[name])
    if len(known) > 1:
        pure, ibner, ibnr = (exhibit.values(name)[0] for name in rules)
        if pure < 0 or not np.isclose(pure + ibner, ibnr, rtol=0.005):
            raise DataError(
                f"Total IBNR is {ibnr:,.6g}, with {pure:,.6g} pure and {ibner:,.6g} IBNER. The "
                "total includes both. If your IBNR leaves IBNER out, give it as pure IBNR."
            )
        notes += ["IBNER is negative: the case outstanding is expected to fall."] * bool(ibner < 0)
    if claims_made and exhibit.values("pure_ibnr")[0]:
        raise DataError("Claims-made cover has no pure IBNR. Leave one or the other out.")
    return exhibit


def _classical(exhibit: Exhibit) -> Exhibit:
    """Unopened claims have all their work to come, and open ones all but the opening."""
    if not {"case", "ibnr"} <= exhibit.columns.keys():
        raise DataError("Give the case outstanding and the total IBNR, even if one of them is 0.")
    plain, is_split = "ratio * (ibnr + (1 - opening) * case)", "ibner" in exhibit.columns
    new, known = ("pure_ibnr", "(case + ibner)") if is_split else ("ibnr", "case")
    slips = {
        "case at full weight": ("Known claims have been opened already.", "ratio * (ibnr + case)"),
        "IBNR at part weight": (
            "Unreported claims have all their work to come.",
            "ratio * (1 - opening) * (ibnr + case)",
        ),
        "shares swapped": (
            "Open claims take the share that is left after opening.",
            f"ratio * ({new} + opening * {known})",
        ),
    }
    if is_split:
        exhibit = exhibit.computed("unrefined", "ULAE if all IBNR were pure", plain)
        slips["IBNER at full weight"] = ("IBNER is on claims that are already open.", plain)
        slips["pure IBNR counted twice"] = (
            "Only the IBNER goes with the case outstanding.",
            "ratio * (pure_ibnr + (1 - opening) * (case + ibnr))",
        )
    formula = f"ratio * ({new} + (1 - opening) * {known})"
    exhibit = exhibit.computed("reserve", "Unpaid ULAE", formula, also=UNPAID)
    for name, (advice, wrong) in slips.items():
        exhibit = exhibit.slip(name, advice, reserve=wrong)
    return exhibit


def _with_ultimate(exhibit: Exhibit, ultimate: Any, years: tuple[Hashable, ...]) -> Exhibit:
    """The total ultimate "claims", of the same years as the calendar years' table."""
    if ultimate is None or "paid" not in exhibit.columns:
        raise DataError("Give the ultimate claims, and every calendar year's paid claims.")
    is_labelled = isinstance(ultimate, pd.Series | dict) and years != (ALL_YEARS,)
    if is_labelled and [*map(str, years_of(ultimate))] != [*map(str, years)]:
        raise DataError(
            f"The ultimate claims are of {listed(years_of(ultimate), 12)}, and the payments of "
            f"{listed(years, 12)}. The work done so far needs every year since the first."
        )
    total, paid = _total(ultimate, "Ultimate claims"), exhibit.values("paid").sum()
    if total < paid:
        raise DataError(
            f"Ultimate claims add to {total:,.6g}, and paid claims to {paid:,.6g}. Give the "
            "ultimate claims of every accident year that those payments are for."
        )
    return exhibit.given("claims", "Ultimate claims", [total], symbol="U")


def _generalised(exhibit: Exhibit, notes: list[str]) -> Exhibit:
    """The three forms, which agree if W is the ratio of all the years together."""
    exhibit = (
        exhibit.taken("done", "Base to date", "base", "since the first accident year", symbol="B")
        .taken("spent", "ULAE paid to date", "paid_ulae", "over all the years", symbol="M")
        .computed("expected_form", "Unpaid, expected form", "ratio * claims - spent")
        .computed("development_form", "Unpaid, development form", "spent * (claims / done - 1)")
        .computed("reserve", "Unpaid ULAE, BF form", "ratio * (claims - done)", also=UNPAID)
        .slip("ultimate ULAE", "Take off the base to date.", reserve="ratio * claims")
        .slip(
            "paid claims for the base",
            "Take the whole base from the ultimate, and not just paid claims.",
            reserve="ratio * (claims - total(paid))",
        )
    )
    if exhibit.values("reserve")[0] < 0:
        raise DataError("The base to date is above the ultimate claims. Give those of every year.")
    if exhibit.values("expected_form")[0] < 0:
        notes.append(
            "More ULAE has been paid than W expects in all, so the expected form is negative."
        )
    return exhibit


def _simplified(exhibit: Exhibit, ultimate: Any, years: tuple[Hashable, ...]) -> Exhibit:
    """Opening is still to come for pure IBNR, and the rest of the work for all unpaid claims."""
    if "pure_ibnr" not in exhibit.columns:
        raise DataError("The simplified method needs the pure IBNR, or its share of the total.")
    if {"case", "ibnr"} <= exhibit.columns.keys():
        exhibit = exhibit.computed("unpaid", "Unpaid claims", "case + ibnr")
    else:
        exhibit = _with_ultimate(exhibit, ultimate, years)
        exhibit = exhibit.computed("unpaid", "Unpaid claims", "claims - total(paid)")
    if exhibit.values("pure_ibnr")[0] > exhibit.values("unpaid")[0]:
        raise DataError("Pure IBNR is above the unpaid claims, of which it is a part. Check both.")
    formula = "ratio * (opening * pure_ibnr + (1 - opening) * unpaid)"
    return (
        exhibit.computed("reserve", "Unpaid ULAE", formula, also=UNPAID[:2])
        .slip(
            "pure IBNR counted twice",
            "Unpaid claims include the pure IBNR, so it adds only the opening share.",
            reserve="ratio * (pure_ibnr + (1 - opening) * unpaid)",
        )
        .slip(
            "opening left out",
            "Unreported claims have still to be opened.",
            reserve="ratio * (1 - opening) * unpaid",
        )
    )
