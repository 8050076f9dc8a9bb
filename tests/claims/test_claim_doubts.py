"""A claim-level result says what it hangs on and what it leaves out, and its advice helps."""

import re
import warnings

import claim_books as books
import pandas as pd
import pytest

import course_lib as cl
from course_lib.claims.sparse_origins import yearly_ladder

pytestmark = pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")


def known(table):
    return cl.ClaimRecords.from_frame(table).at(books.VALUATION)


def split(records, max_delay, period="year"):
    paid, counts = records.triangle("paid", period), records.triangle("reported", period)
    return cl.rbns_ibnr(paid, counts, max_delay)


def test_the_papers_weights_lose_ibner_by_month_and_the_advice_finds_it():
    table = books.book(1, claims=6000)
    records = known(table)
    inputs = records.cohort_triangles("month"), records.triangle("reported", "month"), 1
    truth = books.later_paid(table) - records.claims.case_estimate.sum()
    with pytest.warns(cl.ReservingWarning, match="Try weights='volume'"):
        paper = cl.ibner_ibnr(*inputs)
    volume = cl.ibner_ibnr(*inputs, weights="volume")
    assert f"{paper.ibner.sum():,.0f} with the paper's, and {volume.ibner.sum():,.0f}" in repr(
        paper
    )
    assert abs(volume.total_reserve - truth) < abs(paper.total_reserve - truth) / 2
    assert volume.total_reserve == pytest.approx(truth, rel=0.1)
    assert "weights" not in repr(volume)


def test_volume_weights_are_a_ratio_of_sums_over_claims_already_reported():
    early = cl.Triangle.from_cumulative([[40, 50], [60, 48], [10]])
    late = early.with_cumulative([[0, 7], [0, 9], [0]])
    counts = early.with_cumulative([[4, 5], [1, 2], [1]])
    result = cl.ibner_ibnr([early, late], counts, 1, weights="volume")
    assert result.growth_rates.loc[0, 0] == pytest.approx(98 / 100)
    with pytest.raises(cl.DataError, match="'paper' or 'volume'"):
        cl.ibner_ibnr([early, late], counts, 1, weights="simple")


def test_the_yearly_chain_ladder_counts_its_years_back_from_the_valuation_date():
    rows = [[(100 + 7 * i) * 0.8**j for j in range(15 - i)] for i in range(15)]
    year_of = [0] * 3 + [1] * 4 + [2] * 4 + [3] * 4
    yearly = [[0] * (4 - year) for year in range(4)]
    for i, row in enumerate(rows):
        for j, paid in enumerate(row):
            yearly[year_of[i]][year_of[i + j] - year_of[i]] += paid
    expected = cl.chain_ladder(cl.Triangle.from_incremental(yearly)).total_reserve
    quarterly = cl.Triangle.from_incremental(rows, period="quarter")
    assert yearly_ladder(quarterly) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("period", "max_delay"), [("year", 0), ("year", 1), ("month", 12)])
def test_a_short_max_delay_is_warned_of_and_the_advice_is_nearer_the_truth(period, max_delay, seed):
    table = books.book(seed)
    with pytest.warns(cl.ReservingWarning, match="hangs on max_delay"):
        short = split(known(table), max_delay, period)
    advised = split(known(table), int(re.search(r"max_delay=(\d+)", repr(short))[1]), period)
    truth = books.later_paid(table)
    assert f"and {advised.total_reserve:,.0f} with" in repr(short)
    assert abs(advised.total_reserve - truth) < abs(short.total_reserve - truth)
    assert "max_delay" not in repr(advised)


@pytest.mark.parametrize("max_delay", [1, 3, 5])
def test_no_longer_delay_is_advised_when_late_reports_cost_more(max_delay):
    cheap, dear = books.book(3, 6000, 0.5), books.book(4, 2000, 0.5)
    dear[["report_date", "transaction_date"]] += pd.Timedelta(days=730)
    dear = dear.assign(payment=20 * dear.payment, claim_id=dear.claim_id + 10_000)
    table = pd.concat([cheap, dear])
    with pytest.warns(
        cl.ReservingWarning, match="No max_delay seems to fit.*chain ladder"
    ) as caught:
        result = split(known(table), max_delay)
    assert not any("Try max_delay" in str(warning.message) for warning in caught)
    truth, ladder = books.later_paid(table), cl.chain_ladder(result.triangle).total_reserve
    assert abs(ladder - truth) < abs(result.total_reserve - truth)


