"""Salvage and subrogation, and ALAE: from triangles of amounts, of ratios, or latest figures."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from course_lib.core.arrays import is_list
from course_lib.core.errors import warn_of
from course_lib.lessons.kit import settings
from course_lib.lessons.kit.givens import PAID, PAID_FACTORS, ULTIMATE
from course_lib.lessons.kit.settings import AVERAGING, ROUND_FACTORS, TAIL, Setting
from course_lib.lessons.kit.technique import Example, Given, Technique
from course_lib.methods.ratio_development import alae, salvage_and_subrogation
from course_lib.methods.steps.columns import years_of
from course_lib.methods.steps.ratio_exhibit import APPROACHES

APPROACH = Setting("develop_by", "Approach", "the first two develop the ratio", choices=APPROACHES)
RATIO_AVERAGE = Setting(
    "ratio_average",
    "Average for the ratios",
    "of their link ratios or increments",
    choices=("simple", "medial", "volume", "geometric"),
)
INCREMENTS = Setting(
    "increments",
    "Selected increments",
    "if additive: 0.02, ?, 0.005, and one more for a tail",
    settings.FACTORS.read,
)
SELECTED = replace(
    Given("ultimate_ratio", "Selected ultimate ratio", "by origin", (), "rate", "selected"),
    headings=("Ultimate ratio of S&S to claims", "Ultimate ratio of ALAE to claims"),
    help="for some years, as 2024:0.35",
)


def _run(
    method: Callable[..., Any],
    amounts: Any = None,
    *,
    develop_by: str = APPROACHES[0],
    own_factors: Any = None,
    ratio_factors: Any = None,
    **found: Any,
) -> Any:
    """Hand over the factors that the approach uses, and say what else was passed over."""
    notes, is_direct = [], develop_by == "direct"
    used = {"direct": own_factors, "multiplicative": ratio_factors}.get(develop_by)
    if used is None and (own_factors is not None or ratio_factors is not None):
        other = "direct" if ratio_factors is None else "multiplicative"
        notes.append(f"The given factors are not used. They belong to the {other} approach.")
    found["to_ultimate" if isinstance(used, pd.Series) else "factors"] = used
    if is_direct:
        found.pop("selected", None)
    elif "ultimate" not in found:
        notes.append("No ultimate claims were found, so paid claims are developed to give them.")
    newest = years_of(found.get("ratios"), amounts)[-1]
    for name, words in {"ultimate": "ultimate claims", "selected": "selected ratio"}.items():
        if found.get(name) is not None and not is_list(found[name]) and not is_direct:
            found[name] = {newest: found[name]}
            notes.append(f"The one figure for the {words} is taken to be for {newest}.")
    result = method(amounts, approach=develop_by, **found)
    return replace(result, warnings=(*warn_of(notes), *result.warnings))


def _techniques(
    name: str, title: str, method: Callable[..., Any], amounts: Given, pages: tuple[str, str, str]
) -> tuple[Technique, ...]:
    noun, run = amounts.label.split()[-1], partial(_run, method)
    ratios = Given(
        f"{name}_ratios",
        f"Ratio of {amounts.label[0].lower()}{amounts.label[1:]} to paid claims",
        "triangle",
        (f"Ratio of {noun} to claims", "Paid-to-paid ratio"),
        "rate",
        argument="ratios",
    )
    own = Given(f"{name}_factors", f"{amounts.label} factors", "pattern", kind="factor")
    own = replace(own, headings=(f"{noun} factors",), argument="own_factors", of=amounts.name)
    of_ratio = replace(own, name=f"{name}_ratio_factors", label=f"{noun} ratio factors")
    of_ratio = replace(of_ratio, headings=("Ratio factors", f"{ratios.label} factors"))
    of_ratio = replace(of_ratio, argument="ratio_factors", of=ratios.name)
    amounts, latest = amounts.called("amounts"), amounts.called("amounts").shaped("by origin")
    chosen = (APPROACH, TAIL, RATIO_AVERAGE, AVERAGING[1], ROUND_FACTORS, INCREMENTS)
    cdfs = tuple(given.shaped("to ultimate") for given in (own, of_ratio, PAID_FACTORS))
    return (
        Technique(
            name=name,
            title=title,
            run=run,
            needs=(amounts,),
            takes=(PAID, ULTIMATE, SELECTED, own, of_ratio, PAID_FACTORS),
            settings=(*chosen, AVERAGING[0]),
            example=Example(pages[0]),
        ),
        Technique(
            name=f"{name}_from_ratios",
            title=f"{title}, from a triangle of ratios",
            run=run,
            needs=(ratios, ULTIMATE),
            takes=(latest, PAID.shaped("by origin"), SELECTED, of_ratio),
            settings=chosen,
            example=Example(pages[1]),
        ),
        Technique(
            name=f"{name}_from_latest",
            title=f"{title}, from latest amounts and factors",
            run=run,
            needs=(latest,),
            takes=(PAID.shaped("by origin"), ULTIMATE, SELECTED, *cdfs),
            settings=(APPROACH,),
            example=Example(pages[2]),
        ),
    )


_PAID = """Cumulative paid claims
Accident year | 12 | 24 | 36
2022 | 4,000 | 6,000 | 6,600
2023 | 4,400 | 6,600
2024 | 5,000
"""
_ULTIMATE = """Accident year | Ultimate claims
2022 | 6,600
2023 | 7,260
2024 | 8,250
"""

SALVAGE = _techniques(
    "salvage",
    "Salvage and subrogation",
    salvage_and_subrogation,
    Given("received", "Received S&S", "triangle", ("Salvage and subrogation", "Recoveries")),
    (
        f"""{_PAID}
