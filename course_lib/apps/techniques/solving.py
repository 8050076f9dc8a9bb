"""Running a technique on a whole question, and all that the form and the command show of it."""

import warnings
from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from course_lib.apps.diagnose import quantities
from course_lib.apps.solved import require_not_read
from course_lib.apps.techniques.gather import Gathered, fitting, gather
from course_lib.apps.working import origins_of, working
from course_lib.core.errors import DataError, ReservingWarning
from course_lib.core.exhibit import Exhibit
from course_lib.core.markup import NOTHING, Html, notice
from course_lib.core.result import ReserveResult
from course_lib.lessons.catalogue import TECHNIQUES
from course_lib.lessons.kit.technique import Technique
from course_lib.readers.page.read import Page


@dataclass(frozen=True)
class SolvedTechnique:
    """A technique's result, with what it was given."""

    technique: Technique
    gathered: Gathered
    result: Any

    @property
    def exhibit(self) -> Exhibit:
        """The whole calculation."""
        return self.result.exhibit

    @property
    def origins(self) -> list[Hashable]:
        """The origins that can be worked one at a time."""
        if isinstance(self.result, ReserveResult):
            return list(self.result.triangle.origins)
        return origins_of(self.exhibit)

    def quantities(self) -> list[tuple[str, str]]:
        """The columns that a figure can be checked against, each after its title."""
        names = (name for name in quantities(self.result) if name in self.exhibit.columns)
        return [(self.exhibit.title_of(name), name) for name in names]

    def rows(self, quantity: str) -> list[tuple[str, str]]:
        """What a figure of that column can be for, each after its words. A total is ""."""
        column = self.exhibit.columns[quantity]
        if column.is_single:
            return [("all origins", "")]
        rows = column.rows
        total = [("the total", "")] * column.has_total
        return [*total, *((rows.named(k), str(label)) for k, label in enumerate(rows.labels))]

    def shown(self) -> Html:
        """The answer. A summary would say "reserve", where the exhibit tells IBNR from unpaid."""
        if not isinstance(result := self.result, ReserveResult):
            return result.render()
        warned = sum(map(notice, result.warnings), NOTHING)
        return warned + self.exhibit.parts[-1].render() + result.below_table()

    def working(self, origin: Hashable | None) -> Html:
        """Each step, for one origin or for all."""
        return working(self.result, origin).render()

    def export(self, path: Path, *, overwrite: bool, sources: Collection[bytes]) -> str:
        """Save the exhibit as formulas, though never over the `sources`."""
        from course_lib.apps.export import export_excel  # openpyxl is slow to load.

        require_not_read(path, sources)
        with warnings.catch_warnings(action="ignore", category=ReservingWarning):
            export_excel(self.exhibit, path, overwrite=overwrite)
        return f"Saved {path}, with the whole exhibit on one sheet."

    def export_offer(self) -> str:
        """What a workbook would hold."""
        return "The workbook has the whole exhibit, with live formulas."


def solve_technique(
    technique: Technique,
    page: Page,
    typed: Mapping[str, str | None],
    name_of: Callable[[str], str],
    read_file: Callable[[str], bytes],
    on_gathered: Callable[[Gathered], None] = lambda gathered: None,
) -> SolvedTechnique:
    """Run a technique. `on_gathered` sees its inputs first, so they can be shown with any fault."""
    texts = {name: text for name, text in typed.items() if text and text.strip()}
    with warnings.catch_warnings(action="ignore", category=ReservingWarning):
        on_gathered(gathered := gather(technique, page, texts, name_of, read_file))
        if not (technique.needs or gathered.arguments):
            some = ", ".join(name_of(given.name) for given in technique.takes)
            raise DataError(f"{technique.title} found nothing to work on. It takes: {some}.")
        try:
            return SolvedTechnique(technique, gathered, technique.run(**gathered.arguments))
        except DataError as error:
            raise DataError(named_as(str(error), technique, name_of)) from None


def named_as(message: str, technique: Technique, name_of: Callable[[str], str]) -> str:
    """A message with the technique's arguments named as its flags or its controls."""
    for name, item in technique.controls.items():
        for spelling in {name, item.argument or name}:
            message = message.replace(f"`{spelling}`", name_of(name))
    return message


def techniques_for(read: Callable[[], Page]) -> list[Technique]:
    """The first few techniques whose needs a page meets, if it can be read as one."""
    try:
        with warnings.catch_warnings(action="ignore", category=ReservingWarning):
            return fitting(read(), list(TECHNIQUES.values()))[:4]
    except DataError:
        return []
