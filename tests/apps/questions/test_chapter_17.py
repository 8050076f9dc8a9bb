"""Chapter 17: questions of our own in the exam's style, through the form, against arithmetic."""

from statistics import mean

from asking import filled
from pytest import approx

ON_LEVEL, EXPECTED = "on_level_factors", "expected_claims"
BF, CAPE_COD = "trended_bornhuetter_ferguson", "trended_cape_cod"


def shown(page, method, **typed):
    return filled(page, method, **typed)._panels["result"].content.text


def answer(page, method, **typed):
    form = filled(page, method, **typed)
    assert form._solved, form._panels["result"].content.text
    return form._solved.result


RATE_HISTORY_ANNUAL = """\
Given the following information:
Calendar Year\tEarned Premium
2013\t$12,000
2014\t$13,500
2015\t$14,100

Effective Date\tRate Change
July 1, 2013\t+6.0%
October 1, 2014\t-3.0%

• All policies are annual and are written uniformly throughout the year.
Calculate the on-level earned premium for each calendar year using the parallelogram method.
"""


def test_rate_history_annual():
    levels = [0.875 + 0.125 * 1.06, 0.125 + 0.84375 * 1.06 + 0.03125 * 1.06 * 0.97]
    levels.append(0.28125 * 1.06 + 0.71875 * 1.06 * 0.97)
    assert answer(RATE_HISTORY_ANNUAL, ON_LEVEL).factors.tolist() == approx(
        [1.06 * 0.97 / x for x in levels]
    )
    assert f"{14100 * 1.06 * 0.97 / levels[2]:,.0f}" in shown(RATE_HISTORY_ANNUAL, ON_LEVEL)


SIX_MONTH_IN_SENTENCES = """\
An insurer writes six-month policies evenly through the year.
• Rates were increased by 8% on October 1, 2011.
• Rates were decreased by 4% on April 1, 2012.
• Calendar year 2012 earned premium is $2,500,000.
a. (1.5 points) Calculate the calendar year 2012 earned premium at current rate level.
b. (0.5 point) Briefly describe one assumption of the parallelogram method.
"""


def test_six_month_in_sentences():
    average = 0.0625 + 0.4375 * 1.08 + 0.5 * 1.08 * 0.96
    assert f"{2_500_000 * 1.08 * 0.96 / average:,.0f}" in shown(SIX_MONTH_IN_SENTENCES, ON_LEVEL)


LAW_CHANGE_IN_FORCE = """\
• Calendar year 2015 earned premium is $900,000.
• All policies are annual.
• A +10% rate change was effective January 1, 2015.
• A law change mandated a rate decrease of 5% on July 1, 2015, applicable to all in-force policies.
Calculate the on-level earned premium for calendar year 2015.
"""


def test_law_change_in_force():
    average = 0.375 + 0.125 * 1.1 + 0.125 * 0.95 + 0.375 * 1.1 * 0.95
    assert answer(LAW_CHANGE_IN_FORCE, ON_LEVEL).factors[2015] == approx(1.045 / average)


ON_LEVEL_PREMIUM_GIVEN = """\
17. (2 points)
Given the following information as of December 31, 2016:
Accident On-Level Earned Ultimate
Year Premium ($000) Claims ($000)
2013 8,400 5,210
2014 8,650 5,480
2015 8,900 5,300
2016 9,300
• The annual claim trend is 4%.
Calculate the ultimate claims for accident year 2016 using the expected claims technique.
"""


def test_on_level_premium_given():
    ratio = mean([5210 * 1.04**3 / 8400, 5480 * 1.04**2 / 8650, 5300 * 1.04 / 8900])
    assert answer(ON_LEVEL_PREMIUM_GIVEN, EXPECTED).ultimate[2016] == approx(ratio * 9300)


EXPOSURES_FREQUENCY_SEVERITY = """\
Accident Earned Ultimate
Year Exposures Claims
2008 5,000 1,900,000
2009 5,200 2,100,000
2010 5,150 2,150,000
2011 5,400
• Annual frequency trend = -1%
• Annual severity trend = +6%
Use the expected claims technique to estimate ultimate claims for accident year 2011.
"""


