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
from course_lib.simulate import premium_breaks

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


def with_premiums(factors, insurers=12):
    """Premiums that grow by 1,000 a year, times `factors` [insurer, origin]."""
    rows = made_up(insurers)
    times = np.broadcast_to(factors, (insurers, 8))[rows["insurer"], rows["origin"]]
    return rows.assign(premium=(125_000 + 1000 * rows["origin"]) * times)


def struck(origins, factor, insurers=slice(None)):
    factors = np.ones((12, 8))
    factors[insurers, origins] = factor
    return with_premiums(factors)


@pytest.mark.parametrize("factor", [0, 0.01, 0.4, 3, -1])
def test_a_bad_year_is_mended_and_the_sound_reserves_come_back(factor):
    test = cl.back_test(struck(3, factor, slice(7)), draws=2, mend_premiums=True)
    pd.testing.assert_frame_equal(test.reserves, cl.back_test(with_premiums(1), draws=2).reserves)
    assert test.repairs.to_dict("list") == {
        "published": [128_000 * factor] * 7,
        "mended": [128_000] * 7,
    }
    assert test.repairs.index.tolist() == [("motor", k, 3) for k in range(7)]


@pytest.mark.parametrize(
    "rows",
    [
        pytest.param(lambda: struck(3, 0.01, slice(6)), id="only half jump"),
        pytest.param(lambda: struck(3, 0.6), id="a fall of under a half"),
        pytest.param(lambda: struck(3, 0.01).query("insurer < 9"), id="too few insurers"),
        pytest.param(lambda: with_premiums(1.8 ** np.arange(8)), id="fast growth"),
    ],
)
def test_the_premium_rule_leaves_other_changes_alone(rows):
    test = cl.back_test(rows(), draws=2, mend_premiums=True)
    assert test.repairs.empty and test.left_out.empty


@pytest.mark.parametrize("origins", [slice(2, None), slice(3, 5), 0, 7])
def test_a_line_whose_break_cannot_be_mended_is_left_out(origins):
    rows = pd.concat([struck(origins, 0.1), made_up(2).assign(line="sound")])
    test = cl.back_test(rows, draws=2, mend_premiums=True)
    assert test.left_out["reason"].tolist() == ["The line's premiums break"] * 12
    assert test.reserves.index.tolist() == [("sound", 0), ("sound", 1)] and test.repairs.empty


@pytest.mark.parametrize("jump", [1.5, 2, 3])
def test_the_databases_two_faults_do_not_hang_on_the_size_of_a_jump(jump, monkeypatch):
    monkeypatch.setattr(premium_breaks, "JUMP", jump)
    first = cas().query("development == 0")
    found = set()
    for line, rows in first.groupby("line"):
        P = rows.pivot(index="insurer", columns="origin", values="premium")
        mended, lasting = premium_breaks.mended(P.to_numpy())
        changed = (P.notna() & (mended != P)).any()
        found |= {(line, year, "mended") for year in P.columns[changed]}
        found |= {(line, year, "lasts") for year in P.columns[lasting]}
    assert found == {
        ("Workers' compensation", 2001, "mended"),
        ("Medical malpractice", 2000, "lasts"),
    }


def test_the_future_changes_no_repair_no_size_and_no_incurred_reserve():
    lines = ["Workers' compensation", "Medical malpractice"]
    rows = cas()[cas()["line"].isin(lines)].eval("case = incurred - bulk")
    later = rows["origin"] + rows["development"] > 2007
    noise = np.random.RandomState(0).uniform(-1e6, 1e6, len(rows))
    spoilt = rows.assign(**{n: rows[n].mask(later, noise) for n in ("paid", "premium", "case")})
    real, other = (
        cl.back_test(squares, draws=2, incurred="case", mend_premiums=True)
        for squares in (rows, spoilt)
    )
    for name in ("repairs", "left_out", "sizes"):
        assert getattr(real, name).equals(getattr(other, name)), name
    pd.testing.assert_frame_equal(real.reserves.iloc[:, 1:], other.reserves.iloc[:, 1:])
    assert (real.reserves["actual"] != other.reserves["actual"]).all()
    new_jersey = "Workers' compensation", "New Jersey Manufacturers Grp (7080)", 2001
    assert real.repairs.loc[new_jersey].tolist() == [2452, (204_778 + 292_842) / 2]

    as_published = cl.back_test(rows, draws=2)  # The released chapter's text quotes these counts.
    assert as_published.coverage()["triangles"].tolist() == [13, 41, 54]
    assert as_published.repairs.empty


