"""Paid, case and reported claims from one another, and likewise counts."""

import math
import operator
from dataclasses import replace
from typing import Any

from course_lib.apps.techniques.matching import diagonal, joined
from course_lib.core.errors import DataError
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.found import Item
from course_lib.readers.page.names import name_in

_AMOUNTS, _COUNTS = ("reported", "paid", "case"), ("reported", "closed", "open")
_SCOPES = frozenset(["alae", "net", "ceded", "count"])
_SIGNS = {"+": operator.add, "−": operator.sub, "×": operator.mul}


def relatives(given: Given) -> list[Given]:
    """The whole and its two parts, if this is one of them. For amounts, then two that give case."""
    name = name_in(given.label)
    trio, noun = (_COUNTS, "claim counts") if "count" in name.tags else (_AMOUNTS, "claims")
    rest = name.tags - set(trio)
    is_one = len(name.tags - rest) == 1 and name.words <= {"gross"} and rest <= _SCOPES
    if not is_one or given.shape not in ("triangle", "by origin", "figure"):
        return []
    scope = " ".join([*sorted(rest - {"count"}), *name.words])
    labels = [f"{scope} {tag} {noun}".strip().capitalize() for tag in trio]
    own = [
        given if tag in name.tags else Given(label, label, given.shape, kind=given.kind)
        for tag, label in zip(trio, labels, strict=True)
    ]
    if not rest:
        own.append(Given("average_case", "Average case outstanding", given.shape))
        own.append(Given("open_counts", "Open claim counts", given.shape, kind="count"))
    return own


def completed(
    family: list[Given], found: list[Item | None], given: Given
) -> tuple[Item | None, bool]:
    """One of a family as the others give it, and whether all three were there and agreed.

    By calendar year they do not add up, as case outstanding is a balance and the others are not.
    """
    whole, first, second, *more = (None if item and item.is_calendar else item for item in found)
    if whole and first and second:
        return None, _agree(whole, first, second)
    if more and not second and not (whole and first):
        second = _each(more[0], "×", more[1])
    made = [
        _each(first, "+", second),
        _each(whole, "−", second),
        _each(whole, "−", first) or second,
    ]
    item = made[family.index(given)]
    return item and replace(item, meaning=given.label), False


def _agree(whole: Item, first: Item, second: Item) -> bool:
    total = _each(first, "+", second)
    if not total or (whole.date and total.date and whole.date != total.date):
        return False
    slack = 0.501 * sum(map(_last_place, (whole, first, second)))
    stated, added = _keyed(whole, total), _keyed(total, whole)
    for key in (key for key in added if key in stated and abs(stated[key] - added[key]) > slack):
        where = f"{key[0]} at {key[1]:g} months" if isinstance(key, tuple) else key
        raise DataError(
            f"{first.place} and {second.place} add to {added[key]:,.12g}"
            + (f" for {where}" if where else "")
            + f", but {whole.place} has {stated[key]:,.12g}. Correct one, or take it out."
        )
    return stated.keys() == added.keys()


def _last_place(item: Item) -> float:
    """The unit to which its figures seem to be rounded."""
    unit = max((part.unit or 1.0 for part in item.parts if item.unit == 1), default=1.0)
    figures = [value / unit for value in item.values.values()]
    places = (d for d in range(7) if all(math.isclose(v, round(v, d)) for v in figures))
    return unit * 10.0 ** -next(places, 7)


def _keyed(item: Item, like: Item) -> dict[Any, float]:
    """An item's figures by the same keys as another's, where a triangle meets a column."""
    return diagonal(item) if (item.kind, like.kind) == ("triangle", "by origin") else item.values


def _each(a: Item | None, sign: str, b: Item | None) -> Item | None:
    if not a or not b:
        return None
    left, right = _keyed(a, b), _keyed(b, a)
    if left.keys() != right.keys() or (a.date and b.date and a.date != b.date):
        return None
    names = [item.title if "×" in item.title else item.place for item in (a, b)]
    item = joined(
        [a, b], f" {sign} ".join(names), {k: _SIGNS[sign](left[k], right[k]) for k in left}
    )
    return replace(item, kind=a.kind if a.kind == b.kind else "by origin")
