"""Remake data/cas_squares.csv.gz: `uv run --extra backtest python tools/cas_squares.py`.

The package's file is read directly, because its own loader turns zeros into missing values.
"""

from importlib.resources import files

import pandas as pd

from course_lib.readers.shipped import AMOUNTS, SQUARES

LINES = {
    "comauto": "Commercial auto",
    "medmal": "Medical malpractice",
    "othliab": "Other liability",
    "ppauto": "Private auto",
    "prodliab": "Product liability",
    "wkcomp": "Workers' compensation",
}
NAMES = {
    "AccidentYear": "origin",
    "EarnedPremNet": "premium",
    "EarnedPremDIR": "direct_premium",
    "EarnedPremCeded": "ceded_premium",
    "CumPaidLoss": "paid",
    "IncurredLosses": "incurred",
    "BulkLoss": "bulk",
}


def squares(source: pd.DataFrame) -> pd.DataFrame:
    """A row for each line, insurer and origin, in the source's order."""
    rows = source.rename(columns=NAMES).assign(
        line=source["LOB"].map(LINES),
        # Some insurers share a name, so the code is part of the label.
        insurer=source["GRNAME"].str.strip() + " (" + source["GRCODE"].astype(str) + ")",
    )
    keys = ["line", "insurer", "origin", "premium", "direct_premium", "ceded_premium"]
    wide = rows.pivot(index=keys, columns="DevelopmentLag", values=list(AMOUNTS))
    wide.columns = [f"{name}_{lag - 1}" for name, lag in wide.columns]
    return rows[keys].drop_duplicates().join(wide, on=keys)


if __name__ == "__main__":
    table = squares(pd.read_csv(files("chainladder") / "utils/data/clrd2025.csv", encoding="utf-8"))
    packing = {"method": "gzip", "mtime": 0}
    table.to_csv(SQUARES, index=False, lineterminator="\n", compression=packing)
