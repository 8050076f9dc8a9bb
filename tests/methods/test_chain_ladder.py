import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import raa, triangles

import course_lib as cl
from course_lib import DataError, ReservingWarning, Triangle

SMALL = Triangle.from_cumulative([[100, 150, 165], [200, 340], [50]], [2021, 2022, 2023])


def test_raa_agrees_with_r_chainladder():
    assert cl.chain_ladder(raa()).total_reserve == pytest.approx(52_135.23, abs=0.005)


@given(triangles())
def test_reserves_agree_with_a_cell_by_cell_loop(triangle):
    rows = [list(row[~np.isnan(row)]) for row in triangle.values]
    seen = [row[:] for row in rows]
    for j in range(triangle.shape[1] - 1):
        pairs = [row[j : j + 2] for row in seen if len(row) > j + 1]
        factor = sum(b for _, b in pairs) / sum(a for a, _ in pairs)
        rows = [row if len(row) > j + 1 else [*row, row[j] * factor] for row in rows]
    np.testing.assert_allclose(cl.chain_ladder(triangle).projected, rows)


def test_an_overdue_tail_is_paid_in_the_next_period():
    result = cl.chain_ladder(Triangle.from_cumulative([[100, 200]] * 5 + [[100]]), tail=1.1)
    assert result.cash_flows.tolist() == pytest.approx([5 * 20 + 100, 20])
    assert result.present_value(0.25, timing=1) == pytest.approx(200 / 1.25 + 20 / 1.25**2)


def test_yearly_origins_that_develop_by_quarter_are_discounted_by_quarter():
    triangle = Triangle.from_cumulative([[10, 20, 30, 40, 50, 60], [20, 40]], [2023, 2024])
    by_hand = sum(20 / 1.1 ** (months / 12) for months in (1.5, 4.5, 7.5, 10.5))
    assert cl.chain_ladder(triangle).present_value(0.1) == pytest.approx(by_hand)


@given(triangles(), st.floats(1, 1.5))
def test_cash_flows_add_to_the_reserve_and_discount_to_its_value(triangle, tail):
    result = cl.chain_ladder(triangle, tail=tail)
    flows = result.cash_flows.to_numpy()
    assert flows.sum() == pytest.approx(result.total_reserve)
    discounted = sum(flow / 1.05 ** (k + 0.5) for k, flow in enumerate(flows))
    assert result.present_value(0.05) == pytest.approx(discounted)


@given(triangles(least=-20, most=20))
def test_zeros_and_recoveries_give_finite_numbers_or_a_named_cause(triangle):
    try:
        with warnings.catch_warnings(action="ignore", category=ReservingWarning):
            result = cl.chain_ladder(triangle)
    except DataError as error:
        assert "cannot be estimated" in str(error)
    else:
        assert np.isfinite(result.summary()).all(axis=None)


@pytest.mark.parametrize(
    ("options", "factors", "tail"),
    [
        ({}, [490 / 300, 1.1], 1),
        ({"average": "simple"}, [1.6, 1.1], 1),
        ({"exclude": [(2022, 0)]}, [1.5, 1.1], 1),
        ({"factors": [2, None]}, [2, 1.1], 1),
        ({"factors": {1: 1.2}, "tail": 1.05}, [490 / 300, 1.2], 1.05),
        ({"factors": cl.Pattern.from_factors([2, 1.5], 1.1)}, [2, 1.5], 1.1),
    ],
)
def test_judgement(options, factors, tail):
    ultimate = cl.chain_ladder(SMALL, **options).ultimate
    expected = np.array([165, 340 * factors[1], 50 * factors[0] * factors[1]]) * tail
    np.testing.assert_allclose(ultimate, expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"factors": [2]}, "needs 2 factors"),
        ({"factors": {5: 2}}, "no factor 5"),
        ({"tail": 0}, "tail factor"),
        ({"average": "median"}, "volume, simple, medial"),
        ({"exclude": [(2023, 0)]}, "no link ratio"),
        ({"exclude": [(1999, 0)]}, "no origin 1999"),
        ({"exclude": [(2021, 1)]}, "Every link ratio"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(DataError, match=message):
        cl.chain_ladder(SMALL, **options)


def test_a_zero_is_a_value():
    triangle = Triangle.from_cumulative([[0, 100, 110], [100, 200], [50]])
    with pytest.warns(
        ReservingWarning, match="starts from 0: origin 0 from 0 to 1.*leave it blank"
    ):
        assert cl.chain_ladder(triangle).total_reserve == pytest.approx(135)
    with pytest.warns(ReservingWarning, match="origin 0 from 0 to 1"):
        simple = cl.chain_ladder(triangle, average="simple")
    assert simple.warnings[0] in repr(simple)


def test_a_later_origins_start_from_zero_is_noted_with_the_result():
    result = cl.chain_ladder(Triangle.from_cumulative([[100, 150, 165], [0, 176], [120]]))
    assert "starts from 0: origin 1 from 0 to 1" in repr(result)
    assert not cl.chain_ladder(Triangle.from_cumulative([[100, 150, 165], [0, 0], [120]])).warnings


def test_quarterly_cash_flows_are_dated_and_discounted_by_quarter():
    result = cl.chain_ladder(Triangle.from_cumulative([[100, 150], [80]], ["2023Q3", "2023Q4"]))
    assert result.cash_flows.to_dict() == {"2024Q1": 40}
    assert result.present_value(0.1) == pytest.approx(40 / 1.1**0.125)


def test_expected_loss_ratio_is_expected_cost_less_paid():
    with pytest.warns(ReservingWarning, match="negative for origin 2022"):
        result = cl.expected_loss_ratio(SMALL, {2023: 500, 2022: 400, 2021: 250}, 0.8)
    assert result.reserve.tolist() == pytest.approx([35, -20, 350])
    assert result.cash_flows.sum() == pytest.approx(365)
    with pytest.raises(DataError, match="premium is given for 2"):
        cl.expected_loss_ratio(SMALL, [1, 2], 0.8)


@given(st.lists(st.floats(-0.1, 0.3), min_size=6, max_size=6))
def test_adjusting_with_the_true_index_recovers_the_true_reserve(rates):
    calendar = np.add.outer(range(4), range(4))
    index = cl.inflation_index(rates)
    payments = np.outer([9, 11, 10, 14], [4, 3, 2, 1]) * index.to_numpy()[calendar]
    seen = Triangle.from_incremental(np.where(calendar > 3, np.nan, payments))
    result = cl.inflation_adjusted_chain_ladder(seen, index)
    np.testing.assert_allclose(result.ultimate, payments.sum(axis=1))


def test_a_short_index_is_refused():
    with pytest.raises(DataError, match="Give Q_0 to Q_4"):
        cl.inflation_adjusted_chain_ladder(SMALL, [100, 102, 104])
