"""On every paid triangle of the CAS database, a method gives finite numbers or a DataError.

Most of these triangles have zeros or negative increments. That Mack's model answers wherever the
reserve is defined and no amount is negative is tested on the same triangles in test_mack.py.
"""

import functools
import warnings

import numpy as np
import pytest
from samples import cas_paid, chainladder_csv

import course_lib as cl

INDEX = cl.inflation_index([0.03] * 18).tolist()
ERRORS = ("standard_error", "total_standard_error")
PARTS = (*ERRORS, "process_sd", "estimation_sd")
TEST = ("statistic", "variance", "p_value")
# The database has no numbers of claims, so frequency-severity is given these.
REPORTED, SETTLED = (
    cl.Triangle.from_incremental([counts[: 10 - i] for i in range(10)])
    for counts in ([60, 30, 10, 0, 0, 0, 0, 0, 0, 0], [30, 25, 15, 10, 7, 5, 3, 2, 2, 1])
)

# Each method, from a triangle and its premiums; what else it reports; the fewest it must answer.
METHODS = {
    "expected loss ratio": (lambda t, p: cl.expected_loss_ratio(t, p, 0.7), (), 400),
    "chain ladder": (lambda t, p: cl.chain_ladder(t), (), 750),
    "inflation": (lambda t, p: cl.inflation_adjusted_chain_ladder(t, INDEX), (), 750),
    "Bornhuetter-Ferguson": (lambda t, p: cl.bornhuetter_ferguson(t, 0.7 * p), (), 700),
    "Cape Cod": (cl.cape_cod, ("loss_ratio",), 700),
    "Benktander": (lambda t, p: cl.benktander(t, 0.7 * p), (), 700),
    "Bühlmann-Straub": (lambda t, p: cl.buhlmann_straub(t), ("v", "a", "mu"), 600),
    "Bühlmann-Straub per premium": (cl.buhlmann_straub, ("v", "a", "mu"), 400),
    "Poisson": (lambda t, p: cl.poisson_model(t), ("process_sd", "log_likelihood"), 350),
    "Poisson-gamma": (lambda t, p: cl.poisson_gamma(t, 0.7 * p, 0.2), ("predictive_sd",), 300),
    "Mack": (lambda t, p: cl.mack(t), (*PARTS, "sigma"), 700),
    "ODP": (lambda t, p: cl.odp(t), (*PARTS, "dispersion"), 600),
    "ODP bootstrap": (lambda t, p: cl.odp_bootstrap(t, 20, 1), (*ERRORS, "totals"), 600),
    "frequency-severity": (lambda t, p: cl.frequency_severity(t, REPORTED, SETTLED), (), 700),
    "calendar-year test": (lambda t, p: cl.calendar_year_test(t), (*TEST, "mean"), 500),
    "Pearson's test": (lambda t, p: cl.correlation_test(t, method="pearson"), TEST, 400),
    "Spearman's test": (lambda t, p: cl.correlation_test(t, method="spearman"), TEST, 400),
    "Mack's correlation test": (lambda t, p: cl.correlation_test(t, method="mack"), TEST, 400),
}


@functools.cache
def cas_premiums():
    rows = chainladder_csv("clrd").query("DevelopmentLag == 1")
    wide = rows.pivot(index=["GRCODE", "LOB"], columns="AccidentYear", values="EarnedPremNet")
    return dict(zip(wide.index, wide.to_numpy(float), strict=True))


def figures(result, names):
    """Everything that a user reads off a result. Some of it is computed only when it is read."""
    found = {name: getattr(result, name) for name in names}
    summary = result.summary()
    if not isinstance(result, cl.ReserveResult):
        return found | {"summary": summary.select_dtypes("number")}
    cells = np.array(summary, dtype=float)
    ratios = summary.attrs.get("ratios", ())
    cells[-1, [name in ratios for name in summary.columns]] = 0  # A ratio's total is left blank.
    return found | {"summary": cells, "cash flows": result.cash_flows}


def is_finite(values):
    return np.isfinite(np.asarray(values, dtype=float)).all()


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("every", [25, pytest.param(1, marks=pytest.mark.slow)])
def test_finite_numbers_or_a_data_error(name, every):
    method, attributes, fewest = METHODS[name]
    answered, faults = 0, {}
    for key, triangle in list(cas_paid().items())[::every]:
        try:
            with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
                found = figures(method(triangle, cas_premiums()[key]), attributes)
        except cl.DataError as error:
            assert len(str(error).split()) > 5, (key, error)
            continue
        answered += 1
        if unusable := [what for what, values in found.items() if not is_finite(values)]:
            faults[key] = unusable
        assert 0 <= found.get("p_value", 0) <= 1, key
    assert faults == {}
    assert answered >= (fewest if every == 1 else 1), "Refusing most triangles is no way to pass"
