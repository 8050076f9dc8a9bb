"""The slips that each kind of question knows, made as a candidate would make them: from the page.

A function takes the page and the right answers, as hand_formulas works them. For each part it
gives a dict from a slip's name to its figure, or to a list if it can be made in several ways.
"""

import math
import statistics
from itertools import pairwise
from statistics import NormalDist, mean

import hand_formulas_models as models
from hand_formulas import (
    MONTHS,
    PHI,
    accumulate,
    calendar_test,
    column_sum,
    completed,
    differences,
    exact,
    factors,
    flows,
    reserves,
    restated,
    shares,
)

SLIPS = {}
OFF_BY_ONE, TO_DATE = "development year off by one", "cumulative for incremental"
ULTIMATE, SQUARED = "ultimate for reserve", "variance for standard deviation"


def slips(function):
    SLIPS[function.__name__.removesuffix("_slips").upper()] = function
    return function


def link_ratios(rows):
    """A list for each column, from the oldest origin down."""
    return [[r[j + 1] / r[j] for r in rows if len(r) > j + 1] for j in range(len(rows[0]) - 1)]


def whole_columns(rows):
    """Each column's whole sum over that of the column before."""
    sums = [sum(row[j] for row in rows if j < len(row)) for j in range(len(rows[0]))]
    return [b / a for a, b in pairwise(sums)]


def shifted(f):
    """The factors that take every open row on from one column later, and from one earlier."""
    return [*f[1:], 1], [1, *f[:-2], f[-2] * f[-1]]


def two_decimals(values):
    return [math.floor(100 * value + 0.5 + 1e-9) / 100 for value in values]


def with_factors(rows, f, measure, tail=()):
    """`measure(rows, factors)` after each slip in using the factors."""

    def to_ultimate(g):
        return [math.prod(g[j:]) for j in range(len(g) + 1)]

    def from_products(products):
        return measure(rows, [a / b for a, b in pairwise(products)])

    exactly, coarse = to_ultimate([*f, *tail]), [*two_decimals(f), *tail]
    return {
        OFF_BY_ONE: [measure(rows, [*g, *tail]) for g in shifted(f)],
        **({"tail factor left out": measure(rows, f)} if tail else {}),
        "factors rounded to 2 decimals": measure(rows, coarse),
        "λ rounded to 2 decimals": from_products(two_decimals(exactly)),
        "β rounded to 2 decimals": from_products(
            [1 / beta for beta in two_decimals(1 / x for x in exactly)]
        ),
        "factors, and then their products, rounded to 2 decimals": from_products(
            two_decimals(to_ultimate(coarse))
        ),
    }


def with_triangle(rows, measure, tail=(), misread=True):
    """The same, and after each slip in finding the factors from a cumulative triangle."""
    found = with_factors(rows, factors(rows, exact), measure, tail) | {
        "simple for weighted average": measure(rows, [*map(mean, link_ratios(rows)), *tail]),
        "latest amount left in the denominator": measure(rows, [*whole_columns(rows), *tail]),
    }
    for name, other in (
        ("incremental read as cumulative", differences(rows)),
        ("cumulative read as incremental", accumulate(rows)),
    ) * misread:
        found[name] = measure(other, [*factors(other, exact), *tail])
    return found


def rows_ending_in(latest):
    """A triangle of which only the latest amounts are known."""
    return [[0] * (len(latest) - 1 - i) + [paid] for i, paid in enumerate(latest)]


def picked(values, i):
    """One origin's amount, or the total."""
    return sum(values) if i is None else values[i]


def ladder(rows, i=None, f=None, tail=()):
    def reserve(rows, f):
        return picked(reserves(rows, f), i)

    found = with_factors(rows, f, reserve) if f else with_triangle(rows, reserve, tail)
    square = completed(rows, f or [*factors(rows, exact), *tail])
    ultimates = [row[-1] for row in square]
    paid_shares = [whole[len(row) - 1] / whole[-1] for row, whole in zip(rows, square, strict=True)]
    return found | {
        ULTIMATE: picked(ultimates, i),
        "β for 1 − β": picked([b * u for b, u in zip(paid_shares, ultimates, strict=True)], i),
    }


