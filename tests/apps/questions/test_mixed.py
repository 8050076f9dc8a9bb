"""Questions of our own on every technique, as PDF copies, tabs, CSV and Markdown."""

import re
from math import prod
from statistics import mean

from asking import filled
from pytest import approx

BF, DEVELOP = "trended_bornhuetter_ferguson", "development_technique"


def shown(page, method, **typed):
    form = filled(page, method, **typed)
    return "\n".join(form._panels[name].content.text for name in ("given", "result"))


def cell(text, row, heading):
    """The figure in a row of the first table that has the heading. Columns are set flush right."""
    found = re.search(rf"(?m)^(.+\(\d+\) {re.escape(heading)})(?:  |$)", text)
    assert found, text
    line = next(s for s in text[found.start() :].split("\n") if s.strip().startswith(f"{row} "))
    return float(line[: len(found[1])].split()[-1].replace(",", ""))


def near(value):
    return approx(value, abs=0.51)


TAILED = """\
17. (2 points)
Given the following information for an insurer as of December 31, 2016:
Cumulative Reported Claims ($000s)
Accident as of (months)
Year 12 24 36 48
2013 4,200 6,100 6,900 7,150
2014 4,500 6,650 7,480
2015 4,900 7,100
2016 5,300
1.04 48-to-ultimate reported claim development factor
a. (1.5 points)
Calculate the IBNR for accident year 2016 using the reported development technique.
b. (0.5 point)
Briefly describe two assumptions of the development technique.
"""


def test_development_with_a_tail_before_its_label():
    expected = 5300 * (19850 / 13600 * 14380 / 12750 * 7150 / 6900 * 1.04 - 1)
    assert cell(shown(TAILED, DEVELOP), 2016, "IBNR") == near(expected)


BOTH_BASES = """\
19. (1.75 points)
Given the following information as of December 31, 2014:
Accident Earned Reported Paid Reported CDF Paid CDF
Year Premium Claims Claims to Ultimate to Ultimate
2012 10,000 5,900 4,800 1.10 1.35
2013 11,000 5,200 3,300 1.35 2.10
2014 12,500 3,900 1,500 2.05 5.20
• The expected claim ratio is 65% for all accident years.
Calculate the total IBNR using the reported Bornhuetter-Ferguson technique.
"""


def test_bf_beside_paid_figures():
    expected = 0.65 * (10000 * 0.1 / 1.1 + 11000 * 0.35 / 1.35 + 12500 * 1.05 / 2.05)
    assert cell(shown(BOTH_BASES, BF), "Total", "IBNR, from reported") == near(expected)


REFORMED = """\
20. (2.5 points)
Given the following information as of December 31, 2017:
Accident Earned Premium On-Level Reported Claims Percent
Year ($000s) Factor ($000s) Reported
2015 5,000 1.12 3,100 90%
2016 5,400 1.05 2,700 72%
2017 5,900 1.00 1,900 45%
• Annual claims trend is 3%.
• Tort reform reduced claim costs by 10% for accidents occurring on or after January 1, 2016.
Calculate the ultimate claims for accident year 2017 using the Cape Cod technique.
"""


def test_cape_cod_with_reform():
    expected = (
        (3100 * 1.03**2 * 0.9 + 2700 * 1.03 + 1900) / (5040 + 5670 * 0.72 + 2655) * 5900 * 0.55
    )
    assert cell(shown(REFORMED, "trended_cape_cod"), 2017, "IBNR") == near(expected)


ONE_YEAR = """\
18. (1.5 points)
Given the following information for accident year 2015 as of December 31, 2015:
$8,000,000 Earned premium
$2,400,000 Reported claims
$1,100,000 Paid claims
70% Expected claim ratio
2.500 12-to-ultimate reported claim development factor
Calculate the ultimate claims for accident year 2015 using the Benktander technique.
"""


