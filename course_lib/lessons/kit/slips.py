"""The usual slips, and the roundings, each worked through to the figure that it gives."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from course_lib.core.marking import Slip, Target
from course_lib.core.periods import MONTHS
from course_lib.core.result import ReserveResult
from course_lib.lessons.kit.variants import HALF_UNIT, mistaken, nudged, rounded
from course_lib.methods.bornhuetter_ferguson import CredibilityResult
from course_lib.methods.buhlmann_straub import BuhlmannStraubResult
from course_lib.methods.calendar_year import CalendarYearTest, two_sided_p
from course_lib.methods.chain_ladder import ChainLadderResult
from course_lib.methods.correlation import CorrelationTest
from course_lib.methods.poisson_model import PoissonResult
from course_lib.methods.prediction_error import PredictionErrorResult

Measure = Callable[[ReserveResult], float]
"""Reads one figure, such as a reserve or a year's payments, from a result."""

ADVICE = {
    "ultimate for reserve": "Subtract what has been paid.",
    "reserve for ultimate": "Add what has been paid.",
    "simple for weighted average": "Divide one column's sum by the sum of the one before.",
    "weighted for simple average": "Take the plain mean of the column's ratios.",
    "highest and lowest kept": "A medial average drops both, where there are three or more.",
    "weighted for medial average": "Take the plain mean, without the highest and lowest ratios.",
    "simple for geometric average": "Multiply the n link ratios, and take the nth root.",
    "weighted for geometric average": "Multiply the n link ratios, and take the nth root.",
    "weighted average for regression": "Divide Σ C × next C by Σ C².",
    "simple average for regression": "Divide Σ C × next C by Σ C².",
    "all link ratios for the latest": "Average only the newest link ratios of each column.",
    "diagonals counted for link ratios": "The latest n link ratios span n + 1 diagonals.",
    "latest amount left in the denominator": "Both sums of a factor run over the same rows.",
    "development year off by one": "A row that ends in column j needs the factors from j on.",
    "incremental read as cumulative": "Add the payments along each row first.",
    "cumulative read as incremental": "These amounts are already totals to date.",
    "cumulative for incremental": "That is the total to date. Subtract the one before it.",
    "totals to date restated": "Restate each period's payments, and only then add along the row.",
    "tail factor left out": "Multiply every origin by it, the oldest too.",
    "later factors left out": "The factors go on past the oldest origin's age. Use them all.",
    "β for 1 − β": "β is the share already paid. The reserve is the other share.",
    "chain ladder for credibility": "That gives the prior no weight.",
    "prior less paid": "Reserve the unpaid share of the prior, whatever has been paid so far.",
    "credibility step not iterated": "Use the credibility estimate as the prior in a BF step.",
    "inflation ignored": "Restate the payments in today's money before you project them.",
    "future inflation left out": "Inflate each projected payment to the period in which it falls.",
    "the latest period's money": "Restate every amount in the money of the period asked for.",
    "year-end for mid-year discounting": "Payments fall halfway through each period, on average.",
    "start-of-year for mid-year discounting": "Even the next period's payments wait half a period.",
    "mid-year discounting": "The payments here are not made halfway through the period.",
    "annual rate used for each period": "Measure the wait in years.",
    "no discounting": "Multiply each period's payments by its discount factor.",
    "variance for standard deviation": "Take the square root.",
    "standard deviation for variance": "Do not take the square root.",
    "covariance left out": "Origins share their estimated factors, so their errors are correlated.",
    "standard deviations added": "Add variances, and take the square root last.",
    "estimation error left out": "The MSEP is the process variance plus the estimation error.",
    "process variance left out": "The MSEP is the process variance plus the estimation error.",
    "both errors for one": "That holds the process variance and the estimation error together.",
    "process and estimation error swapped": "Divide by Ĉ for process, and by S for estimation.",
    "one-sided for two-sided": "Double the tail probability.",
    "variance for standard deviation in z": "Divide by the square root of the variance.",
}


def slip(name: str, value: float) -> Slip:
    """One of the usual slips, with its advice."""
    return Slip(name, ADVICE[name], float(value))


def amount_target(result: ReserveResult, measure: Measure, *extra: Slip) -> Target:
    """Any amount read from a result, with the slips and roundings that change the projection."""
    value = float(measure(result))
    slips = [*extra, *(slip(name, measure(other)) for name, other in mistaken(result))]
    roundings = {phrase: measure(other) for phrase, other in rounded(result)}
    allowance = max((abs(measure(other) - value) for other in nudged(result)), default=0.0)
    if not isinstance(result, ChainLadderResult | PoissonResult):
        allowance += 0.0005 * abs(value)  # These methods have other figures to round as well.
    return Target(value, allowance, slips, roundings)


