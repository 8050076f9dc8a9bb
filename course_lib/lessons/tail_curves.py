"""Tail curves: the working, slips and questions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np

from course_lib.core.arrays import Array, half_up
from course_lib.core.marking import Slip, Target, least_decimals
from course_lib.core.markup import Html
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.lessons.chain_ladder import working as ladder
from course_lib.lessons.chain_ladder.slips import LadderSlips, PatternSlips
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit import settings
from course_lib.lessons.kit.lesson import Lesson, Method
from course_lib.lessons.kit.maths import added, ends, figure, fraction, joined, term
from course_lib.lessons.kit.parts import Calculation, about, calculate
from course_lib.lessons.kit.portfolios import Draws, pick
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.kit.settings import Setting
from course_lib.lessons.kit.slips import HALF_UNIT, Slips, Variants, worked_through
from course_lib.lessons.kit.steps import Line, Step, open_rows, subtraction_step
from course_lib.methods.chain_ladder import project
from course_lib.methods.tail_curve import (
    CURVES,
    TailCurveResult,
    extended,
    fit_curve,
    least_squares_line,
    position,
    tail_curve,
)

_PLACES = 6
_X = {"exponential": "(j + 1)", "inverse_power": "ln(j + 1)"}


def steps(result: TailCurveResult, row: int | None) -> list[Step]:
    """The factors, the curve through them, the tail, and then the chain ladder's last steps."""
    return [
        ladder.factor_step(result.triangle, result.estimate, range(len(result.f))),
        *curve_steps(result),
        *tail_steps(result),
        *reserve_steps(result, row),
    ]


def curve_steps(result: TailCurveResult) -> list[Step]:
    """The curve's parameters. Bondy's first curve has none to fit."""
    curve, j = result.curve, result.curve.used
    if curve.name == "bondy":
        return []
    if not curve.is_line:
        lines = [Line(name, "", value, _PLACES) for name, value in curve.parameters.items()]
        formula = "Choose c and B to minimise Σ_{j} (ln f̂_{j} − c × B^{j})²"
        return [Step("The curve", formula, lines, "No formula gives them: a search finds them.")]
    x, y, (a, b) = position(curve.name, j), np.log(result.f[j] - 1), curve.parameters.values()
    points = [
        Line(f"y_{{{k}}}", f"ln({figure(result.f[k] - 1, 6)})", yk, 5, f"x = {xk:.6g}")
        for k, xk, yk in zip(j, x, y, strict=True)
    ]
    mean_x, mean_y, n = figure(x.mean(), 7), figure(y.mean(), 7), len(j)
    top = f"{figure(float(x @ y), 7)} − {n} × {mean_x} × {mean_y}"
    fit = [
        Line("x̄", fraction(added(x, 5 * (curve.name != "exponential")), str(n)), x.mean(), 5),
        Line("ȳ", fraction(added(y, 5), str(n)), y.mean(), 5),
        Line("b", fraction(top, f"{figure(float(x @ x), 7)} − {n} × {mean_x}²"), b, _PLACES),
        Line("a", f"{mean_y} − {term(b, _PLACES)} × {mean_x}", a, _PLACES),
    ]
    slope = fraction("Σ x y − n x̄ ȳ", "Σ x² − n x̄²")
    return [
        Step("The points to fit", f"y_{{j}} = ln(f̂_{{j}} − 1), at x = {_X[curve.name]}", points),
        Step("The least-squares line, y = a + b x", f"b = {slope}, and a = ȳ − b x̄", fit),
    ]


def tail_steps(result: TailCurveResult) -> list[Step]:
    """The first fitted factors, and the product of them all."""
    curve, J = result.curve, len(result.f)
    beyond = curve.beyond(J, result.horizon)
    first, second = (figure(value, 7) for value in curve.parameters.values())
    if curve.is_line:
        formula = f"f_{{j}} = 1 + exp(a + b × {_X[curve.name]})"
        x = "ln({})" if curve.name == "inverse_power" else "{}"
        numbers = [f"1 + exp({first} + {second} × {x.format(j + 1)})" for j in range(J, J + 5)]
    elif curve.name == "bondy":
        formula = "f_{j} = (f_{j−1})^{B}"
        numbers = [f"{figure(f, 7)}^{{{second}}}" for f in (result.f[-1], *beyond[:4])]
    else:
        formula = "f_{j} = exp(c × B^{j})"
        numbers = [f"exp({first} × {second}^{{{j}}})" for j in range(J, J + 5)]
    pairs = enumerate(zip(numbers, beyond, strict=False), J)
    lines = [Line(f"f_{{{j}}}", text, value, _PLACES) for j, (text, value) in pairs]
    if curve.is_line or result.horizon:
        rule = f"tail = the product of {len(beyond)} fitted factors"
        product = joined("×", (term(f, _PLACES) for f in ends(beyond)))
    else:
        rule = f"tail = (f_{{{J}}})^{{1 / (1 − B)}}, as the logarithms form a geometric series"
        product = f"{figure(beyond[0], 8)}^{{1 / (1 − {second})}}"
    more = "The later ones follow in the same way." * (len(beyond) > len(lines))
    return [
        Step("Fitted factors past the last column", formula, lines, more),
        Step("The tail factor", rule, [Line("tail", product, result.tail, _PLACES)]),
    ]


