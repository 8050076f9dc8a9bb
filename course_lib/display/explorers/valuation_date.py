"""What does the insurer know at a valuation date, and what does it owe?"""

import numpy as np
import pandas as pd

from course_lib.claims.records import ClaimRecords, require_records
from course_lib.core.markup import formatted, table
from course_lib.display.tables import triangle_table
from course_lib.display.widget import Explorer, View, slider

_CLAIMS_SHOWN = 12


def explore_valuation_date(records: ClaimRecords) -> Explorer:
    """Move the year end through records that run to settlement, and see each claim's state."""
    claims, rows = require_records(records).claims, records.transactions
    last_date = rows.groupby("claim_id")["transaction_date"].max().reindex(claims.index)
    first, last = int(claims["report_date"].min().year), int(records.valuation_date.year)

    def view(year: int) -> View:
        end = pd.Timestamp(year, 12, 31)
        known = records.at(end)
        stages = [claims["accident_date"] > end, claims["report_date"] > end, last_date > end]
        state = np.select(stages, ["no loss yet", "IBNR", "RBNS"], "settled")
        paid = known.claims["paid"].reindex(claims.index, fill_value=0)
        owed = (claims["paid"] - paid).where(state != "no loss yet", 0)
        rbns, ibnr = owed[state == "RBNS"].sum(), owed[state == "IBNR"].sum()
        frame = pd.DataFrame({"state": state, "paid": paid, "outstanding": owed})
        return [
            f"At the end of {year}, {formatted(rbns + ibnr)} is outstanding: "
            f"{formatted(rbns)} RBNS and {formatted(ibnr)} IBNR.",
            table(frame.head(_CLAIMS_SHOWN).T.rename_axis(columns="claim"), 0, caption="The truth"),
            triangle_table(known.triangle().incremental, caption="The payments seen so far"),
        ]

    return Explorer(view, year=slider("End of year", (first + last) // 2, first, last))
