"""The back-test keeps the future out of its reserves, and old copies of chapter 15 still run."""

import functools
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from samples import chainladder_csv
from scipy import stats

import course_lib as cl
from course_lib.apps.runner import run_notebook
from course_lib.readers.shipped import NOTEBOOKS

CHAPTER = NOTEBOOKS / "15_which_method.ipynb"
cas = functools.cache(functools.partial(cl.load_cas_database, shipped=True))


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


def test_every_shipped_amount_is_the_sources():
    raw = chainladder_csv("clrd2025")
    ours = ["origin", "paid", "incurred", "bulk", "premium", "direct_premium", "ceded_premium"]
    theirs = ["AccidentYear", "CumPaidLoss", "IncurredLosses", "BulkLoss"]
    theirs += ["EarnedPremNet", "EarnedPremDIR", "EarnedPremCeded"]
    np.testing.assert_array_equal(cas()[ours], raw[theirs])
    np.testing.assert_array_equal(cas()["development"], raw["DevelopmentLag"] - 1)
    assert cas()["insurer"].str.extract(r"\((\d+)\)$")[0].astype(int).equals(raw["GRCODE"])
    assert len(set(zip(cas()["line"], raw["LOB"], strict=True))) == 6


def test_the_call_with_no_argument_keeps_its_columns():
    columns = ["line", "insurer", "origin", "development", "paid", "premium"]
    pd.testing.assert_frame_equal(cl.load_cas_database(), cas()[columns])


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


@pytest.fixture
def no_chainladder(tmp_path, monkeypatch):
    """Kernels start with the package unimportable, before any cell or library code has run."""
    (tmp_path / "sitecustomize.py").write_bytes(b"import sys; sys.modules['chainladder'] = None")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    tried = subprocess.run([sys.executable, "-c", "import chainladder"], capture_output=True)
    assert b"ModuleNotFoundError" in tried.stderr


def texts(cells):
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return [output.get("text") or output.data.get("text/plain") for output in outputs]


def run_with_a_small_laboratory(path, folder):
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        cell.source = cell.source.replace("(40, slow_replications=10", "(2, slow_replications=0")
    nbformat.write(notebook, folder / path.name)
    return run_notebook(folder / path.name)[0].cells


@pytest.mark.slow
def test_without_chainladder_the_released_chapter_runs_and_says_why(tmp_path, no_chainladder):
    released = Path(__file__).parents[1] / "released/323b2e0/notebooks" / CHAPTER.name
    shown = "".join(texts(run_with_a_small_laboratory(released, tmp_path)))
    assert '%pip install "chainladder' in shown and "newest chapter 15" in shown
    assert "When the reserve is biased" in shown


@pytest.mark.slow
def test_the_figures_that_the_chapter_quotes_are_chainladders():
    cells, live, quoted = nbformat.read(CHAPTER, as_version=4).cells, {}, {"cl": cl}
    for code in re.findall(r"(?s)```python\n(.*?)```", "\n".join(c.source for c in cells)):
        if "chainladder" in code:
            exec(code, live)
    exec(next(cell.source for cell in cells if "# Quoted from" in cell.source), quoted)
    for name, decimals in {"their_reserve": 2, "their_error": 2, "their_sigma": 4}.items():
        np.testing.assert_array_equal(np.round(live[name], decimals), quoted[name])
    assert live["theirs_swapped"] == pytest.approx(quoted["ours"].total_standard_error)
    np.testing.assert_array_equal(quoted["raa"].cumulative, live["sample"].values[0, 0])
