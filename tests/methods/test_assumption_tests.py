"""The calendar-year and correlation tests, against R, scipy, enumeration and simulation."""

import itertools
import warnings

import numpy as np
import pytest
from hypothesis import given
from samples import raa, triangles
from scipy import stats

import course_lib as cl
from course_lib.display.explorers.assumptions import p_values, simulated_ratios
from course_lib.methods.calendar_year import moments_of_minimum

METHODS = ["pearson", "spearman", "mack"]


def from_ratios(ratios, start=100.0, **periods):
    rows = [start * np.cumprod([1, *row]) for row in ratios]
    return cl.Triangle.from_cumulative(rows, **periods)


def at_random(lengths, **periods):
    random = np.random.RandomState(0)
    return from_ratios([1 + random.rand(n - 1) for n in lengths], **periods)


def test_calendar_year_test_agrees_with_r_on_raa():
    test = cl.calendar_year_test(raa())
    assert (test.statistic, test.mean, round(test.variance, 6)) == (14, 12.875, 3.978516)
    assert test.p_value == pytest.approx(2 * stats.norm.sf(14, 12.875, 3.978516**0.5))


def test_macks_version_agrees_with_the_chainladder_package_on_raa():
    test = cl.correlation_test(raa(), method="mack")
    assert (round(test.statistic, 4), test.variance) == (0.0696, 2 / (8 * 7))


@pytest.mark.parametrize("n", [0, 1, 2, 3, 8, 25, 1200])
def test_moments_are_those_of_the_smaller_binomial_count(n):
    heads = np.arange(n + 1)
    z, chance = np.minimum(heads, n - heads), stats.binom.pmf(heads, n, 0.5)
    mean = chance @ z
    np.testing.assert_allclose(
        moments_of_minimum(np.array([n])), [[mean], [chance @ (z - mean) ** 2]], rtol=1e-8
    )


@pytest.mark.parametrize(
    ("method", "oracle"), [("pearson", stats.pearsonr), ("spearman", stats.spearmanr)]
)
def test_columns_agree_with_scipy_with_ties_and_more_origins_than_columns(method, oracle):
    random = np.random.RandomState(2)
    ratios = [1 + random.randint(1, 6, min(n, 4)) / 8 for n in range(11, -1, -1)]
    triangle = from_ratios(ratios)
    found = cl.correlation_test(triangle, method=method).summary()
    expected = [oracle(*triangle.link_ratios[[j, j + 1]].dropna().to_numpy().T) for j in range(3)]
    np.testing.assert_allclose(found[["r", "p-value"]], [tuple(e) for e in expected], atol=1e-12)
    assert found["n"].tolist() == [10, 9, 8]


def test_macks_variance_is_that_of_every_ordering():
    orders = itertools.permutations([1.1, 1.2, 1.3, 1.4])
    books = [[*zip([2, 3, 4, 5], order, strict=True), [2], []] for order in orders]
    tests = [cl.correlation_test(from_ratios(book), method="mack") for book in books]
    assert np.var([test.statistic for test in tests]) == pytest.approx(tests[0].variance)


def test_quarterly_columns_are_counted_by_calendar_quarter():
    triangle = at_random([16, 12, 8, 4])
    assert triangle.development == "quarter"
    test = cl.calendar_year_test(triangle)
    cells = [(4 * i + j, label) for (i, j), label in np.ndenumerate(test.labels.to_numpy())]
    for k, row in test.summary().iterrows():
        assert (row["S"], row["L"]) == (cells.count((k, "S")), cells.count((k, "L")))
    assert test.summary().index.tolist() == list(range(1, 15))


def test_equal_ratios_tie_whatever_the_rounding_error():
    rows = np.outer([0.1, 0.7, 1.3, 3.3, 4.9, 7.7], [1, 1.7, 1.9, 2.3, 2.9, 3.1])
    exact = cl.Triangle.from_cumulative([row[: 6 - i] for i, row in enumerate(rows)])
    assert exact.link_ratios.nunique().max() > 1
    with pytest.raises(cl.DataError, match="nothing to test"):
        cl.calendar_year_test(exact)
    for method in METHODS:
        with pytest.raises(cl.DataError, match="no correlation to test"):
            cl.correlation_test(exact, method=method)


@pytest.mark.parametrize("test", [cl.calendar_year_test, cl.correlation_test])
def test_a_ratio_from_zero_is_left_out_and_named(test):
    cells = cl.load_triangle("hardy_2_1").cumulative
    cells.loc[3, 0] = 0
    with pytest.warns(cl.ReservingWarning, match="start from 0: origin 3 from 0 to 1"):
        result = test(cl.Triangle.from_cumulative(cells))
    assert "origin 3 from 0 to 1" in repr(result)
    assert 0 < result.p_value <= 1


