"""What the benchmarks share. Each bench_*.py has a `measure()` that yields Figures."""

import statistics
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """A ratio of two measurements from one run, and the bound that it should keep to."""

    work: str
    ratio: float | None
    """None for a measurement that stands alone, and has no bound."""
    detail: str
    """The two measurements, with their units."""
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        high_enough = self.at_least is None or self.ratio >= self.at_least
        return high_enough and (self.at_most is None or self.ratio <= self.at_most)


def seconds(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """The median time of each piece of work. They take turns, so that load falls on all alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats):
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) for taken in times]


def peak_megabytes(work: Callable[[], object]) -> float:
    """The most memory that Python and numpy hold for a piece of work at one time."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
