"""How the library says that data is unusable, or that a method had to fall back."""

import warnings
from collections.abc import Iterable

KNOWN_PARAMETERS = "These errors take the parameters as known, so they leave out parameter error."
"""Shown with every result of which it is true."""


class DataError(ValueError):
    """The data cannot be used. The message names the cell or column and says what to do."""


class ReservingWarning(UserWarning):
    """A method took a fallback. The same text is in the result's `warnings`."""


def warn_of(messages: Iterable[str]) -> tuple[str, ...]:
    """Issue each message as a warning at the caller of the method, and return them all."""
    distinct = tuple(dict.fromkeys(messages))
    for message in distinct:
        warnings.warn(message, ReservingWarning, stacklevel=3)
    return distinct


def listed(items: Iterable[object], most: int = 6) -> str:
    """Name the first few items in a message, and count the rest.

    >>> listed(range(9), most=3)
    '0, 1, 2 and 6 more'
    """
    names = [str(item) for item in items]
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
