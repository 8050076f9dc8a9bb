"""The time to run the chapters from 11 on, from a cold kernel, beside the chain ladder's."""

from collections.abc import Iterator
from functools import partial

from timing import Figure, seconds

from course_lib.apps.runner import run_notebook
from course_lib.readers.shipped import NOTEBOOKS

TARGETS = {
    "11_rbns_and_ibnr": 10,
    "12_ibner_and_ibnr": 10,
    "13_tetrahedron": 15,
    "14_individual_claims": 3,
    "15_which_method": 3,
    "16_reading_the_data": 3,
    "17_trend_and_on_level": 3,
    "18_counts_and_case_reserves": 3,
    "19_berquist_sherman": 3,
    "20_recoveries_and_expenses": 3,
    "21_reserve_review": 3,
}


def measure() -> Iterator[Figure]:
    paths = [NOTEBOOKS / f"{name}.ipynb" for name in ("02_chain_ladder", *TARGETS)]
    base, *times = seconds(*(partial(run_notebook, path) for path in paths), repeats=3)
    for (name, target), taken in zip(TARGETS.items(), times, strict=True):
        detail = f"{taken:.1f} s against {base:.1f} s"
        yield Figure(f"{name}: times as long as chapter 2", taken / base, detail, at_most=target)
