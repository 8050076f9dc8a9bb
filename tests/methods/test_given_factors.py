"""Factors that run past the triangle's last column keep their timing."""

import numpy as np
import pytest
from arithmetic import check_lines
from hypothesis import given
from hypothesis import strategies as st
from samples import quietly

import course_lib as cl

T = cl.Triangle
ONE = T.from_cumulative([[100]])
GIVEN = cl.Pattern.from_factors([2, 1.5, 1.2])
METHODS = {
    "chain ladder": lambda t, **k: cl.chain_ladder(t, **k),
    "BF": lambda t, **k: cl.bornhuetter_ferguson(t, 360, **k),
    "Cape Cod": lambda t, **k: cl.cape_cod(t, 500, **k),
    "Benktander": lambda t, **k: cl.benktander(t, 360, **k),
    "Bühlmann-Straub": lambda t, **k: cl.buhlmann_straub(t, v=1, a=1, **k),
    "Poisson-gamma": lambda t, **k: cl.poisson_gamma(t, 360, 0.1, **k),
    "loss ratio": lambda t, **k: cl.expected_loss_ratio(t, 450, 0.8, **k),
}


def test_a_folded_pattern_shows_one_tail():
    folded = GIVEN.folded(1)
    assert folded.factors.tolist() == [2] and folded.tail == pytest.approx(1.8)
    assert folded.to_ultimate.tolist() == pytest.approx([3.6, 1.8])
    assert folded.folded(3).factors.tolist() == [2, 1.5, 1.2]


@pytest.mark.parametrize("pattern", [GIVEN, GIVEN.folded(0)], ids=["plain", "folded"])
@pytest.mark.parametrize("name", METHODS)
def test_every_method_pays_period_by_period(name, pattern):
    result = METHODS[name](ONE, factors=pattern)
    assert result.cash_flows.tolist() == pytest.approx([100, 100, 60])
    assert round(result.present_value(0.1), 2) == 229.30
    assert list(result.projected) == [0, 1, 2, 3] and "tail" not in cl.projection_table(result).text
    assert cl.diagnose(result, "229.30", rate=0.1).verdict == "right"
    assert not cl.diagnose(result, "247.90", rate=0.1).accepted  # All paid at once.
    text = cl.working(result, rate=0.1).text
    assert check_lines(text) and text.endswith("= 229.30")
    if name != "loss ratio":
        assert "Given: f̂[2] = 1.20000" in text and "λ̂[1] = 1.50000 × 1.20000 = 1.80000" in text


def test_factors_past_the_last_column_are_rounded_with_their_product():
    pattern = cl.Pattern.from_factors([1.234, 1.117, 1.056])  # 1.23 × 1.12 × 1.06 = 1.460256
    assert cl.chain_ladder(ONE, pattern, round_factors=2).total_reserve == pytest.approx(46)


@given(
    st.lists(st.floats(1.01, 3), min_size=2, max_size=6),
    st.integers(1, 2),
    st.sampled_from([1, 1.07]),
)
def test_it_is_as_if_empty_older_origins_had_given_the_columns(factors, count, tail):
    rows = [[100.0 + n] * n for n in range(count, 0, -1)]
    older = [[0] * n for n in range(len(factors) + 1, count, -1)]
    short = cl.chain_ladder(T.from_cumulative(rows), cl.Pattern.from_factors(factors), tail)
    long = cl.chain_ladder(T.from_cumulative(older + rows), factors, tail)
    assert short.cash_flows.to_numpy() == pytest.approx(long.cash_flows.to_numpy())
    assert short.pattern.tail == pytest.approx(np.prod(factors[count - 1 :]) * tail)


def test_a_further_tail_comes_after_them():
    result = cl.chain_ladder(ONE, GIVEN.folded(0), tail=1.1)
    assert result.cash_flows.tolist() == pytest.approx([100, 100, 60, 36])
    assert "3  tail  reserve" in cl.projection_table(result).text
    assert cl.diagnose(result, 260).slip == "tail factor left out"
    with pytest.raises(cl.DataError, match="Keep one"):
        cl.chain_ladder(ONE, cl.Pattern.from_factors([2, 1.5], 1.2).folded(0), tail=1.1)


def test_repeating_the_folded_tail_does_not_apply_it_twice():
    folded = GIVEN.folded(0)
    with pytest.warns(cl.ReservingWarning, match="counted once"):
        assert cl.chain_ladder(ONE, folded, folded.tail).total_reserve == pytest.approx(260)


def test_stopping_at_the_last_column_is_a_known_slip():
    result = cl.chain_ladder(T.from_cumulative([[100, 200], [100]]), GIVEN)
    assert cl.diagnose(result, 100).slip == "later factors left out"


@pytest.mark.parametrize("rows", [[[0, 0, 0], [50, 50], [20]], [[None, None, 0], [None, 50], [20]]])
def test_the_loss_ratio_method_takes_latest_amounts_alone_quietly(rows):
    triangle = T.from_cumulative(rows)
    assert cl.expected_loss_ratio(triangle, 100, 0.8).cash_flows.iloc[0] == 170
    timed = cl.expected_loss_ratio(triangle, 100, 0.8, factors=[2, 1.5])
    assert timed.cash_flows.tolist() == pytest.approx([80 + 30 + 30, 30, 0])
    with pytest.raises(cl.DataError, match="needs 2 factors"):
        quietly(cl.expected_loss_ratio, triangle, 100, 0.8, factors=[2])