def test_benktander_of_one_year():
    expected = 2.4e6 + 0.6 * (2.4e6 + 0.6 * 0.7 * 8e6)
    assert cell(shown(ONE_YEAR, BF), 2015, "Ultimate") == near(expected)


ADEQUACY = """\
22. (3 points)
Given the following information:
Accident Cumulative Reported Claims ($000s) as of (months)
Year 12 24 36
2014 2,000 3,200 3,600
2015 2,250 3,740
2016 2,800
Accident Cumulative Paid Claims ($000s) as of (months)
Year 12 24 36
2014 1,000 2,300 3,200
2015 1,100 2,500
2016 1,180
Accident Open Claim Counts as of (months)
Year 12 24 36
2014 100 60 20
2015 104 62
2016 108
5% Annual severity trend
1.05 36-to-ultimate reported development factor
Calculate ultimate claims for accident year 2016 using the Berquist-Sherman case outstanding \
adjustment.
"""


def test_case_adequacy():
    expected = (
        2800
        * (2300 + 1200 / 1.05 + 3740)
        / (2100 + 1500 / 1.05**2 + 1560 / 1.05)
        * 3600
        / (2300 + 1200 / 1.05)
        * 1.05
    )
    assert cell(shown(ADEQUACY, "berquist_sherman_case"), 2016, "Ultimate") == near(expected)


KITTEL = """\
24. (1.75 points)
Given the following information:
Calendar Paid Paid Incurred
Year ULAE Claims Claims
2014 410 4,000 4,600
2015 450 4,300 5,000
2016 500 4,700 5,300
$6,200 Case outstanding as of December 31, 2016
$3,400 Total IBNR as of December 31, 2016
• All policies are occurrence policies.
Estimate unpaid ULAE as of December 31, 2016 using the Kittel refinement.
"""


def test_kittel():
    expected = 1360 / mean([13000, 14900]) * (6200 / 2 + 3400)
    assert cell(shown(KITTEL, "ulae_kittel"), "All years", "Unpaid ULAE") == near(expected)


TWO_DATES = """\
26. (2 points)
Given the following information:
Accident Selected Ultimate Reported Claims Reported Claims
Year Claims as of 12/31/2016 as of 12/31/2017
2014 5,000 4,550 4,820
2015 5,400 4,100 4,950
2016 5,900 3,000 4,300
Age (months) 12 24 36 48
Reported CDF to Ultimate 2.000 1.320 1.100 1.030
Compare actual to expected reported claim emergence in calendar year 2017.
"""


def test_emergence_in_a_year():
    expected = 2900 * (1 / 1.32 - 0.5) / 0.5
    assert cell(shown(TWO_DATES, "actual_versus_expected"), 2016, "Expected emergence") == near(
        expected
    )


SELF_INSURED = """\
21. (1.25 points)
A self-insured entity has the following information as of December 31, 2013:
Accident Case Industry Reported Industry Paid
Year Outstanding CDF to Ultimate CDF to Ultimate
2011 240,000 1.080 1.250
2012 410,000 1.200 1.600
2013 620,000 1.550 2.900
Calculate the total unpaid claims using a case outstanding development technique.
"""


def test_self_insured_case():
    expected = 620000 * (1 + 0.55 * 2.9 / (2.9 - 1.55))
    assert cell(shown(SELF_INSURED, "case_outstanding_factor"), 2013, "Unpaid claims") == near(
        expected
    )


LATE_AGES = """\
18. (1.5 points)
Given the following information as of December 31, 2015:
Accident Incremental Closed Claim Counts
Year 72 84 96
2008 30 14 6
2009 34 16
2010 28
Accident Incremental Paid Claims ($000s)
Year 72 84 96
2008 900 560 330
2009 1,050 700
2010 950
• Annual severity trend is 4%.
Calculate the tail severity for ages 84 months and older at the accident year 2015 cost level.
"""


