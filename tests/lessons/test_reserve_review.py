"""The adaptor for actual against expected, with the arguments that the reader hands it."""

import pandas as pd
import pytest

import course_lib as cl
from course_lib.lessons.catalogue import TECHNIQUES

run = TECHNIQUES["actual_versus_expected"].run
YEARS = [2023, 2024]
ULTIMATE = pd.Series([1000.0, 1050.0], YEARS)
OPENING = pd.Series([800.0, 450.0], YEARS)
GIVEN = {"opening": OPENING, "factors": cl.Pattern.from_factors([2, 1.25])}
TYPED = {"months": 12, "newest_age": 12}


def dated(column, date):
    column = column.copy()
    column.attrs["date"] = pd.Timestamp(date)
    return column


def test_two_dates_with_a_year_that_had_not_begun():
    opening, later = (pd.Series(x, [*YEARS, 2025]) for x in ([800, 450, None], [990, 900, 500]))
    result = run(**GIVEN | TYPED | {"opening": opening}, ultimate=ULTIMATE, closing=later)
    assert result.difference.tolist() == pytest.approx([-10, 50])
    assert not result.warnings


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ("2024-12-31", "2025-03-31", [50, 100]),
        ("2025-01-01", "2025-04-01", [50, 100]),
        ("2025-06-30", "2025-09-30", [100, 150]),
    ],
)
def test_the_columns_dates_give_the_period_and_the_ages(start, end, expected):
    columns = {"opening": dated(OPENING, start), "closing": dated(OPENING + 50, end)}
    result = run(**GIVEN | columns, ultimate=ULTIMATE)
    assert result.expected.tolist() == pytest.approx(expected)
    assert not result.warnings


def test_without_dates_the_period_is_asked_for_and_the_age_is_assumed():
    with pytest.raises(cl.DataError, match="How long is the period"):
        run(**GIVEN, ultimate=ULTIMATE)
    with pytest.warns(cl.ReservingWarning, match="2024 is taken to end"):
        run(**GIVEN, ultimate=ULTIMATE, months=12)


@pytest.mark.parametrize("age", [6, 12, 15])
def test_a_triangle_gives_the_pattern_at_its_own_ages(age):
    triangle = cl.Triangle.from_cumulative([[400, 800], [450]], YEARS)
    with pytest.warns(cl.ReservingWarning, match="volume-weighted"):
        result = run(
            opening=OPENING,
            triangle=triangle,
            ultimate=pd.Series([800.0, 1050.0], YEARS),
            months=3,
            newest_age=age,
        )
    assert result.expected.tolist() == pytest.approx([0, 150])


def test_ibnr_or_the_development_technique_in_place_of_ultimates():
    ibnr = pd.Series([200.0, 600.0], YEARS)
    assert run(**GIVEN, **TYPED, remainder=ibnr).expected.tolist() == pytest.approx([200, 400])
    developed = run(**GIVEN, **TYPED, ultimates_from="development")
    assert developed.expected.tolist() == pytest.approx([800 * 0.25, 450 * 1.0])


def test_a_single_year_whose_factors_keep_their_ages():
    cdfs = pd.Series({12: 2.5, 15: 2.0, 18: 1.6})
    result = run(ultimate=1050.0, opening=450.0, closing=610.0, cdfs=cdfs, months=3, newest_age=15)
    assert result.difference.tolist() == pytest.approx([160 - 600 * 0.125 / 0.5])


def test_shares_by_year_at_both_dates_need_no_interpolation():
    later = pd.Series([0.9, 0.55], YEARS)
    result = run(**GIVEN, ultimate=ULTIMATE, later_shares=later, months=3, newest_age=12)
    assert result.expected.tolist() == pytest.approx([100, 150])


def test_payments():
    result = TECHNIQUES["actual_versus_expected_paid"].run(
        opening=pd.Series([500.0, 150.0], YEARS),
        ultimate=ULTIMATE,
        shares=pd.Series({12: 0.1, 24: 0.5, 36: 0.8}),
        **TYPED,
    )
    assert "paid" in result.method
    assert result.expected.tolist() == pytest.approx([300, 400])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "selected ultimate"),
        ({"ultimate": ULTIMATE, "actual": 500.0}, "each year's actual"),
        ({"remainder": 800.0}, "each year's"),
        ({"ultimate": ULTIMATE, "factors": None}, "reported pattern"),
        ({"ultimate": ULTIMATE[:1]}, "no ultimate for 2024"),
        ({"ultimate": ULTIMATE, "later_shares": pd.Series([0.9, 0.55], YEARS)}, "two shares"),
    ],
)
def test_what_is_missing_or_at_odds_is_named(given, message):
    with pytest.raises(cl.DataError, match=message):
        run(**GIVEN | TYPED | given)
