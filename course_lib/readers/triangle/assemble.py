"""From the chosen table and its lists to the numbers that a method takes."""

import re

import numpy as np

from course_lib.core.errors import DataError, listed
from course_lib.core.pattern import Pattern
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.readers.cells.cell import Cell, Row, Sheet, filled, mark, numbers, quoted, stop
from course_lib.readers.inputs import Inputs
from course_lib.readers.labels.ages import age_in, span_in
from course_lib.readers.labels.meanings import FACTORS, basis_of, kind_of, words_of
from course_lib.readers.labels.origins import Origins
from course_lib.readers.number_formats import Stored, decimal_mark
from course_lib.readers.roles.parts import Part, ReadOptions, Vector
from course_lib.readers.triangle.amounts import build_triangle
from course_lib.readers.triangle.factors import Factors, read_factors
from course_lib.readers.triangle.latest import read_latest
from course_lib.readers.triangle.link_ratios import from_link_ratios
from course_lib.readers.triangle.list_values import for_origins, the_one
from course_lib.readers.triangle.placement import Placement, order_origins
from course_lib.readers.triangle.premiums import Draft, add_premiums_and_tail, unit_in


def assemble(sheet: Sheet, part: Part, options: ReadOptions) -> Inputs:
    """The triangle, or the latest amounts, with the factors, premiums and priors beside them."""
    draft = Draft(sheet, part.vectors, _decimal(sheet, part, options))
    if part.amounts:
        origins, labels = _from_triangle(draft, part, options)
    else:
        origins, labels = _from_latest(draft, part, options)
    add_premiums_and_tail(draft, origins, labels)
    unused = []
    for vector in part.vectors:
        if vector not in draft.used and vector.meaning not in ("total", "ignore"):
            mark(vector.cells, "unused")
            unused.append(vector)
            sheet.cautions.append(f"{_described(vector)} is not used.")
    return Inputs(
        notes=tuple(dict.fromkeys([*sheet.notes, *sheet.cautions])),
        warnings=tuple(sheet.doubts),
        cautions=tuple(dict.fromkeys(sheet.cautions)),
        names=draft.names,
        faults=draft.faults,
        lone=draft.lone,
        unused=tuple(vector.setting("ROLE") for vector in unused),
        **draft.fields,
    )


def _described(vector: Vector) -> str:
    """A list by its name, with its value if it has only one, or its whole line if that is text."""
    cells = filled(vector.cells)
    if any(cell.is_word and cell.line == vector.name.line for cell in cells):
        return f"Line {vector.name.line}, {quoted([vector.name, *cells])},"
    return f"{vector.title}, {cells[0].text}," if len(cells) == 1 else vector.title


def _decimal(sheet: Sheet, part: Part, options: ReadOptions) -> str:
    rows = part.amounts.cells if part.amounts and not options.link_ratios else []
    cells = [cell.text for row in rows for cell in row if cell and cell.text]
    amounts = [v for v in part.vectors if v.meaning in ("premium", "prior", "latest")]
    cells += [cell.text for vector in amounts for cell in vector.cells]
    # A factor is never in the thousands, so its mark is a decimal one, even before three digits.
    factors = [cell.text for v in part.vectors if v.meaning in FACTORS for cell in v.cells]
    typed = [text for text in factors if not isinstance(text, Stored)]
    proof = [text + "0000" for text in typed if re.fullmatch(r"\d[.,]\d+", text)][:1]
    try:
        found, notes = decimal_mark(cells + proof, sheet.delimiter, options.decimal)
    except DataError:
        found, notes = decimal_mark(cells, sheet.delimiter, options.decimal)
    sheet.notes += notes
    return found


