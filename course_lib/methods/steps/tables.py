"""Columns that cover different years, in one exhibit: each table has the years that it can."""

from collections.abc import Hashable, Iterable

from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit


def shared(exhibit: Exhibit, *names: str) -> list[Hashable]:
    """The years that all these columns have."""
    first, *others = (exhibit.columns[name] for name in names)
    years = [y for y in first.rows.labels if all(y in other.rows.labels for other in others)]
    if not years:
        has = "; ".join(f"{c.heading} has {listed(c.rows.labels)}" for c in (first, *others))
        raise DataError(f"No year has all that is needed: {has}. Check the years.")
    return years


def table(exhibit: Exhibit, title: str, years: Iterable[Hashable]) -> Exhibit:
    """Stay in the open table if it has these years, or else start another."""
    return exhibit if exhibit.origins == tuple(years) else exhibit.then(title, years)
