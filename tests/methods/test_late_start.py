"""Triangles whose earliest diagonals are missing."""

import inspect
import re

import numpy as np
import pytest
from arithmetic import check_lines
from exhibit_checks import assert_sound
from hypothesis import given
from hypothesis import strategies as st
from samples import quarterly_columns, quietly, raa, triangles, xyz

import course_lib as cl

T = cl.Triangle
SMALL = T.from_cumulative([[None, 150, 165], [110, 176], [120]])


def cut(triangle, diagonals):
    return triangle.with_cumulative(
        np.where(triangle.calendar() < diagonals, np.nan, triangle.values)
    )


def test_a_blank_is_neither_zero_nor_a_link():
    result = cl.chain_ladder(SMALL)
    assert result.total_reserve == pytest.approx(108.8)
    assert SMALL.latest.tolist() == [165, 176, 120]
    assert np.isnan(result.projected.loc[0, 0]) and SMALL.incremental.loc[0].count() == 1
    assert result.cash_flows.tolist() == pytest.approx([17.6 + 72, 19.2])


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([[100, 150, 165], [None, 176], [120]], "Origin 1, development 0"),
        ([[None, None, 165], [110, 176], [120]], "Origin 0, development 1"),
        ([[None, 150, 165], [None, 176], [120]], "Origin 1, development 0"),
        ([[None, 150, None, 170], [100, 150, 165], [110, 176], [120]], "Origin 0, development 2"),
    ],
)
def test_any_other_blank_is_refused(rows, cell):
    with pytest.raises(cl.DataError, match=f"{cell} is blank, but a later amount follows it"):
        T.from_cumulative(rows)


def test_increments_cannot_be_missing():
    with pytest.raises(cl.DataError, match="development 0 is blank"):
        T.from_incremental([[None, 50, 15], [110, 66], [120]])


def test_diagonals_follow_the_calendar_when_columns_are_quarters():
    late = cut(quarterly_columns(), 6)
    assert late.development == "quarter"
    assert np.isnan(late.values[:, :8]).sum(axis=1).tolist()[:2] == [6, 2]
    assert late.latest.equals(quarterly_columns().latest)


def test_the_latest_diagonal_alone_needs_its_factors():
    diagonal = cut(SMALL, 2)
    assert cl.chain_ladder(diagonal, [1.5, 1.1]).total_reserve == pytest.approx(95.6)
    with pytest.raises(cl.DataError, match="No origin has amounts at both development 0 and 1"):
        cl.chain_ladder(diagonal)


@given(triangles(), st.integers(1, 5))
def test_missing_diagonals_leave_the_latest_link_ratios(triangle, diagonals):
    count, width = triangle.shape
    diagonals = min(diagonals, width - 1, count - 2)
    options = {"latest": count - 1 - diagonals}
    for method, arguments in (
        (cl.chain_ladder, ()),
        (cl.cape_cod, (9e4,)),
        (cl.benktander, (5e4,)),
    ):
        late, whole = (
            method(cut(triangle, diagonals), *arguments),
            method(triangle, *arguments, **options),
        )
        assert late.reserve.to_numpy() == pytest.approx(whole.reserve.to_numpy())
        assert late.present_value(0.05) == pytest.approx(whole.present_value(0.05))


def test_mack_is_his_formula_on_the_links_that_are_there():
    C, n = xyz("Paid Claims").cumulative, 11
    f, S, s2 = [], [], []
    for j in range(n - 1):
        x, y = C[[j, j + 1]].dropna().to_numpy().T
        f.append(y.sum() / x.sum())
        S.append(x.sum())
        spread = x @ (y / x - f[j]) ** 2
        s2.append(spread / (len(x) - 1) if len(x) > 1 else min(s2[-1] ** 2 / s2[-2], *s2[-2:]))
    for j in range(n - 1):
        C[j + 1] = C[j + 1].fillna(C[j] * f[j])
    C, total = C.to_numpy(), 0
    for i in range(n):
        for j in range(n - 1 - i, n - 1):
            own = C[i, -1] ** 2 * (1 / C[i, j] + 1 / S[j])
            total += s2[j] / f[j] ** 2 * (own + 2 * C[i, -1] * C[i + 1 :, -1].sum() / S[j])
    assert cl.mack(xyz("Paid Claims")).total_standard_error == pytest.approx(total**0.5)


def test_the_tests_count_only_the_link_ratios_that_are_there():
    late = cut(raa(), 3)
    ratios = late.link_ratios
    labels = cl.calendar_year_test(late).labels
    assert (labels == "L").equals(ratios.round(12) > ratios.round(12).median())
    table = quietly(lambda t: cl.correlation_test(t, method="pearson"), late).summary()
    assert table["r"].tolist() == pytest.approx(
        [ratios[j].corr(ratios[j + 1]) for j in table.index]
    )


