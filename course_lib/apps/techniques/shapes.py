"""An item in the shape that a Given declares."""

import itertools
import math
import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from course_lib.apps.techniques.matching import diagonal, names_of
from course_lib.core.errors import DataError, listed
from course_lib.core.periods import MONTHS, PERIOD_OF
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.found import Item, Page
from course_lib.readers.page.names import name_in

_AT_A_DATE = frozenset(
    ["case", "open", "average", "ratio", "disposal", "ibnr", "unpaid", "percent"]
)


def checked(item: Item, given: Given) -> Item:
    """Refuse an item that is faulty, or whose figures cannot be of this kind."""
    size = max(map(abs, item.values.values()), default=0)
    is_growth = given.shape == "changes" or "trend" in given.label.lower()
    if item.fault:
        raise DataError(f"{item.place} cannot be read: {item.fault}.")
    if given.kind == "rate" and not item.is_percent and size >= (1 if is_growth else 5):
        raise DataError(f"{item.place} has {size:g}, which would be {size:.0%}. Write it with %.")
    if given.kind in ("amount", "count") and item.is_percent and given.shape != "changes":
        raise DataError(f"{item.place} is in per cent, so it cannot be “{given.label}”.")
    is_factor = given.kind == "factor" and (given.of or names_of(given)[0].tags)
    if is_factor and (size > 200 or min(item.values.values()) <= 0):
        raise DataError(f"{item.place} is not a factor such as 1.05. Check it, and its heading.")
    return item


def accumulated(item: Item, given: Given, page: Page) -> Item:
    """A triangle of amounts to date. Its title outranks `cumulative`."""
    if (
        item.kind != "triangle"
        or given.kind not in ("amount", "count")
        or (item.name.tags | names_of(given)[0].tags) & _AT_A_DATE
    ):
        return item
    said = {word.lower()[:3] for word in re.findall(r"(?i)\b(?:incr|cum)", item.title)}
    is_within = re.search(r"(?i)\b(?:in|during) (?:the |each )?(?:period|interval)", item.title)
    said |= {"inc"} if is_within or "incremental" in name_in(item.title).tags else set()
    cumulative = "cum" in said if len(said) == 1 else page.cumulative
    if cumulative is None:
        raise DataError(
            f"Say whether the amounts in {item.place} are cumulative or incremental, or put the "
            "word in its title."
        )
    steps = [(a, b) for a, b in itertools.pairwise(sorted(item.values)) if a[0] == b[0]]
    if cumulative:
        falls = sum(item.values[b] < 0.9 * item.values[a] for a, b in steps)
        is_most = 2 * falls > len(steps)
        is_odd = is_most or (falls > 0 and not said and bool(item.name.tags & {"paid", "closed"}))
        how = "mostly" if is_most else "sometimes"
        doubt = f"{item.place} is taken as cumulative, but it {how} falls. Is it incremental?"
        return replace(item, doubts=item.doubts + [doubt] * is_odd, parts=item.sources)
    if len({min(age for o, age in item.values if o == origin) for origin, _ in item.values}) > 1:
        raise DataError(f"{item.place} is incremental, but its first ages have blanks. Fill them.")
    totals = dict(item.values)
    for before, key in steps:
        totals[key] += totals[before]
    return replace(item, values=totals, parts=item.sources, title=f"{item.title}, added up")


def origins_of(item: Item) -> list[Hashable]:
    """An item's origins, oldest first."""
    keys = (
        item.values
        if item.kind == "by origin"
        else diagonal(item)
        if item.kind == "triangle"
        else ()
    )
    return sorted(keys, key=lambda origin: (isinstance(origin, str), origin))


def _triangle(item: Item, page: Page) -> Triangle:
    origins, ages = origins_of(item), sorted({age for _, age in item.values})
    steps = {b - a for a, b in itertools.pairwise(ages)} or {12.0}
    if len(steps) > 1 or (step := min(steps)) not in PERIOD_OF:
        raise DataError(f"The ages of {item.place} are not evenly spaced: {listed(ages, 12)}.")
    development = page.development or PERIOD_OF[int(step)]
    rows = [[item.values.get((origin, age), math.nan) for age in ages] for origin in origins]
    try:
        return Triangle.from_cumulative(rows, origins, period=page.period, development=development)
    except DataError as error:
        raise DataError(f"{item.place}: {error}") from None


def shaped(
    item: Item, given: Given, page: Page, origins: list[Hashable], cautions: list[str]
) -> Any:
    """The argument. An unlabelled list goes by `origins`, or by ages from the first."""
    values: dict[Any, float] = item.values
    if given.shape == "records":
        return item.frame
    if given.shape == "triangle":
        return _triangle(item, page)
    if item.kind == "figure":
        return values[0]
    if item.kind == "triangle":
        _triangle(item, page)
        values = diagonal(item)
    if given.shape == "figure":
        return _figure(item, values, given, cautions)
    if given.shape == "by age":
        step = MONTHS[page.development or "year"]
        if item.kind == "list":
            values = {(step * (k + 1),) * 2: value for k, value in values.items()}
        # A factor goes by the age that it starts from, and all else by the end of its period.
        ends = {(a, b): min(b, a + step) if b == math.inf else b for a, b in values}
        values = {int(k[0] if given.kind == "factor" else ends[k]): v for k, v in values.items()}
        if len(values) < len(item.values):
            raise DataError(f"{item.place} has two figures for one age. Give one for each.")
    elif item.kind == "list":
        if origins and len(origins) != len(values):
            raise DataError(
                f"{item.place} has {len(values)} figures for {len(origins)} origins. Give one for "
                f"each, or put its origin before each, as {origins[-1]}:{values[0]:g}."
            )
        values = dict(zip(origins or values, values.values(), strict=True))
    return pd.Series(values, dtype=float).sort_index()


def _figure(item: Item, values: dict[Any, float], given: Given, cautions: list[str]) -> float:
    figures = [values[key] for key in sorted(values)]
    is_sum = given.kind in ("amount", "count") and item.kind != "by age"
    is_sum = is_sum and not item.name.tags & {"average", "cost", "retention", "limit"}
    if len(figures) > 1 and is_sum and item.years == "calendar" and item.name.tags & _AT_A_DATE:
        cautions.append(f"{given.label} is the figure of the latest year in {item.place}.")
        return figures[-1]
    if not is_sum and len(set(figures)) > 1:
        raise DataError(f"{given.label} must be one figure, but {item.place} has several. Type it.")
    return float(np.sum(figures)) if is_sum else figures[0]
