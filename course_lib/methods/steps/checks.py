"""What the techniques refuse, and how a refusal names the cells at fault."""

from collections.abc import Collection, Hashable, Sequence
from typing import Any

import numpy as np

from course_lib.core.arrays import Array, Mask, number
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.triangle import Triangle, require_triangle


def one_of(value: Any, choices: Collection[str], name: str) -> None:
    """Refuse a word that is not among the choices."""
    if not isinstance(value, str) or value not in choices:
        raise DataError(f"{name} is {value!r}. Choose from: {', '.join(choices)}.")


def rate_of_change(value: Any, name: str) -> float:
    """A trend or a rate change. Either 5 or 1.05 is refused, as it is more likely to mean 5%."""
    if not -1 < (rate := number(value, name)) < 1:
        raise DataError(f"{name} is {rate:g}, or {rate:.0%}. Write it as 0.05 for 5%.")
    return rate


def require_share(values: Any, name: str, most: float = 1) -> None:
    """Refuse a share or a ratio that is negative, or that looks like 5 for 5%."""
    for value in np.ravel(values):
        if value < 0 or value > most:
            advice = f"For {value:g}%, write {value / 100:g}." if value > 0 else "Give 0 or more."
            raise DataError(f"{name} is {value:g}. {advice}")


def require_one_unit(one: float, other: float, names: str) -> None:
    """Exams often give claims in thousands and severities in dollars."""
    if one > 0 and other > 0 and not 1 / 300 < one / other < 300:
        raise DataError(
            f"{names} seem to be in different units: {one:,.6g} against {other:,.6g}. "
            "If one is in thousands, put both in the same."
        )


def cells_named(triangle: Triangle, cells: Mask) -> str:
    """Such as "2022 at 12 months, 2023 at 24 months"."""
    ages = ages_in_months(triangle, cells.shape[1])
    return listed((f"{triangle.origins[i]} at {ages[j]} months" for i, j in np.argwhere(cells)), 4)


def refuse(triangle: Triangle, cells: Mask, message: str) -> None:
    """If there are any such cells, raise the message with their names in place of {}."""
    if cells.any():
        raise DataError(message.format(cells_named(triangle, cells)))


def require_alike(**triangles: Any) -> None:
    """Refuse triangles that do not have the same origins, ages and latest diagonal."""
    (first_name, first), *others = (
        (name.replace("_", " "), require_triangle(value, name, late_start=True))
        for name, value in triangles.items()
    )
    for name, other in others:
        if [*map(str, other.origins)] != [*map(str, first.origins)]:
            raise DataError(
                f"The {first_name} triangle has the origins {listed(first.origins, 12)}, and the "
                f"{name} triangle has {listed(other.origins, 12)}. Give both the same."
            )
        if other.development != first.development:
            raise DataError(
                f"The {first_name} triangle develops by {first.development}, and the {name} "
                f"triangle by {other.development}. Give both the same ages."
            )
        for i in np.flatnonzero(other.ages != first.ages)[:1]:
            own, its = (ages_in_months(t)[t.ages[i]] for t in (first, other))
            raise DataError(
                f"Origin {first.origins[i]} runs to {own} months in the {first_name} triangle, and "
                f"to {its} in the {name} triangle. Give both at the same date."
            )


def require_counts(**counts: Triangle | None) -> None:
    """Refuse a negative count, and more claims `closed` than `reported`."""
    for name, own in counts.items():
        if own:
            refuse(own, own.values < 0, f"The {name} counts are negative for {{}}. Check them.")
    if (reported := counts.get("reported")) and (closed := counts.get("closed")):
        over = "More claims are closed than reported for {}. Check that the two are not swapped."
        refuse(closed, closed.values > reported.values + 1e-9, over)


def require_enough(
    origins: Sequence[Hashable], closed: Array, ultimate: Array, slack: float = 0.5
) -> None:
    """Refuse an ultimate count that is below the closed count, by more than it may be rounded."""
    for i in np.flatnonzero(closed > ultimate + slack)[:1]:
        raise DataError(
            f"Origin {origins[i]} has closed {closed[i]:,g} claims, but its ultimate count is "
            f"{ultimate[i]:,g}. Give at least as many."
        )
