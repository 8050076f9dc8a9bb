"""The development technique: XYZ, hand arithmetic, a known truth, and the form's adaptors."""

import numpy as np
import pandas as pd
import pytest
from exhibit_checks import assert_sound

import course_lib as cl
from course_lib.lessons.reading_the_data import DEVELOPMENT, DIAGNOSTICS, FROM_CDFS
from course_lib.methods.averages import AVERAGES

YEARS = [2022, 2023, 2024]
PAID = cl.Triangle.from_cumulative([[40, 80, 100], [50, 100], [60]], YEARS)
REPORTED = PAID.with_cumulative([[80, 100, 100], [96, 120], [112]])
XYZ = [cl.load_triangle(f"friedland_xyz_{name}") for name in ("paid", "reported")]


def test_xyz(tmp_path):
    result = cl.development_technique(*XYZ, latest=2, paid_tail=1.01, round_factors=3)
    cdfs = [2.551, 1.512, 1.196, 1.085, 1.064, 1.013, 1.003, 0.992, 0.992, 0.999, 1]
    reported = [15822, 25082, 36948, 38487, 48313, 44950, 74787, 76661, 58370, 47979, 47530]
    paid = [15980, 25164, 37922, 40600, 49592, 49858, 80537, 80333, 72108, 77941, 74995]
    assert result.exhibit["reported_cdf"].tolist() == cdfs
    np.testing.assert_allclose(result.ultimates.T, [reported, paid], rtol=0, atol=1)
    assert result.ultimates.sum().tolist() == pytest.approx([514929, 605030], abs=3)
    assert result.ibnr.sum().tolist() == pytest.approx([65303, 155405], abs=3)
    assert result.exhibit["case"].sum() == pytest.approx(118997, abs=3)
    assert_sound(result.exhibit, tmp_path)


@pytest.mark.parametrize(
    ("average", "latest", "factor"),
    [("simple", 5, 1.827), ("volume", 3, 1.674), ("medial", 5, 1.715), ("geometric", 3, 1.670)],
)
def test_xyzs_averages_are_those_of_chainladder_python(average, latest, factor):
    result = cl.development_technique(reported=XYZ[1], average=average, latest=latest)
    assert round(result.exhibit["reported_factor"][12], 3) == factor


def test_ibnr_is_over_reported_claims_for_both_projections():
    result = cl.development_technique(PAID, REPORTED)
    assert result.ibnr.to_dict("list") == {"reported": [0, 0, 28], "paid": [0, 5, 38]}
    assert result.unpaid.to_dict("list") == {"reported": [0, 20, 80], "paid": [0, 25, 90]}
    assert not hasattr(result, "reserve")


def test_one_projection_has_an_ultimate_and_a_reserve(tmp_path):
    result = cl.development_technique(PAID, REPORTED.latest, tail=1.1)
    assert result.reserve.tolist() == pytest.approx([10, 37.5, 105])
    assert result.ibnr.paid.tolist() == pytest.approx([10, 17.5, 53])
    assert result.paid.cash_flows.sum() == pytest.approx(result.total_reserve)
    assert_sound(result.exhibit, tmp_path)
    with pytest.raises(cl.DataError, match="less reported claims"):
        _ = cl.development_technique(PAID).ibnr


def test_latest_amounts_with_cdfs(tmp_path):
    result = FROM_CDFS.run(
        paid=PAID.latest, reported=REPORTED.latest, reported_cdf=PAID.latest * 0 + [1, 1.1, 1.5]
    )
    assert result.reserve.tolist() == pytest.approx([0, 12, 56])
    assert result.unpaid.reported.tolist() == pytest.approx([0, 32, 108])
    assert_sound(result.exhibit, tmp_path)
    assert FROM_CDFS.run(paid=50.0, reported=80.0, paid_cdf=2.0).ibnr.paid.item() == 20


@pytest.mark.parametrize("seed", range(5))
def test_it_is_the_chain_ladder_and_unpaid_is_case_plus_ibnr(seed):
    insurer = cl.simulate_insurer(seed)
    options = {"average": AVERAGES[seed], "latest": 2 + seed, "exclude": [(2023, 0)]}
    result = cl.development_technique(insurer.paid, insurer.reported, **options)
    for basis in ("paid", "reported"):
        ladder = cl.chain_ladder(getattr(insurer, basis), **options)
        np.testing.assert_allclose(result.ultimates[basis], ladder.ultimate)
        np.testing.assert_allclose(getattr(result, basis).ultimate, ladder.ultimate)
        np.testing.assert_allclose(result.unpaid[basis] - result.ibnr[basis], insurer.case.latest)


