"""The expected claims technique: adjust the years to one level, select a ratio, and restate it."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import is_list, number
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_parts import Part
from course_lib.core.exhibit_result import ExhibitResult, column_of
from course_lib.core.triangle import Triangle
from course_lib.methods.bornhuetter_ferguson import LOSS_RATIO, PRIOR
from course_lib.methods.steps import levels as level
from course_lib.methods.steps.balances import doubts, with_amounts, with_balances
from course_lib.methods.steps.checks import one_of
from course_lib.methods.steps.columns import column, in_order, label, years_of
from course_lib.methods.steps.levels import EXPOSURE, Levels, with_premium
from course_lib.methods.steps.tables import shared, table

AVERAGES = ("simple", "volume", "medial")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ExpectedClaimsResult(ExhibitResult):
    """Each year's expected claims. It displays the exhibit from the restated ratios on.

    Attributes
    ----------
    loss_ratio : float
        The selected ratio, at the level to which the factors run. On exposures it is a pure
        premium. Ratios that were given year by year are a Series.
    loss_ratios : Series
        By year: that ratio, at the year's own rates, costs and law.
    ultimate : Series
        The expected claims. Give them to `bornhuetter_ferguson` or `benktander` as the prior.
    ibnr : Series
        With `reported`: the ultimate less reported claims.
    reserve, total_reserve : Series, float
        With `paid`: the unpaid claims, which are the ultimate less paid claims, and their sum.
    exhibit : Exhibit
        The whole calculation. Its column "ratio" has the adjusted ratios that were averaged.
    method, warnings
        The technique's name, and what you should check.
    """

    loss_ratio = column_of(
        "loss_ratio", "The selected ratio, at the level to which the factors run."
    )

    @property
    def loss_ratios(self) -> pd.Series:
        """By year: the ratio at the year's own rates, costs and law."""
        if "restated" in self.exhibit.columns:
            return self.exhibit["restated"].rename("loss ratio")
        return pd.Series(self.loss_ratio, self.exhibit["premium"].index, name="loss ratio")

    @property
    def ibnr(self) -> pd.Series:
        """The ultimate less reported claims."""
        return self.exhibit["ibnr"].rename("IBNR")

    def shown_parts(self) -> list[Part]:
        parts, shown = self.exhibit.parts, {"used_up", "restated", "prior", "ultimate"}
        return parts[next(k for k, part in enumerate(parts) if shown & {*part.names}) :]