def ladder_ultimate(rows, i):
    return with_triangle(rows, lambda rows, f: completed(rows, f)[i][-1]) | {
        "reserve for ultimate": reserves(rows, factors(rows, exact))[i]
    }


def factor(rows, j):
    f = factors(rows, exact)
    return {
        "simple for weighted average": mean(link_ratios(rows)[j]),
        "latest amount left in the denominator": whole_columns(rows)[j],
        "incremental read as cumulative": factors(differences(rows), exact)[j],
        OFF_BY_ONE: [f[k] for k in (j - 1, j + 1) if k in range(len(f))],
    }


def cash_of(rows, f):
    return flows(differences(completed(rows, f)))


def year_of_payments(rows, t):
    """The payments of future period t, where 0 is the next."""
    cash = cash_of(rows, factors(rows, exact))
    return with_triangle(rows, lambda rows, f: cash_of(rows, f)[t]) | {
        "the wrong diagonal": [cash[k] for k in (t - 1, t + 1) if k >= 0]
    }


def discounted(page, cash, wait=0.5, per_year=1):
    growth = 1 + page.number("interest is") / 100
    return sum(x / growth ** ((t + wait) / per_year) for t, x in enumerate(cash))


def mistimed(page, cash, per_year=1):
    return {
        "no discounting": sum(cash),
        "year-end for mid-year discounting": discounted(page, cash, 1, per_year),
        "start-of-year for mid-year discounting": discounted(page, cash, 0, per_year),
        **({"annual rate used for each period": discounted(page, cash)} if per_year > 1 else {}),
    }


def ladder_discounted(page, per_year=1):
    c = page.tables[0]
    found = with_triangle(c, lambda rows, f: discounted(page, cash_of(rows, f), 0.5, per_year))
    return found | mistimed(page, cash_of(c, factors(c, exact)), per_year)


@slips
def oc1(page, right):
    (written,), (earned, unearned, _) = page.tables[0], right
    months = [11 - MONTHS.index(month) for month in page.heads[0]]
    short = sum(p * m / 12 for p, m in zip(written, months, strict=True))
    ratio, paid = page.number("loss ratio is") / 100, page.number("claims of")
    return [
        {"earned and unearned swapped": unearned, "a month too few": short},
        {"earned and unearned swapped": earned, "a month too few": sum(written) - short},
        {ULTIMATE: ratio * earned, "written for earned premium": ratio * sum(written) - paid},
    ]


@slips
def oc2(page, right):
    ultimates = [page.number("loss ratio is") / 100 * p for p in page.tables[0][0]]
    return [{ULTIMATE: ultimates[page.row()]}, {ULTIMATE: sum(ultimates)}]


@slips
def cl1(page, right):
    c = page.tables[0]
    return [factor(c, page.column("factor f̂")), ladder(c, page.row()), ladder(c)]


@slips
def cl2(page, right):
    c = accumulate(x := page.tables[0])
    i = page.row()
    return [
        {"incremental read as cumulative": x[i][2] / x[i][1], OFF_BY_ONE: c[i][1] / c[i][0]},
        factor(c, page.column("factor f̂")),
        ladder_ultimate(c, page.row("ultimate of accident year")),
    ]


@slips
def cl3(page, right):
    (f,), (latest,) = page.tables
    return [ladder(rows_ending_in(latest), i, f) for i in (page.row(), None)]


@slips
def cl4(page, right):
    (f,) = page.tables[0]
    (gamma,) = differences([beta := shares(f, exact)])
    j, k = page.column("end of development year"), page.column("during development year")
    return [
        {OFF_BY_ONE: math.prod(f[page.column("ultimate from development year") + 1 :])},
        {OFF_BY_ONE: [beta[j - 1], beta[j + 1]], "1 − β for β": sum(gamma[j + 1 :])},
        {OFF_BY_ONE: [gamma[k - 1], gamma[k + 1]], TO_DATE: beta[k]},
    ]


