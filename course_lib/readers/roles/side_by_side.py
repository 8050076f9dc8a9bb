"""Tables that stand beside each other, put one above another."""

import itertools

from course_lib.readers.grid import ROWS_TYPED
from course_lib.readers.roles.ages import run_regularly
from course_lib.readers.roles.names import AXES
from course_lib.readers.roles.sheet import Row, Sheet, at, line_of, numbers, texts


def one_above_another(rows: list[Row], sheet: Sheet) -> list[Row]:
    """Tables that stand side by side are read from left to right."""
    if sheet.is_spaced or len(rows) > ROWS_TYPED:
        return rows
    bands = itertools.groupby(enumerate(rows), lambda pair: line_of(pair[1]) - pair[0])
    return [row for _, band in bands for row in _cut([row for _, row in band])]


def _cut_at_repeat(band: list[Row]) -> list[Row]:
    """Triangles that share one column of origins, as shown by the ages starting again."""
    for top in band[:4]:
        ages = [k for k, cell in enumerate(top[:200]) if cell.is_key]
        labels = texts(top[k] for k in ages)
        count = labels.index(labels[0], 1) if labels and labels[0] in labels[1:] else 0
        if count > 1 and labels[:count] == labels[count : 2 * count] and ages[0] > 0:
            if top[ages[0] - 1].meaning != "origin" or not run_regularly(labels[:count]):
                break
            side, k = ages[0], ages[count]
            left, right = [row[:k] for row in band], [row[:side] + row[k:] for row in band]
            left, right = ([r for r in map(_trimmed, rows) if r] for rows in (left, right))
            return left + _cut_at_repeat(right)
    return band


def _cut(band: list[Row]) -> list[Row]:
    for k in range(2, min(max(map(len, band)), 200)):
        column = [cell for row in band if k < len(row) and not (cell := row[k]).is_blank]
        heads = [cell for cell in column[:3] if cell.is_word and not cell.is_key]
        if not heads or not any(numbers(row[:k]) > 1 for row in band):
            continue
        after_a_gap = all(not at(row, k - 1).text for row in band)
        top = next(row for row in band if heads[-1] in row)
        again = heads[-1].meaning == "origin" and heads[-1].text in texts(top[:k])
        named = heads[-1].meaning in AXES or (heads[-1].meaning and at(top, k + 1).is_number)
        if again or (after_a_gap and named and len(top) > k + 1):
            left, right = ([_trimmed(row[s]) for row in band] for s in (slice(k), slice(k, None)))
            return [row for row in left if row] + _cut([row for row in right if row])
    return _cut_at_repeat(band)


def _trimmed(row: Row) -> Row:
    return row[: max((k + 1 for k, cell in enumerate(row) if not cell.is_blank), default=0)]
