"""The development factors and tails on a page, for each Given or Setting that takes them."""

import itertools
import math
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import pandas as pd

from course_lib.apps.techniques.matching import best, joined
from course_lib.apps.techniques.patterns import (
    ages_of,
    at_ages,
    cdfs_of,
    is_tail,
    pattern_of,
    steps_in,
    to_ultimate,
)
from course_lib.apps.techniques.shapes import checked, origins_of
from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.found import Item, Page


def factors_for(
    given: Given, found: list[Item], amounts: Item | None, page: Page, cautions: list[str]
) -> tuple[Item, Any] | None:
    """The items that are used, as one, and the argument. A lone tail is no pattern."""
    tails = [item for item in found if is_tail(item)]
    found = best([item for item in found if item not in tails], given)
    origins = origins_of(amounts) if amounts else []
    if not found and not (
        tails
        and (len(tails) > 1 or given.shape != "pattern")
        and all("tail" not in t.name.tags for t in tails)
    ):
        return None
    if not found and len(tails) == 1 and len(origins) > 1:
        return None
    parts = [
        checked(item, replace(given, kind="factor"))
        if "percent" not in item.name.tags
        else checked(item, replace(given, kind="rate"))
        for item in found + tails
    ]
    used = joined(parts, " with ".join(item.title for item in parts), parts[0].values)
    only = parts[0] if len(parts) == 1 else None
    if given.shape == "to ultimate" and only and "link" not in only.name.tags:
        cdfs = {key: to_ultimate(only, value) for key, value in only.values.items()}
        if only.kind == "figure" and len(origins) < 2:
            return used, pd.Series(cdfs[0], origins) if origins else cdfs[0]
        if only.kind == "list" and not only.line and len(cdfs) == len(origins):
            return used, pd.Series(list(cdfs.values()), origins)
        if only.kind == "by origin":
            return used, pd.Series(cdfs).sort_index()
    if any(item.kind == "figure" and "tail" not in item.name.tags for item in parts):
        raise DataError(f"{used.place} is one factor with no age. Give its age, as 24-ult.")

    columns = [item for item in parts if item.kind == "by origin"]
    dated = amounts if origins else next(iter(columns), None)
    if columns and amounts and amounts.kind != "triangle":
        dated = replace(columns[0], ages={**amounts.ages, **columns[0].ages}, title=amounts.title)
    needs_ages = columns or given.shape == "to ultimate" or (dated and dated.kind == "triangle")
    ages: dict[Hashable, float] = ages_of(dated, page, cautions) if dated and needs_ages else {}
    first = step = float(MONTHS[page.development or "year"])
    if dated and dated.kind == "triangle":
        first, *later = sorted({age for _, age in dated.values})
        step = later[0] - first if later else step
    cdfs = cdfs_of(
        [(item, steps_in(item, ages, first, step, cautions)) for item in parts], cautions
    )
    if given.shape == "to ultimate":
        if not ages:
            raise DataError(f"{used.place} goes by age, but the amounts have no origins. Add them.")
        return used, at_ages(cdfs, ages, given.label)
    if given.shape == "by age":
        series = pd.Series({int(age): cdf for age, cdf in cdfs.items()})
        return used, 1 / series if given.kind == "rate" else series
    if not (dated and dated.kind == "triangle") and not page.development:
        gaps = {b - a for a, b in itertools.pairwise(cdfs)}
        if gaps == {min(cdfs)} and min(cdfs) != step:
            raise DataError(f"{used.place} is not by year. Set `development`.")
    return used, pattern_of(cdfs, first, step, given.label)


def tail_for(tails: list[Item], triangle: Item | None, control: str) -> Item | None:
    """The one tail, if it starts at the triangle's last age."""
    last = (
        max(age for _, age in triangle.values) if triangle and triangle.kind == "triangle" else None
    )

    def fits(tail: Item) -> bool:
        ((key, value),) = tail.values.items()
        age = key[0] if tail.kind == "by age" else math.nan
        return math.isnan(age) or last in (None, age) or (value == 1 and age < (last or 0))

    fit = [tail for tail in tails if fits(tail)]
    if len({next(iter(tail.values.values())) for tail in fit}) > 1:
        raise DataError(
            f"The tail could be {fit[0].place} or {fit[-1].place}. Type the one to use in {control}."
        )
    return joined(fit, fit[0].title, fit[0].values) if fit else None