def expected_claims(
    premiums: Any = None,
    ultimates: Any = None,
    *,
    exposures: Any = None,
    loss_ratio: Any = None,
    pure_premium: Any = None,
    year: Hashable | None = None,
    years: Iterable[Hashable] | None = None,
    average: str = "simple",
    on_level: Any = None,
    trend: Any = None,
    reform: Any = None,
    exposure_trend: Any = None,
    reported: Any = None,
    paid: Any = None,
) -> ExpectedClaimsResult:
    """Expected claims = premium × a selected loss ratio × L / A.

    L brings a year's premium to one level, and A its claims. The ratio is given, or else is an
    average of ultimate × A / (premium × L).

    Parameters
    ----------
    premiums : list, Series or dict
        Each year's earned premium, oldest first.
    ultimates : list, Series or dict, optional
        First estimates of the ultimate claims, such as the chain ladder's, from which the ratio
        is selected. The newest years may have none.
    exposures : list, Series or dict, optional
        In place of `premiums`. The ratio is then a pure premium: claims per unit of exposure.
    loss_ratio, pure_premium : float, list, Series or dict, optional
        In place of `ultimates`, for premiums and for exposures. One figure is at the level of
        `year`, or may name its own, as ``{2023: 0.7}``. One for each year is used as it stands.
    year : label, optional
        The year to which an annual trend runs, by default the last. It may be beyond the data.
    years : iterable, optional
        The years whose ratios are averaged. By default, all that have ultimates.
    average : {"simple", "volume", "medial"}, default "simple"
        "volume" weights by adjusted premium, and "medial" drops the highest and the lowest.
    on_level : list, Series or dict, optional
        The factors that put each year's premium at one level of rates. See `on_level_factors`.
    trend : float, list, Series or dict, optional
        The annual trend in claims, such as 0.05. Or each year's trend factor.
    reform : list, Series or dict, optional
        Each year's factor to the current law. Or changes in cost by the accident date from which
        they apply, such as ``{"2023-01-01": -0.2}``.
    exposure_trend : float, list, Series or dict, optional
        Like `trend`, for the growth in premium or exposure that inflation brings at fixed rates.
    reported, paid : Triangle, list, Series or dict, optional
        The claims to date, for the IBNR and for the unpaid claims.

    Returns
    -------
    ExpectedClaimsResult
        With `loss_ratio`, `loss_ratios`, `ultimate` and `exhibit`.

    Examples
    --------
    >>> premiums, ultimates = {2023: 1000, 2024: 1000, 2025: 1200}, {2023: 600, 2024: 660}
    >>> expected_claims(premiums, ultimates, trend=0.1).ultimate.round(1).to_dict()
    {2023: 600.0, 2024: 660.0, 2025: 871.2}
    """
    if (premiums is None) == (exposures is None):
        raise DataError("Give `premiums` or `exposures`, and not both.")
    volume, heading, ratio, unused = (premiums, "Earned premium", loss_ratio, [pure_premium])
    if premiums is None:
        volume, heading, ratio, unused = (exposures, EXPOSURE, pure_premium, [loss_ratio, on_level])
    if any(value is not None for value in unused):
        raise DataError("`loss_ratio` and `on_level` go with premiums, `pure_premium` exposures.")
    if (ratio is None) == (ultimates is None):
        raise DataError("Give the ratio, or `ultimates` from which to select it, and not both.")
    origins = years_of(volume, ultimates, reported, paid, on_level, alone=0)
    base = column(volume, origins, heading.lower(), above=0).rename(heading)
    exhibit = Exhibit("Expected claims", base.index).then("Claims so far", base.index)
    data = {"reported claims": reported, "paid claims": paid, "ultimate": ultimates}
    for name, values in data.items():
        if values is not None:
            own = column(values, origins, name)
            if strays := [y for y in own.index if y not in base.index]:
                raise DataError(f"There is no {heading.lower()} for {listed(strays)}. Give it.")
            if name == "ultimate":
                exhibit = with_first_ultimates(exhibit, own)
            else:
                exhibit = with_amounts(exhibit, name.split()[0], own)
    levels = Levels(on_level=on_level, trend=trend, reform=reform, exposure_trend=exposure_trend)
    period = next((t.period for t in (reported, paid) if isinstance(t, Triangle)), "year")
    exhibit, notes = with_ratio(exhibit, base, levels, ratio, year, years, average, period)
    exhibit = with_expected_ultimate(exhibit)
    return ExpectedClaimsResult(exhibit=exhibit, warnings=warn_of(notes + doubts(exhibit)))


def with_first_ultimates(exhibit: Exhibit, ultimates: pd.Series) -> Exhibit:
    """Add the column first, of the ultimates from which a ratio is selected."""
    exhibit = table(exhibit, "First estimates", ultimates.index)
    return exhibit.given("first", "Initial ultimate", ultimates, also=("ultimate claims",))


def with_ratio(
    exhibit: Exhibit,
    base: pd.Series,
    levels: Levels,
    ratio: Any,
    year: Hashable | None,
    years: Iterable[Hashable] | None,
    average: str,
    period: str = "year",
) -> tuple[Exhibit, list[str]]:
    """Add `with_premium`, and loss_ratio: from the given `ratio`, or else from the column first."""
    per_exposure = base.name == EXPOSURE
    noun = "pure premium" if per_exposure else "loss ratio"
    look: dict[str, Any] = {"kind": "average" if per_exposure else "share", "also": LOSS_RATIO}
    selected = f"Selected {noun}"
    if ratio is None:
        known = exhibit.columns["first"].rows.labels
        exhibit, notes = with_premium(exhibit, base, levels, year, known, period)
        return _with_average(exhibit, noun, years, average, look), notes
    if years is not None or average != AVERAGES[0]:
        raise DataError(f"The {noun} is given, so there are no years to average. Keep one of them.")
    stated = None if year is None else label(year, base.index)
    if is_list(ratio):
        ratio = column(ratio, base.index, noun, above=0)
        if len(ratio) == 1:
            stated, ratio = ratio.index[0], ratio.iloc[0]
    else:
        ratio = number(ratio, f"The {noun}", above=0)
    if not per_exposure and (most := np.max(ratio)) >= 5:
        raise DataError(f"The loss ratio is {most:g}, or {most:.0%}. Write 70% as 0.7.")
    if isinstance(ratio, pd.Series):
        wanted = [*base.index, *[stated] * (stated is not None)]
        if missing := [y for y in dict.fromkeys(wanted) if y not in ratio.index]:
            raise DataError(
                f"There is no {noun} for {listed(missing)}. Give one for each year, or just one, "
                "to be restated. To average past years, give their ultimate claims."
            )
        notes = [f"Each year's {noun} is given, so it is not adjusted."] * bool(levels)
        exhibit = with_premium(exhibit, base, Levels(), None, ())[0]
        return exhibit.given("loss_ratio", noun.capitalize(), ratio, **look), notes
    also = [stated] * (stated is not None)
    exhibit, notes = with_premium(exhibit, base, levels, year, (), period, also)
    if levels and stated is not None:
        # The stated year's ratio goes to the common level as any year's does: × A / L.
        L, A = (level.factor_of(exhibit, side) for side in (level.PREMIUM, level.CLAIMS))
        exhibit = exhibit.then(f"The {noun} that is given", [stated])
        exhibit = exhibit.given("stated", f"Given {noun}", [ratio], **look)
        exhibit = exhibit.computed(
            "ratio", f"Adjusted {noun}", level.scaled("stated", A, L), **look
        )
        return exhibit.taken("loss_ratio", selected, "ratio", single=True, **look), notes
    if levels and len(base) > 1:
        notes.append(
            f"No year is stated for the {noun}, so it is taken to be at the level to which the "
            "factors run, and is restated for each year. If it is one year's own, name that year."
        )
    return exhibit.given("loss_ratio", selected, ratio, **look), notes


