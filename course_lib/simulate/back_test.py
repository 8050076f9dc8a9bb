"""Hide the future of real squares, reserve for it, and compare with what was paid."""

import warnings
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, number, probability, whole_number
from course_lib.core.draws import Progress, batches
from course_lib.core.errors import DataError, ReservingWarning, listed
from course_lib.core.markup import Displayed, Html, paragraph, table
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.methods.bornhuetter_ferguson import bornhuetter_ferguson
from course_lib.methods.buhlmann_straub import buhlmann_straub
from course_lib.methods.cape_cod import cape_cod
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.methods.mack import mack
from course_lib.methods.odp_bootstrap import odp_bootstrap
from course_lib.simulate.premium_breaks import mended

COLUMNS = ("line", "insurer", "origin", "development", "paid", "premium")
METHODS = ("Chain ladder", "Bornhuetter-Ferguson", "Cape Cod", "Bühlmann-Straub")
INCURRED = "Incurred chain ladder"
SIZES = ("Smallest quarter", "Second quarter", "Third quarter", "Largest quarter")
INTERVALS = ("Mack", "ODP bootstrap")
Key = tuple[Hashable, Hashable]
Methods = dict[str, Callable[[], ReserveResult]]


@dataclass(frozen=True, eq=False)
class Case:
    """One insurer's line: the whole square, and what each method made of its known half."""

    square: Array
    premiums: Array
    results: dict[str, Any]

    @cached_property
    def reserves(self) -> dict[str, float]:
        """Each method's estimate of the payments still to come, up to the last column."""
        reserves = {name: self.results[name].total_reserve for name in METHODS}
        if INCURRED in self.results:
            paid, incurred = self.results["Mack"].triangle, self.results[INCURRED].completed[:, -1]
            # Case estimates still open in the last column are no part of the outcome. The origins
            # that have reached that column show what share of the incurred amount is paid by then.
            there = paid.observed[:, -1]
            whole = incurred[there].sum()
            share = paid.diagonal[there].sum() / whole if whole > 0 else 1.0
            reserves[INCURRED] = float(share * incurred.sum() - paid.diagonal.sum())
        return reserves

    @cached_property
    def actual(self) -> float:
        return float(self.square[:, -1].sum() - self.results["Mack"].triangle.diagonal.sum())

    @cached_property
    def percentiles(self) -> dict[str, float]:
        """The forecast chance of an outcome below the actual one. A tie counts as a half."""
        fit, totals = self.results["Mack"], self.results["ODP bootstrap"].totals
        miss, error = self.actual - fit.total_reserve, fit.total_standard_error
        return {
            "Mack": NormalDist().cdf(miss / error) if error > 1e-6 else float(_below(miss)),
            "ODP bootstrap": float(_below(self.actual - totals).mean()),
        }


