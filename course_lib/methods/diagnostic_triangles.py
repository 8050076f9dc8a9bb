"""The diagnostic triangles: ratios and averages that show how claims are being handled."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import by_origin, number
from course_lib.core.errors import DataError, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_parts import Part
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.methods.steps.checks import (
    cells_named,
    rate_of_change,
    refuse,
    require_alike,
    require_enough,
)
from course_lib.methods.steps.developed import on_diagonal

HEADINGS = {
    "paid": "Paid claims",
    "reported": "Reported claims",
    "case": "Case outstanding",
    "reported_counts": "Reported claim counts",
    "closed_counts": "Closed claim counts",
    "open_counts": "Open claim counts",
}
SUMS = (("reported", "paid", "case"), ("reported_counts", "closed_counts", "open_counts"))
"""In each, the first is the sum of the other two."""
DIAGNOSTICS = {
    "paid_to_reported": ("Paid / reported claims", "paid", "reported"),
    "closed_to_reported": ("Closed / reported counts", "closed_counts", "reported_counts"),
    "disposal_rate": ("Closed / ultimate counts", "closed_counts", "ultimate_counts"),
    "reported_to_premium": ("Reported claims / premium", "reported", "premium"),
    "paid_to_premium": ("Paid claims / premium", "paid", "premium"),
    "average_paid": ("Average paid per closed claim", "paid", "closed_counts"),
    "average_case": ("Average case per open claim", "case", "open_counts"),
    "average_reported": ("Average reported claim", "reported", "reported_counts"),
}
"""Each one's heading, what is divided, and by what."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DiagnosticsResult(ExhibitResult):
    """The diagnostic triangles that the data allow. It displays them all.

    Attributes
    ----------
    triangles : dict of DataFrame
        By origin and age in months, with NaN where there is nothing to divide by. The names are
        among paid_to_reported, closed_to_reported, disposal_rate, reported_to_premium,
        paid_to_premium, average_paid, average_case and average_reported.
    changes : dict of DataFrame
        For each average, its change from a year earlier at the same age: 0.05 is 5%.
    exhibit : Exhibit
        The whole calculation. ``exhibit.part("average_case")`` is one triangle, and
        ``exhibit.part("average_case_change")`` its changes.
    method, warnings
        The technique's name, and what you should check.
    """

    @property
    def triangles(self) -> dict[str, pd.DataFrame]:
        """Each diagnostic triangle, by name."""
        return self._named("")

    @property
    def changes(self) -> dict[str, pd.DataFrame]:
        """Each average's change from a year earlier, by the average's name."""
        return self._named("_change")

    def _named(self, ending: str) -> dict[str, pd.DataFrame]:
        exhibit = self.exhibit
        return {n: exhibit[n + ending] for n in DIAGNOSTICS if n + ending in exhibit.columns}

    def shown_parts(self) -> list[Part]:
        shown = {name + ending for name in DIAGNOSTICS for ending in ("", "_change", "_latest")}
        return [part for part in self.exhibit.parts if part.names[0] in shown]


