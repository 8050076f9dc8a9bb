"""Every slip is made by plain arithmetic, and the marker must refuse its figure and name it.

A new slip needs a line in `by_hand` below, or in hand_slips.py or support/topics/ if a kind of
question has it.
"""

import math
import re
from statistics import geometric_mean, linear_regression, mean

import numpy as np
import pytest
import topics  # noqa: F401
from hand_formulas import (
    PHI,
    SOLVERS,
    Page,
    accumulate,
    column_sum,
    completed,
    differences,
    exact,
    factors,
    page_of,
    reserves,
    restated,
    shares,
)
from hand_slips import SLIPS, SQUARED, calendar, cash_of, link_ratios, shifted, whole_columns
from results import HARDY, INDEX, PAID, PREMIUMS, QUARTERS, RESULTS

import course_lib as cl
from course_lib.apps.diagnose import quantities, target_of

C = [row[~np.isnan(row)].tolist() for row in PAID.cumulative.to_numpy()]
F, RATIOS, LATEST = factors(C, exact), link_ratios(C), [row[-1] for row in C]
RATES = [2.5, 3, 3.5, 3.5, 4, 4.6, 4, 3.5]
PRIOR = 1_200_000
AVERAGES = ("volume", "simple", "medial", "geometric", "regression")


def total(f, rows=C):
    return sum(reserves(rows, list(f)))


def in_finding_factors():
    def ladder(**options):
        return cl.chain_ladder(PAID, **options)

    weighted, simple, plain = total(F), total(map(mean, RATIOS)), ladder()
    for average, name, figure in [
        ("volume", "simple for weighted average", simple),
        ("simple", "weighted for simple average", weighted),
        ("medial", "highest and lowest kept", simple),
        ("medial", "weighted for medial average", weighted),
        ("geometric", "simple for geometric average", simple),
        ("geometric", "weighted for geometric average", weighted),
        ("regression", "weighted average for regression", weighted),
        ("regression", "simple average for regression", simple),
    ]:
        yield name, ladder(average=average), {}, figure

    def newest(j, n):
        return [row for row in C if len(row) > j + 1][-n:]

    def from_newest(n):
        return total(
            sum(r[j + 1] for r in newest(j, n)) / column_sum(newest(j, n), j) for j in range(4)
        )

    yield "all link ratios for the latest", ladder(latest=3), {}, weighted
    yield "diagonals counted for link ratios", ladder(latest=3), {}, from_newest(2)
    geometric = ladder(average="geometric", latest=2)
    yield "all link ratios for the latest", geometric, {}, total(map(geometric_mean, RATIOS))
    yield "latest amount left in the denominator", plain, {}, total(whole_columns(C))
    too_long = [
        sum(r[j + 1] for r in newest(j, 2)) / (column_sum(newest(j, 2), j) + LATEST[4 - j])
        for j in range(4)
    ]
    yield "latest amount left in the denominator", ladder(latest=2), {}, total(too_long)
    for name, rows in (
        ("incremental read as cumulative", differences(C)),
        ("cumulative read as incremental", accumulate(C)),
    ):
        yield name, plain, {}, total(factors(rows, exact), rows)
    for f in shifted(F):
        yield "development year off by one", plain, {}, total(f)
    yield "tail factor left out", ladder(tail=1.05), {}, weighted
    longer = [2.5, 2, 1.2, 1.1, 1.05, 1.02]
    yield (
        "later factors left out",
        ladder(factors=cl.Pattern.from_factors(longer)),
        {},
        total(longer[:4]),
    )