def test_exposures_frequency_severity():
    t = 0.99 * 1.06
    cost = 1000 * mean([1900 * t**3 / 5000, 2100 * t**2 / 5200, 2150 * t / 5150])
    assert answer(EXPOSURES_FREQUENCY_SEVERITY, EXPECTED).ultimate[2011] == approx(cost * 5400)


PAYROLL = """\
A self-insured employer has the following workers compensation experience as of December 31, 2014:
Accident Year\tPayroll ($000)\tReported Claims ($000)\tReported CDF
2011\t30,000\t610\t1.10
2012\t31,500\t560\t1.30
2013\t33,000\t470\t1.70
2014\t35,000\t260\t3.00
• The annual payroll trend is 2.5%.
• The annual loss trend is 5%.
Using an average of accident years 2011 through 2013, calculate the IBNR for accident year \
2014 by the expected claims technique.
"""


def test_payroll():
    t = 1.05 / 1.025
    costs = [610 * 1.1 * t**3 / 30000, 560 * 1.3 * t**2 / 31500, 470 * 1.7 * t / 33000]
    result = answer(PAYROLL, EXPECTED)
    assert result.ibnr[2014] == approx(mean(costs) * 35000 - 260)
    page = PAYROLL.partition("Using")[0]
    assert f"{costs[0]:.6f}" in shown(page, EXPECTED)


PAID_AND_REPORTED_AVERAGED = """\
Accident Year,Earned Premium,Rate Change,Reported Claims,Paid Claims,Reported CDF,Paid CDF
2005,5600,,3500,2900,1.05,1.30
2006,6000,7%,3100,2100,1.25,1.80
2007,6300,4%,2300,1100,1.80,3.60
Rate changes are on an earned basis. Loss trend is 3% annually.
The initial estimate of ultimate claims is the average of the paid and reported \
development techniques.
Using a straight average of all years, calculate the unpaid claims for accident year 2007 \
by the expected claims technique.
"""


def test_paid_and_reported_averaged():
    ratios = [
        mean([3500 * 1.05, 2900 * 1.3]) * 1.03**2 / (5600 * 1.07 * 1.04),
        mean([3100 * 1.25, 2100 * 1.8]) * 1.03 / (6000 * 1.04),
        mean([2300 * 1.8, 1100 * 3.6]) / 6300,
    ]
    assert answer(PAID_AND_REPORTED_AVERAGED, EXPECTED).reserve[2007] == approx(
        mean(ratios) * 6300 - 1100
    )


RATIOS_GIVEN = """\
Accident Year\tEarned Premium\tOn-Level Factor\tUltimate Claim Ratio
2009\t20,000\t1.15\t62%
2010\t21,000\t1.08\t66%
2011\t23,000\t1.03\t67%
2012\t24,000\t1.00\t
The annual loss ratio trend is 4%.
Calculate the expected claims for accident year 2012.
"""


def test_ratios_given():
    ratio = mean([0.62 * 1.04**3 / 1.15, 0.66 * 1.04**2 / 1.08, 0.67 * 1.04 / 1.03])
    assert answer(RATIOS_GIVEN, EXPECTED).ultimate[2012] == approx(ratio * 24000)


RATE_LEVEL_INDEX = """\
Accident Year | Earned Premium | Average Rate Level | Ultimate Claims
2014 | 6,000 | 1.000 | 4,100
2015 | 6,500 | 1.050 | 4,400
2016 | 7,300 | 1.155 |
Claims inflation is 3% a year.
Calculate the expected claims for accident year 2016.
"""


def test_rate_level_index():
    ratio = mean([4100 * 1.03**2 / (6000 * 1.155), 4400 * 1.03 / (6500 * 1.155 / 1.05)])
    assert answer(RATE_LEVEL_INDEX, EXPECTED).ultimate[2016] == approx(ratio * 7300)


LEGISLATION_IN_WORDS = """\
Accident Year  On-Level Earned Premium  Ultimate Claims
2011  5,000  3,000
2012  5,200  3,300
2013  5,500  2,700
• Annual severity trend is 5%.
• Legislation effective January 1, 2013 is expected to reduce claim severity by 25%.
Calculate the expected claims for accident year 2012.
"""


