"""The Excel workbook while the lessons write to it, and the sheets that they share."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, by_origin
from course_lib.core.errors import DataError, listed
from course_lib.core.markup import suitable_decimals
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.page import FACTOR, PERCENT, WHOLE, Block, Page
from course_lib.readers.inputs import Inputs

_NOUNS = {"prior": "prior ultimate", "premiums": "premium", "loss_ratio": "loss ratio"}


@dataclass(frozen=True)
class PatternCells:
    """Where the pattern is worked out, for the methods that build on it."""

    latest: Callable[[int], str]
    to_ultimate: Callable[[int], str]
    """The cells of one origin, by its row."""
    beta: Callable[[int], str]
    """The cell of one column's share paid."""
    width: int
    """The columns of the pattern, which may be more than the triangle's."""
    basis: Block
    """See `write_basis`."""


class Book:
    """The sheets so far. `base` is the result whose pattern the other methods use."""

    cells: PatternCells
    """Set by the sheet of `base`, which is written first."""

    def __init__(
        self, inputs: Inputs, base: Any, settings: Mapping[str, Any], asked: Collection[str]
    ) -> None:
        self.inputs, self.triangle, self.base = inputs, inputs.triangle, base
        self.settings = settings
        self.asked = asked
        """The sheets that the user asked for, beyond those of every workbook."""
        self.pages: list[Page] = []
        self.columns: dict[str, tuple[Block, int]] = {}
        """For each heading of the summary, the block and the column that it repeats."""
        self.notes: dict[str, bool] = {}
        """Each note for the summary, and whether to warn of it too."""
        self._amounts = base.completed
        self.summary = self.page("Summary", "Claims reserves")
        self.data = _write_data(
            self.page("Data"),
            self.triangle,
            cumulative=inputs.given_cumulative,
            latest_only=inputs.latest_only,
        )

    def page(self, name: str, title: str = "", *, squares: bool = False) -> Page:
        """A new sheet. One with `squares` of amounts gets wider columns."""
        self.pages.append(page_for(self._amounts, name, title or name, squares=squares))
        return self.pages[-1]

    def given(self, *names: str) -> dict[str, Any]:
        """Those of these settings that the user gave, as a method's keyword arguments."""
        return {name: self.settings[name] for name in names if self.settings.get(name) is not None}

    def prior(self, sheet: str) -> dict[str, Any]:
        """The prior, or premiums and a loss ratio. Nothing, if the sheet cannot have them."""
        parts = any(self.settings[name] is not None for name in ("premiums", "loss_ratio"))
        if parts and self.settings["prior"] is not None:
            raise DataError("Give `prior`, or `premiums` and `loss_ratio`, but not both.")
        if not parts and self._given_or_found("prior") is not None:
            return self.by_origin(sheet, "prior")
        return self.by_origin(sheet, "premiums", "loss_ratio")

    def by_origin(self, sheet: str, *names: str) -> dict[str, Array]:
        """These settings for every origin, or nothing. The caller's outrank the table's."""
        given, origins = {name: self._given_or_found(name) for name in names}, self.triangle.origins
        if any(values is None for values in given.values()):
            idle = not self.asked and any(self.settings[name] is not None for name in names)
            if idle or sheet in self.asked:
                both = "both " * (len(names) > 1)
                raise DataError(f"The {sheet} sheet needs {both}`{'` and `'.join(names)}`.")
            return {}
        for name, values in given.items():
            if isinstance(values, pd.Series) and (
                gaps := [o for o in values.index[values.isna()] if o in origins]
            ):
                fault = f"origin {listed(gaps)} has no {_NOUNS[name]}"
                self.notes[f"There is no {sheet} sheet: {fault}."] = True
                return {}
        return {name: by_origin(values, origins, _NOUNS[name]) for name, values in given.items()}

    def _given_or_found(self, name: str) -> Any:
        inputs, own = self.inputs, self.settings[name]
        found = {
            "prior": inputs.prior,
            "premiums": inputs.premiums,
            "loss_ratio": inputs.loss_ratios,
        }
        return found[name] if own is None else own


def page_for(amounts: Array, name: str, title: str, *, squares: bool = False) -> Page:
    """A sheet whose format and columns suit these amounts, and their totals by column."""
    known = np.nan_to_num(amounts)
    places = max(suitable_decimals(amounts), 0 if known.max() > 1e5 else 2)
    digits = len(f"{np.abs(known).sum(axis=0).max():,.{places}f}")
    width = max(15, 2 * digits + 2 if squares else digits + 3)
    return Page(name, title, f"#,##0{'.' * bool(places)}{'0' * places}", width)


