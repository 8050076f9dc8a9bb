"""Tail curves, against chainladder, curves that are known, and a general optimiser."""

import math
import warnings

import numpy as np
import pytest
from command import printed, refusal, total_in
from hypothesis import given
from hypothesis import strategies as st
from samples import cas_paid, chainladder_csv, raa
from scipy.optimize import curve_fit

import course_lib as cl
from course_lib.methods.tail_curve import CURVES

ONE = cl.Triangle.from_cumulative([[100]])


@pytest.fixture(scope="module")
def genins():
    cells = chainladder_csv("genins").groupby("origin")["values"]
    return cl.Triangle.from_cumulative([row.tolist() for _, row in cells])


def through(f, *curve, **options):
    return cl.tail_curve(ONE, *curve, factors=cl.Pattern.from_factors(f), **options)


@pytest.mark.parametrize(
    ("curve", "a", "b", "tail", "reserve"),
    [
        ("exponential", 0.838567, -0.526590, 1.029499, 20_245_461),
        ("inverse_power", 1.106284, -2.039239, 1.292430, 34_191_051),
    ],
)
def test_the_lines_give_chainladders_figures_for_taylor_and_ashe(
    genins, curve, a, b, tail, reserve
):
    result = cl.tail_curve(genins, curve)
    assert [round(x, 6) for x in (*result.parameters.values(), result.tail)] == [a, b, tail]
    assert round(result.total_reserve) == reserve


def test_bondys_curves_for_taylor_and_ashe(genins):
    assert round(cl.tail_curve(genins, "bondy").tail, 6) == 1.017725
    result = cl.tail_curve(genins, "generalised_bondy")
    (c, B), y = result.parameters.values(), np.log(cl.chain_ladder(genins).pattern.factors)
    assert (round(B, 5), round(result.tail, 6)) == (0.51795, 1.006842)
    found, _ = curve_fit(
        lambda j, c, B: c * B**j, np.arange(9), y, [1, 0.5], xtol=1e-13, ftol=1e-13
    )
    assert [c, B] == pytest.approx(found, rel=1e-6)
    # chainladder puts the observed ln f_0 in place of the fitted c.
    assert round(math.exp(y[0] * B**9 / (1 - B)), 6) == 1.006981


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("curve", ["exponential", "inverse_power", "bondy"])
def test_the_raa_tail_is_chainladders(curve):
    import chainladder

    model = chainladder.TailBondy() if curve == "bondy" else chainladder.TailCurve(curve)
    theirs = model.fit(chainladder.load_sample("raa")).tail_.to_numpy().item()
    assert cl.tail_curve(raa(), curve).tail == pytest.approx(theirs, rel=1e-9)


@pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
@given(st.floats(0.1, 2), st.floats(0.2, 0.9), st.integers(3, 12), st.integers(1, 30), st.data())
def test_factors_that_lie_on_a_curve_are_carried_on_along_it(size, decay, count, horizon, data):
    j, first = np.arange(count + horizon), data.draw(st.integers(0, count - 2))
    for curve, f in {
        "exponential": 1 + size * decay**j,
        "inverse_power": 1 + size * (j + 1.0) ** (-1 / decay),
        "generalised_bondy": np.exp(size * decay**j),
        "bondy": np.exp(size * decay**j),
    }.items():
        spoilt = np.where(j < first, 3.0, f)[:count]
        options = {"decay": decay} if curve == "bondy" else {"fit_from": first}
        result = through(spoilt, curve, horizon=horizon, **options)
        assert result.tail == pytest.approx(f[count:].prod(), rel=1e-5)
        assert result.ultimate[0] == pytest.approx(100 * spoilt.prod() * result.tail, rel=1e-12)
        assert result.fitted["curve"].iloc[-horizon:].prod() == pytest.approx(result.tail)


def test_the_tail_is_paid_period_by_period_and_by_every_origin():
    paid = cl.Triangle.from_cumulative([[1000, 1400, 1680, 1848], [1000, 1400, 1680]])
    result = cl.tail_curve(paid, horizon=2)
    assert result.cash_flows.tolist() == pytest.approx([92.4 + 168, 48.51 + 92.4, 48.51])
    again = cl.bornhuetter_ferguson(paid, result.ultimate, factors=result.pattern)
    assert again.cash_flows.tolist() == pytest.approx(result.cash_flows.tolist())