def test_legislation_in_words():
    ratio = mean([3000 * 1.05**2 * 0.75 / 5000, 3300 * 1.05 * 0.75 / 5200, 2700 / 5500])
    assert answer(LEGISLATION_IN_WORDS, EXPECTED).ultimate[2012] == approx(
        ratio / (1.05 * 0.75) * 5200
    )


BF_RATIO_GIVEN = """\
Given the following as of December 31, 2009:
Accident Earned Paid Reported Paid Reported
Year Premium Claims Claims CDF CDF
2007 9,000 4,300 5,400 1.400 1.100
2008 9,600 3,000 4,700 2.100 1.350
2009 10,200 1,400 3,200 4.500 2.000
• The expected claim ratio is 65% for all years.
a. Calculate the IBNR for accident year 2009 using the reported Bornhuetter-Ferguson technique.
"""


def test_bf_ratio_given():
    exhibit = answer(BF_RATIO_GIVEN, BF).exhibit
    assert exhibit["reported_ibnr"][2009] == approx(0.65 * 10200 * 0.5)
    paid = answer(BF_RATIO_GIVEN.replace("using the reported", "using the paid"), BF).exhibit
    assert paid["paid_ibnr"][2009] == approx(1400 + 0.65 * 10200 * (1 - 1 / 4.5) - 3200)


PERCENT_UNREPORTED = """\
Accident Year\tEarned Premium\tExpected Loss Ratio\tReported Losses\tPercent Unreported
2003\t5,000\t70%\t3,100\t10%
2004\t5,400\t72%\t2,500\t35%
2005\t6,000\t75%\t1,500\t60%
Using the Bornhuetter-Ferguson method, calculate the total IBNR.
"""


def test_percent_unreported():
    assert answer(PERCENT_UNREPORTED, BF).reserve.sum() == approx(
        350 + 5400 * 0.72 * 0.35 + 4500 * 0.6
    )


BENKTANDER_RATIO_OF_ONE_YEAR = """\
Accident Year  Earned Premium  On-Level Factor  Reported Claims  CDF to Ultimate
2016           7,000           1.09             4,200            1.12
2017           7,300           1.04             3,600            1.45
2018           7,700           1.00             2,300            2.20
- The expected claim ratio for accident year 2016 is 68%.
- Claims trend is 5% per year.
a. Calculate accident year 2018 ultimate claims using the Bornhuetter-Ferguson technique.
b. Calculate accident year 2018 ultimate claims using the Benktander technique.
"""


def test_benktander_ratio_of_one_year():
    first = 2300 + 0.68 * 1.05**2 / 1.09 * 7700 * (1 - 1 / 2.2)
    assert answer(BENKTANDER_RATIO_OF_ONE_YEAR, BF, rounds="1").ultimate[2018] == approx(first)
    assert answer(BENKTANDER_RATIO_OF_ONE_YEAR, BF).ultimate[2018] == approx(
        2300 + first * (1 - 1 / 2.2)
    )


ONE_YEAR_IN_BULLETS = """\
Given the following for accident year 2013 as of December 31, 2013:
• Earned premium = $4,000,000
• Reported claims = $1,150,000
• Expected claim ratio = 70%
• Reported 12-to-ultimate development factor = 2.50
a. Calculate ultimate claims using the Bornhuetter-Ferguson technique.
b. Calculate ultimate claims using the Benktander technique.
"""


def test_one_year_in_bullets():
    first, text = 1_150_000 + 0.6 * 2_800_000, shown(ONE_YEAR_IN_BULLETS, BF)
    assert f"{first:,.0f}" in text and f"{1_150_000 + 0.6 * first:,.0f}" in text


BENEFIT_RISE_MID_YEAR = """\
Accident On-Level Reported Percent
Year Premium Claims Reported
2016 5,000 2,970 90%
2017 5,200 2,555 70%
2018 5,500 1,700 40%
• A benefit change increased losses by 10% for accidents on or after July 1, 2017.
• Loss trend is 4% per year.
• The expected claim ratio is to be based on accident years 2016 and 2017.
Calculate the accident year 2018 IBNR using the Bornhuetter-Ferguson technique.
"""


