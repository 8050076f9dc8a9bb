"""The one reader of columns by year, which all the techniques use."""

import numpy as np
import pandas as pd
import pytest

import course_lib as cl
from course_lib.methods.steps.columns import column, every_year, not_negative, one_each, some_years

YEARS = (2023, 2024)
TRIANGLE = cl.Triangle.from_cumulative([[1, 5], [7]], YEARS)


@pytest.mark.parametrize(
    "values",
    [[5, 7], {"2024": 7, 2023: 5}, pd.Series([5, 7]), pd.Series([7, 5], [2024, 2023]), TRIANGLE],
)
def test_every_container_gives_the_same_column(values):
    assert every_year(values, YEARS, "paid claims").tolist() == [5, 7]
    assert [*column(values, YEARS, "paid claims").items()] == [(2023, 5), (2024, 7)]


def test_blanks_other_years_and_signs():
    np.testing.assert_equal(some_years([None, 7], YEARS, "ratio"), [np.nan, 7])
    assert one_each({2022: 1, 2023: -5, 2024: 7}, YEARS, "ultimate").tolist() == [-5, 7]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (TRIANGLE, "that is a triangle"),
        (5, "there are 2 years, but one figure"),
        ([5, -7], "the figure for 2024 is negative"),
        ([5, "many"], "the figure for 2024 is 'many'"),
        ({2023: 5}, "there is no figure for 2024"),
        ({2023: 5, "2023": 6, 2024: 7}, "a year is given twice"),
    ],
)
def test_bad_input(values, words):
    with pytest.raises(cl.DataError, match=f"Ultimate count: {words}"):
        not_negative(values, YEARS, "ultimate count")
