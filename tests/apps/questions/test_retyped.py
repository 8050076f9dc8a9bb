"""Questions of our own as PDF copies, with tabs, and retyped under short headings.

Each answer was worked in plain Python, apart from the library.
"""

import re

import pytest
from asking import filled

QUESTIONS = {}


def ask(name, method, row, heading, answer, page):
    QUESTIONS[name] = page, method, row, heading, answer


def shown(name, old="", new=""):
    page, method, *_ = QUESTIONS[name]
    assert old in page
    form = filled(page.replace(old, new), method)
    return "\n".join(form._panels[panel].content.text for panel in ("given", "result"))


def is_right(name, text):
    """Whether the answer, to the places shown, is in its row under a column with its heading."""
    *_, row, heading, answer = QUESTIONS[name]
    for found in re.finditer(rf"(?m)^(.+\(\d+\) {re.escape(heading)})(?:  |$)", text):
        line = next(s for s in text[found.start() :].split("\n") if s.strip().startswith(f"{row} "))
        figure = line[: len(found[1])].split()[-1].replace(",", "")
        if abs(float(figure) - answer) < 0.51 * 10 ** -len(figure.partition(".")[2]):
            return True
    return False


# fmt: off
ask("development", "development_technique", 2016, "IBNR", 4484996.67, """\
16. (2.25 points)
Given the following information as of December 31, 2016:
Accident Cumulative Reported Claims ($000s) as of (months)
Year 12 24 36 48
2013 4,100 6,150 7,070 7,420
2014 4,400 6,640 7,610
2015 4,750 7,100
2016 5,200
• The 48-to-ultimate reported development factor is 1.03.
• Paid claims for accident year 2016 are $2,300,000.
a. (1.25 points)
Estimate the IBNR for accident year 2016 using the reported development technique.
b. (1 point)
Briefly describe two assumptions of the technique.
""")

ask("bf_unpaid", "trended_bornhuetter_ferguson", 2014, "Unpaid", 4667.29, """\
18. (1.75 points)
Given the following data evaluated as of December 31, 2014:
Accident Earned Reported Paid
Year Premium Claims Claims
2012 $8,000 $4,900 $4,100
2013 $8,600 $4,300 $2,900
2014 $9,100 $3,000 $1,400
Reported Age-to-Age Factors
12-24 24-36 36-48 48-Ult
1.50 1.20 1.08 1.02
• The expected claims ratio is 68%.
Calculate the unpaid claims for accident year 2014 using the reported Bornhuetter-Ferguson \
technique.
""")

ask("cape_cod_with_reform", "trended_cape_cod", 2017, "Ultimate", 6127.89, """\
19. (2.5 points)
Given the following information:
Accident Earned On-Level Reported Reported CDF
Year Premium Factor Claims to Ultimate
2015 9,000 1.10 5,100 1.10
2016 9,400 1.05 4,500 1.35
2017 9,900 1.00 3,100 2.10
• Annual claims trend is 4%.
• Tort reform reduced claim costs by 10% for all accidents occurring on or after
January 1, 2017.
Calculate the accident year 2017 ultimate claims using the Cape Cod technique.
""")

ask("benktander_of_one_year", "trended_bornhuetter_ferguson", 2013, "Ultimate", 5478000.0, """\
20. (1.5 points)
Given the following for accident year 2013 as of December 31, 2013:
Earned premium $7,000,000
Reported claims $2,400,000
Paid claims $1,100,000
Expected claim ratio 65%
Percent of claims unreported at 12 months 60%
Calculate the ultimate claims for accident year 2013 using the Benktander technique.
""")