def _from_triangle(draft: Draft, part: Part, options: ReadOptions) -> tuple[Origins, Row | None]:
    sheet, amounts = draft.sheet, part.amounts
    assert amounts
    origins, labels = order_origins(sheet, amounts), amounts.origins
    placed = Placement(sheet, amounts, origins, options)
    if options.link_ratios:
        triangle, origins = from_link_ratios(placed, options)
        labels = labels and [
            *labels,
            *(type(labels[0])(str(x)) for x in origins.labels[len(labels) :]),
        ]
        triangle = _scaled_to_latest(draft, triangle, origins, labels)
    else:
        triangle = build_triangle(sheet, placed, options, draft.decimal)
        _check_kind(sheet, part, triangle, options.cumulative)
        if triangle.shape[0] > triangle.shape[1] == 1 and amounts.columns and draft.of(*FACTORS):
            age = amounts.columns[0]
            stop(age, f"All origins are at {age.text}. Head latest amounts as Paid.")
        draft.fields["given_cumulative"] = options.cumulative
        for vector in draft.of("latest"):
            if _is_diagonal(draft, vector, triangle, origins, labels):
                mark(vector.cells, "total")
                draft.used.append(vector)

    def heading(i: int, j: int) -> str:
        if not options.link_ratios:
            return placed.heading(i, j)
        own = placed.heading(min(i, len(placed.places) - 1), min(j, placed.width - 1))
        return f"{span[j == placed.width]:g}" if (span := span_in(own)) else str(j)

    draft.fields |= {"triangle": triangle, "heading": heading}
    name = f"{part.table.title} {amounts.name}"
    draft.basis, draft.unit = basis_of(name), unit_in(name)
    for vector in draft.of(*FACTORS) if len(draft.of(*FACTORS)) == 1 else []:
        last = age_in(placed.heading(0, triangle.shape[1] - 1)) if amounts.columns else None
        ages = [age_in(age.text) for age in vector.ages or []]
        if vector.meaning == "to_ultimate" and ages == [last] and triangle.shape[1] > 1:
            vector.meaning = "tail"  # The 48-to-ultimate factor.
    try:
        factors, used = read_factors(sheet, draft.vectors, origins, labels, draft.basis)
        if factors:
            draft.fields["pattern"] = _pattern_beside(factors, triangle, placed)
            _keep(draft, factors, used)
    except DataError as error:
        draft.fail("factors", error, *FACTORS)
    return origins, labels


def _keep(draft: Draft, factors: Factors, used: list[Vector]) -> None:
    draft.used += used
    draft.names["factors"] = used[0].title
    draft.fields["given_to_ultimate"] = factors.to_ultimate


def _pattern_beside(factors: Factors, triangle: Triangle, placed: Placement) -> Pattern:
    steps, needed = factors.steps, triangle.shape[1] - 1
    if factors.by_origin and (triangle.ages[-1] or triangle.period != triangle.development):
        raise DataError("Factors by origin do not cover the triangle's columns. Give them by age.")
    if factors.ages:
        starts = (0, 1, MONTHS[triangle.development], age_in(placed.heading(0, 0)))
        step = factors.ages[1] - factors.ages[0] if len(factors.ages) > 1 else 1
        own = age_in(placed.heading(0, 0)) if placed.table.columns else None
        shifted = (own, factors.ages[0]) == (0, 1) and len(steps) - factors.to_ultimate != needed
        if factors.ages[0] not in starts or step not in (1, starts[2]) or shifted:
            raise DataError(
                f"The ages of {quoted([factors.name or Cell()])} are not the triangle's. Label "
                "them as its columns are."
            )
    if len(steps) < needed:
        raise DataError(f"The triangle needs {needed}, and the table has {len(steps)}.")
    while len(steps) > needed and steps[-1] == 1:
        steps = steps[:-1]
    return Pattern.from_factors(steps, factors.tail).folded(needed)


def _is_diagonal(
    draft: Draft, vector: Vector, triangle: Triangle, origins: Origins, labels: Row | None
) -> bool:
    try:
        values = for_origins(Sheet([], ""), vector, origins, labels, draft.decimal)
    except DataError:
        return False
    return values.shape == triangle.diagonal.shape and np.allclose(values, triangle.diagonal)


