"""Which column of the exhibit each of a learner's is: by its heading, or else by its figures."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from course_lib.apps.table_check.following import follow, sources_of
from course_lib.apps.table_check.typed import Columns, Typed
from course_lib.core.exhibit_columns import Column

_FILLER = {"of", "the", "at", "in", "claim", "claims", "loss", "losses", "amount", "amounts"}
_FILLER |= {"method", "estimated", "estimate", "projected", "indicated", "selected", "total"}
_FILLER |= {"s", "000", "000s", "thousands", "millions"}
_SHARE = {"%", "percent", "percentage", "pct", "proportion", "fraction", "share"}
_BASIS = {"paid", "reported", "incurred"}
_METHODS = {"cl", "ladder", "chainladder", "development", "bf", "ferguson", "cc", "cod"}
_METHODS |= {"benktander", "gb", "mack"}
UNITS = {3: "thousands", 6: "millions", -3: "thousandths of ours", -6: "millionths of ours"}


def match_columns(
    every: Sequence[Typed], columns: Columns, title: str
) -> tuple[dict[str, Typed], list[Typed], int]:
    """The learner's columns by the exhibit's names, in its order; the others; and their unit.

    A heading that is known settles it. Any other column must earn its place by its figures, so
    that one which the exhibit does not have is never called wrong.
    """
    pairs = [(own, name) for own in every for name in _meanings(own, columns, title)]
    powers = [_power(own, columns[n]) for own, n in pairs if columns[n].kind == "amount"]
    power = max((0, *UNITS), key=powers.count)
    found: dict[str, Typed] = {}

    def free() -> list[Typed]:
        taken = {own.place for own in found.values()}
        return [own for own in every if own.place not in taken and own.filled.any()]

    scaled = [(_in_our_units(own, columns[n], power), n) for own, n in pairs]
    scaled = _on_our_basis(scaled, columns)
    for own, name in sorted(scaled, key=lambda pair: distance_from(pair[0], columns[pair[1]])):
        if name not in found and any(own.place == other.place for other in free()):
            found[name] = own  # Of two with one meaning, the nearer has it.
    rivals = {own.place for own, _ in pairs}
    for name, column in columns.items():
        for own in free() if name not in found else []:
            trial = _in_our_units(own, column, power)
            if _can_be(own, column) and distance_from(trial, column) < 0.3:
                is_other = own.place in rivals or bool(_words(own.heading) & (_METHODS | _BASIS))
                if _resembles(name, columns, found | {name: trial}, wholly=is_other):
                    found[name] = trial
                    break
    unread = {own.place: own for own in every if own in free() or not own.filled.any()}
    for own, name in scaled:
        if not own.filled.any() and (name not in found or np.isnan(found[name].total)):
            rows = found.get(name, own)
            found[name] = replace(rows, total=own.total, total_decimals=own.total_decimals)
            unread.pop(own.place, None)
    return {name: found[name] for name in columns if name in found}, [*unread.values()], power


def _on_our_basis(pairs: list[tuple[Typed, str]], columns: Columns) -> list[tuple[Typed, str]]:
    """Where a table has a column both paid and reported, the nearer says which of them we use."""

    def is_paid(own: Typed) -> bool | None:
        basis = _words(own.heading) & _BASIS
        return "paid" in basis if basis else None

    for name, column in columns.items():
        rivals = [own for own, n in pairs if n == name and is_paid(own) is not None]
        if len({*map(is_paid, rivals)}) == 2:
            ours = is_paid(min(rivals, key=lambda own: distance_from(own, column)))
            return [(own, n) for own, n in pairs if is_paid(own) in (ours, None)]
    return pairs


def _meanings(own: Typed, columns: Columns, title: str) -> list[str]:
    """The exhibit's columns that a heading names."""
    initials = "".join(word[0] for word in re.findall(r"\w+", title.lower()))
    is_person = len(initials) < 3  # "Expected loss ratio" has words that columns have too.
    own_name = {initials, *initials} | (_words(title) if is_person else set())
    known = {
        name: [_words(text) for text in (c.heading, c.symbol, name, *c.also) if text]
        for name, c in columns.items()
    }
    # A heading may end in a formula, a symbol or a remark, but not in another method's name.
    forms = [own.heading, own.heading.partition("=")[0]]
    others = _METHODS - own_name
    if not _words(forms[1]) & others:
        forms += [re.sub(r"\(.*?\)|\[.*?\]", "", forms[1]), forms[1].partition(",")[0]]
    for form, less in product(forms, (set[str](), own_name, own_name | _BASIS)):
        key = _words(form) - less
        if key and (names := [name for name in columns if key in known[name]]):
            return [name for name in names if _can_be(own, columns[name])]
    return []


def _words(heading: str) -> frozenset[str]:
    """A heading's words, without its number, any formula in such numbers, and idle words."""
    text = re.sub(r"[(\[]\d+[)\]]( ?[-−+x×*/] ?[(\[]\d+[)\]])*", " ", heading.casefold())
    words = re.findall(r"1-|[^\W_]+|%", re.sub(r"\b1 ?[-−–] ?", " 1- ", text))
    return frozenset("%" if word in _SHARE else word for word in words) - _FILLER


def _can_be(own: Typed, column: Column) -> bool:
    """One figure is not a column of amounts, and a ratio for each origin is not one for all."""
    figures = own.figures[own.filled]
    if not figures.size:
        return column.kind == "amount" and not column.is_single
    if column.is_single and column.formula:
        return len({*figures}) < max(len(figures), 2) or len(figures) == 2
    return not own.is_single or column.kind == "share" or np.ptp(column.values) == 0


