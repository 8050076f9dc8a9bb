"""Checking a learner's version of an exhibit, as an examiner does: an error is counted once."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask, half_up, is_list, number
from course_lib.core.errors import DataError, listed
from course_lib.core.formula import Column
from course_lib.core.marking import Diagnosis
from course_lib.core.markup import NOTHING, Html, formatted, paragraph, quiet, table

Columns = Mapping[str, Column]
Span = tuple[Any, Any]
"""The middle of the values that rounding allows, and how far they reach to either side."""

_FILLER = {"of", "the", "at", "in", "claim", "claims", "loss", "losses", "amount", "amounts"}
_FILLER |= {"method", "estimated", "estimate", "projected", "indicated", "selected", "total"}
_FILLER |= {"s", "000", "000s", "thousands", "millions"}
_SHARE = {"%", "percent", "percentage", "pct", "proportion", "fraction", "share"}
_BASIS = {"paid", "reported", "incurred"}
_METHODS = {"cl", "ladder", "chainladder", "development", "bf", "ferguson", "cc", "cod"}
_METHODS |= {"benktander", "gb", "mack"}
_UNITS = {3: "thousands", 6: "millions", -3: "thousandths of ours", -6: "millionths of ours"}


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

    def render(self) -> Html:
        return super().render() + self.details


@dataclass(frozen=True, eq=False)
class _Typed:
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

    def scaled(self, power: int) -> "_Typed":
        """The same column, 10 ** power times as large."""
        return replace(
            self,
            figures=self.figures * 10.0**power,
            decimals=self.decimals - power,
            total=self.total * 10.0**power,
            total_decimals=self.total_decimals - power,
        )


@dataclass(frozen=True)
class _Marks:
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


def check_table(
    columns: Columns,
    origins: Sequence[Hashable],
    labels: Mapping[str, str],
    mistakes: Sequence[Mistake],
    learners: Any,
    title: str,
) -> TableDiagnosis:
    """See `Exhibit.check`. `labels` gives each column's name as the exhibit shows it."""
    every, is_labelled = _read(learners, origins)
    is_turned = not is_labelled and _is_newest_first(every, columns, title)
    every = [*map(_turned, every)] if is_turned else every
    typed, unread, power = _matched(every, columns, title)
    if not typed:
        raise DataError(
            f"None of your columns could be matched with the exhibit's. Head them as it does: "
            f"{'; '.join(column.heading for column in columns.values())}."
        )
    strange = _perhaps_other_things(columns, typed)
    doubts = [
        f"“{typed[name].heading}” differs from our {labels[name]}, and no later column follows "
        "from it. If it is meant to be that column, it is off. If not, leave it out."
        for name in strange
    ]
    typed = {name: own for name, own in typed.items() if name not in strange}
    marks = _follow(columns, typed)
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
        words = [_first_fault(typed[first], marks[first], columns[first], origins, power)]
        words += [f"A known slip gives it: {slip.name}. {slip.advice}"] if slip else []
        again = [first] * bool(marks[first].off.any() and marks[first].due is not None) + again
        words.append(_the_rest(first, again, columns, typed, marks, origins))
        verdict = "slip" if slip else "unknown"
    else:
        again = []
        if not doubts and _may_hold_the_result(unread, columns, typed):
            doubts = ["Your result may be in a column that was not checked. Head it as we do."]
        exact = all(_agree(own, (columns[n].values, 0)).all() for n, own in typed.items())
        verdict = "unknown" if doubts else "right" if exact else "rounding"
        rounding = "" if exact else ", within what rounding along the way would explain"
        which = "that could be checked " * bool(unread or strange)
        words = ["We cannot tell whether your table is right."] * bool(doubts)
        words.append(f"Every column {which}is right{rounding}.")
    words += doubts
    if unread:
        headings = listed(f"“{own.heading}”" for own in unread)
        words.append(f"Not checked, as we could not match it with a column of ours: {headings}.")
    blank = np.zeros(len(origins), bool)
    for name, own in typed.items():
        blank |= ~own.filled & (columns[name].values != 0) & own.filled.any()
    if blank.any():
        words.append(f"Blank cells were not checked, for origin {_named(origins, blank)}.")
    words += [f"Your amounts are read as {_UNITS[power]}."] if power else []
    words += ["Your rows are read as newest first."] * is_turned
    return TableDiagnosis(
        verdict,
        " ".join(filter(None, words)),
        labels[first] if first else "",
        slip.name if slip else None,
        column=first,
        follows=not again,
        details=_marked(typed, marks, origins, labels),
    )


