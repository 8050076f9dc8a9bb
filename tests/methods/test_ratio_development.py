"""Salvage and subrogation, and ALAE."""

import warnings
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from exhibit_checks import assert_sound

import course_lib as cl
from course_lib.lessons.catalogue import TECHNIQUES

YEARS = [2022, 2023, 2024]
APPROACHES = ["multiplicative", "additive", "direct"]


def triangle(rows):
    return cl.Triangle.from_cumulative(rows, YEARS)


PAID = triangle([[1000, 1500, 1600], [1200, 1800], [1000]])
RECEIVED = triangle([[100, 300, 400], [120, 360], [110]])
RATIOS = triangle(RECEIVED.values / PAID.values)
ULTIMATE = pd.Series([1600, 1920, 1700], YEARS)


def test_friedlands_salvage():
    received, paid, reported = (
        cl.load_triangle(f"friedland_salvage_{name}") for name in ("received", "paid", "reported")
    )
    settled = [793, 1360, 2421, 3637, 4090]
    direct = cl.salvage_and_subrogation(received, approach="direct", latest=5).ultimate
    assert direct.tolist() == pytest.approx([*settled, 4374, 5175, 5760, 5688, 6088, 5252], abs=2)
    claims = sum(cl.chain_ladder(t, latest=5).ultimate for t in (paid, reported)) / 2
    ratio = cl.salvage_and_subrogation(
        received, paid, claims, ratio_average="medial", latest=5, selected={2008: 0.345}
    ).ultimate
    assert ratio.tolist() == pytest.approx([*settled, 4365, 5165, 5731, 5658, 6036, 5676], abs=5)


@pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
def test_alae_of_friedlands_property_damage():
    """The totals come from a separate calculation of ours, on chainladder-python's copy."""
    folder = Path(find_spec("chainladder").origin).parent / "utils" / "data"
    table = pd.read_csv(folder / "friedland_autoprop.csv")
    table["j"] = table["Calendar Year"] - table["Accident Year"]
    expenses, paid = (
        cl.Triangle.from_cumulative(table.pivot(index="Accident Year", columns="j", values=name))
        for name in ("Paid ALAE", "Paid Claims")
    )
    found = [cl.alae(expenses, paid, approach=a, latest=3).ultimate.sum() for a in APPROACHES]
    assert found == pytest.approx([13_430, 13_235, 13_449], abs=0.5)


@pytest.mark.parametrize(
    ("approach", "expected"),
    [
        ("multiplicative", [400, 0.25 * 1920, 0.11 * 2.5 * 1700]),
        ("additive", [400, 0.25 * 1920, 0.26 * 1700]),
        ("direct", [400, 480, 440]),
    ],
)
def test_by_hand(approach, expected, tmp_path):
    result = cl.salvage_and_subrogation(RECEIVED, PAID, ULTIMATE, approach=approach)
    assert result.ultimate.tolist() == pytest.approx(expected)
    assert result.cash_flows.sum() == pytest.approx(sum(expected) - 870)
    assert_sound(result.exhibit, tmp_path)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("approach", APPROACHES)