@pytest.mark.parametrize("B", [0.3, 0.5, 0.98])
def test_bondys_tail_has_no_horizon(B):
    assert through([1.5, 1.01], "bondy", decay=B).tail == pytest.approx(1.01 ** (B / (1 - B)))


def test_doubtful_fits_are_warned_of():
    with pytest.warns(cl.ReservingWarning, match="Factor 1, 3 is 1 or less"):
        assert through([1.4, 0.9, 1.1, 1], horizon=1).tail == pytest.approx(1.025)
    with pytest.warns(cl.ReservingWarning, match="grows for ever"):
        through([1.04, 1.03, 1.025], "inverse power", horizon=5)
    with pytest.warns(cl.ReservingWarning, match="tail factor is 0.99"):
        through([1.4, 0.99], "bondy")


@pytest.mark.parametrize(
    ("f", "options", "message"),
    [
        ([1.5, 1.0], {}, "two factors above 1"),
        ([], {"curve": "bondy"}, "1 or more factors"),
        ([1.5, 1.2], {"curve": "generalised_bondy", "fit_from": 1}, "2 or more factors"),
        ([1.1, 1.2], {}, "do not fall"),
        ([1.1, 1.1, 1.1], {"curve": "inverse_power"}, "do not fall"),
        ([1.1, 1.2], {"curve": "generalised_bondy"}, "do not fall"),
        ([3, 2.99], {}, "tail factor of"),
        ([1.5, 1.2], {"curve": "weibull"}, "no curve"),
        ([1.5, 1.2], {"decay": 0.5}, "Only the bondy"),
        ([1.5, 1.2], {"curve": "bondy", "decay": 1}, "between 0 and 1"),
        ([1.5, 1.2], {"fit_from": 24}, "run from 0 to 1"),
        ([1.5, 1.2], {"curve": "bondy", "fit_from": 1}, "last factor alone"),
        ([1.5, 1.2], {"horizon": 0}, "at least 1"),
        ([1.5, 1.2], {"horizon": 10**9}, "at most"),
    ],
)
def test_what_cannot_be_fitted_is_named(f, options, message):
    with pytest.raises(cl.DataError, match=message):
        through(f, **options)


def test_a_second_tail_is_refused():
    with pytest.raises(cl.DataError, match="already end in a tail"):
        cl.tail_curve(ONE, factors=cl.Pattern.from_factors([1.5, 1.2], 1.05))


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        ("Year,Paid,CDF / 2021,2650,1.05 / 2022,2600,1.15 / 2023,2400,1.4", ""),
        (
            "AY,12,24,36 / 2021,10,18,22 / 2022,11,20, / 2023,12,, / CDF,2.4,1.3,1.05",
            "--factors table",
        ),
    ],
)
def test_factors_to_ultimate_get_no_second_tail(table, flags):
    assert "tail already" in refusal(table, f"--cumulative --method tail_curve {flags}")


def test_a_tail_factor_of_one_is_not_a_rounding():
    result = through([1.5, 1.016], "bondy")
    found = [cl.diagnose(result, x, quantity="tail factor") for x in (1, 1.0, "1.00", 1.02, 1.016)]
    assert [each.accepted for each in found] == [False, False, False, True, True]


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("every", [50, pytest.param(1, marks=pytest.mark.slow)])
def test_real_triangles_give_finite_numbers_or_a_data_error(curve, every):
    triangles, answered = list(cas_paid().values())[::every], 0
    for triangle in triangles:
        try:
            with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
                result = cl.tail_curve(triangle, curve)
        except cl.DataError:
            continue
        answered += 1
        assert np.isfinite(
            [result.tail, result.present_value(0.05), *result.parameters.values()]
        ).all()
    assert answered > len(triangles) / 2


def test_solve_takes_factors_and_latest_amounts():
    table = "Factors,1.4,1.2,1.1 / Latest,1848,1680,1400,1000"
    output = printed(table, "--cumulative --method tail-curve --horizon 2 --working")
    assert total_in(output) == pytest.approx(4 * 1848 * 1.07625 - 5928)
    assert "tail = 1.050000 × 1.025000 = 1.076250" in output
    assert "--decay" in refusal(table, "--cumulative --method tail_curve --decay 0.6")
    long = printed(table, "--cumulative --method tail_curve --curve inverse_power")
    assert "Ultimate" in long and max(map(len, long.splitlines())) < 300
