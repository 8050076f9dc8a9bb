"""Which of a page's items have a Given's name."""

import functools
import re
from dataclasses import replace
from typing import Any

from course_lib.core.errors import DataError
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.found import Item, Page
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
_FLOWS = ({"paid"}, {"reported"})


@functools.lru_cache(maxsize=1024)
def names_of(given: Given) -> list[Name]:
    """All that a Given may be called."""
    return [_plain(name_in(text), given.shape) for text in (given.label, *given.headings)]


def _plain(name: Name, kind: str) -> Name:
    """A triangle is handed over cumulative, so it is the same quantity in either form."""
    is_summed = kind == "triangle" and not name.tags & {"average", "case", "open", "ratio"}
    tags = name.tags - {"age"} if kind == "triangle" else name.tags
    return Name(tags - {"incremental"} if is_summed else tags, name.words)


def is_factors(given: Given) -> bool:
    """Whether it is a development pattern, in any shape."""
    return given.shape in ("pattern", "to ultimate") or (given.shape == "by age" and bool(given.of))


def subject(name: Name) -> frozenset[str] | None:
    """What a row of development factors is of, such as paid claims. None if it is no such row."""
    if not name.tags & FACTORS or name.tags & {"trend", "reform", "onlevel", "change"}:
        return None
    if name.tags - {"net", "ceded"} == {"percent"} and len(name.tags) > 1:
        return None  # The share ceded or kept.
    tags = name.tags - FACTORS - {"incremental", "age", "expected"}
    return frozenset(tag.removeprefix("un") for tag in tags) if "percent" in name.tags else tags


def _fit(item: Item, given: Given, technique: list[Given]) -> int:
    """How many words of a Given's name the item has, if it has them all. Otherwise -1."""
    takes_totals = given.shape == "figure" or any(map(is_calendar, technique))
    if item.kind not in KINDS[given.shape] or (item.years == "total" and not takes_totals):
        return -1
    (tags, words), names = _plain(item.name, item.kind), names_of(given)
    if "combined" in words and any("alae" in names_of(g)[0].tags for g in technique):
        tags |= {"combined"}  # Beside ALAE itself, claims that include it are something else.
    if is_factors(given):
        if (of := subject(Name(tags, words))) is None:
            return -1
        tags, names = of, [Name(subject(n) or n.tags - FACTORS, n.words) for n in names]
        names += [n for g in technique if g.name == given.of for n in names_of(g)]
    fits = (n for n in names if n.tags == tags and n.words <= words and any(n))
    return max((len(name.words) for name in fits), default=-1)


def candidates(given: Given, items: list[Item], technique: list[Given]) -> list[Item]:
    """The items that have a Given's name, unless another Given has more of their words."""
    if given.shape == "records":
        tables = [item for item in items if item.kind == "records"]
        lists = [t for t in tables if any(c.role == "unused" and c.is_number for c in t.cells)]
        tags, words = names_of(given)[0]
        tagged = [t for t in tables if tags and tags <= t.name.tags]
        named = [t for t in tables if tags <= t.name.tags and words <= t.name.words]
        return named or [t for t in tagged if t in lists] or lists or tables
    fits = {item: fit for item in items if (fit := _fit(item, given, technique)) >= 0}
    found = [i for i, fit in fits.items() if all(_fit(i, g, technique) <= fit for g in technique)]
    by_calendar = [item for item in found if item.years == "calendar"]
    by_origin = [item for item in found if item.years == "origin" or item.kind == "triangle"]
    if is_calendar(given):
        found = by_calendar or [item for item in found if item not in by_origin]
        word = "incurred" if "incurred" in given.label.lower() else ""  # It may include IBNR.
        return [item for item in found if word in item.title.lower()] or found
    if any(is_calendar(g) for g in technique) and names_of(given)[0].tags in _FLOWS:
        return by_origin or [item for item in found if item.kind == "figure"]
    return [item for item in found if item not in by_calendar] if by_origin else found


def is_calendar(given: Given) -> bool:
    """Whether it is an amount within each calendar year, and not an origin's amount to date."""
    return "calendar" in given.label.lower()


def best(found: list[Item], given: Given) -> list[Item]:
    """Of several candidates: those called selected, then those with no word to spare."""
    found = [item for item in found if re.search(r"(?i)\bselect", item.title)] or found
    known = {word for name in names_of(given) for word in name.words}
    plain = [item for item in found if item.name.words <= known]
    # A wordier sentence may yet give another year or date.
    keys = {key for item in plain for key in item.values}
    is_more = [i.kind in ("by origin", "changes") and not keys & i.values.keys() for i in found]
    return [i for i, more in zip(found, is_more, strict=True) if more or i in plain or not plain]


