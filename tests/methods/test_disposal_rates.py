"""The disposal rate technique, and the tail severity."""

import numpy as np
import pandas as pd
import pytest
from exhibit_checks import assert_sound

import course_lib as cl


def small(rows):
    return cl.Triangle.from_cumulative(rows, [2022, 2023, 2024])


CLOSED = small([[50, 80, 100], [66, 88], [50]])
PAID = small([[50_000, 140_000, 260_000], [72_600, 149_600], [60_500]])
DATA = {"paid": PAID, "closed_counts": CLOSED, "ultimate_counts": [100, 110, 125], "trend": 0.1}
GL = [cl.load_triangle(f"friedland_gl_{name}") for name in ("paid", "closed_counts")]


def run(**changes):
    return cl.disposal_rate_technique(**DATA | changes)


def test_friedlands_general_liability(tmp_path):
    options, reported = {"latest": 3, "round_factors": 3}, "friedland_gl_reported_counts"
    counts = cl.chain_ladder(GL[1], tail=1.1, **options).ultimate / 2
    counts += cl.chain_ladder(cl.load_triangle(reported), **options).ultimate / 2
    choices = {"average": "medial", "latest": 5, "severity_latest": 3, "round_rates": 3}
    result = cl.disposal_rate_technique(*GL, counts, 0.05, tail_age=72, **choices)
    rates = [0.2, 0.433, 0.585, 0.71, 0.791, 0.862, 0.882, 0.912, 1]
    assert result.disposal_rates.tolist() == pytest.approx(rates)
    assert result.severities.round().tolist() == [11259, 32980, 65523, 80544, 140802] + [175816] * 4
    ultimates = [39497, 44743, 35511, 37766, 42007, 41113, 32859, 47110]
    assert (result.ultimate / 1000).round().tolist() == ultimates
    assert_sound(result.exhibit, tmp_path)


def test_by_hand():
    result = run(reported=small([[1e5, 2e5, 2.6e5], [1e5, 2e5], [2e5]]))
    assert result.reserve.tolist() == pytest.approx([0, 22 * 6600, 45 * 3740 + 30 * 7260])
    assert result.cash_flows.tolist() == pytest.approx([22 * 6600 + 45 * 3740, 30 * 7260])
    assert result.exhibit["ibnr"][2024] == pytest.approx(386_100 + 60_500 - 2e5)


def test_a_reform_is_taken_out_and_put_back():
    result = run(trend=0, reform=[0.5, 0.5, 1])
    assert result.reserve.tolist() == pytest.approx([0, 22 * 6000, 45 * 1625 + 30 * 3000])


def test_selections_may_run_past_the_triangle(tmp_path):
    result = run(
        ultimate_counts=[110, 110, 125],
        disposal_rates=[0.5, 0.7, 0.9, 0.95],
        severities={24: 4000, 48: 9000},
        tail_severity=20_000,
        trend=0,
    )
    assert result.reserve[2022] == pytest.approx(5 * 9000 + 5 * 20_000)
    assert result.reserve[2024] == pytest.approx(30 * 4000 + 30 * 6000 + 7.5 * 29_000)
    assert_sound(result.exhibit, tmp_path)


def test_weighted_averages_and_developed_counts(tmp_path):
    counts = small([[80, 100, 100], [88, 110], [100]])
    result = run(ultimate_counts=counts, average="volume", severity_average="volume", trend=0)
    assert result.disposal_rates[12] == pytest.approx(166 / 335)
    assert result.severities[24] == pytest.approx(167_000 / 52)
    assert_sound(result.exhibit, tmp_path)


def test_claims_that_outlast_the_triangle_borrow_a_severity():
    with pytest.warns(cl.ReservingWarning, match="No severity is known at 48 months"):
        result = run(ultimate_counts=[110, 110, 125])
    assert result.reserve[2022] == pytest.approx(10 * 6000)


def test_payments_with_no_closure_are_reported():
    with pytest.warns(cl.ReservingWarning, match="does not rise for 2023 at 24"):
        result = run(closed_counts=small([[50, 80, 100], [66, 66], [50]]))
    assert result.severities[24] == pytest.approx(3630)


