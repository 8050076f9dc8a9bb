"""A portfolio of single claims whose future is known, with five ways to disturb it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.record_rows import Rows
from course_lib.claims.records import ClaimRecords
from course_lib.claims.tetrahedron import Tetrahedron
from course_lib.core.arrays import Array, Integers, is_list
from course_lib.core.draws import generator
from course_lib.core.errors import DataError
from course_lib.core.markup import Displayed, Html, table
from course_lib.core.triangle import Triangle

SWITCHES = ("inflation", "faster", "large claim", "mix", "wrong prior")

FIRST, YEARS = 2018, 8
NOW = YEARS - 1
POLICIES, FREQUENCY, YEAR_CV, LOSS_RATIO = 5000, 0.1, 0.05, 0.7
REPORTING = (0.7, 0.22, 0.08)
KINDS = ("damage", "injury")
_KINDS = pd.Categorical(KINDS, KINDS)
MEAN_COST, COST_CV = np.array([1000.0, 3000.0]), 1.0
# Years from report to payment. With the reporting delay, nothing is paid after the last column.
SETTLEMENT = np.array([[0.65, 0.3, 0.05, 0, 0, 0], [0.1, 0.2, 0.3, 0.2, 0.12, 0.08]])
FIRST_ESTIMATE, ESTIMATE_SD = 0.8, 0.3
INJURY_SHARE, CHANGED_SHARE = np.full(YEARS, 0.2), np.array([0.2] * 4 + [0.25, 0.3, 0.35, 0.4])
SHOCK, HURRIED, LARGE_CLAIM, PRIOR_ERROR = 0.15, 0.5, 150_000.0, -0.2


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LabPortfolio(Displayed):
    """What an actuary knows at the end of 2025, and what was paid afterwards.

    Attributes
    ----------
    known : ClaimRecords
        The claims at the end of 2025, with case estimates and the covariate "kind".
    paid, reported : Triangle
        The payments, and the numbers of claims reported.
    policies : DataFrame
        The exposure, by origin and kind of policy.
    premiums, prior : Series
        Each origin's premium, and the ultimate that was expected when it was priced.
    index : Series
        Prices by calendar year. The future ones are a forecast of no more inflation.
    future : Series
        The payments after 2025, by origin. A method on trial must not read these.
    true_reserve : float
        The total of `future`.
    """

    known: ClaimRecords
    policies: pd.DataFrame
    premiums: pd.Series
    prior: pd.Series
    index: pd.Series
    future: pd.Series

    @property
    def true_reserve(self) -> float:
        """The total of `future`."""
        return float(self.future.sum())

    @cached_property
    def paid(self) -> Triangle:
        """The triangle of payments."""
        return self.tetrahedron.triangle("paid")

    @cached_property
    def reported(self) -> Triangle:
        """The triangle of numbers of claims reported."""
        return self.tetrahedron.triangle("reported")

    # The next three serve the laboratory's methods, and are not part of the public interface.

    @cached_property
    def tetrahedron(self) -> Tetrahedron:
        return self.known.tetrahedron()

    @cached_property
    def volumes(self) -> Array:
        """The number of policies in each origin."""
        origin, exposure = (self.policies[name].to_numpy() for name in ("origin", "exposure"))
        return np.bincount(origin - FIRST, exposure).astype(float)

    @cached_property
    def case_estimates(self) -> float:
        """Their total at the valuation date. Methods on incurred amounts reserve on top of it."""
        return float(self.tetrahedron.to_date("case_estimate").sum())

    def render(self) -> Html:
        parts = [self.premiums, self.prior, self.paid.latest.rename("paid"), self.future]
        frame = pd.concat(parts, axis=1)
        frame.loc["Total"] = frame.sum()
        last_row = (frame.index == "Total")[:, None]
        return table(frame, 0, caption="A simulated portfolio", marks={"total": last_row})


def lab_portfolio(seed: int = 0, *, switches: str | Iterable[str] = ()) -> LabPortfolio:
    """Simulate eight accident years of about 500 claims, each paid in one amount.

    Parameters
    ----------
    seed : int, default 0
        One seed gives the same claims under any switches, so a difference is due to them.
    switches : str or list of str, default ()
        Any of these ways to disturb the portfolio:

        - "inflation": prices rise by 15% in 2024 and again in 2025, and then stay there.
        - "faster": half of the claims due after 2025 are paid a year sooner, if reported by then.
        - "large claim": one more claim, of 150,000, occurs and is paid in 2025.
        - "mix": injury policies grow from 20% to 40% of the whole. Premiums and the prior follow.
        - "wrong prior": the prior is 20% too low.

    Returns
    -------
    LabPortfolio
        With the records ``.known``, the triangles ``.paid`` and ``.reported``, ``.premiums``,
        ``.prior`` and the ``.true_reserve``.

    Examples
    --------
    >>> steady, large = lab_portfolio(1), lab_portfolio(1, switches="large claim")
    >>> round(large.paid.latest.sum() - steady.paid.latest.sum())
    150000
    """
    on, random = read_switches(switches), generator(seed)
    share = CHANGED_SHARE if "mix" in on else INJURY_SHARE
    rises = np.clip(np.arange(2 * YEARS - 1) - (NOW - 2), 0, 2) * ("inflation" in on)
    prices = np.power(1 + SHOCK, rises, dtype=float)

    level = random.gamma(YEAR_CV**-2, YEAR_CV**2, YEARS)
    origin = np.arange(YEARS).repeat(random.poisson(POLICIES * FREQUENCY * level))
    for_kind, for_report, for_payment, for_hurry = random.random_sample((4, len(origin)))
    kind = (for_kind < share[origin]).astype(int)
    report = origin + _pick(np.cumsum(REPORTING)[:-1], for_report)
    settle = report + _pick(SETTLEMENT.T.cumsum(axis=0)[:-1].take(kind, axis=1), for_payment)
    cost = MEAN_COST[kind] * random.gamma(COST_CV**-2, COST_CV**2, len(origin))
    misjudged = random.normal(np.log(FIRST_ESTIMATE), ESTIMATE_SD, len(origin))
    if "faster" in on:
        settle -= (settle > np.maximum(report, NOW)) & (for_hurry < HURRIED)
    if "large claim" in on:
        origin, report, settle = (np.append(years, NOW) for years in (origin, report, settle))
        kind, misjudged = np.append(kind, 1), np.append(misjudged, 0)
        cost = np.append(cost, LARGE_CLAIM / prices[NOW])

    origins = pd.RangeIndex(FIRST, FIRST + YEARS, name="origin")
    policies = POLICIES * np.column_stack([1 - share, share])
    expected = FREQUENCY * policies @ MEAN_COST
    later = np.bincount(origin, (cost * prices[settle]).round(2) * (settle > NOW))
    return LabPortfolio(
        known=_records(origin, report, settle, kind, cost, misjudged, prices),
        policies=_policy_table(tuple(policies.ravel())).copy(),
        premiums=pd.Series(expected / LOSS_RATIO, origins, name="premium"),
        prior=pd.Series(
            expected * (1 + PRIOR_ERROR * ("wrong prior" in on)), origins, name="prior"
        ),
        index=pd.Series(100 * prices, pd.Index(FIRST + np.arange(len(prices))), name="Q"),
        future=pd.Series(later, origins, name="paid later"),
    )


def read_switches(switches: str | Iterable[str]) -> tuple[str, ...]:
    """One switch or several, each of them known."""
    names = tuple(switches) if is_list(switches) else (str(switches),)
    for name in names:
        if name not in SWITCHES:
            raise DataError(f"There is no switch {name!r}. Choose from: {', '.join(SWITCHES)}.")
    return names


@cache
def _policy_table(exposure: tuple[float, ...]) -> pd.DataFrame:
    """There are only two, and a copy is quicker than a new one."""
    origins = np.arange(FIRST, FIRST + YEARS).repeat(len(KINDS))
    return pd.DataFrame({"origin": origins, "kind": KINDS * YEARS, "exposure": exposure})


def _pick(edges: Array, uniform: Array) -> Any:
    """The delay that each uniform draw stands for. `edges` are cumulative chances, by delay."""
    return sum(uniform >= edge for edge in edges)


def _records(
    origin: Integers,
    report: Integers,
    settle: Integers,
    kind: Integers,
    cost: Array,
    misjudged: Array,
    prices: Array,
) -> ClaimRecords:
    """A row for each year in which a claim is open, up to the valuation date.

    A case estimate is in that year's prices, and the logarithm of its error halves each year.
    """
    years = np.arange(YEARS)
    spans = np.maximum(np.minimum(settle, NOW) - report + 1, 0)
    claim = np.arange(len(spans)).repeat(spans)
    waited = np.arange(len(claim)) - (spans.cumsum() - spans)[claim]
    year = report[claim] + waited
    closed, today = year == settle[claim], cost[claim] * prices[year]
    error = np.exp(misjudged[claim] * (0.5**years)[waited])
    midyear = np.array([f"{FIRST + k}-07-01" for k in years], dtype="datetime64[D]")
    reported = report <= NOW
    # These rows are sound and in order as made. Checking them as a user's would take far longer.
    rows = Rows(
        ids=pd.Index(np.flatnonzero(reported), name="claim_id"),
        accident=midyear[origin[reported]],
        report=midyear[report[reported]],
        claim=(reported.cumsum() - 1)[claim],
        date=midyear[year],
        payment=(today * closed).round(2),
        case_estimate=(today * error * ~closed).round(2),
        closed=closed,
        covariates=pd.DataFrame({"kind": _KINDS.take(kind[claim])}, copy=False),
        snapshots=False,
    )
    return ClaimRecords(rows, midyear[NOW]).at(f"{FIRST + NOW}-12-31")