SOUND = {
    *("chain_ladder", "bornhuetter_ferguson", "cape_cod", "benktander", "poisson_gamma"),
    *("expected_loss_ratio", "mack", "calendar_year_test", "correlation_test", "export_excel"),
    *("tail_curve", "mack_totals", "explore_posterior"),
}
ARGUMENTS = {
    "prior": 50_000,
    "premiums": 90_000,
    "loss_ratio": 1.0,
    "cv": 0.1,
    "index": 1.03 ** np.arange(30),
    "max_delay": 2,
    "eta": 1.0,
    "volumes": 1.0,
    "keep": 3,
    "tail_periods": 2,
    "reporting": [0.5, 0.3, 0.2],
}


def triangle_arguments(name):
    function = getattr(cl, name)
    parameters = inspect.signature(function).parameters if inspect.isfunction(function) else {}
    return [p.name for p in parameters.values() if "Triangle" in str(p.annotation)]


def on_xyz(*names):
    return [cl.load_triangle(f"friedland_xyz_{name}") for name in names]


def open_counts():
    reported, closed = on_xyz("reported_counts", "closed_counts")
    return reported.with_cumulative(reported.values - closed.values)


def case():
    reported, paid = on_xyz("reported", "paid")
    return reported.with_cumulative(reported.values - paid.values)


# These take several triangles, and XYZ's counts start later still than its amounts.
SEVERAL = {
    "berquist_sherman": lambda f: f(
        *on_xyz("paid", "reported", "closed_counts", "reported_counts"), 0.05
    ),
    "berquist_sherman_case": lambda f: f(*on_xyz("paid", "reported"), open_counts(), 0.05),
    "berquist_sherman_settlement": lambda f: f(*on_xyz("paid", "closed_counts", "reported_counts")),
    "case_outstanding_development": lambda f: f(case(), *on_xyz("paid")),
    "counts_and_severities": lambda f: f(
        None, *on_xyz("reported_counts"), severities=on_xyz("severities")[0]
    ),
    "diagnostic_triangles": lambda f: f(*on_xyz("paid", "reported"), open_counts=open_counts()),
    "disposal_rate_technique": lambda f: f(*on_xyz("paid", "closed_counts", "reported_counts")),
    "tail_severity": lambda f: f(*on_xyz("paid", "closed_counts"), tail_age=84),
}


@pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
@pytest.mark.parametrize("name", SEVERAL)
def test_a_technique_on_several_triangles_answers(name, tmp_path):
    result = SEVERAL[name](getattr(cl, name))
    assert_sound(result.exhibit, tmp_path)
    assert not re.search(r"\b(nan|inf)\b", cl.working(result).text, re.IGNORECASE)


@pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
@pytest.mark.parametrize(
    "name", [name for name in cl.__all__ if triangle_arguments(name) and name not in SEVERAL]
)
def test_every_function_answers_or_says_what_will(name, tmp_path):
    function, late = getattr(cl, name), xyz("Paid Claims")
    known = ARGUMENTS | {"path": tmp_path / "a.xlsx", "cohorts": [late] * 11, "triangles": [late]}
    known = dict.fromkeys(triangle_arguments(name), late) | known
    needed = [
        p.name
        for p in inspect.signature(function).parameters.values()
        if p.default is p.empty and p.kind != p.VAR_KEYWORD
    ]
    needed += ["prior"] * (name in ("bornhuetter_ferguson", "benktander"))
    arguments = {key: known[key] for key in needed}
    if name not in SOUND:
        with pytest.raises(cl.DataError, match=r"earliest diagonals.*chain_ladder"):
            function(**arguments)
        return
    result = function(**arguments)
    texts = [repr(result)]
    if isinstance(result, cl.ReserveResult):
        texts += [cl.working(result, origin, rate=0.05).text for origin in (None, *late.origins)]
        texts += [cl.projection_table(result, incremental=kind).text for kind in (False, True)]
        assert result.cash_flows.sum() == pytest.approx(result.total_reserve)
        assert cl.diagnose(result, result.ultimate.sum()).slip == "ultimate for reserve"
        assert cl.diagnose(result, result.present_value(0.05), rate=0.05).verdict == "right"
    elif hasattr(result, "p_value"):
        texts.append(cl.working(result).text)
        assert cl.diagnose(result, result.p_value).verdict == "right"
    if name == "mack":
        texts += [cl.mack_table(result).iloc[1:].to_string()]
        assert len(cl.mack_diagnostics(result).axes) == 6
    for text in texts:
        assert not re.search(r"\b(nan|inf)\b", text, re.IGNORECASE)
        check_lines(text)
