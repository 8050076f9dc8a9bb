"""Faults of other people's machines, brought about on this one."""

import io
import os
import re
import subprocess
import sys

import nbformat
import openpyxl
import pandas as pd
import pytest
from jupyter_lab import open_page

import course_lib as cl
from course_lib.core.markup import table
from course_lib.lessons.kit.maths import fraction, maths
from course_lib.readers.cells.xlsx import read_xlsx


@pytest.mark.slow
def test_redirected_output_keeps_its_minus_signs_and_greek(tmp_path):
    path = tmp_path / "paid.csv"
    path.write_bytes(b"origin,0,1,2\n2021,100,90,80\n2022,200,160\n2023,150\n")
    command = [sys.executable, "-m", "course_lib", "solve", "--cumulative"]
    windows = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "capture_output": True}
    shown = subprocess.run([*command, path, "--working"], **windows).stdout.decode("utf-8")
    assert "−17.778" in shown and "Σ" in shown
    refused = subprocess.run([*command, tmp_path / "λ.csv"], **windows)
    assert "λ.csv" in refused.stderr.decode("utf-8")


@pytest.mark.slow
def test_notebooks_run_where_the_default_loop_cannot_watch_sockets(tmp_path):
    path = tmp_path / "sum.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("6 * 7")]), path)
    script = """
import asyncio, sys
from course_lib.apps.runner import run_notebook

class Proactor(asyncio.SelectorEventLoop):
    def add_reader(self, *_):
        raise NotImplementedError

asyncio.new_event_loop = asyncio.events.new_event_loop = Proactor
print(run_notebook(sys.argv[1])[0].cells[0].outputs[0].data["text/plain"])
"""
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, timeout=400)
    assert done.stdout.strip() == b"42", done.stderr


@pytest.mark.parametrize(
    ("formula", "line"),
    [
        (fraction("2,260 + 2,490", "1,280 + 1,510"), "(2,260 + 2,490) / (1,280 + 1,510)"),
        ("1 − " + fraction("1", "1.25"), "1 − 1 / 1.25"),
        (fraction(fraction("6", "2"), "1 + " + fraction("1", "4")), "(6 / 2) / (1 + 1 / 4)"),
    ],
)
def test_a_fraction_reads_rightly_without_styles(formula, line):
    assert re.sub(r"<[^>]+>", "", maths(formula).html) == line


@pytest.mark.slow
def test_a_fraction_with_styles_is_stacked_and_shows_no_slash():
    with open_page() as page:
        page.set_content(maths(fraction("1 + 2", "3 + 4")).html)
        assert page.inner_text("body").strip().splitlines() == ["1 + 2", "3 + 4"]


def test_marked_cells_stay_marked_without_styles():
    result = cl.chain_ladder(cl.Triangle.from_cumulative([[100, 150], [200]]))
    assert re.findall("<i>(.*?)</i>", cl.projection_table(result).html) == ["300"]
    marked = table(pd.DataFrame([[1, 2]]), marks={"dropped": [[False, True]]})
    assert re.findall("<s>(.*?)</s>", marked.html) == ["2"]


def test_the_cell_limit_is_for_the_whole_workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for n in range(30):
        book.create_sheet(f"s{n}").cell(1, 400, 7)
    book.save(file)
    with pytest.raises(cl.DataError, match=r"workbook is over the limit of 1,000 cells.*`sheet`"):
        read_xlsx(file.getvalue(), None, 10**7, 1000)
    assert read_xlsx(file.getvalue(), "s29", 10**7, 1000)[0] == [(1, [""] * 399 + ["7"])]
    with pytest.raises(cl.DataError, match="Sheet 's29' is over the limit of 399 cells"):
        read_xlsx(file.getvalue(), "s29", 10**7, 399)