@slips
def cl5(page, right):
    (f,), (latest,) = page.tables
    j, paid, reserve = f.index(None), latest[page.row()], page.number(r"year \d{4} is")
    return [
        {
            "reserve for ultimate": reserve / paid / math.prod(f[j + 1 :]),
            "λ for f": 1 + reserve / paid,
        },
        ladder(rows_ending_in(latest), 4, [x or right[0] for x in f]),
    ]


@slips
def cl6(page, right):
    c, i = page.tables[0], page.row()
    calendar = page.column("expected in") - int(page.labels[0][0])
    cell = with_triangle(c, lambda rows, f: differences(completed(rows, f))[i][calendar - i])
    to_date = completed(c, factors(c, exact))[i][calendar - i]
    return [cell | {TO_DATE: to_date}, year_of_payments(c, calendar - 5)]


@slips
def cl7(page, right):
    return [ladder(page.tables[0]), ladder_discounted(page)]


@slips
def cl8(page, right):
    return [ladder(c := page.tables[0]), year_of_payments(c, 0), ladder_discounted(page, 4)]


@slips
def cl9(page, right):
    c, tail = page.tables[0], [page.number("tail factor of")]
    return [factor(c, 1), ladder(c, page.row(), tail=tail), ladder(c, tail=tail)]


@slips
def in1(page, right):
    x, (rates,) = page.tables
    q, i = restated(x, rates, exact)[1], page.row()
    deflated = sum(paid * q[i + j] / q[3] for j, paid in enumerate(x[i]))
    return [
        {"rates added": 100 + sum(rates)},
        {"inflation ignored": sum(x[i]), "index upside down": deflated},
        {"inflation ignored": factors(accumulate(x), exact)[0]},
    ]


@slips
def in2(page, right):
    c, (rates,) = page.tables
    real, q = restated(differences(c), rates, exact)
    totals = [[paid * q[2] / q[i + j] for j, paid in enumerate(row)] for i, row in enumerate(c)]

    def inflated(rows, f):
        return sum(x * q[3 + t] / q[2] for t, x in enumerate(cash_of(rows, f)))

    ignored = {"inflation ignored": sum(reserves(c, factors(c, exact)))}
    return [
        ignored | {ULTIMATE: right[0] + sum(row[-1] for row in real)},
        with_triangle(real, inflated, misread=False)
        | ignored
        | {
            ULTIMATE: right[1] + sum(row[-1] for row in c),
            "future inflation left out": right[0],
            "totals to date restated": inflated(totals, factors(totals, exact)),
        },
    ]


def one_pair(page, r, ranks):
    x, y = zip(*(row for row in page.tables[0] if len(row) == 2), strict=True)
    if ranks:
        x, y = ([sorted(column).index(value) for value in column] for column in (x, y))
    return [
        {"the other correlation": statistics.correlation(x, y)},
        {"n for n − 2": r * math.sqrt(len(x) / (1 - r**2))},
        {},
    ]


@slips
def as1(page, right):
    return one_pair(page, right[0], ranks=True)


@slips
def as2(page, right):
    return one_pair(page, right[0], ranks=False)


def p_value(distance, variance):
    return {
        "one-sided for two-sided": PHI(-abs(distance) / math.sqrt(variance)),
        "variance for standard deviation in z": 2 * PHI(-abs(distance) / variance),
    }


@slips
def as3(page, right):
    n, t = page.tables[0]

    def weighted(weight):
        return statistics.fmean(t, [weight(pairs) for pairs in n])

    combined = {
        "a plain average": [mean(t), weighted(lambda n: n > 4)],
        "variances as weights": weighted(lambda n: (n - 2) / (n - 4) if n > 4 else 0),
        "n for ν": weighted(lambda n: (n - 2) / n),
    }
    return [combined, p_value(right[0], 1 / sum((k - 4) / (k - 2) for k in n)), {}]