def test_a_simulated_truth_is_recovered(approach, seed):
    """The year's level of expenses multiplies its ratios, or for the additive approach adds."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(5, 8), rng.integers(2, 6)
    paid = np.outer(rng.uniform(500, 900, rows), rng.uniform(0.2, 1, columns).cumsum())
    level, path = rng.uniform(0.1, 0.105, rows), rng.uniform(0.05, 0.3, columns).cumsum()
    square = paid * (np.add if approach == "additive" else np.multiply).outer(level, path)
    past = np.add.outer(range(rows), range(columns)) < rows
    period = ["year", "half-year", "quarter"][seed % 3]
    known = (
        cl.Triangle.from_cumulative(np.where(past, x, np.nan), [*"ABCDEFG"][:rows], period=period)
        for x in (square, paid)
    )
    result = cl.alae(*known, approach=approach)
    assert result.ultimate.tolist() == pytest.approx(square[:, -1])
    assert result.cash_flows.sum() == pytest.approx(result.total_reserve)


@pytest.mark.parametrize("approach", APPROACHES)
def test_a_late_start(approach):
    paid = cl.load_triangle("friedland_xyz_paid")
    result = cl.alae(paid.with_cumulative(paid.values / 10), paid, approach=approach)
    assert result.total_reserve == pytest.approx(cl.chain_ladder(paid).total_reserve / 10)


@pytest.mark.parametrize(
    "given",
    [
        {"ratios": RATIOS, "paid": PAID},
        {"ratios": RATIOS, "paid": PAID.latest},
        {"ratios": RATIOS, "received": RECEIVED.latest},
        {"ratios": RATIOS, "received": RECEIVED, "paid": PAID},
        {"received": RECEIVED, "paid": PAID, "factors": [2, 1.25]},
        {"received": RECEIVED, "paid": PAID, "approach": "additive", "increments": [0.115, None]},
        {"received": RECEIVED, "paid": PAID.latest, "to_ultimate": [1, 1.25, 2.5]},
        {"received": [400, 360, 110], "paid": [1600, 1800, 1000], "to_ultimate": [1, 1.25, 2.5]},
    ],
)
def test_other_ways_to_give_the_same(given, tmp_path):
    result = cl.salvage_and_subrogation(ultimate=ULTIMATE, **given)
    assert result.reserve.tolist() == pytest.approx([0, 120, 357.5])
    assert_sound(result.exhibit, tmp_path)


def test_one_year_a_selection_and_tails():
    result = cl.alae(RECEIVED, PAID, {2024: 1700}, selected={2024: 0.25})
    assert result.reserve.to_dict() == pytest.approx({2024: 315})
    added = cl.alae(
        ratios=RATIOS, ultimate=ULTIMATE, approach="additive", increments=[0.1, 0, 0.02]
    )
    assert added.ultimate[2024] == pytest.approx(0.23 * 1700)
    assert not hasattr(added, "reserve")
    assert cl.alae(RECEIVED, PAID, ULTIMATE, tail=1.1).reserve[2022] == pytest.approx(40)


def test_slips_are_named():
    exhibit = cl.salvage_and_subrogation(RECEIVED, PAID, ULTIMATE).exhibit
    wrong = {"Ultimate S&S": [400, 450, 275]}
    assert cl.diagnose(exhibit, wrong).slip == "ratio applied to paid claims"
    wrong = {"Recoverable": [400, 480, 467.5]}
    assert cl.diagnose(exhibit, wrong).slip == "nothing taken off"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"approach": "ratio"}, "Choose from"),
        ({"paid": None}, "direct approach"),
        ({"paid": RECEIVED, "received": PAID}, "order and units"),
        ({"received": triangle(-RECEIVED.values)}, "positive amounts"),
        ({"paid": triangle([[1000, 1500, 1600], [0, 1800], [1000]])}, "2023 at 12"),
        ({"paid": cl.Triangle.from_cumulative(PAID.values)}, "origins"),
        ({"ratios": triangle(100 * RATIOS.values)}, "5% as 0.05"),
        ({"selected": {2024: 25}}, "write 0.25"),
        ({"selected": {2025: 0.25}}, "2025"),
        ({"ultimate": [1, 2]}, "3 years"),
        ({"approach": "additive", "tail": 1.05}, "no factors"),
        ({"approach": "additive", "increments": [2, 1.25]}, "rise in the ratio"),
        ({"increments": [0.1, 0.1]}, "additive"),
        ({"received": [1, 2, 3]}, "factor to ultimate"),
    ],
)
def test_bad_input(change, message):
    given = {"received": RECEIVED, "paid": PAID, "ultimate": ULTIMATE} | change
    with pytest.raises(cl.DataError, match=message):
        cl.salvage_and_subrogation(**given)


def test_doubtful_results_are_flagged():
    nothing_yet = triangle([[100, 300, 400], [120, 360], [0]])
    with warnings.catch_warnings(action="ignore"):
        said = " ".join(cl.alae(nothing_yet, PAID, [1600, 1000, 1700]).warnings)
    for words in ("stands at 0 for 2024", "well outside", "below paid claims for 2023"):
        assert words in said


@pytest.mark.parametrize("name", ["salvage", "alae"])
def test_the_forms_adaptors(name):
    run = TECHNIQUES[name].run
    own, of_ratio = cl.Pattern.from_factors([3, 1.5]), cl.Pattern.from_factors([2, 1.5])
    found = {"amounts": RECEIVED, "paid": PAID, "own_factors": own, "ratio_factors": of_ratio}
    assert run(**found, ultimate=ULTIMATE).ultimate[2024] == pytest.approx(0.33 * 1700)
    assert run(**found, develop_by="direct").ultimate[2024] == pytest.approx(495)
    with pytest.warns(cl.ReservingWarning, match="not used|paid claims are developed") as said:
        assert run(**found, develop_by="additive").ultimate[2024] == pytest.approx(0.26 * 1600)
    assert len(said) == 2
    with pytest.warns(cl.ReservingWarning, match="taken to be for 2024"):
        result = TECHNIQUES[f"{name}_from_ratios"].run(ratios=RATIOS, ultimate=2000.0)
    assert result.ultimate.to_dict() == pytest.approx({2024: 550})
    with pytest.warns(cl.ReservingWarning, match="paid claims are developed"):
        result = TECHNIQUES[f"{name}_from_latest"].run(
            amounts=RECEIVED.latest,
            paid=PAID.latest,
            ratio_factors=pd.Series([1, 1.25, 2.5], YEARS),
            paid_factors=pd.Series([1, 1.1, 2], YEARS),
        )
    assert result.ultimate.tolist() == pytest.approx([400, 495, 550])
