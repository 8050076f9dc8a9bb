"""Chapter 19: questions of our own in the exam's style, through the form, against arithmetic."""

from math import exp

from asking import filled
from pytest import approx

CASE, SETTLEMENT, BOTH = "berquist_sherman_case", "berquist_sherman_settlement", "berquist_sherman"


def answer(page, method, **typed):
    form = filled(page, method, **typed)
    assert form._solved, form._panels["result"].content.text
    return form._solved.result


def newest(oldest, middle, latest):
    """The newest of three years' ultimate, by volume-weighted factors."""
    return latest * (oldest[1] + middle[1]) / (oldest[0] + middle[0]) * oldest[2] / oldest[1]


def restated(paid, counts, averages, growth):
    """The same after the case adjustment. Cells are listed row by row, and averages by age."""
    ages, years_back = [0, 1, 2, 0, 1, 0], [2, 1, 0, 1, 0, 0]
    cells = [paid[k] + counts[k] * averages[ages[k]] / growth ** years_back[k] for k in range(6)]
    return newest(cells[:3], cells[3:5], cells[5])


def line(x, x0, y0, x1, y1):
    return y0 + (x - x0) / (x1 - x0) * (y1 - y0)


def curve(x, x0, y0, x1, y1):
    return y0 * (y1 / y0) ** ((x - x0) / (x1 - x0))


SPACED = """\
21. (2.5 points)
Given the following information as of December 31, 2014:
Cumulative Paid Claims ($000)
Accident as of (months)
Year 12 24 36
2012 1,200 3,100 4,400
2013 1,300 3,350
2014 1,380
Case Outstanding ($000)
Accident as of (months)
Year 12 24 36
2012 2,000 1,500 600
2013 2,200 2,100
2014 3,000
Open Claim Counts
Accident as of (months)
Year 12 24 36
2012 200 100 30
2013 210 105
2014 215
• Selected annual severity trend = 6%
• 36-to-ultimate reported development factor = 1.05
a. (2 points)
Estimate the ultimate claims for accident year 2014 using the Berquist-Sherman case \
outstanding adjustment.
b. (0.5 point)
Briefly describe the effect on the unadjusted reported development technique.
"""


def test_case_outstanding_under_headings_of_two_lines():
    paid, counts = [1200, 3100, 4400, 1300, 3350, 1380], [200, 100, 30, 210, 105, 215]
    ultimate = 1.05 * restated(paid, counts, [3000 / 215, 20, 20], 1.06)
    assert answer(SPACED, CASE).ultimate[2014] == approx(ultimate)


TABS = """\
Cumulative Reported Claims
Accident Year\t12\t24\t36
2015\t5,000\t7,400\t8,300
2016\t5,400\t8,900
2017\t6,900

Cumulative Paid Claims
Accident Year\t12\t24\t36
2015\t2,000\t5,000\t7,500
2016\t2,150\t5,400
2017\t2,300

Reported Claim Counts
Accident Year\t12\t24\t36
2015\t400\t480\t500
2016\t410\t492
2017\t420

Closed Claim Counts
Accident Year\t12\t24\t36
2015\t200\t380\t480
2016\t205\t390
2017\t210

The annual severity trend is 5%. There is no development after 36 months.
Calculate the IBNR for accident year 2017, adjusting for the change in case reserve adequacy.
"""


def test_open_counts_from_reported_and_closed():
    paid, counts = [2000, 5000, 7500, 2150, 5400, 2300], [200, 100, 20, 205, 102, 210]
    ultimate = restated(paid, counts, [4600 / 210, 3500 / 102, 40], 1.05)
    assert answer(TABS, CASE).reserve[2017] == approx(ultimate - 6900)


MARKDOWN = """\
Given the following:

**Average Case Outstanding per Open Claim**

| Accident Year | 12 Months | 24 Months | 36 Months |
|---|---|---|---|
| 2008 | $4,000 | $7,000 | $9,000 |
| 2009 | $4,200 | $9,450 | |
| 2010 | $5,750 | | |

**Number of Open Claims**

| Accident Year | 12 Months | 24 Months | 36 Months |
|---|---|---|---|
| 2008 | 150 | 70 | 20 |
| 2009 | 160 | 75 | |
| 2010 | 155 | | |

**Cumulative Paid Losses ($000)**

| Accident Year | 12 Months | 24 Months | 36 Months |
|---|---|---|---|
| 2008 | 400 | 950 | 1,400 |
| 2009 | 440 | 1,050 | |
| 2010 | 460 | | |

- Severity trend is 4% per year.

Use the Berquist-Sherman method to construct the adjusted reported triangle and estimate 2010 \
ultimate losses.
"""


