"""One portfolio from the model of Bühlmann, Schnieper and Straub, with its future."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Integers, frozen
from course_lib.core.draws import generator
from course_lib.core.markup import Displayed, Html, table
from course_lib.core.triangle import Triangle
from course_lib.simulate.incurred_model import IncurredModel, require_model


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class IncurredPortfolio(Displayed):
    """The triangles of one simulated portfolio, and the truth behind them.

    Attributes
    ----------
    counts, incurred : Triangle
        The numbers of claims reported, and their known cost.
    cohorts : tuple of Triangle
        That cost as one triangle for each reporting delay, for `ibner_ibnr`.
    claims : DataFrame
        Every claim's amount at each development, future included, and NaN before its report.
    true_reserves : DataFrame
        The expected "IBNER", "IBNR" and "Total" by origin, given the data and the true parameters.
    outcome : DataFrame
        What those came to in this portfolio's own future.
    model : IncurredModel
        The model that it was drawn from.
    """

    model: IncurredModel
    counts: Triangle
    incurred: Triangle
    cohorts: tuple[Triangle, ...]
    _X: Array
    _U: Integers
    _paths: Array

    @property
    def claims(self) -> pd.DataFrame:
        """Every claim's amount at each development, future included, and NaN before its report."""
        i, r = np.indices(self._U.shape).reshape(2, -1).repeat(self._U.ravel(), axis=1)
        labels = [i + self.model.first_origin, r]
        index = pd.MultiIndex.from_arrays(labels, names=["origin", "reporting delay"])
        return pd.DataFrame(self._paths, index, copy=True).rename_axis(columns="development")

    @property
    def true_reserves(self) -> pd.DataFrame:
        """The expected IBNER and IBNR, given the data and the true parameters: (I) and (II)."""
        return self._parts(*self.model.true_reserves(self._X))

    @property
    def outcome(self) -> pd.DataFrame:
        """How much the reported claims went on to grow, and what the others came to cost."""
        final, reported = self._X[..., -1], self.counts.observed
        grown = final.sum(axis=1, where=reported) - self.incurred.diagonal
        return self._parts(grown, final.sum(axis=1, where=~reported))

    def _parts(self, ibner: Array, ibnr: Array) -> pd.DataFrame:
        origins = pd.Index(self.counts.origins, name="origin")
        return pd.DataFrame({"IBNER": ibner, "IBNR": ibnr, "Total": ibner + ibnr}, origins)

    def render(self) -> Html:
        known = {"claims": self.counts.latest, "incurred": self.incurred.latest}
        frame = pd.DataFrame(known).join(self.true_reserves)
        return table(frame, 0, caption="A simulated portfolio, and its true reserves")


def simulate_incurred(model: IncurredModel, seed: int) -> IncurredPortfolio:
    """Draw every claim of one portfolio, and add them up into triangles.

    Parameters
    ----------
    model : IncurredModel
        The true parameters.
    seed : int
        The same seed and arguments give the same draws.

    Returns
    -------
    IncurredPortfolio
        With the triangles ``.counts``, ``.incurred`` and ``.cohorts``, the ``.true_reserves`` and
        the ``.outcome``.

    Examples
    --------
    >>> simulate_incurred(IncurredModel(), seed=1).incurred.shape
    (10, 10)
    """
    rng, ages = generator(seed), require_model(model).ages
    U = model.draw_counts(rng)
    columns = U.shape[1]
    X, paths = np.zeros((*U.shape, columns)), []
    for i, r, Z in model.draw_claims(rng, U, until=np.full(len(U), columns - 1)):
        X[i, r, r:] = Z.sum(axis=1)
        paths.append(np.hstack([np.full((U[i, r], r), np.nan), Z.T]))

    def triangle(cumulative: np.ndarray) -> Triangle:
        observed = np.where(np.arange(columns) <= ages[:, None], cumulative, np.nan)
        return Triangle.from_cumulative(observed, model.origins, period="year")

    return IncurredPortfolio(
        model=model,
        counts=triangle(U.cumsum(axis=1)),
        incurred=triangle(X.sum(axis=1)),
        cohorts=tuple(triangle(X[:, r]) for r in range(columns)),
        _X=frozen(X),
        _U=frozen(U),
        _paths=frozen(np.vstack(paths)),
    )
