"""Section 7 of Neuhaus: each estimator against a known truth or another implementation."""

import contextlib
import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

import course_lib as cl
from course_lib.claims.neuhaus.estimation import alpha_from_payments, alpha_given_cost, estimate_eta
from course_lib.claims.neuhaus.prior_estimation import de_vylder, step_variance
from course_lib.core.draws import generator
from course_lib.simulate.neuhaus_portfolio import (
    draw_dirichlet,
    draw_gamma,
    draw_revaluations,
)

COUNTS = cl.load_triangle("neuhaus_1")
MODEL = cl.NeuhausParameters(
    prior=cl.FrequencyPrior.buhlmann_straub(3000, 200_000),
    reporting=[0.5, 0.3, 0.2],
    severity=40 * 0.8 ** np.arange(3),
    cv=1.5,
    payment=[0.2, 0.5, 0.3],
    alpha=300,
    revaluation=[0.6, 0.3, 0.1],
    eta=2,
)


def test_the_curve_is_a_poisson_regression():
    growth = COUNTS.incremental.sum().to_numpy()[5:]
    base = COUNTS.cumulative.sum().to_numpy()[5:] - growth
    design = sm.add_constant(np.arange(4, 24))
    glm = sm.GLM(growth, design[:8], sm.families.Poisson(), exposure=base).fit(tol=1e-12)
    factors = cl.smoothed_pattern(COUNTS).factors
    np.testing.assert_allclose(factors[4:] - 1, np.exp(design @ glm.params), rtol=1e-7)
    np.testing.assert_allclose(factors[:4], cl.chain_ladder(COUNTS).pattern.factors[:4])


def test_falling_amounts_are_smoothed_too():
    row = 100 * np.cumprod([1, 0.6, 0.8, 0.9])
    triangle = cl.Triangle.from_cumulative([row[:k] for k in (4, 3, 2, 1)])
    assert cl.smoothed_pattern(triangle).factors.tolist()[3:5] == pytest.approx([0.95, 0.975])


@pytest.mark.parametrize(("own", "variance"), [([8, 14], 18 - 11), ([9, 13], 0)])
def test_with_equal_volumes_lambda_is_the_sample_variance_less_the_poisson_one(own, variance):
    assert de_vylder(np.array(own, dtype=float), np.ones(2)) == pytest.approx((11, variance))


def test_factors_that_grow_get_no_tail():
    row = [100, 110, 130, 200]
    with pytest.warns(cl.ReservingWarning, match="left unsmoothed and has no tail"):
        pattern = cl.smoothed_pattern(cl.Triangle.from_cumulative([row[:k] for k in (4, 3, 2, 1)]))
    assert len(pattern.factors) == 3
    with pytest.warns(cl.ReservingWarning, match="dies away so slowly"):
        cl.smoothed_pattern(COUNTS, keep=8)


def test_a_column_that_falls_to_nothing_gives_no_factor():
    with pytest.warns(cl.ReservingWarning, match="no positive amounts to give factor 1"):
        pattern = cl.smoothed_pattern(cl.Triangle.from_cumulative([[5, 5, 0], [10, 25], [10]]))
    assert pattern.factors.tolist() == [2, 1]


def test_the_variance_estimators_recover_a_long_history():
    random, V = generator(1), np.tile([0.1, 0.5, 2.0], 2000)
    theta = draw_gamma(random, np.full(len(V), 50.0), 160.0)
    assert de_vylder(random.poisson(V * theta) / V, V) == pytest.approx((50, 160), rel=0.07)
    walk, V = 5000 + random.normal(0, 10, len(V)).cumsum(), 100 * V
    own = random.poisson(V * walk) / V
    assert step_variance(own, V, walk.mean()) == pytest.approx(100, rel=0.2)


def test_equal_years_give_no_variance():
    counts = cl.Triangle.from_cumulative([[10, 20], [10]])
    with pytest.warns(cl.ReservingWarning, match="λ is taken as 0"):
        prior = cl.estimate_frequency_prior(counts, [0.5, 0.5])
    assert (prior.mean, prior.variance) == (20, 0)


def test_alpha_and_eta_are_recovered_from_many_cohorts():
    random, n = generator(2), 20_000
    Y, age = random.gamma(8, 50, n), random.randint(4, size=n)
    seen = np.arange(4) <= age[:, None]
    upsilon, omega = np.array([0.1, 0.4, 0.3, 0.2]), np.array([0.8, 0.4, -0.3, 0.1])
    U = Y[:, None] * draw_dirichlet(random, (n,), upsilon, 3.4) * seen
    W = draw_revaluations(random, Y, omega, 176 * np.abs(omega)) * seen
    assert alpha_given_cost(U, Y, age, upsilon) == pytest.approx(3.4, rel=0.05)
    assert alpha_from_payments(U, age, upsilon) == pytest.approx(3.4, rel=0.05)
    eta = estimate_eta(W, age, omega)
    assert eta == pytest.approx(176, rel=0.05)
    W[age.argmax(), 1] = 1e5
    assert estimate_eta(W, age, omega) > 2 * eta
    assert estimate_eta(W, age, omega, censor=1) == pytest.approx(eta, rel=0.01)


