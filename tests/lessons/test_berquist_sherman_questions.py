"""The ways in which a question sets Berquist-Sherman, as the reader hands them over."""

import numpy as np
import pandas as pd
import pytest
from exhibit_checks import assert_sound

import course_lib as cl
from course_lib.apps.techniques.gather import gather
from course_lib.lessons.berquist_sherman import LESSON, ONE_CURVE, both, case, settlement
from course_lib.readers.page.read import open_page, read_page

pytestmark = pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
YEARS = [2022, 2023, 2024]


def triangle(*rows):
    return cl.Triangle.from_cumulative(rows, YEARS[: len(rows)])


def by_age(*rates):
    return pd.Series(rates, [12, 24, 36][: len(rates)])


def cells(result):
    return result.adjusted.values[result.adjusted.observed]


PAID = triangle([200, 600, 1000], [220, 880], [480])
REPORTED = triangle([700, 900, 1000], [770, 1100], [1020])
CLOSED = triangle([40, 80, 100], [44, 99], [72])
COUNTS = triangle([90, 100, 100], [99, 110], [108])
OPEN = triangle([50, 20, 0], [55, 11], [36])
AVERAGE = triangle([10, 15, 0], [10, 20], [15])
RATES = triangle([0.4, 0.8, 1], [0.4, 0.9], [0.6])
ULTIMATE = pd.Series([100.0, 110, 120], YEARS)


@pytest.mark.parametrize("left_out", ["reported", "open_counts", "average_case"])
def test_any_two_of_reported_open_counts_and_average_case(left_out):
    given = {"reported": REPORTED, "open_counts": OPEN, "average_case": AVERAGE, left_out: None}
    assert cells(case(PAID, trend=0.25, **given)) == pytest.approx(
        [680, 920, 1000, 880, 1100, 1020]
    )


def test_averages_alone_need_a_trend(tmp_path):
    assert_sound(case(average_case=AVERAGE, trend=0.25).exhibit, tmp_path)
    with pytest.raises(cl.DataError, match="or else the average case and severity trend"):
        case(average_case=AVERAGE)


def test_a_trend_is_judged_from_average_paid_and_said():
    average = triangle([100, 200, 300], [105, 210], [110.25])
    closed = PAID.with_cumulative(PAID.values / average.values)
    for given in ({"average_paid": average}, {"closed_counts": closed}):
        result = case(PAID, REPORTED, OPEN, **given)
        assert result.exhibit["trend"] == 0.05 and "taken as 5.0%" in result.warnings[0]


@pytest.mark.parametrize(
    "given",
    [
        {"closed_counts": CLOSED, "ultimate_counts": ULTIMATE},
        {"closed_counts": CLOSED, "reported_counts": COUNTS},
        {"closed_counts": CLOSED, "disposal_rates": RATES},
        {"closed_counts": CLOSED, "selected_disposal": by_age(0.6, 0.9, 1)},
        {"disposal_rates": RATES, "ultimate_counts": ULTIMATE},
        {"disposal_rates": RATES},
    ],
)
def test_each_way_of_giving_the_counts(given):
    result = settlement(PAID, **given)
    assert cells(result) == pytest.approx([400, 800, 1000, 484, 880, 480])
    assert "interpolation is linear" in result.warnings[0]


def test_ibnr_is_given_if_reported_claims_are():
    result = settlement(PAID, CLOSED, ULTIMATE, reported=REPORTED.latest, tail=1.1)
    ultimate = 480 * 1680 / 884 * 1.25 * 1.1
    assert result.exhibit["ibnr"][2024] == pytest.approx(ultimate - 1020)
    assert result.exhibit["reserve"][2024] == pytest.approx(ultimate - 480)


def test_the_diagonals_own_rates_rounded_leave_it_alone():
    given = {"ultimate_counts": [100, 110, 121], "selected_disposal": by_age(0.595, 0.9, 1)}
    assert cells(settlement(PAID, CLOSED, **given))[[0, 5]] == pytest.approx([395, 480])
    assert cells(both(PAID, REPORTED, CLOSED, COUNTS, 0, **given))[5] == 1020


