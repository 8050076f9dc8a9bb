"""Larsen's simulation: its speed, its growth, and its memory."""

import warnings
from collections.abc import Iterator

from timing import Figure, peak_megabytes, seconds

import course_lib as cl


def measure() -> Iterator[Figure]:
    portfolios = [cl.marine_portfolio(claims) for claims in (20_000, 200_000)]
    small = portfolios[0]
    models = {}

    def fit(portfolio):
        with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
            models[portfolio] = cl.larsen(
                portfolio.records, exposure=portfolio.policies, delay_by="business"
            )

    fit(small)  # Loads the model's modules.
    one, ten = seconds(
        *(lambda portfolio=portfolio: fit(portfolio) for portfolio in portfolios), repeats=1
    )
    yield Figure(
        "Larsen: fit to 200,000 claims / to 20,000",
        ten / one,
        f"{ten:.1f} s / {one:.1f} s",
        at_most=12,
    )

    (taken,) = seconds(lambda: models[small].simulate(500), repeats=1)
    yield Figure("Larsen: 500 runs on 20,000 claims", None, f"{taken:.1f} s")

    one, ten = seconds(
        *(lambda portfolio=portfolio: models[portfolio].simulate(20) for portfolio in portfolios),
        repeats=3,
    )
    yield Figure(
        "Larsen: 20 runs on 200,000 claims / on 20,000",
        ten / one,
        f"{ten:.2f} s / {one:.2f} s",
        at_most=13,
    )

    few, many = (peak_megabytes(lambda n=n: models[small].simulate(n)) for n in (50, 500))
    yield Figure(
        "Larsen: peak memory of 500 runs / of 50, on 20,000 claims",
        many / few,
        f"{many:.1f} MB / {few:.1f} MB",
        at_most=1.1,
    )