def test_the_incurred_chain_ladder_estimates_payments_up_to_the_last_column():
    labels = pd.MultiIndex.from_product(
        [["motor"], list("ABC"), range(3), range(2)],
        names=["line", "insurer", "origin", "development"],
    )
    amounts = {"paid": [40, 90, 40, 90, 50, 140] * 3, "premium": 200}
    amounts["case"] = [80, 100, 80, 100, 120, np.nan] * 2 + [np.nan] * 6
    rows = pd.DataFrame(amounts, labels).reset_index()
    test = cl.back_test(rows, least_paid=0, draws=2, incurred="case")
    # The last origin will have 120 × 1.25 incurred, of which 90% is paid by then.
    assert test.reserves["Incurred chain ladder"].tolist() == pytest.approx([150 * 0.9 - 50] * 2)
    assert test.errors().loc["All lines", "Incurred chain ladder"] == pytest.approx(-100 * 5 / 90)
    assert test.left_out["reason"].tolist() == ["An incurred amount is missing"]
    assert "Incurred chain ladder" in cl.explore_insurer(test).text


def test_sizes_are_quarters_by_premium():
    order = np.array([5, 2, 8, 1, 7, 4, 3, 6])
    test = cl.back_test(with_premiums(order[:, None], 8), draws=50)
    assert test.sizes.tolist() == (order * (8 * 125_000 + 28_000)).tolist()
    error = 100 * (test.reserves["Chain ladder"] / test.reserves["actual"] - 1)
    expected = [*error.groupby((order - 1) // 2).median(), error.median()]
    assert test.errors(by="size")["Chain ladder"].tolist() == pytest.approx(expected)
    held = 100 * test.percentiles["Mack"].between(0.25, 0.75).groupby((order - 1) // 2).mean()
    assert test.coverage(0.5, by="size")["Mack: held"].tolist()[:4] == held.tolist()
    with pytest.raises(cl.DataError, match="'line' or 'size'"):
        test.errors(by="outcome")


@pytest.mark.parametrize("name", ["reported", "paid", True, "note"])
def test_a_bad_incurred_column_is_refused(name):
    with pytest.raises(cl.DataError, match=r"Name a column|note holds text"):
        cl.back_test(made_up(2).assign(note="x"), incurred=name)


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


def run_the_chapters_code(marker, names):
    text = "\n".join(cell.source for cell in nbformat.read(CHAPTER, as_version=4).cells)
    (code,) = [code for code in re.findall(r"(?s)```python\n(.*?)```", text) if marker in code]
    exec(code, names)
    return text


@pytest.mark.slow
def test_the_chapter_quotes_its_two_smaller_back_tests_rightly():
    shown = []
    text = run_the_chapters_code("five_years", {"cl": cl, "cas": cas(), "print": shown.append})
    (below, _, above), (later_below, _, later_above) = shown
    assert f"{below:.0f}% of the outcomes fall below Mack's interval and {above:.0f}% above" in text
    assert f"it is {later_below:.0f}% and {later_above:.0f}%" in text


@pytest.mark.slow
def test_the_chapter_quotes_neuhauss_variants_rightly(monkeypatch):
    labs, laboratory = [], cl.laboratory
    monkeypatch.setattr(cl, "laboratory", lambda **options: labs.append(laboratory(**options)))
    text = run_the_chapters_code("unsmoothed", {"cl": cl})
    bias = labs[0].bias["steady"]
    assert f"to {bias['with estimates']:+.1f}, and turning off" in text
    assert f"cuts it to {bias['unsmoothed']:+.1f}." in text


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
