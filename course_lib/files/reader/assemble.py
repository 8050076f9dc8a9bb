"""From the chosen table and its lists to the numbers that a method takes."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from course_lib.core.errors import DataError, listed
from course_lib.core.pattern import Pattern
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.files.inputs import Inputs
from course_lib.files.number_formats import UNIT, Stored, decimal_mark
from course_lib.files.reader.ages import age_in, span_in
from course_lib.files.reader.amounts import Layout, Reading, build_triangle, order_origins
from course_lib.files.reader.by_origin import check_commas, for_origins, numbers_in, only
from course_lib.files.reader.contents import Part
from course_lib.files.reader.factors import Factors, read_factors
from course_lib.files.reader.latest import read_latest
from course_lib.files.reader.link_ratios import from_link_ratios
from course_lib.files.reader.names import FACTORS, basis_of, kind_of, words_of
from course_lib.files.reader.origins import Origins
from course_lib.files.reader.sheet import Row, Sheet, Vector, filled, mark, quoted, stop, texts

_FIELDS = {"premium": "premiums", "loss_ratio": "loss_ratios", "prior": "prior"}


@dataclass
class _Found:
    """The fields of `Inputs` so far, and the lists that have gone into them."""

    sheet: Sheet
    vectors: list[Vector]
    decimal: str
    fields: dict[str, Any] = field(default_factory=dict)
    used: list[Vector] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    lone: dict[str, float] = field(default_factory=dict)

    def of(self, *meanings: str) -> list[Vector]:
        return [vector for vector in self.vectors if vector.meaning in meanings]

    def fail(self, kind: str, error: DataError, *meanings: str) -> None:
        """A fault in a premium or factor row does not stop the triangle from being used."""
        self.faults[kind] = str(error)
        are = "are" if kind == "factors" else "is"
        self.sheet.cautions.append(f"No {kind.replace('_', ' ')} {are} kept. {error}")
        for vector in self.of(*meanings):
            mark([cell for cell in vector.cells if cell.role != "problem"], "unused")
            self.used.append(vector)


def assemble(
    sheet: Sheet, part: Part, reading: Reading, decimal: str | None, column: str | None
) -> Inputs:
    """The triangle, or the latest amounts, with the factors, premiums and priors beside them."""
    found = _Found(sheet, part.vectors, _decimal(sheet, part, decimal, reading))
    if part.amounts:
        origins, labels = _from_triangle(found, part, reading)
    else:
        origins, labels = _from_latest(found, part, reading, column)
    for kind in _FIELDS:
        try:
            _by_origin(found, part, kind, origins, labels)
        except DataError as error:
            found.fail(kind, error, kind)
    for vector in part.vectors:
        if vector not in found.used and vector.meaning not in ("total", "ignore"):
            mark(vector.cells, "unused")
            values = f", {texts(cells)[0]}," if len(cells := filled(vector.cells)) == 1 else ""
            sheet.cautions.append(f"{vector.title}{values} is not used.")
    return Inputs(
        notes=tuple(dict.fromkeys([*sheet.notes, *sheet.cautions])),
        warnings=tuple(sheet.doubts),
        _cautions=tuple(dict.fromkeys(sheet.cautions)),
        _names=found.names,
        _faults=found.faults,
        _lone=found.lone,
        **found.fields,
    )


def _decimal(sheet: Sheet, part: Part, decimal: str | None, reading: Reading) -> str:
    rows = part.amounts.cells if part.amounts and not reading.link_ratios else []
    cells = [cell.text for row in rows for cell in row if cell and cell.text]
    amounts = [v for v in part.vectors if v.meaning in ("premium", "prior", "latest")]
    cells += [cell.text for vector in amounts for cell in vector.cells]
    # A factor is never in the thousands, so its mark is a decimal one, even before three digits.
    factors = [cell.text for v in part.vectors if v.meaning in FACTORS for cell in v.cells]
    typed = [text for text in factors if not isinstance(text, Stored)]
    proof = [text + "0000" for text in typed if re.fullmatch(r"\d[.,]\d+", text)][:1]
    try:
        found, notes = decimal_mark(cells + proof, sheet.delimiter, decimal)
    except DataError:
        found, notes = decimal_mark(cells, sheet.delimiter, decimal)
    sheet.notes += notes
    return found


def _from_triangle(found: _Found, part: Part, reading: Reading) -> tuple[Origins, Row | None]:
    sheet, amounts = found.sheet, part.amounts
    assert amounts
    origins, labels = order_origins(sheet, amounts), amounts.origins
    layout = Layout(sheet, amounts, origins, reading)
    if reading.link_ratios:
        triangle, origins = from_link_ratios(layout, reading)
        labels = labels and [
            *labels,
            *(type(labels[0])(str(x)) for x in origins.labels[len(labels) :]),
        ]
        triangle = _scaled_to_latest(found, triangle, origins, labels)
    else:
        triangle = build_triangle(sheet, layout, reading, found.decimal)
        _check_kind(sheet, part, triangle, reading.cumulative)
        found.fields["_cumulative"] = reading.cumulative
        for vector in found.of("latest"):
            if _is_diagonal(found, vector, triangle, origins, labels):
                mark(vector.cells, "total")
                found.used.append(vector)

    def heading(i: int, j: int) -> str:
        if not reading.link_ratios:
            return layout.heading(i, j)
        own = layout.heading(min(i, len(layout.places) - 1), min(j, layout.width - 1))
        return f"{span[j == layout.width]:g}" if (span := span_in(own)) else str(j)

    found.fields |= {"triangle": triangle, "_heading": heading}
    try:
        basis = basis_of(f"{part.table.title} {amounts.name}")
        factors, used = read_factors(sheet, found.vectors, origins, labels, basis)
        if factors:
            found.fields["pattern"] = _pattern_beside(factors, triangle, layout)
            _keep(found, factors, used)
    except DataError as error:
        found.fail("factors", error, *FACTORS)
    return origins, labels


def _keep(found: _Found, factors: Factors, used: list[Vector]) -> None:
    found.used += used
    found.names["factors"] = used[0].title
    found.fields["_to_ultimate"] = factors.to_ultimate


def _pattern_beside(factors: Factors, triangle: Triangle, layout: Layout) -> Pattern:
    steps, needed = factors.steps, triangle.shape[1] - 1
    if factors.by_origin and (triangle._ages[-1] or triangle.period != triangle.development):
        raise DataError("Factors by origin do not cover the triangle's columns. Give them by age.")
    if factors.ages:
        starts = (0, 1, MONTHS[triangle.development], age_in(layout.heading(0, 0)))
        step = factors.ages[1] - factors.ages[0] if len(factors.ages) > 1 else 1
        own = age_in(layout.heading(0, 0)) if layout.table.columns else None
        shifted = (own, factors.ages[0]) == (0, 1) and len(steps) - factors.to_ultimate != needed
        if factors.ages[0] not in starts or step not in (1, starts[2]) or shifted:
            raise DataError("Their ages are not the triangle's. Label them as its columns are.")
    if len(steps) < needed:
        raise DataError(f"The triangle needs {needed}, and the table has {len(steps)}.")
    while len(steps) > needed and steps[-1] == 1:
        steps = steps[:-1]
    return Pattern.from_factors(steps, factors.tail)._folded(needed)


def _is_diagonal(
    found: _Found, vector: Vector, triangle: Triangle, origins: Origins, labels: Row | None
) -> bool:
    try:
        values = for_origins(Sheet([], ""), vector, origins, labels, found.decimal)
    except DataError:
        return False
    return values.shape == triangle._diagonal.shape and np.allclose(values, triangle._diagonal)


def _scaled_to_latest(
    found: _Found, triangle: Triangle, origins: Origins, labels: Row | None
) -> Triangle:
    """Link ratios and the latest amounts together give back the whole triangle."""
    if not (latest := only(found.of("latest"), "latest")):
        found.fields["_ratios_only"] = True
        return triangle
    amounts = for_origins(found.sheet, latest, origins, labels, found.decimal)
    found.used.append(latest)
    found.sheet.cautions.append(
        f"The earlier amounts are worked back from {latest.title} and the link ratios."
    )
    return triangle.with_cumulative(triangle.values * (amounts / triangle._diagonal)[:, None])


def _check_kind(sheet: Sheet, part: Part, triangle: Triangle, cumulative: bool) -> None:
    """Stop if the table's own words contradict `cumulative`, and point out numbers that do."""
    assert part.amounts
    chosen, other = ("cumulative", "incremental")[:: 1 if cumulative else -1]
    words = [cell for row in part.table.titles[-2:] for cell in filled(row)]
    words += [cell for cell in part.table.header or [] if cell.text == part.amounts.name]
    kinds = {kind_of(cell.text): cell for cell in words if "factor" not in cell.text.lower()}
    if other in kinds and chosen not in kinds and not kinds[other].said:
        cell = kinds[other]
        role = "latest" if part.is_long else "ignore"
        stop(
            cell,
            f"Line {cell.line} says {quoted([cell])}, but you chose {chosen} amounts. Choose "
            f'{other}. If the line is wrong, set `roles` to "{cell.address}={role}".',
        )
    given = triangle.values if cumulative else triangle._increments
    steps = np.diff(given, axis=1)[triangle._links]
    if len(steps) >= 3 and cumulative and np.mean(steps < 0) > 0.6:
        sign = "Most amounts are smaller than the one before"
    elif len(steps) >= 3 and not cumulative and (steps >= 0).all() and steps.any():
        sign = "No amount is smaller than the one before"
    else:
        return
    sheet.cautions.append(
        f"{sign}, but the amounts are read as {chosen}, as you chose. Check that they are."
    )


