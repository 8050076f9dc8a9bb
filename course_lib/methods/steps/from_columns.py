"""Bornhuetter-Ferguson and Cape Cod on columns of latest amounts and CDFs, paid or reported."""

from collections.abc import Hashable, Sequence
from typing import Any

import pandas as pd

from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.triangle import Triangle
from course_lib.methods.bornhuetter_ferguson import with_shares
from course_lib.methods.cape_cod import ADJUSTED_IN_ULTIMATE, with_pooled_ratio
from course_lib.methods.expected_claims import with_expected
from course_lib.methods.steps.balances import BALANCES, with_amounts, with_balances
from course_lib.methods.steps.developed import CDF, with_cdf, with_factors
from course_lib.methods.steps.levels import Levels, with_premium
from course_lib.methods.steps.tables import shared, table


def with_claims(
    exhibit: Exhibit,
    basis: str,
    amounts: pd.Series | None,
    cdfs: pd.Series | Triangle | None,
    *,
    floor: bool = False,
    **pattern: Any,
) -> tuple[Exhibit, list[str]]:
    """Add BASIS_latest and BASIS_to_ultimate, as far as they are given. A triangle is developed."""
    noun, notes, name = f"{basis} claims", list[str](), f"{basis}_to_ultimate"
    raw, heading = f"{basis}_unfloored" if floor else name, f"{basis.capitalize()} CDF"
    if isinstance(cdfs, Triangle):
        exhibit = exhibit.then("", cdfs).given(basis, noun.capitalize(), cdfs)
        exhibit, estimate = with_factors(exhibit, basis, cdfs, noun, **pattern)
        exhibit, notes = exhibit.then("Claims so far", cdfs.origins), list(estimate.notes)
    if amounts is not None:
        exhibit = with_amounts(exhibit, basis, amounts)
    if cdfs is None:
        return exhibit, notes
    if isinstance(cdfs, Triangle):
        exhibit = table(exhibit, heading, cdfs.origins)
        exhibit = with_cdf(exhibit, raw, heading, f"{basis}_cdf", cdfs)
    else:
        exhibit = with_cdf(table(exhibit, heading, cdfs.index), raw, heading, cdfs)
    found = exhibit[raw]
    if found.min() <= 0 or (found.max() <= 1 and found.min() < 0.7):
        raise DataError(
            f"The {basis} CDFs are {listed(f'{x:g}' for x in found)}. "
            f"A CDF is 1 over the share {basis}, so 40% is a CDF of 2.5."
        )
    if floor:
        heading += ", at least 1"
        exhibit = exhibit.computed(name, heading, f"max({raw}, 1)", kind="factor", also=CDF)
    elif (found < 1).any():
        years = listed(found.index[found < 1])
        notes.append(f"The {basis} CDF is below 1 for {years}. It is used so, unless you floor it.")
    return exhibit, notes


def developed_years(exhibit: Exhibit, bases: Sequence[str], years: Any) -> list[Hashable]:
    """Those of `years` that have claims to develop. Each must have its CDF."""
    for basis in bases:
        if f"{basis}_latest" not in exhibit.columns:
            raise DataError(f"There are {basis} CDFs, but no {basis} claims. Give those too.")
    own = [y for y in shared(exhibit, *(f"{basis}_latest" for basis in bases)) if y in years]
    if not own:
        raise DataError(f"There are no claims for the years {listed(years)}. Check the years.")
    for basis in bases:
        if missing := [y for y in own if y not in shared(exhibit, f"{basis}_to_ultimate")]:
            raise DataError(f"There is no {basis} CDF for {listed(missing)}. Give one for each.")
    return own


