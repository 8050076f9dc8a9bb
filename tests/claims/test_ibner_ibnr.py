"""The S, M, M1 and M2 methods, against scipy, the formulas written as loops, and a known truth."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import isotonic_regression, least_squares

import course_lib as cl
from course_lib.claims.split.ibner_components import METHODS, rising
from course_lib.simulate.incurred_study import estimate_all

MODEL = cl.IncurredModel()
BOOK = cl.simulate_incurred(MODEL, seed=3)
GRID = np.arange(-10, 21) / 100
rows = cl.Triangle.from_cumulative
every_method = pytest.mark.parametrize("method", METHODS)


def estimate(book, **options):
    with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
        return cl.ibner_ibnr(book.cohorts, book.counts, book.model.volumes, **options)


@pytest.fixture(scope="module")
def large():
    return cl.simulate_incurred(cl.IncurredModel(volumes=MODEL.volumes * 1000), seed=1)


@every_method
@pytest.mark.parametrize("pooled", [True, False])
def test_a_large_portfolio_gives_back_its_parameters(large, method, pooled):
    result = estimate(large, method=method, pooled=pooled)
    np.testing.assert_allclose(result.growth_rates.loc[0], MODEL.growth_rates, atol=0.006)
    assert result.inflation == pytest.approx(0.05, abs=0.002)
    # The last delay has about 900 claims, so its mean count and size are good to 3% and 4%.
    allowed = 5 / np.sqrt(large.counts.incremental.sum())
    assert (abs(result.frequencies / (0.1128 * MODEL.reporting) - 1) < allowed).all()
    assert (abs(result.initial_claims / MODEL.initial_claims - 1) < 1.3 * allowed + 0.01).all()
    assert result.ibner.sum() == pytest.approx(large.true_reserves["IBNER"].sum(), rel=0.03)
    assert result.ibnr.sum() == pytest.approx(large.true_reserves["IBNR"].sum(), rel=0.02)


def test_the_true_reserves_are_what_a_large_portfolio_goes_on_to_cost(large):
    np.testing.assert_allclose(large.outcome.sum(), large.true_reserves.sum(), rtol=0.02)
    total = large.true_reserves["Total"].sum()
    assert cl.chain_ladder(large.incurred).total_reserve == pytest.approx(total, rel=0.02)


def test_the_triangles_add_up_the_claims():
    sums = BOOK.claims.groupby(level=["origin", "reporting delay"]).sum()
    assert BOOK.cohorts[2].cumulative.loc[1973, 5] == pytest.approx(sums.loc[(1973, 2), 5])
    assert BOOK.counts.latest[1975] == BOOK.claims[4].loc[1975].count()
    np.testing.assert_allclose(sum(c.values for c in BOOK.cohorts), BOOK.incurred.values)


def test_the_m_method_is_the_formulas_cell_by_cell():
    X, U, V = [c.values for c in BOOK.cohorts], BOOK.counts.incremental.to_numpy(), MODEL.volumes
    cells = [(i, r) for i in range(10) for r in range(10 - i) if U[i, r]]
    growth = np.ones(9)
    for j in range(9):
        used = [(i, r) for i, r in cells if r <= j < 9 - i]
        top = sum(X[r][i, j + 1] * X[r][i, j] / U[i, r] for i, r in used)
        growth[j] = top / sum(X[r][i, j] ** 2 / U[i, r] for i, r in used)

    def residuals(p):
        return [(X[r][i, r] / U[i, r] - p[r] * (1 + p[10]) ** i) * U[i, r] ** 0.5 for i, r in cells]

    *c, delta = least_squares(residuals, [5] * 10 + [0], xtol=1e-12, ftol=1e-12).x
    final = [U[: 10 - r, r].sum() / V[: 10 - r].sum() * c[r] * growth[r:].prod() for r in range(10)]
    result = estimate(BOOK)
    assert result.inflation == pytest.approx(delta, abs=1e-5)
    ibner = [BOOK.incurred.values[i, 9 - i] * (growth[9 - i :].prod() - 1) for i in range(10)]
    np.testing.assert_allclose(result.ibner, ibner, atol=1e-9)
    ibnr = [V[i] * (1 + delta) ** i * sum(final[10 - i :]) for i in range(10)]
    np.testing.assert_allclose(result.ibnr, ibnr, rtol=1e-4)


@given(st.lists(st.tuples(st.floats(0, 100), st.integers(0, 9)), min_size=1, max_size=12))
def test_rising_is_isotonic_regression(pairs):
    y, w = np.array([*pairs, (1, 1)]).T
    expected = isotonic_regression(y[w > 0], weights=w[w > 0]).x
    np.testing.assert_allclose(rising(y * w, w)[w > 0], expected, atol=1e-9)


def test_m1_keeps_first_sizes_rising_and_m2_final_sizes():
    assert not estimate(BOOK).initial_claims.is_monotonic_increasing
    assert estimate(BOOK, method="M1").initial_claims.is_monotonic_increasing
    m2 = estimate(BOOK, method="M2")
    final = (m2.initial_claims * m2.growth_rates.prod(axis=1)).dropna()
    assert (np.diff(final) > -1e-9).all() and (np.diff(final) < 1e-9).any()


@pytest.mark.slow
@given(st.integers(0, 10**6), st.sampled_from([1e-4, 0.002, 0.1]), st.booleans(), st.booleans())
def test_the_study_agrees_with_the_estimators_even_with_empty_cohorts(seed, v, pooled, long):
    model = cl.IncurredModel(frequency=v, volumes=[*MODEL.volumes, *[900] * 2 * long])
    book = cl.simulate_incurred(model, seed)
    seen = book.counts.observed
    X, U = book._X * seen[:, None], book._U * seen
    found, _ = estimate_all(model, X[None], U[None].astype(float), pooled, GRID)
    np.testing.assert_allclose(found["True Total"][0], book.true_reserves["Total"])
    for method in METHODS:
        result = estimate(book, method=method, pooled=pooled, inflation=GRID)
        if "scaled down" not in repr(result):  # The study has the paper's formulas unguarded.
            np.testing.assert_allclose(found[f"{method} IBNER"][0], result.ibner, atol=1e-8)
            np.testing.assert_allclose(found[f"{method} IBNR"][0], result.ibnr, atol=1e-8)
        np.testing.assert_allclose(result.reserve, result.ibner + result.ibnr, atol=1e-8)
        assert np.isfinite(result.pattern.cumulative_share).all()
    if v == 0.1:
        np.testing.assert_allclose(found["S Total"][0], cl.chain_ladder(book.incurred).reserve)


def test_the_study_draws_the_right_amounts_in_batches():
    calls = []
    study = cl.study_incurred(MODEL, 1000, 1, inflation=0.05, progress=lambda *n: calls.append(n))
    assert len(calls) > 1 and calls[-1] == (1000, 1000)
    ibner = study.reserves["True IBNER"][1979]
    expected = 2000 * 0.1128 * 0.3 * np.exp(1.5) * 1.05**9 * (MODEL.growth_rates.prod() - 1)
    assert ibner.mean() == pytest.approx(expected, abs=4 * ibner.sem())
    D = study.reserves["M Total"] - study.reserves["True Total"]
    assert (D.mean().abs() <= 4 * D.sem()).all()
    np.testing.assert_allclose(study.bias.loc["M Total"], D.mean())
    np.testing.assert_allclose(study.standard_error.loc["M Total"] ** 2, (D**2).sum() / 999)


def test_a_study_of_almost_no_claims_is_finite_and_says_so():
    with pytest.warns(cl.ReservingWarning) as caught:
        study = cl.study_incurred(cl.IncurredModel(frequency=1e-4), 20, 1)
    assert "no claims to go on" in str(caught[0].message)
    assert np.isfinite(study.reserves.to_numpy()).all()


EARLY, LATE = rows([[100, 120], [200]]), rows([[0, 30], [0]])
COUNTS = rows([[10, 12], [20]])


def test_fallbacks_are_named():
    with pytest.warns(cl.ReservingWarning) as caught:
        result = cl.ibner_ibnr([rows([[0, 0], [200]]), LATE], rows([[0, 2], [20]]), 1)
    assert len(caught) == 2 and result.reserve.tolist() == [0, 30]
    assert "rate is 1" in result.warnings[0] and "taken as 0.0%" in result.warnings[1]
    with pytest.warns(cl.ReservingWarning, match="limit, 100%"):
        cl.ibner_ibnr([rows([[100, 120], [900]]), LATE], COUNTS, 1)
    with pytest.warns(cl.ReservingWarning, match="below zero, by 1 in all"):
        result = cl.ibner_ibnr([rows([[100, 120], [-1]]), LATE], COUNTS, 1, inflation=0)
    assert result.ibner.tolist() == [0, 0] and result.triangle.latest[1] == -1


def test_a_delay_with_no_growth_to_go_on_borrows_the_pooled_rate():
    cohorts = [[[10, 20, 30], [10, 20], [10]], [[0, 0, 0], [0, 8], [0]], [[0, 0, 0], [0, 0], [0]]]
    with pytest.warns(cl.ReservingWarning, match="reporting delay 1"):
        result = cl.ibner_ibnr(map(rows, cohorts), rows([[1, 1, 1], [1, 2], [1]]), 1, pooled=False)
    assert result.ibner[1] == pytest.approx(14)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cohorts": EARLY}, "list of triangles"),
        ({"cohorts": [EARLY]}, "2 reporting delays but 1"),
        ({"cohorts": [LATE, EARLY]}, r"cohorts\[1\].*origin 0 at development 0 comes before"),
        ({"cohorts": [rows([[100, -50], [200]]), LATE]}, "negative"),
        ({"counts": rows([[10, 10], [20]])}, "has no claims"),
        ({"counts": rows([[10, 9], [20]])}, "number of claims falls"),
        ({"counts": rows([[10, 12], [20]], [5, 6])}, "do not match"),
        ({"volumes": [1, 0]}, "volume of origin 1"),
        ({"method": "S"}, "chain_ladder"),
        ({"inflation": 5}, "such as 0.05"),
        ({"inflation": []}, "such as 0.05"),
    ],
)
def test_unusable_input_is_refused(changes, message):
    with pytest.raises(cl.DataError, match=message):
        cl.ibner_ibnr(**{"cohorts": [EARLY, LATE], "counts": COUNTS, "volumes": 1} | changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"reporting": [0.5, 0.4]}, "add to 0.9"),
        ({"drifts": [0.1]}, "9 drifts"),
        ({"volatility": -1}, "0 or more"),
        ({"frequency": 1e6}, "Lower the volumes"),
        ({"log_means": [5000] * 10}, "as logs"),
    ],
)
def test_an_impossible_model_is_refused(changes, message):
    with pytest.raises(cl.DataError, match=message):
        cl.IncurredModel(**changes)
