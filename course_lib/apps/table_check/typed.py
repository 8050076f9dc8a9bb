"""A learner's columns as they typed them, each figure with the decimals that it is good to."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask, is_list, number
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit_columns import Column

Columns = Mapping[str, Column]


@dataclass(frozen=True, eq=False)
class Typed:
    """One of the learner's columns. `figures` is NaN where they left a blank."""

    place: int
    heading: str
    figures: Array
    decimals: Array
    total: float = np.nan
    total_decimals: int = 0
    is_single: bool = False

    @property
    def filled(self) -> Mask:
        return ~np.isnan(self.figures)

    def scaled(self, power: int) -> "Typed":
        """The same column, 10 ** power times as large."""
        return replace(
            self,
            figures=self.figures * 10.0**power,
            decimals=self.decimals - power,
            total=self.total * 10.0**power,
            total_decimals=self.total_decimals - power,
        )


def read_columns(learners: Any, origins: Sequence[Hashable]) -> tuple[list[Typed], bool]:
    """Each column that has figures, in the exhibit's rows, and whether the rows had labels."""
    if not isinstance(learners, pd.DataFrame | Mapping):
        raise DataError('Give your table as a DataFrame, or as {"Reserve": [0, 110], ...}.')
    names, every = [*map(str, origins), "Total"], list[Typed]()
    given = [(str(heading), _unlabelled(cells, names)) for heading, cells in learners.items()]
    if len(given) > 1 and _is_origins(*given[0], names):
        rows = given.pop(0)[1]
        for k, (heading, cells) in enumerate(given):
            if isinstance(cells, list) and len(cells) == len(rows):
                given[k] = heading, pd.Series(cells, rows, object)
    for heading, cells in given:
        figures, decimals = np.full(len(names), np.nan), np.zeros(len(names))
        for row, cell in _by_row(cells, names, heading).items():
            if is_list(cell) or not (pd.isna(cell) or cell == ""):
                value = figures[names.index(row)] = number(cell, f"“{heading}” of row {row}")
                if abs(value) > 1e100:
                    raise DataError(f"“{heading}” of row {row} is {value:g}, which is too large.")
                digits = cell if isinstance(cell, Decimal) else Decimal(f"{value:.12g}")
                decimals[names.index(row)] = np.clip(-int(digits.as_tuple().exponent), 0, 8)
        if not np.isnan(figures).all():
            places = _precision(figures[:-1], decimals[:-1])
            total = figures[-1], int(min(decimals[-1], places.max() if places.max() < 0 else 8))
            every.append(
                Typed(len(every), heading, figures[:-1], places, *total, not is_list(cells))
            )
    return every, any(isinstance(cells, pd.Series | Mapping) for _, cells in given)


def _is_origins(heading: str, cells: Any, names: list[str]) -> bool:
    is_named = re.search(r"(?i)(year|origin|^[aup]y)$", heading)
    return bool(is_named) and isinstance(cells, list) and {*map(str, cells)} <= {*names}


def _precision(figures: Array, decimals: Array) -> Array:
    """The decimals that each cell is good to. Among longer ones, 1.5 has three figures."""
    sizes = np.abs(np.nan_to_num(figures))
    three = 2 - np.floor(np.log10(np.where(sizes > 0, sizes, 1e-9)))
    if decimals.max() == 0 and np.count_nonzero(sizes) > 1:
        for zeros in (6, 5, 4, 3, 2):  # Amounts that are all in round hundreds or more.
            if not (sizes % 10**zeros).any() and -zeros >= three.min():
                return decimals - zeros
    return np.asarray(np.maximum(decimals, np.minimum(three, decimals.max())))


def _unlabelled(cells: Any, names: list[str]) -> Any:
    """A column as a list, unless its cells are labelled by origin."""
    if isinstance(cells, pd.Series) and cells.index.equals(pd.RangeIndex(len(cells))):
        return cells if {*map(str, cells.index)} <= {*names} else list(cells)
    if isinstance(cells, np.ndarray):
        return cells.tolist()
    return list(cells) if is_list(cells) and not isinstance(cells, pd.Series | Mapping) else cells


def _by_row(cells: Any, names: list[str], heading: str) -> dict[str, Any]:
    if isinstance(cells, pd.Series | Mapping):
        labelled = {str(label): cell for label, cell in cells.items()}
        stray = [label for label in labelled if label not in names]
        if stray or len(labelled) < len(cells):
            fault = f"a row {stray[0]!r}" if stray else "a row twice"
            raise DataError(f"Your table has {fault}. The origins are {listed(names[:-1], 12)}.")
        return labelled
    if not is_list(cells):
        return {"Total": cells} if "total" in heading.lower() else dict.fromkeys(names[:-1], cells)
    if len(cells) != len(names) - 1:
        raise DataError(
            f"“{heading}” has {len(cells)} figures for {len(names) - 1} origins. Give one for "
            "each, oldest first, or label your rows."
        )
    return dict(zip(names, cells, strict=False))
