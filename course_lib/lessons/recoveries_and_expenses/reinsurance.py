"""Reinsurance: from columns by year, from triangles, or from a list of large claims."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import is_list
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.pattern import Pattern
from course_lib.lessons.kit.givens import PAID, PAID_FACTORS, REPORTED, REPORTED_FACTORS, ULTIMATE
from course_lib.lessons.kit.settings import AVERAGING, ROUND_FACTORS, TAIL, Setting
from course_lib.lessons.kit.technique import Example, Given, Technique
from course_lib.methods.reinsurance import net_of_reinsurance
from course_lib.methods.steps.checks import require_share
from course_lib.methods.steps.large_claims import MEASURES
from course_lib.readers.number_formats import is_blank, read_number

GROSS = (REPORTED.shaped("by origin"), PAID.shaped("by origin"), ULTIMATE)
CEDED, NET = (
    tuple(
        Given(f"{side}_{m}", f"{side.capitalize()} {m} claims", "by origin", others)
        for m in ("reported", "paid", "ultimate")
        for others in [(f"{m} claims {words}",)]
    )
    for side, words in (("ceded", "ceded to excess of loss"), ("net", "net of excess of loss"))
)
NET_FACTORS = Given(
    "net_factors", "Net reported factors", "pattern", ("Net factors",), "factor", of="net_reported"
)
CDFS = (REPORTED_FACTORS.shaped("to ultimate"), NET_FACTORS.shaped("to ultimate"))
TERMS = (
    Given(
        "quota_share",
        "Quota share ceded",
        "by origin",
        ("Quota share", "Percent ceded", "Quota share percent"),
        "rate",
        help="the reinsurer's share, such as 30%",
    ),
    Given(
        "share_kept",
        "Quota share retained",
        "by origin",
        ("Percent retained", "Net to gross ratio"),
        "rate",
        help="in place of the share ceded",
    ),
    Given(
        "stop_loss",
        "Stop-loss",
        "by origin",
        ("Stop-loss limit", "Stop-loss retention", "Aggregate retention"),
        help="the most that the insurer keeps of a year",
    ),
)
TOGETHER = Setting(
    "together",
    "Years under one stop-loss",
    "such as 2022, 2023",
    lambda text: re.split(r"[,;\s]+", text),
)
_COLUMNS = {
    "origin": r"year|\b[ap]y\b|origin|(accident|occurrence|loss) date|date of (accident|loss)",
    "ultimate": "ultimate",
    "reported": "reported|incurred",
    "paid": "paid",
    "case": "case|outstanding",
    "amount": "amount|size|gross|loss|cost",
}


def _claims_in(records: pd.DataFrame, notes: list[str]) -> dict[str, Any]:
    """A table of large claims, with its columns known by their headings."""
    found: dict[str, Any] = {}
    for heading in records:
        name = next((n for n, form in _COLUMNS.items() if re.search(form, heading.lower())), "")
        if name in found or re.search(r"(?i)\b(net|ceded|factor|[cl]df)\b", heading):
            raise DataError(
                f"We cannot tell how to use the large claims' column {heading!r}. Give each one's "
                "year, and its gross paid, reported or ultimate amount."
            )
        cells = [str(cell) for cell in records[heading]]
        if name == "origin":
            found[name] = [int(y[0]) if (y := re.search(r"\d{4}", c)) else c for c in cells]
        elif name:
            values = [0.0 if is_blank(cell) else read_number(cell) for cell in cells]
            if None in values:
                raise DataError(f"{cells[values.index(None)]!r} under {heading!r} is not a number.")
            found[name] = np.array(values)
    if {"paid", "case"} <= found.keys():
        found.setdefault("reported", found["paid"] + found["case"])
    if "amount" in found and not found.keys() & {*MEASURES}:
        found["reported"] = found["amount"]
        notes.append("The large claims' amounts are taken to be reported amounts.")
    if "origin" not in found:
        raise DataError(f"The large claims need a column of years. They have: {listed(records)}.")
    return found


def _run(share_kept: Any = None, large_claims: Any = None, **found: Any) -> ExhibitResult:
    """Gather the columns of each side, and hand on the terms."""
    notes: list[str] = []
    sides: dict[str, Any] = {
        side: {m: found.pop(f"{side}_{m}".removeprefix("gross_"), None) for m in MEASURES}
        for side in ("gross", "ceded", "net")
    }
    for name, side, key, by_age in (
        ("reported_factors", "gross", "reported_cdf", "factors"),
        ("paid_factors", "gross", "paid_cdf", "factors"),
        ("net_factors", "net", "reported_cdf", "net_factors"),
    ):
        if isinstance(factors := found.pop(name, None), Pattern):
            found[by_age] = factors
        else:
            sides[side][key] = factors
    if share_kept is not None:
        share_kept = pd.Series(share_kept) if is_list(share_kept) else share_kept
        require_share(share_kept, "The share retained")
        if not np.allclose(found.setdefault("quota_share", 1 - share_kept), 1 - share_kept):
            raise DataError("The shares ceded and retained do not add to 1. Give only one of them.")
    if large_claims is not None:
        claims = found["large_claims"] = _claims_in(large_claims, notes)
        for m, totals in sides["gross"].items():
            if m in claims and np.array_equal(np.ravel(totals), claims[m]):
                raise DataError(
                    "The table of large claims is the table of each year's totals. A retention "
                    "applies to single occurrences: list those in a table of their own."
                )
    result = net_of_reinsurance(**sides, **found)
    return replace(result, warnings=(*warn_of(notes), *result.warnings))


TECHNIQUES = (
    Technique(
        name="reinsurance",
        title="Reinsurance, from amounts by year",
        run=_run,
        needs=(),
        takes=(*GROSS, *CEDED, *NET, *CDFS, PAID_FACTORS.shaped("to ultimate"), *TERMS),
        settings=(TOGETHER,),
        example=Example(
            """Accident year | Paid claims | Reported claims | Ultimate claims | Stop-loss limit
