"""A technique's arguments, from the page and from what is typed, with all that was left unused."""

import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from course_lib.apps.techniques.derived import completed, relatives
from course_lib.apps.techniques.factors import factors_for, tail_for
from course_lib.apps.techniques.matching import (
    candidates,
    is_factors,
    names_of,
    reform_factors,
    subject,
    the_one,
    with_dates_told,
)
from course_lib.apps.techniques.patterns import is_tail
from course_lib.apps.techniques.shapes import accumulated, checked, origins_of, shaped
from course_lib.apps.techniques.typed import ReadFile, advice, typed_items
from course_lib.apps.techniques.units import in_one_unit, times
from course_lib.core.errors import DataError, listed
from course_lib.core.markup import NOTHING, Html, table
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.settings import FROM_TABLE
from course_lib.lessons.kit.technique import Given, Technique
from course_lib.readers.page.found import Item, Page
from course_lib.readers.page.names import name_in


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
    texts = {name: text for name, text in typed.items() if text and text.strip()}
    return _Gathering(technique, page, texts, name_of, read_file).gathered()


def fitting(page: Page, techniques: Iterable[Technique]) -> list[Technique]:
    """The techniques whose needs the page meets, those that run and leave least unused first."""
    ranked = []
    for technique in techniques:
        runs = None
        try:
            found = gather(
                technique, replace(page, cumulative=page.cumulative is not False), {}, str
            )
            runs = False
            with warnings.catch_warnings(action="ignore"):
                runs = bool(technique.run(**found.arguments))
        except DataError:
            if runs is None or not technique.needs:
                continue
        ranked.append(((not runs, found.unused, -len(technique.needs)), technique))
    return [technique for _, technique in sorted(ranked, key=lambda pair: pair[0])]


