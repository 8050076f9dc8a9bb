"""Berquist and Sherman's two restatements of a triangle, written as parts of an exhibit."""

from typing import Any

import numpy as np

from course_lib.core.arrays import Array, Integers, Mask, by_origin, half_up, number
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.developed import developed, require_alike

INTERPOLATIONS = {"exponential": "y0 * (y1 / y0) ** weight", "linear": "y0 + weight * (y1 - y0)"}


def cells_named(triangle: Triangle, cells: Mask) -> str:
    """Such as "2022 at 12 months, 2023 at 24 months"."""
    ages = ages_in_months(triangle)
    return listed((f"{triangle.origins[i]} at {ages[j]} months" for i, j in np.argwhere(cells)), 4)


def refuse(triangle: Triangle, cells: Mask, message: str) -> None:
    """If there are any such cells, raise the message with their names in place of {}."""
    if cells.any():
        raise DataError(message.format(cells_named(triangle, cells)))


def in_common(**triangles: Any) -> tuple[list[Triangle], list[str]]:
    """The triangles on the diagonals that they all have, and a note if that leaves any out."""
    require_alike(**triangles)
    for name, triangle in triangles.items():
        if name.endswith("counts"):
            negative = f"The {name.replace('_', ' ')} are negative for {{}}. Check them."
            refuse(triangle, triangle.values < 0, negative)
    found, observed = [*triangles.values()], np.array([t.observed for t in triangles.values()])
    partly = np.asarray(observed.any(axis=0) & ~observed.all(axis=0))
    if not partly.any():
        return found, []
    note = f"One triangle starts later than another, so {cells_named(found[0], partly)} go unused."
    return [t.with_cumulative(np.where(partly, np.nan, t.values)) for t in found], [note]


def today(triangle: Triangle) -> Mask:
    """The cells at the valuation date. Every age must have one, to be restated to."""
    cells = triangle.observed & (triangle.calendar() == triangle.now)
    for j in np.flatnonzero(~cells.any(axis=0))[:1]:
        raise DataError(
            f"No origin is {ages_in_months(triangle)[j]} months old on the latest diagonal, so "
            "there is nothing to restate that age to. Keep only the ages that the diagonal has."
        )
    return np.asarray(cells)


def with_average_case(
    exhibit: Exhibit, shape: Triangle, cells: Mask, trend: float
) -> tuple[Exhibit, Mask]:
    """From "average_case", on `cells`, add "adjusted_average". Also the ages that have none."""
    if not -1 < (trend := number(trend, "The severity trend")) < 1:
        raise DataError(f"The severity trend is {trend:g}, or {trend:.0%}. For 5%, give 0.05.")
    latest = today(shape) & cells
    years = (shape.now - shape.calendar()) * MONTHS[shape.development] / 12
    exhibit = (
        exhibit.then("Today's average case outstanding", ages_in_months(shape), by="age")
        .taken(
            "latest_average",
            "Latest average case",
            "average_case",
            "on the latest diagonal",
            only=latest,
            kind="average",
        )
        .then("", shape)
        .given("trend", "Severity trend", trend, kind="share")
        .given("years", "Years before the latest diagonal", years)
        .computed(
            "adjusted_average",
            "Adjusted average case outstanding",
            "latest_average / (1 + trend) ** years",
        )
        .slip(
            "trend the wrong way",
            "Earlier years were cheaper, so divide by 1 + trend for each year up the column.",
            adjusted_average="latest_average * (1 + trend) ** years",
        )
        .slip(
            "trend taken off",
            "To undo a year's trend, divide by 1 + trend. Multiplying by 1 − trend is not that.",
            adjusted_average="latest_average * (1 - trend) ** years",
        )
        .slip(
            "no trend",
            "Take the latest average back to each earlier year's prices.",
            adjusted_average="latest_average",
        )
    )
    return exhibit, np.asarray(~latest.any(axis=0))