def test_a_level_column_is_left_out_and_named():
    cells = cl.load_triangle("hardy_2_1").incremental
    cells[6] *= 0
    with pytest.warns(cl.ReservingWarning, match="leaves out columns 4-5, 5-6"):
        test = cl.correlation_test(cl.Triangle.from_incremental(cells))
    assert test.summary().index.tolist() == [0, 1, 2, 3]


def test_a_perfect_ordering_is_finite_and_stronger_than_the_next_best():
    def book(order):
        return from_ratios([*zip([2, 3, 4, 5, 6], order, strict=True), [2], []])

    with pytest.warns(cl.ReservingWarning, match="Columns 0-1 are perfectly correlated"):
        perfect = cl.correlation_test(book([1.5, 1.4, 1.3, 1.2, 1.1]))
    assert (
        -np.inf < perfect.statistic < cl.correlation_test(book([1.5, 1.4, 1.3, 1.1, 1.2])).statistic
    )
    row = perfect.summary().loc[0]
    assert row["r"] == pytest.approx(-1)
    assert row["p-value"] == pytest.approx(2 / 120, abs=0.005)  # two of the 5! orderings


def test_a_small_triangle_has_column_tests_but_no_combined_statistic():
    test = cl.correlation_test(at_random([6, 5, 4, 3, 2, 1]), method="pearson")
    assert test.summary()["n"].tolist() == [4, 3]
    assert "no combined statistic" in repr(test)
    with pytest.raises(cl.DataError, match="five pairs"):
        _ = test.p_value


def test_bad_arguments_are_named():
    with pytest.raises(cl.DataError, match="not a Triangle"):
        cl.calendar_year_test([[1, 2], [1]])
    with pytest.raises(cl.DataError, match="'kendall'"):
        cl.correlation_test(raa(), method="kendall")


@pytest.mark.parametrize("rows", [[[5]], [[5], [6]], [[5, 6]], [[5, 6], [7]], [[0, 0], [0]]])
@pytest.mark.parametrize("test", [cl.calendar_year_test, cl.correlation_test])
def test_the_smallest_triangles_are_refused(test, rows):
    with pytest.raises(cl.DataError, match="more origins"):
        test(cl.Triangle.from_cumulative(rows))


def outcomes(triangle):
    tests = [lambda m=m: cl.correlation_test(triangle, method=m) for m in METHODS]
    found = []
    for test in [*tests, lambda: cl.calendar_year_test(triangle)]:
        try:
            with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
                found += test().summary().to_numpy().ravel().tolist()
        except cl.DataError:
            found.append(-99)
    return found


@given(triangles(least=-3, most=9))
def test_results_are_finite_and_ignore_the_size_of_each_origin(triangle):
    sizes = 2.0 ** np.arange(triangle.shape[0])[:, None]
    found = outcomes(triangle)
    assert np.isfinite(found).all()
    assert outcomes(triangle.with_cumulative(triangle.values * sizes)) == found


def test_a_stack_of_triangles_gives_what_each_gives_alone():
    stack = simulated_ratios(9, shock=0.5, rho=0.3, runs=5, seed=3)
    for ratios, together in zip(stack, p_values(stack).to_numpy(), strict=True):
        book = from_ratios([*(row[~np.isnan(row)] for row in ratios), []])
        with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
            alone = [cl.correlation_test(book, method=method).p_value for method in METHODS]
        np.testing.assert_allclose(together, [cl.calendar_year_test(book).p_value, *alone])


def test_the_tests_keep_their_level_and_each_finds_its_own_fault():
    def rejected(shock, rho):
        return (p_values(simulated_ratios(10, shock, rho, 4000, 7)) < 0.05).mean().to_numpy()

    assert np.abs(rejected(0, 0) - 0.05).max() < 0.02
    shocked, correlated = rejected(2, 0), rejected(0, 0.7)
    assert shocked[0] > 0.35 and shocked[1:].max() < 0.1
    assert correlated[0] < 0.1 and correlated[1:].min() > 0.7


def test_the_shock_explorer_shows_the_shocked_triangles_test_and_reserve():
    triangle = cl.load_triangle("hardy_2_1")
    explorer = cl.explore_calendar_shock(triangle)
    explorer.controls["shock"].value = 100
    rows = [row.dropna().tolist() for _, row in triangle.incremental.iterrows()]
    doubled = cl.Triangle.from_incremental([[*row[:-1], 2 * row[-1]] for row in rows])
    assert f"{cl.calendar_year_test(doubled).p_value:.4f}" in explorer.text
    assert f"reserve is {cl.chain_ladder(doubled).total_reserve:,.0f}" in explorer.text
