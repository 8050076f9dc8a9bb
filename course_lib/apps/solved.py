"""A method's result on a user's table, as the command and the form show it."""

import warnings
from collections.abc import Collection, Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from course_lib.apps.working import working
from course_lib.core.arrays import Mask
from course_lib.core.errors import DataError, ReservingWarning, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.markup import (
    NOTHING,
    Html,
    formatted,
    notice,
    paragraph,
    suitable_decimals,
    table,
)
from course_lib.core.result import ReserveResult
from course_lib.lessons.catalogue import METHODS
from course_lib.lessons.kit.lesson import Method, Sheet
from course_lib.lessons.kit.settings import DISCOUNT, PRIOR_OR_ITS_PARTS
from course_lib.lessons.kit.steps import numbered
from course_lib.readers.inputs import Inputs

_MOST_CELLS = 2500
_MOST_PAST_THE_END = 12


@dataclass(frozen=True)
class Solved:
    """A method's result, with the table and the settings that it came from."""

    method: Method
    inputs: Inputs
    values: dict[str, Any]
    result: Any
    notes: list[str]
    only: Mask | None = None
    """The origins that were given a premium or a prior, if not all were. No other is shown."""

    @property
    def has_reserve(self) -> bool:
        """Whether there is a reserve, as a test and an average of link ratios have not."""
        return isinstance(self.result, ReserveResult) and not self.inputs.ratios_only

    @property
    def origins(self) -> list[Hashable]:
        """The origins that the result speaks for."""
        return [self.inputs.triangle.origins[i] for i in np.flatnonzero(self._rows)]

    @property
    def discounting(self) -> dict[str, float]:
        """The rate and the timing, if a rate was given."""
        return {s.name: self.values[s.name] for s in DISCOUNT if s.name in self.values}

    @property
    def exhibit(self) -> Exhibit | None:
        """The result's exhibit, if it has one, with the origins that it speaks for."""
        exhibit = getattr(self.result, "exhibit", None)
        return exhibit if exhibit is None or self.only is None else exhibit.only(self.only)

    @property
    def _rows(self) -> Mask:
        return np.ones(self.inputs.triangle.shape[0], bool) if self.only is None else self.only

    @property
    def _places(self) -> int:
        return max(2, suitable_decimals(self.result.completed[:, -1]))

    def shown(self) -> Html:
        """The result, with amounts to at least two decimals, and any present value."""
        result = self.result
        if not isinstance(result, ReserveResult):
            return result.render()
        shown = sum(map(notice, result.warnings), NOTHING)
        if not self.has_reserve:
            average = f"The factors are {self.values['average']} averages."
            return (
                shown
                + result.pattern.render()
                + paragraph(
                    f"{average} Link ratios alone give no reserve: for one, add the latest amounts."
                )
            )
        if self.only is None:
            shown += result.summary_table(self._places) + result.below_table()
        else:
            frame = result.summary().iloc[:-1][self.only]
            places = {name: 3 if name == "credibility" else self._places for name in frame}
            shown += table(frame, places, caption=result.method) + paragraph(
                f"This is for origin {listed(self.origins)} alone, as the others have no premium "
                "or prior. It is not the total reserve."
            )
        if self.only is None and (paid := self.inputs.lone.get("paid")) is not None:
            unpaid = formatted(result.ultimate.sum() - paid, self._places)
            shown += paragraph(
                f"The reserve above is on top of the incurred amounts. The ultimate less "
                f"{self.inputs.names['paid']}, {formatted(paid, self._places)}, leaves {unpaid} "
                "unpaid."
            )
        if self.discounting:
            value = result.discounted_reserve(**self.discounting)[self._rows].sum()
            rate = f"{100 * self.values['rate']:g}%"
            shown += paragraph(f"Present value at {rate}: {formatted(value, self._places)}")
        return shown

    def remarks(self) -> list[str]:
        """What was used, assumed or left out on the way, to be shown beside the result."""
        return [*self.notes, *self.inputs.warnings, *self.inputs.cautions]

    def projection(self) -> Html:
        """The completed triangle under the file's own headings, where the method makes one."""
        result, inputs = self.result, self.inputs
        if not self.has_reserve or (inputs.latest_only and not inputs.pattern):
            return NOTHING
        cells, (count, width) = result.projected, inputs.triangle.shape
        if count * min(cells.shape[1], width + _MOST_PAST_THE_END) > _MOST_CELLS:
            return paragraph("The projected cells are too many to show. The workbook has them.")
        if inputs.latest_only:
            cells = cells.where(np.arange(cells.shape[1]) >= inputs.triangle.ages[:, None])
        own = [inputs.heading(0, j) for j in range(width)]
        if not inputs.latest_only and own[0] == inputs.heading(count - 1, 0):
            cells.columns = pd.Index([*own, *(f"+{k + 1}" for k in range(cells.shape[1] - width))])
        caption = "Cumulative amounts, projected past the latest diagonal"
        marks = {"projected": result.future[self._rows]}
        if cells.shape[1] > width + _MOST_PAST_THE_END:
            kept = [*range(width + 4), -1]  # A long tail shows only how it starts and ends.
            cells = cells.iloc[:, kept].rename(columns={cells.columns[-1]: "Ultimate"})
            marks = {"projected": marks["projected"][:, kept]}
        return table(cells[self._rows], self._places, caption=caption, marks=marks)

    def cash_flows(self) -> Html:
        """The payments by future period."""
        result = self.result
        if not self.has_reserve:
            return NOTHING
        if self.inputs.latest_only and not self.inputs.pattern:
            return paragraph("With no factors, nothing says when the reserve will be paid.")
        flows = result.cash_flows
        if self.only is not None:
            cells = result.future & self.only[:, None]
            flows[:] = np.bincount(
                result.periods_ahead[cells] - 1, result.payments[cells], len(flows)
            )
        return table(flows.to_frame(), 2, caption="Cash flows")

    def working(self, origin: Hashable | None) -> Html:
        """Each step, for one origin or for all that the result speaks for."""
        result = self.result
        if self.inputs.ratios_only and self.method.from_link_ratios:
            return numbered(self.method.from_link_ratios(result))
        if origin is not None and not self._rows[result.triangle.row_of(origin)]:
            raise DataError(f"Origin {origin} has no premium or prior. Give it one.")
        each = self.origins if origin is None and self.only is not None else [origin]
        return sum((working(result, i, **self.discounting).render() for i in each), NOTHING)

    def export(self, path: Path, *, overwrite: bool, sources: Collection[bytes]) -> str:
        """Save the workbook of formulas, though never over the `sources`, and say what it holds."""
        from course_lib.apps.export import SETTINGS, export_excel  # openpyxl is slow to load.

        require_not_read(path, sources)
        if self.inputs.ratios_only or (self.inputs.latest_only and not self.inputs.pattern):
            raise DataError("A workbook needs amounts, with either their triangle or factors.")
        own = self.method.sheet
        asked = [self.method.name] if own and self.only is None else []
        given = {name: value for name, value in self.values.items() if asked or name in SETTINGS}
        if not asked and (self.only is not None or "loss_ratio" not in given):
            unfit = PRIOR_OR_ITS_PARTS if self.only is not None else PRIOR_OR_ITS_PARTS[:1]
            given = {k: v for k, v in given.items() if all(k != setting.name for setting in unfit)}
        with warnings.catch_warnings(action="ignore", category=ReservingWarning):
            names = export_excel(self.inputs, path, methods=asked, overwrite=overwrite, **given)
        message = f"Saved {path}, with the sheets {', '.join(names)}."
        if own is None or not (own.in_every_workbook or own.name in names):
            message += f" It has no formulas for this method, {self.method.title}."
        for sheet in self._sheets if own is None or own.in_every_workbook else ():
            if sheet.needs and sheet.name not in names:
                message += f" A {sheet.name} sheet needs {sheet.needs}."
        return message

    def export_offer(self) -> str:
        """What a workbook would hold."""
        names = ", ".join(sheet.name for sheet in self._sheets)
        return f"The workbook has live formulas, with present values, for: {names}."

    @property
    def _sheets(self) -> list[Sheet]:
        sheets = (method.sheet for method in METHODS.values())
        return [s for s in sheets if s and (s.in_every_workbook or s is self.method.sheet)]


def require_not_read(path: Path, sources: Collection[bytes]) -> None:
    """Refuse to save over a file that was read."""
    if (target := path.expanduser()).is_file() and target.read_bytes() in sources:
        raise DataError(
            f"{path} is the file that was read, and the workbook would replace it. "
            "Choose another name."
        )
