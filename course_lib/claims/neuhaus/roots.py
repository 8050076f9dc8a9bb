"""One equation in one unknown. scipy's solvers take longer to import than 200 fits take to run."""

from collections.abc import Callable


def root(
    function: Callable[[float], tuple[float, float]], low: float, high: float, start: float
) -> float:
    """Where a rising function crosses zero, by Newton's method kept between `low` and `high`.

    `function` gives its value and its slope. A step that would leave the bracket halves it instead.

    >>> round(root(lambda x: (x * x - 2, 2 * x), 0, 5, start=0), 9)
    1.414213562
    """
    x = start
    for _ in range(200):
        value, slope = function(x)
        if value == 0:
            break
        low, high = (x, high) if value < 0 else (low, x)
        step = -value / slope if slope > 0 else high - low
        if abs(step) < 1e-9 * (1 + abs(x)):  # The error that is left is about its square.
            return x + step
        x = x + step if low < x + step < high else (low + high) / 2
    return x