ask("case_adequacy", "berquist_sherman_case", 2014, "Ultimate", 4303.99, """\
22. (2.75 points)
Given the following information:
Cumulative Paid Claims ($000) Cumulative Reported Claims ($000)
Accident as of (months) Accident as of (months)
Year 12 24 36 Year 12 24 36
2012 900 2,100 3,000 2012 2,100 3,000 3,400
2013 980 2,300 2013 2,400 3,600
2014 1,050 2014 3,300
Open Claim Counts
Accident as of (months)
Year 12 24 36
2012 120 60 20
2013 125 64
2014 130
• The annual severity trend is 6%.
• The reported tail factor from 36 months to ultimate is 1.05.
Calculate the ultimate claims for accident year 2014 using the Berquist-Sherman case \
outstanding adjustment.
""")

ask("kittel", "ulae_kittel", "All years", "Unpaid ULAE", 612.45, """\
24. (2 points)
Given the following information:
Calendar Paid Paid Incurred
Year ULAE Claims Claims
2014 410 4,000 5,200
2015 450 4,500 5,500
2016 500 4,900 6,100
• Case outstanding as of December 31, 2016 = 7,200
• Total IBNR as of December 31, 2016 = 4,000
• 40% of the IBNR is for development on known claims.
Estimate unpaid ULAE as of December 31, 2016 using the Kittel refinement.
""")

ask("emergence", "actual_versus_expected", "Total", "Expected emergence", 2660.14, """\
25. (1.75 points)
Given the following information:
Selected Reported Reported
Accident Ultimate Claims as of Claims as of
Year Claims 12/31/2015 12/31/2016
2013 5,000 4,600 4,850
2014 5,400 4,200 4,900
2015 5,900 3,000 4,400
Age (months) Reported CDF
12 2.000
24 1.280
36 1.090
48 1.025
Compare actual and expected reported claims in calendar year 2016 for accident years 2013 \
through 2015.
""")

ask("case_factor", "case_outstanding_factor", 2014, "Unpaid claims", 981333.33, """\
17. (1.25 points)
A self-insured company has only the following information for accident year 2014 as of December \
31, 2016:
• Case outstanding = $640,000
• Industry reported claim development factor to ultimate at 36 months = 1.15
• Industry paid claim development factor to ultimate at 36 months = 1.60
Estimate the unpaid claims for accident year 2014.
""")

ask("tail_severity", "tail_severity", 72, "Pooled severity", 57.4144, """\
21. (1.5 points)
Given the following information as of December 31, 2017:
Incremental Closed Claim Counts
Accident Year 60 72 84
2011 30 14 6
2012 34 15
2013 31
Incremental Paid Claims ($000)
Accident Year 60 72 84
2011 900 560 330
2012 1,060 640
2013 1,010
• Annual severity trend = 5%
Calculate the tail severity for ages 72 months and older at the accident year 2017 cost level.
""")

ask("transactions", "claims_by_year", 2014, "Reported claims", 10000, """\
15. (2 points)
Given the following claim transactions:
Claim Policy Accident Transaction Incremental Ending Case
Number Effective Date Date Date Payment Outstanding
1 July 1, 2013 November 5, 2013 December 1, 2013 $0 $6,000
1 July 1, 2013 November 5, 2013 March 1, 2014 $2,500 $4,500
2 October 1, 2013 February 2, 2014 April 1, 2014 $1,000 $8,000
2 October 1, 2013 February 2, 2014 February 1, 2015 $9,700 $0
3 March 1, 2014 August 9, 2014 January 15, 2015 $500 $3,000
a. Calculate the calendar year 2014 reported claims.
b. Calculate accident year 2014 reported claims as of December 31, 2015.
""")

ask("expected_claims", "expected_claims", 2018, "Expected claims", 9467.68, """\
17. (2.25 points)
Given the following as of December 31, 2018:
Accident Year\tOn-Level Earned Premium ($000)\tPaid Claims ($000)\tPaid CDF to Ultimate
2015\t12,000\t6,900\t1.10
2016\t12,500\t6,100\t1.32
2017\t13,100\t4,700\t1.85
2018\t13,800\t2,300\t3.90

3%\tAnnual loss trend

Calculate the ultimate claims for accident year 2018 using the expected claims technique, with \
the expected claim ratio based on accident years 2015 through 2017.
""")

