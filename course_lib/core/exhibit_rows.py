"""The rows of an exhibit's tables, and how one table takes figures from another."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Integers, Mask, half_up, is_list, ratio
from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle

MOST_PERIODS = 60
WAYS = {
    "sum": "the sum of",
    "product": "the product of",
    "simple": "the simple average of",
    "medial": "the medial average of",
    "geometric": "the geometric average of",
}


class Place(NamedTuple):
    """Rows by position, from 0: `i` among their table's origins, and `j` among its ages."""

    i: Integers
    j: Integers


Where = Callable[[Place, Place], Mask]


def ages_in_months(triangle: Triangle, count: int | None = None) -> list[int]:
    """The first `count` ages, as American exhibits head them: 12, 24, 36 and so on."""
    return [(j + 1) * MONTHS[triangle.development] for j in range(count or triangle.shape[1])]


@dataclass(frozen=True, eq=False)
class Rows:
    """One table's rows: origins, ages or anything else that it goes `by`, or a triangle's cells."""

    title: str
    by: str
    down: tuple[Hashable, ...]
    """The labels down the side."""
    across: tuple[Hashable, ...] = ()
    cells: Mask | None = None
    """For a triangle: which of `down` by `across` there are. Each is a row."""

    @classmethod
    def of(
        cls, title: str, rows: Iterable[Hashable] | Triangle, by: str, cells: Any = None
    ) -> "Rows":
        """The rows that `Exhibit.then` is given."""
        if isinstance(rows, Triangle):
            cells = np.array(rows.observed if cells is None else cells, dtype=bool)
            if cells.ndim != 2 or len(cells) != rows.shape[0]:
                raise DataError("Give `cells` as True or False for each origin and age.")
            if max(rows.shape) > MOST_PERIODS:
                raise DataError(
                    f"The triangle is {rows.shape[0]} by {rows.shape[1]}, and an exhibit takes up "
                    f"to {MOST_PERIODS} periods a side. Group it into longer periods."
                )
            ages = tuple(ages_in_months(rows, cells.shape[1]))
            return cls(str(title), "origin", rows.origins, ages, cells)
        labels = tuple(rows) if is_list(rows) else ()
        if not labels or len({*map(str, labels)}) < len(labels):
            raise DataError("Give `origins` as a list with a different label for each row.")
        if "Total" in map(str, labels):
            raise DataError('Leave "Total" out of `origins`. The exhibit adds that row itself.')
        return cls(str(title), str(by), labels)

    @cached_property
    def place(self) -> Place:
        """Where each row is. In a plain table, `i` and `j` are both its position."""
        if self.cells is None:
            return Place(np.arange(len(self.down)), np.arange(len(self.down)))
        return Place(*np.nonzero(self.cells))

    @cached_property
    def labels(self) -> tuple[Hashable, ...]:
        """Each row's label. A cell's is such as "2023 at 24"."""
        if self.cells is None:
            return self.down
        return tuple(
            f"{self.down[i]} at {self.across[j]}" for i, j in zip(*self.place, strict=True)
        )

    def __len__(self) -> int:
        return len(self.place.i)

    def named(self, row: int) -> str:
        """A row as a message names it, such as "origin 2023 at 24"."""
        return f"{self.by} {self.labels[row]}"

    def grid(self, values: Array) -> Array:
        """The values of a triangle's cells by origin and age, with NaN where it has no cell."""
        assert self.cells is not None
        grid = np.full(self.cells.shape, np.nan)
        grid[self.cells] = values
        return grid

    def frame(self, values: Array) -> pd.DataFrame:
        """`grid`, with its labels."""
        index, ages = pd.Index(self.down, name="origin"), pd.Index(self.across, name="months")
        return pd.DataFrame(self.grid(values), index, ages)

    def picks(
        self, source: "Rows", shift: int = 0, only: Any = None, where: Where | None = None
    ) -> Mask:
        """For each of these rows, the rows of `source` that go with it. See `Exhibit.taken`."""
        to = Place(self.place.i[:, None], self.place.j[:, None])
        of = Place(source.place.i, source.place.j - shift)
        picks = np.ones((len(self), len(source)), dtype=bool)
        if where:
            picks &= where(to, of)
        else:
            if self.by == source.by != "age":
                own = {str(label): i for i, label in enumerate(self.down)}
                picks &= to.i == np.array([own.get(str(x), -1) for x in source.down])[of.i]
            if self.has_ages and source.has_ages:
                picks &= to.j == of.j
        if only is not None:
            only = np.asarray(only, dtype=bool)
            inside = (of.j >= 0) & (of.j < only.shape[-1])
            j = np.where(inside, of.j, 0)
            picks &= inside & (only[of.i, j] if only.ndim == 2 else only[j])
        return picks

    @property
    def has_ages(self) -> bool:
        """Whether each row is at some age."""
        return self.by == "age" or self.cells is not None

    def matched(self, source: "Rows", name: str) -> Integers:
        """The one row of `source` that goes with each of these."""
        if source is self:
            return np.arange(len(self))
        picks = self.picks(source)
        for row in np.flatnonzero(picks.sum(axis=1) != 1)[:1]:
            raise DataError(
                f"{name!r} is in another table, and has no one figure for {self.named(row)}."
            )
        return np.asarray(picks.argmax(axis=1))


