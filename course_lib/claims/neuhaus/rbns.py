"""The cost still to come on reported claims: Neuhaus, section 5.

A cohort is the N claims of one accident period j and one reporting delay d. Its age is
J − (j + d). Arguments broadcast, so one call does every cohort. Fractions are multiplied out, so
that a cohort with no claims, or with no information yet, needs no special case.
"""

from typing import NamedTuple

import numpy as np

from course_lib.claims.delays import beyond, padded, up_to
from course_lib.core.arrays import Array, Integers, ratio


class Cohorts(NamedTuple):
    """The credibility estimate of each cohort."""

    z: Array
    cost: Array
    """N Ξ̄, claims times estimated average severity: the ultimate on the paid basis only."""
    to_come: Array
    """Future payments (5.8), or future changes in reported incurred (5.19)."""
    msep: Array


def from_payments(
    N: Array, paid: Array, age: Integers, xi: Array, sigma2: Array, upsilon: Array, alpha: float
) -> Cohorts:
    """Payments are Dirichlet shares of the cost: section 5.1.

    `paid` is U≤. The own estimate is Ξ̂ = U≤ / (N υ≤), (5.5).
    """
    done, left = up_to(upsilon, age), beyond(upsilon, age)
    signal, noise = sigma2 * (alpha + 1) * done, (sigma2 + N * xi**2) * left
    z = ratio(signal, signal + noise, left == 0)  # (5.6)
    cost = z * ratio(paid, done) + (1 - z) * N * xi  # (5.4)
    msep = N * (z**2 * ratio(noise, (alpha + 1) * done) + (1 - z) ** 2 * sigma2)  # (5.7), (5.9)
    return Cohorts(z, cost, np.where(left == 0, 0, cost - paid), msep)


def from_incurred(
    N: Array, W: Array, age: Integers, xi: Array, sigma2: Array, omega: Array, eta: Array
) -> Cohorts:
    """Changes in reported incurred are compound Poisson: section 5.2.

    `W` has the changes by valuation delay on its last axis, and zeros for those to come. A delay
    with ω_t = 0 says nothing of the severity, and gets no weight.
    """
    weight = ratio(omega, eta)
    A = up_to(weight * omega, age)
    own = ratio(W @ padded(weight, W.shape[-1]), A)  # N Ξ̂, (5.16)
    z = sigma2 * A / (xi + sigma2 * A)  # (5.17)
    cost = z * own + (1 - z) * N * xi  # (5.15)
    N2r = N * (z**2 * ratio(xi, A) + (1 - z) ** 2 * sigma2)  # N² r, (5.18)
    left = beyond(omega, age)
    msep = N * xi * beyond(eta, age) + left**2 * N2r  # (5.20)
    return Cohorts(z, cost, cost * left, msep)  # (5.19)


def rbns_payments(outstanding: Array, age: Integers, upsilon: Array, horizon: int) -> Array:
    """The terms of (6.2) before inflation, by origin and by periods ahead, from 1 to `horizon`.

    Each cohort's outstanding amount is spread by υ_t / υ>. What is outstanding after the end of
    the payment pattern is paid in the next period.
    """
    ages, ahead = np.arange(len(age))[:, None], np.arange(horizon)
    coming = padded(upsilon, len(age) + horizon)[ages + 1 + ahead]
    spread = ratio(coming, beyond(upsilon, ages), ahead == 0)
    j, d = np.nonzero(age >= 0)
    by_age = np.zeros(age.shape)
    by_age[j, age[j, d]] = outstanding[j, d]
    return by_age @ spread