def with_case(
    exhibit: Exhibit, shape: Triangle, trend: float, keep: Mask | None = None
) -> tuple[Exhibit, list[str]]:
    """From "paid", "reported" and "open_counts", add "adjusted_reported", and say what to warn of.

    After `with_settlement` it takes the adjusted payments and counts, and leaves the cells `keep`.
    """
    exhibit = exhibit.then("", shape).computed("case", "Case outstanding", "reported - paid")
    case, is_open = exhibit.grid("case"), exhibit.grid("open_counts") > 0
    # Totals that were added up apart differ in their last digits.
    case[np.abs(case) < 1e-9 * np.abs(exhibit.grid("reported"))] = 0
    if np.nansum(case) < 0:
        below = "Reported claims are below paid for {}. Check that the two are not swapped."
        refuse(shape, case < 0, below)
    if not is_open.any():
        raise DataError("No claim is open in any cell, so there is no average case to restate.")
    exhibit = exhibit.then("", shape, cells=is_open).computed(
        "average_case", "Average case outstanding", "case / open_counts"
    )
    exhibit, no_average = with_average_case(exhibit, shape, is_open, trend)

    notes, paid, counts = [], "paid", "open_counts"
    if (case < 0).any():
        notes.append(f"The case outstanding is negative for {cells_named(shape, case < 0)}.")
    if "adjusted_paid" in exhibit.columns:
        paid, counts = "adjusted_paid", "adjusted_open"
        formula = "reported_counts - adjusted_closed"
        if (over := exhibit.grid("adjusted_closed") > exhibit.grid("reported_counts") + 1e-6).any():
            formula = f"max({formula}, 0)"
            notes.append(
                f"The adjusted closed count is above the reported count for "
                f"{cells_named(shape, over)}, so no claim is taken to be open there."
            )
        exhibit = exhibit.computed(counts, "Adjusted open counts", formula).slip(
            "actual open counts",
            "Claims that are restated as closed are no longer open: take the adjusted closed "
            "counts from the reported counts.",
            adjusted_open="open_counts",
        )
    stuck = (no_average | ~is_open) & (np.abs(case) > 0)
    if stuck.any():
        notes.append(
            f"Reported claims are left as they are for {cells_named(shape, stuck)}. There is case "
            "outstanding, but no open claim to average it over, there or on the latest diagonal."
        )
    moved = shape.observed & ~stuck & (True if keep is None else ~keep)
    in_full = (moved == shape.observed).all()
    name = "adjusted_reported" if in_full else "restated_reported"
    exhibit = (
        (exhibit if in_full else exhibit.then("", shape, cells=moved))
        .computed(
            name,
            "Adjusted reported claims" if in_full else "Restated reported claims",
            f"{paid} + adjusted_average * {counts}",
        )
        .slip(
            "paid claims left out",
            "Average case × open counts is only the case outstanding. Add the paid claims.",
            **{name: f"adjusted_average * {counts}"},
        )
    )
    if "reported_counts" in exhibit.columns:
        exhibit = exhibit.slip(
            "reported counts for open counts",
            "Only open claims have case outstanding, so multiply by the open counts.",
            **{name: f"{paid} + adjusted_average * reported_counts"},
        )
    if paid != "paid":
        exhibit = exhibit.slip(
            "actual paid claims",
            "With both adjustments, add the adjusted paid claims.",
            **{name: f"paid + adjusted_average * {counts}"},
        )
    return exhibit if in_full else _filled(exhibit, shape, name, "reported"), notes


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
    if not isinstance(interpolation, str) or interpolation not in INTERPOLATIONS:
        raise DataError(f"`interpolation` is {interpolation!r}. Choose exponential or linear.")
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
    return _filled(exhibit, shape, "restated_paid", "paid"), notes


def _with_adjusted_closed(
    exhibit: Exhibit, shape: Triangle, ultimate_counts: Any, selected: Array | None
) -> tuple[Exhibit, list[str]]:
    """The claims that each origin would have closed at today's disposal rates."""
    closed, notes = shape.with_cumulative(exhibit.grid("closed")), []
    if isinstance(ultimate_counts, Triangle):
        if "reported_counts" not in exhibit.columns:
            exhibit = exhibit.given("reported_counts", "Reported counts", ultimate_counts)
        over = "More claims are closed than reported for {}. Check that the two are not swapped."
        refuse(shape, closed.values > ultimate_counts.values, over)
        exhibit, estimate = developed(exhibit, "reported_counts", shape, "reported counts")
        name, notes = "reported_counts_ultimate", list(estimate.notes)
    else:
        name = "ultimate_counts"
        counts = by_origin(ultimate_counts, shape.origins, "ultimate count", above=0)
        for i in np.flatnonzero(closed.diagonal > counts + 0.5)[:1]:
            raise DataError(
                f"Origin {shape.origins[i]} has closed {closed.diagonal[i]:,g} claims, but its "
                f"ultimate count is {counts[i]:,g}. Give one that is at least as large."
            )
        exhibit = exhibit.then("Ultimate counts", shape.origins).given(
            name, "Ultimate counts", counts
        )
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


def _filled(exhibit: Exhibit, shape: Triangle, source: str, actual: str) -> Exhibit:
    """The whole adjusted triangle, from the cells that were restated and the actual others."""
    return exhibit.then("", shape).taken(
        f"adjusted_{actual}",
        f"Adjusted {actual} claims",
        source,
        f"where it has a figure, and elsewhere the actual {actual} claims",
        otherwise=exhibit.grid(actual),
    )
