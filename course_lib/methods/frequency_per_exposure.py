"""The second frequency-severity approach: a young year's cost from its exposure alone."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Mask, by_origin, is_list, number
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult, column_of
from course_lib.methods.steps.balances import with_reserves, with_to_date
from course_lib.methods.steps.checks import rate_of_change
from course_lib.methods.steps.columns import labelled, not_negative, some_years
from course_lib.methods.steps.selections import selection
from course_lib.methods.steps.trend import (
    with_cost_level,
    with_trend,
    with_years,
    years_before_last,
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FrequencyPerExposureResult(ExhibitResult):
    """Exposure times a selected frequency and severity. It displays the exhibit's last table.

    Attributes
    ----------
    frequency, severity : float
        The selections at the latest origin's level: claims per unit of exposure, and their cost.
    ultimate : Series
        For each origin that is projected.
    reserve : Series
        Unpaid claims if paid claims are given, and otherwise IBNR if reported claims are. With
        both, IBNR is ``exhibit["ibnr"]``.
    total_reserve : float
        The sum of the reserves.
    exhibit, method, warnings
        As in `ExhibitResult`.
    """

    @property
    def frequency(self) -> float:
        """The selected number of claims per unit of exposure."""
        unit = self.exhibit["unit"] if "unit" in self.exhibit.columns else 1
        return float(self.exhibit["selected_frequency"] / unit)

    severity = column_of("selected_severity", "The selected cost per claim.")


def frequency_per_exposure(
    ultimate_counts: Any,
    ultimate_severities: Any,
    exposures: Any,
    *,
    frequency_trend: float = 0.0,
    trend: float = 0.0,
    exposure_trend: float = 0.0,
    on_level: Any = None,
    reform: Any = None,
    base_years: Any = None,
    years: Any = None,
    average: str = "simple",
    severity_average: str | None = None,
    frequency: float | None = None,
    severity: float | None = None,
    reported: Any = None,
    paid: Any = None,
) -> FrequencyPerExposureResult:
    """Select a frequency and a severity from the older origins, and apply them to the young ones.

    Parameters
    ----------
    ultimate_counts, ultimate_severities : Series, dict, list or None
        By origin. The young origins may be missing. Either may be None if it is selected.
    exposures : Series, dict or list
        Every origin's exposure or earned premium, oldest first.
    frequency_trend, trend, exposure_trend : float, default 0
        Yearly changes, such as 0.05, that are applied to the counts, the severities and the
        exposures. Only an exposure in money, such as payroll, has a trend.
    on_level, reform : Series, dict or list, optional
        For each origin, the factors that take its premium to the latest origin's rates, and its
        severity to the latest origin's law.
    base_years : list, optional
        The origins to select from. By default they are all with figures, but for the latest.
    years : list, optional
        The origins to project. By default they are those after the base years, or else the latest.
    average, severity_average : {"simple", "volume", "medial", "geometric"}, default "simple"
        How the frequencies and the severities are averaged. The second defaults to the first.
    frequency, severity : float, optional
        Selections at the latest origin's level. The frequency is per unit of exposure.
    reported, paid : Series or dict, optional
        The latest claims of the origins to project, for their IBNR and their unpaid claims.

    Returns
    -------
    FrequencyPerExposureResult
        With `frequency`, `severity`, `ultimate`, `exhibit`, and `reserve` if claims are given.

    Examples
    --------
    >>> exposures = {2022: 1000, 2023: 1200, 2024: 1500}
    >>> result = frequency_per_exposure([50, 60], [2000, 2100], exposures, trend=0.05)
    >>> result.ultimate.round(2).to_dict()
    {2024: 165375.0}
    """
    origins = [*labelled(exposures, "exposure").index]
    counts = _known(ultimate_counts, origins, "ultimate count")
    costs = _known(ultimate_severities, origins, "ultimate severity")
    data = [column for column, own in ((counts, frequency), (costs, severity)) if own is None]
    if base_years is not None:
        base = _chosen(base_years, origins)
    else:
        base = np.all([np.arange(len(origins)) < len(origins) - 1, *np.isfinite(data)], axis=0)
    if data and not base.any():
        raise DataError(
            "No origin before the latest has an ultimate count and severity. Give some, or select "
            "a frequency and a severity."
        )
    after = np.arange(len(origins)) > min(np.flatnonzero(base).max(initial=-1), len(origins) - 2)
    wanted = _chosen(years, origins) if years is not None else after | (not data)
    old, young = ([o for o, k in zip(origins, m, strict=True) if k] for m in (base, wanted))
    exhibit = _levels(exposures, origins, on_level, frequency_trend, exposure_trend)
    exhibit = with_cost_level(exhibit.then("Cost levels", origins), trend, reform, origins[-1])

    # Frequencies per dollar of payroll are tiny, so they are shown per a power of ten.
    if frequency is None:
        counts = not_negative(counts[base], old, "ultimate count")
        size = counts.sum() / exhibit.values("adjusted_exposure")[base].sum()
    else:
        counts, size = counts[base], number(frequency, "The frequency", above=0)
    unit = 1 if size >= 0.01 else 1000 if size >= 1e-5 else 1_000_000
    volume, per = ("units", " / unit") if unit > 1 else ("adjusted_exposure", "")
    if per:
        exhibit = exhibit.then("Units of exposure", origins).given("unit", "Exposure unit", unit)
        exhibit = exhibit.computed(volume, "Adjusted units", "adjusted_exposure / unit")
    heading, every = "Frequency" + f" per {unit:,}" * (unit > 1), np.ones(len(old), dtype=bool)
    note: dict[str, Any] = {"note": f"over {listed(old, 12)}", "single": True}
    look: dict[str, Any] = {"name": "selected_frequency", "heading": "Selected frequency"}
    if frequency is None:
        exhibit = (
            exhibit.then(f"Frequencies at {origins[-1]} level", old)
            .given("counts", "Ultimate counts", counts)
            .computed("trended_counts", "Trended counts", "counts * count_level")
            .computed("frequency", heading, f"trended_counts / {volume}", kind="share")
        )
        way = selection("frequency", "trended_counts", "base", average, every, None)
        if "over" in way:
            exhibit = exhibit.computed("base", "Exposure of the base years", volume)
        exhibit = exhibit.taken(**look, **way | note, kind="share")
    else:
        exhibit = exhibit.given(**look, values=unit * size, kind="share")

    look = {"name": "selected_severity", "heading": "Selected severity", "kind": "average"}
    if severity is None:
        given = not_negative(costs[base], old, "ultimate severity")
        exhibit = (
            exhibit.then(f"Severities at {origins[-1]} level", old)
            .given("severity", "Ultimate severity", given, kind="average")
            .computed("adjusted", "Adjusted severity", "severity * level", kind="average")
        )
        way = selection("adjusted", "cost", "weight", severity_average or average, every, None)
        if "over" in way:
            weights = not_negative(counts, old, "ultimate count")
            exhibit = exhibit.given("weight", "Ultimate counts", weights)
            exhibit = exhibit.computed("cost", "Adjusted claims", "adjusted * weight")
        exhibit = exhibit.taken(**look, **way | note)
    else:
        exhibit = exhibit.given(**look, values=number(severity, "The severity", above=0))

    formula = "selected_frequency * adjusted_exposure / exposure / count_level"
    exhibit = (
        exhibit.then("Counts at each origin's own level", young)
        .computed("own_frequency", heading, formula, kind="share")
        .computed("expected_counts", "Expected counts", f"own_frequency * exposure{per}")
        .then("Frequency and severity from exposure", young)
        .computed("own_severity", "Severity", "selected_severity / level", kind="average")
        .computed("ultimate", "Ultimate claims", "expected_counts * own_severity")
        .slip(
            "severity not restated",
            "The selection is at the latest year's level. Take it back to this year's.",
            own_severity="selected_severity",
        )
        .slip(
            "frequency not restated",
            "The selection is at the latest year's level. Take it back to this year's.",
            own_frequency="selected_frequency",
        )
    )
    if frequency is None:
        exhibit = exhibit.slip(
            "counts selected",
            "Select a frequency, and multiply it by this year's exposure. An average of the counts "
            "ignores the portfolio's growth.",
            expected_counts=np.full(len(young), exhibit.values("trended_counts").mean()),
        )
    for name, claims in (("reported", reported), ("paid", paid)):
        if claims is not None:
            if is_list(claims) and not hasattr(claims, "keys") and len(claims) == len(origins):
                claims = dict(zip(origins, claims, strict=True))
            exhibit = with_to_date(exhibit, name, not_negative(claims, young, f"{name} claims"))
    return FrequencyPerExposureResult(exhibit=with_reserves(exhibit))


def _levels(
    exposures: Any, origins: list[Hashable], on_level: Any, count_trend: Any, exposure_trend: Any
) -> Exhibit:
    """By origin: `adjusted_exposure` and `count_level`, both to the latest origin's level."""
    exposures = labelled(exposures, "exposure").tolist()
    exhibit = Exhibit(f"Exposures at {origins[-1]} level", origins)
    exhibit = with_years(exhibit, years_before_last(origins), origins[-1])
    exhibit = exhibit.given(
        "exposure", "Exposure", by_origin(exposures, origins, "exposure", above=0)
    )
    formula = "exposure"
    if rate_of_change(exposure_trend, "The exposure trend"):
        exhibit = with_trend(exhibit, "exposure_trend", "Exposure trend", exposure_trend)
        formula += " * (1 + exposure_trend) ** years"
    if on_level is not None:
        factors = by_origin(on_level, origins, "on-level factor", above=0)
        exhibit = exhibit.given("on_level", "On-level factor", factors, kind="factor")
        formula += " * on_level"
    exhibit = exhibit.computed("adjusted_exposure", "Adjusted exposure", formula).slip(
        "exposure not adjusted",
        "Bring payroll or premium to the latest year's level before you divide by it.",
        adjusted_exposure="exposure",
    )
    exhibit = with_trend(exhibit, "frequency_trend", "Frequency trend", count_trend)
    formula = "(1 + frequency_trend) ** years"
    return exhibit.computed("count_level", "Count trend factor", formula, kind="factor")


def _known(values: Any, origins: list[Hashable], name: str) -> Any:
    """A figure for each origin, with NaN where there is none. A list starts at the oldest."""
    if values is None:
        return np.full(len(origins), np.nan)
    column = labelled(values, name)
    if column.index.equals(pd.RangeIndex(len(column))) and len(column) <= len(origins):
        column = column.set_axis(origins[: len(column)])
    _chosen(column.dropna().index, origins)
    return some_years(column, origins, name, signed=True)


def _chosen(labels: Any, origins: list[Hashable]) -> Mask:
    """Which of the origins are among `labels`."""
    names, known = [*map(str, labels if is_list(labels) else [labels])], [*map(str, origins)]
    if strangers := [name for name in names if name not in known]:
        raise DataError(f"There is no exposure for origin {listed(strangers)}. Give one for each.")
    return np.isin(known, names)
