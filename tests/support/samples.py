"""Triangles that several test files use."""

import functools
import importlib.util
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from course_lib import ReservingWarning, Triangle


def chainladder_csv(name):
    """A data file of the chainladder package, read directly: its loader turns zeros into NaN."""
    package = Path(importlib.util.find_spec("chainladder").origin).parent
    return pd.read_csv(package / "utils" / "data" / f"{name}.csv")


def raa():
    return public("raa")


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


@st.composite
def triangles(draw, least=1, most=10_000):
    """Up to 7 origins, with as many columns or fewer, and increments in the given range."""
    rows = draw(st.integers(2, 7))
    columns = draw(st.integers(2, rows))
    lengths = np.minimum(np.arange(rows, 0, -1), columns).tolist()
    amounts = st.integers(least, most)
    return Triangle.from_incremental(
        [draw(st.lists(amounts, min_size=n, max_size=n)) for n in lengths]
    )


def xyz(column="Reported Claims"):
    """Friedland's XYZ insurer, whose records begin two years after its first origin."""
    long = chainladder_csv("friedland_xyz_auto_bi")
    long["j"] = long["Calendar Year"] - long["Accident Year"]
    return Triangle.from_cumulative(long.pivot(index="Accident Year", columns="j", values=column))
