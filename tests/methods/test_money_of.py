"""The inflation-adjusted chain ladder in one period's money."""

import numpy as np
import pytest
from arithmetic import check_lines
from hypothesis import given
from hypothesis import strategies as st
from samples import triangles

import course_lib as cl
from course_lib.methods.inflation import rates_needed

adjusted = cl.inflation_adjusted_chain_ladder
PAID = cl.Triangle.from_incremental([[100, 55, 24], [110, 72], [120]], [2022, 2023, 2024])
INDEX = [100, 110, 120, 150, 160]


@pytest.mark.parametrize(("year", "rates"), [(2022, 2), (2024, 2), (2025, 3), (2026, 4)])
def test_by_hand_with_no_more_rates_than_it_needs(year, rates):
    # In 2022's money the payments are 100, 50, 20 / 100, 60 / 100.
    scale = INDEX[year - 2022] / 100
    result = adjusted(PAID, INDEX[: rates + 1], money_of=year)
    assert rates_needed(PAID, year) == rates and result.money_of == year
    assert result.triangle.latest.to_numpy() == pytest.approx(scale * np.array([170, 160, 100]))
    ultimates = np.array([170, 160 * 170 / 150, 155 * 170 / 150])
    assert result.ultimate.to_numpy() == pytest.approx(scale * ultimates)
    assert result.total_reserve == pytest.approx(scale * (ultimates.sum() - 430))
    with pytest.raises(cl.DataError, match=f"from {rates} rates"):
        adjusted(PAID, INDEX[:rates], money_of=year)


@given(triangles(), st.integers(0, 9))
def test_the_money_only_scales_the_real_reserve(triangle, period):
    index = np.random.RandomState(period).uniform(0.97, 1.2, 15).cumprod()
    real = adjusted(triangle, index).real.cash_flows.to_numpy()
    result = adjusted(triangle, index, money_of=period)
    assert result.cash_flows.to_numpy() == pytest.approx(real * index[period] / index[triangle.now])
    assert check_lines(cl.working(result, rate=0.02).text)


def test_the_result_says_what_money_it_is_in():
    result = adjusted(PAID, INDEX, money_of=2025)
    for text in (repr(result), cl.working(result, rate=0.02).text):
        assert "money of 2025" in text and "real rate" in text
    assert adjusted(PAID, INDEX).money_of is None and rates_needed(PAID) == 4


def test_slips():
    result = adjusted(PAID, INDEX, money_of=2025)
    today = adjusted(PAID, INDEX, money_of=2024)
    totals = cl.chain_ladder(
        PAID.with_cumulative(PAID.values * 150 / np.take(INDEX, PAID.calendar()))
    )
    for slip, other in {
        "the latest period's money": today,
        "inflation ignored": cl.chain_ladder(PAID),
        "totals to date restated": totals,
    }.items():
        assert cl.diagnose(result, f"{other.total_reserve:.3f}").slip == slip
        assert cl.diagnose(result, f"{other.ultimate.sum():.3f}", quantity="ultimate").slip == slip


def test_a_period_is_named_as_the_calendar_names_it():
    quarters = cl.Triangle.from_cumulative([[100, 150], [80]], ["2023Q3", "2023Q4"])
    assert [rates_needed(quarters, name) for name in ("2024Q2", "Q2-2024")] == [3, 3]
    assert [rates_needed(PAID, name) for name in ("2025", 2025.0, np.int64(2025))] == [3, 3, 3]
    for triangle, name in ((quarters, 2024), (PAID, 2021), (PAID, 3), (PAID, "soon"), (PAID, [1])):
        with pytest.raises(cl.DataError, match="cannot be put in the money of"):
            adjusted(triangle, INDEX, money_of=name)
