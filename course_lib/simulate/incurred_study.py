"""The S, M, M1 and M2 methods on many portfolios: Bühlmann, Schnieper and Straub, section 15."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.claims.split import ibner_components as formulas
from course_lib.claims.split.ibner_ibnr import read_inflation
from course_lib.core.arrays import Array, ratio, whole_number
from course_lib.core.draws import Progress, batches, generator
from course_lib.core.errors import DataError, warn_of
from course_lib.core.markup import Displayed, Html, notice, table
from course_lib.simulate.incurred_model import IncurredModel, require_model

_NUMBERS_IN_A_BATCH = 400_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class IncurredStudy(Displayed):
    """True and estimated reserves in each replication. D is an estimate less the true reserve.

    Attributes
    ----------
    reserves : DataFrame
        A row for each replication. Columns are (estimate, origin), as in ``("M IBNR", 1979)``.
    errors : DataFrame
        D, laid out as `reserves` is.
    bias : DataFrame
        The mean of D, by estimate and origin: the paper's Table 2.
    standard_error : DataFrame
        √(Σ D² / (n − 1)), which includes the bias: the paper's Table 3.
    components : DataFrame
        Each replication's estimates of "λ" (at delay 0), "p v", and each method's c and δ, as in
        "M1 c". A c is NaN where there were no claims at that delay.
    warnings : tuple of str
        The fallbacks that had to be taken.
    """

    warnings: tuple[str, ...]
    _reserves: pd.DataFrame
    _components: pd.DataFrame

    @property
    def reserves(self) -> pd.DataFrame:
        """A row for each replication. Columns are (estimate, origin), as in ("M IBNR", 1979)."""
        return self._reserves.copy()

    @property
    def components(self) -> pd.DataFrame:
        """The estimates of "λ" (at delay 0), "p v", and each method's c and δ, as in "M1 c".

        A c is NaN in a replication with no claims at that delay.
        """
        return self._components.copy()

    @property
    def errors(self) -> pd.DataFrame:
        """D, laid out as `reserves` is."""
        names = [name for name in self._reserves.columns.unique(0) if not name.startswith("True")]
        truth = {name: self._reserves[f"True {name.split()[1]}"] for name in names}
        errors = {name: self._reserves[name] - truth[name] for name in names}
        return pd.concat(errors, axis=1, names=["estimate"])

    @property
    def bias(self) -> pd.DataFrame:
        """B = Σ D / n, with a row for each estimate: the paper's Table 2."""
        return self.errors.mean().unstack(sort=False)

    @property
    def standard_error(self) -> pd.DataFrame:
        """SE = √(Σ D² / (n − 1)), which includes the bias: the paper's Table 3."""
        return ((self.errors**2).sum() / (len(self._reserves) - 1)).pow(0.5).unstack(sort=False)

    def render(self) -> Html:
        totals = self.standard_error.filter(like="Total", axis=0)
        caption = f"Standard errors in {len(self._reserves):,} replications"
        return sum(map(notice, self.warnings), table(totals, 1, caption=caption))


