"""Which way round a triangle is: whether its origins run down the side or across the top."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from course_lib.core.errors import DataError
from course_lib.readers.cells.cell import Cell, Row, Sheet, at, filled, numbers, quoted, stop, texts
from course_lib.readers.labels.ages import age_in, run_regularly, span_in
from course_lib.readers.labels.meanings import AXES, meaning_of, period_named
from course_lib.readers.labels.origins import (
    is_dated,
    months_on_axis,
    short_years,
    spacing,
    years_in,
)
from course_lib.readers.number_formats import read_number

_ADVICE = "Set `layout` to wide if each row is an origin, or to transposed if each column is."
_BY_CALENDAR = (
    "The later {} have the more amounts, so they are not origins. If they are calendar periods, "
    "rearrange the table with one row for each origin. Otherwise correct their dates."
)


def axis_of(labels: Row | None) -> str | None:
    """What labels say that they are: "origin", "date", "age" or "text". 1, 2, 3 says nothing."""
    if not labels:
        return None
    if len(said := {cell.said for cell in labels}) == 1 and said <= set(AXES):
        return "origin" if said == {"origin"} else "age"
    names = texts(labels)
    if months_on_axis(names):
        return "origin" if all(meaning_of(name) == "origin" for name in names) else "date"
    if short_years(names):
        return "origin"
    if sum(cell.is_key for cell in labels) <= len(labels) / 2:
        return "text"
    if any(map(_says_age, names)):
        return "age"
    if all(meaning_of(name) == "origin" or age_in(name) is None for name in names):
        return "origin"
    ages = [age_in(name) or 0 for name in names]
    in_months = len(ages) > 1 and spacing([round(age) for age in ages]) in (3, 6, 12)
    fractions = not all(float(age).is_integer() for age in ages)
    older = in_months and len(ages) > 2 and max(ages) - min(ages) == 12 * (len(ages) - 1)
    older = older and min(ages) in (18, 24, 36, 48)
    return "age" if older or ((in_months or fractions) and run_regularly(names)) else None


def _says_age(name: str) -> bool:
    worded = re.search(r"(?i)later|after|end of|^j ?=|^\d+ ?(years?|yrs?)$", name)
    months = period_named(name) == "month" and name[0].isdigit()
    named = meaning_of(name) in ("development", "latest")
    return bool(worded or months or named or span_in(name))


def origins_across(
    sheet: Sheet,
    down: Row | None,
    along: Row | None,
    rows: list[Row],
    corner: Cell,
    above: Row,
    cumulative: bool,
) -> bool:
    """Whether the origins run across. The labels decide, and then the names given to them.

    `down` and `along` are the labels, `rows` the amounts, and `above` the row over the header.
    """
    side, top = axis_of(down), axis_of(along)
    if side == top == "date":
        assert down
        return _later_rows_are_longer(down, rows)
    if top == "origin" and side == "origin":
        raise DataError(f"Both the rows and the columns are labelled as origins. {_ADVICE}")
    if (
        down
        and side == "date"
        and top != "origin"
        and corner.meaning == "calendar"
        and _later_rows_are_longer(down, rows)
    ):
        raise DataError(_BY_CALENDAR.format("rows"))
    if along and top == "date" and side == "age" and not sheet.is_spaced:
        columns = [[at(row, k) for row in rows] for k in range(len(along))]
        if not any(cell.text == "0" for row in rows for cell in row) and _later_rows_are_longer(
            along, columns
        ):
            raise DataError(_BY_CALENDAR.format("columns"))
    if down and side != "date" and top == "text" and (years := years_in(texts(down))):
        lengths = [n for _, n in sorted((years[i], -numbers(rows[i])) for i in years)]
        if lengths[0] > lengths[-1]:
            raise DataError(_BY_CALENDAR.format("rows"))
    if side in ("origin", "date") and top != "origin":
        return False
    if top in ("origin", "date"):
        return corner.meaning != "calendar" or side is not None or down is None
    if side == "text" or top == "age":
        return False
    if side == "age":
        columns = [[at(row, k) for row in rows] for k in range(min(max(map(len, rows)), 30))]
        if down and not down[0].said and _develops_down(columns, cumulative):
            raise DataError(
                f"The rows are labelled as ages, but the amounts develop along them. {_ADVICE}"
            )
        return True
    return _by_names(sheet, down is not None, rows, corner, above if along else [], cumulative)


def _later_rows_are_longer(labels: Row, rows: list[Row]) -> bool:
    """A later valuation has more origins, and a later origin has fewer valuations."""
    dates = months_on_axis(texts(labels))
    assert dates
    counts = [_amounts(row) for row in rows]
    by_date = [count for _, count in sorted(zip(dates[1], counts, strict=True))]
    return by_date == sorted(by_date) and 0 < by_date[0] < by_date[-1]


def check_dates_are_read(
    names: Row, rows: Sequence[Sequence[Cell | None]], spaced_origins: Row | None = None
) -> None:
    """Stop at valuation dates in an unknown form, which would be taken for ages.

    Under ages the earliest column has the most amounts, and under valuation dates the fewest.
    Text with spaces loses that shape, so there the dates may not start after the oldest origin.
    """
    years = years_in(texts(names))
    dates = [names[k] for k in years]
    if len(dates) < 2 or months_on_axis(texts(dates)) or all(_amounts(row) < 2 for row in rows):
        return
    if run_regularly(texts(dates)):  # M01, M02, M03
        return
    counts = {k: _amounts(row[k] for row in rows if k < len(row)) for k in years}
    earliest = min(counts[k] for k in years if years[k] == min(years.values()))
    latest = max(counts[k] for k in years if years[k] == max(years.values()))
    may_be_ages = all(date.is_key and (age_in(date.text) or 0) < 100 for date in dates)
    oldest = min(years_in(texts(spaced_origins or [])).values(), default=9999)
    starts_late = latest > 1 and oldest < min(years.values())
    if starts_late or earliest < latest or (earliest == latest and not may_be_ages):
        date = next((date for date in dates if not is_dated(date.text)), dates[0])
        stop(
            date,
            f"{quoted([date])} seems to be a valuation date, but cannot be read as one. Write all "
            "the dates in one form, such as 2020-12-31 or 31 Dec 2020, or give just their years.",
        )


def _amounts(cells: Iterable[Cell | None]) -> int:
    """How many of the cells are numbers other than zero, which may stand for a blank."""
    return sum(bool(c and (read_number(c.text) or read_number(c.text, ","))) for c in cells)


def in_order_of_length(
    sheet: Sheet, names: Row, columns: list[int], rows: list[Row], cumulative: bool
) -> list[int]:
    """Columns with unknown headings, longest first, as ages are. Valuation dates are not."""
    counts = {k: numbers(at(row, k) for row in rows) for k in columns}
    lengths = list(counts.values())
    if lengths == sorted(lengths, reverse=True):
        return columns
    order = sorted(columns[:: -1 if lengths == sorted(lengths) else 1], key=lambda k: -counts[k])
    unknown = f"Headings such as {quoted([names[order[0]]])} are not known as ages or dates"
    advice = "Head the columns with ages, such as 0, 1, 2, or with dates, such as 2020-12-31."
    cells = [[at(row, k).text for k in order] for row in rows]
    values = [[read_number(c) or read_number(c, ",") for c in row] for row in cells]
    steps = np.diff(np.array(values, float))
    if cumulative and (steps < 0).sum() > (steps > 0).sum():
        stop(names[order[0]], f"{unknown}, and the amounts do not fit ages. {advice}")
    sheet.cautions.append(f"{unknown}, so the longest column is read as the first age. {advice}")
    return order


def _by_names(
    sheet: Sheet, labelled: bool, rows: list[Row], corner: Cell, above: Row, cumulative: bool
) -> bool:
    """A corner names the labels under it, and a title those of the header. Amounts can object."""
    over = {cell.meaning for cell in filled(above) if len(cell.text.split()) < 5} & set(AXES)
    named = meaning_of(re.split(r"[\\/|]", corner.text)[0]) if corner.is_word else None
    if named == "calendar":
        raise DataError(
            f'The rows are headed "{corner.text}", but each must be one origin or one age. '
            "If they are origins, set `layout` to wide."
        )
    if named != "development" and "development" in over:
        return False
    if named == "development" and "origin" in over:
        return True
    suggested = named == "development" or (named is None and over == {"origin"} and labelled)
    grows_down = _develops_down(rows, cumulative)
    if suggested == grows_down:
        return suggested
    if labelled:
        raise DataError(
            f"The labels{f' by {corner.text!r}' if corner.is_word else ''} do not show which way "
            f"round the table is, and the amounts fit the other way from the usual one. {_ADVICE}"
        )
    sheet.cautions.append(f"Each row is read as an origin, though columns grow faster. {_ADVICE}")
    return False


def _develops_down(rows: list[Row], cumulative: bool) -> bool:
    """Whether the amounts move far more down the columns than along the rows."""
    rows = sorted(rows, key=numbers, reverse=True)[:30]
    if len(rows) < 3 and not (len(rows) == 2 and numbers(rows[0]) > 2):
        return False
    columns = sorted(range(len(rows[0]))[:30], key=lambda k: -numbers(at(row, k) for row in rows))
    cells = [[at(row, k).text for k in columns] for row in rows]
    values = np.array(
        [[read_number(c) or read_number(c, ",") for c in row] for row in cells], float
    )
    logs = np.log(np.where(values > 0, values, np.nan))
    # Cumulative amounts move most in their first step, and increments in every one.
    reach = 2 if cumulative else None
    down, along = np.diff(logs[:reach], axis=0), np.diff(logs[:, :reach], axis=1)
    down, along = down[~np.isnan(down)], along[~np.isnan(along)]
    if not len(down) or not len(along) or (cumulative and (np.diff(logs, axis=0) < 0).any()):
        return False
    return bool(np.abs(down).mean() > (2 if cumulative else 3) * np.abs(along).mean())
