"""Why is mine different?"""

import math
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from course_lib.apps.table_check.parts import check_part
from course_lib.apps.table_check.verdict import TableDiagnosis
from course_lib.apps.working import row_of
from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.marking import Diagnosis, Slip, Target, by_alternative, judge, least_decimals
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.lessons.catalogue import method_of
from course_lib.lessons.kit.exhibits import cell_target
from course_lib.lessons.kit.maths import places, signed
from course_lib.lessons.kit.slips import Slips
from course_lib.readers.number_formats import read_figure


def diagnose(
    result: Any,
    figure: float | str | pd.DataFrame | Mapping[str, Any],
    *,
    quantity: str | None = None,
    origin: Hashable | None = None,
    rate: float | None = None,
    timing: float = 0.5,
) -> Diagnosis | TableDiagnosis:
    """Say whether a figure or a table is right, right but for rounding, or what a known slip gives.

    Where a method has a second accepted form, as Bühlmann-Straub has, its figure is accepted too.

    Parameters
    ----------
    result : ReserveResult, test or Exhibit
        What a reserving method or a test of assumptions returned.
    figure : float, str, DataFrame or dict
        A number, or text as typed, such as "6,648". Its digits set how closely it must agree.
        For an exhibit, or a result that has one, it may be your whole table: pasted text of
        several lines, a DataFrame, or a dict of columns by heading. It may leave out rows and
        columns, have its own headings, and be rounded along the way. Rows are labelled by origin,
        with an optional "Total", or are in order. One number in a dict stands beside the table,
        as in ``"ELR": 0.75``. A longer exhibit checks its last table: for another, or for one
        of its triangles, give ``result.exhibit.part(name)``.
    quantity : str, optional
        "reserve", "ultimate" or "present value", or one of the method's own. Mack and the ODP
        have "standard error", "process s.d." and "estimation s.d.", and a test has only
        "p-value". A technique has the names of its exhibit's columns.
        Left out, it is the reserve, or with a `rate` its present value.
    origin : label, optional
        A row, in place of the total.
    rate : float, optional
        The annual effective rate of a present value.
    timing : float, default 0.5
        How far through its period a payment falls: 0.5 is midway, and 1 is the end.

    Returns
    -------
    Diagnosis
        With `verdict`, `accepted`, `message` and `slip`. That of a table also has the first
        `column` that is off, and whether the rest `follows` from it.

    Examples
    --------
    >>> from course_lib import Triangle, chain_ladder
    >>> result = chain_ladder(Triangle.from_cumulative([[100, 150], [80]]))
    >>> diagnose(result, 40).verdict, diagnose(result, "120", origin=1).slip
    ('right', 'ultimate for reserve')
    """
    pasted = isinstance(figure, str) and len(figure.strip().splitlines()) > 1
    if (
        pasted
        or isinstance(result, Exhibit)
        or isinstance(figure, pd.DataFrame | Mapping | Triangle)
    ):
        if (quantity, origin, rate) != (None, None, None):
            raise DataError("A table is checked whole. Leave out `quantity`, `origin` and `rate`.")
        return _check_table(result, figure)
    target = target_of(result, quantity, origin, rate, timing)
    quantity = _quantity(result, quantity, rate)
    value, decimals = read_figure(figure)
    found = judge(target, value, max(decimals, least_decimals(target.value), target.least_decimals))
    if found.verdict == "unknown" and (unit := _round_unit(value, target.value)):
        found = replace(found, verdict="rounding", message=f"Right to the nearest {unit:,}.")
    for phrase, other in target.alternatives.items():
        if found.verdict == "unknown" and (unit := _round_unit(value, other.value)):
            found = by_alternative(f"{phrase}, to the nearest {unit:,}", target)
    scope = (
        ""
        if origin is None or quantity in _slips(result).for_all_origins
        else f" of origin {origin}"
    )
    answer = signed(target.value, max(places(target.value, 6), min(decimals, 8)))
    if (exhibit := _own_exhibit(result)) and quantity in exhibit.columns:
        column = exhibit.columns[quantity]
        quantity = f"figure for {exhibit.title_of(quantity)}"
        scope = "" if origin is None or column.is_single else f", {column.rows.by} {origin},"
    whose = "By the main method, the" if found.verdict == "alternative" else "The"
    return replace(found, message=f"{found.message} {whose} {quantity}{scope} is {answer}.")


