"""When the reserves are paid: the terms of Neuhaus's (6.1) and (6.2), before inflation."""

import numpy as np

from course_lib.claims.delays import beyond, padded
from course_lib.core.arrays import Array, Integers, ratio


def ibnr_payments(claims: Array, pi: Array, xi: Array, upsilon: Array, horizon: int) -> Array:
    """p_j Θ̄_j π_d ξ_d υ_t, summed by origin and by periods ahead, from 1 to `horizon`.

    `claims` is p_j Θ̄_j.
    """
    ages, ahead = np.arange(len(claims))[::-1], np.arange(horizon)
    cost_reported = padded(pi * xi, len(claims) + horizon)[ages[:, None] + 1 + ahead]
    t = ahead - ahead[:, None]
    spread = np.where(t >= 0, padded(upsilon, horizon)[t], 0)
    return claims[:, None] * cost_reported @ spread


def rbns_payments(outstanding: Array, age: Integers, upsilon: Array, horizon: int) -> Array:
    """Each cohort's outstanding amount spread by υ_t / υ>, summed likewise.

    What is outstanding after the end of the payment pattern is paid in the next period.
    """
    ages, ahead = np.arange(len(age))[:, None], np.arange(horizon)
    coming = padded(upsilon, len(age) + horizon)[ages + 1 + ahead]
    spread = ratio(coming, beyond(upsilon, ages), ahead == 0)
    j, d = np.nonzero(age >= 0)
    by_age = np.zeros(age.shape)
    by_age[j, age[j, d]] = outstanding[j, d]
    return by_age @ spread
