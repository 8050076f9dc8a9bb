"""Each technique's record, on the arguments that a question's tables become."""

import pandas as pd
import pytest

import course_lib as cl
from course_lib.lessons.catalogue import TECHNIQUES

pytestmark = pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
YEARS = [2022, 2023, 2024]


def small(rows):
    return cl.Triangle.from_cumulative(rows, YEARS)


def column(*values):
    return pd.Series(values, YEARS[-len(values) :], dtype=float)


def run(name, **found):
    technique = TECHNIQUES[name]
    assert {*found} <= {item.argument or item.name for item in technique.controls.values()}
    return technique.run(**found)


COUNTS = small([[80, 100, 100], [88, 110], [100]])
CLOSED = small([[50, 80, 100], [66, 88], [50]])
PER_CLOSURE = small([[1000, 3000, 6000], [1100, 3500], [1210]])
AVERAGES = small([[2000, 2500, 2600], [2200, 2750], [2500]])
RATES = pd.Series({12: 0.5, 24: 0.8, 36: 1.0})


def test_severities_stand_in_for_claims():
    result = run("counts_and_severities", reported_counts=COUNTS, severities=AVERAGES)
    assert result.reserve[2024] == pytest.approx(406_250 - 250_000)
    result = run(
        "counts_and_severities", reported_counts=COUNTS, closed_counts=CLOSED, average_paid=AVERAGES
    )
    assert result.reserve[2024] == pytest.approx(406_250 - 50 * 2500)
    assert result.exhibit.columns["reserve"].heading == "Unpaid claims"


def test_latest_figures_with_their_cdfs():
    name, cdfs = "counts_and_severities_from_latest", {"severity_factors": column(1.04, 1.3)}
    counts = {"reported_counts": column(110, 100), "count_factors": column(1, 1.25)}
    result = run(name, reported=column(302_500, 250_000), **counts, **cdfs)
    assert result.reserve.tolist() == pytest.approx([12_100, 156_250])
    result = run(name, paid=column(880, 500), closed_counts=column(88, 50), **counts, **cdfs)
    assert result.ultimate.tolist() == pytest.approx([110 * 10.4, 125 * 13])


def test_exposure_with_ultimate_claims_or_frequencies():
    premiums = {"premiums": column(1000, 1100, 1200), "on_level": column(1.2, 1, 1)}
    ultimates = {"ultimate_counts": column(120, 110, 7), "ultimate": column(600, 550, 1)}
    result = run("frequency_per_exposure", **premiums, **ultimates)
    assert result.ultimate.to_dict() == pytest.approx({2024: 600})
    assert "base years" in result.warnings[0]
    frequencies = {"frequencies": column(0.1, 0.2, 0.9), "ultimate_severities": 5.0}
    result = run("frequency_per_exposure", exposures=column(10, 20, 40), **frequencies)
    assert result.ultimate[2024] == pytest.approx(0.15 * 40 * 5)


@pytest.mark.parametrize(
    "found",
    [
        {"closed_counts": CLOSED, "reported_counts": COUNTS},
        {"closed_counts": CLOSED, "ultimate_counts": column(125), "disposal_rates": RATES},
        {
            "observed_rates": small([[0.5, 0.8, 1], [0.6, 0.8], [0.4]]),
            "ultimate_counts": column(100, 110, 125),
        },
    ],
)
def test_disposal_rates_from_each_kind_of_table(found):
    result = run("disposal_rate_technique", incremental_severities=PER_CLOSURE, trend=0.1, **found)
    assert result.reserve[2024] == pytest.approx(386_100)
    assert len(result.reserve) == len(found.get("ultimate_counts", YEARS))


def test_one_old_year_from_selections_is_taken_back_to_its_own_costs():
    counts = {"closed_counts": pd.Series({2023: 88.0}), "ultimate_counts": pd.Series({2023: 110.0})}
    found = counts | {"disposal_rates": RATES, "trend": 0.1}
    name, selected = "disposal_rates_from_latest", pd.Series({24: 3740.0, 36: 7260.0})
    result = run(name, severities=selected, newest_age=24, **found)
    assert result.total_reserve == pytest.approx(145_200)
    assert "cost level of 2024" in result.warnings[0]
    result = run(name, incremental_severities=PER_CLOSURE, **found)
    assert result.reserve.to_dict() == pytest.approx({2023: 145_200})
    with pytest.raises(cl.DataError, match="newest year's age"):
        run(name, severities=selected, **found)


def test_a_tail_needs_its_ages_and_its_year():
    found = {"closed_counts": CLOSED, "incremental_severities": PER_CLOSURE, "trend": 0.1}
    result = run("tail_severity", first_age=72, tail_age=84, year=2025, **found)
    assert result.severity == pytest.approx((210_000 * 1.1**3 + 77_000 * 1.1**2) / 72)
    with pytest.raises(cl.DataError, match="first column"):
        run("tail_severity", **found)
    with pytest.raises(cl.DataError, match="cost level"):
        run("tail_severity", first_age=72, **found)


@pytest.mark.parametrize("ages", [[12, 24, 36], [24, 36, 48]])
def test_case_ratios_by_either_end_of_their_period(ages):
    ratios = {
        "payment_ratios": pd.Series([0.65, 0.7, 1.1], ages),
        "case_ratios": pd.Series([0.5, 0.4, 0], ages),
    }
    case = small([[400, 200, 80], [500, 250], [600]])
    result = run("case_outstanding_development", case=case, **ratios)
    assert result.reserve.tolist() == pytest.approx([88, 285, 732])
    result = run("case_outstanding_from_latest", case=column(250, 600), **ratios)
    assert result.reserve.tolist() == pytest.approx([285, 732])


def test_one_case_estimate_with_benchmarks():
    result = run("case_outstanding_factor", case=300.0, reported_cdfs=1.25, paid_cdfs=2.0)
    assert result.total_reserve == pytest.approx(500)


@pytest.mark.parametrize(
    "name", ["counts_and_severities", "frequency_per_exposure", "disposal_rate_technique"]
)
def test_an_empty_page_is_refused(name):
    with pytest.raises(cl.DataError):
        run(name)