def quantities(result: Any) -> tuple[str, ...]:
    """What `diagnose` can check for this result. The first is its default."""
    if not (exhibit := _own_exhibit(result)):
        return _slips(result).quantities
    worked = [name for name, column in exhibit.columns.items() if column.is_worked]
    first = [name for name in ("reserve", "ultimate") if name in exhibit.columns]
    core = Slips.quantities if isinstance(result, ReserveResult) else ()
    return tuple(dict.fromkeys([*core, *first, *reversed(worked)]))


def _own_exhibit(result: Any) -> Exhibit | None:
    """The exhibit of a technique, any of whose columns can be checked."""
    return None if method_of(result) else getattr(result, "exhibit", None)


def target_of(
    result: Any,
    quantity: str | None = None,
    origin: Hashable | None = None,
    rate: float | None = None,
    timing: float = 0.5,
) -> Target:
    """One figure of a result, with its honest roundings and its slips. See `diagnose`."""
    if (exhibit := _own_exhibit(result)) and (
        name := _quantity(result, quantity, rate)
    ) in exhibit.columns:
        return _column_target(exhibit, name, origin)
    row, quantity = row_of(result, origin), _quantity(result, quantity, rate)
    if rate is not None:
        return _slips(result).present_value_target(result, row, rate, timing)
    return _slips(result).target(result, quantity, row)


def _column_target(exhibit: Exhibit, name: str, origin: Hashable | None) -> Target:
    """A cell, a total or a single figure. Another column's figure is a slip of its own."""
    column = exhibit.columns[name]
    if origin is None and not (column.is_single or column.has_total or len(column.rows) == 1):
        raise DataError(f"{column.heading} has no total. Say which {column.rows.by} it is for.")
    row = None if origin is None or column.is_single else exhibit.row_of(name, origin)
    target = cell_target(exhibit, name, row)
    others = [
        Slip("another column", f"That is {exhibit.title_of(other.name)}.", value)
        for other in reversed([*exhibit.columns.values()])
        if other.rows is column.rows and other.kind == column.kind and other.is_worked
        if other.values.shape == column.values.shape
        for value in [float(other.values.sum() if row is None else other.values[row])]
        if not math.isclose(value, target.value)
    ]
    return replace(target, slips=[*target.slips, *others])


def _slips(result: Any) -> Slips:
    method = method_of(result)
    return method.slips if method else Slips()


def _check_table(result: Any, table: Any) -> TableDiagnosis:
    exhibit = result if isinstance(result, Exhibit) else getattr(result, "exhibit", None)
    if exhibit is None:
        row_of(result, None)  # This refuses what is no result at all.
        raise DataError("This method has no exhibit to check a table against. Give one figure.")
    return check_part(exhibit, table)


def _quantity(result: Any, quantity: str | None, rate: float | None) -> str:
    known = quantities(result)
    if quantity is None:
        quantity = known[0] if rate is None else "present value"
    if quantity not in known:
        raise DataError(f"This result has no {quantity!r}. Choose from: {', '.join(known)}.")
    if (quantity == "present value") != (rate is not None):
        raise DataError("Give a `rate`, such as 0.05, for a present value and for nothing else.")
    return quantity


def _round_unit(figure: float, answer: float) -> int | None:
    """The 10, 100, … to which `figure` is the answer, with at least two figures kept."""
    powers = range(1, int(math.log10(abs(figure)))) if abs(figure) >= 100 else ()
    return next((10**k for k in powers if round(answer, -k) == figure), None)
