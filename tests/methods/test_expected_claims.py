"""Expected claims, and Bornhuetter-Ferguson and Cape Cod where the years differ in level."""

import numpy as np
import pandas as pd
import pytest
from exhibit_checks import assert_sound

import course_lib as cl

BOOK = {"latest": 2, "round_factors": 3}
PREMIUMS = {2022: 1000, 2023: 1250, 2024: 1500}
ULTIMATES = {2022: 800, 2023: 850}
LEVELS = {"on_level": [1.2, 1.1, 1], "trend": 0.1, "reform": [0.75, 1, 1]}
THREE = cl.Triangle.from_cumulative([[288, 576, 720], [400, 800], [430]], PREMIUMS)


@pytest.fixture(scope="module")
def xyz():
    terms = cl.load_table("friedland_xyz_premiums")
    on_level = cl.on_level_factors(terms.index, earned=terms["rate_change"]).factors
    levels = {"on_level": on_level, "trend": 0.03425, "reform": terms["reform"]}
    reported, paid = (cl.load_triangle(f"friedland_xyz_{what}") for what in ("reported", "paid"))
    return reported, paid, terms["premium"], levels


def test_xyz_expected_claims_and_bornhuetter_ferguson(xyz):
    reported, paid, premium, levels = xyz
    ladders = cl.chain_ladder(reported, **BOOK), cl.chain_ladder(paid, tail=1.01, **BOOK)
    first = sum(ladder.ultimate for ladder in ladders) / 2
    early = cl.expected_claims(premium, first, years=range(1998, 2004)).loss_ratio
    late = cl.expected_claims(premium, first, years=range(2002, 2009), average="medial", **levels)
    ratios = late.loss_ratios.where(premium.index > 2003, early).round(3)
    assert ratios.tolist() == [0.783] * 6 + [0.871, 0.783, 0.658, 0.638, 0.825]
    prior = cl.expected_claims(premium, loss_ratio=ratios).ultimate
    assert round(prior.sum()) == 561_516
    for triangle, tail, total in ((reported, 1, 513_206), (paid, 1.01, 554_470)):
        result = cl.bornhuetter_ferguson(triangle, prior, tail=tail, floor_at_one=True, **BOOK)
        assert result.ultimate.round().sum() == total


def test_xyz_cape_cod(xyz, tmp_path):
    reported, _, premium, levels = xyz
    result = cl.cape_cod(reported, premium, **levels, floor_at_one=True, **BOOK)
    restated = [0.746, 0.757, 0.767, 0.778, 0.789, 0.777, 0.747, 0.672, 0.565, 0.547, 0.708]
    assert round(result.loss_ratio, 3) == 0.708
    assert result.loss_ratios.round(3).tolist() == restated
    assert (round(result.ultimate.sum()), round(result.total_reserve)) == (504_300, 54_674)
    assert result.cash_flows.sum() == pytest.approx(result.total_reserve)
    assert "Used-up premium" in str(cl.working(result, 2008))
    assert cl.diagnose(result, 54_674).accepted
    assert_sound(result.exhibit, tmp_path)


def test_by_hand(tmp_path):
    result = cl.expected_claims(PREMIUMS, ULTIMATES, **LEVELS, reported=THREE, paid=[700, 500, 90])
    selected = (800 * 1.21 * 0.75 / 1200 + 850 * 1.1 / 1375) / 2
    ratios = np.array([selected * 1.2 / (1.21 * 0.75), selected, selected])
    ultimate = ratios * [1000, 1250, 1500]
    assert result.loss_ratio == pytest.approx(selected)
    np.testing.assert_allclose(result.loss_ratios, ratios)
    np.testing.assert_allclose(result.ibnr, ultimate - [720, 800, 430])
    np.testing.assert_allclose(result.reserve, ultimate - [700, 500, 90])
    assert_sound(result.exhibit, tmp_path)