def test_tail_severity_at_the_level_asked_for():
    expected = (890 * 1.04**7 + 700 * 1.04**6) / 36
    assert cell(shown(LATE_AGES, "tail_severity"), 84, "Pooled severity") == approx(
        expected, rel=1e-3
    )


TRANSACTIONS = """\
15. (2 points)
Given the following claim transactions:
Claim Policy Accident Transaction Incremental Ending Case
Number Effective Date Date Date Payment Reserve
1 07/01/2013 11/15/2013 12/01/2013 0 5,000
1 07/01/2013 11/15/2013 03/10/2014 3,000 4,000
1 07/01/2013 11/15/2013 02/01/2015 4,500 0
2 10/01/2013 04/20/2014 05/01/2014 1,000 8,000
2 10/01/2013 04/20/2014 06/15/2015 6,000 2,500
a. (0.5 point)
Calculate the calendar year 2014 reported claims.
b. (0.5 point)
Calculate the accident year 2014 reported claims as of December 31, 2015.
"""


def test_transactions():
    expected = 4000 + 12000 - 5000
    assert cell(shown(TRANSACTIONS, "claims_by_year"), 2014, "Reported claims") == near(expected)


INCREMENTS = """\
16. (2.25 points)
Given the following information:
\tIncremental Paid Claims ($000s) as of (months)
Accident Year\t12\t24\t36\t48
2011\t1,500\t1,800\t900\t300
2012\t1,650\t1,900\t1,050
2013\t1,700\t2,100
2014\t1,900
• There is no development after 48 months.
Using a simple all-year average, calculate the unpaid claims for accident year 2014 as of \
December 31, 2014.
"""


def test_increments_and_a_simple_average():
    expected = 1900 * mean([2.2, 3550 / 1650, 3800 / 1700]) * mean([42 / 33, 460 / 355]) * 45 / 42
    assert cell(shown(INCREMENTS, DEVELOP), 2014, "Ultimate claims") == near(expected)


EXPOSURES = """\
17. (2 points)
Given the following information as of December 31, 2018:
Accident\tEarned\tReported\tReported CDF
Year\tExposures\tClaims ($000s)\tto Ultimate
2015\t10,000\t2,900\t1.05
2016\t10,400\t2,850\t1.15
2017\t11,000\t2,600\t1.40
2018\t11,500\t1,700\t2.20
2%\tAnnual frequency trend
3%\tAnnual severity trend
Calculate the accident year 2018 ultimate claims using the expected claims technique, based on \
accident years 2015 through 2017.
"""


def test_pure_premium_of_some_years():
    expected = 11500 * mean(
        [0.3045 * 1.0506**3, 2850 * 1.15 / 10400 * 1.0506**2, 3640 / 11000 * 1.0506]
    )
    assert cell(shown(EXPOSURES, "expected_claims"), 2018, "Expected claims") == near(expected)


PAID_BF = """\
18. (1.5 points)
Given the following information as of December 31, 2012:
Accident Year\tEarned Premium\tPaid Claims\tCase Outstanding
2010\t2,000\t1,050\t200
2011\t2,200\t800\t380
2012\t2,500\t400\t520

Selected Paid Age-to-Age Factors
12-24\t24-36\t36-Ult
2.10\t1.35\t1.20
• Expected claim ratio: 62%
Calculate the IBNR for accident year 2012 using the paid Bornhuetter-Ferguson technique.
"""


def test_ibnr_from_paid_bf():
    expected = 0.62 * 2500 * (1 - 1 / prod([2.1, 1.35, 1.2])) - 520
    assert cell(shown(PAID_BF, BF), 2012, "IBNR") == near(expected)


SIDE_BY_SIDE = """\
19. (2.5 points)
Given the following information:
Accident\tCumulative Reported Claim Counts\t\t\tAccident\tCumulative Reported Claims ($000s)
Year\t12\t24\t36\tYear\t12\t24\t36
2015\t400\t480\t500\t2015\t2,000\t2,880\t3,250
2016\t420\t510\t\t2016\t2,200\t3,200\t
2017\t450\t\t\t2017\t2,480\t\t
• Assume no development beyond 36 months.
Use a frequency-severity technique to estimate the IBNR for accident year 2017.
"""