ask("counts_with_tails", "counts_and_severities", 2018, "Ultimate claims", 4248.23, """\
Given the following information:
\tCumulative Reported Claim Counts as of (months)
Accident Year\t12\t24\t36
2016\t400\t480\t500
2017\t420\t508
2018\t450

\tCumulative Reported Claims ($000s) as of (months)
Accident Year\t12\t24\t36
2016\t2,000\t2,880\t3,250
2017\t2,200\t3,190
2018\t2,480

1.01\t36-to-ultimate claim count development factor
1.04\t36-to-ultimate severity development factor
Calculate the ultimate claims for accident year 2018 using a frequency-severity technique.
""")

ask("selected_disposal", "disposal_rates_from_latest", 2015, "Unpaid claims", 4180000.0, """\
Given the following for accident year 2015 as of December 31, 2015:
Age (months)\tSelected Disposal Rate\tIncremental Paid Severity at 2015 Cost Level
12\t0.40\t$2,000
24\t0.75\t$5,000
36\t0.92\t$9,000
48\t1.00\t$14,000

• Ultimate claim counts for accident year 2015 are 1,000.
• 430 claims have been closed as of December 31, 2015.
Estimate the unpaid claims for accident year 2015 using the disposal rate frequency-severity \
technique.
""")

ask("salvage", "salvage", 2017, "Recoverable S&S", 767.54, """\
Given the following as of December 31, 2017:
Cumulative Paid Claims Gross of Salvage and Subrogation
Accident Year\t12 Months\t24 Months\t36 Months
2015\t5,000\t8,000\t9,000
2016\t5,400\t8,700
2017\t5,900

Cumulative Received Salvage and Subrogation
Accident Year\t12 Months\t24 Months\t36 Months
2015\t250\t640\t900
2016\t280\t700
2017\t300

• There is no development beyond 36 months.
Estimate the salvage and subrogation recoverable for accident year 2017 using a ratio approach.
""")

ask("quota_share", "reinsurance", "Total", "Net IBNR", 5477.5, """\
An insurer has the following data as of December 31, 2016:
Accident Year\tGross Reported Claims\tGross Paid Claims\tGross Reported CDF\tQuota Share % Ceded
2014\t8,000\t6,500\t1.10\t20%
2015\t7,000\t4,200\t1.35\t25%
2016\t5,000\t1,900\t2.00\t40%

Calculate the net IBNR for all accident years.
""")

ask("claims_made", "ulae_classical", "All years", "Unpaid ULAE", 2000.0, """\
Given the following information for a claims-made insurer:
Calendar Year\tPaid Claims\tPaid ULAE
2015\t20,000\t1,900
2016\t22,000\t2,250
2017\t25,000\t2,550

31,000\tCase outstanding at December 31, 2017
9,000\tIBNR at December 31, 2017
Calculate the unpaid ULAE at December 31, 2017 using the classical technique.
""")

ask("case_development", "case_outstanding_development", 2013, "Unpaid claims", 5094.0, """\
Given the following information as of December 31, 2013:
Case Outstanding ($000)
Accident Year\t12\t24\t36
2011\t3,000\t1,500\t450
2012\t3,300\t1,650
2013\t3,600

Incremental Paid Claims ($000)
Accident Year\t12\t24\t36
2011\t1,800\t2,400\t1,350
2012\t1,950\t2,640
2013\t2,100

• The ratio of paid claims after 36 months to case outstanding at 36 months is 1.10.
Estimate unpaid claims for accident year 2013 using the case outstanding development technique.
""")