Cumulative received salvage and subrogation
Accident year | 12 | 24 | 36
2022 | 400 | 1,200 | 1,650
2023 | 484 | 1,386
2024 | 500

{_ULTIMATE}
Estimate the salvage and subrogation recoverable by the ratio approach.""",
        """Ratio of received salvage and subrogation to paid claims
Accident year | 12 | 24 | 36
2022 | 0.100 | 0.200 | 0.250
2023 | 0.110 | 0.210
2024 | 0.100

Accident year | Ultimate claims | Received S&S
2022 | 6,600 | 1,650
2023 | 7,260 | 1,386
2024 | 8,250 | 500

Estimate the salvage and subrogation recoverable.""",
        """Accident year | Paid claims | Received S&S | S&S ratio CDF | Ultimate claims
2023 | 6,600 | 1,386 | 1.250 | 7,260
2024 | 5,000 | 500 | 2.500 | 8,250

Estimate the salvage and subrogation recoverable by the ratio approach.""",
    ),
)
ALAE = _techniques(
    "alae",
    "Allocated expenses (ALAE)",
    alae,
    Given("paid_alae", "Paid ALAE", "triangle", ("ALAE",)),
    (
        f"""{_PAID}
Cumulative paid ALAE
Accident year | 12 | 24 | 36
2022 | 80 | 360 | 594
2023 | 110 | 429
2024 | 110

{_ULTIMATE}
Estimate the unpaid ALAE by developing its ratio to paid claims.""",
        f"""Ratio of paid ALAE to paid claims
Accident year | 12 | 24 | 36
2022 | 0.020 | 0.060 | 0.090
2023 | 0.025 | 0.065
2024 | 0.022

{_ULTIMATE}
Estimate the ultimate ALAE.""",
        """Accident year | Paid claims | Paid ALAE | ALAE ratio CDF | Ultimate claims
2023 | 6,600 | 429 | 1.500 | 7,260
2024 | 5,000 | 110 | 4.200 | 8,250

Estimate the unpaid ALAE.""",
    ),
)