def with_expected(exhibit: Exhibit, name: str) -> Exhibit:
    """Restate loss_ratio for each year, and add the expected claims under `name`."""
    years = shared(exhibit, "premium")
    if level.is_adjusted(exhibit):
        every = shared(exhibit, level.factor_of(exhibit, level.CLAIMS + level.PREMIUM))
        exhibit = exhibit.then("Expected claims" if every == years else "Restated ratios", every)
        exhibit, ratio = level.with_restated(exhibit)
        exhibit = table(exhibit, "Expected claims", years)
    else:
        exhibit, ratio = exhibit.then("Expected claims", years), "loss_ratio"
    exhibit = exhibit.computed(name, "Expected claims", f"premium * {ratio}", also=PRIOR)
    if L := level.factor_of(exhibit, level.PREMIUM):
        advice = "A ratio at the year's own level goes with its own premium, and not the adjusted."
        wrong = {name: f"premium * {L} * {ratio}"}
        exhibit = exhibit.slip("adjusted premium in the expected claims", advice, **wrong)
    return exhibit


def with_expected_ultimate(exhibit: Exhibit) -> Exhibit:
    """The technique's last columns: the expected claims are the ultimate."""
    exhibit = with_expected(exhibit, "ultimate")
    exhibit = with_balances(exhibit, reserve="paid")
    # A year that is beyond the last table is likely to be the one that is asked for.
    columns = {"restated": "ratio_ahead", "ultimate": "ultimate_ahead"}
    columns = {old: new for old, new in columns.items() if old in exhibit.columns}
    every = shared(exhibit, next(iter(columns)))
    if ahead := every[every.index(exhibit.origins[-1]) + 1 :]:
        exhibit = exhibit.then("The years with no claims to date", ahead)
        for old, new in columns.items():
            if {*ahead} <= {*(own := exhibit.columns[old]).rows.labels}:
                exhibit = exhibit.taken(new, own.heading, old, kind=own.kind, also=own.also)
    return exhibit


def _with_average(
    exhibit: Exhibit, noun: str, years: Any, average: str, look: dict[str, Any]
) -> Exhibit:
    one_of(average, AVERAGES, "The average")
    known = shared(exhibit, "first", "premium")
    years = known if years is None else years if is_list(years) else [years]
    chosen = in_order(label(year, known) for year in years)
    if (strays := [year for year in chosen if year not in known]) or not chosen:
        raise DataError(
            f"There is no ratio to average for {listed(strays) or 'no years'}. "
            f"Choose from: {listed(known, 20)}."
        )
    if average == "medial" and len(chosen) < 3:
        raise DataError("A medial average drops two years, so it needs three or more.")
    exhibit = exhibit.then(f"Selecting the {noun}", known)
    exhibit, claims, premium = level.with_adjusted(exhibit, "first")
    heading = f"Adjusted {noun}" if level.is_adjusted(exhibit) else noun.capitalize()
    exhibit = exhibit.computed("ratio", heading, f"{claims} / {premium}", kind=look["kind"])
    way: dict[str, Any] = {"source": "ratio", "how": average}
    if average == "volume":
        exhibit = exhibit.computed("weight", "Weight", premium)
        exhibit = exhibit.computed("weighted", "Ratio × weight", "ratio * weight")
        way = {"source": "weighted", "over": "weight"}
    only, note = [year in chosen for year in known], f"for {listed(chosen, 12)}"
    return exhibit.taken(
        "loss_ratio", f"Selected {noun}", **way, note=note, only=only, single=True, **look
    )
