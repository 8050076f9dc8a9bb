"""More of hand_formulas: the credibility, Poisson, Mack and frequency-severity questions."""

import math
import statistics
from statistics import NormalDist, mean

from hand_formulas import (
    accumulate,
    column_sum,
    completed,
    differences,
    exact,
    factors,
    flows,
    present_value,
    reserves,
    shares,
    solver,
)


def priors(page):
    ratio = page.number("loss ratio (?:of|is)") / 100
    return [ratio * premium for premium in page.tables[1][0]]


@solver
def bf1(page, r):
    beta = shares(factors(page.tables[0], r), r)
    each = [(1 - beta[3 - i]) * mu for i, mu in enumerate(priors(page))]
    return [each[page.row()], sum(each)]


@solver
def bf2(page, r):
    (f,), (premiums, latest) = page.tables
    i = page.row()
    z = shares(f, r)[3 - i]
    ultimate = latest[i] + (1 - z) * priors(page)[i]
    return [z, ultimate, ultimate / premiums[i]]


@solver
def bf3(page, r):
    (gamma,) = differences(page.tables[0])
    cash = flows([[mu * g for g in gamma] for mu in priors(page)])
    return [cash[0], present_value(page, cash, r)]


def credibility(page, latest, r):
    m, i = page.tables[0][0][::-1], page.row()
    k = r(page.number("v̂ =") / page.number("â ="))
    z = [r(weight / (weight + k)) for weight in m]
    own = [r(paid / weight) for paid, weight in zip(latest, m, strict=True)]
    mu = r(sum(a * b for a, b in zip(z, own, strict=True)) / sum(z))
    return z[i], mu, (1 - m[i]) * (z[i] * own[i] + (1 - z[i]) * mu), z[i] + m[i] - z[i] * m[i]


@solver
def bs1(page, r):
    return list(credibility(page, page.tables[1][0], r))


@solver
def bs2(page, r):
    x, (gamma,), (s2,) = page.tables
    m = [sum(gamma[: len(row)]) for row in x]
    own, i = [r(sum(row) / weight) for row, weight in zip(x, m, strict=True)], s2.index(None)
    found = sum(g * (r(paid / g) - own[i]) ** 2 for paid, g in zip(x[i], gamma, strict=False))
    found /= len(x[i]) - 1
    v, overall = mean(found if s is None else s for s in s2), sum(map(sum, x)) / sum(m)
    spread = sum(weight * (u - overall) ** 2 for weight, u in zip(m, own, strict=True))
    return [found, v, (spread - 3 * v) / r(sum(m) - sum(w * w for w in m) / sum(m))]


@solver
def bs3(page, r):
    premiums, latest = page.tables[1]
    _, mu, reserve, _ = credibility(
        page, [r(c / p) for c, p in zip(latest, premiums, strict=True)], r
    )
    return [mu, reserve * premiums[page.row()]]


def likelihood_equations(x, r):
    """Solve the row and column equations in turn, from the corner, with no development factor."""
    n, mu, gamma = len(x), [], []
    for i, row in enumerate(x):
        mu.append(sum(row) / (1 - sum(gamma)))
        gamma.insert(0, sum(older[n - 1 - i] for older in x[: i + 1]) / sum(mu))
    if r is exact:
        return mu, gamma
    f = factors(c := accumulate(x), r)
    return [row[-1] for row in completed(c, f)], differences([shares(f, r)])[0]


@solver
def po1(page, r):
    mu, gamma = likelihood_equations(page.tables[0], r)
    i, j = page.row(), page.column("estimate of γ")
    return [mu[i], gamma[j], mu[i] * gamma[j]]


@solver
def po2(page, r):
    total = sum(reserves(c := page.tables[0], factors(c, r)))
    margin = r(NormalDist().inv_cdf(0.5 + page.number("limit of a") / 200)) * math.sqrt(total)
    return [total, total - margin, total + margin]


@solver
def mk1(page, r):
    c, (f, sigma2) = page.tables
    j, sigma2 = sigma2.index(None), list(sigma2)
    squares = [row[j] * (r(row[j + 1] / row[j]) - r(f[j])) ** 2 for row in c if len(row) > j + 1]
    sigma2[j] = sum(squares) / (len(squares) - 1)
    last = min(sigma2[1], sigma2[2], sigma2[2] ** 2 / sigma2[1])
    return [sigma2[j], last, math.sqrt(sigma2[0] / column_sum(c, 0))]


@solver
def mk2(page, r):
    """By Mack's recursion, a step at a time."""
    c, (f, sigma2) = page.tables
    row = c[page.row()]
    amount, process, estimation = row[-1], 0, 0
    for j in range(len(row) - 1, len(f)):
        process = r(f[j]) ** 2 * process + sigma2[j] * amount
        estimation = r(f[j]) ** 2 * estimation + amount**2 * sigma2[j] / column_sum(c, j)
        amount *= r(f[j])
    return [math.sqrt(process), math.sqrt(estimation), math.sqrt(process + estimation)]


