"""Bühlmann-Straub. Chapter 6 checks Hardy's own figures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from samples import triangles

import course_lib as cl

SMALL = cl.Triangle.from_incremental([[110, 50, 40], [140, 100], [120]])
may_fall_back = pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")


def test_the_estimates_worked_by_hand():
    result = cl.buhlmann_straub(SMALL)
    assert (result.v, result.a) == pytest.approx((400, 8400 / 3.4))


def test_it_recovers_known_variances_from_many_origins():
    random, gamma, rows = np.random.RandomState(1), np.array([0.4, 0.3, 0.2, 0.1]), 4000
    levels = random.normal(1000, 100, (rows, 1))
    cells = random.normal(levels * gamma, np.sqrt(5000 * gamma))
    cells[np.add.outer(range(rows), range(4)) >= rows] = np.nan
    result = cl.buhlmann_straub(cl.Triangle.from_incremental(cells))
    # Three standard errors: v √(2 / 3n), (a + v) √(2 / n) and √((a + v) / n).
    assert result.v == pytest.approx(5000, abs=194)
    assert result.a == pytest.approx(10_000, abs=1006)
    assert result.mu == pytest.approx(1000, abs=5.8)


@may_fall_back
@given(triangles(), st.sampled_from([1.0, 1.2]))
def test_the_iterated_estimate_is_a_blend_that_balances(triangle, tail):
    result, ladder = cl.buhlmann_straub(triangle, tail=tail), cl.chain_ladder(triangle, tail=tail)
    z = result.credibility
    assert_allclose(result.ultimate, z * ladder.ultimate + (1 - z) * result.mu)
    assert (z >= triangle.latest / ladder.ultimate - 1e-12).all() and (z <= 1).all()
    assert result.ultimate.mean() == pytest.approx(result.mu)


@may_fall_back
@given(triangles(), st.floats(1e-3, 1e6))
def test_equal_premiums_change_nothing(triangle, premium):
    raw, scaled = cl.buhlmann_straub(triangle), cl.buhlmann_straub(triangle, premium)
    assert_allclose(scaled.projected, raw.projected, rtol=1e-6)


@given(triangles())
def test_the_limits_are_the_chain_ladder_and_cape_cod(triangle):
    no_noise, no_signal = cl.buhlmann_straub(triangle, v=0, a=1), cl.buhlmann_straub(triangle, a=0)
    assert_allclose(no_noise.projected, cl.chain_ladder(triangle).projected)
    assert_allclose(no_signal.projected, cl.cape_cod(triangle, 1).projected)
    assert cl.buhlmann_straub(triangle, v=1e12, a=1).mu == pytest.approx(no_signal.mu)


@pytest.mark.parametrize(
    "rows", [[[70, 20, 10], [30, 60], [50]], [[0.1, 0.7, 0.3], [0.1, 0.7], [0.1]]]
)
def test_an_estimate_of_a_that_is_not_positive_gives_no_credibility(rows):
    with pytest.warns(cl.ReservingWarning, match="not positive"):
        result = cl.buhlmann_straub(cl.Triangle.from_incremental(rows))
    assert result.a == 0 and not result.first_credibility.any()
    assert "not positive" in repr(result)


def test_a_column_of_zeros_does_not_dilute_v():
    padded = cl.Triangle.from_incremental([[110, 50, 0], [140, 100], [120]])
    with pytest.warns(cl.ReservingWarning, match="leaves out development 2"):
        result = cl.buhlmann_straub(padded)
    plain = cl.buhlmann_straub(cl.Triangle.from_incremental([[110, 50], [140, 100], [120]]))
    assert (result.v, result.total_reserve) == pytest.approx((plain.v, plain.total_reserve))


def test_a_column_of_recoveries_cannot_make_v_negative():
    triangle = cl.Triangle.from_incremental([[100, 50, -30, 5], [200, 100, 29], [60, 30], [90]])
    with pytest.warns(cl.ReservingWarning, match="leaves out development 2"):
        assert cl.buhlmann_straub(triangle).v > 0


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([[10], [20]], {}, "v cannot be estimated"),
        ([[10, 20]], {}, "a cannot be estimated"),
        ([[10, -20], [5]], {}, "Factor 0 is negative"),
        ([[10, 20], [5]], {"premiums": [100, 0]}, "premium of origin 1 is 0"),
        ([[10, 20], [5]], {"v": -1}, "variance v is -1"),
        ([[10, 20], [5]], {"a": "big"}, "variance a is 'big'"),
    ],
)
def test_what_cannot_be_estimated_is_named(rows, options, message):
    with pytest.raises(cl.DataError, match=message):
        cl.buhlmann_straub(cl.Triangle.from_cumulative(rows), **options)


def test_the_explorer_without_premiums_reaches_the_chain_ladder():
    explorer = cl.explore_variance_ratio(SMALL)
    explorer.controls["ratio"].value = 0
    assert "the reserve is 180" in explorer.text
