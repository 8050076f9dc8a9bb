"""The Poisson model and its Bayesian form, against a GLM, quadrature and simulation."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import course_lib as cl

COUNTS = cl.Triangle.from_incremental([[96, 61, 33, 10], [119, 60, 30], [85, 59], [120]])


def test_the_fit_is_the_poisson_glm():
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    triangle = cl.load_triangle("hardy_2_1")
    cells = triangle.incremental.to_numpy()
    i, j = np.nonzero(~np.isnan(cells))
    glm = GLM(cells[i, j], np.hstack([np.eye(10)[i], np.eye(10)[j, 1:]]), Poisson()).fit()
    result = cl.poisson_model(triangle)
    assert_allclose(result.fitted.to_numpy()[i, j], glm.fittedvalues, rtol=1e-6)
    assert result.log_likelihood == pytest.approx(glm.llf)


@pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
@given(st.integers(1, 4), st.integers(0, 2), st.data())
def test_fitted_rows_and_columns_add_up_even_among_zeros(columns, extra, data):
    rows, count = columns + extra, st.sampled_from([0, 0, 1, 7])
    cells = [[data.draw(count) for _ in range(min(columns, rows - i))] for i in range(rows)]
    triangle = cl.Triangle.from_incremental(cells)
    try:
        result = cl.poisson_model(triangle)
    except cl.DataError as error:
        assume("cannot be estimated" not in str(error))
        raise
    for axis in (0, 1):
        assert_allclose(result.fitted.sum(axis=axis), triangle.incremental.sum(axis=axis))
    assert -np.inf < result.log_likelihood <= 0


def test_a_first_column_of_zeros_has_a_mean_of_zero():
    with pytest.warns(cl.ReservingWarning):
        result = cl.poisson_model(cl.Triangle.from_incremental([[0, 4], [0]]))
    assert result.log_likelihood == pytest.approx(stats.poisson.logpmf(4, 4))


def test_the_interval_is_near_the_poisson_quantiles_and_never_negative():
    interval = cl.poisson_model(COUNTS).interval(0.9)
    assert_allclose(interval.loc["Total"].iloc[::2], stats.poisson.interval(0.9, 167), atol=1)
    few = cl.poisson_model(cl.Triangle.from_incremental([[2, 1], [2]]))
    assert few.interval().loc[1].tolist() == pytest.approx([0, 1, 2.959964])
    with pytest.raises(cl.DataError, match="level is 95"):
        few.interval(95)


def test_a_negative_increment_is_named():
    triangle = cl.Triangle.from_cumulative([[100, 150, 160], [100, 90], [100]])
    with pytest.raises(cl.DataError, match="origin 1, development 1 is -10"):
        cl.poisson_model(triangle)
    with pytest.warns(cl.ReservingWarning, match="origin 1 at 1"):
        assert cl.poisson_gamma(triangle, 120, 1e6).total_reserve == pytest.approx(34)


def test_the_posterior_is_bayes_theorem_on_a_grid():
    mu = np.linspace(50, 400, 3501)
    likelihood = stats.poisson.pmf(85, 0.5 * mu) * stats.poisson.pmf(59, 0.3 * mu)
    weights = stats.gamma.pdf(mu, 25, scale=8) * likelihood
    mean = np.average(mu, weights=weights)
    sd = np.sqrt(np.average((mu - mean) ** 2, weights=weights))
    assert_allclose(
        cl.poisson_gamma(COUNTS, 200, 0.2).posterior.loc[2, ["mean", "s.d."]], [mean, sd]
    )


def test_the_prediction_matches_simulated_years_with_the_same_count():
    random = np.random.RandomState(3)
    mu = random.gamma(4, 5, 400_000)
    future = random.poisson(0.5 * mu[random.poisson(0.5 * mu) == 14])
    result = cl.poisson_gamma(cl.Triangle.from_incremental([[10, 10], [14]]), 20, 0.5)
    margin = 3 * future.std() / np.sqrt(len(future))
    assert result.reserve[1] == pytest.approx(future.mean(), abs=margin)
    assert result.predictive_sd[1] == pytest.approx(future.std(), abs=margin)


@given(st.floats(50, 500), st.floats(0.01, 2), st.floats(0.1, 100))
def test_the_dispersion_is_a_change_of_unit(prior, cv, unit):
    counts = cl.poisson_gamma(COUNTS, prior, cv, tail=1.1)
    money = COUNTS.with_cumulative(COUNTS.values * unit)
    amounts = cl.poisson_gamma(money, prior * unit, cv, dispersion=unit, tail=1.1)
    assert_allclose(amounts.reserve, counts.reserve * unit)
    assert_allclose(amounts.predictive_sd, counts.predictive_sd * unit)
    assert_allclose(amounts.credibility, counts.credibility)
    same_weights = cl.buhlmann_straub(COUNTS, v=prior, a=(cv * prior) ** 2, tail=1.1)
    assert_allclose(counts.credibility, same_weights.credibility)


def test_the_prior_runs_from_bornhuetter_ferguson_to_the_chain_ladder():
    sure, vague = (cl.poisson_gamma(COUNTS, 200, cv) for cv in (1e-6, 1e6))
    assert_allclose(sure.projected, cl.bornhuetter_ferguson(COUNTS, 200).projected)
    assert_allclose(vague.projected, cl.chain_ladder(COUNTS).projected)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([[10, 20], [-5]], {}, "latest amount of origin 1 is -5"),
        ([[10, 8], [5]], {}, "origin 1 would have a negative Poisson mean"),
        ([[10, 20], [5]], {"cv": [0.1, 0]}, "variation of origin 1 is 0"),
        ([[10, 20], [5]], {"prior": 0}, "prior ultimate of origin 0"),
        ([[10, 20], [5]], {"dispersion": 0}, "dispersion is 0"),
    ],
)
def test_what_the_bayesian_model_cannot_use_is_named(rows, options, message):
    with pytest.raises(cl.DataError, match=message):
        cl.poisson_gamma(cl.Triangle.from_cumulative(rows), **{"prior": 20, "cv": 0.1} | options)


def test_the_explorer_shows_the_likelihood_of_the_moved_factor():
    explorer = cl.explore_likelihood(cl.Triangle.from_incremental([[10, 10], [14]]))
    explorer.controls["change"].value = 0.5
    expected = stats.poisson.logpmf([10, 10, 14], [8, 12, 14]).sum()
    assert f"log-likelihood is {expected:.2f}," in explorer.text
