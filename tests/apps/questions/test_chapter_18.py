"""Chapter 18: questions of our own in the exam's style, through the form, against arithmetic."""

from statistics import mean

from asking import filled
from pytest import approx

BOTH, EXPOSURE = "counts_and_severities", "frequency_per_exposure"
DISPOSAL = "disposal_rate_technique"
ROLL, FACTOR = "case_outstanding_development", "case_outstanding_factor"


def exhibit(page, method, **typed):
    form = filled(page, method, **typed)
    assert form._solved, form._panels["result"].content.text
    return form._solved.result.exhibit


def test_develop_both_from_a_pdf():
    page = """\
Given the following data as of December 31, 2014:
Cumulative Reported Claim Counts
Accident
Year 12 Months 24 Months 36 Months 48 Months
2011 410 492 512 512
2012 430 520 540
2013 455 541
2014 470
Cumulative Reported Claims ($000)
Accident
Year 12 Months 24 Months 36 Months 48 Months
2011 2,050 2,952 3,379 3,480
2012 2,236 3,276 3,726
2013 2,503 3,571
2014 2,679
• There is no development after 48 months.
• Use simple all-year averages to select development factors.
a. (2 points) Use a frequency-severity technique to estimate the IBNR for accident year 2014.
b. (0.5 point) Briefly describe two assumptions of the technique.
"""
    found = exhibit(page, BOTH, average="simple")
    count = 470 * mean([492 / 410, 520 / 430, 541 / 455]) * mean([512 / 492, 540 / 520])
    first = mean([2952 / 492 / 5, 3276 / 520 / 5.2, 3571 / 541 / (2503 / 455)])
    second = mean([3379 / 512 / 6, 3726 / 540 / 6.3])
    assert found["reserve"][2014] == approx(count * 5.7 * first * second * 3480 / 3379 - 2679)


def test_severities_with_one_years_paid_claims():
    page = """\
An insurer has the following information:

Reported Claim Counts as of (months)
Accident Year\t12\t24\t36
2016\t1,000\t1,100\t1,122
2017\t1,050\t1,155
2018\t1,200

Reported Severity ($) as of (months)
Accident Year\t12\t24\t36
2016\t4,000\t4,800\t5,040
2017\t4,200\t5,040
2018\t4,500

- The 36-to-ultimate reported claim count development factor is 1.00.
- The 36-to-ultimate reported severity development factor is 1.03.
- Paid claims for accident year 2018 are $2,100,000 as of December 31, 2018.

Calculate the unpaid claims for accident year 2018 using a frequency-severity technique.
"""
    found = exhibit(page, BOTH)
    ultimate = 1200 * 1.1 * 1.02 * 4500 * 1.2 * 1.05 * 1.03
    assert found["unpaid"].to_dict() == approx({2018: ultimate - 2_100_000})


def test_paid_claims_in_thousands():
    page = """\
Cumulative Reported Claim Counts
Accident Year 12 24
2017 500 600
2018 550

Reported Severity ($)
Accident Year 12 24
2017 3,000 3,900
2018 3,200

Accident Year Paid Claims ($000)
2017 1,800
2018 700

There is no development after 24 months. Calculate the total unpaid claims.
"""
    found = exhibit(page, BOTH)
    assert found["unpaid"].sum() == approx(600 * 3900 + 660 * 3200 * 1.3 - 2_500_000)


def test_closed_counts_with_paid_claims():
    page = """\
Cumulative Closed Claim Counts
AY,12,24,36
2010,300,450,500
2011,320,480,
2012,350,,

Cumulative Paid Claims
AY,12,24,36
2010,600000,1350000,1800000
2011,672000,1512000,
2012,770000,,

All claims are closed by 36 months. Using a frequency-severity method, estimate total unpaid \
claims as of December 31, 2012.
"""
    found = exhibit(page, BOTH)
    ultimates = 480 * 500 / 450 * 3150 * 1.2 + 350 * 500 / 300 * 2200 * 1.5 * 1.2
    assert found["reserve"].sum() == approx(ultimates - 1_512_000 - 770_000)


