"""Unallocated expenses: one technique for each way of measuring a year's claims work."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.errors import DataError, warn_of
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.lessons.kit import givens
from course_lib.lessons.kit.givens import CASE, PAID_FACTORS, REPORTED, ULTIMATE
from course_lib.lessons.kit.settings import Setting, plain_number
from course_lib.lessons.kit.technique import Example, Given, Technique
from course_lib.methods.steps.checks import require_share
from course_lib.methods.steps.columns import every_year, years_of
from course_lib.methods.ulae import HEADINGS, TITLES, ulae

PAID_ULAE = Given("paid_ulae", "Paid ULAE", "by origin", ("ULAE",), help="by calendar year")
PAID = Given("calendar_paid", "Calendar year paid claims", "by origin", argument="paid")
INCURRED = replace(
    Given("calendar_incurred", "Calendar year incurred claims", "by origin", argument="incurred"),
    headings=("Incurred claims including IBNR",),
    help="paid, plus the changes in case outstanding and IBNR",
)
RATIO = replace(
    Given("ulae_ratio", "Selected ULAE ratio", "figure", kind="rate", argument="ratio"),
    headings=("Ratio of paid ULAE to paid claims", "Paid-to-paid ratio"),
)
HELD = (
    Given("ibnr", "Total IBNR", "by origin", help="with any IBNER"),
    Given("pure_ibnr", "Pure IBNR", "by origin"),
    Given("ibner", "IBNER", "by origin", help="development on known claims"),
    *(
        Given(name, f"{part}, share of {whole}", "figure", others, "rate")
        for name, part, whole in (
            ("pure_share", "Pure IBNR", "total IBNR"),
            ("ibner_share", "IBNER", "total IBNR"),
            ("pure_of_latest", "Pure IBNR", "the latest year's ultimate"),
        )
        for same in [(part, part.replace("Pure IBNR", "Unreported"))]
        for others in [tuple(f"{p} {of} {whole}" for p in same for of in ("of", "as a % of"))]
    ),
)
OPENING, MAINTAINING, CLOSING = (
    Given(f"{name}_share", f"Share of work in {name}", "figure", others, "rate", argument=name)
    for name, done in (("opening", "opened"), ("maintaining", "maintained"), ("closing", "closed"))
    for others in [tuple(f"{of} {when}" for of in ("Work", "ULAE") for when in (name, done))]
)
AVERAGING = (
    Setting("ulae_average", "Average", "of the years' ratios", choices=("volume", "simple")),
    Setting("latest_years", "Latest years", "how many years' ratios to average", plain_number),
)
COVER = Setting(
    "cover", "Cover", "claims-made has no pure IBNR", choices=("occurrence", "claims-made")
)
BALANCES = Setting(
    "balances",
    "Case and IBNR columns are",
    "added up, or balances of which the last is held",
    choices=("by-origin", "year-end"),
)


def _shares(found: dict[str, Any], maintaining: float | None) -> None:
    """Settle the opening and closing shares from any that are given."""
    opening, closing = found.pop("opening", None), found.pop("closing", None)
    given = [share for share in (opening, maintaining, closing) if share is not None]
    require_share(given, "A share of the work")
    left = round(1 - sum(given), 9)
    if left < 0 or (left and len(given) == 3):
        raise DataError(f"The shares of the work add to {sum(given):.0%}. They must make 100%.")
    if opening is None and given:
        opening = left
    elif closing is None and maintaining is not None:
        closing = left
    found |= {"opening": opening, "closing": closing or 0.0}


def _balances(found: dict[str, Any], method: str, is_year_end: bool, notes: list[str]) -> None:
    """Case and IBNR by year are parts of one balance, unless they are each year's closing one."""
    names = [
        n for n in ("case", "ibnr", "pure_ibnr", "ibner") if isinstance(found.get(n), pd.Series)
    ]
    has_changes = is_year_end and {"case", "ibnr"} <= {*names}
    if has_changes and method == "kittel" and {"paid_ulae", "paid"} <= found.keys():
        incurred = (found["paid"] + (found["case"] + found["ibnr"]).diff()).dropna()
        if "incurred" not in found and len(incurred):
            found |= {"incurred": incurred, "paid_ulae": found["paid_ulae"].reindex(incurred.index)}
            since = f"from {incurred.index[0]}, the first year with opening balances"
            notes.append(f"Incurred claims are paid plus the changes in case and IBNR, {since}.")
    for name in names:
        if is_year_end:
            found[name] = found[name].iloc[-1]
        elif len(found[name]) > 1 and years_of(found.get("paid_ulae"))[-1] in found[name]:
            notes.append(
                f"{HEADINGS[name]} is added over its years, as accident or report years. If its "
                "figures are balances at each year end, choose year-end."
            )


