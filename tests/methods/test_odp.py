"""The ODP model and its bootstrap, against R, statsmodels and each other."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from samples import cas_paid, public, quarterly_columns, quietly, triangles

import course_lib as cl

HARDY = cl.load_triangle("hardy_2_1")


@pytest.mark.parametrize(
    ("columns", "reserve", "error"),
    [(None, 18_680_855.61, 2_945_646.23), (7, 12_983_205.67, 2_300_997.81)],
)
def test_agrees_with_r_chainladder(columns, reserve, error):
    result = cl.odp(public("genins", columns=columns))
    assert result.total_reserve == pytest.approx(reserve, abs=0.005)
    assert result.total_standard_error == pytest.approx(error, abs=0.005)


def test_the_dispersion_agrees_with_r():
    assert cl.odp(public("genins")).dispersion == pytest.approx(52_601.36, abs=0.005)


def design(triangle):
    i, j = np.indices(triangle.shape)
    rows, columns = triangle.shape
    dummies = [i >= 0, *(i == k for k in range(1, rows)), *(j == k for k in range(1, columns))]
    return np.stack(dummies, axis=-1).astype(float)


def assert_errors_match_the_matrix_formula(result):
    Z, m = design(result.triangle), result.fitted.to_numpy()
    past = ~np.isnan(result.triangle.values)
    covariance = np.linalg.inv(Z[past].T * m[past] @ Z[past])
    rows = np.arange(len(m))[:, None]
    errors = result.summary()["standard error"]
    for cells, error in zip([*(~past & (rows == i) for i in rows), ~past], errors, strict=True):
        g = m[cells] @ Z[cells]
        assert error**2 == pytest.approx(result.dispersion * (m[cells].sum() + g @ covariance @ g))


@given(triangles().filter(lambda triangle: triangle.shape[0] > 2))
def test_the_closed_form_equals_the_glm_formula(triangle):
    assert_errors_match_the_matrix_formula(cl.odp(triangle))


@pytest.mark.parametrize("triangle", [HARDY, quarterly_columns(), public("genins", columns=7)])
def test_equals_the_fit_of_statsmodels(triangle):
    result, X = cl.odp(triangle), triangle.incremental.to_numpy()
    past = ~np.isnan(X)
    model = sm.GLM(X[past], design(triangle)[past], family=sm.families.Poisson())
    glm = model.fit(scale="X2", use_t=True, tol=1e-10, tol_criterion="params")
    expected = np.column_stack([glm.params, glm.bse, glm.tvalues, glm.pvalues])
    np.testing.assert_allclose(result.parameters(), expected, rtol=1e-6)
    np.testing.assert_allclose(result.residuals.to_numpy()[past], glm.resid_pearson, atol=1e-6)
    assert result.degrees_of_freedom == glm.df_resid
    assert result.deviance() == pytest.approx(glm.deviance)
    assert result.deviance(null=True) == pytest.approx(glm.null_deviance)
    assert_errors_match_the_matrix_formula(result)


def test_a_negative_increment_is_no_obstacle():
    result = cl.odp(cl.Triangle.from_cumulative([[100, 150, 160], [100, 90], [100]]))
    assert result.total_reserve == pytest.approx(34)
    assert result.dispersion == pytest.approx(25**2 * (1 / 125 + 1 / 25 + 1 / 75 + 1 / 15))
    with pytest.raises(cl.DataError, match="Origin 1, development 1 is a negative payment"):
        result.deviance()
    raa = cl.odp(public("raa"))
    assert raa.total_reserve == pytest.approx(52_135.23, abs=0.005)
    assert_errors_match_the_matrix_formula(raa)


def test_a_column_that_adds_to_less_than_zero_gets_an_answer_and_a_warning():
    with pytest.warns(cl.ReservingWarning, match="add to less than zero"):
        result = cl.odp(public("usaa", "incurred"))
    assert result.total_reserve == pytest.approx(-755_258.40, abs=0.005)
    with pytest.raises(cl.DataError, match="no logarithm"):
        result.parameters()


def test_a_negative_mean_has_the_variance_of_its_size():
    result = quietly(cl.odp, [[1000, 980], [1000, 1000], [1000]])
    phi, ultimate = result.dispersion, 990
    assert result.process_sd[2] ** 2 == pytest.approx(phi * 10)
    assert result.estimation_sd[2] ** 2 == pytest.approx(
        phi * (10**2 / 1000 + ultimate**2 * (1 / 1980 - 1 / 2000))
    )
    draws = quietly(cl.odp_bootstrap, result.triangle, 5000, 1, process_error=False)
    assert draws.totals.mean() == pytest.approx(-10, abs=0.5)
    assert draws.total_standard_error == pytest.approx(result.total_estimation_sd, rel=0.05)


def test_empty_rows_and_columns_change_nothing():
    rows = [[100, 150, 160], [110, 170, 175], [90, 120], [100]]
    padded = [[0] * 4, *([0, *row] for row in rows), [0]]
    plain, result = quietly(cl.odp, rows), quietly(cl.odp, padded)
    assert result.dispersion == pytest.approx(plain.dispersion)
    assert result.total_standard_error == pytest.approx(plain.total_standard_error)
    assert any("development 0 add to zero" in text for text in result.warnings)
    assert any("origin 0, 5 add to zero" in text for text in result.warnings)


def test_payments_that_cancel_leave_no_rounding_error_to_divide_by():
    rows = [[1.1, 0.7, 0.1], [2.3, 0.9, -0.1], [1.7, 0.4], [1.3]]
    result = quietly(cl.odp, cl.Triangle.from_incremental(rows))
    assert (result.fitted[2] == 0).all()
    assert result.dispersion < 1


@pytest.mark.parametrize("method", [cl.odp, cl.odp_bootstrap])
@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([[100, 150], [80]], "3 cells .* 3 parameters"),
        ([[0, 0], [0]], "0 cells"),
        ([[10, 20, 30], [10, 20], [-5]], "Origin 2 has a latest amount of -5"),
        ([[10, 20, 0], [10, 20], [5]], "development 1 to 2 .* from 20 to 0"),
    ],
)
def test_data_that_the_model_cannot_describe_is_named(method, rows, said):
    with pytest.raises(cl.DataError, match=said):
        quietly(method, rows)


def test_a_triangle_without_noise_has_no_error():
    rows = [[100, 200, 220, 220], [50, 100, 110], [80, 160], [70]]
    assert quietly(cl.odp, rows).total_standard_error == 0
    np.testing.assert_allclose(quietly(cl.odp_bootstrap, rows, 10).totals, 100)


@pytest.mark.parametrize("triangle", [HARDY, quarterly_columns(), public("genins", columns=7)])
def test_the_bootstrap_agrees_with_the_formula(triangle):
    formula = cl.odp(triangle)
    full = cl.odp_bootstrap(triangle, 20_000, 1)
    estimation = cl.odp_bootstrap(triangle, 20_000, 1, process_error=False)
    assert full.total_reserve == formula.total_reserve
    assert full.totals.mean() == pytest.approx(formula.total_reserve, rel=0.015)
    assert full.total_standard_error == pytest.approx(formula.total_standard_error, rel=0.04)
    assert estimation.total_standard_error == pytest.approx(formula.total_estimation_sd, rel=0.04)
    np.testing.assert_allclose(full.standard_error[-3:], formula.standard_error[-3:], rtol=0.04)


def test_the_running_moments_are_those_of_the_draws():
    one_open_origin = cl.Triangle.from_cumulative([[1000, 1400], [1000, 1600], [1000]])
    result = cl.odp_bootstrap(one_open_origin, 20_000, 1)
    summary = result.summary()
    np.testing.assert_allclose(summary.iloc[-2, -2:], summary.iloc[-1, -2:])
    assert np.mean(result.totals <= result.quantile(0.75)) == pytest.approx(0.75, abs=1e-4)
    assert result.risk_margin(0.75) == pytest.approx(result.quantile(0.75) - 500)


def test_a_seed_fixes_the_draws_and_progress_is_reported():
    seen = []
    first = cl.odp_bootstrap(HARDY, 6000, 7, progress=lambda *done: seen.append(done))
    np.testing.assert_array_equal(first.totals, cl.odp_bootstrap(HARDY, 6000, 7).totals)
    assert not np.isin(first.totals, cl.odp_bootstrap(HARDY, 6000, 8).totals).any()
    assert len(np.unique(first.totals)) == 6000
    assert len(seen) > 1 and seen[-1] == (6000, 6000)
    assert not first.totals.flags.writeable


def test_draws_with_no_usable_factor_are_counted():
    noisy = cl.Triangle.from_cumulative([[100, 150, 160], [100, 90], [100]])
    with pytest.warns(cl.ReservingWarning, match=r"In \d+ of the 1,000 draws"):
        result = cl.odp_bootstrap(noisy, 1000, 1)
    assert np.isfinite(result.totals).all()


@pytest.mark.parametrize(
    ("draws", "seed", "said"),
    [
        (1, 0, "draws"),
        (2.5, 0, "draws"),
        (10**12, 0, "at most"),
        (10, -1, "seed"),
        (10, "a", "seed"),
    ],
)
def test_bad_settings_are_named(draws, seed, said):
    with pytest.raises(cl.DataError, match=said):
        cl.odp_bootstrap(HARDY, draws, seed)


def test_a_level_in_per_cent_is_refused():
    with pytest.raises(cl.DataError, match=r"such as 0\.75"):
        cl.odp_bootstrap(HARDY, 10).quantile(75)


@pytest.mark.slow
def test_every_cas_triangle_gives_finite_numbers_or_names_the_cause():
    causes = ("Factor ", "Origin ", "From development ", "The dispersion cannot")
    answered = 0
    for name, triangle in cas_paid().items():
        try:
            result = quietly(cl.odp, triangle)
        except cl.DataError as error:
            assert str(error).startswith(causes), name
            continue
        draws = quietly(cl.odp_bootstrap, triangle, 20, 1)
        assert result.total_reserve == quietly(cl.chain_ladder, triangle).total_reserve, name
        assert np.isfinite([result.total_standard_error, *result.standard_error]).all(), name
        assert np.isfinite([*draws.totals, *draws.standard_error]).all(), name
        # The likelihood equations: fitted and paid amounts have the same row and column sums.
        gaps = (triangle.incremental - result.fitted).to_numpy()
        np.testing.assert_allclose([np.nansum(gaps, 0), np.nansum(gaps, 1)], 0, atol=1e-6)
        answered += 1
    assert answered > 600
