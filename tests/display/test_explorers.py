"""Each explorer, with every control moved, shows a number that was worked without it."""

import csv
import functools
import inspect
import re
from pathlib import Path

import claim_books
import numpy as np
import pandas as pd
import pytest
from samples import raa

import course_lib as cl
from course_lib.display.explorers.assumptions import p_values, simulated_ratios
from course_lib.display.explorers.mack import flawed_rows

pytestmark = pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")

# The factors are 1.5 and 1.2, and the chain ladder pays 1,280 and then 600.
SMALL = cl.Triangle.from_cumulative([[1000, 1600, 1920], [1000, 1400], [2000]])
HARDY = cl.load_triangle("hardy_2_1")


def moved(explorer, settings):
    """Move every control off its default, by the words that a reader sees, and give the text."""
    controls = {control.description: control for control in explorer.controls.values()}
    assert set(settings) == set(controls)
    for label, setting in settings.items():
        control, before = controls[label], controls[label].value
        trait = "label" if control.has_trait("label") else "value"
        setattr(control, trait, setting)
        assert getattr(control, trait) == setting and control.value != before, label
    return explorer.text


def line(text, label):
    """The numbers in the last row of a table that has this label."""
    cells = re.findall(rf"^ *{re.escape(label)}  (.*)", text, re.MULTILINE)[-1]
    return [float(cell.replace(",", "")) for cell in cells.split()]


def test_every_explorer_has_a_test_here():
    names = [name for name in cl.__all__ if name.startswith("explore_")]
    assert names
    for name in names:
        assert f"test_{name}" in globals(), f"Write test_{name}."
        source = inspect.getsource(globals()[f"test_{name}"])
        assert all(words in source for words in (f"cl.{name}(", "moved(", "assert")), name


# Chapters 1 to 3


def test_explore_valuation_date():
    records = cl.ClaimRecords.from_frame(cl.load_table("eight_claims").reset_index())
    text = moved(cl.explore_valuation_date(records), {"End of year": 2022})
    # B has 300 to come and D 600 + 350. E's 200 has happened, and is not yet reported.
    assert "1,450 is outstanding: 1,250 RBNS and 200 IBNR" in text


def test_explore_projected_cell():
    text = moved(cl.explore_projected_cell(SMALL), {"Row i": 2, "Column j": 1})
    assert "Ĉ[2, 1] = 2,000 × 1.50000 = 3,000" in text
    assert "f0 = 3,000 / 2,000" in text


def test_explore_changed_cell():
    omit = "Omit the ratio that ends here"
    settings = {"Row i": 0, "Column j": 1, "Extra payment": 300, omit: True}
    f0, f1 = 1400 / 1000, 2220 / 1900
    reserve = 1400 * (f1 - 1) + 2000 * (f0 * f1 - 1)
    text = moved(cl.explore_changed_cell(SMALL), settings)
    assert f"Reserve {reserve:,.0f}, a change of {reserve - 1880:+,.0f} from 1,880" in text


def test_explore_discounting():
    explorer = cl.explore_discounting(cl.chain_ladder(SMALL))
    before = explorer._image.value
    text = moved(explorer, {"Discount rate": 0.12, "Payments fall": "at the end"})
    values = [1280 / 1.12, 600 / 1.12**2]
    assert f"the reserve of 1,880 is worth {sum(values):,.0f}" in text
    _, bars = explorer._chart.ax.containers
    np.testing.assert_allclose([bar.get_height() for bar in bars], values)
    assert explorer._image.value != before


def test_explore_inflation():
    text = moved(cl.explore_inflation(SMALL), {"Past inflation": 0.1, "Future inflation": 0.2})
    # In today's money the payments are [1210, 660, 320], [1100, 400] and [2000].
    f0, f1 = (1870 + 1500) / (1210 + 1100), 2190 / 1870
    first, second = 1500 * (f1 - 1) + 2000 * (f0 - 1), 2000 * f0 * (f1 - 1)
    assert f"Adjusted reserve {first * 1.2 + second * 1.2**2:,.0f}:" in text
    assert line(text, "in the latest year's money")[:2] == [round(first), round(second)]


# Chapter 4


