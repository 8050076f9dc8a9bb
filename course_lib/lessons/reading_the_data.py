"""Chapter 16's record: kinds of year, the development technique and the diagnostic triangles."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from course_lib.claims.aggregation import KINDS, ClaimsByYearResult, claims_by_year
from course_lib.claims.transactions import AMOUNTS, role_of
from course_lib.core.arrays import is_list
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit import givens, settings
from course_lib.lessons.kit.lesson import CAS5, Lesson
from course_lib.lessons.kit.settings import Setting
from course_lib.lessons.kit.technique import Example, Given, Technique
from course_lib.methods.development_technique import (
    BASES,
    DevelopmentResult,
    development_technique,
)
from course_lib.methods.diagnostic_triangles import DiagnosticsResult, diagnostic_triangles
from course_lib.methods.on_level import on_level_factors
from course_lib.readers.number_formats import is_blank, is_dash, read_number


def _by_year(
    transactions: pd.DataFrame, valued_at: str | None = None, kind_of_year: str = "all"
) -> ClaimsByYearResult:
    """The cells come as text. Among amounts, a dash is 0."""

    def read(cell: Any, is_amount: bool) -> Any:
        text = "" if pd.isna(cell) else str(cell).strip()
        if is_blank(text):
            return 0.0 if is_amount and is_dash(text) else None
        value = read_number(text) if is_amount else None
        return text if value is None else value

    amounts = [role_of(name) in (*AMOUNTS, "opening case") for name in transactions]
    cells = [[*map(read, row, amounts)] for row in transactions.to_numpy()]
    rows = pd.DataFrame(cells, columns=transactions.columns, dtype=object)
    date = f"{valued_at}-12-31" if valued_at and len(valued_at) == 4 else valued_at
    result = claims_by_year(rows, date, by=None if kind_of_year == "all" else kind_of_year)
    if valued_at:
        return result
    note = (
        f"The valuation date is taken as {result.valuation_date.date()}. If the question asks "
        "about another date, type that."
    )
    return replace(result, warnings=(*result.warnings, note))


def _link(triangle: Triangle, origin: str, step: str) -> tuple[str, int]:
    """A typed link ratio as (origin, j). Its step is a column's number, or its ages in months."""
    ages = ages_in_months(triangle)
    columns = triangle.links[triangle.row_of(origin)].nonzero()[0].tolist()
    spans = {j: f"{ages[j]}-{ages[j + 1]}" for j in columns}
    for j, span in spans.items():
        if "-".join(re.findall(r"\d+", step)) in (str(j), span):
            return origin, j
    own = listed(f"{origin}:{span}" for span in spans.values()) or "none"
    raise DataError(f"Origin {origin} has no link ratio {step} to leave out. It has: {own}.")


