"""The number of claims: the Poisson GLM of (3.4) and (4.1), with the exposure as offset."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np
import pandas as pd

from course_lib.claims.larsen.design import Coding, Design, distinct_rows
from course_lib.claims.larsen.glm import EXACT, RESAMPLED, flat_start, maximise, standard_errors
from course_lib.claims.larsen.histories import Codes, Histories, Term
from course_lib.claims.larsen.matrix import Matrix
from course_lib.claims.sparse_origins import stray_origins, trust
from course_lib.core.arrays import Array, Integers, Mask
from course_lib.core.errors import DataError, listed

LARGEST_MATRIX = 50_000_000


@dataclass(frozen=True, eq=False)
class Grid:
    """Every cell (i, m, j, g) that has exposure, past and future."""

    terms: tuple[Term, ...]
    codes: Codes
    exposure: Array
    past: Mask
    cell: Integers
    """The cell of each reported claim."""
    trend: bool
    trusted: Array
    """1 in each cell, but less at a delay that few claims have reached, and 0 in a stray origin."""

    def counts(self, weights: Array | None = None) -> Array:
        """N_imjg, with each claim counted `weights` times."""
        return np.bincount(self.cell, weights, len(self.past)).astype(float)


@dataclass(frozen=True, eq=False)
class Counts:
    """The fitted GLM, and E[N] in every cell of the grid."""

    design: Design
    beta: Array
    errors: Array | None
    means: Array
    used: Integers
    """The cells that were fitted, which are the rows of X."""
    X: Matrix


def count_grid(
    claims: Histories, exposure: pd.DataFrame, delay_by: tuple[Hashable, ...], *, trend: bool
) -> Grid:
    """Cross the exposure with the delays, and with the covariates that policies do not have."""
    if unknown := [name for name in delay_by if name not in claims.covariates]:
        raise DataError(f"`delay_by` names {listed(unknown)}. Choose among the model's covariates.")
    count = len(claims.ids)
    own = [name for name in claims.covariates if name not in exposure]
    parts = [{name: exposure[name].to_numpy() for name in exposure}]
    groups: list[list[Hashable]] = [["delay"], own]
    for group in filter(None, groups):
        _, examples = distinct_rows((claims.codes[name] for name in group), count)
        parts.append({name: claims.codes[name][examples] for name in group})
    lengths = [len(next(iter(part.values()))) for part in parts]
    cells = prod(lengths)
    if cells * sum(len(term.labels) for term in claims.terms.values()) > LARGEST_MATRIX:
        raise DataError(
            f"The periods, seasons and covariates make {cells:,} cells of claim counts, which is "
            "too many to fit. Use a longer period, or fewer covariates or levels."
        )
    crossing = zip(parts, np.indices(lengths).reshape(len(parts), -1), strict=True)
    grid = {name: values[rows] for part, rows in crossing for name, values in part.items()}
    names = list(claims.terms)
    order = np.lexsort([grid[name] for name in reversed(names)])
    grid = {name: values[order] for name, values in grid.items()}
    # The grid's rows differ and come first, so each is numbered by its place.
    both = (np.append(grid[name], claims.codes[name]) for name in names)
    cell = distinct_rows(both, cells + count)[0][cells:]
    for n in np.flatnonzero(cell >= cells)[:1]:
        place = ", ".join(
            f"{name} {claims.terms[name].labels[claims.codes[name][n]]}"
            for name in names
            if name in exposure
        )
        raise DataError(f"Claim {claims.ids[n]} has no exposure behind it. Give some for {place}.")

    # The reporting pattern r(m, j, g) is one factor, with a level for each combination.
    codes = {name: grid[name] for name in names}
    crossed = [claims.terms[name] for name in (*delay_by, "season", "delay") if name in codes]
    terms = [term for term in claims.terms.values() if term not in crossed]
    pattern = Term(
        " × ".join(str(term.name) for term in crossed),
        tuple(", ".join(map(str, labels)) for labels in product(*(t.labels for t in crossed))),
    )
    codes[pattern.name] = np.ravel_multi_index(
        [codes[term.name] for term in crossed], [len(term.labels) for term in crossed]
    )
    past = codes["origin"] + codes["delay"] < claims.D
    trend = trend and claims.D > 1
    sizes = np.bincount(claims.codes["origin"], minlength=claims.D)
    strays = stray_origins(sizes)
    sizes[:strays] = 0
    by_delay = trust(sizes.astype(float), claims.triangle.ages, len(claims.ids)) ** 2
    trusted = by_delay[codes["delay"]] * (codes["origin"] >= strays)
    return Grid((*terms, pattern), codes, grid["exposure"], past, cell, trend, trusted)


def fit_counts(
    grid: Grid, weights: Array | None = None, near: Counts | None = None
) -> Counts | None:
    """Fit the past cells, or return None if they set no bound on the future ones.

    A level with no claims has a factor of 0, as in the chain ladder. `weights` are a bootstrap
    sample's, which needs no standard errors, and is found sooner from the original fit, `near`.
    """
    live = grid.trusted > 0
    N = grid.counts(weights) * live
    if not N.any():
        return None
    codings = []
    for term in grid.terms:
        seen = np.bincount(grid.codes[term.name], N, len(term.labels)) > 0
        if term.name == "origin" and grid.trend:
            codings.append(Coding.trend(term))
        else:
            codings.append(Coding.factor(term, np.flatnonzero(seen)[:, None].tolist()))
            live &= seen.take(grid.codes[term.name])
    used = np.flatnonzero(live & grid.past)
    exposure, N = grid.exposure[used], N[used]
    if near is None:
        design = Design(tuple(codings))
        X = design.matrix({name: codes[used] for name, codes in grid.codes.items()}, len(used))
        start, last_step = flat_start("poisson", X.width, exposure, N), EXACT
    else:
        design, X = near.design, near.X.rows(np.flatnonzero(live[near.used]))
        start, last_step = near.beta, RESAMPLED
    design, kept, _ = design.identified(X)
    X = X.columns(kept)
    if (beta := maximise("poisson", X, exposure, N, start[kept], last_step)) is None:
        return None
    errors = standard_errors("poisson", X, exposure, beta) if weights is None else None
    effects = design.effects(beta).items()
    eta = beta[0] + sum(log_f.take(grid.codes[name]) for name, log_f in effects)
    means = np.where(live, grid.exposure * np.exp(eta), 0)
    return Counts(design, beta, errors, np.where(grid.past, means, means * grid.trusted), used, X)