@solver
def mk3(page, r):
    c, (f, sigma2), (ultimate, process, estimation) = page.tables
    covariance = sum(
        2 * ultimate[i] * ultimate[k] * sigma2[j] / (r(f[j]) ** 2 * column_sum(c, j))
        for i in range(4)
        for k in range(i + 1, 4)
        for j in range(3 - i, 3)
    )
    return [covariance, math.sqrt(sum(process) + sum(estimation) + covariance)]


@solver
def mk4(page, r):
    (f, sigma), paid, second = page.tables[0], page.number("has paid"), page.number("Ci,2 is")
    middle = r((second / paid - (f[1] * sigma[0]) ** 2) / f[0])
    third = sigma[2] ** 2 * f[0] * f[1] + middle * f[2] ** 2 * f[0] + (sigma[0] * f[1] * f[2]) ** 2
    return [paid * sigma[0] ** 2, math.sqrt(middle), math.sqrt(paid * third)]


@solver
def mk5(page, r):
    (latest, reserve, errors), i = page.tables[0], page.row()
    rise = page.number("of the total as") - math.hypot(*errors)
    return [latest[i] / (latest[i] + reserve[i]), errors[i] / reserve[i], rise]


@solver
def mk6(page, r):
    """The flaw is read from the table of residuals, by looser rules than the question's own."""
    start, end = page.number("went from"), page.number("year 0 to")
    variance = page.number("σ̂² =") * start * r(1 - start / page.number("S ="))
    found = (end - r(page.number("f̂ =")) * start) / math.sqrt(variance)
    rows = [[found if x is None else x for x in row] for row in page.tables[0]]
    origins, values = zip(*((i, x) for i, row in enumerate(rows) for x in row), strict=True)
    years = [
        [row[k - i] for i, row in enumerate(rows) if 0 <= k - i < len(row)] for k in range(4, 9)
    ]
    signs = {
        "One payment is an outlier": max(map(abs, values)) > 2.5,
        "One calendar year is out of line": max(abs(mean(year)) for year in years) > 1.2,
        "Development drifts from older to newer accident years": (
            abs(statistics.correlation(origins, values)) > 0.45
        ),
    }
    (flaw,) = [name for name, seen in signs.items() if seen] or ["Nothing is clearly wrong"]
    return [flaw, found]


@solver
def od1(page, r):
    estimates, errors = (dict(zip(page.heads[0], row, strict=True)) for row in page.tables[0])
    i = page.column("for accident year")
    level = math.exp(estimates["c"]) * r(math.exp(estimates[f"α{i}"]))
    reserve = level * sum(r(math.exp(estimates[f"β{j}"])) for j in range(4 - i, 4))
    return [reserve, math.sqrt(page.number("φ̂ =") * reserve), estimates[f"α{i}"] / errors[f"α{i}"]]


@solver
def od2(page, r):
    x, residuals = page.tables
    mu, gamma = likelihood_equations(x, r)
    ((i, j),) = [(i, row.index(None)) for i, row in enumerate(residuals) if None in row]
    found = (x[i][j] - mu[i] * gamma[j]) / math.sqrt(mu[i] * gamma[j])
    squares = found**2 + sum(value**2 for row in residuals for value in row if value)
    left = page.number("residual deviance is") / page.number("null deviance is")
    return [found, squares / (10 - 7), 100 * (1 - r(left))]


def claim_numbers(page, r):
    reported, settled = map(accumulate, page.tables[-2:])
    ultimate = completed(reported, factors(reported, r))[page.row()][-1]
    return ultimate, differences([shares(factors(settled, r), r)])[0]


@solver
def fs1(page, r):
    (ultimate, gamma), j = claim_numbers(page, r), page.column("settled in development year")
    return [ultimate, gamma[j], ultimate * gamma[j]]


def per_claim(amounts, numbers):
    return [
        [a / n for a, n in zip(*rows, strict=True)] for rows in zip(amounts, numbers, strict=True)
    ]


@solver
def fs2(page, r):
    paid, i = page.tables[0], page.row()
    costs = per_claim(paid, accumulate(page.tables[2]))
    cost = completed(costs, factors(costs, r))[i][-1]
    return [costs[i][-1], cost, cost * claim_numbers(page, r)[0] - paid[i][-1]]


@solver
def fs3(page, r):
    costs, (ultimate, gamma) = per_claim(page.tables[0], page.tables[2]), claim_numbers(page, r)
    average = [mean(row[j] for row in costs if j < len(row)) for j in range(4)]
    reserve = sum(ultimate * gamma[j] * average[j] for j in range(4 - page.row(), 4))
    return [average[page.column("settled in development year")], reserve]