def test_benefit_rise_mid_year():
    ratio = mean([3300 * 1.04**2 * 1.1 / 5000, 3650 * 1.04 * (1.1 / 1.05) / 5200])
    assert answer(BENEFIT_RISE_MID_YEAR, BF).reserve[2018] == approx(ratio * 5500 * 0.6)


CAPE_COD_PLAIN = """\
Accident Year,On-Level Earned Premium,Reported Claims,Percent Reported
2010,6000,3900,90%
2011,6300,3100,70%
2012,6800,1750,40%
Use the Stanard-Buhlmann technique to estimate the total IBNR as of December 31, 2012.
"""


def test_cape_cod_plain():
    used_up = 6000 * 0.9 + 6300 * 0.7 + 6800 * 0.4
    assert answer(CAPE_COD_PLAIN, CAPE_COD).reserve.sum() == approx(
        8750 / used_up * (19100 - used_up)
    )
    assert f"8,750 / {used_up:,.0f}" in shown(CAPE_COD_PLAIN, CAPE_COD)


CAPE_COD_REFORM_SENTENCE = """\
Given the following data as of December 31, 2017:
Accident Earned On-Level Reported Reported CDF
Year Premium Factor Claims to Ultimate
2015 11,000 1.120 7,200 1.150
2016 11,500 1.050 5,100 1.450
2017 12,400 1.000 3,300 2.300
• Annual pure premium trend is 3%.
• Tort reform reduced claim costs by 20% for accidents occurring on or after January 1, 2016.
a. (2 points) Calculate the IBNR for accident year 2015 using the Cape Cod technique.
b. (0.5 point) Calculate the ultimate claims for accident year 2017.
"""


def test_cape_cod_reform_sentence():
    claims = 7200 * 1.03**2 * 0.8 + 5100 * 1.03 + 3300
    ratio = claims / (11000 * 1.12 / 1.15 + 11500 * 1.05 / 1.45 + 12400 / 2.3)
    result = answer(CAPE_COD_REFORM_SENTENCE, CAPE_COD)
    assert result.reserve[2015] == approx(ratio * 1.12 / (1.03**2 * 0.8) * 11000 * (1 - 1 / 1.15))
    assert result.ultimate[2017] == approx(3300 + ratio * 12400 * (1 - 1 / 2.3))


CAPE_COD_FACTOR_COLUMNS = """\
| Accident Year | Earned Premium | On-Level Adjustment | Reported Claims | Pure Premium \
Trend Factor | Tort Reform Factor | % Reported |
|---|---|---|---|---|---|---|
| 2012 | 4,000 | 1.100 | 2,400 | 1.061 | 0.900 | 85% |
| 2013 | 4,200 | 1.040 | 2,050 | 1.030 | 0.950 | 65% |
| 2014 | 4,500 | 1.000 | 1,300 | 1.000 | 1.000 | 40% |

Calculate the ultimate claims for accident year 2013 using the Cape Cod technique.
"""


def test_cape_cod_factor_columns():
    claims = 2400 * 1.061 * 0.9 + 2050 * 1.03 * 0.95 + 1300
    ratio = claims / (4000 * 1.1 * 0.85 + 4200 * 1.04 * 0.65 + 4500 * 0.4)
    ibnr = ratio * 1.04 / (1.03 * 0.95) * 4200 * 0.35
    assert answer(CAPE_COD_FACTOR_COLUMNS, CAPE_COD).ultimate[2013] == approx(2050 + ibnr)


CAPE_COD_TRIANGLE_RATE_CHANGE = """\
Cumulative Reported Claims ($000)
Accident
Year 12 Months 24 Months 36 Months
2014 2,000 3,000 3,450
2015 2,200 3,300
2016 2,500

Calendar Earned
Year Premium ($000)
2014 5,500
2015 5,900
2016 6,400
• A rate change of +5% took effect on January 1, 2015. There were no other rate changes.
• All policies are annual.
• The annual loss trend is 2%.
• The 36-to-ultimate tail factor is 1.04.
Calculate the accident year 2016 IBNR using the Cape Cod technique.
"""