def test_latest_figures_with_cdfs():
    page = """\
Given the following as of December 31, 2015:

| Accident Year | Reported Claim Counts | Reported Claims | Claim Count CDF | Severity CDF |
|---|---|---|---|---|
| 2013 | 620 | 3,100,000 | 1.010 | 1.050 |
| 2014 | 600 | 2,880,000 | 1.060 | 1.150 |
| 2015 | 510 | 2,295,000 | 1.300 | 1.400 |

Calculate the total IBNR using a frequency-severity technique.
"""
    found = exhibit(page, "counts_and_severities_from_latest")
    ibnr = [3_100_000 * (1.01 * 1.05 - 1), 2_880_000 * (1.06 * 1.15 - 1), 2_295_000 * 0.82]
    assert found["reserve"].tolist() == approx(ibnr)


def test_payroll_with_three_trends():
    page = """\
Given the following for a self-insured workers compensation program:
Accident Payroll Ultimate Ultimate
Year ($000) Claim Counts Severity
2013 52,000 1,300 6,100
2014 55,000 1,320 6,500
2015 57,500 1,345 6,950
2016 61,000
• Annual payroll trend = 2.5%
• Annual claim count trend = -1%
• Annual severity trend = 6%
Use a frequency-severity technique to estimate ultimate claims for accident year 2016.
"""
    found = exhibit(page, EXPOSURE)
    step = 0.99 / 1.025
    frequency = mean([1300 / 52_000 * step**3, 1320 / 55_000 * step**2, 1345 / 57_500 * step])
    severity = mean([6100 * 1.06**3, 6500 * 1.06**2, 6950 * 1.06])
    assert found["ultimate"][2016] == approx(61_000 * frequency * severity)


def test_the_young_year_in_bullets():
    page = """\
Accident Year\tEarned Exposures\tUltimate Claim Counts\tUltimate Claims ($)
2009\t10,000\t500\t2,000,000
2010\t10,500\t536\t2,251,200
2011\t11,200\t580\t2,557,800

• Accident year 2012 earned exposures are 12,000.
• The annual frequency trend is 2% and the annual severity trend is 5%.
• Accident year 2012 reported claims as of December 31, 2012 are $1,400,000.

Estimate the IBNR for accident year 2012 using a frequency-severity technique that incorporates \
exposures.
"""
    found = exhibit(page, EXPOSURE)
    frequency = mean([0.05 * 1.02**3, 536 / 10_500 * 1.02**2, 580 / 11_200 * 1.02])
    assert found["reserve"][2012] == approx(12_000 * frequency * 4410 * 1.05 - 1_400_000)


def test_premium_and_a_reform():
    page = """\
| Accident Year | On-Level Earned Premium ($000) | Projected Ultimate Claim Counts | Projected \
Ultimate Severity | Paid Claims |
|---|---|---|---|---|
| 2014 | 8,000 | 400 | 12,000 | 4,300,000 |
| 2015 | 8,400 | 412 | 12,500 | 3,900,000 |
| 2016 | 8,900 | 430 | 10,500 | 2,400,000 |
| 2017 | 9,300 | 470 | 11,900 | 900,000 |

- Annual frequency trend: -2%
- Annual severity trend: 4%
- Tort reform reduced severity by 20% for claims occurring on or after January 1, 2016.

Using accident years 2014 through 2016 to select frequency and severity, estimate unpaid claims \
for accident year 2017.
"""
    found = exhibit(page, EXPOSURE, reform="0.8, 0.8, 1, 1")
    frequency = mean([400 / 8000 * 0.98**3, 412 / 8400 * 0.98**2, 430 / 8900 * 0.98])
    severity = mean([12_000 * 1.04**3 * 0.8, 12_500 * 1.04**2 * 0.8, 10_500 * 1.04])
    assert found["reserve"][2017] == approx(9300 * frequency * severity - 900_000)


def test_selections_taken_back_a_year():
    page = """\
An actuary has made the following selections at the accident year 2018 level:
• Selected frequency: 0.045
• Selected severity: $7,200
• Annual frequency trend: 1%
• Annual severity trend: 5%
Accident Year Earned Exposures Reported Claims
2017 20,000 4,900,000
2018 21,500 3,600,000
Calculate the IBNR for accident years 2017 and 2018 using a frequency-severity technique.
"""
    found = exhibit(page, EXPOSURE)
    ibnr = [20_000 * 0.045 / 1.01 * 7200 / 1.05 - 4_900_000, 21_500 * 0.045 * 7200 - 3_600_000]
    assert found["reserve"].tolist() == approx(ibnr)


