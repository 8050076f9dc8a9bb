"""From whatever a question gives to the techniques' own arguments, saying what is assumed."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from course_lib.core.arrays import by_origin, is_list, number, whole_number
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle
from course_lib.methods.bornhuetter_ferguson import PRIOR
from course_lib.methods.expected_claims import (
    ExpectedClaimsResult,
    with_expected,
    with_expected_ultimate,
    with_first_ultimates,
    with_ratio,
)
from course_lib.methods.on_level import OnLevelResult, is_date, on_level_factors
from course_lib.methods.steps import from_columns
from course_lib.methods.steps.balances import BALANCES, doubts
from course_lib.methods.steps.columns import column, in_order, years_of
from course_lib.methods.steps.levels import EXPOSURE, Levels
from course_lib.methods.steps.tables import shared, table

AS_GIVEN = "as given"


def on_level(premiums: Any = None, calendar_years: Any = None, **found: Any) -> OnLevelResult:
    """The parallelogram, for the years typed, those with premium, or all that a change reaches."""
    notes = list[str]()
    if not (changes := _rate_changes(found, notes)):
        raise DataError("There are no rate changes. Give each with its date, or with its year.")
    if premiums is not None:
        premiums = column(
            premiums, calendar_years or years_of(premiums, alone=0), "premium", above=0
        )
        if not calendar_years and list(premiums.index) == [0]:
            raise DataError("The premium has no year. Type the calendar year that it is for.")
        calendar_years = calendar_years or list(premiums.index)
    if not calendar_years:
        keys = [key for name, own in changes.items() if name != "term" for key in dict(own)]
        years = [pd.Timestamp(str(key)).year for key in keys if is_date(key)]
        years += [max(years) + math.ceil(changes["term"] / 12)] if years else []
        years += [int(str(key)) - k for key in keys if str(key).isdecimal() for k in (0, 1)]
        if not years:
            raise DataError("Type the calendar years that you want factors for.")
        calendar_years = range(min(years), max(years) + 1)
    result = on_level_factors(calendar_years, **changes, premiums=premiums)
    return replace(result, warnings=warn_of(notes))


def expected(**found: Any) -> ExpectedClaimsResult:
    """The expected claims technique."""
    work = _Work.of("Expected claims", found, develops=not _has(found, *_STARTS))
    work.add_ratio()
    return work.result(with_expected_ultimate(work.exhibit))


def bornhuetter_ferguson(rounds: int = 1, **found: Any) -> ExpectedClaimsResult:
    """Bornhuetter-Ferguson on each kind of claims that has a pattern. Two rounds are Benktander."""
    if (rounds := whole_number(rounds, "The number of rounds", least=1)) > 10:
        raise DataError(f"The number of rounds is {rounds}. Give 1 to 10.")
    names = {1: "Bornhuetter-Ferguson", 2: "Benktander"}
    work = _Work.of(names.get(rounds, f"Bornhuetter-Ferguson in {rounds} rounds"), found)
    bases = work.bases()
    if _has(found, "prior"):
        prior = column(found["prior"], work.years, "expected claims", above=0)
        exhibit = table(work.exhibit, "Expected claims", prior.index)
        exhibit = exhibit.given("prior", "Expected claims", prior, also=PRIOR)
        if _has(found, *_STARTS, "premiums", "on_level_premiums", "exposures"):
            work.notes.append("The expected claims are given, so no premium or ratio is used.")
    else:
        work.add_ratio()
        exhibit = with_expected(work.exhibit, "prior")
    return work.result(from_columns.with_bf(exhibit, bases, rounds))


def cape_cod(**found: Any) -> ExpectedClaimsResult:
    """Cape Cod, on reported claims unless only paid claims have a pattern, or they are chosen."""
    if _has(found, "used_up") and not _has(found, "reported_factors"):
        whole, years = found.get("on_level_premiums"), years_of(found["used_up"], alone=0)
        if whole is None or _has(found, "exposure_trend", "exposure_factors"):
            raise DataError("Type the on-level premium, with no premium trend, or else the CDFs.")
        used_up = column(found["used_up"], years, "used-up premium", above=0)
        found["reported_factors"] = column(whole, years, "on-level premium") / used_up
    work = _Work.of("Cape Cod", found)
    basis, *others = work.bases()
    if others or (basis == "paid" and found.get("basis") != basis):
        work.notes.append(f"This is Cape Cod on {basis} claims. The basis can be chosen.")
    base, levels = work.base()
    exhibit, notes = from_columns.with_cape_cod(
        work.exhibit, basis, base, levels, found.get("target_year"), work.period
    )
    return work.result(exhibit, *notes)


_STARTS = ("loss_ratio", "pure_premium", "ultimate", "ultimate_ratios")
"""With any of these, the expected claims need no development."""


@dataclass
class _Work:
    """What was found, the exhibit so far, and the notes on what was assumed."""

    found: dict[str, Any]
    exhibit: Exhibit
    years: list[Hashable]
    period: str = "year"
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, title: str, found: dict[str, Any], *, develops: bool = True) -> "_Work":
        """Start with the claims to date, and with their CDFs if the technique `develops` any."""
        names = ("premiums", "on_level_premiums", "exposures", "prior", "ultimate", *BALANCES)
        names += ("reported_triangle", "paid_triangle", "reported_factors", "paid_factors")
        years = [*years_of(*(found.get(name) for name in names), alone=0)]
        if years == [0]:
            years = [found.get("target_year") or "The year"]
        work = cls(found, Exhibit(title, years).then("Claims so far", years), years)
        for basis in BALANCES:
            work.add_claims(basis, develops and found.get("basis", AS_GIVEN) in (AS_GIVEN, basis))
        if (
            _has(found, "tail")
            and sum(f"{b}_to_ultimate" in work.exhibit.columns for b in BALANCES) > 1
        ):
            raise DataError("Paid and reported claims have different tails. Choose one basis.")
        return work

    def add_claims(self, basis: str, develops: bool) -> None:
        amounts, cdfs = self.found.get(basis), self.found.get(f"{basis}_factors")
        triangle = amounts if isinstance(amounts, Triangle) else self.found.get(f"{basis}_triangle")
        amounts, tail = triangle if amounts is None else amounts, self.found.get("tail", 1.0)
        if amounts is not None:
            amounts = column(amounts, self.years, f"amount of {basis} claims")
        self.period, pattern = triangle.period if triangle else self.period, dict[str, Any]()
        if not develops:
            cdfs = None
        elif triangle and isinstance(cdfs, Pattern):
            cdfs, pattern = triangle, {"factors": cdfs, "tail": tail}
        elif cdfs is not None:
            years = self.years if amounts is None else amounts.index
            cdfs = column(cdfs, years, f"{basis} CDF", above=0) * number(tail, "The tail", above=0)
            self.notes += [f"The {basis} CDFs are multiplied by the tail, {tail:g}."] * (tail != 1)
        elif triangle and triangle.shape[1] > 1:
            cdfs, pattern = triangle, {"tail": tail}
            self.notes.append(
                f"No {basis} factors are given, so they are the triangle's volume-weighted "
                f"averages, with {'no tail' if tail == 1 else f'a tail of {tail:g}'}. "
                "For another selection, type the factors."
            )
        self.exhibit, notes = from_columns.with_claims(
            self.exhibit, basis, amounts, cdfs, floor=self.found.get("floor") == "yes", **pattern
        )
        self.notes += notes

    def bases(self) -> list[str]:
        """The kinds of claims that have a pattern."""
        if not (bases := [b for b in BALANCES if f"{b}_to_ultimate" in self.exhibit.columns]):
            basis = self.found.get("basis", AS_GIVEN).replace(AS_GIVEN, "reported or paid")
            raise DataError(
                f"There is no pattern of {basis} claims. Give their CDFs, their shares of the "
                "ultimate, their age-to-age factors or their triangle."
            )
        return bases

    def base(self) -> tuple[pd.Series, Levels]:
        """The premiums or exposures, named by their heading, and what puts the years on a level."""
        found, notes, own = self.found, self.notes, dict[str, pd.Series]()
        for name in filter(lambda name: _has(found, name), _HEADINGS):
            values, noun = found[name], _HEADINGS[name].lower()
            if not is_list(values) and len(self.years) > 1:
                notes.append(f"There is one {noun}, and it is taken for every year.")
                values = [values] * len(self.years)
            own[name] = column(values, self.years, noun, above=0).rename(_HEADINGS[name])
        if not own:
            raise DataError("There are no premiums and no exposures. Give one of them, by year.")
        wanted = found.get("measure", AS_GIVEN)
        if wanted == AS_GIVEN and _has(found, "loss_ratio") != _has(found, "pure_premium"):
            wanted = "premium" if _has(found, "loss_ratio") else "exposure"
        if wanted == AS_GIVEN:
            wanted = "premium" if {*own} - {"exposures"} else "exposure"
            if wanted == "premium" and "exposures" in own:
                notes.append("The premiums are used, and not the exposures. That can be chosen.")
        own = {k: v for k, v in own.items() if (k == "exposures") == (wanted == "exposure")}
        if not own:
            raise DataError(f"This needs each year's {wanted}, and there is none. Give it.")
        if len(own) == 2 and not _has(found, "loss_ratio"):
            own = _fuller(own, found, notes)
        levels, base = _trends(found, notes), next(iter(own.values()))
        if wanted == "exposure":
            return base, levels
        factors = found.get("on_level")
        if len(own) == 2 and factors is None:
            notes.append("Each on-level factor is the on-level premium over the earned premium.")
            years = [year for year in base.index if year in own["on_level_premiums"].index]
            factors = own["on_level_premiums"][years] / base[years]
        if factors is None and _has(found, "rate_levels"):
            index = column(found["rate_levels"], self.years, "rate level", above=0)
            notes.append(f"The rate level of {index.index[-1]} is taken as the current one.")
            factors = index.iloc[-1] / index
        changes = _rate_changes(found, notes) if factors is None else None
        if "premiums" in own:
            return base, replace(levels, on_level=factors, rate_changes=changes or None)
        if changes:
            factors = on_level_factors(base.index, **changes).factors
        if factors is not None:
            notes.append("Each earned premium is the on-level premium over its on-level factor.")
            earned = base / by_origin(factors, list(base.index), "on-level factor", above=0)
            return earned.rename(_HEADINGS["premiums"]), replace(levels, on_level=factors)
        notes.append("The premium is on level already, so every ratio is to on-level premium.")
        return base, levels

    def add_ratio(self) -> None:
        """The ratio that is given, or else an average from given or developed ultimates."""
        found, (base, levels) = self.found, self.base()
        ratio = found.get("pure_premium" if base.name == EXPOSURE else "loss_ratio")
        years, average = found.get("average_years"), found.get("ratio_average", "simple")
        if ratio is None and _has(found, "loss_ratio", "pure_premium"):
            raise DataError("A claim ratio goes with premium, and a pure premium with exposure.")
        if ratio is None and _has(found, "ultimate"):
            ultimates = column(found["ultimate"], self.years, "ultimate")
            self.exhibit = with_first_ultimates(self.exhibit, ultimates)
        elif ratio is None and _has(found, "ultimate_ratios"):
            past = column(found["ultimate_ratios"], self.years, "ultimate claim ratio")
            if base.name == EXPOSURE or (ultimates := past * base.reindex(past.index)).hasnans:
                raise DataError("Give a premium for each year that has an ultimate claim ratio.")
            self.notes.append("Each initial ultimate is the premium times its given claim ratio.")
            self.exhibit = with_first_ultimates(self.exhibit, ultimates)
        elif ratio is None:
            bases = self.bases()
            self.exhibit = from_columns.with_developed(self.exhibit, bases, base.index)
            if bases[1:]:
                self.notes.append(
                    "The ratio starts from the mean of the reported and the paid development "
                    "ultimates. To start from one of them, choose the basis."
                )
        self.exhibit, notes = with_ratio(
            self.exhibit, base, levels, ratio, found.get("target_year"), years, average, self.period
        )
        self.notes += notes
        if ratio is None and years is None and len(ratios := self.exhibit["ratio"]) > 1:
            form = ",.6g" if base.name == EXPOSURE else ".1%"
            self.notes.append(
                f"The selection is a judgement. This is the {average} average of all the years: "
                f"{listed((f'{x:{form}}' for x in ratios), 12)}. Without {ratios.index[-1]}, the "
                f"simple average is {ratios.iloc[:-1].mean():{form}}. You can type the years to "
                "average, or the selection itself."
            )

    def result(self, exhibit: Exhibit, *more: str) -> ExpectedClaimsResult:
        """The result, with a note of any year whose claims it leaves out."""
        last = next(n for n in ("ultimate", "paid_ultimate", "reserve") if n in exhibit.columns)
        given = [f"{basis}_latest" for basis in BALANCES] + ["first"]
        years = [y for name in given if name in exhibit.columns for y in shared(exhibit, name)]
        if left := [y for y in dict.fromkeys(years) if y not in shared(exhibit, last)]:
            self.notes.append(
                f"There is no estimate for {listed(left)}, for want of a premium, a CDF or some "
                "claims. The totals, and any ratio that is estimated, are of the other years."
            )
        notes = [*self.notes, *more, *doubts(exhibit)]
        return ExpectedClaimsResult(exhibit=exhibit, warnings=warn_of(notes))


_HEADINGS = {
    "premiums": "Earned premium",
    "on_level_premiums": "On-level premium",
    "exposures": EXPOSURE,
}


def _has(found: dict[str, Any], *names: str) -> bool:
    return any(found.get(name) is not None for name in names)


def _fuller(
    own: dict[str, pd.Series], found: dict[str, Any], notes: list[str]
) -> dict[str, pd.Series]:
    """Where only some years have earned premium, the on-level premium serves for them all."""
    earned, on_level = own.values()
    if on_level.index.isin(earned.index).all():
        return own
    years = in_order([*on_level.index, *earned.index])
    if later := [year for year in years if year not in on_level.index]:
        levels = ("on_level", "rate_levels", "rate_changes", "earned_changes")
        if later != years[-1:] or _has(found, *levels):
            raise DataError(f"There is no on-level premium for {listed(later)}. Give it.")
        notes.append(f"The earned premium of {later[0]} is taken to be at the current rates.")
    return {"on_level_premiums": pd.concat([on_level, earned[later]]).rename(on_level.name)}


def _trends(found: dict[str, Any], notes: list[str]) -> Levels:
    """A column of factors comes before the rate or the changes from which it was worked out."""

    def either(factors: str, other: str, words: str) -> Any:
        if _has(found, factors) and _has(found, other):
            notes.append(f"The {words} factors are used as they are given, and not worked out.")
        return found[factors] if _has(found, factors) else found.get(other)

    if not _has(found, "trend_factors", "trend") and _has(found, "frequency_trend"):
        notes.append("There is a trend in frequency but none in severity, which is taken as 0.")
    return Levels(
        trend=either("trend_factors", "trend", "trend"),
        frequency_trend=None if _has(found, "trend_factors") else found.get("frequency_trend"),
        exposure_trend=either("exposure_factors", "exposure_trend", "premium or exposure trend"),
        reform=either("reform", "reform_changes", "reform"),
    )


def _rate_changes(found: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """The arguments of `on_level_factors`, or none if there are no changes."""
    names = {"changes": "rate_changes", "in_force": "in_force_changes", "earned": "earned_changes"}
    changes = {name: found[own] for name, own in names.items() if _has(found, own)}
    if "changes" in changes and "earned" in changes:
        raise DataError("There are rate changes by date and by year. Keep one of the two.")
    if "earned" in changes:
        notes.append(
            "The rate changes have years and no dates, so each is taken as fully earned in its "
            "year. If policies renew through the year, give the dates on which they took effect."
        )
    if "changes" in changes:
        term = f"last {found['term']:g} months" if _has(found, "term") else "are annual"
        notes.append(
            f"It is taken that policies {term} and are written evenly, and that the years are "
            "calendar years." + " If not, type the policy term." * (not _has(found, "term"))
        )
    return changes and changes | {"term": found.get("term", 12)}
