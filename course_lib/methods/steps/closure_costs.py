"""The cost side of the disposal rate technique: a severity for each age of closing."""

from typing import Any

import numpy as np

from course_lib.core.arrays import Array, Mask, number
from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.checks import cells_named, require_one_unit
from course_lib.methods.steps.selections import unselected, with_selection


def with_increments(exhibit: Exhibit, shape: Triangle, paid: Array, closing: Array) -> Exhibit:
    """The triangles `closing` and `adjusted_paid`, which is at the cost level of `level`."""
    return (
        exhibit.then("", shape, cells=np.isfinite(paid + closing))
        .given("closing", "Incremental closed counts", closing)
        .given("paying", "Incremental paid claims", paid)
        .computed("adjusted_paid", "Incremental paid claims at one cost level", "paying * level")
    )


def with_severities(
    exhibit: Exhibit,
    closed: Triangle,
    paid: Triangle | None,
    observed: Triangle | None,
    to: object,
    notes: list[str],
) -> tuple[Exhibit, Mask]:
    """The triangle of `adjusted` severities, if the data give one, and its cells."""
    cells, heading = np.zeros(closed.shape, dtype=bool), "Incremental severities"
    if paid and (cells := np.isfinite(paid.increments) & (closed.increments > 0)).any():
        exhibit = with_increments(exhibit, closed, paid.increments, closed.increments)
        exhibit = exhibit.then("", closed, cells=cells)
        exhibit = exhibit.computed("severity", heading, "paying / closing").slip(
            "cumulative severities",
            "Divide the payments in each period by the claims closed in that period.",
            severity=paid.values / np.where(closed.values > 0, closed.values, 1),
        )
        if (odd := (closed.increments <= 0) & (np.abs(paid.increments) > 0)).any():
            notes.append(
                f"The closed count does not rise for {cells_named(closed, odd)}, so those payments "
                "have no severity. Only a pooled tail counts them."
            )
    elif observed:
        cells = observed.observed
        exhibit = exhibit.then("", observed).given("severity", heading, observed)
    if cells.any():
        heading = f"Severities at {to} costs"
        exhibit = exhibit.computed("adjusted", heading, "severity * level")
    return exhibit, cells


def with_selected(
    exhibit: Exhibit,
    closed: Triangle,
    averaged: dict[str, Any],
    costs: dict[int, float],
    tail: int | None,
    tail_severity: float | None,
    to: object,
    notes: list[str],
) -> Exhibit:
    """By age, `selected_severity`: selected, averaged, the tail's, or else the age before's."""
    ages = ages_in_months(closed, len(exhibit.values("step")))
    only, either = unselected(averaged["only"], costs)
    known = sorted(either & {*range(len(ages))})
    if tail_severity is not None and tail is None:
        tail = max(known, default=-1) + 1
    if tail is not None and tail >= len(ages):
        notes.append(f"No claim closes after {ages[-1]} months, so no tail severity is used.")
        tail = None
    pooled = ("over" in averaged and only.any()) or (tail is not None and tail_severity is None)
    if pooled and "closing" not in exhibit.columns:
        raise DataError("Pooling severities needs triangles of paid claims and of closed counts.")

    title = f"Severities by age, at {to} costs"
    exhibit, values = exhibit.then(title, ages, by="age"), np.zeros(len(ages))
    for j, cost in costs.items():
        values[j : j + 1] = number(cost, f"The severity at {(j + 1) * ages[0]} months", above=0)
    if tail_severity is not None:
        costs = costs | {-1: number(tail_severity, "The tail severity", above=0)}
    if costs and "adjusted" in exhibit.columns:
        seen = float(exhibit.values("adjusted").max())
        require_one_unit(max(costs.values()), seen, "The selected severities and the data's")
    name, heading = "age_severity", "Severity of the age alone"
    note = "; any other is selected, or is 0 for want of closures" * bool(costs)
    way = averaged | {"only": only, "note": averaged["note"] + note}
    exhibit = with_selection(exhibit, name, heading, values, way, kind="average")

    # A selected severity stands even in the tail. Other ages borrow from the last that has one.
    in_tail = np.array(
        [tail is not None and j >= tail and j not in costs for j in range(len(ages))]
    )
    source = np.array([max((k for k in known if k <= j), default=-1) for j in range(len(ages))])
    needed = (np.nan_to_num(exhibit.grid("closures")) != 0).any(axis=0) & ~in_tail
    for j in np.flatnonzero(needed & (source < 0))[:1]:
        raise DataError(
            f"There is no severity at {ages[j]} months. Select one, or give the paid claims."
        )
    notes += [
        f"No severity is known at {ages[j]} months, so the claims that close then or later with "
        f"none take that of {ages[source[j]]} months. Late claims often cost more: consider a "
        "tail severity."
        for j in np.flatnonzero(needed & (source != np.arange(len(ages))))[:1]
    ]
    look: dict[str, Any] = {"kind": "average"}
    look["where"] = lambda to, of: (of.j == source[to.j]) & ~in_tail[to.j]
    words = "at this age, or else at the last that has one"
    if tail is None:
        return exhibit.taken("selected_severity", "Selected severity", name, words, **look)
    exhibit = exhibit.taken("early", "Before the tail", name, words, **look)
    exhibit = exhibit.given("in_tail", "In the tail (1) or not (0)", 1.0 * in_tail, kind="average")
    if tail_severity is None:
        exhibit = with_tail(exhibit, tail, ages[0])
    else:
        exhibit = exhibit.given("tail_severity", "Tail severity", tail_severity, kind="average")
    formula = "early + in_tail * tail_severity"
    return exhibit.computed("selected_severity", "Selected severity", formula, kind="average")


def with_tail(exhibit: Exhibit, first: int, step: int) -> Exhibit:
    """The single figure `tail_severity`: Σ adjusted payments / Σ closures, from column `first`."""
    paid, closing = (exhibit.grid(name)[:, first:] for name in ("adjusted_paid", "closing"))
    age = (first + 1) * step
    if not np.nansum(closing) > 0:
        raise DataError(f"No claim closed at {age} months or later. Start the tail earlier.")
    exhibit = exhibit.taken(
        "tail_severity",
        f"Tail severity from {age} months",
        "adjusted_paid",
        f"at {age} months and later",
        over="closing",
        where=lambda to, of: of.j >= first,
        single=True,
        kind="average",
        also=["Tail severity"],
    ).slip(
        "tail severities averaged",
        "Add up the tail's payments, and divide by all its closures. A simple average gives a "
        "cell with one claim the weight of a cell with fifty.",
        tail_severity=np.mean(paid[closing > 0] / closing[closing > 0]),
    )
    if not np.nansum(closing[:, 1:]) > 0:
        return exhibit
    return exhibit.slip(
        "tail started late",
        f"The tail from {age} months includes the claims that close at {age} months.",
        tail_severity=np.nansum(paid[:, 1:]) / np.nansum(closing[:, 1:]),
    )
