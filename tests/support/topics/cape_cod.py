"""Cape Cod and Benktander, from the page."""

from hand_formulas import solver
from hand_slips import slips

SWAPPED, GROWTH = "β for 1 − β", "λ − 1 for 1 − β"


def columns(page):
    """The latest amounts, the factors to ultimate and the premiums."""
    return list(zip(*page.tables[0], strict=True))[:3]


def dot(xs, ys):
    return sum(x * y for x, y in zip(xs, ys, strict=True))


@solver
def cc1(page, r):
    paid, cdf, premium = columns(page)
    used = [p * r(1 / f) for p, f in zip(premium, cdf, strict=True)]
    ratio = r(sum(paid) / sum(used))
    return [used[page.row()], ratio, ratio * (sum(premium) - sum(used))]


def one_year(page):
    return (column[page.row()] for column in columns(page))


@solver
def cc2(page, r):
    paid, cdf, premium = one_year(page)
    q = 1 - r(1 / cdf)
    ultimate = paid + q * premium * page.number("loss ratio of") / 100
    return [ultimate, q * ultimate]


@solver
def cc3(page, r):
    paid, cdf, premium = one_year(page)
    q = 1 - r(1 / cdf)
    return [(page.number("reserve of") - q * paid) / (q * q * premium)]


@slips
def cc1_slips(page, right):
    (paid, cdf, premium), i, ratio = columns(page), page.row(), right[1]
    beta = [1 / f for f in cdf]
    q = [1 - b for b in beta]
    used, unused = dot(beta, premium), dot(q, premium)
    whole = sum(paid) / sum(premium)
    return [
        {"1 − β for β": q[i] * premium[i]},
        {"1 − β for β": sum(paid) / unused, "whole premium for used-up premium": whole},
        {
            SWAPPED: ratio * used,
            "1 − β for β": sum(paid) / unused * used,
            GROWTH: ratio * (dot(cdf, premium) - sum(premium)),
            "whole premium for used-up premium": whole * unused,
            "used-up premium in the prior": ratio * dot([b * (1 - b) for b in beta], premium),
            "chain ladder for credibility": dot(paid, cdf) - sum(paid),
        },
    ]


@slips
def cc2_slips(page, right):
    paid, cdf, premium = one_year(page)
    q, mu = 1 - 1 / cdf, premium * page.number("loss ratio of") / 100
    wrong = {SWAPPED: (1 - q, mu), GROWTH: (cdf - 1, mu), "loss ratio left out": (q, premium)}
    twice = {name: share * (paid + share * prior) for name, (share, prior) in wrong.items()}
    return [
        {name: paid + share * prior for name, (share, prior) in wrong.items()},
        twice
        | {
            SWAPPED: [twice[SWAPPED], (1 - q) * right[0]],
            "chain ladder for credibility": paid * (cdf - 1),
            "second step left out": q * mu,
            "prior less paid": mu - paid,
        },
    ]


@slips
def cc3_slips(page, right):
    paid, cdf, premium = one_year(page)
    q, reserve = 1 - 1 / cdf, page.number("reserve of")

    def ratio(first, second):
        return (reserve / second - paid) / (first * premium)

    return [
        {
            SWAPPED: [ratio(1 - q, 1 - q), ratio(q, 1 - q)],
            GROWTH: ratio(cdf - 1, cdf - 1),
            "second step left out": reserve / (q * premium),
            "prior less paid": (reserve + paid) / premium,
        }
    ]