def with_developed(exhibit: Exhibit, bases: Sequence[str], years: Any) -> Exhibit:
    """Add the column first: the development ultimate, or the mean of the reported and the paid."""
    exhibit = table(exhibit, "First estimates", developed_years(exhibit, bases, years))
    for basis in bases:
        name = f"from_{basis}" if bases[1:] else "first"
        heading = f"Developed {basis} claims"
        exhibit = exhibit.computed(
            name, heading, f"{basis}_latest * {basis}_to_ultimate", also=("ultimate claims",)
        ).slip(
            "claims not developed",
            "A ratio of immature claims is too low. Develop them to ultimate first.",
            **{name: f"{basis}_latest"},
        )
    if bases[1:]:
        exhibit = exhibit.computed("first", "Initial ultimate", "(from_reported + from_paid) / 2")
    return exhibit


def with_bf(exhibit: Exhibit, bases: Sequence[str], rounds: int = 1) -> Exhibit:
    """From the column prior: the claims to come, the ultimate, and IBNR and unpaid claims.

    With one basis, reserve is what is to come on it. With two, each name starts with its basis.
    """
    for basis in bases:
        of, latest = f"{basis}_" * (len(bases) > 1), f"{basis}_latest"
        words, expected = f", from {basis}" * (len(bases) > 1), "prior"
        title = f"{exhibit.title}, on {basis} claims"
        exhibit = exhibit.then(title, shared(exhibit, "prior", f"{basis}_to_ultimate"))
        if f"{basis}_developed" not in exhibit.columns:
            exhibit = with_shares(exhibit, f"{basis}_")
        if latest not in exhibit.columns and (rounds > 1 or of):
            raise DataError(f"There are {basis} CDFs, but no {basis} claims. Give those too.")
        for k in range(1, rounds):
            exhibit = table(exhibit, title, shared(exhibit, expected, latest, f"{basis}_to_come"))
            formula = f"{latest} + {basis}_to_come * {expected}"
            heading = "BF ultimate" if k == 1 else f"Ultimate of round {k}"
            exhibit = exhibit.computed(expected := f"{basis}_round_{k}", heading, formula)
        name = f"{of}to_come_claims" if of else "reserve"
        heading = f"Expected un{basis}" if of else BALANCES[basis]
        exhibit = exhibit.computed(
            name, heading, f"{basis}_to_come * {expected}", also=(f"expected un{basis}", "reserve")
        )
        if rounds > 1:
            advice = "That is the first round. Use its ultimate as the expected claims."
            wrong = {name: f"{basis}_to_come * prior"}
            exhibit = exhibit.slip("second step left out", advice, **wrong)
        if latest in exhibit.columns:
            advice = f"Take the share to come of the expected claims, whatever has been {basis}."
            exhibit = exhibit.slip(f"expected less {basis}", advice, **{name: f"prior - {latest}"})
            exhibit = table(exhibit, "Ultimate claims", shared(exhibit, name, latest))
            exhibit = exhibit.computed(f"{of}ultimate", f"Ultimate{words}", f"{latest} + {name}")
    if bases[1:]:
        years = shared(exhibit, "reported_ultimate", "paid_ultimate")
        exhibit = exhibit.then("IBNR and unpaid claims", years)
    elif "ultimate" not in exhibit.columns:
        return exhibit
    return with_balances(exhibit, bases, reserve=bases[0])


def with_cape_cod(
    exhibit: Exhibit, basis: str, base: pd.Series, levels: Levels, year: Any, period: str
) -> tuple[Exhibit, list[str]]:
    """Pool the years that have both claims and premium, and go on as Bornhuetter-Ferguson."""
    known = developed_years(exhibit, [basis], base.index)
    exhibit = table(exhibit, "Shares developed", shared(exhibit, f"{basis}_to_ultimate"))
    exhibit = with_shares(exhibit, f"{basis}_")
    exhibit, notes = with_premium(exhibit, base, levels, year, known, period)
    exhibit = exhibit.then("The pooled ratio", known)
    exhibit = with_pooled_ratio(exhibit, f"{basis}_latest", f"{basis}_")
    exhibit = with_bf(with_expected(exhibit, "prior"), [basis])
    if "adjusted_claims" in exhibit.columns:
        exhibit = exhibit.slip(*ADJUSTED_IN_ULTIMATE, ultimate="adjusted_claims + reserve")
    return exhibit, notes
