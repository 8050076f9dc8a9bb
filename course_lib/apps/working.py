"""A result's working, as an examiner's solution sets it out.

Every result in a step is read from the method's own result, so the two cannot disagree.
"""

from collections.abc import Hashable
from typing import Any

from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.result import ReserveResult
from course_lib.lessons.catalogue import DEFAULT, method_of
from course_lib.lessons.kit import discounting
from course_lib.lessons.kit.exhibits import exhibit_working, part_steps
from course_lib.lessons.kit.steps import Working, open_rows, subtraction_step


def working(
    result: Any,
    origin: Hashable | None = None,
    *,
    rate: float | None = None,
    timing: float = 0.5,
) -> Working:
    """Each step behind a result: the formula, the numbers put into it, and what comes out.

    A method that has no working says so, and shows only how its ultimates give its reserves.

    Parameters
    ----------
    result : ReserveResult or test
        What a reserving method or a test of assumptions returned.
    origin : label, optional
        The row to work. Left out, every origin and the total are worked.
    rate : float, optional
        An annual effective rate, at which the reserve is then discounted.
    timing : float, default 0.5
        How far through its period a payment falls: 0.5 is midway, and 1 is the end.

    Returns
    -------
    Working
        It displays itself, and has the same steps as `html` and `text`.

    Examples
    --------
    >>> from course_lib import Triangle, chain_ladder
    >>> result = chain_ladder(Triangle.from_cumulative([[100, 150], [80]]))
    >>> print(working(result, 1).text.splitlines()[-1].strip())
    Origin 1: R̂[1] = 120 − 80 = 40
    """
    if isinstance(result, ExhibitResult):
        return _exhibit_working(result, origin, rate)
    row, method = row_of(result, origin), method_of(result)
    write = method.working if method else None
    if write is None and getattr(result, "exhibit", None) is not None:
        write = exhibit_working
    if write:
        steps, warnings = write(result, row), result.warnings
    else:
        missing = "There is no step-by-step working for this method."
        steps, warnings = [], (*result.warnings, missing)
    if not isinstance(result, ReserveResult):
        if rate is not None:
            raise DataError("A test has no payments to discount. Leave out `rate`.")
        return Working(result.title, steps, warnings)
    steps = steps or [subtraction_step(result, open_rows(result, row), total=row is None)]
    if rate is not None:
        steps += (method.discounted if method else discounting.steps)(result, row, rate, timing)
    scope = "all origins" if row is None else f"origin {result.triangle.origins[row]}"
    rounds = result.pattern.decimals is not None
    has_indices = result.exhibit is None or result.exhibit.is_one_table
    return Working(
        f"{result.method}: the working for {scope}", steps, warnings, rounds, has_indices
    )


def _exhibit_working(result: ExhibitResult, origin: Hashable | None, rate: float | None) -> Working:
    if rate is not None:
        raise DataError(f"{result.method} has no payments to discount. Leave out `rate`.")
    origins = origins_of(result.exhibit)
    if origin is not None and str(origin) not in map(str, origins):
        raise DataError(
            f"There is no origin {origin}. Choose from: {listed(origins, 20) or 'none'}."
        )
    scope = "" if origin is None else f" for origin {origin}"
    steps = part_steps(result.exhibit, origin)
    return Working(f"{result.method}: the working{scope}", steps, result.warnings, False, False)


def origins_of(exhibit: Exhibit) -> list[Hashable]:
    """Every origin that any of an exhibit's tables has."""
    tables = (column.rows for column in exhibit.columns.values() if column.rows.by == "origin")
    return list({str(label): label for rows in tables for label in rows.down}.values())


def row_of(result: Any, origin: Hashable | None) -> int | None:
    """The position of an origin in a result's triangle, once both are checked."""
    if not (isinstance(result, ReserveResult) or method_of(result)):
        raise DataError(
            f"`result` is a {type(result).__name__}. Give what a reserving method or a test "
            f"returns, such as {DEFAULT}(triangle)."
        )
    return None if origin is None else result.triangle.row_of(origin)
