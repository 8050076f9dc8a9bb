"""Berquist and Sherman's reported claims, at today's strength of case estimates."""

import numpy as np

from course_lib.core.arrays import Mask
from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.checks import cells_named, rate_of_change, refuse
from course_lib.methods.steps.restated import today, with_adjusted_cells


def with_average_case(
    exhibit: Exhibit, shape: Triangle, cells: Mask, trend: float
) -> tuple[Exhibit, Mask]:
    """From "average_case", on `cells`, add "adjusted_average". Also the ages that have none."""
    trend = rate_of_change(trend, "The severity trend")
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
    return exhibit if in_full else with_adjusted_cells(exhibit, shape, name, "reported"), notes
