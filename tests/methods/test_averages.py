"""The averages, the latest link ratios and a textbook's rounding."""

from decimal import ROUND_HALF_UP, Decimal
from math import prod

import numpy as np
import pytest
from arithmetic import check_lines
from hypothesis import given
from hypothesis import strategies as st
from samples import quietly, raa, triangles, xyz
from scipy import stats

import course_lib as cl

AVERAGES = ["volume", "simple", "medial", "geometric", "regression"]
BY_HAND = {
    "volume": lambda x, y: np.average(y / x, weights=x),
    "simple": lambda x, y: np.mean(y / x),
    "medial": lambda x, y: np.mean(sorted(y / x)[1:-1] or y / x),
    "geometric": lambda x, y: stats.gmean(y / x),
    "regression": lambda x, y: np.linalg.lstsq(x[:, None], y)[0][0],
}
FAMILY = [cl.bornhuetter_ferguson, cl.cape_cod, cl.benktander]


@given(triangles(), st.sampled_from(AVERAGES), st.none() | st.integers(1, 7))
def test_each_average_is_its_definition(triangle, average, latest):
    result = cl.chain_ladder(triangle, average=average, latest=latest)
    for j, factor in result.pattern.factors.items():
        pairs = triangle.cumulative[[j, j + 1]].dropna().tail(latest or 99)
        assert factor == pytest.approx(BY_HAND[average](*pairs.to_numpy().T))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("average", "theirs"),
    [
        *((average, {"average": average}) for average in ("volume", "simple", "regression")),
        ("medial", {"average": "simple", "drop_high": 1, "drop_low": 1}),
    ],
)
def test_the_latest_five_agree_with_the_chainladder_package(average, theirs):
    import chainladder

    fitted = chainladder.Development(n_periods=5, drop=[("1987", 12)], **theirs).fit(
        chainladder.load_sample("raa")
    )
    ours = cl.chain_ladder(raa(), average=average, latest=5, exclude=[(1987, 0)])
    assert ours.pattern.factors.to_numpy() == pytest.approx(fitted.ldf_.values.ravel())


@pytest.mark.parametrize(
    ("average", "latest", "factor"),
    [("simple", 5, 1.827), ("volume", 3, 1.674), ("medial", 5, 1.715), ("geometric", 3, 1.670)],
)
def test_the_xyz_insurers_first_factor(average, latest, factor):
    result = cl.chain_ladder(xyz(), average=average, latest=latest, round_factors=3)
    assert result.pattern.factors[0] == factor


def test_friedlands_xyz_insurer_as_the_chainladder_package_transcribes_it():
    reported = cl.chain_ladder(xyz(), latest=2, round_factors=3)
    paid = cl.chain_ladder(xyz("Paid Claims"), tail=1.01, latest=2, round_factors=3)
    cdfs = [2.551, 1.512, 1.196, 1.085, 1.064, 1.013, 1.003, 0.992, 0.992, 0.999, 1.0]
    assert reported.pattern.to_ultimate.tolist() == cdfs
    printed = {
        reported: [15822, 25082, 36948, 38487, 48313, 44950, 74787, 76661, 58370, 47979, 47530],
        paid: [15980, 25164, 37922, 40600, 49592, 49858, 80537, 80333, 72108, 77941, 74995],
    }
    for result, ultimates in printed.items():  # The amounts themselves are printed rounded.
        assert result.ultimate.round().tolist() == pytest.approx(ultimates, abs=1)


@given(st.lists(st.integers(1800, 4000), min_size=2, max_size=5), st.integers(1, 4))
def test_rounding_is_that_of_exact_decimals(two_thousandths, decimals):
    def rounded(value):
        return value.quantize(Decimal(10) ** -decimals, ROUND_HALF_UP)

    exact = [Decimal(k) / 2000 for k in two_thousandths]
    *factors, tail = map(float, exact)
    triangle = cl.Triangle.from_cumulative([[100] * n for n in range(len(exact), 0, -1)])
    result = cl.chain_ladder(triangle, factors, tail, round_factors=decimals)
    to_ultimate = [float(rounded(prod(map(rounded, exact[j:])))) for j in range(len(exact))]
    assert result.pattern.factors.tolist() == [float(rounded(f)) for f in exact[:-1]]
    assert result.pattern.to_ultimate.tolist() == to_ultimate
    assert result.ultimate.to_numpy() == pytest.approx(100 * np.array(to_ultimate[::-1]))
    assert result.cash_flows.sum() == pytest.approx(result.total_reserve)


@pytest.mark.parametrize("method", FAMILY)
def test_the_bf_family_takes_the_same_pattern(method):
    options = {"average": "medial", "latest": 5, "round_factors": 3, "tail": 1.0125}
    ladder = cl.chain_ladder(raa(), **options)
    # Each gives the chain ladder back when its expectation is the chain ladder's ultimate.
    for result in (
        method(raa(), ladder.ultimate, **options),
        method(raa(), ladder.ultimate, factors=ladder.pattern),
    ):
        assert result.projected.to_numpy() == pytest.approx(ladder.projected.to_numpy())
        assert check_lines(cl.working(result, rate=0.05).text) > 30


