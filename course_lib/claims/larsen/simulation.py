"""The future of every claim, for many runs at once: Result 4 and section 6."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from course_lib.claims.larsen.counts import Grid
from course_lib.claims.larsen.design import distinct_rows
from course_lib.claims.larsen.histories import Histories
from course_lib.claims.larsen.movements import Marks, Movements, band_of
from course_lib.core.arrays import Array, Integers, Mask

BATCH = 100_000
"""Claims × runs in memory at one time, unless a single run has more claims."""
_MANY = 1000
"""From this many claims, it pays to screen the draws. The answers are the same either way."""


@dataclass(frozen=True)
class Outcomes:
    """What some runs came to."""

    totals: Array
    """A row for each run: R_D of (2.4) and IBNR_D of (2.5), gross and then net."""
    movements: Array
    """The sum over the runs of the movements, by origin and development period."""
    ibnr: Array
    """The sum over the runs of the IBNR, by origin."""


class Future:
    """Simulates from one set of parameters, given the claims as they stand.

    A profile is what never changes about a claim: (i, m, j, g). There is one for each reported
    claim, and then one for each future cell of the counts.
    """

    def __init__(
        self,
        claims: Histories,
        data: Movements,
        grid: Grid,
        means: Array,
        marks: Marks,
        limit: float,
    ) -> None:
        self.claims, self.data, self.marks, self.limit = claims, data, marks, limit
        to_come = ~grid.past & (means > 0)
        self.means = means[to_come]
        profiles = {n: np.append(c, grid.codes[n][to_come]) for n, c in claims.codes.items()}
        self.origin, self.delay = profiles["origin"], profiles["delay"]
        self.developing = np.flatnonzero(claims.ages < data.last)
        self.band = band_of(claims.S[:, -1], data.bands)
        self.closed = np.zeros(len(claims.ids), dtype=bool) if claims.U is None else claims.U[:, -1]

        # exp(η) is a product: a part by profile, and a part by period, band and closed.
        self.fixed, self.moving = {}, {}
        periods = data.last + 1
        k, band, closed = np.indices((periods, len(data.bands) + 2, 2)).reshape(3, periods, -1)
        states = {"development": k, "band": band, "closed": closed}
        kind, example = distinct_rows(profiles.values(), len(self.origin))
        kinds = {name: levels[example] for name, levels in profiles.items()}
        for name, fit in marks.regressions.items():
            fixed, moving = np.full(len(example), fit.beta[0]), np.zeros(k.shape)
            for term, log_f in fit.design.effects(fit.beta).items():
                if term in kinds:
                    fixed += log_f.take(kinds[term])
                else:
                    moving += log_f[states[str(term)]]
            self.fixed[name], self.moving[name] = np.exp(fixed).take(kind), np.exp(moving)

    @cached_property
    def chances_of_no(self) -> dict[str, tuple[Array, Array]]:
        """For each question, the least and the most that any claim has, by period."""
        return {
            name: (
                1 / (1 + fixed.max() * self.moving[name].max(axis=1)),
                1 / (1 + fixed.min() * self.moving[name].min(axis=1)),
            )
            for name, fixed in self.fixed.items()
        }

    @property
    def runs_in_batch(self) -> int:
        return max(1, int(BATCH / (1 + len(self.developing) + round(self.means.sum()))))

    def run(self, runs: int, retention: float, random: np.random.RandomState) -> Outcomes:
        """Draw the unreported claims, and carry them and the reported ones to the last period."""
        claims, D = self.claims, self.claims.D
        N = random.poisson(self.means, (runs, len(self.means)))
        run, cell = np.divmod(np.arange(N.size).repeat(N.ravel()), max(len(self.means), 1))
        late = len(claims.ids) + cell
        S, closed, everyone = np.zeros(len(late)), np.zeros(len(late), bool), np.arange(len(late))
        first = _Period(self, random, 0, late, np.zeros(len(late), dtype=np.int64))
        up, Y = first.rises("new", everyone)
        S[up] = np.minimum(Y, self.limit)
        if claims.U is not None:
            closed = first.happens("new: closes", everyone)
        at_report = self.origin[late] * D + self.delay[late]
        movements = np.bincount(at_report, S, D * D).reshape(D, D).astype(float)

        # Sorted by their next period, the claims that move in period k are the first so many.
        starts, waits = claims.ages[self.developing] + 1, self.delay[late] + 1
        parts = [(self.developing[starts == k], np.flatnonzero(waits == k)) for k in range(D + 1)]

        def in_order(of_known: Any, of_late: Any) -> Any:
            pairs = (([of_known[known]] * runs, of_late[new]) for known, new in parts)
            return np.concatenate([part for known, new in pairs for part in (*known, new)])

        now, bands = claims.S[:, -1], self.data.bands
        profile, opening = in_order(np.arange(len(now)), late), in_order(now, np.zeros(len(S)))
        state = in_order(2 * self.band + self.closed, 2 * band_of(S, bands) + closed)
        S, closed = in_order(now, S), in_order(self.closed, closed)
        run = np.concatenate(
            [r for known, new in parts for r in (np.arange(runs).repeat(len(known)), run[new])]
        )
        moving = np.cumsum([runs * len(known) + len(new) for known, new in parts])
        for k in np.flatnonzero(moving[: self.data.last + 1]).tolist():
            period = _Period(self, random, k, profile, state)
            moved, Y = period.movements(S[: moving[k]])
            if claims.U is not None:
                turned = period.closing_or_reopening(closed[: moving[k]])
                closed[turned] ^= True
                state[turned] ^= 1
            before = S.take(moved)
            if self.limit < np.inf:
                Y = np.minimum(Y, np.maximum(self.limit - before, 0))
            S[moved] = after = before + Y
            state[moved] = 2 * band_of(after, bands) + closed.take(moved)
            movements[:, k] += np.bincount(self.origin.take(profile.take(moved)), Y, D)

        changed = np.flatnonzero(opening != S)
        S, opening, profile, run = S[changed], opening[changed], profile[changed], run[changed]
        gross, net = S - opening, np.minimum(S, retention) - np.minimum(opening, retention)
        unreported = profile >= len(claims.ids)
        sums = gross, gross * unreported, net, net * unreported
        totals = np.column_stack([np.bincount(run, part, runs) for part in sums]).astype(float)
        ibnr = np.bincount(self.origin[profile], sums[1], D).astype(float)
        return Outcomes(totals, movements, ibnr)


@dataclass(frozen=True)
class _Period:
    """The draws in development period k.

    `state` is 2 × band + closed. `who` gives the positions of the claims that a question is put to.
    """

    future: Future
    random: np.random.RandomState
    k: int
    profile: Integers
    state: Integers

    def product(self, name: str, who: Integers) -> Array:
        """c f_I(i) f_J(j) f_K(k) f_SG(x) f_1(g_1) ⋯: a logistic's odds, or a gamma's mean."""
        fixed, moving = self.future.fixed[name], self.future.moving[name][self.k]
        return fixed.take(self.profile.take(who)) * moving.take(self.state.take(who))

    def happens(self, name: str, who: Integers) -> Mask:
        """Yes where a uniform draw reaches the chance of no."""
        return self.random.random_sample(len(who)) >= 1 / (1 + self.product(name, who))

    def those(self, name: str, who: Integers, *, answer: bool = True) -> Integers:
        """The claims for which `happens` gives an answer that is rare.

        Most draws would give the other answer for any claim, so their odds are not looked up.
        """
        draws = self.random.random_sample(len(who))
        if len(who) >= _MANY:
            least, most = self.future.chances_of_no[name]
            (near,) = (draws >= least[self.k] if answer else draws < most[self.k]).nonzero()
            draws, who = draws.take(near), who.take(near)
        no = 1 / (1 + self.product(name, who))
        return who.compress(draws >= no if answer else draws < no)

    def gamma(self, name: str, who: Integers) -> Array:
        mean, phi = self.product(name, who), self.future.marks.regressions[name].dispersion
        return mean * phi * self.random.standard_gamma(1 / phi, len(mean)) if phi > 1e-12 else mean

    def rises(self, state: str, who: Integers) -> tuple[Integers, Array]:
        """Small, large or no rise, (4.2): the claims that rise, and by how much."""
        up = self.those(f"{state}: rises", who)
        large, Y = self.happens(f"{state}: large", up), np.empty(len(up))
        Y[~large] = self.gamma(f"{state}: small amount", up[~large])
        levels = self.random.random_sample(np.count_nonzero(large))
        Y[large] = self.future.data.threshold + self.future.marks.tails[state].quantile(levels)
        return up, Y

    def movements(self, S: Array) -> tuple[Integers, Array]:
        """The claims that move, and by how much. A positive S has five kinds of movement, (4.9)."""
        positive = S > 0
        started, first = self.rises("nil", (~positive).nonzero()[0])
        up, rise = self.rises("positive", positive.nonzero()[0])
        positive[up] = False
        down = self.those("positive: unchanged", positive.nonzero()[0], answer=False)
        (partial,), fall = self.happens("positive: partial", down).nonzero(), -S.take(down)
        fall[partial] *= -np.expm1(-self.gamma("positive: reduction", down[partial]))
        return np.concatenate([started, up, down]), np.concatenate([first, rise, fall])

    def closing_or_reopening(self, closed: Mask) -> Integers:
        """The claims whose U changes, independently of Y_k given the state at the start."""
        closing = self.those("open: closes", (~closed).nonzero()[0])
        return np.concatenate([closing, self.those("closed: reopens", closed.nonzero()[0])])