def test_cape_cod_triangle_rate_change():
    used_up = (
        5500 * 1.05 / 1.04 + 5900 * (1.05 / 1.025) / (1.04 * 1.15) + 6400 / (1.04 * 1.15 * 1.5)
    )
    ratio = (3450 * 1.02**2 + 3300 * 1.02 + 2500) / used_up
    ibnr = ratio * 6400 * (1 - 1 / (1.04 * 1.15 * 1.5))
    assert answer(CAPE_COD_TRIANGLE_RATE_CHANGE, CAPE_COD).reserve[2016] == approx(ibnr)


FACTORS_BY_AGE_PREMIUM_TREND = """\
Given the following information as of December 31, 2018:
Accident On-Level Reported
Year Earned Premium Claims
2016 8,000 5,000
2017 8,300 4,300
2018 8,800 2,900

Age (months) 12 24 36
Cumulative development factor 2.10 1.40 1.10

5% Annual loss trend
2% Annual premium trend
Calculate the ultimate claims for accident year 2018 using the Cape Cod technique.
"""


def test_factors_by_age_premium_trend():
    claims = 5000 * 1.05**2 + 4300 * 1.05 + 2900
    ratio = claims / (8000 * 1.02**2 / 1.1 + 8300 * 1.02 / 1.4 + 8800 / 2.1)
    assert answer(FACTORS_BY_AGE_PREMIUM_TREND, CAPE_COD).ultimate[2018] == approx(
        2900 + ratio * 8800 * (1 - 1 / 2.1)
    )


AGE_TO_AGE_FACTORS = """\
Accident Year  On-Level Earned Premium  Reported Claims as of December 31, 2015
2013  7,000  4,000
2014  7,200  3,300
2015  7,500  1,900

Selected reported age-to-age factors
12-24  24-36  36-Ult
1.60   1.20   1.05

Claims are expected to increase 4% per year.
Calculate the Cape Cod IBNR for accident year 2015.
"""


def test_age_to_age_factors():
    cdf = 1.05 * 1.2 * 1.6
    ratio = (4000 * 1.04**2 + 3300 * 1.04 + 1900) / (7000 / 1.05 + 7200 / 1.26 + 7500 / cdf)
    assert answer(AGE_TO_AGE_FACTORS, CAPE_COD).reserve[2015] == approx(
        ratio * 7500 * (1 - 1 / cdf)
    )


USED_UP_PREMIUM_GIVEN = """\
Accident On-Level Used-Up Reported
Year Premium Premium Claims
2001 3,000 2,700 1,900
2002 3,200 2,240 1,500
2003 3,500 1,400 1,000
Calculate the total IBNR using the Stanard-Buhlmann method.
"""


def test_used_up_premium_given():
    assert answer(USED_UP_PREMIUM_GIVEN, CAPE_COD).reserve.sum() == approx(
        4400 / 6340 * (9700 - 6340)
    )
    assert "or else the CDFs" in shown(USED_UP_PREMIUM_GIVEN, CAPE_COD, exposure_trend="2%")
    assert "or else the CDFs" in shown(USED_UP_PREMIUM_GIVEN, CAPE_COD, on_level_premiums="none")
    assert "no reported CDF for 2003" in shown(
        USED_UP_PREMIUM_GIVEN, CAPE_COD, used_up="2001:2700, 2002:2240"
    )


ADJUSTED_PREMIUM = """\
Accident Year | Earned Premium | Adjusted Premium | Reported Loss | Percent Reported
2002 | 4,000 | 4,400 | 2,600 | 90%
2003 | 4,300 | 4,500 | 2,000 | 70%
2004 | 4,700 | 4,700 | 1,100 | 35%
Calculate the IBNR for accident year 2004 using the Stanard-Buhlmann method.
"""


def test_adjusted_premium():
    ratio = 5700 / (4400 * 0.9 + 4500 * 0.7 + 4700 * 0.35)
    assert answer(ADJUSTED_PREMIUM, CAPE_COD).reserve[2004] == approx(ratio * 4700 * 0.65)
