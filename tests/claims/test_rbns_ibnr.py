"""The RBNS and IBNR split, against statsmodels, scipy, identities and simulated truths."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import course_lib as cl
from course_lib.claims.split.delay_fit import fit_psi

doubts_aside = pytest.mark.filterwarnings("ignore:The reserve (hangs on|of .* is in doubt)")
PAID = cl.load_triangle("verrall_nielsen_jessen_paid")
COUNTS = cl.load_triangle("verrall_nielsen_jessen_counts")
REPORTING, DELAYS = [0.6, 0.25, 0.1, 0.05], [0.4, 0.3, 0.2, 0.1]
rows = cl.Triangle.from_incremental


def quietly(method, *arguments, **options):
    with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
        return method(*arguments, **options)


def portfolio(claims, seed, origins=8, **options):
    options = {"mean": 100, "variance": 40_000} | options
    return cl.simulate_settlements([claims] * origins, REPORTING, DELAYS, seed=seed, **options)


def regression(paid, counts, d):
    N, X = counts.incremental.to_numpy(), paid.incremental.to_numpy()
    cells = np.argwhere(~np.isnan(X))
    design = [[N[i, j - k] if k <= j else 0 for k in range(d + 1)] for i, j in cells]
    return np.array(design), X[~np.isnan(X)]


def test_the_fit_is_the_identity_link_glm():
    import statsmodels.api as sm

    design, X = regression(PAID, COUNTS, 7)
    with warnings.catch_warnings(action="ignore"):
        family = sm.families.Poisson(sm.families.links.Identity())
        glm = sm.GLM(X, design, family).fit(scale="X2", tol=1e-12)
    result = cl.rbns_ibnr(PAID, COUNTS, 7)
    np.testing.assert_allclose(result.delay_probabilities * result.mean_claim, glm.params, 1e-7)
    np.testing.assert_allclose(result.fitted.stack().dropna(), glm.fittedvalues, 1e-7)
    assert result.dispersion == pytest.approx(glm.scale, rel=1e-7)


def test_the_parts_add_up_and_run_past_the_last_column():
    result = cl.rbns_ibnr(PAID, COUNTS, 7)
    np.testing.assert_allclose(result.rbns + result.ibnr, result.reserve)
    np.testing.assert_allclose(result.rbns_payments + result.ibnr_payments, result.future_payments)
    np.testing.assert_allclose(result.ibnr, cl.chain_ladder(COUNTS).reserve * result.mean_claim)
    assert result.projected.shape == (10, 17) and len(result.cash_flows) == 16
    assert result.cash_flows.sum() == pytest.approx(result.total_reserve)
    assert list(result.summary()) == ["latest", "ultimate", "RBNS", "IBNR", "reserve"]
    shares = np.convolve(result.reporting_pattern.incremental_share, result.delay_probabilities)
    np.testing.assert_allclose(result.pattern.incremental_share, shares[:10])


def test_a_large_portfolio_gives_back_its_parameters_and_its_future():
    book = portfolio(2_000_000, seed=1, zero_share=0.2)
    result = cl.rbns_ibnr(book.paid, book.counts, 3)
    np.testing.assert_allclose(result.delay_probabilities, DELAYS, atol=0.003)
    np.testing.assert_allclose(result.reporting_pattern.incremental_share[:4], REPORTING, atol=1e-3)
    assert result.severity(0.2)["mean"] == pytest.approx(100, rel=0.003)
    assert result.rbns.sum() == pytest.approx(book.rbns.sum(), rel=0.01)
    assert result.ibnr.sum() == pytest.approx(book.ibnr.sum(), rel=0.01)


def test_many_origins_give_back_the_variance_of_a_claim():
    # The variance rests on the number of cells, about 1,400 here, and not on the number of claims.
    book = portfolio(20_000, seed=2, origins=200, zero_share=0.2, variance=250_000)
    result = cl.rbns_ibnr(book.paid, book.counts, 3)
    assert result.severity(0.2)["variance"] == pytest.approx(250_000, rel=0.12)


@doubts_aside
def test_a_delay_that_would_be_negative_is_held_at_zero():
    paid = rows([[1000, 100, 300], [2000, 150], [1500]])
    counts = rows([[10, 5, 1], [20, 10], [15]])
    with pytest.warns(cl.ReservingWarning, match="binds at delay 1"):
        result = cl.rbns_ibnr(paid, counts, 2)
    assert result.delay_probabilities[1] == 0 and "binds" in repr(result)


@given(st.integers(0, 10**6), st.integers(2, 7), st.sampled_from([0.7, 3, 300]), st.data())
def test_the_fit_meets_the_conditions_for_a_constrained_maximum(seed, size, claims, data):
    rng, d = np.random.RandomState(seed), data.draw(st.integers(0, size - 1))
    N = [[1 + rng.poisson(claims), *rng.poisson(claims / 3, size - i - 1)] for i in range(size)]
    design, _ = regression(rows(N), rows(N), d)
    design = design[design.any(axis=1)]
    X = rng.lognormal(0, 3, (20, len(design))) * (rng.rand(20, len(design)) < rng.rand(20, 1))
    psi, binds = fit_psi(design, X)
    fitted = psi @ design.T
    slope = np.divide(X, fitted, out=np.zeros(X.shape), where=X > 0) @ design / design.sum(0) - 1
    assert (psi >= 0).all() and (slope < 1e-5).all() and (psi[binds] == 0).all()
    np.testing.assert_allclose(fitted.sum(axis=1), X.sum(axis=1), rtol=1e-6)


@given(st.integers(0, 1000), st.sampled_from([1e-6, 1e9]))
def test_the_currency_does_not_matter(seed, unit):
    book = portfolio(60, seed)
    scaled = book.paid.with_cumulative(book.paid.values * unit)
    one, other = (quietly(cl.rbns_ibnr, paid, book.counts, 4) for paid in (book.paid, scaled))
    assert other.total_reserve == pytest.approx(one.total_reserve * unit, rel=1e-7)


def test_nothing_paid_in_the_first_column_still_gives_a_pattern():
    result = quietly(
        cl.rbns_ibnr, rows([[0, 100, 20], [0, 200], [0]]), rows([[10, 2, 0], [20, 4], [5]]), 1
    )
    np.testing.assert_allclose(result.pattern.cumulative_share, [0, 10 / 12, 1], atol=1e-9)
    np.testing.assert_allclose(result.reserve, [0, 40, 60], atol=1e-6)


@doubts_aside
def test_a_recovery_is_set_against_the_payment_before_it():
    counts = rows([[10, 2, 1], [20, 4], [5]])
    with pytest.warns(cl.ReservingWarning, match="origin 0 at development 2"):
        result = cl.rbns_ibnr(rows([[60, 70, -10], [110, 100], [30]]), counts, 1)
    netted = cl.rbns_ibnr(rows([[60, 60, 0], [110, 100], [30]]), counts, 1)
    np.testing.assert_allclose(result.reserve, netted.reserve)
    assert result.projected.loc[0, 1] == 130


@doubts_aside
def test_a_payment_later_than_the_longest_delay_is_named():
    with pytest.warns(cl.ReservingWarning, match="37,154.00 .* origin 3 at development 5"):
        assert cl.rbns_ibnr(PAID, COUNTS, 0).rbns.sum() == 0


def test_more_origins_than_columns_and_quarterly_columns():
    N = [[8, 4, 2, 2, 1, 1], [12, 6, 3, 3, 1.5, 1.5], [16, 8, 4, 4]]
    N = [np.multiply(row, 2) for row in N]
    X = [np.convolve(row, [30, 70])[: len(row)] for row in N]
    paid, counts = (rows(cells, [2021, 2022, 2023], development="quarter") for cells in (X, N))
    with pytest.warns(cl.ReservingWarning, match="includes 350.00 that old origins"):
        result = cl.rbns_ibnr(paid, counts, 1)
    np.testing.assert_allclose(result.rbns, [140, 210, 560])
    np.testing.assert_allclose(result.ibnr, [0, 0, 800])
    assert result.cash_flows.index[0] == "2024Q1"


@pytest.mark.parametrize(
    ("paid", "counts", "delay", "message"),
    [
        (PAID, rows([[3, 1], [2]], [1, 2]), 1, "only one has origin 3"),
        (rows([[5, 5], [5]], ["a", "b"]), rows([[1, 1], [1]], ["b", "a"]), 1, "order"),
        (rows([[5, 5], [5]]), rows([[1, 1], [1, 1]]), 1, "Origin 1 runs to development 0"),
        (rows([[5, 5], [5]]), rows([[1, 1], [1]], period="month"), 1, "same periods"),
        (rows([[5, 5], [5]]), rows([[1, 1], [0]]), 1, "before any claim.*origin 1"),
        (rows([[5, -9], [5]]), rows([[1, 1], [1]]), 1, "origin 0 add to -4"),
        (rows([[0, 0], [0]]), rows([[1, 1], [1]]), 1, "Nothing is paid"),
        (rows([[0, 0], [5]]), rows([[0, 0], [1]]), 1, "max_delay of 0 or less"),
        (rows([[0, 5], [5]]), rows([[0, 1], [1]]), 0, "counts cannot be projected"),
        (PAID, [[1, 1], [1]], 1, "not a Triangle"),
        (PAID, COUNTS, 10, "no delay above 9"),
        (PAID, COUNTS, 1.5, "whole number"),
    ],
)
def test_unusable_triangles_are_refused(paid, counts, delay, message):
    with pytest.raises(cl.DataError, match=message):
        cl.rbns_ibnr(paid, counts, delay)


@pytest.mark.parametrize(("share", "message"), [(1, "below 1"), (0.995, "at most 0.9907")])
def test_an_impossible_share_of_zero_claims_is_refused(share, message):
    with pytest.raises(cl.DataError, match=message):
        cl.rbns_ibnr(PAID, COUNTS, 7).severity(share)


def test_the_bootstrap_is_seeded_and_centred_and_parameter_error_widens_it():
    full, again = (cl.rbns_ibnr_bootstrap(PAID, COUNTS, 7, 2000, seed=1) for _ in range(2))
    np.testing.assert_array_equal(full.totals, again.totals)
    np.testing.assert_allclose(full.totals, (full.rbns + full.ibnr).sum(axis=1))
    process = cl.rbns_ibnr_bootstrap(PAID, COUNTS, 7, 2000, seed=1, parameter_error=False)
    for summary in (full.summary(), process.summary()):
        assert (
            (summary["mean"] - summary["estimate"]).abs() < 4 * summary["s.d."] / 2000**0.5
        ).all()
    assert full.totals.std() > 1.2 * process.totals.std()
    # The overdispersed Poisson approximation gives the process variance as φ times the mean.
    assert process.rbns.sum(axis=1).var() == pytest.approx(
        full.fit.dispersion * full.fit.rbns.sum(), rel=0.1
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "options", [{"zero_share": 0.2, "count_dispersion": 4}, {"variance": 2500}]
)
def test_ninety_per_cent_intervals_cover_about_ninety_per_cent(options):
    inside = []
    for seed in range(200):
        book = portfolio(1000, seed, **options)
        draws = quietly(cl.rbns_ibnr_bootstrap, book.paid, book.counts, 3, 99, seed=1000 + seed)
        simulated = np.array([draws._rbns.sum(axis=1), draws._ibnr.sum(axis=1), draws.totals])
        outcome = np.array([[book.rbns.sum()], [book.ibnr.sum()], [(book.rbns + book.ibnr).sum()]])
        below = (simulated < outcome).sum(axis=1)
        inside.append((below >= 5) & (below < 95))
    # Three standard errors of a share of 200.
    np.testing.assert_allclose(np.mean(inside, axis=0), 0.9, atol=3 * (0.09 / 200) ** 0.5)


@given(st.integers(0, 1000))
def test_the_bootstrap_of_a_handful_of_claims_is_finite(seed):
    book = portfolio(8, seed, origins=5, zero_share=0.3)
    totals = quietly(cl.rbns_ibnr_bootstrap, book.paid, book.counts, 3, 50, seed=seed).totals
    assert np.isfinite(totals).all() and (totals >= 0).all()


def test_the_bootstrap_needs_whole_counts_and_a_dispersion():
    halves = COUNTS.with_cumulative(COUNTS.values / 2)
    with pytest.warns(match="not whole"), pytest.raises(cl.DataError, match="whole counts"):
        cl.rbns_ibnr_bootstrap(PAID, halves, 7, 10, seed=0)
    with pytest.raises(cl.DataError, match="dispersion cannot be estimated"):
        cl.rbns_ibnr_bootstrap(rows([[5, 9]]), rows([[1, 1]]), 1, 10, seed=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"zero_share": 1}, "below 1"),
        ({"count_dispersion": 0.5}, "Poisson"),
        ({"mean": 0}, "above"),
    ],
)
def test_the_simulator_refuses_impossible_parameters(options, message):
    with pytest.raises(cl.DataError, match=message):
        portfolio(10, 0, **options)
