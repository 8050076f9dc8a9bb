"""The CAS loss reserve database of Glenn Meyers and Peng Shi, from the chainladder package."""

import importlib.util
from pathlib import Path

import pandas as pd

from course_lib.core.errors import DataError

LINES = {
    "comauto": "Commercial auto",
    "medmal": "Medical malpractice",
    "othliab": "Other liability",
    "ppauto": "Private auto",
    "prodliab": "Product liability",
    "wkcomp": "Workers' compensation",
}


def load_cas_database() -> pd.DataFrame:
    """Ten years of payments on each of the accident years 1998 to 2007, for US insurers.

    There is a row for each line, insurer, origin and development year (from 0), with the
    cumulative amount `paid` and the net earned `premium`, in thousands of dollars. The package's
    file `clrd2025` is read directly, because its own loader turns zeros into missing values.
    """
    package = importlib.util.find_spec("chainladder")
    folder = Path(package.origin).parent if package and package.origin else None
    if folder is None or not (path := folder / "utils" / "data" / "clrd2025.csv").is_file():
        raise DataError(
            "The CAS database comes with the chainladder package, version 0.10.1 or later, which "
            'is not installed. Run  %pip install "chainladder>=0.10.1"  in a cell and restart the '
            "kernel, or start the workbook from its source folder with  uv run reserving-workbook."
        )
    rows = pd.read_csv(path, encoding="utf-8")
    columns = {
        "line": rows["LOB"].replace(LINES),
        # Some insurers share a name, so the code is part of the label.
        "insurer": rows["GRNAME"].str.strip() + " (" + rows["GRCODE"].astype(str) + ")",
        "origin": rows["AccidentYear"],
        "development": rows["DevelopmentLag"] - 1,
        "paid": rows["CumPaidLoss"].astype(float),
        "premium": rows["EarnedPremNet"].astype(float),
    }
    return pd.DataFrame(columns)
