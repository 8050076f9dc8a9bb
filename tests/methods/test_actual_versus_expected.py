"""Actual against expected emergence."""

import numpy as np
import pandas as pd
import pytest
from exhibit_checks import assert_sound

import course_lib as cl

OPENING = {2022: 990, 2023: 800, 2024: 450}
ULTIMATE = {2022: 990, 2023: 1000, 2024: 1050}
CLOSING = {2022: 991, 2023: 860, 2024: 530}
CDFS = {12: 2.5, 24: 1.25, 36: 1.0}


def run(**changes):
    given = {"opening": OPENING, "ultimate": ULTIMATE, "factors": CDFS, "closing": CLOSING}
    return cl.actual_versus_expected(**given | changes)


def test_friedlands_case():
    case = [2463], [2798], {12: 1.136, 15: 1.016, 24: 1.001}
    assert round(cl.actual_versus_expected(*case).expected[0]) == 332
    shares = [cl.actual_versus_expected(*case, months=m).exhibit["end_share"][0] for m in (1, 2)]
    assert np.round(shares, 3).tolist() == [0.915, 0.950]


@pytest.mark.parametrize(
    ("months", "expected"),
    [(12, [0, 200, 400]), (3, [0, 50, 100]), (18, [0, 200, 500]), (60, [0, 200, 600])],
)
def test_hand_arithmetic(months, expected):
    result = run(months=months)
    assert result.expected.tolist() == pytest.approx(expected)
    assert result.actual.tolist() == [1, 60, 80]
    assert result.difference.tolist() == pytest.approx(np.array([1, 60, 80]) - expected)
    assert not result.warnings


def test_every_form_of_the_pattern_agrees():
    expected = run(months=5).expected
    for form in (
        {"factors": cl.Pattern.from_factors([2, 1.25])},
        {"factors": pd.Series({36: 1, 12: 2.5, 24: 1.25})},
        {"factors": None, "shares": {12: 0.4, 24: 0.8, 36: 1}},
    ):
        assert run(months=5, **form).expected.tolist() == pytest.approx(expected.tolist())


def test_a_review_between_the_patterns_ages():
    # The shares are 0.6 and 0.7 at 18 and 21 months, and 0.9 and 0.95 at 30 and 33.
    for ages in (18, [42, 30, 18]):
        assert run(months=3, ages=ages).expected.tolist() == pytest.approx([0, 100, 150])


@pytest.mark.parametrize(
    ("origins", "expected"),
    [
        ([2022, 2024], [0, 400]),
        ([2024, 2023], [200 * 2 / 3, 600]),
        (["old", "new"], [200, 400]),
    ],
)
def test_ages_follow_the_origins(origins, expected):
    opening = dict(zip(origins, [800, 450], strict=True))
    with_nothing_left = [800 if origins[0] == 2022 else 1000, 1050]
    result = cl.actual_versus_expected(opening, with_nothing_left, CDFS)
    assert result.expected.tolist() == pytest.approx(expected)


def test_a_pattern_steps_by_the_quarters_of_its_origins_or_its_triangle():
    pattern = cl.Pattern.from_factors([2, 1.25])
    result = cl.actual_versus_expected(
        {"2024Q3": 800, "2024Q4": 450}, [1000, 1050], pattern, months=3
    )
    assert result.expected.tolist() == pytest.approx([200, 400])
    triangle = cl.Triangle.from_cumulative([[400, 800], [450]], ["2024Q3", "2024Q4"])
    result = cl.actual_versus_expected(triangle, [1000, 1050], pattern, months=3)
    assert result.expected.tolist() == pytest.approx([200, 400])


@pytest.mark.parametrize("name", ["hardy_2_1", "friedland_xyz_paid", "friedland_xyz_reported"])
def test_the_chain_ladders_ultimates_expect_its_next_diagonal(name):
    """XYZ starts late, and its reported shares pass 1."""
    ladder = cl.chain_ladder(triangle := cl.load_triangle(name))
    result = cl.actual_versus_expected(triangle, ladder.ultimate, ladder.pattern)
    assert result.expected.sum() == pytest.approx(ladder.cash_flows.iloc[0])