def test_explore_calendar_shock():
    settings = {"Calendar year, i + j": 4, "Change in payments, %": 150}
    text = moved(cl.explore_calendar_shock(HARDY), settings)
    payments = HARDY.incremental.to_numpy(copy=True)
    for i in range(5):
        payments[i, 4 - i] *= 2.5
    shocked = cl.Triangle.from_incremental(payments)
    assert f"Z = {cl.calendar_year_test(shocked).statistic}," in text
    assert f"reserve is {cl.chain_ladder(shocked).total_reserve:,.0f}," in text


def test_explore_test_power():
    settings = {"Shock to latest year, %": 120, "Correlation": 0.6, "Number of origins": 8}
    text = moved(cl.explore_test_power(seed=3), settings)

    def rejected(test, **fault):
        p = p_values(simulated_ratios(origins=8, runs=2000, seed=3, **fault))[test]
        return f"{100 * (p < 0.05).mean():.0f}%"

    assert f"rejects {rejected('Calendar year', shock=1.2, rho=0)} of the shocked" in text
    assert f"rejects {rejected('Spearman, combined', shock=0, rho=0.6)} of the correlated" in text


# Chapters 5 to 7


def test_explore_prior_loss_ratio():
    explorer = cl.explore_prior_loss_ratio(SMALL, 4000)
    text = moved(explorer, {"Expected loss ratio": 0.6, "Weights": "Benktander"})
    latest, unpaid = np.array([1920, 1400, 2000]), np.array([0, 1 / 6, 4 / 9])
    reserves = unpaid * (latest + unpaid * 2400)
    assert f"the reserve is {reserves.sum():,.0f}. The chain ladder's is 1,880" in text
    prior, _, estimate = explorer._chart.ax.lines
    np.testing.assert_allclose(prior.get_ydata(), 0.6)
    np.testing.assert_allclose(estimate.get_ydata(), (latest + reserves) / 4000)


def test_explore_variance_ratio():
    premiums = np.linspace(20_000, 40_000, 10)
    explorer = cl.explore_variance_ratio(raa(), premiums=premiums)
    text = moved(explorer, {"v / a": "1000", "Divide by premiums": True})
    reserve = cl.buhlmann_straub(raa(), premiums, v=3000, a=3).total_reserve
    assert f"With v / a = 1000 the reserve is {reserve:,.0f}." in text


def test_explore_likelihood():
    text = moved(cl.explore_likelihood(SMALL), {"Factor": "f1", "Change in f − 1": 0.5})
    assert "With f1 = 1.30000" in text
    assert f"The reserve is {1400 * 0.3 + 2000 * (1.5 * 1.3 - 1):,.0f}," in text


def test_explore_posterior():
    explorer = cl.explore_posterior(SMALL, 2000, dispersion=4)
    text = moved(explorer, {"Origin": "1", "Prior s.d. / mean": 0.05})
    z = (5 / 6) / (5 / 6 + 4 / (0.05**2 * 2000))
    assert f"Z = {z:.3f} and a reserve of {(z * 1680 + (1 - z) * 2000) / 6:,.0f}" in text


# Chapters 8 and 9


def test_explore_mack_residuals():
    explorer = cl.explore_mack_residuals()
    moved(explorer, {"Flaw": "one large claim", "Residuals against": "Origin i", "Sample": 5})
    rows = flawed_rows("one large claim", seed=5)
    before, after = rows[:10, 1], rows[:10, 2]
    errors = (after - before * after.sum() / before.sum()) / np.sqrt(before)
    origins, residuals = explorer._chart.ax.lines[1].get_data()
    assert origins[residuals.argmax()] == 3
    variance = (errors**2).sum() / 9 * (1 - before[3] / before.sum())
    assert residuals.max() == pytest.approx(errors[3] / np.sqrt(variance))


def test_explore_mack_error():
    result = cl.mack(raa())
    settings = {"Reserve of": "origin 1988", "Times as much history": 9}
    text = moved(cl.explore_mack_error(result), settings)
    process, estimation = result.process_sd[1988], result.estimation_sd[1988] / 3
    assert f"process s.d. {process:,.0f}, estimation s.d. {estimation:,.0f}" in text


def test_explore_bootstrap():
    settings = {"Draws": "200", "Level": 0.9, "Include process error": False, "Seed": 7}
    text = moved(cl.explore_bootstrap(HARDY), settings)
    totals = cl.odp_bootstrap(HARDY, draws=200, seed=7, process_error=False).totals
    assert text.startswith(f"{np.quantile(totals, 0.9):,.0f} is enough in 90.0%")