def test_a_weighted_average_of_chosen_years(tmp_path):
    ultimates = ULTIMATES | {2024: 9000}
    result = cl.expected_claims(
        PREMIUMS, ultimates, **LEVELS, years=["2022", 2023], average="volume"
    )
    assert result.loss_ratio == pytest.approx((726 + 935) / (1200 + 1375))
    assert_sound(result.exhibit, tmp_path)


@pytest.mark.parametrize("ratio", [{"loss_ratio": 0.8, "year": 2022}, {"loss_ratio": {2022: 0.8}}])
def test_a_ratio_at_a_stated_years_level(ratio, tmp_path):
    result = cl.expected_claims(PREMIUMS, **ratio, **LEVELS)
    np.testing.assert_allclose(result.loss_ratios, [0.8, 0.605, 0.605])
    assert_sound(result.exhibit, tmp_path)


def test_a_ratio_with_no_year_says_where_it_is_put():
    with pytest.warns(cl.ReservingWarning, match="No year is stated"):
        result = cl.expected_claims(PREMIUMS, loss_ratio=0.605, **LEVELS)
    assert result.loss_ratios[2022] == pytest.approx(0.8)


def test_exposures_with_their_own_trend_to_a_year_beyond_the_data(tmp_path):
    result = cl.expected_claims(
        ultimates=ULTIMATES, exposures=PREMIUMS, trend=0.1, exposure_trend=0.03, year=2026
    )
    selected = (0.8 * (1.1 / 1.03) ** 4 + 0.68 * (1.1 / 1.03) ** 3) / 2
    assert result.loss_ratios[2026] == pytest.approx(selected)
    assert result.ultimate[2024] == pytest.approx(1500 * selected * (1.03 / 1.1) ** 2)
    assert_sound(result.exhibit, tmp_path)


def test_a_reform_in_mid_year_reaches_that_share_of_the_accidents():
    result = cl.expected_claims(PREMIUMS, ULTIMATES, reform={"2023-04-01": -0.2})
    np.testing.assert_allclose(result.exhibit["reform"], [0.8, 0.8 / 0.85, 1])


@pytest.mark.parametrize("seed", range(8))
def test_every_method_recovers_a_portfolio_built_from_its_levels(seed):
    """The level to which the factors run makes no difference, either."""
    rng = np.random.default_rng(seed)
    n, period = int(rng.integers(2, 8)), ["year", "quarter"][seed % 2]
    time = np.arange(n) / (1 if period == "year" else 4)
    trend, wages = rng.uniform(-0.1, 0.15, 2)
    size, rates, law = rng.uniform(500, 2000, n), *rng.uniform(0.7, 1.3, (2, n))
    premium, truth = size * rates * (1 + wages) ** time, 0.7 * size * law * (1 + trend) ** time
    shares = np.append(np.sort(rng.uniform(0.1, 1, n - 1)), 1)
    rows = [truth[i] * shares[: n - i] for i in range(n)]
    triangle = cl.Triangle.from_cumulative(rows, period=period)
    levels = {"on_level": 1.3 / rates, "reform": 0.9 / law, "trend": trend, "exposure_trend": wages}
    np.testing.assert_allclose(cl.cape_cod(triangle, premium, **levels).ultimate, truth)
    prior = cl.expected_claims(premium, {0: truth[0]}, **levels, paid=triangle).ultimate
    np.testing.assert_allclose(prior, truth)
    np.testing.assert_allclose(cl.benktander(triangle, prior).ultimate, truth)


def test_cape_cod_recovers_the_simulated_insurer_only_with_the_adjustments():
    insurer = cl.simulate_insurer(noise=False)
    data = insurer.reported, insurer.premiums
    result = cl.cape_cod(*data, on_level=insurer.on_level, trend=insurer.trend)
    # Its premiums are rounded to whole thousands, of which they have over 250,000.
    np.testing.assert_allclose(result.ultimate, insurer.true_ultimate, rtol=4e-6)
    assert not np.allclose(cl.cape_cod(*data).ultimate, insurer.true_ultimate, rtol=1e-3)


