"""The batch gives what `mack` gives one triangle at a time, fallbacks and refusals included."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import cas_paid, quarterly_columns, quietly

import course_lib as cl
from course_lib import mack_totals


def assert_same_as_a_loop(triangles):
    with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
        totals = mack_totals(triangles)
    assert list(totals.index) == list(triangles)
    for triangle, (*figures, fallback, refusal) in zip(
        triangles.values(), totals.itertuples(index=False), strict=True
    ):
        try:
            fit = quietly(cl.mack, triangle)
        except cl.DataError as error:
            assert refusal == str(error) and np.isnan(figures).all() and not fallback
            continue
        errors = [fit.total_process_sd, fit.total_estimation_sd, fit.total_standard_error]
        np.testing.assert_allclose(figures, [fit.total_reserve, *errors], rtol=1e-9, atol=1e-8)
        assert (fallback, refusal) == (bool(fit.warnings), ""), triangle


def test_every_cas_triangle():
    assert_same_as_a_loop(cas_paid())


@st.composite
def sparse_triangles(draw):
    """Often with zeros, and at times with more origins than columns, or with a late start."""
    columns = draw(st.integers(1, 5))
    origins = columns + draw(st.integers(0, 2))
    missing = draw(st.integers(0, min(2, origins - 1, columns - 1)))
    amounts = st.sampled_from([0, 0, 1, 5, 7, 20, 35])
    rows = [
        [draw(amounts) if i + j >= missing else None for j in range(min(columns, origins - i))]
        for i in range(origins)
    ]
    return cl.Triangle.from_cumulative(rows)


@settings(max_examples=150)
@given(st.lists(sparse_triangles(), min_size=1, max_size=6))
def test_mixed_shapes_with_zeros(triangles):
    assert_same_as_a_loop(dict(enumerate(triangles)))


def test_sound_triangles_give_no_warning():
    totals = mack_totals([cl.load_triangle("hardy_2_1")])
    assert round(totals.loc[0, "reserve"]) == 6648


def test_columns_that_are_shorter_than_the_origins():
    assert_same_as_a_loop({"quarterly": quarterly_columns()})


def test_one_warning_names_the_fallbacks_and_the_refusals():
    rows = {"zero": [[100, 140], [100, 160], [0]], "negative": [[100, 140], [100, 160], [-1]]}
    with pytest.warns(cl.ReservingWarning, match=r"fallback.*: zero\. 1 of the 2 .*: negative\."):
        mack_totals({name: cl.Triangle.from_cumulative(r) for name, r in rows.items()})


def test_no_triangles_give_no_rows():
    assert mack_totals([]).empty


@pytest.mark.parametrize(
    ("given_as", "message"),
    [(cl.load_triangle("raa"), "For one triangle"), ({"a": [[1]]}, r"triangles\['a'\]` is a list")],
)
def test_what_is_not_many_triangles_is_refused(given_as, message):
    with pytest.raises(cl.DataError, match=message):
        mack_totals(given_as)
