"""Every method against the truth, over enough portfolios to tell bias from luck."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import is_list, number, whole_number
from course_lib.core.draws import DrawnTotals, Progress, generator
from course_lib.core.errors import DataError, ReservingWarning
from course_lib.core.markup import Displayed, Html, notice, paragraph, table
from course_lib.core.result import ReserveResult
from course_lib.simulate.cores import share_out
from course_lib.simulate.lab_methods import (
    SLOW,
    TOLD_THE_PRIOR,
    Method,
    named_methods,
    quick_methods,
)
from course_lib.simulate.lab_portfolio import SWITCHES, LabPortfolio, lab_portfolio, read_switches

MATERIAL, SURE = 5.0, 3.0
"""A method fails if its bias is this many per cent, and this many Monte Carlo errors, or more."""


@dataclass(frozen=True, eq=False, repr=False)
class Laboratory(Displayed):
    """The results by method and scenario. Errors are per cent of the mean true reserve.

    A figure is NaN where a method refused too many portfolios to give one: see `counts`.

    Attributes
    ----------
    bias : DataFrame
        The mean of estimate less truth. Above zero is too much reserve.
    monte_carlo_error : DataFrame
        The standard error of `bias`: what is left of luck after averaging.
    rmse : DataFrame
        The root mean squared error: the size of a typical miss, bias included.
    coverage : DataFrame
        The per cent of truths within 1.645 standard errors, for the methods that give one.
    verdicts : DataFrame
        "holds" for a bias under 5%. A larger one is "too high" or "too low" if it is at least three
        Monte Carlo errors, and otherwise "unclear".
    counts : DataFrame
        How many portfolios each method was given, how many it refused, and warned of.
    runs : DataFrame
        A row for each scenario, portfolio and method, with any refusal or warning.
    """

    _runs: pd.DataFrame

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each scenario, portfolio and method, with any refusal or warning."""
        return self._runs.copy()

    @property
    def bias(self) -> pd.DataFrame:
        """The mean of estimate less truth. Above zero is too much reserve."""
        return self._by_method(self._errors, "mean")

    @property
    def monte_carlo_error(self) -> pd.DataFrame:
        """The standard error of `bias`: what is left of luck after averaging."""
        return self._by_method(self._errors, "sem")

    @property
    def rmse(self) -> pd.DataFrame:
        """The root mean squared error: the size of a typical miss, bias included."""
        return self._by_method(self._errors**2, "mean") ** 0.5

    @property
    def coverage(self) -> pd.DataFrame:
        """The per cent of truths within 1.645 standard errors, for the methods that give one."""
        runs = self._runs
        reach = NormalDist().inv_cdf(0.95) * runs["standard error"]
        held = 100.0 * ((runs["estimate"] - runs["truth"]).abs() <= reach)
        return self._by_method(held.where(reach.notna()), "mean").dropna(how="all")

    @property
    def counts(self) -> pd.DataFrame:
        """How many portfolios each method was given, how many it refused, and warned of."""
        runs = self._runs
        flags = {"given": True, "refused": runs["refusal"] != "", "warned": runs["warning"] != ""}
        return pd.DataFrame(flags).groupby(runs["method"], sort=False).sum()

    @property
    def verdicts(self) -> pd.DataFrame:
        """One of "too high", "too low", "holds" (a bias under 5%) and "unclear" (maybe luck)."""
        bias, error = self.bias, self.monte_carlo_error
        size, sure = bias.abs(), bias.abs() >= SURE * error
        cases = [error.isna(), size < MATERIAL, sure & (bias > 0), sure & (bias < 0)]
        words = np.select(cases, ["unclear", "holds", "too high", "too low"], "unclear")
        return pd.DataFrame(words, bias.index, bias.columns)

    @property
    def _errors(self) -> pd.Series:
        runs = self._runs
        truth = runs["truth"].where(runs["estimate"].notna())
        scale = truth.groupby([runs["method"], runs["scenario"]]).transform("mean")
        return 100 * (runs["estimate"] - truth) / scale

    def _by_method(self, values: pd.Series, statistic: str) -> pd.DataFrame:
        method, scenario = self._runs["method"], self._runs["scenario"]
        frame = values.groupby([method, scenario]).agg(statistic).unstack()
        return frame.loc[method.unique(), scenario.unique()].rename_axis(columns=None)

    def render(self) -> Html:
        bias, counts = self.bias, self.counts
        cells = bias.map("{:+z.1f}".format) + self.monte_carlo_error.map(" ± {:.1f}".format)
        cells = cells.where(self.monte_carlo_error.notna(), "too few")
        cells.insert(0, "portfolios", counts["given"] // bias.shape[1])
        fails = self.verdicts.isin(["too high", "too low"]).to_numpy()
        shown = table(
            cells,
            0,
            caption="Bias ± Monte Carlo error, per cent of the true reserve. Failures are marked",
            marks={"focus": np.pad(fails, [(0, 0), (1, 0)])},
        )
        refused = self._runs[self._runs["refusal"] != ""]
        for (method, scenario), rows in refused.groupby(["method", "scenario"], sort=False):
            shown += notice(
                f"{method} refused {len(rows)} of {cells.loc[method, 'portfolios']} portfolios "
                f"({scenario}), which its figures leave out. {rows['refusal'].iloc[0]}"
            )
        return shown + paragraph("No method refused a portfolio.") if refused.empty else shown


def laboratory(
    replications: int = 40,
    seed: int = 0,
    *,
    slow_replications: int = 10,
    scenarios: Iterable[str | Iterable[str]] = ((), *SWITCHES),
    methods: Mapping[str, Method] | Iterable[str] | None = None,
    strict: bool = False,
    cores: int = 1,
    progress: Progress = None,
) -> Laboratory:
    """Run the methods on portfolios from `lab_portfolio`, and compare them with the truth.

    Parameters
    ----------
    replications : int, default 40
        The number of portfolios in each scenario, at least 2.
    seed : int, default 0
        The same seed and arguments give the same draws.
    slow_replications : int, default 10
        How many of those the slow methods see: M, M1, M2, Larsen and Neuhaus on incurred amounts.
    scenarios : list, optional
        Each is a switch of `lab_portfolio` or a list of them, and the empty list is "steady". By
        default, the steady one and each switch alone.
    methods : dict or list of str, optional
        Your own functions by name, in place of the workbook's methods. Each takes a portfolio, and
        gives a result, a total reserve, or a pair of a total reserve and its standard error. A
        `DataError` from one counts as a refusal. Or a list of the workbook's methods, by the names
        of their rows, each of which then sees every portfolio. Five run only when so named:
        "Berquist-Sherman case", "Berquist-Sherman settlement, linear", "Berquist-Sherman both,
        linear", and those two with "exponential". Their trend is the average past rise in prices.
    strict : bool, default False
        The row "Neuhaus, paid" takes its severities from the case estimates. If True, "Neuhaus,
        payments only" takes its place, and is given records that have none.
    cores : int, default 1
        The most processes to share the portfolios among. The results are the same. Your own
        functions always run in this process.
    progress : callable, optional
        Told how many are done and how many there are, after each batch. See `progress_bar`.

    Returns
    -------
    Laboratory
        With ``.bias``, ``.rmse``, ``.coverage`` and ``.verdicts`` by method and scenario.

    Examples
    --------
    >>> methods = {"cautious": lambda portfolio: 1.5 * portfolio.paid.latest.sum()}
    >>> laboratory(3, scenarios=[[]], methods=methods).verdicts.loc["cautious", "steady"]
    'too high'
    """
    replications = whole_number(replications, "The number of replications", least=2)
    slow = whole_number(slow_replications, "slow_replications")
    chosen = [read_switches(s) for s in (scenarios if is_list(scenarios) else [str(scenarios)])]
    named = {" + ".join(switches) or "steady": switches for switches in chosen}
    if not named:
        raise DataError("Give at least one scenario. The steady one alone is scenarios=[[]].")
    own, names = None, None
    if isinstance(methods, Mapping):
        own = methods if all(map(callable, methods.values())) else None
    elif methods is not None:
        names = list(named_methods(methods if is_list(methods) else [str(methods)]))
    if methods is not None and not (own or names):
        raise DataError(
            "Give `methods` as a dict from names to functions of a portfolio, or a list of names."
        )
    cores = whole_number(cores, "The number of cores", least=1)

    seeds = generator(seed).randint(2**31 - 1, size=replications).tolist()
    tasks = [
        partial(_replication, seeds[k], named, own, names, strict, with_slow=k < slow)
        for k in range(replications)
    ]
    answers = share_out(tasks, 1 if own else cores, progress)
    return Laboratory(pd.DataFrame([row for rows in answers for row in rows]))


def _replication(
    seed: int,
    scenarios: Mapping[str, tuple[str, ...]],
    methods: Mapping[str, Method] | None,
    names: list[str] | None,
    strict: bool,
    *,
    with_slow: bool,
) -> list[dict[str, Any]]:
    """A row for each method on this seed's portfolio, in each scenario."""
    usual = quick_methods(strict) | (SLOW if with_slow else {})
    to_run = methods or (named_methods(names) if names else usual)
    earlier: dict[frozenset[str], dict[str, dict[str, Any]]] = {}
    rows = []
    for scenario, switches in scenarios.items():
        portfolio = lab_portfolio(seed, switches=switches)
        facts = {"scenario": scenario, "seed": seed, "truth": portfolio.true_reserve}
        # A wrong prior changes no claim, so the workbook's methods that are not told the prior
        # need not work the same answer out twice. A user's method may read anything.
        answers = earlier.setdefault(frozenset(switches) - {"wrong prior"}, {})
        due = {
            name: method
            for name, method in to_run.items()
            if methods or name in TOLD_THE_PRIOR or name not in answers
        }
        answers |= {row["method"]: row for row in attempts(portfolio, due)}
        rows += [facts | row for row in answers.values()]
    return rows


def attempts(portfolio: LabPortfolio, methods: Mapping[str, Method]) -> list[dict[str, Any]]:
    """Each method's estimate and standard error, or its refusal, and its warnings."""
    rows = []
    for name, method in methods.items():
        estimate, error, refusal = np.nan, np.nan, ""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ReservingWarning)
            try:
                estimate, error = _read_answer(method(portfolio))
            except DataError as problem:
                refusal = str(problem) or "No reason was given."
        said = " ".join(str(warning.message) for warning in caught)
        answer = {"estimate": estimate, "standard error": error}
        rows.append({"method": name, **answer, "refusal": refusal, "warning": said})
    return rows


def _read_answer(answer: Any) -> tuple[float, float]:
    if isinstance(answer, ReserveResult | DrawnTotals):
        return answer.total_reserve, getattr(answer, "total_standard_error", np.nan)
    if isinstance(answer, tuple) and len(answer) == 2:
        return number(answer[0], "The reserve"), number(answer[1], "The standard error")
    return number(answer, "The reserve"), np.nan
