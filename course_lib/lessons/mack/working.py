"""The working of Mack's standard errors."""

from collections.abc import Iterable, Sequence

import numpy as np

from course_lib.lessons.chain_ladder import working as ladder
from course_lib.lessons.kit.maths import added, ends, figure, fraction, joined, places, term
from course_lib.lessons.kit.steps import FACTOR, Line, Step, amount_places, open_rows, origin_label
from course_lib.methods.mack import MackResult, macks_rule
from course_lib.methods.prediction_error import PredictionErrorResult


def steps(result: MackResult, row: int | None) -> list[Step]:
    """The chain ladder, then σ², the two parts of the MSEP, and the standard error."""
    rows, count = open_rows(result, row), len(result.pattern.f)
    start = ladder.first_age(result, rows)
    # Mack's rule draws on the two columns before the one that it fills.
    filled = [j for j in range(start, count) if not result.variances.estimated[j]]
    columns = range(max(min([start, *(j - 2 for j in filled)]), 0), count)
    return [
        ladder.factor_step(result.triangle, result.estimate, columns),
        *ladder.steps(result, row)[1:],
        sigma_step(result, columns),
        process_step(result, rows),
        estimation_step(result, rows),
        standard_error_step(result, rows),
        *([covariance_step(result, rows), total_step(result, rows)] if row is None else []),
    ]


def sigma_step(result: MackResult, columns: Iterable[int]) -> Step:
    """Each σ² from its column's link ratios, or from Mack's rule."""
    variances, values, f = result.variances, result.triangle.values, result.pattern.f
    sigma2, ratios, shown = variances.sigma2, result.triangle.ratios, places(values, 6)
    lines, note = [], ""
    for j in columns:
        rows, numbers, label = np.flatnonzero(variances.usable[:, j]), "", ""
        if variances.estimated[j]:
            squares = (
                f"{term(values[i, j], shown)} × ({term(ratios[i, j], 6)} − {term(f[j], 6)})²"
                for i in ends(rows)
            )
            numbers = f"({joined('+', squares)}) / {max(len(rows) - 1, 1)}"
        elif j >= 2 and sigma2[j] == macks_rule(sigma2[j - 2], sigma2[j - 1]):
            last, before, label = figure(sigma2[j - 1]), figure(sigma2[j - 2]), "Mack's rule"
            falling = f"; {fraction(f'{last}²', before)}" if sigma2[j - 2] else ""
            numbers = f"min({last}; {before}{falling})"
            note = (
                "A column with one link ratio shows no spread, so Mack's rule takes the least of "
                "σ̂²_{j−1}, σ̂²_{j−2} and σ̂⁴_{j−1} / σ̂²_{j−2}."
            )
        else:
            label = "Not estimated from this column"
        lines.append(Line(f"σ̂²_{{{j}}}", numbers, sigma2[j], label=label))
    formula = "σ̂²_{j} = " + fraction("Σ_{i} C_{i,j} × (f_{i,j} − f̂_{j})²", "n_{j} − 1")
    return Step("Variance parameters", f"{formula}, over the n_{{j}} link ratios", lines, note)


def process_step(result: MackResult, rows: Iterable[int]) -> Step:
    """Hardy (4.9)."""
    lines = [
        _error_line(result, i, f"V_{{{i}}}", result.completed[i], result.process_variances[i])
        for i in rows
    ]
    formula = "V_{i} = Ĉ²_{i,J} × Σ_{j} " + fraction("σ̂²_{j}", "f̂²_{j} × Ĉ_{i,j}")
    return Step("Process variance", f"{formula}, over the steps still to come", lines)


def estimation_step(result: MackResult, rows: Iterable[int]) -> Step:
    """Hardy (4.11)."""
    sums = result.estimate.denominators
    lines = [_error_line(result, i, f"E_{{{i}}}", sums, result.estimation_errors[i]) for i in rows]
    formula = "E_{i} = Ĉ²_{i,J} × Σ_{j} " + fraction("σ̂²_{j}", "f̂²_{j} × S_{j}")
    return Step(
        "Estimation error", f"{formula}, where S_{{j}} is the denominator of f̂_{{j}}", lines
    )