@dataclass(frozen=True, eq=False)
class Link:
    """How a column is gathered from the rows of earlier ones. See `Exhibit.taken`."""

    source: str
    picks: Mask
    how: str
    note: str
    otherwise: Array | None
    decimals: int | None
    over: tuple[str, Mask] | None
    """The column whose sum it is divided by, and the rows of that."""

    @property
    def names(self) -> list[str]:
        """The columns that it takes from."""
        return [self.source, *(self.over[:1] if self.over else ())]

    def is_input(self, row: int) -> bool:
        """Whether a row takes nothing, and has a given value in its place."""
        return self.otherwise is not None and not self.picks[row].any()

    def value(self, values: Callable[[str], Array]) -> Array:
        """Every row, from each earlier column's `values`."""
        source, picks, count = values(self.source), self.picks, self.picks.sum(axis=1)
        with np.errstate(all="ignore"):
            if self.how in ("product", "geometric"):
                found = np.where(picks, source, 1.0).prod(axis=1)
                found = found ** (1 / count) if self.how == "geometric" else found
            else:
                found = np.where(picks, source, 0.0).sum(axis=1)
            if self.how == "medial":
                ends = np.where(picks, source, -np.inf).max(axis=1, initial=-np.inf)
                ends += np.where(picks, source, np.inf).min(axis=1, initial=np.inf)
                found = np.where(count > 2, found - ends, found)
                count = np.where(count > 2, count - 2, count)
            if self.how in ("simple", "medial", "geometric"):
                found = ratio(
                    found, 1.0 * (count > 0) if self.how == "geometric" else count, np.nan
                )
            if self.over:
                found = found / np.where(self.over[1], values(self.over[0]), 0.0).sum(axis=1)
        if self.otherwise is not None:
            found = np.where(picks.any(axis=1), found, self.otherwise)
        return found if self.decimals is None else half_up(found, self.decimals)

    def rule(self, reference: Callable[[str], str]) -> str:
        """In words, such as "the sum of (3) over later ages"."""
        several = (self.picks.sum(axis=1) > 1).any()
        way = f"{WAYS[self.how]} " * bool(several)
        words = way + reference(self.source)
        if "{}" in self.note:  # The note says where the first column is read.
            words += " " + self.note.partition("{}")[0].strip()
        if self.over:
            words += f" / {way}{reference(self.over[0])}"
        words = f"{words} {self.note.rpartition('{}')[2].strip()}".replace(" ,", ",").strip()
        return words + ("" if self.decimals is None else f", to {self.decimals} decimals")

    def written(self, row: int, cell: Callable[[str, int], str], *, excel: bool = False) -> str:
        """One row's arithmetic, with `cell(name, row)` for each figure that it takes."""
        plus, minus, times, by, power = "+-*/^" if excel else (" + ", " − ", " × ", " / ", " ^ ")

        def terms(name: str, picks: Mask) -> list[str]:
            return [cell(name, k) for k in np.flatnonzero(picks[row]).tolist()]

        def bracketed(items: list[str]) -> str:
            return f"({plus.join(items)})" if items[1:] else "".join(items) or "0"

        items = terms(self.source, self.picks)
        if self.how in ("product", "geometric"):
            text = times.join(items) or "1"
            if self.how == "geometric" and items[1:]:
                text = f"({text}){power}(1{by}{len(items)})"
        elif self.how == "medial" and items[2:]:
            ends = [f"{f}({','.join(items)})" for f in ("MAX", "MIN")]
            ends = ends if excel else ["highest", "lowest"]
            text = f"({minus.join([plus.join(items), *ends])}){by}{len(items) - 2}"
        elif self.how != "sum" and items[1:]:
            text = f"{bracketed(items)}{by}{len(items)}"
        elif self.over:
            text = f"{bracketed(items)}{by}{bracketed(terms(*self.over))}"
        else:
            text = plus.join(items) or "0"
        return f"ROUND({text},{self.decimals})" if excel and self.decimals is not None else text
