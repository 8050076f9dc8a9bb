"""Labels and claim records read their dates by one set of forms."""

import pandas as pd
import pytest

import course_lib as cl
from course_lib.claims.dates import read_date
from course_lib.core.periods import read_day, read_period, read_split_year
from course_lib.readers.labels.origins import months_of

JULY_2020 = 12 * 2020 + 6


@pytest.mark.parametrize(
    ("period", "labels"),
    [
        ("half-year", ["2020H2", "H2 2020", "2H20", "2020-S2"]),
        ("quarter", ["2020Q3", "Q3-2020", "3Q20", "AY 2020 Q3", "T3 20"]),
        ("month", ["2020-07", "2020M7", "202007", "7/2020", "Jul-20", "2020 July"]),
    ],
)
def test_ways_of_writing_a_period(period, labels):
    assert {read_period(label) for label in labels} == {(period, JULY_2020)}


@pytest.mark.parametrize("label", ["2020Q5", "2020-13", "20207", "Marine 2020", "Ju 2020", "20"])
def test_what_is_no_period(label):
    assert read_period(label) is None


@pytest.mark.parametrize("name", ["Feb", "Febr", "FEBRUARY", "Febuary"])
def test_a_month_has_the_same_names_in_a_period_and_in_a_day(name):
    assert read_period(f"{name} 2020") == ("month", 12 * 2020 + 1)
    assert read_day(f"3 {name} 2020") == ((2020, 2, 3), (2020, 2, 3))


@pytest.mark.parametrize(("digits", "year"), [("69", 2069), ("70", 1970), ("99", 1999)])
def test_a_year_of_two_digits_has_one_century_everywhere(digits, year):
    assert read_period(f"Q1 {digits}") == ("quarter", 12 * year)
    assert read_day(f"31/01/{digits}") == ((year, 1, 31), None)
    assert read_split_year(f"{digits}/{(year + 1) % 100:02}") == year


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2020-07-31",
            "2020/7/31 09:05",
            "2020年7月31日",
            "20200731",
            "31.07.2020",
            "31. 7. 2020",
        ),
        *("31/7-2020", "07/31/2020, 9:05 AM", "31JUL2020", "31-Jul-2020T00:00", "July 31, 2020"),
    ],
)
def test_a_day_is_the_same_in_a_label_and_in_a_claim(text):
    assert read_date(text, "It") == pd.Timestamp(2020, 7, 31)
    assert months_of([text]) == ("month", [JULY_2020])


@pytest.mark.parametrize("text", ["31/07/20", "07.31.2020", "32/07/2020"])
def test_a_label_may_be_looser_than_a_claims_date(text):
    assert months_of([text]) == ("month", [JULY_2020])
    with pytest.raises(cl.DataError, match="Give a date such as"):
        read_date(text, "It")


@pytest.mark.parametrize("text", ["21000731", "Jul 12020", "Jul 1.2020"])
def test_a_label_that_could_hold_an_amount_is_no_date(text):
    assert months_of([text]) is None


def test_a_year_may_come_with_its_number():
    triangle = cl.read_triangle("AY,0,1\nYear 2 2021,80\nYear 1 2020,100,150", cumulative=True)
    assert triangle.latest.to_dict() == {2020: 150, 2021: 80}


def test_columns_headed_by_a_date_and_a_time_are_valuations():
    text = "AY;31 Dec 2020 23:59;31 Dec 2021 23:59\n2020;100;150\n2021;;80"
    assert cl.read_triangle(text, cumulative=True).latest.to_dict() == {2020: 150, 2021: 80}
