"""A teacher's own explorer and chart: what was meant is shown, or a DataError says what to mend."""

import re
from pathlib import Path

import ipywidgets as widgets
import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import course_lib as cl
from course_lib.display import widget

slider, choice, switch = cl.Explorer.slider, cl.Explorer.choice, cl.Explorer.switch
SMALL = cl.Triangle.from_cumulative([[1000, 1500], [3000]])


def example():
    page = (Path(__file__).parents[2] / "docs/teaching.md").read_text("utf-8")
    return re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]


def chart():
    return cl.Chart("A picture.", x="x", y="y")


def showing(returned):
    return cl.Explorer(lambda on: returned, on=switch("On"))


@pytest.fixture
def outputs(monkeypatch):
    """What a notebook gets when an explorer ends a cell."""

    def of(explorer):
        shown = []
        monkeypatch.setattr(widget, "display", lambda data, **_: shown.append(data))
        explorer._ipython_display_()
        return shown

    return of


def test_the_manuals_example_runs_and_keeps_its_data():
    names = {}
    exec(example().replace("cl.Explorer(", "explorer = cl.Explorer("), names)
    explorer, raa = names["explorer"], names["raa"]
    assert explorer.text.startswith("The reserve is 52,135.")
    names["raa"] = SMALL
    explorer.controls["tail"].value, explorer.controls["average"].value = 1.1, "simple"
    reserve = 1.1 * cl.chain_ladder(raa, average="simple").ultimate.sum() - raa.latest.sum()
    assert explorer.text.startswith(f"The reserve is {reserve:,.0f}.")
    assert sum(bar.get_height() for bar in explorer._chart.ax.patches) == pytest.approx(reserve)


@pytest.mark.slow
def test_the_manuals_example_moves_in_jupyter_lab(tmp_path):
    from jupyter_lab import expect, open_lab

    late = (
        "def late(on):\n    return cl.Chart('Late.', x='x', y='y') if on else 'No chart.'\n"
        "cl.Explorer(late, on=cl.Explorer.switch('Draw'))"
    )
    cells = [nbformat.v4.new_code_cell(source) for source in (example(), late)]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "own.ipynb")
    with open_lab(tmp_path) as lab:
        lab.open("own")
        lab.run_all()
        cell = lab.cell("Tail factor")
        cell.locator(".noUi-handle").press("ArrowRight")
        # The ultimates come to 213,122, and 1% of that is added to the reserve of 52,135.
        expect(cell).to_contain_text("The reserve is 54,266.")
        expect(cell.locator("img")).to_be_visible()
        lab.cell("def late").get_by_role("checkbox").check()
        expect(lab.cell("def late").locator("img")).to_be_visible()


@pytest.mark.parametrize(
    ("returned", "words"),
    [
        ("One whole sentence.", "One whole sentence."),
        (("First.", None, "Second."), "First. Second."),
        (6647.69, "6,648"),
        (np.float64(1.03456), "1.035"),
        (float("nan"), "Not a number"),
        (pd.DataFrame({"paid": [1500]}, ["A"]), "paid A 1,500"),
        (pd.Series({"A": 1500, "B": 20}, name="paid"), "A B paid 1,500 20"),
        (np.array([1.5, 1.25]), "0 1 1.500 1.250"),
        ([cl.table(pd.Series([7]), caption="Mine"), "After."], "Mine 0 7 After."),
        (SMALL, repr(SMALL)),
        (cl.chain_ladder(SMALL), repr(cl.chain_ladder(SMALL))),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_view_may_return(returned, words):
    assert showing(returned).text.split() == words.split()


def test_a_chart_alone_is_drawn(outputs):
    _, picture = outputs(showing(chart()))
    assert picture["text/plain"] == "A picture." and picture["image/png"]


def test_a_chart_that_the_first_view_lacks_has_a_place(outputs):
    explorer = cl.Explorer(lambda on: chart() if on else "None yet.", on=switch("On"))
    assert len(outputs(explorer)) == 1
    explorer.controls["on"].value = True
    assert explorer._image in explorer._box.children and explorer._image.layout.display is None


def test_text_stays_text(outputs):
    view = lambda on: ["<i>a", "<i>b", pd.Series({"<i>c": "<i>d"})]  # noqa: E731
    (shown,) = outputs(cl.Explorer(view, on=switch("<i>e")))
    assert shown["text/html"].count("&lt;i&gt;") == 5 and "<i>" not in shown["text/html"]


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda: showing(None), "must return, not print"),
        (lambda: showing([]), "returned nothing"),
        (lambda: showing({"a": 1}), "returned a dict"),
        (lambda: showing(Figure()), "return the Chart"),
        (lambda: showing(chart().ax.plot([1])), "return the Chart"),
        (lambda: showing([chart(), chart()]), "panels="),
        (lambda: cl.Explorer("Called already.", on=switch("On")), "without calling it"),
        (lambda: cl.Explorer(lambda: "A"), "at least one control"),
        (lambda: cl.Explorer(lambda n: n, n=(1, 10)), "`n` is of type tuple.*Explorer.slider"),
        (lambda: cl.Explorer(lambda n: n, n=widgets.Button()), "not a control with a value"),
        (lambda: cl.Explorer(lambda rate: rate, rat=switch("On")), r"takes \(rate\).*'rat'"),
        (lambda: cl.Explorer(lambda a, b: a, a=switch("On")), "missing .*'b'"),
        (lambda: cl.Explorer(lambda slow: slow, slow=switch("On")), "another name"),
        (lambda: slider("Rate", 0, 0.1, 0.05), "would start at 0 and run from 0.1 to 0.05"),
        (lambda: slider("Rate", 0.5, 0, 0.2), "would start at 0.5"),
        (lambda: slider(0.05, 0, 0.2, 0.01), "Give a label"),
        (lambda: slider("Rate", 0.1, 0, 0.2, 0), "step above 0"),
        (lambda: slider("Rate", 0.1, 0, 0.2, show="{:.1%}"), "Give a format"),
        (lambda: choice("Average", "volume"), "needs its options"),
        (lambda: choice("Average", []), "needs its options"),
        (lambda: choice("When", {"mid": 0.5, "end": 1}, "end"), "It has 0.5, 1"),
        (lambda: cl.Chart("A.", x="x", y="y", panels=2), "rows and columns"),
        (lambda: cl.Chart("A.", x=["x", "z"], y="y"), "one for each panel: 1"),
    ],
)
def test_a_mistake_is_named(mistake, advice):
    with pytest.raises(cl.DataError, match=advice):
        mistake()