def test_explore_mack_and_odp():
    settings = {"Row i": 1, "Column j": 4, "Multiply the payment by": 3}
    text = moved(cl.explore_mack_and_odp(HARDY), settings)
    payments = HARDY.incremental.to_numpy(copy=True)
    payments[1, 4] *= 3
    changed = cl.Triangle.from_incremental(payments)
    errors = [fit(t).total_standard_error for fit in (cl.mack, cl.odp) for t in (HARDY, changed)]
    assert line(text, "Total") == [round(error, 1) for error in errors]


# Chapters 10 to 12


def test_explore_claim_numbers():
    names = "hardy_2_6", "hardy_6_2_reported", "hardy_6_2_settled"
    paid, reported, settled = map(cl.load_triangle, names)
    settings = {
        "Numbers from": "settled claims alone",
        "Newest settled, +%": -20,
        "Last payment, +%": 50,
    }
    text = moved(cl.explore_claim_numbers(paid, reported, settled), settings)
    payments, numbers = (t.incremental.to_numpy(copy=True) for t in (paid, settled))
    payments[-1, 0] *= 0.8
    numbers[-1, 0] *= 0.8
    payments[0, -1] *= 1.5
    paid, settled = paid.with_incremental(payments), settled.with_incremental(numbers)
    reserve = cl.frequency_severity(paid, reported, settled, counts="settled").total_reserve
    assert f"settled claims alone, the reserve is {reserve:,.0f}." in text


def motor():
    return [cl.load_triangle(f"verrall_nielsen_jessen_{name}") for name in ("paid", "counts")]


def test_explore_max_delay():
    text = moved(cl.explore_max_delay(*motor(), 7), {"Longest delay d": 4})
    result = cl.rbns_ibnr(*motor(), max_delay=4)
    assert f"RBNS {result.rbns.sum():,.0f} + IBNR {result.ibnr.sum():,.0f} =" in text


def test_explore_zero_claims():
    result = cl.rbns_ibnr(*motor(), max_delay=7)
    text = moved(cl.explore_zero_claims(result), {"Zero claims Q": 0.35})
    mean = result.mean_claim / 0.65
    assert f"{result.total_reserve / mean:,.1f} payments of {mean:,.2f} each" in text


def test_explore_reported_cohort():
    paid, counts = motor()
    result = cl.rbns_ibnr(paid, counts, max_delay=7)
    settings = {"Origin": str(paid.origins[6]), "Reported in year j": 1}
    text = moved(cl.explore_reported_cohort(result), settings)
    cost = counts.incremental.iloc[6, 1] * result.mean_claim
    # Row 6 is known up to column 3, so delays of 0, 1 and 2 from column 1 are in the past.
    to_come = cost * result.delay_probabilities.iloc[3:].sum()
    assert f"expected cost is {cost:,.0f}, of which {to_come:,.0f} is RBNS" in text


def test_explore_incurred_portfolio():
    model = cl.IncurredModel()
    settings = {"Portfolio": 4, "Method beside S": "M1", "Pool λ over reporting delays": False}
    text = moved(cl.explore_incurred_portfolio(model), settings)
    book = cl.simulate_incurred(model, seed=4)
    split = cl.ibner_ibnr(book.cohorts, book.counts, model.volumes, method="M1", pooled=False)
    truth = book.true_reserves["Total"][1979]
    S, M1 = (result.reserve[1979] - truth for result in (cl.chain_ladder(book.incurred), split))
    assert f"the error for 1979 is {S:+,.0f} by S and {M1:+,.0f} by M1" in text


@pytest.mark.slow
def test_explore_incurred_accuracy():
    model = cl.IncurredModel()
    settings = {"Volume": "× 0.25", "Growth: every γ times": 2, "Volatility σ²": 4}
    text = moved(cl.explore_incurred_accuracy(model), settings)
    changed = cl.IncurredModel(volumes=model.volumes / 4, drifts=2 * model.drifts, volatility=4)
    study = cl.study_incurred(changed, 300, seed=1, inflation=np.linspace(-0.1, 0.2, 31))
    truth = study.reserves["True Total"].mean().sum()
    assert f"With {0.1128 * 10_000 / 4:.0f} claims expected" in text
    assert f"the true reserve averages {truth:,.0f}," in text
    bias = study.errors["M Total"].sum(axis=1).mean()
    assert line(text, "M")[2] == round(100 * bias / truth, 1)


