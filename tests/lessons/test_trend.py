"""Questions in the forms that exams give them, each worked by plain arithmetic."""

import numpy as np
import pandas as pd
import pytest
from exhibit_checks import assert_sound

import course_lib as cl
from course_lib.apps.techniques.gather import gather
from course_lib.lessons.catalogue import TECHNIQUES
from course_lib.readers.page.read import open_page, read_page

pytestmark = pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
on_level, expected, bf, cape_cod = (
    TECHNIQUES[name].run
    for name in (
        "on_level_factors",
        "expected_claims",
        "trended_bornhuetter_ferguson",
        "trended_cape_cod",
    )
)


def years(*values, first=2022):
    return pd.Series(values, range(first, first + len(values)), dtype=float)


def on(date, size):
    return pd.Series({pd.Timestamp(date): size})


def says(result, words):
    return any(words in note for note in result.warnings)


P, L, A = years(1000, 1250, 1500), years(1.2, 1.1, 1), years(1.21 * 0.75, 1.1, 1)
REPORTED = {"reported": years(720, 800, 430), "reported_factors": years(1, 1.25, 2.5)}
PAID = {"paid": years(600, 500, 150), "paid_factors": years(1.25, 2, 8)}
TO_COME, TO_PAY = years(0, 0.2, 0.6), years(0.2, 0.5, 0.875)
TRIANGLE = cl.Triangle.from_cumulative([[288, 576, 720], [400, 800], [430]], P.index)
POOLED = (720 * 0.9075 + 880 + 430) / (1200 + 1100 + 600)


@pytest.mark.parametrize(
    "premium",
    [
        {"premiums": P, "on_level": L},
        {"on_level_premiums": P * L},
        {"premiums": P, "on_level_premiums": P * L},
        {"on_level_premiums": P * L, "on_level": L},
        {"premiums": P, "earned_changes": years(1 / 11, 0.1, first=2023)},
        {"exposures": P * L},
    ],
)
@pytest.mark.parametrize(
    "claims",
    [
        {"trend": 0.1, "reform": years(0.75, 1, 1), **REPORTED},
        {"trend": 0.25, "frequency_trend": -0.12, "reform_changes": on("2023", -0.25), **REPORTED},
        {"trend_factors": A, "reported": TRIANGLE.latest, "reported_triangle": TRIANGLE},
        {"trend_factors": A, "reported": TRIANGLE, "reported_factors": cl.Pattern([2, 1.25])},
    ],
)
def test_every_way_of_setting_one_question_gives_one_answer(premium, claims):
    result = cape_cod(**premium, **claims)
    assert result.loss_ratio == pytest.approx(POOLED)
    np.testing.assert_allclose(result.reserve, POOLED * L / A * P * TO_COME)
    selected = (720 * 0.9075 / 1200 + 1100 / 1375 + 1075 / 1500) / 3
    np.testing.assert_allclose(expected(**premium, **claims).ultimate, selected * L / A * P)
    np.testing.assert_allclose(bf(**premium, **claims).reserve, selected * L / A * P * TO_COME)


def test_cape_cod_from_dated_rate_changes_and_a_premium_trend(tmp_path):
    changes = {"rate_changes": on("2023-07-01", 0.08), "term": 6}
    result = cape_cod(premiums=P, **changes, exposure_trend=0.02, trend=0.1, **REPORTED, **PAID)
    premium = P * years(1.08 * 1.02**2, 1.08 / 1.02 * 1.02, 1)
    ratio = (720 * 1.21 + 880 + 430) / (premium * (1 - TO_COME)).sum()
    ibnr = ratio * premium / years(1.21, 1.1, 1) * TO_COME
    np.testing.assert_allclose(result.exhibit["unpaid"], ibnr + years(120, 300, 280))
    assert says(result, "on reported claims") and says(result, "last 6 months")
    assert_sound(result.exhibit, tmp_path)


