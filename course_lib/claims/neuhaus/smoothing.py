"""Chain-ladder factors, smoothed and given a tail: Neuhaus, section 7.

The paper does not say how it smoothed. Here the growth f_k − 1 of the later factors falls
geometrically.
"""

from typing import Any

import numpy as np

from course_lib.claims.neuhaus.roots import root
from course_lib.claims.sparse_origins import growth_and_base, scaled_down_note, stray_origins
from course_lib.core.arrays import Array, ratio, whole_number
from course_lib.core.errors import listed, warn_of
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle, require_triangle

_STEEPEST = 7.0  # The size of the largest log r tried: a thousandfold change in one period.


def smoothed_pattern(
    triangle: Triangle, *, keep: int | None = None, tail_periods: int | None = None
) -> Pattern:
    """The chain-ladder pattern, with a curve f_k = 1 + a r^k in place of its later factors.

    If the later factors do not die away, they are left unsmoothed, with no tail and a warning. An
    unsmoothed factor's growth is measured against at least a twentieth of the amounts.

    Parameters
    ----------
    triangle : Triangle
        Amounts, or numbers of claims.
    keep : int, optional
        How many of the first factors are left unsmoothed. By default, a third.
    tail_periods : int, optional
        How far the fitted curve runs past the triangle. By default, as many periods as there are
        factors.

    Returns
    -------
    Pattern
        Its ``.factors`` run on past the triangle's last column.

    Examples
    --------
    >>> rows = [[100, 200, 300, 375], [100, 200, 300], [100, 200], [100]]
    >>> smoothed_pattern(Triangle.from_cumulative(rows), tail_periods=2).factors.round(4).tolist()
    [2.0, 1.5, 1.25, 1.125, 1.0625]
    """
    f, notes = smoothed_factors(require_triangle(triangle), keep, tail_periods, "The pattern")
    warn_of(notes)
    return Pattern(f)


def smoothed_factors(
    triangle: Triangle,
    keep: int | None,
    tail_periods: int | None,
    name: str,
    claims: float = 0,
    z: Any = 1.0,
) -> tuple[Array, list[str]]:
    """The factors, and any fallback. A factor is infinite only if no origin has anything yet.

    `claims` is the number behind the triangle, if known, and `z` is the `trust` in each factor.
    """
    growth, base, least = growth_and_base(triangle, claims)
    usable = (base >= 0) & (base + growth > 0)
    base, growth = base * usable, growth * usable
    count = len(base)
    # Columns that only stray origins have reached do not make the portfolio any longer.
    span = int(triangle.ages[stray_origins(triangle.diagonal)])
    keep = span // 3 if keep is None else min(whole_number(keep, "`keep`"), count)
    extra = span if tail_periods is None else whole_number(tail_periods, "`tail_periods`")
    f, notes = 1 + ratio(z * growth, np.maximum(base, least), np.where(growth > 0, np.inf, 0)), []
    thin, factor = ((base < least) | (z < 1)) & (growth != 0), f"{name}'s factor"
    if not usable.all():
        notes.append(
            f"{name} has no positive amounts to give factor {listed(np.flatnonzero(~usable))}. "
            "It is taken from the curve where there is one, and is otherwise 1."
        )
    keep = int(np.max(np.flatnonzero(np.isinf(f)) + 1, initial=keep))
    finished = keep < count and not growth[min(keep + 1, count - 1) :].any()
    if finished or (keep == count and not extra):
        return f, notes + scaled_down_note(factor, thin)
    a, r = geometric_fit((z * growth)[keep:], (z * base)[keep:]) or (0.0, 1.0)
    if r >= 1 or a <= -1:
        notes.append(
            f"{name} is left unsmoothed and has no tail: no curve that dies away fits its factors "
            f"from {keep} on. Development after delay {count} is missing from the estimate."
        )
        return f, notes + scaled_down_note(factor, thin)
    if tail_periods is None and r**extra > 0.2:
        notes.append(
            f"{name} dies away so slowly that the length of its tail, {extra} periods, decides "
            "its size. Choose `tail_periods`, or another `keep`."
        )
    curve = 1 + a * r ** np.arange(max(span + extra, count) - keep)
    return np.append(f[:keep], curve), notes + scaled_down_note(factor, thin[:keep])


def geometric_fit(amounts: Array, volumes: Array) -> tuple[float, float] | None:
    """The a and r for which volume_k a r^k has the same total and mean k as the amounts.

    These are the equations of a Poisson regression on k with a log link. Solving them directly
    lets single amounts be negative. None if they have no solution.
    """
    k = np.flatnonzero(volumes > 0)
    if len(k) < 2 or (total := amounts[k].sum()) == 0:
        return None

    log_volumes, shares = np.log(volumes[k]), amounts[k] / total

    def fitted_shares(log_r: float) -> Array:
        logs = log_volumes + k * log_r
        weights = np.exp(logs - logs.max())
        return weights / weights.sum()

    def gap(log_r: float) -> tuple[float, float]:
        """The fitted mean k less the amounts' own, and its slope, which is the variance of k."""
        fitted = fitted_shares(log_r)
        return float(k @ (fitted - shares)), float((k - k @ fitted) ** 2 @ fitted)

    if not gap(-_STEEPEST)[0] < -1e-12 or not gap(_STEEPEST)[0] > 1e-12:
        return None
    log_r = root(gap, -_STEEPEST, _STEEPEST, start=0.0)
    a = total * fitted_shares(log_r)[0] / volumes[k[0]] * np.exp(-k[0] * log_r)
    return float(a), float(np.exp(log_r))
