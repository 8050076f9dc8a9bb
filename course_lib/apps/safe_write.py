"""Every file of a user's is written here. A failure or a kill leaves the old or the new, whole."""

import errno
import filecmp
import itertools
import os
import secrets
import shutil
from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from course_lib.core.errors import DataError

_SPARE = ".writing-"

IsOurs = Callable[[Path], bool]
"""Whether a path names a file that we write, and may therefore remove."""


def write_file(path: Path, content: bytes, *, overwrite: bool) -> None:
    """Write a draft beside `path`, and then give it that name. The folder must exist.

    Without `overwrite`, a name that is taken is a FileExistsError. Any OSError names `path`.
    A file that is replaced keeps its permissions, and a link to it stays a link.
    """
    if not overwrite and os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))
    target = Path(os.path.realpath(path))
    draft = _spare_name(target.parent)
    try:
        with draft.open("xb") as file:
            with suppress(OSError):  # There is no old file, or the disk has no modes.
                shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if overwrite:
            draft.replace(target)
        else:
            _take_free_name(draft, target)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def set_aside(path: Path) -> str:
    """Move a damaged file to a name that is free, and return that name."""
    names = (path.with_name(f"{path.stem}.damaged-{n}{path.suffix}") for n in itertools.count(1))
    return path.rename(next(name for name in names if not name.exists())).name


def write_folders(folders: Mapping[Path, Mapping[str, str]], is_ours: IsOurs) -> list[Path]:
    """Give each folder its texts, by name and in UTF-8, in place of all our files in it.

    Old and new files are never found side by side, and a failure changes nothing. Each folder is
    drafted in full, with the owner's other files in it, and then swapped for the old one. A kill
    between two renames leaves a folder under its `_old` name, so call `recover_folders` first.

    Returns any old folder that is kept, as when the owner saved a file in it meanwhile.
    """
    with ExitStack() as undo:
        for folder, texts in folders.items():
            _make_folder(folder, undo)
            # Made inside the folder, the draft inherits who may read it.
            draft = _spare_name(folder)
            undo.callback(shutil.rmtree, draft, ignore_errors=True)
            _draft(folder, draft, texts, is_ours)
            _rename(draft, _new(folder), undo)
        real = {folder: folder.resolve() for folder in folders}
        for folder in folders:
            _rename(real[folder], _old(folder), undo)
        for folder in folders:
            _rename(_new(folder), real[folder], undo)
        undo.pop_all()
    for folder in folders:
        _clear_old(folder, is_ours)
    return [_old(folder) for folder in folders if _old(folder).exists()]


def recover_folders(folders: Collection[Path], is_ours: IsOurs) -> None:
    """Undo a write that was killed, or finish it if a new folder is already in its place."""
    finish = any(_old(folder).exists() and not _new(folder).exists() for folder in folders)
    for folder in folders:
        if _old(folder).exists() and not folder.exists():
            source = _new(folder) if finish and _new(folder).exists() else _old(folder)
            source.rename(folder.resolve())
    for folder in folders:
        for draft in (_new(folder), *folder.glob(f"{_SPARE}*")):
            shutil.rmtree(draft, ignore_errors=True)
        _clear_old(folder, is_ours)
        if _old(folder).exists():
            raise DataError(
                f"{_old(folder)} is left from an earlier run, and may hold files that "
                f"{folder} lacks. Move them, delete that folder, and run this again."
            )


def _spare_name(folder: Path) -> Path:
    """A name in `folder` for work in progress.

    The tempfile module will not do. What it makes is closed to other accounts, even once renamed,
    and on Windows it retries for ever in a folder that denies writing.
    """
    return folder / f"{_SPARE}{secrets.token_hex(8)}"


def _take_free_name(draft: Path, target: Path) -> None:
    """Fails if another program has taken the name since we looked."""
    try:
        os.link(draft, target)
    except OSError:  # The name is taken, or the disk has no hard links, as on a USB stick.
        target.touch(exist_ok=False)
        try:
            draft.replace(target)
        except BaseException:
            target.unlink()
            raise


def _new(folder: Path) -> Path:
    return folder.resolve().with_name(f".{folder.name}.being-written")


def _old(folder: Path) -> Path:
    return folder.resolve().with_name(f"{folder.name}.being-replaced")


def _draft(folder: Path, draft: Path, texts: Mapping[str, str], is_ours: IsOurs) -> None:
    def left_out(parent: str, names: list[str]) -> list[str]:
        if Path(parent) != folder:
            return []
        paths = (folder / name for name in names)
        return [path.name for path in paths if path == draft or (is_ours(path) and path.is_file())]

    shutil.copytree(folder, draft, symlinks=True, ignore=left_out, copy_function=_link_or_copy)
    for name, text in texts.items():
        write_file(draft / name, text.encode("utf-8"), overwrite=False)


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def _clear_old(folder: Path, is_ours: IsOurs) -> None:
    """Remove the old folder, but for any file of the owner's that the new one does not have."""
    old = _old(folder)
    for path in (*sorted(old.rglob("*"), reverse=True), old):
        twin = folder / path.relative_to(old)
        with suppress(OSError):
            if path.is_symlink():
                if is_ours(twin) or path.readlink() == twin.readlink():
                    path.unlink()
            elif path.is_dir():
                path.rmdir()
            elif is_ours(twin) or path.samefile(twin) or filecmp.cmp(path, twin, shallow=False):
                path.unlink()


def _rename(source: Path, target: Path, undo: ExitStack) -> None:
    source.rename(target)
    undo.callback(target.rename, source)


def _make_folder(folder: Path, undo: ExitStack) -> None:
    for path in (*reversed(folder.parents), folder):
        if not path.is_dir():
            path.mkdir()
            undo.callback(path.rmdir)
