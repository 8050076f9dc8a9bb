"""From what a question gives to the arguments of the count and case techniques."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.errors import DataError, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.methods.case_outstanding import case_exhibit, case_outstanding_development
from course_lib.methods.counts_and_severities import counts_and_severities, from_latest
from course_lib.methods.disposal_rates import disposal_exhibit, disposal_rate_technique
from course_lib.methods.frequency_per_exposure import frequency_per_exposure
from course_lib.methods.steps.balances import with_balance, with_to_date, with_ultimate
from course_lib.methods.steps.checks import require_alike, require_one_unit
from course_lib.methods.steps.columns import labelled, not_negative
from course_lib.methods.steps.selections import column_at
from course_lib.methods.steps.trend import with_level
from course_lib.methods.tail_severity import tail_severity


def _noted(result: Any, notes: list[str], claims: Any = None, basis: str = "paid") -> Any:
    """A result or an exhibit, with what was assumed on the way to it, and any latest `claims`."""
    result = ExhibitResult(exhibit=result) if isinstance(result, Exhibit) else result
    if claims is not None and f"{basis}_latest" not in result.exhibit.columns:
        result = replace(result, exhibit=_with_latest(result.exhibit, claims, basis))
    return replace(result, warnings=(*warn_of(notes), *result.warnings))


def _with_latest(exhibit: Exhibit, claims: Any, basis: str) -> Exhibit:
    """Unpaid claims or IBNR from the ultimates, or else the ultimates, for the years given."""
    years = [*exhibit["reserve"].index]
    if isinstance(claims, pd.Series) and len(claims) < len(years):
        exhibit = exhibit.then(
            f"The years whose {basis} claims are given", years := [*claims.index]
        )
    amounts = not_negative(claims, years, f"{basis} amount")
    if "ultimate" not in exhibit.columns:
        return with_ultimate(exhibit, amounts)
    require_one_unit(exhibit["ultimate"][years].sum(), amounts.sum(), "The ultimates and claims")
    name, heading = ("unpaid", "Unpaid claims") if basis == "paid" else ("ibnr", "IBNR")
    return with_balance(with_to_date(exhibit, basis, amounts), basis, name, heading)


def _times(counts: Triangle, severities: Triangle) -> Triangle:
    require_alike(counts=counts, severities=severities)
    return counts.with_cumulative(counts.values * severities.values)


def _paid_from(closed: Triangle, severities: Triangle) -> Triangle:
    """Payments, from each period's closures and its payments per claim closed."""
    require_alike(closed_counts=closed, severities=severities)
    return closed.with_incremental(closed.increments * severities.values)


def _diagonal(latest: Any, newest_age: float | None, notes: list[str]) -> Triangle:
    """A column of figures a year apart, as a triangle that has only its latest diagonal."""
    column = labelled(latest, "latest figure")
    origins = [*column.index]
    if not all(isinstance(origin, int) for origin in origins):
        raise DataError("A column of latest figures must go by year. Give the triangle instead.")
    if newest_age is None:
        if len(origins) == 1:
            raise DataError("Type the newest year's age, in months.")
        notes.append(f"{origins[-1]} is taken to be 12 months old. If it is not, type its age.")
    j = column_at(newest_age or 12, 12, "The newest year's age") + origins[-1] - np.array(origins)
    if j.max() >= 60 or j.min() < 0:
        raise DataError("Give the years oldest first, and none more than 60 years old.")
    values = np.full((len(origins), j.max() + 1), np.nan)
    values[np.arange(len(origins)), j] = not_negative(column.tolist(), origins, "latest figure")
    return Triangle(values, tuple(origins), "year", "year")


