"""Frequency-severity reserves, against hand calculations and identities."""

import itertools
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import chainladder_csv, triangles

import course_lib as cl

VERSIONS = [
    {"severity": severity, "counts": counts}
    for severity, counts in itertools.product(
        ["incremental", "cumulative"], ["reported", "settled", "open"]
    )
]
every_version = pytest.mark.parametrize("version", VERSIONS, ids=lambda v: "-".join(v.values()))
PAID = [[500, 1200, 800], [600, 1500], [700]]
REPORTED = [[90, 10, 0], [99, 11], [180]]
SETTLED = [[50, 40, 10], [50, 40], [70]]


def portfolio(paid=PAID, reported=REPORTED, settled=SETTLED):
    return [cl.Triangle.from_incremental(rows) for rows in (paid, reported, settled)]


def hardy():
    return map(cl.load_triangle, ["hardy_2_6", "hardy_6_2_reported", "hardy_6_2_settled"])


def quietly(*triangles, **options):
    with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
        return cl.frequency_severity(*triangles, **options)


@pytest.mark.parametrize(
    ("counts", "numbers"),
    [("reported", [11, 80, 20]), ("settled", [10, 56, 14]), ("open", [20, 104, 26])],
)
def test_each_basis_by_hand(counts, numbers):
    """The shares settled are 0.5, 0.4 and 0.1, and the ultimate numbers 100, 110 and 200."""
    result = cl.frequency_severity(*portfolio(), counts=counts)
    a, b, c = np.multiply(numbers, [80, 33.75, 80])
    np.testing.assert_allclose(result.reserve, [0, a, b + c])
    np.testing.assert_allclose(result.cash_flows, [a + b, c])


@pytest.mark.parametrize(("first_year", "backlog"), [(70, 30), (100, 0), (130, -30)])
def test_the_default_leaves_the_backlog_unsettled(first_year, backlog):
    """Half of the newest origin's 200 claims would usually be settled in its first year."""
    result = cl.frequency_severity(*portfolio(settled=[[50, 40, 10], [50, 40], [first_year]]))
    assert result.settlements.loc[2].sum() == pytest.approx(200 - backlog)


def test_the_volume_average_weights_by_claims():
    triangles = portfolio(settled=[[50, 40, 10], [50, 20], [70]])
    simple, volume = (cl.frequency_severity(*triangles, average=a) for a in ("simple", "volume"))
    assert (simple.severities.loc[2, 1], volume.severities.loc[2, 1]) == (52.5, 45)


@every_version
def test_a_portfolio_with_no_noise_is_reserved_exactly(version):
    numbers = np.outer([100, 200, 50, 80, 120], [0.5, 0.3, 0.2])
    payments = numbers * [10, 40, 90]
    reports = np.outer(numbers.sum(axis=1), [0.9, 0.1, 0])
    future = np.add.outer(range(5), range(3)) > 4
    triangles = portfolio(*(np.where(future, np.nan, x) for x in (payments, reports, numbers)))
    result = cl.frequency_severity(*triangles, **version)
    np.testing.assert_allclose(result.projected, payments.cumsum(axis=1))


@given(triangles())
def test_with_one_cost_throughout_the_reserve_is_the_chain_ladders(settled):
    paid = settled.with_cumulative(7 * settled.values)
    for severity in ("incremental", "cumulative"):
        result = cl.frequency_severity(paid, settled, settled, counts="settled", severity=severity)
        np.testing.assert_allclose(result.reserve, cl.chain_ladder(paid).reserve, atol=1e-5)


