"""One small odd claim never moves a claim-level reserve, or next year's cash flow, by much."""

import contextlib
import functools

import claim_books as books
import numpy as np
import pytest

import course_lib as cl
from course_lib.claims import sparse_origins

pytestmark = pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")

IN_A_YEAR = {"year": 1, "quarter": 4, "month": 12}
RUNS = {"year": 200, "quarter": 100, "month": 20}
"""Of Larsen's model. Another claim changes every draw, and 20 runs alone can differ by 3%."""
ODD = books.odd_claims(books.START, books.VALUATION, 1000)
MUCH = 0.05
"""The claim is 0.02% of the reserve. But a method that counts claims takes it for an average one,
and may expect up to 20 more like it, where about 600 are outstanding."""


def split(records, period):
    paid, counts = records.triangle("paid", period), records.triangle("reported", period)
    return paid, counts, 5 * IN_A_YEAR[period]


def bootstrap(records, period):
    """The mean plus one standard deviation, so that a wild spread counts too."""
    totals = cl.rbns_ibnr_bootstrap(
        *split(records, period), 30 if period == "month" else 200
    ).totals
    return totals.mean() + totals.std()


def m_method(records, period, **options):
    counts = records.triangle("reported", period)
    return cl.ibner_ibnr(records.cohort_triangles(period), counts, 1, **options)


def from_triangles(records, period):
    triangles = [records.triangle(quantity, period) for quantity in ("reported", "incurred")]
    by_report = records.triangle("incurred", period, by="report")
    summary = cl.neuhaus_from_triangles(*triangles, by_report, cv=1, eta=2000).summary()
    return summary.loc["Total", "both"] + records.claims.case_estimate.sum()


def unreported(records, period):
    """Neuhaus's count, step by step. With the open claims it makes all that are outstanding."""
    counts = records.triangle("reported", period)
    reporting = cl.smoothed_pattern(counts)
    estimate = cl.neuhaus_ibnr(counts, reporting, cl.estimate_frequency_prior(counts, reporting))
    return estimate.counts.sum() + (records.claims.case_estimate > 0).sum()


def payments_only(records):
    table = records.transactions.drop(columns="case_estimate")
    return cl.ClaimRecords.from_frame(table).at(books.VALUATION)


METHODS = {
    "neuhaus": lambda r, p: cl.neuhaus(r, period=p),
    "neuhaus, paid": lambda r, p: cl.neuhaus(r, period=p, basis="paid"),
    "neuhaus, no estimates": lambda r, p: cl.neuhaus(payments_only(r), period=p),
    "neuhaus, random walk": lambda r, p: cl.neuhaus(r, period=p, prior="random_walk"),
    "neuhaus from triangles": from_triangles,
    "rbns_ibnr": lambda r, p: cl.rbns_ibnr(*split(r, p)),
    "rbns_ibnr_bootstrap": bootstrap,
    "M": m_method,
    "M1, by volume": functools.partial(m_method, method="M1", weights="volume"),
    "M2, by delay": functools.partial(m_method, method="M2", pooled=False),
    "larsen": lambda r, p: cl.larsen(r, period=p).simulate(RUNS[p]),
    "larsen, paid": lambda r, p: cl.larsen(r, period=p, basis="paid").simulate(RUNS[p]),
    "larsen, bootstrap": lambda r, p: cl.larsen(r, period=p).bootstrap(20),
    "neuhaus, hierarchical": lambda r, p: cl.neuhaus(r, period=p, prior="hierarchical"),
    "neuhaus_ibnr": unreported,
}
SLOW = ("rbns_ibnr_bootstrap", "larsen", "larsen, paid", "larsen, bootstrap")


def figures(method, table, period):
    """All that is still to pay, and how much of the projected growth falls in the next year."""
    records = cl.ClaimRecords.from_frame(table).at(books.VALUATION)
    result = METHODS[method](records, period)
    if not isinstance(result, cl.ReserveResult):
        return np.array([result, 0])
    unpaid = result.ultimate.sum() - records.claims.paid.sum()
    return np.array([unpaid, result.cash_flows.iloc[: IN_A_YEAR[period]].sum()])


def moves(method, period, table, claims):
    """For each claim that moves either figure by much: its name, and the moves as shares."""
    before = figures(method, table, period)
    for name, claim in claims.items():
        shares = abs(figures(method, books.with_claim(table, claim), period) - before) / before[0]
        if not (shares < [MUCH, MUCH / 2]).all():
            yield name, shares


@pytest.mark.parametrize(
    ("method", "period"),
    [
        pytest.param(m, p, marks=[pytest.mark.slow] if m in SLOW or p != "year" else [])
        for m in METHODS
        for p in IN_A_YEAR
        if m != "larsen, bootstrap" or p == "year"
    ],
)
def test_one_small_odd_claim_moves_little(method, period):
    random = np.random.RandomState([list(METHODS).index(method), IN_A_YEAR[period]])
    table = books.book(random.randint(1000), claims=3000)
    few = 1 if method in SLOW and period == "month" else 4
    names = random.choice(list(ODD), len(ODD) if period == "year" else few, replace=False)
    drawn = [books.any_claim(random, 1000) for _ in range(few)]
    claims = {name: ODD[name] for name in names} | {str(claim): claim for claim in drawn}
    assert list(moves(method, period, table, claims)) == []


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_without_its_guards_each_method_is_moved_or_refuses(method, monkeypatch):
    monkeypatch.setattr(sparse_origins, "LEAST_SHARE", 1e-12)
    monkeypatch.setattr(sparse_origins, "_STRAY_SHARE", 0)
    table = books.book(1, claims=3000)
    figures(method, table, "year")
    with contextlib.suppress(cl.DataError):
        assert next(moves(method, "year", table, ODD), None)


def test_a_lone_late_claim_that_is_written_off_does_not_inflate_m2s_new_claims():
    claims = {"lone": ODD["reported late, written off"]}
    assert list(moves("M2, by delay", "month", books.book(5, claims=3000), claims)) == []


@pytest.mark.parametrize("period", IN_A_YEAR)
@pytest.mark.parametrize("basis", ["paid", "incurred"])
def test_a_first_claim_paid_years_later_leaves_neuhaus_near_the_truth(basis, period):
    table = books.with_claim(books.book(1), ODD["years early, paid last"])
    records = cl.ClaimRecords.from_frame(table).at(books.VALUATION)
    result = cl.neuhaus(records, period=period, basis=basis)
    next_year = books.later_paid(table) - table.payment[table.transaction_date > "2020-12-31"].sum()
    assert result.total_reserve == pytest.approx(books.later_paid(table), rel=0.1)
    assert result.cash_flows.iloc[: IN_A_YEAR[period]].sum() == pytest.approx(next_year, rel=0.15)
    assert "hold only 1 of the" in repr(result)


def test_a_triangle_from_records_warns_of_a_stray_claim_and_the_advice_mends_it():
    clean = cl.ClaimRecords.from_frame(books.book(1)).at(books.VALUATION)
    table = books.with_claim(books.book(1), ODD["first, a little and then all"])
    records = cl.ClaimRecords.from_frame(table).at(books.VALUATION)
    with pytest.warns(cl.ReservingWarning, match=r"only claim -1.*> '2013-11-25'"):
        wild = cl.chain_ladder(records.triangle())
    rest = records.only(records.claims.accident_date > "2013-11-25")
    assert wild.total_reserve > 100 * books.later_paid(table)
    assert rest.triangle().cumulative.equals(clean.triangle().cumulative)