def test_cape_cod_on_paid_claims():
    result = cape_cod(premiums=P, **REPORTED, **PAID, basis="paid")
    np.testing.assert_allclose(result.reserve, 1250 / (800 + 625 + 187.5) * P * TO_PAY)
    assert not result.warnings


def test_bf_on_both_bases_keeps_ibnr_and_unpaid_apart(tmp_path):
    result = bf(premiums=P, loss_ratio=0.8, **REPORTED, **PAID)
    exhibit, case = result.exhibit, years(120, 300, 280)
    np.testing.assert_allclose(exhibit["reported_ibnr"], 0.8 * P * TO_COME)
    np.testing.assert_allclose(exhibit["reported_unpaid"], 0.8 * P * TO_COME + case)
    np.testing.assert_allclose(exhibit["paid_unpaid"], 0.8 * P * TO_PAY)
    np.testing.assert_allclose(exhibit["paid_ibnr"], 0.8 * P * TO_PAY - case)
    assert not result.warnings
    assert_sound(exhibit, tmp_path)


def test_benktander_and_later_rounds(tmp_path):
    result = bf(prior=0.8 * P, **REPORTED, rounds=2)
    assert (result.method, result.total_reserve) == ("Benktander", pytest.approx(890))
    assert_sound(result.exhibit, tmp_path)
    assert bf(prior=0.8 * P, **REPORTED, rounds=3).reserve[2024] == pytest.approx(0.6 * 1120)


def test_one_year_in_single_figures_with_or_without_its_claims():
    figures = {"premiums": 1000.0, "loss_ratio": 0.7, "reported_factors": 2.0}
    assert bf(**figures).total_reserve == pytest.approx(350)
    result = bf(**figures, reported=400.0, paid=100.0)
    assert result.exhibit["unpaid"].item() == pytest.approx(650)
    assert not result.warnings


def test_a_premium_for_one_year_of_a_triangle():
    result = bf(premiums=P[2:], loss_ratio=0.8, reported_triangle=TRIANGLE, tail=1.2)
    assert result.ultimate.to_dict() == {2024: pytest.approx(430 + 1200 * 2 / 3)}
    assert says(result, "no estimate for 2022, 2023") and says(result, "a tail of 1.2")


def test_a_year_with_premium_and_no_claims_or_factor(tmp_path):
    result = expected(
        premiums=years(*P, 1600), on_level=L, trend=0.1, **REPORTED, average_years=[2023, 2024]
    )
    selected = (1000 * 1.21 / 1375 + 1075 * 1.1 / 1500) / 2
    assert result.exhibit.to_frame().iloc[0].tolist() == pytest.approx([selected, 1600 * selected])
    assert says(result, "No on-level factor is given for 2025")
    assert_sound(result.exhibit, tmp_path)


def test_a_year_beyond_the_data_has_its_own_rate_level():
    changes = on("2025-01-01", 0.1)
    result = expected(premiums=P, ultimate=0.7 * P, rate_changes=changes, target_year=2025)
    assert result.loss_ratios[2025] == pytest.approx(0.7 / 1.05)


def test_past_claim_ratios_in_place_of_claims():
    result = expected(premiums=P, on_level=L, ultimate_ratios=years(0.72, 0.77))
    assert result.ultimate[2024] == pytest.approx(1500 * (0.6 + 0.7) / 2)


def test_earned_premium_for_the_newest_year_alone_loses_no_other_year():
    for on_level_premiums in (P * L, (P * L)[:2]):
        given = {"premiums": P[2:], "on_level_premiums": on_level_premiums, "trend_factors": A}
        assert cape_cod(**given, **REPORTED).loss_ratio == pytest.approx(POOLED)


