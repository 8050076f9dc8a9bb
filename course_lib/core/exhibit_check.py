"""Checking a learner's version of an exhibit, as an examiner does: an error is counted once."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask, half_up, is_list, number
from course_lib.core.errors import DataError, listed
from course_lib.core.formula import Column
from course_lib.core.marking import Diagnosis, Target, judge
from course_lib.core.markup import NOTHING, Html, formatted, paragraph, quiet, table

Columns = Mapping[str, Column]

_FILLER = {"of", "the", "to", "at", "claim", "claims", "losses", "amount", "amounts", "method"}
_FILLER |= {"estimated", "projected", "indicated", "s", "000", "000s"}
_SHARE = {"%", "percent", "percentage", "pct", "proportion", "fraction", "share"}


@dataclass(frozen=True)
class Mistake:
    """A slip, and the exhibit's columns after it."""

    name: str
    advice: str
    columns: Columns


@dataclass(frozen=True, repr=False)
class TableDiagnosis(Diagnosis):
    """What a learner's table turned out to be. It displays their table, with the faults marked.

    Attributes
    ----------
    accepted : bool
        Whether every column that could be checked is right, or right but for rounding.
    verdict : {"right", "rounding", "slip", "unknown"}
        As in `Diagnosis`.
    message : str
        The verdict in words.
    column : str or None
        The name of the first column that is off.
    follows : bool
        Whether every later column follows from the learner's own figures.
    slip : str or None
        The name of the known slip that gives that column.
    """

    column: str | None = None
    follows: bool = True
    details: Html = field(default=NOTHING, repr=False)

    def render(self) -> Html:
        return super().render() + self.details


@dataclass
class _Typed:
    """One of the learner's columns. `figures` is NaN where they left a blank."""

    heading: str
    figures: Array
    total: float
    decimals: int
    off: Mask | None = None
    """The cells that are neither right nor follow from the learner's earlier figures."""
    carried: Mask | None = None
    """The cells that are wrong only because an earlier one is."""
    room: Array | None = None
    """How far rounding along the way can have moved each cell."""


def check_table(
    columns: Columns,
    origins: Sequence[Hashable],
    labels: Mapping[str, str],
    mistakes: Sequence[Mistake],
    learners: Any,
    title: str,
) -> TableDiagnosis:
    """See `Exhibit.check`. `labels` gives each column's name as the exhibit shows it."""
    every = _read(learners, origins)
    typed = _matched(every, columns, title)
    if not typed:
        raise DataError(
            f"None of your columns could be matched with the exhibit's. Head them as it does: "
            f"{'; '.join(column.heading for column in columns.values())}."
        )
    _follow(columns, typed)
    wrong = [name for name, own in typed.items() if np.any(own.off)]
    totals = [n for n, own in typed.items() if not _adds_up(own, columns[n])]
    unread = [f"“{own.heading}”" for own in every if all(own is not t for t in typed.values())]
    slip = _slip(typed[wrong[0]], wrong[0], mistakes) if wrong else None

    if wrong:
        words = [_first_fault(typed[wrong[0]], columns[wrong[0]], origins)]
        words += [f"A known slip gives it: {slip.name}. {slip.advice}"] if slip else []
        words.append(_the_rest(typed, wrong, origins))
        verdict = "slip" if slip else "unknown"
    else:
        exact = all(_agree(own, columns[name].values, 0).all() for name, own in typed.items())
        verdict = "unknown" if totals else "right" if exact else "rounding"
        rounding = "" if exact else ", within what rounding along the way would explain"
        which = "that could be checked " * bool(unread)
        words = [f"Every {'row' if totals else 'column'} {which}is right{rounding}."]
    words += [
        f"Your total of “{typed[name].heading}” is not the sum of its rows." for name in totals
    ]
    if unread:
        words.append(
            f"Not checked, as neither heading nor figures match a column of ours: {listed(unread)}."
        )
    first = next(iter(wrong + totals), None)
    return TableDiagnosis(
        verdict,
        " ".join(filter(None, words)),
        labels[first] if first else "",
        slip.name if slip else None,
        column=first,
        follows=len(wrong) + len(totals) < 2,
        details=_marked(typed, origins, labels),
    )


