import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import triangles

import course_lib as cl
from course_lib import DataError, Pattern, Triangle


@given(triangles(least=-50))
def test_cumulative_and_incremental_are_the_same_triangle(triangle):
    again = Triangle.from_incremental(triangle.incremental)
    pd.testing.assert_frame_equal(again.cumulative, triangle.cumulative)
    np.testing.assert_allclose(triangle.latest, triangle.incremental.sum(axis=1))


@pytest.mark.parametrize(
    "rows",
    [
        [[0, 5], [7]],
        [[0, 5], [7, None]],
        np.array([[0, 5], [7, np.nan]]),
        pd.DataFrame([[0, 5], [7, None]], dtype="Int64"),
    ],
)
def test_rows_come_in_any_form_and_zero_is_a_value(rows):
    np.testing.assert_array_equal(Triangle.from_cumulative(rows).values, [[0, 5], [7, np.nan]])


@pytest.mark.parametrize(
    ("rows", "origins", "message"),
    [
        ([], None, "no rows"),
        ([[1, None, 3], [1, 2], [1]], None, "Origin 0, development 1 is blank"),
        ([[1, 2, 3, 4], [1, 2], [1, 2], [1]], None, "Origin 1, development 2 is blank"),
        ([[1, "many"], [1]], None, "Origin 0, development 1 is 'many'"),
        ([[1, np.inf], [1]], None, "Origin 0, development 1 is inf"),
        ([[1, 2], [1]], [2020], "2 rows but 1 origins"),
        ([[1, 2], [1]], [2020, 2020], "appears twice"),
        ([[1, 2], [1]], [2020, 2022], "Origin 2021 has no row"),
        ([[1, 2], [1]], [2021, 2020], "oldest origin first"),
    ],
)
def test_bad_rows_are_named(rows, origins, message):
    with pytest.raises(DataError, match=message):
        Triangle.from_cumulative(rows, origins)


def test_a_triangle_and_its_results_cannot_be_changed():
    source = np.array([[100.0, 150.0], [80.0, np.nan]])
    triangle = Triangle.from_cumulative(source)
    result = cl.chain_ladder(triangle)
    source[1, 0] = 0
    for frame in (triangle.cumulative, result.projected):
        frame.iloc[:] = 0
    assert (triangle.latest[1], result.total_reserve) == (80, 40)
    with pytest.raises(ValueError, match="read-only"):
        triangle.values[0, 0] = 1
    with pytest.raises(AttributeError):
        result.method = "Other"


def test_a_label_stays_text():
    triangle = Triangle.from_cumulative([[1, 2], [1]], ["<script>a</script>", "b"])
    result = cl.chain_ladder(triangle)
    for shown in (triangle, result, cl.projection_table(result)):
        assert "<script>" not in shown._repr_html_()
        assert "&lt;script&gt;" in shown._repr_html_()


@given(st.lists(st.floats(0.5, 5), min_size=1, max_size=8), st.floats(1, 2))
def test_the_forms_of_a_pattern_agree(factors, tail):
    pattern = Pattern.from_factors(factors, tail)
    beta = pattern.cumulative_share.to_numpy()
    np.testing.assert_allclose(beta[1:] / beta[:-1], factors)
    np.testing.assert_allclose(pattern.to_ultimate * beta, 1)
    assert pattern.incremental_share.sum() == pytest.approx(1 / tail)


@pytest.mark.parametrize("factors", [1.5, [1.5, 0], [1.5, None], ["a"]])
def test_bad_factors_are_refused(factors):
    with pytest.raises(DataError, match=r"[Ff]actor"):
        Pattern.from_factors(factors)