@dataclass(frozen=True, eq=False, repr=False)
class BackTest(Displayed):
    """The reserves of many insurers beside their outcomes. All methods see the same triangles.

    Attributes
    ----------
    reserves : DataFrame
        What was later paid ("actual"), and each method's reserve, by line and insurer.
    percentiles : DataFrame
        Where each outcome fell, from 0 to 1, in Mack's normal curve and in the ODP bootstrap.
    sizes : Series
        Each triangle's premiums, added over its origins.
    left_out : DataFrame
        The line, insurer and reason of each triangle not used, and any method's message.
    repairs : DataFrame
        Each premium that `mend_premiums` changed, as "published" and as "mended", by line, insurer
        and origin. It includes those of triangles that were then left out.
    """

    cases: dict[Key, Case]
    _left_out: pd.DataFrame
    _repairs: pd.DataFrame

    @property
    def repairs(self) -> pd.DataFrame:
        """Each premium that `mend_premiums` changed, as "published" and as "mended"."""
        return self._repairs.copy()

    @property
    def sizes(self) -> pd.Series:
        """Each triangle's premiums, added over its origins."""
        return self._frame([{"size": case.premiums.sum()} for case in self.cases.values()])["size"]

    @property
    def left_out(self) -> pd.DataFrame:
        """The line, insurer and reason of each triangle not used, and any method's message."""
        return self._left_out.copy()

    @property
    def reserves(self) -> pd.DataFrame:
        """What was later paid ("actual"), and each method's reserve, by line and insurer."""
        return self._frame([{"actual": c.actual} | c.reserves for c in self.cases.values()])

    @property
    def percentiles(self) -> pd.DataFrame:
        """Where each outcome fell, from 0 to 1, in Mack's normal curve and in the bootstrap."""
        return self._frame([case.percentiles for case in self.cases.values()])

    def errors(self, measure: str = "median", *, by: str = "line") -> pd.DataFrame:
        """Reserve less outcome, as a per cent of the outcome.

        Parameters
        ----------
        measure : {"median", "median absolute", "total"}, default "median"
            The medians count every insurer alike. Where nothing was later paid, net of recoveries,
            a miss counts as the largest of all. "total" adds the amounts first, so the largest
            insurers decide it.
        by : {"line", "size"}, default "line"
            The rows: lines of business, or quarters of the triangles as ranked by `sizes`.

        Returns
        -------
        DataFrame
            A row for each group and for "All lines", and a column for each method.
        """
        if measure not in ("median", "median absolute", "total"):
            raise DataError(f"The measure is {measure!r}. Choose median, median absolute or total.")
        frame = self._grouped(self.reserves, by)
        if measure == "total":
            frame = frame.groupby(by, sort=False).sum()
        misses = frame.drop(columns="actual").sub(frame["actual"], axis=0).round(6)
        shares = 100 * misses.div(frame["actual"].clip(lower=0), axis=0).fillna(0)
        shares = shares.abs() if measure == "median absolute" else shares
        return shares.groupby(by, sort=False).median()

    def coverage(self, level: float = 0.9, *, by: str = "line") -> pd.DataFrame:
        """How often the central intervals of Mack and of the ODP bootstrap held the outcome.

        Parameters
        ----------
        level : float, default 0.9
            The probability that an interval claims.
        by : {"line", "size"}, default "line"
            The rows: lines of business, or quarters of the triangles as ranked by `sizes`.

        Returns
        -------
        DataFrame
            By group: the number of triangles, and the per cent below, held and above.
        """
        level = probability(level, "The level")
        p = self._grouped(self.percentiles, by)
        columns: dict[str, pd.Series] = {}
        for name in INTERVALS:
            below, above = p[name] < (1 - level) / 2, p[name] > (1 + level) / 2
            sides = {"below": below, "held": ~below & ~above, "above": above}
            columns |= {f"{name}: {side}": flags for side, flags in sides.items()}
        groups = pd.DataFrame(columns).groupby(by, sort=False)
        return pd.concat([groups.size().rename("triangles"), 100 * groups.mean()], axis=1)

    def _grouped(self, frame: pd.DataFrame, by: str) -> pd.DataFrame:
        """The rows under the names of their groups, and then again under "All lines"."""
        if by == "size":
            order = np.argsort(self.sizes.to_numpy(), kind="stable")
            frame, names = (
                frame.iloc[order],
                [SIZES[4 * k // len(order)] for k in range(len(order))],
            )
        elif by == "line":
            names = list(frame.index.get_level_values("line"))
        else:
            raise DataError(f"`by` is {by!r}. Choose 'line' or 'size'.")
        labels = pd.Index(names + ["All lines"] * len(frame), name=by)
        return pd.concat([frame, frame]).set_axis(labels)

    def _frame(self, rows: list[dict[str, float]]) -> pd.DataFrame:
        return pd.DataFrame(rows, pd.MultiIndex.from_tuples(self.cases, names=COLUMNS[:2]))

    def render(self) -> Html:
        used = pd.DataFrame(list(self.cases), columns=COLUMNS[:2]).assign(reason="Used")
        every = pd.concat([self._left_out, used], ignore_index=True)
        counts = pd.crosstab(every["reason"], every["line"]).rename_axis(index=None, columns=None)
        counts["All lines"] = counts.sum(axis=1)
        reasons = counts["All lines"].drop("Used").sort_values(ascending=False, kind="stable")
        counts = counts.loc[[*reasons.index, "Used"]]
        warned = sum(any(r.warnings for r in c.results.values()) for c in self.cases.values())
        caption = f"The {len(every):,} triangles, by the first reason for leaving each out"
        last_row = (counts.index == "Used")[:, None]
        return table(counts, 0, caption=caption, marks={"total": last_row}) + paragraph(
            f"On {warned:,} of those used, some method took a fallback and warned of it."
        )


def back_test(
    squares: pd.DataFrame,
    *,
    least_paid: float = 1000,
    draws: int = 1000,
    seed: int = 0,
    incurred: str | None = None,
    mend_premiums: bool = False,
    progress: Progress = None,
) -> BackTest:
    """Reserve at the end of the last origin year, and compare with the rest of each square.

    The outcome is what was paid up to the last column, so no tail is estimated or tested.
    Bornhuetter-Ferguson's prior is the premium times the loss ratio of the line's other insurers
    for that origin, by the chain ladder on their pooled triangle. No amount paid after the
    valuation date affects a reserve, a prior or the choice of triangles.

    Parameters
    ----------
    squares : DataFrame
        With the columns line, insurer, origin, development, paid (to date) and premium, as
        `load_cas_database` gives them.
    least_paid : float, default 1000
        A triangle that had paid less than this in all, in the table's units, is left out.
    draws : int, default 1000
        The number of draws in each ODP bootstrap.
    seed : int, default 0
        The same seed and arguments give the same draws.
    incurred : str, optional
        The name of a column of payments plus case estimates, to add the incurred chain ladder. Its
        projection is scaled by the share of the incurred amount that is paid in the known cells of
        the last column, so that it too estimates payments up to that column.
    mend_premiums : bool, default False
        Look for years in which over half of a line's insurers, out of at least ten, more than
        double or halve their premium. If the next year is back in step, each premium of the bad
        year becomes the mean of its two neighbours. If not, the line is left out.
    progress : callable, optional
        Told how many are done and how many there are, after each batch. See `progress_bar`.

    Returns
    -------
    BackTest
        With ``.reserves``, ``.errors()``, ``.coverage()``, ``.percentiles``, ``.left_out`` and
        ``.repairs``.
    """
    least_paid = number(least_paid, "least_paid")
    draws = whole_number(draws, "The number of draws", least=2)
    seed = whole_number(seed, "The seed")
    keys, origins, amounts, published = _read(squares, incurred)
    paid, lines = amounts[0], np.array([str(line) for line, _ in keys])
    premiums, broken = published.copy(), np.zeros(len(keys), dtype=bool)
    for line in np.unique(lines) if mend_premiums else ():
        premiums[lines == line], lasting = mended(published[lines == line])
        broken[lines == line] = lasting.any()
    future = np.add.outer(range(len(origins)), range(paid.shape[2])) >= len(origins)
    known, *reported = np.where(future, np.nan, amounts)
    latest = known[:, np.arange(len(origins)), (~future).sum(axis=1) - 1]
    rules = {
        "Some years are missing": np.isnan(paid).any(axis=(1, 2)) | np.isnan(premiums).any(axis=1),
        "An incurred amount is missing": np.isnan(amounts[-1][:, ~future]).any(axis=1),
        "A premium is zero or negative": (premiums <= 0).any(axis=1),
        "A cumulative payment is negative": (known < 0).any(axis=(1, 2)),
        f"Under {least_paid:,.10g} paid in all": latest.sum(axis=1) < least_paid,
        "The line's premiums break": broken,
    }
    reasons = np.select(list(rules.values()), list(rules), "")

    cases, left_out = {}, list[tuple[Hashable, ...]]()
    # Moving a progress bar takes as long as a method, so it moves about twenty times in all.
    steps = batches(len(keys), len(keys) // 20, progress)
    for k in (k for batch in steps for k in range(batch.start, batch.stop)):
        peers = (reasons == "") & (lines == lines[k]) & (np.arange(len(keys)) != k)
        if reasons[k] or not peers.any():
            left_out.append((*keys[k], str(reasons[k]) or "No other insurer gives a prior", ""))
            continue
        own = Triangle.from_cumulative(known[k], origins)
        pooled = replace(own, values=known[peers].sum(0))  # The same cells as its own.
        methods = _methods(own, premiums[k], pooled, premiums[peers].sum(0), draws, seed)
        if reported:
            methods[INCURRED] = partial(chain_ladder, own.with_cumulative(reported[0][k]))
        results, refusal = _run(methods)
        if refusal:
            left_out.append((*keys[k], *refusal))
        else:
            cases[keys[k]] = Case(paid[k], premiums[k], results)
    omitted = pd.DataFrame(left_out, columns=["line", "insurer", "reason", "message"])
    if not cases:
        raise DataError(f"No triangle can be tested: {listed(omitted['reason'].unique())}.")
    changes = [
        (*keys[k], origins[i], published[k, i], premiums[k, i])
        for k, i in np.argwhere((premiums != published) & ~np.isnan(published))
    ]
    repairs = pd.DataFrame(changes, columns=[*COLUMNS[:3], "published", "mended"])
    return BackTest(cases, omitted, repairs.set_index(list(COLUMNS[:3])))


def _methods(
    own: Triangle, premiums: Array, pooled: Triangle, pooled_premiums: Array, draws: int, seed: int
) -> Methods:
    """The methods on payments, each ready to run."""
    return {
        "Chain ladder": lambda: chain_ladder(own),
        "Bornhuetter-Ferguson": lambda: bornhuetter_ferguson(
            own, premiums * chain_ladder(pooled).completed[:, -1] / pooled_premiums
        ),
        "Cape Cod": lambda: cape_cod(own, premiums),
        "Bühlmann-Straub": lambda: buhlmann_straub(own, premiums),
        "Mack": lambda: mack(own),
        "ODP bootstrap": lambda: odp_bootstrap(own, draws, seed),
    }


def _run(methods: Methods) -> tuple[dict[str, ReserveResult], tuple[str, ...]]:
    """Every method's result, or the first refusal and its message."""
    results = {}
    with warnings.catch_warnings(action="ignore", category=ReservingWarning):  # Results hold them.
        for name, method in methods.items():
            try:
                results[name] = method()
            except DataError as problem:
                return {}, (f"{name} refuses it", str(problem))
    return results, ()


def _read(squares: pd.DataFrame, incurred: str | None) -> tuple[list[Key], list[Any], Array, Array]:
    """Labels, amounts [kind, triangle, origin, development] and premiums [triangle, origin].

    The kinds are payments and then, if asked for, incurred amounts.
    """
    if not isinstance(squares, pd.DataFrame) or squares.empty or set(COLUMNS) - set(squares):
        raise DataError(f"Give a DataFrame with rows, and the columns {', '.join(COLUMNS)}.")
    if incurred is not None and (incurred not in list(squares) or incurred in COLUMNS):
        raise DataError(
            f"`incurred` is {incurred!r}. Name a column of payments plus case estimates."
        )
    kinds = ["paid"] if incurred is None else ["paid", incurred]
    for name in (*COLUMNS[2:], *kinds[1:]):
        if not pd.api.types.is_numeric_dtype(squares[name]):
            raise DataError(f"The column {name} holds text. Give numbers.")
    labels = squares[list(COLUMNS[:4])]
    for row in labels[labels.duplicated() | labels.isna().any(axis=1)].to_numpy()[:1]:
        raise DataError(f"The row for {listed(row)} is repeated or has a blank label. Mend it.")
    cells = squares.set_index(list(COLUMNS[:4]))
    wide = cells[kinds].unstack(["origin", "development"]).sort_index()
    origins, ages = (sorted(squares[name].unique().tolist()) for name in COLUMNS[2:4])
    if len(ages) > len(origins):
        raise DataError("There are more development years than origins. Drop the last ones.")
    flat = wide.reindex(columns=pd.MultiIndex.from_product([kinds, origins, ages])).to_numpy(float)
    amounts = flat.reshape(len(wide), len(kinds), len(origins), -1).swapaxes(0, 1)
    first = cells["premium"].xs(ages[0], level="development").unstack("origin")
    premiums = first.reindex(index=wide.index, columns=origins).to_numpy(float)
    return list(wide.index), origins, amounts, premiums


def _below(gap: Any) -> Any:
    return (1 + np.sign(np.round(gap, 6))) / 2