def test_counts_beside_claims():
    expected = 2480 * 990 / 820 * 500 / 480 * mean([6 / 5, 3200 / 510 / (2200 / 420)]) * 6.5 / 6
    assert cell(shown(SIDE_BY_SIDE, "counts_and_severities"), 2017, "Ultimate claims") == near(
        expected
    )


DISPOSAL = """\
20. (2.5 points)
Given the following information for accident year 2016 as of December 31, 2016:
Age (months)\t12\t24\t36\t48
Selected Disposal Rate\t0.40\t0.75\t0.92\t1.00
Incremental Paid Severity at 2016 Cost Level\t2,000\t4,500\t8,000\t12,000
1,000\tUltimate claim counts
420\tClosed claim counts
$850,000\tPaid claims
Estimate the unpaid claims for accident year 2016 using the disposal rate frequency-severity \
technique.
"""


def test_disposal_with_a_table_under_the_lead():
    expected = 580 / 0.6 * (0.35 * 4500 + 0.17 * 8000 + 0.08 * 12000)
    assert cell(shown(DISPOSAL, "disposal_rates_from_latest"), 2016, "Unpaid claims") == near(
        expected
    )


SETTLEMENT = """\
21. (3 points)
Given the following information:
Cumulative Closed Claim Counts
Accident Year\t12 Months\t24 Months\t36 Months\tUltimate Claim Counts
2013\t400\t800\t1,000\t1,000
2014\t462\t935\t\t1,100
2015\t540\t\t\t1,200

Cumulative Paid Claims ($000s)
Accident Year\t12 Months\t24 Months\t36 Months
2013\t1,600\t4,400\t6,200
2014\t1,900\t5,300
2015\t2,400
• The relationship between closed counts and paid claims is linear.
• There is no development after 36 months.
Calculate the ultimate claims for accident year 2015 using the Berquist-Sherman paid claim \
development adjustment.
"""


def test_settlement_rate():
    expected = 2400 * (4850 + 5300) / (1950 + 1900 + 33 / 473 * 3400) * 6200 / 4850
    assert cell(shown(SETTLEMENT, "berquist_sherman_settlement"), 2015, "Ultimate") == near(
        expected
    )


SALVAGE = """\
23. (2 points)
Given the following information as of December 31, 2014:
Paid Claims Gross of Salvage and Subrogation ($000s)
Accident Year\t12\t24\t36
2012\t5,000\t7,500\t8,000
2013\t5,400\t8,200
2014\t6,000
Received Salvage and Subrogation ($000s)
Accident Year\t12\t24\t36
2012\t400\t900\t1,120
2013\t450\t1,010
2014\t480
• There is no development beyond 36 months.
Estimate the salvage and subrogation recoverable for accident year 2014 using a ratio approach.
"""


def test_salvage_ratio():
    expected = 480 * mean([1.5, 1010 / 8200 * 12]) * 14 / 12 * 15700 / 10400 * 8000 / 7500
    assert cell(shown(SALVAGE, "salvage"), 2014, "Ultimate S&S") == near(expected)


TREATIES = """\
24. (1.75 points)
Given the following information as of December 31, 2015:
Accident\tGross Ultimate\tGross Reported\tGross Paid\tQuota Share\tStop Loss
Year\tClaims\tClaims\tClaims\tPercent Ceded\tLimit
2013\t9,000\t8,400\t7,000\t20%\t7,000
2014\t9,600\t7,500\t5,000\t25%\t7,500
2015\t11,000\t6,000\t2,600\t30%\t7,500
• The stop loss applies after the quota share.
Calculate the net IBNR and net unpaid claims for all accident years combined.
"""


