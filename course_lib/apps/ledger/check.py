"""Checking a computed value against the number that a source prints."""

from collections import Counter
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display

from course_lib.apps.ledger.published import SOURCES, Key, Row, agrees, interval, read_rows
from course_lib.core.errors import DataError
from course_lib.core.markup import Html, bold, formatted, paragraph, quiet, table
from course_lib.display import tables

CHECKED: set[Key] = set()
"""The rows that have passed in this process. `verify` reads it after running a chapter."""

_VERDICTS = {
    "match": ("matches", "match"),
    "rounding": ("differs by rounding", "differ by rounding"),
    "erratum": ("is an erratum", "are errata"),
    "sampling": ("is within sampling error", "are within sampling error"),
    "unavailable": ("cannot be reproduced", "cannot be reproduced"),
}


class LedgerError(AssertionError):
    """A computed value does not stand to the printed one as the ledger says it should.

    `Ledger.check` raises it, with a line for each printed number that is not met. It is an
    AssertionError, so a chapter stops there.
    """


class Ledger:
    """The numbers that one source prints, and a check of computed values against them.

    Parameters
    ----------
    source : {"hardy", "verrall_nielsen_jessen", "buhlmann_schnieper_straub", "neuhaus", "larsen"}
        Whose numbers. `published_numbers` lists the items and quantities of each.

    Examples
    --------
    >>> Ledger("hardy").printed("Example 2.2", "total reserve")
    6648.0
    """

    def __init__(self, source: str) -> None:
        self._rows = read_rows(source)
        self._title = SOURCES[source]

    def check(
        self,
        item: str,
        quantity: str,
        value: Any,
        *,
        as_printed: Any = None,
        within: tuple[Any, Any] | None = None,
        folded: bool = False,
    ) -> None:
        """Compare a value with every ledger row of an item and quantity, and show a verdict.

        Parameters
        ----------
        item : str
            Where the source prints the numbers, such as "Example 2.2".
        quantity : str
            What they are, such as "total reserve".
        value : float, str, Series, dict, DataFrame or array
            The computed value, with the rows' labels if there are several. For an "unavailable"
            row it is our nearest value, or None.
        as_printed : same as `value`, optional
            The value with the source's rounding repeated. A "rounding" row needs this or `within`.
        within : tuple, optional
            The lowest and highest values, each like `value`: those that rounding allows, or the
            measured band that a "sampling" row needs.
        folded : bool, default False
            Whether to keep the numbers out of sight, as an exercise should.

        Raises
        ------
        LedgerError
            If any row is not met. A match must round to the print.
        """
        rows = self._select(item, quantity)
        ours, rounded, low, high = map(_cells, (value, as_printed, *(within or (None, None))))
        lines, faults = [], []
        for row in rows:
            found = [cells.get(_label(row)) for cells in (ours, rounded, low, high)]
            if fault := _fault(row, *found):
                faults.append(f"{row.name}: printed {row.printed}, computed {found[0]}. {fault}")
            elif row.status != "match":
                lines.append(_discrepancy(row, found[0], found[2], found[3]))
        if faults:
            raise LedgerError("\n".join([f"The ledger of {self._title} is not met.", *faults]))
        CHECKED.update(row.key for row in rows)
        display(self._report(rows, lines, folded))

    def printed(self, item: str, quantity: str) -> Any:
        """The printed numbers themselves, errata included.

        Parameters
        ----------
        item : str
            Where the source prints the numbers, such as "Example 2.2".
        quantity : str
            What they are, such as "total reserve".

        Returns
        -------
        float, Series or DataFrame
            One number, or several by their labels. A word or a bound is NaN, or None if alone.
        """
        rows = self._select(item, quantity)
        cells = {
            tuple(int(part) if part.isdecimal() else part for part in _label(row)): (
                float(row.printed) if interval(row.printed) and row.printed[0] not in "<>" else None
            )
            for row in rows
        }
        if () in cells:
            return cells[()]
        if len(next(iter(cells))) == 1:
            return pd.Series(
                {label[0]: v for label, v in cells.items()}, name=quantity, dtype=float
            )
        return pd.Series(cells, dtype=float).unstack(sort=False)

    def _select(self, item: str, quantity: str) -> list[Row]:
        if rows := [row for row in self._rows if (row.item, row.quantity) == (item, quantity)]:
            return rows
        known = list(dict.fromkeys(row.quantity for row in self._rows if row.item == item))
        advice = f" {item} has: {'; '.join(known)}." if known else ""
        raise DataError(f"The ledger of {self._title} has no {quantity!r} in {item!r}.{advice}")

    def _report(self, rows: list[Row], lines: list[dict[str, str]], folded: bool) -> Html:
        counts = Counter(row.status for row in rows)
        if len(rows) == 1:
            shown = "figure" if folded else with_separators(rows[0].printed)
            outcome = f"the printed {shown} {_VERDICTS[rows[0].status][0]}"
        elif not lines:
            outcome = f"{'both' if len(rows) == 2 else f'all {len(rows)}'} printed figures match"
        else:
            parts = [f"{counts[s]} {_VERDICTS[s][counts[s] > 1]}" for s in _VERDICTS if counts[s]]
            outcome = f"of {len(rows)} printed figures, {', '.join(parts)}"
        verdict = f"{rows[0].heading}: {outcome}."
        if not lines:
            return quiet(f"✓ {verdict}", small=True)
        frame = pd.DataFrame(lines).set_index("at").rename_axis(None)
        notes = list(dict.fromkeys(frame.pop("note")))
        if len(notes) > 1:
            frame["note"] = [str(notes.index(line["note"]) + 1) for line in lines]
            notes = [f"{n}. {note}" for n, note in enumerate(notes, 1)]
        details = [table(frame.loc[:, (frame != "").any()]), *map(paragraph, notes)]
        if folded:
            return tables.folded(verdict, *details)
        if len(lines) > 12:
            details[0] = tables.folded(f"Show the {len(lines)} figures", details[0])
        return sum(details, bold(verdict))


