"""Larsen's model against known truths, the chain ladder, statsmodels and scipy."""

import functools
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import course_lib as cl
from course_lib.claims.larsen import design, simulation
from course_lib.claims.larsen.counts import fit_counts
from course_lib.claims.larsen.movements import fit_tail, refit_marks
from course_lib.simulate import marine_parameters

pytestmark = pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
REGRESSIONS = [name for name in marine_parameters.FACTORS if name != "counts"]


def records_of(claims, last_year, **covariates):
    """Each claim is (accident year, delay, its incurred amount at each year's end from report)."""
    rows = [
        (n, f"{year}-06-01", f"{year + delay}-07-01", f"{year + delay + k}-12-31", 0, amount)
        for n, (year, delay, amounts) in enumerate(claims)
        for k, amount in enumerate(amounts)
    ]
    names = ["claim_id", "accident_date", "report_date", "transaction_date", "payment"]
    frame = pd.DataFrame(rows, columns=[*names, "case_estimate"])
    frame = frame.assign(**{k: np.array(v)[frame["claim_id"]] for k, v in covariates.items()})
    return cl.ClaimRecords.from_frame(frame).at(f"{last_year}-12-31")


def opening_example():
    return records_of(
        [(2001, 0, [0, 2]), (2002, 0, [2, 2]), (2003, 0, [1, 2]), (2004, 0, [0])], 2004
    )


@functools.cache
def marine(claims):
    book = cl.marine_portfolio(claims, seed=1)
    options = {"threshold": book.threshold, "bands": book.bands}
    return book, cl.larsen(book.records, exposure=book.policies, delay_by="business", **options)


def test_opening_example_is_2_where_the_chain_ladder_gives_0():
    records = opening_example()
    assert cl.chain_ladder(records.triangle("incurred")).total_reserve == 0
    result = cl.larsen(records).simulate(20)
    np.testing.assert_allclose(result.reserve, [0, 0, 0, 2])
    np.testing.assert_allclose(result.totals, 2)


# Each component recovers its parameters


def test_the_distance_fit_is_exact_on_quantiles_at_the_middle_of_each_step():
    levels = np.arange(1, 40, 2) / 40
    tail = fit_tail(stats.genpareto.ppf(levels, 0.4, scale=700), "distance")
    assert (tail.alpha, tail.beta) == pytest.approx((2.5, 700), rel=1e-5)


@pytest.mark.parametrize("name", REGRESSIONS)
def test_regression_recovers_its_factors(name):
    book, model = marine(30_000)
    fitted, true = model.factors(name), book.true_factors(name)
    fitted = fitted[
        (fitted["s.e. of log"] > 0) & ~fitted.index.get_level_values(1).str.contains("…")
    ]
    expected = true.reindex(fitted.index, fill_value=1.0)
    z = np.log(fitted["factor"] / expected) / fitted["s.e. of log"]
    assert z.abs().max() < 4
    assert (z**2).mean() < 3
    real = expected != 1  # The data must be enough to tell these factors from no effect.
    assert np.abs(np.log(expected[real]) / fitted["s.e. of log"][real]).max() > 8


@pytest.mark.parametrize(("name", "phi"), marine_parameters.DISPERSIONS.items())
def test_gamma_recovers_its_dispersion(name, phi):
    row = marine(30_000)[1].components.loc[name]
    error = phi * np.sqrt((2 + 6 * phi) / row["observations"])
    assert row["φ"] == pytest.approx(phi, abs=3.5 * error)


@pytest.mark.parametrize("state", marine_parameters.TAILS)
def test_tails_of_the_portfolio_are_recovered(state):
    n, alpha, beta = marine(30_000)[1].tails.loc[state]
    xi, true_beta = 1 / marine_parameters.TAILS[state][0], marine_parameters.TAILS[state][1]
    assert 1 / alpha == pytest.approx(xi, abs=3.5 * (1 + xi) / np.sqrt(n))
    assert beta == pytest.approx(true_beta, rel=3.5 * np.sqrt(2 * (1 + xi) / n))


