"""Checking a learner's table or triangle against one part of an exhibit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from course_lib.apps.table_check.verdict import TableDiagnosis, check_table
from course_lib.core.arrays import is_list
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_columns import Column, Columns, rounding_room
from course_lib.core.exhibit_parts import Part
from course_lib.core.exhibit_rows import Rows
from course_lib.core.triangle import Triangle
from course_lib.readers.labels.ages import age_in, span_in
from course_lib.readers.own_table import read_own_table, read_own_triangle


def check_part(exhibit: Exhibit, learners: Any) -> TableDiagnosis:
    """Mark pasted text, a DataFrame or a dict against the last part that the exhibit shows.

    A table with more columns than that part is marked against all those with the same rows.
    """
    part = exhibit.parts[-1]
    if part.is_triangle:
        column = exhibit.columns[part.names[0]]
        cells = _cells(learners, part.rows, column.kind in ("factor", "share"))
        return _check(exhibit, part, {column.heading: cells})
    if isinstance(learners, str):
        learners = read_own_table(learners, part.rows.labels)
    rows = part.rows.by, part.rows.labels
    alike = (c for c in exhibit.columns.values() if (c.rows.by, c.rows.labels) == rows)
    wide = replace(part, names=tuple(column.name for column in alike))
    if wide.names == part.names:
        return _check(exhibit, part, learners)
    widely = _check(exhibit, wide, learners)
    try:
        narrowly = _check(exhibit, part, learners)
    except DataError:  # None of its columns is in this part.
        return widely
    return widely if widely.unread < narrowly.unread else narrowly


def _check(exhibit: Exhibit, part: Part, learners: Any) -> TableDiagnosis:
    columns = exhibit.columns
    room = {name: 0 * column.values for name, column in columns.items()}
    if not exhibit.is_one_table:
        room = {name: 1.25 * moved for name, moved in rounding_room(columns).items()}

    def alone(whole: Columns) -> dict[str, Column]:
        own = part.alone(whole, room)
        return {n: replace(c, kind="amount") if c.kind == "average" else c for n, c in own.items()}

    mistakes = [replace(m, columns=alone(m.columns)) for m in exhibit.mistakes()]
    labels = {name: exhibit.title_of(name) for name in part.with_borrowed}
    return check_table(alone(columns), part.rows, labels, mistakes, learners)


def _cells(learners: Any, rows: Rows, ratios: bool) -> dict[str, Any]:
    """A triangle's figures by the labels of the exhibit's cells."""
    if isinstance(learners, Triangle):
        learners = learners.cumulative.set_axis(rows.across[: learners.shape[1]], axis=1)
    elif isinstance(learners, str):
        learners = read_own_triangle(learners, rows.down, ratios=ratios)
    if not isinstance(learners, pd.DataFrame | Mapping) or not len(learners):
        raise DataError("Give your triangle with origins down the side, and ages in months on top.")
    headings = [str(heading) for heading in learners]
    ages = [span[0] if (span := span_in(text)) else age_in(text) for text in headings]
    if ages == list(range(len(ages))) and len(ages) <= len(rows.across):  # Our own j, from 0.
        ages = list(rows.across[: len(ages)])  # type: ignore[arg-type]
    cells: dict[str, Any] = {}
    for heading, age, (_, column) in zip(headings, ages, learners.items(), strict=True):
        if age not in rows.across:
            raise DataError(f"“{heading}” is none of the ages: {listed(rows.across, 12)} months.")
        if not isinstance(column, pd.Series | Mapping):
            if not is_list(column) or len(column) > len(rows.down):
                raise DataError(f"Give the column “{heading}” a figure for each origin.")
            column = dict(zip(rows.down, column, strict=False))
        cells |= {f"{i} at {age:g}": x for i, x in column.items() if not pd.isna(x) and x != ""}
    for label in sorted({*cells} - {*rows.labels})[:1]:
        raise DataError(f"You have a figure for {label} months, where this triangle has none.")
    return cells
