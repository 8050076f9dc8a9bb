"""Tail factors from a curve through the development factors. They are not in Hardy's note."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Integers, number, whole_number
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.markup import Html, paragraph
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Estimate, Links, Selection, estimate_pattern, project

CURVES = {
    "exponential": "Exponential",
    "inverse_power": "Inverse power",
    "bondy": "Bondy",
    "generalised_bondy": "Generalised Bondy",
}
HORIZON, LONGEST_HORIZON = 100, 1200
_NOT_FALLING = (
    "The factors do not fall towards 1, so the curve would never level off. Fit later factors "
    "with `fit_from`, or select a tail by judgement."
)


@dataclass(frozen=True)
class Curve:
    """A curve of development factors. `used` has the columns j that it was fitted to."""

    name: str
    parameters: dict[str, float]
    used: Integers

    @property
    def is_line(self) -> bool:
        """Whether it is a straight line through ln(f − 1), as Bondy's curves are not."""
        return "b" in self.parameters

    def at(self, j: Integers) -> Array:
        """The fitted factors from columns j to j + 1."""
        p = self.parameters
        if self.is_line:
            return 1 + np.exp(p["a"] + p["b"] * position(self.name, j))
        anchor = self.used[0] if self.name == "bondy" else 0
        return np.exp(p["c"] * p["B"] ** (j - anchor))

    def beyond(self, J: int, horizon: int | None) -> Array:
        """The factors from column J on, whose product is the tail factor."""
        f = self.at(np.arange(J, J + (horizon or HORIZON)))
        if horizon is None and not self.is_line:
            # The logarithms are a geometric series, so the last factor can stand for all the rest.
            f[-1] **= 1 / (1 - self.parameters["B"])
        return f


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TailCurveResult(ReserveResult):
    """The chain ladder, carried on past its last factor by a fitted curve.

    Attributes
    ----------
    tail : float
        The product of the fitted factors that follow the last one of the triangle.
    parameters : dict
        The intercept "a" and the slope "b" of a line, Bondy's "B", or the generalised "c" and "B".
    fitted : DataFrame
        The development factors beside the curve's, by column j, and on through the tail.
    pattern : Pattern
        The factors and the tail. Give it to another method as its ``factors``.
    reserve, ultimate : Series
        By origin. The reserve is the ultimate less the latest amount.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments, by future calendar period. The tail is paid as the curve says.
    method, triangle, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    estimate: Estimate
    curve: Curve
    horizon: int | None
    tail: float

    @property
    def f(self) -> Array:
        """The factors that the tail follows."""
        return self.estimate.pattern.unfolded.f

    @property
    def parameters(self) -> dict[str, float]:
        """The curve's parameters by name."""
        given = self.curve.parameters
        return {"B": given["B"]} if self.curve.name == "bondy" else dict(given)

    @property
    def fitted(self) -> pd.DataFrame:
        """The development factors beside the curve's."""
        j = np.arange(self.curve.used[0], len(self.f) + (self.horizon or HORIZON))
        columns = {"factor": pd.Series(self.f), "curve": pd.Series(self.curve.at(j), j)}
        return pd.DataFrame(columns).rename_axis("development")

    def below_table(self) -> Html:
        found = "; ".join(f"{name} = {value:.6f}" for name, value in self.parameters.items())
        periods = self.horizon or (HORIZON if self.curve.is_line else "all")
        further = f"{periods} further period{'s' * (periods != 1)}"
        return paragraph(f"Tail factor: {self.tail:.6f}, over {further}. {found}.")