def test_a_late_start_and_quarters():
    paid, closed = (cl.load_triangle(f"friedland_xyz_{n}") for n in ("paid", "closed_counts"))
    counts = cl.load_triangle("friedland_xyz_reported_counts").latest + 5
    result = cl.disposal_rate_technique(paid, closed, counts, tail_age=84)
    assert np.allclose(result.closures.sum(axis=1), counts - closed.latest)
    labels = ["2024Q1", "2024Q2", "2024Q3"]
    paid, closed = (cl.Triangle.from_cumulative(t.values, labels) for t in (PAID, CLOSED))
    quarterly = run(paid=paid, closed_counts=closed, trend=1.1**4 - 1)
    assert quarterly.total_reserve == pytest.approx(run().total_reserve)


@pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
@pytest.mark.parametrize("seed", range(5))
def test_every_claim_closes_once(seed):
    firm = cl.simulate_insurer(seed)
    result = cl.disposal_rate_technique(firm.paid, firm.closed_counts, firm.true_counts, firm.trend)
    closures = result.closures.sum(axis=1)
    assert np.allclose(closures + firm.closed_counts.latest, firm.true_counts)
    assert result.cash_flows.sum() == pytest.approx(result.exhibit["reserve"].sum())


def test_it_recovers_an_insurer_whose_case_estimates_changed():
    firm = cl.simulate_insurer(noise=False, case_strength=0.3)
    result = cl.disposal_rate_technique(firm.paid, firm.closed_counts, firm.reported_counts, 0.05)
    assert np.allclose(result.ultimate, firm.true_ultimate)


@pytest.mark.parametrize(
    ("unpaid", "slip"),
    [
        ([0, 159_720, 386_100], "severity not restated"),
        ([0, 145_200, 321_750], "closures from the ultimate count"),
        ([0, 29_040, 193_050], "shares that do not add to 1"),
    ],
)
def test_slips_are_named(unpaid, slip):
    assert cl.diagnose(run(), {"Unpaid claims": unpaid}).slip == slip


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"trend": 5}, "0.05 for 5%"),
        ({"ultimate_counts": [100, 80, 125]}, "2023 has closed 88"),
        ({"ultimate_counts": small([[40, 80, 100], [66, 88], [50]])}, "2022 at 12 months"),
        ({"disposal_rates": [50, 80, 100]}, "rises from 0 to 1"),
        ({"disposal_rates": [0.5, 0.3, 0.2]}, "at 24 months is 0.3"),
        ({"disposal_rates": [0.5, 1, 1]}, "22 claims still to close"),
        ({"disposal_rates": {60: 1}}, "no disposal rate at 48"),
        ({"severities": {72: 9000}}, "rates stop at 36"),
        ({"severities": [1, 3, 7]}, "different units"),
        ({"tail_age": 2}, "in months"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(cl.DataError, match=message):
        run(**changes)


LATE = (
    pd.DataFrame(
        [[400, 300, 150], [510, 260, None], [380, None, None]], [2017, 2018, 2019], [72, 84, 96]
    ),
    pd.DataFrame([[10, 5, 1], [12, 4, None], [8, None, None]], [2017, 2018, 2019], [72, 84, 96]),
)


def test_friedlands_tail_severity():
    assert round(cl.tail_severity(*GL, 0.05, tail_age=72).severity) == 175_816


def test_a_tail_from_the_late_ages_alone(tmp_path):
    result = cl.tail_severity(*LATE, 0.05, tail_age=84, year=2024)
    assert result.severity == pytest.approx((450 * 1.05**7 + 260 * 1.05**6) / 10)
    assert result.by_age[96] == pytest.approx(150 * 1.05**7)
    assert cl.tail_severity(*LATE).severity == pytest.approx(2000 / 40)
    assert_sound(result.exhibit, tmp_path)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ((LATE[0], LATE[1].iloc[:2]), {}, "same origins and ages"),
        (LATE, {"tail_age": 60}, "72, 84"),
        (LATE, {"tail_age": 108}, "Start the tail earlier"),
        (LATE, {"year": 24}, "Write them alike"),
        ((LATE[0], -LATE[1]), {}, "negative"),
    ],
)
def test_a_bad_tail(data, options, message):
    with pytest.raises(cl.DataError, match=message):
        cl.tail_severity(*data, **options)
