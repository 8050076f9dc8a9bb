"""The ULAE ratio W: each calendar year's paid ULAE over a measure of that year's claims work."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from course_lib.core.arrays import is_list, number, whole_number
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.checks import one_of, require_share
from course_lib.methods.steps.columns import every_year, years_of

BY = "calendar year"


def with_expected_paid(
    exhibit: Exhibit, years: tuple[Hashable, ...], ultimate: Any, pattern: Any
) -> Exhibit:
    """Open the table by calendar year with Σ_i μ_i γ_t−i, the payments that were to be expected."""
    origins = years_of(ultimate)
    labels = [*map(str, origins)]
    if missing := [year for year in years if str(year) not in labels]:
        raise DataError(f"There are no expected ultimate claims for {listed(missing)}. Give them.")
    at, count = np.array([labels.index(str(year)) for year in years]), len(origins)
    if isinstance(pattern, Pattern):
        shares = np.diff(pattern.shares, prepend=0)
    else:
        given = pattern if is_list(pattern) else [pattern]
        shares = np.array([number(share, "A share of the payment pattern") for share in given])
        if shares.sum() > 1.005 or (len(shares) < count and shares.sum() < 0.995):
            raise DataError(
                f"The payment pattern's shares add to {shares.sum():.4g}. Give the share that is "
                f"paid in each year, and not to date, for {count} years or until they add to 1."
            )
    shape = Triangle.from_cumulative([[0] * (count - i) for i in range(count)], origins)
    return (
        exhibit.then("Expected claims", origins)
        .given("prior", "Expected ultimate", every_year(ultimate, origins, "the ultimate claims"))
        .then("Payment pattern", ages_in_months(shape), by="age")
        .given("gamma", "Share paid in the year", np.pad(shares, (0, count))[:count], kind="share")
        .then("", shape)
        .computed("payments", "Expected payments", "prior * gamma")
        .then("ULAE ratio", years, by=BY)
        .taken(
            "expected_paid",
            "Expected paid claims",
            "payments",
            f"along the year's diagonal, with no business before {origins[0]}",
            where=lambda to, of: of.i + of.j == at[to.i],
        )
    )


def with_ratio(exhibit: Exhibit, base: str, selected: Any, average: str, latest: Any) -> Exhibit:
    """Add each year's ratio of "paid_ulae" to the column `base`, and the single figure "ratio"."""
    look: dict[str, Any] = {"kind": "share", "also": ("W", "selected ratio", "selected")}
    if base:
        column = exhibit.columns[base]
        for row in np.flatnonzero(column.values <= 0)[:1]:
            raise DataError(
                f"{column.heading} of {column.rows.named(row)} is {column.values[row]:g}, which "
                "gives no ratio. Leave that year out, or try the Mango-Allen method."
            )
        exhibit = exhibit.computed(
            "yearly", "ULAE ratio", f"paid_ulae / {base}", kind="share", also=("ratio",)
        )
    if selected is not None:
        require_share(selected := number(selected, "The ULAE ratio"), "The ULAE ratio")
        return exhibit.given("ratio", "Selected ratio W", selected, **look)
    one_of(average, ("volume", "simple"), "The average of the ULAE ratios")
    count = len(exhibit.origins)
    used = count if latest is None else whole_number(latest, "The number of years", least=1)
    note = f"over {'all the' if used >= count else f'the latest {used}'} years, as none is selected"
    way: dict[str, Any] = {"source": "paid_ulae", "over": base}
    way = way if average == "volume" else {"source": "yearly", "how": "simple"}
    only = np.arange(count) >= count - used
    exhibit = exhibit.taken(
        "ratio", "Average ratio W", note=note, only=only, single=True, **way, **look
    )
    if exhibit["ratio"] > 1:
        raise DataError(
            f"Paid ULAE is {exhibit['ratio']:.3g} times the claims. Check which column is which, "
            "and that their units agree."
        )
    return exhibit
