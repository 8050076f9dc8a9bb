"""A portfolio that follows the claim-level model of Verrall, Nielsen and Jessen, section 3."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.delays import read_shares
from course_lib.claims.split.rbns_ibnr import read_zero_share
from course_lib.core.arrays import Array, is_list, number
from course_lib.core.draws import generator
from course_lib.core.errors import DataError
from course_lib.core.markup import Displayed, Html, table
from course_lib.core.triangle import Triangle


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Settlements(Displayed):
    """Two triangles as an actuary would see them, and what was paid afterwards.

    Attributes
    ----------
    paid, counts : Triangle
        The payments, and the numbers of claims reported.
    rbns, ibnr : Series
        What was later paid on the claims that had been reported, and on the rest, by origin.
    """

    paid: Triangle
    counts: Triangle
    rbns: pd.Series
    ibnr: pd.Series

    def render(self) -> Html:
        columns = [self.counts.latest.rename("reported"), self.paid.latest.rename("paid")]
        frame = pd.concat([*columns, self.rbns, self.ibnr], axis=1)
        return table(frame, caption="A simulated portfolio, and what it went on to pay")


def simulate_settlements(
    expected_claims: Iterable[float],
    reporting: Iterable[float],
    delays: Iterable[float],
    *,
    mean: float,
    variance: float,
    seed: int,
    zero_share: float = 0.0,
    count_dispersion: float = 1.0,
) -> Settlements:
    """Simulate claims that are reported, wait, and are then paid in one amount.

    Parameters
    ----------
    expected_claims : list of float
        The mean number of claims of each origin.
    reporting : list of float
        The probabilities that a claim is reported 0, 1, … periods after its origin.
    delays : list of float
        The probabilities that it is paid 0, 1, … periods after its report.
    mean, variance : float
        Of the gamma cost of a claim that is not zero.
    seed : int
        The same seed and arguments give the same draws.
    zero_share : float, default 0
        The probability that a claim costs nothing.
    count_dispersion : float, default 1
        The variance of a count over its mean: 1 for Poisson counts, or more.

    Returns
    -------
    Settlements
        With ``.paid`` and ``.counts`` for `rbns_ibnr`, and the true ``.rbns`` and ``.ibnr``.

    Examples
    --------
    >>> book = simulate_settlements([100] * 3, [1], [0.5, 0.5], mean=10, variance=25, seed=1)
    >>> book.paid.shape, book.ibnr.tolist()
    ((3, 3), [0.0, 0.0, 0.0])
    """
    volume = not_negative_numbers(expected_claims, "expected_claims")
    gamma, p = read_shares(reporting, "reporting"), read_shares(delays, "payment")
    mean, variance = number(mean, "The mean", above=0), number(variance, "The variance", above=0)
    Q = read_zero_share(zero_share)
    if (extra := number(count_dispersion, "count_dispersion") - 1) < 0:
        raise DataError(f"count_dispersion is {extra + 1:g}. Give 1 for Poisson counts, or more.")
    rng, origins = generator(seed), len(volume)

    expected = np.outer(volume, np.pad(gamma, (0, max(origins - len(gamma), 0))))
    N = rng.poisson(rng.gamma(expected / extra, extra) if extra else expected)
    waiting = rng.binomial(N, 1 - Q)
    settled: Any = np.zeros((*N.shape, len(p)), dtype=np.int64)
    # A multinomial, one delay at a time: numpy's own gives other draws in other versions.
    for delay in np.flatnonzero(p):
        settled[..., delay] = rng.binomial(waiting, p[delay] / p[delay:].sum())
        waiting -= settled[..., delay]
    cost = rng.gamma(settled * mean**2 / variance, variance / mean)  # A sum of gammas is gamma.

    i, j, k = np.indices(settled.shape)
    reported, paid = i + j < origins, i + j + k < origins
    X = np.zeros((origins, origins))
    np.add.at(X, (i[paid], (j + k)[paid]), cost[paid])
    observed = reported[:, :origins, 0]
    triangle = Triangle.from_incremental(np.where(observed, X, np.nan))
    return Settlements(
        paid=triangle,
        counts=triangle.with_incremental(np.where(observed, N[:, :origins], np.nan)),
        rbns=triangle.as_series(cost.sum(axis=(1, 2), where=reported & ~paid), "RBNS"),
        ibnr=triangle.as_series(cost.sum(axis=(1, 2), where=~reported), "IBNR"),
    )


def not_negative_numbers(values: Any, name: str) -> Array:
    """A list of one or more numbers, none of them negative."""
    if not is_list(values) or not (values := list(values)):
        raise DataError(f"Give `{name}` as a list of numbers.")
    result = np.array([number(value, f"Item {k} of `{name}`") for k, value in enumerate(values)])
    for k in np.flatnonzero(result < 0)[:1]:
        raise DataError(f"Item {k} of `{name}` is {result[k]:g}. It must be 0 or more.")
    return result
