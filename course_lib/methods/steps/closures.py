"""The count side of the disposal rate technique: how many claims close at each later age."""

from typing import Any

import numpy as np

from course_lib.core.arrays import Mask, whole_number
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Selection
from course_lib.methods.steps.checks import (
    cells_named,
    require_alike,
    require_counts,
    require_enough,
)
from course_lib.methods.steps.columns import not_negative
from course_lib.methods.steps.developed import developed, with_latest
from course_lib.methods.steps.selections import unselected, with_selection


def with_counts(
    closed: Triangle, ultimate: Any, notes: list[str], factors: Selection, tail: float
) -> Exhibit:
    """A table by origin, left open, with `count_ultimate` and the claims still `to_close`."""
    require_counts(closed=closed)
    exhibit = Exhibit("Disposal rates", closed).given("closed", "Closed counts", closed)
    if isinstance(ultimate, Triangle):
        require_alike(closed_counts=closed, reported_counts=ultimate)
        require_counts(reported=ultimate, closed=closed)
        noun = "closed counts" if ultimate is closed else "reported counts"
        exhibit = exhibit.then("", ultimate).given("count", noun.capitalize(), ultimate)
        exhibit, estimate = developed(exhibit, "count", ultimate, noun, factors=factors, tail=tail)
        exhibit = exhibit.then("By origin", closed.origins)
        notes += estimate.notes
    else:
        if factors is not None or tail != 1:
            notes.append("The ultimate counts are given, so the counts' factors are not used.")
        counts = not_negative(ultimate, closed.origins, "ultimate count")
        exhibit = exhibit.then("By origin", closed.origins)
        exhibit = exhibit.given("count_ultimate", "Ultimate counts", counts)
    require_enough(closed.origins, closed.diagonal, exhibit.values("count_ultimate"), slack=1e-6)
    exhibit = with_latest(exhibit, "closed_now", "Closed so far", "closed", closed)
    return exhibit.computed("to_close", "Still to close", "count_ultimate - closed_now")


def with_rates(
    exhibit: Exhibit,
    closed: Triangle,
    cells: Mask,
    selected: dict[int, float],
    averaged: dict[str, Any],
    decimals: int | None,
    last_cost: int,
) -> Exhibit:
    """The `cells`' rates, and by age `selected_rate`, which ends at 1, and each `step` in it."""
    width = max(closed.shape[1], max(selected, default=0) + 1)
    ages, before = ages_in_months(closed, width + 1), 0.0
    for j, rate in sorted(selected.items()):
        if not before <= rate <= 1:
            raise DataError(
                f"The disposal rate at {ages[j]} months is {rate:g}. Give the share closed by "
                "that age, which rises from 0 to 1."
            )
        before = rate
    only, known = unselected(averaged["only"], selected)
    if missing := [ages[j] for j in range(closed.ages.min(), width) if j not in known]:
        raise DataError(f"There is no disposal rate at {listed(missing)} months. Select one.")
    if last_cost > width:
        raise DataError(
            f"There is a severity at {(last_cost + 1) * ages[0]} months, but the disposal rates "
            f"stop at {ages[-2]}. Select rates for the ages between."
        )
    if decimals is not None:
        decimals = whole_number(decimals, "The number of decimals for the rates", least=1)
    exhibit = exhibit.then("", closed, cells=cells)
    if "over" in averaged:
        exhibit = exhibit.computed("whole", "Ultimate count of each row", "count_ultimate")
    exhibit = exhibit.computed("rate", "Disposal rates", "closed / count_ultimate", kind="share")
    note = averaged["note"] + "; any other is selected" * bool(selected)

    def ending(last: list[float]) -> Exhibit:
        rates = [selected.get(j, 0.0) for j in range(width)] + last
        table = exhibit.then("Disposal rates by age", ages[: len(rates)], by="age")
        way = averaged | {"only": only, "decimals": decimals}
        way["note"] = note + "; the last row is 1" * bool(last)
        heading = "Selected disposal rate"
        return with_selection(table, "selected_rate", heading, rates, way, kind="share")

    # A further row takes the claims that outlast the rates. One is always left to project.
    exact = ending([])
    is_whole = abs(exact.values("selected_rate")[-1] - 1) < 1e-9 and closed.ages.min() < width - 1
    return (
        (exact if is_whole else ending([1.0]))
        .taken("before", "At the age before", "selected_rate", "a row up", shift=-1, kind="share")
        .computed("step", "Share closing at this age", "selected_rate - before", kind="share")
    )


def with_closures(exhibit: Exhibit, closed: Triangle, notes: list[str]) -> Exhibit:
    """closures at age j = (N − closed) × (d_j − d_j−1) / (1 − d_k), for an origin now at age k."""
    exhibit = exhibit.then("Where each origin stands", closed.origins)
    exhibit = with_latest(
        exhibit, "rate_now", "Selected rate at its age", "selected_rate", closed, kind="share"
    )
    done = exhibit.values("rate_now") > 1 - 1e-9
    for i in np.flatnonzero(done & (exhibit.values("to_close") >= 0.5))[:1]:
        raise DataError(
            f"Origin {closed.origins[i]} has {exhibit.values('to_close')[i]:,g} claims still to "
            "close, at an age whose disposal rate has reached 1. Select a lower rate for that age."
        )
    later = np.arange(len(exhibit.values("step"))) > closed.ages[:, None]
    if not (future := later & ~done[:, None]).any():
        raise DataError("Every claim is closed, so there is nothing to project. Check the counts.")
    formula = "to_close * step / (1 - rate_now)"
    exhibit = exhibit.then("", closed, cells=future).computed(
        "closures", "Future closures", formula
    )
    if (negative := exhibit.grid("closures") < -1e-9).any():
        notes.append(
            f"A negative number of claims closes for {cells_named(closed, negative)}, because the "
            "disposal rate falls there. Select rates that rise."
        )
    return exhibit.slip(
        "closures from the ultimate count",
        "Share out the claims that this year still has to close. The ultimate count times the "
        "step in the rate ignores whether it is ahead or behind.",
        closures="count_ultimate * step",
    ).slip(
        "shares that do not add to 1",
        "Divide each step by one less the disposal rate at the year's present age.",
        closures="to_close * step",
    )
