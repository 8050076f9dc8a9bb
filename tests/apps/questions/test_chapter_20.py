"""Chapter 20: questions of our own in the exam's style, through the form, against arithmetic."""

from asking import filled
from pytest import approx


def answer(page, method, **typed):
    form = filled(page, method, **typed)
    assert form._solved, form._panels["result"].content.text
    return form._solved.result


def test_classical_from_a_pdf():
    page = """\
Given the following information as of December 31, 2016:
Calendar Paid Paid
Year ULAE Claims
2013 1,100 11,000
2014 1,260 12,000
2015 1,235 13,000
2016 1,400 14,000
• Case outstanding at December 31, 2016 is 22,000.
• Total IBNR at December 31, 2016 is 9,000.
• All policies are occurrence policies.
a. (1 point) Estimate the unpaid ULAE using the classical technique.
b. (0.5 point) Briefly describe two assumptions of the classical technique.
"""
    result = answer(page, "ulae_classical")
    expected = 4995 / 50000 * (9000 + 22000 / 2)
    assert result.total_reserve == approx(expected)


def test_kittel_with_incurred_claims():
    page = """\
An insurer has the following data ($000):
Calendar Year\tPaid ULAE\tPaid Claims\tIncurred Claims
2012\t450\t4,000\t6,000
2013\t560\t5,200\t7,600
2014\t700\t6,500\t9,100

Case Outstanding as of 12/31/2014\t8,400
IBNR as of 12/31/2014\t5,100

Use the Kittel refinement to estimate unpaid ULAE as of December 31, 2014.
"""
    result = answer(page, "ulae_kittel")
    expected = 1710 / ((15700 + 22700) / 2) * (5100 + 8400 / 2)
    assert result.total_reserve == approx(expected)


def test_claims_made_with_year_end_balances():
    page = """\
Given the following for an insurer that writes only claims-made policies:

| Calendar Year | Paid Claims | Paid ULAE | Year-End Case Outstanding | Year-End IBNR |
|---|---|---|---|---|
| 2015 | 20,000 | 1,900 | 41,000 | 10,000 |
| 2016 | 22,000 | 2,200 | 44,000 | 11,000 |
| 2017 | 25,000 | 2,600 | 50,000 | 12,000 |

Estimate the unpaid ULAE at December 31, 2017 using the classical technique.
"""
    result = answer(page, "ulae_classical")
    expected = 6700 / 67000 * (50000 + 12000) / 2
    assert result.total_reserve == approx(expected)


def test_kittel_from_changes_in_balances():
    page = """\
Calendar Year,Paid ULAE,Paid Claims,Case Outstanding,IBNR
2010,,,9000,4000
2011,800,7000,10500,4600
2012,930,8000,12500,5400
2013,1100,9500,15000,6000

Calculate the unpaid ULAE as of December 31, 2013 using the Kittel technique.
"""
    result = answer(page, "ulae_kittel")
    expected = 2830 / (24500 + (21000 - 13000) / 2) * (6000 + 15000 / 2)
    assert result.total_reserve == approx(expected)
    assert answer(
        page.replace("Calendar Year", "Year"), "ulae_kittel", balances="year-end"
    ).total_reserve == approx(expected)


def test_a_selected_ratio_and_split_ibnr():
    page = """\
Given the following:
- Selected ratio of paid ULAE to paid claims: 8%
- Case outstanding: $3,000,000
- Total IBNR: $2,000,000
- 40% of the IBNR is pure IBNR; the rest is development on known claims.
- 60% of ULAE is spent when a claim is opened.
Calculate the unpaid ULAE.
"""
    result = answer(page, "ulae_classical")
    expected = 0.08 * (800_000 + 0.4 * 4_200_000)
    assert result.total_reserve == approx(expected)


