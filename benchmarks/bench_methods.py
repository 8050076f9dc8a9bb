"""Mack's model and the ODP bootstrap, beside chainladder-python.

Each side starts from its own triangle, already built, and ends with the numbers in hand. The
results are compared before anything is timed.
"""

import warnings
from collections.abc import Iterator
from contextlib import suppress

import chainladder
import numpy as np
import pandas as pd
from timing import Figure, peak_megabytes, seconds

import course_lib as cl

DRAWS = 10_000


def monthly(size: int) -> cl.Triangle:
    """A square triangle of gamma payments."""
    means = 1000 * np.exp(-4 * np.arange(size) / size)
    payments = np.random.RandomState(1).gamma(20, means / 20, (size, size))
    past = np.add.outer(range(size), range(size)) < size
    return cl.Triangle.from_incremental(np.where(past, payments, np.nan), period="month")


def as_theirs(triangle: cl.Triangle) -> chainladder.Triangle:
    i, j = np.nonzero(~np.isnan(triangle.values))
    months = pd.period_range("2001-01", periods=triangle.shape[0], freq="M").to_timestamp()
    long = pd.DataFrame(
        {"origin": months[i], "valuation": months[i + j], "paid": triangle.values[i, j]}
    )
    return chainladder.Triangle(long, "origin", "valuation", "paid", cumulative=True)


def our_mack(triangle: cl.Triangle) -> np.ndarray:
    """The standard error of each origin, and then of the total."""
    result = cl.mack(triangle)
    return np.append(result.standard_error, result.total_standard_error)


def their_mack(triangle: chainladder.Triangle) -> np.ndarray:
    developed = chainladder.Development(sigma_interpolation="mack").fit_transform(triangle)
    result = chainladder.MackChainladder().fit(developed)
    by_origin = np.nan_to_num(result.mack_std_err_.values[0, 0, :, -1])
    return np.append(by_origin, result.total_mack_std_err_)


def their_bootstrap(triangle: chainladder.Triangle) -> np.ndarray:
    """With its default leverage adjustment. Without it, the residuals are not scaled up at all."""
    samples = chainladder.BootstrapODPSample(n_sims=DRAWS, random_state=1).fit_transform(triangle)
    return chainladder.Chainladder().fit(samples).ibnr_.sum("origin").values.ravel()


def faster(work: str, theirs: float, ours: float, target: float | None) -> Figure:
    detail = f"{1000 * theirs:,.1f} ms and {1000 * ours:,.2f} ms"
    return Figure(f"{work}: times faster than chainladder", theirs / ours, detail, at_least=target)


def mack_figure(ours: cl.Triangle, theirs: chainladder.Triangle, target: float) -> Figure:
    np.testing.assert_allclose(our_mack(ours), their_mack(theirs), rtol=1e-6, atol=1e-6)
    times = seconds(lambda: their_mack(theirs), lambda: our_mack(ours), repeats=9)
    return faster("Mack, {}×{}".format(*ours.shape), *times, target)


def database_figures() -> list[Figure]:
    """Every paid triangle of the CAS database, which chainladder-python holds as one object."""
    theirs = chainladder.load_sample("clrd")["CumPaidLoss"]
    past = np.add.outer(range(10), range(10)) < 10
    squares = np.where(past, np.nan_to_num(theirs.values[:, 0]), np.nan)  # It stores 0 as NaN.
    ours = [cl.Triangle.from_cumulative(square) for square in squares]

    def their_batch() -> np.ndarray:
        developed = chainladder.Development(sigma_interpolation="mack").fit_transform(theirs)
        errors = chainladder.MackChainladder().fit(developed).total_mack_std_err_
        return np.nan_to_num(np.ravel(errors))

    def our_batch() -> np.ndarray:
        return cl.mack_totals(ours)["standard error"].to_numpy()

    def our_loop() -> None:
        for triangle in ours:
            with suppress(cl.DataError):
                _ = cl.mack(triangle).total_standard_error

    # The libraries treat zeros differently, so only triangles without any are compared.
    plain = (np.nan_to_num(squares, nan=1) > 0).all(axis=(1, 2))
    np.testing.assert_allclose(our_batch()[plain], their_batch()[plain], rtol=1e-6, atol=1e-6)
    base, batch, loop = seconds(their_batch, our_batch, our_loop, repeats=9)
    work = f"Mack on the {len(ours)} CAS triangles"
    return [
        faster(f"{work}, by mack_totals", base, batch, 1),
        faster(f"{work}, by a loop over mack", base, loop, None),
    ]


def measure() -> Iterator[Figure]:
    theirs = chainladder.load_sample("genins")
    ours = cl.Triangle.from_cumulative(theirs.values[0, 0])
    small, large = monthly(120), monthly(380)
    with warnings.catch_warnings(action="ignore"):  # chainladder's own, about its dependencies
        figures = [mack_figure(ours, theirs, 50), mack_figure(small, as_theirs(small), 20)]
        figures += database_figures()
        # Two simulations agree only within sampling error and their scaling of the residuals.
        a, b = cl.odp_bootstrap(ours, DRAWS, 1).totals, their_bootstrap(theirs)
        np.testing.assert_allclose(a.mean(), b.mean(), rtol=0.01)
        np.testing.assert_allclose(a.std(), b.std(), rtol=0.05)
        times = seconds(
            lambda: their_bootstrap(theirs), lambda: cl.odp_bootstrap(ours, DRAWS, 1), repeats=3
        )
    yield from figures
    yield faster(f"ODP bootstrap, {DRAWS:,} draws", *times, 20)

    few, many = seconds(lambda: our_mack(small), lambda: our_mack(large), repeats=21)
    yield Figure(
        "Time of Mack at ten times the cells, 380×380 over 120×120",
        many / few,
        f"{1000 * many:.2f} ms and {1000 * few:.2f} ms",
        at_most=12,
    )

    # The totals take 8 bytes a draw, and the result makes a read-only copy of them.
    peak = peak_megabytes(lambda: cl.odp_bootstrap(ours, 1_000_000, 1))
    yield Figure(
        "Memory of the bootstrap at a million draws, over that of the totals it returns",
        peak / 8,
        f"{peak:.0f} MB and 8 MB",
        at_most=3,
    )