def test_a_failure_at_the_first_draw_gives_the_settings_and_keeps_its_cause():
    with pytest.raises(cl.DataError, match=r"\(Years: 0\) with ZeroDivisionError") as caught:
        cl.Explorer(lambda n: 1 / n, n=slider("Years", 0, 0, 5))
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_a_failure_after_a_move_leaves_no_stale_number():
    explorer = cl.Explorer(lambda n: None if n == 5 else 12 / n, n=slider("Years", 2, 0, 5))
    with pytest.raises(ZeroDivisionError):
        explorer.controls["n"].value = 0
    assert explorer.text.startswith("The explorer failed")
    explorer.controls["n"].value = 5
    assert explorer.text.startswith("The view returned nothing")
    explorer.controls["n"].value = 3
    assert explorer.text == "4"


@pytest.mark.parametrize(
    ("numbers", "step", "readout"),
    [
        ((np.int64(2), 0, np.int64(9)), 1, "d"),
        ((0.05, 0, 0.15), 0.001, ".3f"),
        ((1, 0, 2, 0.25), 0.25, ".2f"),
    ],
)
def test_a_sliders_step_and_readout_suit_its_numbers(numbers, step, readout):
    control = slider("Label", *numbers)
    assert (control.step, control.readout_format) == (pytest.approx(step), readout)


@pytest.mark.parametrize("make", [np.array, pd.DataFrame, cl.Triangle.from_cumulative])
def test_a_choice_can_be_between_sets_of_data(make):
    options = {"A": make([[1, 2], [3, 4]]), "B": make([[5, 6], [7, 8]])}
    explorer = cl.Explorer(lambda data: data, data=choice("Data", options, options["B"]))
    assert explorer.text.endswith("8")
    explorer.controls["data"].label = "A"
    assert explorer.text.endswith("4")


def test_plain_ipywidgets_work_and_have_a_static_view(outputs):
    explorer = cl.Explorer(
        lambda **values: str(values["years"]),
        years=widgets.IntRangeSlider(value=(2, 5)),
        lines=widgets.SelectMultiple(options=["a", "b"], value=["a", "b"], description="Lines"),
        size=widgets.FloatSlider(2.5, readout_format="$,.2s"),
        on=widgets.ToggleButton(),
    )
    (shown,) = outputs(explorer)
    assert "years: 2, 5; Lines: a, b; size: 2.5; on: no." in shown["text/plain"]
    explorer.controls["years"].value = (1, 3)
    assert explorer.text == "(1, 3)"


def test_bars_of_a_chart_keep_their_names():
    bars = chart()
    bars.ax.bar(["Chain ladder", "Cape Cod"], [12_000, 15_000])
    bars.png()
    assert [label.get_text() for label in bars.ax.get_xticklabels()] == ["Chain ladder", "Cape Cod"]
    assert "10,000" in [label.get_text() for label in bars.ax.get_yticklabels()]
