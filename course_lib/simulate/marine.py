"""A synthetic marine portfolio that follows Larsen's model, with known parameters.

It has the shape of the data in his section 5.1, which were never published. Every number here is
made up. The claims are developed by code that shares nothing with the fitted model's simulation,
so that each can check the other.
"""

import functools
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.dates import Dates, new_year, period_number
from course_lib.claims.records import ClaimRecords
from course_lib.core.arrays import Array, Integers, Mask, number, whole_number
from course_lib.core.draws import batches, generator
from course_lib.core.errors import DataError
from course_lib.core.markup import Displayed, Html, table
from course_lib.simulate import marine_parameters as truth
from course_lib.simulate.marine_parameters import FIRST_YEAR, LEVELS, YEARS

MOST_CLAIMS = 2_000_000
Levels = dict[str, Integers]
_KINDS = {"origin": YEARS} | {term: len(LEVELS[term]) for term in LEVELS if term != "development"}
"""How many levels each term has. The last two, band and closed, change as a claim develops."""


@dataclass(frozen=True, eq=False, repr=False)
class MarinePortfolio(Displayed):
    """Synthetic policies and claims of 1992 to 2004, and what became of the claims.

    Attributes
    ----------
    policies : DataFrame
        policy_id, start_date, end_date, business, vessel and tonnage.
    records : ClaimRecords
        The claims as known at the end of 2004. claim_type is a fourth covariate.
    true_reserve : float
        The later movements in incurred amounts, on reported and unreported claims.
    true_ibnr : float
        The part of `true_reserve` that came from unreported claims.
    threshold : float
        The L that the claims were drawn with.
    bands : tuple of float
        The upper ends of the bands that the claims were drawn with.
    """

    policies: pd.DataFrame
    records: ClaimRecords
    true_reserve: float
    true_ibnr: float
    _claims: Levels
    _S: Array
    _U: Mask
    _reported: Mask
    still_to_report: tuple[Levels, Array]
    """The kinds of claim that may still be reported, and the expected number of each."""

    @property
    def threshold(self) -> float:
        """The L that the claims were drawn with."""
        return truth.THRESHOLD

    @property
    def bands(self) -> tuple[float, ...]:
        """The bands that the claims were drawn with."""
        return truth.BANDS

    def true_factors(self, component: str) -> pd.Series:
        """What `LarsenModel.factors` estimates.

        Parameters
        ----------
        component : str
            "counts", or a regression's name, such as "positive: rises".

        Returns
        -------
        Series
            The base and the factors, by term and level. A term that is not listed has no effect,
            except that the counts' trend, seasons, delays and claim types are left out.
        """
        if component not in truth.FACTORS:
            raise DataError(f"{component!r} is not one of: {', '.join(map(repr, truth.FACTORS))}.")
        base, terms = truth.FACTORS[component]
        rows = {("base", ""): base}
        for term, f in terms.items():
            levels = (
                {"each period": f} if term == "origin" else dict(zip(LEVELS[term], f, strict=True))
            )
            rows |= {(term, level): factor for level, factor in levels.items()}
        return pd.Series(rows, name="true factor", dtype=float).rename_axis(["term", "level"])

    def true_futures(self, runs: int = 100, seed: int = 0) -> pd.DataFrame:
        """Other futures, drawn from the claims at the end of 2004 and the true parameters.

        Parameters
        ----------
        runs : int, default 100
            The number of futures.
        seed : int, default 0
            The same seed and arguments give the same draws.

        Returns
        -------
        DataFrame
            Each run's "reserve", on top of the case estimates, and the "IBNR" within it.
        """
        runs, random = whole_number(runs, "The number of runs", least=1), generator(seed)
        kinds, means = self.still_to_report
        known, totals = np.flatnonzero(self._reported), []
        age = YEARS - 1 - self._claims["origin"][known]
        for batch in batches(runs, 100_000 // len(known)):
            size = batch.stop - batch.start
            N = random.poisson(means, (size, len(means)))
            run, kind = np.divmod(np.arange(N.size).repeat(N.ravel()), len(means))
            claims = {
                n: np.append(np.tile(v[known], size), kinds[n][kind])
                for n, v in self._claims.items()
            }
            now, closed, start = (
                np.append(np.tile(old, size), new)
                for old, new in [
                    (self._S[known, age], np.zeros(len(kind))),
                    (self._U[known, age], np.zeros(len(kind), dtype=bool)),
                    (age + 1, kinds["delay"][kind]),
                ]
            )
            final, _ = deque(_develop(claims, now, closed, start, random), maxlen=1).pop()
            change = final - now
            ibnr = np.bincount(run, change[size * len(known) :], size)
            ibner = change[: size * len(known)].reshape(size, -1).sum(axis=1)
            totals.append(np.column_stack([ibner + ibnr, ibnr]))
        return pd.DataFrame(np.vstack(totals), columns=["reserve", "IBNR"]).rename_axis("run")

    def render(self) -> Html:
        claims = self.records.claims
        totals = {"policies": len(self.policies), "claims": len(claims)}
        totals |= {"open": (~claims["closed"]).sum(), "incurred": claims["incurred"].sum()}
        caption = "A synthetic marine portfolio at the end of 2004"
        return table(pd.DataFrame(totals, index=["Total"]), 0, caption=caption)


def marine_portfolio(
    claims: int = 6000, seed: int = 0, *, liability_share: float = truth.LIABILITY_SHARE
) -> MarinePortfolio:
    """Draw a synthetic marine portfolio that follows Larsen's model.

    Liability claims are reported later and grow for longer than hull claims.

    Parameters
    ----------
    claims : int, default 6000
        About how many claims, from 100 to 2 million. There are five policies to a claim.
    seed : int, default 0
        The same seed and arguments give the same draws.
    liability_share : float, default 0.3
        The share of 2004's policies that cover liability. It is 30% up to 2000, and then moves
        evenly to this.

    Returns
    -------
    MarinePortfolio
        With ``.records`` and ``.policies`` for `larsen`, and the ``.true_reserve``.

    Examples
    --------
    >>> marine_portfolio(500).records.covariates
    ('business', 'vessel', 'tonnage', 'claim_type')
    """
    if (claims := whole_number(claims, "The number of claims", least=100)) > MOST_CLAIMS:
        raise DataError(f"The number of claims is {claims:,}. Give at most {MOST_CLAIMS:,}.")
    if not 0 <= (share := number(liability_share, "The liability share")) <= 1:
        raise DataError(f"The liability share is {share:g}. Give a share from 0 to 1.")
    random = generator(seed)
    start, policy = _policies(5 * claims, share, random)
    policies = {"policy_id": np.arange(1, len(start) + 1), "start_date": start}
    policies |= {"end_date": start + np.timedelta64(364, "D"), **_named(policy)}

    # A Poisson process by thinning: draw at a rate that is too high, and keep some of the claims.
    rate = _product("counts", policy)
    most = max(truth.SEASONS) * truth.FREQUENCY_TREND ** (YEARS - 1)
    holder = np.arange(len(start)).repeat(random.poisson(rate * most * 365 / 365.25))
    accident = start[holder] + random.randint(365, size=len(holder), dtype=np.int64)
    keep = random.random_sample(len(holder)) * most < _intensity(accident)
    holder, accident = holder[keep], accident[keep]
    levels = {name: values[holder] for name, values in policy.items()}
    levels["claim_type"] = _pick(truth.CLAIM_TYPES, len(holder), random)
    wait = random.exponential(np.array(truth.DAYS_TO_REPORT)[levels["business"]])
    report = accident + wait.astype(np.int64)
    levels["origin"] = _year(accident)
    levels["delay"] = _year(report) - levels["origin"]

    nothing = np.zeros(len(holder))
    years = _develop(levels, nothing, nothing > 0, levels["delay"], random)
    S, U = (np.array(by_year).T for by_year in zip(*years, strict=True))
    reported = _year(report) < YEARS
    later = S[:, -1] - S[np.arange(len(S)), YEARS - 1 - levels["origin"]]
    return MarinePortfolio(
        pd.DataFrame(policies),
        _records(levels, accident, report, S, U),
        float(later.sum()),
        float(later[~reported].sum()),
        levels,
        S,
        U,
        reported,
        _still_to_report(start, policy),
    )


def _year(dates: Dates) -> Integers:
    return period_number(dates, "year") - FIRST_YEAR


def _new_year(year: Any) -> Dates:
    return new_year(FIRST_YEAR + year)


def _pick(shares: Any, size: int, random: np.random.RandomState) -> Integers:
    return np.searchsorted(np.cumsum(shares)[:-1] / sum(shares), random.random_sample(size))


def _named(levels: Levels) -> dict[str, Any]:
    names = [name for name in ("business", "vessel", "tonnage", "claim_type") if name in levels]
    return {name: np.array(LEVELS[name], dtype=object)[levels[name]] for name in names}


def _policies(size: int, last_share: float, random: np.random.RandomState) -> tuple[Dates, Levels]:
    """One-year policies that start on any day from 1991 to 2004. Their number grows 4% a year."""
    year = np.sort(_pick(1.04 ** np.arange(YEARS + 1), size, random)) - 1
    start = _new_year(year) + random.randint(365, size=size, dtype=np.int64)
    share = np.interp(year, [YEARS - 5, YEARS - 1], [truth.LIABILITY_SHARE, last_share])
    return start, {
        "business": (random.random_sample(size) < share).astype(np.int64),
        "vessel": _pick((0.4, 0.3, 0.3), size, random),
        "tonnage": _pick((0.4, 0.6), size, random),
    }


def _intensity(dates: Dates) -> Array:
    """w_i σ_m of (3.1), and 0 outside 1992 to 2004."""
    year, season = _year(dates), period_number(dates, "quarter") % 4
    inside = (year >= 0) & (year < YEARS)
    return inside * truth.FREQUENCY_TREND**year * np.array(truth.SEASONS)[season]


def _product(component: str, levels: Levels) -> Array:
    """The base times the factors, for those of the component's terms that `levels` has."""
    base, terms = truth.FACTORS[component]
    value = np.full(len(levels["business"]), float(base))
    for term in [term for term in terms if term in levels]:
        f = terms[term] ** np.arange(YEARS) if term == "origin" else np.array(terms[term])
        value *= f[levels[term]]
    return value


def _band(S: Array) -> Integers:
    return (np.array(truth.BANDS)[:, None] < S).sum(axis=0, dtype=np.int8).astype(np.int64)


@functools.cache
def _by_kind(component: str) -> Array:
    """`_product` for each kind of claim, as numbered by `_KINDS`, in the first development year."""
    levels = np.indices(list(_KINDS.values())).reshape(len(_KINDS), -1)
    return _product(component, dict(zip(_KINDS, levels, strict=True)))


def _develop(
    claims: Levels, S: Array, closed: Mask, start: Integers, random: np.random.RandomState
) -> Iterator[tuple[Array, Mask]]:
    """S_k and U_k for each k in turn. A claim stands still until development year `start`."""
    now = claims | {"band": _band(S), "closed": closed.astype(np.int64)}
    kind = np.ravel_multi_index([now[term] for term in _KINDS], list(_KINDS.values()))
    at_report = start == claims["delay"]
    start = start.astype(np.int8)

    def product(component: str) -> Array:
        fading = truth.FACTORS[component][1].get("development")  # Its levels start at 1.
        return _by_kind(component) * fading[k - 1] if fading else _by_kind(component)

    def ask(component: str, who: Integers) -> Mask:
        odds = product(component)
        return random.random_sample(len(who)) < (odds / (1 + odds)).take(kind.take(who))

    def gamma(component: str, who: Integers) -> Array:
        phi = truth.DISPERSIONS[component]
        return phi * product(component)[kind[who]] * random.standard_gamma(1 / phi, len(who))

    for k in range(YEARS):
        new = (start == k) & at_report
        old, nil = (start <= k) & ~new, S == 0
        before, was_closed, S, closed = S, closed, S.copy(), closed.copy()
        for state, among in {"new": new, "nil": old & nil, "positive": old & ~nil}.items():
            who = np.flatnonzero(among)
            up = who.compress(ask(f"{state}: rises", who))
            is_large = ask(f"{state}: large", up)
            large, small = up[is_large], up[~is_large]
            alpha, beta = truth.TAILS[state]
            S[large] += truth.THRESHOLD + alpha * beta * random.pareto(alpha, len(large))
            S[small] += gamma(f"{state}: small amount", small)
        may_fall = old & ~nil
        may_fall[up] = False  # The positive claims came last, so `up` has those of them that rose.
        rest = np.flatnonzero(may_fall)
        down = rest.compress(~ask("positive: unchanged", rest))
        partial = ask("positive: partial", down)
        S[down[partial]] *= np.exp(-gamma("positive: reduction", down[partial]))
        S[down[~partial]] = 0
        for component, among in [
            ("new: closes", new),
            ("open: closes", old & ~was_closed),
            ("closed: reopens", old & was_closed),
        ]:
            who = np.flatnonzero(among)
            closed[who.compress(ask(component, who))] = component.endswith("closes")
        moved, turned = np.flatnonzero(before != S), np.flatnonzero(was_closed != closed)
        kind[moved] += 2 * (_band(S.take(moved)) - _band(before.take(moved)))
        kind[turned] ^= 1
        yield S, closed


def _records(claims: Levels, accident: Dates, report: Dates, S: Array, U: Mask) -> ClaimRecords:
    """A row at the end of each year in which a claim is reported or changes.

    A closed claim is fully paid, and an open one half paid. A fall can thus be a recovery.
    """
    k = np.arange(YEARS)
    changed = (np.diff(S, prepend=0) != 0) | np.diff(U, prepend=False)
    seen = claims["origin"][:, None] + k < YEARS
    claim, k = np.nonzero((changed | (claims["delay"][:, None] == k)) & seen)
    unpaid = np.where(U[claim, k], 0, S[claim, k] / 2)
    columns = {
        "claim_id": claim + 1,
        "accident_date": accident[claim],
        "report_date": report[claim],
        "transaction_date": _new_year(claims["origin"][claim] + k + 1) - np.timedelta64(1, "D"),
        "paid_to_date": S[claim, k] - unpaid,
        "case_estimate": unpaid,
        "closed": U[claim, k],
        **_named({name: values[claim] for name, values in claims.items()}),
    }
    return ClaimRecords.from_frame(pd.DataFrame(columns)).at(f"{FIRST_YEAR + YEARS - 1}-12-31")


def _still_to_report(start: Dates, policy: Levels) -> tuple[Levels, Array]:
    """The exact expected number of unreported claims of each kind, summed over accident days."""
    shape = [len(LEVELS[name]) for name in policy]
    days = _new_year(-1) + np.arange(366 * (YEARS + 1))
    starting = np.zeros((*shape, len(days)))
    np.add.at(starting, (*policy.values(), (start - days[0]).astype(np.int64)), 1)
    in_force = starting.cumsum(axis=-1)
    in_force[..., 365:] -= in_force[..., :-365].copy()

    # By business, accident day and delay: the chance of a report in that year.
    waits = _new_year(_year(days)[:, None] + np.arange(YEARS + 1)) - days[:, None]
    waiting = np.exp(-waits.astype(float).clip(0) / np.reshape(truth.DAYS_TO_REPORT, (-1, 1, 1)))
    by_day = (in_force * _intensity(days) / 365.25)[..., None] * -np.diff(waiting)[:, None, None]
    by_year = np.stack([by_day[..., _year(days) == i, :].sum(axis=-2) for i in range(YEARS)], -2)
    means = by_year[..., None] * np.array(truth.CLAIM_TYPES)

    names = [*policy, "origin", "delay", "claim_type"]
    kinds = dict(zip(names, np.indices(means.shape).reshape(len(names), -1), strict=True))
    late = kinds["origin"] + kinds["delay"] >= YEARS
    kinds = {name: values[late] for name, values in kinds.items()}
    return kinds, means.ravel()[late] * _product("counts", {name: kinds[name] for name in policy})
