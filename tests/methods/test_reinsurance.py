"""Gross, ceded and net."""

import numpy as np
import pandas as pd
import pytest
from exhibit_checks import assert_sound

import course_lib as cl
from course_lib.lessons.catalogue import TECHNIQUES

YEARS = [2022, 2023, 2024]
GROSS = pd.DataFrame(
    {"paid": [5200, 3000, 1200], "reported": [6400, 4800, 3200], "ultimate": [6800, 6400, 6000]},
    YEARS,
)
CLAIMS = {"origin": [2022, 2022, 2024], "reported": [900, 1800, 650]}
WHOLE = cl.Triangle.from_cumulative([[2000, 3000, 3600], [2200, 3520], [2500]], YEARS)
CEDED = cl.Triangle.from_cumulative([[100, 340, 674], [200, 720], [100]], YEARS)


def test_quota_share_and_stop_loss_by_hand(tmp_path):
    result = cl.net_of_reinsurance(GROSS, quota_share=0.25, stop_loss=[4500, 4500, 5000])
    assert result.exhibit["ibnr"].tolist() == [0, 900, 2100]
    assert result.reserve.tolist() == [600, 2250, 3600]
    assert result.exhibit["ceded_ibnr"].tolist() == [400, 700, 700]
    assert_sound(result.exhibit, tmp_path)
    assert cl.diagnose(result, {"Net IBNR": [600, 2250, 3600]}).slip == "unpaid for IBNR"


@pytest.mark.filterwarnings("ignore:The quota share applies")
@pytest.mark.parametrize("seed", range(10))
def test_a_simulated_portfolio_claim_by_claim(seed):
    rng = np.random.default_rng(seed)
    claims = pd.DataFrame({"origin": np.repeat(YEARS, 40), "ultimate": rng.lognormal(4, 1.3, 120)})
    claims["reported"] = claims["ultimate"] * rng.uniform(0.3, 1, 120)
    claims["paid"] = claims["reported"] * rng.uniform(0, 1, 120)
    stop, share = rng.uniform(1500, 3000), rng.uniform(0, 0.5)
    terms = {"retention": 200, "limit": 300, "quota_share": share, "stop_loss": stop}
    truth = {}
    for m in ("paid", "reported", "ultimate"):
        totals = dict.fromkeys(YEARS, 0.0)
        for origin, x in zip(claims["origin"], claims[m], strict=True):
            totals[origin] += (1 - share) * (x if x < 200 else 200 if x < 500 else x - 300)
        truth[m] = np.array([min(x, stop) + max(x - stop - 400, 0) for x in totals.values()])
    large = claims[claims["ultimate"] > 200]
    for gross, listed in ((claims.groupby("origin").sum(), large), (None, claims)):
        result = cl.net_of_reinsurance(gross, large_claims=listed, stop_loss_limit=400, **terms)
        assert result.reserve.tolist() == pytest.approx(truth["ultimate"] - truth["paid"])
        assert result.exhibit["ibnr"].tolist() == pytest.approx(
            truth["ultimate"] - truth["reported"]
        )


def test_large_claims_with_net_factors(tmp_path):
    result = cl.net_of_reinsurance(
        GROSS[["reported"]],
        net={"reported_cdf": [1.1, 1.2, 2]},
        large_claims=CLAIMS,
        retention=500,
        limit=1000,
    )
    assert result.exhibit["ibnr"].tolist() == pytest.approx([500, 960, 3050])
    assert not hasattr(result, "reserve")
    assert_sound(result.exhibit, tmp_path)


def test_a_net_ultimate_is_not_guessed():
    with pytest.warns(cl.ReservingWarning, match="no net figure"):
        result = cl.net_of_reinsurance(GROSS, large_claims=CLAIMS, retention=500)
    assert result.exhibit["net_reported"].tolist() == [4700, 4800, 3050]
    assert not hasattr(result, "ultimate")


def test_gross_and_net_triangles_are_each_developed(tmp_path):
    net = WHOLE.with_cumulative(WHOLE.values - CEDED.values)
    ibnr = cl.chain_ladder(WHOLE, tail=1.1).reserve - cl.chain_ladder(net, tail=1.02).reserve
    for other in ({"ceded": {"reported": CEDED}}, {"net": {"reported": net}}):
        result = cl.net_of_reinsurance({"reported": WHOLE}, **other, tail=1.1, net_tail=1.02)
        assert result.exhibit["ceded_ibnr"].tolist() == pytest.approx(ibnr.tolist())
        assert_sound(result.exhibit, tmp_path)
    with pytest.warns(cl.ReservingWarning, match="take the gross tail, 1.1"):
        cl.net_of_reinsurance({"reported": WHOLE}, **other, tail=1.1)


