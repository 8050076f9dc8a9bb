"""Chapter 12's comparison with the paper's study tells the methods apart."""

from dataclasses import replace

import nbformat
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import isotonic_regression

import course_lib as cl
from course_lib.core.draws import generator
from course_lib.readers.shipped import NOTEBOOKS
from course_lib.simulate.incurred_study import draw_triangles

MODEL = cl.IncurredModel()
GRID = np.arange(-10, 21) / 100
M_METHODS = ("M", "M1", "M2")


@pytest.fixture(scope="module")
def study():
    return cl.study_incurred(MODEL, 10_000, 1, inflation=GRID)


def run_the_chapters_check(study):
    cells = nbformat.read(NOTEBOOKS / "12_ibner_and_ibnr.ipynb", as_version=4).cells
    [source] = [c.source for c in cells if c.source.startswith("# Compare the methods in pairs")]
    paper = cl.Ledger("buhlmann_schnieper_straub")
    names = {"np": np, "pd": pd, "cl": cl, "paper": paper, "study": study}
    exec(source, names)
    return names["places"]


def with_methods(study, **used):
    """The study with each named method's reserves taken from another's."""
    sound, reserves = study.reserves, study.reserves
    for name in sound.columns.unique(0):
        method, part = name.split()
        reserves[name] = sound[f"{used.get(method, method)} {part}"]
    return replace(study, _reserves=reserves)


def with_ibner_times(study, factor, methods):
    reserves = study.reserves
    for method in methods:
        reserves[f"{method} IBNER"] *= factor
        reserves[f"{method} Total"] = reserves[f"{method} IBNER"] + reserves[f"{method} IBNR"]
    return replace(study, _reserves=reserves)


def test_the_sound_study_passes_on_ninety_gaps(study):
    assert run_the_chapters_check(with_methods(study)).shape == (10, 9)


@pytest.mark.parametrize(
    ("used", "gap"),
    [
        ({"M1": "M", "M2": "M"}, "Bias, M1 IBNR − M IBNR, 1979"),
        ({"S": "M"}, "SE, M Total / S Total, 1979"),
        ({"M2": "M1"}, "Bias, M2 IBNR − M1 IBNR, 1979"),
        ({"M1": "M2", "M2": "M1"}, "Bias, M2 IBNR − M1 IBNR, 1979"),
    ],
    ids=["M for M1 and M2", "M for S", "M1 for M2", "M1 and M2 swapped"],
)
def test_one_method_in_place_of_another_is_caught(study, used, gap):
    with pytest.raises(cl.LedgerError, match=gap):
        run_the_chapters_check(with_methods(study, **used))


@pytest.mark.parametrize("factor", [0.9, 1.1])
@pytest.mark.parametrize(
    ("methods", "check"),
    [(M_METHODS, "M IBNER less the truth"), ((*M_METHODS, "True"), "True IBNER")],
    ids=["the estimates", "the truth as well"],
)
def test_an_ibner_that_is_a_tenth_out_is_caught(study, factor, methods, check):
    with pytest.raises(cl.LedgerError, match=check):
        run_the_chapters_check(with_ibner_times(study, factor, methods))


def test_m2_can_choose_inflation_by_the_sum_of_squares_of_first_sizes():
    runs = 40
    usual = cl.study_incurred(MODEL, runs, 2, inflation=GRID)
    found = cl.study_incurred(MODEL, runs, 2, inflation=GRID, m2_inflation_from="first")
    parts = found.components
    for run, (X, U) in enumerate(zip(*draw_triangles(MODEL, generator(2), runs), strict=True)):
        H = np.array([parts["λ"].iloc[run, r:].prod() for r in range(10)])
        i, r = np.nonzero(U)
        first, claims, seen = X[i, r, r], U[i, r], np.unique(r)
        Q = []
        for delta in GRID:
            g = (1 + delta) ** i
            A, W = np.bincount(r, first * g)[seen], np.bincount(r, claims * g**2)[seen]
            c = np.zeros(10)
            c[seen] = isotonic_regression(H[seen] * A / W, weights=W).x / H[seen]
            Q.append(claims @ (first / claims - c[r] * g) ** 2)
        assert parts["M2 δ"].iloc[run, 0] == GRID[np.argmin(Q)]
    changed = (found.reserves != usual.reserves).any()
    assert set(changed[changed].index.unique(0)) == {"M2 IBNR", "M2 Total"}


def test_an_unknown_reading_of_m2_is_refused():
    with pytest.raises(cl.DataError, match="Choose 'final' or 'first'"):
        cl.study_incurred(MODEL, 2, 1, m2_inflation_from="last")
