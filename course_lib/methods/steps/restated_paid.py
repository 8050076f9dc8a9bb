"""Berquist and Sherman's paid claims, at today's speed of settlement."""

from typing import Any

import numpy as np

from course_lib.core.arrays import Array, Integers, Mask, by_origin, half_up
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.checks import (
    cells_named,
    one_of,
    refuse,
    require_counts,
    require_enough,
)
from course_lib.methods.steps.developed import developed
from course_lib.methods.steps.restated import today, with_adjusted_cells

INTERPOLATIONS = {"exponential": "y0 * (y1 / y0) ** weight", "linear": "y0 + weight * (y1 - y0)"}


def with_settlement(
    exhibit: Exhibit,
    shape: Triangle,
    ultimate_counts: Any,
    interpolation: str,
    selected: Array | None = None,
    curve: tuple[Array, Array] | None = None,
) -> tuple[Exhibit, list[str]]:
    """From "paid" and "closed", add "adjusted_closed" and "adjusted_paid", and what to check.

    `selected` is a disposal rate for each age, in place of the latest diagonal's. `curve` is a and
    b of paid = a exp(b closed), with a column for each age and the next.
    """
    one_of(interpolation, INTERPOLATIONS, "The interpolation")
    exhibit, notes = _with_adjusted_closed(exhibit, shape, ultimate_counts, selected)
    paid, closed, x = map(exhibit.grid, ("paid", "closed", "adjusted_closed"))
    moved = shape.observed & ~np.isclose(x, closed, rtol=1e-12, atol=0)
    if selected is not None:  # The diagonal's own rates, rounded, are not another selection.
        own = exhibit.grid("disposal")
        rounded = [np.abs(half_up(own, places) - selected) < 1e-9 for places in range(2, 7)]
        moved &= ~(today(shape) & np.any(rounded, axis=0))
        if (restated := moved & today(shape)).any():
            notes.append(
                f"The selected disposal rates are not the latest diagonal's, so that is restated "
                f"too, for {cells_named(shape, restated)}. Unpaid is ultimate less actual paid."
            )
    if not moved.any():
        return exhibit.computed("adjusted_paid", "Adjusted paid claims", "paid"), notes

    lower, upper = np.zeros((2, *shape.shape), dtype=int)
    for i, j in np.argwhere(moved):
        lower[i, j], upper[i, j] = _bracket(closed[i], x[i, j], interpolation == "linear")
    alone = "There are not two different closed counts in the row to interpolate between, for {}. "
    refuse(shape, moved & (upper < 0), alone + "Leave that origin out.")
    exhibit = exhibit.then("", shape, cells=moved)
    if curve:
        exhibit = _on_curve(exhibit, shape, moved, upper, curve)
    else:
        if interpolation == "exponential":
            linear = "Use linear interpolation."
            refuse(shape, moved & (lower < 0), alone + linear)
            least = np.minimum(*(np.take_along_axis(paid, k, axis=1) for k in (lower, upper)))
            unpaid = "The exponential curve for {} would run through a payment of zero or less. "
            refuse(shape, moved & (least <= 0), unpaid + linear)
        exhibit = _interpolated(exhibit, lower, upper, interpolation)
    exhibit = exhibit.slip(
        "paid scaled by counts",
        "Claims that close later cost a different amount. Interpolate within the row.",
        restated_paid="paid * adjusted_closed / closed",
    )

    if (outside := moved & (x > np.nanmax(closed, axis=1, keepdims=True))).any():
        notes.append(
            f"The adjusted closed count is above any in its row for {cells_named(shape, outside)}, "
            "so the payments there are extrapolated."
        )
    return with_adjusted_cells(exhibit, shape, "restated_paid", "paid"), notes


def _with_adjusted_closed(
    exhibit: Exhibit, shape: Triangle, ultimate_counts: Any, selected: Array | None
) -> tuple[Exhibit, list[str]]:
    """The claims that each origin would have closed at today's disposal rates."""
    closed, notes = shape.with_cumulative(exhibit.grid("closed")), []
    if isinstance(ultimate_counts, Triangle):
        if "reported_counts" not in exhibit.columns:
            exhibit = exhibit.given("reported_counts", "Reported counts", ultimate_counts)
        require_counts(reported=ultimate_counts, closed=closed)
        exhibit, estimate = developed(exhibit, "reported_counts", shape, "reported counts")
        name, notes = "reported_counts_ultimate", list(estimate.notes)
    else:
        name = "ultimate_counts"
        counts = by_origin(ultimate_counts, shape.origins, "ultimate count", above=0)
        require_enough(shape.origins, closed.diagonal, counts)
        exhibit = exhibit.then("Ultimate counts", shape.origins)
        exhibit = exhibit.given(name, "Ultimate counts", counts)
    if (fell := closed.increments < 0).any():
        notes.append(
            f"The closed count falls for {cells_named(shape, fell)}. Check that the counts are "
            "cumulative. Where claims reopened, the first age to reach a count is used."
        )

    exhibit = (
        exhibit.then("", shape)
        .computed("disposal", "Disposal rates", f"closed / {name}", kind="share")
        .then("Today's disposal rates", ages_in_months(shape), by="age")
    )
    column: dict[str, Any] = {"name": "selected", "heading": "Selected disposal rate"}
    if selected is None:
        where: dict[str, Any] = {"note": "on the latest diagonal", "only": today(shape)}
        exhibit = exhibit.taken(**column, source="disposal", **where, kind="share")
    else:
        exhibit = exhibit.given(**column, values=selected, kind="share")
    exhibit = exhibit.then("", shape).computed(
        "adjusted_closed", "Adjusted closed counts", f"selected * {name}"
    )
    if "reported_counts" in exhibit.columns:
        exhibit = exhibit.slip(
            "reported counts for ultimate counts",
            "A disposal rate is a share of the ultimate count, so multiply it by that.",
            adjusted_closed="selected * reported_counts",
        )
    return exhibit, notes


