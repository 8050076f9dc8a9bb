"""How a reported claim moves in one period: sections 4.2 to 4.4, and settlement, (4.15).

A claim starts a period in one of three states: it is "new" (reported in the period), or its
accumulated amount S is "nil" or "positive". Its movement Y is settled by a chain of questions.

    rises?  yes: large?      yes: L + a generalised Pareto excess
                             no:  a gamma amount
            no:  unchanged?  yes: 0                   (always, unless S is positive)
                             no:  partial?  yes: S falls to S exp(−a gamma amount)
                                            no:  S falls to 0
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from course_lib.claims.larsen.glm import RESAMPLED
from course_lib.claims.larsen.histories import Codes, Histories, Term
from course_lib.claims.larsen.minimise import minimise
from course_lib.claims.larsen.regression import Regression, regress
from course_lib.claims.sparse_origins import stray_origins
from course_lib.core.arrays import Array, Integers, Mask, is_list, number
from course_lib.core.errors import DataError

STATES = ("new", "nil", "positive")
OWN_TAIL = 30
"""A state with fewer large movements than this uses the tail fitted to those of all states."""
FEWEST = 10
"""With fewer large movements than this the excess is taken to be exponential."""
LARGEST_ALPHA = 100.0
"""A tail this light is as good as exponential, and the form (4.6) allows none lighter."""
_DEEPEST_FALL = np.log(100)
"""A fall to a token amount counts as one of 99%. Its logarithm would swamp all the others."""


@dataclass(frozen=True, eq=False)
class Movements:
    """The Y-data of section 5.1: a row for each claim in each period from its report onwards."""

    claim: Integers
    state: Integers
    before: Array
    after: Array
    closed_after: Mask | None
    terms: dict[Hashable, Term]
    codes: Codes
    threshold: float
    bands: Array
    strays: int
    """How many of the oldest origins hold too little to say how long claims go on moving."""

    @cached_property
    def Y(self) -> Array:
        return self.after - self.before

    @cached_property
    def last(self) -> int:
        """The last period in which any claim was reported or moved. Claims are final after it."""
        moved = ((self.Y != 0) | (self.state == 0)) & (self.codes["origin"] >= self.strays)
        return int(self.codes["development"][moved].max())


@dataclass(frozen=True)
class Tail:
    """The generalised Pareto distribution of the large movements, (4.6) and (4.14).

    F(y) = 1 − [1 + (y − L) / (αβ)]^−α, written here for the excess x = y − L.
    """

    alpha: float
    beta: float

    def cdf(self, excess: Array) -> Array:
        if self.beta == 0:
            return np.ones(len(excess))
        return 1 - (1 + excess / (self.alpha * self.beta)) ** -self.alpha

    def quantile(self, level: Array) -> Array:
        return self.alpha * self.beta * ((1 - level) ** (-1 / self.alpha) - 1)


@dataclass(frozen=True, eq=False)
class Marks:
    """Every fitted component but the counts, and the rows of the Y-data behind each."""

    regressions: dict[str, Regression]
    tails: dict[str, Tail]
    rows: dict[str, Integers]
    """By the name of a regression, or by the state of a tail."""


def movement_table(claims: Histories, threshold: Any, bands: Any) -> Movements:
    """Lay out the movements, and choose the threshold and the bands if they are None."""
    k = np.arange(claims.D)
    claim, k = np.nonzero((claims.codes["delay"][:, None] <= k) & (k <= claims.ages[:, None]))
    new = k == claims.codes["delay"][claim]
    before, after = np.where(new, 0, claims.S[claim, k - 1]), claims.S[claim, k]
    edges = _bands(bands, before[before > 0])
    names = [f"≤ {x:,.10g}" for x in edges] + [f"> {edges[-1]:,.10g}" if len(edges) else "> 0"]
    terms = [
        *claims.terms.values(),
        Term("development", tuple(range(claims.D)), ordered=True, first=1),
        Term("band", ("0", *names), ordered=True),
    ]
    codes = {name: levels[claim] for name, levels in claims.codes.items()}
    codes |= {"development": k, "band": band_of(before, edges)}
    if claims.U is not None:
        terms.append(Term("closed", ("no", "yes")))
        codes["closed"] = (claims.U[claim, k - 1] & ~new).astype(np.int64)
    return Movements(
        claim=claim,
        state=np.where(new, 0, np.where(before > 0, 2, 1)),
        before=before,
        after=after,
        closed_after=None if claims.U is None else claims.U[claim, k],
        terms={term.name: term for term in terms},
        codes=codes,
        threshold=_threshold(threshold, (after - before)[after > before]),
        bands=edges,
        strays=stray_origins(np.bincount(claims.codes["origin"], minlength=claims.D)),
    )


def band_of(S: Array, edges: Array) -> Integers:
    """SG of (4.10): 0 for a nil claim, and otherwise the first band whose top is S or more."""
    # For so few edges, counting those below is quicker than a search.
    return (np.append(0, edges)[:, None] < S).sum(axis=0, dtype=np.int32).astype(np.int64)


def fit_marks(data: Movements, origin_effect: str, tail_fit: str) -> Marks:
    """Fit each component to the movements that put its question."""
    regressions, rows, in_time = {}, {}, data.codes["development"] <= data.last
    for name, family, asked, y, terms in _components(data):
        rows[name] = np.flatnonzero(asked & in_time)
        regressions[name] = regress(
            family,
            y[rows[name]].astype(float),
            [term for term in terms if term.name != "origin" or origin_effect != "none"],
            {term.name: data.codes[term.name][rows[name]] for term in terms},
            trend=origin_effect == "trend",
            unseen=name == "positive: unchanged",
        )
    large = data.threshold <= data.Y
    for code, state in enumerate(STATES):
        own = large & (data.state == code)
        rows[state] = np.flatnonzero(own if own.sum() >= OWN_TAIL or not own.any() else large)
    return Marks(regressions, fit_tails(data, rows, tail_fit), rows)


def fit_tails(data: Movements, rows: dict[str, Integers], method: str) -> dict[str, Tail]:
    """Each state's tail, from its `rows` of the Y-data."""
    return {state: fit_tail(data.Y[rows[state]] - data.threshold, method) for state in STATES}


