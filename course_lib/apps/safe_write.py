"""Writing a file so that a failure or a kill leaves the old content or the new, never a part."""

import contextlib
import errno
import os
import secrets
import shutil
from pathlib import Path

SPARE = ".writing-"


def write_file(path: Path, content: bytes, *, overwrite: bool) -> None:
    """Write a draft beside `path`, and then give it that name. The folder must exist.

    Without `overwrite`, a name that is taken is a FileExistsError. Any OSError names `path`.
    A file that is replaced keeps its permissions, and a link to it stays a link.
    """
    if not overwrite and os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))
    target = Path(os.path.realpath(path))
    draft = spare_name(target.parent)
    try:
        with draft.open("xb") as file:
            with contextlib.suppress(OSError):  # There is no old file, or the disk has no modes.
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
        with contextlib.suppress(OSError):
            draft.unlink()


def spare_name(folder: Path) -> Path:
    """A name in `folder` for work in progress.

    The tempfile module will not do. What it makes is closed to other accounts, even once renamed,
    and on Windows it retries for ever in a folder that denies writing.
    """
    return folder / f"{SPARE}{secrets.token_hex(8)}"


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
