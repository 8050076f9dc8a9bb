"""Array types, and the checks that turn a caller's numbers into arrays."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from course_lib.core.errors import DataError, listed

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]


def frozen(values: Any) -> Any:
    """A read-only copy of an array."""
    copy = np.array(values)
    copy.flags.writeable = False
    return copy


def number(value: Any, name: str, *, above: float | None = None) -> float:
    """`value` as a finite float, or a DataError that calls it `name`."""
    try:
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if isinstance(value, bool | np.bool_) or not math.isfinite(result):
        shown = repr(value) if isinstance(value, str) else value
        raise DataError(f"{name} is {shown}. Give a finite number.")
    if above is not None and result <= above:
        raise DataError(f"{name} is {result:g}. It must be above {above:g}.")
    return result


def whole_number(value: Any, name: str, *, least: int = 0) -> int:
    """`value` as an int of at least `least`, or a DataError that calls it `name`."""
    result = number(value, name)
    if not result.is_integer() or result < least:
        raise DataError(f"{name} is {value}. Give a whole number of at least {least}.")
    return int(value) if isinstance(value, int | np.integer) else int(result)


def probability(value: Any, name: str) -> float:
    """`value` as a float strictly between 0 and 1, or a DataError that calls it `name`."""
    if not 0 < (result := number(value, name)) < 1:
        raise DataError(f"{name} is {result:g}. Give a probability between 0 and 1, such as 0.75.")
    return result


def is_list(values: Any) -> bool:
    """Whether `values` is a collection of items, as a string or a number is not."""
    return isinstance(values, Iterable) and not isinstance(values, str | bytes)


def by_origin(
    values: Any, origins: Sequence[Hashable], name: str, *, above: float | None = None
) -> Array:
    """One number for each origin, from a scalar, a list in order, or a Series or dict by label."""
    if isinstance(values, pd.Series) and not set(origins) <= set(values.index):
        unlabelled = values.index.equals(pd.RangeIndex(len(values)))
        values = list(values) if unlabelled else values
    if isinstance(values, pd.Series | Mapping):
        labelled = {str(label): value for label, value in values.items()}
        if missing := [origin for origin in origins if str(origin) not in labelled]:
            raise DataError(f"There is no {name} for origin {listed(missing)}. Give one for each.")
        values = [labelled[str(origin)] for origin in origins]
    values = list(values) if is_list(values) else [values] * len(origins)
    if len(values) != len(origins):
        raise DataError(
            f"The triangle has {len(origins)} origins, but the {name} is given for {len(values)}. "
            "Give one for each origin, oldest first."
        )
    pairs = zip(origins, values, strict=True)
    return np.array([number(v, f"The {name} of origin {o}", above=above) for o, v in pairs])


def half_up(values: Any, decimals: int) -> Array:
    """Round as a textbook does: a half goes away from zero, even if stored just short of it.

    >>> half_up([1.0625, 1.5 * 1.001], 3).tolist()
    [1.063, 1.502]
    """
    units = np.abs(values) * 10.0**decimals
    return (
        np.sign(values) * np.floor(units + 0.5 + np.minimum(1e-14 * units, 0.01)) / 10.0**decimals
    )


def ratio(top: Any, bottom: Any, otherwise: Any = 0.0) -> Array:
    """top / bottom, or `otherwise` where there is nothing to divide by."""
    usable = bottom != 0
    if isinstance(usable, np.ndarray) and isinstance(otherwise, float) and usable.all():
        return np.asarray(top / bottom)
    return np.where(usable, top / np.where(usable, bottom, 1), otherwise)
