"""Development factors in any form, by age or by origin, as factors to ultimate at each age."""

import itertools
import math
import re
from collections.abc import Hashable
from statistics import fmean, geometric_mean
from typing import Any

import pandas as pd

from course_lib.apps.techniques.shapes import origins_of
from course_lib.core.errors import DataError, listed
from course_lib.core.pattern import Pattern
from course_lib.core.periods import MONTHS, read_period
from course_lib.readers.page.found import Item, Page
from course_lib.readers.page.names import name_in

Steps = dict[tuple[float, float], float]
"""Factors by the ages at their two ends."""


def is_tail(item: Item) -> bool:
    """Whether it is one factor from some age to ultimate, and nothing more."""
    if len(item.values) != 1 or item.kind not in ("by age", "figure"):
        return False
    return "tail" in item.name.tags or (
        item.kind == "by age" and next(iter(item.values))[1] == math.inf
    )


def is_links(item: Item) -> bool:
    """Whether it is a triangle of link ratios, and not of other figures under the same steps."""
    is_named = name_in(item.title).tags & {"link", "factor"} or "develop" in item.title.lower()
    return bool(item.starts and is_named) and all(0 < v < 100 for v in item.values.values())


def averaged(links: Item, average: str, latest: int | None, amounts: dict[Any, float]) -> Steps:
    """Each column's average. `amounts`, by origin and age, are the weights of one by volume."""
    steps = {}
    for end, start in links.starts.items():
        origins = sorted(origin for origin, age in links.values if age == end)[-(latest or 0) :]
        ratios = [links.values[origin, end] for origin in origins]
        weights = [amounts.get((origin, start), 0) for origin in origins]
        if average == "regression" or (average == "volume" and not all(weights)):
            raise DataError(
                f"A {average} average needs the amounts behind {links.place}. Add their "
                "triangle, or type the selected factors."
            )
        if average == "medial" and len(ratios) > 2:
            ratios = sorted(ratios)[1:-1]
        if ratios and average == "geometric":
            steps[start, end] = geometric_mean(ratios)
        elif ratios:
            steps[start, end] = fmean(ratios, weights if average == "volume" else None)
    return steps


def ages_of(amounts: Item, page: Page, cautions: list[str]) -> dict[Hashable, float]:
    """Each origin's age: from a triangle, a column of ages, or the valuation date."""
    if amounts.kind == "triangle":
        return dict(sorted(amounts.values))
    origins, date = origins_of(amounts), amounts.date or page.valuation
    if all(origin in amounts.ages for origin in origins):
        return amounts.ages
    periods = [read_period(origin) or ("year", 12 * k) for k, origin in enumerate(origins)]
    end = periods[-1][1] + MONTHS[periods[-1][0]]
    if not amounts.ages and (stated := re.search(r"(?i)\b(\d+) months", amounts.title)):
        return dict.fromkeys(origins, float(stated[1]))
    if date and read_period(origins[-1]):
        day = date + pd.Timedelta(days=1)
        end = 12 * day.year + day.month - 1
    else:
        cautions.append(
            f"No age or valuation date is given, so {origins[-1]} is taken to be "
            f"{end - periods[-1][1]} months old. If it is not, add a column headed Age."
        )
    return {origin: float(end - start) for origin, (_, start) in zip(origins, periods, strict=True)}


def to_ultimate(item: Item, value: float) -> float:
    """One figure of a column or row of CDFs or of shares, as a CDF."""
    tags = item.name.tags
    if "percent" not in tags:
        return value
    share = 1 - value if tags & {"unreported", "unpaid"} else value
    if not 0 < share < 2:
        raise DataError(f"{item.place} leaves a share of {share:g}. Give one such as 40%.")
    return 1 / share


