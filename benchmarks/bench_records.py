"""A million transactions into a tetrahedron and its triangles, beside pandas reading them."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from timing import Figure, peak_megabytes, seconds

import course_lib as cl

TRANSACTIONS, CLAIMS = 1_000_000, 125_000


def transactions() -> pd.DataFrame:
    """Ten years of accidents, with the rows in date order as a ledger has them."""
    random = np.random.RandomState(1)
    accident = np.datetime64("2010-01-01") + random.randint(3652, size=CLAIMS)
    report = accident + random.exponential(150, CLAIMS).astype(int)
    claim = random.randint(CLAIMS, size=TRANSACTIONS)
    columns = {
        "claim_id": claim,
        "accident_date": accident[claim],
        "report_date": report[claim],
        "transaction_date": report[claim] + random.exponential(400, TRANSACTIONS).astype(int),
        "payment": random.gamma(0.5, 4000, TRANSACTIONS).round(2),
        "case_estimate": random.gamma(0.5, 9000, TRANSACTIONS).round(2),
    }
    return pd.DataFrame(columns).sort_values("transaction_date")


def aggregate(records: cl.ClaimRecords) -> None:
    tetrahedron = records.at("2019-12-31").tetrahedron("month")
    tetrahedron.increments("paid")
    for quantity in ("paid", "incurred", "reported"):
        tetrahedron.triangle(quantity)


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "claims.csv"
        transactions().to_csv(path, index=False)
        frame = pd.read_csv(path)
        read, from_frame, from_file = seconds(
            lambda: pd.read_csv(path),
            lambda: aggregate(cl.ClaimRecords.from_frame(frame)),
            lambda: aggregate(cl.read_claims(path)),
            repeats=7,
        )
    for work, taken in [
        ("Check and aggregate", from_frame),
        ("Read, check and aggregate", from_file),
    ]:
        yield Figure(
            f"{work} a million transactions by month, over pandas.read_csv",
            taken / read,
            f"{taken:.2f} s and {read:.2f} s",
            at_most=3,
        )

    model = cl.NeuhausParameters(
        prior=cl.FrequencyPrior.buhlmann_straub(500, 10_000),
        reporting=[0.5, 0.3, 0.2],
        severity=30,
        cv=2,
        payment=[0.2, 0.3, 0.3, 0.2],
        alpha=10,
        revaluation=[0.6, 0.3, 0.1],
        eta=20,
    )
    few, many = (
        peak_megabytes(lambda runs=runs: cl.simulate_neuhaus_errors(model, 10, runs, seed=1))
        for runs in (5_000, 50_000)
    )
    yield Figure(
        "Memory of Neuhaus's Monte Carlo at 50,000 runs, over 5,000",
        many / few,
        f"{many:.0f} MB and {few:.0f} MB",
        at_most=1.5,
    )
