"""The memory and speed of chapter 12's study, and the coverage of chapter 11's bootstrap."""

import warnings
from collections.abc import Iterator

import numpy as np
from timing import Figure, peak_megabytes, seconds

import course_lib as cl

MODEL = cl.IncurredModel()
PORTFOLIOS, DRAWS = 1000, 399


def one_at_a_time(replications: int) -> None:
    for seed in range(replications):
        book = cl.simulate_incurred(MODEL, seed)
        cl.chain_ladder(book.incurred)
        for method in ("M", "M1", "M2"):
            cl.ibner_ibnr(book.cohorts, book.counts, MODEL.volumes, method=method)


def coverage() -> np.ndarray:
    """How often the central 90% of the draws holds the outcome, for RBNS, IBNR and their total."""
    paid, counts = (cl.load_triangle(f"verrall_nielsen_jessen_{n}") for n in ("paid", "counts"))
    fitted = cl.rbns_ibnr_bootstrap(paid, counts, 7, draws=2)
    below = []
    for seed in range(PORTFOLIOS):
        book = cl.simulate_settlements(
            cl.chain_ladder(counts).ultimate,
            fitted.fit.reporting_pattern.incremental_share,
            fitted.fit.delay_probabilities,
            **fitted.fit.severity(0.2),
            zero_share=0.2,
            count_dispersion=fitted.count_dispersion,
            seed=seed,
        )
        draws = cl.rbns_ibnr_bootstrap(book.paid, book.counts, 7, DRAWS, PORTFOLIOS + seed)
        simulated = np.array([draws.rbns.sum(axis=1), draws.ibnr.sum(axis=1), draws.totals])
        outcome = np.array([book.rbns.sum(), book.ibnr.sum(), (book.rbns + book.ibnr).sum()])
        below.append((simulated < outcome[:, None]).sum(axis=1))
    tail = (DRAWS + 1) // 20
    return ((np.array(below) >= tail) & (np.array(below) <= DRAWS - tail)).mean(axis=0)


def measure() -> Iterator[Figure]:
    with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
        peak = peak_megabytes(lambda: cl.study_incurred(MODEL, 10_000, 1))
        batched, looped = seconds(
            lambda: cl.study_incurred(MODEL, 1000, 1), lambda: one_at_a_time(20), repeats=3
        )
        covered = coverage()
    yield Figure(
        "Peak memory of 10,000 replications, over 1 GB", peak / 1000, f"{peak:.0f} MB", at_most=1
    )
    yield Figure(
        "A replication on its own, over one in a batch",
        (looped / 20) / (batched / 1000),
        f"{looped / 20 * 1000:.1f} ms and {batched:.2f} ms",
        at_least=10,
    )
    for name, share in zip(("RBNS", "IBNR", "total"), covered, strict=True):
        yield Figure(
            f"Coverage of the bootstrap's 90% interval for the {name}",
            None,
            f"{share:.1%} of {PORTFOLIOS:,} portfolios like the motor data",
        )
