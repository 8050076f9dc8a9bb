"""The verdict on a learner's table: the first column that is off, and whether the rest follows."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from course_lib.apps.table_check.following import Marks, agreeing, follow, sources_of
from course_lib.apps.table_check.matching import (
    UNITS,
    distance_from,
    is_newest_first,
    last_results,
    match_columns,
    may_hold_the_result,
    names_a_result,
    perhaps_other_things,
    upside_down,
)
from course_lib.apps.table_check.typed import Columns, Typed, read_columns
from course_lib.core.arrays import Mask
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Mistake
from course_lib.core.exhibit_columns import Column
from course_lib.core.exhibit_rows import Rows
from course_lib.core.marking import Diagnosis
from course_lib.core.markup import NOTHING, Html, formatted, paragraph, quiet, table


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
        The name of the first column that is off. If it is None and the table is not accepted,
        the table could not be judged, and the message says why.
    follows : bool
        Whether every later column follows from the learner's own figures.
    slip : str or None
        The name of the known slip that gives that column.
    """

    column: str | None = None
    follows: bool = True
    details: Html = field(default=NOTHING, repr=False)
    unread: int = 0
    """How many of the learner's columns were not checked."""

    def render(self) -> Html:
        return super().render() + self.details


def check_table(
    columns: Columns,
    rows: Rows,
    labels: Mapping[str, str],
    mistakes: Sequence[Mistake],
    learners: Any,
) -> TableDiagnosis:
    """Mark a DataFrame, or a dict of columns by heading, against one table's `columns`."""
    origins, title = rows.labels, rows.title
    every, is_labelled = read_columns(learners, origins)
    is_turned = not is_labelled and is_newest_first(every, columns, title)
    every = [*map(upside_down, every)] if is_turned else every
    typed, unread, power = match_columns(every, columns, title)
    if not typed:
        raise DataError(
            f"None of your columns could be matched with the exhibit's. Head them as it does: "
            f"{'; '.join(column.heading for column in columns.values())}."
        )
    strange = perhaps_other_things(columns, typed)
    doubts = [
        f"“{typed[name].heading}” differs from our {labels[name]}, and no later column follows "
        "from it. If it is meant to be that column, it is off. If not, leave it out."
        for name in strange
    ]
    typed = {name: own for name, own in typed.items() if name not in strange}
    marks = follow(columns, typed)
    faults = [name for name, m in marks.items() if m.off.any() or m.due is not None]
    slip, first = None, next(iter(faults), None)

    if first:
        slip = _slip(first, typed, marks, mistakes)
        again = [
            name
            for name in faults[1:]
            if marks[name].due is not None
            or not (slip and _gives(slip, typed[name], marks[name], name))
        ]
        words = [_first_fault(typed[first], marks[first], columns[first], rows, power)]
        words += [f"A known slip gives it: {slip.name}. {slip.advice}"] if slip else []
        if not slip and (other := _mistaken_for(first, typed[first], marks[first], columns)):
            words.append(f"Your figures are those of our {labels[other]}.")
        again = [first] * bool(marks[first].off.any() and marks[first].due is not None) + again
        words.append(_the_rest(first, again, columns, typed, marks, origins))
        verdict = "slip" if slip else "unknown"
    else:
        again = []
        if not doubts and may_hold_the_result(unread, columns, typed):
            doubts = ["Your result may be in a column that was not checked. Head it as we do."]
        doubts += [
            f"If “{own.heading}” is a total, write “Total {own.heading}”."
            for own in unread
            if own.is_single and names_a_result(own, columns)
        ]
        exact = all(agreeing(own, (columns[n].values, 0)).all() for n, own in typed.items())
        verdict = "unknown" if doubts else "right" if exact else "rounding"
        rounding = "" if exact else ", within what rounding along the way would explain"
        which = "that could be checked " * bool(unread or strange)
        words = ["We cannot tell whether your table is right."] * bool(doubts)
        words.append(f"Every column {which}is right{rounding}.")
        if (results := last_results(columns)) and not doubts and not {*results} & {*typed}:
            missing = " or ".join(labels[name] for name in results)
            words.append(f"There are no figures for {missing} to check.")
    words += doubts
    if unread := [
        own for own in unread if not (own.is_single and doubts and names_a_result(own, columns))
    ]:
        headings = listed(f"“{own.heading}”" for own in unread)
        words.append(f"Not checked, as we could not match it with a column of ours: {headings}.")
    blank = np.zeros(len(origins), bool)
    for name, own in typed.items():
        blank |= ~own.filled & (columns[name].values != 0) & own.filled.any()
    if blank.any():
        words.append(f"What you left out was not checked, for {rows.by} {_named(origins, blank)}.")
    words += [f"Your amounts are read as {UNITS[power]}."] if power else []
    words += ["Your rows are read as newest first."] * is_turned
    return TableDiagnosis(
        verdict,
        " ".join(filter(None, words)),
        labels[first] if first else "",
        slip.name if slip else None,
        column=first,
        follows=not again,
        unread=len(unread) + len(strange),
        details=_marked(typed, marks, origins, labels),
    )


