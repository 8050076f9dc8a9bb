"""Reading Mack's residual panels, drawn from a triangle with a planted flaw."""

from typing import TYPE_CHECKING

import numpy as np

from course_lib.core.arrays import Array
from course_lib.core.marking import Slip
from course_lib.display.tables import folded
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit.parts import (
    Choice,
    about,
    calculate,
)
from course_lib.lessons.kit.portfolios import Draws, pick
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.kit.steps import Step
from course_lib.lessons.mack.working import residual_step
from course_lib.methods.mack import MackResult, mack

if TYPE_CHECKING:
    from course_lib.display.chart import Chart

SIZE = 10
CALENDAR, DRIFT, OUTLIER, SOUND = FLAWS = (
    "One calendar year is out of line",
    "Development drifts from older to newer accident years",
    "One payment is an outlier",
    "Nothing is clearly wrong",
)
_HINTS = (
    "That would put all of one calendar year's residuals well to one side of 0.",
    "That would give a steady slope across the whole panel by origin.",
    "That would leave one residual near 3, far from all the others.",
    "Look for a slope, a year whose residuals all lie to one side, or a lone point.",
)


def panels(draws: Draws) -> Draft:
    """Name the flaw, and work out one residual."""
    flaw = pick(draws, FLAWS)
    result, reason = _planted(draws, flaw)
    while _signs(result.scaled_residuals) != [
        (flaw == name) - (flaw != name) for name in FLAWS[:3]
    ]:
        result, reason = _planted(draws, flaw)
    i, values = pick(draws, range(SIZE - 1)), result.triangle.values
    r, start, total = result.scaled_residuals[i, 1], values[i, 0], result.estimate.denominators[0]
    shown = (
        result.residuals.iloc[:-1, :-1]
        .map(lambda r: "" if np.isnan(r) else f"{r:z.2f}")
        .astype(object)
    )
    shown.iloc[i, 0] = "?"
    leverage = Slip(
        "leverage left out",
        "The variance has the factor 1 − C / S.",
        r * (1 - start / total) ** 0.5,
    )
    return Draft(
        [
            f"Mack's model is fitted to ten accident years of {data.book(draws)}, numbered from 0. "
            "The panels show its standardised residuals, with a smoothed trend.",
            folded("The residuals as a table", data.cells(shown, "Standardised residuals")),
        ],
        [
            Choice(
                "What do the panels show?",
                2,
                lambda: [Step("Reading the panels", "", note=reason)],
                dict(zip(FLAWS, _HINTS, strict=True)),
                flaw,
            ),
            calculate(
                "the standardised residual of that step, allowing for its leverage",
                2,
                about(r, 0, leverage, plus=0.003),
                lambda: [residual_step(result, [(i, 1)])],
                decimals=2,
                given=f"Accident year {i} went from {start:,.0f} in development year 0 to "
                f"{values[i, 1]:,.0f} in year 1. For that column f̂ = {result.pattern.f[0]:.5f}, "
                f"σ̂² = {result.variances.sigma2[0]:.4f}, and the denominator of f̂ is "
                f"S = {total:,.0f}.",
            ),
        ],
        lambda: _chart(result),
    )


def _planted(draws: Draws, flaw: str) -> tuple[MackResult, str]:
    """A fit to a triangle with this flaw, and how the flaw shows."""
    surprise = draws.uniform(-1, 1, (SIZE, SIZE - 1))
    i, j = np.indices(surprise.shape)
    if flaw == CALENDAR:
        year = pick(draws, range(6, SIZE))
        surprise += 2.5 * (i + j + 1 == year)
        reason = (
            f"In the panel by calendar period, the residuals of period {year} lie well above 0. "
            "A burst of inflation or of settlements does that, and the origins are then not "
            "independent."
        )
    elif flaw == DRIFT:
        slope = pick(draws, [-0.45, 0.45])
        surprise += slope * (i - 4)
        reason = (
            f"In the panel by origin the residuals {'rise' if slope > 0 else 'fall'} "
            "steadily, so the origins do not share one set of factors. The other panels can echo "
            "the slope, as new origins are paid late."
        )
    elif flaw == OUTLIER:
        row = pick(draws, range(SIZE - 1))
        surprise[row, 0] += 9
        reason = (
            f"One residual, of origin {row} in development period 1, stands far above the rest and "
            "pushes the others in its column below 0. A very large claim does that, and is better "
            "reserved on its own."
        )
    else:
        reason = (
            "The residuals scatter round 0, with no steady slope and no lone point. No calendar "
            "period lies well to one side, but for early ones with too few points to judge."
        )
    ratios = 1 + (data.factors(draws, SIZE - 1, (0.5, 0.65)) - 1) * (1 + 0.1 * surprise)
    square = np.column_stack([data.volumes(draws, SIZE, 20_000), ratios]).cumprod(axis=1).round()
    return mack(data.upper_left(square, range(SIZE))), reason


def _signs(residuals: Array) -> list[int]:
    """For each flaw: 1 if it shows clearly, −1 if it is clearly absent, and 0 if in doubt."""
    i, j = np.nonzero(~np.isnan(residuals))
    r = residuals[i, j]
    diagonal = max(abs(r[i + j == year].mean()) for year in range(5, SIZE))
    slope, (second, largest) = abs(np.corrcoef(i, r)[0, 1]), np.sort(np.abs(r))[-2:]
    return [
        int(diagonal > 1.45) - int(diagonal < 0.9),
        int(slope > 0.6) - int(slope < 0.25),
        int(largest > 2.7 and second < 1.8) - int(largest < 2.35),
    ]


def _chart(result: MackResult) -> "Chart":
    from course_lib.display.chart import Chart
    from course_lib.display.diagnostics import AGAINST, RESIDUAL, draw_mack_residuals

    alt = (
        "Four panels of the standardised residuals: by fitted amount, origin, development period "
        "and calendar period."
    )
    chart = Chart(alt, x=AGAINST, y=RESIDUAL, panels=(2, 2), size=(7.6, 5.2), whole_x=True)
    for ax, against in zip(chart.axes, AGAINST, strict=True):
        draw_mack_residuals(ax, result, against)
    return chart