def test_alpha_and_eta_are_the_centred_estimates():
    """One cohort, worked by hand with Y = 840. (7.1) and (7.2) as printed give 4.2 and 17.7."""
    age, U, W = np.array([1]), np.array([[40.0, 440]]), np.array([[450.0, 222]])
    alpha = alpha_given_cost(U, np.array([840.0]), age, np.array([0.2, 0.4, 0.4]))
    assert alpha == pytest.approx(840**2 * (0.16 + 0.24) / (128**2 + 104**2) - 1)
    assert estimate_eta(W, age, np.array([0.5, 0.3, 0.2])) == pytest.approx(1800 / 315)


def test_the_help_gives_the_estimates_from_tables_4_and_5():
    paid, incurred = cl.load_triangle("neuhaus_4"), cl.load_triangle("neuhaus_5")
    upsilon, omega = (cl.smoothed_pattern(triangle).gamma for triangle in (paid, incurred))
    U, W, age = np.nan_to_num(paid.increments), np.nan_to_num(incurred.increments), paid.ages
    Y = incurred.diagonal / omega.cumsum()[age]
    u, w = (shares[:13] * paid.observed for shares in (upsilon, omega))
    expected_U, expected_W = u * Y[:, None], w * Y[:, None]
    alpha = Y**2 @ (u * (1 - u)).sum(axis=1) / (U**2 - expected_U**2).sum() - 1
    eta = (W**2 - expected_W**2).sum() / expected_W.sum()
    centred = f"{alpha_given_cost(U, Y, age, upsilon):.1f} and {estimate_eta(W, age, omega):.0f}"
    said = f"α = {alpha:.0f} and η = {eta:.0f}, where the centred forms give {centred}."
    assert said.replace("-", "−") in " ".join(cl.neuhaus.__doc__.split())


@pytest.mark.parametrize("basis", ["paid", "incurred"])
def test_the_pipeline_recovers_a_large_portfolio(basis):
    portfolio = cl.simulate_neuhaus(MODEL, 40, seed=1, basis=basis)
    fit = cl.neuhaus(portfolio.known)
    found, truth = fit.parameters, portfolio.truth
    assert fit.basis == basis
    assert found.reporting[:3] == pytest.approx(MODEL.reporting, abs=0.01)
    assert found.severity == pytest.approx(MODEL.severity, rel=0.05)
    assert found.cv == pytest.approx(1.5, rel=0.05)
    assert found.prior.mean == pytest.approx(truth.frequency.mean(), rel=0.02)
    assert found.prior.variance == pytest.approx(truth.frequency.var(), rel=0.2)
    if basis == "paid":
        assert found.payment[:3] == pytest.approx(MODEL.payment, abs=0.015)
        assert found.alpha == pytest.approx(300, rel=0.5)
    else:
        assert found.revaluation[:3] == pytest.approx(MODEL.revaluation, abs=0.005)
        assert found.eta == pytest.approx(2, rel=0.5)
    assert fit.rbns.sum() == pytest.approx(truth["RBNS"].sum(), rel=0.08)
    assert fit.ibnr.sum() == pytest.approx(truth["IBNR"].sum(), rel=0.08)


def test_triangles_alone_come_close_to_the_records():
    known = cl.simulate_neuhaus(MODEL, 15, seed=1).known
    triangles = [known.triangle("reported"), known.triangle("incurred")]
    near = cl.neuhaus_from_triangles(
        *triangles, known.triangle("incurred", by="report"), cv=1.5, eta=2
    )
    assert near.severity[:3].tolist() == pytest.approx(MODEL.severity, rel=0.05)
    columns = ["revaluations", "IBNR count", "IBNR"]
    full = cl.neuhaus(known).summary().loc["Total", columns]
    np.testing.assert_allclose(near.summary().loc["Total", columns], full, rtol=0.03)


def test_the_currency_does_not_matter():
    rows = cl.simulate_neuhaus(MODEL, 9, seed=4, exposure=0.05).known.transactions
    scaled = rows.assign(payment=1e6 * rows.payment, case_estimate=1e6 * rows.case_estimate)
    small, large = (cl.neuhaus(cl.ClaimRecords.from_frame(table)) for table in (rows, scaled))
    assert large.total_reserve == pytest.approx(1e6 * small.total_reserve)
    assert large.total_standard_error == pytest.approx(1e6 * small.total_standard_error)


@pytest.mark.slow
@given(
    st.integers(0, 10**6),
    st.integers(1, 60),
    st.sampled_from(["year", "quarter", "month"]),
    st.sampled_from(["buhlmann_straub", "hierarchical", "random_walk"]),
    st.booleans(),
)
def test_sparse_records_give_finite_reserves_or_a_clear_error(seed, claims, period, prior, cases):
    random = np.random.RandomState(seed)
    accident = np.datetime64("2017-01-01") + random.randint(1000, size=claims)
    report, k = accident + random.randint(400, size=claims), random.randint(claims, size=4 * claims)
    table = pd.DataFrame({"claim_id": k, "accident_date": accident[k], "report_date": report[k]})
    table["transaction_date"] = report[k] + random.randint(700, size=len(k))
    table["payment"] = random.choice([0, 0, -5, 40, 900], len(k))
    if cases:
        table["case_estimate"] = random.choice([0, 50, 2000], len(k))
    known = cl.ClaimRecords.from_frame(table).at("2020-12-31")
    with contextlib.suppress(cl.DataError), warnings.catch_warnings():
        warnings.simplefilter("ignore", cl.ReservingWarning)
        fit = cl.neuhaus(known, period=period, prior=prior)
        assert np.isfinite(fit.summary().to_numpy()).all()
        np.testing.assert_allclose(fit.reserve, fit.rbns + fit.ibnr, rtol=1e-9, atol=1e-6)
