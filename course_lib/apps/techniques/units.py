"""Amounts in one unit, when headings give them in several."""

from dataclasses import replace

from course_lib.core.errors import DataError
from course_lib.readers.page.found import Item, Page

_WORDS = {1.0: "units", 1e2: "hundreds", 1e3: "thousands", 1e6: "millions"}
_PER_CLAIM = frozenset(["average", "cost", "retention", "limit"])
_ALIKE = 20
"""The most times by which two amounts may differ, for one to lend the other its unit."""


def in_one_unit(
    amounts: list[Item], page: Page, notes: list[str], cautions: list[str]
) -> dict[Item, Item]:
    """Each amount as it is if all share a unit, and otherwise in whole units of currency."""
    on_page = [item for item in amounts if item.line or item.unit]
    units = {item: _stated(item, page) for item in on_page}
    scaled = [item for item in on_page if (units[item] or 1) > 1]
    if not scaled:
        return {}
    known = {item: units[item] or _guessed(item, scaled, units, cautions) for item in on_page}
    is_mixed = len(set(known.values())) > 1
    unit = 1.0 if is_mixed else known[scaled[0]]
    if is_mixed:
        cautions.append(
            "The amounts come in different units, so all are multiplied out. The answer is in "
            f"whole units of currency, and not in {_WORDS[known[scaled[0]]]}."
        )
    else:
        notes.append(f"The amounts, and so the answer, are in {_WORDS[unit]}.")
    if len(on_page) < len(amounts):
        cautions.append(f"The amounts that you typed are taken to be in {_WORDS[unit]}.")
    return {item: times(item, known[item]) for item in on_page} if is_mixed else {}


def times(item: Item, unit: float) -> Item:
    """An item multiplied out."""
    values = {key: value * unit for key, value in item.values.items()}
    return replace(item, values=values, unit=1.0, parts=item.parts or [item])


def _stated(item: Item, page: Page) -> float | None:
    if item.name.tags & _PER_CLAIM:
        return item.unit or 1.0
    is_dollars = item.unit == 1 and item.cells and item.cells[0].role == "figure"
    return None if is_dollars and page.unit else item.unit or page.unit


def _guessed(
    item: Item, scaled: list[Item], units: dict[Item, float | None], cautions: list[str]
) -> float:
    """The unit of an amount that has none, if only one puts it near the others."""

    def size(one: Item) -> float:
        return max(map(abs, one.values.values()), default=0)

    other = max(scaled, key=size)
    for unit in (units[other] or 1.0, 1.0):
        ratio = size(item) * unit / (size(other) * (units[other] or 1) or 1)
        if 1 / _ALIKE <= ratio <= _ALIKE or not size(item):
            cautions.append(f"{item.place} has no unit. By its size, it is in {_WORDS[unit]}.")
            return unit
    raise DataError(
        f"{other.place} is in {_WORDS[units[other] or 1]}, but {item.place} has no unit. Put "
        "($000) or ($) after its name."
    )