def diagnostic_triangles(
    paid: Triangle | None = None,
    reported: Triangle | None = None,
    *,
    case: Triangle | None = None,
    reported_counts: Triangle | None = None,
    closed_counts: Triangle | None = None,
    open_counts: Triangle | None = None,
    premiums: Any = None,
    on_level: Any = None,
    ultimate_counts: Any = None,
    average_paid: Triangle | None = None,
    average_case: Triangle | None = None,
    trend: float | None = None,
    unit: float = 1,
) -> DiagnosticsResult:
    """Work out whichever diagnostic triangles the data allow, to be read down their columns.

    A cell with nothing to divide by, such as an average case with no open claims, is left out.

    Parameters
    ----------
    paid, reported, case : Triangle, optional
        Cumulative paid and reported claims, and case outstanding. Any two give the third.
    reported_counts, closed_counts, open_counts : Triangle, optional
        Numbers of claims. Any two give the third.
    premiums : Series, dict or list, optional
        Earned premium by origin. Unless it is all at one level of rates, give `on_level` too.
    on_level : Series, dict or list, optional
        The factors that bring each premium to one level of rates.
    ultimate_counts : Series, dict or list, optional
        Ultimate numbers of claims by origin, for the disposal rates.
    average_paid, average_case : Triangle, optional
        Averages that are already worked out. They are taken as they are.
    trend : float, optional
        The yearly severity trend, such as 0.05, to show beside the latest changes.
    unit : float, default 1
        What to multiply the averages by: 1000 shows them in dollars if claims are in thousands.

    Returns
    -------
    DiagnosticsResult
        With the `triangles`, the averages' year-on-year `changes`, and the `exhibit`.

    Examples
    --------
    >>> case = Triangle.from_cumulative([[500, 300], [720]], [2023, 2024])
    >>> still_open = case.with_cumulative([[50, 20], [60]])
    >>> result = diagnostic_triangles(case=case, open_counts=still_open)
    >>> result.triangles["average_case"][12].tolist()
    [10.0, 12.0]
    >>> print(f"{result.changes['average_case'].loc[2024, 12]:.0%}")
    20%
    """
    triangles = (paid, reported, case, reported_counts, closed_counts, open_counts)
    named = dict(zip(HEADINGS, triangles, strict=True))
    named |= {"average_paid": average_paid, "average_case": average_case}
    given = {name: triangle for name, triangle in named.items() if triangle is not None}
    if not given:
        raise DataError(_TOO_LITTLE)
    require_alike(**given)
    shape, unit = next(iter(given.values())), number(unit, "The unit", above=0)
    exhibit, notes = with_data(Exhibit("Diagnostic triangles", shape), given)
    exhibit = _with_bases(exhibit, shape, premiums, on_level, ultimate_counts)

    for name, (heading, top, bottom) in DIAGNOSTICS.items():
        is_average = name.startswith("average")
        if on_level is not None:
            heading = heading.replace("premium", "on-level premium")
        if name in given:
            exhibit = exhibit.then("", given[name])
            exhibit = exhibit.given(name, heading, given[name], kind="average")
        elif {top, bottom} <= {*exhibit.columns}:
            cells = np.isfinite(exhibit.grid(top))
            if bottom in HEADINGS:
                cells &= np.nan_to_num(exhibit.grid(bottom)) != 0
            if not cells.any():
                notes.append(f"{heading} is left out: it has nothing to divide by.")
                continue
            scale = f"{unit:g} * " * (is_average and unit != 1)
            exhibit = exhibit.then("", shape, cells=cells).computed(
                name, heading, f"{scale}{top} / {bottom}", kind="average" if is_average else "share"
            )
            for slip, advice, wrong in _SLIPS.get(name, ()):
                if wrong in exhibit.columns:
                    exhibit = exhibit.slip(slip, advice, **{name: f"{scale}{top} / {wrong}"})
        if is_average and name in exhibit.columns:
            exhibit = _with_changes(exhibit, name, shape)
    if not {*DIAGNOSTICS} & {*exhibit.columns}:
        raise DataError(_TOO_LITTLE)
    return DiagnosticsResult(
        exhibit=_with_latest_changes(exhibit, shape, trend), warnings=warn_of(notes)
    )


_TOO_LITTLE = (
    "No diagnostic triangle follows from these data. Give two of paid, reported and case; or two "
    "of the reported, closed and open counts; or amounts with their counts, or with premiums."
)
_NOT_ON_LEVEL = ("premium not on level", "Bring the premium to one level of rates.", "earned")
_SLIPS = {
    "paid_to_reported": [("paid over case", "Reported claims are paid plus case.", "case")],
    "closed_to_reported": [("closed over open", "Reported is closed plus open.", "open_counts")],
    "disposal_rate": [("over reported counts", "Divide by ultimate counts.", "reported_counts")],
    "reported_to_premium": [_NOT_ON_LEVEL],
    "paid_to_premium": [_NOT_ON_LEVEL],
    "average_paid": [("over reported counts", "Divide by the closed claims.", "reported_counts")],
    "average_case": [
        ("over reported counts", "Only open claims have case estimates.", "reported_counts"),
        ("over closed counts", "Divide by the open claims: reported less closed.", "closed_counts"),
    ],
}
"""Each is a name, advice, and the wrong thing to divide by."""


