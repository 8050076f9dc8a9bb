"""Amounts in one unit, when headings give them in several."""

from dataclasses import replace

from course_lib.core.errors import DataError
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.found import Item, Page

_WORDS = {1.0: "whole units", 1e2: "hundreds", 1e3: "thousands", 1e6: "millions"}
_PER_CLAIM = frozenset(["average", "cost", "retention", "limit"])
_ALIKE = 20
"""The most times by which two amounts may differ, for one to lend the other its unit."""


def in_one_unit(
    found: dict[Given, Item], page: Page, notes: list[str], cautions: list[str]
) -> dict[Given, Item]:
    """Amounts as they are if all share a unit, and otherwise multiplied out, as counts always are."""
    found = dict(found)
    for given, item in found.items():
        if given.kind == "count" and (unit := item.unit or 1) > 1:
            cautions.append(f"The counts in {item.place} are multiplied by {unit:,g}.")
            found[given] = _times(item, unit)
    money = {
        given: item
        for given, item in found.items()
        if given.kind == "amount"
        and given.shape not in ("records", "changes")
        and not (item.name.tags == {"exposure"} or "count" in item.name.tags)
    }
    stated = {given: _stated(item, page) for given, item in money.items() if item.line or item.unit}
    scaled = [(money[given], unit) for given, unit in stated.items() if unit and unit > 1]
    if not scaled:
        return found
    largest = max(scaled, key=lambda pair: _size(pair[0]))
    units = {g: unit or _guessed(money[g], *largest, cautions) for g, unit in stated.items()}
    is_mixed = len(set(units.values())) > 1
    words = _WORDS[1.0 if is_mixed else largest[1]]
    if len(stated) < len(money):
        cautions.append(f"The amounts that you typed are taken to be in {words}.")
    if not is_mixed:
        notes.append(f"The amounts, and so the answer, are in {words}.")
        return found
    cautions.append(
        "The amounts come in different units, so all are multiplied out. The answer is in whole "
        f"units of currency, and not in {_WORDS[largest[1]]}."
    )
    return found | {given: _times(money[given], unit) for given, unit in units.items()}


def _times(item: Item, unit: float) -> Item:
    values = {key: value * unit for key, value in item.values.items()}
    return replace(item, values=values, unit=1.0, parts=item.sources)


def _size(item: Item) -> float:
    return max(map(abs, item.values.values()), default=0)


def _stated(item: Item, page: Page) -> float | None:
    """An average is in whole units unless it says otherwise. A $ in a sentence may mean either."""
    if item.name.tags & _PER_CLAIM:
        return item.unit or 1.0
    is_dollars = item.unit == 1 and item.cells and item.cells[0].role == "figure"
    return None if is_dollars and page.unit else item.unit or page.unit


def _guessed(item: Item, other: Item, unit: float, cautions: list[str]) -> float:
    """The unit of an amount that has none, if only one puts it near the largest that has."""
    for own in (unit, 1.0):
        if 1 / _ALIKE <= _size(item) * own / (_size(other) * unit or 1) <= _ALIKE or not _size(
            item
        ):
            cautions.append(f"{item.place} has no unit. By its size, it is in {_WORDS[own]}.")
            return own
    raise DataError(
        f"{other.place} is in {_WORDS[unit]}, but {item.place} has no unit. Put ($000) or ($) "
        "after its name."
    )