def test_a_pasted_question_tells_a_law_on_rates_from_a_law_on_claims():
    question = b"""\
Accident Year | Earned Premium | Reported Claims | Percent Unreported
2022 | 1,000 | 720 | 0%
2023 | 1,250 | 800 | 20%
2024 | 1,500 | 430 | 60%
A law change mandated a rate increase of 20% on January 1, 2024, for all policies in force.
Tort reform reduced losses by 25% from January 1, 2023.
The annual loss trend is 10%.
"""
    page = read_page(open_page(question), cumulative=True)
    found = gather(TECHNIQUES["trended_cape_cod"], page, {}, str).arguments
    assert cape_cod(**found).loss_ratio == pytest.approx(1963.4 / (1200 + 1200 + 600))


def test_the_default_selection_is_stated():
    result = expected(premiums=P, **REPORTED, **PAID)
    assert result.loss_ratio == pytest.approx(np.mean([735 / 1000, 1000 / 1250, 1137.5 / 1500]))
    assert says(result, "mean of the reported and the paid") and says(result, "Without 2024")
    assert says(expected(on_level_premiums=P, **REPORTED), "on level already")


def test_a_pure_premium_chooses_the_exposures():
    given = {"premiums": P, "exposures": years(10, 11, 12), "trend": 0.1}
    result = bf(**given, pure_premium=years(100), **REPORTED)
    np.testing.assert_allclose(result.reserve, [0, 0.2 * 11 * 110, 0.6 * 12 * 121])


def test_the_floor():
    given = {"prior": P, "reported": REPORTED["reported"], "reported_factors": years(0.8, 1.25, 2)}
    assert bf(**given).reserve[2022] == pytest.approx(-250)
    assert says(bf(**given), "below 1 for 2022")
    assert bf(**given, floor="yes").reserve[2022] == 0


def test_the_parallelogram_finds_its_years():
    result = on_level(rate_changes=on("2023-07-01", 0.08))
    assert result.factors.to_dict() == pytest.approx({2023: 1.08 / 1.01, 2024: 1.08 / 1.07})
    result = on_level(rate_changes=on("2023-07-01", 0.08), premiums=500.0, calendar_years=[2022])
    assert result.exhibit["adjusted_premium"].tolist() == pytest.approx([540])
    assert on_level(earned_changes=years(0.1), premiums=P).factors.tolist() == [1, 1, 1]


def test_typed_years():
    setting = TECHNIQUES["expected_claims"].controls["average_years"]
    assert setting.value("2019, 2021 - 2023") == [2019, 2021, 2022, 2023]
    assert setting.value("2021 to 2022; 2024Q1") == [2021, 2022, "2024Q1"]


@pytest.mark.parametrize(
    ("run", "given", "message"),
    [
        (on_level, {"premiums": P}, "no rate changes"),
        (on_level, {"premiums": 5.0, "rate_changes": on("2023", 0.1)}, "has no year"),
        (cape_cod, REPORTED, "no premiums"),
        (cape_cod, {"premiums": P, "reported": REPORTED["reported"]}, "no pattern"),
        (cape_cod, {"premiums": P, "reported_factors": years(1, 2, 3)}, "no reported claims"),
        (cape_cod, {"premiums": P, **REPORTED, "reported_factors": years(1, 2)}, "CDF for 2024"),
        (cape_cod, {"premiums": P, **REPORTED, "reported_factors": 1 - TO_COME}, "1 over the"),
        (cape_cod, {"premiums": P, **REPORTED, "reported_factors": 2.0}, "3 years, but one figure"),
        (cape_cod, {"premiums": years(1, 2, first=2010), **REPORTED}, "Check the years"),
        (bf, {"premiums": P, "loss_ratio": 0.7, **REPORTED, "basis": "paid"}, "of paid claims"),
        (bf, {"exposures": P, "loss_ratio": 0.7, **REPORTED}, "each year's premium"),
        (bf, {"prior": P, **REPORTED, **PAID, "tail": 1.1}, "different tails"),
        (bf, {"prior": P, **REPORTED, "rounds": 0}, "at least 1"),
        (expected, {"premiums": P}, "no pattern"),
    ],
)
def test_a_question_that_cannot_be_answered_is_refused(run, given, message):
    with pytest.raises(cl.DataError, match=message):
        run(**given)