def test_the_true_ultimates_expect_the_true_next_diagonal():
    insurer = cl.simulate_insurer(noise=False, claim_ratio=0.2)
    following = [insurer.true_paid.iloc[i, min(8 - i, 7)] for i in range(8)]
    pattern = cl.chain_ladder(insurer.paid).pattern
    result = cl.actual_versus_expected(
        insurer.paid, insurer.true_ultimate, pattern, closing=following, basis="paid"
    )
    assert result.difference.tolist() == pytest.approx([0] * 8, abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_two_periods_in_turn_expect_what_the_whole_does(seed):
    draws = np.random.default_rng(seed)
    shares = dict(zip([12, 15, 24, 36, 60], [*np.sort(draws.uniform(0.1, 1, 4)), 1], strict=True))
    opening, (first, second) = draws.uniform(0, 100, 3), draws.uniform(0.5, 20, 2)
    ultimate = opening + draws.uniform(0, 100, 3)

    def expected(amounts, **period):
        return cl.actual_versus_expected(amounts, ultimate, shares=shares, **period).expected

    early, whole = expected(opening, months=first), expected(opening, months=first + second)
    late = expected(opening + early, months=second, ages=12 + first)
    assert (early + late).tolist() == pytest.approx(whole.tolist())
    assert ((whole >= 0) & (whole <= ultimate - opening + 1e-9)).all()


def test_a_tail_emerges_over_one_more_period_with_a_warning():
    with pytest.warns(cl.ReservingWarning, match="stops at 24 months.*by 36 months"):
        result = run(factors={12: 2.5, 24: 1.25}, months=6)
    assert result.expected.tolist() == pytest.approx([0, 100, 200])


@pytest.mark.parametrize(
    ("ultimate", "message"),
    [([1000, 1000, 1050], "2022.*nothing to come"), ([990, 700, 1050], "2023.*opposite sign")],
)
def test_ultimates_at_odds_with_the_pattern_get_a_warning(ultimate, message):
    with pytest.warns(cl.ReservingWarning, match=message):
        assert run(ultimate=ultimate).warnings


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"factors": None}, "Give the pattern once"),
        ({"shares": {12: 0.4}}, "Give the pattern once"),
        ({"factors": [2.5, 1.25, 1]}, "with its age in months"),
        ({"factors": {12: 2.5, 24: 0}}, "at 24 is 0"),
        ({"factors": {0: 2.5, 1: 1.25}}, "age in months is 0"),
        ({"factors": {1: 2.5, 2: 1.25, 3: 1}}, "ages in months"),
        ({"factors": {24: 1.25, 36: 1}}, "starts at 24 months"),
        ({"factors": None, "shares": {12: 40, 24: 100}}, "Write 40% as 0.4"),
        ({"ultimate": {2023: 1000, 2024: 1050}}, "Ultimate: there is no figure for 2022"),
        ({"ultimate": 3000}, "Ultimate: there are 3 years, but one figure"),
        ({"closing": {2022: 1, 2023: np.nan, 2024: 3}}, "no figure for 2023"),
        ({"opening": 450}, "by origin"),
        ({"months": 0}, "above 0"),
        ({"ages": -3}, "above 0"),
        ({"basis": "case"}, "reported, paid"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(cl.DataError, match=message):
        run(**changes)


def test_there_is_no_actual_without_closing_amounts():
    with pytest.raises(cl.DataError, match="gives no actual"):
        _ = run(closing=None).actual


@pytest.mark.parametrize(
    ("figure", "slip"),
    [
        (105, "share of the ultimate"),
        (60, "not divided by the share to come"),
        (112.5, "opening amount developed"),
        (57.14, "factors interpolated"),
    ],
)
def test_slips_are_named(figure, slip):
    assert cl.diagnose(run(months=3), figure, quantity="expected", origin=2024).slip == slip


@pytest.mark.parametrize("changes", [{}, {"months": 5, "ages": 13}, {"closing": None}])
def test_the_exhibit_is_sound(changes, tmp_path):
    assert_sound(run(**changes).exhibit, tmp_path)