def test_no_older_link_ratio_replaces_an_excluded_one():
    triangle = cl.Triangle.from_cumulative([[10, 50], [10, 12], [10, 14], [10, 30], [10]])
    result = cl.chain_ladder(triangle, latest=3, exclude=[(3, 0)])
    assert result.pattern.factors[0] == pytest.approx(1.3)
    medial = cl.chain_ladder(triangle, average="medial", latest=3)
    assert medial.estimate.used[:, 0].tolist() == [False, False, True, False, False]


@given(
    triangles(least=-3, most=6),
    st.sampled_from(AVERAGES),
    st.none() | st.integers(1, 4),
    st.none() | st.integers(1, 4),
)
def test_awkward_amounts_give_a_true_working_or_an_error(triangle, average, latest, decimals):
    options = {"average": average, "latest": latest, "round_factors": decimals}
    for method, arguments in ((cl.chain_ladder, ()), (cl.bornhuetter_ferguson, (20,))):
        try:
            result = quietly(method, triangle, *arguments, **options)
        except cl.DataError:
            continue
        text = cl.working(result, rate=0.05).text
        assert "nan" not in text and check_lines(text)
        assert cl.diagnose(result, f"{result.total_reserve:.6f}").verdict == "right"


@pytest.mark.parametrize("decimals", [None, 3])
@pytest.mark.parametrize("average", AVERAGES)
def test_the_working_adds_up(average, decimals):
    result = cl.chain_ladder(
        xyz(), {9: 1.0005}, 1.0125, average=average, latest=4, round_factors=decimals
    )
    text = cl.working(result, rate=0.05).text
    assert check_lines(text) > 40 and "latest 4 link ratios" in text
    if decimals:
        assert "Given: f̂[9] = 1.00050\n    Rounded: f̂[9] = 1.001" in text
        assert "λ̂[9] = 1.001 × 1.013 = 1.014" in text


@pytest.mark.parametrize(
    ("asked", "done", "slip"),
    [
        ({"latest": 3}, {}, "all link ratios for the latest"),
        ({"latest": 3}, {"latest": 2}, "diagonals counted for link ratios"),
        ({"latest": 3}, {"latest": 3, "average": "simple"}, "simple for weighted average"),
        ({"average": "medial"}, {"average": "simple"}, "highest and lowest kept"),
        ({"average": "geometric"}, {"average": "simple"}, "simple for geometric average"),
        ({"average": "regression"}, {}, "weighted average for regression"),
        ({"round_factors": 3, "tail": 1.05}, {"round_factors": 3}, "tail factor left out"),
        (
            {"average": "simple", "latest": 4, "round_factors": 2},
            {"latest": 4, "round_factors": 2},
            "weighted for simple average",
        ),
    ],
)
def test_another_average_is_named_as_the_slip(asked, done, slip):
    figure = f"{cl.chain_ladder(xyz(), **done).total_reserve:.2f}"
    assert cl.diagnose(cl.chain_ladder(xyz(), **asked), figure).slip == slip


@pytest.mark.parametrize("method", FAMILY)
def test_slips_and_rounding_are_followed_through_the_bf_family(method):
    def figure(**options):
        return f"{method(raa(), 20_000, **options).total_reserve:.2f}"

    asked = method(raa(), 20_000, latest=3, round_factors=3)
    assert cl.diagnose(asked, figure(round_factors=3)).slip == "all link ratios for the latest"
    assert "factors that are not rounded" in cl.diagnose(asked, figure(latest=3)).message


def test_rounding_or_not_rounding_is_recognised():
    exact, book = cl.chain_ladder(raa()), cl.chain_ladder(raa(), round_factors=3)
    assert "are not rounded" in cl.diagnose(book, f"{exact.total_reserve:.2f}").message
    assert "their products, rounded to 3" in cl.diagnose(exact, f"{book.total_reserve:.2f}").message


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"latest": bad}, "number of latest link ratios") for bad in (0, 2.5, "x", True, [2])),
        *(({"round_factors": bad}, "number of decimals") for bad in (0, -1, 2.5, True)),
        ({"round_factors": 400}, "1 to 10"),
        ({"round_factors": 1, "factors": [0.01, 1]}, "rounds to 0"),
        ({"average": ["simple"]}, "Choose one of"),
        ({"average": "geometric"}, "above 0.*origin 0 from 1 to 2"),
        ({"latest": 1, "exclude": [(1, 0)]}, "from development 0 to 1 is excluded"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(cl.DataError, match=message):
        cl.chain_ladder(cl.Triangle.from_cumulative([[100, 150, -5], [110, 176], [120]]), **options)
