"""The parallelogram, against hand areas, policies counted one by one, and chainladder."""

import numpy as np
import pandas as pd
import pytest
from exhibit_checks import assert_sound

import course_lib as cl

YEARS = range(2020, 2025)


def test_a_mid_year_change_earns_an_eighth_and_then_seven_eighths():
    factors = cl.on_level_factors(range(2022, 2026), {"2023-07-01": 0.08}).factors
    np.testing.assert_allclose(factors, [1.08, 1.08 / 1.01, 1.08 / 1.07, 1])


@pytest.mark.parametrize(
    ("term", "shares"), [(6, [1 / 4, 1]), (24, [1 / 16, 1 / 2]), (0, [1 / 2, 1])]
)
def test_other_terms(term, shares):
    factors = cl.on_level_factors([2023, 2024], {"July 1, 2023": 0.1}, term=term).factors
    np.testing.assert_allclose(factors, 1.1 / (1 + 0.1 * np.array(shares)))


def test_a_change_to_policies_in_force_is_earned_from_its_date():
    result = cl.on_level_factors([2023, 2024], in_force={pd.Timestamp("2023-10-01"): 0.2})
    np.testing.assert_allclose(result.factors, [1.2 / 1.05, 1])


def test_earned_changes_multiply_and_a_later_one_counts():
    changes = {2021: np.nan, 2022: 0.1, 2023: -0.2, 2024: 0.5}
    result = cl.on_level_factors([2021, 2022, 2023], earned=changes)
    np.testing.assert_allclose(result.factors, [1.32, 1.2, 1.5])
    np.testing.assert_allclose(cl.on_level_factors([0, 1], earned={1: 0.1}).factors, [1.1, 1])


def test_quarters():
    result = cl.on_level_factors(["2023Q1", "2023Q2"], {"2023-01-01": 0.1})
    np.testing.assert_allclose(result.exhibit["average_level"], [1.0125, 1.0375])


def drawn(rng, count):
    months = rng.choice(np.arange(12 * 2019, 12 * 2026), count, replace=False)
    return dict(zip(months.tolist(), rng.uniform(-0.2, 0.3, count), strict=True))


def by_date(changes):
    return {f"{m // 12}-{m % 12 + 1:02}-01": size for m, size in changes.items()}


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_policies_earned_one_by_one(seed):
    """Twenty policies start each month, and each is earned in slices at its own rate."""
    rng = np.random.default_rng(seed)
    term = int(rng.choice([1, 3, 6, 12, 18, 36]))
    renewal, in_force = drawn(rng, 4), drawn(rng, seed % 3)
    written = 12 * 2016 + (np.arange(20 * 12 * 10)[:, None] + 0.5) / 20
    earned = written + (np.arange(20 * term) + 0.25) / 20
    premium = np.ones(earned.shape)
    for changes, when in ((renewal, written), (in_force, earned)):
        for month, size in changes.items():
            premium *= np.where(when >= month, 1 + size, 1)
    current = np.prod([1 + size for size in (*renewal.values(), *in_force.values())])
    counted = [current / premium[earned // 12 == year].mean() for year in YEARS]
    ours = cl.on_level_factors(YEARS, by_date(renewal), term=term, in_force=by_date(in_force))
    np.testing.assert_allclose(ours.factors, counted, rtol=1e-3)


@pytest.mark.parametrize(("term", "vertical"), [(12, False), (6, False), (24, False), (12, True)])
def test_it_agrees_with_chainladder(term, vertical):
    chainladder = pytest.importorskip("chainladder")
    changes = {"2020-04-01": 0.05, "2021-10-01": -0.08, "2022-01-01": 0.12, "2024-07-01": 0.03}
    theirs = chainladder.parallelogram_olf(
        list(changes.values()), list(changes), policy_length=term, vertical_line=vertical
    )
    way = "in_force" if vertical else "changes"
    ours = cl.on_level_factors(YEARS, **{way: changes}, term=term)
    np.testing.assert_allclose(ours.factors, theirs["OLF"], rtol=1e-9)


def test_the_exhibit(tmp_path):
    result = cl.on_level_factors(
        [2022, 2023],
        {"2022-07-01": 0.1},
        in_force={"2023-04-01": 0.04},
        premiums=[1000, 2000],
    )
    assert_sound(result.exhibit, tmp_path)
    assert result.exhibit["adjusted_premium"][2022] == pytest.approx(1000 * 1.144 / 1.0125)
    plain = cl.on_level_factors([2022, 2023], {"2022-07-01": 0.1}).exhibit
    found = cl.diagnose(plain, {"Average rate level": [1.05, 1.1], "OLF": [1.0476, 1]})
    assert found.slip == "changes earned at once"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "no rate changes"),
        ({"changes": {"2022-07-01": 5}}, "as 0.05"),
        ({"changes": {"2022-07-01": 1.05}}, "as 0.05"),
        ({"changes": {"7/1/2022": 0.05}}, "not clearly one day"),
        ({"changes": {2022: 0.05}}, "not clearly one day"),
        ({"changes": {"2022-02-30": 0.05}}, "no such day"),
        ({"changes": [0.05]}, "Say when"),
        ({"changes": {"2022-07-01": 0.05, "July 1, 2022": 0.1}}, "same date"),
        ({"changes": {"2022-07-01": 0.05}, "term": 0.5}, "in months"),
        ({"changes": {"2022-07-01": 0.05}, "premiums": [1, 2]}, "given for 2"),
        ({"changes": {"2022-07-01": 0.05}, "years": [0, 1]}, "not years"),
        ({"changes": {"2022-07-01": 0.05}, "years": [2023, 2022]}, "oldest first"),
        ({"earned": {"2022-07-01": 0.05}}, "unlike the years"),
        ({"earned": {2022: np.nan}}, "finite number"),
    ],
)
def test_bad_input(given, message):
    with pytest.raises(cl.DataError, match=message):
        cl.on_level_factors(**{"years": YEARS, **given})