def _follow(columns: Columns, typed: Mapping[str, _Typed]) -> None:
    """Work down the exhibit with the learner's own figures in place of any that are off."""
    carried: dict[str, Array] = {}
    rooms: dict[str, Array] = {}
    for name, column in columns.items():
        value, room = column.values, np.asarray(column.allowance)
        if formula := column.formula:
            value = formula.value(carried)
            moved = (formula.value(carried | {n: carried[n] + rooms[n]}) for n in formula.names)
            with np.errstate(all="ignore"):
                room = np.nan_to_num(sum(np.abs(other - value) for other in moved), posinf=0)
        # A figure that is not shown may still have been rounded: to three decimals, or to units.
        if formula and np.isfinite(value).all():
            places = 3 if column.kind != "amount" else 0 if np.abs(value).max() >= 100 else 9
            unseen = room + np.abs(half_up(value, places) - value)
        else:
            unseen = room
        if own := typed.get(name):
            follows, right = _agree(own, value, room), _agree(own, column.values, room)
            own.off, own.carried, own.room = ~follows & ~right, follows & ~right, room
            value = np.where(own.off, own.figures, np.where(follows, value, column.values))
            # They carried on either with the figure as shown, or with more of its decimals.
            gap, half = np.abs(own.figures - value), 0.5 * 10.0**-own.decimals
            seen = np.where(own.off, half, np.maximum(gap, np.minimum(room, gap + half)))
            unseen = np.where(np.isnan(own.figures), unseen, seen)
        carried[name], rooms[name] = value, unseen


def _agree(own: _Typed, values: Any, room: Any) -> Mask:
    """The cells that the marker accepts for these values. A blank is never at fault."""
    cells = zip(*np.broadcast_arrays(own.figures, values, room), strict=True)
    return np.array(
        [np.isnan(x) or judge(Target(v, a), x, own.decimals).accepted for x, v, a in cells]
    )


def _adds_up(own: _Typed, column: Column) -> bool:
    """A total may add the figures as shown or unrounded. With blank rows, it may be of all."""
    if np.isnan(own.total) or column.kind != "amount" or column.is_single:
        return True
    room = len(own.figures) * 0.5 * 10.0**-own.decimals
    filled = np.where(np.isnan(own.figures), column.values, own.figures)
    sums = (np.nansum(own.figures), filled.sum())
    return any(judge(Target(s, room), own.total, own.decimals).accepted for s in sums)


def _slip(own: _Typed, name: str, mistakes: Sequence[Mistake]) -> Mistake | None:
    """The slip that gives every figure of the column, and comes nearest."""
    fits = [m for m in mistakes if _agree(own, m.columns[name].values, own.room).all()]
    return min(fits, key=lambda m: _distance(own.figures, m.columns[name]), default=None)


def _first_fault(own: _Typed, column: Column, origins: Sequence[Hashable]) -> str:
    rows = np.flatnonzero(np.asarray(own.off))
    ours = np.broadcast_to(column.values, len(origins))[rows[0]]
    decimals = max(own.decimals, 0 if column.kind == "amount" else 3)
    others = f" It is also off for {listed(origins[i] for i in rows[1:])}." if rows[1:].size else ""
    return (
        f"The first column that is off is “{own.heading}”. For origin {origins[rows[0]]} you have "
        f"{formatted(own.figures[rows[0]], own.decimals)}, and it should be "
        f"{formatted(ours, decimals)}.{others}"
    )


def _the_rest(typed: Mapping[str, _Typed], wrong: list[str], origins: Sequence[Hashable]) -> str:
    later = list(typed.values())[list(typed).index(wrong[0]) + 1 :]
    if again := [own for own in later if np.any(own.off)]:
        faults = (
            f"“{own.heading}” for {listed(origins[i] for i in np.flatnonzero(np.asarray(own.off)))}"
            for own in again
        )
        return (
            f"The rest does not all follow from it. There is another error in {'; '.join(faults)}."
        )
    if any(np.any(own.carried) for own in later):
        return "The rest follows from it, so that is your only error."
    return "The later columns are right all the same." if later else ""


def _marked(
    typed: Mapping[str, _Typed], origins: Sequence[Hashable], labels: Mapping[str, str]
) -> Html:
    """The learner's table under the exhibit's headings, which shows how it was read."""
    frame = pd.DataFrame({labels[name]: own.figures for name, own in typed.items()}, list(origins))
    off = np.column_stack([np.asarray(own.off) for own in typed.values()])
    carried = np.column_stack([np.asarray(own.carried) for own in typed.values()])
    shown = table(
        frame.rename_axis("origin"),
        {labels[name]: own.decimals for name, own in typed.items()},
        caption="Your table, as it was read",
        marks={"focus": off, "projected": carried},
    )
    key = "Bold figures are off. Italic ones follow from a figure that is."
    read = "; ".join(f"“{own.heading}” as {labels[name]}" for name, own in typed.items())
    return shown + (paragraph(key) if off.any() else NOTHING) + quiet(f"Columns read: {read}.")