def develop_both(
    severities: Triangle | None = None, average_paid: Triangle | None = None, **found: Any
) -> Any:
    """Approach 1. Claims that are not given follow from a triangle of severities."""
    counts, closed, notes = found.get("reported_counts"), found.get("closed_counts"), []
    latest_paid = found.pop("latest_paid", None)
    if not (paid_counts := closed or counts):
        raise DataError(
            "No triangle of claim counts was found. If the page has one, type its line, as “line "
            "4”. For latest figures, choose “Frequency-severity 1: from latest figures and CDFs”."
        )
    if severities and counts and not found.get("reported"):
        found["reported"] = _times(counts, severities)
        notes.append("The reported claims are taken to be the severities times the counts.")
    if average_paid and not severities and not found.get("paid"):
        found["paid"] = _times(paid_counts, average_paid)
        notes.append("The paid claims are taken to be the severities times the counts.")
    if found.get("count_tail", 1) == found.get("severity_tail", 1) != 1:
        notes.append("Counts and severities share a tail. If it is for one, type 1 for the other.")
    result = counts_and_severities(severities=severities or average_paid, **found)
    return _noted(result, notes, latest_paid)


def develop_latest(
    severity_factors: Any,
    reported_counts: Any = None,
    closed_counts: Any = None,
    count_factors: Any = None,
    closed_count_factors: Any = None,
    **found: Any,
) -> Any:
    """Approach 1 on latest figures. Counts go only with their own CDFs and their own claims."""
    is_paid = "reported" not in found and closed_counts is not None
    counts = closed_counts if is_paid else reported_counts
    factors = closed_count_factors if is_paid else count_factors
    if is_paid and reported_counts is None and factors is None:
        factors = count_factors
    elif is_paid and reported_counts is not None and count_factors is not None:
        found.setdefault("ultimate_counts", reported_counts * count_factors)
    return _noted(from_latest(severity_factors, factors, counts=counts, **found), [])


def from_exposure(
    ultimate_counts: Any = None,
    ultimate_severities: Any = None,
    ultimate: Any = None,
    frequencies: Any = None,
    reported_counts: Any = None,
    count_factors: Any = None,
    **found: Any,
) -> Any:
    """Approach 2. One frequency or severity, in place of a column, is the selection."""
    bases = {k: found.pop(k) for k in ("exposures", "on_level_premiums", "premiums") if k in found}
    if not bases:
        raise DataError("Give each year's exposure, payroll or earned premium.")
    (base, exposures), notes = next(iter(bases.items())), []
    if not isinstance(exposures, pd.Series):
        if not (isinstance(frequencies, float) and isinstance(ultimate_severities, float)):
            raise DataError("Give the exposure of each year, and not of one alone.")
        exposures = pd.Series({"the year": exposures})
    if base != "premiums" and found.pop("on_level", None) is not None:
        notes.append(f"The {base.replace('_', ' ')} need no on-level factors, so none is used.")
    elif base == "premiums" and "on_level" not in found:
        notes.append("There are no on-level factors, so the premiums are taken to be at one level.")
    if ultimate_counts is None and reported_counts is not None and count_factors is not None:
        ultimate_counts = reported_counts * count_factors
        notes.append("The ultimate counts are the reported counts times their CDFs.")
    if isinstance(frequencies, float):
        found["frequency"] = frequencies
        notes.append(f"{frequencies:g} is taken as the latest year's claims per 1 of exposure.")
    elif ultimate_counts is None and frequencies is not None:
        ultimate_counts = frequencies * exposures
        notes.append("The frequencies are taken as claims for each 1 of exposure.")
    if isinstance(ultimate_severities, float):
        found["severity"], ultimate_severities = ultimate_severities, None
        notes.append(f"The severity, {found['severity']:,g}, is taken as the latest year's.")
    elif ultimate_severities is None and isinstance(ultimate, pd.Series):
        ultimate_severities = None if ultimate_counts is None else ultimate / ultimate_counts
    has_counts = isinstance(ultimate_counts, pd.Series) or "frequency" in found
    if not has_counts or (ultimate_severities is None and "severity" not in found):
        raise DataError(
            "Type the older years' ultimate counts and ultimate severities, as 2022:216, 2023:228. "
            "From triangles, “Frequency-severity 1: develop both” finds them."
        )
    result = frequency_per_exposure(ultimate_counts, ultimate_severities, exposures, **found)
    if "base_years" not in found and not {"frequency", "severity"} <= {*found}:
        notes.append(
            "The selections are averages over every year with figures but the latest. To leave "
            "out a year that is immature or odd, type the base years."
        )
    return _noted(result, notes)


