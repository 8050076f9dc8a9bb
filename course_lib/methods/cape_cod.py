"""The Cape Cod (Stanard-Bühlmann) method. It is not in Hardy's note."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.errors import DataError, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.markup import Html, paragraph
from course_lib.core.triangle import Triangle
from course_lib.methods.bornhuetter_ferguson import (
    LOSS_RATIO,
    PREMIUM,
    PRIOR,
    CredibilityResult,
    floored,
    from_exhibit,
    pattern_exhibit,
    volumes,
    with_reserve,
)
from course_lib.methods.chain_ladder import Links, Selection, estimate_pattern
from course_lib.methods.steps.levels import (
    Levels,
    is_adjusted,
    is_per_exposure,
    with_adjusted,
    with_levels,
    with_restated,
)

ADJUSTED_IN_ULTIMATE = (
    "adjusted claims in the ultimate",
    "The adjusted claims serve only to find the ratio. Add the reserve to the actual claims.",
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CapeCodResult(CredibilityResult):
    """Bornhuetter-Ferguson reserves at the loss ratio that the triangle shows.

    Attributes
    ----------
    loss_ratio : float
        The latest amounts' total, over that of the premiums used up, after any adjustments.
    loss_ratios : Series
        By origin: that ratio, restated at the origin's own rates, costs and law.
    exhibit : Exhibit
        The calculation in numbered columns, against which `diagnose` checks a learner's table.
    prior, credibility : Series
        By origin: its loss ratio × premium, and the weight β of the chain ladder's ultimate.
    reserve, ultimate : Series
        By origin. The reserve is the ultimate less the latest amount.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments, by future calendar period.
    projected, future_payments : DataFrame
        The completed cumulative triangle, and its future increments.
    method, triangle, pattern, warnings
        As in `ReserveResult`.
    """

    loss_ratio: float

    @property
    def loss_ratios(self) -> pd.Series:
        """By origin: the loss ratio, restated at the origin's own rates, costs and law."""
        ratios = np.full(len(self.priors), self.loss_ratio)
        if self.exhibit and is_adjusted(self.exhibit):
            ratios = self.exhibit.values("restated")
        return self.triangle.as_series(ratios, "loss ratio")

    def below_table(self) -> Html:
        adjusted = ", after the adjustments" * bool(self.exhibit and is_adjusted(self.exhibit))
        return paragraph(f"Estimated loss ratio{adjusted}: {self.loss_ratio:.2%}.")