def with_data(exhibit: Exhibit, given: dict[str, Triangle]) -> tuple[Exhibit, list[str]]:
    """Add the given triangles of amounts and counts, those that follow from them, and notes."""
    shape, notes = next(iter(given.values())), []
    for names in SUMS:
        total, done, left = names
        have = [name for name in names if name in given]
        if len(have) == 3:
            whole = given[total].values
            gap = np.abs(whole - given[done].values - given[left].values)
            # Each of three whole numbers may have been rounded.
            off = gap > np.maximum(1e-3 * np.abs(whole), whole % 1 == 0)
            said = f"{HEADINGS[total]} are not " + f"{HEADINGS[done]} plus {HEADINGS[left]}".lower()
            refuse(shape, off, said + " for {}. Correct one, or give only two.")
            have = have if (gap > 1e-9).any() else have[:2]
        for name in have:
            exhibit = exhibit.then("", given[name]).given(name, HEADINGS[name], given[name])
        if len(have) == 2:
            formulas = (f"{done} + {left}", f"{total} - {left}", f"{total} - {done}")
            name, formula = next(x for x in zip(names, formulas, strict=True) if x[0] not in have)
            cells = given[have[0]].observed & given[have[1]].observed
            exhibit = exhibit.then("", shape, cells=cells).computed(name, HEADINGS[name], formula)
    for name in (name for name in SUMS[1] if name in exhibit.columns):
        why = "No count can be, and neither the closed nor the open can outnumber those reported."
        refuse(shape, exhibit.grid(name) < 0, f"{HEADINGS[name]} are negative for {{}}. {why}")
    if "case" in exhibit.columns and (negative := exhibit.grid("case") < 0).any():
        notes.append(
            f"Case outstanding is negative for {cells_named(shape, negative)}. Check that paid and "
            "reported claims are the right way round, and both cumulative."
        )
    return exhibit, notes


def _with_bases(
    exhibit: Exhibit, shape: Triangle, premiums: Any, on_level: Any, ultimate_counts: Any
) -> Exhibit:
    """What is given by origin."""

    def column(values: Any, name: str) -> Any:
        return by_origin(values, shape.origins, name, above=0)

    exhibit = exhibit.then("By origin", shape.origins)
    if on_level is not None:
        if premiums is None:
            raise DataError("There are on-level factors, but no premiums. Give those too.")
        exhibit = (
            exhibit.given("earned", "Earned premium", column(premiums, "premium"))
            .given("level", "On-level factor", column(on_level, "on-level factor"), kind="factor")
            .computed("premium", "On-level premium", "earned * level")
        )
    elif premiums is not None:
        exhibit = exhibit.given("premium", "Premium", column(premiums, "premium"))
    if ultimate_counts is None:
        return exhibit
    counts = column(ultimate_counts, "ultimate count")
    if "closed_counts" in exhibit.columns:
        most = np.nan_to_num(exhibit.grid("closed_counts")).max(axis=1)
        require_enough(shape.origins, most, counts)
    return exhibit.given("ultimate_counts", "Ultimate claim counts", counts)


def _with_changes(exhibit: Exhibit, name: str, shape: Triangle) -> Exhibit:
    """Each cell against the origin a year older, so that a season meets the same season."""
    grid, back = exhibit.grid(name), 12 // MONTHS[shape.period]
    cells = np.isfinite(grid)
    cells[:back] = False
    cells[back:] &= np.nan_to_num(grid[:-back]) != 0
    if not cells.any():
        return exhibit
    heading, change = DIAGNOSTICS[name][0], f"{name}_change"
    return (
        exhibit.then("", shape, cells=cells)
        .taken(
            f"{name}_before",
            f"{heading}, a year earlier",
            name,
            "for the origin a year older, at the same age",
            where=lambda to, of: (of.i == to.i - back) & (of.j == to.j),
            kind="average",
        )
        .computed(change, f"{heading}: yearly change", f"{name} / {name}_before - 1", kind="share")
        .slip(
            "change over the later figure",
            "Divide the change by the earlier year's figure.",
            **{change: f"1 - {name}_before / {name}"},
        )
    )


def _with_latest_changes(exhibit: Exhibit, shape: Triangle, trend: float | None) -> Exhibit:
    """A last table of the changes on the latest diagonal, at the ages where all have one."""
    trend = None if trend is None else rate_of_change(trend, "The severity trend")
    names = [name for name in DIAGNOSTICS if f"{name}_change" in exhibit.columns]
    # A column that ended some years ago has no cell on the latest diagonal.
    cells = on_diagonal(shape) & (shape.calendar() == shape.now)
    for name in names:
        cells &= np.isfinite(exhibit.grid(f"{name}_change"))
    if not names or not cells.any():
        return exhibit
    j, i = np.nonzero(cells.T)
    ages = [ages_in_months(shape)[k] for k in j]
    exhibit = exhibit.then("Yearly changes on the latest diagonal", ages, by="months")
    for name in names:
        exhibit = exhibit.taken(
            f"{name}_latest",
            DIAGNOSTICS[name][0],
            f"{name}_change",
            "on the latest diagonal",
            where=lambda to, of: (of.i == i[to.i]) & (of.j == j[to.i]),
            kind="share",
        )
    if trend is None:
        return exhibit
    return exhibit.given("trend", "Severity trend", trend, kind="share")