# Chapter 13


def eight_claims():
    records = cl.ClaimRecords.from_frame(cl.load_table("eight_claims").reset_index())
    return records.at("2024-12-31").tetrahedron()


def on_screen(explorer):
    """Where the ends of the j, d and t axes are drawn, from the corner at which they meet."""
    edges = explorer._chart.ax.collections[1].get_segments()[:3]
    return np.array([(end - corner) / 5.2 for corner, end in edges])


@pytest.mark.slow
def test_explore_tetrahedron():
    explorer = cl.explore_tetrahedron(eight_claims())
    settings = {
        "Turn (degrees)": 90,
        "Tilt (degrees)": 30,
        "Slice by": "valuation delay t",
        "At": 1,
        "Show": "that slice alone",
    }
    # In the year after its report, B pays 500, D 600, F 650 and G 150.
    assert "t = 1: 1,900 paid. Cells shown: 6 observed, 4 RBNS" in moved(explorer, settings)
    cos_30 = np.sqrt(3) / 2
    np.testing.assert_allclose(on_screen(explorer), [[0, -0.5], [1, 0], [0, cos_30]], atol=1e-9)


@pytest.mark.slow
def test_explore_shadows():
    explorer = cl.explore_shadows(eight_claims())
    settings = {"Triangle": "j by d", "Look along the light": True, "Row": 2, "Column": 0}
    # F and G happened in 2023 and were reported in it. They pay 700, and then 650 + 150.
    assert "Row 2, column 0 is 700 + 800 = 1,500." in moved(explorer, settings)
    np.testing.assert_allclose(on_screen(explorer), [[1, 0], [0, 1], [0, 0]], atol=1e-9)


def test_explore_frequency_prior():
    counts, reporting = cl.Triangle.from_cumulative([[40, 70], [15, 40], [60]]), [0.5, 0.5]
    explorer = cl.explore_frequency_prior(counts, reporting, exposure=2)
    text = moved(explorer, {"Prior": "Random walk", "Mean τ": 50, "Spread √λ": 3})
    prior = cl.FrequencyPrior.random_walk(mean=50, variance=9, start_variance=2500)
    estimate = cl.neuhaus_ibnr(counts, reporting, prior, exposure=2)
    assert text.startswith(f"{estimate.counts.sum():.1f} claims are unreported")
    assert f"root MSEP of {estimate.total_count_error:.1f}." in text


def test_explore_cohort_credibility():
    parameters = cl.NeuhausParameters(
        prior=cl.FrequencyPrior.buhlmann_straub(mean=200, variance=900),
        reporting=[0.6, 0.4],
        severity=10,
        cv=2,
        payment=[0.2, 0.3, 0.5],
        alpha=4,
        revaluation=[0.5, 0.3, 0.2],
        eta=100,
    )
    settings = {"Claims in the cohort N": 50, "α": "twice", "η": "a half"}
    text = moved(cl.explore_cohort_credibility(parameters), settings)
    # Neuhaus's (5.6) and (5.17), with σ² = 400, α = 8 and η_t = 50 ω_t.
    paid = 400 * 9 * 0.5 / (400 * 9 * 0.5 + (400 + 50 * 10**2) * 0.5)
    incurred = 400 * 0.8 / 50 / (10 + 400 * 0.8 / 50)
    assert f"z is {paid:.2f} from payments and {incurred:.2f} from incurred" in text


def test_explore_smoothing():
    triangles = [cl.load_triangle(f"neuhaus_{n}") for n in (1, 3, 5)]
    explorer = cl.explore_smoothing(*triangles, cv=3, eta=150)
    text = moved(explorer, {"Factors left as they are": 5, "Periods of tail": 2})
    estimate = cl.neuhaus_from_triangles(*triangles, cv=3, eta=150, keep=5, tail_periods=2)
    total = estimate.summary().loc["Total"]
    assert f"Revaluations {total['revaluations']:,.0f}, and" in text
    assert f"claims that cost {total['IBNR']:,.0f}." in text


# Chapters 14 and 15, and the ledger


@functools.cache
def larsen(**options):
    records = cl.ClaimRecords.from_frame(claim_books.book(1, claims=600))
    return cl.larsen(records.at(claim_books.VALUATION), **options)