def test_quota_share_then_stop_loss():
    expected = 7000 + 7200 + 7500 - 0.8 * 8400 - 0.75 * 7500 - 0.7 * 6000
    assert cell(shown(TREATIES, "reinsurance"), "Total", "Net IBNR") == near(expected)


CLASSICAL = """\
25. (1.5 points)
Given the following information for an insurer:
Calendar Year\tPaid ULAE\tPaid Claims\tEarned Premium
2010\t80,000\t1,000,000\t1,900,000
2011\t92,000\t1,100,000\t2,000,000
2012\t98,000\t1,275,000\t2,150,000
• Case outstanding at December 31, 2012 is $1,500,000.
• IBNR at December 31, 2012 is $900,000, of which 40% is for claims not yet reported.
• 60% of ULAE is spent when a claim is opened and the remainder when it is closed.
Calculate the unpaid ULAE at December 31, 2012 using the classical technique.
"""


def test_a_share_of_the_ibnr_just_named():
    expected = 0.08 * (0.4 * (1.5e6 + 0.6 * 9e5) + 0.4 * 9e5)
    assert cell(shown(CLASSICAL, "ulae_classical"), "All years", "Unpaid ULAE") == near(expected)


DIAGNOSTICS = """\
16. (2 points)
Given the following information:
Cumulative Paid Claims ($000s)
AY\t12\t24\t36
2016\t900\t2,000\t2,900
2017\t960\t2,150
2018\t1,000
Case Outstanding ($000s)
AY\t12\t24\t36
2016\t1,100\t800\t300
2017\t1,150\t1,100
2018\t1,600
Open Claim Counts
AY\t12\t24\t36
2016\t200\t80\t20
2017\t205\t84
2018\t210
Calculate the paid-to-reported ratio and average case outstanding triangles, and assess whether \
case adequacy has changed.
"""


def test_diagnostics():
    expected = 1600 / 210 / (1150 / 205) - 1
    assert cell(
        shown(DIAGNOSTICS, "diagnostic_triangles"), 12, "Average case per open claim"
    ) == approx(expected, rel=1e-3)


TWO_ROWS = """\
Question 15 (1.5 points). An actuary has the following data as of 12/31/2011.

| AY | Reported Claims | Paid Claims |
|---|---|---|
| 2009 | $8,200 | $7,100 |
| 2010 | $7,400 | $5,200 |
| 2011 | $5,100 | $2,300 |

| | 12-24 | 24-36 | 36-48 | 48-Ult |
|---|---|---|---|---|
| Reported LDF | 1.50 | 1.15 | 1.05 | 1.02 |
| Paid LDF | 2.30 | 1.40 | 1.15 | 1.08 |

(a) Calculate ultimate claims for each year by the reported and paid development techniques.
"""


def test_two_rows_of_factors():
    expected = 2300 * prod([2.3, 1.4, 1.15, 1.08])
    assert cell(shown(TWO_ROWS, "development_from_cdfs"), 2011, "Ultimate, from paid") == near(
        expected
    )


UNREPORTED = """\
Given the following as of December 31, 2009 (amounts in $000):

Accident Year,On-Level Earned Premium,Reported Losses,Percent Unreported
2007,9000,6000,10%
2008,9500,5100,30%
2009,10000,3300,55%

Use the Stanard-Buhlmann (Cape Cod) method to calculate the total IBNR.
"""


def test_shares_unreported():
    expected = 14400 / (8100 + 6650 + 4500) * (900 + 2850 + 5500)
    assert cell(shown(UNREPORTED, "trended_cape_cod"), "Total", "IBNR") == near(expected)


TWO_RATIOS = """\
**Question 18** (2 points)

**Cumulative reported claims ($000s)**

| Accident Year | Earned Premium | 12 | 24 | 36 |
|:--|--:|--:|--:|--:|
| 2016 | 6,000 | 2,000 | 3,200 | 3,700 |
| 2017 | 6,400 | 2,200 | 3,450 | |
| 2018 | 7,000 | 2,600 | | |

- The insurer prices to a 75% combined claims and ALAE ratio, but the expected claim ratio for \
reserving is 68%.
- The tail factor from 36 months to ultimate is 1.06.

Calculate the AY 2018 ultimate claims using the Bornhuetter-Ferguson technique.
"""