def refit_marks(marks: Marks, data: Movements, weights: Array, tail_fit: str) -> Marks:
    """The same components, with each claim counted `weights` times."""
    times = {name: weights.take(data.claim.take(rows)) for name, rows in marks.rows.items()}
    excess = {state: data.Y[marks.rows[state]] - data.threshold for state in STATES}
    return Marks(
        {name: fit.refit(times[name], RESAMPLED) for name, fit in marks.regressions.items()},
        {s: fit_tail(excess[s].repeat(times[s].astype(int)), tail_fit) for s in STATES},
        marks.rows,
    )


def fit_tail(excess: Array, method: str) -> Tail:
    """Fit by the least "distance" to the empirical distribution function, or by "likelihood"."""
    mean = float(excess.mean()) if len(excess) else 0.0
    if len(excess) < FEWEST or np.ptp(excess) == 0:
        return Tail(LARGEST_ALPHA, mean * (1 - 1 / LARGEST_ALPHA))
    unit = float(np.median(excess[excess > 0]))
    x, empirical = np.sort(excess) / unit, (np.arange(len(excess)) + 0.5) / len(excess)

    def loss(theta: Array) -> tuple[float, Array, Array]:
        """The loss and its first and second derivatives, in ξ = 1 / α and log β."""
        xi, z = theta[0], x / np.exp(theta[1])
        H, q = np.log1p(xi * z) / xi, z / (1 + xi * z)  # H = −log(1 − F)
        slopes = np.array([(q - H) / xi, -q])
        curves = np.array([[-(q * q + 2 * slopes[0]) / xi, q * q], [q * q, q - xi * q * q]])
        if method == "likelihood":
            each = np.full(len(x), 1 / len(x))
            level, slope = H @ each, slopes @ each
            curve = (1 + xi) * (curves @ each) + [[2 * slope[0], slope[1]], [slope[1], 0]]
            return theta[1] + (1 + xi) * level, (1 + xi) * slope + [level, 1], curve
        above = np.exp(-H)
        gap = 1 - above - empirical
        curve = curves @ (gap * above) + (slopes * above * (above - gap)) @ slopes.T
        return gap @ gap, 2 * slopes @ (gap * above), 2 * curve

    low, high = np.array([1 / LARGEST_ALPHA, -10]), np.array([10, 10])
    theta = minimise(loss, np.array([0.3, 0]), low, high)
    return Tail(float(1 / theta[0]), float(unit * np.exp(theta[1])))


