"""A sheet of cash flows and present values: Hardy (2.6)."""

from collections.abc import Callable

import numpy as np

from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.page import FACTOR, PERCENT, WHOLE, Block, Page


def write_basis(page: Page, triangle: Triangle, rate: float, timing: float) -> Block:
    """The rate, the timing and the length of a period, in that order."""
    labels = ["Annual effective rate", "Timing within a period", "Years in a period"]
    basis = page.block("Discounting", labels)
    page.put(basis, 0, 0, rate, PERCENT, "input")
    page.put(basis, 1, 0, timing, "0.00", "input")
    page.formula(basis, 2, 0, f"{MONTHS[triangle.development]}/12", "0.0000")
    page.note("A timing of 0.5 is midway through the period, and 1 is its end.")
    return basis


def write_discounting(
    page: Page, triangle: Triangle, basis: Block, width: int, payment: Callable[[int, int], str]
) -> Block:
    """Discount the formula `payment(i, j)` of each future cell, in `width` columns and a tail.

    Returns the reserves and their present values.
    """
    count, origins, ages = triangle.shape[0], triangle.origins, triangle.ages.tolist()
    rate, timing, length = (basis.at(k, 0, fixed=True) for k in range(3))
    ahead = np.maximum(triangle.calendar(width + 1) - triangle.now, 1)
    headings = [*range(width), "Tail"]
    payments = page.block("Future payments", origins, headings)
    due = page.block(f"When each is paid, in {triangle.development}s from now", origins, headings)
    for i in range(count):
        for j in range(ages[i] + 1, width + 1):
            page.formula(payments, i, j, payment(i, j), look="projected")
            page.put(due, i, j, int(ahead[i, j]), WHOLE)

    periods = int(ahead.max())
    labels = triangle.calendar_labels(range(triangle.now + 1, triangle.now + 1 + periods))
    headings = ["Period", "Payments", "Years to payment", "Discount factor", "Present value"]
    corner = str(labels.name).capitalize()
    flows = page.block("Cash flows", [*labels.tolist(), "Total"], headings, corner)
    all_due, all_paid = (b.span((0, 0), (count - 1, width), fixed=True) for b in (due, payments))
    for k in range(periods):
        page.put(flows, k, 0, k + 1, WHOLE)
    page.column(flows, 1, periods, lambda k: f"SUMIF({all_due},{flows.at(k, 0)},{all_paid})")
    page.column(flows, 2, periods, lambda k: f"({flows.at(k, 0)}-1+{timing})*{length}", "0.000")
    page.column(flows, 3, periods, lambda k: f"1/(1+{rate})^{flows.at(k, 2)}", FACTOR)
    page.column(flows, 4, periods, lambda k: f"{flows.at(k, 1)}*{flows.at(k, 3)}")
    page.totals(flows, periods, [1, 4])

    def future(block: Block, i: int) -> str:
        return block.span((i, ages[i] + 1), (i, width))

    def value(i: int) -> str:
        return (
            f"SUMPRODUCT({future(payments, i)}/(1+{rate})^(({future(due, i)}-1+{timing})*{length}))"
        )

    by_origin = page.block("By origin", [*origins, "Total"], ["Reserve", "Present value"])
    page.column(by_origin, 0, count, lambda i: f"SUM({future(payments, i)})")
    page.column(by_origin, 1, count, value)
    page.totals(by_origin, count, [0, 1])
    return by_origin.away