def test_the_true_max_delay_is_seldom_doubted():
    doubted = 0
    for seed in range(100):
        book = cl.simulate_settlements(
            [500] * 8, [0.7, 0.2, 0.1], [0.4, 0.3, 0.2, 0.1], mean=100, variance=4e4, seed=seed
        )
        doubted += "max_delay" in " ".join(cl.rbns_ibnr(book.paid, book.counts, 3).warnings)
    assert doubted <= 2


def test_a_reserve_far_from_the_chain_ladder_shows_both():
    book = cl.simulate_settlements([5000] * 8, [0.8, 0.2], [0.5, 0.5], mean=9, variance=9, seed=1)
    dearer = book.paid.with_incremental(book.paid.incremental.mul(1.1**book.rbns.index, axis=0))
    with warnings.catch_warnings(action="error"):
        steady, inflated = (cl.rbns_ibnr(paid, book.counts, 1) for paid in (book.paid, dearer))
    assert f"gives about {cl.chain_ladder(dearer).total_reserve:,.0f}" in repr(inflated)
    assert "chain ladder" not in repr(steady)


def test_an_error_without_parameter_error_says_so():
    records = known(books.book(1))
    paid, counts, incurred = map(records.triangle, ("paid", "reported", "incurred"))
    fit, model = cl.neuhaus(records), cl.larsen(records)
    by_report = records.triangle("incurred", by="report")
    without = [
        fit,
        fit.unreported,
        cl.neuhaus_from_triangles(counts, incurred, by_report, cv=1, eta=100),
        model.simulate(5),
        cl.rbns_ibnr_bootstrap(paid, counts, 4, 20, parameter_error=False),
        cl.explore_frequency_prior(counts, fit.parameters.reporting),
        cl.explore_cohort_credibility(fit.parameters),
        cl.explore_retention(model, runs=5),
        cl.explore_large_claim_threshold(model, runs=5),
        poisson := cl.poisson_model(counts),
        bayes := cl.poisson_gamma(counts, 330, 0.1),
        cl.explore_posterior(counts, 330),
        *map(cl.table, [fit.summary().tail(3), fit.cohorts, model.simulate(5).distribution().T]),
        *map(cl.table, [poisson.interval(), poisson.interval().loc["Total"], bayes.posterior]),
        cl.table(cl.simulate_neuhaus_errors(fit.parameters, 6, 5, 0)),
    ]
    for shown in without:
        assert re.search("leaves? out parameter error", getattr(shown, "text", repr(shown)))
    with_it = [
        *(model.bootstrap(3), cl.rbns_ibnr_bootstrap(paid, counts, 4, 20)),
        *(cl.mack(paid), cl.odp(paid), cl.odp_bootstrap(paid, 20), cl.explore_bootstrap(paid)),
    ]
    with_no_error = [cl.buhlmann_straub(paid), cl.compare({"a": fit, "b": poisson})]
    for shown in (*with_it, *with_no_error, cl.table(fit.summary()[["reserve"]])):
        assert "parameter error" not in getattr(shown, "text", repr(shown))
    assert "leave out process error" in repr(cl.odp_bootstrap(paid, 20, process_error=False))
    assert "give a dispersion" in repr(bayes)
    assert "give a dispersion" not in repr(cl.poisson_gamma(paid, 4e6, 0.1, dispersion=9000))


def test_larsen_on_payments_is_doubted_and_each_piece_of_advice_is_nearer_the_truth():
    table = books.book(1)
    records, truth = known(table), books.later_paid(table)
    paid, incurred = (cl.larsen(records, basis=b).simulate(30) for b in ("paid", "incurred"))
    ladder = cl.chain_ladder(paid.triangle).total_reserve
    assert f"the chain ladder gives about {ladder:,.0f}" in repr(paid)
    assert "On payments alone" not in repr(incurred)
    unpaid = incurred.total_reserve + records.claims.case_estimate.sum()
    for advised in (ladder, cl.neuhaus(records, basis="paid").total_reserve, unpaid):
        assert abs(advised - truth) < abs(paid.total_reserve - truth) / 2