def reserve_steps(result: TailCurveResult, row: int | None) -> list[Step]:
    """From the tail factor to the reserves."""
    rows = open_rows(result, row)
    return [
        ladder.to_ultimate_step(Pattern(result.f, result.tail), ladder.first_age(result, rows)),
        ladder.ultimate_step(result, rows),
        subtraction_step(result, rows, total=row is None),
    ]


def _with_tail(result: TailCurveResult, beyond: Array, f: Array | None = None) -> TailCurveResult:
    pattern = extended(result.triangle, result.f if f is None else f, beyond)
    return replace(result, completed=project(result.triangle, pattern), tail=float(beyond.prod()))


def _room(result: TailCurveResult) -> float:
    """How far the tail moves if it, and the few factors that anyone would multiply, are rounded."""
    return (1 + min(result.horizon or 1, 5)) * HALF_UNIT * result.tail


def _refitted(result: TailCurveResult, f: Array) -> TailCurveResult:
    curve = result.curve
    decay = curve.parameters["B"] if curve.name == "bondy" else None
    other = fit_curve(f, curve.name, int(curve.used[0]), decay)
    return _with_tail(result, other.beyond(len(f), result.horizon), f)


@dataclass(frozen=True)
class _FactorSlips(LadderSlips):
    """The chain ladder's slips in finding the factors, each of which moves the curve too."""

    result: TailCurveResult

    def with_pattern(self, result: ReserveResult, pattern: Pattern) -> ReserveResult:
        return _refitted(replace(self.result, triangle=result.triangle), pattern.f)


class TailSlips(Slips):
    """Slips in fitting a curve and in using it."""

    advice: ClassVar[Mapping[str, str]] = {
        **PatternSlips.advice,
        "no tail on the oldest origin": "The tail applies to every origin, the oldest too.",
        "ln f for ln(f − 1)": "Fit the growth, f − 1. It is that which falls towards 0.",
        "tail started one period out": "The first fitted factor follows the last one given.",
        "horizon ignored": "Multiply only as many fitted factors as are asked for.",
    }
    quantities = (*Slips.quantities, "tail factor")
    for_all_origins = ("tail factor",)

    def mistaken(self, result: TailCurveResult) -> Variants:
        curve, J, horizon = result.curve, len(result.f), result.horizon
        tails = [("tail factor left out", np.ones(1))]
        tails += [("tail started one period out", curve.beyond(J + k, horizon)) for k in (-1, 1)]
        tails += [("horizon ignored", curve.beyond(J, None))] * bool(horizon)
        if curve.is_line and horizon:
            x = position(curve.name, np.append(curve.used, np.arange(J, J + horizon)))
            a, b = least_squares_line(x[:-horizon], np.log(result.f[curve.used]))
            tails.append(("ln f for ln(f − 1)", np.exp(a + b * x[-horizon:])))
        own = worked_through((name, partial(_with_tail, result, f)) for name, f in tails)
        in_factors = _FactorSlips(result).mistaken(replace(result, pattern=result.estimate.pattern))
        apart = ("development year off by one", "later factors left out")  # No refit follows these.
        return own + [(name, other) for name, other in in_factors if name not in apart]

    def rounded(self, result: TailCurveResult) -> Variants:
        curve, J, recipes = result.curve, len(result.f), []
        for d in (5, 4, 3):
            rounded = {name: float(half_up(x, d)) for name, x in curve.parameters.items()}
            tails = {"a tail factor": self._ending_at(result, float(half_up(result.tail, d)))}
            if rounded.get("B", 0) < 1:
                tails["parameters"] = replace(curve, parameters=rounded).beyond(J, result.horizon)
            for what, beyond in tails.items():
                phrase = f"{what} rounded to {d} decimals"
                recipes.append((phrase, partial(_with_tail, result, beyond)))
            refit = partial(_refitted, result, half_up(result.f, d))
            recipes.append((f"factors rounded to {d} decimals", refit))
        return worked_through(recipes)

    def at_rounding_limits(self, result: TailCurveResult) -> list[ReserveResult]:
        return [_with_tail(result, self._ending_at(result, result.tail + _room(result)))]

    def reserve_slips(self, result: TailCurveResult, rows: slice, ultimate: bool) -> list[Slip]:
        amounts = result.completed[:, -1].copy()
        amounts[0] /= result.tail
        amounts -= 0 if ultimate else result.triangle.diagonal
        return (
            [] if rows.start else [self.slip("no tail on the oldest origin", amounts[rows].sum())]
        )

    def target(self, result: TailCurveResult, quantity: str, row: int | None) -> Target:
        if quantity != "tail factor":
            return super().target(result, quantity, row)
        found = self.amount_target(result, lambda other: vars(other)["tail"])
        slips = [slip for slip in found.slips if slip.name != "tail factor left out"]
        roundings = {how: x for how, x in found.roundings.items() if not how.startswith("a tail")}
        least = max(least_decimals(result.tail - 1) - 1, 2)  # 1.0 is no answer for a tail of 1.016.
        return Target(found.value, _room(result), slips, roundings, least)

    @staticmethod
    def _ending_at(result: TailCurveResult, tail: float) -> Array:
        """The curve's factors, with the first changed so that their product is `tail`."""
        beyond = result.curve.beyond(len(result.f), result.horizon)
        beyond[0] *= tail / result.tail
        return beyond