@dataclass
class _Gathering:
    technique: Technique
    page: Page
    typed: dict[str, str]
    name_of: Callable[[str], str]
    read_file: ReadFile | None
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    arguments: dict[str, Any] = field(default_factory=dict)
    used: list[tuple[str, Item, Any]] = field(default_factory=list)
    """Each input's label, its item and its value."""
    compared: list[Item] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.givens = [*self.technique.needs, *self.technique.takes]
        self.items = with_dates_told(self.page.items, self.givens)

    def gathered(self) -> Gathered:
        for setting in self.technique.settings:
            text = self.typed.get(setting.name, FROM_TABLE).strip()
            if text.lower() not in (FROM_TABLE, "none") or text in setting.choices:
                self.arguments[setting.argument or setting.name] = setting.value(text)
        found = self._found()
        origins = max(map(origins_of, found.values()), key=len, default=[])
        for given in self.givens:
            item = found.get(given.name) or self._reform(given, origins)
            if item:
                self._use(given, item, shaped(item, given, self.page, origins, self.cautions))
        self._factors(found)
        self._tails(found)
        for given in self.technique.needs:
            if (given.argument or given.name) not in self.arguments:
                self._missing(given)
        unused = self._unused()
        cautions = self.cautions + [_not_used(item) for item in unused]
        notes, cautions = (list(dict.fromkeys(texts)) for texts in (self.notes, cautions))
        count = sum(item.kind != "text" for item in unused)
        return Gathered(self.arguments, self._shown(), notes, cautions, count)

    def _candidates(self, given: Given) -> list[Item]:
        text = self.typed.get(given.name, "")
        if text.strip().lower() == "none":
            return []
        if text.strip().lower() in ("", FROM_TABLE):
            return candidates(given, self.items, self.givens)
        try:
            return typed_items(text, given, self.page, self.read_file)
        except DataError as error:
            raise DataError(f"{self.name_of(given.name)}: {error}") from None

    def _found(self) -> dict[str, Item]:
        """The item for each Given but the factors: cumulative, in one unit, or worked out."""
        own = [given for given in self.givens if not is_factors(given)]
        families = {given: [self._own(g) for g in relatives(given)] for given in own}
        found: dict[Given, Item] = {}
        for given in dict.fromkeys([*own, *(g for family in families.values() for g in family)]):
            try:
                if item := the_one(self._candidates(given), given, self.name_of(given.name)):
                    found[given] = accumulated(checked(item, given), given, self.page)
            except DataError:
                if given in own:
                    raise
        for family in families.values():  # Average case matters only if it must give case.
            if len(family) > 3 and sum(g in found for g in family[:3]) > 1:
                found = {g: item for g, item in found.items() if g in own or g not in family[3:]}
        money = [
            item
            for g, item in found.items()
            if g.kind == "amount"
            and g.shape not in ("records", "changes")
            and "exposure" not in item.name.tags
        ]
        scaled = in_one_unit(money, self.page, self.notes, self.cautions)
        for given, item in found.items():
            found[given] = scaled.get(item, item)
            if given.kind == "count" and (item.unit or 1) > 1:
                self.cautions.append(
                    f"The counts in {item.place} are multiplied by {item.unit:,g}."
                )
                found[given] = times(item, item.unit or 1)
        result = {given.name: found[given] for given in own if given in found}
        for given, family in families.items():
            if family and self.typed.get(given.name, "").strip().lower() != "none":
                items = [found.get(g) for g in family]
                if all(items[:3]) and not all(item and item.line for item in items[:3]):
                    continue  # What is typed outranks the page, and need not agree with it.
                made = completed(family, items)[family.index(given)]
                if made and given not in found:
                    self.notes.append(f"{given.label} = {made.title}.")
                    result[given.name] = made
                elif all(items[:3]) and not any(i and i.is_calendar for i in items):
                    self.compared += [item for item in items[:3] if item]
        return result

    def _own(self, relative: Given) -> Given:
        """The technique's own Given for a quantity, so that what is typed for it counts."""
        name = name_in(relative.label)
        alike = (g for g in self.givens if g.shape == relative.shape and name == names_of(g)[0])
        return relative if relative in self.givens else next(alike, relative)

    def _reform(self, given: Given, origins: list[Hashable]) -> Item | None:
        """Factors by origin, from a reform's date and effect, if no Given takes those as they are."""
        is_wanted = names_of(given)[0].tags == {"reform", "factor"} and given.name not in self.typed
        changes = Given(given.name, "Reform", "changes", kind="rate")
        if (
            is_wanted
            and origins
            and not any(
                g.shape == "changes" and "reform" in names_of(g)[0].tags for g in self.givens
            )
        ):
            found = candidates(changes, self.items, [])
            if item := the_one(found, changes, self.name_of(given.name)):
                self.notes.append(f"{given.label} are worked out from {item.place}.")
                return reform_factors(checked(item, changes), origins)
        return None

    def _developed(self, found: dict[str, Item]) -> Given | None:
        """The Given to which the settings `factors` and `tail` apply, if that is known."""
        triangles = [g for g in self.givens if g.shape == "triangle" and g.kind == "amount"]
        named = [g for g in self.givens if g.name == self.technique.develops]
        at_hand = [g for g in triangles if g.name in found]
        return named[0] if named else at_hand[0] if len(at_hand) == 1 else None

    def _factors(self, found: dict[str, Item]) -> None:
        wanted = [given for given in self.givens if is_factors(given)]
        if not wanted and "factors" in self.technique.controls and "factors" not in self.arguments:
            of = self._developed(found) or Given("", "", "triangle")
            wanted = [Given("factors", f"{of.label} factors".strip(), "pattern", of=of.name)]
        unnamed = [item for item in self.items if subject(item.name) in (set(), {"average"})]
        at_hand = {given.of for given in wanted if given.of in found} or {g.of for g in wanted}
        served = set()
        for given in wanted:
            items = self._candidates(given)
            if given.name not in self.typed:
                if given.of in at_hand and (
                    len(at_hand) == 1 or any(not is_tail(i) for i in items)
                ):
                    is_named = any(not is_tail(item) for item in items)
                    items += [
                        i
                        for i in unnamed
                        if i not in items and (is_tail(i) or not is_named) and i.kind != "triangle"
                    ]
                if given.shape == "by age":  # A row of CDFs or of shares, with its own ages.
                    form = "percent" if given.kind == "rate" else "cdf"
                    items = (
                        items
                        if any(i.kind == "by age" and form in i.name.tags for i in items)
                        else []
                    )
                typed_instead = any(g.of == given.of and g.name in self.typed for g in wanted)
                items = [] if given.of in served or typed_instead else items
            if {f"{given.of}_tail", "tail"} & self.typed.keys() and given.shape == "pattern":
                items = [item for item in items if not is_tail(item) or not item.line]
            amounts = found.get(given.of) or max(
                found.values(), key=lambda i: len(origins_of(i)), default=None
            )
            if made := factors_for(given, items, amounts, self.page, self.cautions):
                self._use(given, *made)
                served |= {given.of} if given.shape == "by age" else set()

    def _tails(self, found: dict[str, Item]) -> None:
        """A tail on the page, for each setting of a tail that is not typed."""
        unused = self._unused()
        tails = [item for item in unused if is_tail(item) and subject(item.name) is not None]
        settings = [s for s in self.technique.settings if s.name.endswith("tail")]
        for setting in (s for s in settings if s.name not in self.typed):
            of = self._developed(found) if setting.name == "tail" else None
            names = [name.tags for name in names_of(of)] if of else []
            own = subject(name_in(setting.label)) or frozenset()
            others = [subject(name_in(s.label)) for s in settings if s is not setting]
            fit = [
                t
                for t in tails
                if (s := subject(t.name)) and (s == own or s in names) and s not in others
            ]
            fit = fit or [t for t in tails if own and (subject(t.name) or own) > own]
            if not own or "tail" not in self.technique.controls:
                fit = fit or [t for t in tails if not subject(t.name)]
            triangle = found.get(of.name if of else setting.name.removesuffix("_tail"))
            triangle = triangle or next((i for i in found.values() if i.kind == "triangle"), None)
            if tail := tail_for(fit, triangle, self.name_of(setting.name)):
                value = setting.value(repr(next(iter(tail.values.values()))))
                self.notes.append(f"{setting.label}: {value:g}, from {tail.place}.")
                self.arguments[setting.argument or setting.name] = value
                self.used.append((setting.label, tail, value))

    def _use(self, given: Given, item: Item, value: Any) -> None:
        self.arguments[given.argument or given.name] = value
        self.used.append((given.label, item, value))
        known = frozenset().union(*(n.words for g in self.givens for n in names_of(g)), {"gross"})
        self.cautions += item.doubts
        for part in item.parts or [item]:
            self.cautions += part.doubts
            spare = sorted(part.name.words - known - {"combined"})
            if spare and given.name not in self.typed and given.shape != "records":
                self.cautions.append(
                    f"{part.place} is used for {given.label.lower()}. No heed is paid to the "
                    f"words: {listed(spare)}."
                )

    def _unused(self) -> list[Item]:
        """The items that gave nothing. A table counts through its columns, if it has any."""
        used = [part for _, item, _ in self.used for part in item.parts or [item]]
        used += [part for item in self.compared for part in item.parts or [item]]
        in_tables = {cell for item in used if item.kind == "records" for cell in item.cells}
        in_columns = {cell for item in self.page.items if item.values for cell in item.cells}
        return [
            item
            for item in self.page.items
            if item not in used
            and not in_tables & set(item.cells)
            and not (
                item.kind == "records"
                and all(
                    c in in_columns or c.role != "unused" or not c.is_number for c in item.cells
                )
                and in_columns & set(item.cells)
            )
        ]

    def _missing(self, given: Given) -> None:
        unused = self._unused()
        found = [item.place + f", as {item.fault}" * bool(item.fault) for item in unused]
        raise DataError(
            f"{self.technique.title} needs {given.label.lower()}. On the page, head it "
            f"“{given.label}”. Or in {self.name_of(given.name)}, give {advice(given)}, or the "
            "heading that it has on the page."
            + f" Found but not recognised: {listed(found, 12)}."
            * bool(found)
        )

    def _shown(self) -> Html:
        rows = []
        for _, item, value in self.used:
            places = (part.place if part.line else "typed" for part in item.parts or [item])
            rows.append((listed(dict.fromkeys(places)), _in_brief(value)))
        labels = pd.Index([label for label, _, _ in self.used], name="Input")
        return table(pd.DataFrame(rows, labels, ["From", "Figures"])) if rows else NOTHING


def _not_used(item: Item) -> str:
    if item.kind == "text":
        return f"Not followed: {item.place}. If it bears on the answer, type what it says."
    return f"Not used: {item.place}" + f", as {item.fault}" * bool(item.fault) + "."


def _in_brief(value: Any) -> str:
    def figures(values: Iterable[float]) -> str:
        return "; ".join(f"{round(figure, 4):,.12g}" for figure in values)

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
    return figures([value])
