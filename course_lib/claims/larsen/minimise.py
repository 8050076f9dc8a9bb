"""Newton's method within bounds, for the two parameters of a Pareto tail.

It runs to machine precision, so that seeded draws are the same on every machine. scipy's
minimisers stop some digits short, and take longer to import than a model takes to fit.
"""

from collections.abc import Callable

import numpy as np

from course_lib.core.arrays import Array

Loss = Callable[[Array], tuple[float, Array, Array]]
"""A function's value, gradient and second derivatives at a point."""


def minimise(loss: Loss, start: Array, low: Array, high: Array) -> Array:
    """The lowest point between `low` and `high` that is reached by going downhill from `start`.

    >>> def bowl(x):
    ...     return x @ x, 2 * x, 2 * np.eye(2)
    >>> minimise(bowl, np.array([3.0, 3.0]), np.array([1, -5]), np.array([5, 5])).round(9) + 0
    array([1., 0.])
    """
    point, (value, slope, curve) = start, loss(start)
    for _ in range(200):
        held = ((point <= low) & (slope > 0)) | ((point >= high) & (slope < 0))
        if held.all():
            break
        # Where the loss curves downwards, the size of the curvature still gives a step downhill.
        sizes, axes = np.linalg.eigh(curve[~held][:, ~held])
        step = np.zeros(len(point))
        step[~held] = -axes @ (slope[~held] @ axes / np.maximum(np.abs(sizes), 1e-14))
        if (size := np.abs(step).max()) < 1e-7:  # The error that is left is about its square.
            return (point + step).clip(low, high)
        step /= max(size, 1)
        for _ in range(40):
            trial = (point + step).clip(low, high)
            if (found := loss(trial))[0] <= value + 1e-13 * (1 + abs(value)):
                break
            step /= 2
        else:
            break
        point, (value, slope, curve) = trial, found
    return point