def calendar(counts):
    """The slips in E[Z], in Var[Z] and in the p-value."""
    z, expected, variance, _ = calendar_test(counts, exact)
    n = sum(map(sum, counts))
    spread = {"the binomial variance": n * 0.5**2, "standard deviation for variance": variance**0.5}
    return {"n / 2 for E[Z]": n / 2}, spread, p_value(z - expected, variance)


@slips
def as4(page, right):
    rows = page.tables[0]
    medians = [statistics.median(row[j] for row in rows if j < len(row)) for j in range(len(rows))]
    gaps = [[rows[k - j][j] - medians[j] for j in range(k + 1)] for k in range(1, len(rows))]
    counts = [(sum(g < 0 for g in diagonal), sum(g > 0 for g in diagonal)) for diagonal in gaps]
    expected, _, p = calendar(counts)
    return [{"the larger count": sum(map(max, counts))}, expected, p, {}]


@slips
def as5(page, right):
    return [*calendar(list(zip(*page.tables[0], strict=True))), {}]


def credibility(rows, expected, i, f=None, base=0, unshared="prior less paid"):
    """The slips in the unpaid share of the `expected` ultimates, added to `base`."""

    def reserve(rows, f):
        beta = shares(f, exact)[::-1]
        return base + picked([(1 - b) * mu for b, mu in zip(beta, expected, strict=True)], i)

    found = with_factors(rows, f, reserve) if f else with_triangle(rows, reserve)
    f = f or factors(rows, exact)
    paid_part = [b * mu for b, mu in zip(shares(f, exact)[::-1], expected, strict=True)]
    if unshared == "prior less paid":
        growth = [(1 / b - 1) * mu for b, mu in zip(shares(f, exact)[::-1], expected, strict=True)]
        found["λ − 1 for 1 − β"] = base + picked(growth, i)
    return found | {
        "β for 1 − β": base + picked(paid_part, i),
        "chain ladder for credibility": base + picked(reserves(rows, f), i),
        unshared: base + picked(expected, i) - picked([row[-1] for row in rows], i),
        "reserve for ultimate" if base else ULTIMATE: reserve(rows, f)
        + picked([row[-1] for row in rows], i) * (-1 if base else 1),
    }


@slips
def bf1(page, right):
    return [credibility(page.tables[0], models.priors(page), i) for i in (page.row(), None)]


@slips
def bf2(page, right):
    (f,), (premiums, latest) = page.tables
    i, beta = page.row(), shares(f, exact)
    return [
        {"1 − β for β": 1 - beta[3 - i], OFF_BY_ONE: beta[4 - i]},
        credibility(rows_ending_in(latest), models.priors(page), i, f, latest[i]),
        {"chain ladder for credibility": latest[i] * math.prod(f[3 - i :]) / premiums[i]},
    ]


def factors_from_shares(page):
    return [b / a for a, b in pairwise(page.tables[0][0])]


@slips
def bf3(page, right):
    def cash(f):
        (gamma,) = differences([shares(f, exact)])
        return flows([[mu * g for g in gamma] for mu in models.priors(page)])

    f = factors_from_shares(page)
    return [
        with_factors(None, f, lambda _, f: cash(f)[0]) | {"the wrong diagonal": cash(f)[1]},
        with_factors(None, f, lambda _, f: discounted(page, cash(f))) | mistimed(page, cash(f)),
    ]


def buhlmann_straub(page, premiums, latest, mu):
    """The slips in μ̂, and those in the last step, which takes each Ĉ^BS as its prior."""
    m, k = page.tables[0][0][::-1], page.number("v̂ =") / page.number("â =")
    own = [paid / p / weight for paid, p, weight in zip(latest, premiums, m, strict=True)]
    blends = [p * (w * u + k * mu) / (w + k) for p, w, u in zip(premiums, m, own, strict=True)]
    rows, f = rows_ending_in(latest), factors_from_shares(page)
    in_reserve = credibility(rows, blends, page.row(), f, unshared="the first estimate")
    del in_reserve["the first estimate"]  # It is an alternative, and no slip.
    return [{"a plain average": mean(own), "weights of β": statistics.fmean(own, m)}, in_reserve]