@pytest.mark.parametrize("method", ["distance", "likelihood"])
def test_tail_fit_recovers_alpha_and_beta(method):
    excess = stats.genpareto.ppf(np.random.RandomState(0).random_sample(50_000), 0.4, scale=7e5)
    tail = fit_tail(excess, method)
    assert (tail.alpha, tail.beta) == pytest.approx((2.5, 7e5), rel=0.06)
    levels = np.array([0.1, 0.5, 0.999])
    oracle = stats.genpareto(1 / tail.alpha, scale=tail.beta)
    np.testing.assert_allclose(tail.quantile(levels), oracle.ppf(levels))
    np.testing.assert_allclose(tail.cdf(oracle.ppf(levels)), levels)


def test_likelihood_tail_agrees_with_scipy_and_varies_less_than_distance():
    samples = np.random.RandomState(0).pareto(3.5, (60, 100)) * 3.5
    xi, _, scale = stats.genpareto.fit(samples[0], floc=0)
    tail = fit_tail(samples[0], "likelihood")
    assert (1 / tail.alpha, tail.beta) == pytest.approx((xi, scale), rel=1e-3)
    errors = {
        method: np.mean([(1 / fit_tail(x, method).alpha - 1 / 3.5) ** 2 for x in samples])
        for method in ("distance", "likelihood")
    }
    assert errors["likelihood"] < 0.8 * errors["distance"]


@pytest.mark.parametrize("method", ["distance", "likelihood"])
def test_no_point_of_a_grid_fits_a_small_sample_better_than_its_tail(method):
    """Small samples often have their best α on its bound, where a minimiser can stop short."""
    random = np.random.RandomState(0)
    xis, scales = np.geomspace(0.01, 3, 60)[:, None, None], np.geomspace(0.05, 3, 80)[:, None]

    def loss(x, xi, scale):
        if method == "likelihood":
            return -stats.genpareto.logpdf(x, xi, scale=scale).sum(axis=-1)
        return ((stats.genpareto.cdf(x, xi, scale=scale) - np.arange(1, 28, 2) / 28) ** 2).sum(-1)

    for _ in range(60):
        x = np.sort(random.pareto(3.5, 14))
        tail = fit_tail(x, method)
        assert loss(x, 1 / tail.alpha, tail.beta) <= loss(x, xis, scales).min() + 1e-12


def test_counts_recover_frequency_seasons_and_unreported_claims():
    book = marine(30_000)[0]
    model = cl.larsen(
        book.records,
        exposure=book.policies,
        covariates=["business", "vessel", "tonnage"],
        seasons=4,
        delay_by="business",
        origin_in_counts="trend",
        origin_in_amounts="none",
        settlement=False,
        bands=[],
    )
    fitted = model.factors("counts")
    true = book.true_factors("counts").iloc[1:]
    true["origin", "each period"] = marine_parameters.FREQUENCY_TREND
    for level, factor in true[true != 1].items():
        assert abs(np.log(fitted["factor"][level] / factor)) < 3.5 * fitted["s.e. of log"][level]
    cells = model.counts.query("origin == 1992 and vessel == 'bulk' and tonnage == 'heavy'")
    rate = cells["fitted"].groupby(cells["season"]).sum()
    rate /= cells.query("delay == 0").groupby("season")["exposure"].sum()
    np.testing.assert_allclose(rate, 0.24 * np.array(marine_parameters.SEASONS), rtol=0.06)
    to_come = model.counts.query("claims != claims")["fitted"].sum()
    assert to_come == pytest.approx(book.still_to_report[1].sum(), rel=0.06)


