"""Exhibits of several tables, tried on the chain ladder, which the library also has in numpy."""

import numpy as np
import pandas as pd
import pytest
from exhibit_checks import assert_sound

import course_lib as cl
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.methods.averages import AVERAGES
from course_lib.methods.steps.checks import require_alike
from course_lib.methods.steps.developed import developed

SMALL = cl.Triangle.from_cumulative([[100, 150, 165], [110, 176], [120]], [2022, 2023, 2024])


def ladder(triangle=SMALL, **pattern):
    start = cl.Exhibit("Development", triangle).given("paid", "Paid claims", triangle)
    exhibit, _ = developed(start, "paid", triangle, "paid claims", **pattern)
    return exhibit.computed("reserve", "Unpaid", "paid_ultimate - paid_latest").slip(
        "no tail", "Use the tail.", paid_cdf="paid_factor"
    )


@pytest.mark.parametrize("average", AVERAGES)
@pytest.mark.parametrize("name", ["raa", "friedland_xyz_reported"])
@pytest.mark.parametrize(
    "options",
    [{}, {"latest": 3, "tail": 1.05, "round_factors": 3}, {"factors": {1: 1.3}, "latest": 5}],
)
def test_the_exhibit_is_the_chain_ladder(name, average, options):
    triangle = cl.load_triangle(name)
    ours = ladder(triangle, average=average, **options)["paid_ultimate"]
    theirs = cl.chain_ladder(triangle, average=average, **options).ultimate
    assert ours.to_numpy() == pytest.approx(theirs.to_numpy(), rel=1e-12)


@pytest.mark.parametrize("average", AVERAGES)
def test_the_sheet_is_live_and_each_part_can_be_checked(average, tmp_path):
    options = {"average": average, "latest": 4, "tail": 1.02, "round_factors": 3}
    assert_sound(ladder(cl.load_triangle("raa"), **options), tmp_path)


def test_a_pattern_may_run_past_the_triangle():
    pattern = cl.Pattern.from_factors([1.5, 1.2, 1.1], 1.02)
    assert ladder(factors=pattern)["paid_ultimate"][2022] == pytest.approx(165 * 1.1 * 1.02)


def test_a_cell_shows_its_numbers():
    exhibit = ladder()
    assert exhibit.working("paid_factor", 12).endswith("= (150 + 176) / (100 + 110) = 1.55238")
    assert exhibit.working("paid_ratio", "2023 at 12").endswith("= 176 / 110 = 1.6")
    assert "1.55238 × 1.1 × 1" in cl.working(ExhibitResult(exhibit=exhibit), 2024).text
    assert exhibit["paid_ratio"].loc[2022, 24] == 1.1


def test_a_change_runs_through_every_later_table():
    other = SMALL.with_cumulative([[100, 200, 220], [110, 220], [120]])
    assert ladder().changed(paid=other)["reserve"].tolist() == pytest.approx([0, 22, 144])


def test_a_formula_takes_other_tables_by_origin_and_age():
    exhibit = (
        cl.Exhibit("Premiums", [2021, 2022, 2023, 2024])
        .given("premium", "Premium", [1, 200, 220, 240])
        .then("Shares", [12, 24, 36], by="age")
        .given("share", "Share", [0.5, 0.8, 1], kind="share")
        .then("", SMALL)
        .computed("expected", "Expected", "premium * share")
        .taken("before", "Before", "expected", "at the age before", shift=-1)
        .taken("all", "All", "expected", single=True)
    )
    assert exhibit["expected"].loc[2023, 24] == 176
    assert exhibit["before"].loc[2022].tolist() == [0, 100, 160]
    assert exhibit["all"] == 460 + 286 + 120
    with pytest.raises(cl.DataError, match="no one figure for origin 2022"):
        exhibit.then("By origin", [2022]).computed("x", "X", "expected")


@pytest.mark.parametrize(
    "text",
    [
        "AY,12-24,24-36\n2022,1.500,1.100\n2023,{}",
        "Link ratios\nAccident year\t12\t24\n2022\t1.5\t1.1\n2023\t{}\t",
        "AY 12 24\n2022 1.500 1.100\n2023 {}",
    ],
)
def test_a_learners_triangle_is_checked(text):
    part = ladder().part("paid_ratio")
    assert cl.diagnose(part, text.format("1.600")).verdict == "right"
    found = cl.diagnose(part, text.format("1.650"))
    assert found.column == "paid_ratio"
    assert "2023 at 12" in found.message


def test_a_slip_in_an_earlier_table_is_named_in_the_last():
    exhibit = ladder(tail=1.1)
    wrong = pd.DataFrame({"CDF": [1.1, 1.1, 1.552]}, SMALL.origins)
    assert cl.diagnose(exhibit, wrong).slip == "no tail"
    by_hand = {"CDF": [1.1, 1.21, 1.878], "Unpaid": [16.5, 37.0, 105.4]}
    assert cl.diagnose(exhibit, by_hand).accepted


def test_one_wide_table_is_checked_against_every_table_with_its_rows():
    exhibit = (
        cl.Exhibit("Expected claims", [2023, 2024])
        .given("premium", "Premium", [1000, 1200])
        .computed("trended", "Trended premium", "1.1 * premium")
        .computed("expected", "Expected claims", "0.5 * trended")
        .then("Unpaid claims", [2023, 2024])
        .given("paid", "Paid", [500, 200])
        .computed("reserve", "Unpaid", "expected - paid")
    )
    wide = {"Trended premium": [1100, 1400], "Expected claims": [550, 700], "Unpaid": [50, 500]}
    found = cl.diagnose(exhibit, wide)
    assert (found.column, found.follows) == ("trended", True)


def test_any_column_of_a_technique_can_be_checked():
    result = ExhibitResult(exhibit=ladder())
    assert cl.diagnose(result, 102.5).accepted
    assert cl.diagnose(result, 1.708, quantity="paid_cdf", origin=12).accepted
    assert "Ultimate paid claims" in cl.diagnose(result, 204.9, origin=2024).message
    with pytest.raises(cl.DataError, match="has no total"):
        cl.diagnose(result, 1, quantity="paid_cdf")
    assert not hasattr(result, "ultimate")


def test_triangles_that_do_not_match_are_refused():
    later = cl.Triangle.from_cumulative(SMALL.values, [2023, 2024, 2025])
    with pytest.raises(cl.DataError, match="open counts triangle has 2023"):
        require_alike(paid=SMALL, open_counts=later)
    longer = cl.Triangle.from_cumulative(np.tril(np.ones((4, 4)))[::-1][:3, :3], SMALL.origins)
    with pytest.raises(cl.DataError, match="at the same date"):
        require_alike(paid=SMALL, reported=longer)
