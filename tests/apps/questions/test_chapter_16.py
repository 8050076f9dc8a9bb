"""Chapter 16: questions of our own in the exam's style, through the form, against arithmetic."""

from statistics import mean

import pytest
from asking import filled
from pytest import approx

BY_YEAR, TRIANGLES = "claims_by_year", "development_technique"
FROM_CDFS, DIAGNOSTICS = "development_from_cdfs", "diagnostic_triangles"


def shown(page, method, **typed):
    return filled(page, method, **typed)._panels["result"].content.text


def answer(page, method, **typed):
    form = filled(page, method, **typed)
    assert form._solved, form._panels["result"].content.text
    return form._solved.result


SPACED_TRANSACTIONS = """\
15. (2.25 points)
Given the following claim transactions for an insurer:
Claim Policy Accident Report Transaction Incremental Ending Case
Number Effective Date Date Date Date Payment Outstanding
1 July 1, 2012 November 3, 2012 December 1, 2012 December 1, 2012 $0 $5,000
1 July 1, 2012 November 3, 2012 December 1, 2012 March 5, 2013 $2,000 $4,000
1 July 1, 2012 November 3, 2012 December 1, 2012 June 9, 2014 $4,500 $0
2 October 1, 2012 February 2, 2013 March 1, 2013 March 1, 2013 $1,000 $7,000
2 October 1, 2012 February 2, 2013 March 1, 2013 May 1, 2014 $3,000 $6,000
3 April 1, 2013 December 12, 2013 January 8, 2014 January 8, 2014 $500 $2,500
a. (0.5 point) Calculate the calendar year 2013 reported claims.
b. (0.5 point) Calculate the accident year 2013 reported claims as of December 31, 2014.
c. (0.5 point) Calculate the policy year 2012 paid claims as of December 31, 2014.
"""


def test_transactions_copied_with_single_spaces():
    result = answer(SPACED_TRANSACTIONS, BY_YEAR)
    assert result.reported.calendar[2013] == 2000 - 1000 + 1000 + 7000
    assert result.reported.accident[2013] == 1000 + 3000 + 6000 + 500 + 2500
    assert result.paid.policy[2012] == 2000 + 4500 + 1000 + 3000
    assert result.case.calendar[2013] == 4000 + 7000


CHANGES_IN_CASE = """\
Given the following:

Claim ID\tAccident Date\tTransaction Date\tAmount Paid\tChange in Case Reserve
A\t05/01/2015\t06/01/2015\t100\t900
A\t05/01/2015\t02/01/2016\t600\t-400
A\t05/01/2015\t03/01/2017\t700\t-500
B\t03/15/2016\t04/01/2016\t0\t2,000
B\t03/15/2016\t08/01/2017\t1,500\t-1,000

Calculate accident year 2016 incurred losses as of December 31, 2016.
"""


def test_a_valuation_before_the_last_transaction():
    assert answer(CHANGES_IN_CASE, BY_YEAR, valued_at="12/31/2016").reported.accident[2016] == 2000


COLUMNS_BY_YEAR = """\
Given the following claim data:

| Claim | Accident Year | Report Year | 2016 Paid | 2016 Ending Case | 2017 Paid | 2017 Ending \
Case | 2018 Paid | 2018 Ending Case |
|---|---|---|---|---|---|---|---|---|
| 1 | 2016 | 2016 | 100 | 300 | 250 | 100 | 120 | 0 |
| 2 | 2016 | 2017 | | | 50 | 400 | 200 | 300 |
| 3 | 2017 | 2017 | | | 80 | 220 | 260 | 0 |
| 4 | 2018 | 2018 | | | | | 90 | 500 |

a. Construct the cumulative reported claims triangle by accident year.
b. Construct the cumulative paid claims triangle by report year.
"""


def test_triangles_from_a_pair_of_columns_for_each_year():
    result = answer(COLUMNS_BY_YEAR, BY_YEAR)
    reported = result.as_triangle("reported").values
    assert reported[0].tolist() == [100 + 300, 350 + 100 + 50 + 400, 470 + 250 + 300]
    assert result.as_triangle("paid", "report").values[1, :2].tolist() == [130, 130 + 460]


CALENDAR_TOTALS = """\
Given the following:
Calendar Year  Paid Claims  Case Outstanding at Year End
2013  4,000  9,000
2014  5,200  9,800
2015  6,100  9,300
Calculate the calendar year 2015 reported claims.
"""


def test_calendar_totals_say_that_the_first_opening_case_is_unknown():
    assert answer(CALENDAR_TOTALS, BY_YEAR).reported.calendar[2015] == 6100 + 9300 - 9800
    assert "start of 2013 is taken as 0" in shown(CALENDAR_TOTALS, BY_YEAR)


TRIANGLE_AND_COLUMN = """\
17. (2 points)
Given the following data as of December 31, 2016:
Cumulative Reported Claims ($000s)
Accident as of (months)
Year 12 24 36 48
2013 2,000 3,000 3,450 3,588
2014 2,200 3,410 3,887
2015 2,500 3,700
2016 2,700
Accident Paid Claims
Year ($000s)
2013 3,300
2014 3,100
2015 2,200
2016 900
• The 48-to-ultimate reported development factor is 1.02.
a. (1.25 points) Calculate the IBNR for accident year 2016 using the reported development \
technique with volume-weighted averages.
b. (0.75 point) Calculate total unpaid claims.
"""


