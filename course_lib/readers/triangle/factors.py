"""A table's development factors, in any of their forms, as the steps from each age to the next."""

import itertools
import math
import re
from dataclasses import dataclass, replace

import numpy as np

from course_lib.core.arrays import Array
from course_lib.readers.cells.cell import Cell, Row, Sheet, filled, mark, stop, texts
from course_lib.readers.labels.ages import age_in, span_in
from course_lib.readers.labels.meanings import FACTORS, SHARES, basis_of, period_named, words_of
from course_lib.readers.labels.origins import Origins, spacing
from course_lib.readers.number_formats import read_ratio
from course_lib.readers.roles.corrections import ROLE_OF
from course_lib.readers.roles.parts import Vector
from course_lib.readers.triangle.list_values import in_order, numbers_in, the_one


@dataclass(frozen=True)
class Factors:
    """The steps from the first age on. `ages` are those that they start from, where labelled."""

    steps: Array
    tail: float = 1.0
    ages: tuple[float, ...] = ()
    unit: str | None = None
    """The period in which the ages are counted, where their labels say."""
    by_origin: bool = False
    """Whether the first step is the youngest origin's next, whatever its age."""
    to_ultimate: bool = False
    """Whether the steps were worked out from factors to ultimate, or from shares."""
    name: Cell | None = None


def read_factors(
    sheet: Sheet, vectors: list[Vector], origins: Origins, labels: Row | None, basis: str | None
) -> tuple[Factors | None, list[Vector]]:
    """The factors, and the vectors that they came from. `basis` is that of the amounts."""
    found = [vector for vector in vectors if vector.meaning in FACTORS]
    alike = [v for v in found if v.name.said or basis_of(v.name.text) in (None, basis) or not basis]
    tail = the_one([vector for vector in alike if vector.meaning == "tail"], "tail")
    given = [vector for vector in alike if vector.meaning != "tail"]
    if not given:
        for vector in [v for v in found if v.meaning != "tail"][:1]:
            stop(
                vector.name,
                f"{vector.title} does not go with {basis} amounts. Incurred amounts are those paid "
                f"plus the case estimates. If it is meant for the {basis} amounts as they stand, "
                f"{vector.setting(ROLE_OF[vector.meaning])}.",
            )
        return None, []
    given = [vector for vector in given if vector.name.said] or given
    stepwise = the_one([v for v in given if v.meaning in ("link", "factor")], "age to age")
    whole = the_one([v for v in given if v.meaning == "to_ultimate"], "to ultimate")
    whole = whole or the_one([v for v in given if v.meaning == "share"], "share developed")
    whole = whole or the_one([v for v in given if v.meaning in SHARES], "share by period")
    if stepwise and whole and stepwise.meaning == "factor" and stepwise.origins:
        stepwise = None
    if whole and not stepwise:
        _check_is_to_ultimate(whole)
    each = [_read(sheet, vector, origins, labels) for vector in (stepwise, whole) if vector]
    if tail and not stepwise and each[0].steps[-1] == 1 and (value := read_tail(tail)) != 1:
        stop(
            tail.name,
            f"{given[0].title} ends at 1, so it leaves out {tail.title}. To add the tail, set "
            f"`tail` to {value:g} and {tail.setting('ignore')}.",
        )
    if tail and stepwise:
        if each[0].tail != 1:
            stop(tail.name, f"{tail.title} is a second tail. Keep one.")
        each[0] = replace(each[0], tail=read_tail(tail))
    if stepwise and whole and not _agree(each, 0.005):
        stop(
            whole.name,
            f"{stepwise.title} and {whole.title} do not agree. To use the second, "
            f"{whole.setting(ROLE_OF[whole.meaning])}. To use the first, "
            f"{whole.setting('ignore')}.",
        )
    if whole and (not stepwise or whole.origins):
        sheet.notes.append(
            f"{whole.title} gives the development to ultimate, and the age-to-age factors are "
            "worked out from it."
        )
        return each[-1], [whole]
    assert stepwise
    if whole and not _agree(each, 1e-9):
        sheet.cautions.append(
            f"{whole.title} differs by rounding from the products of {stepwise.title}, which are "
            f"used. To use it as it stands, {whole.setting(ROLE_OF[whole.meaning])}."
        )
    if stepwise.meaning == "factor" and not any(map(span_in, texts(stepwise.ages or []))):
        sheet.cautions.append(
            f"{stepwise.title} is read as age-to-age factors, each from its age to the next. If "
            f"they are to ultimate, {stepwise.setting('to ultimate')}."
        )
    return each[0], [vector for vector in (stepwise, whole, tail) if vector]