def the_one(found: list[Item], given: Given, control: str) -> Item | None:
    """The one candidate. Several are one if they agree, or each gives other years or dates."""
    if not found:
        return None
    first, *others = sorted(best(found, given), key=lambda i: KINDS[given.shape].index(i.kind))
    for other in others:
        if _is_total(first, other) or _is_total(other, first):
            first = joined([first, other], first.title, first.values)
            continue
        is_diagonal = (first.kind, other.kind) == ("by origin", "triangle")
        values = diagonal(other) if is_diagonal else other.values
        agree = all(first.values.get(key, value) == value for key, value in values.items())
        agree &= is_diagonal or other.kind == first.kind != "records"
        agree &= (first.unit or 1) == (other.unit or 1)
        if not agree or (first.kind != "changes" and len({first.date, other.date} - {None}) > 1):
            line = f" or its line, as “line {other.line}”," * (first.line != other.line)
            raise DataError(
                f"{given.label} could be {first.place} or {other.place}. Take one off the page, "
                f"or type its heading{line} in {control}."
            )
        first = joined([first, other], first.title, {**values, **first.values})
    return first


def _is_total(column: Item, figure: Item) -> bool:
    if (column.kind, figure.kind) != ("by origin", "figure"):
        return False
    return sum(column.values.values()) * (column.unit or 1) == figure.values[0] * (figure.unit or 1)


def joined(parts: list[Item], title: str, values: dict[Any, float]) -> Item:
    """An item that is worked out from others."""
    sources = [source for part in parts for source in part.sources]
    fault = next((part.fault for part in parts if part.fault), "")
    meaning = parts[0].meaning or parts[0].title
    ages = {origin: age for part in parts for origin, age in part.ages.items()}
    return replace(
        parts[0], title=title, meaning=meaning, values=values, ages=ages, parts=sources, fault=fault
    )


def diagonal(item: Item, back: int = 0) -> dict[Any, float]:
    """A triangle's latest figure for each origin, or the one `back` places before it."""
    rows: dict[Any, list[float]] = {}
    for origin, age in sorted(item.values):
        rows.setdefault(origin, []).append(item.values[origin, age])
    return {origin: row[-1 - back] for origin, row in rows.items() if len(row) > back}


def with_dates_told(page: Page, technique: list[Given], cautions: list[str]) -> list[Item]:
    """If the technique takes a quantity and the "later" one, tell the two apart by their dates."""
    wanted = {n.tags for given in technique for n in names_of(given) if "later" in n.words}
    items, told = list(page.items), []
    for k, item in enumerate(page.items):
        dates = [o.date for o in page.items if o.name.tags == item.name.tags and o.date]
        is_open = item.name.tags in wanted and item.kind == "by origin" and not item.date
        if is_open and dates and page.valuation and page.valuation not in dates:
            items[k] = replace(item, title=f"{item.title} at {page.valuation.date()}", parts=[item])
    for item in items:
        dates = [other.date for other in items if other.name.tags == item.name.tags and other.date]
        later = f"later {item.meaning or item.title}"
        if item.name.tags not in wanted:
            told.append(item)
        elif item.kind == "triangle" and _ends_after_the_rest(item, items):
            column = replace(item, kind="by origin", parts=[item])
            opening = replace(column, values=diagonal(item, 1))
            told += [opening, replace(column, values=diagonal(item), meaning=later)]
            cautions.append(f"The last two diagonals of {item.place} are taken as the two dates.")
        elif item.date and min(dates) < item.date:
            told.append(replace(item, meaning=later, parts=item.sources))
        else:
            told.append(item)
    return told


def _ends_after_the_rest(triangle: Item, items: list[Item]) -> bool:
    """Whether a triangle of totals has a diagonal past the page's newest origin of ultimates."""
    years = [
        year
        for i in items
        if i.kind == "by origin" and "ultimate" in i.name.tags
        for year in i.values
    ]
    latest = dict(sorted(triangle.values))
    is_older = (
        years
        and max(years) in latest
        and latest[max(years)] > min(age for _, age in triangle.values)
    )
    return "incremental" not in triangle.name.tags and bool(is_older)
