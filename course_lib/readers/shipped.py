"""The notebooks and data that come with the package."""

import importlib.util
from pathlib import Path

import pandas as pd

from course_lib.core.errors import DataError
from course_lib.core.triangle import Triangle

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries these inside the package. In a checkout they sit beside it.
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
DATA = _ROOT / "data"
NOTEBOOKS = _ROOT / "notebooks"

# The CAS loss reserve database
SQUARES = DATA / "cas_squares.csv.gz"
AMOUNTS = ("paid", "incurred", "bulk")
YEARS = 10
_BASIC = ["line", "insurer", "origin", "development", "paid", "premium"]
_FURTHER = ["incurred", "bulk", "direct_premium", "ceded_premium"]


def load_triangle(name: str) -> Triangle:
    """One of the triangles that come with the workbook.

    Parameters
    ----------
    name : str
        Such as "hardy_2_1" or "raa". data/README.md gives their sources. An unknown name is a
        DataError that lists them all.

    Returns
    -------
    Triangle
        With `.cumulative`, `.incremental` and `.latest`, in the source's own units.

    Examples
    --------
    >>> load_triangle("hardy_2_1").shape
    (10, 10)
    """
    frame = _read("triangles", name)
    incremental = frame.index.name == "incremental"
    return (Triangle.from_incremental if incremental else Triangle.from_cumulative)(frame)


def load_table(name: str) -> pd.DataFrame:
    """One of the other tables that come with the workbook, such as a triangle's premiums.

    Parameters
    ----------
    name : str
        Such as "hardy_2_1_premiums". data/README.md gives their sources. An unknown name is a
        DataError that lists them all.

    Returns
    -------
    DataFrame
        The table, indexed by its first column.

    Examples
    --------
    >>> load_table("hardy_2_1_premiums").shape
    (10, 2)
    """
    return _read("tables", name)


def _read(folder: str, name: str) -> pd.DataFrame:
    paths = {path.stem: path for path in sorted((DATA / folder).glob("*.csv"))}
    if name not in paths:
        raise DataError(f"{name!r} is not among the {folder}. Choose from: {', '.join(paths)}.")
    return pd.read_csv(paths[name], index_col=0, encoding="utf-8")


def load_cas_database(*, shipped: bool = False) -> pd.DataFrame:
    """Ten years of payments on each of the accident years 1998 to 2007, for US insurers.

    This is the CAS loss reserve database of Glenn Meyers and Peng Shi: see data/README.md.

    Parameters
    ----------
    shipped : bool, default False
        Pass True, which needs no other package and gives every column. Otherwise the call is a
        DataError unless the chainladder package is installed. Older copies of chapter 15 rely on
        that: they import the package whenever this call succeeds.

    Returns
    -------
    DataFrame
        A row for each `line`, `insurer`, `origin` and `development` year (from 0), with the
        cumulative amount `paid` and the net earned `premium`, in thousands of dollars. A zero is
        kept. `shipped` adds `incurred`, `bulk`, `direct_premium` and `ceded_premium`. `incurred`
        includes the bulk and IBNR reserves, so payments plus case estimates are
        ``incurred - bulk``.

    Examples
    --------
    >>> load_cas_database(shipped=True).groupby(["line", "insurer"]).ngroups
    772
    """
    if not shipped and not _has_chainladder():
        raise DataError(
            "This call needs the chainladder package, version 0.10.1 or later, which is not "
            "installed. The newest chapter 15 runs in full without it: get it with  "
            "reserving-workbook open --update. "
            "In code of your own, use load_cas_database(shipped=True). To get "
            'the package, run  %pip install "chainladder>=0.10.1"  in a cell and restart the '
            "kernel, or start the workbook with  uv run --extra backtest reserving-workbook."
        )
    wide = pd.read_csv(SQUARES, encoding="utf-8")
    rows = wide.loc[wide.index.repeat(YEARS)].reset_index(drop=True)
    rows["development"] = rows.index % YEARS
    for name in AMOUNTS:
        rows[name] = wide[[f"{name}_{j}" for j in range(YEARS)]].to_numpy().ravel()
    rows = rows.astype(dict.fromkeys(["paid", "premium", *_FURTHER], float))
    return rows[_BASIC + _FURTHER if shipped else _BASIC]


def _has_chainladder() -> bool:
    """Whether the package is there, in a version that has this edition of the database."""
    package = importlib.util.find_spec("chainladder")
    if package is None or package.origin is None:
        return False
    return (Path(package.origin).parent / "utils" / "data" / "clrd2025.csv").is_file()
