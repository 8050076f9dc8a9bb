"""The back-test keeps the future out of its reserves, and chapter 15 runs without its data."""

import functools

import nbformat
import numpy as np
import pandas as pd
import pytest
from samples import chainladder_csv
from scipy import stats

import course_lib as cl
from course_lib.files.shipped import NOTEBOOKS
from course_lib.teaching.runner import run_notebook

cas = functools.cache(cl.load_cas_database)


def products():
    return cas().query("line == 'Product liability'")


def made_up(insurers):
    """Squares from the ODP model, in which both intervals should hold."""
    means = 100_000 * np.array([0.3, 0.25, 0.15, 0.1, 0.08, 0.05, 0.04, 0.03])
    paid = 50 * np.random.RandomState(0).poisson(means / 50, (insurers, 8, 8)).cumsum(axis=2)
    labels = pd.MultiIndex.from_product(
        [["motor"], range(insurers), range(8), range(8)],
        names=["line", "insurer", "origin", "development"],
    )
    return pd.DataFrame({"paid": paid.ravel(), "premium": 125_000}, labels).reset_index()


def test_zeros_stay_zeros_and_insurers_stay_apart():
    raw = chainladder_csv("clrd2025")
    assert (cas()["paid"] == 0).sum() == (raw["CumPaidLoss"] == 0).sum() > 0
    assert cas().groupby(["line", "insurer"]).ngroups == raw.groupby(["LOB", "GRCODE"]).ngroups


def test_the_future_changes_no_reserve_and_no_choice_of_triangles():
    rows = products()
    later = rows["origin"] + rows["development"] > 2007
    real, spoilt = (
        cl.back_test(squares, draws=10)
        for squares in (rows, rows.assign(paid=rows["paid"].mask(later, -7)))
    )
    pd.testing.assert_frame_equal(real.left_out, spoilt.left_out)
    pd.testing.assert_frame_equal(real.reserves.iloc[:, 1:], spoilt.reserves.iloc[:, 1:])
    assert (real.reserves["actual"] != spoilt.reserves["actual"]).all()
    assert len(real.reserves) + len(real.left_out) == rows["insurer"].nunique()


def test_one_insurer_by_hand():
    rows = made_up(2)
    own, other = rows["paid"].to_numpy(float).reshape(2, 8, 8)
    known = np.add.outer(range(8), range(8)) < 8
    mine, theirs = (cl.Triangle.from_cumulative(np.where(known, C, np.nan)) for C in (own, other))
    actual, fit = own[:, -1].sum() - mine.latest.sum(), cl.mack(mine)
    test = cl.back_test(rows, draws=10)
    bf = cl.bornhuetter_ferguson(mine, cl.chain_ladder(theirs).ultimate).total_reserve
    assert test.reserves.iloc[0, :3].tolist() == pytest.approx([actual, fit.total_reserve, bf])
    percentile = stats.norm.cdf(actual, fit.total_reserve, fit.total_standard_error)
    assert test.percentiles["Mack"].iloc[0] == pytest.approx(percentile)
    outcomes, reserves = test.reserves["actual"], test.reserves["Cape Cod"]
    expected = {
        "total": reserves.sum() / outcomes.sum() - 1,
        "median": (reserves / outcomes - 1).median(),
        "median absolute": (reserves / outcomes - 1).abs().median(),
    }
    for measure, share in expected.items():
        assert test.errors(measure).loc["All lines", "Cape Cod"] == pytest.approx(100 * share)


def test_the_intervals_hold_where_the_model_is_true():
    coverage = cl.back_test(made_up(150), draws=200).coverage().loc["All lines"]
    # Three sampling errors, around the 88% that an estimated dispersion allows.
    assert coverage["ODP bootstrap: held"] == pytest.approx(88, abs=8)
    assert coverage.filter(like="Mack").sum() == pytest.approx(100)


def test_the_future_is_hidden_until_revealed_for_each_insurer():
    test = cl.back_test(made_up(2), draws=10)
    explorer, outcome = cl.explore_insurer(test), f"pay {test.reserves['actual'].iloc[0]:,.0f}"
    assert outcome not in explorer.text
    explorer.controls["reveal"].value = True
    assert outcome in explorer.text
    explorer.controls["insurer"].value = 1
    assert "went on to pay" not in explorer.text


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda rows: rows.drop(columns="premium"), "the columns"),
        (lambda rows: rows.astype({"paid": str}), "paid holds text"),
        (lambda rows: pd.concat([rows, rows[:1]]), "motor, 0, 0, 0 is repeated"),
        (lambda rows: rows.assign(premium=0), "premium is zero"),
        (lambda rows: rows[1:], "years are missing, No other insurer"),
    ],
)
def test_bad_squares_are_refused(spoil, message):
    with pytest.raises(cl.DataError, match=message):
        cl.back_test(spoil(made_up(2)))


def test_without_chainladder_the_chapter_runs_and_says_how_to_get_it(tmp_path):
    notebook = nbformat.read(NOTEBOOKS / "15_which_method.ipynb", as_version=4)
    for cell in notebook.cells:
        cell.source = cell.source.replace("(40, slow_replications=10", "(2, slow_replications=0")
    hide = nbformat.v4.new_code_cell("import sys; sys.modules['chainladder'] = None")
    notebook.cells.insert(0, hide)
    nbformat.write(notebook, tmp_path / "chapter.ipynb")
    ran, _ = run_notebook(tmp_path / "chapter.ipynb")
    printed = "".join(o.get("text", "") for cell in ran.cells for o in cell.get("outputs", []))
    assert '%pip install "chainladder' in printed
    assert "26,909.01" not in printed