def test_generalised_with_three_shares():
    page = """\
An insurer began writing business on January 1, 2011.
Ultimate on Claims Ultimate on Claims
Calendar Paid Reported in Paid Closed in
Year ULAE Calendar Year Claims Calendar Year
2011 600 9,000 2,500 1,500
2012 900 11,000 6,000 5,000
2013 1,150 12,500 9,000 8,000
• Ultimate claims for accident years 2011 through 2013 are 38,000.
• 60% of ULAE is spent opening claims, 30% maintaining claims and 10% closing claims.
Estimate unpaid ULAE using the generalized approach with the Bornhuetter-Ferguson method.
"""
    result = answer(page, "ulae_generalised")
    expected = 2650 * (38000 / (0.6 * 32500 + 0.3 * 17500 + 0.1 * 14500) - 1)
    assert result.total_reserve == approx(expected)


def test_simplified():
    page = """\
Year\tPaid ULAE\tPaid Claims\tAccident Year Ultimate Claims
2016\t500\t2,000\t8,000
2017\t720\t5,000\t9,000
2018\t880\t7,500\t10,000

• Pure IBNR is 5% of the latest accident year's ultimate claims.
• 70% of ULAE is spent opening claims and 30% is spent maintaining them.
Estimate unpaid ULAE at December 31, 2018 using the simplified generalized approach.
"""
    result = answer(page, "ulae_simplified")
    expected = 2100 / (0.7 * 27000 + 0.3 * 14500) * (0.7 * 500 + 0.3 * 12500)
    assert result.total_reserve == approx(expected)


def test_mango_allen_passes_over_actual_payments():
    page = """\
Given the following as of December 31, 2015:
Calendar Paid Actual Paid Expected Paid
Year ULAE Claims Claims
2013 210 900 2,000
2014 230 4,100 2,200
2015 250 1,500 2,500
Case outstanding: 3,600
IBNR: 2,900
a. Estimate unpaid ULAE using the Mango-Allen refinement.
"""
    result = answer(page, "ulae_mango_allen")
    expected = 690 / 6700 * (2900 + 3600 / 2)
    assert result.total_reserve == approx(expected)


def test_case_and_ibnr_from_accident_years():
    page = """\
Given the following:
Calendar Year Paid ULAE Paid Claims
2016 300 3,000
2017 363 3,300
2018 432 3,600

Accident Year Paid Claims Reported Claims Ultimate Claims
2016 3,200 3,700 3,900
2017 2,400 3,500 4,200
2018 1,200 2,800 4,600

Estimate the unpaid ULAE as of December 31, 2018 using the classical technique.
"""
    result = answer(page, "ulae_classical")
    expected = 1095 / 9900 * (12700 - 10000 + (10000 - 6800) / 2)
    assert result.total_reserve == approx(expected)
    assert any("0.1000, 0.1100, 0.1200" in note for note in result.warnings)


def test_salvage_from_two_triangles():
    page = """\
Given the following data as of December 31, 2014:
Cumulative Paid Claims Gross of S&S ($000)
Accident
Year 12 24 36
2012 5,000 8,000 8,800
2013 5,500 9,000
2014 6,200

Cumulative Received Salvage and Subrogation ($000)
Accident
Year 12 24 36
2012 600 1,440 1,760
2013 715 1,710
2014 775

Accident Selected Ultimate
Year Claims Gross of S&S
2012 8,800
2013 9,900
2014 11,000
• There is no development after 36 months.
Use the ratio approach to estimate the salvage and subrogation recoverable for accident year 2014.
"""
    result = answer(page, "salvage")
    expected = 0.125 * (1.5 + 19 / 13) / 2 * 20 / 18 * 11000 - 775
    assert result.reserve[2014] == approx(expected)
    without = answer(page, "salvage", ultimate="none")
    assert any("paid claims are developed" in note for note in without.warnings)


