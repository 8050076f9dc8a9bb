"""The made-up parameters of the synthetic marine portfolio, in the form of Larsen's section 4."""

from typing import Any

FIRST_YEAR, YEARS = 1992, 13
THRESHOLD = 500_000.0
BANDS = (20_000.0, 50_000.0, 100_000.0, 300_000.0, 700_000.0)
LIABILITY_SHARE = 0.3

LEVELS = {
    "business": ("hull", "liability"),
    "vessel": ("bulk", "container", "tanker"),
    "tonnage": ("heavy", "light"),
    "claim_type": ("collision", "machinery", "weather"),
    "development": tuple(str(k) for k in range(1, YEARS)),
    "band": (*(f"≤ {top:,.0f}" for top in BANDS), f"> {BANDS[-1]:,.0f}"),
    "closed": ("no", "yes"),
}

FREQUENCY_TREND = 1.01
SEASONS = (1.25, 0.85, 0.75, 1.15)
"""By quarter: winter is the stormy season."""
CLAIM_TYPES = (0.3, 0.45, 0.25)
DAYS_TO_REPORT = (45.0, 240.0)
"""The mean of an exponential wait, for hull and for liability."""

_FADING = (1, 0.7, 0.5, 0.35, 0.25, 0.18, 0.12, 0.09, 0.06, 0.04, 0.03, 0.02)

FACTORS: dict[str, tuple[float, dict[str, Any]]] = {
    "counts": (0.24, {"vessel": (1, 1.3, 0.8), "tonnage": (1, 0.75)}),
    "new: rises": (5, {"business": (1, 0.3), "claim_type": (1, 1.4, 0.8)}),
    "new: large": (0.05, {"tonnage": (1, 0.5), "claim_type": (1, 0.5, 0.7), "origin": 1.03}),
    "new: small amount": (
        50_000,
        {"business": (1, 0.7), "vessel": (1, 1.1, 1.25), "tonnage": (1, 0.7), "origin": 1.03},
    ),
    "nil: rises": (0.7, {"business": (1, 1.8), "development": _FADING, "closed": (1, 0.03)}),
    "nil: large": (0.06, {"business": (1, 1.8)}),
    "nil: small amount": (45_000, {"business": (1, 1.3), "origin": 1.03}),
    "positive: rises": (0.4, {"business": (1, 3), "development": _FADING, "closed": (1, 0.03)}),
    "positive: large": (0.015, {"business": (1, 1.5), "band": (1, 1.3, 2, 4, 9, 18)}),
    "positive: small amount": (
        20_000,
        {"business": (1, 1.2), "band": (1, 1.4, 1.9, 2.6, 3.2, 3.2), "origin": 1.02},
    ),
    "positive: unchanged": (
        1.2,
        {"business": (1, 2), "development": tuple(1 / f for f in _FADING), "closed": (1, 60)},
    ),
    "positive: partial": (2.5, {"band": (1, 1.5, 2, 3, 4, 4)}),
    "positive: reduction": (0.4, {"band": (1, 0.9, 0.8, 0.7, 0.6, 0.6)}),
    "new: closes": (0.4, {"business": (1, 0.25)}),
    "open: closes": (1.2, {"business": (1, 0.3)}),
    "closed: reopens": (0.03, {"development": _FADING}),
}
"""Each component's base and factors: on claims a policy-year, on odds, or on a mean."""

DISPERSIONS = {
    "new: small amount": 0.8,
    "nil: small amount": 0.8,
    "positive: small amount": 0.7,
    "positive: reduction": 0.9,
}
TAILS = {"new": (4.0, 300_000.0), "nil": (3.5, 350_000.0), "positive": (3.5, 400_000.0)}
"""α and β of the generalised Pareto excess over the threshold."""