def _follow(columns: Columns, typed: Mapping[str, _Typed]) -> dict[str, _Marks]:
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
        is_right, follows = _agree(own, right) | _agree(own, (column.values, 0)), _agree(own, due)
        off, shown = ~is_right & ~follows, (own.figures, 0.5 * 10.0**-own.decimals)
        ours[name] = _either(own.filled & is_right, _narrowed(right, own), ours[name])
        taken = _either(follows, _narrowed(due, own), _either(off, shown, ours[name]))
        theirs[name] = _either(own.filled, taken, theirs[name])
        rows_add_to = _wrong_total(own, column, theirs[name])
        if rows_add_to is not None:
            theirs[f"total({name})"] = own.total, 0.5 * 10.0**-own.total_decimals
        room = np.broadcast_to(np.abs(right[0] - column.values) + right[1], off.shape)
        marks[name] = _Marks(off, follows & ~is_right, is_right & ~follows, room, rows_add_to)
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


def _narrowed(span: Span, own: _Typed) -> Span:
    """What they carried on with: the figure as shown, or any in the span that rounds to it."""
    half = 0.5 * 10.0**-own.decimals
    ends = span[0] - span[1], span[0] + span[1], 2 * span[0] - own.figures
    return _covering(
        own.figures, *(np.clip(x, own.figures - half, own.figures + half) for x in ends)
    )


def _either(where: Mask, one: Span, other: Span) -> Span:
    return np.where(where, one[0], other[0]), np.where(where, one[1], other[1])


def _agree(own: _Typed, span: Span) -> Mask:
    """The cells that round from a value in the span. A blank is never at fault."""
    room = 0.5 * 10.0**-own.decimals + span[1] + 1e-11 * np.abs(span[0])
    return np.asarray(~own.filled | (np.abs(own.figures - span[0]) <= room))


def _wrong_total(own: _Typed, column: Column, span: Span) -> float | None:
    """What the rows add to, unless the total fits: of the rows shown or of all, rounded or not."""
    if np.isnan(own.total) or column.kind != "amount" or column.is_single:
        return None
    half = 0.5 * 10.0**-own.total_decimals + 1e-11 * abs(own.total)
    rows = np.where(own.filled, own.figures, span[0])
    rooms = np.where(own.filled, 0.5 * 10.0**-own.decimals, span[1] + half)
    sums = [(rows.sum(), rooms.sum()), (column.values.sum(), 0)]
    sums += [(rows[own.filled].sum(), rooms[own.filled].sum())] * bool(own.filled.any())
    fits = any(abs(own.total - value) <= room + half for value, room in sums)
    return None if fits else float(rows.sum())


def _perhaps_other_things(columns: Columns, typed: Mapping[str, _Typed]) -> list[str]:
    """The columns whose heading, such as "LDF" or "Reported", may mean what the exhibit lacks.

    Such a column differs from ours in several rows, and explains none of the later figures.
    """
    marks, suspects = _follow(columns, typed), []
    for name, own in typed.items():
        words, off = _words(own.heading), marks[name].off.sum()
        is_most = 2 * off >= own.filled.sum() > 0
        if words & _BASIS and "%" not in words:
            suspects += [name] * bool(off > 1 or is_most)
        elif words != _words(columns[name].heading) and is_most and off > 1:
            later = (m for n, m in marks.items() if name in _sources(n, columns))
            suspects += [name] * any(m.unused.any() for m in later)

    def faults(kept: Sequence[str]) -> int:
        shown = {n: own for n, own in typed.items() if n in kept or n not in suspects}
        return sum(int(m.off.sum()) for n, m in _follow(columns, shown).items() if n not in kept)

    if not suspects or faults(suspects) == 0 < faults([]):
        return []
    strange = [name for name in suspects if faults([name]) >= faults([])]
    return strange if len(strange) < len(typed) else []