def _write_data(page: Page, triangle: Triangle, *, cumulative: bool, latest_only: bool) -> Block:
    """The amounts as inputs. Returns the cumulative ones, as other sheets refer to them."""
    origins, columns = triangle.origins, range(triangle.shape[1])
    cells = np.argwhere(triangle.observed).tolist()
    if latest_only:
        cells = [[i, age] for i, age in enumerate(triangle.ages.tolist())]
    kind = "Latest" if latest_only else "Cumulative" if cumulative else "Incremental"
    by = f"by origin {triangle.period} and development {triangle.development}"
    given = page.block(f"{kind} amounts, {by}", origins, columns)
    values = triangle.values if cumulative else triangle.increments
    for i, j in cells:
        page.put(given, i, j, float(f"{values[i, j]:.15g}"), look="input")
    if cumulative:
        return given.away
    added = page.block("Cumulative amounts", origins, columns)
    for i, j in cells:
        page.formula(added, i, j, f"SUM({given.span((i, 0), (i, j))})")
    return added.away


def write_basis(page: Page, triangle: Triangle, rate: float, timing: float) -> Block:
    """The rate, the timing and the length of a period, in that order."""
    labels = ["Annual effective rate", "Timing within a period", "Years in a period"]
    basis = page.block("Discounting", labels)
    page.put(basis, 0, 0, rate, PERCENT, "input")
    page.put(basis, 1, 0, timing, "0.00", "input")
    page.formula(basis, 2, 0, f"{MONTHS[triangle.development]}/12", "0.0000")
    page.note("A timing of 0.5 is midway through the period, and 1 is its end.")
    return basis


def write_discounting(
    page: Page, triangle: Triangle, basis: Block, width: int, payment: Callable[[int, int], str]
) -> Block:
    """Discount the formula `payment(i, j)` of each future cell, in `width` columns and a tail.

    Returns the reserves and their present values.
    """
    count, origins, ages = triangle.shape[0], triangle.origins, triangle.ages.tolist()
    rate, timing, length = (basis.at(k, 0, fixed=True) for k in range(3))
    ahead = np.maximum(triangle.calendar(width + 1) - triangle.now, 1)
    headings = [*range(width), "Tail"]
    payments = page.block("Future payments", origins, headings)
    due = page.block(f"When each is paid, in {triangle.development}s from now", origins, headings)
    for i in range(count):
        for j in range(ages[i] + 1, width + 1):
            page.formula(payments, i, j, payment(i, j), look="projected")
            page.put(due, i, j, int(ahead[i, j]), WHOLE)

    periods = int(ahead.max())
    labels = triangle.calendar_labels(range(triangle.now + 1, triangle.now + 1 + periods))
    headings = ["Period", "Payments", "Years to payment", "Discount factor", "Present value"]
    corner = str(labels.name).capitalize()
    flows = page.block("Cash flows", [*labels.tolist(), "Total"], headings, corner)
    all_due, all_paid = (b.span((0, 0), (count - 1, width), fixed=True) for b in (due, payments))
    for k in range(periods):
        page.put(flows, k, 0, k + 1, WHOLE)
    page.column(flows, 1, periods, lambda k: f"SUMIF({all_due},{flows.at(k, 0)},{all_paid})")
    page.column(flows, 2, periods, lambda k: f"({flows.at(k, 0)}-1+{timing})*{length}", "0.000")
    page.column(flows, 3, periods, lambda k: f"1/(1+{rate})^{flows.at(k, 2)}", FACTOR)
    page.column(flows, 4, periods, lambda k: f"{flows.at(k, 1)}*{flows.at(k, 3)}")
    page.totals(flows, periods, [1, 4])

    def future(block: Block, i: int) -> str:
        return block.span((i, ages[i] + 1), (i, width))

    def value(i: int) -> str:
        return (
            f"SUMPRODUCT({future(payments, i)}/(1+{rate})^(({future(due, i)}-1+{timing})*{length}))"
        )

    by_origin = page.block("By origin", [*origins, "Total"], ["Reserve", "Present value"])
    page.column(by_origin, 0, count, lambda i: f"SUM({future(payments, i)})")
    page.column(by_origin, 1, count, value)
    page.totals(by_origin, count, [0, 1])
    return by_origin.away
