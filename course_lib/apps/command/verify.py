"""Run the chapters, and count the published numbers that they check."""

import argparse
import re
from collections import Counter
from collections.abc import Collection

import pandas as pd

from course_lib.apps.ledger.published import (
    EVERY_SOURCE,
    EVERY_STATUS,
    SECOND_HAND,
    SOURCES,
    STATUSES,
    Key,
    read_rows,
)
from course_lib.core.markup import table
from course_lib.readers.shipped import NOTEBOOKS


def configure(parser: argparse.ArgumentParser) -> None:
    """The command has no options."""


def run(options: argparse.Namespace) -> int:
    from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

    from course_lib.apps.runner import run_notebook

    checked: set[Key] = set()
    failed = 0
    for path in sorted(NOTEBOOKS.glob("[0-9]*.ipynb")):
        try:
            _, keys = run_notebook(path)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            reason = re.sub(r"\x1b\[[0-9;]*m", "", getattr(error, "evalue", str(error)))
            print(f"{path.stem}: FAILED\n{type(error).__name__}: {reason}", flush=True)
            failed += 1
        else:
            print(f"{path.stem}: {outcome(keys)}", flush=True)
            checked |= keys
    return 0 if report(checked) and not failed else 1


def outcome(keys: set[Key]) -> str:
    """A chapter's line. A number that cannot be reproduced is not counted as checked."""
    counts = Counter(row.status for s in SOURCES for row in read_rows(s) if row.key in keys)
    apart = {
        "Cross-checked only": counts["cross-check"],
        "Unavailable": counts["unavailable"],
        "Second-hand": sum(source in SECOND_HAND for source, *_ in keys),
    }
    line = f"ran. Printed numbers checked: {len(keys) - sum(apart.values()):,}"
    return line + "".join(f". {name}: {count:,}" for name, count in apart.items() if count)


def report(checked: set[Key]) -> bool:
    """Print the ledger's counts by source and status. True if every row was checked."""
    rows = [row for source in EVERY_SOURCE for row in read_rows(source)]
    unchecked = [row for row in rows if row.key not in checked]
    counts = Counter((r.source, r.status if r.key in checked else "unchecked") for r in rows)

    def counted(sources: Collection[str], statuses: Collection[str]) -> pd.DataFrame:
        columns = [*statuses, "unchecked"]
        frame = pd.DataFrame(
            [[counts[s, c] for c in columns] for s in sources], [*sources], columns
        )
        return frame.assign(total=frame.sum(axis=1))

    first_hand = counted(SOURCES, STATUSES)
    first_hand.loc["total"] = first_hand.sum()
    used = [status for status in EVERY_STATUS if any(counts[s, status] for s in SECOND_HAND)]
    second_hand = table(counted(SECOND_HAND, used), caption="Second-hand, and counted apart")
    print("", second_hand, "", table(first_hand, caption="The five sources"), sep="\n")
    for name in dict.fromkeys(f"{row.source}, {row.item}, {row.quantity}" for row in unchecked):
        print(f"Not checked: {name}")
    return not unchecked
