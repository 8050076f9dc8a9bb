"""The notebooks and data that come with the package."""

from pathlib import Path

import pandas as pd

from course_lib.core.errors import DataError
from course_lib.core.triangle import Triangle

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries these inside the package. In a checkout they sit beside it.
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
DATA = _ROOT / "data"
NOTEBOOKS = _ROOT / "notebooks"


def load_triangle(name: str) -> Triangle:
    """One of the sources' triangles, by its name in data/README.md, such as "hardy_2_1"."""
    frame = _read("triangles", name)
    incremental = frame.index.name == "incremental"
    return (Triangle.from_incremental if incremental else Triangle.from_cumulative)(frame)


def load_table(name: str) -> pd.DataFrame:
    """One of the sources' other inputs, such as premiums, by its name in data/README.md."""
    return _read("tables", name)


def _read(folder: str, name: str) -> pd.DataFrame:
    paths = {path.stem: path for path in sorted((DATA / folder).glob("*.csv"))}
    if name not in paths:
        raise DataError(f"{name!r} is not among the {folder}. Choose from: {', '.join(paths)}.")
    return pd.read_csv(paths[name], index_col=0, encoding="utf-8")
