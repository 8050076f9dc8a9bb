"""The development factors and tails on a page, for each Given or Setting that takes them."""

import itertools
import math
import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import pandas as pd

from course_lib.apps.techniques.matching import (
    KINDS,
    best,
    candidates,
    is_factors,
    joined,
    names_of,
    subject,
)
from course_lib.apps.techniques.patterns import (
    ages_of,
    at_ages,
    averaged,
    cdfs_of,
    is_links,
    is_tail,
    pattern_of,
    steps_in,
    to_ultimate,
)
from course_lib.apps.techniques.shapes import checked, origins_of
from course_lib.apps.techniques.work import Work
from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.found import Item
from course_lib.readers.page.names import name_in


def _amounts(name: str, found: dict[Given, Item]) -> Item | None:
    """The amounts of a name, or else those with the most origins."""
    items = [item for given, item in found.items() if given.name == name] or found.values()
    return max(items, key=lambda i: (len(origins_of(i)), i.kind == "triangle"), default=None)


def _developed(work: Work, found: dict[Given, Item]) -> Given | None:
    """The Given to which the settings `factors` and `tail` apply, if that is known."""
    named = [given for given in work.givens if given.name == work.technique.develops]
    triangles = [given for given in found if (given.shape, given.kind) == ("triangle", "amount")]
    return named[0] if named else triangles[0] if len(triangles) == 1 else None


def use_factors(work: Work, found: dict[Given, Item]) -> None:
    """Each pattern. One that does not say what it develops goes to the only amounts at hand."""
    wanted = [given for given in work.givens if is_factors(given)]
    if not wanted and "factors" in work.technique.controls.keys() - work.typed.keys():
        of = _developed(work, found) or Given("", "Selected", "triangle")
        wanted = [Given("factors", f"{of.label}: factors", "pattern", of=of.name)]
    subjects = {given.of for given in wanted}
    stated = {g.name for g, item in found.items() if g.name in subjects and len(item.parts) < 2}
    at_hand = stated or subjects & {given.name for given in found} or subjects
    unnamed = [item for item in work.items if _is_unnamed(item)]
    served = set()
    for given in wanted:
        items = work.candidates(given)
        if given.name not in work.typed:
            rows = items + unnamed * (at_hand == {given.of})
            if all(map(is_tail, rows)) and given.shape != "by age" and given.of not in served:
                items += _averaged(given, at_hand == {given.of}, found, work)
            is_named = not all(map(is_tail, items))
            if at_hand == {given.of} or is_named:
                items += [item for item in unnamed if is_tail(item) or not is_named]
            form = "percent" if given.kind == "rate" else "cdf"
            has_form = any(item.kind == "by age" and form in item.name.tags for item in items)
            is_typed = any(g.of == given.of and g.name in work.typed for g in wanted)
            if given.of in served or is_typed or (given.shape == "by age" and not has_form):
                continue
        if {f"{given.of}_tail", "tail"} & work.typed.keys():
            items = [item for item in items if "tail" not in item.name.tags or not item.line]
        tails = [item for item in items if is_tail(item)]
        rest = best([item for item in items if item not in tails], given)
        amounts = _amounts(given.of, found)
        if rest or _are_cdfs(tails, given, amounts):
            parts = [*rest, *_on_top(rest, tails)]
            used = joined(parts, " with ".join(item.title for item in parts), parts[0].values)
            work.use(given, used, _value(given, parts, used, amounts, work))
            served |= {given.of} if given.shape == "by age" else set()


def _averaged(given: Given, is_only: bool, found: dict[Given, Item], work: Work) -> list[Item]:
    """A triangle of link ratios as a row, unless the technique finds its own from the amounts."""
    own = [(g, item) for g, item in found.items() if g.name == given.of and item.kind == "triangle"]
    if "average" in work.technique.controls and any(g.shape == "triangle" for g, _ in own):
        return []
    rows = {replace(item, kind="by age"): item for item in work.items if is_links(item)}
    named = candidates(given, list(rows), work.givens)
    named = named or [row for row in rows if is_only and not subject(row.name)]
    if len(named) != 1 or any(g.of == given.of and g.name in work.typed for g in work.givens):
        return []
    links, average = rows[named[0]], work.averaging.get("average", "simple")
    latest = work.averaging.get("latest")
    factors = averaged(links, average, latest, own[0][1].values if own else {})
    if decimals := work.averaging.get("round_factors"):
        factors = {step: round(factor, decimals) for step, factor in factors.items()}
    said = work.notes if "average" in work.averaging else work.cautions
    said.append(
        f"{given.label} are the {average} average of {f'the latest {latest}' if latest else 'all'} "
        f"link ratios in each column of {links.place}. For others, type your selection."
    )
    return [replace(links, kind="by age", values=factors, parts=[links])]


def _is_unnamed(item: Item) -> bool:
    """Whether it is of no named claims, yet surely development, unlike an "Adjustment factor"."""
    is_sure = item.kind == "by age" or item.name.tags & {"cdf", "link", "tail"}
    is_said = re.search(r"(?i)develop|\bdev\b|ldf|pattern|of ultimate", item.title)
    return (
        bool(is_sure or is_said) and subject(item.name) == set() and item.kind in KINDS["pattern"]
    )


def _are_cdfs(tails: list[Item], given: Given, amounts: Item | None) -> bool:
    """Whether lone factors to ultimate are a pattern. Beside many origins, one is only a tail."""
    is_enough = len(tails) > 1 or not amounts or len(origins_of(amounts)) < 2
    is_enough &= len(tails) > 1 or given.shape != "pattern"
    return is_enough and any("tail" not in item.name.tags for item in tails)


