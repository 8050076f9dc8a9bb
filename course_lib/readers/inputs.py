"""A user's table as it was understood."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from course_lib.core.markup import NOTHING, Displayed, Html, notice, paragraph, table
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle
from course_lib.readers.triangle.factors import Factors
from course_lib.readers.triangle.latest import Latest


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Inputs(Displayed):
    """A table as `read_inputs` understood it. What the table does not give is None.

    Attributes
    ----------
    triangle : Triangle
        The amounts.
    latest_only : bool
        Whether the table gave latest amounts alone. The earlier cells of `triangle` are then
        worked back from the factors, and are not data: use it only together with `pattern`.
    ratios_only : bool
        Whether the table gave link ratios alone. Each origin of `triangle` then starts at 1.
    pattern : Pattern or None
        The table's development factors, with any tail.
    premiums : Series or None
        Premiums or exposures by origin, with NaN for an origin that has none.
    loss_ratios : Series or None
        Expected loss ratios by origin, as fractions, with NaN likewise.
    prior : Series or None
        Prior ultimates by origin, with NaN likewise.
    notes : tuple of str
        What was left out, put in order or assumed.
    warnings : tuple of str
        The choices that you should check. Each was also raised as a warning.
    """

    triangle: Triangle
    latest_only: bool = False
    pattern: Pattern | None = None
    premiums: pd.Series | None = None
    loss_ratios: pd.Series | None = None
    prior: pd.Series | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    given_cumulative: bool = True
    cautions: tuple[str, ...] = ()
    """Those of the notes that could change a result, and so are shown beside it."""
    ratios_only: bool = False
    latest_amounts: Latest | None = None
    given_to_ultimate: bool = False
    """Whether `pattern` was worked out from factors to ultimate."""
    names: Mapping[str, str] = field(default_factory=dict)
    """The table's own name for its factors, premiums, loss ratios and priors."""
    faults: Mapping[str, str] = field(default_factory=dict)
    """Why one of those was not kept."""
    lone: Mapping[str, float] = field(default_factory=dict)
    """Single numbers: a premium or prior with no origin, a tail, and all that has been paid."""
    unused: tuple[str, ...] = ()
    """For each list that is not used, the words that would give it a ROLE."""
    heading: Callable[[int, int], str] = lambda i, j: str(j)
    """The file's heading for origin i's column j."""

    @property
    def leaves_something(self) -> bool:
        """Whether the table has figures that were not read."""
        return bool(self.unused) or any("not used" in note for note in self.cautions)

    def with_factors(self, factors: list[float]) -> Self:
        """Latest amounts with these age-to-age factors, in place of any in the table."""
        assert self.latest_amounts
        cautions: list[str] = []
        given = Pattern.from_factors(factors).f
        triangle, pattern = self.latest_amounts.with_factors(Factors(given), cautions)
        return replace(
            self,
            triangle=triangle,
            pattern=pattern,
            given_to_ultimate=False,
            cautions=tuple(dict.fromkeys([*self.cautions, *cautions])),
        )

    def amounts_table(self) -> Html:
        """The cumulative amounts in full, and any premiums, loss ratios and factors."""
        triangle = self.triangle
        columns = [s for s in (self.premiums, self.loss_ratios, self.prior) if s is not None]
        shown = NOTHING
        if self.latest_only:
            ages = [triangle.as_series(triangle.ages, "development")] if self.pattern else []
            columns = [*ages, triangle.latest, *columns]
        else:
            added = "" if self.given_cumulative else ", added up from the increments"
            caption = (
                f"{'Link ratios' if self.ratios_only else 'Cumulative amounts'} by origin "
                f"{triangle.period} and development {triangle.development}{added}"
            )
            cells = triangle.link_ratios if self.ratios_only else triangle.cumulative
            if cells.size > 20_000:
                caption += f": a corner of the {len(cells):,} rows and {cells.shape[1]:,} columns"
                cells = cells.iloc[-20:, :20]
            shown += table(cells, _places(cells), caption=caption)
        if columns:
            frame = pd.concat(columns, axis=1)
            shown += table(
                frame, {name: _places(frame[name]) for name in frame}, caption="By origin"
            )
        if self.pattern is not None:
            whole = self.pattern.unfolded
            tail = f", then a tail of {whole.tail:.6g}" if whole.tail != 1 else ""
            forms = pd.concat([whole.factors, whole.to_ultimate], axis=1).T
            shown += table(forms, 5, caption=f"Factors in the table{tail}")
        return shown

    def _remarks(self) -> Html:
        parts = [*map(notice, self.warnings), *map(paragraph, self.notes)]
        return sum(parts, NOTHING)

    def render(self) -> Html:
        return self.amounts_table() + self._remarks()


def _places(values: Any) -> int:
    """Enough decimals to show what was typed, up to four."""
    flat = np.nan_to_num(np.ravel(values))
    return next((d for d in range(4) if np.allclose(flat, flat.round(d), 1e-12, 1e-9)), 4)
