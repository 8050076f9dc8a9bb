"""The state of one gathering: what has been used so far, and what must be said of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from course_lib.apps.techniques.matching import candidates, names_of, with_dates_told
from course_lib.apps.techniques.typed import ReadFile, typed_items
from course_lib.core.errors import DataError, listed
from course_lib.lessons.kit.technique import Given, Technique
from course_lib.readers.page.found import Item, Page


@dataclass
class Work:
    """`typed` has only the controls that are filled in."""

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
    """Items that only confirmed others, and instructions that were followed in full."""
    averaging: dict[str, Any] = field(default_factory=dict)
    """The `average` and `latest` for a triangle of link ratios, if they are chosen."""

    def __post_init__(self) -> None:
        self.givens = [*self.technique.needs, *self.technique.takes]
        self.items = with_dates_told(self.page, self.givens, self.cautions)

    def is_none(self, name: str) -> bool:
        """Whether the reader said to ignore what the page has for a control."""
        return self.typed.get(name, "").strip().lower() == "none"

    def candidates(self, given: Given) -> list[Item]:
        """What is typed for a Given, or else all that has its name on the page."""
        if given.name not in self.typed:
            return candidates(given, self.items, self.givens)
        if self.is_none(given.name):
            return []
        faults = []
        for own in dict.fromkeys([given, *(g for g in self.givens if g.name == given.name)]):
            try:  # One control may serve several shapes, and its text need suit only one.
                found = typed_items(self.typed[given.name], own, self.page, self.read_file)
            except DataError as error:
                faults.append(error)
            else:
                return found if own is given else []
        raise DataError(f"{self.name_of(given.name)}: {faults[0]}")

    def use(self, given: Given, item: Item, value: Any) -> None:
        """Hand over an argument, with the doubts that go with it."""
        self.arguments[given.argument or given.name] = value
        self.used.append((given.label, item, value))
        known = {word for g in self.givens for name in names_of(g) for word in name.words}
        known |= names_of(given)[0].words
        self.cautions += item.doubts
        for part in item.sources:
            self.cautions += part.doubts
            spare = sorted(
                part.name.words - known - {"gross", "combined", "use", "cost", "average"}
            )
            if (
                spare
                and part.kind != "text"
                and given.name not in self.typed
                and given.shape != "records"
            ):
                self.cautions.append(
                    f"{part.place} is used, with no heed to the words: {listed(spare)}."
                )

    def unused(self) -> list[Item]:
        """The items that gave nothing. A table counts only for figures that no column holds."""
        items = [item for _, item, _ in self.used] + self.compared
        used = [part for item in items for part in item.sources]
        whole = {cell for item in used if item.kind == "records" for cell in item.cells}
        return [
            item
            for item in self.page.items
            if item not in used
            and not whole & set(item.cells)
            and (
                item.kind != "records"
                or any(c.role == "unused" and c.is_number for c in item.cells)
            )
        ]
