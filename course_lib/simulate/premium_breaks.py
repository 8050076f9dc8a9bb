"""Years in which a whole line's premiums jump: a fault of the file, and not of the business.

One insurer may double or halve in a year. Most of a line's insurers do not do so together. The rule
reads each origin's premium and nothing else, so no later payment can affect it.
"""

import numpy as np

from course_lib.core.arrays import Array, Mask

JUMP = 2.0
FEWEST = 10
"""With fewer insurers than this, most of them could jump together by chance."""


def is_break(before: Array, after: Array) -> bool:
    """Whether most insurers with a premium `before` have over twice it `after`, or under half."""
    compared = (before > 0) & ~np.isnan(after)
    jumped = (after > JUMP * before) | (after < before / JUMP)
    return bool(compared.sum() >= FEWEST and jumped[compared].mean() > 0.5)


def mended(premiums: Array) -> tuple[Array, Mask]:
    """One line's premiums [insurer, origin] with bad years mended, and the breaks that remain.

    A year is bad if it breaks from the one before, and the one after does not. Every premium in it
    that has a positive one on each side becomes the mean of those two.
    """
    P, lasting = premiums.copy(), np.zeros(premiums.shape[1], dtype=bool)
    i = 1
    while i < P.shape[1]:
        if is_break(P[:, i - 1], P[:, i]):
            if i + 1 < P.shape[1] and not is_break(P[:, i - 1], P[:, i + 1]):
                between = (P[:, i - 1] > 0) & (P[:, i + 1] > 0) & ~np.isnan(P[:, i])
                P[between, i] = (P[between, i - 1] + P[between, i + 1]) / 2
                i += 1  # The step back out of the bad year is no new break.
            else:
                lasting[i] = True
        i += 1
    return P, lasting