def test_exposure_after_triangles():
    page = """\
Reported Claim Counts
Accident Year 12 24 36
2011 180 216 216
2012 190 228
2013 230

Reported Claims ($000)
Accident Year 12 24 36
2011 900 1,296 1,425.6
2012 988 1,422.72
2013 1,500

Accident Year Earned Exposures
2011 4,000
2012 4,200
2013 4,500

• There is no development beyond 36 months.
• Frequency trend is 0% and severity trend is 4% per year.
Estimate accident year 2013 ultimate claims using a frequency-severity technique that \
incorporates exposure and trend.
"""
    found = exhibit(
        page,
        EXPOSURE,
        ultimate_counts="2011:216, 2012:228",
        ultimate_severities="2011:6.6, 2012:6.864",
    )
    frequency, severity = mean([216 / 4000, 228 / 4200]), mean([6.6 * 1.04**2, 6.864 * 1.04])
    assert found["ultimate"][2013] == approx(4500 * frequency * severity)


def test_ultimate_counts_beside_the_triangle():
    page = """\
Given the following information as of December 31, 2013:
Cumulative Closed Claim Counts
Accident Ultimate
Year 12 24 36 48 Claim Counts
2010 400 750 920 1,000 1,000
2011 462 836 1,001 1,100
2012 456 888 1,200
2013 520 1,300
Cumulative Paid Claims ($000)
Accident
Year 12 24 36 48
2010 400 1,450 2,470 3,270
2011 485 1,682 2,722
2012 503 1,929
2013 602
• The annual severity trend is 5%.
Use the disposal rate frequency-severity technique to estimate unpaid claims for accident year \
2013.
"""
    found = exhibit(page, DISPOSAL, closed_counts="line 4", ultimate_counts="line 5")
    d = [mean([0.4, 0.42, 0.38, 0.4]), mean([0.75, 0.76, 0.74]), mean([0.92, 0.91])]
    at_24 = mean([3 * 1.05**3, 1197 / 374 * 1.05**2, 1426 / 432 * 1.05])
    at_36 = mean([6 * 1.05**3, 1040 / 165 * 1.05**2])
    cost = (d[1] - d[0]) * at_24 + (d[2] - d[1]) * at_36 + (1 - d[2]) * 10 * 1.05**3
    assert found["reserve"][2013] == approx(780 * cost / (1 - d[0]))


def test_incremental_severities_and_selected_rates():
    page = """\
Incremental Closed Claim Counts
Accident Year\t12\t24\t36
2015\t120\t60\t20
2016\t140\t58
2017\t138

Incremental Paid Severity ($)
Accident Year\t12\t24\t36
2015\t1,500\t4,000\t9,000
2016\t1,560\t4,200
2017\t1,640

Accident Year\tUltimate Claim Counts
2015\t200
2016\t220
2017\t240

Selected disposal rates
Age\t12\t24\t36
Disposal Rate\t60%\t90%\t100%

Severity trend is 4% per year.
a. Calculate the number of accident year 2017 claims expected to close between 12 and 24 months.
b. Estimate total unpaid claims as of December 31, 2017.
"""
    found = exhibit(page, DISPOSAL)
    assert found["closures"].loc[2017, 24] == approx(76.5)
    newest = 76.5 * mean([4000 * 1.04**2, 4200 * 1.04]) + 25.5 * 9000 * 1.04**2
    assert found["reserve"].sum() == approx(newest + 22 * 9000 * 1.04)


def test_trended_severities_are_not_trended_twice():
    page = """\
Cumulative Closed Claim Counts
Accident Year 12 24 36
2014 100 160 200
2015 110 176
2016 120

Trended Incremental Paid Severity
Accident Year 12 24 36
2014 1,000 3,000 8,000
2015 1,020 3,100
2016 990

Accident Year Ultimate Claim Counts
2014 200
2015 220
2016 240

The annual severity trend is 5%. Estimate the unpaid claims for accident year 2016.
"""
    found = exhibit(page, DISPOSAL)
    assert found["reserve"].tolist() == approx([0, 44 * 8000 / 1.05, 72 * 3050 + 48 * 8000])


