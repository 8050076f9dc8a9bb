"""The usual slips, and the roundings, each worked through to the figure that it gives."""

import contextlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from course_lib.core.arrays import Array
from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_columns import rounding_room
from course_lib.core.marking import Slip, Target
from course_lib.core.periods import MONTHS
from course_lib.core.result import ReserveResult

HALF_UNIT = 0.00005
"""The most that a factor moves when it is rounded to four decimals."""

Measure = Callable[[ReserveResult], float]
"""Reads one figure, such as a reserve or a year's payments, from a result."""
Recipe = tuple[str, Callable[[], ReserveResult]]
Variants = list[tuple[str, ReserveResult]]
"""A result as it would have come out after each slip or rounding, by its name."""


class Slips:
    """The slips that can be made with any reserve. A topic adds its own in a subclass."""

    advice: ClassVar[Mapping[str, str]] = {
        "ultimate for reserve": "Subtract what has been paid.",
        "reserve for ultimate": "Add what has been paid.",
        "cumulative for incremental": "That is the total to date. Subtract the one before it.",
        "year-end for mid-year discounting": (
            "Payments fall halfway through each period, on average."
        ),
        "start-of-year for mid-year discounting": (
            "Even the next period's payments wait half a period."
        ),
        "mid-year discounting": "The payments here are not made halfway through the period.",
        "annual rate used for each period": "Measure the wait in years.",
        "no discounting": "Multiply each period's payments by its discount factor.",
        "variance for standard deviation": "Take the square root.",
        "standard deviation for variance": "Do not take the square root.",
    }
    quantities: ClassVar[tuple[str, ...]] = ("reserve", "ultimate", "present value")
    """What `diagnose` can check. The first is its default."""
    for_all_origins: ClassVar[tuple[str, ...]] = ()
    """Those of them that are the same whichever origin is asked about."""
    other_rounding: ClassVar[float] = 0.0005
    """The share by which an amount can move through rounding anything but the factors."""

    def mistaken(self, result: Any) -> Variants:
        """The result after each slip that changes the projection."""
        return []

    def rounded(self, result: Any) -> Variants:
        """The result after each honest rounding, by a phrase that describes it."""
        return []

    def at_rounding_limits(self, result: Any) -> list[ReserveResult]:
        """The result with its factors as far out as rounding to four decimals could put them."""
        return []

    def reserve_slips(self, result: Any, rows: slice, ultimate: bool) -> list[Slip]:
        """The slips in the last steps to these rows' reserve, or to their ultimate."""
        exhibit, name = result.exhibit, "ultimate" if ultimate else "reserve"
        return exhibit_slips(exhibit, name, rows) if exhibit and name in exhibit.columns else []

    def target(self, result: Any, quantity: str, row: int | None) -> Target:
        """One of the `quantities`, other than a present value, of one row or of all."""
        return self.reserve_target(result, row, ultimate=quantity == "ultimate")

    def slip(self, name: str, value: float) -> Slip:
        """One of the usual slips, with its advice."""
        return Slip(name, self.advice[name], float(value))

    def amount_target(self, result: ReserveResult, measure: Measure, *extra: Slip) -> Target:
        """Any amount of a result, with the slips and roundings that change the projection."""
        value = float(measure(result))
        slips = [
            *extra,
            *(self.slip(name, measure(other)) for name, other in self.mistaken(result)),
        ]
        roundings = {phrase: measure(other) for phrase, other in self.rounded(result)}
        allowance = max(
            (abs(measure(other) - value) for other in self.at_rounding_limits(result)), default=0.0
        )
        allowance += self.other_rounding * abs(value)
        return Target(value, allowance, slips, roundings)

    def reserve_target(
        self, result: ReserveResult, row: int | None, *, ultimate: bool = False
    ) -> Target:
        """The reserve or the ultimate, of one row or of all."""
        rows = slice(None) if row is None else slice(row, row + 1)
        paid, reserves = result.triangle.diagonal[rows].sum(), result.reserves[rows]
        base = paid if ultimate else 0.0
        if ultimate:
            extra = [self.slip("reserve for ultimate", reserves.sum())]
        else:
            extra = [self.slip("ultimate for reserve", paid + reserves.sum())]
        extra += self.reserve_slips(result, rows, ultimate)

        def measure(other: ReserveResult) -> float:
            return float((other.completed[:, -1] if ultimate else other.reserves)[rows].sum())

        target = self.amount_target(result, measure, *extra)
        whole = {"reserves rounded to whole numbers, then added": base + reserves.round().sum()}
        return replace(target, roundings={**target.roundings, **(whole if row is None else {})})

    def present_value_target(
        self, result: ReserveResult, row: int | None, rate: float, timing: float = 0.5
    ) -> Target:
        """The discounted reserve, of one row or of all."""
        rows = slice(None) if row is None else slice(row, row + 1)

        def value(other: ReserveResult, rate: float = rate, timing: float = timing) -> float:
            return float(other.discounted_reserve(rate, timing).to_numpy()[rows].sum())

        extra = [self.slip("no discounting", result.reserves[rows].sum())]
        if timing == 0.5:
            extra.append(self.slip("year-end for mid-year discounting", value(result, timing=1)))
            extra.append(
                self.slip("start-of-year for mid-year discounting", value(result, timing=0))
            )
        else:
            extra.append(self.slip("mid-year discounting", value(result, timing=0.5)))
        if (per_year := 12 // MONTHS[result.triangle.development]) > 1:
            compounded = (1 + float(rate)) ** per_year - 1
            extra.append(self.slip("annual rate used for each period", value(result, compounded)))
        target = self.amount_target(result, value, *extra)
        return replace(target, allowance=target.allowance + 2 * HALF_UNIT * abs(target.value))


def earlier_rounding(exhibit: Exhibit, name: str, rows: slice) -> float:
    """How far rounding along a longer exhibit moves a single figure, or these rows' total."""
    return (
        0.0
        if exhibit.is_one_table
        else float(rounding_room(exhibit.columns)[name].ravel()[rows].sum())
    )


def exhibit_slips(exhibit: Exhibit, name: str, rows: slice = slice(None)) -> list[Slip]:
    """What each declared slip makes of a column's total over these rows, or of a single figure."""

    def figure(values: Array) -> float:
        return float(values[rows].sum() if values.ndim else values)

    seen, slips = [figure(exhibit.values(name))], []
    for mistake in exhibit.mistakes():
        value = figure(mistake.columns[name].values)
        if not np.isclose(value, seen, rtol=1e-9, atol=0).any():
            seen.append(value)
            slips.append(Slip(mistake.name, mistake.advice, value))
    return slips


def worked_through(recipes: Iterable[Recipe]) -> Variants:
    """A slip that would divide by zero gives no figure, and so is left out."""
    made = []
    for name, recipe in recipes:
        with contextlib.suppress(DataError), np.errstate(all="ignore"):
            made.append((name, recipe()))
    return made