@pytest.mark.parametrize(
    ("name", "rows", "response", "family"),
    [
        ("new: rises", "movement >= 0", "I(1 * (movement > 0))", sm.families.Binomial()),
        (
            "new: small amount",
            "0 < movement < 500_000",
            "movement",
            sm.families.Gamma(sm.families.links.Log()),
        ),
    ],
)
def test_cells_give_what_statsmodels_gives_claim_by_claim(name, rows, response, family):
    model = marine(3000)[1]
    data = model.movements.query(f"state == 'new' and {rows}")
    last = model.pooled.query("component == @name")["levels"].item().split()[0]
    terms = (
        f"I(origin - 1992) + C(delay.clip(0, {last})) + business + vessel + tonnage + claim_type"
    )
    oracle = smf.glm(f"{response} ~ {terms}", data, family=family).fit(tol=1e-13)
    ours = model.factors(name).query("`s.e. of log` > 0")
    np.testing.assert_allclose(np.sort(np.log(ours["factor"])), np.sort(oracle.params), atol=1e-6)
    np.testing.assert_allclose(np.sort(ours["s.e. of log"]), np.sort(oracle.bse), rtol=1e-5)


def test_a_matrix_in_blocks_fits_as_one_written_out(monkeypatch):
    portfolio, model = marine(3000)
    assert len(model.marks.regressions["positive: rises"].X.blocks) > 2
    monkeypatch.setattr(design, "_ONE_BLOCK", np.inf)
    options = {"threshold": portfolio.threshold, "bands": portfolio.bands, "delay_by": "business"}
    plain = cl.larsen(portfolio.records, exposure=portfolio.policies, **options)
    for name in ["counts", *REGRESSIONS]:
        pd.testing.assert_frame_equal(model.factors(name), plain.factors(name), rtol=1e-8)


def test_rows_stay_distinct_when_their_combinations_outnumber_the_integers():
    columns = [np.array([0, 1, 0]), *[np.array([255, 255, 255])] * 9]
    assert design.distinct_rows(columns, 3)[0].tolist() == [0, 1, 0]