def dispose(
    closed_counts: Triangle | None = None,
    ultimate_counts: Any = None,
    reported_counts: Triangle | None = None,
    observed_rates: Triangle | None = None,
    incremental_severities: Triangle | None = None,
    **found: Any,
) -> Any:
    """Approach 3. Rates may stand in for closed counts, and severities for payments."""
    notes, reported = [], found.pop("reported", None)
    if not closed_counts and observed_rates and ultimate_counts is not None:
        counts = not_negative(ultimate_counts, observed_rates.origins, "ultimate count")
        closed_counts = observed_rates.with_cumulative(observed_rates.values * counts[:, None])
        notes.append("The closed counts are the disposal rates times the ultimate counts.")
    if not closed_counts:
        raise DataError(
            "No triangle of closed counts was found. If the page has one, type its line, as “line "
            "4”. If not, choose “Frequency-severity 3: from latest counts and selected rates”."
        )
    if (trended := found.pop("trended_severities", None)) and not incremental_severities:
        changes = found.get("trend", 0), found.get("reform")
        level = with_level(Exhibit("", trended.origins), trended, None, *changes)[0].values("level")
        incremental_severities = trended.with_cumulative(trended.values / level[:, None])
        notes.append("The trended severities are taken to be at the latest year's cost level.")
    if incremental_severities and not found.get("paid"):
        found["paid"] = _paid_from(closed_counts, incremental_severities)
        notes.append("The paid claims are the closures times severities at each year's own costs.")
    if ultimate_counts is None:
        ultimate_counts = reported_counts or closed_counts
        kind = "reported" if reported_counts else "closed"
        notes.append(f"The ultimate counts are from the chain ladder on the {kind} counts.")
    if "disposal_rates" not in found or "severities" not in found:
        notes.append(
            f"Where no disposal rate or severity is selected, the {found.get('average', 'simple')} "
            "average is used. Other selections may earn full marks, and can be typed."
        )
    if "tail_severity" in found and "tail_age" not in found:
        notes.append(
            "The tail severity is used only after the last age that has a severity. If the tail "
            "starts earlier, type its age."
        )
    if isinstance(ultimate_counts, pd.Series):
        known = np.isin([*map(str, closed_counts.origins)], [*map(str, ultimate_counts.index)])
        if known.any() and not known.all():
            notes.append("Years with no ultimate count are left out, and shown as all closed.")
            found["shown"] = known
            ultimate_counts = {**closed_counts.latest, **ultimate_counts}
    if found.get("paid") and "shown" not in found:
        result = disposal_rate_technique(found.pop("paid"), closed_counts, ultimate_counts, **found)
        return _noted(result, notes, reported, "reported")
    exhibit, more = disposal_exhibit(closed_counts, ultimate_counts, **found)
    return _noted(exhibit, notes + more, reported if found.get("paid") else None, "reported")


