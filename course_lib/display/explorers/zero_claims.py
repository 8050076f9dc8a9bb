"""Why does the share of zero claims leave the reserve alone?"""

import pandas as pd

from course_lib.claims.split.rbns_ibnr import RbnsIbnrResult
from course_lib.core.errors import DataError
from course_lib.core.markup import formatted, suitable_decimals, table
from course_lib.display.widget import Explorer, View, slider


def explore_zero_claims(result: RbnsIbnrResult) -> Explorer:
    """Move Q, and rebuild the reserve of `rbns_ibnr` as paying claims times their mean cost."""
    if not isinstance(result, RbnsIbnrResult):
        raise DataError("Give the result of rbns_ibnr(paid, counts, max_delay).")
    unsettled, places = (
        result.total_reserve / result.mean_claim,
        suitable_decimals(result.completed),
    )

    def line(Q: float) -> dict[str, float]:
        paying, (mean, variance) = (1 - Q) * unsettled, result.severity(Q)
        return {
            "unsettled claims": unsettled,
            "that will pay": paying,
            "mean payment": mean,
            "its s.d.": variance**0.5,
            "reserve": paying * mean,
        }

    def view(Q: float) -> View:
        now = line(Q)
        frame = pd.DataFrame([line(0), now], ["No zero claims", f"Q = {Q:.0%}"])
        return [
            f"{now['that will pay']:,.1f} payments of {now['mean payment']:,.2f} each make "
            f"{formatted(now['reserve'], places)}.",
            table(frame, dict(zip(frame, [1, 1, 2, 2, places], strict=True))),
        ]

    # Start at the paper's 20%, unless that would leave the other claims a negative variance.
    start = 0.2 if 0.8 * result.dispersion >= result.mean_claim else 0.0
    return Explorer(view, Q=slider("Zero claims Q", start, 0.0, 0.9, 0.05, show=".0%"))
