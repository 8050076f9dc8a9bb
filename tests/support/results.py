"""A result of every method, for the tests of working and of slips."""

import numpy as np
from samples import raa

import course_lib as cl

HARDY = cl.load_triangle("hardy_2_1")
PREMIUMS = np.array([8825, 8859, 8850, 8920, 9120, 9515, 9010, 11512, 12240, 14810])
PAID = cl.Triangle.from_cumulative(
    [
        [168830, 442760, 1062807, 1311257, 1333517],
        [177540, 436618, 873088, 1013083],
        [203860, 499301, 1027061],
        [215988, 405472],
        [191753],
    ]
)
REPORTED = PAID.with_incremental(
    [[315, 44, 0, 0, 0], [325, 30, 0, 0], [341, 30, 1], [330, 32], [315]]
)
SETTLED = PAID.with_incremental(
    [[95, 150, 90, 23, 1], [97, 148, 84, 25], [99, 163, 76], [97, 137], [83]]
)
INDEX = cl.inflation_index([0.025, 0.03, 0.035, 0.035, 0.04, 0.046, 0.04, 0.035])
QUARTERS = cl.Triangle.from_cumulative([[10, 20, 30, 40, 50, 60], [20, 40]], [2023, 2024])

RESULTS = {
    "chain ladder": lambda: cl.chain_ladder(HARDY),
    "judgement": lambda: cl.chain_ladder(HARDY, {1: 1.07}, 1.02, exclude=[(1, 0)]),
    "simple average": lambda: cl.chain_ladder(HARDY, average="simple"),
    "quarters": lambda: cl.chain_ladder(QUARTERS),
    **{
        f"{curve} tail {horizon}": lambda c=curve, h=horizon: cl.tail_curve(HARDY, c, horizon=h)
        for curve in ("exponential", "inverse_power", "bondy", "generalised_bondy")
        for horizon in (None, 3)
    },
    "inflation": lambda: cl.inflation_adjusted_chain_ladder(PAID, INDEX),
    "loss ratio": lambda: cl.expected_loss_ratio(PAID, 1_400_000, 1.0),
    "BF": lambda: cl.bornhuetter_ferguson(HARDY, 0.85 * PREMIUMS, tail=1.01),
    "Benktander": lambda: cl.benktander(HARDY, 0.85 * PREMIUMS),
    "Cape Cod": lambda: cl.cape_cod(HARDY, PREMIUMS),
    "Poisson-gamma": lambda: cl.poisson_gamma(HARDY, 0.85 * PREMIUMS, 0.1, dispersion=29),
    "BS": lambda: cl.buhlmann_straub(HARDY),
    "BS per premium": lambda: cl.buhlmann_straub(HARDY, PREMIUMS),
    "BS given": lambda: cl.buhlmann_straub(HARDY, v=5e4, a=1e6),
    "Poisson": lambda: cl.poisson_model(SETTLED),
    "Mack": lambda: cl.mack(HARDY),
    "Mack on RAA": lambda: cl.mack(raa()),
    "ODP": lambda: cl.odp(HARDY),
    "calendar": lambda: cl.calendar_year_test(HARDY),
    **{
        method: lambda method=method: cl.correlation_test(HARDY, method=method)
        for method in ("pearson", "spearman", "mack")
    },
    **{
        f"severity {options}": lambda options=options: cl.frequency_severity(
            PAID, REPORTED, SETTLED, **options
        )
        for options in (
            {},
            {"counts": "open", "average": "volume"},
            {"counts": "settled"},
            {"severity": "cumulative"},
            {"severity": "cumulative", "counts": "settled"},
        )
    },
}
