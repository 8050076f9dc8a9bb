"""The chain ladder, written as parts of an exhibit."""

from typing import Any

import numpy as np

from course_lib.core.arrays import Mask
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Estimate, estimate_pattern
from course_lib.methods.steps.selections import with_selection

CDF = ("CDF", "LDF", "cumulative factor", "age to ultimate", "CDF to ultimate", "to ultimate")


def on_diagonal(triangle: Triangle) -> Mask:
    """Each origin's latest cell."""
    return np.asarray(np.arange(triangle.shape[1]) == triangle.ages[:, None])


def with_factors(
    exhibit: Exhibit, name: str, triangle: Triangle, noun: str, **pattern: Any
) -> tuple[Exhibit, Estimate]:
    """Develop the column of cells `name`, which is of the shape of `triangle`.

    `pattern` is any of the chain ladder's options. This adds the triangle NAME_ratio, and by age
    NAME_factor, whose last row is the tail, and NAME_cdf. `noun` is such as "paid claims".
    """
    estimate = estimate_pattern(triangle.with_cumulative(exhibit.grid(name)), **pattern)
    whole, decimals = estimate.pattern.unfolded, estimate.pattern.decimals
    # A factor that was selected, or that has no average to show, stands as an input.
    averaged = ~estimate.selected & (estimate.denominators != 0)
    used = estimate.used & averaged & (estimate.average != "regression")
    start = exhibit.grid(name)[:, :-1]
    if estimate.average == "medial":  # The exhibit drops the highest and the lowest for itself.
        used = estimate.offered & averaged & (start != 0)
    if not estimate.selected.all():
        has_ratio = np.isfinite(start + exhibit.grid(name)[:, 1:]) & (start != 0)
        exhibit = exhibit.then("", triangle, cells=has_ratio).taken(
            f"{name}_ratio",
            f"Link ratios of {noun}, from each age to the next",
            name,
            "at the next age {} at this one",
            over=name,
            shift=1,
            kind="factor",
        )

    latest = f"the latest {estimate.latest}" if estimate.latest else "all the"
    note = f"over {latest} origins" + " that are not left out" * bool(estimate.excluded.any())
    note += "; any other factor is selected" * bool(used.any() and not used.any(axis=0).all())
    note += "; the last row is the tail"
    average: dict[str, Any] = {"source": f"{name}_ratio", "how": estimate.average, "note": note}
    if estimate.average == "volume":
        average = {"source": name, "over": name, "shift": 1, "note": "at the next age {} " + note}
    ages, factors = ages_in_months(triangle, len(whole.f) + 1), np.append(whole.f, whole.tail)
    exhibit = exhibit.then(f"Development of {noun}", ages, by="age")
    average |= {"only": used, "decimals": decimals}
    heading, also = "Factor to the next age", ("age to age", "selected", "link ratio", "ATA")
    exhibit = with_selection(
        exhibit, f"{name}_factor", heading, factors, average, kind="factor", also=also
    )
    exhibit = exhibit.taken(
        f"{name}_cdf",
        "Factor to ultimate",
        f"{name}_factor",
        "from this age on",
        how="product",
        where=lambda to, of: of.j >= to.j,
        decimals=decimals,
        kind="factor",
        also=CDF,
    )
    return exhibit, estimate


def with_latest(
    exhibit: Exhibit, name: str, heading: str, source: str, triangle: Triangle, **look: Any
) -> Exhibit:
    """To a table by origin, add each origin's latest figure from a triangle or a table by age."""
    if exhibit.columns[source].rows.cells is not None:
        only = on_diagonal(triangle)
        return exhibit.taken(name, heading, source, "on the latest diagonal", only=only, **look)
    ages = triangle.ages
    note = "at the origin's age"
    return exhibit.taken(
        name, heading, source, note, where=lambda to, of: of.j == ages[to.i], **look
    )


def with_cdf(
    exhibit: Exhibit, name: str, heading: str, source: Any, triangle: Triangle | None = None
) -> Exhibit:
    """Add each origin's factor to ultimate: as given, or from a `triangle`'s column by age."""
    if triangle is None:
        return exhibit.given(name, heading, source, kind="factor", also=CDF)
    return with_latest(exhibit, name, heading, source, triangle, kind="factor", also=CDF)


def developed(
    exhibit: Exhibit, name: str, triangle: Triangle, noun: str, **pattern: Any
) -> tuple[Exhibit, Estimate]:
    """The chain ladder: `with_factors`, and then a table by origin, which is left open.

    Its columns are NAME_latest, NAME_to_ultimate and NAME_ultimate.
    """
    exhibit, estimate = with_factors(exhibit, name, triangle, noun, **pattern)
    kind = exhibit.columns[name].kind
    exhibit = exhibit.then(f"Projection of {noun}", triangle.origins)
    exhibit = with_latest(exhibit, f"{name}_latest", f"Latest {noun}", name, triangle, kind=kind)
    cdf = f"{name}_to_ultimate"
    exhibit = with_cdf(exhibit, cdf, "Factor to ultimate", f"{name}_cdf", triangle)
    formula = f"{name}_latest * {cdf}"
    return exhibit.computed(f"{name}_ultimate", f"Ultimate {noun}", formula, kind=kind), estimate