def _fault(row: Row, ours: Any, rounded: Any, low: Any, high: Any) -> str:
    """Why the row is not met, or "" if it is."""
    if row.status == "unavailable":
        return ""
    if ours is None:
        return "The value passed has no such entry."
    if row.status == "match":
        return "" if agrees(ours, row.printed) else "These should match."
    if row.status != "sampling":
        if agrees(ours, row.printed):
            return f"These match, but the ledger says {row.status}."
        if not agrees(ours, row.corrected):
            return f"The ledger's corrected value is {row.corrected}."
    if row.status == "erratum":
        return ""
    if row.status == "rounding" and rounded is not None:
        return "" if agrees(rounded, row.printed) else f"The stated rounding gives {rounded}."
    bounds = interval(row.printed)
    if low is None or high is None or bounds is None:
        return f"A {row.status} row needs the computation that explains it."
    inside = np.isfinite([low, high]).all() and low <= bounds[1] and bounds[0] <= high
    return "" if inside else f"The print is outside the band from {low} to {high}."


def _discrepancy(row: Row, ours: Any, low: Any, high: Any) -> dict[str, str]:
    decimals = len(row.printed.partition(".")[2])
    banded = row.status == "sampling"
    return {
        "at": row.place,
        "printed": with_separators(row.printed),
        "ours": with_separators(row.corrected) or formatted(ours, decimals),
        "band from": formatted(low, decimals) if banded else "",
        "to": formatted(high, decimals) if banded else "",
        "status": row.status,
        "note": row.note,
    }


def with_separators(printed: str) -> str:
    """A printed number with thousands separators, and its digits untouched."""
    whole, point, fraction = printed.partition(".")
    long = whole.lstrip("-").isdecimal() and len(whole) > 3
    return f"{int(whole):,}{point}{fraction}" if long else printed


def _label(row: Row) -> tuple[str, ...]:
    return tuple(filter(None, [row.row, row.column]))


def _cells(value: Any) -> dict[tuple[str, ...], Any]:
    """A scalar, vector or table as a dict from labels to values."""
    if value is None or isinstance(value, str | Real):
        return {(): value}
    if isinstance(value, pd.DataFrame):
        return {(str(i), str(j)): v for j, column in value.items() for i, v in column.items()}
    if isinstance(value, pd.Series | Mapping):
        return {tuple(map(str, k if isinstance(k, tuple) else [k])): v for k, v in value.items()}
    return {tuple(map(str, index)): v for index, v in np.ndenumerate(np.asarray(value))}