def _from_latest(
    found: _Found, part: Part, reading: Reading, column: str | None
) -> tuple[Origins, Row | None]:
    sheet, vector = found.sheet, _amounts_among(found.vectors, column)
    vector.meaning = "latest"
    mark(vector.cells, "amount")
    if reading.link_ratios:
        raise DataError("There is no triangle of link ratios. Say that the amounts are cumulative.")
    if kind_of(vector.name.text) == "incremental" and not vector.name.said:
        stop(vector.name, f"{vector.title} is not the amount to date. Give the cumulative amounts.")
    latest, labels = read_latest(
        sheet,
        vector,
        found.vectors,
        found.decimal,
        as_at=reading.as_at,
        period=reading.period,
        development=reading.development,
    )
    basis = basis_of(vector.name.text) or basis_of(part.table.title)
    factors, used = read_factors(sheet, found.vectors, latest.origins, labels, basis)
    found.used.append(vector)
    found.fields |= {"latest_only": True, "_latest": latest, "triangle": latest.alone()}
    if factors:
        found.fields["triangle"], found.fields["pattern"] = latest.with_factors(
            factors, sheet.cautions
        )
        _keep(found, factors, used)
    sheet.notes.append(f"The table has no triangle. The latest amounts are {vector.title}.")
    if not reading.cumulative:
        sheet.doubts.append("The latest amounts are read as paid to date, not as increments.")
    return latest.origins, labels