def test_a_sentence_of_two_ratios_is_typed():
    expected = 0.68 * 7000 * (1 - 1 / (6650 / 4200 * 3700 / 3200 * 1.06))
    assert cell(shown(TWO_RATIOS, BF, loss_ratio="68%"), 2018, "IBNR") == near(expected)
    assert "Not followed: “The insurer prices" in shown(TWO_RATIOS, BF)


LATER_YEAR = """\
Given the following information:

Accident Year,Earned Premium,Ultimate Claims,On-Level Factor
2013,"20,000","13,000",1.10
2014,"21,500","14,200",1.04
2015,"23,000","14,900",1.02

- Accident year 2016 earned premium is $25,000.
- Loss trend is -1.5% per year.
- Accident year 2016 paid claims are $4,000.

Calculate the unpaid claims for accident year 2016 using the expected claims technique.
"""


def test_expected_claims_of_a_later_year():
    expected = (
        25000 * mean([13 / 22 * 0.985**3, 1420 / 2236 * 0.985**2, 1490 / 2346 * 0.985]) - 4000
    )
    assert cell(shown(LATER_YEAR, "expected_claims"), 2016, "Unpaid") == near(expected)


FREQUENCY = """\
Given the following information as of December 31, 2013:

| Accident Year | Earned Exposures | Ultimate Claim Counts | Ultimate Severity |
|---|---|---|---|
| 2011 | 10,000 | 500 | $6,000 |
| 2012 | 10,500 | 510 | $6,350 |
| 2013 | 11,200 | | |

* Frequency is decreasing 1% per year.
* Severity is increasing 5% per year.
* Reported claims for accident year 2013 are $1,900,000.

Estimate the IBNR for accident year 2013 using a frequency-severity technique.
"""


def test_frequency_per_exposure():
    expected = 11200 * mean([0.05 * 0.99**2, 510 / 10500 * 0.99]) * mean([6615, 6350 * 1.05])
    assert cell(shown(FREQUENCY, "frequency_per_exposure"), 2013, "Ultimate claims") == near(
        expected
    )


ROLLED = """\
Given the following ($000s):

Case Outstanding
AY,12,24,36
2010,1000,600,240
2011,1100,680,
2012,1250,,

Incremental Paid Claims
AY,12,24,36
2010,500,700,450
2011,540,800,
2012,600,,

The ratio of paid claims after 36 months to case outstanding at 36 months is 1.10.
Calculate unpaid claims for AY 2012 using the case outstanding development technique.
"""


def test_case_rolled_forward():
    expected = 1250 * (mean([0.7, 8 / 11]) + mean([0.6, 68 / 110]) * (0.75 + 0.4 * 1.1))
    assert cell(shown(ROLLED, "case_outstanding_development"), 2012, "Unpaid claims") == near(
        expected
    )


ADDITIVE = """\
Given the following information:

Ratio of cumulative paid ALAE to cumulative paid claims

| AY | 12 | 24 | 36 |
|---|---|---|---|
| 2015 | 0.050 | 0.080 | 0.100 |
| 2016 | 0.054 | 0.086 | |
| 2017 | 0.052 | | |

| AY | Ultimate Claims | Paid ALAE |
|---|---|---|
| 2015 | 10,000 | 900 |
| 2016 | 11,000 | 620 |
| 2017 | 12,000 | 210 |

There is no development after 36 months. Using the additive ratio approach, estimate unpaid \
ALAE for AY 2017.
"""


def test_additive_alae():
    expected = (0.052 + 0.031 + 0.02) * 12000 - 210
    assert cell(shown(ADDITIVE, "alae_from_ratios"), 2017, "Unpaid ALAE") == near(expected)


