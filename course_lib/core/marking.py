"""Marking a typed figure: right, right but for rounding or by another method, a slip, or none."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from course_lib.core.markup import Displayed, Html, notice, success


@dataclass(frozen=True)
class Slip:
    """A usual mistake, what to do instead, and the figure that it gives."""

    name: str
    advice: str
    value: float


@dataclass(frozen=True)
class Target:
    """A right answer, and the other figures that a reader may arrive at."""

    value: float
    allowance: float = 0.0
    """How far honest rounding along the way can move the answer."""
    slips: Sequence[Slip] = ()
    roundings: Mapping[str, float] = field(default_factory=dict)
    """The answers after particular roundings, by a phrase such as "factors to 3 decimals"."""
    least_decimals: int = 0
    """The fewest decimals that say anything about it."""
    alternatives: Mapping[str, "Target"] = field(default_factory=dict)
    """The answers by other methods that earn the marks, by a phrase that names the method."""


@dataclass(frozen=True, repr=False)
class Diagnosis(Displayed):
    """What a figure turned out to be, from `diagnose` or from a practice question's `check`.

    Attributes
    ----------
    verdict : str
        "right"; "rounding", if rounding along the way explains the figure; "alternative", if
        another accepted method gives it; "slip", if a known mistake gives it; or "unknown".
    accepted : bool
        Whether the verdict is "right", "rounding" or "alternative".
    message : str
        The verdict in words, with advice on a slip. This is what a notebook shows.
    answer : float or str
        The right figure, unrounded, or the right option of a choice.
    slip : str or None
        The name of the slip that gives the figure, such as "ultimate for reserve".
    """

    verdict: str
    message: str
    answer: float | str
    slip: str | None = None

    @property
    def accepted(self) -> bool:
        """Whether the figure is right, right but for rounding, or right by another method."""
        return self.verdict in ("right", "rounding", "alternative")

    def render(self) -> Html:
        return success(self.message) if self.accepted else notice(self.message)


def least_decimals(answer: float) -> int:
    """0 is no answer to a question whose answer is 0.49, so one below 1 needs two figures.

    >>> [least_decimals(answer) for answer in (0, 0.0123, -0.49, 1.5)]
    [0, 3, 2, 0]
    """
    return 1 - math.floor(math.log10(abs(answer))) if 1e-9 < abs(answer) < 1 else 0


def is_within(figure: Any, decimals: Any, value: Any, allowance: Any = 0.0) -> Any:
    """Whether a figure, or each of an array, rounds from a value that is within the allowance."""
    return abs(figure - value) <= 0.5 * 10.0**-decimals + allowance + 1e-11 * abs(value)


def by_alternative(phrase: str, target: Target) -> Diagnosis:
    """The verdict on a figure that one of the target's alternatives gives."""
    return Diagnosis("alternative", f"Right, by an accepted alternative: {phrase}.", target.value)


def judge(target: Target, figure: float, decimals: int) -> Diagnosis:
    """Mark a figure that is given to `decimals`. The message does not give the answer away.

    A match to the last digit is better evidence than a near one, so those are tried first.
    """

    def near(value: float, allowance: float = 0.0) -> bool:
        return math.isfinite(value) and is_within(figure, decimals, value, allowance)

    def slipped(slips: list[Slip]) -> Diagnosis:
        first, *others = sorted(slips, key=lambda slip: abs(slip.value - figure))
        also = "".join(f" So does this one: {slip.name}. {slip.advice}" for slip in others[:1])
        message = f"A known slip gives that figure: {first.name}. {first.advice}{also}"
        return Diagnosis("slip", message, target.value, first.name)

    if near(target.value):
        return Diagnosis("right", "Right.", target.value)
    for phrase, other in target.alternatives.items():
        if near(other.value):
            return by_alternative(phrase, target)
    if exact := [slip for slip in target.slips if near(slip.value)]:
        return slipped(exact)
    for phrase, value in target.roundings.items():
        if near(value):
            message = f"Right but for rounding: that figure follows from {phrase}."
            return Diagnosis("rounding", message, target.value)
    if near(target.value, target.allowance):
        message = "Right, within what rounding along the way would explain."
        return Diagnosis("rounding", message, target.value)
    for phrase, other in target.alternatives.items():
        if judge(other, figure, decimals).accepted:
            return by_alternative(f"{phrase}, with some rounding", target)
    # A slip that shrinks the answer, such as a square root, shrinks its rounding error too.
    scale = target.allowance / abs(target.value) if target.value else 0.0
    rooms = [(slip, min(target.allowance, scale * abs(slip.value))) for slip in target.slips]
    if close := [slip for slip, room in rooms if near(slip.value, room)]:
        return slipped(close)
    message = "That figure is not right, and neither rounding nor any slip that we know gives it."
    return Diagnosis("unknown", message, target.value)
