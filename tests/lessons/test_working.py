"""The working is true: each line's numbers, as shown, give that line's result."""

import re
import warnings

import numpy as np
import pytest
from arithmetic import check_lines
from hypothesis import given
from results import HARDY, RESULTS
from samples import triangles

import course_lib as cl


@pytest.mark.parametrize("name", RESULTS)
def test_every_line_adds_up_for_every_origin(name):
    result = RESULTS[name]()
    rate = 0.05 if isinstance(result, cl.ReserveResult) else None
    assert check_lines(cl.working(result, rate=rate).text) >= 4
    for origin in result.triangle.origins:
        check_lines(cl.working(result, origin, rate=rate).text)


def test_a_false_line_is_caught():
    text = cl.working(cl.chain_ladder(HARDY)).text
    with pytest.raises(AssertionError):
        check_lines(text.replace("7,014 × 1.62722", "7,014 × 1.62922"))


def test_the_formula_for_the_wait_follows_the_timing():
    text = repr(cl.working(cl.chain_ladder(HARDY), rate=0.05, timing=0.25))
    assert "(t − 0.75)" in text  # The next period's payments, with t = 1, wait a quarter of it.


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("chain ladder", ["f̂[0] = .* = 1.43574", r"λ̂[0] = .* = 1.62722", "Total: .* = 6,647.7"]),
        ("inflation", ["Total: .* = 1,926,863"]),
        ("BS", ["Total: .* = 6,499", "Z*[9] = .* = 0.9547"]),
        ("Mack", ["Σ V = .* = 535,79[34]", "Σ K = .* = 25,083.8", "Total: s.e. = .* = 802.88"]),
        ("calendar", ["Var[Z] = .* = 3.6621", "p = .* = 0.4928"]),
        ("pearson", ["T[2] = .* = 3.9654"]),
    ],
)
def test_hardys_figures_stand_in_the_working(name, printed):
    text = cl.working(RESULTS[name]()).text
    for line in printed:
        symbol, _, rest = line.partition(" ")
        assert re.search(f"{re.escape(symbol)} {rest}", text), line


def test_one_origin_shows_only_what_it_needs():
    text = cl.working(cl.chain_ladder(HARDY), 2, rate=0.05).text
    assert "f̂[7]" in text and "f̂[6]" not in text and "Origin 3" not in text
    assert "1.05^(−1.5)" in text and "1.05^(−2.5)" not in text


@pytest.mark.slow
@given(triangles(least=-3, most=6))
def test_zeros_and_recoveries_leave_the_working_true(triangle):
    methods = (
        cl.chain_ladder,
        cl.mack,
        cl.odp,
        cl.poisson_model,
        cl.buhlmann_straub,
        cl.calendar_year_test,
        cl.correlation_test,
        lambda t: cl.bornhuetter_ferguson(t, 20),
        lambda t: cl.inflation_adjusted_chain_ladder(t, 1.1 ** np.arange(15)),
    )
    for method in methods:
        try:
            with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
                result = method(triangle)
        except cl.DataError:
            continue
        for origin in (None, triangle.origins[-1]):
            text = cl.working(result, origin).text
            assert not re.search(r"\b(nan|inf)\b", text)
            assert all(warning in text for warning in result.warnings)
            check_lines(text)


def test_labels_stay_text_and_nothing_is_loaded():
    labels = ["<script>x</script>", "$a_{1}$ & ⟦b¦c⟧"]
    result = cl.chain_ladder(cl.Triangle.from_cumulative([[100, 150], [80]], labels), tail=1.1)
    html = cl.working(result, rate=0.05).html + cl.working(result, labels[0]).html
    assert "&lt;script&gt;x" in html and "$a_{1}$ &amp; ⟦b¦c⟧" in html
    assert not re.search("<script|<link|src=|url\\(", html)


def test_a_large_triangle_gives_a_working_that_can_be_read():
    draws = np.random.RandomState(0)
    large = cl.Triangle.from_incremental([draws.randint(1, 99, n) for n in range(70, 0, -1)])
    text = cl.working(cl.mack(large), rate=0.03).text
    assert "more lines of the same form" in text and len(text) < 200_000


def test_bad_input_is_named():
    with pytest.raises(cl.DataError, match="no origin 2030"):
        cl.working(cl.chain_ladder(HARDY), 2030)
    with pytest.raises(cl.DataError, match="is a Triangle"):
        cl.working(HARDY)
    with pytest.raises(cl.DataError, match="discount rate"):
        cl.working(cl.chain_ladder(HARDY), rate="five")
    with pytest.raises(cl.DataError, match="no payments to discount"):
        cl.working(cl.calendar_year_test(HARDY), rate=0.05)
