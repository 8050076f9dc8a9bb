"""Each slip is made here by hand, and `diagnose` must name it."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from results import HARDY, INDEX, PAID, PREMIUMS, QUARTERS, RESULTS
from samples import triangles

import course_lib as cl
from course_lib.apps.diagnose import quantities
from course_lib.readers.number_formats import read_figure

C = HARDY.cumulative.to_numpy()
LADDER = cl.chain_ladder(HARDY)


def factors(c):
    return np.array([c[: 9 - j, j + 1].sum() / c[: 9 - j, j].sum() for j in range(9)])


def reserve(c=C, f=None, shift=0):
    f = factors(c) if f is None else f
    return sum(c[i, 9 - i] * (f[max(9 - i + shift, 0) :].prod() - 1) for i in range(1, 10))


BETA = np.array([1 / factors(C)[9 - i :].prod() for i in range(10)])
SIMPLE = np.nanmean(C[:, 1:] / C[:, :-1], axis=0)
WHOLE = np.nansum(C[:, 1:], axis=0) / np.nansum(C[:, :-1], axis=0)
FLOWS = LADDER.cash_flows.to_numpy()
PRIOR = 0.85 * PREMIUMS
BF, MACK = cl.bornhuetter_ferguson(HARDY, PRIOR), cl.mack(HARDY)
INFLATED = cl.inflation_adjusted_chain_ladder(PAID, INDEX)
ERROR = {"quantity": "standard error"}


@pytest.mark.parametrize(
    ("result", "figure", "options", "slip"),
    [
        (LADDER, "86,837", {}, "ultimate for reserve"),
        (LADDER, "11,413", {"origin": 9}, "ultimate for reserve"),
        (LADDER, "6,648", {"quantity": "ultimate"}, "reserve for ultimate"),
        (LADDER, round(reserve(f=SIMPLE)), {}, "simple for weighted average"),
        (LADDER, round(reserve(f=SIMPLE.round(4))), {}, "simple for weighted average"),
        (LADDER, round(reserve(f=WHOLE)), {}, "latest amount left in the denominator"),
        (LADDER, round(reserve(shift=1)), {}, "development year off by one"),
        (LADDER, round(reserve(shift=-1)), {}, "development year off by one"),
        (LADDER, round(reserve(np.diff(C, prepend=0))), {}, "incremental read as cumulative"),
        (LADDER, round(reserve(C.cumsum(axis=1))), {}, "cumulative read as incremental"),
        (cl.chain_ladder(HARDY, average="simple"), 6648, {}, "weighted for simple average"),
        (cl.chain_ladder(HARDY, tail=1.01), 6648, {}, "tail factor left out"),
        (
            LADDER,
            round(FLOWS @ 1.05 ** -np.arange(1.0, 10)),
            {"rate": 0.05},
            "year-end for mid-year discounting",
        ),
        (LADDER, 6648, {"rate": 0.05}, "no discounting"),
        (LADDER, 6277, {"rate": 0.05, "timing": 1}, "mid-year discounting"),
        (
            cl.chain_ladder(QUARTERS),
            round(sum(20 * 1.1 ** -(t + 0.5) for t in range(4)), 1),
            {"rate": 0.1},
            "annual rate used for each period",
        ),
        (BF, round(BETA @ PRIOR), {}, "β for 1 − β"),
        (BF, 6648, {}, "chain ladder for credibility"),
        (BF, round(PRIOR.sum() - 80189), {}, "prior less paid"),
        (INFLATED, round(cl.chain_ladder(PAID).total_reserve), {}, "inflation ignored"),
        (INFLATED, round(INFLATED.real.total_reserve), {}, "future inflation left out"),
        (MACK, "644,617", ERROR, "variance for standard deviation"),
        (
            cl.poisson_model(HARDY),
            6648,
            {"quantity": "process s.d."},
            "variance for standard deviation",
        ),
        (MACK, "787.1", ERROR, "covariance left out"),
        (MACK, "732.0", ERROR, "estimation error left out"),
        (MACK, "974.1", {**ERROR, "origin": 9}, "standard deviations added"),
        (
            MACK,
            "274.66",
            {"quantity": "process s.d.", "origin": 9},
            "process and estimation error swapped",
        ),
        (cl.calendar_year_test(HARDY), "0.2464", {}, "one-sided for two-sided"),
    ],
)
def test_the_slip_is_named(result, figure, options, slip):
    found = cl.diagnose(result, figure, **options)
    assert (found.verdict, found.slip, found.accepted) == ("slip", slip, False)
    assert slip in found.message


@pytest.mark.parametrize(
    ("result", "figure", "options"),
    [
        (LADDER, "6,648", {}),
        (LADDER, 6647.69, {}),
        (LADDER, LADDER.total_reserve, {}),
        (LADDER, "$ 6 277", {"rate": 0.05}),
        (LADDER, 3, {"origin": 1}),
        (BF, 7026, {}),
        (MACK, "802,9", ERROR),
        (cl.calendar_year_test(HARDY), "49.28%", {}),
    ],
)
def test_hardys_answers_are_right(result, figure, options):
    assert cl.diagnose(result, figure, **options).verdict == "right"


@pytest.mark.parametrize(
    ("result", "figure", "words"),
    [
        (LADDER, round(reserve(f=factors(C).round(3))), "factors rounded to 3 decimals"),
        (LADDER, round(reserve(f=factors(C).round(2))), "factors rounded to 2 decimals"),
        (BF, round((1 - BETA.round(2)) @ PRIOR), "β rounded to 2 decimals"),
        (INFLATED, "1,926,174", "index from 100 rounded to 1 decimal"),
        (LADDER, "6,600", "nearest 100"),
    ],
)
def test_the_rounding_is_named(result, figure, words):
    found = cl.diagnose(result, figure)
    assert found.verdict == "rounding" and words in found.message


@pytest.mark.parametrize("figure", [5000, "7,000", 6700, -6648, 0, "1e300"])
def test_a_figure_that_nothing_explains(figure):
    found = cl.diagnose(LADDER, figure)
    assert (found.verdict, found.slip) == ("unknown", None)
    assert found.message.endswith("The reserve is 6,647.69.")


def test_zero_is_not_a_small_answer_rounded():
    assert not cl.diagnose(cl.calendar_year_test(HARDY), 0).accepted


@pytest.mark.parametrize("name", RESULTS)
def test_every_quantity_of_every_method(name):
    result = RESULTS[name]()
    for quantity in quantities(result):
        options = {"quantity": quantity, "rate": 0.04 if quantity == "present value" else None}
        for origin in (None, result.triangle.origins[-1]):
            answer = cl.diagnose(result, 1, origin=origin, **options).answer
            assert cl.diagnose(result, answer, origin=origin, **options).verdict == "right"
            assert not cl.diagnose(result, 1.3 * answer, origin=origin, **options).accepted


@given(triangles(least=-3, most=6))
def test_slips_that_would_divide_by_zero_are_passed_over(triangle):
    for method in (cl.chain_ladder, cl.mack, lambda t: cl.bornhuetter_ferguson(t, 20)):
        try:
            with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
                result = method(triangle)
        except cl.DataError:
            continue
        assert cl.diagnose(result, result.total_reserve).verdict == "right"
        assert cl.diagnose(result, 1e12, rate=0.1).verdict == "unknown"


@pytest.mark.parametrize("figure", ["", "abc", "1,2,3", "nan", None, float("inf"), True, [1]])
def test_what_is_not_a_figure(figure):
    with pytest.raises(cl.DataError, match="number"):
        read_figure(figure)


def test_options_that_do_not_fit_are_named():
    with pytest.raises(cl.DataError, match="reserve, ultimate, present value"):
        cl.diagnose(LADDER, 1, **ERROR)
    with pytest.raises(cl.DataError, match="`rate`"):
        cl.diagnose(LADDER, 1, quantity="present value")
