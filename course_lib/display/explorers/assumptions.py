"""Chapter 4: do the tests of the chain ladder's assumptions find a fault that is really there?"""

import functools

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array
from course_lib.core.draws import generator
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.triangle import Triangle
from course_lib.display.widget import Explorer, View
from course_lib.methods.calendar_year import (
    against_medians,
    calendar_year_test,
    diagonal_counts,
    p_value_sentence,
    two_sided_p,
    z_and_moments,
)
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.methods.correlation import combine, correlations, neighbours, terms_and_weights

RUNS = 2000
_BATCHES = 4  # A quarter of the runs fits the processor's cache.
SCATTER = 0.3
"""The standard deviation of log(f_ij − 1) within a column, near that of Hardy's Table 2.1."""


def explore_calendar_shock(triangle: Triangle) -> Explorer:
    """Scale one calendar period's payments, and watch the L/S labels, p-value and reserve.

    Parameters
    ----------
    triangle : Triangle
        Paid or incurred amounts.

    Returns
    -------
    Explorer
        Its controls are the calendar ``period`` i + j and the ``shock`` to its payments, in per
        cent.
    """
    before = chain_ladder(triangle)
    places = suitable_decimals(before.completed)
    calendar = triangle.calendar()

    def view(period: int, shock: int) -> View:
        scale = np.where(calendar == period, 1 + shock / 100, 1)
        shocked = triangle.with_incremental(triangle.increments * scale)
        test = calendar_year_test(shocked)
        reserve = chain_ladder(shocked).total_reserve
        counts = pd.DataFrame([test.small, test.large], ["S", "L"]).iloc[:, 1:]
        return [
            f"Z = {test.statistic}, against a mean of {test.mean:.2f}. "
            f"{p_value_sentence(test.p_value)}",
            f"The chain-ladder reserve is {formatted(reserve, places)}, a change of "
            f"{reserve - before.total_reserve:+z,.{places}f} from "
            f"{formatted(before.total_reserve, places)}.",
            table(
                test.labels,
                caption=f"The marked link ratios, on diagonal k = {period - 1}, "
                f"lead into calendar {triangle.development} {period}",
                marks={"focus": calendar[:, 1:] == period},
            ),
            table(counts.rename_axis(columns="k"), marks={"focus": counts.columns == period - 1}),
        ]

    return Explorer(
        view,
        period=Explorer.slider(
            f"Calendar {triangle.development}, i + j", triangle.now, 1, triangle.now
        ),
        shock=Explorer.slider("Change in payments, %", 0, -90, 200, 10),
    )


def simulated_ratios(origins: int, shock: float, rho: float, runs: int, seed: int) -> Array:
    """A stack of triangles of link ratios, whose growth f_ij − 1 is lognormal.

    Along a row, neighbouring logs have correlation `rho`. Payments on the latest diagonal are
    scaled by 1 + `shock`. The tests ignore a column's level, so all columns have the same one.
    """
    size = origins - 1
    noise = _noise(size, runs, seed).copy(order="F")
    for j in range(1, size):
        noise[..., j] = rho * noise[..., j - 1] + np.sqrt(1 - rho**2) * noise[..., j]
    k = np.add.outer(range(size), range(size))
    scale = np.select([k < size - 1, k == size - 1], [1, 1 + shock], np.nan)
    return 1 + scale * np.exp(SCATTER * noise)


@functools.lru_cache(maxsize=1)
def _noise(size: int, runs: int, seed: int) -> Array:
    return generator(seed).standard_normal((runs, size, size))


def _ranks(values: Array) -> Array:
    """Ranks within columns that have no ties. Counting beats sorting when columns are so short."""
    ranks = np.ones_like(values, dtype=np.int8)
    for i in range(values.shape[-2]):
        ranks += values > values[..., i : i + 1, :]
    return np.where(np.isnan(values), np.nan, ranks)


def p_values(ratios: Array) -> pd.DataFrame:
    """Each test's p-value, for each of a stack of square triangles of link ratios."""
    size, ratios = ratios.shape[-1], np.asfortranarray(ratios)  # Sums then run along the stack.
    counts = diagonal_counts(against_medians(ratios)[1], np.add.outer(range(size), range(size)))
    z, mean, variance = z_and_moments(*counts)
    scores = {"Calendar year": (z - mean) / np.sqrt(variance)}
    first, second = neighbours(ratios, ranked=False)
    pearson, ranks = correlations(first, second), correlations(_ranks(first), _ranks(second))
    for name, (n, r) in {"Pearson": pearson, "Spearman": ranks, "Mack": ranks}.items():
        tested = n[0] >= (2 if name == "Mack" else 5)
        statistic, variance = combine(*terms_and_weights(n[:, tested], r[:, tested], name.lower()))
        scores[f"{name}, combined"] = statistic / np.sqrt(variance)
    return pd.DataFrame({name: two_sided_p(score) for name, score in scores.items()})


def explore_test_power(*, seed: int = 1) -> Explorer:
    """Simulate triangles with a known fault, and count how often each test rejects at 5%.

    Parameters
    ----------
    seed : int, default 1
        Seeds the 2,000 triangles behind each rate.

    Returns
    -------
    Explorer
        Its controls are the ``shock`` to the latest diagonal in per cent, the correlation ``rho``
        of neighbouring link ratios, and the number of ``origins``.
    """

    @functools.cache
    def rejected(origins: int, shock: float, rho: float) -> pd.Series:
        batches = np.split(simulated_ratios(origins, shock, rho, RUNS, seed), _BATCHES)
        return 100 * (pd.concat(map(p_values, batches)) < 0.05).mean()

    def view(origins: int, shock: int, rho: float) -> View:
        rates = {
            "no fault": rejected(origins, 0, 0),
            "shock alone": rejected(origins, shock / 100, 0),
            "correlation alone": rejected(origins, 0, rho),
        }
        meant_for = np.array([[False, True, False]] + 3 * [[False, False, True]])
        shocked, correlated = rates["shock alone"].iloc[0], rates["correlation alone"].iloc[2]
        return [
            f"The calendar-year test rejects {formatted(shocked)}% of the shocked triangles. "
            f"Spearman's rejects {formatted(correlated)}% of the correlated ones.",
            table(
                pd.DataFrame(rates),
                0,
                caption=f"Per cent of {RUNS:,} triangles rejected at the 5% level",
                marks={"focus": meant_for},
            ),
            "Each test is marked under the fault that it is meant to find. Sampling error is "
            "up to about two points either way.",
        ]

    return Explorer(
        view,
        slow=True,
        shock=Explorer.slider("Shock to latest year, %", 50, -90, 200, 10),
        rho=Explorer.slider("Correlation", 0.3, -0.9, 0.9, 0.1, show=".1f"),
        origins=Explorer.slider("Number of origins", 10, 7, 20),
    )