def tail_curve(
    triangle: Triangle,
    curve: str = "exponential",
    *,
    horizon: int | None = None,
    fit_from: int = 0,
    decay: float | None = None,
    factors: Selection = None,
    average: str = "volume",
    exclude: Links = (),
    latest: int | None = None,
) -> TailCurveResult:
    """The chain ladder with a tail factor from a curve that is fitted to its factors.

    The triangle keeps its own factors, and the curve supplies only those that follow them.

    Parameters
    ----------
    triangle : Triangle
        Paid or incurred claims.
    curve : {"exponential", "inverse_power", "bondy", "generalised_bondy"}, default "exponential"
        With j counted from 0, "exponential" fits ln(f_j − 1) = a + b (j + 1) by least squares,
        and "inverse_power" fits ln(f_j − 1) = a + b ln(j + 1). Both leave out factors of 1 or
        less. In "bondy" each ln f is B times the one before, from the last factor on, so that
        the tail is f_last^(B / (1 − B)). "generalised_bondy" fits ln f_j = c B^j.
    horizon : int, optional
        How many fitted factors make the tail. By default 100, or all of them for Bondy's curves.
    fit_from : int, default 0
        The first column j whose factor is fitted. Early factors often lie off the curve.
    decay : float, optional
        B of the "bondy" curve, between 0 and 1. The default, 0.5, repeats the last factor.
    factors, average, exclude, latest : optional
        They change the development factors, as in `chain_ladder`.

    Returns
    -------
    TailCurveResult
        With `tail`, `parameters`, `fitted`, `reserve`, `total_reserve` and `cash_flows`.

    Examples
    --------
    Each factor's growth is half the one before, so the next two factors are 1.05 and 1.025.

    >>> paid = Triangle.from_cumulative([[1000, 1400, 1680, 1848], [1000, 1400, 1680]])
    >>> round(tail_curve(paid, horizon=2).tail, 5)
    1.07625
    """
    estimate = estimate_pattern(triangle, factors, 1.0, average, exclude, latest)
    given = estimate.pattern.unfolded
    if given.tail != 1:
        raise DataError(
            f"The factors already end in a tail factor of {given.tail:.9g}. Leave it out, and the "
            "curve will supply one."
        )
    if horizon is not None:
        horizon = whole_number(horizon, "The horizon", least=1)
        if horizon > LONGEST_HORIZON:
            raise DataError(f"The horizon is {horizon}. Give at most {LONGEST_HORIZON} periods.")
    first = whole_number(fit_from, "The first factor to fit")
    if first and first >= len(given.f):
        raise DataError(f"There is no factor {first}. They run from 0 to {len(given.f) - 1}.")
    fit = fit_curve(given.f, curve, first, decay)
    if first and fit.name == "bondy":
        raise DataError("The bondy curve uses the last factor alone. Leave out `fit_from`.")
    with np.errstate(over="ignore"):
        beyond = fit.beyond(len(given.f), horizon)
        tail = float(beyond.prod())
    if not 1e-6 < tail < 1e6:
        raise DataError(f"The curve gives a tail factor of {tail:.3g}. Try another curve.")
    pattern = extended(triangle, given.f, beyond)
    return TailCurveResult(
        method=f"{CURVES[fit.name]} tail",
        triangle=triangle,
        pattern=pattern,
        completed=project(triangle, pattern),
        estimate=estimate,
        curve=fit,
        horizon=horizon,
        tail=tail,
        warnings=warn_of([*estimate.notes, *_doubts(fit, range(first, len(given.f)), tail)]),
    )


def fit_curve(f: Array, curve: str, first: int = 0, decay: float | None = None) -> Curve:
    """The curve through the factors from column `first` on."""
    name = str(curve).strip().lower().replace("-", "_").replace(" ", "_").replace("ized", "ised")
    if name not in CURVES:
        raise DataError(f"There is no curve {curve!r}. Choose from: {', '.join(CURVES)}.")
    if decay is not None and name != "bondy":
        raise DataError("Only the bondy curve takes a `decay`. The others are fitted.")
    j = np.arange(first, len(f))
    if name == "bondy":
        return _bondy(f, j[-1:], 0.5 if decay is None else number(decay, "The decay"))
    if name == "generalised_bondy":
        return _generalised_bondy(f, j)
    j = j[f[j] > 1 + 1e-12]
    if len(j) < 2:
        raise DataError(
            f"A line needs two factors above 1, and from factor {first} on there "
            f"{'is one' if len(j) else 'are none'}. Try the bondy curve."
        )
    a, b = least_squares_line(position(name, j), np.log(f[j] - 1))
    if b > -1e-9:
        raise DataError(_NOT_FALLING)
    return Curve(name, {"a": a, "b": b}, j)


