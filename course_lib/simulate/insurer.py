"""An insurer whose claims department and business can be changed, and whose future is known."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, frozen, number, ratio
from course_lib.core.draws import generator
from course_lib.core.errors import DataError
from course_lib.core.markup import Displayed, Html, table
from course_lib.core.triangle import Triangle

ORIGINS = tuple(range(2018, 2026))
YEARS = np.arange(len(ORIGINS))
CALENDAR = np.add.outer(YEARS, YEARS)
TREND = 0.05
EXPOSURES = np.round(300_000 * 1.03**YEARS, -2)
RATE_LEVELS = np.cumprod([1, 1.03, 1.08, 1.10, 1.02, 0.98, 1.06, 1.07])
FIRST_RATE = 1.06  # Premium for a unit of exposure, in thousands.
LIMITS = {
    "case_strength": (-0.6, 1.0),
    "settlement_speed": (-0.6, 1.0),
    "small_first": (-0.8, 0.8),
    "claim_ratio": (-0.5, 1.0),
    "long_tail_mix": (-0.25, 0.6),
    "later_accidents": (-0.3, 0.3),
    "large_claim": (-0.05, 1.0),
}

# Arrays run by kind of claim, origin and age. The four kinds are the small and the large claims
# of the short-tail business, and then those of the long-tail business.
LARGE = np.array([False, True, False, True])[:, None, None]
LONG = np.array([False, False, True, True])[:, None, None]
LONG_SHARE = 0.25
FREQUENCY = np.where(LARGE, 0.005, 0.095)
SEVERITY = np.where(LARGE, 100.0, 2.0) * np.where(LONG, 1.3, 1) * (1 + TREND) ** YEARS[:, None]
REPORTED, CLOSED = (
    np.where(LARGE, large, small) ** np.where(LONG, 1.8, 1)
    for small, large in (
        ([0.84, 0.97, 0.995, 1, 1, 1, 1, 1], [0.56, 0.83, 0.94, 0.98, 0.995, 1, 1, 1]),
        (
            [0.44, 0.7, 0.83, 0.905, 0.95, 0.975, 0.99, 1],
            [0.14, 0.36, 0.57, 0.74, 0.86, 0.94, 0.98, 1],
        ),
    )
)
LARGE_CLAIM_PAID = 4  # The development year in which the one-off claim is paid.


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Insurer(Displayed):
    """A simulated insurer at the end of 2025. Amounts are in thousands.

    Displaying it shows only what its actuary would know.

    Attributes
    ----------
    paid, reported, case : Triangle
        Cumulative payments, payments plus case estimates, and the case estimates.
    reported_counts, closed_counts, open_counts : Triangle
        The numbers of claims reported and closed to date, and their difference.
    premiums, exposures : Series
        Earned premiums and exposures. The exposures are not sensitive to inflation.
    on_level : Series
        The factors that bring each year's premium to the rates of 2025.
    trend : float
        The yearly severity trend, by accident year. Frequency has no trend.
    expected_loss_ratio : Series
        What pricing expected before any change, as a share of each year's own premium.
    true_ultimate, true_counts : Series
        The final cost and the final number of each year's claims.
    true_paid, true_reported : DataFrame
        The cumulative squares: the triangles with their true future filled in.
    changes : dict
        The size of each change that is not zero, by its keyword.
    """

    paid: Triangle
    reported: Triangle
    case: Triangle
    reported_counts: Triangle
    closed_counts: Triangle
    open_counts: Triangle
    premiums: pd.Series
    exposures: pd.Series
    on_level: pd.Series
    trend: float
    expected_loss_ratio: pd.Series
    true_ultimate: pd.Series
    true_counts: pd.Series
    true_paid: pd.DataFrame
    true_reported: pd.DataFrame
    changes: dict[str, float]

    def render(self) -> Html:
        ratios = {"on-level factor": self.on_level, "expected loss ratio": self.expected_loss_ratio}
        known = {
            "exposure": self.exposures,
            "premium": self.premiums,
            **ratios,
            "paid": self.paid.latest,
            "reported": self.reported.latest,
            "reported count": self.reported_counts.latest,
            "closed count": self.closed_counts.latest,
        }
        return table(
            pd.DataFrame(known),
            {name: 3 if name in ratios else 0 for name in known},
            caption=f"At the end of {ORIGINS[-1]}, with amounts in thousands. "
            f"The severity trend is {self.trend:.0%} a year.",
        )


def simulate_insurer(
    seed: int = 0,
    *,
    noise: bool = True,
    case_strength: float = 0,
    settlement_speed: float = 0,
    small_first: float = 0,
    claim_ratio: float = 0,
    long_tail_mix: float = 0,
    later_accidents: float = 0,
    large_claim: float = 0,
) -> Insurer:
    """Simulate accident years 2018 to 2025 of an insurer, steady or with changes.

    One claim in twenty is large: it costs fifty times as much, and is reported and closed later.
    A claim is paid in full when it closes, and all are closed by 96 months, so there is no tail.
    Case estimates are right on average until they are changed.

    A change has a third of its size in 2023, two thirds in 2024 and all of it from 2025 on. The
    first three act by calendar year, and leave the ultimates alone. The next three act by accident
    year. A negative size is the opposite change.

    Parameters
    ----------
    seed : int, default 0
        One seed gives the same luck under any changes.
    noise : bool, default True
        If False, every figure is its expected value, and counts are not whole numbers. With no
        changes either, the paid and reported chain ladders are exactly right.
    case_strength : float, default 0
        0.3 makes every case estimate 30% higher. From -0.6 to 1.
    settlement_speed : float, default 0
        0.3 gets 1.3 years' closing done in a year, for claims of all sizes. From -0.6 to 1.
    small_first : float, default 0
        0.3 slows the closing of large claims by 30%, and speeds that of small ones by 15%.
        From -0.8 to 0.8.
    claim_ratio : float, default 0
        0.2 makes every claim cost 20% more than pricing expected: it acts by severity, and not
        by frequency. From -0.5 to 1.
    long_tail_mix : float, default 0
        0.3 raises the long-tail share of the exposure from 25% to 55%. That business pays the same
        premium, and its claims are slower and cost 30% more. From -0.25 to 0.6.
    later_accidents : float, default 0
        0.1 puts the average accident a tenth of a year later, as growth within the year does.
        The year's total exposure and cost are held fixed. From -0.3 to 0.3.
    large_claim : float, default 0
        0.1 adds one claim to 2025 that costs 10% of the year's expected claims. It is reported at
        once, reserved exactly and paid in 2029. A negative size takes away an open claim that was
        due in 2026, up to half of the year's case estimates or next payments. From -0.05 to 1.

    Returns
    -------
    Insurer

    Notes
    -----
    Some familiar rules hold here only because of how the insurer is built.

    - The speed and order of closing leave reported claims alone because case estimates are right
      on average. With `case_strength` below zero, faster closing raises reported claims too.
    - Faster closing raises the average paid, because large claims close later. It moves the average
      case estimate either way, and slower closing can pass for weaker case estimates.
    - Closing small claims first raises the closed count only while enough of them are open.
    - The one-off claim leaves the reported Bornhuetter-Ferguson estimate right because it is
      reserved exactly, and is in no link ratio.
    - With a higher claim ratio and stronger case estimates together, the reported
      Bornhuetter-Ferguson and Cape Cod estimates err on the side of whichever change is stronger.
    - Later accidents leave the expected claims right because their extra trend is left out.

    Examples
    --------
    >>> import course_lib as cl
    >>> insurer = cl.simulate_insurer(noise=False, settlement_speed=0.3)
    >>> truth = insurer.true_ultimate.sum()
    >>> for triangle in insurer.paid, insurer.reported:
    ...     print(f"{cl.chain_ladder(triangle).ultimate.sum() / truth:.2f}")
    1.15
    1.00
    """
    size = _checked(
        case_strength=case_strength,
        settlement_speed=settlement_speed,
        small_first=small_first,
        claim_ratio=claim_ratio,
        long_tail_mix=long_tail_mix,
        later_accidents=later_accidents,
        large_claim=large_claim,
    )
    by_origin, by_calendar = _phased(YEARS[:, None]), _phased(CALENDAR)
    usual = _expected_counts(LONG_SHARE)
    expected = (usual * SEVERITY).sum(axis=(0, 2))
    luck = _Luck.drawn(seed, usual, noise)
    whole: Any = np.round if noise else np.asarray

    counts = whole(_expected_counts(LONG_SHARE + size["long_tail_mix"] * by_origin) * luck.count)
    severity = SEVERITY * (1 + size["claim_ratio"] * by_origin)
    # Each cohort moves along its own curves. A change of timing alters how far it has got.
    elapsed = 1 - size["later_accidents"] * by_origin * (YEARS == 0)
    pace = 1 + size["settlement_speed"] * by_calendar
    pace = pace * (1 + size["small_first"] * by_calendar * np.where(LARGE, -1, 0.5))
    reported = whole(counts * _reached(luck.reported, elapsed))
    closed = np.minimum(whole(counts * _reached(luck.closed, elapsed * pace)), reported)

    # Claims close in a fixed order, each at its own cost, whenever that happens.
    closing = np.diff(luck.closed, prepend=0) * counts
    before = closing.cumsum(axis=-1) - closing
    done = np.clip(closed[..., None] - before[:, :, None], 0, closing[:, :, None])
    paid = (done * (severity * luck.cost)[:, :, None]).sum(axis=-1)
    average_unpaid = ratio(paid[..., -1:] - paid, counts - closed)
    strength = (1 + size["case_strength"] * by_calendar) * luck.case
    case = (reported - closed) * average_unpaid * strength

    paid, case, reported, closed = (kinds.sum(axis=0) for kinds in (paid, case, reported, closed))
    room = min(case[-1, 0], paid[-1, 1] - paid[-1, 0]) / 2
    amount = max(size["large_claim"] * expected[-1], -room)
    settled = (LARGE_CLAIM_PAID if amount > 0 else 1) <= YEARS
    paid[-1] += amount * settled
    case[-1] += amount * ~settled
    reported[-1] += np.sign(amount)
    closed[-1] += np.sign(amount) * settled
    paid, case = whole(paid), whole(case)

    known = _triangle(paid)
    premiums = np.round(EXPOSURES * FIRST_RATE * RATE_LEVELS)
    return Insurer(
        paid=known,
        reported=_triangle(paid + case),
        case=_triangle(case),
        reported_counts=_triangle(reported),
        closed_counts=_triangle(closed),
        open_counts=_triangle(reported - closed),
        premiums=known.as_series(premiums, "premium"),
        exposures=known.as_series(EXPOSURES, "exposure"),
        on_level=known.as_series(RATE_LEVELS[-1] / RATE_LEVELS, "on-level factor"),
        trend=TREND,
        expected_loss_ratio=known.as_series(expected / premiums, "expected loss ratio"),
        true_ultimate=known.as_series(paid[:, -1], "true ultimate"),
        true_counts=known.as_series(reported[:, -1], "true count"),
        true_paid=known.as_frame(paid),
        true_reported=known.as_frame(paid + case),
        changes={name: value for name, value in size.items() if value},
    )


@dataclass(frozen=True)
class _Luck:
    """A cohort's curves of reporting and closing, and multipliers whose mean is 1."""

    reported: Array
    closed: Array
    count: Array
    cost: Array
    case: Array

    @classmethod
    def drawn(cls, seed: int, counts: Array, noise: bool) -> "_Luck":
        """Draw with the spread that `counts` claims would have. No change enters here."""
        draws = generator(seed)

        def about_one(claims: Any) -> Array:
            shape = np.maximum(claims, 1)
            return draws.gamma(shape) / shape if noise else np.ones(shape.shape)

        def curve(usual: Array) -> Array:
            shares = np.diff(usual, prepend=0)
            totals = (shares * about_one(counts * shares)).cumsum(axis=-1)
            return totals / totals[..., -1:]

        return cls(
            reported=curve(REPORTED),
            closed=curve(CLOSED),
            count=about_one(counts),
            cost=about_one(4 * counts * np.diff(CLOSED, prepend=0)),
            case=about_one(np.minimum(4 * counts * (REPORTED - CLOSED), 2000)),
        )


