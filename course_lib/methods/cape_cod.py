"""The Cape Cod (Stanard-Bühlmann) method. It is not in Hardy's note."""

from dataclasses import dataclass
from typing import Any

from course_lib.core.arrays import Array
from course_lib.core.errors import DataError, warn_of
from course_lib.core.markup import Html, paragraph
from course_lib.core.triangle import Triangle
from course_lib.methods.bornhuetter_ferguson import CredibilityResult, develop, paid_share, volumes
from course_lib.methods.chain_ladder import Links, Selection, estimate_pattern


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CapeCodResult(CredibilityResult):
    """Bornhuetter-Ferguson reserves at the loss ratio that the triangle shows."""

    loss_ratio: float
    premiums: Array
    used_premiums: Array

    def render(self) -> Html:
        return super().render() + paragraph(f"Estimated loss ratio: {self.loss_ratio:.2%}.")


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

    `premiums` is P_i by origin, or any other measure of exposure. The other arguments change
    the pattern as they do in `chain_ladder`.

    >>> cape_cod(Triangle.from_cumulative([[100, 200], [100]]), [250, 300]).loss_ratio
    0.75
    """
    estimate = estimate_pattern(
        triangle,
        factors,
        tail,
        average=average,
        exclude=exclude,
        latest=latest,
        round_factors=round_factors,
    )
    premium, notes = volumes(triangle, premiums, "premium")
    beta = paid_share(triangle, estimate.pattern)
    used_up = beta * premium
    if used_up.sum() <= 0:
        raise DataError(
            f"The used-up premiums, premium × share paid, add to {used_up.sum():g}, so there is "
            "no loss ratio. Check that the premiums and the factors are positive."
        )
    loss_ratio = float(triangle.diagonal.sum() / used_up.sum())
    if loss_ratio < 0:
        notes.append("The loss ratio is negative, as the latest amounts add to less than zero.")
    mu = loss_ratio * premium
    return CapeCodResult(
        method="Cape Cod",
        triangle=triangle,
        pattern=estimate.pattern,
        loss_ratio=loss_ratio,
        completed=develop(triangle, estimate.pattern, mu),
        estimate=estimate,
        priors=mu,
        credibilities=beta,
        expected=mu,
        premiums=premium,
        used_premiums=used_up,
        warnings=warn_of([*estimate.notes, *notes]),
    )
