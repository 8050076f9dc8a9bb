"""Unallocated expenses."""

import numpy as np
import pandas as pd
import pytest
from exhibit_checks import assert_sound

import course_lib as cl
from course_lib.lessons.catalogue import TECHNIQUES

YEARS = [2022, 2023, 2024]
SPENT, PAID = pd.Series([500, 600, 700], YEARS), pd.Series([4000, 5000, 6000], YEARS)
HELD = {"case": 7000, "ibnr": 4000}


def test_conger_and_noliboss_example(tmp_path):
    """Their figures of 2003, which we have at second hand."""
    spent, paid, reported, ultimate = 55_824, 307_417, 599_547, 713_400
    held = {"case": reported - paid, "ibnr": ultimate - reported}
    assert round(cl.ulae(spent, paid, ratio=0.16, **held).total_reserve) == 41_587
    kittel = cl.ulae(spent, paid, method="kittel", incurred=reported, ratio=0.115, **held)
    assert round(kittel.total_reserve) == 29_891
    exhibit = cl.ulae(
        spent, paid, method="generalised", opened=704_600, ultimate=ultimate, opening=0.6, ratio=0.1
    ).exhibit
    forms = [exhibit[name].item() for name in ("expected_form", "reserve", "development_form")]
    assert np.round(forms).tolist() == [15_516, 16_767, 17_152]
    assert_sound(exhibit, tmp_path)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, 0.12 * 7500),
        ({"average": "simple", "latest": 2}, (0.12 + 7 / 60) / 2 * 7500),
        ({"ratio": 0.1, "opening": 0.3}, 0.1 * (4000 + 4900)),
        ({"pure_ibnr": 1000}, 0.12 * 6000),
        ({"ibner": [1000, 2000], "case": {2023: 3000, 2024: 4000}}, 0.12 * 6000),
        ({"ibnr": None, "pure_ibnr": 1000, "ibner": 3000}, 0.12 * 6000),
        ({"pure_share": 0.25}, 0.12 * 6000),
        ({"claims_made": True}, 0.12 * 5500),
        ({"method": "kittel", "incurred": [6000, 7000, 8000]}, 750),
        ({"method": "kittel", "ratio": 0.1}, 750),
        ({"method": "mango_allen", "expected_paid": [5000, 6000, 7000]}, 750),
        (
            {
                "method": "mango_allen",
                "ultimate": {2021: 4000, 2022: 6000, 2023: 6000, 2024: 8000},
                "pattern": [0.5, 0.5],
            },
            750,
        ),
        (
            {"method": "simplified", "ultimate": [7000] * 3, "opening": 0.5, "pure_ibnr": 1000},
            0.1 * (500 + 5500),
        ),
    ],
)
def test_by_hand(given, expected, tmp_path):
    result = cl.ulae(SPENT, PAID, **HELD | given)
    assert result.total_reserve == pytest.approx(expected)
    assert_sound(result.exhibit, tmp_path)


@pytest.mark.parametrize("seed", range(10))
def test_the_generalised_method_recovers_a_simulated_departments_costs(seed):
    """Each claim is reported, paid in two parts and closed, and each step costs its share."""
    rng = np.random.default_rng(seed)
    size, (u1, u2, u3) = rng.lognormal(3, 1, 400), rng.dirichlet([3, 3, 3])
    reported, first, closed = rng.integers(0, 5, 400) + rng.poisson(0.6, (3, 400)).cumsum(axis=0)
    opened, early, shut = (np.bincount(t, size, 30) for t in (reported, first, closed))
    paid = 0.4 * early + 0.6 * shut
    cost = 0.08 * (u1 * opened + u2 * paid + u3 * shut)
    given = {"opened": opened[:5], "closed": shut[:5], "opening": u1, "closing": u3}
    exhibit = cl.ulae(
        cost[:5], paid[:5], method="generalised", ultimate=size.sum(), **given
    ).exhibit
    for form in ("expected_form", "reserve", "development_form"):
        assert exhibit[form].item() == pytest.approx(cost[5:].sum())


