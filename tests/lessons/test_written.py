"""The written questions: their shape, every figure in their answers, and what they prove."""

import itertools
import re
from math import isclose, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import course_lib as cl
from course_lib.apps.practice.written import WRITTEN, read_bank
from course_lib.lessons.catalogue import TOPICS
from course_lib.readers.shipped import DATA

BANK = {question.code: question for question in WRITTEN}
ROWS = [[100, 180, 200, 210], [120, 200, 230], [90, 170], [130]]
seeded = settings(max_examples=25, deadline=None, derandomize=True)
shares, amounts = st.floats(0.05, 0.95), st.floats(1, 1e6)


def ladder(paid, *factors):
    return paid * (np.prod(factors) - 1)


def stated(code, before, after, symbols):
    """The value of the formula that a model answer prints between two pieces of text."""
    pattern = f"{re.escape(before)}(.+?){re.escape(after)}"
    formula = re.search(pattern, BANK[code].answer.text)[1].replace("²", "^2")
    formula = re.sub(r"\s*(?<=[\w)\]])\s*(?=[^\W\d]|\()(?![^[]*\])", "*", formula)
    formula = re.sub(r"[^\W\d](\[\w+\])?", lambda symbol: f"symbols[{symbol[0]!r}]", formula)
    return eval(formula.replace("−", "-").replace("^", "**"), {"symbols": symbols})


def figures():
    """For each question, values worked from its prompt, in the form that its answer prints."""
    smaller = np.array([min(sum(s), 4 - sum(s)) for s in itertools.product([0, 1], repeat=4)])
    restated = np.array([1000, 500]) * 121 / np.array([100, 110])
    process, sd = 25 * 10_000, sqrt(4_000_000 / 1000)
    noise = 35 * 2 * 1000, 1.5**2 * 40 * 1000
    return {
        "WOC1": [2400 * 9 / 12, 900 - 300],
        "WOC2": [0.8 * 10_000 - 7000, 7000 - 5000, 8000 - 5000, ladder(7000, 8000 / 5000)],
        "WCL3": [ladder(150, 20), ladder(100, 20), ladder(50, 20), f"{1 / 20:.0%}"],
        "WCL4": [ladder(5000, 0.98), f"{1 / 0.98:.4f}"],
        "WIN2": [f"{1.05**2 - 1:.2%}"],
        "WIN3": [
            *restated,
            restated.sum(),
            f"{restated.sum() - 1500 * 121 / 110:.0f} too low",
            f"{1650 / restated[0]:.4f}",
            f"{restated.sum() / restated[0]:.4f}",
        ],
        "WAS2": [f"{stats.binom.sf(0, 6, 0.05):.0%}"],
        "WAS3": [
            *(f"{count}/16" for count in np.bincount(smaller)),
            f"{smaller.sum()}/16 = {smaller.mean()}",
            f"{(smaller**2).sum()}/16",
            f"{smaller.var()}",
        ],
        "WAS4": [f"1/{1 / stats.binomtest(7, 7).pvalue:.0f}"],
        "WBF3": [8000 / 4, 8000 - 3000, 0.75 * 8000, ladder(3000, 4), f"{3000 / 2000 - 1:.0%}"],
        "WBS2": [f"= {0.4 / (0.4 + ratio):.1f} for" for ratio in (0.1, 3.6)],
        "WBS3": [f"{1.15**9:.1f} times"],
        "WPO2": [f"{sd:.1f}", f"{1000 * sd / sqrt(4_000_000):.0f} times"],
        "WMK3": [f"between {np.hypot(300, 400):.0f} and {300 + 400}"],
        "WMK4": [
            f"{30 / 20}",
            f"{900 / 5000}",
            f"{900**2 / 30**2:.0f} times",
            f"{20 - 1.96 * 30:.1f} to {20 + 1.96 * 30:.1f}",
        ],
        "WMK6": [*noise, sum(noise), sqrt(sum(noise))],
        "WOD1": [f"{sum(range(11))} - {1 + 9 + 9} = {9 * 8 // 2}"],
        "WOD3": [
            process,
            sqrt(process),
            sqrt(1300**2 - process),
            f"{1 - process / 1300**2:.0%}",
            f"{1300 / 10_000:.0%}",
        ],
        "WFS2": [20 * 6000, np.mean([1000] * 80 + [6000] * 20)],
        "WFS3": [(4000**2 + 2000**2) / 2000],
    }


def test_the_bank_covers_every_topic_and_task():
    assert len(BANK) == len(WRITTEN) >= 30
    assert {q.topic for q in WRITTEN} == set(TOPICS)
    assert {q.task for q in WRITTEN} == {"prove", "interpret", "critique"}


