"""Checking a computed value against the number that a source prints."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display

from course_lib.apps.ledger.evidence import Evidence
from course_lib.apps.ledger.published import EVERY_SOURCE, Key, Row, interval, read_rows
from course_lib.apps.ledger.report import audit_report, check_report
from course_lib.core.errors import DataError

CHECKED: set[Key] = set()
"""The rows that have passed in this process. `verify` reads it after running a chapter."""


class LedgerError(AssertionError):
    """A computed value does not stand to the printed one as the ledger says it should.

    `Ledger.check` raises it, with a line for each printed number that is not met. It is an
    AssertionError, so a chapter stops there.
    """


class Ledger:
    """The numbers that one source prints, and a check of computed values against them.

    Parameters
    ----------
    source : str
        "hardy", "verrall_nielsen_jessen", "buhlmann_schnieper_straub", "neuhaus" or "larsen"; or
        "friedland", whose figures are second-hand.
        `published_numbers` lists the items and quantities of each.

    Examples
    --------
    >>> Ledger("hardy").printed("Example 2.2", "total reserve")
    6648.0
    """

    def __init__(self, source: str) -> None:
        self._rows = read_rows(source)
        self._title = EVERY_SOURCE[source]
        self._audited: dict[tuple[str, str], list[Evidence]] | None = None

    def check(
        self,
        item: str,
        quantity: str,
        value: Any,
        *,
        as_printed: Any = None,
        within: tuple[Any, Any] | None = None,
        folded: bool = False,
        readings: Mapping[str, Any] | None = None,
        implied: Any = None,
    ) -> None:
        """Compare a value with every ledger row of an item and quantity, and show a verdict.

        Parameters
        ----------
        item : str
            Where the source prints the numbers, such as "Example 2.2".
        quantity : str
            What they are, such as "total reserve".
        value : float, str, Series, dict, DataFrame or array
            The computed value, with the rows' labels if there are several. For an "inconsistent"
            row it is the first reading. For an "unavailable" or "cross-check" row it is our
            nearest value, or None.
        as_printed : same as `value`, optional
            The value with the source's rounding repeated. A "rounding" row needs this or `within`.
        within : tuple, optional
            The lowest and highest values, each like `value`: those that rounding allows, the
            measured band that a "sampling" row needs, or the band about `implied`.
        folded : bool, default False
            Whether to keep the numbers out of sight, as an exercise should. An audit folds all.
        readings : dict, optional
            For rows that have readings: each one's name in the ledger, and its value, like `value`.
        implied : same as `value`, optional
            For a "cross-check" row: what the source's other printed figures imply. It must round
            to the print, unless `within` is given and holds the print.

        Raises
        ------
        LedgerError
            If any row is not met. A match must round to the print.
        """
        rows = self._select(item, quantity)
        given = list(map(_cells, (value, as_printed, *(within or (None, None)), implied)))
        by_reading = {name: _cells(reading) for name, reading in (readings or {}).items()}
        found, faults = [], []
        for row in rows:
            ours, rounded, low, high, follows = (cells.get(_label(row)) for cells in given)
            read = {name: cells.get(_label(row)) for name, cells in by_reading.items()}
            found.append(evidence := Evidence(row, ours, rounded, low, high, follows, read))
            fault = evidence.fault()
            # Older copies of the chapters have no audit, and predate some rows' statuses.
            if not fault and self._audited is not None and evidence.missing():
                fault = f"This {row.status} row needs {evidence.missing()}."
            if fault:
                faults.append(f"{row.name}: printed {row.printed}, computed {ours}. {fault}")
        if faults:
            raise LedgerError("\n".join([f"The ledger of {self._title} is not met.", *faults]))
        CHECKED.update(evidence.row.key for evidence in found if not evidence.missing())
        if self._audited is None:
            display(check_report(found, folded=folded))
        else:
            self._audited[item, quantity] = found

    @contextmanager
    def audit(self) -> Iterator[None]:
        """Gather the checks of a `with` block into a one-line verdict, with the details folded.

        Inside it, a check must be given all the evidence that its rows' statuses need.

        Examples
        --------
        >>> hardy = Ledger("hardy")
        >>> with hardy.audit():
        ...     hardy.check("Example 2.2", "total reserve", 6647.7)
        Hardy (version 1.3): the one printed figure matches.
        ✓ Hardy (version 1.3), Example 2.2, total reserve: the printed 6,648 matches.
        """
        checks: dict[tuple[str, str], list[Evidence]] = {}
        outer, self._audited = self._audited, checks
        try:
            yield
        finally:
            self._audited = outer
        if not checks:
            raise DataError("This audit checked nothing. Call check inside its `with` block.")
        reports = [check_report(found, folded=False) for found in checks.values()]
        every = [evidence for found in checks.values() for evidence in found]
        display(audit_report(self._title, every, reports))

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