ask("settlement", "berquist_sherman_settlement", 2016, "Ultimate", 5268.77, """\
Given the following:
Cumulative Closed Claim Counts\t\t\t\t\tCumulative Paid Claims ($000)
AY\t12\t24\t36\t\tAY\t12\t24\t36
2014\t400\t800\t950\t\t2014\t1,000\t3,000\t4,000
2015\t462\t935\t\t\t2015\t1,250\t3,400\t
2016\t540\t\t\t\t2016\t1,600\t\t

Accident Year\tUltimate Claim Counts
2014\t1,000
2015\t1,100
2016\t1,200

• Use linear interpolation. The 36-to-ultimate paid factor is 1.08.
Calculate ultimate claims for accident year 2016 using the Berquist-Sherman paid claim \
development adjustment.
""")

ask("payroll", "frequency_per_exposure", 2016, "Ultimate claims", 5606315.93, """\
Given the following information:
Accident Year\tPayroll ($00)\tUltimate Claim Counts\tUltimate Severity
2014\t50,000\t600\t$8,000
2015\t53,000\t615\t$8,500
2016\t56,000\t\t

• Annual payroll inflation is 2%.
• Claim counts are decreasing by 1% per year.
• Severity is increasing by 5% per year.
Estimate the ultimate claims for accident year 2016 using a frequency-severity technique.
""")

ask("diagnostics", "diagnostic_triangles", 12, "Average case per open claim", 0.3909, """\
Given the following information:
Accident\tReported Claims ($000)
Year\t12\t24\t36
2013\t3,000\t4,200\t4,700
2014\t3,200\t4,900
2015\t4,100

Accident\tPaid Claims ($000)
Year\t12\t24\t36
2013\t1,200\t2,900\t4,000
2014\t1,270\t3,100
2015\t1,350

Accident\tOpen Claim Counts
Year\t12\t24\t36
2013\t200\t90\t30
2014\t205\t92
2015\t210
Evaluate whether there has been a change in case outstanding adequacy.
""")

ask("short_development", "development_technique", 2018, "Ultimate claims", 3250.58, """\
Paid ($000)
| AY | 12 | 24 | 36 | 48 |
|---|---|---|---|---|
| 2015 | 800 | 1,700 | 2,200 | 2,400 |
| 2016 | 860 | 1,900 | 2,420 | |
| 2017 | 950 | 2,000 | | |
| 2018 | 1,020 | | | |

Tail = 1.06. Use simple avg LDFs. Find AY 2018 ultimate.
""")

ask("short_bf", "trended_bornhuetter_ferguson", "Total", "IBNR", 3731.14, """\
AY,EP,Rptd,CDF
2016,5000,3100,1.12
2017,5400,2600,1.45
2018,5900,1700,2.40
ELR = 0.66
BF IBNR?
""")

ask("short_cape_cod", "trended_cape_cod", 2013, "IBNR", 1061.06, """\
| AY | OLEP | Rptd Loss | % Rptd |
|:--|--:|--:|--:|
| 2011 | 2,000 | 1,260 | 90% |
| 2012 | 2,200 | 1,050 | 70% |
| 2013 | 2,500 | 760 | 40% |

Cape Cod IBNR for AY 2013.
""")

ask("short_paid_bf", "trended_bornhuetter_ferguson", 2016, "Ultimate, from paid", 4920.0, """\
AY,EP,Pd,Rptd,Pd CDF,Rptd CDF,ECR
2014,6000,3000,3700,1.40,1.10,70%
2015,6300,2000,3200,2.20,1.40,72%
2016,6700,900,2200,5.00,2.20,75%
Find the AY 2016 ultimate by paid BF.
""")

ask("short_factors", "development_from_cdfs", "Total", "IBNR", 3547.2, """\
**Data at 12/31/2017**

| AY | Paid | Case O/S |
|---|---|---|
| 2015 | 4,000 | 900 |
| 2016 | 3,000 | 1,600 |
| 2017 | 1,300 | 2,100 |

**Selected reported LDFs**

| 12-24 | 24-36 | 36-Ult |
|---|---|---|
| 1.40 | 1.15 | 1.05 |

Total IBNR by reported chain ladder?
""")

