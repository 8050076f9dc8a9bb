"""Berquist and Sherman's adjustments, from whatever a question gives in place of their inputs."""

from dataclasses import replace
from typing import Any

import numpy as np

from course_lib.core.arrays import Array, by_origin, number, ratio
from course_lib.core.errors import DataError, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit import givens
from course_lib.lessons.kit.lesson import CAS5, Lesson
from course_lib.lessons.kit.settings import (
    AVERAGING,
    FACTORS,
    ROUND_FACTORS,
    TAIL,
    Setting,
    amounts,
)
from course_lib.lessons.kit.technique import Example, Given, Technique
from course_lib.methods.berquist_sherman import (
    BerquistShermanResult,
    berquist_sherman_case,
    for_both,
    for_settlement,
)
from course_lib.methods.steps.checks import refuse
from course_lib.methods.steps.restated import in_common, today
from course_lib.methods.steps.restated_case import with_average_case


def case(
    paid: Triangle | None = None,
    reported: Triangle | None = None,
    open_counts: Triangle | None = None,
    average_case: Triangle | None = None,
    trend: float | None = None,
    average_paid: Triangle | None = None,
    closed_counts: Triangle | None = None,
    **pattern: Any,
) -> BerquistShermanResult | ExhibitResult:
    """The case adjustment. Average case stands in for reported claims or for open counts."""
    if paid is None:
        if average_case is None or trend is None:
            raise DataError("Give the paid claims, or else the average case and severity trend.")
        exhibit = Exhibit("Berquist-Sherman, case outstanding", average_case)
        exhibit = exhibit.given("average_case", givens.AVERAGE_CASE.label, average_case)
        exhibit, _ = with_average_case(exhibit, average_case, average_case.observed, trend)
        note = "Only averages are restated. Type paid claims and open counts, or their headings."
        return ExhibitResult(exhibit=exhibit, warnings=warn_of([note]))
    reported, open_counts = _case_data(paid, reported, open_counts, average_case)
    notes: list[str] = []
    if trend is None:
        trend, notes = _judged_trend(paid, average_paid, closed_counts)
    return _noted(berquist_sherman_case(paid, reported, open_counts, trend, **pattern), notes)


def settlement(
    paid: Triangle,
    closed_counts: Triangle | None = None,
    ultimate_counts: Any = None,
    reported_counts: Triangle | None = None,
    disposal_rates: Triangle | None = None,
    reported: Any = None,
    **options: Any,
) -> BerquistShermanResult:
    """The settlement adjustment. Any two of closed counts, ultimate counts and rates will do."""
    given, how, notes = _choices(paid, options)
    if closed_counts is None:
        if disposal_rates is None:
            raise DataError("Give the closed claim counts, or a triangle of disposal rates.")
        if ultimate_counts is None:
            if "curve" in given:
                raise DataError("The parameters a and b need counts. Give the ultimate counts.")
            ultimate_counts = 1000.0
            notes.append(
                "There are no ultimate counts, so each origin is given 1,000 claims. That changes "
                "the counts that are shown, but no amount."
            )
        counts = by_origin(ultimate_counts, disposal_rates.origins, "ultimate count", above=0)
        closed_counts = disposal_rates.with_cumulative(_rates(disposal_rates) * counts[:, None])
    elif ultimate_counts is None:
        ultimate_counts, more = _counts(closed_counts, reported_counts, disposal_rates, given)
        notes += more
    data = paid, closed_counts, ultimate_counts
    return _noted(for_settlement(*data, how, options, reported, **given), notes)


def both(
    paid: Triangle,
    reported: Triangle,
    closed_counts: Triangle,
    reported_counts: Triangle,
    trend: float,
    ultimate_counts: Any = None,
    **options: Any,
) -> BerquistShermanResult:
    """Both adjustments."""
    given, how, notes = _choices(paid, options)
    notes += [DEVELOPED] * (ultimate_counts is None)
    data = paid, reported, closed_counts, reported_counts, trend
    return _noted(for_both(*data, ultimate_counts, how, options, **given), notes)


DEVELOPED = (
    "The ultimate counts are the reported counts developed by volume-weighted factors, with no "
    "tail. To use others, type them."
)


def _noted(result: BerquistShermanResult, notes: list[str]) -> BerquistShermanResult:
    return replace(result, warnings=warn_of([*notes, *result.warnings]))


