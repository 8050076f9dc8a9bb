"""Random draws that are the same on every machine, and long simulations in batches."""

from collections.abc import Callable, Iterator

import numpy as np

from course_lib.core.arrays import whole_number

Progress = Callable[[int, int], None] | None
"""Told how many runs are done, and how many there are, after each batch."""


def generator(seed: int) -> np.random.RandomState:
    """A seeded source of draws. numpy freezes RandomState's algorithms, and not Generator's.

    Avoid `multinomial`, which differs between numpy 2.4 and 2.5 all the same.
    """
    return np.random.RandomState(np.random.PCG64(whole_number(seed, "The seed")))


def batches(total: int, size: int, progress: Progress = None) -> Iterator[slice]:
    """Slices of at most `size` runs that cover `total`, so that memory stays bounded.

    >>> [(batch.start, batch.stop) for batch in batches(5, 2)]
    [(0, 2), (2, 4), (4, 5)]
    """
    size = max(size, 1)
    for start in range(0, total, size):
        stop = min(start + size, total)
        yield slice(start, stop)
        if progress:
            progress(stop, total)
