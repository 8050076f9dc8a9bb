"""Factors and latest amounts with no triangle, as exam questions often give them."""

import numpy as np

from course_lib.core.arrays import Array, Integers
from course_lib.core.errors import DataError
from course_lib.core.periods import months_in
from course_lib.core.triangle import Triangle
from course_lib.files.delimiters import Row
from course_lib.files.layouts.ages import age_in
from course_lib.files.layouts.beside import is_label, read_beside
from course_lib.files.layouts.names import FACTORS
from course_lib.files.layouts.origins import Origins, read_origins
from course_lib.files.layouts.table import Remarks, Vector, check_periods
from course_lib.files.layouts.vectors import for_origins, only, read_factors
from course_lib.files.number_formats import is_number


def find_latest(rows: list[Row]) -> list[Vector] | None:
    """The table's vectors, if they include latest amounts and factors, and it has no triangle."""
    vectors, left = read_beside(rows)
    roles = {vector.role for vector in vectors}
    pairs = [cells for _, cells in left if is_label(cells[0])]
    if "latest" not in roles and {len(cells) for cells in pairs} == {2}:  # 2020, 170
        vectors.append(Vector("latest", "Latest", [c[1] for c in pairs], [c[0] for c in pairs]))
        roles.add("latest")
        left = [row for row in left if row[1] not in pairs]
    if "latest" not in roles or not roles & set(FACTORS):
        return None
    for _, cells in left:
        if (is_label(cells[0]) or all(map(is_number, cells[1:]))) and sum(
            map(is_number, cells)
        ) > 1:
            return None
    return vectors


def build_from_latest(
    vectors: list[Vector],
    remarks: Remarks,
    *,
    decimal: str,
    period: str | None,
    development: str | None,
) -> tuple[Triangle, Origins, Array]:
    """A triangle that ends on the latest amounts and follows the factors exactly, and those."""
    latest = only(vectors, "latest")
    assert latest is not None
    count = len(latest.cells)
    check_periods(count, "origins")
    labels = latest.origins or next((v.origins for v in vectors if v.origins), None)
    origins = read_origins(labels or [str(i) for i in range(count)])
    if not labels:
        remarks.notes.append("The latest amounts are taken to run from the oldest origin.")
    period = period or origins.period or development or "year"
    step = max(months_in(period) // months_in(development or period), 1)
    ages = _ages(vectors, origins, step)
    if latest.origins is None:  # Unlabelled columns of one table share its rows.
        shared = [v for v in vectors if v.table is latest.table and v.table is not None]
        for vector in shared:
            vector.origins = labels or [str(i) for i in range(count)]
    factors = read_factors(vectors, origins, ages)
    assert factors is not None
    check_periods(len(factors), "factors")
    amounts = for_origins(latest, origins, decimal)

    # Factors past the oldest origin's age have no column, and become the tail.
    width = min(int(ages.max()), len(factors)) + 1
    ages = ages.clip(max=width - 1)
    growth = np.append(1, factors[: width - 1]).cumprod()
    cells = amounts[:, None] * (growth / growth[ages][:, None])
    cells[np.arange(width) > ages[:, None]] = np.nan
    remarks.notes.append(
        "The table gives latest amounts and factors, and no triangle. The youngest origin is "
        "taken to be in its first period, so that every factor applies to it."
    )
    triangle = Triangle.from_cumulative(
        cells, origins.labels, period=period, development=development or period
    )
    return triangle, origins, factors


def _ages(vectors: list[Vector], origins: Origins, step: int) -> Integers:
    """Each origin is one period older than the next. A column of ages must agree."""
    ages = step * np.arange(len(origins.labels))[::-1] + step - 1
    for vector in vectors:
        if vector.role == "development" and vector.origins:
            given = [age_in(vector.cells[k]) or 0 for k in origins.order]
            gaps = set(-np.diff(given))
            first = given[-1] in (0, *gaps) or (gaps == {12} and given[-1] < 24)
            if len(given) > 1 and (len(gaps) > 1 or min(gaps) <= 0 or not first):
                raise DataError(
                    f'The ages under "{vector.name}" must fall by one period from each origin to '
                    "the next, and end in the first. Add any missing origin, with 0 paid."
                )
    return ages