def read_tail(tail: Vector) -> float:
    """The one factor in a list that is named as the tail."""
    if len(cells := filled(tail.cells)) != 1:
        stop(tail.name, f"{tail.title} has {len(cells)} values. Keep one.")
    if (value := float(numbers_in(tail, cells, ["the tail"], ".")[0])) < 0.5:
        stop(tail.name, f"{tail.title} is {value:g}. Write it in full, as {1 + value:g}.")
    return value


def _check_is_to_ultimate(vector: Vector) -> None:
    """Stop at a "cumulative" factor under steps such as 12-24: the word may be of the claims."""
    spans = [span_in(age.text) for age in vector.ages or []]
    stepwise = any(span and span[1] < math.inf for span in spans)
    loose = not re.search(r"\bult|cl?df|λ|lambda|atu", words_of(vector.name.text))
    if vector.meaning == "to_ultimate" and stepwise and loose and not vector.name.said:
        stop(
            vector.name,
            f"{vector.title} is labelled with single steps. If each factor is for its step alone, "
            f"{vector.setting('age to age')}. If each reaches the ultimate, "
            f"{vector.setting('to ultimate')}.",
        )


def _agree(forms: list[Factors], within: float) -> bool:
    """Whether two forms give the same factors to ultimate, but for rounding."""
    rows = [np.append(f.steps, f.tail)[::-1].cumprod()[::-1] for f in forms]
    pairs = itertools.zip_longest(*rows, fillvalue=1.0)
    return all(math.isclose(a, b, rel_tol=within) for a, b in pairs)


def _read(sheet: Sheet, vector: Vector, origins: Origins, labels: Row | None) -> Factors:
    by = vector.name.by
    if vector.ages and by != "origin":
        return _by_age(vector)
    if not vector.origins and by == "origin":
        vector = replace(vector, origins=labels or [Cell(str(k)) for k in sorted(origins.order)])
        if len(vector.cells) != len(origins.labels):
            stop(vector.name, f"{vector.title} needs a cell for each origin.")
    if vector.origins and by != "age" and (found := _by_origin(sheet, vector, origins, labels)):
        return found
    cells = vector.cells
    if vector.origins:
        cells = filled(cells)
    values = _values(vector, cells, [f"development {j}" for j in range(len(cells))])
    if by != "age" and _runs_backwards(vector, values):
        message = f"{vector.title} has no ages, and runs as if from the oldest age to the youngest."
        advice = (
            f"Label each number with its age or origin. If the first is for the youngest age, "
            f"{vector.setting(ROLE_OF[vector.meaning] + ' by age')}."
        )
        if vector.meaning in ("link", "factor") and not vector.under and values[0] != 1:
            sheet.cautions.append(f"{message} The first is taken to be for the youngest age.")
        elif (
            len(values) == len(origins.labels)
            and vector.meaning not in ("link", "factor")
            and origins.order == sorted(origins.order)
        ):
            return _as_steps(vector, values[::-1], by_origin=True)
        else:
            stop(vector.name, f"{message} {advice}")
    elif by != "age" and _could_pair(vector, values, origins, labels):
        role = ROLE_OF[vector.meaning]
        stop(
            vector.name,
            f"{vector.title} has no labels, and could go by age or with the amount in the same "
            f"place. If the first is for the youngest age, {vector.setting(role + ' by age')}. "
            "Otherwise label it with the origins.",
        )
    return _as_steps(vector, values)


def _could_pair(vector: Vector, values: Array, origins: Origins, labels: Row | None) -> bool:
    """Whether factors to ultimate could each go with the amount that is typed in the same place."""
    if labels and origins.order in (sorted(origins.order), sorted(origins.order)[::-1]):
        return False
    whole = vector.meaning in ("to_ultimate", "share", "unpaid_share")
    return whole and vector.under != "ages" and len(values) == len(origins.labels) > 1


def _values(vector: Vector, cells: Row, places: list[str]) -> Array:
    """The numbers, with shares that are still to come turned into shares developed."""
    values = numbers_in(vector, cells, places, ".")
    values = 1 - values if vector.meaning == "unpaid_share" else values
    floor = values.cumsum() if vector.meaning == "yearly_share" else values
    if not len(values) or (floor <= 0).any():
        stop(vector.name, f"{vector.title} must hold numbers above zero.")
    if vector.meaning in SHARES or vector.name.said:
        return values
    if values.min() > 20:
        stop(
            vector.name,
            f"{vector.title} looks like amounts or percentages, not factors. Write 1.5 or 150%. "
            f"If they are right, {vector.setting(ROLE_OF[vector.meaning])}.",
        )
    if values.max() < 0.9:
        stop(
            vector.name,
            f"{vector.title} is below 1 throughout, as shares or rates of growth would be. Write "
            f"each factor in full, as 1.5 for a growth of 50%. If they are right, "
            f"{vector.setting(ROLE_OF[vector.meaning])}.",
        )
    return values


