"""Why is mine different?"""

import math
from collections.abc import Hashable
from dataclasses import replace

from course_lib.core.errors import DataError
from course_lib.core.marking import Diagnosis, Target, judge
from course_lib.core.result import ReserveResult
from course_lib.lessons.kit import slips
from course_lib.lessons.kit.maths import places, signed
from course_lib.lessons.working import Result, row_of
from course_lib.methods.poisson_model import PoissonResult
from course_lib.methods.prediction_error import PredictionErrorResult
from course_lib.readers.number_formats import read_figure

_ERRORS = ("standard error", "process s.d.", "estimation s.d.")


def quantities(result: Result) -> tuple[str, ...]:
    """What `diagnose` can check for this result. The first is its default."""
    if not isinstance(result, ReserveResult):
        return ("p-value",)
    amounts = ("reserve", "ultimate", "present value")
    if isinstance(result, PoissonResult):
        return (*amounts, "process s.d.")
    return (*amounts, *_ERRORS) if isinstance(result, PredictionErrorResult) else amounts


def diagnose(
    result: Result,
    figure: float | str,
    *,
    quantity: str | None = None,
    origin: Hashable | None = None,
    rate: float | None = None,
    timing: float = 0.5,
) -> Diagnosis:
    """Say whether `figure` is right, right but for rounding, or what a known slip gives.

    `figure` is a number, or text as typed, such as "6,648". Its digits set how closely it must
    agree. `quantity` is "reserve", "ultimate" or "present value"; for Mack and the ODP also
    "standard error", "process s.d." or "estimation s.d."; for the Poisson model "process s.d.";
    and for a test "p-value". Left out, it is the reserve, or with a `rate` its present value.
    `origin` picks a row in place of the total.

    >>> from course_lib import Triangle, chain_ladder
    >>> result = chain_ladder(Triangle.from_cumulative([[100, 150], [80]]))
    >>> diagnose(result, 40).verdict, diagnose(result, "120", origin=1).slip
    ('right', 'ultimate for reserve')
    """
    target = target_of(result, quantity, origin, rate, timing)
    quantity = _quantity(result, quantity, rate)
    value, decimals = read_figure(figure)
    # "0" is no answer to a question whose answer is 0.49, so a small one needs two figures.
    least = places(target.value, 2) if 1e-9 < abs(target.value) < 1 else 0
    found = judge(target, value, max(decimals, least))
    if found.verdict == "unknown" and (unit := _round_unit(value, target.value)):
        found = replace(found, verdict="rounding", message=f"Right to the nearest {unit:,}.")
    scope = "" if origin is None or quantity == "p-value" else f" of origin {origin}"
    answer = signed(target.value, max(places(target.value, 6), min(decimals, 8)))
    return replace(found, message=f"{found.message} The {quantity}{scope} is {answer}.")


def _quantity(result: Result, quantity: str | None, rate: float | None) -> str:
    known = quantities(result)
    if quantity is None:
        quantity = known[0] if rate is None else "present value"
    if quantity not in known:
        raise DataError(f"This result has no {quantity!r}. Choose from: {', '.join(known)}.")
    if (quantity == "present value") != (rate is not None):
        raise DataError("Give a `rate`, such as 0.05, for a present value and for nothing else.")
    return quantity


def target_of(
    result: Result,
    quantity: str | None = None,
    origin: Hashable | None = None,
    rate: float | None = None,
    timing: float = 0.5,
) -> Target:
    """One figure of a result, with its honest roundings and its slips. See `diagnose`."""
    row, quantity = row_of(result, origin), _quantity(result, quantity, rate)
    if not isinstance(result, ReserveResult):
        return slips.p_value_target(result)
    if rate is not None:
        return slips.present_value_target(result, row, rate, timing)
    if isinstance(result, PredictionErrorResult) and quantity in _ERRORS:
        return slips.error_target(result, row, quantity)
    if quantity == "process s.d.":
        variance = result.total_reserve if row is None else result.reserves[row]
        squared = slips.slip("variance for standard deviation", variance)
        return Target(math.sqrt(variance), 0.002 * math.sqrt(variance), [squared])
    return slips.reserve_target(result, row, ultimate=quantity == "ultimate")


def _round_unit(figure: float, answer: float) -> int | None:
    """The 10, 100, … to which `figure` is the answer, with at least two figures kept."""
    powers = range(1, int(math.log10(abs(figure)))) if abs(figure) >= 100 else ()
    return next((10**k for k in powers if round(answer, -k) == figure), None)
