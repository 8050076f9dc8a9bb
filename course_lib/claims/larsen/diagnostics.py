"""A fitted model's data, parameters and diagnostics as tables: section 5."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.larsen.counts import Counts, Grid
from course_lib.claims.larsen.fallbacks import pooled_levels
from course_lib.claims.larsen.histories import Codes, Histories, Term
from course_lib.claims.larsen.movements import STATES, Marks, Movements
from course_lib.core.errors import DataError, listed
from course_lib.core.markup import Displayed, Html, notice, table


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FitTables(Displayed):
    """What was fitted, and how well."""

    warnings: tuple[str, ...]
    histories: Histories
    grid: Grid
    count_fit: Counts
    y_data: Movements
    marks: Marks

    @property
    def threshold(self) -> float:
        """L: a rise of this much or more is large. It is infinite if none is."""
        return self.y_data.threshold

    @property
    def bands(self) -> tuple[float, ...]:
        """The upper ends of the bands of the accumulated amount. The last band has none."""
        return tuple(self.y_data.bands.tolist())

    @property
    def counts(self) -> pd.DataFrame:
        """The N-data: each cell's exposure, claims (NaN in the future) and fitted mean."""
        grid = self.grid
        return _labelled(self.histories.terms.values(), grid.codes).assign(
            exposure=grid.exposure,
            claims=np.where(grid.past, grid.counts(), np.nan),
            fitted=self.count_fit.means,
        )

    @property
    def movements(self) -> pd.DataFrame:
        """The Y-data: each claim in each period, with its state, band and closed at the start."""
        data = self.y_data
        frame = _labelled(data.terms.values(), data.codes).assign(
            state=np.array(STATES)[data.state], before=data.before, movement=data.Y
        )
        return frame.set_axis(self.histories.ids[data.claim])

    @property
    def components(self) -> pd.DataFrame:
        """Each regression's family, observations, parameters, mean response and gamma φ."""
        rows = {
            name: (f.family, len(f.y), len(f.beta), f.y.mean(), f.dispersion or np.nan)
            for name, f in self.marks.regressions.items()
            if len(f.y)
        }
        columns = ["family", "observations", "parameters", "mean", "φ"]
        return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("component")

    @property
    def tails(self) -> pd.DataFrame:
        """For each state with large movements: how many were fitted, and α and β of (4.6)."""
        rows = {
            state: (len(self.marks.rows[state]), tail.alpha, tail.beta)
            for state, tail in self.marks.tails.items()
            if len(self.marks.rows[state])
        }
        columns = ["observations", "α", "β"]
        return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("state")

    @property
    def pooled(self) -> pd.DataFrame:
        """The sparse levels that share a factor, by component and term."""
        return pooled_levels(self.marks)

    def factors(self, component: str) -> pd.DataFrame:
        """A component's base c and its factors f.

        They multiply a Poisson or gamma mean. In a logistic component they multiply the odds p / (1
        − p), so they are the reciprocals of those in Larsen's (4.3).

        Parameters
        ----------
        component : str
            "counts", or a row of `components`, such as "positive: rises".

        Returns
        -------
        DataFrame
            The "factor" and the standard error of its logarithm, by term and level.
        """
        _choose(component, ["counts", *self.components.index], "component")
        fit: Any = self.count_fit if component == "counts" else self.marks.regressions[component]
        return fit.design.table(fit.beta, fit.errors)

    def observed_and_fitted(self, component: str, by: Hashable = "band") -> pd.DataFrame:
        """A component's mean response at each level of a term, as in sections 5.1 and 5.3.

        Parameters
        ----------
        component : str
            A row of `components`.
        by : str, default "band"
            The term: "band", "origin", "delay", "development" or a covariate, and "season" or
            "closed" if the model has them.

        Returns
        -------
        DataFrame
            The number of "observations", and the "observed" and "fitted" means, by level.
        """
        _choose(component, self.components.index, "component")
        _choose(by, self.y_data.terms, "term")
        fit, rows = self.marks.regressions[component], self.marks.rows[component]
        levels = _labelled([self.y_data.terms[by]], {by: self.y_data.codes[by][rows]})
        groups = pd.DataFrame({"observed": fit.y, "fitted": fit.fitted}).groupby(
            levels[by], observed=True
        )
        return pd.concat([groups.size().rename("observations"), groups.mean()], axis=1)

    def tail_distribution(self, state: str) -> pd.DataFrame:
        """The empirical and fitted distribution functions of the large movements, section 5.4.

        Parameters
        ----------
        state : {"new", "nil", "positive"}
            A row of `tails`.

        Returns
        -------
        DataFrame
            The "empirical" and "fitted" probabilities at each large movement, smallest first.
        """
        _choose(state, self.tails.index, "state with large movements")
        Y = np.sort(self.y_data.Y[self.marks.rows[state]])
        columns = {
            "empirical": (np.arange(len(Y)) + 0.5) / len(Y),
            "fitted": self.marks.tails[state].cdf(Y - self.threshold),
        }
        return pd.DataFrame(columns, pd.Index(Y, name="movement"))

    def render(self) -> Html:
        to_come = self.count_fit.means[~self.grid.past].sum()
        caption = (
            f"Larsen's model of the {self.histories.basis} amounts of {len(self.histories.ids):,} "
            f"claims, with {to_come:,.1f} more expected"
        )
        shown = table(self.components, {"mean": 3, "φ": 2}, caption=caption)
        if len(tails := self.tails):
            caption = f"Generalised Pareto fits to rises of {self.threshold:,.10g} or more"
            shown += table(tails, {"α": 2}, caption=caption)
        return sum(map(notice, self.warnings), shown)


def _labelled(terms: Iterable[Term], codes: Codes) -> pd.DataFrame:
    """Codes as their labels. Bands keep their order, which is not the alphabet's."""
    return pd.DataFrame(
        {
            term.name: pd.Categorical.from_codes(codes[term.name], term.labels, ordered=True)
            if term.name == "band"
            else pd.Index(term.labels)[codes[term.name]]
            for term in terms
        }
    )


def _choose(name: Any, known: Iterable[Any], kind: str) -> None:
    if name not in (known := list(known)):
        options = listed(map(repr, known), 20) or "none"
        raise DataError(f"{name!r} is not a {kind} in this model. It has: {options}.")
