"""Triangles for the tests of Mack's model, the ODP model and the bootstrap."""

import functools
import warnings

import numpy as np
from samples import chainladder_csv

from course_lib import ReservingWarning, Triangle


def public(name, column="values", columns=None):
    long = chainladder_csv(name)
    long["j"] = long["development"] - long["origin"]
    wide = long.pivot(index="origin", columns="j", values=column)
    return Triangle.from_cumulative(wide.iloc[:, :columns])


@functools.cache
def cas_paid():
    """Every paid triangle of the CAS loss reserve database, by insurer and line, zeros kept."""
    wide = chainladder_csv("clrd").pivot(
        index=["GRCODE", "LOB", "AccidentYear"], columns="DevelopmentLag", values="CumPaidLoss"
    )
    names = wide.index.droplevel("AccidentYear")[::10]
    squares = wide.to_numpy().reshape(-1, 10, 10)
    return dict(zip(names, map(Triangle.from_cumulative, squares), strict=True))


def quarterly_columns():
    """Four yearly origins, with 16, 12, 8 and 4 quarters of positive payments."""
    random = np.random.RandomState(3)
    return Triangle.from_incremental(
        [random.gamma(20, 50 * 0.8 ** np.arange(n)) for n in (16, 12, 8, 4)]
    )


def quietly(method, triangle, *args, **options):
    """A method's result, without the warnings that it also holds. Rows are cumulative."""
    if not isinstance(triangle, Triangle):
        triangle = Triangle.from_cumulative(triangle)
    with warnings.catch_warnings(action="ignore", category=ReservingWarning):
        return method(triangle, *args, **options)
