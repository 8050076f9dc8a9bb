"""The one routine that writes users' files."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from course_lib.apps.practice.score import Attempt, Score
from course_lib.apps.safe_write import write_file


@pytest.fixture
def path(tmp_path):
    return tmp_path / "mine.xlsx"


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


@pytest.fixture(params=["hard links", "no hard links"])
def any_disk(request, monkeypatch):
    if request.param == "no hard links":
        monkeypatch.setattr(os, "link", failing(errno.EPERM))


def test_a_file_is_replaced_only_when_asked(path, any_disk):
    write_file(path, b"first", overwrite=False)
    with pytest.raises(FileExistsError):
        write_file(path, b"second", overwrite=False)
    assert path.read_bytes() == b"first"
    write_file(path, b"third", overwrite=True)
    assert path.read_bytes() == b"third" and list(path.parent.iterdir()) == [path]


def test_a_file_that_appears_meanwhile_is_kept(path, monkeypatch, any_disk):
    monkeypatch.setattr(os, "fsync", lambda _: path.write_bytes(b"theirs"))
    with pytest.raises(FileExistsError):
        write_file(path, b"ours", overwrite=False)
    assert path.read_bytes() == b"theirs" and list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("overwrite", [False, True])
def test_a_full_disk_changes_nothing_and_the_error_names_the_file(path, monkeypatch, overwrite):
    if overwrite:
        path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", failing(errno.ENOSPC))
    with pytest.raises(OSError, match=r"No space.*mine\.xlsx"):
        write_file(path, b"new", overwrite=overwrite)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"old"] * overwrite


def test_a_folder_that_denies_writing_is_tried_once(path, monkeypatch):
    tries = []
    monkeypatch.setattr(Path, "open", lambda *call: failing(errno.EACCES)(tries.append(call)))
    with pytest.raises(PermissionError, match=r"mine\.xlsx"):
        write_file(path, b"new", overwrite=True)
    assert len(tries) == 1


@pytest.mark.slow
def test_a_kill_leaves_no_half_notebook_to_be_kept_as_the_learners(tmp_path):
    script = (
        "import os, sys; from course_lib.cli import main; os.fsync = lambda _: os._exit(9);"
        "main(['open', sys.argv[1], '--no-launch'])"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path]).returncode == 9
    assert not list(tmp_path.glob("*.ipynb"))


def test_a_new_file_is_as_open_to_others_as_any_in_its_folder(tmp_path):
    (tmp_path / "plain").write_bytes(b"")
    Score(tmp_path / "score.json").record([Attempt("CL1-1 a", "chain-ladder", 2, True)])
    assert (tmp_path / "score.json").stat().st_mode == (tmp_path / "plain").stat().st_mode


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes, and restricts links")
def test_a_replaced_file_keeps_its_mode_and_its_links(path):
    path.write_bytes(b"old")
    path.chmod(0o600)
    (link := path.with_name("link")).symlink_to(path)
    write_file(link, b"new", overwrite=True)
    assert link.is_symlink() and path.read_bytes() == b"new"
    assert path.stat().st_mode & 0o777 == 0o600