def test_disposal_rates_with_a_column_of_reported_claims():
    page = """\
Cumulative Closed Claim Counts
Accident Year 12 24 36
2014 100 160 200
2015 110 176
2016 120

Cumulative Paid Claims
Accident Year 12 24 36
2014 100,000 280,000 600,000
2015 110,000 308,000
2016 120,000

Accident Year Ultimate Claim Counts Reported Claims
2014 200 600,000
2015 220 590,000
2016 240 450,000

There is no severity trend. Estimate the IBNR for accident year 2016.
"""
    found = exhibit(page, DISPOSAL)
    assert found["ibnr"][2016] == approx(72 * 3000 + 48 * 8000 + 120_000 - 450_000)


def test_disposal_rates_and_a_reform():
    page = """\
Closed Claim Counts
| Accident Year | 12 | 24 | 36 |
|---|---|---|---|
| 2012 | 250 | 400 | 500 |
| 2013 | 275 | 440 | |
| 2014 | 280 | | |

Incremental Paid Claims
| Accident Year | 12 | 24 | 36 |
|---|---|---|---|
| 2012 | 500,000 | 750,000 | 900,000 |
| 2013 | 577,500 | 866,250 | |
| 2014 | 494,000 | | |

| Accident Year | Ultimate Claim Counts |
|---|---|
| 2012 | 500 |
| 2013 | 550 |
| 2014 | 560 |

* Annual severity trend is 5%.
* A legislative change reduces the cost of claims occurring on or after January 1, 2014 by 20%.

Estimate ultimate claims for accident year 2014 using the disposal rate technique.
"""
    found = exhibit(page, DISPOSAL)
    assert found["ultimate"][2014] == approx(494_000 + (168 * 5000 + 112 * 9000) * 1.05**2 * 0.8)


def test_one_year_from_selections():
    page = """\
The following apply to accident year 2016 as of December 31, 2016:
• Ultimate claim counts: 900
• Closed claim counts: 300
• Annual severity trend: 3%

Age (months) Selected Disposal Rate Incremental Paid Severity at 2016 Level
12 0.35 1,100
24 0.70 3,000
36 0.90 6,500
48 1.00 12,000

Estimate unpaid claims for accident year 2016 using the disposal rate method.
"""
    found = exhibit(
        page, "disposal_rates_from_latest", closed_counts="2016:300", ultimate_counts="2016:900"
    )
    assert found["reserve"][2016] == approx(600 / 0.65 * (0.35 * 3000 + 0.2 * 6500 + 0.1 * 12_000))


def test_a_tail_from_the_late_ages():
    page = """\
Given the following as of December 31, 2016:
Incremental Closed Claim Counts
Accident
Year 60 72 84 96
2009 60 25 8 3
2010 64 22 6
2011 58 27
2012 66
Incremental Paid Claims ($000)
Accident
Year 60 72 84 96
2009 1,500 900 520 150
2010 1,690 1,300 210
2011 1,600 870
2012 1,910
• Annual severity trend is 6%.
a. Calculate the tail severity for maturities 72 months and older at the accident year 2016 \
cost level.
b. Briefly describe two considerations in choosing the age at which to combine data.
"""
    found = exhibit(page, "tail_severity", cost_year="2016")
    assert found["pooled"][72] == approx((1570 * 1.06**7 + 1510 * 1.06**6 + 870 * 1.06**5) / 91)


def test_a_tail_from_trended_severities():
    page = """\
Trended Incremental Paid Severities
Accident Year,72,84,96
2005,41000,75000,30000
2006,44000,38000,
2007,43000,,

Incremental Closed Claim Counts
Accident Year,72,84,96
2005,40,9,2
2006,36,11,
2007,42,,

The severities have already been trended to the 2012 cost level. Calculate the tail severity at \
84 months.
"""
    found = exhibit(page, "tail_severity", trend="5%")
    assert found["pooled"][84] == approx((75_000 * 9 + 30_000 * 2 + 38_000 * 11) / 22)


