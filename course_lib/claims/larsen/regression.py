"""One logistic or gamma component of sections 4.2 to 4.4, with its fallbacks."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from course_lib.claims.larsen.design import Coding, Design, distinct_rows, pooled
from course_lib.claims.larsen.glm import EXACT, flat_start, inverse_link, maximise, standard_errors
from course_lib.claims.larsen.histories import Codes, Term
from course_lib.claims.larsen.matrix import Matrix
from course_lib.core.arrays import Array, Integers
from course_lib.core.errors import DataError

ENOUGH = 10
"""The amounts, or the cases of the rarer outcome, that a level needs for a factor of its own."""


@dataclass(frozen=True, eq=False)
class Regression:
    """A fitted component. A probability of exactly 0 or 1 has an infinite base and no factors."""

    family: str
    design: Design
    X: Matrix
    """A row for each cell: each combination of levels that was observed."""
    cell: Integers
    y: Array
    """For each observation: 1 or 0, or the amount."""
    beta: Array
    find_errors: Callable[[], Array]
    """Only the table of factors needs the standard errors, so they wait until it is made."""
    dispersion: float = 0.0
    """The gamma's φ in (4.5), by Pearson's statistic. It is 0 with too few amounts to tell."""
    separated: bool = False
    aliased: tuple[Hashable, ...] = ()

    @property
    def errors(self) -> Array:
        """The standard errors of the coefficients."""
        return self.find_errors()

    @property
    def fitted(self) -> Array:
        """The probability or the mean for each observation."""
        return inverse_link(self.family, self.X.times(self.beta))[self.cell]

    def refit(self, weights: Array, last_step: float = EXACT) -> Self:
        """The same terms, with each observation counted `weights` times."""
        n, total = (
            np.bincount(self.cell, w, len(self.X)).astype(float, copy=False)
            for w in (weights, weights * self.y)
        )
        if not n.any():
            return self
        flat = flat_start(self.family, len(self.beta), n, total)
        if np.isinf(flat[0]):
            return replace(self, beta=flat)
        beta = None
        if not (self.separated or (self.family == "logistic" and _one_sided(self.X, n, total))):
            beta = maximise(self.family, self.X, n, total, self.beta, last_step)
        if separated := beta is None and self.family == "logistic":
            beta = maximise(self.family, *_with_even_trials(self.X, n, total), self.beta, last_step)
        if beta is None:
            raise DataError(
                f"A {self.family} regression did not converge. Use fewer covariates or bands, "
                "and check the records for amounts of a wildly different size."
            )
        fit = replace(self, beta=beta, separated=separated)
        if self.family == "logistic" or (spare := n.sum() - len(beta)) <= 0:
            return fit
        return replace(fit, dispersion=float(weights @ (self.y / fit.fitted - 1) ** 2 / spare))


def regress(
    family: str, y: Array, terms: Iterable[Term], codes: Codes, *, trend: bool, unseen: float
) -> Regression:
    """Fit a component. With no observations, its probability or mean is `unseen`, 0 or 1."""
    if not len(y) or (family == "logistic" and y.min() == y.max()):
        base = np.array([np.inf if (y[0] if len(y) else unseen) else -np.inf])
        cell = np.zeros(len(y), dtype=np.int64)
        return Regression(
            family, Design(()), Design(()).matrix({}, 1), cell, y, base, partial(np.zeros, 1)
        )

    codings = [Coding.factor(term, _groups(family, y, term, codes[term.name])) for term in terms]
    if trend:
        codings = [
            Coding.trend(c.term) if c.term.name == "origin" and len(c.groups) > 1 else c
            for c in codings
        ]
    cell, example = distinct_rows((c.kinds[codes[c.term.name]] for c in codings), len(y))
    levels = {name: values[example] for name, values in codes.items()}
    X = (design := Design(tuple(codings))).matrix(levels, len(example))
    design, kept, aliased = design.identified(X)
    X = X.columns(kept)
    n, total = np.bincount(cell).astype(float), np.bincount(cell, y).astype(float)

    start = flat_start(family, X.width, n, total)
    fit = Regression(family, design, X, cell, y, start, start.copy, aliased=tuple(aliased))
    fit = fit.refit(np.ones(len(y)))
    if fit.separated:
        X, n, total = _with_even_trials(X, n, total)
    scale = fit.dispersion if family == "gamma" else 1
    return replace(fit, find_errors=partial(_scaled_errors, family, X, n, fit.beta, scale))


def _scaled_errors(family: str, X: Matrix, n: Array, beta: Array, scale: float) -> Array:
    return standard_errors(family, X, n, beta) * scale**0.5


def _groups(family: str, y: Array, term: Term, levels: Integers) -> list[list[int]]:
    """The term's levels, with the sparse ones pooled."""
    n, hits = (np.bincount(levels, w, len(term.labels)).tolist() for w in (None, y))
    rarer = min(mean := float(y.mean()), 1 - mean)

    def shortfall(group: list[int]) -> float:
        trials, hit = sum(n[level] for level in group), sum(hits[level] for level in group)
        if family == "gamma":
            return ENOUGH - trials
        # Many trials and no hits is strong evidence, so the expected cases count too.
        return ENOUGH - max(min(hit, trials - hit), trials * rarer)

    return pooled(term, shortfall, np.array(n))


def _one_sided(X: Matrix, n: Array, hits: Array) -> bool:
    """Whether some factor has hits and no misses, or the reverse: the plainest separation."""
    return bool(((X.totals(hits) == 0) != (X.totals(n - hits) == 0)).any())


def _with_even_trials(X: Matrix, n: Array, hits: Array) -> tuple[Matrix, Array, Array]:
    """Add, for each factor, one trial that is half yes and half no, to keep it finite."""
    extra = np.eye(X.width)[1:]
    ones = np.ones(len(extra))
    return X.above(extra), np.append(n, ones), np.append(hits, ones / 2)
