"""Which reserves lean on the newest count of settled claims, and on the oldest claim's cost?"""

import numpy as np
import pandas as pd

from course_lib.core.errors import DataError
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.core.triangle import Triangle
from course_lib.display.widget import Explorer, View, choice, slider
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.methods.frequency_severity import COUNTS, frequency_severity


def explore_claim_numbers(paid: Triangle, reported: Triangle, settled: Triangle) -> Explorer:
    """Change the newest origin's settlements or the oldest one's last payment; compare reserves.

    The newest origin's latest payments move in step with its settlements, so that its cost per
    claim stays as it was.
    """
    start = frequency_severity(paid, reported, settled)
    places = suitable_decimals(start.completed)
    newest = (-1, paid.ages[-1])
    closed = settled.increments[newest]
    if closed <= 0:
        raise DataError(
            f"Origin {paid.origins[-1]} settled no claim in its latest {paid.development}, so "
            "there is no number to vary. Use longer development periods."
        )
    room = (reported.diagonal[-1] - settled.diagonal[-1]) / closed

    def totals(paid: Triangle, settled: Triangle) -> pd.Series:
        results = {
            f"Numbers from {name}": frequency_severity(paid, reported, settled, counts=counts)
            for counts, name in COUNTS.items()
        }
        named = {**results, "Chain ladder on payments": chain_ladder(paid)}
        return pd.Series({name: result.total_reserve for name, result in named.items()})

    before = totals(paid, settled)

    def view(counts: str, speed: int, last: int) -> View:
        payments, numbers = paid.increments, settled.increments
        payments[newest] *= 1 + speed / 100
        numbers[newest] *= 1 + speed / 100
        payments[0, -1] *= 1 + last / 100
        new_paid, new_settled = paid.with_incremental(payments), settled.with_incremental(numbers)
        result = frequency_severity(new_paid, reported, new_settled, counts=counts)
        after = totals(new_paid, new_settled)
        cells = result.settlements.assign(
            settled=result.settled_counts.sum(axis=1), reported=result.reported.ultimate
        )
        return [
            f"With numbers from {COUNTS[counts]}, the reserve is "
            f"{formatted(result.total_reserve, places)}.",
            table(
                cells,
                1,
                caption="Claims settled in each period, and the ultimate numbers",
                marks={"projected": np.pad(result.future, [(0, 0), (0, 2)])},
            ),
            table(pd.DataFrame({"reserve": after, "change": after - before}), places),
        ]

    return Explorer(
        view,
        counts=choice("Numbers from", {name: counts for counts, name in COUNTS.items()}),
        speed=slider("Newest settled, +%", 0, -50, 10 * int(min(10 * room, 10)), 10),
        last=slider("Last payment, +%", 0, -100, 200, 10),
    )
