"""The additive approach: a ratio to claims rises by an increment from each age to the next."""

from typing import Any

import numpy as np

from course_lib.core.arrays import is_list, number, whole_number
from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.triangle import Triangle
from course_lib.methods.averages import latest_links
from course_lib.methods.steps.selections import with_selection


def with_rises(
    exhibit: Exhibit, shape: Triangle, increments: Any, average: str, latest: int | None
) -> Exhibit:
    """The ratio's rise from each age to the next, their averages, and by age the "rise" to come."""
    if average not in ("simple", "medial"):
        raise DataError(f"Increments take a simple or medial average, not {average!r}.")
    ratios, steps = shape.with_cumulative(exhibit.grid("ratio")), shape.shape[1] - 1
    given = [None] * steps if increments is None else increments
    given = list(given) if is_list(given) else [given]
    if len(given) not in (steps, steps + 1):
        raise DataError(f"Give {steps} increments, or {steps + 1} with a tail, not {len(given)}.")
    chosen = np.array([np.nan if x is None else number(x, "An increment") for x in given])
    chosen = np.append(chosen, 0.0)[: steps + 1]
    for value in chosen[np.abs(chosen) >= 1][:1]:
        raise DataError(f"An increment is {value:g}. Give a rise in the ratio, such as 0.02.")
    used = ratios.links & np.isnan(chosen[:-1])
    if latest is not None:
        used = latest_links(used, whole_number(latest, "The number of latest origins", least=1))
    for j in np.flatnonzero(np.isnan(chosen[:-1]) & ~used.any(axis=0))[:1]:
        raise DataError(
            f"No origin shows the rise from {ages_in_months(shape)[j]} months. Give it."
        )
    if used.any():
        exhibit = (
            exhibit.then("", shape, cells=ratios.links)
            .taken("next", "Ratio at the next age", "ratio", "one age on", shift=1, kind="share")
            .computed(
                "change", "Increments, from each age to the next", "next - ratio", kind="share"
            )
        )
    exhibit = exhibit.then("Development of the ratios", ages_in_months(shape), by="age")
    note = f"over {f'the latest {latest}' if latest else 'all the'} origins"
    note += ", unless it is selected" * (increments is not None) + "; the last row is the tail"
    way = {"source": "change", "note": note, "how": average, "only": used}
    heading, also = "Increment to the next age", ("selected", "age to age", "additive factor")
    exhibit = with_selection(
        exhibit, "step", heading, np.nan_to_num(chosen), way, kind="share", also=also
    )
    return exhibit.taken(
        "rise",
        "Rise to ultimate",
        "step",
        "from this age on",
        where=lambda to, of: of.j >= to.j,
        kind="share",
    ).slip("one increment only", "Add every increment from this age on.", rise="step")