def test_a_reported_triangle_with_a_column_of_paid_claims():
    result = answer(TRIANGLE_AND_COLUMN, TRIANGLES)
    first, second, rest = 10110 / 6700, 7337 / 6410, 3588 / 3450 * 1.02
    ultimates = [3588 * 1.02, 3887 * rest, 3700 * second * rest, 2700 * first * second * rest]
    assert result.ibnr.reported[2016] == approx(ultimates[-1] - 2700)
    assert result.unpaid.reported.sum() == approx(sum(ultimates) - 9500)
    assert "from triangles" in shown(TRIANGLE_AND_COLUMN, FROM_CDFS)


INCREMENTS_AND_CASE = """\
Incremental Paid Claims
Accident Year,0-12,12-24,24-36,36-48
2011,500,400,200,50
2012,600,450,240,
2013,550,470,,
2014,700,,,

Case Outstanding
Accident Year,12,24,36,48
2011,700,400,150,60
2012,800,480,170,
2013,790,450,,
2014,950,,,

There is no development on reported claims after 48 months.
The paid tail factor is 1.05.
Use a simple all-year average to estimate ultimate claims for accident year 2014 by the paid and \
by the reported development techniques.
"""


def test_incremental_payments_with_case_outstanding():
    paid = mean([900 / 500, 1050 / 600, 1020 / 550]) * mean([1100 / 900, 1290 / 1050])
    reported = mean([1300 / 1200, 1530 / 1400, 1470 / 1340]) * mean([1250 / 1300, 1460 / 1530])
    ultimates = answer(INCREMENTS_AND_CASE, TRIANGLES, average="simple").ultimates.loc[2014]
    assert ultimates.paid == approx(700 * paid * 1150 / 1100 * 1.05)
    assert ultimates.reported == approx(1650 * reported * 1210 / 1250)


LATEST_TWO = """\
Reported Claims
AY 12 24 36
2012 1,000 1,500 1,650
2013 1,200 1,860 2,083
2014 900 1,980 2,138
2015 1,300 1,976
2016 1,400
- Assume a tail factor of 1.03.
- Use a volume-weighted average of the latest two years.
Calculate IBNR for accident year 2016.
"""


def test_the_latest_two_years():
    ibnr = answer(LATEST_TWO, TRIANGLES, latest="2").ibnr.reported[2016]
    assert ibnr == approx(1400 * (3956 / 2200 * 4221 / 3840 * 1.03 - 1))


@pytest.mark.parametrize("link", ["2014:0", "2014:12-24", "2014:12 to 24"])
def test_a_link_ratio_is_left_out(link):
    ultimate = answer(LATEST_TWO, TRIANGLES, latest="4", exclude=link).ultimate[2016]
    assert ultimate == approx(1400 * 5336 / 3500 * 5871 / 5340 * 1.03)


def test_a_link_ratio_that_is_not_there_is_refused():
    assert "It has: 2015:12-24." in shown(LATEST_TWO, TRIANGLES, exclude="2015:24-36")


HALF_YEARS = """\
Cumulative Paid Claims
Accident Half-Year 6 12 18 24
2016-1 1,000 1,800 2,070 2,111
2016-2 900 1,980 2,277
2017-1 1,100 1,980
2017-2 950
There is no development after 24 months.
Calculate ultimate claims for accident year 2017, allowing for seasonality.
"""


def test_half_years_are_worked_a_season_at_a_time():
    assert "pool all the seasons" in shown(HALF_YEARS, TRIANGLES)
    result = answer(HALF_YEARS, TRIANGLES, exclude="2016H1:6-12, 2017H1:6-12")
    assert result.ultimate.iloc[2:].sum() == approx((1980 + 950 * 2.2) * 1.15 * 2111 / 2070)


CDFS = """\
Given the following as of December 31, 2012:
Accident Paid Reported Paid CDF Reported CDF
Year Claims Claims to Ultimate to Ultimate
2010 8,000 9,500 1.250 1.050
2011 5,500 8,400 1.900 1.250
2012 2,400 6,000 4.500 1.800
a. Calculate IBNR for each year using the paid development technique.
b. Calculate unpaid claims using the reported development technique.
"""


def test_cdfs_under_two_line_headings():
    result = answer(CDFS, FROM_CDFS)
    assert result.ibnr.paid.tolist() == approx([10000 - 9500, 10450 - 8400, 10800 - 6000])
    assert result.unpaid.reported.tolist() == approx([9975 - 8000, 10500 - 5500, 10800 - 2400])


SELECTED_FACTORS = """\
Given the following information as of December 31, 2018:

Accident Year\tReported Claims\tCase Outstanding
2016\t4,200\t600
2017\t3,900\t1,400
2018\t2,800\t1,900

Selected reported age-to-age factors
12-24\t24-36\t36-48\t48-Ult
1.500\t1.200\t1.050\t1.010

Calculate the total unpaid claim estimate using the reported claim development technique.
"""