def standard_error_step(result: PredictionErrorResult, rows: Iterable[int]) -> Step:
    """Hardy (4.12)."""
    errors = result.standard_error.to_numpy()
    lines = [
        Line(
            f"s.e._{{{i}}}",
            f"√({figure(result.process_variances[i], 6)} + "
            f"{figure(result.estimation_errors[i], 6)})",
            errors[i],
            label=origin_label(result.triangle, i),
        )
        for i in rows
    ]
    return Step("Standard errors", "s.e._{i} = √MSEP_{i} = √(V_{i} + E_{i})", lines)


def covariance_step(result: MackResult, rows: Iterable[int]) -> Step:
    """What each origin shares with the younger ones, which use the same factors."""
    ultimate, shown, covariances = (
        result.completed[:, -1],
        amount_places(result),
        result.covariances,
    )
    lines = [
        Line(
            f"K_{{{i}}}",
            f"2 × {fraction(figure(result.estimation_errors[i], 6), term(ultimate[i], shown))} × "
            f"({added(ultimate[i + 1 :], shown)})"
            if ultimate[i]
            else "",
            covariances[i],
            places(covariances[i], 6),
            origin_label(result.triangle, i),
        )
        for i in rows
        if i < len(ultimate) - 1
    ]
    formula = (
        f"K_{{i}} = 2 × Ĉ_{{i,J}} × Σ_{{j}} {fraction('σ̂²_{j}', 'f̂²_{j} × S_{j}')} × Σ_{{l>i}} "
        f"Ĉ_{{l,J}} = 2 × {fraction('E_{i}', 'Ĉ_{i,J}')} × Σ_{{l>i}} Ĉ_{{l,J}}"
    )
    return Step("Covariance terms, as the origins share their factors", formula, lines)


def total_step(result: MackResult, rows: Sequence[int]) -> Step:
    """The standard error of the total reserve."""
    parts = {"V": result.process_variances, "E": result.estimation_errors, "K": result.covariances}
    shown = places(result.total_standard_error**2, 7)
    lines = [
        Line(f"Σ {name}", added(values[[i for i in rows if values[i]]], shown), values.sum(), shown)
        for name, values in parts.items()
    ]
    msep = added([line.value for line in lines], shown)
    lines.append(Line("s.e.", f"√({msep})", result.total_standard_error, label="Total"))
    return Step("Standard error of the total", "s.e. = √(Σ V + Σ E + Σ K)", lines)


def residual_step(result: MackResult, cells: Iterable[Sequence[int]]) -> Step:
    """Standardised residuals, each named by the cell that its link leads to."""
    values, shown, lines = result.triangle.values, places(result.triangle.values, 6), []
    for i, j in cells:
        start, total = term(values[i, j - 1], shown), result.estimate.denominators[j - 1]
        top = f"{term(values[i, j], shown)} − {term(result.pattern.f[j - 1], 6)} × {start}"
        leverage = f"{start} / {term(total, shown)}"
        bottom = f"√({figure(result.variances.sigma2[j - 1])} × {start} × (1 − {leverage}))"
        lines.append(
            Line(f"r_{{{i},{j}}}", fraction(top, bottom), result.scaled_residuals[i, j], 3)
        )
    formula = "r_{i,j+1} = " + fraction(
        "C_{i,j+1} − f̂_{j} × C_{i,j}", "√(σ̂²_{j} × C_{i,j} × (1 − C_{i,j} / S_{j}))"
    )
    return Step("Standardised residual", formula, lines)


def _error_line(
    result: MackResult, i: int, symbol: str, divisors: np.ndarray, value: float
) -> Line:
    """Ĉ² Σ σ² / (f² × divisor). Where that would divide by zero, the factors cancel first."""
    f, sigma2, shown = result.pattern.f, result.variances.sigma2, amount_places(result)
    amounts, to_ultimate = result.completed[i], result.pattern.lambdas
    columns = [j for j in range(result.triangle.ages[i], len(f)) if divisors[j]]
    if all(f[j] for j in columns):
        terms = (
            fraction(figure(sigma2[j]), f"{term(f[j], FACTOR)}² × {term(divisors[j], shown)}")
            for j in ends(columns)
        )
        numbers = f"{term(amounts[-1], shown)}² × ({joined('+', terms)})"
    else:
        terms = (
            f"({term(amounts[j], shown)} × {term(to_ultimate[j + 1], FACTOR)})² × "
            + fraction(figure(sigma2[j]), term(divisors[j], shown))
            for j in ends(columns)
        )
        numbers = joined("+", terms)
    label = origin_label(result.triangle, i)
    return Line(symbol, numbers if columns else "", value, places(value, 6), label)
