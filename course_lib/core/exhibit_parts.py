"""An exhibit's parts: the tables and triangles in which its columns are shown and checked."""

from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array
from course_lib.core.exhibit_columns import (
    Column,
    Columns,
    figure,
    numbers,
    reference,
    rule,
    seen_from,
)
from course_lib.core.exhibit_rows import Rows
from course_lib.core.markup import NOTHING, Html, paragraph, suitable_decimals, table


@dataclass(frozen=True)
class Part:
    """A table with its `names`, or one column of a table of cells, which is a triangle."""

    columns: Columns
    """Those of the whole exhibit."""
    rows: Rows
    names: tuple[str, ...]
    is_captioned: bool = True

    @property
    def is_triangle(self) -> bool:
        return self.rows.cells is not None and not self.columns[self.names[0]].is_single

    @property
    def title(self) -> str:
        return self.rows.title if self.rows.cells is None else title_of(self.columns, self.names[0])

    @property
    def with_borrowed(self) -> list[str]:
        """Its own columns, after those of other tables that their formulas use row by row."""
        formulas = filter(None, (self.columns[name].formula for name in self.names))
        used = {*self.names, *(name for formula in formulas for name in formula.in_rows)}
        return [name for name in self.columns if name in used]

    @property
    def notes(self) -> list[str]:
        """Each formula, and each figure that stands beside the table."""
        found = []
        for name in self.with_borrowed:
            column, own = self.columns[name], name in self.names
            if column.is_single:
                steps = [rule(self.columns, name), numbers(self.columns, name, 0)]
                steps = steps if own else [column.heading]
                found.append(
                    " = ".join([*filter(None, steps), figure(float(column.values)).strip("()")])
                )
            elif own and column.is_worked:
                found.append(rule(self.columns, name))
        return found

    def frame(self) -> pd.DataFrame:
        """A triangle by origin and age, or the numbered columns with a last row of totals."""
        if self.is_triangle:
            return self.rows.frame(self.columns[self.names[0]].values)
        cells = {
            title_of(self.columns, name): np.append(values, values.sum() if adds else np.nan)
            for name in self.with_borrowed
            if not (column := self.columns[name]).is_single
            for values, adds in [(seen_from(self.rows, column), column.kind == "amount")]
        }
        return pd.DataFrame(cells, pd.Index([*self.rows.labels, "Total"], name=self.rows.by))

    def decimals(self, name: str) -> int:
        """The decimals that a column is shown to. All the amounts of a part have the same."""
        if (kind := self.columns[name].kind) not in ("amount", "average"):
            return 4
        shown = self.names if self.is_triangle else self.with_borrowed
        alike = (self.columns[other] for other in shown)
        return suitable_decimals(
            np.concatenate([c.values.ravel() for c in alike if c.kind == kind])
        )

    def render(self) -> Html:
        frame, shown, caption = self.frame(), NOTHING, self.title * self.is_captioned
        if self.is_triangle:
            known = frame.dropna(how="all").dropna(how="all", axis=1)
            shown = table(known, self.decimals(self.names[0]), caption=caption)
        elif len(frame.columns) or self.rows.cells is None:
            # One row needs no total.
            frame = frame.iloc[: 1 if len(self.rows) == 1 else None]
            if len(frame) > 1 and frame.iloc[-1].isna().all() and len(frame.columns):
                frame = frame.iloc[:-1]
            places = {title_of(self.columns, n): self.decimals(n) for n in self.with_borrowed}
            totals = np.arange(len(frame))[:, None] == len(self.rows)
            shown = table(frame, places, caption=caption, marks={"total": totals})
        return sum((paragraph(note, "margin:1px 0") for note in self.notes), shown)

    def alone(self, columns: Columns, room: dict[str, Array]) -> dict[str, Column]:
        """This part of `columns`, with whatever comes from outside it as given, within `room`."""
        found = {}
        for name in self.with_borrowed:
            column, formula = columns[name], columns[name].formula
            inside = name in self.names and formula and {*formula.names} <= {*self.with_borrowed}
            if formula and inside and {*formula.totalled} <= {*self.names}:
                found[name] = column
                continue
            allowance = seen_from(self.rows, column, room[name] + column.allowance)
            values = seen_from(self.rows, column)
            found[name] = replace(
                column, rows=self.rows, values=values, formula=None, link=None, allowance=allowance
            )
        return found


def parts_of(columns: Columns, last: Rows) -> list[Part]:
    """The parts in order. `last` is the table in hand, which may have no columns yet."""
    parts = []
    for rows, group in groupby(columns.values(), lambda column: column.rows):
        if rows.cells is None:
            parts.append(Part(columns, rows, tuple(column.name for column in group)))
        else:  # A given figure is shown with the triangles that use it.
            shown = (c for c in group if c.is_worked or not c.is_single)
            parts += (Part(columns, rows, (column.name,)) for column in shown)
    return parts or [Part(columns, replace(last, down=last.labels, cells=None), tuple(columns))]


def title_of(columns: Columns, name: str) -> str:
    """A column's number, heading and symbol."""
    column = columns[name]
    words = f"{column.heading}, {column.symbol}" if column.symbol else column.heading
    return words if column.is_single else f"{reference(columns, name)} {words}"