@pytest.mark.parametrize("growth", [0, 0.3])
def test_growth_inflates_the_classical_method_alone(growth):
    """Claims are reported at once, and paid over three years. Half the work is in opening."""
    ultimate = 1000 * (1 + growth) ** np.arange(6)
    paid = np.convolve(ultimate, [0.2, 0.5, 0.3])
    spent, held = 0.05 * (ultimate + paid[:6])[2:], {"case": paid[6:].sum(), "ibnr": 0}
    truth = 0.05 * paid[6:].sum()
    kittel = cl.ulae(spent, paid[2:6], method="kittel", incurred=ultimate[2:], **held)
    assert kittel.total_reserve == pytest.approx(truth)
    error = cl.ulae(spent, paid[2:6], **held).total_reserve / truth - 1
    assert error > 0.1 if growth else error == pytest.approx(0)


def test_slips_are_named():
    result = cl.ulae(SPENT, PAID, **HELD, pure_ibnr=1000)
    assert cl.diagnose(result, 900).slip == "IBNER at full weight"
    assert cl.diagnose(result, 780).slip == "pure IBNR counted twice"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"method": "paid"}, "Choose from"),
        ({"method": "kittel"}, "Incurred claims"),
        ({"method": "generalised"}, "on opening"),
        ({"method": "generalised", "opening": 0.5, "closing": 0.1, "opened": PAID}, "closed"),
        ({"method": "generalised", "opening": 0.5, "opened": PAID, "ultimate": 9}, "add to 9"),
        ({"method": "simplified", "opening": 0.5, "ultimate": PAID}, "pure IBNR"),
        ({"method": "mango_allen", "ultimate": PAID, "pattern": [0.5, 0.8, 1]}, "not to date"),
        ({"ratio": 12}, "write 0.12"),
        ({"opening": 0.7, "closing": 0.7}, "more than 1"),
        ({"ibnr": None}, "total IBNR"),
        ({"case": -5}, "zero or more"),
        ({"ibner": 5000}, "includes both"),
        ({"pure_ibnr": 5, "claims_made": True}, "no pure IBNR"),
        ({"paid": [4000, 0, 6000]}, "calendar year 2023"),
        ({"paid": PAID[:2]}, "no figure for 2024"),
        ({"paid": SPENT, "paid_ulae": PAID}, "which column is which"),
    ],
)
def test_bad_input(given, message):
    with pytest.raises(cl.DataError, match=message):
        cl.ulae(**{"paid_ulae": SPENT, "paid": PAID} | HELD | given)


ENDS = [2021, *YEARS]


@pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
@pytest.mark.parametrize(
    ("method", "found", "expected", "said"),
    [
        ("classical", {"cover": "claims-made", "closing": 0.4}, 0.12 * 0.4 * 11_000, ""),
        ("classical", {}, 900, "claims-made"),
        ("classical", {"ibner_share": 0.75}, 720, ""),
        ("classical", {"case": pd.Series([1000, 2000, 4000], YEARS)}, 900, "is added over"),
        ("kittel", {"incurred": PAID + 2000}, 750, "change in IBNR"),
        (
            "kittel",
            {
                "case": pd.Series([4000, 5000, 6000, 7000], ENDS),
                "ibnr": pd.Series([1000, 2000, 3000, 4000], ENDS),
                "balances": "year-end",
            },
            750,
            "changes in case and IBNR",
        ),
        (
            "mango_allen",
            {
                "premiums": pd.Series([8000, 12_000, 12_000, 16_000], ENDS),
                "loss_ratio": 0.5,
                "pattern": cl.Pattern.from_factors([2]),
            },
            750,
            "premiums times",
        ),
        (
            "generalised",
            {
                "opened": PAID + 2000,
                "closed": PAID - 1000,
                "ultimate": 28_000.0,
                "opening": 0.6,
                "maintaining": 0.2,
            },
            1000,
            "",
        ),
        (
            "simplified",
            {"ultimate": PAID + 2000, "opening": 0.5, "pure_of_latest": 0.05},
            0.1 * (200 + 5500),
            "latest year's",
        ),
    ],
)
def test_the_forms_adaptors(method, found, expected, said):
    held = {} if method == "generalised" else HELD
    result = TECHNIQUES[f"ulae_{method}"].run(paid_ulae=SPENT, paid=PAID, **held | found)
    assert result.total_reserve == pytest.approx(expected)
    assert said in " ".join(result.warnings) if said else not result.warnings