def _slip(
    name: str, typed: Mapping[str, Typed], marks: Mapping[str, Marks], mistakes: Sequence[Mistake]
) -> Mistake | None:
    """The first of the slips that give the whole column and are nearest to the whole table."""

    def distance(mistake: Mistake) -> float:
        return round(sum(distance_from(own, mistake.columns[n]) for n, own in typed.items()), 10)

    fits = [m for m in mistakes if _gives(m, typed[name], marks[name], name)]
    return min(fits, key=distance) if fits and marks[name].off.any() else None


def _mistaken_for(name: str, own: Typed, marks: Marks, columns: Columns) -> str | None:
    """Another column that gives every figure of this one, as ultimates may stand for reserves."""
    alike = (c for c in columns.values() if c.kind == columns[name].kind and c.name != name)
    fits = (c.name for c in alike if agreeing(own, (c.values, marks.room)).all())
    return next(fits, None) if marks.off.any() else None


def _gives(mistake: Mistake, own: Typed, marks: Marks, name: str) -> bool:
    return bool(agreeing(own, (mistake.columns[name].values, marks.room)).all())


def _named(origins: Sequence[Hashable], rows: Mask) -> str:
    return listed(origins[i] for i in np.flatnonzero(rows).tolist())


def _first_fault(own: Typed, marks: Marks, column: Column, rows: Rows, power: int) -> str:
    origins = rows.labels
    power *= column.kind == "amount"
    own, unit = own.scaled(-power), 10.0**power
    start = f"The first column that is off is “{own.heading}”."
    if marks.due is not None and not marks.off.any():
        given, due = (
            formatted(x, max(own.total_decimals, 0)) for x in (own.total, marks.due / unit)
        )
        ours = "its rows add to" if own.filled.any() else "it should be"
        return f"{start} Your total is {given}, and {ours} {due}."
    row, *rest = np.flatnonzero(marks.off).tolist()
    ours = np.broadcast_to(column.values, len(origins))[row] / unit
    decimals = max(int(own.decimals[row]), 0)
    is_single = column.is_single and marks.off[own.filled].all()
    others = f" It is also off for {rows.by} {listed(origins[i] for i in rest)}." if rest else ""
    return (
        f"{start} {'You' if is_single else f'For {rows.named(row)} you'} have "
        f"{formatted(own.figures[row], decimals)}, and it should be "
        f"{formatted(ours, max(decimals, 0 if column.kind == 'amount' else 3))}."
        f"{'' if is_single else others}"
    )


def _the_rest(
    first: str,
    again: Sequence[str],
    columns: Columns,
    typed: Mapping[str, Typed],
    marks: Mapping[str, Marks],
    origins: Sequence[Hashable],
) -> str:
    later = list(marks.values())[list(marks).index(first) + 1 :]
    if not again:
        if any(m.carried.any() or m.off.any() for m in later):
            return "The rest follows from it, so that is your only error."
        return "The later columns are right all the same." if later else ""
    rows = [name for name in again if name != first and marks[name].off.any()]
    totals = [name for name in again if marks[name].due is not None]
    faults = [f"“{typed[name].heading}” for {_named(origins, marks[name].off)}" for name in rows]
    faults += [f"the total of “{typed[name].heading}”" for name in totals]
    hidden = sources_of(first, columns, typed)
    if not totals and all(hidden & sources_of(name, columns, typed) for name in rows):
        return (
            f"Also off: {'; '.join(faults)}. That may be the same error, made in a column that "
            "you do not show. Add your other columns to find out."
        )
    return f"The rest does not all follow from it. There is another error in {'; '.join(faults)}."


def _marked(
    typed: Mapping[str, Typed],
    marks: Mapping[str, Marks],
    origins: Sequence[Hashable],
    labels: Mapping[str, str],
) -> Html:
    """The learner's table under the exhibit's headings, which shows how it was read."""
    frame = pd.DataFrame({labels[name]: own.figures for name, own in typed.items()}, list(origins))
    off = np.column_stack([m.off for m in marks.values()])
    carried = np.column_stack([m.carried for m in marks.values()])
    rows = frame.notna().to_numpy().any(axis=1)
    shown = table(
        frame[rows].rename_axis("origin"),
        {labels[name]: max(int(own.decimals.max()), 0) for name, own in typed.items()},
        caption="Your table, as it was read",
        marks={"focus": off[rows], "projected": carried[rows]},
    )
    key = "Bold figures are off. Italic ones follow from a figure that is."
    read = "; ".join(f"“{own.heading}” as {labels[name]}" for name, own in typed.items())
    return shown + (paragraph(key) if off.any() else NOTHING) + quiet(f"Columns read: {read}.")
