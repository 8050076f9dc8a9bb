"""How an exhibit ends: IBNR is the ultimate less reported claims, and unpaid is it less paid."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from course_lib.core.errors import listed
from course_lib.core.exhibit import Exhibit
from course_lib.methods.steps.checks import require_one_unit
from course_lib.methods.steps.tables import shared, table

BALANCES = {"reported": "IBNR", "paid": "Unpaid"}
"""What is left of an ultimate after each kind of claims."""


_ADVICE = {
    "reported": "Subtract reported claims, whatever was developed.",
    "paid": "Subtract paid claims: unpaid is case plus IBNR.",
}
_ALSO = {
    "reported": ("IBNR", "IBNR reserve"),
    "paid": ("Unpaid", "Unpaid claim estimate", "Total unpaid"),
}


def with_to_date(exhibit: Exhibit, basis: str, amounts: Any) -> Exhibit:
    """Add the reported or paid claims to date, as BASIS_latest."""
    also = (basis, f"actual {basis}", *["incurred"] * (basis == "reported"))
    return exhibit.given(f"{basis}_latest", f"{basis.capitalize()} claims", amounts, also=also)


def with_amounts(exhibit: Exhibit, basis: str, amounts: pd.Series) -> Exhibit:
    """`with_to_date`, in a table of the amounts' own years."""
    exhibit = table(exhibit, f"{basis.capitalize()} claims", amounts.index)
    return with_to_date(exhibit, basis, amounts)


def with_balance(
    exhibit: Exhibit, less: str, name: str, heading: str, ultimate: str = "ultimate", of: str = ""
) -> Exhibit:
    """Take the claims LESS_latest from an ultimate, with the slips of taking the others, or none.

    Where there are two projections, `of` is the basis of this one.
    """
    (other,), word = BALANCES.keys() - {less}, BALANCES[less]
    also = [f"{of} {word}"] * bool(of) + [*_ALSO[less]] * (ultimate == "ultimate")
    exhibit = exhibit.computed(name, heading, f"{ultimate} - {less}_latest", also=also)
    exhibit = exhibit.slip(f"ultimate for {word}", _ADVICE[less], **{name: ultimate})
    if f"{other}_latest" not in exhibit.columns:
        return exhibit
    slip = "unpaid for IBNR" if less == "reported" else "IBNR for unpaid"
    return exhibit.slip(slip, _ADVICE[less], **{name: f"{ultimate} - {other}_latest"})


def with_balances(exhibit: Exhibit, bases: Sequence[str] = (), *, reserve: str) -> Exhibit:
    """The columns ibnr and unpaid, each for the years that have such claims to date.

    The one that takes away the claims `reserve` is named reserve. With two `bases`, each has its
    own BASIS_ultimate, and so its own BASIS_ibnr and BASIS_unpaid.
    """
    for less, word in BALANCES.items():
        for of in bases if bases[1:] else [""]:
            prefix, heading = (f"{of}_", f"{word}, from {of}") if of else ("", word)
            name = "reserve" if less == reserve and not of else prefix + word.lower()
            if f"{less}_latest" in exhibit.columns and name not in exhibit.columns:
                years = shared(exhibit, ultimate := f"{prefix}ultimate", f"{less}_latest")
                exhibit = table(exhibit, word, years)
                exhibit = with_balance(exhibit, less, name, heading, ultimate, of)
    return exhibit


def with_reserves(exhibit: Exhibit) -> Exhibit:
    """After an ultimate from counts and severities, whose units may not be those of the claims.

    `reserve` is unpaid if there are paid claims, and otherwise IBNR.
    """
    known = [basis for basis in BALANCES if f"{basis}_latest" in exhibit.columns]
    for less in known:
        ours, theirs = (exhibit.values(name).sum() for name in ("ultimate", f"{less}_latest"))
        require_one_unit(ours, theirs, f"The ultimates and the {less} claims")
        name = "reserve" if less == known[-1] else "ibnr"
        exhibit = with_balance(exhibit, less, name, "Unpaid claims" if less == "paid" else "IBNR")
    return exhibit


def with_ultimate(exhibit: Exhibit, paid: Any) -> Exhibit:
    """The other way round: from the unpaid claims, `reserve`, to the ultimate."""
    exhibit = with_to_date(exhibit, "paid", paid)
    return exhibit.computed("ultimate", "Ultimate claims", "reserve + paid_latest")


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
