"""A progress bar for a long simulation in a terminal."""

import sys
import time
from collections.abc import Callable

_QUIET_SECONDS = 1.0
_WIDTH = 30


def terminal_bar(label: str) -> Callable[[int, int], None]:
    """A simulation's `progress`. It draws on standard error, and only once the wait is felt."""
    start, drawn = time.monotonic(), -1

    def advance(done: int, total: int) -> None:
        nonlocal drawn
        percent = 100 * done // total
        if percent > drawn and time.monotonic() - start >= _QUIET_SECONDS:
            drawn, bar = percent, "#" * (_WIDTH * done // total)
            end = "\n" if done == total else ""
            line = f"\r{label} [{bar:{_WIDTH}}] {done:,} of {total:,}"
            print(line, end=end, file=sys.stderr, flush=True)

    return advance