def steps_in(
    item: Item, ages: dict[Hashable, float], first: float, step: float, cautions: list[str]
) -> Steps:
    """An item's figures as factors between ages. A tail with no age has NaN for it."""
    tags, values = item.name.tags, item.values
    if item.kind == "figure":
        return {(math.nan, math.inf): values[0]}
    if item.kind == "by origin":
        if missing := [origin for origin in values if origin not in ages]:
            raise DataError(f"{item.place} has origin {listed(missing)}, whose age is not known.")
        values = {(ages[origin],) * 2: value for origin, value in values.items()}
    elif item.kind == "list":
        values = {(first + k * step,) * 2: value for k, value in values.items()}
        if item.line or "link" not in tags:
            advice = " as CDFs. Type age-to-age factors as 12-24:1.5" * ("cdf" in tags)
            cautions.append(f"{item.place} is taken by age, from {first:g} months{advice}.")
    values = dict(sorted(values.items()))
    if "percent" in tags and ("incremental" in tags or min(values)[0] == 0 < min(values)[1]):
        totals = itertools.accumulate(values.values())
        values = {(b, b): total for (_, b), total in zip(values, totals, strict=True)}
    is_cdf = bool(tags & {"cdf", "percent", "tail"}) or (
        item.kind == "by origin" and "link" not in tags
    )
    plain = [a for a, b in values if a == b]
    if plain and not is_cdf and "link" not in tags:
        if item.kind != "list" and item.line:
            raise DataError(
                f"Is {item.place} age to age, or to ultimate? Head it “Age-to-age factor” or “CDF”."
            )
        cautions.append(f"{item.place} is taken as age to age. If not, start it with “CDF”.")
    gap = min((b - a for a, b in itertools.pairwise(plain)), default=step)
    return {
        (a, math.inf if is_cdf else b if a < b else a + gap): to_ultimate(item, value)
        for (a, b), value in values.items()
        if not (is_cdf and plain and b == math.inf and value == 1)
    }


def cdfs_of(parts: list[tuple[Item, Steps]], cautions: list[str]) -> dict[float, float]:
    """The factor to ultimate at each age. Factors given twice must agree, but for rounding."""
    names = listed(item.place for item, _ in parts)
    last = max((b if b < math.inf else a for _, own in parts for a, b in own if a >= 0), default=0)
    steps: Steps = {}
    for _, own in parts:
        for (a, b), value in own.items():
            step = last if math.isnan(a) else a, b
            if not math.isclose(steps.setdefault(step, value), value, rel_tol=0.005):
                raise DataError(f"{names} differ at one age. Keep one, or type its name.")
    cdfs = {a: value for (a, b), value in steps.items() if b == math.inf}
    if last not in cdfs:
        cautions.append(f"{names}: no tail is given, so there is none after {last:g} months.")
        cdfs[last] = 1.0
    for (a, b), value in sorted(steps.items(), reverse=True):
        if b < math.inf and b not in cdfs:
            raise DataError(f"{names}: there is no factor from {b:g} months on. Give one.")
        if b < math.inf and not math.isclose(
            cdfs.setdefault(a, value * cdfs[b]), value * cdfs[b], rel_tol=0.005
        ):
            raise DataError(f"{names} disagree on the factor from {a:g} months. Keep one.")
    return dict(sorted(cdfs.items()))


def pattern_of(cdfs: dict[float, float], first: float, step: float, name: str) -> Pattern:
    """Factors from the first age on, one to each step."""
    ages = [first + k * step for k in range(len(cdfs))]
    if list(cdfs) != ages:
        raise DataError(
            f"{name} are at {listed((f'{age:g}' for age in cdfs), 12)} months. Give them at "
            f"{first:g}, {first + step:g} and so on, with none left out."
        )
    factors = [round(a / b, 12) for a, b in itertools.pairwise(cdfs.values())]
    return Pattern.from_factors(factors, cdfs[ages[-1]])


def at_ages(cdfs: dict[float, float], ages: dict[Hashable, float], name: str) -> pd.Series:
    """Each origin's factor to ultimate. Past a factor of 1, there is no more development."""
    last = max(cdfs)
    for origin, age in ages.items():
        if age not in cdfs and not (age > last and cdfs[last] == 1):
            raise DataError(f"{name} have none at {age:g} months, the age of {origin}. Give one.")
    return pd.Series({origin: cdfs.get(age, 1.0) for origin, age in ages.items()}, dtype=float)
