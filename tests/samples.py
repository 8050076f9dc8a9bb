"""Triangles that several test files use."""

import importlib.util
from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from course_lib import Triangle


def chainladder_csv(name):
    """A data file of the chainladder package, read directly: its loader turns zeros into NaN."""
    package = Path(importlib.util.find_spec("chainladder").origin).parent
    return pd.read_csv(package / "utils" / "data" / f"{name}.csv")


def raa():
    long = chainladder_csv("raa")
    long["j"] = long["development"] - long["origin"]
    return Triangle.from_cumulative(long.pivot(index="origin", columns="j", values="values"))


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