def _power(own: Typed, column: Column) -> int:
    """The power of ten, in thousands, that brings a column of amounts nearest to ours."""
    return min((0, *UNITS), key=lambda n: min(distance_from(own.scaled(n), column), 0.25))


def _in_our_units(own: Typed, column: Column, power: int) -> Typed:
    """Amounts may be in thousands, and shares in per cent with no sign."""
    if column.kind == "amount":
        says_so = re.search(r"000|thousand|million", own.heading.lower())
        return own.scaled(_power(own, column) if says_so else power)
    if column.kind == "share" and own.filled.any():
        gap = distance_from(own.scaled(-2), column)
        is_large = np.nanmax(np.abs(own.figures)) > 5 * max(np.abs(column.values).max(), 0.3)
        is_huge = np.nanmax(np.abs(own.figures)) > 20 * max(np.abs(column.values).max(), 1)
        if is_huge or (gap < distance_from(own, column) and (is_large or gap < 0.15)):
            own = own.scaled(-2)
    # 0.5 does not stand for 0.54, nor 2 for 2.4.
    return replace(own, decimals=np.maximum(own.decimals, 2 if column.kind == "share" else 1))


def distance_from(own: Typed, column: Column) -> float:
    """From 0 to 1, how far the figures are from ours. The worst of several does not count."""
    sizes = np.abs(own.figures) + np.abs(column.values)
    gaps = np.sort(np.abs(own.figures - column.values)[sizes > 0] / sizes[sizes > 0])
    return float(0.99 * gaps[: max(len(gaps) - 1, 2)].mean() + 0.01 * gaps[-1]) if gaps.size else 0


def _resembles(name: str, columns: Columns, typed: Mapping[str, Typed], *, wholly: bool) -> bool:
    """Whether its figures show a column to be this one: all, or most of those that are telling."""
    own, off = typed[name], follow(columns, typed)[name].off
    telling = np.abs(own.figures) >= 10 * 10.0**-own.decimals
    if not off.any():
        return bool(telling.any())
    for other in columns.values():
        if other.name != name and other.kind == columns[name].kind:
            telling &= ~np.isclose(other.values, columns[name].values, rtol=0.01)
    return not wholly and int((telling & ~off).sum()) >= max(2 * int(off.sum()), 2)


def upside_down(own: Typed) -> Typed:
    return replace(own, figures=own.figures[::-1], decimals=own.decimals[::-1])


def is_newest_first(every: Sequence[Typed], columns: Columns, title: str) -> bool:
    """Whether rows with no labels are nearer to ours, in every column, when read from the foot."""
    given, turned = (
        match_columns(x, columns, title)[0] for x in (every, [*map(upside_down, every)])
    )
    gains = [
        distance_from(given[name], columns[name]) - distance_from(own, columns[name])
        if name in given
        else 1
        for name, own in turned.items()
    ]
    if not gains or min(gains) < 0 or max(gains) == 0:
        return False
    return any(
        not m.off.any() and gain
        for m, gain in zip(follow(columns, turned).values(), gains, strict=True)
    )


def perhaps_other_things(columns: Columns, typed: Mapping[str, Typed]) -> list[str]:
    """The columns whose heading, such as "LDF" or "Reported", may mean what the exhibit lacks.

    Such a column differs from ours in several rows, and explains none of the later figures.
    """
    marks, suspects = follow(columns, typed), []
    for name, own in typed.items():
        words, off = _words(own.heading), marks[name].off.sum()
        is_most = 2 * off >= own.filled.sum() > 0
        if words & _BASIS and "%" not in words:
            suspects += [name] * bool(off > 1 or is_most)
        elif words != _words(columns[name].heading) and is_most and off > 1:
            later = (m for n, m in marks.items() if name in sources_of(n, columns))
            suspects += [name] * any(m.unused.any() for m in later)

    def faults(kept: Sequence[str]) -> int:
        shown = {n: own for n, own in typed.items() if n in kept or n not in suspects}
        return sum(int(m.off.sum()) for n, m in follow(columns, shown).items() if n not in kept)

    if not suspects or faults(suspects) == 0 < faults([]):
        return []
    strange = [name for name in suspects if faults([name]) >= faults([])]
    return strange if len(strange) < len(typed) else []


def last_results(columns: Columns) -> list[str]:
    """The last two computed columns, which are what an exhibit is for."""
    return [name for name, column in columns.items() if column.formula][-2:]


def names_a_result(own: Typed, columns: Columns) -> bool:
    """Whether a heading is that of one of the last results."""
    results = (columns[name] for name in last_results(columns))
    return any(
        _words(own.heading) == _words(text) for c in results for text in (c.heading, *c.also)
    )


def may_hold_the_result(
    unread: Sequence[Typed], columns: Columns, typed: Mapping[str, Typed]
) -> bool:
    """Whether a column that was not checked may be one of the exhibit's last two results."""
    results = last_results(columns)
    missing = [name for name in results if name not in typed]
    if missing == results:
        return bool(unread and results)
    last = max((own.place for own in typed.values() if not own.is_single), default=-1)
    after = [own for own in unread if own.place > last and not own.is_single]
    return bool(missing) and any(not _words(own.heading) & (_METHODS | _BASIS) for own in after)