slips = TailSlips()


def fitted_line(curve: str, draws: Draws) -> Draft:
    """The slope of a line through four factors, the tail that it gives, and the reserve."""
    f, horizon = data.factors(draws, 4, (0.35, 0.55)), pick(draws, [2, 3])
    result = tail_curve(data.triangle_behind(draws, f), curve, horizon=horizon, factors=f)
    plain = least_squares_line(position(curve, np.arange(4)), np.log(f))[1]
    slope = about(result.parameters["b"], 0.0003, slips.slip("ln f for ln(f − 1)", plain))
    return Draft(
        _given(
            draws,
            result,
            f"Fit the {CURVES[curve].lower()} curve ln(f̂_{{j}} − 1) = a + b × {_X[curve]} to the "
            f"four factors by least squares. Take the next {horizon} factors from the curve, and "
            "assume that nothing is paid after them.",
        ),
        [
            calculate("the slope b", 2, slope, lambda: curve_steps(result), decimals=4),
            *_tail_and_reserve(result),
        ],
    )


def bondy(draws: Draws) -> Draft:
    """Bondy's tail for a given B, and the reserve."""
    f, B = data.factors(draws, 4, (0.35, 0.55)), pick(draws, [0.4, 0.6, 0.7, 0.75])
    result = tail_curve(data.triangle_behind(draws, f), "bondy", decay=B, factors=f)
    rule = (
        "Development goes on for ever, by Bondy's curve: the logarithm of each later factor is "
        f"B = {B} times that of the one before."
    )
    return Draft(_given(draws, result, rule), _tail_and_reserve(result))


def _given(draws: Draws, result: TailCurveResult, rule: str) -> list[str | Html]:
    return [
        f"These figures are for {data.book(draws)}. The factor f̂_{{j}} goes from development year "
        f"j to j + 1, and the oldest year has reached development year 4. {rule}",
        data.by_development({"Factor": (result.f, 3)}),
        data.by_year(result.triangle, data.paid_to_date(result.triangle)),
    ]


def _tail_and_reserve(result: TailCurveResult) -> list[Calculation]:
    tail, total = slips.target(result, "tail factor", None), slips.reserve_target(result, None)
    return [
        calculate("the tail factor", 2, tail, lambda: tail_steps(result), decimals=4),
        calculate("the total reserve", 2, total, lambda: reserve_steps(result, None)),
    ]


LESSON = Lesson(
    name="tail-curves",
    title="Tail curves",
    notebook="02_chain_ladder",
    letters="TC",
    methods=(
        Method(
            name="tail_curve",
            title="Tail curve",
            run=tail_curve,
            result=TailCurveResult,
            takes=(
                Setting("curve", "Curve", "for the tail", choices=tuple(CURVES)),
                Setting(
                    "horizon",
                    "Horizon",
                    "further periods: 100, or for Bondy all",
                    settings.plain_number,
                ),
                Setting(
                    "fit_from",
                    "Fit from factor",
                    "counting from 0, the default",
                    settings.plain_number,
                ),
                Setting(
                    "decay",
                    "Bondy's B",
                    "0.5 by default, which repeats the last factor",
                    settings.ratio,
                ),
                settings.FACTORS,
                *settings.AVERAGING,
            ),
            working=steps,
            slips=slips,
            from_latest=True,
            fits_tail=True,
            multiplies_latest=True,
            stops_at_last_column=False,
        ),
    ),
    questions={
        1: partial(fitted_line, "exponential"),
        2: partial(fitted_line, "inverse_power"),
        3: bondy,
    },
)