def _may_hold_the_result(
    unread: Sequence[_Typed], columns: Columns, typed: Mapping[str, _Typed]
) -> bool:
    """Whether a column that was not checked may be one of the exhibit's last two results."""
    results = [name for name, column in columns.items() if column.formula][-2:]
    missing = [name for name in results if name not in typed]
    if missing == results:
        return bool(unread and results)
    last = max((own.place for own in typed.values() if not own.is_single), default=-1)
    after = [own for own in unread if own.place > last and not own.is_single]
    return bool(missing) and any(not _words(own.heading) & (_METHODS | _BASIS) for own in after)


def _sources(name: str, columns: Columns, but: Mapping[str, Any] | None = None) -> set[str]:
    """The columns that one is worked from, however remotely, without passing through `but`."""
    formula = columns[name].formula
    near = [n for n in (formula.names if formula else []) if n not in (but or {})]
    return {*near}.union(*(_sources(n, columns, but) for n in near))


def _slip(
    name: str, typed: Mapping[str, _Typed], marks: Mapping[str, _Marks], mistakes: Sequence[Mistake]
) -> Mistake | None:
    """The slip that gives every figure of the column, and is nearest to the whole table.

    Of two that give the same figures, the later was declared for this very method.
    """

    def distance(mistake: Mistake) -> float:
        return round(sum(_distance(own, mistake.columns[n]) for n, own in typed.items()), 10)

    fits = [m for m in reversed(mistakes) if _gives(m, typed[name], marks[name], name)]
    return min(fits, key=distance) if fits and marks[name].off.any() else None


def _gives(mistake: Mistake, own: _Typed, marks: _Marks, name: str) -> bool:
    return bool(_agree(own, (mistake.columns[name].values, marks.room)).all())


def _named(origins: Sequence[Hashable], rows: Mask) -> str:
    return listed(origins[i] for i in np.flatnonzero(rows).tolist())


def _first_fault(
    own: _Typed, marks: _Marks, column: Column, origins: Sequence[Hashable], power: int
) -> str:
    power *= column.kind == "amount"
    own, unit = own.scaled(-power), 10.0**power
    start = f"The first column that is off is “{own.heading}”."
    if marks.due is not None and not marks.off.any():
        given, due = (
            formatted(x, max(own.total_decimals, 0)) for x in (own.total, marks.due / unit)
        )
        return f"{start} Your total is {given}, and its rows add to {due}."
    row, *rest = np.flatnonzero(marks.off).tolist()
    ours = np.broadcast_to(column.values, len(origins))[row] / unit
    decimals = max(int(own.decimals[row]), 0)
    is_single = column.is_single and marks.off[own.filled].all()
    others = f" It is also off for {listed(origins[i] for i in rest)}." if rest else ""
    return (
        f"{start} {'You' if is_single else f'For origin {origins[row]} you'} have "
        f"{formatted(own.figures[row], decimals)}, and it should be "
        f"{formatted(ours, max(decimals, 0 if column.kind == 'amount' else 3))}."
        f"{'' if is_single else others}"
    )