def study_incurred(
    model: IncurredModel,
    replications: int,
    seed: int,
    *,
    pooled: bool = True,
    inflation: float | Iterable[float] | None = None,
    progress: Progress = None,
    m2_inflation_from: str = "final",
) -> IncurredStudy:
    """Draw portfolios claim by claim, and estimate each one's reserves by S, M, M1 and M2.

    The estimators are the paper's as printed, without the guard that `ibner_ibnr` has against rates
    that rest on a few claims.

    Parameters
    ----------
    model : IncurredModel
        The true parameters.
    replications : int
        The number of portfolios, at least 2.
    seed : int
        The same seed and arguments give the same draws.
    pooled : bool, default True
        Whether all reporting delays share the same estimated growth rates.
    inflation : float or list of float, optional
        The rate that the estimators use, or those that they choose from, as in `ibner_ibnr`.
    progress : callable, optional
        Told how many are done and how many there are, after each batch. See `progress_bar`.
    m2_inflation_from : {"final", "first"}, default "final"
        Whether M2 chooses δ by the sum of squares of the claims' final sizes, as `ibner_ibnr` does,
        or of their first ones. The paper can be read either way.

    Returns
    -------
    IncurredStudy
        With each method's ``.bias`` and ``.standard_error``, and every replication's ``.reserves``.
    """
    n = whole_number(replications, "The number of replications", least=2)
    if m2_inflation_from not in ("final", "first"):
        raise DataError(f"`m2_inflation_from` is {m2_inflation_from!r}. Choose 'final' or 'first'.")
    rng, candidates = generator(seed), read_inflation(inflation)
    cells = len(require_model(model).volumes) * len(model.reporting) ** 2
    size = int(_NUMBERS_IN_A_BATCH / max(cells, model.expected_claims))
    reserves, components, empty = [], [], 0
    for batch in batches(n, size, progress):
        X, U = draw_triangles(model, rng, batch.stop - batch.start)
        found, parts = estimate_all(model, X, U, pooled, candidates, m2_inflation_from == "first")
        reserves.append(found)
        components.append(parts)
        seen = U.cumsum(axis=2)[..., :-1] * (np.arange(U.shape[2] - 1) < model.ages[:, None])
        empty += int((~seen.any(axis=1).all(axis=1)).sum())
    estimates, notes = _stacked(components, 0, ["component", "year"]), []
    if empty:
        notes.append(
            f"In {empty:,} of the {n:,} replications, a factor or growth rate had no claims to go "
            "on, and was taken as 1."
        )
    at_limit = estimates.filter(like="δ").isin(formulas.INFLATION_RANGE).any(axis=1).sum()
    if candidates is None and at_limit:
        notes.append(
            f"In {at_limit:,} of the {n:,} replications, a search for inflation stopped at its "
            "limit. Those few can outweigh all the rest in a bias or a standard error."
        )
    return IncurredStudy(
        warnings=warn_of(notes),
        _reserves=_stacked(reserves, model.first_origin, ["estimate", "origin"]),
        _components=estimates,
    )


def draw_triangles(
    model: IncurredModel, rng: np.random.RandomState, runs: int
) -> tuple[Array, Array]:
    """X[run, i, r, j] and U[run, i, r], as far as they are observed."""
    ages, columns = model.ages, len(model.reporting)
    U = model.draw_counts(rng, runs) * (np.arange(columns) <= ages[:, None])
    X = np.zeros((*U.shape, columns))
    for i, r, Z in model.draw_claims(rng, U.sum(axis=0), until=ages):
        # The claims of all the runs lie end to end. Add up each run's own.
        some = np.flatnonzero(U[:, i, r])
        starts = U[some, i, r].cumsum() - U[some, i, r]
        X[some, i, r, r : ages[i] + 1] = np.add.reduceat(Z, starts, axis=1).T
    return X, U.astype(float)


def estimate_all(
    model: IncurredModel,
    X: Array,
    U: Array,
    pooled: bool,
    candidates: Array | None,
    on_first: bool = False,
) -> tuple[dict[str, Array], dict[str, Array]]:
    """The reserves and the components of each method, for a stack of portfolios."""
    ages, V = model.ages, model.volumes
    reserves = _split("True", *model.true_reserves(X))

    C, linked = X.sum(axis=2), np.arange(X.shape[-1] - 1) < ages[:, None]
    f = ratio((C[..., 1:] * linked).sum(axis=1), (C[..., :-1] * linked).sum(axis=1), 1)
    reserves["S Total"] = C[:, np.arange(len(V)), ages] * (formulas.to_ultimate(f)[:, ages] - 1)

    growth, _ = formulas.growth_rates(X, U, ages, pooled)
    H, pv = formulas.to_ultimate(growth), formulas.frequencies(U, V, ages)
    ibner, components = formulas.ibner(X, H, ages), {"λ": growth[:, 0].copy(), "p v": pv}
    for method in formulas.METHODS:
        c, delta = formulas.initial_claims(
            formulas.on_report(X), U, formulas.on_report(H), method, candidates, on_first
        )
        ibnr = formulas.ibnr(formulas.first_amounts(pv, c, delta, V, ages), H)
        reserves |= _split(method, ibner, ibnr)
        components |= {f"{method} c": np.where(pv > 0, c, np.nan), f"{method} δ": delta[:, None]}
    return reserves, components


def _split(name: str, ibner: Array, ibnr: Array) -> dict[str, Array]:
    ibnr = np.broadcast_to(ibnr, ibner.shape)
    return {f"{name} IBNER": ibner, f"{name} IBNR": ibnr, f"{name} Total": ibner + ibnr}


def _stacked(parts: list[dict[str, Array]], first: int, names: list[str]) -> pd.DataFrame:
    blocks = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    labels = [(name, first + k) for name, block in blocks.items() for k in range(block.shape[1])]
    columns = pd.MultiIndex.from_tuples(labels, names=names)
    return pd.DataFrame(np.hstack(list(blocks.values())), columns=columns).rename_axis(
        "replication"
    )
