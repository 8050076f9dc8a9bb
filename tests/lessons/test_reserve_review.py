"""The adaptor for actual against expected, with the arguments that the reader hands it."""

import pandas as pd
import pytest

import course_lib as cl
from course_lib.lessons.catalogue import TECHNIQUES

run = TECHNIQUES["actual_versus_expected"].run
YEARS = [2023, 2024]
ULTIMATE = pd.Series([1000.0, 1050.0], YEARS)
REPORTED = {
    "reported": pd.Series([800.0, 450.0], YEARS),
    "reported_factors": cl.Pattern.from_factors([2, 1.25]),
}
PAID = {
    "paid": pd.Series([500.0, 150.0], YEARS),
    "paid_shares": pd.Series({12: 0.1, 24: 0.5, 36: 0.8, 48: 1}),
}


def test_two_dates_with_a_year_that_had_not_begun():
    opening, later = (pd.Series(x, [*YEARS, 2025]) for x in ([800, 450, None], [990, 900, 500]))
    given = REPORTED | {"reported": opening, "later_reported": later}
    result = run(ultimate=ULTIMATE, months=12, basis="as given", **given)
    assert result.difference.tolist() == pytest.approx([-10, 50])
    assert not result.warnings


def test_ibnr_is_added_to_reported_claims_on_either_basis():
    given = REPORTED | PAID | {"ibnr": pd.Series([200.0, 600.0], YEARS), "months": 12}
    assert run(basis="reported", **given).expected.tolist() == pytest.approx([200, 400])
    assert run(basis="paid", **given).expected.tolist() == pytest.approx([300, 400])


def test_a_single_year_whose_factors_keep_their_ages():
    cdfs = pd.Series({12: 2.5, 15: 2.0, 18: 1.6})
    result = run(ultimate=1050.0, reported=450.0, reported_cdfs=cdfs, months=3, newest_age=15)
    assert result.expected.tolist() == pytest.approx([600 * 0.125 / 0.5])


def test_payments_alone_choose_the_paid_basis():
    assert "paid" in run(ultimate=ULTIMATE, months=6, **PAID).method


def test_defaults_are_stated():
    with pytest.warns(cl.ReservingWarning):
        result = run(ultimate=ULTIMATE, **REPORTED, **PAID)
    assert "choose the paid basis" in str(result) and "taken as 12 months" in str(result)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (REPORTED, "selected ultimates"),
        (PAID | {"ibnr": ULTIMATE}, "IBNR and the reported claims"),
        (REPORTED | {"ibnr": 800.0}, "IBNR of each"),
        (REPORTED | {"ultimate": ULTIMATE, "basis": "paid"}, "Give the paid claims"),
        ({"ultimate": ULTIMATE, "paid": PAID["paid"]}, "paid pattern"),
    ],
)
def test_what_is_missing_is_named(given, message):
    with pytest.raises(cl.DataError, match=message):
        run(months=12, **given)