ask("short_alae", "alae", 2018, "Unpaid ALAE", 556.8, """\
Cum Pd Loss
AY,12,24,36
2016,2000,4000,5000
2017,2200,4500,
2018,2400,,

Cum Pd ALAE
AY,12,24,36
2016,100,320,500
2017,121,378,
2018,144,,

AY,Ult Loss
2016,5200
2017,5900
2018,6400

No development after 36. Unpaid ALAE for 2018, additive ratio method.
""")

ask("short_ulae", "ulae_classical", "All years", "Unpaid ULAE", 475.0, """\
| CY | Pd ULAE | Pd Loss |
|---|---|---|
| 2016 | 300 | 3,600 |
| 2017 | 330 | 3,900 |
| 2018 | 370 | 4,500 |

Case O/S: 5,000; IBNR: 3,200
Classical unpaid ULAE?
""")

ask("short_pure_premium", "expected_claims", 2016, "Expected claims", 430414.39, """\
AY,Exposures,Ult Loss
2013,1000,310000
2014,1100,352000
2015,1150,385000
2016,1250,
PP trend: +3.5%/yr
Expected claims for AY 2016?
""")

ask("short_disposal", "disposal_rate_technique", 2016, "Unpaid claims", 2299.09, """\
### Cum closed counts
| AY | 12 | 24 | 36 | Ult |
|---|---|---|---|---|
| 2014 | 300 | 540 | 600 | 600 |
| 2015 | 330 | 600 | | 660 |
| 2016 | 350 | | | 700 |

### Incr paid ($000)
| AY | 12 | 24 | 36 |
|---|---|---|---|
| 2014 | 600 | 1200 | 600 |
| 2015 | 700 | 1420 | |
| 2016 | 780 | | |

Sev trend 5%. Unpaid for AY 2016, disposal rate method.
""")

ask("short_benktander", "trended_bornhuetter_ferguson", 2019, "Ultimate", 2987.93, """\
AY,Prem,Inc,Age
2017,4000,2300,36
2018,4300,1900,24
2019,4700,1300,12

Age,LDF
12-24,1.60
24-36,1.25
36-ult,1.10

A priori LR 70%. Benktander ultimate for AY 2019.
""")

# fmt: on


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_needs_nothing_typed(name):
    text = shown(name)
    assert is_right(name, text), text


FALLING = "Claim counts are decreasing by 1% per year"


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("payroll", FALLING, "Frequency trend: \u20131%"),
        ("payroll", FALLING, "Freq trend is \u20101%"),
        ("payroll", FALLING, "Frequency trend is minus 1%"),
        ("payroll", FALLING, "Frequency trend is (1%)"),
        ("cape_cod_with_reform", "trend is 4%", "trend - 4%"),
        ("short_disposal", "Incr paid", "Inc Pd"),
        ("short_disposal", "Incr paid", "Paid in period"),
        ("short_cape_cod", "% Rptd", "% Dev"),
        ("short_cape_cod", "OLEP", "OL EP"),
        ("short_ulae", "Case O/S: 5,000; IBNR:", "Case Rsv = 5,000, IBNR ="),
        ("short_pure_premium", "Exposures", "EE"),
        ("short_benktander", "Benktander", "GB"),
    ],
)
def test_other_words_give_the_same_answer(name, old, new):
    text = shown(name, old, new)
    assert is_right(name, text), text


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("cape_cod_with_reform", "is 4%", "- 4%", "is not taken as a minus sign"),
        ("cape_cod_with_reform", "is 4%", "is (4%)", "are taken as a minus sign"),
        ("cape_cod_with_reform", "reduced claim costs by", "of", "is taken as a rise"),
        ("short_disposal", "Incr paid", "Paid", "Is it incremental?"),
        ("short_bf", "BF IBNR?", "Calculate the paid BF IBNR.", "no paid claims are used"),
        ("short_factors", "12/31/2017", "6/30/2017", "none at 30 months"),
    ],
)
def test_a_doubt_is_pointed_out(name, old, new, said):
    assert said in shown(name, old, new)
    assert said not in shown(name)