def _development(**found: Any) -> DevelopmentResult:
    """Triangles, of which one may be only its latest amounts."""
    shape = found.get("reported") or found.get("paid")
    if shape is None:
        raise DataError(
            "There is no triangle of paid or reported claims. For latest amounts with their CDFs, "
            f"choose “{FROM_CDFS.title}” (development_from_cdfs)."
        )
    notes = []
    if "exclude" in found:
        found["exclude"] = [_link(shape, *link) for link in found["exclude"]]
    if {"tail", *BASES} <= found.keys():
        tail = found.pop("tail")
        sharing = [basis for basis in BASES if f"{basis}_tail" not in found]
        found |= {f"{basis}_tail": tail for basis in sharing}
        advice = " A paid tail is usually the longer, and you can type each triangle's own."
        notes.append(
            f"The tail factor, {tail:g}, is used for {' and '.join(sharing) or 'no'} claims."
            + advice * ("paid" in sharing)
        )
    for basis in BASES:
        column = found.pop(f"{basis}_to_date", None)
        if basis in found:
            continue
        if column is not None and (is_list(column) or len(shape.origins) == 1):
            found[basis] = column
        elif column is not None:
            notes.append(f"The one figure for {basis} claims is not used. Type it with its year.")
        pattern = found.pop(f"{basis}_factors", None)
        if pattern is not None and basis in found:
            cdfs = pattern.unfolded.lambdas
            if len(cdfs) < shape.shape[1]:
                raise DataError(f"The {basis} factors stop before the oldest origin's age.")
            found[f"{basis}_cdf"] = shape.as_series(cdfs[shape.ages], "CDF")
        elif pattern is not None:
            notes.append(f"The {basis} factors are not used, as there are no {basis} claims.")
    result = development_technique(**found)
    for basis in BASES:
        if (ladder := getattr(result, basis)) and not ladder.estimate.selected.all():
            average, latest = ladder.estimate.average, ladder.estimate.latest
            years = f"the latest {latest}" if latest else "all the"
            kept = " that are not left out" * bool(ladder.estimate.excluded.any())
            notes.append(
                f"The {basis} factors are the {average.replace('volume', 'volume-weighted')} "
                f"average of {years} link ratios{kept}, with "
                + ("no tail" if ladder.pattern.tail == 1 else f"a tail of {ladder.pattern.tail:g}")
                + ". If the question or your judgement says otherwise, type your selection."
            )
            if shape.period != "year" and not ladder.estimate.excluded.any():
                notes.append(_SEASONS)
    return replace(result, warnings=(*result.warnings, *dict.fromkeys(notes)))


_SEASONS = (
    "The averages pool all the seasons. If their link ratios differ, work one season at a time: "
    "leave out the other seasons' link ratios, as 2023H1:6-12, and read only that season's rows."
)


def _from_cdfs(**found: Any) -> DevelopmentResult:
    if not {"paid_cdf", "reported_cdf"} & found.keys():
        raise DataError(
            "There are no selected factors. Type the paid or reported factors with any tail, as "
            "12-24:1.5, 24-ult:1.05. If the page has link ratios, average each column first. If it "
            f"has a triangle of claims, choose “{DEVELOPMENT.title}”."
        )
    return development_technique(**found)


def _diagnostics(**found: Any) -> DiagnosticsResult:
    notes = []
    dated, earned = found.pop("rate_changes", None), found.pop("earned_changes", None)
    has_changes = dated is not None or earned is not None
    if has_changes and ("premiums" not in found or {"on_level", "on_level_premiums"} & {*found}):
        notes.append("The rate changes are not used, as there is no premium to put on level.")
    elif has_changes:
        if dated is not None and earned is not None:
            raise DataError("There are rate changes by date and by year. Keep one of the two.")
        if not isinstance(found["premiums"], pd.Series):
            raise DataError("There is one figure for the premium. Give one for each year.")
        found["on_level"] = on_level_factors(found["premiums"].index, dated, earned=earned).factors
        notes.append(
            "The premiums are put at the latest rates, "
            + (
                "with each change taken as fully earned in its year."
                if dated is None
                else "for annual policies that are written evenly."
            )
            + " If that is not so, type the on-level factors."
        )
    if "on_level_premiums" in found:
        found.pop("on_level", None)
        found["premiums"] = found.pop("on_level_premiums")
    elif "premiums" in found and "on_level" not in found:
        notes.append(
            "The premiums are used as they stand. If rates have changed, type on-level factors: "
            "otherwise a rise in rates looks like a fall in claims."
        )
    result = diagnostic_triangles(**found)
    return replace(result, warnings=(*result.warnings, *notes))


BY_YEAR = Technique(
    name="claims_by_year",
    title="Calendar, accident, policy and report years",
    run=_by_year,
    needs=(Given("transactions", "Claim transactions", "records"),),
    settings=(
        Setting("valued_at", "Valuation date", "such as 2024-12-31"),
        Setting("kind_of_year", "Kind of year", "to add up by", choices=("all", *KINDS)),
    ),
    example=Example(
        """\
Claim,Policy date,Accident date,Report date,Transaction date,Payment,Ending case
A,2022-07-01,2022-10-15,2022-11-20,2022-11-20,0,6000
,,,,2023-04-10,2000,5000
,,,,2024-02-01,5500,0
B,2022-10-01,2023-03-05,2023-03-20,2023-03-20,1000,3000
,,,,2024-08-15,500,4000
C,2023-04-01,2023-12-20,2024-01-10,2024-01-10,0,2500
,,,,2024-09-30,2000,0
""",
        {"valued_at": "2024-12-31"},
    ),
)