def test_averages_in_dollars_and_payments_in_thousands():
    paid, counts = [400, 950, 1400, 440, 1050, 460], [150, 70, 20, 160, 75, 155]
    ultimate = 1000 * restated(paid, counts, [5.75, 9.45, 9], 1.04)
    assert answer(MARKDOWN, CASE).ultimate[2010] == approx(ultimate)


FOUR_YEARS = """\
Given the following data:
Cumulative Closed Claim Counts
Accident
Year 12 24 36 48
2010 300 480 570 600
2011 320 520 624
2012 350 595
2013 396
Cumulative Paid Claims ($000s)
Accident
Year 12 24 36 48
2010 900 2,100 3,000 3,500
2011 1,000 2,400 3,500
2012 1,150 2,950
2013 1,450
Accident Ultimate
Year Claim Counts
2010 600
2011 640
2012 700
2013 720
• The relationship between closed counts and paid claims is linear.
• There is no development beyond 48 months.
Calculate the unpaid claims for accident year 2013 using the Berquist-Sherman paid claim \
development adjustment.
"""


def test_faster_settlement_on_a_line():
    at_12 = line(330, 300, 900, 480, 2100) + line(352, 320, 1000, 520, 2400)
    at_12 += line(385, 350, 1150, 595, 2950)
    at_24 = line(510, 480, 2100, 570, 3000) + line(544, 520, 2400, 624, 3500)
    at_36 = line(585, 570, 3000, 600, 3500)
    ultimate = 1450 * (at_24 + 2950) / at_12 * (at_36 + 3500) / at_24 * 3500 / at_36
    assert answer(FOUR_YEARS, SETTLEMENT).unpaid[2013] == approx(ultimate - 1450)


CSV = """\
Claim Disposal Rates
Accident Year,12,24,36
2016,0.50,0.80,0.95
2017,0.48,0.74
2018,0.42

Cumulative Paid Claims
Accident Year,12,24,36
2016,3000,6600,9000
2017,3100,6300
2018,2800

The 36-ultimate paid tail factor is 1.10.
Use linear interpolation. Estimate ultimate claims for accident year 2018, adjusting for the \
change in settlement rates.
"""


def test_slower_settlement_from_disposal_rates_alone():
    oldest = [3000 * 0.42 / 0.5, line(0.74, 0.5, 3000, 0.8, 6600), 9000]
    ultimate = 1.1 * newest(oldest, [3100 * 0.42 / 0.48, 6300], 2800)
    assert answer(CSV, SETTLEMENT).ultimate[2018] == approx(ultimate)


EXPONENTIAL = """\
Given the following information:
Closed Claim Counts
AY 12 24 36
2013 500 800 950
2014 540 900
2015 660
Paid Claims ($000)
AY 12 24 36
2013 1,000 2,460 3,860
2014 1,150 3,050
2015 1,650
AY Ultimate Claim Counts
2013 1,000
2014 1,050
2015 1,100
Use exponential interpolation between adjacent maturities.
Tail factor is 1.15.
a. Calculate the adjusted paid triangle.
b. Estimate the ultimate claims for accident year 2015.
"""


def test_exponential_interpolation():
    oldest = [curve(600, 500, 1000, 800, 2460), curve(6000 / 7, 800, 2460, 950, 3860), 3860]
    ultimate = 1.15 * newest(oldest, [curve(630, 540, 1150, 900, 3050), 3050], 1650)
    result = answer(EXPONENTIAL, SETTLEMENT, interpolation="exponential")
    assert result.ultimate[2015] == approx(ultimate)


TWO_CHANGES = """\
Given the following as of December 31, 2018:
Cumulative Paid Claims ($000)
Accident Year 12 24 36
2016 1,000 2,600 4,000
2017 1,100 3,300
2018 1,700
Cumulative Reported Claims ($000)
Accident Year 12 24 36
2016 2,800 3,900 4,300
2017 3,000 4,700
2018 4,100
Closed Claim Counts
Accident Year 12 24 36
2016 200 400 480
2017 210 442
2018 270
Reported Claim Counts
Accident Year 12 24 36
2016 450 490 500
2017 468 510
2018 486
Accident Year Ultimate Claim Counts
2016 500
2017 520
2018 540
• Annual severity trend: 3%
• Paid claims are linearly related to closed counts between evaluations.
• Tail factor: 1.01
Estimate IBNR for 2018, adjusting for changes in both settlement rates and case outstanding \
adequacy.
"""


def test_both_adjustments():
    paid = [
        1400,
        line(425, 400, 2600, 480, 4000),
        4000,
        line(260, 210, 1100, 442, 3300),
        3300,
        1700,
    ]
    ultimate = 1.01 * restated(paid, [200, 65, 20, 208, 68, 216], [2400 / 216, 1400 / 68, 15], 1.03)
    assert answer(TWO_CHANGES, BOTH).reserve[2018] == approx(ultimate - 4100)


