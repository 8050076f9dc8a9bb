"""Neuhaus's predictors, against the paper's formulas as printed and against simulation."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import course_lib as cl
from course_lib.claims.neuhaus.rbns import from_incurred, from_payments

Prior = cl.FrequencyPrior
PRIORS = [
    Prior.buhlmann_straub(40, 90),
    Prior.hierarchical(40, 50, mean_variance=120),
    Prior.random_walk(40, 20, start_variance=60),
]
MODEL = cl.NeuhausParameters(
    prior=PRIORS[0],
    reporting=[0.25, 0.3, 0.2, 0.1, 0.1, 0.05],
    severity=[40, 30, 50, 20],
    cv=[1.0, 1.5],
    payment=[0.1, 0.3, 0.3, 0.2, 0.1],
    alpha=4,
    revaluation=[0.7, 0.4, 0.0, -0.2, 0.1],
    eta=25,
)
COUNTS = cl.load_triangle("neuhaus_1")
every_prior = pytest.mark.parametrize("prior", PRIORS, ids=lambda prior: prior.model)


@pytest.fixture(scope="module")
def portfolio():
    return cl.simulate_neuhaus(MODEL, 6, seed=3, exposure=5)


@pytest.mark.slow
@every_prior
@pytest.mark.parametrize("eta", [25, [10, 30, 8, 20, 5]], ids=["eta", "eta_t"])
def test_each_msep_is_the_monte_carlo_error_of_its_predictor(prior, eta):
    model = MODEL.replace(prior=prior, eta=eta)
    errors = cl.simulate_neuhaus_errors(model, 4, 30_000, seed=1, exposure=[1, 2, 0.5, 1.5])
    assert len(errors) == 7
    assert (errors["sampling error"] < 0.01 * errors["formula"]).all()
    assert (abs(errors["simulated"] - errors["formula"]) < 3.5 * errors["sampling error"]).all()


@pytest.mark.slow
@pytest.mark.parametrize("basis", ["paid", "incurred"])
def test_the_pipeline_is_unbiased_on_simulated_records_and_its_error_is_right(basis):
    scores = []
    for seed in range(120):
        run = cl.simulate_neuhaus(MODEL.replace(alpha=30), 3, seed, basis=basis)
        fit = cl.neuhaus(run.known, parameters=MODEL.replace(alpha=30))
        miss = np.array([fit.rbns.sum(), fit.ibnr.sum()]) - run.truth[["RBNS", "IBNR"]].sum()
        scores.append(miss / [fit.total_rbns_error, fit.total_ibnr_error])
    assert np.abs(np.mean(scores, axis=0)).max() < 3.5 / np.sqrt(120)
    assert np.std(scores, axis=0) == pytest.approx([1, 1], abs=0.25)


@every_prior
def test_the_matrices_as_printed_and_the_kalman_filter(prior):
    p, pattern = np.linspace(0.5, 2, 13), cl.smoothed_pattern(COUNTS)
    V = p * pattern.cumulative_share.to_numpy()[12::-1]
    Lambda, I = prior.covariance(13), np.eye(13)
    Z = Lambda @ np.linalg.inv(Lambda + np.diag(40 / V))
    theta = Z @ (COUNTS.latest / V) + (I - Z).sum(axis=1) * 40
    estimate = cl.neuhaus_ibnr(COUNTS, pattern, prior, exposure=p)
    np.testing.assert_allclose(estimate.credibility, Z, atol=1e-12)
    np.testing.assert_allclose(estimate.frequency, theta)
    np.testing.assert_allclose(estimate.frequency_error**2, np.diag((I - Z) @ Lambda))
    filtered = cl.kalman_frequencies(COUNTS, pattern, prior, exposure=p)
    np.testing.assert_allclose(filtered.loc[2000], theta)


def test_the_limits_are_the_chain_ladder_and_bornhuetter_ferguson():
    ladder = cl.chain_ladder(COUNTS, tail=1.05)
    vague = cl.neuhaus_ibnr(COUNTS, ladder.pattern, Prior.buhlmann_straub(50, 1e12))
    np.testing.assert_allclose(vague.counts, ladder.reserve, rtol=1e-8)
    sure = cl.neuhaus_ibnr(COUNTS, cl.chain_ladder(COUNTS).pattern, Prior.buhlmann_straub(50, 0))
    np.testing.assert_allclose(sure.counts, cl.bornhuetter_ferguson(COUNTS, 50).reserve, atol=1e-9)


@given(st.integers(1, 500), st.floats(0.01, 0.99), st.floats(0.1, 50), st.floats(0.1, 5))
def test_section_5_as_printed(N, done, alpha, cv):
    xi, left, age, shares = 30.0, 1 - done, np.array(0), np.array([done, 1 - done])
    s2 = (cv * xi) ** 2
    z = s2 * (alpha + 1) * done / (s2 * (alpha + 1) * done + (s2 + N * xi**2) * left)
    q = (z**2 * (s2 + N * xi**2) * left / ((alpha + 1) * done) + (1 - z) ** 2 * s2) / N
    rbns = N * (z * 70 / (N * done) + (1 - z) * xi) - 70
    fit = from_payments(N, 70.0, age, xi, s2, shares, alpha)
    assert [fit.z, fit.to_come, fit.msep] == pytest.approx([z, rbns, N**2 * q])
    A = done**2 / 9
    z = s2 * A / (xi + s2 * A)
    r = (z**2 * xi / A + (1 - z) ** 2 * s2) / N
    to_come = N * (z * (done / 9) * 70 / (N * A) + (1 - z) * xi) * left
    fit = from_incurred(N, np.array([70.0, 0]), age, xi, s2, shares, np.array([9.0, 4.0]))
    msep = N * xi * 4 + (N * left) ** 2 * r
    assert [fit.z, fit.to_come, fit.msep] == pytest.approx([z, to_come, msep])


@pytest.mark.parametrize("basis", ["paid", "incurred"])
def test_inflation_and_discounting_cell_by_cell(portfolio, basis):
    fit = cl.neuhaus(portfolio.known, basis=basis, parameters=MODEL, exposure=5)
    u, growth, ibnr, rbns = MODEL.payment, 1.08 / 1.03, 0, 0
    for j, theta in enumerate(fit.unreported.frequency):
        for d in range(6 - j, 6):
            cost = 5 * theta * MODEL.reporting[d] * MODEL.severity[min(d, 3)]
            ibnr += sum(cost * u[t] * growth ** (j + d + t - 5.5) for t in range(5))
    for (origin, d), amount in fit.cohorts["RBNS"].items():
        age = 2006 - origin - d
        later = range(age + 1, 5)
        rbns += sum(amount * u[t] / u[age + 1 :].sum() * growth ** (t - age - 0.5) for t in later)
    assert fit.inflated_and_discounted(0.08, 0.03).sum().tolist() == pytest.approx([rbns, ibnr])
    assert fit.inflated_and_discounted(0, 0.03).sum().sum() == pytest.approx(
        fit.present_value(0.03)
    )
    np.testing.assert_allclose(fit.reserve, fit.rbns + fit.ibnr, atol=1e-8)
    assert fit.cash_flows.sum() == pytest.approx(fit.total_reserve)


def test_case_estimates_that_outlive_the_payment_pattern_are_paid_next(portfolio):
    fit = cl.neuhaus(portfolio.known, parameters=MODEL.replace(payment=[1], reporting=[1]))
    assert fit.cash_flows[2007] == pytest.approx(fit.rbns.sum())


@pytest.mark.parametrize("basis", ["paid", "incurred"])
def test_actual_against_expected_adds_up(portfolio, basis):
    fit = cl.neuhaus(portfolio.known, basis=basis, parameters=MODEL, exposure=5)
    review = fit.actual_vs_expected(portfolio.complete)
    np.testing.assert_allclose(review.iloc[:, 2:6].sum(axis=1), review["actual"], atol=1e-8)
    before, after = portfolio.known.claims, portfolio.complete.at("2007-12-31").claims
    assert review.loc["Total", "actual"] == pytest.approx(after[basis].sum() - before[basis].sum())
    assert review.loc["Total", "new claims actual"] == len(after) - len(before)
    if basis == "paid":
        assert review.loc["Total", "expected"] == pytest.approx(fit.cash_flows[2007])
    whole = fit.actual_vs_expected(portfolio.complete.at("2020-12-31"), periods=14).loc["Total"]
    case = before.case_estimate.sum() * (basis == "incurred")
    assert whole["expected"] + case == pytest.approx(fit.total_reserve)
    assert whole["actual"] + case == pytest.approx(portfolio.truth[["RBNS", "IBNR"]].sum().sum())


def test_each_surprise_falls_in_its_own_column(portfolio):
    fit = cl.neuhaus(portfolio.known, parameters=MODEL, exposure=5)
    rows = portfolio.complete.transactions
    base = fit.actual_vs_expected(portfolio.complete).loc["Total"].iloc[3:6]

    def effect(row):
        later = cl.ClaimRecords.from_frame(pd.concat([rows, row]))
        return (fit.actual_vs_expected(later).loc["Total"].iloc[3:6] - base).tolist()

    row = rows[:1].assign(transaction_date=pd.Timestamp("2007-05-01"), payment=100, case_estimate=0)
    assert effect(row) == pytest.approx([0, 0, 100], abs=1e-6)
    new = row.assign(claim_id=0, report_date=row.transaction_date)
    at_delay_1 = new.assign(accident_date=pd.Timestamp("2006-05-01"))
    assert effect(at_delay_1) == pytest.approx([21, 79, 0], abs=1e-6)  # ξ_1 ω_0 = 30 × 0.7
    before_the_first_origin = new.assign(accident_date=pd.Timestamp("1999-05-01"))
    assert effect(before_the_first_origin) == pytest.approx([14, 86, 0], abs=1e-6)
    with pytest.raises(cl.DataError, match="same claims"):
        effect(new.assign(report_date=new.accident_date))
    with pytest.raises(cl.DataError, match="must reach 2007-12-31"):
        fit.actual_vs_expected(portfolio.known)


def test_a_negative_rbns_is_warned_of(portfolio):
    with pytest.warns(cl.ReservingWarning, match="RBNS is negative"):
        cl.neuhaus(portfolio.known, basis="paid", parameters=MODEL.replace(severity=5))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"reporting": [0.5, 1.0]}, "add to 1.5"),
        ({"payment": [1.2, -0.2]}, "delay 1 is -0.2"),
        ({"severity": [3, 0]}, "severity at delay 1"),
        ({"cv": -1}, "cannot be negative"),
        ({"eta": None}, "both"),
        ({"eta": [1, 2]}, "one for each"),
        ({"prior": 50}, "Give a prior"),
        ({"beta": 1}, "no parameter beta"),
    ],
)
def test_bad_parameters(change, message):
    with pytest.raises(cl.DataError, match=message):
        MODEL.replace(**change)
