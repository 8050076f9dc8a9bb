"""Which methods notice that the mix of business has changed?"""

import warnings

import pandas as pd

from course_lib.claims.larsen.model import larsen
from course_lib.core.errors import ReservingWarning
from course_lib.core.markup import table
from course_lib.display.widget import Explorer, View, slider
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.simulate.marine import marine_portfolio

RUNS = 100


def explore_business_mix(*, claims: int = 6000, seed: int = 0) -> Explorer:
    """Shift the synthetic marine portfolio towards liability, or away, in its last four years."""

    def view(share: float) -> View:
        book = marine_portfolio(claims, seed, liability_share=round(share, 2))
        incurred = chain_ladder(book.records.triangle("incurred")).total_reserve
        late = chain_ladder(book.records.triangle("reported")).total_reserve
        true = book.true_futures(RUNS)["reserve"].mean()
        rows = {
            "true mean": (book.still_to_report[1].sum(), true),
            "chain ladder": (late, incurred),
        }
        for name, known in [("no covariates", []), ("by line of business", ["business"])]:
            with warnings.catch_warnings(action="ignore", category=ReservingWarning):
                model = larsen(
                    book.records,
                    exposure=book.policies,
                    covariates=known,
                    delay_by=known,
                    threshold=book.threshold,
                    bands=book.bands,
                )
            to_come = model.count_fit.means[~model.grid.past].sum()
            rows[f"Larsen, {name}"] = to_come, model.simulate(RUNS).total_reserve
        frame = pd.DataFrame.from_dict(rows, "index", columns=["unreported claims", "reserve"])
        frame["% of true reserve"] = 100 * frame["reserve"] / true
        frame["reserve"] /= 1e6
        frame = frame.rename(columns={"reserve": "reserve, millions"})
        return [
            f"Liability goes from 30% of the policies written in 2000 to {share:.0%} in 2004.",
            table(frame, 0, caption=f"One synthetic portfolio. Means are of {RUNS} runs."),
        ]

    share = slider("Liability in 2004", 0.8, 0.0, 1.0, 0.1, show=".0%")
    return Explorer(view, slow=True, share=share)