@given(triangles(least=-2, most=6), st.data())
def test_awkward_portfolios_give_finite_reserves_or_a_data_error(paid, data):
    def counts(least):
        size = paid.values.size
        cells = data.draw(st.lists(st.integers(least, 3), min_size=size, max_size=size))
        return np.reshape(cells, paid.shape) + 0 * paid.values

    settled = paid.with_cumulative(np.abs(counts(-1).cumsum(axis=1)))
    reported = paid.with_cumulative(settled.values + counts(0))
    for version in VERSIONS:
        try:
            result = quietly(paid, reported, settled, **version)
        except cl.DataError as error:
            assert "factors=" not in str(error) and "no finite amount" not in str(error)
            continue
        assert result.cash_flows.sum() == pytest.approx(result.total_reserve, abs=1e-6)
        if version["counts"] == "open":
            ends = result.settlements.sum(axis=1)
            np.testing.assert_allclose(ends, result.reported.ultimate, atol=1e-6)


@every_version
def test_real_portfolios_whose_oldest_origin_is_still_open_say_so(version):
    for _, line in chainladder_csv("berqsherm").groupby("LOB"):
        long = line.assign(j=line["DevelopmentYear"] - line["AccidentYear"])
        wide = long.pivot(index="AccidentYear", columns="j")
        triangles = [cl.Triangle.from_cumulative(wide[c]) for c in ("Paid", "Reported", "Closed")]
        result = quietly(*triangles, **version)
        ignored = "allows nothing for them" in repr(result)
        assert ignored == (result.reserve.iloc[0] == 0)
        assert ignored != ("settled in the next period" in repr(result))


def test_claims_open_in_the_last_column_are_costed_in_the_next_period():
    triangles = portfolio(reported=[[90, 12, 0], [90, 12], [90]])
    with pytest.warns(cl.ReservingWarning, match="Origin 0 has open claims"):
        result = cl.frequency_severity(*triangles, counts="open")
    assert result.future_payments.loc[0, 3] == pytest.approx(2 * 80)


def test_payments_with_no_settlement_are_named():
    triangles = portfolio(settled=[[50, 40, 10], [50, 0], [70]])
    with pytest.warns(cl.ReservingWarning, match="did not rise: origin 1 at 1"):
        assert cl.frequency_severity(*triangles).severities.loc[2, 1] == 30
    assert cl.frequency_severity(*triangles, average="volume").severities.loc[2, 1] == 67.5


def test_a_negative_number_of_future_claims_is_named():
    triangles = portfolio(reported=[[150, -40, -10], [140, -45], [180]])
    with pytest.warns(cl.ReservingWarning, match="negative number of claims .* origin 1 at 2"):
        cl.frequency_severity(*triangles, counts="open")


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        (
            {"reported": SETTLED, "settled": REPORTED},
            {},
            "More claims are settled .* origin 0 at 0",
        ),
        ({"settled": [[50, 40], [50]]}, {}, "`settled` has origins 0, 1,"),
        ({"reported": [[90, 10], [99, 11], [180]]}, {}, "Origin 0 runs to development 1"),
        ({"settled": [[50, 40, 10], [50, -60], [70]]}, {}, "negative for origin 1 at 1"),
        ({"settled": [[0, 0, 0], [0, 0], [0]]}, {}, "No claim has been settled"),
        ({"settled": [[0, 90, 10], [0, 40], [70]]}, {}, "Settled numbers: Factor 0 cannot"),
        ({"settled": [[50, 40, 10], [50, 40], [0]]}, {"severity": "cumulative"}, "origin 2 at 0"),
        ({}, {"counts": "closed"}, "`counts` is 'closed'"),
        ({}, {"severity": None}, "`severity` is None"),
        ({}, {"average": "mean"}, "`average` is 'mean'"),
    ],
)
def test_bad_input_is_named(changes, options, message):
    with pytest.raises(cl.DataError, match=message):
        cl.frequency_severity(*portfolio(**changes), **options)


def test_the_explorer_charges_a_dearer_last_claim_to_every_younger_origin():
    paid, reported, settled = hardy()
    explorer = cl.explore_claim_numbers(paid, reported, settled)
    explorer.controls["last"].value = 100
    before = cl.frequency_severity(paid, reported, settled)
    expected = before.total_reserve + 22_260 * before.settlements.loc[1:, 4].sum()
    assert f"the reserve is {expected:,.0f}" in explorer.text