def test_fitting_and_simulating_wait_for_no_slow_import():
    code = (
        "import sys, course_lib as cl;"
        "cl.larsen(cl.marine_portfolio(2000).records, delay_by='business').bootstrap(2);"
        "print({'scipy', 'statsmodels'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "set()"


# The counts and the exposure


def test_counts_have_the_standard_errors_that_statsmodels_gives():
    model = cl.larsen(marine(3000)[0].records, covariates=["vessel"])
    cells = model.counts.dropna().query("fitted > 0")
    formula = "claims ~ C(origin) + C(delay) + vessel"
    oracle = smf.glm(formula, cells, family=sm.families.Poisson()).fit(tol=1e-13)
    ours = model.factors("counts").query("`s.e. of log` > 0")
    np.testing.assert_allclose(np.sort(ours["s.e. of log"]), np.sort(oracle.bse), rtol=1e-5)


@given(st.data())
def test_count_glm_equals_the_chain_ladder(data):
    D = data.draw(st.integers(2, 5))
    rows = [
        data.draw(st.lists(st.integers(0, 4), min_size=D - i, max_size=D - i)) for i in range(D)
    ]
    rows[0][0] += 1
    claims = [
        (2000 + i, j, [1])
        for i, row in enumerate(rows)
        for j, n in enumerate(row)
        for _ in range(n)
    ]
    exposure = data.draw(st.none() | st.lists(st.floats(0.5, 900), min_size=D, max_size=D))
    counts = cl.larsen(records_of(claims, 1999 + D), exposure=exposure).counts
    ultimate = cl.chain_ladder(cl.Triangle.from_incremental(rows)).ultimate
    np.testing.assert_allclose(counts.groupby("origin")["fitted"].sum(), ultimate, rtol=1e-9)


def test_policies_earn_by_the_day_and_equal_a_table_by_origin():
    records = records_of([(2001, 0, [1]), (2001, 1, [1]), (2002, 0, [1])], 2002)
    policies = pd.DataFrame(
        {"start_date": ["2000-07-01", "2001-12-31"], "end_date": ["2001-06-30", "2003-12-31"]}
    )
    earned = cl.larsen(records, exposure=policies).counts
    np.testing.assert_allclose(earned.query("delay == 0")["exposure"] * 365.25, [182, 365])
    by_origin = pd.DataFrame({"origin": ["2001", "2002"], "exposure": [182 / 365.25, 365 / 365.25]})
    pd.testing.assert_frame_equal(cl.larsen(records, exposure=by_origin).counts, earned)


def test_a_trend_gives_an_origin_without_claims_its_share():
    claims = [(2001, 0, [1]), (2001, 1, [1]), (2002, 0, [1]), (2002, 1, [1]), (2002, 0, [1])]
    records = records_of(claims, 2003)
    plain = cl.larsen(records)
    assert any("Origin 2003 has no claims" in note for note in plain.warnings)
    assert plain.simulate(50).ibnr[2003] == 0
    assert cl.larsen(records, origin_in_counts="trend").simulate(50).ibnr[2003] > 0


# Simulation and the bootstrap


def with_true_parameters(book, model):
    """The fitted model's simulator, given the portfolio's own parameters."""
    future = model.future(model.count_fit.means, model.marks)
    to_come = ~model.grid.past & (model.count_fit.means > 0)
    levels = {
        n: np.append(c, model.grid.codes[n][to_come]) for n, c in model.histories.codes.items()
    }
    k, band, closed = np.indices((13, 7, 2)).reshape(3, 13, -1)
    levels |= {"development": k - 1, "band": band - 1, "closed": closed}
    for name in REGRESSIONS:
        base, terms = marine_parameters.FACTORS[name]
        future.fixed[name], future.moving[name] = (
            np.full(len(future.origin), 1.0 * base),
            k * 0 + 1.0,
        )
        for term, f in terms.items():
            factor = f ** levels[term] if term == "origin" else np.array(f)[levels[term]]
            (future.moving if factor.ndim == 2 else future.fixed)[name] *= factor
    future.marks = replace(
        model.marks,
        regressions={
            name: replace(fit, dispersion=marine_parameters.DISPERSIONS.get(name, 0))
            for name, fit in model.marks.regressions.items()
        },
        tails={
            s: replace(t, alpha=marine_parameters.TAILS[s][0], beta=marine_parameters.TAILS[s][1])
            for s, t in model.marks.tails.items()
        },
    )
    return future


@pytest.mark.slow
def test_simulation_with_the_true_parameters_matches_the_portfolios_own():
    book, model = marine(3000)
    future, random = with_true_parameters(book, model), np.random.RandomState(0)
    ours = np.vstack([future.run(50, np.inf, random).totals for _ in range(8)])
    theirs = book.true_futures(400)
    reported = ours[:, 0] - ours[:, 1], theirs["reserve"] - theirs["IBNR"]
    assert stats.ks_2samp(*reported).pvalue > 0.01
    each = (
        ours[:, 1].mean() / future.means.sum(),
        theirs["IBNR"].mean() / book.still_to_report[1].sum(),
    )
    assert each[0] == pytest.approx(each[1], rel=0.06)


def test_fitted_reserve_is_near_the_true_mean():
    book, model = marine(30_000)
    result, true = model.simulate(25), book.true_futures(25).mean()
    assert result.total_reserve == pytest.approx(true["reserve"], rel=0.1)
    assert result.ibnr.sum() == pytest.approx(true["IBNR"], rel=0.12)


def test_parts_add_up_and_the_retention_leaves_the_gross_alone():
    book, model = marine(3000)
    calls = []
    gross = model.simulate(70, progress=lambda *call: calls.append(call))
    assert calls[-1] == (70, 70) and len(calls) > 1
    assert list(gross.draws) == ["reserve", "IBNR"]
    assert gross.total_reserve == pytest.approx(gross.totals.mean())
    assert gross.cash_flows.sum() == pytest.approx(gross.total_reserve)
    assert gross.ibnr.sum() == pytest.approx(gross.draws["IBNR"].mean())
    outstanding = gross.total_reserve + book.records.claims["case_estimate"].sum()
    assert gross.rbns.sum() + gross.ibnr.sum() == pytest.approx(outstanding)
    net = model.simulate(70, retention=2e5).draws
    np.testing.assert_array_equal(net["reserve"], gross.totals)
    assert (net["net IBNR"] < net["IBNR"]).all()
    assert not np.array_equal(model.simulate(70, seed=1).totals, gross.totals)


@pytest.mark.parametrize(("retention", "net"), [(5, 0), (12, 2), (100, 20)])
def test_retention_applies_to_each_claims_whole_cost(retention, net):
    records = records_of([(2001, 0, [10, 30])] * 3 + [(2002, 0, [10])] * 2, 2002)
    draws = cl.larsen(records).simulate(2, retention=retention).draws
    np.testing.assert_allclose(draws[["reserve", "net reserve"]], [[40, 2 * net]] * 2, atol=1e-9)


def test_reductions_and_falls_to_nil():
    halved = records_of([(2001, 0, [10, 5])] * 3 + [(2002, 0, [80])], 2002)
    assert cl.larsen(halved).simulate(2).total_reserve == pytest.approx(-40)
    dropped = records_of([(2001, 0, [10, 0])] * 3 + [(2002, 0, [80])], 2002)
    assert cl.larsen(dropped).simulate(2).rbns.sum() == 0


def test_a_batch_smaller_than_one_run_still_works(monkeypatch):
    monkeypatch.setattr(simulation, "BATCH", 1)
    assert cl.larsen(opening_example()).simulate(3).totals == pytest.approx([2, 2, 2])


def test_screening_the_draws_changes_none_of_them(monkeypatch):
    model, totals = marine(3000)[1], []
    for many in (0, np.inf):
        monkeypatch.setattr(simulation, "_MANY", many)
        totals.append(model.simulate(10, retention=1e6).draws)
    pd.testing.assert_frame_equal(*totals, check_exact=True)


def test_draws_do_not_depend_on_an_optimisers_last_digits():
    model = marine(3000)[1]
    marks = model.marks
    nudged = replace(
        marks,
        regressions={n: replace(f, beta=f.beta + 1e-11) for n, f in marks.regressions.items()},
    )
    for method in ("simulate", "bootstrap"):
        ours, theirs = (getattr(m, method)(3).totals for m in (model, replace(model, marks=nudged)))
        np.testing.assert_allclose(ours, theirs, rtol=1e-8)
    excess = np.random.RandomState(0).pareto(3, 80)
    for method in ("distance", "likelihood"):
        alphas = [fit_tail(excess * unit, method).alpha for unit in (1, 3, 7e5)]
        assert alphas == pytest.approx([alphas[0]] * 3, rel=1e-11)


def test_a_weighted_refit_equals_a_fit_to_the_repeated_claims():
    book = marine(3000)[0]
    options = {"covariates": ["business"], "threshold": book.threshold, "bands": book.bands}
    model = cl.larsen(book.records, **options, limit=1e8)
    weights = np.random.RandomState(0).poisson(1, len(book.records.claims)).astype(float)
    rows = book.records.transactions
    times = rows["claim_id"].map(pd.Series(weights, book.records.claims.index))
    copies = [rows.assign(claim_id=rows["claim_id"] + 10**6 * n)[times > n] for n in range(9)]
    resampled = cl.larsen(cl.ClaimRecords.from_frame(pd.concat(copies)), **options, limit=1e8)

    marks = refit_marks(model.marks, model.y_data, weights, "likelihood")
    ours, theirs = (m.regressions["positive: reduction"] for m in (marks, resampled.marks))
    assert ours.dispersion == pytest.approx(theirs.dispersion, rel=0.02)  # Pooling may differ.
    assert marks.tails["new"].beta == pytest.approx(resampled.tails.loc["new", "β"])
    means = fit_counts(model.grid, weights, model.count_fit).means
    assert means[~model.grid.past].sum() == pytest.approx(
        resampled.counts.query("claims != claims")["fitted"].sum()
    )


@pytest.mark.slow
def test_bootstrap_adds_the_binomial_estimation_error():
    """200 claims each rise by 1 with a chance that is estimated from 100 others."""
    old = [(2001, 0, [1, 2])] * 40 + [(2001, 0, [1, 1])] * 60
    model = cl.larsen(records_of(old + [(2002, 0, [1])] * 200, 2002), settlement=False)
    process, estimation = 200 * 0.4 * 0.6, 200**2 * 0.4 * 0.6 / 100
    assert model.simulate(2000).totals.var() == pytest.approx(process, rel=0.1)
    result = model.bootstrap(400)
    assert result.totals.var() == pytest.approx(process + estimation, rel=0.2)
    assert result.total_reserve == pytest.approx(80, abs=2)


def test_bootstrap_survives_samples_that_lose_whole_components():
    result = cl.larsen(opening_example()).bootstrap(100)
    np.testing.assert_allclose(result.totals, 2)


# Diagnostics


def test_observed_equals_fitted_for_a_logistic_factor():
    model = marine(30_000)[1]
    rates = model.observed_and_fitted("positive: large")
    np.testing.assert_allclose(rates["observed"], rates["fitted"])
    rises = model.movements.query("before > 0 and movement > 0")
    assert rates["observed"].iloc[-1] == (rises.query("before > 7e5")["movement"] >= 5e5).mean()
    fit = model.tail_distribution("nil")
    assert 0 < (fit["empirical"] - fit["fitted"]).abs().max() < 1 / np.sqrt(len(fit))


def test_a_band_includes_its_upper_end_and_a_quiet_year_is_a_movement_of_zero():
    records = records_of([(2001, 0, [10]), (2001, 1, [11, 0])], 2003)
    moves = cl.larsen(records, bands=[10]).movements
    assert moves["movement"].tolist() == [10, 0, 0, 11, -11]
    assert moves["band"].tolist() == ["0", "≤ 10", "≤ 10", "0", "> 10"]
    assert moves["state"].tolist() == ["new", "positive", "positive", "new", "positive"]


def test_paying_a_case_estimate_is_no_movement():
    dates = {"accident_date": "2001-01-01", "report_date": "2001-01-01"}
    rows = pd.DataFrame({"claim_id": 1, **dates, "payment": [0, 0.1, 0.2]})
    rows["transaction_date"] = ["2001-12-31", "2002-12-31", "2003-12-31"]
    records = cl.ClaimRecords.from_frame(rows.assign(case_estimate=[0.3, 0.2, 0]))
    assert cl.larsen(records).movements["movement"].tolist() == [0.3, 0, 0]
    paid = cl.larsen(cl.ClaimRecords.from_frame(rows))
    assert paid.movements["movement"].tolist() == pytest.approx([0, 0.1, 0.2])


# Fallbacks and errors


def test_a_sparse_level_is_pooled_with_a_warning():
    claims = [(2001, 0, [10 + n % 7]) for n in range(62)]
    kinds = ["a"] * 40 + ["b"] * 20 + ["rare"] * 2
    with pytest.warns(cl.ReservingWarning, match="Sparse levels"):
        model = cl.larsen(records_of(claims, 2001, kind=kinds))
    assert model.pooled.to_numpy().tolist() == [["new: small amount", "kind", "a + rare"]]
    assert "Sparse levels" in repr(model) and "Sparse levels" in repr(model.simulate(2))


@pytest.mark.parametrize("never", ["a", "b"])
def test_separation_keeps_the_level_apart_and_finite(never):
    kinds = ["a"] * 200 + ["b"] * 200
    claims = [(2001, 0, [float(kind != never and n % 2)]) for n, kind in enumerate(kinds)]
    with pytest.warns(cl.ReservingWarning, match="'new: rises'.*separation.*half as yes"):
        model = cl.larsen(records_of(claims, 2001, kind=kinds))
    fitted = model.observed_and_fitted("new: rises", "kind")["fitted"]
    assert 0 < fitted[never] < 0.005
    assert fitted.drop(never).item() == pytest.approx(0.5, abs=0.005)


def test_a_repeated_covariate_changes_nothing():
    claims, kinds = [(2001, 0, [5 + n % 2 * 4 + n % 3]) for n in range(60)], ["a", "b"] * 30
    once = cl.larsen(records_of(claims, 2001, kind=kinds))
    with pytest.warns(cl.ReservingWarning, match="again in 'new: small amount'"):
        twice = cl.larsen(records_of(claims, 2001, kind=kinds, again=kinds))
    pd.testing.assert_frame_equal(*(m.factors("new: small amount") for m in (once, twice)))


def pareto_claims(alpha):
    amounts = 100 + 50 * stats.lomax.ppf((np.arange(80) + 0.5) / 80, alpha)
    late = [(2001, 1, [amount]) for amount in amounts]
    return records_of(late + [(year, 0, [5]) for year in (2001, 2002) for _ in range(40)], 2002)


@pytest.mark.parametrize("tail_fit", ["distance", "likelihood"])
def test_a_pareto_with_no_mean_needs_a_limit(tail_fit):
    options = {"threshold": 100, "tail_fit": tail_fit}
    with pytest.raises(cl.DataError, match=r"α = 0\.7\d.*no finite mean.*`limit`"):
        cl.larsen(pareto_claims(0.7), **options)
    draws = cl.larsen(pareto_claims(0.7), **options, limit=400).simulate(20, retention=400).draws
    np.testing.assert_allclose(draws["net IBNR"], draws["IBNR"])
    assert draws["IBNR"].min() > 0


def test_heavy_light_and_scarce_tails_are_named():
    heavy = cl.larsen(pareto_claims(1.1), threshold=100)
    assert any("no finite variance" in note for note in heavy.warnings)
    with pytest.warns(cl.ReservingWarning, match="bootstrap samples a tail had no finite mean"):
        heavy.bootstrap(15)
    even = records_of([(2001, 0, [100 + n]) for n in range(50)], 2001)
    assert any("no heavy tail" in note for note in cl.larsen(even, threshold=100).warnings)
    assert any("exponential" in note for note in cl.larsen(even, threshold=145).warnings)


def test_the_default_tail_is_the_maximum_likelihood_one():
    model = cl.larsen(pareto_claims(3), threshold=100)
    xi, _, scale = stats.genpareto.fit(model.tail_distribution("new").index - 100, floc=0)
    assert list(model.tails.loc["new", ["α", "β"]]) == pytest.approx([1 / xi, scale], rel=1e-3)


def test_a_model_without_large_rises_says_so():
    for threshold, said in [(None, True), (1e9, True), (100, False)]:
        notes = cl.larsen(pareto_claims(3), threshold=threshold).warnings
        assert any("no Pareto tail" in note for note in notes) == said


def test_a_covariate_with_its_own_reporting_speed_is_named():
    cells = {("fast", 0): 90, ("fast", 1): 10, ("slow", 0): 20, ("slow", 1): 80}
    rows = [
        (line, (year, delay, [5]))
        for (line, delay), claims in cells.items()
        for year in range(2001, 2004 - delay)
        for _ in range(claims)
    ]
    lines, claims = zip(*rows, strict=True)
    records = records_of(claims, 2003, line=lines, coin=np.arange(len(rows)) % 2)
    assert any("delay_by=['line']." in note for note in cl.larsen(records).warnings)
    apart = cl.larsen(records, delay_by="line")
    assert not any("different speeds" in note for note in apart.warnings)
    assert apart.counts.query("claims != claims")["fitted"].sum() == pytest.approx(90)


def test_a_claim_that_awaits_its_first_transaction_is_open():
    rows = [
        (f"{year}/{n}", f"{year}-03-01", f"{year}-04-01", f"{year + 1}-06-01", 100, 0)
        for year in (2001, 2002, 2003)
        for n in range(30)
    ]
    rows += [(f"nil {row[0]}", *row[1:3], f"{row[1][:4]}-06-01", 0, 0) for row in rows]
    names = ["claim_id", "accident_date", "report_date", "transaction_date", "payment"]
    records = cl.ClaimRecords.from_frame(pd.DataFrame(rows, columns=[*names, "case_estimate"]))
    result = cl.larsen(records.at("2003-12-31")).simulate(20)
    assert result.rbns.sum() == pytest.approx(30 * 100, rel=0.05)


def test_negative_amounts_count_as_nil_and_stay_in_the_triangle():
    records = records_of([(2001, 0, [10, -4]), (2002, 0, [7])], 2002)
    with pytest.warns(cl.ReservingWarning, match="claim 0 falls below zero"):
        result = cl.larsen(records).simulate(2)
    assert result.ultimate.tolist() == [-4, 0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"covariates": ["colour"]}, "no covariate 'colour'"),
        ({"delay_by": "colour"}, "`delay_by` names colour"),
        ({"threshold": -1}, "above 0"),
        ({"bands": [5, 2]}, "must rise"),
        ({"bands": 5}, "list"),
        ({"seasons": 5}, "5 seasons"),
        ({"basis": "written"}, "'incurred' or 'paid'"),
        ({"tail_fit": "eye"}, "`tail_fit` is 'eye'"),
        ({"exposure": [1, 2]}, "4 origins"),
        ({"exposure": [1, 1, 0, 1]}, "Claim 2 has no exposure.*origin 2003"),
        ({"exposure": [1, 1, -1, 1]}, "origin 2003 is -1"),
        ({"exposure": pd.DataFrame({"year": [2001]})}, "start_date"),
        (
            {"exposure": pd.DataFrame({"start_date": ["2002-01-01"], "end_date": ["2001-01-01"]})},
            "Row 0 of the policies ends",
        ),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(cl.DataError, match=message):
        cl.larsen(opening_example(), **options)