def _case_data(
    paid: Triangle, reported: Triangle | None, counts: Triangle | None, average: Triangle | None
) -> tuple[Triangle, Triangle]:
    """Reported claims and open counts. Given both, the average case is not needed."""
    if reported is not None and counts is not None:
        return reported, counts
    if average is not None and reported is not None:
        (paid, reported, average), _ = in_common(paid=paid, reported=reported, average_case=average)
        outstanding = reported.values - paid.values
        none = "The average case is 0 for {}, where reported claims differ from paid. Check it."
        refuse(paid, (average.values == 0) & (outstanding != 0), none)
        return reported, paid.with_cumulative(ratio(outstanding, average.values))
    if average is not None and counts is not None:
        (paid, counts, average), _ = in_common(paid=paid, open_counts=counts, average_case=average)
        outstanding = average.values * counts.values
        if np.nansum(outstanding) > 50 * np.nansum(paid.values):
            raise DataError(
                "Average case × open counts is over 50 times the paid claims. If those are in "
                "thousands, give the average case in thousands too."
            )
        return paid.with_cumulative(paid.values + outstanding), counts
    raise DataError(
        "With the paid claims, give two of: reported claims or case outstanding; open claim "
        "counts; and average case outstanding."
    )


def _judged_trend(
    paid: Triangle, average: Triangle | None, closed: Triangle | None
) -> tuple[float, list[str]]:
    """The geometric mean of the changes in average paid, down every column."""
    if average is not None:
        cost = average.values
    elif closed is not None:
        (paid, closed), _ = in_common(paid=paid, closed_counts=closed)
        cost = ratio(paid.values, closed.values)
    else:
        raise DataError("Give the severity trend, or average paid or closed counts to judge it by.")
    usable = (cost[1:] > 0) & (cost[:-1] > 0)
    if not usable.any():
        raise DataError("No two origins have an average paid at one age. Give the severity trend.")
    changes = (cost[1:][usable] / cost[:-1][usable]) ** (12 / MONTHS[paid.period])
    trend = round(float(np.exp(np.log(changes).mean())) - 1, 3)
    return trend, [
        f"No severity trend is given, so it is taken as {trend:.1%} a year: the geometric mean of "
        f"the changes in average paid down the columns, which run from {changes.min() - 1:.1%} to "
        f"{changes.max() - 1:.1%}. To use another, type it."
    ]


def _rates(rates: Triangle) -> Array:
    outside = (rates.values < 0) | (rates.values > 1)
    refuse(rates, outside, "The disposal rate for {} is not from 0 to 1. For 45%, give 0.45.")
    return rates.values


def _counts(
    closed: Triangle, reported: Triangle | None, rates: Triangle | None, given: dict[str, Any]
) -> tuple[Any, list[str]]:
    """What stands in for ultimate counts. A question's own rates come before our development."""
    if rates is not None:
        in_common(closed_counts=closed, disposal_rates=rates)
        _rates(rates)
        latest = rates.diagonal
    elif reported is not None:
        return reported, [DEVELOPED]
    elif "selected" in given:
        today(closed)
        latest = given["selected"][closed.ages]
    else:
        raise DataError("Give the ultimate claim counts, or the reported counts to develop.")
    note = "Each ultimate count is taken as the latest closed count over its age's disposal rate."
    return ratio(closed.diagonal, latest), [note]


def _choices(paid: Triangle, options: dict[str, Any]) -> tuple[dict[str, Any], str, list[str]]:
    """Take from `options` those of `with_settlement`, and the interpolation, with any note."""
    names = "selected_disposal", "parameter_a", "parameter_b", "curve", "interpolation"
    selected, a, b, curve, interpolation = (options.pop(name, None) for name in names)
    a, b = curve or (a, b)
    given: dict[str, Any] = {}
    if selected is not None:
        ages = ages_in_months(paid)
        if missing := [age for age in ages if age not in selected.index]:
            raise DataError(f"There is no selected disposal rate at {missing[0]} months. Give one.")
        rates = np.array([number(selected[age], f"The disposal rate at {age}") for age in ages])
        if not ((rates > 0) & (rates <= 1)).all() or (np.diff(rates) < 0).any():
            raise DataError("Give selected disposal rates that are cumulative, and from 0 to 1.")
        given["selected"] = rates
    if (a is None) != (b is None):
        raise DataError("Give both parameters of paid = a × exp(b × closed count), or neither.")
    if a is not None and interpolation != "linear":
        given["curve"] = _by_pair(a, paid, "a"), _by_pair(b, paid, "b")
        return given, "exponential", ["The payments are read off the curves of the given a and b."]
    if interpolation is not None:
        return given, interpolation, ["The line makes no use of a and b."] * (a is not None)
    return (
        given,
        "linear",
        ["The interpolation is linear. Interpolation can be set to exponential."],
    )


def _by_pair(values: Triangle | float, paid: Triangle, name: str) -> Array:
    """A parameter by origin and pair of ages, whatever ages its own triangle is headed by."""
    if not isinstance(values, Triangle):
        return np.full(paid.shape, values)
    grid = np.full(paid.shape, np.nan)
    for origin, row in values.cumulative.iterrows():
        pairs = np.flatnonzero(paid.links[i := paid.row_of(origin)])
        if row.count() != len(pairs):
            raise DataError(
                f"Origin {origin} has {len(pairs)} pairs of neighbouring ages, but parameter "
                f"{name} is given for {row.count()}. Give one for each pair."
            )
        grid[i, pairs] = row.dropna()
    return grid


