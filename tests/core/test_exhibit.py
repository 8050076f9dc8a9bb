"""Exhibits, and the formulas that they are declared with."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import course_lib as cl
from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.formula import Formula

START = Exhibit("Expected claims", [2023, 2024]).given("premium", "Premium", [1000, 1200])
EXHIBIT = (
    START.given("ratio", "Loss ratio", 0.8, kind="share")
    .given("paid", "Paid", [900, 300], symbol="C")
    .computed("reserve", "Reserve", "ratio * premium - paid")
    .computed("weight", "Weight", "paid / total(paid)", kind="share")
    .computed("cover", "Cover", "total(reserve) / total(premium)", kind="share")
)


def test_values_and_totals():
    assert EXHIBIT["reserve"].to_dict() == {2023: -100, 2024: 660}
    assert EXHIBIT["cover"] == pytest.approx(560 / 2200)
    frame = EXHIBIT.to_frame()
    assert list(frame) == ["(1) Premium", "(2) Paid, C", "(3) Reserve", "(4) Weight"]
    assert frame.loc["Total"].tolist() == pytest.approx([2200, 1200, 560, math.nan], nan_ok=True)


@pytest.mark.parametrize(
    "values",
    [
        (1, 2),
        np.array([1, 2]),
        np.float32([1, 2]),
        {2024: 2, 2023: 1},
        pd.Series([2, 1], [2024, 2023]),
    ],
)
def test_a_column_in_any_form(values):
    column = START.given("x", "X", values)["x"]
    assert (column.tolist(), column.dtype) == ([1, 2], float)


def test_an_exhibit_never_changes():
    values = np.array([1.0, 2.0])
    exhibit = START.given("x", "X", values)
    column = exhibit["x"]
    values[0] = column.iloc[1] = 9
    assert exhibit["x"].tolist() == [1, 2]
    assert list(START.columns) == ["premium"]


def test_notes():
    assert EXHIBIT.notes == [
        "Loss ratio = 0.8",
        "(3) = Loss ratio × (1) − (2)",
        "(4) = (2) / total of (2)",
        "Cover = total of (3) / total of (1) = 560 / 2,200 = 0.254545",
    ]
    assert repr(EXHIBIT).endswith("\n".join(EXHIBIT.notes))


def test_working():
    assert EXHIBIT.working("reserve", "2023").endswith("= 0.8 × 1,000 − 900 = −100")
    assert EXHIBIT.working("paid", 2024) == "(2) = 300"
    squared = EXHIBIT.computed("square", "Square", "reserve ** 2")
    assert squared.working("square", 2023) == "(5) = (3) ^ 2 = (−100) ^ 2 = 10,000"


def test_changed_works_the_later_columns_again():
    assert EXHIBIT.changed(ratio=1)["cover"] == pytest.approx(1000 / 2200)
    assert EXHIBIT.changed(ratio=[1, 0.5])["reserve"].tolist() == [100, 300]
    assert EXHIBIT.changed(reserve="premium").notes[1] == "(3) = (1)"
    assert EXHIBIT.changed(reserve=[11, 11])["cover"] == 0.01
    assert EXHIBIT["ratio"] == 0.8


def test_a_slip_is_a_formula_or_values():
    exhibit = (
        EXHIBIT.slip("no ratio", "Use the ratio.", reserve="premium - paid")
        .slip("swapped", "Oldest first.", paid=[300, 900])
        .slip("impossible", "", reserve="paid / 0")
    )
    assert [mistake.name for mistake in exhibit.mistakes()] == ["no ratio", "swapped"]
    assert cl.diagnose(exhibit, {"Reserve": [100, 900]}).slip == "no ratio"
    assert "Oldest first." in cl.diagnose(exhibit, {"Reserve": [500, 60]}).message
    assert cl.diagnose(exhibit.only(np.array([False, True])), {"Reserve": [60]}).slip == "swapped"
    assert not EXHIBIT.mistakes()


def test_an_allowance_reaches_the_later_columns():
    exhibit = START.given("x", "X", [2, 3], allowance=[0, 0.01]).computed("y", "Y", "x * premium")
    assert cl.diagnose(exhibit, {"Y": [2000, 3611]}).verdict == "rounding"
    assert not cl.diagnose(exhibit, {"Y": [2011, 3600]}).accepted


def test_an_exhibit_with_no_columns_displays():
    assert "Empty" in repr(Exhibit("Empty", [1]).given("x", "X", 2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Exhibit("T", []), "different label"),
        (lambda: Exhibit("T", "2024"), "different label"),
        (lambda: Exhibit("T", [1, "1"]), "different label"),
        (lambda: Exhibit("T", [1, "Total"]), "adds that row"),
        (lambda: START.given("premium", "X", 1), "cannot name"),
        (lambda: START.given("a b", "X", 1), "cannot name"),
        (lambda: START.given("lambda", "X", 1), "cannot name"),
        (lambda: START.given(None, "X", 1), "cannot name"),
        (lambda: START.given("x", "X", 1, kind="money"), "The kind"),
        (lambda: START.given("x", "X", [1]), "given for 1"),
        (lambda: START.given("x", "X", np.array([1, np.nan])), "origin 2024"),
        (lambda: START.given("x", "X", np.ones((2, 2))), "finite"),
        (lambda: START.given("x", "X", "many"), "finite"),
        (lambda: START.given("x", "X", 1, allowance=-1), "negative"),
        (lambda: START.given("x", "X", 1, allowance=[1, 2, 3]), "given for 3"),
        (lambda: START.computed("x", "X", "x + 1"), "not an earlier column"),
        (lambda: START.computed("x", "X", "1 / (premium - 1200)"), "for origin 2024"),
        (lambda: START.computed("x", "X", "9 ** 9 ** 9 ** 9"), "not a finite number"),
        (lambda: EXHIBIT.computed("x", "X", "total(ratio)"), "has no total"),
        (lambda: EXHIBIT["nothing"], "no column 'nothing'"),
        (lambda: EXHIBIT.working("reserve"), "no origin"),
        (lambda: EXHIBIT.changed(nothing=1), "no column"),
        (lambda: EXHIBIT.changed(paid="reserve"), "not an earlier column"),
        (lambda: EXHIBIT.slip("s", "a"), "one column"),
        (lambda: EXHIBIT.slip("s", "a", paid="reserve"), "not an earlier column"),
        (lambda: EXHIBIT.slip("s", "a", paid=[1, 2, 3]), "given for 3"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(DataError, match=message):
        call()


@pytest.mark.parametrize(
    "text",
    [
        *("", "a +", "a; b", "a = 1", "a ^ 2", "a // 2", "a < b", "not a", "a if b else c"),
        *("a.real", "a[0]", "[a]", "'a'", "f'{a}'", "True", "1j", "1e999", "lambda: 1", "a\0"),
        *("abs(a)", "min(a)", "exp(x=a)", "exp(*a)", "total(a + b)", "total()"),
        pytest.param("9" * 400, id="huge"),
        pytest.param("-" * 50_000 + "a", id="deep"),
        pytest.param("+".join("a" * 5000), id="long"),
    ],
)
def test_only_arithmetic_is_a_formula(text):
    with pytest.raises(DataError, match="is not a formula"):
        Formula(text)


def test_a_formula_is_never_run_as_python(tmp_path):
    file = tmp_path / "made"
    for text in (f"open({str(file)!r}, 'w')", f"__import__('os').mkdir({str(file)!r})"):
        with pytest.raises(DataError, match="is not a formula"):
            START.computed("x", "X", text)
    assert not file.exists()


def test_labels_stay_text():
    tag = "<img src=x>"
    exhibit = (
        Exhibit(tag, [tag, "b"])
        .given("x", tag, [1, 2], symbol=tag)
        .given("y", f"{tag} y", 2)
        .computed("z", "Z", "x * y")
        .slip(tag, tag, z="x")
    )
    for shown in (exhibit, cl.diagnose(exhibit, {"Z": [1, 2]})):
        assert tag in repr(shown)
        assert tag not in shown._repr_html_()


VALUES = {"a": 1.5, "b": -2.0, "c": 0.25}
FORMULAS = st.recursive(
    st.sampled_from([*VALUES, "2.0", "0.5", "total(a)"]),
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from(["+", "-", "*", "/", "**"]), inner),
        st.builds("{}({})".format, st.sampled_from(["-", "exp", "sqrt"]), inner).map("({})".format),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
    ),
    max_leaves=8,
)


def as_excel_reads(text):
    """Unlike Python, Excel binds a leading minus tighter than ^, and works ^ from the left."""
    tokens = [*re.findall(r"[\w.]+|\S", text), ""]
    levels = [{"+": np.add, "-": np.subtract}, {"*": np.multiply, "/": np.divide}, {"^": np.power}]
    functions = {"EXP": np.exp, "SQRT": np.sqrt, "MIN": np.minimum, "MAX": np.maximum}

    def read(level=0):
        if level < 3:
            value = read(level + 1)
            while tokens[0] in levels[level]:
                value = levels[level][tokens.pop(0)](value, read(level + 1))
            return value
        token = tokens.pop(0)
        if token == "-":
            return -read(3)
        if token != "(" and token not in functions:
            return VALUES.get(token) or float(token)
        del tokens[: token != "("]
        inside = [read()]
        while tokens.pop(0) == ",":
            inside.append(read())
        return functions.get(token, float)(*inside)

    return read()


@settings(max_examples=200)
@given(FORMULAS)
def test_the_written_formula_means_what_the_parsed_one_does(text):
    formula = Formula(text)
    due = pytest.approx(
        float(formula.value({k: np.float64(v) for k, v in VALUES.items()})), nan_ok=True
    )
    note = formula.written(str, "total({})".format)
    typed = note.translate(str.maketrans({"−": "-", "×": "*", "^": "**", ";": ","}))
    assert float(Formula(typed).value({k: np.float64(v) for k, v in VALUES.items()})) == due
    with np.errstate(all="ignore"):
        assert as_excel_reads(formula.written(str, str, excel=True)) == due
