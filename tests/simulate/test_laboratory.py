"""The laboratory's portfolio is what it claims to be, and its statistics are right."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import course_lib as cl
from course_lib.simulate.lab_methods import QUICK, SLOW, TOLD_THE_PRIOR, quick_methods
from course_lib.simulate.lab_portfolio import SWITCHES
from course_lib.simulate.laboratory import attempts


def ultimate(portfolio):
    return portfolio.paid.latest + portfolio.future


@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_each_switch_changes_what_it_says_and_no_more(seed):
    steady = cl.lab_portfolio(seed)
    inflation, faster, large, mix, wrong = (cl.lab_portfolio(seed, switches=s) for s in SWITCHES)
    prices = inflation.index.to_numpy()[np.add.outer(range(8), range(8))] / 100
    np.testing.assert_allclose(inflation.paid.incremental, steady.paid.incremental * prices, atol=1)
    assert inflation.true_reserve == pytest.approx(steady.true_reserve * 1.15**2, abs=10)
    np.testing.assert_allclose(ultimate(faster), ultimate(steady))
    assert faster.true_reserve < steady.true_reserve
    np.testing.assert_allclose(ultimate(large) - ultimate(steady), [0] * 7 + [150_000], atol=1e-6)
    assert large.true_reserve == steady.true_reserve == wrong.true_reserve
    np.testing.assert_allclose(ultimate(mix)[:4], ultimate(steady)[:4])
    assert (ultimate(mix)[4:] > ultimate(steady)[4:]).all()
    np.testing.assert_allclose(wrong.prior, 0.8 * steady.prior)
    assert steady.future.iloc[0] == 0, "There is no tail"


def test_the_prior_is_the_expected_ultimate_as_the_mix_changes():
    books = [cl.lab_portfolio(seed, switches="mix") for seed in range(30)]
    ratios = pd.DataFrame([ultimate(book) / book.prior for book in books])
    assert ((ratios.mean() - 1).abs() < 3.5 * ratios.sem()).all()


def test_bias_is_a_share_of_the_portfolios_that_were_answered():
    shares = iter([1.1, np.nan, 1.1])
    methods = {"high": lambda p: p.true_reserve * next(shares)}
    assert cl.laboratory(3, scenarios=[[]], methods=methods).bias.iloc[0, 0] == pytest.approx(10)


def test_every_method_is_near_the_truth_without_seeing_it():
    portfolio = cl.lab_portfolio(2)
    runs = pd.DataFrame(attempts(replace(portfolio, future=None), QUICK | SLOW))
    assert (runs["refusal"] == "").all()
    # One portfolio is too little for the split chain ladder, which has a test of its own.
    others = runs.loc[runs["method"] != "Split chain ladder", "estimate"]
    np.testing.assert_allclose(others, portfolio.true_reserve, rtol=0.3)


def estimates(portfolio, strict=True):
    runs = pd.DataFrame(attempts(portfolio, quick_methods(strict) | SLOW))
    assert (runs["refusal"] == "").all()
    return runs.set_index("method")["estimate"]


def with_rows(portfolio, **changes):
    rows = portfolio.known.transactions.assign(**changes)
    return replace(portfolio, known=cl.ClaimRecords.from_frame(rows).at("2025-12-31"))


def test_each_method_is_told_what_the_chapter_says():
    p = cl.lab_portfolio(2)
    base, slope = estimates(p), np.linspace(1, 1.2, 8)

    def moved_by(other):
        return set(base.index[~np.isclose(estimates(other), base, rtol=1e-9)])

    assert moved_by(replace(p, prior=p.prior * slope)) == set(TOLD_THE_PRIOR)
    assert moved_by(replace(p, premiums=p.premiums * slope)) == {"Cape Cod", "Bühlmann-Straub"}
    assert moved_by(replace(p, index=p.index * np.arange(1, 16))) == {"Inflation-adjusted"}
    swapped = with_rows(p, kind=lambda rows: np.where(rows["claim_id"] % 2, "damage", "injury"))
    assert moved_by(swapped) == {"Split chain ladder", "Larsen"}
    raised = with_rows(p, case_estimate=lambda rows: 1.5 * rows["case_estimate"])
    assert moved_by(raised) == {"Incurred chain ladder", *SLOW}
    loose = [estimates(portfolio, strict=False)["Neuhaus, paid"] for portfolio in (p, raised)]
    assert loose[0] != pytest.approx(loose[1], rel=1e-3)


def test_the_records_are_those_that_a_users_table_would_give():
    p = cl.lab_portfolio(5, switches=SWITCHES)
    checked = with_rows(p).known
    pd.testing.assert_frame_equal(p.known.claims, checked.claims)
    pd.testing.assert_frame_equal(p.known.transactions, checked.transactions)
    assert p.known.valuation_date == checked.valuation_date


def test_shared_work_gives_what_each_method_gives_alone():
    scenarios = ["wrong prior", [], ["mix", "wrong prior"], "mix"]
    lab = cl.laboratory(2, slow_replications=1, scenarios=scenarios)
    alone = cl.laboratory(2, scenarios=scenarios, methods=QUICK | SLOW).runs
    pd.testing.assert_frame_equal(lab.runs, alone.merge(lab.runs[["scenario", "seed", "method"]]))
    p = cl.lab_portfolio(3)
    with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
        reserve = cl.rbns_ibnr(p.paid, p.reported, 5).total_reserve
    assert estimates(p)["RBNS and IBNR"] == reserve


def test_a_users_method_sees_the_wrong_prior():
    methods = {"Chain ladder": lambda p: p.prior.sum()}
    runs = cl.laboratory(2, scenarios=[[], "wrong prior"], methods=methods).runs
    assert runs["estimate"].tolist() == pytest.approx([5_600_000, 4_480_000] * 2)


def test_the_split_chain_ladder_is_one_for_each_kind_and_cures_the_mix():
    p = cl.lab_portfolio(2, switches="mix")
    parts = [p.known.only(p.known.claims["kind"] == kind) for kind in ("damage", "injury")]
    expected = sum(cl.chain_ladder(part.triangle("paid")).total_reserve for part in parts)
    assert QUICK["Split chain ladder"](p) == pytest.approx(expected)
    methods = {name: QUICK[name] for name in ("Chain ladder", "Split chain ladder")}
    verdicts = cl.laboratory(scenarios=["mix"], methods=methods).verdicts
    assert verdicts["mix"].tolist() == ["too low", "holds"]


def test_the_statistics_of_methods_whose_errors_are_known():
    methods = {
        "high": lambda p: (p.true_reserve + 200_000, 130_000),
        "low": lambda p: (p.true_reserve - 200_000, 120_000),
        "exact": lambda p: p.true_reserve,
    }
    lab = cl.laboratory(3, scenarios=[[]], methods=methods)
    size = (
        100 * 200_000 / np.mean([cl.lab_portfolio(s).true_reserve for s in set(lab.runs["seed"])])
    )
    np.testing.assert_allclose(lab.bias["steady"], [size, -size, 0])
    np.testing.assert_allclose(lab.rmse["steady"], [size, size, 0])
    assert lab.coverage["steady"].to_dict() == {"high": 100, "low": 0}
    assert lab.verdicts["steady"].tolist() == ["too high", "too low", "holds"]


def test_a_large_mean_error_that_could_be_luck_is_unclear():
    misses = iter([-400_000, 800_000])
    lab = cl.laboratory(2, scenarios="mix", methods={"m": lambda p: p.true_reserve + next(misses)})
    assert lab.monte_carlo_error.iloc[0, 0] == pytest.approx(3 * lab.bias.iloc[0, 0])
    assert lab.verdicts.iloc[0, 0] == "unclear"


def test_refusals_are_counted_and_shown():
    calls = iter(range(3))

    def fussy(portfolio):
        if next(calls) == 1:
            raise cl.DataError("Not this one.")
        return portfolio.true_reserve

    lab = cl.laboratory(3, scenarios=[[]], methods={"fussy": fussy, "blank": lambda p: np.nan})
    assert lab.counts["refused"].to_dict() == {"fussy": 1, "blank": 3}
    assert lab.verdicts["steady"].tolist() == ["holds", "unclear"]
    shown = lab.render().text
    assert "fussy refused 1 of 3 portfolios (steady)" in shown and "Not this one." in shown
    assert "too few" in shown


@pytest.mark.slow
def test_smoothing_is_what_biases_neuhaus_in_a_book_with_no_tail():
    def paid(**options):
        return lambda p: cl.neuhaus(p.known, basis="paid", exposure=5000, **options)

    methods = {"smoothed": paid(), "raw": paid(keep=7, tail_periods=0)}
    lab = cl.laboratory(40, scenarios=[[]], methods=methods)
    errors_from_zero = (lab.bias / lab.monte_carlo_error)["steady"]
    assert errors_from_zero["smoothed"] > 3 and abs(errors_from_zero["raw"]) < 2


def test_larsens_trend_by_origin_causes_most_of_its_bias_under_inflation():
    def larsen(effect):
        def reserve(p):
            model = cl.larsen(p.known, exposure=p.policies, origin_in_amounts=effect)
            return model.simulate(10).total_reserve + p.known.triangle("case_estimate").latest.sum()

        return reserve

    methods = {effect: larsen(effect) for effect in ("trend", "none")}
    bias = cl.laboratory(3, scenarios=["inflation"], methods=methods).bias["inflation"]
    assert 0 < bias["none"] < bias["trend"] / 2


@pytest.mark.parametrize(
    "options",
    [{"replications": 1}, {"scenarios": ["slower"]}, {"scenarios": []}, {"methods": {"m": 1}}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(cl.DataError):
        cl.laboratory(**options)


def test_a_method_may_answer_with_the_bootstrap_of_rbns_and_ibnr():
    book = cl.lab_portfolio(1)
    with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
        result = cl.rbns_ibnr_bootstrap(book.paid, book.reported, 5, draws=20)
    (row,) = attempts(book, {"mine": lambda _: result})
    assert row["estimate"] == result.fit.total_reserve
    assert row["standard error"] == result.totals.std(ddof=1)