def test_published_codes_stay():
    counts = {"OC": 3, "CL": 4, "IN": 3, "AS": 4, "BF": 4, "BS": 3, "PO": 3, "MK": 9, "OD": 3}
    counts |= {"FS": 3, "CC": 3}
    assert {f"W{t}{n + 1}" for t, count in counts.items() for n in range(count)} <= set(BANK)


@pytest.mark.parametrize("question", WRITTEN, ids=BANK)
def test_the_answer_is_in_the_key_alone_and_its_maths_is_rendered(question):
    key = question.key().html
    assert question.marks >= 3
    for part in (question.answer, *question.points):
        assert part.html in key
    assert question.answer.html not in question._repr_html_()
    assert not re.search(r"[_^{}⟦⟧¦$\\]", re.sub("<[^>]+>", "", key))


@pytest.mark.parametrize(("code", "values"), figures().items(), ids=figures())
def test_figures(code, values):
    answer = BANK[code].answer.text.replace("−", "-")
    for value in values:
        text = value if isinstance(value, str) else f"{value:,.0f}"
        assert re.search(rf"(?<![\d,.]){re.escape(text)}(?![,.]?\d)", answer), text


def test_wcl1_and_wmk1_the_factor_is_least_squares_and_least_variance():
    opening, closing = np.array([row[:2] for row in ROWS[:3]], dtype=float).T
    fit = optimize.minimize_scalar(lambda f: ((closing - f * opening) ** 2 / opening).sum())
    factor = cl.chain_ladder(cl.Triangle.from_cumulative(ROWS)).pattern.factors[0]
    assert fit.x == pytest.approx(factor)
    assert np.average(closing / opening, weights=opening) == pytest.approx(factor)
    d = np.array([0.1, -0.3, 0.2])
    w = opening / opening.sum() + d
    assert (w**2 / opening).sum() == pytest.approx(1 / opening.sum() + (d**2 / opening).sum())


def test_wcl2_payments_are_shares_of_the_ultimate():
    result = cl.chain_ladder(cl.Triangle.from_cumulative(ROWS))
    ultimate, pattern = result.ultimate.iloc[-1], result.pattern
    payments = np.diff(result.projected.iloc[-1])
    assert payments == pytest.approx(ultimate * pattern.incremental_share.to_numpy()[1:])
    assert result.reserve.iloc[-1] == pytest.approx(ultimate * (1 - pattern.cumulative_share[0]))


@seeded
@given(st.floats(-0.1, 0.5))
def test_win1_steady_inflation_is_projected_exactly(g):
    i, j = np.indices((4, 4))
    square = np.outer([10, 14, 9, 20], [50, 30, 15, 5]) * (1 + g) ** (i + j)
    triangle = cl.Triangle.from_incremental(np.where(i + j < 4, square, np.nan))
    assert cl.chain_ladder(triangle).projected.to_numpy() == pytest.approx(square.cumsum(axis=1))


def test_wmk1_and_wmk6_over_every_outcome_of_a_small_mack_model():
    shocks = np.array(list(itertools.product([-1, 1], repeat=3)))
    first = np.array([1000, 700])
    second = 2 * first + np.sqrt(40 * first) * shocks[:, :2]
    third = 1.5 * second[:, 0] + np.sqrt(35 * second[:, 0]) * shocks[:, 2]
    factor = second.sum(axis=1) / first.sum()
    symbols = {"σ[j]": sqrt(40), "S[j]": first.sum()}
    assert factor.var() == pytest.approx(stated("WMK1", "is therefore ", ".", symbols))
    symbols = {"c": 1000, "f[0]": 2, "f[1]": 1.5, "σ[0]": sqrt(40), "σ[1]": sqrt(35)}
    assert third.var() == pytest.approx(stated("WMK6", "Var[f[1] C[1]] = ", ".", symbols))
    assert third.std() == pytest.approx(stated("WMK6", "square root is ", ".", {}))


def test_wbf2_the_chain_ladder_is_its_own_prior():
    triangle = cl.Triangle.from_cumulative(ROWS)
    ultimate = cl.chain_ladder(triangle).ultimate
    assert list(cl.bornhuetter_ferguson(triangle, ultimate).ultimate) == pytest.approx([*ultimate])


@seeded
@given(amounts, amounts, shares, shares)
def test_wbf1_wbf4_and_wbs1_credibility_forms(paid, prior, beta, z):
    ultimate, estimate = paid / beta, prior
    symbols = {"U": ultimate, "U[0]": prior, "μ": prior, "β": beta, "Z": z}
    difference = (1 - beta) * prior - (ultimate - paid)
    assert isclose(difference, stated("WBF1", "less chain ladder is ", ",", symbols), abs_tol=1e-6)
    for n in range(1, 5):
        estimate = paid + (1 - beta) * estimate
        assert isclose(estimate, stated("WBF4", "Hence U[n] = ", ".", symbols | {"n": n}))
    star = stated("WBS1", "so Z* = ", ".", symbols)
    iterated = paid + (1 - beta) * (z * ultimate + (1 - z) * prior)
    assert isclose(iterated, star * ultimate + (1 - star) * prior) and star >= max(beta, z)


