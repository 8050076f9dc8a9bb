import json
import shutil

import pytest

from course_lib.apps.command.open_workbook import copy_notebooks
from course_lib.cli import main
from course_lib.readers.shipped import NOTEBOOKS

CHAPTER = "02_chain_ladder.ipynb"


def edit(path):
    notebook = json.loads(path.read_bytes())
    notebook["cells"][0]["source"].append("\nA new line.")
    path.write_bytes(json.dumps(notebook).encode())
    return path.read_bytes()


def test_open_copies_every_notebook_into_my_workbook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["--no-launch"]) == 0
    copies = {path.name for path in (tmp_path / "my-workbook").iterdir()}
    assert copies == {path.name for path in NOTEBOOKS.glob("*.ipynb")}


def test_opening_again_keeps_edits_and_restores_what_is_missing(tmp_path):
    copy_notebooks(tmp_path)
    edited = edit(tmp_path / CHAPTER)
    (tmp_path / "03_inflation.ipynb").unlink()
    (tmp_path / "01_outstanding_claims.ipynb").write_bytes(b"{ damaged")
    assert copy_notebooks(tmp_path) == (["03_inflation.ipynb"], [])
    assert (tmp_path / CHAPTER).read_bytes() == edited
    assert (tmp_path / "01_outstanding_claims.ipynb").read_bytes() == b"{ damaged"


def test_a_newer_edition_is_named_and_not_installed(tmp_path, capsys):
    older, mine = tmp_path / "older", tmp_path / "mine"
    shutil.copytree(NOTEBOOKS, older)
    edit(older / CHAPTER)
    copy_notebooks(mine, older)
    kept = edit(mine / CHAPTER)
    assert main(["open", str(mine), "--no-launch"]) == 0
    assert capsys.readouterr().out.split("again:")[1].split() == [CHAPTER]
    assert (mine / CHAPTER).read_bytes() == kept


@pytest.mark.parametrize("inside", ["", "folder"])
def test_a_file_in_the_way_is_a_clear_error(tmp_path, capsys, inside):
    (tmp_path / "file").write_bytes(b"mine")
    assert main(["open", str(tmp_path / "file" / inside), "--no-launch"]) == 2
    assert "file" in capsys.readouterr().err
    assert (tmp_path / "file").read_bytes() == b"mine"
