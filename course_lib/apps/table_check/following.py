"""Working down an exhibit with a learner's own figures, so that an error is counted once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from course_lib.apps.table_check.typed import Columns, Typed
from course_lib.core.arrays import Array, Mask, half_up
from course_lib.core.exhibit_columns import Column
from course_lib.core.marking import is_within

Span = tuple[Any, Any]
"""The middle of the values that rounding allows, and how far they reach to either side."""


@dataclass(frozen=True)
class Marks:
    """What one of the learner's columns turned out to be."""

    off: Mask
    """The cells that are neither right nor follow from the learner's earlier figures."""
    carried: Mask
    """The cells that are wrong only because an earlier one is."""
    unused: Mask
    """The cells that are right although they do not follow."""
    room: Array
    """How far rounding along the way can have moved each cell."""
    due: float | None
    """What the rows add to, if the learner's total is something else."""


def follow(columns: Columns, typed: Mapping[str, Typed]) -> dict[str, Marks]:
    """Work down the exhibit twice: with the right figures, and with the learner's own."""
    ours: dict[str, Span] = {}
    theirs: dict[str, Span] = {}
    marks = {}
    amounts = [own.decimals.max() for n, own in typed.items() if columns[n].kind == "amount"]
    for name, column in columns.items():
        right, due = _worked(column, ours), _worked(column, theirs)
        # A figure that is not shown may still have been rounded.
        places = [3, 4] if column.formula else []
        if column.kind == "amount":
            places = [max(amounts, default=9), 0 if np.abs(column.values).max() >= 100 else 9]
        ours[name], theirs[name] = _rounded(right, places), _rounded(due, places)
        if not (own := typed.get(name)):
            continue
        is_right, follows = (
            agreeing(own, right) | agreeing(own, (column.values, 0)),
            agreeing(own, due),
        )
        off, shown = ~is_right & ~follows, (own.figures, 0.5 * 10.0**-own.decimals)
        ours[name] = _either(own.filled & is_right, _narrowed(right, own), ours[name])
        taken = _either(follows, _narrowed(due, own), _either(off, shown, ours[name]))
        theirs[name] = _either(own.filled, taken, theirs[name])
        rows_add_to = _wrong_total(own, column, theirs[name])
        if rows_add_to is not None:
            theirs[f"total({name})"] = own.total, 0.5 * 10.0**-own.total_decimals
        room = np.broadcast_to(np.abs(right[0] - column.values) + right[1], off.shape)
        marks[name] = Marks(off, follows & ~is_right, is_right & ~follows, room, rows_add_to)
    return marks


def _worked(column: Column, spans: Mapping[str, Span]) -> Span:
    """A column from the spans of the earlier ones."""
    if not (formula := column.formula):
        return column.values, np.asarray(column.allowance)
    middles = {name: middle for name, (middle, _) in spans.items()}
    value, room = formula.value(middles), np.zeros(())
    with np.errstate(all="ignore"):
        for name in (*formula.names, *(f"total({n})" for n in formula.totalled)):
            if name in spans:
                ends = (middles[name] + sign * spans[name][1] for sign in (1, -1))
                low, high = (np.abs(formula.value(middles | {name: end}) - value) for end in ends)
                room = room + np.nan_to_num(np.fmax(low, high), posinf=0)
    return np.where(np.isfinite(value), value, np.nan), 1.01 * room


def _covering(*values: Any) -> Span:
    low, high = np.min(np.broadcast_arrays(*values), 0), np.max(np.broadcast_arrays(*values), 0)
    return (low + high) / 2, (high - low) / 2


def _rounded(span: Span, places: Sequence[int]) -> Span:
    ends = span[0] - span[1], span[0] + span[1]
    return _covering(*ends, *(half_up(end, n) for end in ends for n in places))


def _narrowed(span: Span, own: Typed) -> Span:
    """What they carried on with: the figure as shown, or any in the span that rounds to it."""
    half = 0.5 * 10.0**-own.decimals
    ends = span[0] - span[1], span[0] + span[1], 2 * span[0] - own.figures
    return _covering(
        own.figures, *(np.clip(x, own.figures - half, own.figures + half) for x in ends)
    )


def _either(where: Mask, one: Span, other: Span) -> Span:
    return np.where(where, one[0], other[0]), np.where(where, one[1], other[1])


def agreeing(own: Typed, span: Span) -> Mask:
    """The cells that round from a value in the span. A blank is never at fault."""
    return np.asarray(~own.filled | is_within(own.figures, own.decimals, *span))


def _wrong_total(own: Typed, column: Column, span: Span) -> float | None:
    """What the rows add to, unless the total fits: of the rows shown or of all, rounded or not."""
    if np.isnan(own.total) or column.kind != "amount" or column.is_single:
        return None
    half = 0.5 * 10.0**-own.total_decimals + 1e-11 * abs(own.total)
    rows = np.where(own.filled, own.figures, span[0])
    rooms = np.where(own.filled, 0.5 * 10.0**-own.decimals, span[1] + half)
    sums = [(rows.sum(), rooms.sum()), (column.values.sum(), 0)]
    sums += [(rows[own.filled].sum(), rooms[own.filled].sum())] * bool(own.filled.any())
    fits = any(is_within(own.total, own.total_decimals, value, room) for value, room in sums)
    return None if fits else float(rows.sum())


def sources_of(name: str, columns: Columns, but: Mapping[str, Any] | None = None) -> set[str]:
    """The columns that one is worked from, however remotely, without passing through `but`."""
    formula = columns[name].formula
    near = [n for n in (formula.names if formula else []) if n not in (but or {})]
    return {*near}.union(*(sources_of(n, columns, but) for n in near))