def _runs_backwards(vector: Vector, values: Array) -> bool:
    """Whether values, youngest first, promise more development the older the claims are."""
    if vector.meaning == "yearly_share" or _is_by_period(vector, values):
        return False
    growth = 1 / values if vector.meaning in SHARES else values
    rising = (np.diff(growth) >= 0).all() and growth[-1] > growth[0]
    return bool(rising and growth.min() >= 1)


def _is_by_period(vector: Vector, values: Array) -> bool:
    """Whether shares add to the whole, although their name does not say that they are by period."""
    cumulative = re.search("cum|ult|developed|β|beta|^1 ", words_of(vector.name.text))
    whole = len(values) > 1 and math.isclose(values.sum(), 1, abs_tol=1e-3)
    return vector.meaning == "share" and whole and not cumulative and not vector.name.said


def _as_steps(vector: Vector, values: Array, *, by_origin: bool = False) -> Factors:
    """`values` run from the youngest age."""
    if vector.meaning in ("link", "factor"):
        return Factors(values, by_origin=by_origin, name=vector.name)
    if _is_by_period(vector, values) and not by_origin:
        stop(
            vector.name,
            f"{vector.title} adds to 100%. If each is the share of one period, "
            f"{vector.setting('share by period')}. If each is the share to date, "
            f"{vector.setting('share developed')}.",
        )
    shares = values.cumsum().round(12) if vector.meaning == "yearly_share" else values
    to_ultimate = 1 / shares if vector.meaning in SHARES else values
    steps = to_ultimate / np.append(to_ultimate[1:], 1)
    return Factors(steps, by_origin=by_origin, to_ultimate=True, name=vector.name)


def _by_origin(
    sheet: Sheet, vector: Vector, origins: Origins, labels: Row | None
) -> Factors | None:
    """Each origin's own factor. None if the numbers only happen to lie under the origins."""
    cells = in_order(vector, vector.cells, origins, labels)[::-1]
    stepwise = vector.meaning in ("link", "factor")
    if stepwise and cells[-1].is_blank:
        cells.pop()  # The oldest origin has no step left.
    typed = numbers_in(vector, filled(vector.cells), [""] * len(filled(vector.cells)), ".")
    oldest_first = origins.order == sorted(origins.order)
    is_list = stepwise and bool(vector.under) and oldest_first and not vector.name.by
    if is_list and len(typed) > 1 and typed[0] == typed.max() > typed[-1]:
        sheet.cautions.append(
            f"{vector.title} starts with its largest, so it is read by age from the youngest, "
            "and not by the origins above it."
        )
        return None
    places = [f"origin {i}, development {j}" for j, i in enumerate(origins.labels[::-1])]
    values = _values(vector, cells, places[: len(cells)])
    role = ROLE_OF[vector.meaning]
    if vector.meaning == "yearly_share":
        stop(vector.name, f"{vector.title} goes by origin. Label it with ages.")
    if vector.name.by != "origin" and _runs_backwards(vector, values):
        stop(
            vector.name,
            f"{vector.title} gives the oldest origin the most development. If that is so, "
            f"{vector.setting(role + ' by origin')}. If it runs from the youngest age, "
            f"{vector.setting(role + ' by age')}.",
        )
    _check_not_a_plain_list(vector, values)
    if vector.meaning == "factor":
        stop(
            vector.name,
            f"{vector.title} has a value for each origin, which could reach the next period or "
            'the ultimate. Head it "Age-to-age factor" or "Factor to ultimate". Or, for the first, '
            f"{vector.setting('age to age')}, and for the second, {vector.setting('to ultimate')}.",
        )
    return _as_steps(vector, values, by_origin=True)