def _matched(every: Sequence[_Typed], columns: Columns, title: str) -> dict[str, _Typed]:
    """The learner's columns by the exhibit's names, in its order.

    A heading that is known settles it. Any other column must earn its place by its figures, so
    that one which the exhibit does not have is never called wrong.
    """
    initials = "".join(word[0] for word in re.findall(r"\w+", title.lower()))
    own_name = {*_words(title), initials, *initials}
    found: dict[str, _Typed] = {}

    def claim(own: _Typed, names: list[str]) -> None:
        free = [name for name in names if name not in found]
        if free and all(own is not other for other in found.values()):
            name = min(free, key=lambda n: _distance(_scaled(own, columns[n])[0], columns[n]))
            own.figures, own.decimals = _scaled(own, columns[name])
            found[name] = own

    known = {
        name: [_words(text) for text in (c.heading, c.symbol, name, *c.also) if text]
        for name, c in columns.items()
    }
    named = []
    for own in every:
        # A heading may end in its own formula, or in the exhibit's symbol.
        forms = [own.heading, *re.split(r"[=,]", own.heading), re.sub(r"\(.*?\)", "", own.heading)]
        keys = [key for form in forms for key in (_words(form), _words(form) - own_name) if key]
        named.append((own, [name for name in columns if any(key in known[name] for key in keys)]))

    def nearness(pair: tuple[_Typed, list[str]]) -> float:
        own, names = pair
        return min((_distance(_scaled(own, columns[n])[0], columns[n]) for n in names), default=0)

    for own, names in sorted(named, key=nearness):  # Of two with one meaning, the nearer has it.
        claim(own, names)
    for own in every:
        claim(own, [name for name, column in columns.items() if _resembles(own, column)])
    return {name: found[name] for name in columns if name in found}


def _words(heading: str) -> frozenset[str]:
    words = re.findall(r"[^\W_]+|%", re.sub(r"^\s*\(\d+\)", "", heading.casefold()))
    return frozenset("%" if word in _SHARE else word for word in words) - _FILLER


def _scaled(own: _Typed, column: Column) -> tuple[Array, int]:
    """A share's figures may be percentages with no sign."""
    hundredths = own.figures / 100
    if column.kind == "share" and np.nanmax(np.abs(own.figures)) > 5 * max(
        np.abs(column.values).max(), 0.3
    ):
        return hundredths, own.decimals + 2
    return own.figures, own.decimals


def _distance(figures: Array, column: Column) -> float:
    gaps = np.abs(figures - column.values) / (np.abs(figures) + np.abs(column.values) + 1e-300)
    return float(np.nanmean(gaps))


def _resembles(own: _Typed, column: Column) -> bool:
    """Whether every figure is the column's. Zeros alone prove nothing."""
    figures, decimals = _scaled(own, column)
    room = 0.002 * np.abs(column.values).max() + 0.5 * 10.0**-decimals
    return bool(np.nanmax(np.abs(figures - column.values)) <= room < np.nanmax(np.abs(figures)) / 5)


def _read(learners: Any, origins: Sequence[Hashable]) -> list[_Typed]:
    """Each column that has figures, in the exhibit's rows."""
    if not isinstance(learners, pd.DataFrame | Mapping):
        raise DataError('Give your table as a DataFrame, or as {"Reserve": [0, 110], ...}.')
    names, every = [*map(str, origins), "Total"], []
    for heading, cells in learners.items():
        by_row = _by_row(cells, names, str(heading))
        figures, decimals = np.full(len(names), np.nan), 0
        for row, cell in by_row.items():
            if is_list(cell) or not pd.isna(cell):
                value = figures[names.index(row)] = number(cell, f"“{heading}” of row {row}")
                digits = cell if isinstance(cell, Decimal) else Decimal(f"{value:.12g}")
                if row != "Total":
                    decimals = max(decimals, -int(digits.as_tuple().exponent))
        if not np.isnan(figures[:-1]).all():
            every.append(_Typed(str(heading), figures[:-1], figures[-1], min(decimals, 8)))
    return every


def _by_row(cells: Any, names: list[str], heading: str) -> dict[str, Any]:
    if isinstance(cells, pd.Series | Mapping):
        labelled = {str(label): cell for label, cell in cells.items()}
        stray = [label for label in labelled if label not in names]
        if not stray and len(labelled) == len(cells):
            return labelled
        if not (isinstance(cells, pd.Series) and cells.index.equals(pd.RangeIndex(len(cells)))):
            fault = f"a row {stray[0]!r}" if stray else "a row twice"
            raise DataError(f"Your table has {fault}. The origins are {listed(names[:-1], 12)}.")
    cells = list(cells) if is_list(cells) else [cells] * (len(names) - 1)
    if len(cells) != len(names) - 1:
        raise DataError(
            f"“{heading}” has {len(cells)} figures for {len(names) - 1} origins. Give one for "
            "each, oldest first, or label your rows."
        )
    return dict(zip(names, cells, strict=False))
