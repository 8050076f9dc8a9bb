"""The two case outstanding techniques."""

import numpy as np
import pytest
from exhibit_checks import assert_sound

import course_lib as cl


def small(rows):
    return cl.Triangle.from_cumulative(rows, [2022, 2023, 2024])


CASE = small([[400, 200, 80], [500, 250], [600]])
PAID = small([[100, 340, 480], [120, 470], [150]])


def run(**changes):
    return cl.case_outstanding_development(**{"case": CASE, "paid": PAID} | changes)


def test_friedlands_industry():
    data = (cl.load_triangle(f"friedland_us_industry_auto_{name}") for name in ("case", "paid"))
    result = cl.case_outstanding_development(*data, final_ratio=1.1, latest=3, round_factors=3)
    paying = [0.833, 0.701, 0.714, 0.714, 0.653, 0.631, 0.553, 0.437, 0.524, 1.1]
    # The transcription has 0.652 for the seventh.
    remaining = [0.526, 0.566, 0.528, 0.486, 0.511, 0.555, 0.632, 0.674, 0.58, 0]
    assert result.payment_ratios.tolist() == pytest.approx(paying)
    assert result.case_ratios.tolist() == pytest.approx(remaining)
    assert round(result.total_reserve) == 69_707_370


def test_by_hand(tmp_path):
    result = run(final_ratio=1.1)
    assert result.reserve.tolist() == pytest.approx([88, 175 + 110, 390 + 210 + 132])
    assert result.cash_flows.tolist() == pytest.approx([88 + 175 + 390, 110 + 210, 132])
    assert result.exhibit["ibnr"][2024] == pytest.approx(132)
    assert_sound(result.exhibit, tmp_path)


def test_the_final_ratio_is_assumed_only_with_a_warning():
    with pytest.warns(cl.ReservingWarning, match="left at 36 months"):
        assert run().reserve[2022] == pytest.approx(80)
    assert not run(case=small([[400, 200, 0], [500, 250], [600]])).warnings


def test_selections_and_weights():
    result = run(payment_ratios=[None, 0.5, 0.5, 2], case_ratios={48: 0.5}, average="volume")
    assert result.payment_ratios[24] == pytest.approx(590 / 900)
    assert result.reserve[2023] == pytest.approx(125 + 50 + 100)


@pytest.mark.parametrize("seed", range(5))
def test_ratios_that_add_to_one_pay_exactly_the_case_estimates(seed):
    shares = np.random.default_rng(seed).uniform(size=4)
    result = run(payment_ratios=shares, case_ratios=1 - shares, final_ratio=1)
    assert np.allclose(result.reserve, CASE.latest)


def test_both_recover_a_steady_insurer():
    firm = cl.simulate_insurer(noise=False)
    result = cl.case_outstanding_development(firm.case, firm.paid)
    assert np.allclose(result.ultimate, firm.true_ultimate)
    cdfs = (firm.true_ultimate / t.latest for t in (firm.reported, firm.paid))
    with pytest.warns(cl.ReservingWarning, match="2018 is left out"):
        result = cl.case_outstanding_factor(firm.case.latest, *cdfs, paid=firm.paid.latest)
    assert np.allclose(result.ultimate, firm.true_ultimate.loc[2019:])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"case": small([[400, 200, -8], [500, 250], [600]])}, "2022 at 36 months is negative"),
        ({"case": small([[400, 0, 0], [500, 250], [600]])}, "period to 36 months"),
        ({"payment_ratios": [65, 70]}, "0.6 for 60%"),
        ({"payment_ratios": {12: 0.6}}, "24, 36"),
        ({"payment_ratios": [0.6, 0.7, 1.2], "final_ratio": 1.1}, "Keep one"),
        ({"paid": cl.Triangle.from_cumulative(PAID.values)}, "origins"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(cl.DataError, match=message):
        run(**changes)


def test_the_factor_by_hand(tmp_path):
    result = cl.case_outstanding_factor({2023: 400, 2024: 900}, [1 / 0.9, 4 / 3], [1 / 0.7, 2.5])
    assert result.reserve.tolist() == pytest.approx([400 * 0.3 / 0.2, 900 * 0.6 / 0.35])
    assert cl.diagnose(result, {"Unpaid claims": [200, 642.9]}).slip == "the 1 dropped"
    assert_sound(result.exhibit, tmp_path)


@pytest.mark.parametrize(("reported", "paid"), [(2, 1.25), (1, 1), (0.8, 0.5), (0.5, 0.8)])
def test_factors_that_leave_no_case_estimates_are_refused(reported, paid):
    with pytest.raises(cl.DataError, match="Origin 2024"):
        cl.case_outstanding_factor({2024: 300}, [reported], [paid])
