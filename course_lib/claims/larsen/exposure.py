"""The exposure e_i,m,g of section 5.1, from policies or from a table by origin."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.dates import read_date_columns
from course_lib.claims.larsen.histories import Histories, Term
from course_lib.claims.record_columns import read_amounts
from course_lib.core.arrays import Array, Integers, by_origin
from course_lib.core.errors import DataError, listed
from course_lib.core.periods import MONTHS


def exposure_cells(claims: Histories, exposure: Any) -> tuple[pd.DataFrame, list[str]]:
    """The exposure by the codes of origin, season and the policy's covariates, and any notes.

    What is given by origin alone is spread evenly over the seasons. None is 1 for each origin.
    """
    if not isinstance(exposure, pd.DataFrame):
        given = 1.0 if exposure is None else exposure
        amounts = by_origin(given, claims.triangle.origins, "exposure")
        exposure = pd.DataFrame({"origin": claims.triangle.origins, "exposure": amounts})
    if {"start_date", "end_date"} <= set(exposure):
        names = list(claims.covariates)
    elif {"origin", "exposure"} <= set(exposure):
        names = ["origin", "season", *claims.covariates]
    else:
        raise DataError(
            f"The exposure has the columns {listed(exposure.columns, 20)}. Give policies with a "
            "start_date and an end_date, or a table with an origin and an exposure."
        )
    codes = {
        name: _codes(exposure[name], claims.terms[name])
        for name in names
        if name in exposure and name in claims.terms
    }
    notes = [
        f"No claim has the {name} {listed(exposure[name][level < 0].unique())}, so none is "
        "expected from that exposure."
        for name, level in codes.items()
        if name != "origin" and (level < 0).any()
    ]
    cells = _by_origin(exposure, codes) if "origin" in codes else _earned(exposure, codes, claims)
    if not (kept := (cells.to_numpy() >= 0).all(axis=1) & (cells["exposure"].to_numpy() > 0)).all():
        cells = cells[kept]
    if "season" not in cells and claims.seasons > 1:
        cells = cells.merge(pd.DataFrame({"season": range(claims.seasons)}), how="cross")
        cells["exposure"] /= claims.seasons
    keys = [name for name in cells if name != "exposure" and name in claims.terms]
    return cells.groupby(keys, as_index=False)[["exposure"]].sum(), notes


def _codes(column: pd.Series, term: Term) -> Integers:
    """Each row's level, or -1 if no claim has it. 2020, 2020.0 and "2020" are one level."""
    for row in column.index[column.isna()][:1]:
        raise DataError(f"Row {row} of the exposure: {column.name} is blank. Give its level.")
    known: dict[Any, int] = {str(label): code for code, label in enumerate(term.labels)}
    known |= {label: code for code, label in enumerate(term.labels)}
    rows, values = pd.factorize(column)
    return np.array([known.get(v, known.get(str(v), -1)) for v in values], dtype=np.int64)[rows]


def _by_origin(table: pd.DataFrame, codes: dict[Hashable, Integers]) -> pd.DataFrame:
    amounts = read_amounts(table["exposure"], lambda k: f"Row {table.index[k]} of the exposure")
    for k in np.flatnonzero(amounts < 0)[:1]:
        raise DataError(
            f"The exposure of origin {table['origin'].iloc[k]} is {amounts[k]:g}. Give 0 or more."
        )
    return pd.DataFrame({**codes, "exposure": amounts})


def _earned(
    policies: pd.DataFrame, codes: dict[Hashable, Integers], claims: Histories
) -> pd.DataFrame:
    """The years of cover in each interval i_m. A policy covers its first and its last day."""
    if policies.empty:
        raise DataError("The table of policies has no rows. Give one for each policy.")
    start, end = read_date_columns(
        {"start date": policies["start_date"], "end date": policies["end_date"]},
        lambda k: f"Row {policies.index[k]} of the policies",
        None,
    )
    for k in np.flatnonzero(end < start)[:1]:
        raise DataError(
            f"Row {policies.index[k]} of the policies ends on {end[k]}, before it starts on "
            f"{start[k]}. Correct one of the two dates."
        )
    months = MONTHS[claims.triangle.period] // claims.seasons
    edges = claims.first_month - 12 * 1970 + months * np.arange(claims.D * claims.seasons + 1)
    days = edges.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    levels = pd.DataFrame({**codes, "origin": np.zeros(len(policies), dtype=np.int64)})
    kind = levels.groupby(list(levels), sort=False).ngroup().to_numpy()
    kinds, first, last = levels.drop_duplicates(), start.astype(np.int64), end.astype(np.int64)

    def years_in(n: int) -> Array:
        covered = np.minimum(last + 1, days[n + 1]) - np.maximum(first, days[n])
        return np.bincount(kind, np.maximum(covered, 0)) / 365.25

    return pd.concat(
        kinds.assign(origin=n // claims.seasons, season=n % claims.seasons, exposure=years_in(n))
        for n in range(len(days) - 1)
    )