def _components(data: Movements) -> Iterator[tuple[str, str, Mask, Any, list[Term]]]:
    """Each regression's name, family, rows, response and terms."""
    Y, L = data.Y, data.threshold
    new, nil, positive = (data.state == code for code in range(3))

    periods = replace(data.terms["development"], labels=tuple(range(data.last + 1)))

    def without(*names: str) -> list[Term]:
        return [t for t in (data.terms | {"development": periods}).values() if t.name not in names]

    at_report = without("development", "band", "closed")
    banded = [replace(t, first=1) if t.name == "band" else t for t in without()]
    for state, rows, terms in zip(
        STATES, (new, nil, positive), (at_report, without("band"), banded), strict=True
    ):
        yield f"{state}: rises", "logistic", rows, Y > 0, terms  # p_>0
        yield f"{state}: large", "logistic", rows & (Y > 0), Y >= L, terms  # p_>L
        yield f"{state}: small amount", "gamma", rows & (Y > 0) & (Y < L), Y, terms

    partial = (Y < 0) & (data.after > 0)
    fall = np.log(np.divide(data.before, data.after, out=np.ones(len(Y)), where=partial))
    fall = np.minimum(fall, _DEEPEST_FALL)
    yield "positive: unchanged", "logistic", positive & (Y <= 0), Y == 0, banded  # p_=0
    yield "positive: partial", "logistic", Y < 0, partial, banded  # p_S>0
    yield "positive: reduction", "gamma", partial, fall, banded

    if (U := data.closed_after) is not None:
        closed = data.codes["closed"] == 1
        yield "new: closes", "logistic", new, U, at_report
        yield "open: closes", "logistic", ~new & ~closed, U, without("closed")
        yield "closed: reopens", "logistic", closed, ~U, without("closed")


def _threshold(threshold: Any, rises: Array) -> float:
    """L. Left out, about 5% of the rises are large, or none if there are under 200 of them."""
    if threshold is None:
        return _two_figures(np.quantile(rises, 0.95)) if len(rises) >= 200 else np.inf
    return np.inf if threshold == np.inf else number(threshold, "The threshold", above=0)


def _bands(bands: Any, amounts: Array) -> Array:
    """x_1 < x_2 < …. Left out, they follow quantiles of the positive accumulated amounts."""
    if bands is None:
        tops = np.quantile(amounts, [0.25, 0.5, 0.75, 0.9, 0.97]) if len(amounts) else amounts
        return np.unique([_two_figures(top) for top in tops])
    if not is_list(bands):
        raise DataError("Give the bands as a list of their upper ends, such as [10_000, 100_000].")
    edges = np.array([number(top, "A band's upper end", above=0) for top in bands])
    if (np.diff(edges) <= 0).any():
        raise DataError("The bands' upper ends must rise. Put them in order, with no repeats.")
    return edges


def _two_figures(amount: float) -> float:
    return float(f"{amount:.2g}")