def test_case_by_report_year():
    page = """\
Given the following for a claims-made book as of December 31, 2012:
Case Outstanding ($000)
Report
Year 12 24 36 48
2009 2,000 1,100 500 120
2010 2,200 1,250 540
2011 2,500 1,350
2012 2,700
Incremental Paid Claims ($000)
Report
Year 12 24 36 48
2009 600 1,300 700 420
2010 650 1,500 800
2011 720 1,580
2012 800
• The ratio of paid claims after 48 months to case outstanding at 48 months is 1.05.
Use the case outstanding development technique to estimate unpaid claims for report year 2012.
"""
    found = exhibit(page, ROLL, final_ratio="1.05")
    from_24 = mean([700 / 1100, 0.64]) + mean([500 / 1100, 0.432]) * (0.84 + 0.24 * 1.05)
    from_12 = mean([0.65, 1500 / 2200, 0.632]) + mean([0.55, 1250 / 2200, 0.54]) * from_24
    assert found["reserve"][2012] == approx(2700 * from_12)


def test_case_from_reported_and_paid():
    page = """\
Cumulative Reported Claims
Accident Year\t12\t24\t36
2014\t5,000\t6,200\t6,500
2015\t5,500\t6,900
2016\t6,100

Cumulative Paid Claims
Accident Year\t12\t24\t36
2014\t2,000\t5,000\t6,500
2015\t2,100\t5,400
2016\t2,400

There is no development after 36 months. Estimate accident year 2016 ultimate claims using the \
case outstanding development technique.
"""
    found = exhibit(page, ROLL)
    factor = mean([1, 3300 / 3400]) + mean([0.4, 1500 / 3400]) * 1.25
    assert found["ultimate"][2016] == approx(2400 + 3700 * factor)


def test_latest_case_with_selected_ratios():
    page = """\
Accident Year Case Outstanding Paid Claims
2017 300 2,100
2018 850 1,500
2019 1,600 600

Selected ratios 12-24 24-36 36-Ult
Incremental paid to previous case outstanding 0.80 0.75 1.10
Case outstanding to previous case outstanding 0.55 0.40 0.00

Calculate the total unpaid claims as of December 31, 2019.
"""
    found = exhibit(page, "case_outstanding_from_latest")
    unpaid = 330 + 850 * (0.75 + 0.44) + 1600 * (0.8 + 0.55 * (0.75 + 0.44))
    assert found["reserve"].sum() == approx(unpaid)
    assert found["ultimate"].sum() == approx(unpaid + 4200)


def test_benchmark_cdfs():
    page = """\
A self-insured entity has only the following information as of December 31, 2015:
Accident Case Industry Reported Industry Paid
Year Outstanding CDF to Ultimate CDF to Ultimate
2013 210,000 1.060 1.250
2014 480,000 1.180 1.650
2015 720,000 1.500 3.100
a. Estimate the total unpaid claims.
b. Describe two limitations of this technique.
"""
    found = exhibit(page, FACTOR)
    rows = [(210_000, 1.06, 1.25), (480_000, 1.18, 1.65), (720_000, 1.5, 3.1)]
    assert found["reserve"].tolist() == approx(
        [c * (1 - 1 / p) / (1 / r - 1 / p) for c, r, p in rows]
    )


def test_benchmark_link_ratios():
    page = """\
Industry age-to-age factors:

| | 12-24 | 24-36 | 36-48 | 48-Ult |
|---|---|---|---|---|
| Reported | 1.40 | 1.15 | 1.05 | 1.02 |
| Paid | 2.00 | 1.40 | 1.15 | 1.08 |

| Accident Year | Case Outstanding as of December 31, 2018 |
|---|---|
| 2016 | 150 |
| 2017 | 320 |
| 2018 | 500 |

Estimate the unpaid claims for accident year 2017 using the case outstanding technique.
"""
    found = exhibit(page, FACTOR)
    paid, reported = 1 / (1.4 * 1.15 * 1.08), 1 / (1.15 * 1.05 * 1.02)
    assert found["reserve"][2017] == approx(320 * (1 - paid) / (reported - paid))


def test_benchmark_percentages():
    page = """\
Given the following for accident year 2011 as of December 31, 2012:
• Case outstanding = $640,000
• Industry percent reported at 24 months = 85%
• Industry percent paid at 24 months = 60%
Calculate the IBNR for accident year 2011.
"""
    found = exhibit(page, FACTOR)
    assert found["ibnr"].sum() == approx(640_000 * 0.15 / 0.25)
