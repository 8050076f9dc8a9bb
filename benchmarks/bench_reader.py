"""Reading a user's table: against pandas on a clean file, and how soon a limit is met."""

import contextlib
import io
from collections.abc import Iterator

import pandas as pd
from timing import Figure, seconds

import course_lib as cl


def wide(size: int) -> str:
    header = ",".join(["origin", *map(str, range(size))])
    rows = (",".join(map(str, [i, *range(5000, 5000 + size - i)])) for i in range(size))
    return "\n".join([header, *rows])


def refuse(text: str) -> None:
    with contextlib.suppress(cl.DataError):
        cl.read_triangle(text, cumulative=True)
        raise AssertionError("The table was not refused.")


def measure() -> Iterator[Figure]:
    largest, too_large = wide(1000), wide(2000)
    ours, plain, refusal = seconds(
        lambda: cl.read_triangle(largest, cumulative=True),
        lambda: pd.read_csv(io.StringIO(largest)),
        lambda: refuse(too_large),
        repeats=3,
    )
    detail = f"{ours:.2f} s against {plain:.2f} s"
    yield Figure("Reading 1,000 by 1,000, against pandas.read_csv", ours / plain, detail)
    detail = f"{refusal:.2f} s against {ours:.2f} s"
    work = "Refusing 2,000 by 2,000, against reading 1,000 by 1,000"
    yield Figure(work, refusal / ours, detail, at_most=1)
