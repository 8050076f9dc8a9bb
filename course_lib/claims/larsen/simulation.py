"""The future of every claim, for many runs at once: Result 4 and section 6."""

from dataclasses import dataclass

import numpy as np

from course_lib.claims.larsen.counts import Grid
from course_lib.claims.larsen.histories import Histories
from course_lib.claims.larsen.movements import Marks, Movements, band_of
from course_lib.core.arrays import Array, Integers, Mask

BATCH = 100_000
"""Claims × runs in memory at one time, unless a single run has more claims."""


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
        self.closed = np.zeros(len(claims.ids), dtype=bool) if claims.U is None else claims.U[:, -1]

        # exp(η) is a product: a part by profile, and a part by period, band and closed.
        self.fixed, self.moving = {}, {}
        periods = data.last + 1
        k, band, closed = np.indices((periods, len(data.bands) + 2, 2)).reshape(3, periods, -1)
        states = {"development": k, "band": band, "closed": closed}
        for name, fit in marks.regressions.items():
            fixed, moving = np.full(len(self.origin), fit.beta[0]), np.zeros(k.shape)
            for term, log_f in fit.design.effects(fit.beta).items():
                if term in profiles:
                    fixed += log_f[profiles[term]]
                else:
                    moving += log_f[states[str(term)]]
            self.fixed[name], self.moving[name] = np.exp(fixed), np.exp(moving)

    @property
    def runs_in_batch(self) -> int:
        return max(1, int(BATCH / (1 + len(self.developing) + round(self.means.sum()))))

    def run(self, runs: int, retention: float, random: np.random.RandomState) -> Outcomes:
        """Draw the unreported claims, and carry them and the reported ones to the last period."""
        claims, D = self.claims, self.claims.D
        N = random.poisson(self.means, (runs, len(self.means)))
        run, cell = np.divmod(np.arange(N.size).repeat(N.ravel()), max(len(self.means), 1))
        late = len(claims.ids) + cell
        first = _Period(self, random, 0, late, np.zeros(len(late), dtype=np.int64))
        S = np.minimum(first.rises("new"), self.limit)
        closed = np.zeros(len(S), dtype=bool) if claims.U is None else first.happens("new: closes")
        at_report = self.origin[late] * D + self.delay[late]
        movements = np.bincount(at_report, S, D * D).reshape(D, D).astype(float)

        # Sorted by their next period, the claims that move in period k are the first so many.
        known = np.tile(self.developing, runs)
        start = np.append(claims.ages[known], self.delay[late]) + 1
        order = np.argsort(start.astype(np.int16), kind="stable")
        profile = np.append(known, late)[order]
        run = np.append(np.arange(runs).repeat(len(self.developing)), run)[order]
        opening = np.append(claims.S[known, -1], np.zeros(len(late)))[order]
        S = np.append(claims.S[known, -1], S)[order]
        closed = np.append(self.closed[known], closed)[order]
        origin, band = self.origin[profile], band_of(S, self.data.bands)
        for k, n in enumerate(np.bincount(start, minlength=D).cumsum()[: self.data.last + 1]):
            period = _Period(self, random, k, profile[:n], 2 * band[:n] + closed[:n])
            moved, Y = period.movements(S[:n])
            Y = np.minimum(Y, np.maximum(self.limit - S[moved], 0))
            S[moved] += Y
            band[moved] = band_of(S[moved], self.data.bands)
            movements[:, k] += np.bincount(origin[moved], Y, D)
            if claims.U is not None:
                closed[:n] = period.closed_after(closed[:n])

        gross, net = S - opening, np.minimum(S, retention) - np.minimum(opening, retention)
        unreported = profile >= len(claims.ids)
        parts = gross, gross * unreported, net, net * unreported
        totals = np.column_stack([np.bincount(run, part, runs) for part in parts]).astype(float)
        return Outcomes(totals, movements, np.bincount(origin, parts[1], D).astype(float))


@dataclass(frozen=True)
class _Period:
    """The draws for some claims in development period k. `state` is 2 × band + closed."""

    future: Future
    random: np.random.RandomState
    k: int
    profile: Integers
    state: Integers

    def only(self, which: Integers) -> "_Period":
        return _Period(self.future, self.random, self.k, self.profile[which], self.state[which])

    def product(self, name: str) -> Array:
        """c f_I(i) f_J(j) f_K(k) f_SG(x) f_1(g_1) ⋯: a logistic's odds, or a gamma's mean."""
        return self.future.fixed[name][self.profile] * self.future.moving[name][self.k][self.state]

    def happens(self, name: str) -> Mask:
        return self.random.random_sample(len(self.profile)) >= 1 / (1 + self.product(name))

    def gamma(self, name: str) -> Array:
        mean, phi = self.product(name), self.future.marks.regressions[name].dispersion
        return mean * phi * self.random.standard_gamma(1 / phi, len(mean)) if phi > 1e-12 else mean

    def rises(self, state: str) -> Array:
        """Three kinds of movement, (4.2): none, small or large."""
        Y = np.zeros(len(self.profile))
        up = np.flatnonzero(self.happens(f"{state}: rises"))
        large = self.only(up).happens(f"{state}: large")
        Y[up[~large]] = self.only(up[~large]).gamma(f"{state}: small amount")
        excess = self.future.marks.tails[state].quantile(self.random.random_sample(large.sum()))
        Y[up[large]] = self.future.data.threshold + excess
        return Y

    def movements(self, S: Array) -> tuple[Integers, Array]:
        """The claims that move, and by how much. A positive S has five kinds of movement, (4.9)."""
        nil, positive = np.flatnonzero(self.state < 2), np.flatnonzero(self.state >= 2)
        Y = np.empty(len(S))
        Y[nil] = self.only(nil).rises("nil")
        Y[positive] = rise = self.only(positive).rises("positive")
        rest = positive[rise == 0]
        down = rest[~self.only(rest).happens("positive: unchanged")]
        partial = down[self.only(down).happens("positive: partial")]
        Y[down] = -S[down]
        Y[partial] *= -np.expm1(-self.only(partial).gamma("positive: reduction"))
        moved = np.flatnonzero(Y != 0)
        return moved, Y[moved]

    def closed_after(self, closed: Mask) -> Mask:
        """U_k, which is independent of Y_k given the state at the start of the period."""
        after, shut, live = closed.copy(), np.flatnonzero(closed), np.flatnonzero(~closed)
        after[live] = self.only(live).happens("open: closes")
        after[shut] = ~self.only(shut).happens("closed: reopens")
        return after