def _one_curve(text: str) -> tuple[float, float]:
    figures = amounts(text)
    if not isinstance(figures, list) or len(figures) != 2:
        raise DataError("Give a and then b, such as 70, 0.026.")
    return figures[0], figures[1]


AVERAGE_PAID = replace(givens.AVERAGE_PAID, help="to judge the trend by, if none is given")
SELECTED = replace(givens.SELECTED_DISPOSAL, help="by default, the latest diagonal's")
CURVE = tuple(
    Given(
        f"parameter_{letter}",
        f"Parameter {letter}",
        "triangle",
        tuple(
            f"Parameter {letter}{fit}{ages}"
            for fit in ("", " for two-point exponential fit")
            for ages in ("", ", age to age")  # Its columns may be headed 12-24, 24-36.
        )[1:],
        "factor",
        help="of paid = a × exp(b × closed count), for each origin and pair of ages",
    )
    for letter in "ab"
)
INTERPOLATION = Setting(
    "interpolation",
    "Interpolation",
    "of the payments, unless a and b are given",
    choices=("linear", "exponential"),
)
ONE_CURVE = Setting("curve", "One a and b", "for every origin, such as 70, 0.026", _one_curve)
DEVELOPMENT = (FACTORS, TAIL, *AVERAGING[:2], ROUND_FACTORS)

CASE_PAGE = """\
Paid claims
Accident year  12     24     36
2022           1,000  2,600  3,700
2023           1,100  2,860
2024           1,210

Reported claims
Accident year  12     24     36
2022           2,600  3,800  4,300
2023           2,860  4,510
2024           3,630

Open claim counts
Accident year  12   24  36
2022           100  50  15
2023           100  50
2024           100

Annual severity trend is 10%
"""
COUNTS = """\
Paid claims
Accident year  12     24     36
2022           1,200  3,200  5,000
2023           1,320  4,180
2024           2,057

Closed claim counts
Accident year  12   24   36
2022           200  400  500
2023           220  480
2024           300

"""
SETTLEMENT_PAGE = f"""{COUNTS}\
Accident year  Ultimate claim counts
2022           500
2023           550
2024           600
"""
BOTH_PAGE = f"""{COUNTS}\
Reported claims
Accident year  12     24     36
2022           3,600  4,700  5,000
2023           4,090  5,580
2024           5,657

Reported claim counts
Accident year  12   24   36
2022           450  500  500
2023           495  550
2024           540

Annual severity trend is 5%
"""

LESSON = Lesson(
    name="berquist-sherman",
    title="Berquist-Sherman",
    notebook="19_berquist_sherman",
    exams=(CAS5,),
    techniques=(
        Technique(
            name="berquist_sherman_case",
            title="Berquist-Sherman: case outstanding",
            run=case,
            develops="reported",
            needs=(),
            takes=(
                givens.PAID,
                givens.REPORTED,
                givens.OPEN_COUNTS,
                givens.AVERAGE_CASE,
                givens.SEVERITY_TREND,
                AVERAGE_PAID,
                givens.CLOSED_COUNTS,
            ),
            settings=DEVELOPMENT,
            example=Example(CASE_PAGE, {"tail": "1.05"}),
        ),
        Technique(
            name="berquist_sherman_settlement",
            title="Berquist-Sherman: settlement rate",
            run=settlement,
            develops="paid",
            needs=(givens.PAID,),
            takes=(
                givens.CLOSED_COUNTS,
                givens.ULTIMATE_COUNTS,
                givens.REPORTED_COUNTS,
                givens.DISPOSAL_RATES,
                SELECTED,
                *CURVE,
                givens.REPORTED.shaped("by origin"),
            ),
            settings=(INTERPOLATION, ONE_CURVE, *DEVELOPMENT),
            example=Example(SETTLEMENT_PAGE, {"interpolation": "linear"}),
        ),
        Technique(
            name="berquist_sherman",
            title="Berquist-Sherman: both adjustments",
            run=both,
            develops="reported",
            needs=(
                givens.PAID,
                givens.REPORTED,
                givens.CLOSED_COUNTS,
                givens.REPORTED_COUNTS,
                givens.SEVERITY_TREND,
            ),
            takes=(givens.ULTIMATE_COUNTS, SELECTED, *CURVE),
            settings=(INTERPOLATION, ONE_CURVE, *DEVELOPMENT),
            example=Example(BOTH_PAGE, {"interpolation": "linear"}),
        ),
    ),
)
