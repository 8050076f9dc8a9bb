"""What the development technique is given: paid and reported claims, each with its own pattern."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from course_lib.core.arrays import Array, by_origin
from course_lib.core.errors import DataError, listed
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.columns import every_year, one_each, years_of

_LABELLED = Triangle | pd.Series | Mapping


def selections_of(
    data: dict[str, Any], cdfs: dict[str, Any], own: dict[str, Any], shared: tuple[Any, Any]
) -> dict[str, dict[str, Any]]:
    """The factors and tail of each triangle that is developed. Nothing given goes unused."""
    developed = [b for b, x in data.items() if isinstance(x, Triangle) and b not in cdfs]
    for basis in own:
        if basis in cdfs and basis not in data:
            raise DataError(f"There are {basis} CDFs, but no {basis} claims. Give those too.")
        if basis not in developed and any(x is not None for x in own[basis]):
            raise DataError(
                f"The {basis} factors and tail need a {basis} triangle, with no CDFs. For latest "
                "amounts, give each origin's CDF, with any tail in it."
            )
    if not developed and not cdfs:
        raise DataError("Give a triangle of paid or reported claims, or latest amounts with CDFs.")
    if any(x is not None for x in shared) and len(developed) != 1:
        raise DataError(
            "Say whose these are, with paid_factors, reported_factors, paid_tail or reported_tail."
            if developed
            else "CDFs already run to ultimate. Leave out the factors and the tail."
        )
    found = {}
    for basis in developed:
        pairs = zip(("factors", "tail"), own[basis], shared, strict=True)
        given = [(name, x) for name, *both in pairs for x in both if x is not None]
        found[basis] = dict(given)
        if len(found[basis]) < len(given):
            raise DataError(f"The {basis} factors or tail are given twice. Keep one.")
    return found


def latest_amounts(data: dict[str, Any], cdfs: dict[str, Any]) -> dict[str, pd.Series]:
    """Each by origin. One may have only some of the other's origins."""
    own = {basis: years_of(x) for basis, x in data.items() if isinstance(x, _LABELLED)}
    labelled = (x for x in (*data.values(), *cdfs.values()) if isinstance(x, _LABELLED))
    usual = years_of(next(labelled, next(iter(data.values()))), alone=0)
    amounts = {}
    for basis, values in data.items():
        origins = own.get(basis) or usual
        found = every_year(values, origins, f"{basis} claims", signed=True)
        amounts[basis] = pd.Series(found, [*origins])
    few, *many = sorted(([*map(str, x.index)] for x in amounts.values()), key=len)
    if many and not {*few} <= {*many[0]}:
        raise DataError(
            f"The reported claims have the origins {listed(amounts['reported'].index, 12)}, and "
            f"the paid have {listed(amounts['paid'].index, 12)}. Give both the same."
        )
    return amounts


def read_cdf(values: Any, origins: pd.Index, basis: str, notes: list[str]) -> Array:
    """Each origin's factor to ultimate, with a note if they look like something else."""
    cdf = one_each(values, [*origins], f"{basis} CDF")
    cdf = by_origin(cdf, [*origins], f"{basis} CDF", above=0)
    if cdf.min() < 0.8 or cdf[0] > max(cdf[-1], 1):
        notes.append(
            f"The {basis} CDFs are unusual. Check that they are factors, not shares, and that the "
            "youngest origin has the factor for the youngest age."
        )
    return cdf