def _by_age(vector: Vector) -> Factors:
    """Factors labelled with ages such as 12, steps such as 12-24, or 12-Ult."""
    assert vector.ages
    pairs = list(zip(vector.ages, vector.cells, strict=True))
    closing = [(label, cell) for label, cell in pairs if _start(label) is None]
    pairs = sorted((p for p in pairs if p not in closing), key=lambda pair: _start(pair[0]) or 0)
    while pairs and pairs[-1][1].is_blank:
        pairs.pop()
    if [_start(label) for label, _ in pairs[:2]] == [0, 12] and read_ratio(pairs[0][1].text) == 0:
        pairs.pop(0)[1].role = "unused"  # Nothing is paid at 0 months.
    for label, cell in closing:
        if not cell.is_blank and label.meaning not in ("tail", "ultimate", "to_ultimate"):
            stop(label, f"{vector.title} has {cell.text} at {label.text!r}, which is not an age.")
    labels, cells = [label for label, _ in pairs], [cell for _, cell in pairs]
    ages = [_start(label) or 0.0 for label in labels]
    spans = [span_in(label.text) for label in labels]
    vector = replace(vector, meaning=_meaning_by_labels(vector, cells, spans))
    values = _values(vector, cells, [f"age {label.text}" for label in labels])
    _check_ages(vector, labels, ages, spans)
    _check_not_a_plain_list(vector, values)
    found = _as_steps(vector, values)
    last = [cell for _, cell in closing if not cell.is_blank]
    if vector.meaning in ("link", "factor"):
        if last:
            found = replace(found, tail=float(numbers_in(vector, last[:1], ["the tail"], ".")[0]))
        elif len(spans) > 1 and spans[-1] and spans[-1][1] == math.inf:
            found = replace(found, steps=values[:-1], tail=float(values[-1]))
    elif last and (beyond := numbers_in(vector, last[:1], ["the tail"], ".")[0]) != 1:
        if vector.meaning == "to_ultimate":  # Under "Tail", the factor from the next age on.
            found = _as_steps(vector, np.append(values, beyond))
        else:
            mark(last, "total")
    unit = next(filter(None, (period_named(label.text) for label in labels)), None)
    if len(ages) == 1 and spans[0] and spans[0][1] < math.inf:
        ages.append(spans[0][1])
    return replace(found, ages=tuple(ages), unit=unit)


def _check_not_a_plain_list(vector: Vector, by_labels: Array) -> None:
    """Stop at a row that falls as typed, as factors do by age, but not as it is labelled."""
    if not vector.under or vector.name.by or vector.meaning in SHARES:
        return
    typed = numbers_in(vector, filled(vector.cells), [""] * len(filled(vector.cells)), ".")
    if (np.diff(typed) <= 0).all() and (np.diff(by_labels) > 0).any():
        role = ROLE_OF[vector.meaning]
        stop(
            vector.name,
            f"{vector.title} falls from left to right, as factors do from the youngest age, but "
            f"the labels above it give another order. If it runs from the youngest age, put a "
            f"blank line before it. If the labels are right, "
            f"{vector.setting(role + (' by age' if vector.ages else ' by origin'))}.",
        )


def _start(label: Cell) -> float | None:
    return span[0] if (span := span_in(label.text)) else age_in(label.text)


def _meaning_by_labels(vector: Vector, cells: Row, spans: list[tuple[float, float] | None]) -> str:
    to_the_end = [span is not None and span[1] == math.inf for span in spans]
    if vector.meaning == "factor" and to_the_end and all(to_the_end):
        return "to_ultimate"
    if vector.meaning in ("link", "factor") and any(to_the_end[:-1]):
        stop(
            vector.name,
            f"{vector.title} is labelled with steps to the ultimate. If each factor reaches it, "
            f"{vector.setting('to ultimate')}. If not, label the steps as 12-24, 24-36.",
        )
    words = words_of(vector.name.text)
    # Factors to ultimate are often called LDFs, and they end at 1.
    either = re.search(r"\bldf|loss dev", words) or (cells and read_ratio(cells[-1].text) == 1)
    if vector.meaning == "factor" and not any(spans) and either:
        stop(
            vector.name,
            f"{vector.title} has one age for each factor, which could reach the next age or the "
            f"ultimate. For the first, {vector.setting('age to age')}. For the second, "
            f"{vector.setting('to ultimate')}.",
        )
    return vector.meaning


def _check_ages(
    vector: Vector, labels: Row, ages: list[float], spans: list[tuple[float, float] | None]
) -> None:
    """Each age must come once, one step after the one before."""
    for (a, b), label in zip(itertools.pairwise(ages), labels[1:], strict=True):
        if a == b:
            stop(label, f"{vector.title} has two factors at age {b:g}. Keep one.")
    whole = [round(12 * age) for age in ages]
    lengths = {round(12 * (s[1] - s[0])) for s in spans if s and s[1] < math.inf}
    step = spacing([*whole, *(whole[0] + length for length in lengths)])
    # 12 and 36 alone are two years apart, and 0 and 2 are two periods apart.
    usual = max(length for length in (144, 72, 36, 12, 6, 3, 1) if step % length == 0)
    step = 12 if usual in (36, 72) and whole[0] % usual else usual
    ends = [*whole[1:], whole[-1] + step if spans[-1] and spans[-1][1] < math.inf else None]
    for label, start, end, span in zip(labels, whole, ends, spans, strict=True):
        too_long = span and span[1] < math.inf and round(12 * span[1]) != start + step
        if too_long or end not in (None, start + step):
            stop(
                label,
                f"{vector.title} has no factor for age {(start + step) / 12:g}, which comes after "
                f"{label.text}. Add it, or correct the labels.",
            )
