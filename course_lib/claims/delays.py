"""Patterns as shares by delay, which add to one, such as Neuhaus's π_d, υ_t and ω_t."""

from typing import Any

import numpy as np

from course_lib.core.arrays import Array, is_list, number
from course_lib.core.errors import DataError
from course_lib.core.pattern import Pattern


def read_shares(pattern: Any, name: str, *, signed: bool = False) -> Array:
    """The shares of a Pattern or a list. A tail factor's share falls at one further delay."""
    if isinstance(pattern, Pattern):
        tail = [1 - 1 / pattern.tail] if pattern.tail != 1 else []
        pattern = np.append(pattern.gamma, tail)
    if not is_list(pattern):
        raise DataError(f"Give the {name} pattern as a Pattern, or as shares such as [0.6, 0.4].")
    shares = read_by_delay(pattern, f"{name} share")
    if abs(shares.sum() - 1) > 1e-6:
        raise DataError(
            f"The {name} shares add to {shares.sum():.7g}. Give the share of each delay, "
            "not the share to date, so that they add to 1."
        )
    for k in np.flatnonzero((shares < 0) & (not signed))[:1]:
        raise DataError(f"The {name} share at delay {k} is {shares[k]:g}. It cannot be negative.")
    return shares / shares.sum()


def read_by_delay(values: Any, name: str, *, above: float | None = None) -> Array:
    """One number, or one for each delay from 0."""
    if isinstance(values, dict) or not (items := list(values) if is_list(values) else [values]):
        raise DataError(f"Give the {name} as a number, or as a list by delay from 0.")
    return np.array(
        [number(v, f"The {name} at delay {k}", above=above) for k, v in enumerate(items)]
    )


def padded(shares: Array, length: int) -> Array:
    """The first `length` shares, with zeros past the end of the pattern."""
    return np.concatenate([shares, np.zeros(length)])[:length]


def continued(values: Array, length: int) -> Array:
    """The first `length` values, with the last one standing for all later delays."""
    return values[np.minimum(np.arange(length), len(values) - 1)]


def up_to(values: Array, age: Any) -> Array:
    """The sum over delays of at most `age`, as in π≤. Zero for a negative age."""
    return np.append(0, values.cumsum()).take(age + 1, mode="clip")


def beyond(values: Array, age: Any) -> Array:
    """The sum over delays of more than `age`, as in π>. Exactly zero past the last."""
    return np.append(values[::-1].cumsum()[::-1], 0).take(age + 1, mode="clip")