_PAID_AND_REPORTED = """\
Cumulative paid claims
Accident year,12,24,36
2022,400,900,1140
2023,420,945
2024,441

Cumulative reported claims
Accident year,12,24,36
2022,900,1110,1200
2023,945,1200
2024,1040
"""
_PAID_TO_DATE, _REPORTED_TO_DATE = (g.shaped("by origin") for g in (givens.PAID, givens.REPORTED))

DEVELOPMENT = Technique(
    name="development_technique",
    title="Development technique, from triangles",
    run=_development,
    needs=(),
    takes=(
        givens.PAID,
        givens.REPORTED,
        replace(_PAID_TO_DATE, name="paid_to_date", label="Paid claims to date"),
        replace(_REPORTED_TO_DATE, name="reported_to_date", label="Reported claims to date"),
        givens.PAID_FACTORS,
        givens.REPORTED_FACTORS,
    ),
    settings=(
        settings.TAIL,
        replace(settings.TAIL, name="paid_tail", label="Paid tail factor"),
        replace(settings.TAIL, name="reported_tail", label="Reported tail factor"),
        *settings.AVERAGING,
        settings.ROUND_FACTORS,
    ),
    example=Example(_PAID_AND_REPORTED, {"paid_tail": "1.06", "reported_tail": "1.01"}),
)

_CDF_HELP = "CDFs, oldest year first; or 12-24:1.5, 24-ult:1.1"
FROM_CDFS = Technique(
    name="development_from_cdfs",
    title="Development technique, from latest amounts and CDFs",
    run=_from_cdfs,
    needs=(),
    takes=(
        _PAID_TO_DATE,
        _REPORTED_TO_DATE,
        *(
            replace(given, shape="to ultimate", argument=f"{given.of}_cdf", help=_CDF_HELP)
            for given in (givens.PAID_FACTORS, givens.REPORTED_FACTORS)
        ),
    ),
    example=Example(
        """\
Accident year,Paid claims,Reported claims,Paid CDF,Reported CDF
2022,5200,6000,1.200,1.050
2023,3600,5500,1.800,1.200
2024,1500,4200,4.500,1.600
"""
    ),
)

DIAGNOSTICS = Technique(
    name="diagnostic_triangles",
    title="Diagnostic triangles",
    run=_diagnostics,
    needs=(),
    takes=(
        givens.PAID,
        givens.REPORTED,
        givens.CASE,
        givens.REPORTED_COUNTS,
        givens.CLOSED_COUNTS,
        givens.OPEN_COUNTS,
        givens.AVERAGE_PAID,
        givens.AVERAGE_CASE,
        givens.PREMIUMS,
        givens.ON_LEVEL,
        givens.ON_LEVEL_PREMIUMS,
        *givens.RATE_CHANGES,
        givens.ULTIMATE_COUNTS,
        givens.SEVERITY_TREND,
    ),
    example=Example(
        _PAID_AND_REPORTED
        + """
Closed claim counts
Accident year,12,24,36
2022,50,85,98
2023,50,85
2024,50

Reported claim counts
Accident year,12,24,36
2022,90,100,100
2023,90,100
2024,90

The annual severity trend is 5%.
"""
    ),
)

LESSON = Lesson(
    name="reading-the-data",
    title="Reading the data",
    notebook="16_reading_the_data",
    exams=(CAS5,),
    techniques=(BY_YEAR, DEVELOPMENT, FROM_CDFS, DIAGNOSTICS),
)
