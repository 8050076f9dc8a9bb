"""A young year's cost from its exposure."""

import numpy as np
import pytest
from exhibit_checks import assert_sound

import course_lib as cl

DATA = {
    "ultimate_counts": [200, 212],
    "ultimate_severities": [10_000, 8400],
    "exposures": {2022: 4e6, 2023: 4.4e6, 2024: 5e6},
}
TRENDS = {"exposure_trend": 0.03, "frequency_trend": -0.01, "trend": 0.05, "reform": [0.8, 1, 1]}
FREQUENCY = (200 * 0.99**2 / (4e6 * 1.03**2) + 212 * 0.99 / (4.4e6 * 1.03)) / 2


def test_friedlands_xyz():
    terms, options = cl.load_table("friedland_xyz_premiums"), {"latest": 2, "round_factors": 3}
    level = (1 + terms["rate_change"].fillna(0)).cumprod()
    counts = cl.chain_ladder(cl.load_triangle("friedland_xyz_reported_counts"), **options)
    costs = cl.chain_ladder(
        cl.load_triangle("friedland_xyz_severities"), average="simple", **options
    )
    data = counts.ultimate, costs.ultimate, terms["premium"]
    levels = {"on_level": level[2008] / level, "reform": terms["reform"], "trend": 0.05}
    levels |= {"frequency_trend": -0.015, "base_years": range(2002, 2007)}
    seen = cl.frequency_per_exposure(*data, **levels).exhibit["frequency"]
    assert (100 * seen).round(2).tolist() == [2.54, 2.51, 2.65, 2.36, 2.37]
    result = cl.frequency_per_exposure(*data, **levels, frequency=0.0236, severity_average="medial")
    assert result.exhibit["own_frequency"].round(4).to_dict() == {2007: 0.0192, 2008: 0.0236}
    assert result.exhibit["own_severity"].round().tolist() == [25448, 26720]


def test_by_hand(tmp_path):
    result = cl.frequency_per_exposure(**DATA, **TRENDS, reported={2024: 9e5}, paid=[0, 0, 4e5])
    assert (result.frequency, result.severity) == pytest.approx((FREQUENCY, 8820))
    assert result.reserve.to_dict() == pytest.approx({2024: FREQUENCY * 5e6 * 8820 - 4e5})
    assert result.exhibit["ibnr"][2024] == pytest.approx(FREQUENCY * 5e6 * 8820 - 9e5)
    assert_sound(result.exhibit, tmp_path)


def test_weighted_averages():
    result = cl.frequency_per_exposure(**DATA, average="volume")
    assert result.frequency == pytest.approx(412 / 8.4e6)
    assert result.severity == pytest.approx((200 * 10_000 + 212 * 8400) / 412)


def test_selections_need_no_history():
    result = cl.frequency_per_exposure(
        None, None, {2022: 100, 2024: 100}, frequency=0.1, severity=121, trend=0.1
    )
    assert result.ultimate.to_dict() == pytest.approx({2022: 1000, 2024: 1210})


@pytest.mark.parametrize("seed", range(5))
def test_a_lone_base_year_is_restated_to_itself(seed):
    draws = np.random.default_rng(seed)
    counts, costs, exposures, on_level, reform = draws.uniform(0.5, 2, (5, 4))
    names = "frequency_trend", "trend", "exposure_trend"
    trends = dict(zip(names, draws.uniform(-0.1, 0.1, 3), strict=True))
    result = cl.frequency_per_exposure(
        counts, costs, exposures, on_level=on_level, reform=reform, base_years=1, years=1, **trends
    )
    assert result.ultimate[1] == pytest.approx(counts[1] * costs[1])


def test_it_recovers_a_steady_insurer():
    firm = cl.simulate_insurer(noise=False)
    counts, costs = firm.true_counts.loc[:2022], (firm.true_ultimate / firm.true_counts).loc[:2022]
    result = cl.frequency_per_exposure(counts, costs, firm.exposures, trend=firm.trend)
    assert result.ultimate.to_dict() == pytest.approx(firm.true_ultimate.loc[2023:].to_dict())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"trend": 5}, "0.05 for 5%"),
        ({"ultimate_counts": [200, -1]}, "2023 is negative"),
        ({"ultimate_counts": {2021: 200}}, "no exposure for origin 2021"),
        ({"ultimate_counts": None}, "No origin before the latest"),
        ({"base_years": [2023, 2024]}, "no figure for 2024"),
        ({"years": []}, "origin"),
        ({"exposures": {2022: 1, 2023: 0, 2024: 1}}, "above 0"),
        ({"exposures": {2024: 1, 2023: 1, 2022: 1}}, "oldest first"),
        ({"reform": 0.8}, "for each origin"),
        ({"reported": {2024: 900}}, "different units"),
        ({"average": "regression"}, "Choose from"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(cl.DataError, match=message):
        cl.frequency_per_exposure(**DATA | changes)