def reserve_target(result: ReserveResult, row: int | None, *, ultimate: bool = False) -> Target:
    """The reserve or the ultimate, of one row or of all."""
    rows = slice(None) if row is None else slice(row, row + 1)
    paid, reserves = result.triangle.diagonal[rows].sum(), result.reserves[rows]
    base = paid if ultimate else 0.0
    if ultimate:
        extra = [slip("reserve for ultimate", reserves.sum())]
    else:
        extra = [slip("ultimate for reserve", paid + reserves.sum())]
    if isinstance(result, CredibilityResult):
        beta, expected = result.paid_share[rows], result.expected[rows]
        own = result.chain_ladder_ultimate[rows].sum()
        iterated = isinstance(result, BuhlmannStraubResult)
        unshared = "credibility step not iterated" if iterated else "prior less paid"
        extra += [
            slip("β for 1 − β", base + float(beta @ expected)),
            slip("chain ladder for credibility", base + own - paid),
            slip(unshared, base + expected.sum() - paid),
        ]
    elif isinstance(result, ChainLadderResult | PoissonResult) and not ultimate:
        extra.append(slip("β for 1 − β", paid))  # β × ultimate is what has been paid.

    def measure(other: ReserveResult) -> float:
        return float((other.completed[:, -1] if ultimate else other.reserves)[rows].sum())

    target = amount_target(result, measure, *extra)
    whole = {"reserves rounded to whole numbers, then added": base + reserves.round().sum()}
    return replace(target, roundings={**target.roundings, **(whole if row is None else {})})


def present_value_target(
    result: ReserveResult, row: int | None, rate: float, timing: float = 0.5
) -> Target:
    """The discounted reserve, of one row or of all."""
    rows = slice(None) if row is None else slice(row, row + 1)

    def value(other: ReserveResult, rate: float = rate, timing: float = timing) -> float:
        return float(other.discounted_reserve(rate, timing).to_numpy()[rows].sum())

    extra = [slip("no discounting", result.reserves[rows].sum())]
    if timing == 0.5:
        extra.append(slip("year-end for mid-year discounting", value(result, timing=1)))
        extra.append(slip("start-of-year for mid-year discounting", value(result, timing=0)))
    else:
        extra.append(slip("mid-year discounting", value(result, timing=0.5)))
    if (per_year := 12 // MONTHS[result.triangle.development]) > 1:
        compounded = (1 + float(rate)) ** per_year - 1
        extra.append(slip("annual rate used for each period", value(result, compounded)))
    target = amount_target(result, value, *extra)
    return replace(target, allowance=target.allowance + 2 * HALF_UNIT * abs(target.value))


def error_target(result: PredictionErrorResult, row: int | None, quantity: str) -> Target:
    """The "standard error", "process s.d." or "estimation s.d." of one row or of the total."""
    rows = slice(None) if row is None else slice(row, row + 1)
    process, own = result.process_variances[rows], result.estimation_errors[rows]
    estimation = result.total_estimation_error if row is None else own.sum()
    both = process.sum() + estimation
    if quantity == "standard error":
        variance, each = both, process + own
        others = {
            "estimation error left out": process.sum(),
            "process variance left out": estimation,
        }
    else:
        first = quantity == "process s.d."
        variance, each = (process.sum(), process) if first else (estimation, own)
        swapped = estimation if first else process.sum()
        others = {"both errors for one": both, "process and estimation error swapped": swapped}
    if row is None and quantity != "process s.d.":
        others["covariance left out"] = each.sum()
    slips = [slip("variance for standard deviation", variance)]
    slips += [slip(name, math.sqrt(value)) for name, value in others.items()]
    if row is None:
        slips.append(slip("standard deviations added", np.sqrt(each).sum()))
    elif quantity == "standard error":
        slips.append(slip("standard deviations added", np.sqrt([process.sum(), estimation]).sum()))
    return Target(math.sqrt(variance), 0.002 * math.sqrt(variance), slips)


def p_value_target(test: CalendarYearTest | CorrelationTest) -> Target:
    """A test's p-value. A printed normal table takes z to two decimals, which moves p by 0.004."""
    distance = test.statistic - (test.mean if isinstance(test, CalendarYearTest) else 0)
    z, p = abs(distance) / math.sqrt(test.variance), test.p_value
    slips = [
        slip("one-sided for two-sided", p / 2),
        slip("variance for standard deviation in z", float(two_sided_p(distance / test.variance))),
    ]
    allowance = float(two_sided_p(z)) - float(two_sided_p(z + 0.006))
    return Target(p, allowance + 2 * HALF_UNIT, slips)
