"""A technique's arguments, from the page and from what is typed, with all that was left unused."""

import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from course_lib.apps.techniques.amounts import find_amounts
from course_lib.apps.techniques.choices import use_settings
from course_lib.apps.techniques.factors import use_factors, use_tails
from course_lib.apps.techniques.shapes import origins_of, shaped
from course_lib.apps.techniques.typed import ReadFile, advice
from course_lib.apps.techniques.work import Work
from course_lib.core.errors import DataError, listed
from course_lib.core.markup import NOTHING, Html, table
from course_lib.core.pattern import Pattern
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.phrases import BASIS
from course_lib.lessons.kit.settings import FROM_TABLE
from course_lib.lessons.kit.technique import Technique
from course_lib.readers.page.found import Item, Page, date_in
from course_lib.readers.page.names import DATE, name_in


@dataclass(frozen=True)
class Gathered:
    """What to run a technique with, and what to show beside its result."""

    arguments: dict[str, Any]
    shown: Html
    """Each input, where it came from, and its figures in brief."""
    notes: list[str]
    """What was worked out from the page."""
    cautions: list[str]
    """What was assumed, and the figures and instructions that were not used."""
    unused: int = 0
    """The number of things with figures on the page that were not used."""


def gather(
    technique: Technique,
    page: Page,
    typed: Mapping[str, str],
    name_of: Callable[[str], str],
    read_file: ReadFile | None = None,
) -> Gathered:
    """Find each Given on the page, unless it is typed. `name_of` names a control in a message."""
    texts = {n: text for n, text in typed.items() if (text or "").strip() not in ("", FROM_TABLE)}
    work = Work(technique, page, texts, name_of, read_file)
    found = find_amounts(work)
    origins = max(map(origins_of, found.values()), key=len, default=[])
    for given, item in found.items():
        work.use(given, item, shaped(item, given, page, origins, work.cautions))
        first = min(age for _, age in item.values) if given.shape == "triangle" else 0
        step = MONTHS[work.used[-1][2].development] if first else 0
        if first != step and given.kind != "factor" and "first_age" not in technique.controls:
            work.cautions.append(
                f"{item.place} starts at {first:g} months, but the working heads that age {step}."
            )
    use_settings(work, found)
    use_factors(work, found)
    use_tails(work, found)
    unused = work.unused()
    for item in unused:
        if (
            item.kind == "records"
            and item.fault
            and not texts.keys() - {s.name for s in technique.settings}
        ):
            raise DataError(f"The table {item.place} cannot be read{_fault(item)}.")
    for given in technique.needs:
        if (given.argument or given.name) not in work.arguments:
            others = [item.place + _fault(item) for item in unused]
            raise DataError(
                f"{technique.title}: the page has no “{given.label}”. Head it so. Or in "
                f"{name_of(given.name)}, give {advice(given)}, or the heading that it has."
                + (f" Found but not recognised: {listed(others, 12)}." if others else "")
            )
    cautions = [*map(_not_used, unused), *work.cautions, *_other_dates(work), *_other_claims(work)]
    notes, cautions = (list(dict.fromkeys(said)) for said in (work.notes, cautions))
    count = sum(item.kind != "text" for item in unused)
    return Gathered(work.arguments, _shown(work), notes, cautions, count)


def fitting(page: Page, techniques: Iterable[Technique]) -> list[Technique]:
    """The techniques whose needs the page meets: first those that run and leave least unused.

    One that declares no needs is run to find out.
    """
    page, ranks = replace(page, cumulative=page.cumulative is not False), []
    for technique in techniques:
        try:
            found = gather(technique, page, {}, str)
        except DataError:
            continue
        try:
            with warnings.catch_warnings(action="ignore"):
                technique.run(**found.arguments)
            fails = False
        except DataError:
            fails = True
        if technique.needs or not fails:
            ranks.append(((fails, found.unused, -len(technique.needs)), technique))
    return [technique for _, technique in sorted(ranks, key=lambda pair: pair[0])]


def _other_dates(work: Work) -> list[str]:
    """A caution for each date at which an answer is asked for, but no figure is valued."""
    if not work.page.valuation or {"valued_at", "months"} & work.technique.controls.keys():
        return []
    known = {work.page.valuation, *(item.date for _, item, _ in work.used)}
    ask = rf"(?i)\b(?:calculate|estimate|determine)\b[^.:]*?\b(?:as of|at)\s({DATE})"
    return [
        f"The question asks about {date}, but the answer is as of {work.page.valuation.date()}."
        for date in re.findall(ask, work.page.text)
        if date_in(date) not in known
    ]


def _other_claims(work: Work) -> list[str]:
    """A caution if a method on paid claims is asked for and none are used, or so for reported."""
    used = {tag for label, _, _ in work.used for tag in name_in(label).tags}
    return [
        f"The question names a method on {basis} claims, but no {basis} claims are used."
        for basis in re.findall(BASIS, " ".join(work.page.text.lower().split()))
        if basis not in used and used & {"paid", "reported"}
    ]


def _fault(item: Item) -> str:
    return f", as {item.fault}" if item.fault else ""


def _not_used(item: Item) -> str:
    if item.kind == "text":
        return f"Not followed: {item.place}. If it bears on the answer, type what it says."
    return f"Not used: {item.place}{_fault(item)}."


def _shown(work: Work) -> Html:
    rows, whole = [], [item.sources for _, item, v in work.used if isinstance(v, Triangle)]
    used = [u for u in work.used if u[1].sources not in whole or not isinstance(u[2], pd.Series)]
    for _, item, value in used:
        places = (part.place if part.line else "typed" for part in item.sources)
        rows.append((listed(dict.fromkeys(places)), _in_brief(value)))
    labels = pd.Index([label for label, _, _ in used], name="Input")
    return table(pd.DataFrame(rows, labels, ["From", "Figures"])) if rows else NOTHING


def _in_brief(value: Any) -> str:
    def figures(values: Iterable[float]) -> str:
        return "; ".join(f"{round(x, 4):,.12g}" if abs(x) >= 1 else f"{x:.4g}" for x in values)

    if isinstance(value, Triangle):
        span = f"{value.origins[0]} to {value.origins[-1]}, {value.shape[1]} ages"
        return f"{span}. Latest: {figures(value.diagonal)}"
    if isinstance(value, Pattern):
        return f"Age to age: {figures(value.f)}. Tail: {figures([value.tail])}"
    if isinstance(value, pd.DataFrame):
        return f"{len(value)} rows of: {' | '.join(value.columns)}"
    if isinstance(value, pd.Series):
        keys = [str(key).removesuffix(" 00:00:00") for key in value.index]
        return "; ".join(f"{key}: {figures([v])}" for key, v in zip(keys, value, strict=True))
    return figures([value]) if isinstance(value, int | float) else str(value)