def test_a_steady_insurers_truth_is_recovered():
    insurer = cl.simulate_insurer(noise=False)
    result = cl.development_technique(insurer.paid, insurer.reported)
    np.testing.assert_allclose(result.ultimates.T, [insurer.true_ultimate] * 2)


@pytest.mark.parametrize(
    ("table", "slip"),
    [
        ({"IBNR": [10, 37.5, 105]}, "unpaid for IBNR"),
        ({"Unpaid": [10, 17.5, 53]}, "IBNR for unpaid"),
        ({"CDF": [1, 1.25, 2.5]}, "tail left out"),
        ({"CDF": [1.1, 1.25, 2]}, "link ratio for CDF"),
    ],
)
def test_slips(table, slip):
    result = cl.development_technique(PAID, REPORTED.latest, tail=1.1)
    assert cl.diagnose(result, table).slip == slip


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"paid": PAID, "reported": [110, 120, 112]}, "Give a paid tail"),
        ({"paid": REPORTED, "reported": PAID}, "right way round"),
        ({"paid": [5, 0], "paid_cdf": [1, 2]}, "Origin 1 has no paid claims"),
        ({"paid": [5, 4], "paid_cdf": [2, 1]}, "unusual"),
    ],
)
def test_doubts(arguments, message):
    with pytest.warns(cl.ReservingWarning, match=message):
        cl.development_technique(**arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "Give a triangle"),
        ({"paid": PAID.latest}, "Give a triangle"),
        ({"paid": PAID, "reported": REPORTED, "tail": 1.1}, "Say whose"),
        ({"paid": PAID, "tail": 1.1, "paid_tail": 1.2}, "twice"),
        ({"paid": PAID, "reported_tail": 1.1}, "need a reported triangle"),
        ({"paid": PAID, "reported_cdf": [1, 1, 1]}, "no reported claims"),
        ({"paid": PAID, "paid_cdf": [1, 1, 1], "tail": 1.1}, "already run"),
        ({"paid": PAID, "paid_cdf": 1.5}, "Paid CDF: there are 3 years, but one figure"),
        ({"paid": PAID, "paid_cdf": [1, 0, 2]}, "origin 2023"),
        ({"paid": PAID, "reported": 500}, "one figure"),
        ({"paid": PAID, "reported": {2025: 1}}, "Give both the same"),
        ({"paid": PAID, "reported": XYZ[1]}, "Give both the same"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(cl.DataError, match=message):
        cl.development_technique(**arguments)


def test_the_form_says_what_it_selected():
    result = DEVELOPMENT.run(paid=PAID, paid_to_date=PAID.latest, average="simple", latest=2)
    assert "simple average of the latest 2 link ratios, with no tail" in result.warnings[0]
    selected = cl.Pattern.from_factors([2, 1.5], 1.1)
    result = DEVELOPMENT.run(paid=PAID, paid_factors=selected)
    assert result.ultimate[2024] == pytest.approx(198) and not result.warnings


def test_the_form_takes_a_column_beside_a_triangle():
    with pytest.warns(cl.ReservingWarning, match="Only origin 2024"):
        one_year = DEVELOPMENT.run(reported=REPORTED, paid_to_date=pd.Series({2024: 60.0}))
    assert one_year.unpaid.reported.to_dict() == {2024: 80}
    pattern = cl.Pattern.from_factors([2, 1.5], 1.1)
    both = DEVELOPMENT.run(reported=REPORTED, paid_to_date=PAID.latest, paid_factors=pattern)
    assert both.ultimates.loc[2024].tolist() == pytest.approx([140, 198])
    assert "not used" in DEVELOPMENT.run(reported=REPORTED, paid_to_date=260.0).warnings[0]
    with pytest.raises(cl.DataError, match="development_from_cdfs"):
        DEVELOPMENT.run(paid_to_date=PAID.latest)


def test_the_form_says_where_it_put_an_unnamed_tail():
    result = DEVELOPMENT.run(paid=PAID, reported=REPORTED, tail=1.05, paid_tail=1.1)
    assert result.ultimates.loc[2022].tolist() == pytest.approx([105, 110])
    assert "1.05, is used for reported claims" in result.warnings[0]


def test_the_forms_diagnostics_prefer_on_level_premiums():
    premiums = pd.Series(200.0, YEARS)
    result = DIAGNOSTICS.run(paid=PAID, premiums=premiums / 2, on_level_premiums=premiums)
    assert result.triangles["paid_to_premium"].loc[2024, 12] == 0.3 and not result.warnings
    assert "as they stand" in DIAGNOSTICS.run(paid=PAID, premiums=premiums).warnings[0]
