"""The `as_at` option: which of a table's cells were known at a valuation date."""

import numpy as np

from course_lib.core.arrays import Mask
from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS, period_label, read_date
from course_lib.readers.roles.ages import Columns
from course_lib.readers.roles.origins import Origins, count_in, months_of


def as_at_months(as_at: object) -> range:
    """The months of the year, quarter or month that `as_at` names. A day counts as its month."""
    if not (date := months_of([str(as_at)])):
        raise DataError(f"`as_at` is {as_at!r}. Give a year such as 2023, a quarter or a date.")
    return range(date[1][0], date[1][0] + MONTHS[date[0]])


def known_at(
    as_at: object, origins: Origins, columns: Columns, given: Mask, period: str, development: str
) -> Mask:
    """The cells up to the diagonal that falls in `as_at`. `given` are those that the file fills."""
    step = MONTHS[development]
    first = columns.first_months or step
    if origins.starts:
        starts, months = np.array(origins.starts), as_at_months(as_at)
    else:
        counts = [count_in(str(label)) for label in (*origins.labels, as_at)]
        if None in counts or read_date(as_at):
            raise DataError(
                f"`as_at` is {as_at}, but the origins are not dates. Label them with dates, or "
                "number them and give the number of the last origin that had begun."
            )
        *starts_list, last = (MONTHS[period] * (count or 0) for count in counts)
        starts, months = np.array(starts_list), range(last, last + MONTHS[period])
    ends = starts[:, None] + first - 1 + step * np.arange(given.shape[1])
    known = ends <= months[-1]
    if not (given & known & (ends >= months[0])).any():
        span = ends[given].min(), ends[given].max()
        names = [period_label(m, "month") if origins.starts else m // MONTHS[period] for m in span]
        raise DataError(
            f"No amount is valued at {as_at}. The table has a valuation every {development} from "
            f"{names[0]} to {names[1]}: set `as_at` to one of them."
        )
    return known