def in_reserves():
    plain, newest = cl.chain_ladder(PAID), {"origin": 4}
    ultimates, beta = [row[-1] for row in completed(C, F)], shares(F, exact)[::-1]
    yield "ultimate for reserve", plain, {}, sum(ultimates)
    yield "ultimate for reserve", plain, newest, ultimates[4]
    yield "reserve for ultimate", plain, {"quantity": "ultimate"}, total(F)
    yield "β for 1 − β", plain, newest, beta[4] * ultimates[4]

    bf = cl.bornhuetter_ferguson(PAID, PRIOR)
    yield "β for 1 − β", bf, {}, sum(beta) * PRIOR
    yield "β for 1 − β", bf, {**newest, "quantity": "ultimate"}, LATEST[4] + beta[4] * PRIOR
    yield "chain ladder for credibility", bf, {}, total(F)
    yield "prior less paid", bf, {}, 5 * PRIOR - sum(LATEST)
    yield "λ − 1 for 1 − β", bf, newest, (1 / beta[4] - 1) * PRIOR
    priced = cl.bornhuetter_ferguson(PAID, premiums=PRIOR, loss_ratio=0.8)
    yield "loss ratio left out", priced, newest, (1 - beta[4]) * PRIOR
    twice = cl.benktander(PAID, PRIOR)
    yield "second step left out", twice, newest, (1 - beta[4]) * PRIOR
    yield "β for 1 − β", twice, newest, beta[4] * (LATEST[4] + (1 - beta[4]) * PRIOR)
    level, paid, q = cl.cape_cod(PAID, PRIOR), sum(LATEST), 1 - beta[4]
    yield "whole premium for used-up premium", level, newest, q * paid / 5
    yield "used-up premium in the prior", level, newest, q * beta[4] * paid / sum(beta)
    yield "1 − β for β", level, newest, beta[4] * paid / (5 - sum(beta))

    # These two methods make their prior from the pattern, so a slip in the factors changes it too.
    wrong, premiums = shares(list(map(mean, RATIOS)), exact)[::-1], [15, 13, 16, 14, 17]
    ratio = sum(LATEST) / sum(b * p for b, p in zip(wrong, premiums, strict=True))
    figure = sum((1 - b) * p * ratio for b, p in zip(wrong, premiums, strict=True))
    cape_cod = cl.cape_cod(PAID, [100_000 * p for p in premiums])
    yield "simple for weighted average", cape_cod, {}, figure
    figure = (1 - wrong[4]) * (LATEST[4] + (1 - wrong[4]) * PRIOR)
    yield "simple for weighted average", cl.benktander(PAID, PRIOR), newest, figure

    z = [b / (b + 0.5) for b in beta]
    mu = sum(a * b for a, b in zip(z, ultimates, strict=True)) / sum(z)
    figure = beta[4] * (z[4] * ultimates[4] + (1 - z[4]) * mu)
    yield "β for 1 − β", cl.buhlmann_straub(PAID, v=5e9, a=1e10), newest, figure


def in_tails():
    def tail(f, start=5, count=3, growth=1):
        b, a = linear_regression(range(1, 5), [math.log(x - growth) for x in f])
        return math.prod(growth + math.exp(a + b * k) for k in range(start, start + count))

    result, simple = cl.tail_curve(PAID, horizon=3), list(map(mean, RATIOS))
    for name, wrong in [
        ("tail started one period out", tail(F, start=4)),
        ("tail started one period out", tail(F, start=6)),
        ("horizon ignored", tail(F, count=100)),
        ("ln f for ln(f − 1)", tail(F, growth=0)),
    ]:
        yield name, result, {}, total([*F, wrong])
    yield "ln f for ln(f − 1)", result, {"quantity": "tail factor"}, tail(F, growth=0)
    yield "tail factor left out", result, {}, total(F)
    yield "simple for weighted average", result, {}, total([*simple, tail(simple)])
    oldest = LATEST[0] * (tail(F) - 1)
    yield "no tail on the oldest origin", result, {}, total([*F, tail(F)]) - oldest


def in_inflation():
    result = cl.inflation_adjusted_chain_ladder(PAID, INDEX)
    real, q = restated(differences(C), RATES, exact)
    totals = [[x * q[4] / q[i + j] for j, x in enumerate(row)] for i, row in enumerate(C)]
    inflated = [x * q[5 + t] / q[4] for t, x in enumerate(cash_of(totals, factors(totals, exact)))]
    today = total(factors(real, exact), real)
    yield "inflation ignored", result, {}, total(F)
    yield "future inflation left out", result, {}, today
    yield "totals to date restated", result, {}, sum(inflated)
    earlier = cl.inflation_adjusted_chain_ladder(PAID, INDEX, money_of=1)
    yield "the latest period's money", earlier, {}, today


