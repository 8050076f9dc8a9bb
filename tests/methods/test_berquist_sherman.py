"""Berquist-Sherman, against hand arithmetic, chainladder-python and insurers of known cost."""

import warnings

import numpy as np
import pytest
from exhibit_checks import assert_sound

import course_lib as cl

pytestmark = pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
YEARS = [2022, 2023, 2024]


def triangle(*rows, **options):
    return cl.Triangle.from_cumulative(rows, options.pop("origins", YEARS), **options)


PAID = triangle([200, 600, 1000], [220, 880], [480])
REPORTED = triangle([700, 900, 1000], [770, 1100], [1020])
CLOSED = triangle([40, 80, 100], [44, 99], [72])
COUNTS = triangle([90, 100, 100], [99, 110], [108])
OPEN = triangle([50, 20, 0], [55, 11], [36])
ULTIMATE = [100, 110, 120]


def cells(result):
    return result.adjusted.values[result.adjusted.observed]


def shipped(name, *parts):
    return [cl.load_triangle(f"friedland_{name}_{part}") for part in parts]


def malpractice():
    return shipped("med_mal", "paid", "reported", "open_counts")


def motor():
    return shipped("berq_sher_auto", "paid", "closed_counts", "reported_counts")


def test_the_malpractice_case():
    options = {"average": "simple", "round_factors": 3}
    result = cl.berquist_sherman_case(*malpractice(), 0.15, **options)
    assert result.pattern.factors.tolist() == [3.906, 1.534, 1.34, 0.925, 1.065, 0.964, 0.979]
    assert round(result.ultimate.sum()) == 521_181_558
    assert round(cl.chain_ladder(result.triangle, **options).ultimate.sum()) == 837_595_383


def test_the_motor_case():
    curve = cl.berquist_sherman_settlement(*motor())
    line = cl.berquist_sherman_settlement(*motor(), interpolation="linear")
    first = [1433, 1748, 1989, 2250, 2587, 2294, 2719, 2801]
    assert curve.adjusted.cumulative[0].round().tolist() == first
    totals = [round(r.ultimate.sum()) for r in (curve, line, cl.chain_ladder(curve.triangle))]
    assert totals == [131_866, 129_438, 122_691]


def by_chainladder(trend, **triangles):
    chainladder = pytest.importorskip("chainladder")
    frame = triangles["paid"].cumulative.stack().dropna().index.to_frame(index=False)
    frame["development"] += frame["origin"]
    for name, own in triangles.items():
        frame[name] = own.values[own.observed]
    with warnings.catch_warnings(action="ignore"):
        data = chainladder.Triangle(frame, "origin", "development", [*triangles], cumulative=True)
        model = chainladder.BerquistSherman("paid", "reported", "counts", "closed", trend=trend)
        adjusted = model.fit(data).adjusted_triangle_
    return {name: adjusted[name].values[0, 0] for name in triangles}


def test_every_adjusted_reported_cell_is_chainladders():
    paid, reported, open_counts = malpractice()
    closed = motor()[1]  # It wants closed and reported counts, and only their difference matters.
    counts = closed.with_cumulative(closed.values + open_counts.values)
    theirs = by_chainladder(0.15, paid=paid, reported=reported, closed=closed, counts=counts)
    ours = cl.berquist_sherman_case(paid, reported, open_counts, 0.15).adjusted
    np.testing.assert_allclose(ours.values, theirs["reported"], rtol=1e-6)


def test_every_adjusted_paid_cell_is_chainladders():
    paid, closed, counts = motor()
    reported = paid.with_cumulative(2 * paid.values)
    theirs = by_chainladder(0.0, paid=paid, reported=reported, closed=closed, counts=counts)
    ours = cl.berquist_sherman_settlement(paid, closed, counts)
    np.testing.assert_allclose(ours.exhibit["adjusted_closed"], theirs["closed"], rtol=1e-9)
    np.testing.assert_allclose(ours.adjusted.values, theirs["paid"], rtol=1e-6)


def test_by_hand():
    case = cl.berquist_sherman_case(PAID, REPORTED, OPEN, 0.25, tail=1.1)
    assert cells(case) == pytest.approx([200 + 9.6 * 50, 600 + 16 * 20, 1000, 880, 1100, 1020])
    ultimate = 1020 * (920 + 1100) / (680 + 880) * 1000 / 920 * 1.1
    assert case.reserve[2024] == pytest.approx(ultimate - 1020)
    assert case.unpaid[2024] == pytest.approx(ultimate - 480)
    assert case.warnings == ()

    line = cl.berquist_sherman_settlement(PAID, CLOSED, ULTIMATE, interpolation="linear")
    assert cells(line) == pytest.approx([400, 800, 1000, 484, 880, 480])
    curve = cl.berquist_sherman_settlement(PAID, CLOSED, dict(zip(YEARS, ULTIMATE, strict=True)))
    expected = [200 * 3**0.5, 600 * (5 / 3) ** 0.5, 1000, 220 * 4**0.4, 880, 480]
    assert cells(curve) == pytest.approx(expected)

    both = cl.berquist_sherman(PAID, REPORTED, CLOSED, COUNTS, 0.25, interpolation="linear")
    expected = [400 + 9.6 * 30, 800 + 16 * 10, 1000, 484 + 12 * 33, 1100, 1020]
    assert cells(both) == pytest.approx(expected)


