"""What the fit had to assume, in the words that the reader sees."""

from collections.abc import Hashable, Iterator

import numpy as np
import pandas as pd

from course_lib.claims.larsen.counts import Grid
from course_lib.claims.larsen.histories import Histories
from course_lib.claims.larsen.movements import (
    FEWEST,
    LARGEST_ALPHA,
    OWN_TAIL,
    STATES,
    Marks,
    Movements,
)
from course_lib.claims.larsen.regression import ENOUGH
from course_lib.claims.sparse_origins import scaled_down_note
from course_lib.core.arrays import Array
from course_lib.core.errors import DataError, listed


def pooled_levels(marks: Marks) -> pd.DataFrame:
    """A row for each group of levels that share one factor."""
    rows = [
        (name, coding.term.name, coding.label(group))
        for name, fit in marks.regressions.items()
        for coding in fit.design.codings
        for group in coding.groups
        if len(group) > 1
    ]
    return pd.DataFrame(rows, columns=["component", "term", "levels"])


def count_notes(grid: Grid) -> Iterator[str]:
    """An origin or a reporting pattern that leaves some exposure with no claims to come."""
    N, delay = grid.counts(), grid.codes["delay"]
    if strays := int(N[grid.trusted == 0].sum()):
        yield (
            f"The oldest origins hold only {strays:,} of the {N.sum():,.0f} claims, so they say "
            "nothing of how many claims are reported, or how late they move. Their claims still "
            "count in the reserve."
        )
    thin = (grid.trusted > 0) & (grid.trusted < 1)
    yield from scaled_down_note("The number of claims at delay", np.bincount(delay, N * thin) > 0)
    for term in grid.terms:
        codes, size = grid.codes[term.name], len(term.labels)
        claims, past, future = (np.bincount(codes, w, size) > 0 for w in (N, grid.past, ~grid.past))
        if term.name == "origin" and not grid.trend and (empty := future & ~claims).any():
            yield (
                f"Origin {listed(term.labels[n] for n in np.flatnonzero(empty))} has no claims, "
                "so none is expected later. origin_in_counts='trend' borrows from the others."
            )
        elif term.name != "origin" and (unseen := future & ~past).any():
            yield (
                f"No origin is old enough to show the {term.name} "
                f"({listed(term.labels[n] for n in np.flatnonzero(unseen))}), so no claims are "
                "expected there. Leave a covariate out of `delay_by` to borrow its pattern."
            )


def delay_notes(
    claims: Histories, grid: Grid, means: Array, delay_by: tuple[Hashable, ...]
) -> Iterator[str]:
    """Covariates whose levels plainly do not share the reporting pattern that they were given.

    Plainly: Pearson's test of level by delay rejects at 1 in 10,000, and the fit puts over 5% of
    the claims at another delay than their own.
    """
    N, fitted, names = grid.counts(), means * grid.past, []
    for name in (name for name in claims.covariates if name not in delay_by):
        cell, size = (
            grid.codes[name] * claims.D + grid.codes["delay"],
            len(claims.terms[name].labels),
        )
        seen, due = (np.bincount(cell, n, size * claims.D).reshape(size, -1) for n in (N, fitted))
        gap, used = seen - due, due >= 5
        freedom = used.sum() - used.any(axis=0).sum() - used.any(axis=1).sum() + 1
        statistic = (gap[used] ** 2 / due[used]).sum()
        misplaced = np.abs(gap).sum() / 2 / N.sum()
        if freedom > 0 and misplaced > 0.05:
            from scipy.special import chdtrc

            if chdtrc(freedom, statistic) < 1e-4:
                names.append(name)
    if names:
        yield (
            f"Claims are reported at different speeds by {listed(names)}, but share one reporting "
            f"pattern, so the IBNR may be far out. Try delay_by={[*delay_by, *names]!r}."
        )


def regression_notes(claims: Histories, data: Movements, marks: Marks) -> Iterator[str]:
    """Sparse levels, separation, and components with too little data."""
    fits = marks.regressions
    if len(groups := pooled_levels(marks)):
        yield (
            f"Sparse levels, with under {ENOUGH} amounts or cases of the rarer outcome, share a "
            f"factor with another level. The model's `pooled` lists the {len(groups)} groups."
        )
    if names := [repr(name) for name, fit in fits.items() if fit.separated]:
        yield (
            f"In {listed(names)}, some levels always have the same outcome (separation). Each "
            "factor gets one made-up case that counts half as yes and half as no, which keeps it "
            "finite."
        )
    if names := [
        f"{name!r} ({'always' if fit.y[0] else 'never'})"
        for name, fit in fits.items()
        if len(fit.y) and np.isinf(fit.beta[0]) and not name.endswith("large")
    ]:
        yield f"Only one outcome was seen in {listed(names)}, and it is taken as certain."
    if names := [f"{term} in {name!r}" for name, fit in fits.items() for term in fit.aliased]:
        yield f"Some factors cannot be told from other terms, and are left at 1: {listed(names)}."
    if names := [
        repr(n) for n, f in fits.items() if f.family == "gamma" and len(f.y) == len(f.beta)
    ]:
        yield f"{listed(names)}: one amount shows no spread, so the simulation gives it none."
    latest = claims.S[claims.ages < data.last, -1]
    for state, found in (("nil", latest == 0), ("positive", latest > 0)):
        if found.any() and not len(fits[f"{state}: rises"].y):
            yield f"No {state} claim has been followed for a period, so they stay as they are."


def tail_notes(data: Movements, marks: Marks, limit: float) -> Iterator[str]:
    """Borrowed, light and heavy tails. One with no mean is an error, unless claims are capped."""
    if not any(len(marks.rows[state]) for state in STATES):
        yield (
            "No rise counts as large, so there is no Pareto tail and every simulated rise is a "
            "gamma amount. For a tail, give a `threshold` that some rises reach."
        )
    for code, state in enumerate(STATES):
        rows, alpha = marks.rows[state], marks.tails[state].alpha
        own, subject = int((data.state[rows] == code).sum()), f"large movements of {state} claims"
        if own < len(rows):
            yield (
                f"The {subject} number {own}, which is under {OWN_TAIL}, so their tail is "
                f"fitted to the {len(rows)} of all claims."
            )
        if 0 < len(rows) < FEWEST:
            yield f"With under {FEWEST} large movements, their excess is taken as exponential."
        elif own and alpha >= LARGEST_ALPHA:
            yield f"The {subject} show no heavy tail: α is held at {alpha:.0f}, nearly exponential."
        elif own and alpha <= 1 and limit == np.inf:
            raise DataError(
                f"The Pareto fit to the {subject} has α = {alpha:.2f}, so it has no finite mean "
                "and nor has the reserve. Give the most that one claim can cost as `limit`, or "
                "try another `threshold`."
            )
        elif own and alpha <= 2 and limit == np.inf:
            yield (
                f"The {subject} have α = {alpha:.2f}, and so no finite variance. Trust the "
                "percentiles more than the mean and the standard deviation, or give a `limit`."
            )