QUARTER = """\
An actuary selected the following at December 31, 2014 for accident year 2014:

- Ultimate claims: $4,000,000
- Reported claims as of December 31, 2014: $1,500,000
- Reported claims as of March 31, 2015: $1,900,000

| Age | Cumulative % Reported |
|---|---|
| 12 | 40% |
| 24 | 72% |
| 36 | 90% |

Using linear interpolation, calculate expected reported claims between January 1, 2015 and \
March 31, 2015 and compare with actual.
"""


def test_emergence_in_a_quarter():
    expected = 2.5e6 * 0.32 / 4 / 0.6
    assert cell(shown(QUARTER, "actual_versus_expected"), 2014, "Expected emergence") == near(
        expected
    )


PER_CENT = """\
Reported claims ($000) as of December 31, 2010:

AY,12,24,36,48,60
2006,1000,1600,1840,1930,1950
2007,1100,1700,1990,2080,
2008,1150,1900,2170,,
2009,1300,2000,,,
2010,1400,,,,

Use a volume-weighted average of the latest two years to select age-to-age factors. Development \
from 60 months to ultimate is 2%.
Calculate ultimate claims for accident year 2010.
"""


def test_a_tail_in_per_cent():
    expected = 1400 * prod([3900 / 2450, 4160 / 3600, 4010 / 3830, 1950 / 1930, 1.02])
    assert cell(shown(PER_CENT, DEVELOP), 2010, "Ultimate claims") == near(expected)


LARGE = """\
Given the following reported claims ($000s):

| Accident Year | 12 | 24 | 36 |
|---|---|---|---|
| 2016 | 3,000 | 4,500 | 4,950 |
| 2017 | 3,200 | 4,800 | |
| 2018 | 4,400 | | |

- Accident year 2018 includes one large claim of $1,000,000 that is not expected to develop \
further.
- No development after 36 months.

Calculate ultimate claims for accident year 2018 using the reported development technique.
"""


def test_a_large_claim_is_pointed_out():
    assert "Not followed: “Accident year 2018 includes one large" in shown(LARGE, DEVELOP)


def test_an_ask_that_allows_for_something_is_pointed_out():
    page = TAILED.replace("using the reported development technique", "accounting for the storm")
    assert "Not followed: “Calculate the IBNR" in shown(page, DEVELOP)


def test_an_ask_at_another_date_is_pointed_out():
    page = BOTH_BASES.replace("total IBNR", "total IBNR as of June 30, 2015")
    assert "asks about June 30, 2015, but the answer is as of 2014-12-31" in shown(page, BF)
    assert "asks about" not in shown(page.replace("June 30, 2015", "12/31/2014"), BF)


def test_not_yet_reported_is_unreported():
    page = UNREPORTED.replace("Unreported", "Not Yet Reported")
    assert cell(shown(page, "trended_cape_cod"), 2009, "IBNR") == near(14400 / 19250 * 5500)


def test_a_tail_in_per_cent_ends_a_row_of_factors():
    page = "AY,Reported Claims\n2010,700\n2011,500\n\nAge,12-24,24-36\nReported LDF,1.5,1.2\n"
    text = shown(page + "Development from 36 months to ultimate is 5%.", "development_from_cdfs")
    assert cell(text, 2011, "Ultimate claims") == near(500 * 1.5 * 1.2 * 1.05)


def test_the_curve_is_named_after_the_relationship():
    text = shown(SETTLEMENT.replace("linear", "exponential"), "berquist_sherman_settlement")
    assert "Interpolation: exponential" in text
    assert "Not followed" not in text


def test_a_spare_figure_that_does_not_fit_has_a_way_out():
    page = KITTEL + "Reported claims are 40%."
    assert "type none in" in shown(page, "ulae_kittel")
    assert cell(shown(page, "ulae_kittel", reported="none"), "All years", "Unpaid ULAE") == 634