def test_selected_factors_with_case_outstanding():
    ultimate = (4200 + (3900 + 2800 * 1.5) * 1.2) * 1.05 * 1.01
    assert answer(SELECTED_FACTORS, FROM_CDFS).unpaid.reported.sum() == approx(ultimate - 7000)
    assert "from latest amounts and CDFs" in shown(SELECTED_FACTORS, TRIANGLES)


PER_CENTS = """\
Given the following as of December 31, 2015:
Accident Year  Reported Claims  Paid Claims  Percent Reported  Percent Paid
2013  9,000  7,000  90%  70%
2014  7,500  4,400  75%  40%
2015  4,400  1,800  40%  15%
Calculate IBNR using the reported and the paid development techniques.
"""


def test_per_cents_reported_and_paid():
    ibnr = answer(PER_CENTS, FROM_CDFS).ibnr.loc[2015]
    assert ibnr.tolist() == approx([4400 / 0.4 - 4400, 1800 / 0.15 - 4400])


LINK_RATIOS = """\
Given the following reported claims age-to-age factors:
Accident Year 12-24 24-36 36-48
2010 1.620 1.210 1.050
2011 1.580 1.190 1.040
2012 2.100 1.230
2013 1.600

• Accident year 2014 reported claims at 12 months are $5,000.
• Tail factor is 1.01.
Calculate ultimate claims for accident year 2014 using a simple average of the factors.
"""


def test_link_ratios_that_the_reader_averages():
    typed = "12-24:1.725, 24-36:1.21, 36-48:1.045, 48-ult:1.01"
    result = answer(LINK_RATIOS, FROM_CDFS, reported_factors=typed)
    assert result.ultimate[2014] == approx(5000 * 1.725 * 1.21 * 1.045 * 1.01)


CASE_ADEQUACY = """\
Given the following:
Cumulative Paid Claims ($000) as of (months)
Accident Year 12 24 36
2015 1,000 2,100 2,900
2016 1,100 2,310
2017 1,210
Cumulative Reported Claims ($000) as of (months)
Accident Year 12 24 36
2015 2,500 3,100 3,400
2016 2,750 3,700
2017 3,500
Open Claim Counts as of (months)
Accident Year 12 24 36
2015 150 50 20
2016 157 52
2017 165
• Annual severity trend is 5%.
a. Evaluate whether there has been a change in case outstanding adequacy.
b. Briefly describe the effect on the reported development technique.
"""


def test_case_adequacy():
    result = answer(CASE_ADEQUACY, DIAGNOSTICS)
    assert result.triangles["average_case"][12].tolist() == approx([10, 1650 / 157, 2290 / 165])
    assert result.changes["average_case"].loc[2016, 24] == approx(1390 / 52 / 20 - 1)


SETTLEMENT = """\
Closed Claim Counts
| Accident Year | 12 Months | 24 Months | 36 Months |
|---|---|---|---|
| 2008 | 300 | 480 | 570 |
| 2009 | 310 | 540 | |
| 2010 | 380 | | |

Reported Claim Counts
| Accident Year | 12 Months | 24 Months | 36 Months |
|---|---|---|---|
| 2008 | 500 | 590 | 600 |
| 2009 | 520 | 610 | |
| 2010 | 540 | | |

Use a diagnostic to assess whether the rate of claim settlement has changed.
"""


def test_the_speed_of_settlement():
    closed = answer(SETTLEMENT, DIAGNOSTICS).triangles["closed_to_reported"]
    assert closed[12].tolist() == approx([300 / 500, 310 / 520, 380 / 540])


RATE_CHANGES = """\
Given the following:
Reported Claims ($000)
Accident Year 12 24 36
2011 3,000 4,200 4,800
2012 3,400 4,900
2013 4,100

Calendar Year   Earned Premium ($000)   Rate Change
2011   8,000   0%
2012   8,600   5%
2013   9,500   10%

Rate changes take effect on all earned premium on January 1.
Calculate the triangle of reported claims to on-level earned premium, and comment.
"""


def test_rate_changes_put_the_premium_on_level():
    ratios = answer(RATE_CHANGES, DIAGNOSTICS).triangles["reported_to_premium"][12]
    assert ratios.tolist() == approx([3000 / (8000 * 1.05 * 1.1), 3400 / (8600 * 1.1), 4100 / 9500])


def test_a_dated_rate_change_is_earned_over_a_year():
    typed = {"rate_changes": "2012-01-01:10%", "earned_changes": "none"}
    ratios = answer(RATE_CHANGES, DIAGNOSTICS, **typed).triangles["reported_to_premium"][12]
    assert ratios.tolist() == approx([3000 / 8800, 3400 / (8600 * 1.1 / 1.05), 4100 / 9500])


def test_typed_on_level_factors_outrank_rate_changes():
    result = answer(RATE_CHANGES, DIAGNOSTICS, on_level="1.25, 1.1, 1")
    assert result.triangles["reported_to_premium"].loc[2011, 12] == approx(3000 / 10000)
    assert any("rate changes are not used" in note for note in result.warnings)
