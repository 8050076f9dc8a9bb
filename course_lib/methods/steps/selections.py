"""Selections by age: those that are typed, and the averages that stand for the others."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Mask, is_list, number, whole_number
from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.methods.averages import latest_links
from course_lib.methods.steps.checks import one_of

SELECTIONS = ("simple", "volume", "medial", "geometric")


def by_age(values: Any, step: int, name: str, first: int = 0) -> dict[int, float]:
    """Selections by column j: from a list that starts at column `first`, or by age in months.

    None is no selection, and a label such as "Ult" is the age after the one before it.
    """
    if isinstance(values, pd.Series) and values.index.equals(pd.RangeIndex(len(values))):
        values = list(values)
    if not isinstance(values, pd.Series | Mapping):
        items = values if is_list(values) else [values]
        values = {(first + j + 1) * step: value for j, value in enumerate(items)}
    found, j = {}, first - 1
    for age, value in values.items():
        is_last = str(age).lower().startswith(("ult", "tail", "inf"))
        j = j + 1 if is_last else column_at(age, step, f"The age of a {name}", first)
        if is_list(value) or not pd.isna(value):
            found[j] = number(value, f"The {name} at {(j + 1) * step} months")
    return found


def column_at(age: Any, step: int, name: str, first: int = 0) -> int:
    """The column j of an age in months."""
    months, least = number(age, name), (first + 1) * step
    if months % step or months < least:
        raise DataError(f"{name} is {age}. Give it in months: {least}, {least + step} and so on.")
    return int(months // step) - 1


def selection(
    ratio: str, top: str, bottom: str, average: str, cells: Mask, latest: int | None
) -> dict[str, Any]:
    """How `Exhibit.taken` averages the `cells` of a column `ratio`, which is `top` / `bottom`."""
    one_of(average, SELECTIONS, "The average")
    note = "over all the origins"
    if latest is not None:
        latest = whole_number(latest, "The number of latest origins", least=1)
        cells, note = latest_links(cells, latest), f"over the latest {latest} origins"
    way = {"source": top, "over": bottom} if average == "volume" else {"source": ratio}
    return way | {"how": average.replace("volume", "sum"), "note": note, "only": cells}


def unselected(cells: Mask, selected: Iterable[int]) -> tuple[Mask, set[int]]:
    """The cells to average, which are at ages with no selection, and the ages with either."""
    only = cells & ~np.isin(np.arange(cells.shape[1]), [*selected])
    return only, {*selected, *np.flatnonzero(only.any(axis=0)).tolist()}


def with_selection(
    exhibit: Exhibit, name: str, heading: str, selected: Any, way: dict[str, Any], **look: Any
) -> Exhibit:
    """A column that is taken in this `way`, and is `selected` wherever that takes nothing."""
    if way["only"].any():
        return exhibit.taken(name, heading, **way, otherwise=selected, **look)
    return exhibit.given(name, heading, selected, **look)
