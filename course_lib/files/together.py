"""Writing several files so that either all of them arrive or nothing changes."""

import tempfile
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path


def write_together(folder: Path, files: Mapping[Path, str], *, replacing: Iterable[Path]) -> None:
    """Write `files` in UTF-8, and remove those in `replacing`. All lie under `folder`.

    A file that exists and is not in `replacing` is a FileExistsError.
    """
    with ExitStack() as tidy:
        _make_folder(folder, tidy)
        with (
            tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as name,
            ExitStack() as undo,
        ):
            for n, text in enumerate(files.values()):
                Path(name, f"new-{n}").write_bytes(text.encode("utf-8"))
            for n, path in enumerate(replacing):
                undo.callback(path.rename(Path(name, f"old-{n}")).replace, path)
            for n, path in enumerate(files):
                _make_folder(path.parent, tidy)
                path.touch(exist_ok=False)
                undo.callback(path.unlink)
                Path(name, f"new-{n}").replace(path)
            undo.pop_all()
        tidy.pop_all()


def _make_folder(folder: Path, tidy: ExitStack) -> None:
    for path in (*reversed(folder.parents), folder):
        if not path.is_dir():
            path.mkdir()
            tidy.callback(path.rmdir)
