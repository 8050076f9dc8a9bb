import datetime
import errno
import json
import shutil

import pytest

from course_lib.apps import editions
from course_lib.apps.editions import copy_notebooks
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
    assert capsys.readouterr().out.split("--update and open again:")[1].split() == [CHAPTER]
    assert (mine / CHAPTER).read_bytes() == kept


@pytest.mark.parametrize("inside", ["", "folder"])
def test_a_file_in_the_way_is_a_clear_error(tmp_path, capsys, inside):
    (tmp_path / "file").write_bytes(b"mine")
    assert main(["open", str(tmp_path / "file" / inside), "--no-launch"]) == 2
    assert "file" in capsys.readouterr().err
    assert (tmp_path / "file").read_bytes() == b"mine"


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def make_old(path):
    notebook = json.loads(edit(path))
    notebook["metadata"]["reserving_workbook"]["edition"] = "an earlier one"
    path.write_bytes(json.dumps(notebook).encode())
    return path.read_bytes()


def update(folder):
    return main(["open", str(folder), "--update", "--no-launch"])


@pytest.fixture
def fresh(tmp_path):
    copy_notebooks(tmp_path)
    return files_in(tmp_path)


@pytest.fixture
def archive():
    return f"old-copies-{datetime.date.today()}"


def test_update_moves_old_copies_and_nothing_else(tmp_path, fresh, archive, capsys):
    old = make_old(tmp_path / CHAPTER)
    others = {"03_inflation.ipynb": edit(tmp_path / "03_inflation.ipynb"), "mine.ipynb": old}
    others["01_outstanding_claims.ipynb"] = b"{ damaged"
    for name, content in others.items():
        (tmp_path / name).write_bytes(content)
    assert update(tmp_path) == 0
    assert capsys.readouterr().out.split(f"{archive}:")[1].split() == [CHAPTER]
    assert files_in(tmp_path) == fresh | others | {f"{archive}/{CHAPTER}": old}


def test_with_nothing_to_update_no_folder_is_made(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["--update", "--no-launch"]) == main(["--update", "--no-launch"]) == 0
    assert "Every notebook is the newest edition" in capsys.readouterr().out
    assert all(path.is_file() for path in (tmp_path / "my-workbook").iterdir())


def test_two_updates_in_a_day_keep_both_old_copies(tmp_path, fresh, archive):
    first = make_old(tmp_path / CHAPTER)
    update(tmp_path)
    edit(tmp_path / CHAPTER)
    second = make_old(tmp_path / CHAPTER)
    update(tmp_path)
    kept = {f"{archive}/{CHAPTER}": first, f"{archive}-2/{CHAPTER}": second}
    assert files_in(tmp_path) == fresh | kept


def test_a_copy_made_by_hand_is_judged_by_its_cells(tmp_path):
    mine = shutil.copytree(NOTEBOOKS, tmp_path / "mine")
    edit(mine / CHAPTER)
    assert copy_notebooks(mine) == ([], [CHAPTER])


def test_a_full_disk_leaves_each_copy_whole(tmp_path, fresh, archive, monkeypatch, capsys):
    moved, stays = make_old(tmp_path / CHAPTER), make_old(tmp_path / "03_inflation.ipynb")
    write_file = editions.write_file

    def fills_up(path, content, *, overwrite):
        if path.name == "03_inflation.ipynb" and not path.exists():
            raise OSError(errno.ENOSPC, "No space left on device")
        write_file(path, content, overwrite=overwrite)

    monkeypatch.setattr(editions, "write_file", fills_up)
    assert update(tmp_path) == 2
    message = capsys.readouterr().err
    assert "03_inflation.ipynb: No space left" in message and archive in message
    expected = {f"{archive}/{CHAPTER}": moved, "03_inflation.ipynb": stays}
    assert files_in(tmp_path) == fresh | expected


def test_a_linked_copy_is_left_where_it_really_is(tmp_path, fresh, archive):
    old = make_old(tmp_path / CHAPTER)
    (tmp_path / CHAPTER).rename(tmp_path / "real.ipynb")
    (tmp_path / CHAPTER).symlink_to("real.ipynb")
    update(tmp_path)
    assert files_in(tmp_path) == fresh | {"real.ipynb": old, f"{archive}/{CHAPTER}": old}