def _bracket(closed: Array, x: float, from_zero: bool) -> tuple[int, int]:
    """The ages in one row whose closed counts lie either side of x, or else the nearest two.

    A lower age of -1 is the point (0, 0), which is also used if the row has no other. An upper age
    of -1 means that the row has closed nothing.
    """
    ages = np.flatnonzero(~np.isnan(closed))
    first, most = ages[0], closed[ages].max()
    if x <= closed[first]:
        later = ages[closed[ages] > closed[first]]
        if later.size and not (from_zero and closed[first]):
            return int(first), int(later[0])
        return -1, int(first) if closed[first] else -1
    reached = ages[closed[ages] >= x * (1 - 1e-12)]
    upper = reached[0] if reached.size else ages[closed[ages] == most][-1]
    earlier = ages[(ages < upper) & (closed[ages] < closed[upper])]
    return int(earlier[-1]) if earlier.size else -1, int(upper) if most else -1


def _interpolated(exhibit: Exhibit, lower: Integers, upper: Integers, how: str) -> Exhibit:
    """Read "restated_paid" off the row's own points, at the ages `lower` and `upper`."""
    below = "0" if how == "linear" else "the row's first"
    notes = (
        f"in the same row: the nearest below the adjusted count, or {below} if there is none",
        "in the same row: the next after the lower point",
    )
    for end, side, ages in ((0, "Lower", lower), (1, "Upper", upper)):
        for letter, source, noun in (("x", "closed", "closed count"), ("y", "paid", "paid claims")):
            exhibit = exhibit.taken(
                f"{letter}{end}",
                f"{side} point's {noun}",
                source,
                "at that same age" if letter == "y" else notes[end],
                where=lambda to, of, ages=ages: (of.i == to.i) & (of.j == ages[to.i, to.j]),  # type: ignore[misc]
            )
    (other,) = INTERPOLATIONS.keys() - {how}
    return (
        exhibit.computed(
            "weight", "Share of the way", "(adjusted_closed - x0) / (x1 - x0)", kind="share"
        )
        .computed("restated_paid", f"Paid claims by {how} interpolation", INTERPOLATIONS[how])
        .slip(
            f"{other} interpolation",
            f"That is {other} interpolation, and this exhibit uses {how}.",
            restated_paid=INTERPOLATIONS[other],
        )
        .slip(
            "weight from the wrong end",
            "Measure the share of the way from the lower point.",
            weight="(x1 - adjusted_closed) / (x1 - x0)",
        )
    )


def _on_curve(
    exhibit: Exhibit, shape: Triangle, moved: Mask, upper: Integers, curve: tuple[Array, Array]
) -> Exhibit:
    """Read "restated_paid" off the given curve of the pair of ages that ends at `upper`."""
    a, b = (np.take_along_axis(p, (upper - 1).clip(0), axis=1) for p in curve)
    refuse(shape, moved & np.isnan(a + b), "The parameters a and b give no curve for {}.")
    x1, y1 = (np.take_along_axis(exhibit.grid(n), upper, axis=1) for n in ("closed", "paid"))
    with np.errstate(all="ignore"):
        near = np.abs(np.log(a / y1) + b * x1) < np.log(2)
    far = (
        "The curve a × exp(b × closed count) for {} is far from that origin's own payments. Check "
        "a, b and their units, or leave them out to have the curve fitted."
    )
    refuse(shape, moved & ~near, far)
    return (
        exhibit.given("a", "Parameter a, of the nearest pair of ages", a)
        .given("b", "Parameter b, of the same pair, per 1,000 claims", 1000 * b, kind="factor")
        .computed(
            "restated_paid", "Paid claims on the curve", "a * exp(b * adjusted_closed / 1000)"
        )
    )