@slips
def bs1(page, right):
    m = page.tables[0][0][3 - page.row()]
    return [
        {"v and a swapped": m / (m + page.number("â =") / page.number("v̂ ="))},
        *buhlmann_straub(page, [1] * 4, page.tables[1][0], right[1]),
        {"Z for Z*": right[0]},
    ]


@slips
def bs2(page, right):
    x, (gamma,), (s2,) = page.tables
    m = [sum(gamma[: len(row)]) for row in x]
    own, i = [sum(row) / weight for row, weight in zip(x, m, strict=True)], s2.index(None)
    squares = [g * (paid / g - own[i]) ** 2 for paid, g in zip(x[i], gamma, strict=False)]
    spread = sum(w * (u - statistics.fmean(own, m)) ** 2 for w, u in zip(m, own, strict=True))
    return [
        {"divided by the number of cells": mean(squares)},
        {"divided by the number of years": sum(s or right[0] for s in s2) / len(x)},
        {"I × v̂ not subtracted": spread / (sum(m) - sum(w * w for w in m) / sum(m))},
    ]


@slips
def bs3(page, right):
    return buhlmann_straub(page, *page.tables[1], right[0])


@slips
def po1(page, right):
    mu, gamma = models.likelihood_equations(page.tables[0], exact)
    i, j = page.row(), page.column("estimate of γ")
    return [
        ladder_ultimate(accumulate(page.tables[0]), i),
        {OFF_BY_ONE: gamma[j - 1], TO_DATE: sum(gamma[: j + 1])},
        {TO_DATE: mu[i] * sum(gamma[: j + 1])},
    ]


@slips
def po2(page, right):
    total, level = right[0], page.number("limit of a") / 100
    z, one_sided = (round(NormalDist().inv_cdf(p), 3) for p in (0.5 + level / 2, level))
    limits = [
        {SQUARED: total + s * z * total, "a one-sided quantile": total + s * one_sided * total**0.5}
        for s in (-1, 1)
    ]
    return [ladder(page.tables[0]), *limits]


@slips
def mk1(page, right):
    c, (f, sigma2) = page.tables
    j = sigma2.index(None)
    gaps = [(ratio - f[j]) ** 2 for ratio in link_ratios(c)[j]]
    return [
        {
            "divided by the number of ratios": mean(
                r[j] * g for r, g in zip(c, gaps, strict=False)
            ),
            "weights left out": sum(gaps) / (len(gaps) - 1),
            "standard deviation for variance": math.sqrt(right[0]),
        },
        {"the last σ² repeated": sigma2[2] or right[0]},
        {SQUARED: sigma2[0] / column_sum(c, 0)},
    ]


def standard_error(process, estimation):
    """The slips that need only the two variances."""
    return {
        SQUARED: process + estimation,
        "estimation error left out": math.sqrt(process),
        "process variance left out": math.sqrt(estimation),
    }


@slips
def mk2(page, right):
    process, estimation, both = right
    alone = [
        {
            SQUARED: asked**2,
            "both errors for one": both,
            "process and estimation error swapped": other,
        }
        for asked, other in ((process, estimation), (estimation, process))
    ]
    added = {"standard deviations added": process + estimation}
    return [*alone, standard_error(process**2, estimation**2) | added]


@slips
def mk3(page, right):
    _, process, estimation = page.tables[2]
    each = [p + e for p, e in zip(process, estimation, strict=True)]
    apart = {
        "covariance left out": math.sqrt(sum(each)),
        "standard deviations added": sum(map(math.sqrt, each)),
    }
    return [
        {"the 2 left out": right[0] / 2},
        standard_error(sum(process), sum(estimation) + right[0]) | apart,
    ]


