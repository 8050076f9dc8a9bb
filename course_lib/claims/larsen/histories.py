"""Claim records as Larsen's marks, (2.2) and (2.3): each claim's state at every period's end."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.dates import period_end, period_number
from course_lib.claims.records import ClaimRecords
from course_lib.core.arrays import Array, Integers, Mask, is_list, whole_number
from course_lib.core.errors import DataError, listed
from course_lib.core.periods import months_in
from course_lib.core.triangle import Triangle

MOST_LEVELS = 50
RESERVED = {"origin", "season", "delay", "development", "band", "closed", "exposure", "claims"}
RESERVED |= {"fitted", "base", "claim_id", "state", "before", "movement", "closed after"}

Codes = Mapping[Hashable, Integers]
"""For each term, the position of every row's level among the term's labels."""


@dataclass(frozen=True)
class Term:
    """One factor of a GLM, such as f_J. Levels before `first` cannot occur."""

    name: Hashable
    labels: tuple[Any, ...]
    ordered: bool = False
    first: int = 0


@dataclass(frozen=True, eq=False)
class Histories:
    """The reported claims. Columns of S and U are development periods k, from the accident."""

    ids: pd.Index
    terms: dict[Hashable, Term]
    """Origin i, delay j, the season m if there are several, and the covariates g."""
    codes: Codes
    covariates: tuple[Hashable, ...]
    S: Array
    """The accumulated amount. Past the valuation date it stays at its latest value."""
    U: Mask | None
    """Whether the claim is closed, if settlement is modelled."""
    basis: str
    triangle: Triangle
    case_estimates: Array
    """By origin: the part of the triangle's latest amounts that is not yet paid."""
    first_month: int
    seasons: int
    notes: tuple[str, ...]

    @property
    def D(self) -> int:
        """The number of origins, and of development periods."""
        return self.S.shape[1]

    @property
    def ages(self) -> Integers:
        """Each claim's latest development period."""
        return self.D - 1 - self.codes["origin"]


def names_in(names: Any) -> tuple[Hashable, ...]:
    """One name or several, without repeats."""
    return tuple(dict.fromkeys(names)) if is_list(names) else (names,)


def claim_histories(
    records: ClaimRecords,
    covariates: Iterable[Hashable] | None,
    period: str,
    seasons: int,
    basis: str | None,
    settlement: bool,
) -> Histories:
    """Follow each claim to the valuation date. A period with no transaction is a movement of 0."""
    rows, months = records.rows, months_in(period)
    now = int(period_number(records.valuation, period))
    if records.valuation != (end := period_end(now, period)):
        raise DataError(
            f"The records stop on {records.valuation}, and the model needs whole {period}s. Cut "
            f"them with .at('{period_end(now - 1, period)}'), or with .at('{end}') if they are "
            "complete to that date."
        )
    if months % (seasons := whole_number(seasons, "The number of seasons", least=1)):
        raise DataError(f"A {period} does not split into {seasons} seasons of whole months.")
    basis = records.choose_basis(basis)
    tetrahedron = records.quiet_tetrahedron(period)
    triangle, notes = tetrahedron.triangle(basis), list(tetrahedron.warnings)

    accident = period_number(rows.accident, period)
    D = triangle.shape[0]
    codes: dict[Hashable, Integers] = {
        "origin": accident - accident.min(),
        "delay": period_number(rows.report, period) - accident,
    }
    terms = [
        Term("origin", triangle.origins, ordered=True),
        Term("delay", tuple(range(codes["delay"].max() + 1)), ordered=True),
    ]
    if seasons > 1:
        codes["season"] = period_number(rows.accident, "month") % months // (months // seasons)
        terms.append(Term("season", tuple(range(1, seasons + 1)), ordered=True))
    chosen = records.covariates if covariates is None else names_in(covariates)
    for name in chosen:
        term, codes[name] = _covariate(records, name)
        terms.append(term)

    cell = rows.claim * D + period_number(rows.date, period) - accident[rows.claim]

    def accumulated(changes: Array) -> Array:
        return np.bincount(cell, changes, len(accident) * D).reshape(-1, D).cumsum(axis=1)

    changes, unpaid = rows.payment, np.zeros(D)
    if basis == "incurred" and rows.case_estimate is not None:
        changes = changes + rows.changes(rows.case_estimate)
        unpaid = np.bincount(codes["origin"], rows.latest(rows.case_estimate), D).astype(float)
    S = _without_rounding_error(accumulated(changes), rows.total_by_claim(np.abs(changes)))
    if (negative := (S < 0).any(axis=1)).any():
        notes.append(
            f"The {basis} amount of claim {listed(rows.ids[negative])} falls below zero. The "
            "model has no such state, and treats the amount as zero while it is negative."
        )
    U = None
    if settlement and (closed := rows.is_closed) is not None:
        U = accumulated(rows.changes(closed.astype(float))) > 0
    return Histories(
        ids=rows.ids,
        terms={term.name: term for term in terms},
        codes=codes,
        covariates=chosen,
        S=np.maximum(S, 0),
        U=U,
        basis=basis,
        triangle=triangle,
        case_estimates=unpaid,
        first_month=int(accident.min()) * months,
        seasons=seasons,
        notes=tuple(notes),
    )


def _without_rounding_error(S: Array, turnover: Array) -> Array:
    """Paying a case estimate must be no movement, though floating point may leave a tiny one."""
    noise = 1e-11 * turnover
    S[np.abs(S) <= noise[:, None]] = 0
    for k in range(1, S.shape[1]):
        S[:, k] = np.where(np.abs(S[:, k] - S[:, k - 1]) <= noise, S[:, k - 1], S[:, k])
    return S


def _covariate(records: ClaimRecords, name: Hashable) -> tuple[Term, Integers]:
    """A covariate's levels, in sorted order, and each claim's level as in its latest row."""
    if name not in records.covariates:
        known = listed(records.covariates, 20) or "none"
        raise DataError(f"The records have no covariate {name!r}. They have: {known}.")
    leave_out = "or leave it out by listing the others, as in covariates=[]."
    if name in RESERVED:
        raise DataError(f"The model has its own {name!r}. Rename that column, {leave_out}")
    column = records.rows.covariates[name].iloc[records.rows.last_of_claim]
    codes, labels = pd.factorize(column, sort=True)
    if (codes < 0).any():
        raise DataError(
            f"{name} is blank for claim {listed(records.rows.ids[codes < 0])}. "
            f"Give those claims a level such as 'unknown', {leave_out}"
        )
    if len(labels) > MOST_LEVELS:
        raise DataError(
            f"{name} has {len(labels):,} different values, and each would need its own factor. "
            f"Group it into at most {MOST_LEVELS} levels, {leave_out}"
        )
    ordered = pd.api.types.is_numeric_dtype(column) or getattr(column.dtype, "ordered", False)
    return Term(name, tuple(labels), bool(ordered)), codes.astype(np.int64)