@pytest.mark.slow
def test_explore_large_claim_threshold():
    explorer = cl.explore_large_claim_threshold(larsen(threshold=20_000), runs=10)
    text = moved(explorer, {"Threshold L": 12_000, "Fit the tails by": "least distance"})
    reserve = larsen(threshold=12_000, tail_fit="distance").simulate(10).total_reserve
    assert f"With L = 12,000 the mean reserve is {reserve:,.0f}," in text


@pytest.mark.slow
def test_explore_retention():
    model = larsen(threshold=20_000)
    text = moved(cl.explore_retention(model, runs=10), {"Retention": 8000, "Show": "IBNR"})
    net = model.simulate(10, retention=8000).draws["net IBNR"].mean()
    assert f"With a retention of 8,000 the net IBNR is {net:,.0f}." in text


@pytest.mark.slow
def test_explore_business_mix():
    text = moved(cl.explore_business_mix(claims=1500, seed=2), {"Liability in 2004": 0.1})
    records = cl.marine_portfolio(1500, seed=2, liability_share=0.1).records
    late, incurred = (cl.chain_ladder(records.triangle(q)) for q in ("reported", "incurred"))
    expected = [round(late.total_reserve), round(incurred.total_reserve / 1e6)]
    assert line(text, "chain ladder")[:2] == expected


@pytest.mark.slow
def test_explore_laboratory():
    explorer = cl.explore_laboratory()
    boxes = {control.description: control for control in explorer.controls.values()}
    switches = {
        "Inflation shock": "inflation",
        "Faster settlement": "faster",
        "Large claim": "large claim",
        "Change of mix": "mix",
        "Wrong prior": "wrong prior",
    }
    moved(explorer, {"Portfolio": 3, **dict.fromkeys(switches, True)})
    # With all five ticked a swap would not show, so they are cleared one at a time.
    for label in list(switches):
        book = cl.lab_portfolio(seed=3, switches=list(switches.values()))
        reserve = cl.bornhuetter_ferguson(book.paid, book.prior).total_reserve
        assert f"go on to cost {book.true_reserve:,.0f}." in explorer.text
        assert line(explorer.text, "Bornhuetter-Ferguson")[0] == round(reserve / 1000)
        reserve = cl.chain_ladder(book.paid).total_reserve
        assert line(explorer.text, "Chain ladder")[0] == round(reserve / 1000)
        boxes[label].value = False
        del switches[label]
    assert "Neuhaus, paid" in explorer.text
    assert "Neuhaus, payments only" in cl.explore_laboratory(strict=True).text


@pytest.mark.slow
def test_explore_insurer():
    means = 1000 * np.array([5, 3, 2, 1, 1])
    paid = np.random.RandomState(0).poisson(means, (2, 5, 5)).cumsum(axis=2)
    names = ["line", "insurer", "origin", "development"]
    index = pd.MultiIndex.from_product([["motor"], ["A", "B"], range(5), range(5)], names=names)
    squares = pd.DataFrame({"paid": paid.ravel(), "premium": 15_000}, index).reset_index()
    explorer = cl.explore_insurer(cl.back_test(squares, draws=10))
    text = moved(explorer, {"Line and insurer": "motor: B", "Reveal the future": True})
    actual = sum(row[-1] - row[4 - i] for i, row in enumerate(paid[1]))
    assert f"went on to pay {actual:,}." in text
    known = cl.Triangle.from_cumulative([row[: 5 - i] for i, row in enumerate(paid[1])])
    reserve = cl.chain_ladder(known).total_reserve
    assert line(text, "Chain ladder") == [round(reserve), round(reserve - actual)]


def test_explore_ledger():
    explorer = cl.explore_ledger()
    (hardy,) = [title for title in explorer.controls["source"].options if "Hardy" in title[0]]
    settings = {"Source": hardy[0], "Status": "erratum", "Item, words or figure": "claims"}
    path = Path(__file__).parents[2] / "data/published/hardy.csv"
    rows = list(csv.DictReader(path.read_text("utf-8").splitlines()))
    errata = [row for row in rows if row["status"] == "erratum"]
    found = [row for row in errata if "claims" in (row["quantity"] + row["note"]).lower()]
    assert 0 < len(found) < len(errata)
    assert moved(explorer, settings).startswith(f"{len(found)} of ")
