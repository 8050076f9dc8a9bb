"""Excess of loss reinsurance, which applies to each large claim."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Integers, is_list, number
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.methods.steps.columns import every_year

MEASURES = ("paid", "reported", "ultimate")


def each_year(values: Any, years: tuple[Hashable, ...], name: str) -> Any:
    """A treaty's term for each year, where one figure stands for all."""
    return values if is_list(values) else [number(values, name.capitalize())] * len(years)


def read_large_claims(
    table: Any, retention: Any, limit: Any, data: dict[str, Any]
) -> dict[str, Any]:
    """Their columns, or none if there is no excess of loss. `data` has the totals by year."""
    if table is None and retention is None and limit is None:
        return {}
    if table is None or retention is None:
        raise DataError(
            "Excess of loss applies to each occurrence, so it needs the large claims and the "
            "retention. If the ceded or net amounts are known, give those alone."
        )
    if any(name.endswith(MEASURES) and not name.startswith("gross") for name in data):
        raise DataError("Give the large claims, or the ceded or net amounts, but not both.")
    keys = set(table) if isinstance(table, pd.DataFrame | Mapping) else set()
    if "origin" not in keys or not keys & {*MEASURES} or not np.size(table["origin"]):
        raise DataError(f"List each large claim's origin, and some of: {', '.join(MEASURES)}.")
    return {key: np.ravel(table[key]).tolist() for key in ("origin", *MEASURES) if key in keys}


def with_excess(
    exhibit: Exhibit,
    years: tuple[Hashable, ...],
    claims: dict[str, Any],
    retention: Any,
    limit: Any,
    notes: list[str],
) -> tuple[Exhibit, Integers]:
    """The table of large claims, with what each cedes, and the position of each one's year."""
    labels = [*map(str, years)]
    if unknown := [origin for origin in claims["origin"] if str(origin) not in labels]:
        raise DataError(f"A large claim is from {unknown[0]}. The years are {listed(labels)}.")
    at = np.array([labels.index(str(origin)) for origin in claims["origin"]])
    rows = tuple(f"{k} ({origin})" for k, origin in enumerate(claims["origin"], 1))
    exhibit = exhibit.then("Large claims", rows, by="claim")
    for name, term in {"retention": retention, "limit": limit}.items():
        if term is not None:
            each = every_year(each_year(term, years, f"the {name}"), years, f"the {name}")
            values = each[at] if is_list(term) else each[0]
            exhibit = exhibit.given(name, name.capitalize(), values, kind="average")
    measures = [m for m in MEASURES if m in claims]
    for m in measures:
        layer = f"max(claim_{m} - retention, 0)"
        exhibit = (
            exhibit.given(f"claim_{m}", m.capitalize(), every_year(claims[m], rows, f"{m} claims"))
            .computed(
                f"layer_{m}", f"Ceded {m}", layer if limit is None else f"min({layer}, limit)"
            )
            .slip(
                "whole claim ceded",
                "The insurer keeps each large claim up to the retention.",
                **{f"layer_{m}": f"claim_{m}"},
            )
        )
        if limit is not None:
            advice = "What is above the top of the layer comes back to the insurer."
            exhibit = exhibit.slip("limit left out", advice, **{f"layer_{m}": layer})
    if not any(exhibit.values(f"layer_{m}").any() for m in measures):
        notes.append("No listed claim is above the retention. Check that the units agree.")
    return exhibit, at