def dispose_latest(
    closed_counts: Any,
    ultimate_counts: Any,
    newest_age: float | None = None,
    incremental_severities: Triangle | None = None,
    **found: Any,
) -> Any:
    """Approach 3 on latest closed counts. A triangle of severities gives the years' ages."""
    notes, observed, paid = list[str](), incremental_severities, found.pop("paid", None)
    is_restated = "year" not in found and (found.get("trend") or "reform" in found)
    is_dated = isinstance(closed_counts, pd.Series) and isinstance(ultimate_counts, pd.Series)
    if (observed or is_restated) and not is_dated:
        raise DataError("Type the closed and the ultimate count with their year, as 2024:300.")
    if observed:
        shown = np.array([origin in closed_counts.index for origin in observed.origins])
        if shown.sum() < len(closed_counts):
            raise DataError("A year of the closed counts has no severities. Add its row.")
        latest = closed_counts.reindex(observed.origins, fill_value=0).to_numpy()
        cells = np.arange(observed.shape[1]) == observed.ages[:, None]
        closed = replace(observed, values=np.where(cells, latest[:, None], np.nan))
        others = dict.fromkeys(np.array(observed.origins)[~shown].tolist(), 0)
        ultimate_counts = {**ultimate_counts, **others}
        found |= {"observed_severities": observed, "shown": shown}
        notes.append("Where no severity is selected, the simple average is used.")
    else:
        closed = _diagonal(closed_counts, newest_age, notes)
        if is_restated:
            found["year"] = int(str(closed.origins[-1])) + int(closed.ages[-1])
            notes.append(
                f"The severities are taken to be at the cost level of {found['year']}. If they are "
                "not, type the year."
            )
    exhibit, more = disposal_exhibit(closed, ultimate_counts, **found)
    return _noted(exhibit, notes + more, paid)


def pool_tail(
    closed_counts: Triangle,
    paid: Triangle | None = None,
    incremental_severities: Triangle | None = None,
    first_age: float | None = None,
    **found: Any,
) -> Any:
    """The tail severity. A triangle does not keep its ages, so a late first age is typed."""
    trended, notes = found.pop("trended_severities", None), []
    if trended and not paid and not incremental_severities:
        notes.append("The severities are at one cost level already, and the answer is at that one.")
        found = {name: found[name] for name in found.keys() - {"trend", "reform"}}
    if not paid and (severities := incremental_severities or trended):
        paid = _paid_from(closed_counts, severities)
    if not paid:
        raise DataError("Give the paid claims or the incremental severities.")
    if first_age is None:
        raise DataError("Type the age of the tables' first column, in months, such as 72 or 12.")
    require_alike(paid=paid, closed_counts=closed_counts)
    if "tail_age" not in found:
        notes.append("Every age is pooled. Read the row that you want, or type the tail's age.")
    if not (skipped := column_at(first_age, MONTHS[paid.development], "The first age")):
        return _noted(tail_severity(paid, closed_counts, **found), notes)
    if paid.development != "year":
        raise DataError("Tables of the late ages alone must go by year. Give whole triangles.")
    ages = ages_in_months(paid, skipped + paid.shape[1])[skipped:]
    if found.get("tail_age", ages[0]) == ages[0]:
        notes.append(
            f"The first column is taken to hold only the year to {ages[0]} months. If it is "
            "cumulative, start the tail at the next age."
        )
    if "year" not in found and (found.get("trend") or "reform" in found):
        raise DataError("Type the year at whose cost level the tail severity is wanted.")
    amounts, counts = (t.incremental.set_axis(ages, axis=1) for t in (paid, closed_counts))
    return _noted(tail_severity(amounts, counts, **found), notes)


def _by_closing_age(found: dict[str, Any], step: int) -> dict[str, Any]:
    """Ratios that start at the first age go by the age at which each period starts."""
    names = [name for name in ("payment_ratios", "case_ratios") if name in found]
    starts = [name for name in names if step in found[name].index]
    return found | {name: found[name].rename(lambda age: age + step) for name in starts}


def roll_forward(case: Triangle, paid: Triangle | None = None, **found: Any) -> Any:
    """The first case outstanding technique. Selected ratios may stand in for the payments."""
    found = _by_closing_age(found, MONTHS[case.development])
    if paid:
        return case_outstanding_development(case, paid, **found)
    return _noted(*case_exhibit(case, **found))


def roll_latest(case: Any, newest_age: float | None = None, **found: Any) -> Any:
    """The same on today's case estimates alone."""
    notes, paid = list[str](), found.pop("paid", None)
    exhibit, more = case_exhibit(_diagonal(case, newest_age, notes), **_by_closing_age(found, 12))
    return _noted(exhibit, notes + more, paid)