def _amounts_among(vectors: list[Vector], column: str | None) -> Vector:
    names = listed((vector.name.text for vector in vectors), 20)
    if column is not None:
        for vector in vectors:
            if words_of(vector.name.text) == words_of(column):
                return vector
        raise DataError(f"There is no column {column!r}. Choose from: {names}.")
    latest = [vector for vector in vectors if vector.meaning == "latest"]
    latest = [vector for vector in latest if vector.name.said] or latest
    if len(latest) > 1:
        names = listed((vector.name.text for vector in latest), 20)
        stop(latest[1].name, f"Several lists hold amounts: {names}. Name one with `column`.")
    if latest:
        return latest[0]
    if unknown := [v for v in vectors if v.meaning == "other" and not v.name.meaning and v.origins]:
        stop(
            unknown[0].name,
            f"No heading names the amounts paid or incurred to date. If {unknown[0].title} does, "
            f"{unknown[0].setting('latest')}.",
        )
    raise DataError(
        "There are no rows of amounts. Give one for each origin, such as 2020,100,150. "
        "If the cells are there but run together, set `delimiter`."
    )


def _by_origin(found: _Found, part: Part, kind: str, origins: Origins, labels: Row | None) -> None:
    if not (vector := only(found.of(kind), kind.replace("_", " "))):
        return
    triangle: Triangle = found.fields["triangle"]
    found.names[kind] = vector.title
    if not vector.origins and len(vector.cells) == 1 < len(origins.labels) and kind != "loss_ratio":
        found.lone[kind] = float(numbers_in(vector, vector.cells, ["one origin"], found.decimal)[0])
        found.used.append(vector)
        return
    if not vector.origins and kind != "loss_ratio":
        check_commas(found.sheet, vector.cells, 1)
    values = for_origins(found.sheet, vector, origins, labels, found.decimal)[: triangle.shape[0]]
    found.fields[_FIELDS[kind]] = triangle._series(values, kind.replace("_", " "))
    found.used.append(vector)
    amounts = " ".join([part.table.title, *(v.name.text for v in found.of("latest"))])
    if kind != "loss_ratio" and _unit(vector.name.text) not in ("", _unit(amounts)):
        found.sheet.cautions.append(
            f"{vector.title} is used as it stands. Check that the claims are in the same unit."
        )


def _unit(name: str) -> str:
    if re.search(r"(?i)million|[£$€(] ?mn?\b", name):
        return "millions"
    return "thousands" if UNIT.search(name) or re.search("(?i)thousand|000s", name) else ""
