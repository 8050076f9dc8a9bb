"""Mack's model on many triangles at once. The formulas, and their explanation, are in mack.py."""

import warnings
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask, is_list, ratio
from course_lib.core.errors import DataError, ReservingWarning, listed, warn_of
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.mack import (
    estimation_error,
    link_errors,
    mack,
    macks_rule,
    process_variance,
)

FIGURES = ["reserve", "process s.d.", "estimation s.d.", "standard error"]


def mack_totals(triangles: Mapping[Hashable, Triangle] | Iterable[Triangle]) -> pd.DataFrame:
    """The total reserve of each of many triangles, with Mack's errors.

    The figures are those of `mack`. Triangles of one shape are worked together, which is many
    times faster than a loop.

    Parameters
    ----------
    triangles : dict or list of Triangle
        A dict's keys label the rows. The shapes may differ.

    Returns
    -------
    DataFrame
        A row for each triangle, with its `reserve`, `process s.d.`, `estimation s.d.` and
        `standard error`. `fallback` is True where `mack` would warn: call it there to see why.
        Where it would raise an error, the figures are NaN and `refusal` has the message.
        One warning counts both kinds.

    Examples
    --------
    >>> steady = Triangle.from_cumulative([[100, 140], [100, 160], [100]])
    >>> wild = Triangle.from_cumulative([[100, 110], [100, 190], [100]])
    >>> mack_totals({"steady": steady, "wild": wild})["standard error"].round(2).to_dict()
    {'steady': 17.32, 'wild': 69.28}
    """
    if isinstance(triangles, pd.Series):
        triangles = triangles.to_dict() if triangles.index.is_unique else list(triangles)
    if not is_list(triangles) or isinstance(triangles, pd.DataFrame):
        raise DataError("Give a dict or a list of Triangles. For one triangle, use mack.")
    named = dict(triangles) if isinstance(triangles, Mapping) else dict(enumerate(triangles))
    every = [require_triangle(t, f"triangles[{k!r}]", late_start=True) for k, t in named.items()]
    by_shape = defaultdict(list)
    for n, triangle in enumerate(every):
        by_shape[triangle.shape].append(n)

    figures, fallback = np.empty((len(every), len(FIGURES))), np.zeros(len(every), dtype=bool)
    for rows in by_shape.values():
        with np.errstate(over="ignore", invalid="ignore"):
            figures[rows], fallback[rows] = _fit(np.stack([every[n].values for n in rows]))
    refusals = [""] * len(every)
    for n in np.flatnonzero(~np.isfinite(figures).all(axis=1)).tolist():
        figures[n], fallback[n], refusals[n] = _fit_alone(every[n])

    frame = pd.DataFrame(figures, pd.Index(list(named)), FIGURES)
    frame["fallback"], frame["refusal"] = fallback, refusals
    warn_of(_summary(frame))
    return frame


def _fit(C: Array) -> tuple[Array, Mask]:
    """C[n, i, j] is a stack of triangles. One that the model cannot take gets NaN."""
    start, end = C[..., :-1], C[..., 1:]
    links = ~np.isnan(start) & ~np.isnan(end)
    S, grown = start.sum(axis=1, where=links), end.sum(axis=1, where=links)
    f = ratio(grown, S, 1.0)

    usable = links & (start > 0)
    count = usable.sum(axis=1)
    sigma2 = link_errors(start, end, f[:, None], usable)[1].sum(axis=1) / np.maximum(count - 1, 1)
    known = (count > 1) | (sigma2 > 0)
    by_rule = _fill_in(sigma2, known)

    completed = C.copy()
    for j in range(f.shape[1]):
        step = completed[..., j] * f[:, None, j]
        completed[..., j + 1] = np.where(np.isnan(end[..., j]), step, end[..., j])
    to_come = ~links & ~np.isnan(completed[..., :-1])
    future_start = np.where(to_come, completed[..., :-1], 0)
    lambdas = np.pad(f, [(0, 0), (0, 1)], constant_values=1)[:, ::-1].cumprod(axis=1)[:, ::-1]
    carried = sigma2 * lambdas[:, 1:] ** 2

    ages = C.shape[2] - 1 - to_come.sum(axis=2)
    latest = np.take_along_axis(C, ages[..., None], axis=2)[..., 0]
    reserve = (completed[..., -1] - latest).sum(axis=1)
    process = process_variance(future_start.sum(axis=1), carried)
    estimation = estimation_error(future_start.sum(axis=1), carried, S)
    figures = np.column_stack([reserve, *np.sqrt([process, estimation, process + estimation])])

    passes_through = ((latest != 0)[..., None] & to_come).any(axis=1)
    no_factor = ~links.any(axis=1) | ((S == 0) & (grown != 0) & passes_through)
    figures[(C < 0).any(axis=(1, 2)) | no_factor.any(axis=1)] = np.nan

    by_rule[:, :-1] = False  # Mack's rule is the usual thing for the last column alone.
    doubtful = ((count < 2) & ~by_rule) | (f <= 0) | (S == 0) | (links & ~usable).any(axis=1)
    stands_at_zero = (latest == 0) & to_come.any(axis=2)
    return figures, doubtful.any(axis=1) | stands_at_zero.any(axis=1)


def _fill_in(sigma2: Array, known: Mask) -> Mask:
    """Give a σ² to each column that lacks one, as `mack` does, and say which came by his rule."""
    by_rule = ~known & (known.cumsum(axis=1) > 0) & (np.arange(known.shape[1]) >= 2)
    for n, j in np.argwhere(~known & known.any(axis=1, keepdims=True)).tolist():
        row = sigma2[n]
        row[j] = macks_rule(row[j - 2], row[j - 1]) if by_rule[n, j] else row[known[n].argmax()]
    return by_rule


def _fit_alone(triangle: Triangle) -> tuple[list[float], bool, str]:
    """`mack` has the last word on a triangle that got no figures, and gives the reason."""
    try:
        with warnings.catch_warnings(action="ignore", category=ReservingWarning):
            fit = mack(triangle)
    except DataError as error:
        return [np.nan] * len(FIGURES), False, str(error)
    errors = [fit.total_process_sd, fit.total_estimation_sd, fit.total_standard_error]
    return [fit.total_reserve, *errors], bool(fit.warnings), ""


def _summary(frame: pd.DataFrame) -> list[str]:
    sentences = [
        f"{rows.sum()} of the {len(frame)} triangles {what}: {listed(frame.index[rows], most=3)}."
        for what, rows in [
            ("needed a fallback, which mack will name", frame["fallback"]),
            ("got no figures, for the reason under `refusal`", frame["refusal"] != ""),
        ]
        if rows.any()
    ]
    return [" ".join(sentences)] if sentences else []
