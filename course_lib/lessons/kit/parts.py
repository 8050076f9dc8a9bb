"""The parts of a question: what each asks, how it is marked, and its working."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from course_lib.core.errors import DataError
from course_lib.core.marking import Diagnosis, Slip, Target, judge
from course_lib.core.result import ReserveResult
from course_lib.lessons.kit import discounting
from course_lib.lessons.kit.maths import signed
from course_lib.lessons.kit.slips import Slips
from course_lib.lessons.kit.steps import Line, Step
from course_lib.readers.number_formats import read_figure

Steps = Callable[[], Sequence[Step]]
"""A part's working, which is written only when it is asked for."""


@dataclass(frozen=True)
class Calculation:
    """A part whose answer is a number."""

    prompt: str
    marks: int
    steps: Steps
    target: Target
    decimals: int

    @property
    def answer(self) -> str:
        """The answer, to the precision asked for."""
        return signed(self.target.value, self.decimals)

    def check(self, typed: Any) -> Diagnosis:
        """Mark an answer. Text that is not a number is a DataError."""
        figure, given = read_figure(typed)
        found = judge(self.target, figure, self.decimals)
        too_short = 0 < given < self.decimals and round(self.target.value, given) == figure
        if found.verdict == "unknown" and too_short:
            message = f"That is rounded too far. Give {self.decimals} decimals."
            return Diagnosis("slip", message, found.answer, "too few decimals")
        return found


@dataclass(frozen=True)
class Choice:
    """A part whose answer is one of a few statements."""

    prompt: str
    marks: int
    steps: Steps
    options: Mapping[str, str]
    """Each statement, and what to tell a learner who picks it wrongly."""
    answer: str

    def check(self, typed: Any) -> Diagnosis:
        """Mark an answer, given in the words of an option."""
        picked = next((o for o in self.options if o.lower() == str(typed).strip().lower()), None)
        if picked is None:
            raise DataError(f"Choose one of: {'; '.join(self.options)}.")
        if picked == self.answer:
            return Diagnosis("right", "Right.", self.answer)
        return Diagnosis("unknown", f"Not that one. {self.options[picked]}", self.answer)


Part = Calculation | Choice


def calculate(
    what: str,
    marks: int,
    target: Target,
    steps: Steps,
    *,
    decimals: int = 0,
    show: bool = False,
    given: str = "",
) -> Calculation:
    """A part that asks for `what`. With `show` it gives a rounded answer to aim at, as exams do."""
    precision = f"to {decimals} decimal{'s' * (decimals > 1)}" if decimals else "to the nearest 1"
    prompt, slips = f"Calculate {what}, {precision}.", list(target.slips)
    if show and (unit := _show_unit(target.value)):
        shown = unit * round(target.value / unit)
        prompt = f"Show that {what} is {shown:,} to the nearest {unit:,}. Calculate it {precision}."
        slips.append(Slip("the rounded figure copied", f"Work it out {precision}.", shown))
    marked = _for_a_part(replace(target, slips=slips), decimals)
    return Calculation(f"{given} {prompt}".strip(), marks, steps, marked, decimals)


def _for_a_part(target: Target, decimals: int) -> Target:
    """A target and its alternatives, as a part that asks for these decimals marks them."""
    # Two decimals in a factor lose too much to count as honest rounding.
    coarse = [phrase for phrase in target.roundings if phrase.endswith("rounded to 2 decimals")]
    coarse = [phrase for phrase in coarse if "index" not in phrase]
    advice = "Carry at least four decimals."
    slips = [*target.slips, *(Slip(p, advice, target.roundings[p]) for p in coarse)]
    roundings = {p: value for p, value in target.roundings.items() if p not in coarse}
    # Amounts may also have been rounded to whole numbers along the way.
    allowance = target.allowance + (decimals == 0 and target.value >= 100)
    others = {phrase: _for_a_part(other, decimals) for phrase, other in target.alternatives.items()}
    # A slip that lands where honest rounding could cannot be told from it, and is not held
    # against the learner.
    marked = replace(target, allowance=allowance, roundings=roundings, alternatives=others)
    for right in (marked, *others.values()):
        room = right.allowance + 10.0**-decimals
        slips = [slip for slip in slips if abs(slip.value - right.value) > room]
    return replace(marked, slips=slips)


def about(value: float, share: float, *slips: Slip, plus: float = 0.0) -> Target:
    """An answer that rounding along the way can move by `share` of itself, `plus` an amount."""
    return Target(float(value), share * abs(value) + plus, slips)


def one_line(
    title: str, formula: str, numbers: str, value: float, decimals: int | None = None
) -> Step:
    """A step that uses its formula once. The formula starts with its symbol and " = "."""
    return Step(title, formula, [Line(formula.partition(" = ")[0], numbers, value, decimals)])


def named(result: ReserveResult, row: int) -> str:
    """A row, as a question names it."""
    return f"accident {result.triangle.period} {result.triangle.origins[row]}"


def reserve_part(
    slips: Slips,
    result: ReserveResult,
    row: int | None,
    steps: Steps,
    marks: int = 2,
    method: str = "chain-ladder",
) -> Calculation:
    """The reserve of one row, or the total."""
    what = (
        f"the total {method} reserve"
        if row is None
        else f"the {method} reserve for {named(result, row)}"
    )
    return calculate(what, marks, slips.reserve_target(result, row), steps, show=row is None)


def cash_flow_target(slips: Slips, result: ReserveResult, t: int) -> Target:
    """The payments of future period t, where 1 is the next."""

    def paid_in(other: ReserveResult, period: int = t) -> float:
        return float(other.payments.sum(where=other.future & (other.periods_ahead == period)))

    advice = "Cell (i, j) is paid j periods after origin i begins."
    neighbours = [
        Slip("the wrong diagonal", advice, paid_in(result, k)) for k in (t - 1, t + 1) if k
    ]
    return slips.amount_target(result, paid_in, *neighbours)


def present_value_part(
    slips: Slips, result: ReserveResult, rate: float, marks: int = 3, before: Steps = list
) -> Calculation:
    """The total reserve, discounted."""
    return calculate(
        "the total discounted reserve",
        marks,
        slips.present_value_target(result, None, rate),
        lambda: [*before(), *discounting.steps(result, None, rate)],
        show=True,
        given=f"The effective rate of interest is {rate:.1%} a year, and payments are made "
        f"halfway through each {result.triangle.development}.",
    )


def _show_unit(value: float) -> int | None:
    """A unit for "show that", if its figure is neither the answer itself nor on a knife's edge."""
    if value < 100:
        return None
    unit = 10 ** (math.floor(math.log10(value)) - 1)
    for candidate in (unit, unit // 2, 5 * unit if value >= 50 * unit else unit):
        gap = abs(value - candidate * round(value / candidate))
        if max(0.003 * value, 3.001) < gap < 0.4501 * candidate:
            return candidate
    return None
