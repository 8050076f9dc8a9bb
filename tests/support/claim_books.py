"""A book of claims with dates to the day and a known future, and odd claims to add to it."""

import numpy as np
import pandas as pd

START, VALUATION = np.datetime64("2014-01-01"), "2019-12-31"
COLUMNS = ["accident_date", "report_date", "transaction_date", "payment", "case_estimate"]


def book(seed, claims=2000, years_to_settle=1.2):
    """Six accident years, run to settlement. Each claim is paid in three instalments.

    A case estimate is the amount still to pay times a random error, which is too low at first.
    """
    random = np.random.RandomState(seed)
    accident = START + random.randint(6 * 365 + 1, size=claims)
    report = accident + random.exponential(120, claims).astype(int)
    waits = 1 + random.exponential(365 * years_to_settle / 3, (claims, 3)).astype(int)
    dates = report[:, None] + np.pad(waits.cumsum(axis=1), [(0, 0), (1, 0)])
    cost = random.lognormal(9, 0.8, (claims, 1))
    error = random.lognormal([-0.6, -0.3, -0.1, 0], [0.6, 0.4, 0.2, 0], (claims, 4))
    columns = [
        accident.repeat(4),
        report.repeat(4),
        dates.ravel(),
        (cost * [0, 0.2, 0.3, 0.5]).round().ravel(),
        (cost * [1, 0.8, 0.5, 0] * error).round().ravel(),
    ]
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True))).assign(
        claim_id=np.arange(claims).repeat(4)
    )


def later_paid(table, valuation=VALUATION):
    """The true reserve: what was paid after the valuation date, on accidents before it."""
    return table.payment[
        (table.transaction_date > valuation) & (table.accident_date <= valuation)
    ].sum()


def odd_claims(first, last, size):
    """By name: the accident and report dates, then each row's date, payment and case estimate."""
    first, last = pd.Timestamp(first), pd.Timestamp(last)

    def at(years, since=first):
        return since + pd.Timedelta(days=round(365.25 * years))

    end, late, before = at(-0.02, last), at(-0.75, last), at(-0.1)
    return {
        "first, paid last": (before, before, [(before, 0, size), (end, size, 0)]),
        "first, with no estimate": (before, before, [(before, 0, 0), (end, size, 0)]),
        "first, a little and then all": (before, before, [(before, 1, 1), (end, size, 0)]),
        "first, still open": (before, before, [(before, 0, size)]),
        "first, recovered": (before, before, [(before, size, 0), (end, 1 - size, 0)]),
        "first, reported last": (before, end, [(end, 0, size)]),
        "years early": (at(-4), at(-4), [(at(-4), 0, size), (at(-3.5), size, 0)]),
        "years early, paid last": (at(-4), at(-4), [(at(-4), 0, 1), (end, size, 0)]),
        "years early, reported last": (at(-4), end, [(end, size, 0)]),
        "years early, reported midway": (at(-4), at(2), [(at(2), 0, size), (at(3), size, 0)]),
        "reported last": (first, end, [(end, 0, size)]),
        "reopened": (first, first, [(first, 10, 0), (at(-1, last), 0, size), (end, size, 0)]),
        "nil": (at(1), at(1), [(at(1), 0, 0)]),
        "recovery": (at(1), at(2), [(at(2), -size, 0)]),
        "first, a recovery": (before, before, [(before, 0, 0), (end, -size, 0)]),
        "tiny estimate": (at(1), at(3), [(at(3), 0, 0.01), (end, size, 0)]),
        "all but written off": (at(1), at(1), [(at(1), 0, size), (at(3), 0, 0.01)]),
        "reported late, written off": (before, late, [(late, 0, size), (end, 1, 0)]),
        "newest": (end, end, [(end, size, 0)]),
    }


def any_claim(random, size):
    """A claim with dates drawn towards the ends of the book, and amounts from a speck to `size`."""
    first, last = pd.Timestamp(START), pd.Timestamp(VALUATION)

    def between(start, end):
        return start + pd.Timedelta(days=round((end - start).days * random.beta(0.4, 0.4)))

    earliest = first - pd.Timedelta(days=random.choice([0, 40, 400, 1500]))
    accident = between(earliest, last if random.rand() < 0.3 else first)
    report = between(accident, last)
    dates = sorted([report, *(between(report, last) for _ in range(random.randint(4)))])
    amounts = [0, 0.01, 1, size]
    rows = [(date, random.choice([*amounts, -size]), random.choice(amounts)) for date in dates]
    return accident, report, rows


def with_claim(table, claim):
    accident, report, rows = claim
    extra = pd.DataFrame([(accident, report, *row) for row in rows], columns=COLUMNS)
    return pd.concat([table, extra.assign(claim_id=-1)], ignore_index=True)[table.columns]
