"""Chapter 21: questions of our own in the exam's style, through the form, against arithmetic."""

from asking import filled
from pytest import approx

REPORTED, PAID = "actual_versus_expected", "actual_versus_expected_paid"


def answer(page, method=REPORTED, **typed):
    form = filled(page, method, **typed)
    assert form._solved, form._panels["result"].content.text
    return form._solved.result


def due(left, start, end):
    return left * (end - start) / (1 - start)


SPACED = """\
22. (2.25 points)
Given the following information:
Accident Selected Ultimate Reported Claims Reported Claims
Year Claims as of 12/31/2016 as of 12/31/2017
2014 12,400 11,500 12,150
2015 13,000 10,100 11,900
2016 14,200 7,300 11,250
Age (months) 12 24 36 48
Reported CDF to Ultimate 1.900 1.280 1.075 1.020
a. (1.5 points)
Calculate the expected reported claims emergence in calendar year 2017 for each accident year, \
and compare it with the actual emergence.
b. (0.75 point)
Briefly discuss whether the selected ultimate claims should be changed.
"""


def test_two_dates_under_a_heading_of_two_lines():
    columns = {"reported": "11500, 10100, 7300", "later_reported": "12150, 11900, 11250"}
    result = answer(SPACED, months="12", **columns)
    expected = [
        due(900, 1 / 1.075, 1 / 1.02),
        due(2900, 1 / 1.28, 1 / 1.075),
        due(6900, 1 / 1.9, 1 / 1.28),
    ]
    assert result.expected.tolist() == approx(expected)
    assert result.actual.tolist() == approx([650, 1800, 3950])


TABBED = """\
An actuary has the following as of December 31, 2014:
Accident Year\tPaid Claims\tSelected Ultimate Claims\tPaid Claims as of March 31, 2015
2012\t4,100\t5,000\t4,260
2013\t3,000\t5,400\t3,390
2014\t1,500\t5,800\t2,150

Age\tCumulative Percent Paid
12\t25%
24\t55%
36\t80%
48\t92%

Using linear interpolation, calculate the expected paid claims between January 1, 2015 and \
March 31, 2015, and compare with actual.
"""


def test_a_quarter_of_payments():
    columns = {"paid": "Paid Claims", "later_paid": "Paid Claims as of March 31, 2015"}
    result = answer(TABBED, PAID, months="3", newest_age="12", **columns)
    expected = [due(900, 0.8, 0.83), due(2400, 0.55, 0.6125), due(4300, 0.25, 0.325)]
    assert result.expected.tolist() == approx(expected)
    assert result.actual.tolist() == approx([160, 390, 650])


BULLETS = """\
Given the following for accident year 2018 as of December 31, 2018:
• Reported claims = $3,600,000
• Selected IBNR = $2,900,000
• 12-ultimate reported development factor = 1.750
• 24-ultimate reported development factor = 1.200
a. Calculate the expected cumulative reported claims for accident year 2018 as of May 31, 2019, \
using linear interpolation.
b. Explain why linear interpolation may understate the expected emergence.
"""


def test_five_months_of_one_year_are_never_taken_for_twelve():
    expected = [5 / 12 * due(2_900_000, 1 / 1.75, 1 / 1.2)]
    untyped = filled(BULLETS, REPORTED)._solved
    assert not untyped or untyped.result.expected.tolist() == approx(expected)
    assert answer(BULLETS, months="5").expected.tolist() == approx(expected)


MARKDOWN = """\
The following is available as of December 31, 2012.

Cumulative Reported Claims ($000)

| Accident Year | 12 | 24 | 36 | 48 |
|---|---|---|---|---|
| 2009 | 2,000 | 3,000 | 3,450 | 3,588 |
| 2010 | 2,200 | 3,300 | 3,795 | |
| 2011 | 2,400 | 3,600 | | |
| 2012 | 2,500 | | | |

- There is no development after 48 months.
- Ultimate claims are estimated with the reported development technique.

Calculate the expected reported claims emergence during calendar year 2013.
"""


def test_a_triangle_alone():
    result = answer(MARKDOWN, months="12", ultimates_from="development")
    assert result.expected.tolist() == approx([0, 3795 * 0.04, 3600 * 0.15, 2500 * 0.5])


CSV = """\
Accident Year,Reported Claims at 12/31/2010,Selected IBNR at 12/31/2010,Expected % Reported at \
12/31/2010,Expected % Reported at 6/30/2011,Reported Claims at 6/30/2011
2008,9000,600,93%,96%,9310
2009,7600,2200,78%,86%,8250
2010,4800,5400,48%,65%,6900
Compare actual with expected reported claims for the six months ending June 30, 2011.
"""


def test_shares_by_year_at_both_dates():
    result = answer(CSV, months="6")
    expected = [due(600, 0.93, 0.96), due(2200, 0.78, 0.86), due(5400, 0.48, 0.65)]
    assert result.expected.tolist() == approx(expected)
    assert result.actual.tolist() == approx([310, 650, 2100])


INCREMENTS = """\
Given the following data as of December 31, 2015:
Accident Reported Selected
Year Claims Ultimate
2013 880 950
2014 720 1,000
2015 450 1,100
Selected reported age-to-age factors
12-24 24-36 36-48 48-Ult
1.600 1.250 1.060 1.020
Reported claims during calendar year 2016
Accident Year Incremental Reported Claims
2013 40
2014 230
2015 310
a. Calculate actual minus expected reported claims for calendar year 2016.
b. Describe one situation in which the actuary would leave the ultimates unchanged.
"""


def test_age_to_age_factors_and_the_years_increments():
    at_12, at_24, at_36, at_48 = (1 / (f * 1.02) for f in (1.6 * 1.25 * 1.06, 1.25 * 1.06, 1.06, 1))
    gaps = [40 - due(70, at_36, at_48), 230 - due(280, at_24, at_36), 310 - due(650, at_12, at_24)]
    assert answer(INCREMENTS, months="12").difference.tolist() == approx(gaps)
