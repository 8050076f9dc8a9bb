"""The four papers' models. They have no working or questions: their chapters teach them."""

from typing import Any

import course_lib
from course_lib.claims.records import ClaimRecords
from course_lib.claims.split.rbns_ibnr import RbnsIbnrResult, rbns_ibnr
from course_lib.core.draws import Progress
from course_lib.core.result import ReserveResult
from course_lib.lessons.kit import settings
from course_lib.lessons.kit.lesson import ClaimMethod, Lesson, Method
from course_lib.lessons.kit.settings import Setting

MAX_DELAY = Setting(
    "max_delay", "Longest delay", "in periods from report to payment", settings.plain_number
)
WEIGHTS = Setting(
    "weights", "Weights", "of the growth rates in ibner_ibnr", choices=("paper", "volume")
)


def _neuhaus(records: ClaimRecords, progress: Progress, **given: Any) -> ReserveResult:
    return course_lib.neuhaus(records, **given)


def _larsen(
    records: ClaimRecords, period: str, basis: str, exposure: Any, **simulating: Any
) -> ReserveResult:
    model = course_lib.larsen(records, period=period, basis=basis, exposure=exposure, covariates=[])
    if "draws" in simulating:
        simulating["runs"] = simulating.pop("draws")
    return model.simulate(**simulating)


def _ibner_ibnr(
    records: ClaimRecords, period: str, exposure: Any, weights: str = "paper", **_: Any
) -> ReserveResult:
    cohorts, counts = records.cohort_triangles(period), records.triangle("reported", period)
    return course_lib.ibner_ibnr(cohorts, counts, exposure, weights=weights)


LESSON = Lesson(
    name="papers",
    title="The four papers",
    notebook="11_rbns_and_ibnr",
    methods=(
        Method(
            name="rbns_ibnr",
            title="RBNS and IBNR",
            run=lambda paid, reported, max_delay: rbns_ibnr(paid, reported, max_delay),
            result=RbnsIbnrResult,
            needs=(settings.REPORTED, MAX_DELAY),
            stops_at_last_column=False,
        ),
    ),
    claim_methods=(
        ClaimMethod(name="neuhaus", run=_neuhaus, stops_at_last_column=False),
        ClaimMethod(
            name="larsen",
            run=_larsen,
            takes=(settings.DRAWS, settings.SEED),
            on_top_of_case_estimates=("incurred",),
            assumes_level_exposure=False,
        ),
        ClaimMethod(
            name="ibner_ibnr",
            run=_ibner_ibnr,
            takes=(WEIGHTS,),
            chooses_basis=False,
            on_top_of_case_estimates=("paid", "incurred"),
        ),
    ),
)