def test_other_selected_rates_restate_the_diagonal_but_not_what_was_paid(tmp_path):
    result = settlement(PAID, CLOSED, ULTIMATE, selected_disposal=by_age(0.4, 0.8, 1))
    assert cells(result) == pytest.approx([200, 600, 1000, 220, 748, 320])
    assert result.reserve[2023] == pytest.approx(748 * 1000 / 600 - 880)
    np.testing.assert_allclose(result.exhibit["reserve"], result.reserve, atol=1e-9)
    assert result.cash_flows.sum() == pytest.approx(result.total_reserve)
    assert "restated too" in " ".join(result.warnings)
    assert_sound(result.exhibit, tmp_path)


def test_given_parameters_are_used_for_the_bracketing_pair(tmp_path):
    a, b = triangle([66.7, 77.8], [72.6]), triangle([0.0275, 0.0255], [0.0252])
    result = settlement(PAID, CLOSED, ULTIMATE, parameter_a=a, parameter_b=b)
    expected = [66.7, 77.8, 72.6] * np.exp([0.0275 * 60, 0.0255 * 90, 0.0252 * 66])
    assert cells(result)[[0, 1, 3]] == pytest.approx(expected)
    assert_sound(result.exhibit, tmp_path)
    slower = {"selected_disposal": by_age(0.6, 0.7, 1), "parameter_a": a, "parameter_b": b}
    assert cells(settlement(PAID, CLOSED, ULTIMATE, **slower))[1] == pytest.approx(
        66.7 * np.exp(0.0275 * 70)
    )
    one = settlement(PAID, CLOSED, ULTIMATE, curve=ONE_CURVE.value("70, 0.026"))
    assert cells(one)[0] == pytest.approx(70 * np.exp(0.026 * 60))


def test_both():
    result = both(PAID, REPORTED, CLOSED, COUNTS, 0)
    assert cells(result) == pytest.approx([850, 1000, 1000, 979, 1100, 1020])
    assert "ultimate counts are the reported counts developed" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("run", "given", "message"),
    [
        (case, {"reported": REPORTED, "trend": 0.05}, "give two of"),
        (case, {"reported": REPORTED, "open_counts": OPEN}, "Give the severity trend"),
        (
            case,
            {"open_counts": OPEN, "average_case": OPEN.with_cumulative(1000 * AVERAGE.values)},
            "in thousands",
        ),
        (settlement, {}, "Give the closed claim counts"),
        (settlement, {"closed_counts": CLOSED}, "Give the ultimate claim counts"),
        (settlement, {"disposal_rates": CLOSED}, "not from 0 to 1"),
        (settlement, {"selected_disposal": by_age(0.6, 0.9)}, "at 36 months"),
        (settlement, {"selected_disposal": by_age(0.6, 0.3, 0.1)}, "cumulative"),
        (settlement, {"parameter_a": PAID}, "both parameters"),
        (settlement, {"parameter_a": PAID, "parameter_b": PAID}, "one for each pair"),
        (
            settlement,
            {"closed_counts": CLOSED, "ultimate_counts": ULTIMATE, "curve": (70_000, 0.026)},
            "far from",
        ),
    ],
)
def test_what_cannot_be_answered_is_refused(run, given, message):
    with pytest.raises(cl.DataError, match=message):
        run(PAID, **given)


@pytest.mark.parametrize(
    ("which", "first_cell"),
    [(0, 1000 + 100 * 24.2 / 1.1**2), (1, 1700), (2, 1700 + (450 - 250) * 15 / 1.05**2)],
)
def test_each_example_is_read_whole(which, first_cell):
    technique = LESSON.techniques[which]
    page = read_page(open_page(technique.example.page), cumulative=True)
    found = gather(technique, page, technique.example.typed, str)
    assert found.cautions == []
    assert cells(technique.run(**found.arguments))[0] == pytest.approx(first_cell)


@pytest.mark.parametrize("ages", ["12-24  24-36", "24  36"])
def test_parameters_are_found_however_their_ages_are_headed(ages):
    technique = LESSON.techniques[1]
    text = technique.example.page + "".join(
        f"\nParameter {name}\nAY  {ages}\n2022  {first}\n2023  {second}\n"
        for name, first, second in [("a", "145  154", "150"), ("b", "0.0077  0.007", "0.0069")]
    )
    found = gather(technique, read_page(open_page(text), cumulative=True), {}, str)
    assert cells(technique.run(**found.arguments))[0] == pytest.approx(145 * np.exp(0.0077 * 250))