AVERAGES = """\
Given the following:
Average Case Outstanding
Accident Year 12 24 36
2005 8,000 12,000 15,000
2006 8,400 15,400
2007 11,025
The selected severity trend is 5%.
Calculate the adjusted average case outstanding triangle using the Berquist-Sherman technique.
"""


def test_only_the_averages():
    averages = answer(AVERAGES, CASE).exhibit["adjusted_average"]
    assert averages.loc[2005].tolist() == approx([11025 / 1.05**2, 15400 / 1.05, 15000])


NO_TREND = """\
Unadjusted Reported Claims ($000)
Accident Year 12 24 36
2011 3,000 4,600 5,200
2012 3,250 5,500
2013 4,300
Paid Claims ($000)
Accident Year 12 24 36
2011 1,000 2,800 4,500
2012 1,080 3,030
2013 1,170
Open Claim Counts
Accident Year 12 24 36
2011 100 60 14
2012 100 60
2013 100
Average Paid Claim Severity
Accident Year 12 24 36
2011 5,000 9,000 12,000
2012 5,400 9,720
2013 5,832
a. Evaluate whether case outstanding adequacy has changed.
b. Estimate ultimate claims for 2013 with the Berquist-Sherman adjustment. Justify the trend \
selected.
"""


def test_a_trend_to_be_judged():
    paid, counts = [1000, 2800, 4500, 1080, 3030, 1170], [100, 60, 14, 100, 60, 100]
    ultimate = 1000 * restated(paid, counts, [31.3, 2470 / 60, 50], 5400 / 5000)
    assert answer(NO_TREND, CASE).ultimate[2013] == approx(ultimate)


HALF_DONE = """\
Given the following:
Adjusted Paid Claims ($000)
Accident Year 12 24 36
2016 1,400 2,950 4,000
2017 1,470 3,300
2018 1,700
Adjusted Open Claim Counts
Accident Year 12 24 36
2016 200 65 20
2017 208 68
2018 216
Unadjusted Average Case Outstanding ($000)
Accident Year 12 24 36
2016 7.2 14.4 15.0
2017 7.4 20.6
2018 11.1
• Annual severity trend is 3%.
Calculate the adjusted reported triangle and the ultimate claims for accident year 2018.
"""


def test_the_settlement_adjustment_already_made():
    paid, counts = [1400, 2950, 4000, 1470, 3300, 1700], [200, 65, 20, 208, 68, 216]
    result = answer(
        HALF_DONE, CASE, paid="Adjusted Paid Claims", open_counts="Adjusted Open Claim Counts"
    )
    assert result.ultimate[2018] == approx(restated(paid, counts, [11.1, 20.6, 15], 1.03))


INCREMENTAL = """\
Given the following information:
Incremental Closed Claim Counts
Accident Year 0-12 12-24 24-36
2009 100 60 40
2010 110 88
2011 144
Incremental Paid Claims
Accident Year 0-12 12-24 24-36
2009 500 600 800
2010 580 1,000
2011 900
Cumulative Reported Claim Counts
Accident Year 12 24 36
2009 160 200 200
2010 176 220
2011 192
Assume no development after 36 months. Use a simple average of the age-to-age factors.
Using the Berquist-Sherman technique with linear interpolation, calculate total unpaid claims.
"""


def test_increments_and_a_simple_average():
    first, second = (1500 / 700 + 1580 / 830) / 2, 1900 / 1500
    unpaid = 900 * (first * second - 1) + 1580 * (second - 1)
    assert answer(INCREMENTAL, SETTLEMENT, average="simple").total_reserve == approx(unpaid)


ONE_CURVE = """\
Closed Claim Counts
Accident Year 12 24 36
2013 500 800 950
2014 540 900
2015 660
Cumulative Paid Claims
Accident Year 12 24 36
2013 1,000 2,460 3,860
2014 1,120 3,300
2015 1,620
Accident Year Ultimate Claim Counts
2013 1,000
2014 1,050
2015 1,100
• Paid claims = a × e^(b × closed counts) for all accident years
• a = 223
• b = 0.003
Estimate the ultimate claims for accident year 2015 using the Berquist-Sherman technique.
"""


def test_one_curve_for_every_year():
    oldest = [223 * exp(0.003 * 600), 223 * exp(0.003 * 6000 / 7), 3860]
    ultimate = newest(oldest, [223 * exp(0.003 * 630), 3300], 1620)
    assert answer(ONE_CURVE, SETTLEMENT, curve="223, 0.003").ultimate[2015] == approx(ultimate)