@slips
def mk4(page, right):
    (f, sigma), paid, second = page.tables[0], page.number("has paid"), page.number("Ci,2 is")
    return [
        {"σ for σ²": sigma[0] * paid},
        {
            SQUARED: right[1] ** 2,
            "f for f²": ((second / paid - f[1] * sigma[0] ** 2) / f[0]) ** 0.5,
        },
        {
            SQUARED: right[2] ** 2,
            "f for f²": math.sqrt(sigma[2] ** 2 * paid * f[0] * f[1] + f[2] * second),
        },
    ]


@slips
def mk5(page, right):
    (latest, reserve, errors), i = page.tables[0], page.row()
    total, ultimate = page.number("of the total as"), latest[i] + reserve[i]
    return [
        {"1 − β for β": reserve[i] / ultimate},
        {"the ratio upside down": reserve[i] / errors[i], ULTIMATE: errors[i] / ultimate},
        {
            "standard deviations added": abs(total - sum(errors)),
            SQUARED: total**2 - sum(error**2 for error in errors),
        },
    ]


@slips
def mk6(page, right):
    start, end = page.number("went from"), page.number("year 0 to")
    gap = end - page.number("f̂ =") * start
    return [{}, {"leverage left out": gap / math.sqrt(page.number("σ̂² =") * start)}]


@slips
def od1(page, right):
    fitted, i = (
        dict(zip(page.heads[0], page.tables[0][0], strict=True)),
        page.column("for accident year"),
    )
    first_row = [math.exp(fitted["c"] + fitted.get(f"β{j}", 0)) for j in range(4)]
    return [
        {
            ULTIMATE: sum(first_row) * math.exp(fitted[f"α{i}"]),
            "α left out": sum(first_row[4 - i :]),
        },
        {SQUARED: page.number("φ̂ =") * right[0], "φ left out": math.sqrt(right[0])},
        {},
    ]


@slips
def od2(page, right):
    squares = right[0] ** 2 + sum(value**2 for row in page.tables[1] for value in row if value)
    left = page.number("residual deviance is") / page.number("null deviance is")
    return [
        {"fitted less observed": -right[0]},
        {"divided by the number of cells": squares / 10, "one parameter too many": squares / 2},
        {"the share left over": 100 * left},
    ]


def settled_square(page):
    settled = accumulate(page.tables[-1])
    return completed(settled, factors(settled, exact))


@slips
def fs1(page, right):
    gamma = models.claim_numbers(page, exact)[1]
    i, j = page.row(), page.column("settled in development year")
    return [
        ladder_ultimate(accumulate(page.tables[0]), i),
        {TO_DATE: sum(gamma[: j + 1]), OFF_BY_ONE: gamma[j - 1]},
        {"settled numbers alone": differences(settled_square(page))[i][j]},
    ]


@slips
def fs2(page, right):
    i = page.row()
    paid, cost = page.tables[0][i][-1], right[1]
    return [
        {"reported for settled": paid / sum(page.tables[1][i])},
        {},
        {
            ULTIMATE: cost * models.claim_numbers(page, exact)[0],
            "settled numbers alone": cost * settled_square(page)[i][-1] - paid,
        },
    ]


@slips
def fs3(page, right):
    (x, _, settled), i = page.tables, page.row()
    j, c = page.column("settled in development year"), accumulate(x)
    costs, numbers = models.per_claim(x, settled), differences(settled_square(page))[i]
    alone = sum(numbers[k] * mean(row[k] for row in costs[: 4 - k]) for k in range(4 - i, 4))
    paid, claims = (sum(row[j] for row in table[: 4 - j]) for table in (x, settled))
    return [
        {"weighted for simple average": paid / claims},
        {
            ULTIMATE: right[1] + c[i][-1],
            "settled numbers alone": alone,
            "the chain ladder on payments": reserves(c, factors(c, exact))[i],
        },
    ]
