"""The working of the overdispersed Poisson model."""

from collections.abc import Iterable, Sequence

import numpy as np

from course_lib.lessons.kit.maths import added, figure, fraction, joined, places, term
from course_lib.lessons.kit.steps import MOST_LINES, Line, Step, origin_label
from course_lib.lessons.working import chain_ladder as cl
from course_lib.lessons.working.mack import standard_error_step
from course_lib.methods.odp import OdpResult


def steps(result: OdpResult, row: int | None) -> list[Step]:
    """The chain ladder, the dispersion, and the two parts of the MSEP."""
    rows = cl.open_rows(result, row)
    cells = np.argwhere(result.fit.counted)[:MOST_LINES].tolist()
    total = (
        f"√({figure(result.process_variances.sum(), 6)} + "
        f"{figure(result.total_estimation_error, 6)})"
    )
    whole = Step(
        "Standard error of the total",
        "s.e. = √(Σ V + E), where E includes the covariances between origins",
        [Line("s.e.", total, result.total_standard_error, label="Total")],
    )
    return [
        cl.factor_step(result.triangle, result.estimate, range(len(result.pattern.f))),
        *cl.steps(result, row)[1:],
        residual_step(result, cells),
        dispersion_step(result),
        process_step(result, rows),
        _estimation_step(result, rows),
        standard_error_step(result, rows),
        *([whole] if row is None else []),
    ]


def residual_step(result: OdpResult, cells: Sequence[Sequence[int]]) -> Step:
    """Pearson's residuals."""
    fit, paid = result.fit, result.triangle.increments
    shown, lines = places(paid, 6), []
    for i, j in cells:
        mean = fit.means[i, j]
        numbers = fraction(
            f"{term(paid[i, j], shown)} − {figure(mean, 7)}", f"√({figure(abs(mean), 7)})"
        )
        lines.append(Line(f"r_{{{i},{j}}}", numbers, fit.residuals[i, j], places(fit.residuals, 4)))
    formula = "r_{i,j} = " + fraction("X_{i,j} − m̂_{i,j}", "√m̂_{i,j}")
    note = "The other cells follow in the same way." if len(cells) == MOST_LINES else ""
    return Step(
        "Pearson residuals", f"{formula}, where m̂_{{i,j}} = Ĉ_{{i,J}} × γ̂_{{j}}", lines, note
    )


def dispersion_step(result: OdpResult) -> Step:
    """φ from the residuals."""
    fit = result.fit
    residuals, shown = fit.residuals[fit.counted], places(fit.residuals, 4)
    parameters = len(residuals) - fit.degrees_of_freedom
    squares = joined("+", (f"{term(r, shown)}²" for r in residuals.tolist()))
    line = Line("φ̂", fraction(squares, f"{len(residuals)} − {parameters}"), fit.dispersion)
    return Step("Dispersion", "φ̂ = " + fraction("Σ r²_{i,j}", "cells − parameters"), [line])


def process_step(result: OdpResult, rows: Iterable[int]) -> Step:
    """φ times the future means."""
    means, future, shown = np.abs(result.fit.means), result.future, cl.amount_places(result)
    lines = [
        Line(
            f"V_{{{i}}}",
            f"{figure(result.dispersion)} × ({added(means[i, future[i]], shown)})",
            result.process_variances[i],
            places(result.process_variances[i], 6),
            origin_label(result.triangle, i),
        )
        for i in rows
    ]
    return Step("Process variance", "V_{i} = φ̂ × Σ_{j} m̂_{i,j}, over the future cells", lines)


def _estimation_step(result: OdpResult, rows: Iterable[int]) -> Step:
    triangle, shown, lines = result.triangle, cl.amount_places(result), []
    S, T = result.estimate.denominators, result.estimate.numerators
    for i in rows:
        gaps = (
            f"{fraction('1', term(min(S[j], T[j]), shown))} − "
            f"{fraction('1', term(max(S[j], T[j]), shown))}"
            for j in range(triangle.ages[i], len(S))
            if S[j] * T[j]
        )
        own = fraction(f"{term(result.reserves[i], shown)}²", cl.latest(triangle, i))
        shared = f"{term(result.completed[i, -1], shown)}² × ({joined('+', gaps)})"
        numbers = f"{figure(result.dispersion)} × ({own} + {shared})"
        error, label = result.estimation_errors[i], origin_label(triangle, i)
        known = numbers if triangle.diagonal[i] else ""
        lines.append(Line(f"E_{{{i}}}", known, error, places(error, 6), label))
    formula = (
        f"E_{{i}} = φ̂ × ({fraction('R̂²_{i}', 'C_{i,k}')} + Ĉ²_{{i,J}} × Σ_{{j}} "
        f"|{fraction('1', 'S_{j}')} − {fraction('1', 'T_{j}')}|), where f̂_{{j}} = T_{{j}} / S_{{j}}"
    )
    return Step("Estimation error, by the delta method", formula, lines)
