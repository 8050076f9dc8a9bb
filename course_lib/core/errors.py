"""How the library says that data is unusable, or that a method had to fall back."""

import warnings
from collections.abc import Iterable

KNOWN_PARAMETERS = "These errors take the parameters as known, so they leave out parameter error."
"""Shown with every result of which it is true."""


class DataError(ValueError):
    """The data cannot be used. The message names the cell or column and says what to do.

    It is a ValueError. A method gives finite numbers or raises this.

    Examples
    --------
    >>> import course_lib as cl
    >>> try:
    ...     cl.Pattern.from_factors([1.5, 0])
    ... except cl.DataError as error:
    ...     print(error)
    Factor 1 is 0. It must be above 0.
    """


class ReservingWarning(UserWarning):
    """A method took a fallback. The same text is in the result's ``warnings``.

    It is a UserWarning, so Python's filters can silence it, or turn it into an error.

    Examples
    --------
    >>> import warnings
    >>> import course_lib as cl
    >>> with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
    ...     result = cl.chain_ladder(cl.Triangle.from_cumulative([[0, 0], [0]]))
    >>> result.warnings
    ('Factor 0 is taken as 1, because the amounts it starts from add to zero.',)
    """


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