def test_unusable_records_are_named():
    claims = [(2001, 0, [1])] * 60
    cases = {
        "needs whole years": opening_example().at("2004-09-30"),
        "not ClaimRecords": pd.DataFrame(),
        "60 different values": records_of(claims, 2001, tonnes=range(60)),
        "kind is blank for claim 0": records_of(claims, 2001, kind=[None] + ["a"] * 59),
        "its own 'band'": records_of(claims, 2001, band=["a"] * 60),
        "too sparse": records_of([(2001, 1, [1]), (2002, 0, [1])], 2002),
    }
    for message, records in cases.items():
        with pytest.raises(cl.DataError, match=message):
            cl.larsen(records)
    with pytest.raises(cl.DataError, match="'new: rises'"):
        cl.larsen(opening_example()).factors("rises")


AMOUNT = st.sampled_from([0, 0, 1, 2.5, 40, 1e6]) | st.floats(0.01, 1e4)
CLAIM = st.tuples(
    st.integers(2001, 2003), st.integers(0, 1), st.lists(AMOUNT, min_size=1, max_size=3)
)


@pytest.mark.slow
@settings(max_examples=25)
@given(st.lists(CLAIM, max_size=60), st.sampled_from([None, 30]))
def test_any_small_portfolio_gives_finite_amounts_that_never_fall_below_zero(claims, threshold):
    claims = [(2001, 0, [1]), *claims]
    records = records_of(claims, 2003, kind=[n % 2 for n in range(len(claims))])
    model = cl.larsen(records, threshold=threshold, limit=1e7)
    for result in (model.simulate(5), model.bootstrap(2)):
        assert np.isfinite(result.draws).all(axis=None)
        assert (result.ultimate >= -1e-6).all() and (result.ibnr >= 0).all()
        assert "nan" not in repr(result) + repr(model)


def test_quarters_work_as_years_do():
    book = cl.marine_portfolio(2000)
    model = cl.larsen(book.records.at("1994-09-30"), period="quarter", covariates=[], limit=5e6)
    result = model.simulate(10)
    assert result.reserve.index[[0, -1]].tolist() == ["1992Q1", "1994Q3"]
    assert result.ibnr["1994Q3"] > 0


def test_portfolio_is_seeded_and_its_outcome_is_one_of_its_futures():
    book = marine(3000)[0]
    again = cl.marine_portfolio(3000, seed=1)
    pd.testing.assert_frame_equal(book.records.transactions, again.records.transactions)
    assert len(book.records.claims) == pytest.approx(3000, rel=0.08)
    assert "synthetic" in repr(book)
    futures = book.true_futures(60)
    assert abs(book.true_reserve - futures["reserve"].mean()) < 3.5 * futures["reserve"].std()
    assert abs(book.true_ibnr - futures["IBNR"].mean()) < 3.5 * futures["IBNR"].std()