def test_slower_settlement_takes_the_earlier_bracket_and_goes_below_the_first_point():
    paid = triangle([800, 2000, 3200], [1080, 2290], [1150])
    closed = triangle([100, 160, 200], [120, 175], [120])
    line = cl.berquist_sherman_settlement(paid, closed, [200, 250, 300], interpolation="linear")
    assert cells(line) == pytest.approx([640, 1600, 3200, 900, 2290, 1150])
    curve = cl.berquist_sherman_settlement(paid, closed, [200, 250, 300])
    assert cells(curve)[0] == pytest.approx(800 * 2.5 ** (-20 / 60))


def test_a_count_beyond_its_row_is_extrapolated_with_a_warning():
    closed = triangle([40, 80, 100], [44, 55], [72])
    with pytest.warns(cl.ReservingWarning, match="above any in its row for 2023 at 12"):
        result = cl.berquist_sherman_settlement(PAID, closed, ULTIMATE, interpolation="linear")
    assert result.adjusted.values[1, 0] == pytest.approx(880 + 660)


def test_payments_after_the_last_closing_are_kept():
    closed = triangle([40, 100, 100], [44, 110], [72])
    assert cl.berquist_sherman_settlement(PAID, closed, ULTIMATE).adjusted.values[0, 1] == 600


def test_an_age_with_nothing_open_today_keeps_its_case_estimates():
    reported = triangle([700, 900, 1000], [770, 880], [1020])
    with pytest.warns(cl.ReservingWarning, match="left as they are for 2022 at 24"):
        result = cl.berquist_sherman_case(PAID, reported, triangle([50, 20, 0], [55, 0], [36]), 0)
    assert cells(result) == pytest.approx([950, 900, 1000, 1045, 880, 1020])


def test_open_counts_do_not_go_below_zero():
    counts = triangle([50, 100, 100], [99, 110], [108])
    options = {"ultimate_counts": ULTIMATE, "interpolation": "linear"}
    with pytest.warns(cl.ReservingWarning, match="above the reported count for 2022 at 12"):
        result = cl.berquist_sherman(PAID, REPORTED, CLOSED, counts, 0, **options)
    assert cells(result)[0] == pytest.approx(400)


def test_the_trend_is_yearly_on_half_years():
    options = {"origins": [*"ABC"], "period": "half-year"}
    data = (triangle(*t.values, **options) for t in (PAID, REPORTED, OPEN))
    assert cells(cl.berquist_sherman_case(*data, 0.21))[3] == pytest.approx(220 + 55 * 15 / 1.1)


def test_a_tall_triangle_restates_to_the_valuation_date_and_leaves_old_ultimates_alone():
    paid, reported = triangle([10, 50], [10, 50], [10]), triangle([30, 60], [30, 70], [50])
    result = cl.berquist_sherman_case(paid, reported, triangle([4, 1], [4, 1], [4]), 0)
    assert cells(result).tolist() == [50, 70, 50, 70, 50]
    assert result.ultimate.tolist() == result.exhibit["ultimate"].tolist() == [60, 70, 70]


def test_triangles_that_start_at_different_dates_are_cut_to_their_common_part():
    data = shipped("xyz", "paid", "reported", "closed_counts", "reported_counts")
    with pytest.warns(cl.ReservingWarning, match="1998 at 36 months"):
        result = cl.berquist_sherman(*data, 0.05)
    assert (result.adjusted.observed == data[2].observed).all()
    assert result.adjusted.latest.tolist() == data[1].latest.tolist()


def all_three(insurer, how="linear", **options):
    paid, reported, closed = insurer.paid, insurer.reported, insurer.closed_counts
    counts, both = insurer.reported_counts, {"interpolation": how, **options}
    return (
        cl.berquist_sherman_case(paid, reported, insurer.open_counts, insurer.trend, **options),
        cl.berquist_sherman_settlement(paid, closed, counts, **both),
        cl.berquist_sherman(paid, reported, closed, counts, insurer.trend, **both),
    )


def errors(**changes):
    insurer = cl.simulate_insurer(noise=False, **changes)
    truth = insurer.true_ultimate.sum()
    unpaid = truth - insurer.paid.latest.sum()
    return [(result.ultimate.sum() - truth) / unpaid for result in all_three(insurer)]


