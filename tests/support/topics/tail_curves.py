"""Tail curves, from the page."""

import math
from statistics import linear_regression

from hand_formulas import exact, solver
from hand_slips import ULTIMATE, slips

LOG_F, OUT = "ln f for ln(f − 1)", "tail started one period out"


def total(page, tail, r=exact):
    (f,), (latest,) = page.tables
    return sum(paid * (r(math.prod(f[4 - i :]) * tail) - 1) for i, paid in enumerate(latest))


def line(page, x, r, growth=1, start=5, count=None):
    """The slope and the tail. `x` places the factors, which are numbered from 1."""
    ys = [r(math.log(f - growth)) for f in page.tables[0][0]]
    b, a = map(r, linear_regression([r(x(k)) for k in range(1, 5)], ys))
    later = range(start, start + (count or page.column("Take the next")))
    return b, r(math.prod(r(growth + math.exp(a + b * x(k))) for k in later))


def answers(page, x, r):
    slope, tail = line(page, x, r)
    return [slope, tail, total(page, tail, r)]


@solver
def tc1(page, r):
    return answers(page, float, r)


@solver
def tc2(page, r):
    return answers(page, math.log, r)


@solver
def tc3(page, r):
    B = page.number("B =")
    tail = r(page.tables[0][0][-1] ** r(B / (1 - B)))
    return [tail, total(page, tail, r)]


def tail_and_reserve(page, right, tails):
    latest = page.tables[1][0]
    return [
        tails,
        {name: [total(page, tail) for tail in each] for name, each in tails.items()}
        | {
            ULTIMATE: right[-1] + sum(latest),
            "tail factor left out": total(page, 1),
            "no tail on the oldest origin": right[-1] - latest[0] * (right[-2] - 1),
        },
    ]


def line_slips(page, x, right):
    slope, tail = line(page, x, exact, growth=0)
    tails = {
        LOG_F: [tail],
        OUT: [line(page, x, exact, start=k)[1] for k in (4, 6)],
        "horizon ignored": [line(page, x, exact, count=100)[1]],
    }
    return [{LOG_F: slope}, *tail_and_reserve(page, right, tails)]


@slips
def tc1_slips(page, right):
    return line_slips(page, float, right)


@slips
def tc2_slips(page, right):
    return line_slips(page, math.log, right)


@slips
def tc3_slips(page, right):
    B, last = page.number("B ="), page.tables[0][0][-1]
    return tail_and_reserve(page, right, {OUT: [last ** (k / (1 - B)) for k in (1, B * B)]})
