"""The three simulated reserves share one summary of their draws."""

import warnings

import numpy as np
import pandas as pd
import pytest

import course_lib as cl
from course_lib.core.draws import DrawnTotals, describe_draws, how_many


def quietly(method, *arguments, **options):
    with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
        return method(*arguments, **options)


class FiveDraws(DrawnTotals):
    totals, total_reserve = np.array([50.0, 10, 40, 20, 130]), 45.0


def test_five_draws_by_hand():
    draws = FiveDraws()
    assert draws.total_standard_error == pytest.approx(((1600 + 100 + 900 + 6400) / 4) ** 0.5)
    assert [draws.quantile(level) for level in (0.25, 0.5, 0.875)] == [20, 40, 90]
    assert [draws.risk_margin(level) for level in (0.5, 0.875)] == [-5, 45]
    row = describe_draws(pd.DataFrame({"x": draws.totals}), (0.05, 0.995)).loc["x"]
    assert dict(row) == pytest.approx({"mean": 50, "s.d.": 2250**0.5, "5%": 12, "99.5%": 128.4})


@pytest.fixture(scope="module")
def simulated():
    """Each result, its draws added up from their parts, and the reserve that they scatter about."""
    records = cl.lab_portfolio(1).known
    paid, counts = records.triangle("paid"), records.triangle("reported")
    odp = quietly(cl.odp_bootstrap, paid, 41)
    split, fit = (quietly(f, paid, counts, 5) for f in (cl.rbns_ibnr_bootstrap, cl.rbns_ibnr))
    larsen = quietly(cl.larsen, records, covariates=[]).simulate(41, retention=2000)
    return {
        "odp": (odp, odp.totals, quietly(cl.chain_ladder, paid).reserve.sum()),
        "split": (split, (split.rbns + split.ibnr).sum(axis=1), (fit.rbns + fit.ibnr).sum()),
        "larsen": (larsen, larsen.draws["reserve"], larsen.draws["reserve"].mean()),
    }


@pytest.mark.parametrize("name", ["odp", "split", "larsen"])
def test_every_simulated_reserve_answers_alike(simulated, name):
    result, draws, reserve = simulated[name]
    np.testing.assert_allclose(result.totals, draws)
    ordered, n = np.sort(draws), len(draws)
    place = 0.83 * (n - 1)
    low = int(place)
    quantile = ordered[low] + (place - low) * (ordered[low + 1] - ordered[low])
    assert result.total_reserve == pytest.approx(reserve)
    assert result.quantile(0.83) == pytest.approx(quantile)
    assert result.risk_margin(0.83) == pytest.approx(quantile - reserve)
    squares = ((ordered - ordered.sum() / n) ** 2).sum()
    assert result.total_standard_error == pytest.approx((squares / (n - 1)) ** 0.5)
    with pytest.raises(cl.DataError, match="between 0 and 1"):
        result.quantile(75)


def test_the_tables_of_draws_agree_with_numpy(simulated):
    split, larsen = simulated["split"][0], simulated["larsen"][0]
    for row, draws, levels in [
        (split.summary().loc["IBNR"].iloc[1:], split.ibnr.sum(axis=1), [5, 50, 95, 99.5]),
        (larsen.distribution().loc["net reserve"], larsen.draws["net reserve"], [5, 50, 75, 95]),
    ]:
        assert list(row.index) == ["mean", "s.d.", *(f"{level}%" for level in levels)]
        x = draws.to_numpy()
        np.testing.assert_allclose(row, [x.mean(), x.std(ddof=1), *np.percentile(x, levels)])


def test_the_number_of_draws_is_bounded_on_both_sides():
    assert [how_many(count, "runs", most=10) for count in (2, 10.0)] == [2, 10]
    for count, message in [(1, "at least 2"), (11, "runs is 11. Give at most 10")]:
        with pytest.raises(cl.DataError, match=message):
            how_many(count, "runs", most=10)
