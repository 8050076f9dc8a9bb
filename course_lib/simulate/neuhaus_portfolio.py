"""Synthetic claim records that follow Neuhaus's model, and whose future is known.

The draws have exactly the moments that the model assumes, and can make many runs at once.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import RandomState

from course_lib.claims.dates import new_year
from course_lib.claims.delays import padded
from course_lib.claims.neuhaus.parameters import NeuhausParameters, require_parameters
from course_lib.claims.neuhaus.priors import FrequencyPrior
from course_lib.claims.records import ClaimRecords
from course_lib.core.arrays import Array, Integers, by_origin, ratio, whole_number
from course_lib.core.draws import generator
from course_lib.core.errors import DataError
from course_lib.core.markup import Displayed, Html, table

_MOST_CELLS = 20_000_000  # Claims times valuation delays: about 2 GB while the records are made.


@dataclass(frozen=True, eq=False, repr=False)
class NeuhausPortfolio(Displayed):
    """A synthetic portfolio, as the insurer sees it and as it turns out.

    Attributes
    ----------
    known : ClaimRecords
        The records at the end of the last accident year.
    complete : ClaimRecords
        The records once every claim is settled.
    truth : DataFrame
        By origin: the "frequency" Θ, and the "RBNS", "IBNR count" and "IBNR" that were to come.
    """

    known: ClaimRecords
    complete: ClaimRecords
    _truth: pd.DataFrame

    @property
    def truth(self) -> pd.DataFrame:
        """By origin: the frequency Θ, and the RBNS, IBNR count and IBNR that were to come."""
        return self._truth.copy()

    def render(self) -> Html:
        return table(self._truth, caption="A synthetic portfolio: the true values")


def simulate_neuhaus(
    parameters: NeuhausParameters,
    years: int,
    seed: int,
    *,
    basis: str = "incurred",
    exposure: Any = 1.0,
    first_year: int = 2001,
) -> NeuhausPortfolio:
    """Draw claim records that follow Neuhaus's model, with gamma frequencies and severities.

    A claim has a row at each year end at which it moves.

    Parameters
    ----------
    parameters : NeuhausParameters
        The true parameters.
    years : int
        The number of accident years.
    seed : int
        The same seed and arguments give the same draws.
    basis : {"incurred", "paid"}, default "incurred"
        Which of the paper's two models of reported claims is exact, as both cannot be. With "paid",
        a cohort's payments are Dirichlet shares of its cost, and there are no case estimates. With
        "incurred", each claim's revaluations are compound Poisson. Their sum is its cost, which
        equals its drawn severity only on average. Its payments are Dirichlet shares of that cost,
        held back where they would run ahead of reported incurred.
    exposure : float, list or Series, default 1
        One number for each origin, or one for them all.
    first_year : int, default 2001
        The first accident year.

    Returns
    -------
    NeuhausPortfolio
        With the records ``.known`` and ``.complete``, and the ``.truth`` by origin.
    """
    model, random = require_parameters(parameters, basis), generator(seed)
    years = whole_number(years, "The number of years", least=1)
    first_year = whole_number(first_year, "The first year", least=1900)
    origins = pd.RangeIndex(first_year, first_year + years, name="origin")
    p, D = by_origin(exposure, list(origins), "exposure", above=0), len(model.reporting)
    T = max(len(model.payment), len(model.revaluation) if basis == "incurred" else 0)
    if origins[-1] + D + T > 2200:
        raise DataError("These claims would run on past the year 2199. Lower `first_year`.")
    theta = draw_frequencies(random, model.prior, 1, years)[0]
    if p @ theta * T > _MOST_CELLS:
        raise DataError(f"{p @ theta:,.0f} claims are too many to hold. Lower the exposure.")
    N = random.poisson(np.outer(p * theta, model.reporting))
    j, d = np.divmod(np.repeat(np.arange(N.size), N.ravel()), D)
    if not (reported := j + d < years).any():
        raise DataError("No claim was reported in this run. Raise the exposure or the frequency.")

    cost = draw_gamma(random, model.xi(D)[d], model.sigma2(D)[d])
    shares = draw_dirichlet(random, N.shape, padded(model.payment, T), model.alpha)[j, d]
    paid, case = cost[:, None] * shares.cumsum(axis=1), None
    if basis == "incurred":
        omega, eta = padded(model.revaluation, T), padded(model.eta_t, T)
        incurred = draw_revaluations(random, cost, omega, eta).cumsum(axis=1)
        lowest_later = np.minimum.accumulate(incurred[:, ::-1], axis=1)[:, ::-1]
        paid = np.minimum(incurred[:, -1:] * shares.cumsum(axis=1), lowest_later)
        paid[:, -1] = incurred[:, -1]
        case = incurred - paid
    payments = np.diff(paid, axis=1, prepend=0)

    to_come = payments.sum(axis=1, where=(j + d)[:, None] + np.arange(T) >= years)
    truth = {
        "frequency": theta,
        "RBNS": np.bincount(j, to_come * reported, years),
        "IBNR count": np.bincount(j, ~reported, years),
        "IBNR": np.bincount(j, to_come * ~reported, years),
    }
    records = _records(random, first_year + j, d, payments, case)
    return NeuhausPortfolio(
        records.at(f"{origins[-1]}-12-31"), records, pd.DataFrame(truth, origins)
    )


def draw_gamma(random: RandomState, mean: Array, variance: Array | float) -> Array:
    """Gamma draws with these moments: the mean itself where the variance is zero."""
    draws = random.gamma(ratio(mean**2, variance), ratio(variance, mean))
    return np.where((variance > 0) & (mean > 0), draws, mean)


def draw_frequencies(random: RandomState, prior: FrequencyPrior, runs: int, origins: int) -> Array:
    """Θ by run and origin. Each step of the random walk is a gamma, so it stays positive."""
    level = draw_gamma(random, np.full((runs, 1), prior.mean), prior.level_variance)
    if prior.model != "random_walk":
        return draw_gamma(random, level.repeat(origins, axis=1), prior.variance)
    steps = []
    for _ in range(origins):
        level = draw_gamma(random, level, prior.variance)
        level[level < 1e-100] = 0  # A walk that dies out stays there, and does not overflow.
        steps.append(level)
    return np.hstack(steps)


def draw_dirichlet(
    random: RandomState, shape: tuple[int, ...], upsilon: Array, alpha: float
) -> Array:
    """Shares by valuation delay, on a new last axis (5.1).

    Gammas of tiny shape underflow to zero, so they are drawn as logarithms.
    """
    used, size = upsilon > 0, (*shape, upsilon.shape[-1])
    a = np.where(used, np.maximum(alpha * upsilon, 1e-300), 1)
    logs = np.log(random.gamma(a + 1, size=size)) - random.exponential(size=size) / a
    logs = np.where(used, logs, -np.inf)
    weights = np.exp(logs - logs.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def draw_revaluations(random: RandomState, cost: Array, omega: Array, eta: Array) -> Array:
    """Compound Poisson changes with mean Y ω_t and variance Y η_t, on a new last axis (5.10).

    Jumps are exponential, and go the way of ω_t, or either way where it is zero.
    """
    gross = np.where(omega != 0, np.abs(omega), eta > 0)
    jump = ratio(eta, 2 * gross)

    def total(share: Array) -> Array:
        jumps: Integers = random.poisson(cost[..., None] * ratio(share, jump))
        return random.gamma(jumps, jump)

    up, down = (gross + omega) / 2, (gross - omega) / 2
    return total(up) - total(down) if down.any() else total(up)


def _records(
    random: RandomState, year: Integers, d: Integers, payments: Array, case: Array | None
) -> ClaimRecords:
    days = random.randint(365, size=(2, len(year)))
    days = np.where(d == 0, np.sort(days, axis=0), days).astype("timedelta64[D]")
    moves = (payments != 0) | (np.arange(payments.shape[1]) == 0)
    if case is not None:
        moves |= np.diff(case, axis=1, prepend=0) != 0
    k, t = np.nonzero(moves)
    columns = {
        "claim_id": k + 1,
        "accident_date": (new_year(year) + days[0])[k],
        "report_date": (new_year(year + d) + days[1])[k],
        "transaction_date": new_year((year + d)[k] + t + 1) - np.timedelta64(1, "D"),
        "payment": payments[k, t],
        **({} if case is None else {"case_estimate": case[k, t]}),
    }
    return ClaimRecords.from_frame(pd.DataFrame(columns))