def in_discounting():
    def value(wait, cash=None):
        return sum(x / 1.06 ** (t + wait) for t, x in enumerate(cash or cash_of(C, F)))

    plain, rate = cl.chain_ladder(PAID), {"rate": 0.06}
    yield "no discounting", plain, rate, total(F)
    yield "year-end for mid-year discounting", plain, rate, value(1)
    yield "start-of-year for mid-year discounting", plain, rate, value(0)
    newest = differences(completed(C, F))[4][1:]
    yield "start-of-year for mid-year discounting", plain, {**rate, "origin": 4}, value(0, newest)
    yield "mid-year discounting", plain, {**rate, "timing": 1}, value(0.5)
    yield "annual rate used for each period", cl.chain_ladder(QUARTERS), rate, value(0.5, [20] * 4)


def mack_variances(rows):
    """The process variance and estimation error of some origins' total, by Mack's recursion."""
    sigma2 = [
        sum(row[j] * (ratio - F[j]) ** 2 for row, ratio in zip(C, RATIOS[j], strict=False))
        / (3 - j)
        for j in range(3)
    ]
    sigma2.append(min(*sigma2[1:], sigma2[2] ** 2 / sigma2[1]))
    amount = process = estimation = 0
    for j, f in enumerate(F):
        amount += sum(row[-1] for row in rows if len(row) == j + 1)
        process = f**2 * process + sigma2[j] * amount
        estimation = f**2 * estimation + sigma2[j] * amount**2 / column_sum(C, j)
        amount *= f
    return process, estimation


def in_errors():
    result, each = cl.mack(PAID), [mack_variances([row]) for row in C]
    error, process, estimation = (
        {"quantity": name} for name in ("standard error", "process s.d.", "estimation s.d.")
    )
    for scope, (v, e) in (({}, mack_variances(C)), ({"origin": 4}, each[4])):
        yield "variance for standard deviation", result, error | scope, v + e
        yield "estimation error left out", result, error | scope, v**0.5
        yield "process variance left out", result, error | scope, e**0.5
        for asked, own, other in ((process | scope, v, e), (estimation | scope, e, v)):
            yield "variance for standard deviation", result, asked, own
            yield "both errors for one", result, asked, (v + e) ** 0.5
            yield "process and estimation error swapped", result, asked, other**0.5
    yield "covariance left out", result, error, sum(v + e for v, e in each) ** 0.5
    yield "covariance left out", result, estimation, sum(e for _, e in each) ** 0.5
    added = "standard deviations added"
    yield added, result, error, sum((v + e) ** 0.5 for v, e in each)
    yield added, result, process, sum(v**0.5 for v, _ in each)
    yield added, result, error | {"origin": 4}, sum(map(math.sqrt, each[4]))
    yield "variance for standard deviation", cl.poisson_model(PAID), process, total(F)


def in_tests():
    # The later link ratios rank as 2, 1, 4, 3, 5, so r = 1 − 6 × 4 / 120, and its variance is 1/4.
    rows = [[10, 20 + i, (20 + i) * (1 + rank / 10)] for i, rank in enumerate([2, 1, 4, 3, 5])]
    test = cl.correlation_test(cl.Triangle.from_cumulative([*rows, [10, 20], [10]]), method="mack")
    yield "one-sided for two-sided", test, {}, PHI(-0.8 / 0.5)
    yield "variance for standard deviation in z", test, {}, 2 * PHI(-0.8 / 0.25)

    # Each column's link ratios are small or large against its median, and counted by diagonal.
    counts = [[0, 0] for _ in RATIOS]
    for j, column in enumerate(RATIOS):
        for i, ratio in enumerate(column):
            if ratio != (median := np.median(column)):
                counts[i + j][int(ratio > median)] += 1
    for name, figure in calendar(counts[1:])[2].items():
        yield name, cl.calendar_year_test(PAID), {}, figure


def by_hand():
    """A slip's name, a result, the options of `diagnose`, and the figure that the slip gives."""
    for cases in (
        in_finding_factors,
        in_reserves,
        in_tails,
        in_inflation,
        in_discounting,
        in_errors,
        in_tests,
    ):
        yield from cases()


CASES = list(by_hand())


