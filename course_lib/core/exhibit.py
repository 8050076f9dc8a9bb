"""The exhibit: a calculation laid out in numbered columns, each declared once."""

import keyword
from collections.abc import Hashable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np
import pandas as pd

from course_lib.core import exhibit_columns as work
from course_lib.core.arrays import Array, Mask, by_origin, frozen, is_list, number
from course_lib.core.errors import DataError
from course_lib.core.exhibit_columns import Column
from course_lib.core.exhibit_parts import Part, parts_of, title_of
from course_lib.core.exhibit_rows import WAYS, Link, Rows, Where
from course_lib.core.formula import Formula
from course_lib.core.markup import NOTHING, Displayed, Html
from course_lib.core.triangle import Triangle

KINDS = ("amount", "average", "factor", "share")
_parsed = lru_cache(maxsize=512, typed=True)(Formula)


@dataclass(frozen=True)
class Mistake:
    """A slip, and the exhibit's columns after it."""

    name: str
    advice: str
    columns: Mapping[str, Column]


class Exhibit(Displayed):
    """A table by origin with numbered columns, totals, and notes such as "(3) = (1) × (2)".

    Start with a title and the origins, and add columns with `given` and `computed`. Each returns
    a new exhibit. That one declaration gives the values, the notes, any cell's `working`, a
    check of a learner's own table through `diagnose`, and live formulas through `export_excel`.
    A longer calculation goes on in further tables and triangles: see `then` and `taken`.

    Parameters
    ----------
    title : str
        The table's caption.
    origins : iterable or Triangle
        The labels of the rows, or a triangle whose cells they are.
    by : str, default "origin"
        What the rows are, as in `then`.

    Attributes
    ----------
    title : str
        The table's caption.
    origins : tuple
        The labels of the rows, in the last table if there are several.
    notes : list of str
        Each formula, and each figure that stands beside the table.

    Examples
    --------
    >>> exhibit = (
    ...     Exhibit("Expected claims", [2023, 2024])
    ...     .given("premium", "Premium", [1000, 1200])
    ...     .given("ratio", "Loss ratio", 0.8, kind="share")
    ...     .given("paid", "Paid", [700, 300])
    ...     .computed("reserve", "Reserve", "ratio * premium - paid")
    ... )
    >>> exhibit["reserve"].tolist()
    [100.0, 660.0]
    >>> exhibit.working("reserve", 2024)
    '(3) = Loss ratio × (1) − (2) = 0.8 × 1,200 − 300 = 660'
    >>> from course_lib import diagnose
    >>> diagnose(exhibit, {"Reserve": [100, 960]}).column
    'reserve'
    """

    def __init__(
        self, title: str, origins: Iterable[Hashable] | Triangle, *, by: str = "origin"
    ) -> None:
        self.title, self.rows = str(title), Rows.of(title, origins, by)
        self.columns: dict[str, Column] = {}
        self._slips: tuple[tuple[str, str, str, Any], ...] = ()
        self._shown: tuple[str, ...] = ()

    @property
    def origins(self) -> tuple[Hashable, ...]:
        """The labels of the rows, in the last table if there are several."""
        return self.rows.labels

    def given(
        self,
        name: str,
        heading: str,
        values: Any,
        *,
        kind: str = "amount",
        symbol: str = "",
        also: Iterable[str] = (),
        allowance: Any = 0.0,
    ) -> Self:
        """Add a column of data, or a single named input.

        Parameters
        ----------
        name : str
            What later formulas call it, such as "paid".
        heading : str
            What the table calls it.
        values : float, list, Series, dict, or for cells a Triangle or 2-D array
            One value for each row. A single number stands beside the table.
        kind : {"amount", "average", "factor", "share"}, default "amount"
            Only amounts have a total. An average, such as a cost per claim, is an amount with
            none. A learner may give a share as a percentage.
        symbol : str, optional
            Shown after the heading, such as "β".
        also : iterable of str, optional
            Other headings that `diagnose` should know it by.
        allowance : float or array, default 0
            How far a learner's value may differ through rounding before the exhibit.

        Returns
        -------
        Exhibit
        """
        values, room = _read(values, self.rows, heading), _read(allowance, self.rows, "allowance")
        if (room < 0).any():
            raise DataError(f"The allowance of {heading} is negative. Give zero or more.")
        return self._with(name, heading, kind, symbol, also, values=values, allowance=room)

    def computed(
        self,
        name: str,
        heading: str,
        formula: str,
        *,
        kind: str = "amount",
        symbol: str = "",
        also: Iterable[str] = (),
    ) -> Self:
        """Add a column that follows from earlier ones.

        Parameters
        ----------
        name, heading : str
            As in `given`.
        formula : str
            Numbers and earlier names, with ``+ - * / **``, ``total(name)``, ``min``, ``max``,
            ``round``, ``exp``, ``ln`` and ``sqrt``. One of totals and single inputs gives a single
            figure. A column of an earlier table gives its figure for the same origin or age.
        kind, symbol, also : optional
            As in `given`.

        Returns
        -------
        Exhibit
        """
        return self._with(name, heading, kind, symbol, also, formula=_parsed(str(formula)))

    def then(
        self,
        title: str,
        rows: Iterable[Hashable] | Triangle,
        *,
        by: str = "origin",
        cells: Any = None,
    ) -> Self:
        """Go on in a further table. Its columns carry on the numbering.

        Parameters
        ----------
        title : str
            The table's caption.
        rows : iterable or Triangle
            The labels of the rows. Given a triangle, the rows are its cells, and each column is
            shown as a triangle, with ages in months.
        by : str, default "origin"
            What the rows are. Tables by "age" match in order from the first age, and others by
            their labels.
        cells : 2-D array of bool, optional
            With a triangle: the cells to have in place of the observed ones.

        Returns
        -------
        Exhibit
        """
        other = copy(self)
        other.rows, other._shown = Rows.of(title, rows, by, cells), ()
        return other

    def taken(
        self,
        name: str,
        heading: str,
        source: str,
        note: str = "",
        *,
        how: str = "sum",
        over: str | None = None,
        shift: int = 0,
        only: Any = None,
        where: Where | None = None,
        single: bool = False,
        otherwise: Any = None,
        decimals: int | None = None,
        kind: str = "amount",
        symbol: str = "",
        also: Iterable[str] = (),
    ) -> Self:
        """Add a column that gathers figures from other rows, of this table or an earlier one.

        Each row takes the rows of `source` with its own origin and age, as far as both have them.
        So a table by origin adds up a triangle's rows, and one by age its columns.

        Parameters
        ----------
        name, heading : str
            As in `given`.
        source : str
            The earlier column.
        note : str, optional
            Words for its note that say which rows, such as "on the latest diagonal". With
            `over`, any words before a ``{}`` are said of `source` alone.
        how : {"sum", "product", "simple", "medial", "geometric"}, default "sum"
            How several figures become one. The last three are averages.
        over : str, optional
            A column by whose sum, over the same rows, the sum of `source` is divided.
        shift : int, default 0
            Read `source` so many ages later: -1 is the age before. `over` is not shifted.
        only : array of bool, optional
            The rows or cells that may be taken, before any shift.
        where : function, optional
            In place of the same origin and age: ``lambda to, of: of.j >= to.j``, where ``.i`` and
            ``.j`` are the positions of origin and age in this table and in the source's.
        single : bool, default False
            Whether to gather all the rows into a single figure.
        otherwise : float or list, optional
            The value of a row that takes nothing. Left out, a sum is 0 and a product is 1.
        decimals : int, optional
            Round to so many places.
        kind, symbol, also : optional
            As in `given`.

        Returns
        -------
        Exhibit
        """
        names = [source] if over is None else [source, over]
        work.require_known(names, heading, self.columns)
        if how not in WAYS or (over and how != "sum"):
            raise DataError(f"`how` is {how!r}. Choose from: {', '.join(WAYS)}; with `over`, sum.")
        if any(self.columns[other].is_single for other in names):
            raise DataError(f"{heading} is taken from a single figure. Use `computed` for that.")
        rows = Rows(heading, "", (heading,)) if single else self.rows

        def picks(other: str, shift: int = 0) -> Mask:
            return rows.picks(self.columns[other].rows, shift, only, where)

        given = None if otherwise is None else _read(otherwise, rows, heading)
        below = None if over is None else (over, picks(over))
        link = Link(source, picks(source, shift), how, str(note), given, decimals, below)
        shape = np.zeros(() if single else len(rows))
        return self._with(name, heading, kind, symbol, also, values=shape, link=link)

    def changed(self, **columns: Any) -> Self:
        """The exhibit with some columns replaced, and every later one worked out again.

        Parameters
        ----------
        **columns : str or values
            By name: another formula, or other values.

        Returns
        -------
        Exhibit
        """
        other, changed = copy(self), dict(self.columns)
        for name, new in columns.items():
            column = replace(self._column(name), formula=None, link=None)
            if isinstance(new, str):
                changed[name] = replace(column, formula=_parsed(new))
            else:
                changed[name] = replace(column, values=_read(new, column.rows, column.heading))
        other.columns = work.reworked(changed)
        return other

    def slip(self, name: str, advice: str, **column: Any) -> Self:
        """Declare a usual mistake, which `diagnose` will then name.

        Parameters
        ----------
        name : str
            What the mistake is called.
        advice : str
            What to do instead.
        **column : str or values
            One column's name, with the wrong formula or the wrong values.

        Returns
        -------
        Exhibit
        """
        if len(column) != 1:
            raise DataError('A slip changes one column. Name it, as in reserve="prior - paid".')
        ((changed, wrong),) = column.items()
        right = self._column(changed)
        if isinstance(wrong, str):
            work.check_formula(_parsed(wrong), self._first(list(self.columns).index(changed)))
        else:
            wrong = _read(wrong, right.rows, right.heading)
        other = copy(self)
        other._slips = (*self._slips, (name, advice, changed, wrong))
        return other

    def __getitem__(self, name: str) -> Any:
        """A column as a Series, one of cells as a DataFrame, or a single figure as a float."""
        if (column := self._column(name)).is_single:
            return float(column.values)
        if column.rows.cells is not None:
            return column.rows.frame(column.values)
        index = pd.Index(column.rows.labels, name=column.rows.by)
        return pd.Series(column.values, index, name=column.heading, copy=True)

    def part(self, name: str) -> Self:
        """One table or triangle of a longer exhibit, to show or to check a learner's against.

        Parameters
        ----------
        name : str
            Any of its columns.

        Returns
        -------
        Exhibit
        """
        self._column(name)
        parts = parts_of(self.columns, self.rows)
        part = next((part for part in parts if name in part.names), None)
        part = part or next((part for part in parts if name in part.with_borrowed), parts[-1])
        other = copy(self)
        other.title, other.rows, other._shown = part.title, part.rows, part.names
        return other

    def to_frame(self) -> pd.DataFrame:
        """The last table's columns under their numbered headings, with a last row of totals.

        Returns
        -------
        DataFrame
        """
        return self.parts[-1].frame()

    @property
    def notes(self) -> list[str]:
        """Each formula, and each figure that stands beside the table."""
        return list(dict.fromkeys(note for part in self.parts for note in part.notes))

    def working(self, name: str, origin: Hashable | None = None) -> str:
        """One cell's formula, the numbers put into it, and what comes out.

        Parameters
        ----------
        name : str
            The column, or the single figure.
        origin : label, optional
            The row. A single figure needs none, and a triangle's cell is such as "2023 at 24".

        Returns
        -------
        str
        """
        column = self._column(name)
        row = 0 if column.is_single else self.row_of(name, origin)
        value = work.figure(column.values.ravel()[row]).strip("()")
        return " = ".join(filter(None, [self.rule(name), self.numbers(name, row), value]))

    # The rest serves the library's methods, lessons and sheets.

    @property
    def parts(self) -> list[Part]:
        """The tables and triangles that it shows."""
        parts = parts_of(self.columns, self.rows)
        return [part for part in parts if part.names == self._shown] or parts

    @property
    def is_one_table(self) -> bool:
        """Whether every column is in one plain table, and no row takes from another."""
        plain = (c.rows is self.rows and not c.link for c in self.columns.values())
        return self.rows.cells is None and all(plain)

    def row_of(self, name: str, origin: Hashable | None) -> int:
        """The position of a label among a column's rows."""
        rows = self.columns[name].rows
        if str(origin) not in (labels := [*map(str, rows.labels)]):
            raise DataError(f"There is no {rows.by} {origin}. Choose from: {', '.join(labels)}.")
        return labels.index(str(origin))

    def grid(self, name: str) -> Array:
        """A column of cells by origin and age, with NaN where it has none."""
        return self.columns[name].rows.grid(self.values(name))

    def values(self, name: str) -> Array:
        """A column as an array."""
        return self.columns[name].values

    def only(self, rows: Mask) -> Self:
        """Some of the rows. That makes sense only in one table, where no formula has a total."""
        other = copy(self)
        kept = (origin for origin, kept in zip(self.origins, rows, strict=True) if kept)
        other.rows = replace(self.rows, down=tuple(kept))

        def cut(values: Any) -> Any:
            return values[rows] if np.ndim(values) else values

        other.columns = {
            name: replace(c, rows=other.rows, values=cut(c.values), allowance=cut(c.allowance))
            for name, c in self.columns.items()
        }
        other._slips = tuple((*slip[:3], cut(slip[3])) for slip in self._slips)
        return other

    def up_to(self, last: str) -> Self:
        """The first columns alone, with no slips."""
        other = copy(self)
        other.columns, other._slips = self._first(list(self.columns).index(last) + 1), ()
        other.rows, other._shown = self.columns[last].rows, ()
        return other

    def mistakes(self) -> list[Mistake]:
        """Each slip, worked through. One that would divide by zero gives no figures."""
        found = []
        for name, advice, column, wrong in self._slips:
            try:
                found.append(Mistake(name, advice, self.changed(**{column: wrong}).columns))
            except DataError:
                continue
        return found

    def title_of(self, name: str) -> str:
        """A column's number, heading and symbol."""
        return title_of(self.columns, name)

    def rule(self, name: str) -> str:
        """A column's note, such as "(3) = (1) × (2)"."""
        return work.rule(self.columns, name)

    def numbers(self, name: str, row: int) -> str:
        """A cell's formula with the numbers put in."""
        return work.numbers(self.columns, name, row)

    def render(self) -> Html:
        return sum((part.render() for part in self.parts), NOTHING)

    def _with(
        self, name: str, heading: str, kind: str, symbol: str, also: Iterable[str], **source: Any
    ) -> Self:
        if (
            not (isinstance(name, str) and name.isidentifier())
            or keyword.iskeyword(name)
            or name in self.columns
        ):
            raise DataError(f"{name!r} cannot name a column. Give a new word, such as 'paid'.")
        if kind not in KINDS:
            raise DataError(f"The kind is {kind!r}. Choose from: {', '.join(KINDS)}.")
        others = tuple(map(str, also if is_list(also) else [also]))
        source.setdefault("values", np.zeros(()))
        column = Column(name, str(heading), self.rows, kind, str(symbol), others, **source)
        other = copy(self)
        other.columns, other._shown = self.columns | {name: work.worked(column, self.columns)}, ()
        return other

    def _first(self, count: int) -> dict[str, Column]:
        return dict(list(self.columns.items())[:count])

    def _column(self, name: str) -> Column:
        if name not in self.columns:
            raise DataError(f"There is no column {name!r}. Choose from: {', '.join(self.columns)}.")
        return self.columns[name]


def _read(values: Any, rows: Rows, heading: str) -> Array:
    """A single number, or one for each of the rows."""
    values = values.values if isinstance(values, Triangle) else values
    if (
        rows.cells is not None
        and isinstance(values, np.ndarray | pd.DataFrame)
        and values.ndim == 2
    ):
        (i, j), grid = rows.place, np.asarray(values)
        if len(grid) != len(rows.down) or grid.shape[1] <= j.max(initial=0):
            raise DataError(f"{heading} is {len(grid)} by {grid.shape[1]}, unlike its triangle.")
        values = grid[i, j]
    if isinstance(values, np.ndarray):
        fits = values.dtype == float and values.shape in ((), (len(rows),))
        if fits and np.isfinite(values).all():
            return frozen(values)
        values = values.tolist()
    if is_list(values):
        return frozen(by_origin(values, rows.labels, heading))
    return frozen(number(values, heading))
