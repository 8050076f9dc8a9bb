"""The Cape Cod (Stanard-Bühlmann) method. It is not in Hardy's note."""

from dataclasses import dataclass
from typing import Any

from course_lib.core.errors import DataError, warn_of
from course_lib.core.markup import Html, paragraph
from course_lib.core.triangle import Triangle
from course_lib.methods.bornhuetter_ferguson import (
    LOSS_RATIO,
    PREMIUM,
    PRIOR,
    CredibilityResult,
    from_exhibit,
    pattern_exhibit,
    volumes,
    with_reserve,
)
from course_lib.methods.chain_ladder import Links, Selection, estimate_pattern


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CapeCodResult(CredibilityResult):
    """Bornhuetter-Ferguson reserves at the loss ratio that the triangle shows.

    Attributes
    ----------
    loss_ratio : float
        The latest amounts' total, over that of the premiums used up.
    exhibit : Exhibit
        The calculation in numbered columns, against which `diagnose` checks a learner's table.
    prior, credibility : Series
        By origin: loss ratio × premium, and the weight β of the chain ladder's ultimate.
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

    def below_table(self) -> Html:
        return paragraph(f"Estimated loss ratio: {self.loss_ratio:.2%}.")


def cape_cod(
    triangle: Triangle,
    premiums: Any,
    *,
    factors: Selection = None,
    tail: float = 1.0,
    average: str = "volume",
    exclude: Links = (),
    latest: int | None = None,
    round_factors: int | None = None,
) -> CapeCodResult:
    """Bornhuetter-Ferguson with one estimated loss ratio: κ̂ = Σ_i C_i,I−i / Σ_i β̂_I−i P_i.

    Parameters
    ----------
    triangle : Triangle
        Paid or incurred claims.
    premiums : float, list, Series or dict
        The earned premium P of each origin, or any other measure of exposure.
    factors, tail, average, exclude, latest, round_factors : optional
        They change the development pattern, as in `chain_ladder`.

    Returns
    -------
    CapeCodResult
        With `loss_ratio`, `reserve`, `ultimate`, `total_reserve` and `exhibit`.

    Examples
    --------
    >>> cape_cod(Triangle.from_cumulative([[100, 200], [100]]), [250, 300]).loss_ratio
    0.75
    """
    estimate = estimate_pattern(triangle, factors, tail, average, exclude, latest, round_factors)
    premium, notes = volumes(triangle, premiums, "premium")
    exhibit = (
        pattern_exhibit("Cape Cod", triangle, estimate.pattern)
        .given("premium", "Premium", premium, also=PREMIUM)
        .computed(
            "used_up",
            "Used-up premium",
            "premium * developed",
            also=("used premium", "used up", "used-up exposure"),
        )
    )
    if (used_up := exhibit.values("used_up").sum()) <= 0:
        raise DataError(
            f"The used-up premiums, premium × share paid, add to {used_up:g}, so there is "
            "no loss ratio. Check that the premiums and the factors are positive."
        )
    exhibit = with_reserve(
        exhibit.computed(
            "loss_ratio",
            "Loss ratio",
            "total(latest) / total(used_up)",
            kind="share",
            also=LOSS_RATIO,
        )
        .computed("prior", "Prior ultimate", "premium * loss_ratio", symbol="μ", also=PRIOR)
        .slip(
            "whole premium for used-up premium",
            "Divide the latest amounts by the premium used up so far, premium × β.",
            loss_ratio="total(latest) / total(premium)",
        )
        .slip(
            "used-up premium in the prior",
            "The prior is for the whole year, so it takes the whole premium.",
            prior="used_up * loss_ratio",
        ),
        "prior",
    )
    if exhibit["loss_ratio"] < 0:
        notes.append("The loss ratio is negative, as the latest amounts add to less than zero.")
    return CapeCodResult(
        **from_exhibit(exhibit, "prior", triangle, estimate),
        loss_ratio=exhibit["loss_ratio"],
        credibilities=exhibit.values("developed"),
        warnings=warn_of([*estimate.notes, *notes]),
    )