def test_friedlands_excess_cessions():
    gross, net = ({"reported": cl.load_triangle(f"friedland_excess_{s}")} for s in ("gross", "net"))
    exhibit = cl.net_of_reinsurance(gross, net=net).exhibit
    assert exhibit["ceded_reported"].tolist() == [2212, 0, 352, 0]


def test_a_quota_share_in_the_triangles_scales_the_gross_and_counts_once(tmp_path):
    kept = np.array([0.7, 0.85, 0.9])
    gross = {"reported": WHOLE, "paid": [3000, 2000, 1000]}
    net = {"reported": WHOLE.with_cumulative(WHOLE.values * kept[:, None])}
    unpaid = kept * (cl.chain_ladder(WHOLE).ultimate - gross["paid"]).to_numpy()
    result = cl.net_of_reinsurance(gross, net=net)
    assert result.reserve.tolist() == pytest.approx(unpaid)
    assert_sound(result.exhibit, tmp_path)
    with pytest.warns(cl.ReservingWarning, match="already allow"):
        result = cl.net_of_reinsurance(gross, net=net, quota_share=1 - kept)
    assert result.reserve.tolist() == pytest.approx(unpaid)


@pytest.mark.parametrize("side", ["gross", "net"])
def test_a_stop_loss_over_two_years_and_none_on_the_third(side, tmp_path):
    result = cl.net_of_reinsurance(**{side: GROSS}, stop_loss={2022: 12_000}, together=[2022, 2023])
    assert result.exhibit["ibnr"].to_dict() == {"2022 + 2023": 800, 2024: 2800}
    assert result.reserve.tolist() == [3800, 4800]
    assert_sound(result.exhibit, tmp_path)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "no reinsurance"),
        ({"quota_share": 25}, "write 0.25"),
        ({"stop_loss": 0.8}, "as an amount"),
        ({"stop_loss": 5e6}, "same units"),
        ({"stop_loss": [1e4, 2e4, 1e4], "together": [2022, 2023]}, "one amount"),
        ({"retention": 500}, "each occurrence"),
        ({"retention": 5, "large_claims": {"origin": [2021], "paid": [9]}}, "from 2021"),
        ({"retention": 5e5, "large_claims": {"origin": [2022], "paid": [6e5]}}, "units agree"),
        ({"net": GROSS * 2}, "which amounts are which"),
        ({"net": GROSS / 2, "ceded": GROSS / 4}, "do not add"),
        ({"net": {"incurred": [1, 2, 3]}}, "some of"),
        ({"ceded": {"paid": {2022: 1, 2023: 1}}}, "no figure for 2024"),
        ({"quota_share": 0.2, "tail": 1.1}, "need a gross triangle"),
        ({"quota_share": 0.2, "gross": {"paid": [9], "reported": [5]}}, "exceed the reported"),
    ],
)
def test_bad_input(given, message):
    with pytest.raises(cl.DataError, match=message):
        cl.net_of_reinsurance(**{"gross": GROSS} | given)


def test_the_forms_adaptors():
    cdfs = pd.Series([1.1, 1.2, 2], YEARS)
    result = TECHNIQUES["reinsurance"].run(
        reported=GROSS["reported"], reported_factors=cdfs, share_kept=0.75, stop_loss=4800.0
    )
    assert result.exhibit["ibnr"].tolist() == pytest.approx([0, 720, 2400])
    result = TECHNIQUES["reinsurance_from_triangles"].run(
        reported=WHOLE, ceded_reported=CEDED, net_factors=cl.Pattern.from_factors([1.5, 1.1])
    )
    assert result.exhibit["ibnr"].tolist() == pytest.approx([0, 280, 1560])

    run, rows = TECHNIQUES["excess_of_loss"].run, [["A", "3/1/2022", "$1,000", "800"]]
    records = pd.DataFrame(rows, columns=["Claim", "Accident date", "Paid", "Case outstanding"])
    result = run(large_claims=records, retention=500.0, net_factors=cdfs, **GROSS.iloc[:, :2])
    assert result.reserve[2022] == pytest.approx(5100 * 1.1 - 4700)
    totals = GROSS.reset_index(names="Year").astype(str)
    with pytest.raises(cl.DataError, match="single occurrences"):
        run(large_claims=totals, retention=500.0, **GROSS)