def cape_cod(
    triangle: Triangle,
    premiums: Any,
    *,
    on_level: Any = None,
    trend: Any = None,
    reform: Any = None,
    exposure_trend: Any = None,
    factors: Selection = None,
    tail: float = 1.0,
    average: str = "volume",
    exclude: Links = (),
    latest: int | None = None,
    round_factors: int | None = None,
    floor_at_one: bool = False,
) -> CapeCodResult:
    """Bornhuetter-Ferguson with one estimated loss ratio: κ̂ = Σ_i C_i,I−i / Σ_i β̂_I−i P_i.

    Where the years differ in level, the claims in that ratio are multiplied by A_i, for trend and
    reform, and the premiums by L_i. Origin i's own loss ratio is then κ̂ L_i / A_i.

    Parameters
    ----------
    triangle : Triangle
        Paid or incurred claims.
    premiums : float, list, Series or dict
        The earned premium P of each origin, or any other measure of exposure.
    on_level : list, Series or dict, optional
        The factors L that put each origin's premium at one level of rates.
    trend : float, list, Series or dict, optional
        The annual trend in claims, such as 0.05, which runs to the latest origin. Or each
        origin's trend factor.
    reform : list, Series or dict, optional
        Each origin's factor to the current law. Or changes in cost by the accident date from
        which they apply, such as ``{"2023-01-01": -0.2}``.
    exposure_trend : float, list, Series or dict, optional
        Like `trend`, for the growth in premium or exposure that inflation brings at fixed rates.
    factors, tail, average, exclude, latest, round_factors : optional
        They change the development pattern, as in `chain_ladder`.
    floor_at_one : bool, default False
        Raise any factor to ultimate that is below 1 to 1, so that no share to come is negative.

    Returns
    -------
    CapeCodResult
        With `loss_ratio`, `reserve`, `ultimate`, `total_reserve` and `exhibit`.

    Examples
    --------
    >>> cape_cod(Triangle.from_cumulative([[100, 200], [100]]), [250, 300]).loss_ratio
    0.75
    >>> flat = Triangle.from_cumulative([[100, 200], [110]])
    >>> cape_cod(flat, [250, 250], trend=0.1).loss_ratios.round(2).tolist()
    [0.8, 0.88]
    """
    estimate = estimate_pattern(triangle, factors, tail, average, exclude, latest, round_factors)
    estimate = floored(triangle, estimate) if floor_at_one else estimate
    premium, notes = volumes(triangle, premiums, "premium")
    exhibit = pattern_exhibit("Cape Cod", triangle, estimate.pattern)
    exhibit = exhibit.given("premium", "Premium", premium, also=PREMIUM)
    levels = Levels(on_level=on_level, trend=trend, reform=reform, exposure_trend=exposure_trend)
    if levels:
        exhibit = exhibit.then("Factors to one level", triangle.origins)
        exhibit = with_levels(exhibit, levels, period=triangle.period)[0]
        exhibit = with_pooled_ratio(exhibit.then("The pooled loss ratio", triangle.origins))
        exhibit = exhibit.then("Each origin at its own level", triangle.origins)
    else:
        exhibit = with_pooled_ratio(exhibit)
    exhibit, ratio = with_restated(exhibit)
    exhibit = exhibit.computed(
        "prior", "Prior ultimate", f"premium * {ratio}", symbol="μ", also=PRIOR
    ).slip(
        "used-up premium in the prior",
        "The prior is for the whole year, so it takes the whole premium.",
        prior=f"used_up * {ratio}",
    )
    exhibit = with_reserve(exhibit, "prior")
    if "adjusted_claims" in exhibit.columns:
        exhibit = exhibit.slip(*ADJUSTED_IN_ULTIMATE, ultimate="adjusted_claims + reserve")
    if exhibit["loss_ratio"] < 0:
        notes.append("The loss ratio is negative, as the latest amounts add to less than zero.")
    return CapeCodResult(
        **from_exhibit(exhibit, "prior", triangle, estimate),
        loss_ratio=exhibit["loss_ratio"],
        credibilities=exhibit.values("developed"),
        warnings=warn_of([*estimate.notes, *notes]),
    )


def with_pooled_ratio(exhibit: Exhibit, latest: str = "latest", of: str = "") -> Exhibit:
    """Add the used-up premium and loss_ratio. The names of the pattern's columns start `of`."""
    exhibit, claims, premium = with_adjusted(exhibit, latest)
    per_exposure = is_per_exposure(exhibit)
    exhibit = exhibit.computed(
        "used_up",
        "Used-up exposure" if per_exposure else "Used-up premium",
        f"{premium} * {of}developed",
        also=("used premium", "used up", "used-up exposure"),
    )
    if (used_up := exhibit.values("used_up").sum()) <= 0:
        raise DataError(
            f"The used-up premiums, premium × share paid, add to {used_up:g}, so there is "
            "no loss ratio. Check that the premiums and the factors are positive."
        )
    exhibit = exhibit.computed(
        "loss_ratio",
        "Pure premium" if per_exposure else "Loss ratio",
        f"total({claims}) / total(used_up)",
        kind="average" if per_exposure else "share",
        also=LOSS_RATIO,
    ).slip(
        "whole premium for used-up premium",
        "Divide the latest amounts by the premium used up so far, premium × β.",
        loss_ratio=f"total({claims}) / total({premium})",
    )
    if is_adjusted(exhibit) or of:
        rows = list(exhibit.origins)
        amounts, used = exhibit[claims].loc[rows], exhibit["used_up"]
        developed = amounts / exhibit[f"{of}developed"].loc[rows]
        exhibit = exhibit.slip(
            "claims developed in the ratio",
            "The used-up premium already allows for immaturity. Leave the claims undeveloped.",
            loss_ratio=developed.sum() / used_up,
        ).slip(
            "yearly ratios averaged",
            "Divide the total of the claims by the total of the used-up premium.",
            loss_ratio=(amounts / used)[used != 0].mean(),
        )
    return exhibit
