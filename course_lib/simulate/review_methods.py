"""The diagnostics and methods of the reserve review. None reads the insurer's future."""

import warnings
from collections.abc import Callable
from typing import Any

import pandas as pd

from course_lib.core.errors import ReservingWarning
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.methods.berquist_sherman import (
    berquist_sherman,
    berquist_sherman_case,
    berquist_sherman_settlement,
)
from course_lib.methods.bornhuetter_ferguson import bornhuetter_ferguson
from course_lib.methods.cape_cod import cape_cod
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.methods.diagnostic_triangles import diagnostic_triangles
from course_lib.methods.disposal_rates import disposal_rate_technique
from course_lib.methods.expected_loss_ratio import expected_loss_ratio
from course_lib.simulate.insurer import Insurer

AVERAGES: dict[str, dict[str, Any]] = {
    "Volume-weighted, all years": {},
    "Volume-weighted, latest 3": {"latest": 3},
    "Simple, all years": {"average": "simple"},
    "Simple, latest 3": {"average": "simple", "latest": 3},
    "Medial, latest 5": {"average": "medial", "latest": 5},
}
METHODS: dict[str, Callable[..., Any]] = {
    "Paid development": lambda x, **how: chain_ladder(x.paid, **how),
    "Reported development": lambda x, **how: chain_ladder(x.reported, **how),
    "Expected claims": lambda x, **_: expected_loss_ratio(
        x.paid, x.premiums, x.expected_loss_ratio
    ),
    "Paid BF": lambda x, **how: bornhuetter_ferguson(
        x.paid, x.premiums * x.expected_loss_ratio, **how
    ),
    "Reported BF": lambda x, **how: bornhuetter_ferguson(
        x.reported, x.premiums * x.expected_loss_ratio, **how
    ),
    "Cape Cod": lambda x, **how: cape_cod(
        x.reported, x.premiums, on_level=x.on_level, trend=x.trend, **how
    ),
    "Disposal rates": lambda x, average="volume", **how: disposal_rate_technique(
        x.paid, x.closed_counts, x.reported_counts, x.trend, average=average, **how
    ),
    "Berquist-Sherman case": lambda x, **how: berquist_sherman_case(
        x.paid, x.reported, x.open_counts, x.trend, **how
    ),
    "Berquist-Sherman settlement": lambda x, **how: berquist_sherman_settlement(
        x.paid, x.closed_counts, x.reported_counts, **how
    ),
    "Berquist-Sherman both": lambda x, **how: berquist_sherman(
        x.paid, x.reported, x.closed_counts, x.reported_counts, x.trend, **how
    ),
}
RATIOS = {
    "Paid / reported claims": "paid_to_reported",
    "Closed / reported counts": "closed_to_reported",
    "Reported claims / on-level premium": "reported_to_premium",
    "Paid claims / on-level premium": "paid_to_premium",
}
SEVERITIES = {
    "Average paid per closed claim": "average_paid",
    "Average case per open claim": "average_case",
    "Average reported claim": "average_reported",
}


def run_methods(insurer: Insurer, average: str) -> tuple[pd.DataFrame, dict[str, tuple[str, ...]]]:
    """The ultimates, with a row for each method, and each method's warnings."""
    with warnings.catch_warnings(action="ignore", category=ReservingWarning):
        results = {name: run(insurer, **AVERAGES[average]) for name, run in METHODS.items()}
    found = pd.DataFrame({name: result.ultimate for name, result in results.items()})
    return found.T.rename_axis(columns=None), {k: r.warnings for k, r in results.items()}


def ultimates(insurer: Insurer, average: str) -> pd.DataFrame:
    """A row for each method, and a column for each origin."""
    return run_methods(insurer, average)[0]


def diagnostics(insurer: Insurer) -> dict[str, pd.DataFrame]:
    """Triangles by origin and age in months, by title. Averages are not in thousands."""
    found = diagnostic_triangles(
        insurer.paid,
        insurer.reported,
        reported_counts=insurer.reported_counts,
        closed_counts=insurer.closed_counts,
        premiums=insurer.premiums,
        on_level=insurer.on_level,
        unit=1000,
    ).triangles
    frames = {title: found[name] for title, name in (RATIOS | SEVERITIES).items()}
    frames |= {
        "Reported count / exposure": insurer.reported_counts.cumulative.div(
            insurer.exposures, axis=0
        ),
        "Paid link ratios, to the next age": insurer.paid.link_ratios,
        "Reported link ratios, to the next age": insurer.reported.link_ratios,
    }
    return {title: in_months(frame, insurer) for title, frame in frames.items()}


def in_months(frame: pd.DataFrame, insurer: Insurer) -> pd.DataFrame:
    """One of the insurer's triangles or squares, with its ages in months."""
    months = pd.Index(ages_in_months(insurer.paid)[: frame.shape[1]], name="months")
    return frame.set_axis(months, axis=1).rename_axis("year")
