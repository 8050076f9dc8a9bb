"""The overdispersed Poisson model and its bootstrap: the working and questions."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from course_lib.core.marking import Slip
from course_lib.lessons.chain_ladder import working as ladder
from course_lib.lessons.chain_ladder.slips import LadderSlips
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit import settings
from course_lib.lessons.kit.lesson import ASTAM, Lesson, Method
from course_lib.lessons.kit.maths import added, figure, fraction, joined, places, term
from course_lib.lessons.kit.parts import (
    about,
    calculate,
    one_line,
)
from course_lib.lessons.kit.portfolios import NO_TAIL, Draws, pick, require
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.kit.steps import (
    MOST_LINES,
    Line,
    Step,
    amount_places,
    latest,
    open_rows,
    origin_label,
)
from course_lib.lessons.mack.slips import slips
from course_lib.lessons.mack.working import standard_error_step
from course_lib.methods.odp import OdpResult, odp
from course_lib.methods.odp_bootstrap import BootstrapResult, odp_bootstrap


def steps(result: OdpResult, row: int | None) -> list[Step]:
    """The chain ladder, the dispersion, and the two parts of the MSEP."""
    rows = open_rows(result, row)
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
        ladder.factor_step(result.triangle, result.estimate, range(len(result.pattern.f))),
        *ladder.steps(result, row)[1:],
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
    means, future, shown = np.abs(result.fit.means), result.future, amount_places(result)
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
    triangle, shown, lines = result.triangle, amount_places(result), []
    S, T = result.estimate.denominators, result.estimate.numerators
    for i in rows:
        gaps = (
            f"{fraction('1', term(min(S[j], T[j]), shown))} − "
            f"{fraction('1', term(max(S[j], T[j]), shown))}"
            for j in range(triangle.ages[i], len(S))
            if S[j] * T[j]
        )
        own = fraction(f"{term(result.reserves[i], shown)}²", latest(triangle, i))
        shared = f"{term(result.completed[i, -1], shown)}² × ({joined('+', gaps)})"
        numbers = f"{figure(result.dispersion)} × ({own} + {shared})"
        error, label = result.estimation_errors[i], origin_label(triangle, i)
        known = numbers if triangle.diagonal[i] else ""
        lines.append(Line(f"E_{{{i}}}", known, error, places(error, 6), label))
    formula = (
        f"E_{{i}} = φ̂ × ({fraction('R̂²_{i}', 'C_{i,k}')} + Ĉ²_{{i,J}} × Σ_{{j}} "
        f"|{fraction('1', 'S_{j}')} − {fraction('1', 'S⁺_{j}')}|), "
        "where f̂_{j} = S⁺_{j} / S_{j}"
    )
    return Step("Estimation error, by the delta method", formula, lines)


def glm_output(draws: Draws) -> Draft:
    """Reading a fitted GLM: a mean, a reserve, its process s.d. and a t value."""
    result, i = odp(data.paid_triangle(draws, 4)), pick(draws, [2, 3])
    fitted = result.parameters()
    estimates, errors = (
        fitted["estimate"].to_numpy().round(4),
        fitted["standard error"].to_numpy().round(4),
    )
    phi, c, alpha, betas = (
        round(result.dispersion, 1),
        estimates[0],
        estimates[i],
        estimates[7 - i :],
    )
    require(phi > 2)
    reserve, t = float(np.exp(c + alpha + betas).sum()), alpha / errors[i]
    sd, terms = (
        math.sqrt(phi * reserve),
        (f"exp({c:.4f} + {term(alpha, 4)} + {term(b, 4)})" for b in betas),
    )
    numbers = joined("+", terms)
    whole = float(np.exp(c + alpha + np.append(0, estimates[4:])).sum())
    return Draft(
        [
            "An overdispersed Poisson model is fitted to the payments of accident years 0 to "
            f"3. The mean of X_{{i,j}} is exp(c + α_{{i}} + β_{{j}}), with α_{{0}} = β_{{0}} = 0, "
            f"and φ̂ = {phi:.1f}. Nothing is paid after development year 3.",
            data.columns(
                "Parameter",
                list(fitted.index),
                {"Estimate": (estimates, 4), "Standard error": (errors, 4)},
            ),
        ],
        [
            calculate(
                f"the reserve for accident year {i}",
                2,
                about(
                    reserve,
                    0.0003,
                    slips.slip("ultimate for reserve", whole),
                    Slip("α left out", "Each year has its own level.", reserve / math.exp(alpha)),
                ),
                lambda: [
                    one_line(
                        "Reserve",
                        "R̂_{i} = Σ_{j} exp(c + α_{i} + β_{j}), over the future cells",
                        numbers,
                        reserve,
                        1,
                    )
                ],
                show=True,
            ),
            calculate(
                "the process standard deviation of that year's future payments",
                1,
                about(
                    sd,
                    0.0005,
                    slips.slip("variance for standard deviation", sd**2),
                    Slip("φ left out", "The variance is φ times the mean.", reserve**0.5),
                ),
                lambda: [
                    one_line(
                        "Process standard deviation",
                        "s.d. = √(φ̂ × R̂_{i})",
                        f"√({phi:,.1f} × {term(reserve, 1)})",
                        sd,
                        2,
                    )
                ],
                decimals=1,
            ),
            calculate(
                "the t value for a test that α is 0 in that year",
                1,
                about(t, 0),
                lambda: [
                    one_line(
                        "The t value",
                        "t = estimate / standard error",
                        fraction(term(alpha, 4), term(errors[i], 4)),
                        t,
                        3,
                    )
                ],
                decimals=2,
            ),
        ],
    )


def dispersion(draws: Draws) -> Draft:
    """A Pearson residual, the dispersion, and the deviance explained."""
    result, (i, j) = (
        odp(data.paid_triangle(draws, 4, scatter=0.25)),
        pick(draws, [(0, 1), (1, 1), (2, 1), (1, 2)]),
    )
    residuals, phi, mean = result.fit.residuals, result.dispersion, result.fit.means[i, j]
    require(phi > 5 and abs(residuals[i, j]) > 0.5)
    shown = result.residuals.map(lambda r: "" if np.isnan(r) else f"{r:z.3f}").astype(object)
    shown.iloc[i, j] = "?"
    null, left = round(result.deviance(null=True), 1), round(result.deviance(), 1)
    share, gamma = 100 * (1 - left / null), result.pattern.gamma[j]
    moved = 0.0002 * result.completed[i, -1] / mean**0.5
    return Draft(
        [
            f"An overdispersed Poisson model, with means μ_{{i}} γ_{{j}}, is fitted to "
            f"{data.book(draws)}. {NO_TAIL}",
            data.incremental(result.triangle),
            data.cells(shown, "Pearson residuals: (observed − fitted) / √fitted"),
        ],
        [
            calculate(
                "the missing residual",
                3,
                about(
                    residuals[i, j],
                    0,
                    Slip("fitted less observed", "Subtract the other way.", -residuals[i, j]),
                    plus=moved,
                ),
                lambda: [
                    ladder.factor_step(result.triangle, result.estimate, range(3)),
                    ladder.to_ultimate_step(result.pattern),
                    ladder.cumulative_share_step(result.pattern, [j - 1, j]),
                    ladder.incremental_share_step(result.pattern, [j]),
                    ladder.ultimate_step(result, [i]),
                    one_line(
                        "The fitted mean",
                        "m̂_{i,j} = Ĉ_{i,J} × γ̂_{j}",
                        f"{figure(result.completed[i, -1], 6)} × {term(gamma, 5)}",
                        mean,
                        2,
                    ),
                    residual_step(result, [(i, j)]),
                ],
                decimals=2,
            ),
            calculate(
                "φ̂, the sum of the squared residuals over the degrees of freedom",
                2,
                about(
                    phi,
                    0.001,
                    Slip(
                        "divided by the number of cells",
                        "Subtract the 7 parameters first.",
                        0.3 * phi,
                    ),
                    Slip("one parameter too many", "The γ add to 1, so there are 7.", 1.5 * phi),
                    plus=(moved + 0.005) * abs(residuals[i, j]),
                ),
                lambda: [dispersion_step(result)],
                decimals=1,
            ),
            calculate(
                "the percentage of the deviance that the model accounts for",
                1,
                about(
                    share,
                    0,
                    Slip("the share left over", "Subtract it from 100.", 100 - share),
                    plus=0.005,
                ),
                lambda: [
                    one_line(
                        "Deviance explained",
                        "percentage = 100 × (1 − residual / null)",
                        f"100 × (1 − {left:,.1f} / {null:,.1f})",
                        share,
                        2,
                    )
                ],
                decimals=1,
                given=f"The null deviance is {null:,.1f}, and the residual deviance is "
                f"{left:,.1f}.",
            ),
        ],
    )


LESSON = Lesson(
    name="odp",
    title="Overdispersed Poisson",
    notebook="09_overdispersed_poisson",
    letters="OD",
    exams=(ASTAM,),
    methods=(
        Method(
            name="odp",
            title="Overdispersed Poisson",
            run=odp,
            result=OdpResult,
            working=steps,
            slips=slips,
            multiplies_latest=True,
        ),
        Method(
            name="odp_bootstrap",
            short="bootstrap",
            title="ODP bootstrap",
            run=odp_bootstrap,
            result=BootstrapResult,
            takes=(settings.DRAWS, settings.SEED),
            slips=LadderSlips(),
            multiplies_latest=True,
        ),
    ),
    questions={
        1: glm_output,
        2: dispersion,
    },
)
