"""Which of a page's items are a technique's Given, and which others add up to it."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from course_lib.core.errors import DataError
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.found import Item
from course_lib.readers.page.items import FACTORS
from course_lib.readers.page.names import Name, name_in

KINDS = {
    "triangle": ("triangle",),
    "by origin": ("by origin", "triangle", "list", "figure"),
    "by age": ("by age", "list"),
    "figure": ("figure", "by origin", "by age", "triangle"),
    "pattern": ("by age", "by origin", "list", "figure"),
    "to ultimate": ("by origin", "by age", "list", "figure"),
    "changes": ("changes",),
    "records": ("records",),
}
"""The kinds of item that can give each shape, the best first."""


def names_of(given: Given) -> list[Name]:
    """All that a Given may be called."""
    return [_plain(name_in(text), given.shape) for text in (given.label, *given.headings)]


def _plain(name: Name, kind: str) -> Name:
    """A triangle is handed over cumulative, so it is the same quantity in either form."""
    is_summed = kind == "triangle" and not name.tags & {"average", "case", "open", "ratio"}
    return Name(name.tags - {"incremental"}, name.words) if is_summed else name


def is_factors(given: Given) -> bool:
    """Whether it is a development pattern, in any shape."""
    return given.shape in ("pattern", "to ultimate") or (given.shape == "by age" and bool(given.of))


def subject(name: Name) -> frozenset[str] | None:
    """What a row of development factors is of, such as paid claims. None if it is no such row."""
    if not name.tags & FACTORS or name.tags & {"trend", "reform", "onlevel", "change"}:
        return None
    tags = name.tags - FACTORS - {"incremental", "age", "expected"}
    if tags & {"unreported", "unpaid"} and "percent" in name.tags:
        tags = frozenset(tag.removeprefix("un") for tag in tags)
    return tags


def _fit(item: Item, given: Given, technique: list[Given]) -> int:
    """How many words of a Given's name the item has, if it has them all. Otherwise -1."""
    name = _plain(item.name, item.kind)
    if "combined" in name.words and any("alae" in n.tags for g in technique for n in names_of(g)):
        name = Name(name.tags | {"combined"}, name.words)
    if item.kind not in KINDS[given.shape]:
        return -1
    names, tags = names_of(given), name.tags
    if is_factors(given):
        if (of := subject(name)) is None:
            return -1
        if item.kind == "by age" and not any(
            "average" in n.tags for g in technique for n in names_of(g)
        ):
            of -= {"average"}
        names = [Name(subject(n) or n.tags - FACTORS, n.words - {"age"}) for n in names]
        names += [n for g in technique if g.name == given.of for n in names_of(g)]
        tags = of
    fits = [len(n.words) for n in names if n.tags == tags and n.words <= name.words and any(n)]
    return max(
        fits,
        default=0 if is_factors(given) and not any(n.tags for n in names[:1]) and not tags else -1,
    )


def candidates(given: Given, items: list[Item], technique: list[Given]) -> list[Item]:
    """The items that have a Given's name, unless another Given has more of their words."""
    if given.shape == "records":
        tables = [item for item in items if item.kind == "records"]
        named = [item for item in tables if names_of(given)[0].words & item.name.words]
        return (
            named
            or [
                t
                for t in tables
                if not any(cell.role == "origin" and cell.is_number for cell in t.cells)
            ]
            or tables
        )
    return [
        item
        for item in items
        if 0
        <= _fit(item, given, technique)
        == max(_fit(item, g, technique) for g in [given, *technique])
    ]


def best(found: list[Item], given: Given) -> list[Item]:
    """Of several candidates: those called selected, then those with no word to spare."""
    selected = [item for item in found if re.search(r"(?i)\bselect", item.meaning or item.title)]
    found = selected or found
    known = frozenset().union(*(name.words for name in names_of(given)))
    return [item for item in found if item.name.words <= known] or found


def the_one(found: list[Item], given: Given, control: str) -> Item | None:
    """The one candidate. Several are one if they agree, or each gives other years or dates."""
    if not found:
        return None
    kind = min((item.kind for item in found), key=KINDS[given.shape].index)
    found = best(found, given)
    if given.shape == "figure" and kind == "figure":
        found = [item for item in found if item.kind == kind] or found
    first, *others = sorted(found, key=lambda item: KINDS[given.shape].index(item.kind))
    for other in others:
        values = diagonal(other) if (first.kind, other.kind) == ("by origin", "triangle") else None
        shared = first.values.keys() & (values or other.values).keys()
        agree = all(first.values[key] == (values or other.values)[key] for key in shared)
        is_like = (values or other.kind == first.kind != "records") and other.unit == first.unit
        if not (agree and is_like) or (
            first.date and other.date and first.date != other.date and kind != "changes"
        ):
            raise DataError(
                f"{given.label} could be {first.place} or {other.place}. Take one off the page, "
                f"or type its heading or its line, as “line {other.line}”, in {control}."
            )
        first = joined([first, other], first.title, {**(values or other.values), **first.values})
    return first


def joined(parts: list[Item], title: str, values: dict[object, float]) -> Item:
    """An item that is worked out from others."""
    leaves = [leaf for part in parts for leaf in part.parts or [part]]
    fault = next((part.fault for part in parts if part.fault), "")
    return replace(parts[0], title=title, values=values, parts=leaves, fault=fault)


def diagonal(item: Item) -> dict[object, float]:
    """A triangle's latest figure for each origin."""
    return {origin: item.values[origin, age] for origin, age in sorted(item.values)}


def with_dates_told(items: Iterable[Item], technique: list[Given]) -> list[Item]:
    """Of two columns that differ only in their dates, the second is "later", if that is a Given."""
    items = list(items)
    wanted = {n.tags for given in technique for n in names_of(given) if "later" in n.words}
    for k, item in enumerate(items):
        alike = [other.date for other in items if other.name.tags == item.name.tags and other.date]
        if item.name.tags in wanted and item.date and min(alike) < item.date:
            items[k] = replace(item, meaning=f"later {item.meaning or item.title}", parts=[item])
    return items


def reform_factors(changes: Item, origins: list[object]) -> Item:
    """Each year's factor to the level after every change. Claims occur evenly through a year."""
    factors: dict[object, float] = {}
    for year in origins:
        if isinstance(year, int):
            level, average = 1.0, 1.0
            for day, change in sorted(changes.values.items()):
                after = min(max(year + 1 - _in_years(day), 0), 1)
                level, average = level * (1 + change), average + after * level * change
            factors[year] = level / average
    item = joined([changes], "the reform, with claims spread evenly over each year", factors)
    return replace(item, kind="by origin", is_percent=False)


def _in_years(day: pd.Timestamp) -> float:
    return float(day.year + (day.month - 1 + (day.day - 1) / day.days_in_month) / 12)


def last_place(item: Item) -> float:
    """The unit to which its figures seem to be rounded, which is 1 unless it was multiplied out."""
    unit = max((part.unit or 1.0 for part in item.parts if item.unit == 1), default=1.0)
    figures = [value / unit for value in item.values.values()]
    places = (d for d in range(7) if all(math.isclose(v, round(v, d)) for v in figures))
    return unit * 10.0 ** -next(places, 7)