def test_wpo1_and_wod1_the_glm_has_the_observed_margins():
    import statsmodels.api as sm

    paid = cl.Triangle.from_cumulative(ROWS).incremental.to_numpy()
    i, j = np.nonzero(np.isfinite(paid))
    design = np.column_stack([np.ones(len(i)), np.eye(4)[i, 1:], np.eye(4)[j, 1:]])
    fit = sm.GLM(paid[i, j], design, family=sm.families.Poisson()).fit()
    for index in (i, j):
        assert np.bincount(index, fit.mu) == pytest.approx(np.bincount(index, paid[i, j]))
    assert fit.df_resid == (4 - 1) * (4 - 2) / 2
    alpha, beta = np.r_[0, fit.params[1:4]], np.r_[0, fit.params[4:]]
    mu = np.exp(beta).sum() * np.exp(fit.params[0] + alpha)
    assert mu == pytest.approx(cl.chain_ladder(cl.Triangle.from_cumulative(ROWS)).ultimate.values)


def test_wpo3_reported_and_unreported_counts_are_independent():
    r, s = np.indices((15, 15))
    joint = stats.poisson.pmf(r + s, 7) * stats.binom.pmf(r, r + s, 0.3)
    unreported = stated("WPO3", "the second has mean ", ".", {"β": 0.3, "μ": 7})
    assert joint == pytest.approx(stats.poisson.pmf(r, 0.3 * 7) * stats.poisson.pmf(s, unreported))


def test_wfs3_compound_poisson_dispersion():
    # A cost of 10,000 with probability 0.2, and otherwise 0, has mean 2,000 and s.d. 4,000.
    n, large = np.indices((80, 80))
    chance, total = stats.poisson.pmf(n, 9) * stats.binom.pmf(large, n, 0.2), 10_000 * large
    mean = (chance * total).sum()
    dispersion = stated("WFS3", "The ratio is φ = ", ",", {"m": 2000, "s": 4000})
    assert (chance * (total - mean) ** 2).sum() / mean == pytest.approx(dispersion)


def example():
    """The question that data/README.md shows a teacher."""
    return re.search("```toml\n(.*?)```", (DATA / "README.md").read_text("utf-8"), re.DOTALL)[1]


def test_a_teachers_question_is_read_as_a_windows_editor_saves_it(tmp_path):
    text = example().replace("\n\n", "\n  \n").replace("a tail.", "a <b>tail</b>.")
    (tmp_path / "chain-ladder.toml").write_text(text, encoding="utf-8-sig", newline="\r\n")
    (question,) = read_bank(tmp_path)
    assert (question.code, question.topic, question.marks) == ("WCL9", "chain-ladder", 2)
    assert "f<sub>8</sub> = 1.04" in question.prompt.html
    assert question.answer.html.count("<p ") == 2
    assert "<b>" not in question.key().html


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("[WCL9]", "[WMK9]", "WMK9: .* such as .WCL1."),
        ("[WCL9]", "[WCL1]", "WCL1: this is not valid TOML.*twice"),
        ('"interpret"', "interpret", "WCL9: this is not valid TOML.*line"),
        ('tail.",\n]', 'tail.",', "WCL9: this is not valid TOML"),
        ('"interpret"', '"discuss"', "WCL9: 'task' must be one of: prove, interpret, critique"),
        ('task = "interpret"', "", "WCL9: 'task' is missing"),
        ("answer =", "solution =", "WCL9: 'solution' is not a field"),
        (example().splitlines()[3], "", "WCL9: 'prompt' must be some text"),
        ('"The last factor suggests a tail."', "2", "WCL9: 'points' must be a list"),
    ],
)
def test_a_mistake_is_reported_with_its_file_and_question(tmp_path, right, wrong, message):
    text = example().replace("WCL9", "WCL1") + example().replace(right, wrong)
    (tmp_path / "chain-ladder.toml").write_text(text, encoding="utf-8")
    with pytest.raises(cl.DataError, match=f"chain-ladder.toml, question {message}"):
        read_bank(tmp_path)


@pytest.mark.parametrize(
    ("name", "encoding", "message"),
    [("chainladder", "utf-8", "is not named after a topic"), ("mack", "utf-16", "must be .*UTF-8")],
)
def test_a_file_that_cannot_be_used_is_named(tmp_path, name, encoding, message):
    (tmp_path / f"{name}.toml").write_text(example(), encoding=encoding)
    with pytest.raises(cl.DataError, match=f"{name}.toml {message}"):
        read_bank(tmp_path)
