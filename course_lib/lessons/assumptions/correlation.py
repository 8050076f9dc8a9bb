"""The working of the test for correlated development factors."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from course_lib.core.markup import table
from course_lib.lessons.assumptions.calendar_year import p_value_step, ratio_step
from course_lib.lessons.kit.maths import added, figure, fraction, joined, places, term
from course_lib.lessons.kit.steps import MOST_LINES, Line, Step
from course_lib.methods.correlation import TOO_FEW_TO_COMBINE, CorrelationTest


def steps(test: CorrelationTest, row: int | None = None) -> list[Step]:
    """The test is of the whole triangle, so it is the same for every row."""
    pairs = range(len(test.columns))
    return [
        ratio_step(test.triangle),
        *([] if test.method == "pearson" else [rank_step(test, pairs)]),
        correlation_step(test, pairs),
        *([] if test.method == "mack" else [statistic_step(test, pairs)]),
        *combined_steps(test),
    ]


def rank_step(test: CorrelationTest, pairs: Iterable[int]) -> Step:
    """The ranks within each pair of columns. `pairs` are positions among those tested."""
    ranks = {
        f"{name} ({j} with {j + 1})": values[:, k]
        for k in pairs
        for j in [test.columns[k]]
        for name, values in (("x", test.first), ("y", test.second))
    }
    frame = pd.DataFrame(ranks, pd.Index(test.triangle.origins, name="origin")).dropna(how="all")
    shown = table(frame.T, places(frame)) if frame.size <= MOST_LINES**2 else None
    rule = "Rank the link ratios of the origins that have both columns. Ties share a mean rank."
    return Step("Ranks", rule, table=shown)


def correlation_step(test: CorrelationTest, pairs: Iterable[int]) -> Step:
    """Each correlation from its sums of squares and products."""
    lines = []
    for k in pairs:
        j, both = test.columns[k], ~np.isnan(test.first[:, k])
        x, y = (values[both, k] - values[both, k].mean() for values in (test.first, test.second))
        numbers = fraction(figure(x @ y), f"√({figure(x @ x)} × {figure(y @ y)})")
        lines.append(Line(f"r_{{{j}}}", numbers, test.r[k], 4, f"Columns {j} and {j + 1}"))
    formula = "r_{j} = " + fraction("Σ (x − x̄)(y − ȳ)", "√(Σ (x − x̄)² × Σ (y − ȳ)²)")
    what = "link ratios" if test.method == "pearson" else "ranks"
    return Step(
        "Correlations", f"{formula}, where x and y are the {what} in columns j and j + 1", lines
    )


def statistic_step(test: CorrelationTest, pairs: Iterable[int]) -> Step:
    """Hardy (3.5), and each pair's p-value."""
    p_values, lines = test.summary()["p-value"].to_numpy(), []
    for k in pairs:
        j, n, r = test.columns[k], test.pair_counts[k], term(test.r[k], 6)
        perfect = abs(test.r[k]) > 1 - 1e-12
        numbers = "" if perfect else f"{r} × √({fraction(f'{n} − 2', f'1 − {r}²')})"
        lines.append(Line(f"T_{{{j}}}", numbers, test.terms[k], 4, f"Columns {j} and {j + 1}"))
        lines.append(Line(f"p_{{{j}}}", "", p_values[k], 3, f"Two-sided, from t with ν = {n - 2}"))
    formula = f"T_{{j}} = r_{{j}} × √({fraction('n_{j} − 2', '1 − r²_{j}')})"
    return Step(
        "A t test for each pair of columns", f"{formula}, with ν_{{j}} = n_{{j}} − 2", lines
    )


def combined_steps(test: CorrelationTest) -> list[Step]:
    """The weighted average of the pairs' statistics, and its p-value."""
    title, used = "The combined statistic", np.flatnonzero(test.weights)
    if not used.size:
        return [Step(title, "", note=TOO_FEW_TO_COMBINE)]
    mack, weights = test.method == "mack", test.weights[used]
    lines = [
        Line(
            f"w_{{{test.columns[k]}}}",
            f"{test.pair_counts[k]} − 1"
            if mack
            else fraction(f"{test.pair_counts[k] - 2} − 2", f"{test.pair_counts[k] - 2}"),
            test.weights[k],
            0 if mack else 4,
        )
        for k in used
    ]
    products = (f"{figure(test.weights[k], 4)} × {term(test.terms[k], 4)}" for k in used)
    total = added(weights, 0 if mack else 4)
    lines.append(Line("T", fraction(joined("+", products), total), test.statistic, 4))
    lines.append(Line("Var[T]", fraction("1", total), test.variance, 4))
    averaged, weight = ("r", "n_{j} − 1") if mack else ("T", "(ν_{j} − 2) / ν_{j}, for ν_{j} ≥ 3")
    formula = (
        f"T = {fraction(f'Σ w_{{j}} × {averaged}_{{j}}', 'Σ w_{j}')} and Var[T] = "
        f"{fraction('1', 'Σ w_{j}')}, where w_{{j}} = {weight}"
    )
    p_value = p_value_step("T", test.statistic, 0, test.variance, test.p_value)
    return [Step(title, formula, lines), p_value]