def _the_rest(
    first: str,
    again: Sequence[str],
    columns: Columns,
    typed: Mapping[str, _Typed],
    marks: Mapping[str, _Marks],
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
    hidden = _sources(first, columns, typed)
    if not totals and all(hidden & _sources(name, columns, typed) for name in rows):
        return (
            f"Also off: {'; '.join(faults)}. That may be the same error, made in a column that "
            "you do not show. Add your other columns to find out."
        )
    return f"The rest does not all follow from it. There is another error in {'; '.join(faults)}."


def _marked(
    typed: Mapping[str, _Typed],
    marks: Mapping[str, _Marks],
    origins: Sequence[Hashable],
    labels: Mapping[str, str],
) -> Html:
    """The learner's table under the exhibit's headings, which shows how it was read."""
    frame = pd.DataFrame({labels[name]: own.figures for name, own in typed.items()}, list(origins))
    off = np.column_stack([m.off for m in marks.values()])
    shown = table(
        frame.rename_axis("origin"),
        {labels[name]: max(int(own.decimals.max()), 0) for name, own in typed.items()},
        caption="Your table, as it was read",
        marks={"focus": off, "projected": np.column_stack([m.carried for m in marks.values()])},
    )
    key = "Bold figures are off. Italic ones follow from a figure that is."
    read = "; ".join(f"“{own.heading}” as {labels[name]}" for name, own in typed.items())
    return shown + (paragraph(key) if off.any() else NOTHING) + quiet(f"Columns read: {read}.")


def _matched(
    every: Sequence[_Typed], columns: Columns, title: str
) -> tuple[dict[str, _Typed], list[_Typed], int]:
    """The learner's columns by the exhibit's names, in its order; the others; and their unit.

    A heading that is known settles it. Any other column must earn its place by its figures, so
    that one which the exhibit does not have is never called wrong.
    """
    pairs = [(own, name) for own in every for name in _meanings(own, columns, title)]
    powers = [_power(own, columns[n]) for own, n in pairs if columns[n].kind == "amount"]
    power = max((0, *_UNITS), key=powers.count)
    found: dict[str, _Typed] = {}

    def free() -> list[_Typed]:
        taken = {own.place for own in found.values()}
        return [own for own in every if own.place not in taken and own.filled.any()]

    scaled = [(_in_our_units(own, columns[n], power), n) for own, n in pairs]
    scaled = _on_our_basis(scaled, columns)
    for own, name in sorted(scaled, key=lambda pair: _distance(pair[0], columns[pair[1]])):
        if name not in found and any(own.place == other.place for other in free()):
            found[name] = own  # Of two with one meaning, the nearer has it.
    rivals = {own.place for own, _ in pairs}
    for name, column in columns.items():
        for own in free() if name not in found else []:
            trial = _in_our_units(own, column, power)
            if _can_be(own, column) and _distance(trial, column) < 0.3:
                is_other = own.place in rivals or bool(_words(own.heading) & (_METHODS | _BASIS))
                if _resembles(name, columns, found | {name: trial}, wholly=is_other):
                    found[name] = trial
                    break
    unread = {own.place: own for own in every if own in free() or not own.filled.any()}
    for own, name in scaled:
        if not own.filled.any() and (name not in found or np.isnan(found[name].total)):
            rows = found.get(name, own)
            found[name] = replace(rows, total=own.total, total_decimals=own.total_decimals)
            unread.pop(own.place, None)
    return {name: found[name] for name in columns if name in found}, [*unread.values()], power


def _on_our_basis(pairs: list[tuple[_Typed, str]], columns: Columns) -> list[tuple[_Typed, str]]:
    """Where a table has a column both paid and reported, the nearer says which of them we use."""

    def is_paid(own: _Typed) -> bool | None:
        basis = _words(own.heading) & _BASIS
        return "paid" in basis if basis else None

    for name, column in columns.items():
        rivals = [own for own, n in pairs if n == name and is_paid(own) is not None]
        if len({*map(is_paid, rivals)}) == 2:
            ours = is_paid(min(rivals, key=lambda own: _distance(own, column)))
            return [(own, n) for own, n in pairs if is_paid(own) in (ours, None)]
    return pairs


def _meanings(own: _Typed, columns: Columns, title: str) -> list[str]:
    """The exhibit's columns that a heading names."""
    initials = "".join(word[0] for word in re.findall(r"\w+", title.lower()))
    is_person = len(initials) < 3  # "Expected loss ratio" has words that columns have too.
    own_name = {initials, *initials} | (_words(title) if is_person else set())
    known = {
        name: [_words(text) for text in (c.heading, c.symbol, name, *c.also) if text]
        for name, c in columns.items()
    }
    # A heading may end in a formula, a symbol or a remark, but not in another method's name.
    forms = [own.heading, own.heading.partition("=")[0]]
    others = _METHODS - own_name
    if not _words(forms[1]) & others:
        forms += [re.sub(r"\(.*?\)|\[.*?\]", "", forms[1]), forms[1].partition(",")[0]]
    for form, less in product(forms, (set[str](), own_name, own_name | _BASIS)):
        key = _words(form) - less
        if key and (names := [name for name in columns if key in known[name]]):
            return [name for name in names if _can_be(own, columns[name])]
    return []


def _words(heading: str) -> frozenset[str]:
    """A heading's words, without its number, any formula in such numbers, and idle words."""
    text = re.sub(r"[(\[]\d+[)\]]( ?[-−+x×*/] ?[(\[]\d+[)\]])*", " ", heading.casefold())
    words = re.findall(r"1-|[^\W_]+|%", re.sub(r"\b1 ?[-−–] ?", " 1- ", text))
    return frozenset("%" if word in _SHARE else word for word in words) - _FILLER


def _can_be(own: _Typed, column: Column) -> bool:
    """One figure is not a column of amounts, and a ratio for each origin is not one for all."""
    figures = own.figures[own.filled]
    if not figures.size:
        return column.kind == "amount" and not column.is_single
    if column.is_single and column.formula:
        return len({*figures}) < max(len(figures), 2) or len(figures) == 2
    return not own.is_single or column.kind == "share" or np.ptp(column.values) == 0


def _power(own: _Typed, column: Column) -> int:
    """The power of ten, in thousands, that brings a column of amounts nearest to ours."""
    return min((0, *_UNITS), key=lambda n: min(_distance(own.scaled(n), column), 0.25))


def _in_our_units(own: _Typed, column: Column, power: int) -> _Typed:
    """Amounts may be in thousands, and shares in per cent with no sign."""
    if column.kind == "amount":
        says_so = re.search(r"000|thousand|million", own.heading.lower())
        return own.scaled(_power(own, column) if says_so else power)
    if column.kind == "share" and own.filled.any():
        gap = _distance(own.scaled(-2), column)
        is_large = np.nanmax(np.abs(own.figures)) > 5 * max(np.abs(column.values).max(), 0.3)
        is_huge = np.nanmax(np.abs(own.figures)) > 20 * max(np.abs(column.values).max(), 1)
        if is_huge or (gap < _distance(own, column) and (is_large or gap < 0.15)):
            own = own.scaled(-2)
    # 0.5 does not stand for 0.54, nor 2 for 2.4.
    return replace(own, decimals=np.maximum(own.decimals, 2 if column.kind == "share" else 1))


def _distance(own: _Typed, column: Column) -> float:
    """From 0 to 1, how far the figures are from ours. The worst of several does not count."""
    sizes = np.abs(own.figures) + np.abs(column.values)
    gaps = np.sort(np.abs(own.figures - column.values)[sizes > 0] / sizes[sizes > 0])
    return float(0.99 * gaps[: max(len(gaps) - 1, 2)].mean() + 0.01 * gaps[-1]) if gaps.size else 0


def _resembles(name: str, columns: Columns, typed: Mapping[str, _Typed], *, wholly: bool) -> bool:
    """Whether its figures show a column to be this one: all, or most of those that are telling."""
    own, off = typed[name], _follow(columns, typed)[name].off
    telling = np.abs(own.figures) >= 10 * 10.0**-own.decimals
    if not off.any():
        return bool(telling.any())
    for other in columns.values():
        if other.name != name and other.kind == columns[name].kind:
            telling &= ~np.isclose(other.values, columns[name].values, rtol=0.01)
    return not wholly and int((telling & ~off).sum()) >= max(2 * int(off.sum()), 2)


def _turned(own: _Typed) -> _Typed:
    return replace(own, figures=own.figures[::-1], decimals=own.decimals[::-1])


def _is_newest_first(every: Sequence[_Typed], columns: Columns, title: str) -> bool:
    """Whether rows with no labels are nearer to ours, in every column, when read from the foot."""
    given, turned = (_matched(x, columns, title)[0] for x in (every, [*map(_turned, every)]))
    gains = [
        _distance(given[name], columns[name]) - _distance(own, columns[name])
        if name in given
        else 1
        for name, own in turned.items()
    ]
    if not gains or min(gains) < 0 or max(gains) == 0:
        return False
    return any(
        not m.off.any() and gain
        for m, gain in zip(_follow(columns, turned).values(), gains, strict=True)
    )


def _read(learners: Any, origins: Sequence[Hashable]) -> tuple[list[_Typed], bool]:
    """Each column that has figures, in the exhibit's rows, and whether the rows had labels."""
    if not isinstance(learners, pd.DataFrame | Mapping):
        raise DataError('Give your table as a DataFrame, or as {"Reserve": [0, 110], ...}.')
    names, every = [*map(str, origins), "Total"], list[_Typed]()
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
                _Typed(len(every), heading, figures[:-1], places, *total, not is_list(cells))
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
