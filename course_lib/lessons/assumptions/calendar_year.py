"""The working of the calendar-year test."""

import math
from collections.abc import Container

import numpy as np

from course_lib.core.markup import table
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.maths import added, fraction, term
from course_lib.lessons.kit.steps import MOST_LINES, Line, Step
from course_lib.methods.calendar_year import CalendarYearTest, p_value_sentence


def steps(test: CalendarYearTest, row: int | None = None) -> list[Step]:
    """The test is of the whole triangle, so it is the same for every row."""
    return [
        ratio_step(test.triangle),
        label_step(test),
        count_step(test),
        moment_step(test),
        total_step(test),
        p_value_step("Z", test.statistic, test.mean, test.variance, test.p_value),
    ]


def ratio_step(triangle: Triangle) -> Step:
    """The link ratios, as a table if that is small enough to read."""
    ratios = triangle.link_ratios.dropna(how="all")
    shown = table(ratios, 4) if ratios.size <= MOST_LINES**2 else None
    return Step("Link ratios", "f_{i,j} = " + fraction("C_{i,j+1}", "C_{i,j}"), table=shown)


def label_step(test: CalendarYearTest) -> Step:
    """Each column's median, and the labels that follow."""
    labels = test.labels[test.labels.ne("").any(axis=1)]
    lines = [
        Line("median", "", median, 4, f"Column {j}")
        for j, median in enumerate(test.medians)
        if not np.isnan(median)
    ]
    rule = "L above the column's median, S below it, and * on it, which is not counted"
    shown = table(labels) if labels.size <= MOST_LINES**2 else None
    return Step("Large and small link ratios", rule, lines, table=shown)


def count_step(test: CalendarYearTest) -> Step:
    """The smaller count on each diagonal."""
    lines = [
        Line(f"Z_{{{k}}}", f"min({small}; {large})", z, 0, f"Diagonal {k}")
        for k, small, large, z in test.summary()[["S", "L", "Z"]].itertuples()
    ]
    return Step("Counts on each diagonal k = i + j", "Z_{k} = min(S_{k}; L_{k})", lines)


def moment_step(test: CalendarYearTest) -> Step:
    """The mean and variance of Z_k, once for each size of diagonal."""
    sizes, lines = test.summary().drop_duplicates("n").sort_values("n"), []
    for n, m, mean, variance in sizes[["n", "m", "E[Z]", "Var[Z]"]].itertuples(index=False):
        for_mean = for_variance = ""
        if 0 < n <= MOST_LINES:
            ways, power, e = f"{math.comb(n - 1, m):,}", f"2^{{{n}}}", term(mean, 4)
            for_mean = f"{fraction(str(n), '2')} − {ways} × {fraction(str(n), power)}"
            pairs = f"{n} × {n - 1}"
            for_variance = (
                f"{fraction(pairs, '4')} − {ways} × {fraction(pairs, power)} + {e} − {e}²"
            )
        lines.append(Line("E[Z_{k}]", for_mean, mean, 4, f"n = {n}"))
        lines.append(Line("Var[Z_{k}]", for_variance, variance, 4, f"n = {n}"))
    formula = (
        f"E[Z_{{k}}] = {fraction('n', '2')} − B × {fraction('n', '2^{n}')} and Var[Z_{{k}}] = "
        f"{fraction('n(n − 1)', '4')} − B × {fraction('n(n − 1)', '2^{n}')} + E[Z_{{k}}] − "
        "E[Z_{k}]², where n = S_{k} + L_{k}, m = ⌊(n − 1)/2⌋ and B is n − 1 choose m"
    )
    return Step("Moments, if there is no calendar effect", formula, lines)


def total_step(test: CalendarYearTest, only: Container[str] | None = None) -> Step:
    """The statistic and its moments."""
    rows = test.summary()
    lines = [
        Line("Z", added(rows["Z"]), test.statistic, 0),
        Line("E[Z]", added(rows["E[Z]"], 4), test.mean, 4),
        Line("Var[Z]", added(rows["Var[Z]"], 4), test.variance, 4),
    ]
    lines = [line for line in lines if only is None or line.symbol in only]
    return Step("Totals over the diagonals", "Z = Σ_{k} Z_{k}, and likewise its moments", lines)


def p_value_step(symbol: str, statistic: float, mean: float, variance: float, p: float) -> Step:
    """A two-sided p-value from the normal approximation."""
    score = abs(statistic - mean) / math.sqrt(variance)
    distance = f"{term(statistic, 4 * (statistic % 1 != 0))} − {term(mean, 4 * (mean != 0))}"
    lines = [
        Line("z", fraction(f"|{distance}|", f"√{term(variance, 4)}"), score, 4),
        Line("p", f"2 × (1 − Φ({term(score, 4)}))", p, 4),
    ]
    z = fraction(f"|{symbol} − E[{symbol}]|", f"√Var[{symbol}]")
    return Step("The p-value", f"p = 2 × (1 − Φ(z)), where z = {z}", lines, p_value_sentence(p))