def position(name: str, j: Integers) -> Array:
    """What ln(f_j − 1) is regressed on: j + 1, or for the inverse power curve its logarithm."""
    x = j.astype(float) + 1
    return np.log(x) if name == "inverse_power" else x


def least_squares_line(x: Array, y: Array) -> tuple[float, float]:
    """a = ȳ − b x̄, and b = Σ (x − x̄)(y − ȳ) / Σ (x − x̄)²."""
    b = (x - x.mean()) @ (y - y.mean()) / ((x - x.mean()) ** 2).sum()
    return float(y.mean() - b * x.mean()), float(b)


def extended(triangle: Triangle, f: Array, beyond: Array) -> Pattern:
    """The factors and then those `beyond`. Once under a millionth is left, it is paid at once."""
    left = np.append(beyond[::-1].cumprod()[::-1], 1.0)
    count = int(np.argmax(np.abs(left - 1) < 1e-6))
    return Pattern(np.append(f, beyond[:count]), float(left[count])).folded(triangle.shape[1] - 1)


def _bondy(f: Array, last: Integers, B: float) -> Curve:
    if not 0 < B < 1:
        raise DataError(f"The decay is {B:g}. Give a number between 0 and 1, such as 0.5.")
    return Curve("bondy", {"c": float(_logarithms(f, last, least=1)[0]), "B": B}, last)


def _generalised_bondy(f: Array, j: Integers) -> Curve:
    """For each B the best c is a regression through the origin, which leaves B to search for."""
    from scipy.optimize import minimize_scalar

    y = _logarithms(f, j, least=2)

    def scale_and_error(B: float) -> tuple[float, float]:
        x = B ** (j - j[0])
        scale = x @ y / (x @ x)
        return scale, ((y - scale * x) ** 2).sum()

    # The error can have several dips, so a grid finds the deepest before the search refines it.
    grid = np.linspace(0.001, 0.999, 500)
    best = int(np.argmin([scale_and_error(B)[1] for B in grid]))
    if best == len(grid) - 1:
        raise DataError(_NOT_FALLING)
    bounds = grid[max(best - 1, 0)], grid[best + 1]
    B = minimize_scalar(lambda B: scale_and_error(B)[1], bounds=bounds, options={"xatol": 1e-10}).x
    with np.errstate(all="ignore"):
        c = scale_and_error(B)[0] / B ** j[0]
    return Curve("generalised_bondy", {"c": float(c), "B": float(B)}, j)


def _logarithms(f: Array, j: Integers, least: int) -> Array:
    if len(j) < least:
        raise DataError(f"This curve needs {least} or more factors to fit, and has {len(j)}.")
    if (bad := j[f[j] <= 0]).size:
        raise DataError(f"Factor {listed(bad)} is not positive, and has no logarithm. Select it.")
    return np.log(f[j])


def _doubts(curve: Curve, offered: range, tail: float) -> list[str]:
    notes = []
    if curve.is_line and (omitted := [j for j in offered if j not in curve.used]):
        notes.append(
            f"Factor {listed(omitted)} is 1 or less, and is left out of the fit. The curve is "
            "higher for that, so the tail may be too large."
        )
    if curve.name == "inverse_power" and curve.parameters["b"] >= -1:
        notes.append("The slope is −1 or flatter, so the tail grows for ever with the horizon.")
    if not 1 <= tail < 2:
        notes.append(f"The tail factor is {tail:.4g}. Check that the curve suits the factors.")
    return notes
