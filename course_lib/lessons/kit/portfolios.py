"""Small, realistic data for questions, and the tables that show it.

Learners keep the codes of questions, so no draw here may ever change. Only uniform draws and
arithmetic are used, and every figure is rounded, so that all machines agree.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array
from course_lib.core.markup import Html, table
from course_lib.core.triangle import Triangle

Draws = np.random.RandomState
LINES = (
    "motor",
    "home",
    "liability",
    "workers' compensation",
    "marine cargo",
    "commercial property",
)
NO_TAIL = "Nothing is paid after the last development year shown."
SHARES = "β is the proportion of the ultimate that is paid by the end of each development year."


class Redraw(Exception):
    """These draws would make a poor question."""


def require(condition: Any) -> None:
    """Start again with the next draws, unless `condition` holds."""
    if not condition:
        raise Redraw


def pick(draws: Draws, options: Sequence[Any]) -> Any:
    """One of the options."""
    return options[int(draws.uniform() * len(options))]


def noise(draws: Draws, *shape: int) -> Array:
    """Bell-shaped draws with mean 0 and variance 1, which stay within ±3."""
    return draws.uniform(-1, 1, (3, *shape)).sum(axis=0)


def years(draws: Draws, count: int) -> list[int]:
    """Consecutive accident years."""
    last = pick(draws, range(2022, 2027))
    return list(range(last - count + 1, last + 1))


def factors(draws: Draws, count: int, decay: tuple[float, float] = (0.28, 0.45)) -> Array:
    """Development factors that fall towards 1, to three decimals."""
    growth = np.append(draws.uniform(0.5, 1.4), draws.uniform(*decay, count - 1)).cumprod()
    return (1 + growth).round(3)


def volumes(draws: Draws, count: int, size: float | None = None, spread: float = 0.13) -> Array:
    """The first payments of a growing book."""
    size = size or draws.uniform(1200, 6000)
    trend = 1 + draws.uniform(0, 0.09) * np.arange(count)
    return (size * trend * (1 + spread * noise(draws, count))).round()


def upper_left(square: Array, origins: Sequence[Any]) -> Triangle:
    """The part of a completed triangle that has been observed."""
    rows, columns = square.shape
    future = np.add.outer(np.arange(rows), np.arange(columns)) >= rows
    return Triangle.from_cumulative(np.where(future, np.nan, square), origins)


def paid_triangle(
    draws: Draws,
    rows: int,
    columns: int | None = None,
    *,
    size: float | None = None,
    origins: Sequence[Any] | None = None,
    decay: tuple[float, float] = (0.28, 0.45),
    scatter: float = 0.15,
) -> Triangle:
    """Whole-number payments, all positive, whose link ratios scatter round a falling pattern."""
    steps = (columns or rows) - 1
    ratios = 1 + (factors(draws, steps, decay) - 1) * (1 + scatter * noise(draws, rows, steps))
    square = np.column_stack([volumes(draws, rows, size), ratios]).cumprod(axis=1).round()
    require((np.diff(square, axis=1) > 0).all())
    return upper_left(square, origins or years(draws, rows))


def triangle_behind(draws: Draws, f: Array) -> Triangle:
    """For a question that shows only the latest amounts: rows that follow `f` exactly."""
    rows, growth = len(f) + 1, np.append(1, f).cumprod()
    latest = (volumes(draws, rows) * growth[::-1]).round()
    return upper_left(latest[:, None] * (growth / growth[::-1, None]), years(draws, rows))


def from_shares(draws: Draws) -> tuple[Array, Array, Triangle]:
    """For a question that gives β to three decimals: β, its factors, and four accident years."""
    growth = np.append(1, factors(draws, 3)).cumprod()
    beta = (growth / growth[-1]).round(3)
    f = beta[1:] / beta[:-1]
    return beta, f, triangle_behind(draws, f)


def premiums(draws: Draws, ultimates: Array, loss_ratio: float) -> Array:
    """Earned premiums, to the nearest 10, at about this loss ratio."""
    return (ultimates / loss_ratio * (1 + 0.07 * noise(draws, len(ultimates)))).round(-1)


def book(draws: Draws) -> str:
    """A line of business, for a question's first sentence."""
    return f"an insurer's {pick(draws, LINES)} business"


def cells(values: pd.DataFrame, caption: str, decimals: int = 0, period: str = "year") -> Html:
    """A triangle, headed as an exam heads it."""
    named = values.rename_axis(index=f"Accident {period}", columns=f"development {period}")
    return table(named, decimals, caption=caption)


def cumulative(triangle: Triangle) -> Html:
    """The cumulative payments."""
    return cells(triangle.cumulative, "Cumulative claim payments", period=triangle.period)


def incremental(triangle: Triangle) -> Html:
    """The incremental payments."""
    return cells(triangle.incremental, "Incremental claim payments", period=triangle.period)


def columns(heading: str, labels: Sequence[Any], rows: Mapping[str, tuple[Any, int]]) -> Html:
    """Named rows of figures, each with its decimals, under one row of labels. NaN shows as "?"."""
    texts = [
        ["?" if np.isnan(value) else f"{value:z,.{decimals}f}" for value in values]
        for values, decimals in rows.values()
    ]
    return table(pd.DataFrame(texts, list(rows), pd.Index(labels, name=heading), dtype=object), 0)


def by_year(triangle: Triangle, rows: Mapping[str, tuple[Any, int]]) -> Html:
    """Rows of figures, one for each accident year."""
    return columns("Accident year", triangle.origins, rows)


def by_development(rows: Mapping[str, tuple[Any, int]]) -> Html:
    """Rows of figures, one for each development year."""
    return columns("Development year j", range(len(next(iter(rows.values()))[0])), rows)


def paid_to_date(triangle: Triangle) -> dict[str, tuple[Any, int]]:
    """The row of latest amounts."""
    return {f"Paid by the end of {triangle.origins[-1]}": (triangle.diagonal, 0)}


def hidden(values: Array, *positions: int) -> Array:
    """A copy with some figures left for the learner to find."""
    return np.where(np.isin(np.arange(len(values)), positions), np.nan, values)