def test_the_truth_is_recovered():
    assert errors() == pytest.approx([0, 0, 0], abs=1e-9)
    assert errors(case_strength=0.3) == pytest.approx([0, 0, 0], abs=1e-9)
    for speed in (-0.3, 0.3):
        case, *others = errors(case_strength=0.3, settlement_speed=speed)
        assert abs(case) > 0.05 and others == pytest.approx([0, 0], abs=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_the_diagonal_stays_and_the_result_is_the_chain_ladder_on_the_rest(seed):
    strength, speed = np.random.default_rng(seed).uniform(-0.4, 0.4, 2)
    insurer = cl.simulate_insurer(seed, case_strength=strength, settlement_speed=speed)
    options = [{}, {"tail": 1.05, "average": "simple", "latest": 3, "round_factors": 3}][seed % 2]
    for result in all_three(insurer, ["linear", "exponential"][seed // 4], **options):
        assert result.adjusted.latest.tolist() == result.triangle.latest.tolist()
        ladder = cl.chain_ladder(result.adjusted, **options)
        np.testing.assert_allclose(result.ultimate, ladder.ultimate)
        np.testing.assert_allclose(result.exhibit["reserve"], result.reserve, atol=1e-6)
        np.testing.assert_allclose(result.unpaid, result.ultimate - insurer.paid.latest)
        assert result.cash_flows.sum() == pytest.approx(result.total_reserve)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"trend": 5}, "0.05 for 5%"),
        ({"trend": None}, "finite number"),
        ({"paid": REPORTED, "reported": PAID}, "not swapped"),
        ({"open_counts": triangle([50, -1, 0], [55, 11], [36])}, "negative for 2022 at 24"),
        ({"open_counts": triangle([0, 0, 0], [0, 0], [0])}, "No claim is open"),
        ({"open_counts": triangle(*OPEN.values, origins=[1, 2, 3])}, "origins"),
        ({"open_counts": [[50, 20, 0]]}, "not a Triangle"),
    ],
)
def test_bad_input_to_the_case_adjustment(change, message):
    given = {"paid": PAID, "reported": REPORTED, "open_counts": OPEN, "trend": 0.05}
    with pytest.raises(cl.DataError, match=message):
        cl.berquist_sherman_case(**given | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"interpolation": "cubic"}, "exponential, linear"),
        ({"ultimate_counts": [100, 110]}, "given for 2"),
        ({"ultimate_counts": [100, 90, 120]}, "2023 has closed 99"),
        ({"closed": COUNTS, "ultimate_counts": CLOSED}, "More claims are closed than reported"),
        ({"paid": triangle([0, 600, 1000], [220, 880], [480])}, "2022 at 12 months.*Use linear"),
        ({"closed": triangle([40, 80, 100], [44, 44], [72])}, "two different closed counts"),
    ],
)
def test_bad_input_to_the_settlement_adjustment(change, message):
    given = {"paid": PAID, "closed": CLOSED, "ultimate_counts": ULTIMATE}
    with pytest.raises(cl.DataError, match=message):
        cl.berquist_sherman_settlement(**given | change)


def test_an_age_that_the_latest_diagonal_lacks_is_refused():
    data = (triangle(*t.values[:2], origins=YEARS[:2]) for t in (PAID, REPORTED, OPEN))
    with pytest.raises(cl.DataError, match="No origin is 12 months old"):
        cl.berquist_sherman_case(*data, 0.05)


@pytest.mark.parametrize("which", range(3))
def test_the_exhibits_are_sound(which, tmp_path):
    result = [
        cl.berquist_sherman_case(PAID, REPORTED, OPEN, 0.1, tail=1.05),
        cl.berquist_sherman_settlement(PAID, CLOSED, ULTIMATE),
        cl.berquist_sherman(PAID, REPORTED, CLOSED, COUNTS, 0.1, interpolation="linear"),
    ][which]
    assert_sound(result.exhibit, tmp_path)


def test_slips_are_named():
    def slip(result, name, *rows):
        own = triangle(*rows).cumulative.set_axis([12, 24, 36], axis=1)
        return cl.diagnose(result.exhibit.part(name), own).slip

    case = cl.berquist_sherman_case(PAID, REPORTED, OPEN, 0.1)
    rows = [200 + 50 * 15 * 1.21, 600 + 20 * 22, 1000], [220 + 55 * 16.5, 1100], [1020]
    assert slip(case, "adjusted_reported", *rows) == "trend the wrong way"
    curve = cl.berquist_sherman_settlement(PAID, CLOSED, ULTIMATE)
    rows = [400, 800, 1000], [484, 880], [480]
    assert slip(curve, "adjusted_paid", *rows) == "linear interpolation"
    both = cl.berquist_sherman(PAID, REPORTED, CLOSED, COUNTS, 0, interpolation="linear")
    rows = [400 + 750, 800 + 400, 1000], [484 + 825, 1100], [1020]
    assert slip(both, "adjusted_reported", *rows) == "actual open counts"
