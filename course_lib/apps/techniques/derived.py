"""Paid, case and reported claims from one another, and likewise counts."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from course_lib.apps.techniques.matching import diagonal, joined, last_place
from course_lib.core.errors import DataError
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.found import Item
from course_lib.readers.page.names import name_in

_AMOUNTS, _COUNTS = ("reported", "paid", "case"), ("reported", "closed", "open")
_SCOPES = frozenset(["alae", "net", "ceded", "count"])


def relatives(given: Given) -> list[Given]:
    """The whole and its two parts, if this is one of them. For amounts, then two that give case."""
    name = name_in(given.label)
    trio, noun = (_COUNTS, "claim counts") if "count" in name.tags else (_AMOUNTS, "claims")
    rest = name.tags - set(trio)
    if len(name.tags - rest) != 1 or name.words - {"gross"} or not rest <= _SCOPES:
        return []
    if given.shape not in ("triangle", "by origin", "figure") or given.kind not in (
        "amount",
        "count",
    ):
        return []
    scope = " ".join([*sorted(rest - {"count"}), *name.words])
    labels = [f"{scope} {tag} {noun}".strip().capitalize() for tag in trio]
    own = [
        given if tag in name.tags else Given(label, label, given.shape, kind=given.kind)
        for tag, label in zip(trio, labels, strict=True)
    ]
    if trio is _AMOUNTS and not rest:
        own.append(Given("average_case", "Average case outstanding", given.shape))
        own.append(Given("open_counts", "Open claim counts", given.shape, kind="count"))
    return own


def completed(givens: list[Given], found: list[Item | None]) -> list[Item | None]:
    """The whole and its two parts, with one that is missing worked out. All three must agree."""
    whole, first, second, *more = (None if item and item.is_calendar else item for item in found)
    if not second and not (whole and first) and more and more[0] and more[1]:
        product = _each(more[0], more[1], "×", lambda a, b: a * b)
        second = product and replace(product, meaning="case")
    if whole and first and second:
        total = _each(first, second, "+", lambda a, b: a + b)
        given = _keyed(whole, total or whole)
        slack = sum(last_place(item) for item in (whole, first, second)) / 2
        for key, value in total.values.items() if total else ():
            if key in given and abs(given[key] - value) > slack * 1.001:
                where = f"{key[0]} at {key[1]:g} months" if isinstance(key, tuple) else key
                raise DataError(
                    f"{first.place} and {second.place} add to {value:,g}"
                    + f" for {where}" * bool(where)
                    + f", but {whole.place} has {given[key]:,g}. Correct one, or take it out."
                )
    made = [
        whole or (first and second and _each(first, second, "+", lambda a, b: a + b)),
        first or (whole and second and _each(whole, second, "−", lambda a, b: a - b)),
        second or (whole and first and _each(whole, first, "−", lambda a, b: a - b)),
    ]
    return [
        old or (new and replace(new, meaning=given.label))
        for given, old, new in zip(givens, found, made, strict=False)
    ]


def _keyed(item: Item, like: Item) -> dict[Any, float]:
    """An item's figures by the same keys as another's, where a triangle meets a column."""
    return diagonal(item) if (item.kind, like.kind) == ("triangle", "by origin") else item.values


def _each(a: Item, b: Item, sign: str, how: Callable[[float, float], float]) -> Item | None:
    left, right = _keyed(a, b), _keyed(b, a)
    if left.keys() != right.keys() or (a.date and b.date and a.date != b.date):
        return None
    item = joined([a, b], f"{a.place} {sign} {b.place}", {k: how(left[k], right[k]) for k in left})
    return replace(item, kind=a.kind if a.kind == b.kind else "by origin")