def _scaled_to_latest(
    draft: Draft, triangle: Triangle, origins: Origins, labels: Row | None
) -> Triangle:
    """Link ratios and the latest amounts together give back the whole triangle."""
    if not (latest := the_one(draft.of("latest"), "latest")):
        draft.fields["ratios_only"] = True
        return triangle
    amounts = for_origins(draft.sheet, latest, origins, labels, draft.decimal)
    draft.used.append(latest)
    draft.sheet.cautions.append(
        f"The earlier amounts are worked back from {latest.title} and the link ratios. They weight "
        "the factors, unless you set `average`."
    )
    return triangle.with_cumulative(triangle.values * (amounts / triangle.diagonal)[:, None])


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
    given = triangle.values if cumulative else triangle.increments
    steps = np.diff(given, axis=1)[triangle.links]
    if len(steps) >= 3 and cumulative and np.mean(steps < 0) > 0.6:
        sign = "Most amounts are smaller than the one before"
    elif len(steps) >= 3 and not cumulative and (steps >= 0).all() and steps.any():
        sign = "No amount is smaller than the one before"
    else:
        return
    sheet.cautions.append(
        f"{sign}, but the amounts are read as {chosen}, as you chose. Check that they are."
    )


def _from_latest(draft: Draft, part: Part, options: ReadOptions) -> tuple[Origins, Row | None]:
    sheet, vector = draft.sheet, _amounts_among(draft.vectors, options.column)
    vector.meaning = "latest"
    mark(vector.cells, "amount")
    if options.link_ratios:
        raise DataError("There is no triangle of link ratios. Say that the amounts are cumulative.")
    if kind_of(vector.name.text) == "incremental" and not vector.name.said:
        stop(vector.name, f"{vector.title} is not the amount to date. Give the cumulative amounts.")
    latest, labels = read_latest(sheet, vector, draft.vectors, draft.decimal, options)
    draft.basis = basis_of(vector.name.text) or basis_of(part.table.title)
    draft.unit = unit_in(vector.name.text) or unit_in(part.table.title)
    factors, used = read_factors(sheet, draft.vectors, latest.origins, labels, draft.basis)
    draft.used.append(vector)
    draft.fields |= {"latest_only": True, "latest_amounts": latest, "triangle": latest.alone()}
    if factors:
        draft.fields["triangle"], draft.fields["pattern"] = latest.with_factors(
            factors, sheet.cautions
        )
        _keep(draft, factors, used)
    sheet.notes.append(f"The table has no triangle. The latest amounts are {vector.title}.")
    if not options.cumulative:
        sheet.doubts.append("The latest amounts are read as paid to date, not as increments.")
    return latest.origins, labels


def _amounts_among(vectors: list[Vector], column: str | None) -> Vector:
    names = listed((vector.name.text for vector in vectors), 20)
    if column is not None:
        wanted = words_of(column)
        named = [vector for vector in vectors if words_of(vector.name.text) == wanted]
        found = [vector for vector in named if vector.meaning not in FACTORS]
        amounts = [vector for vector in vectors if vector.meaning == "latest"]
        within = [v for v in amounts if f" {wanted} " in f" {words_of(v.name.text)} "]
        if found or len(within) == 1:
            return (found or within)[0]
        raise DataError(f"There is no column {column!r}. Choose from: {names}.")
    latest = [vector for vector in vectors if vector.meaning == "latest"]
    latest = [vector for vector in latest if vector.name.said] or latest
    if len(latest) > 1:
        names = listed((vector.name.text for vector in latest), 20)
        stop(latest[1].name, f"Several lists hold amounts: {names}. Name one with `column`.")
    if latest:
        return latest[0]
    others = [vector for vector in vectors if vector.meaning == "other" and numbers(vector.cells)]
    if unknown := [vector for vector in others if not vector.name.meaning]:
        stop(
            unknown[0].name,
            f"No heading names the amounts paid or incurred to date. If {unknown[0].title} does, "
            f"{unknown[0].setting('latest')}.",
        )
    raise DataError(
        "There are no rows of amounts. Give one for each origin, such as 2020,100,150. "
        "If the cells are there but run together, set `delimiter`."
    )