def _on_top(rest: list[Item], tails: list[Item]) -> list[Item]:
    """The tails to use. One that names its claims outranks one that does not."""
    named = [tail for tail in tails if subject(tail.name)]
    are_cdfs = any(item.name.tags & {"cdf", "percent"} for item in rest)
    return [t for t in named or tails if not are_cdfs or "tail" not in t.name.tags]


def _value(given: Given, parts: list[Item], used: Item, amounts: Item | None, work: Work) -> Any:
    for item in parts:
        checked(item, replace(given, kind="rate" if "percent" in item.name.tags else "factor"))
    only, origins = parts[0], origins_of(amounts) if amounts else []
    if given.shape == "to ultimate" and len(parts) == 1 and "link" not in only.name.tags:
        cdfs = {key: to_ultimate(only, value) for key, value in only.values.items()}
        if only.kind == "figure" and len(origins) < 2:
            return pd.Series(cdfs[0], origins) if origins else cdfs[0]
        if only.kind == "by age" and len(cdfs) == 1 and not origins:
            work.cautions.append(f"The claims are taken to be of the age of {only.place}.")
            return next(iter(cdfs.values()))
        if only.kind == "list" and not only.line and len(cdfs) == len(origins):
            return pd.Series(list(cdfs.values()), origins)
        if only.kind == "by origin":
            if not only.name.tags & {"cdf", "percent"}:
                work.cautions.append(f"{only.place} is taken to be factors to ultimate.")
            return pd.Series(cdfs).sort_index()
    if any(item.kind == "figure" and "tail" not in item.name.tags for item in parts):
        raise DataError(f"{used.place} is one factor with no age. Give its age, as 24-ult.")
    return _by_age(given, parts, used, amounts if origins else None, work)


def _by_age(given: Given, parts: list[Item], used: Item, dated: Item | None, work: Work) -> Any:
    page, cautions = work.page, work.cautions
    column = next((item for item in parts if item.kind == "by origin"), None)
    is_triangle = dated is not None and dated.kind == "triangle"
    if column and not is_triangle:
        own = dated or column
        dated = replace(column, ages={**own.ages, **column.ages}, title=own.title)
    ages: dict[Hashable, float] = {}
    if dated and (column or given.shape == "to ultimate"):
        ages = ages_of(dated, page, cautions)
    first = step = float(MONTHS[page.development or "year"])
    if dated and is_triangle:
        first, *later = sorted({age for _, age in dated.values})
        step = later[0] - first if later else step
    steps = [(item, steps_in(item, ages, first, step, cautions)) for item in parts]
    has_tail = bool({f"{given.of}_tail", "tail"} & work.typed.keys())
    cdfs = cdfs_of(steps, [] if has_tail else cautions)
    if given.shape == "to ultimate":
        if not ages:
            raise DataError(f"{used.place} goes by age, but the amounts have no origins. Add them.")
        return at_ages(cdfs, ages, given.label)
    if given.shape == "by age":
        series = pd.Series({int(age): cdf for age, cdf in cdfs.items()})
        return 1 / series if given.kind == "rate" else series
    gaps = {b - a for a, b in itertools.pairwise(cdfs)}
    if not is_triangle and gaps == {min(cdfs)} != {step}:
        raise DataError(f"{used.place} does not go by year. Set `development`.")
    return pattern_of(cdfs, first, step, given.label)


def use_tails(work: Work, found: dict[Given, Item]) -> None:
    """A tail that no pattern took, for each setting of a tail that is not typed."""
    tails = [item for item in work.unused() if is_tail(item) and subject(item.name) is not None]
    cdfs = [i for _, i, _ in work.used if i.name.tags & {"cdf", "percent"} and i.kind != "triangle"]
    for tags in {subject(item.name) for item in cdfs} - {None}:  # These have their tail already.
        tails = [tail for tail in tails if tags and subject(tail.name) not in (tags, set())]
    settings = {
        s: subject(name_in(s.label)) for s in work.technique.settings if s.name.endswith("tail")
    }
    for setting, own in settings.items():
        of = None if own else _developed(work, found)
        names = [name.tags for name in names_of(of)] if of else [own]
        others = [tags for other, tags in settings.items() if other is not setting]
        names += [own | {tag} for tag in ("paid", "reported", "closed")] if own else []
        fit = [t for t in tails if subject(t.name) in names and subject(t.name) not in others]
        if not fit and not (own and frozenset() in others):
            fit = [tail for tail in tails if not subject(tail.name)]
            if own and others:  # A tail of counts and of severities too would count twice.
                fit = [tail for tail in fit if set(tail.values.values()) == {1}]
        triangle = _amounts(of.name if of else setting.name.removesuffix("_tail"), found)
        fit = [tail for tail in fit if _starts_at_the_end(tail, triangle)]
        if not fit or setting.name in work.typed:
            continue
        (value,), *rest = figures = [tuple(tail.values.values()) for tail in fit]
        if len(set(figures)) > 1:
            raise DataError(
                f"The tail could be {fit[0].place} or {fit[len(rest)].place}. Type the one to use "
                f"in {work.name_of(setting.name)}."
            )
        work.notes.append(f"{setting.label}: {value:g}, from {fit[0].place}.")
        given = Given(setting.name, setting.label, "figure", argument=setting.argument)
        work.use(given, joined(fit, fit[0].title, {}), setting.value(repr(value)))


def _starts_at_the_end(tail: Item, triangle: Item | None) -> bool:
    ((key, value),) = tail.values.items()
    if tail.kind != "by age" or math.isnan(key[0]):
        return True
    if not triangle or triangle.kind != "triangle":
        return False
    last = max(age for _, age in triangle.values)
    return bool(key[0] == last or (value == 1 and key[0] < last))