def test_salvage_ratios_with_one_years_claims():
    page = """\
Ratio of Received Salvage and Subrogation to Paid Claims
Accident Year\t12\t24\t36\t48
2014\t0.10\t0.20\t0.24\t0.25
2015\t0.12\t0.21\t0.25
2016\t0.11\t0.22
2017\t0.09

• Accident year 2017 ultimate claims gross of salvage and subrogation are $40,000.
• Accident year 2017 paid claims are $18,000.
Estimate ultimate salvage and subrogation for accident year 2017.
"""
    result = answer(page, "salvage_from_ratios")
    expected = 0.09 * 5.75 / 3 * (1.2 + 25 / 21) / 2 * 25 / 24 * 40000 - 0.09 * 18000
    assert result.reserve[2017] == approx(expected)


def test_additive_alae():
    page = """\
Cumulative Paid Claims Only
| AY | 12 | 24 | 36 |
|--|--|--|--|
| 2016 | 10,000 | 18,000 | 21,600 |
| 2017 | 11,000 | 19,800 | |
| 2018 | 12,000 | | |

Cumulative Paid ALAE
| AY | 12 | 24 | 36 |
|--|--|--|--|
| 2016 | 200 | 900 | 1,512 |
| 2017 | 330 | 1,287 | |
| 2018 | 300 | | |

No development occurs after 36 months.
a. Estimate ultimate ALAE for accident year 2018 using the additive ratio approach.
b. Briefly describe one advantage of the additive approach.
"""
    result = answer(page, "alae")
    expected = (0.025 + 0.0325 + 0.02) * 12000 * 1.8 * 1.2
    assert result.ultimate[2018] == approx(expected)


def test_salvage_from_latest_amounts():
    page = """\
Given the following as of December 31, 2013:
Accident Year | Paid Claims | Received S&S | Ultimate Claims Gross of S&S | Ratio CDF
2011 9,000 2,700 9,200 1.000
2012 8,500 2,380 9,600 1.060
2013 6,000 1,200 10,100 1.450
Calculate the total salvage and subrogation recoverable using the ratio approach.
"""
    result = answer(page, "salvage_from_latest")
    expected = 0.3 * 9200 + 0.28 * 1.06 * 9600 + 0.2 * 1.45 * 10100 - 6280
    assert result.total_reserve == approx(expected)


def test_a_quota_share_that_varies():
    page = """\
Given the following:
Gross Reported Claims ($000)
Accident Year 12 24 36
2015 2,000 3,000 3,300
2016 2,400 3,600
2017 2,600

Accident Year Quota Share Percent Ceded
2015 20%
2016 30%
2017 40%
There is no development beyond 36 months.
Calculate the net IBNR for all accident years as of December 31, 2017.
"""
    result = answer(page, "reinsurance_from_triangles")
    expected = 0.7 * 3600 * 0.1 + 0.6 * 2600 * 0.65
    assert result.exhibit["ibnr"].sum() == approx(expected)


def test_a_stop_loss():
    page = """\
An insurer has excess of loss reinsurance and a stop loss treaty.
Policy Year,Ultimate Net of Excess of Loss,Net Reported,Net Paid,Stop Loss
2011,5400,5200,4700,5000
2012,4800,4100,3000,5000
2013,6100,3500,1500,5500
Calculate the IBNR and the unpaid claims net of all reinsurance.
"""
    result = answer(page, "reinsurance")
    expected = (5000 - 4700) + (4800 - 3000) + (5500 - 1500)
    assert result.total_reserve == approx(expected)


def test_excess_of_loss():
    page = """\
Given the following for accident year 2016 as of December 31, 2016:
• Gross reported claims are $4,000,000.
• The insurer has a per-occurrence excess of loss treaty of $500,000 excess of $250,000.
• The net reported development factor to ultimate is 1.40.
The following claims exceed the retention:
Claim Accident Year Reported
A 2016 400,000
B 2016 900,000
C 2016 300,000
Calculate the ultimate claims net of reinsurance.
"""
    result = answer(page, "excess_of_loss")
    expected = (4_000_000 - 150_000 - 500_000 - 50_000) * 1.4
    assert result.ultimate[2016] == approx(expected)
