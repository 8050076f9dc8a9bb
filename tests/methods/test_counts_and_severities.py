"""Developing counts and severities apart."""

import numpy as np
import pytest
from exhibit_checks import assert_sound

import course_lib as cl


def small(rows):
    return cl.Triangle.from_cumulative(rows, [2022, 2023, 2024])


COUNTS = small([[200, 240, 252], [220, 264], [250]])
REPORTED = small([[800, 1200, 1386], [1100, 1782], [1300]])
CLOSED = small([[100, 200, 250], [110, 220], [125]])
PAID = small([[200, 800, 1250], [330, 1320], [500]])


def test_friedlands_xyz():
    closed, counts, severities = (
        cl.load_triangle(f"friedland_xyz_{name}")
        for name in ("closed_counts", "reported_counts", "severities")
    )
    options = {"latest": 2, "round_factors": 3}
    mean = sum(cl.chain_ladder(t, **options).ultimate for t in (closed, counts)) / 2
    with pytest.warns(cl.ReservingWarning, match="severities times the reported counts"):
        result = cl.counts_and_severities(
            None, counts, severities=severities, ultimate_counts=mean, **options
        )
    numbers = [637, 1047, 1416, 1466, 1565, 1666, 2309, 2483, 1807, 1556, 1426]
    costs = [24839, 23956, 26189, 26452, 31090, 27675, 33183, 32519, 35697, 37606, 41544]
    assert result.ultimate_counts.round().tolist() == numbers
    assert result.ultimate_severities.tolist() == pytest.approx(costs, abs=1.5)


def test_by_hand_with_ibnr_and_unpaid(tmp_path):
    result = cl.counts_and_severities(REPORTED, COUNTS, paid=PAID, severity_tail=1.02)
    ultimate = 250 * 1.2 * 1.05 * 5.2 * 1.3 * 1.1 * 1.02
    assert result.ultimate[2024] == pytest.approx(ultimate)
    assert result.reserve[2024] == pytest.approx(ultimate - 500)
    assert result.exhibit["ibnr"][2024] == pytest.approx(ultimate - 1300)
    assert result.cash_flows.sum() == pytest.approx(result.total_reserve)
    assert_sound(result.exhibit, tmp_path)


def test_paid_claims_go_with_closed_counts_and_the_ultimate_count_with_reported():
    result = cl.counts_and_severities(None, COUNTS, paid=PAID, closed_counts=CLOSED)
    assert result.ultimate[2024] == pytest.approx(315 * 4 * 2 * 1.25)


@pytest.mark.parametrize("seed", range(5))
def test_geometric_averages_make_it_the_chain_ladder(seed):
    firm = cl.simulate_insurer(seed)
    result = cl.counts_and_severities(
        firm.reported, firm.reported_counts, average="geometric", severity_average="geometric"
    )
    ladder = cl.chain_ladder(firm.reported, average="geometric")
    assert result.ultimate.to_numpy() == pytest.approx(ladder.ultimate.to_numpy())


def test_it_recovers_a_steady_insurer():
    firm = cl.simulate_insurer(noise=False)
    result = cl.counts_and_severities(firm.reported, firm.reported_counts)
    assert np.allclose(result.ultimate, firm.true_ultimate)


def test_a_slip_is_named():
    exhibit = cl.counts_and_severities(REPORTED, COUNTS).exhibit
    wrong = {"Ultimate claims": [1386, 264 * 1.05 * 6.75, 315 * 5.2]}
    assert cl.diagnose(exhibit, wrong).slip == "severity not developed"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"reported_counts": None}, "reported counts or of closed"),
        ({"reported_counts": None, "closed_counts": CLOSED}, "Give severities"),
        ({"reported_counts": CLOSED, "closed_counts": COUNTS}, "More claims are closed"),
        ({"reported_counts": small([[2, 3, 3], [0, 3], [2]])}, "2023 at 12 months"),
        ({"reported_counts": small([[2, 3, 3], [-1, 3], [2]])}, "negative"),
        ({"paid": cl.Triangle.from_cumulative(PAID.values)}, "origins"),
        ({"ultimate_counts": 300}, "one for each"),
        ({"severities": small([[4000, 5000, 5500], [5000, 6750], [5200]])}, "different units"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(cl.DataError, match=message):
        cl.counts_and_severities(**{"reported": REPORTED, "reported_counts": COUNTS} | changes)