def test_trended_cape_cod_agrees_with_chainladder():
    chainladder = pytest.importorskip("chainladder")
    theirs = chainladder.load_sample("raa")
    weights = theirs.latest_diagonal * 0 + 40_000
    fitted = chainladder.CapeCod(trend=0.05).fit(theirs, sample_weight=weights)
    ours = cl.cape_cod(cl.load_triangle("raa"), 40_000, trend=0.05)
    np.testing.assert_allclose(ours.ultimate, fitted.ultimate_.values.ravel(), rtol=1e-4)


@pytest.mark.parametrize("method", [cl.bornhuetter_ferguson, cl.benktander, cl.cape_cod])
def test_the_floor_changes_only_the_factors_to_ultimate_below_one(method):
    falling = cl.Triangle.from_cumulative([[100, 200, 180], [110, 220], [120]])
    assert method(falling, [200] * 3).reserve[1] < 0
    floored = method(falling, [200] * 3, floor_at_one=True)
    np.testing.assert_allclose(floored.pattern.to_ultimate, [1.8, 1, 1])
    assert floored.reserve[1] == 0
    assert floored.cash_flows.sum() == pytest.approx(floored.total_reserve)


def test_each_slip_is_named():
    exhibit = cl.cape_cod(THREE, PREMIUMS, **LEVELS).exhibit
    ratio, L, A = exhibit["loss_ratio"], np.array([1.2, 1.1, 1]), np.array([0.9075, 1.1, 1])
    for name, heading, wrong, slip in [
        ("reform", "Reform factor", [1, 0.75, 0.75], "reform on the wrong years"),
        (
            "restated",
            "Loss ratio at the year's own level",
            ratio / A,
            "ratio left at current rates",
        ),
        ("restated", "Loss ratio at the year's own level", ratio * L, "ratio not detrended"),
        ("used_up", "Loss ratio", 1963.4 / 4075, "whole premium for used-up premium"),
        ("used_up", "Loss ratio", 2696.5 / 2900, None),
        ("used_up", "Loss ratio", (653.4 + 1100 + 1075) / 2900, "claims developed in the ratio"),
    ]:
        found = cl.diagnose(exhibit.part(name), {heading: wrong})
        assert (found.accepted, found.slip) == (False, slip)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"exposures": PREMIUMS}, "not both"),
        ({"loss_ratio": 0.7}, "not both"),
        ({"ultimates": None, "loss_ratio": 70}, "as 0.7"),
        ({"ultimates": None, "loss_ratio": {2022: 0.7, 2023: 0.7}}, "no loss ratio for 2024"),
        ({"ultimates": None, "loss_ratio": 0.7, "years": [2022]}, "no years to average"),
        ({"ultimates": None, "pure_premium": 70}, "go with premiums"),
        ({"ultimates": {2021: 5}}, "no earned premium for 2021"),
        ({"ultimates": [1, 2]}, "3 years, but 2 figures"),
        ({"ultimates": pd.Series([1, 2], [2022, 2022])}, "twice"),
        ({"premiums": {2022: 0, 2023: 1}}, "above 0"),
        ({"years": [2024]}, "no ratio to average for 2024"),
        ({"year": "next"}, "not written like"),
        ({"year": 25}, "not written like"),
        ({"average": "medial"}, "three or more"),
        ({"average": "mode"}, "Choose from"),
        ({"trend": 5}, "as 0.05"),
        ({"trend": [0.05, 0.05, 0.05]}, "not near 1"),
        ({"trend": {2022: 1.1, 2023: 1}}, "run to 2023"),
        ({"reform": 0.8}, "one figure"),
        ({"reform": {"2023-01-01": 0.8, 2024: 1}}, "not clearly one day"),
        ({"on_level": {2023: 1.1, 2024: 1}}, "no on-level factor for origin 2022"),
    ],
)
def test_bad_input(given, message):
    with pytest.raises(cl.DataError, match=message):
        cl.expected_claims(**{"premiums": PREMIUMS, "ultimates": ULTIMATES, **given})
