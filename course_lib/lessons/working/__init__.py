"""A result's working, as an examiner's solution sets it out. One file a method.

Every result in a step is read from the method's own result, so the two cannot disagree.
"""

from collections.abc import Callable, Hashable
from typing import Any

from course_lib.core.errors import DataError
from course_lib.core.result import ReserveResult
from course_lib.lessons.kit.steps import Step, Working
from course_lib.lessons.working import (
    bornhuetter_ferguson,
    buhlmann_straub,
    calendar_year,
    chain_ladder,
    correlation,
    discounting,
    frequency_severity,
    inflation,
    mack,
    odp,
    poisson_model,
)
from course_lib.methods.bornhuetter_ferguson import CredibilityResult
from course_lib.methods.buhlmann_straub import BuhlmannStraubResult
from course_lib.methods.calendar_year import CalendarYearTest
from course_lib.methods.chain_ladder import ChainLadderResult
from course_lib.methods.correlation import TITLES, CorrelationTest
from course_lib.methods.frequency_severity import FrequencySeverityResult
from course_lib.methods.inflation import InflationResult
from course_lib.methods.mack import MackResult
from course_lib.methods.odp import OdpResult
from course_lib.methods.poisson_model import PoissonResult

Result = ReserveResult | CalendarYearTest | CorrelationTest


def _last_step_alone(result: ReserveResult, row: int | None) -> list[Step]:
    step = chain_ladder.reserve_step(result, chain_ladder.open_rows(result, row), total=row is None)
    note = "The steps that lead to this method's ultimates are in its chapter."
    return [Step(step.title, step.formula, step.lines, note)]


_STEPS: dict[type, Callable[[Any, int | None], list[Step]]] = {
    ReserveResult: _last_step_alone,
    ChainLadderResult: chain_ladder.steps,
    InflationResult: inflation.steps,
    CredibilityResult: bornhuetter_ferguson.steps,
    BuhlmannStraubResult: buhlmann_straub.steps,
    PoissonResult: poisson_model.steps,
    MackResult: mack.steps,
    OdpResult: odp.steps,
    FrequencySeverityResult: frequency_severity.steps,
    CalendarYearTest: calendar_year.steps,
    CorrelationTest: correlation.steps,
}


def working(
    result: Result,
    origin: Hashable | None = None,
    *,
    rate: float | None = None,
    timing: float = 0.5,
) -> Working:
    """Each step behind a result: the formula, the numbers put into it, and what comes out.

    `origin` is a row's label; left out, every origin and the total are worked. With a `rate`,
    the reserve is then discounted, with `timing` as in `present_value`.

    >>> from course_lib import Triangle, chain_ladder
    >>> result = chain_ladder(Triangle.from_cumulative([[100, 150], [80]]))
    >>> print(working(result, 1).text.splitlines()[-1].strip())
    Origin 1: R̂[1] = 120 − 80 = 40
    """
    row = row_of(result, origin)
    steps = next(_STEPS[kind] for kind in type(result).__mro__ if kind in _STEPS)(result, row)
    if not isinstance(result, ReserveResult):
        if rate is not None:
            raise DataError("A test has no payments to discount. Leave out `rate`.")
        title = (
            TITLES[result.method] if isinstance(result, CorrelationTest) else "Calendar-year test"
        )
        return Working(title, steps, result.warnings)
    if rate is not None:
        steps += discounting.steps(result, row, rate, timing)
    scope = "all origins" if row is None else f"origin {result.triangle.origins[row]}"
    rounds = result.pattern.decimals is not None
    return Working(f"{result.method}: the working for {scope}", steps, result.warnings, rounds)


def row_of(result: Result, origin: Hashable | None) -> int | None:
    """The position of an origin in a result's triangle, once both are checked."""
    if not isinstance(result, Result):
        raise DataError(
            f"`result` is a {type(result).__name__}. Give what a reserving method or a test "
            "returns, such as chain_ladder(triangle)."
        )
    return None if origin is None else result.triangle.row_of(origin)