2022 | 5,200 | 6,400 | 6,800 | 4,500
2023 | 3,000 | 4,800 | 6,400 | 4,500
2024 | 1,200 | 3,200 | 6,000 | 5,000

Quota share ceded: 25%
The stop-loss applies after the quota share. Calculate the net IBNR and net unpaid claims."""
        ),
    ),
    Technique(
        name="reinsurance_from_triangles",
        title="Reinsurance, from triangles",
        run=_run,
        needs=(REPORTED,),
        takes=(
            *(side[0].shaped("triangle") for side in (CEDED, NET)),
            *(side[1] for side in (GROSS, CEDED, NET)),
            *(REPORTED_FACTORS, NET_FACTORS, *TERMS),
        ),
        settings=(
            TAIL,
            replace(TAIL, name="net_tail", label="Net tail factor"),
            *AVERAGING[:2],
            ROUND_FACTORS,
        ),
        example=Example(
            """Gross reported claims
Accident year | 12 | 24 | 36
2022 | 2,000 | 3,000 | 3,600
2023 | 2,200 | 3,300
2024 | 2,500

Ceded reported claims
Accident year | 12 | 24 | 36
2022 | 100 | 340 | 674
2023 | 200 | 500
2024 | 100

Calculate the gross, net and ceded IBNR."""
        ),
    ),
    Technique(
        name="excess_of_loss",
        title="Reinsurance, from a list of large claims",
        run=_run,
        needs=(
            Given("large_claims", "Individual large claims", "records"),
            Given("retention", "Retention", "by origin", ("Per occurrence excess retention",)),
        ),
        takes=(
            Given("layer", "Reinsurance limit", "by origin", ("Excess limit",), argument="limit"),
            *GROSS,
            *CDFS,
            *TERMS,
        ),
        settings=(TOGETHER,),
        example=Example(
            """Accident year | Reported claims | Net reported CDF
2023 | 5,400 | 1.100
2024 | 3,900 | 1.500

Individual large claims
Claim | Accident year | Reported
A | 2023 | 900
B | 2023 | 1,800
C | 2024 | 650

Retention: 500
Reinsurance limit: 1,000
Calculate the net IBNR."""
        ),
    ),
)
