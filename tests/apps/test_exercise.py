"""Exercises are worked as a learner would work them: through `check`, and what it shows."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hand_formulas import exact, factors, reserves
from results import HARDY

import course_lib as cl

ROWS = [row[~np.isnan(row)].tolist() for row in HARDY.cumulative.to_numpy()]
LADDER = cl.chain_ladder(HARDY)
SMALL = cl.chain_ladder(cl.Triangle.from_cumulative([[1000, 1500], [800]]))


@pytest.fixture
def said(monkeypatch):
    """What an exercise shows for an attempt."""
    shown = []
    monkeypatch.setattr("course_lib.apps.exercise.display", shown.append)

    def check(exercise, attempt):
        assert exercise.check(attempt) is None
        return shown.pop().text.removeprefix("Note: ")

    return check


@pytest.mark.parametrize(
    ("attempt", "verdict"),
    [
        (None, "Not tried"),
        ([1, None], "Part 2 is still None"),
        (6648, "Right."),
        ("6,648", "Right."),
        (["$ 6 647,7"], "Right."),
        (6650, "Right, within"),
        (86_837, "Not yet. That is the ultimate."),
        (86_900, "Not yet. That is the ultimate."),
        (87_000, "Not yet. Hint: Subtract."),
        (7000, "Not yet. Hint: Subtract."),
        ((6, 648), "Give one number"),
        *((bad, "Give one number") for bad in ("", "six", math.nan, math.inf, 10**400, {}, SMALL)),
    ],
    ids=lambda value: str(value)[:20],
)
def test_verdicts_do_not_give_the_answer_away(said, attempt, verdict):
    exercise = cl.Exercise(6647.69, hint="Subtract.", slips={"That is the ultimate.": 86_836.69})
    shown = said(exercise, attempt)
    assert shown.startswith(verdict)
    assert "64" not in shown + repr(exercise)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("answer", "options", "inside", "outside"),
    [
        (10_000, {}, 9.99, 10.01),
        (-10_000, {}, 9.99, 10.01),
        (10_000, {"tolerance": 0.02}, 199.9, 200.1),
        (10_000, {"tolerance": 0}, 0.5, 0.51),
        (100, {}, 0.5, 0.51),
        (1, {"decimals": 2}, 0.005, 0.0051),
        (0, {}, 0.5, 0.51),
    ],
)
def test_the_room_is_the_larger_of_half_a_unit_and_the_tolerance(
    said, sign, answer, options, inside, outside
):
    exercise = cl.Exercise(answer, hint="", **options)
    assert said(exercise, answer + sign * inside).startswith("Right")
    assert said(exercise, answer + sign * outside).startswith("Not yet")


def test_a_slip_within_the_tolerance_counts_only_if_it_is_met_exactly(said):
    exercise = cl.Exercise(10_000, hint="", slips={"Close.": 10_005})
    assert said(exercise, 10_005) == "Not yet. Close."
    assert said(exercise, 10_007).startswith("Right, within")


def test_lists(said):
    exercise = cl.Exercise([1500, 0.125], hint="Add.", decimals=3, slips={"Half.": [750, 0.0625]})
    for attempt in (["1,500", "12.5%"], pd.Series([1500, 0.125]), [[1500], [Fraction(1, 8)]]):
        assert said(exercise, attempt) == "Right."
    assert said(exercise, [1501, 0.125]).startswith("Right, within")
    assert said(exercise, [1500, 0.0625]) == "Not yet. 1 of the 2 are right. Hint: Add."
    assert said(exercise, [750, "6.25%"]) == "Not yet. Half."
    for attempt in (1500, [1500, "x"], [1500, [1, 2]], [1, 2, 3]):
        assert said(exercise, attempt).startswith("Give a list of 2 numbers")


def test_a_percentage_with_its_sign_is_not_called_wrong(said):
    exercise = cl.Exercise(5.6, hint="Discount.", decimals=1)
    assert said(exercise, "5.6%").startswith("Give that without the per cent sign")
    assert said(exercise, "7.6%") == "Not yet. Hint: Discount."


def test_words(said):
    exercise = cl.Exercise("Mack", hint="1993.", slips={"That has a distribution.": "ODP"})
    assert said(exercise, " mack ") == "Right."
    assert said(exercise, "odp") == "Not yet. That has a distribution."
    assert said(exercise, 3) == "Not yet. Hint: 1993."


@pytest.mark.parametrize("decimals", [3, 4, 5])
def test_a_result_accepts_rounded_factors_as_diagnose_does(said, decimals):
    figure = f"{sum(reserves(ROWS, factors(ROWS, lambda f: round(f, decimals)))):,.0f}"
    assert cl.diagnose(LADDER, figure).accepted
    assert said(cl.Exercise(LADDER, hint=""), figure).startswith("Right")


def test_a_result_is_marked_as_diagnose_marks_it_but_keeps_its_answer(said):
    exercise = cl.Exercise(LADDER, hint="Find the factors.")
    verdicts = set()
    for figure in (*range(6501, 6800, 7), 6530, 6648, 80_189, 86_837):
        found, shown = cl.diagnose(LADDER, figure), said(exercise, figure)
        assert shown.startswith("Right") == found.accepted, figure
        assert (found.slip or "") in shown and "64" not in shown
        assert shown.endswith("Hint: Find the factors.") == (found.verdict == "unknown")
        verdicts.add(found.verdict)
    assert verdicts == {"right", "rounding", "slip", "unknown"}


@pytest.mark.parametrize(
    ("result", "options", "right", "wrong"),
    [
        (SMALL, {"quantity": "ultimate"}, 2700, 400),
        (SMALL, {"quantity": "ultimate", "origin": 1}, 1200, 2700),
        (SMALL, {"rate": 0.21}, 400 / 1.1, 400 / 1.21),
        (SMALL, {"rate": 0.21, "timing": 1}, 400 / 1.21, 400 / 1.1),
        (cl.mack(HARDY), {"quantity": "standard error"}, 803, 787),
        (cl.calendar_year_test(HARDY), {}, 0.49, 0),
    ],
)
def test_the_keywords_pick_the_figure(said, result, options, right, wrong):
    exercise = cl.Exercise(result, hint="", **options)
    assert said(exercise, right) == "Right."
    assert said(exercise, wrong).startswith("Not yet")


def test_a_list_of_results_has_its_own_slips_first(said):
    exercise = cl.Exercise([LADDER, SMALL, 7], hint="", slips={"Ultimates.": [86_837, 2700, 7]})
    total = sum(reserves(ROWS, factors(ROWS, exact)))
    assert said(exercise, [total, 400, 7]) == "Right."
    assert said(exercise, [6530, 400, 7]).endswith("factors rounded to 3 decimals.")
    assert said(exercise, [86_837, 2700, 7]) == "Not yet. Ultimates."
    assert said(exercise, [total, 2700, 7]).startswith(
        "Not yet. 2 of the 3 are right. Part 2: A known slip gives that figure: ultimate for"
    )


def test_keywords_that_do_not_fit_are_refused():
    with pytest.raises(cl.DataError, match="pick a figure from a result"):
        cl.Exercise(400, hint="", rate=0.05)
    with pytest.raises(cl.DataError, match="no 'standard error'"):
        cl.Exercise(SMALL, hint="", quantity="standard error")
    with pytest.raises(cl.DataError, match="is a Triangle"):
        cl.Exercise(HARDY, hint="")
