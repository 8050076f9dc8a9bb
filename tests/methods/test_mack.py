"""Mack's model, against R, the textbook's formulas, regression and simulation."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from samples import cas_paid, public, quarterly_columns, quietly, triangles

import course_lib as cl


@pytest.mark.parametrize(
    ("source", "reserve", "error"),
    [
        (("raa",), 52_135.23, 26_909.01),
        (("genins",), 18_680_855.61, 2_447_094.86),
        (("genins", "values", 7), 12_983_205.67, 2_005_366.78),
        (("usaa", "incurred"), -755_258.40, 160_799.45),
    ],
)
def test_agrees_with_r_chainladder(source, reserve, error):
    result = cl.mack(public(*source))
    assert result.total_reserve == pytest.approx(reserve, abs=0.005)
    assert result.total_standard_error == pytest.approx(error, abs=0.005)


def test_agrees_with_r_for_one_origin_when_factors_are_below_one():
    last = cl.mack(public("usaa", "incurred")).standard_error.iloc[-1]
    assert last == pytest.approx(96_030.77, abs=0.005)


def test_a_zero_is_a_value_and_its_link_ratio_is_named():
    with pytest.warns(cl.ReservingWarning) as caught:
        result = cl.mack(cl.Triangle.from_cumulative([[0, 100, 110], [100, 200], [50]]))
    assert result.total_reserve == pytest.approx(135)
    assert result.sigma.tolist() == pytest.approx([10, 10])  # √(100 (2 − 3)²), then copied
    assert "origin 0 from 0 to 1" in result.warnings[0]
    assert tuple(str(w.message) for w in caught) == result.warnings
    assert all(text in repr(result) for text in result.warnings)


def test_a_last_column_with_two_ratios_needs_no_rule():
    result = cl.mack(cl.Triangle.from_cumulative([[100, 140], [100, 160], [100]]))
    assert result.total_reserve == pytest.approx(50)
    assert result.process_sd[2] ** 2 == pytest.approx(200)
    assert result.total_standard_error == pytest.approx(np.sqrt(300))


@pytest.mark.parametrize("unit", [1, 0.1, 1 / 3, 1e12])
def test_a_triangle_without_noise_has_no_error(unit):
    rows = [[100, 200, 220, 220], [50, 100, 110], [80, 160], [70]]
    result = cl.mack(cl.Triangle.from_cumulative([unit * np.array(row) for row in rows]))
    assert result.total_reserve == pytest.approx(100 * unit)
    assert result.total_standard_error == 0
    assert result.residuals.isna().all(axis=None)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([[100, 150], [80]], "every σ is taken as 0"),
        ([[100, 150, 160], [100, 90], [100]], "σ 1 is taken to equal σ 0"),
        ([[0, 10, 12, 13], [0, 20, 26], [5, 10], [0]], "Origin 3 stands at 0"),
        ([[0, 0, 0, 0], [10, 20, 22], [10, 25], [10]], "No amounts lie behind factor 2"),
        ([[0, 0, 0, 0], [10, 20, 22], [10, 25], [10]], "σ 1 is taken to equal σ 0"),
    ],
)
def test_each_convention_is_reported(rows, said):
    result = quietly(cl.mack, rows)
    assert any(said in text for text in result.warnings)
    assert np.isfinite(result.summary()).all(axis=None)


def test_an_empty_origin_changes_nothing():
    rows = [[100, 150, 160], [110, 170, 175], [90, 120], [100]]
    with_empty = quietly(cl.mack, [[0, 0, 0], *rows])
    assert with_empty.total_standard_error == pytest.approx(
        quietly(cl.mack, rows).total_standard_error
    )


def test_macks_rule_repeats_over_columns_with_one_ratio():
    result = quietly(cl.mack, quarterly_columns())
    s2 = result.sigma**2
    for j in range(11, 15):
        assert s2[j] == pytest.approx(min(s2[j - 1], s2[j - 2], s2[j - 1] ** 2 / s2[j - 2]))
    assert "σ 11, 12, 13, 14" in result.warnings[0]


def test_the_last_sigma_can_be_selected():
    result = cl.mack(cl.Triangle.from_cumulative([[100, 150], [80]]), last_sigma=2)
    assert result.total_standard_error**2 == pytest.approx(4 * 80 + 4 * 80**2 / 100)


@pytest.mark.parametrize(
    ("rows", "options", "said"),
    [
        ([[100, 150], [-5]], {}, "Origin 1, development 0 .* -5"),
        ([[0, 150], [80]], {}, "Factor 0 cannot be estimated.*Only chain_ladder"),
        ([[100, 150], [80]], {"last_sigma": -1}, "last σ is -1"),
        ([[100, 150], [80]], {"last_sigma": "big"}, "last σ is 'big'"),
        ([[100], [80]], {"last_sigma": 1}, "one column"),
    ],
)
def test_bad_input_is_named(rows, options, said):
    with pytest.raises(cl.DataError, match=said):
        quietly(cl.mack, rows, **options)


def test_an_error_that_overflows_is_refused():
    with np.errstate(all="ignore"), pytest.raises(cl.DataError, match="too large to compute"):
        quietly(cl.mack, [[1e-300, 1e10], [1, 2], [1]])


def test_bare_rows_are_refused():
    with pytest.raises(cl.DataError, match="not a Triangle"):
        cl.mack([[100, 150], [80]])


@given(triangles())
def test_equals_the_formulas_as_the_textbook_writes_them(triangle):
    result = quietly(cl.mack, triangle)
    C, f, sigma = result.projected.to_numpy(), result.pattern.factors, result.sigma
    ages = triangle.cumulative.count(axis=1) - 1
    total = 0
    for i, age in enumerate(ages):
        steps = range(age, len(f))
        process = C[i, -1] ** 2 * sum(sigma[j] ** 2 / (f[j] ** 2 * C[i, j]) for j in steps)
        xi = sum(sigma[j] ** 2 / (f[j] ** 2 * C[ages > j, j].sum()) for j in steps)
        covariance = 2 * C[i, -1] * xi * C[i + 1 :, -1].sum()
        assert result.process_sd[i] ** 2 == pytest.approx(process)
        assert result.estimation_sd[i] ** 2 == pytest.approx(C[i, -1] ** 2 * xi)
        assert result.covariances[i] == pytest.approx(covariance)
        total += process + C[i, -1] ** 2 * xi + covariance
    assert result.total_standard_error**2 == pytest.approx(total)


@given(triangles(least=0, most=3))
def test_errors_are_in_the_units_of_the_amounts(triangle):
    try:
        reserve = quietly(cl.chain_ladder, triangle).total_reserve
    except cl.DataError:
        return
    result, scaled = quietly(cl.mack, triangle), quietly(cl.mack, triangle.values * 1e-3)
    assert result.total_reserve == reserve
    assert scaled.total_standard_error == pytest.approx(result.total_standard_error * 1e-3)


def test_sigma_and_residuals_are_those_of_a_weighted_regression():
    triangle = public("raa")
    result = cl.mack(triangle)
    for j in range(8):
        x, y = triangle.values[: 9 - j, j], triangle.values[: 9 - j, j + 1]
        fit = sm.OLS(y / np.sqrt(x), np.sqrt(x)).fit()
        assert result.sigma[j] ** 2 == pytest.approx(fit.scale)
        expected = fit.get_influence().resid_studentized_internal
        np.testing.assert_allclose(result.residuals[j + 1].dropna(), expected)


@pytest.mark.slow
def test_the_msep_is_the_mean_square_miss_when_the_model_is_true():
    random, runs = np.random.RandomState(1), 2000
    squares = np.full((runs, 6, 4), 1000.0)
    for j, (f, sigma) in enumerate([(2, 4), (1.3, 3), (1.1, 2)]):
        squares[..., j + 1] = random.normal(f * squares[..., j], sigma * np.sqrt(squares[..., j]))
    past = np.add.outer(range(6), range(4)) < 6
    results = [cl.mack(cl.Triangle.from_cumulative(np.where(past, s, np.nan))) for s in squares]
    misses = squares[..., -1].sum(axis=1) - [r.completed[:, -1].sum() for r in results]
    claimed = np.mean([r.total_standard_error**2 for r in results])
    assert claimed == pytest.approx(np.mean(misses**2), rel=0.1)  # Three sampling errors.


@pytest.mark.slow
def test_answers_every_cas_triangle_that_has_a_reserve_and_no_negative_amount():
    answered = 0
    for name, triangle in cas_paid().items():
        if (triangle.values < 0).any():
            with pytest.raises(cl.DataError, match=r"Origin \d, development \d has a cumulative"):
                cl.mack(triangle)
            continue
        try:
            reserve = quietly(cl.chain_ladder, triangle).total_reserve
        except cl.DataError:
            with pytest.raises(cl.DataError, match=r"Factor \d cannot be estimated"):
                cl.mack(triangle)
            continue
        result = quietly(cl.mack, triangle)
        assert result.total_reserve == reserve, name
        assert np.isfinite([*result.sigma, *result.standard_error]).all(), name
        assert np.isfinite(result.total_standard_error), name
        assert bool(result.warnings) == (triangle.values == 0).any(), name
        answered += 1
    assert len(cas_paid()) > 770
    assert answered > 700
