"""Bornhuetter-Ferguson, Cape Cod and Benktander. Chapter 5 checks Hardy's own figures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from samples import raa, triangles

import course_lib as cl

SMALL = cl.Triangle.from_cumulative([[288, 576, 720], [400, 800], [430]], [2022, 2023, 2024])
METHODS = pytest.mark.parametrize("method", [cl.bornhuetter_ferguson, cl.benktander, cl.cape_cod])
FROM_A_PRIOR = pytest.mark.parametrize("method", [cl.bornhuetter_ferguson, cl.benktander])


@st.composite
def books(draw):
    """A triangle that may have more origins than columns, and a volume for each origin."""
    triangle = draw(triangles())
    return triangle, np.array([draw(st.integers(1, 10_000)) for _ in triangle.origins])


@METHODS
@given(books(), st.sampled_from([1.0, 1.1]))
def test_the_ultimate_is_the_stated_blend(method, book, tail):
    triangle, volume = book
    result, ladder = method(triangle, volume, tail=tail), cl.chain_ladder(triangle, tail=tail)
    z = result.credibility
    assert_allclose(result.ultimate, z * ladder.ultimate + (1 - z) * result.prior)
    assert result.cash_flows.sum() == pytest.approx(result.total_reserve)


@METHODS
@given(books())
def test_a_prior_equal_to_the_chain_ladder_gives_its_cash_flows(method, book):
    ladder = cl.chain_ladder(book[0], tail=1.05)
    assert_allclose(method(book[0], ladder.ultimate, tail=1.05).projected, ladder.projected)


@given(books())
def test_benktander_is_two_rounds_and_cape_cod_balances(book):
    triangle, volume = book
    once = cl.bornhuetter_ferguson(triangle, volume)
    twice = cl.bornhuetter_ferguson(triangle, once.ultimate)
    assert_allclose(cl.benktander(triangle, volume).projected, twice.projected)
    cape_cod = cl.cape_cod(triangle, volume)
    assert cape_cod.ultimate.sum() == pytest.approx(cape_cod.loss_ratio * volume.sum())


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Parsing integer or float values")
def test_all_three_agree_with_the_chainladder_package():
    import chainladder as other

    triangle, sample = raa(), other.load_sample("raa")
    premium = np.linspace(18_000, 27_000, 10)
    weight = sample.latest_diagonal.copy()
    weight.values = premium.reshape(1, 1, -1, 1)
    pairs = [
        (cl.bornhuetter_ferguson(triangle, 0.9 * premium), other.BornhuetterFerguson(apriori=0.9)),
        (cl.benktander(triangle, 0.9 * premium), other.Benktander(apriori=0.9, n_iters=2)),
        (cl.cape_cod(triangle, premium), other.CapeCod()),
    ]
    for ours, theirs in pairs:
        ultimate = theirs.fit(sample, sample_weight=weight).ultimate_.values.ravel()
        assert_allclose(ours.ultimate, ultimate)


@pytest.mark.parametrize(
    "choice",
    [
        {"factors": cl.Pattern.from_factors([2.5, 1.25], tail=1.6)},
        {"factors": [2.5, None], "tail": 1.6},
        {"factors": {0: 2.5}, "tail": 1.6},
    ],
)
def test_selected_factors_and_a_tail(choice):
    result = cl.bornhuetter_ferguson(SMALL, {2024: 1000, 2023: 800, 2022: 400}, **choice)
    assert_allclose(result.reserve, [150, 400, 800])  # The shares paid are 0.625, 0.5 and 0.2.
    assert_allclose(result.cash_flows, [150 + 100 + 300, 300 + 125, 375])


@FROM_A_PRIOR
@pytest.mark.parametrize(
    ("ratio", "prior"),
    [
        (0.8, [800, 960, 1200]),
        ([0.7, 0.8, 0.9], [700, 960, 1350]),
        ({2024: 0.9, 2023: 0.8, 2022: 0.7}, [700, 960, 1350]),
    ],
)
def test_premiums_and_a_loss_ratio_stand_for_their_product(method, ratio, prior):
    result = method(SMALL, premiums=[1000, 1200, 1500], loss_ratio=ratio)
    assert_allclose(result.prior, prior)
    assert_allclose(result.projected, method(SMALL, prior).projected)
    assert result.exhibit["premium"].tolist() == [1000, 1200, 1500]


@FROM_A_PRIOR
@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "or both"),
        ({"premiums": 1000}, "or both"),
        ({"loss_ratio": 0.8}, "or both"),
        ({"prior": 800, "loss_ratio": 0.8}, "or both"),
        ({"prior": 800, "premiums": 1000, "loss_ratio": 0.8}, "or both"),
        ({"premiums": [1, -2, 3], "loss_ratio": 0.8}, "premium of origin 2023 is -2"),
        ({"premiums": 1000, "loss_ratio": -0.8}, "loss ratio of origin 2022 is -0.8"),
        ({"premiums": 1000, "loss_ratio": [0.8, 0.9]}, "loss ratio is given for 2"),
    ],
)
def test_a_prior_is_given_in_exactly_one_way(method, given, message):
    with pytest.raises(cl.DataError, match=message):
        method(SMALL, **given)


@FROM_A_PRIOR
def test_claims_on_no_premium_are_warned_of(method):
    with pytest.warns(cl.ReservingWarning, match="zero for origin 2023"):
        method(SMALL, premiums=[900, 0, 900], loss_ratio=0.8)


@METHODS
@given(books())
def test_the_exhibit_has_the_results_figures(method, book):
    result = method(*book, tail=1.05)
    assert_allclose(result.exhibit["reserve"], result.reserve, atol=1e-6)
    assert_allclose(result.exhibit["ultimate"], result.ultimate)


def test_an_origin_that_has_paid_nothing_still_gets_a_reserve():
    triangle = cl.Triangle.from_cumulative([[100, 200], [0]])
    assert cl.bornhuetter_ferguson(triangle, 300).total_reserve == 150


def test_yearly_origins_with_quarterly_columns():
    triangle = cl.Triangle.from_incremental([[10] * 8, [12] * 4], development="quarter")
    assert_allclose(cl.bornhuetter_ferguson(triangle, 160).cash_flows, [20] * 4)


def test_falling_amounts_give_a_negative_reserve():
    incurred = cl.Triangle.from_cumulative([[125, 100], [150]])
    assert cl.bornhuetter_ferguson(incurred, 100).total_reserve == pytest.approx(-25)


@METHODS
@pytest.mark.parametrize(
    ("volume", "message"),
    [([1, -2, 3], "origin 2023 is -2"), ([1, 2, None], "origin 2024"), ([1, 2], "3 origins")],
)
def test_a_bad_prior_or_premium_is_named(method, volume, message):
    with pytest.raises(cl.DataError, match=message):
        method(SMALL, volume)


@METHODS
def test_claims_on_no_volume_are_warned_of(method):
    with pytest.warns(cl.ReservingWarning, match="zero for origin 2023"):
        assert "zero for origin 2023" in repr(method(SMALL, [900, 0, 900]))


@METHODS
def test_a_factor_of_zero_is_named(method):
    with pytest.raises(cl.DataError, match="Factor 0 is zero"):
        method(cl.Triangle.from_cumulative([[5, 0], [5]]), 10)


def test_cape_cod_needs_some_premium_and_warns_of_a_negative_ratio():
    with pytest.raises(cl.DataError, match="used-up premiums"):
        cl.cape_cod(SMALL, 0)
    with pytest.warns(cl.ReservingWarning, match="loss ratio is negative"):
        cl.cape_cod(cl.Triangle.from_cumulative([[10, 20], [-50]]), 100)


def test_benktander_warns_when_its_rounds_diverge():
    with pytest.warns(cl.ReservingWarning, match="outside 0 to 2 for origin 1"):
        cl.benktander(cl.Triangle.from_cumulative([[300, 100], [150]]), 100)


@pytest.mark.parametrize(("rounds", "method"), [(1, cl.bornhuetter_ferguson), (2, cl.benktander)])
def test_the_explorer_shows_the_methods_own_reserves(rounds, method):
    premium = np.array([2000, 2500, 3000])
    explorer = cl.explore_prior_loss_ratio(SMALL, premium)
    explorer.controls["ratio"].value, explorer.controls["rounds"].value = 0.6, rounds
    assert f"reserve is {method(SMALL, 0.6 * premium).total_reserve:,.0f}." in explorer.text