@pytest.mark.parametrize(("name", "result", "options", "figure"), CASES, ids=[c[0] for c in CASES])
def test_diagnose_names_the_slip(name, result, options, figure):
    found = cl.diagnose(result, f"{figure:.4f}", **options)
    assert (found.verdict, found.slip) == ("slip", name)
    # The marker also names a slip that is merely near, which would hide a small error in it.
    known = [slip.value for slip in target_of(result, **options).slips if slip.name == name]
    assert pytest.approx(figure, rel=1e-9) in known


@pytest.mark.slow
def test_no_slip_of_a_result_lacks_a_figure_by_hand():
    results = [
        *(make() for make in RESULTS.values()),
        *(cl.chain_ladder(PAID, average=average, latest=3) for average in AVERAGES),
        cl.chain_ladder(PAID, cl.Pattern.from_factors([2.5, 2, 1.2, 1.1, 1.05]), round_factors=3),
        cl.benktander(HARDY, premiums=PREMIUMS, loss_ratio=0.85),
        cl.cape_cod(HARDY, PREMIUMS, average="medial", latest=5, tail=1.01),
        cl.inflation_adjusted_chain_ladder(PAID, INDEX, money_of=1),
    ]
    names = {
        slip.name
        for result in results
        for quantity in quantities(result)
        for options in (
            [{"rate": 0.05}, {"rate": 0.05, "timing": 1}] if quantity == "present value" else [{}]
        )
        for origin in (None, result.triangle.origins[-1])
        for slip in target_of(result, quantity, origin, **options).slips
    }
    assert names == {name for name, *_ in CASES}


def test_no_kind_of_question_lacks_slips_by_hand():
    assert set(SLIPS) == set(SOLVERS)  # test_practice_questions.py holds SOLVERS to every kind.


@pytest.mark.parametrize("kind", SLIPS)
def test_a_question_names_each_slip_and_has_no_other(kind):
    # Some pages give σ², T and the like rounded, which moves a figure a little.
    slack = 0.001 if kind in {"AS3", "BS2", "MK1", "MK2", "MK3", "MK6", "OD2"} else 1e-9
    made, named = set(), set()
    for seed in range(6):
        question = cl.practice_question(f"{kind}-{seed}")
        page = Page(page_of(question))
        slips = SLIPS[kind](page, SOLVERS[kind](page, exact))
        for (letter, part), slips_of_part in zip(question.parts.items(), slips, strict=True):
            figures = [(name, x) for name, xs in slips_of_part.items() for x in np.ravel(xs)]
            if shown := re.search(r"Show that .* is ([\d,]+) to the nearest", part.prompt):
                figures.append(("the rounded figure copied", Page.read(shown[1])))
            made |= {(letter, name) for name, _ in figures}
            for slip in part.target.slips if hasattr(part, "target") else ():
                where = question.code, letter, slip.name
                near = pytest.approx(slip.value, rel=slack, abs=slack)
                same = [x for name, x in figures if name == slip.name and x == near]
                assert same, (where, slip.value, slips_of_part.get(slip.name))
                found = question.check(letter, f"{same[0]:.{part.decimals}f}")
                # A variance worked from a rounded σ² can miss by more than the marker looks.
                unseen = kind in ("MK2", "MK3") and slip.name == SQUARED
                assert found.verdict == "slip" or (unseen and not found.accepted), where
                # Of several slips with one figure, the message names two.
                if unseen or slip.name in found.message:
                    named.add((letter, slip.name))
    # Factors to two decimals are a slip only where they move the answer enough to tell.
    assert not [slip for slip in made - named if not slip[1].endswith("to 2 decimals")]


def test_too_few_decimals():
    question = cl.practice_question("CL1-0")
    f = SOLVERS["CL1"](Page(page_of(question)), exact)[0]
    assert question.check("a", f"{f:.2f}").slip == "too few decimals"


def test_a_count_that_is_off_by_one_is_not_rounding():
    question = cl.practice_question("AS4-0")
    z = SOLVERS["AS4"](Page(page_of(question)), exact)[0]
    assert [question.check("a", z + k).accepted for k in (-1, 0, 1)] == [False, True, False]
