"""Bringing every year's premium and claims to one level, and a ratio back to each year's own.

These are parts of an exhibit, which the expected claims technique and Cape Cod share.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, by_origin, is_list
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.periods import read_periods
from course_lib.methods.bornhuetter_ferguson import PREMIUM as PREMIUM_HEADINGS
from course_lib.methods.on_level import ON_LEVEL, average_levels, dated, is_date, with_on_level
from course_lib.methods.steps.columns import column, in_order, label
from course_lib.methods.steps.tables import table
from course_lib.methods.steps.trend import spans, with_trend

EXPOSURE = "Exposure"
CLAIMS = ("claims_factor", "trend_factor", "reform")
PREMIUM = ("premium_factor", "on_level", "exposure_factor")
"""The columns that adjust each side. The first is the product of the others, if it has both."""


@dataclass(frozen=True, kw_only=True)
class Levels:
    """What differs from year to year. See `expected_claims` for the forms that each may take."""

    on_level: Any = None
    trend: Any = None
    reform: Any = None
    exposure_trend: Any = None
    frequency_trend: Any = None
    """An annual rate, beside which `trend` is that of severity."""
    rate_changes: Mapping[str, Any] | None = None
    """In place of `on_level`: the arguments of `with_on_level`."""

    def __bool__(self) -> bool:
        return any(value is not None for value in vars(self).values())


def with_levels(
    exhibit: Exhibit,
    levels: Levels,
    *,
    to: Hashable | None = None,
    period: str = "year",
    last_is_ahead: bool = False,
) -> tuple[Exhibit, list[str]]:
    """To a table by origin, add the factors. A trend runs `to` an origin, or else to the last.

    If the last origin is ahead of the claims, a column of factors may stop short of it.
    """
    origins, notes = exhibit.origins, list[str]()

    def factors(values: Any, name: str) -> Array:
        if not is_list(values):
            raise DataError(f"The {name} is one figure, {values}. Give one for each origin.")
        if last_is_ahead and isinstance(values, pd.Series | Mapping):
            values = {str(k): v for k, v in values.items() if not pd.isna(v)}
            if str(origins[-1]) not in values and len(origins) > 1:
                if "trend" in name and values.get(str(origins[-2])) == 1:
                    raise DataError(
                        f"The {name}s run to {origins[-2]}, and not to {origins[-1]}. "
                        "Give the annual rate in their place."
                    )
                values[str(origins[-1])] = 1.0
                notes.append(f"No {name} is given for {origins[-1]}, so it is taken as 1.")
        found = by_origin(values, origins, name, above=0)
        if found.max() < 0.3 or found.min() > 20:
            raise DataError(
                f"The {name}s are {listed(f'{x:g}' for x in found)}, which are not near 1. "
                "Write a factor for a rise of 5% as 1.05."
            )
        return found

    def trended(exhibit: Exhibit, name: str, noun: str, values: Any, **rates: Any) -> Exhibit:
        look: dict[str, Any] = {"kind": "factor", "also": (noun, f"{noun} adjustment")}
        heading = f"{noun} factor".capitalize()
        if is_list(values):
            return exhibit.given(name, heading, factors(values, f"{noun} factor"), **look)
        if "years" not in exhibit.columns:
            starts = spans(origins, period)[0]
            end = -1 if to is None else origins.index(to)
            words = f"Years to {origins[end]}"
            exhibit = exhibit.given("years", words, starts[end] - starts, kind="factor")
        rates = {key: value for key, value in rates.items() if value is not None}
        for key, value in rates.items():
            exhibit = with_trend(exhibit, key, f"Annual {key.replace('_', ' ')}", value)
        growth = " * ".join(f"(1 + {key})" for key in rates)
        return exhibit.computed(name, heading, f"({growth}) ** years", **look).slip(
            "trend run backwards",
            "An earlier year is brought forward, so a rising trend makes its factor above 1.",
            **{name: f"1 / ({growth}) ** years"},
        )

    if levels.on_level is not None:
        found = factors(levels.on_level, "on-level factor")
        exhibit = exhibit.given(
            "on_level", "On-level factor", found, kind="factor", symbol="L", also=ON_LEVEL
        )
    if (trend := levels.exposure_trend) is not None:
        exhibit = trended(exhibit, "exposure_factor", "exposure trend", trend, exposure_trend=trend)
    if levels.frequency_trend is not None:
        apart = {"frequency_trend": levels.frequency_trend, "severity_trend": levels.trend}
        exhibit = trended(exhibit, "trend_factor", "trend", None, **apart)
    elif levels.trend is not None:
        exhibit = trended(exhibit, "trend_factor", "trend", levels.trend, trend=levels.trend)
    if (reform := levels.reform) is not None:
        if isinstance(reform, pd.Series | Mapping) and any(map(is_date, dict(reform))):
            steps = sorted(dated(reform, origins, at_once=True))
            current = np.prod([1 + step.size for step in steps])
            found = current / average_levels(origins, steps, 0)
        else:
            found = factors(reform, "reform factor")
        exhibit = exhibit.given(
            "reform", "Reform factor", found, kind="factor", also=("tort reform", "law factor")
        ).slip(
            "reform on the wrong years",
            "The years before a reform are adjusted. Those after it have had it already.",
            reform=found[0] * found[-1] / found,
        )
    for (name, *own), heading in ((PREMIUM, "Premium adjustment"), (CLAIMS, "Claims adjustment")):
        if all(part in exhibit.columns for part in own):
            symbol = "A" * (name == CLAIMS[0])
            exhibit = exhibit.computed(name, heading, " * ".join(own), kind="factor", symbol=symbol)
    return exhibit, notes


def with_premium(
    exhibit: Exhibit,
    base: pd.Series,
    levels: Levels,
    to: Hashable | None,
    known: Iterable[Hashable],
    period: str = "year",
    also: Iterable[Hashable] = (),
) -> tuple[Exhibit, list[str]]:
    """Add the factors to one level, and the column premium, which takes its heading from `base`.

    The factors cover the years `to` and `also` as well. Those in `known` have claims.
    """
    to = None if to is None else label(to, base.index)
    years, notes = in_order([*base.index, *also, *[to] * (to is not None)]), list[str]()
    further = [year for year in years if year not in base.index]
    counted = all(str(year).isdecimal() and len(str(year)) < 4 for year in years)
    if further and not counted and not read_periods(years):
        raise DataError(f"The year {listed(further)} is not written like {listed(base.index)}.")
    if levels.rate_changes:
        exhibit = with_on_level(exhibit, years, **levels.rate_changes)
    if levels:
        lists = {
            name: column(values, base.index, f"{name.replace('_', ' ')} factor")
            for name, values in vars(levels).items()
            if is_list(values) and not isinstance(values, pd.Series | Mapping)
        }
        exhibit, notes = with_levels(
            exhibit.then("Factors to one level", years),
            replace(levels, **lists),
            to=to,
            period=period,
            last_is_ahead=years[-1] not in list(known),
        )
    exhibit = table(exhibit, str(base.name), base.index)
    return exhibit.given("premium", str(base.name), base, also=PREMIUM_HEADINGS), notes


def factor_of(exhibit: Exhibit, side: Sequence[str]) -> str:
    """The column that adjusts CLAIMS or PREMIUM, or "" if nothing does."""
    return next((name for name in side if name in exhibit.columns), "")


def is_adjusted(exhibit: Exhibit) -> bool:
    """Whether the years differ in level."""
    return bool(factor_of(exhibit, CLAIMS + PREMIUM))


def is_per_exposure(exhibit: Exhibit) -> bool:
    """Whether the column premium holds exposures, so that loss_ratio is a pure premium."""
    return exhibit.columns["premium"].heading == EXPOSURE


def with_adjusted(exhibit: Exhibit, claims: str) -> tuple[Exhibit, str, str]:
    """Adjust the columns `claims` and premium. Returns the names of the two that result."""
    A, L, premium = factor_of(exhibit, CLAIMS), factor_of(exhibit, PREMIUM), "premium"
    if A:
        exhibit = exhibit.computed(
            "adjusted_claims",
            "Adjusted claims",
            f"{claims} * {A}",
            also=("trended claims", "trended losses", "adjusted losses", "adjusted reported"),
        ).slip(
            "claims not adjusted",
            "Bring each year's claims to one level before combining the years.",
            adjusted_claims=claims,
        )
        claims = "adjusted_claims"
    if L:
        noun = "exposure" if is_per_exposure(exhibit) else "premium"
        exhibit = exhibit.computed(
            "adjusted_premium",
            "On-level premium" if L == "on_level" else f"Adjusted {noun}",
            f"premium * {L}",
            also=("OLEP", "on-level earned premium", f"trended {noun}"),
        ).slip(
            f"{noun} not adjusted",
            f"Bring each year's {noun} to one level too.",
            adjusted_premium="premium",
        )
        premium = "adjusted_premium"
        if A:
            exhibit = exhibit.slip(
                f"claims trend on {noun}",
                f"The trend in claims, and any reform, apply to the claims and not the {noun}.",
                adjusted_premium=f"premium * {L} * {A}",
            )
    return exhibit, claims, premium


def with_restated(exhibit: Exhibit) -> tuple[Exhibit, str]:
    """Take loss_ratio back to each year's level, ratio × L / A. Returns the name of the result."""
    if not is_adjusted(exhibit):
        return exhibit, "loss_ratio"
    A, L = factor_of(exhibit, CLAIMS), factor_of(exhibit, PREMIUM)
    kind = exhibit.columns["loss_ratio"].kind
    exhibit = (
        exhibit.computed(
            "restated",
            f"{'Loss ratio' if kind == 'share' else 'Pure premium'} at the year's own level",
            scaled("loss_ratio", L, A),
            kind=kind,
            also=("unadjusted claim ratio", "detrended", "restated", "ECR", "ELR"),
        )
        .slip(
            "ratio not restated",
            "The selected ratio is at one level. Take it back to each year's own.",
            restated=f"loss_ratio + 0 * {A or L}",
        )
        .slip(
            "ratio restated the wrong way",
            "Undo the adjustments: multiply by the premium's factor, and divide by the claims'.",
            restated=scaled("loss_ratio", A, L),
        )
    )
    if A and L:
        exhibit = exhibit.slip(
            "ratio left at current rates",
            "The ratio multiplies the premium as it was earned, so undo the on-levelling too.",
            restated=f"loss_ratio / {A}",
        ).slip(
            "ratio not detrended",
            "Take the trend and any reform out again, by dividing by the claims' factor.",
            restated=f"loss_ratio * {L}",
        )
    return exhibit, "restated"


def scaled(name: str, times: str, over: str) -> str:
    """The formula name × times / over, of which either factor may be ""."""
    return name + f" * {times}" * bool(times) + f" / {over}" * bool(over)