def _run(
    method: str,
    *,
    maintaining: float | None = None,
    ibner_share: float | None = None,
    pure_of_latest: float | None = None,
    premiums: Any = None,
    loss_ratio: Any = None,
    reported: Any = None,
    cover: str = "occurrence",
    balances: str = "by-origin",
    ulae_average: str = "volume",
    latest_years: int | None = None,
    **found: Any,
) -> ExhibitResult:
    """Turn what a question gives into what `ulae` takes, and say what was assumed."""
    notes: list[str] = []
    _shares(found, maintaining)
    if "incurred" in found:
        notes.append(
            "Incurred claims are taken as given. Kittel's include the change in IBNR, so if these "
            "are only reported claims, add that change if you have it."
        )
    _balances(found, method, balances == "year-end", notes)
    if reported is not None and "ultimate" in found and "ibnr" not in found:
        years = years_of(found["ultimate"], reported)
        to_date = every_year(reported, years, "the reported claims")
        found["ibnr"] = every_year(found["ultimate"], years, "the ultimate claims") - to_date
        notes.append("Total IBNR is the ultimate claims less the reported claims.")
    if ibner_share is not None:
        require_share(ibner_share, "The share of IBNER")
        if not np.isclose(found.setdefault("pure_share", 1 - ibner_share), 1 - ibner_share):
            raise DataError("The shares of pure IBNR and IBNER do not add to 1. Give one of them.")
    if premiums is not None and loss_ratio is not None and "ultimate" not in found:
        years = years_of(premiums)
        found["ultimate"] = every_year(premiums, years, "premiums") * pd.Series(loss_ratio, years)
        notes.append("Expected ultimate claims are the premiums times the expected claim ratio.")
    if pure_of_latest is not None:
        require_share(pure_of_latest, "The share of pure IBNR")
        if "pure_ibnr" in found or not isinstance(found.get("ultimate"), pd.Series):
            raise DataError("That share needs ultimate claims by year, and no other pure IBNR.")
        found["pure_ibnr"] = pure_of_latest * found["ultimate"].iloc[-1]
        notes.append(f"Pure IBNR is {pure_of_latest:.4g} of the latest year's ultimate claims.")
    options: dict[str, Any] = {"average": ulae_average, "latest": latest_years}
    result = ulae(method=method, claims_made=cover == "claims-made", **options, **found)
    if method != "generalised" and "pure_ibnr" not in result.exhibit.columns:
        notes.append(
            "All the IBNR is taken to be for unreported claims. If it is not, give the IBNER or "
            "its share, or choose claims-made cover."
        )
    yearly: Any = [] if "ratio" in found else result.exhibit.values("yearly")
    if len(yearly := yearly[-(latest_years or 0) :]) and max(yearly) > 1.1 * min(yearly):
        shown = ", ".join(f"{ratio:.4f}" for ratio in yearly)
        notes.append(f"W averages ratios that differ: {shown}. You may want to select another.")
    return replace(result, warnings=(*warn_of(notes), *result.warnings))


def _technique(
    method: str, needs: tuple[Given, ...], takes: tuple[Given, ...], page: str
) -> Technique:
    return Technique(
        name=f"ulae_{method}",
        title=f"ULAE by {TITLES[method]}",
        run=partial(_run, method),
        needs=needs,
        takes=(*takes, RATIO, OPENING, CLOSING),
        settings=AVERAGING if method == "generalised" else (*AVERAGING, COVER, BALANCES),
        example=Example(f"{page}\nEstimate the unpaid ULAE by {TITLES[method]}."),
    )


_CASE, _BY_ORIGIN = CASE.shaped("by origin"), (*HELD, ULTIMATE, REPORTED.shaped("by origin"))
_YEARS = """Calendar year | Paid ULAE | Paid claims | Incurred claims
2022 | 500 | 4,000 | 6,000
2023 | 600 | 5,000 | 7,000
2024 | 700 | 6,000 | 8,000
"""
_PAID_ONLY = "".join(line.rpartition(" |")[0] + "\n" for line in _YEARS.splitlines())
_HELD = "\nCase outstanding: 7,000\nTotal IBNR: 4,000"

TECHNIQUES = (
    _technique("classical", (_CASE,), (PAID_ULAE, PAID, *_BY_ORIGIN), _PAID_ONLY + _HELD),
    _technique("kittel", (_CASE,), (PAID_ULAE, PAID, INCURRED, *_BY_ORIGIN), _YEARS + _HELD),
    _technique(
        "mango_allen",
        (_CASE,),
        (
            PAID_ULAE,
            Given("expected_paid", "Expected paid claims", "by origin", help="by calendar year"),
            replace(ULTIMATE, headings=("Expected ultimate claims", "Expected claims")),
            replace(PAID_FACTORS, headings=("Payment pattern",), argument="pattern"),
            *(givens.PREMIUMS, givens.LOSS_RATIO, *HELD),
        ),
        """Calendar year | Paid ULAE | Expected paid claims
2022 | 60 | 500
2023 | 130 | 1,100
2024 | 170 | 1,400
"""
        + _HELD,
    ),
    _technique(
        "generalised",
        (
            PAID_ULAE,
            PAID,
            Given("opened_cost", "Ultimate on claims reported", "by origin", argument="opened"),
            ULTIMATE,
        ),
        (
            Given("closed_cost", "Ultimate on claims closed", "by origin", argument="closed"),
            MAINTAINING,
        ),
        """Calendar year | Paid ULAE | Paid claims | Ultimate on claims reported
2022 | 380 | 2,000 | 5,000
2023 | 560 | 4,000 | 6,500
2024 | 660 | 6,000 | 7,000

Ultimate claims: 21,000
Share of work in opening: 60%""",
    ),
    _technique(
        "simplified",
        (),
        (PAID_ULAE, PAID, ULTIMATE, _CASE, *HELD),
        """Year | Paid ULAE | Paid claims | Ultimate claims
2022 | 440 | 2,000 | 6,000
2023 | 580 | 4,000 | 7,000
2024 | 720 | 6,000 | 8,000

Pure IBNR: 1,500
Share of work in opening: 60%""",
    ),
)