def _checked(**sizes: float) -> dict[str, float]:
    for name, (least, most) in LIMITS.items():
        sizes[name] = number(sizes[name], name)
        if not least - 1e-9 <= sizes[name] <= most + 1e-9:
            raise DataError(
                f"{name} is {sizes[name]:g}. Give a size from {least:g} to {most:g}, "
                "such as 0.2 for 20%."
            )
    return sizes


def _phased(year: Any) -> Array:
    """How much of a change is in force: a third more in each of the last three years."""
    return np.clip((year - YEARS[-1] + 3) / 3, 0, 1)


def _expected_counts(long_share: Any) -> Array:
    return (
        FREQUENCY * EXPOSURES[:, None] * np.maximum(np.where(LONG, long_share, 1 - long_share), 0)
    )


def _reached(curve: Array, progress: Array) -> Array:
    """The share of a curve covered by each age, given each year's progress. It ends at 1."""
    clock = progress.cumsum(axis=-1)[..., None]
    shares = (np.clip(clock - YEARS, 0, 1) * np.diff(curve, prepend=0)[:, :, None]).sum(axis=-1)
    return np.where((clock[..., 0] >= len(YEARS)) | (YEARS[-1] == YEARS), 1, np.minimum(shares, 1))


def _triangle(square: Array) -> Triangle:
    values = np.where(YEARS[-1] >= CALENDAR, square, np.nan)
    return Triangle(frozen(values), ORIGINS, "year", "year")
