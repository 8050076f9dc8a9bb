"""How each method of the workbook is run on a laboratory portfolio. None reads its future."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from course_lib.claims.larsen.model import larsen
from course_lib.claims.neuhaus.model import neuhaus
from course_lib.claims.split.ibner_ibnr import ibner_ibnr
from course_lib.claims.split.rbns_bootstrap import RbnsIbnrBootstrap, rbns_ibnr_bootstrap
from course_lib.core.draws import DrawnTotals
from course_lib.core.errors import DataError, ReservingWarning, warn_of
from course_lib.core.triangle import Triangle
from course_lib.methods.benktander import benktander
from course_lib.methods.berquist_sherman import (
    berquist_sherman,
    berquist_sherman_case,
    berquist_sherman_settlement,
)
from course_lib.methods.bornhuetter_ferguson import bornhuetter_ferguson
from course_lib.methods.buhlmann_straub import buhlmann_straub
from course_lib.methods.cape_cod import cape_cod
from course_lib.methods.chain_ladder import chain_ladder
from course_lib.methods.expected_loss_ratio import expected_loss_ratio
from course_lib.methods.frequency_severity import frequency_severity
from course_lib.methods.inflation import inflation_adjusted_chain_ladder
from course_lib.methods.mack import mack
from course_lib.methods.odp import odp
from course_lib.methods.odp_bootstrap import odp_bootstrap
from course_lib.methods.poisson_gamma import poisson_gamma
from course_lib.methods.poisson_model import poisson_model
from course_lib.simulate.lab_portfolio import KINDS, SETTLEMENT, YEAR_CV, LabPortfolio

Method = Callable[[LabPortfolio], Any]
"""Gives a result, a total reserve, or a total reserve and its standard error."""

MAX_DELAY = SETTLEMENT.shape[1] - 1
DRAWS, LARSEN_RUNS = 100, 10


def _poisson(p: LabPortfolio) -> tuple[float, float]:
    reserve = poisson_model(p.paid).total_reserve
    return reserve, np.sqrt(reserve)


def _bootstrap(result: DrawnTotals) -> tuple[float, float]:
    return result.totals.mean(), result.total_standard_error


def _split_chain_ladder(p: LabPortfolio) -> float:
    """A chain ladder for each kind of policy."""
    j, d, t, payment = p.tetrahedron.movements["paid"]
    kind = p.known.rows.covariates["kind"].array
    parts = (
        replace(p.tetrahedron, movements={"paid": (j, d, t, payment * (kind == k))}) for k in KINDS
    )
    return sum(chain_ladder(part.triangle("paid")).total_reserve for part in parts)


def _neuhaus_without_estimates(p: LabPortfolio) -> Any:
    """Where records have case estimates, even the paid basis takes its severities from them."""
    records = replace(p.known, rows=replace(p.known.rows, case_estimate=None))
    return neuhaus(records, exposure=p.volumes)


@lru_cache(maxsize=1)
def _rbns(p: LabPortfolio) -> RbnsIbnrBootstrap:
    """The bootstrap holds the model's fit, so one call serves both. Each row warns for itself."""
    with warnings.catch_warnings(action="ignore", category=ReservingWarning):
        return rbns_ibnr_bootstrap(p.paid, p.reported, MAX_DELAY, DRAWS)


def _warned(result: Any) -> Any:
    warn_of(result.warnings)
    return result


@lru_cache(maxsize=1)
def _cohorts(p: LabPortfolio) -> list[Triangle]:
    """The three M methods take the same ones."""
    return p.known.cohort_triangles()


def _m_method(p: LabPortfolio, method: str) -> float:
    result = ibner_ibnr(_cohorts(p), p.reported, p.volumes, method=method)
    return result.total_reserve + p.case_estimates


def _larsen(p: LabPortfolio) -> float:
    result = larsen(p.known, exposure=p.policies).simulate(LARSEN_RUNS)
    return result.total_reserve + p.case_estimates


def _trend(p: LabPortfolio) -> float:
    """The average yearly rise in prices so far."""
    years = p.paid.now
    return float(p.index.iloc[years] / p.index.iloc[0]) ** (1 / years) - 1


def _restated_case(p: LabPortfolio) -> float:
    incurred, closed = map(p.tetrahedron.triangle, ("incurred", "closed"))
    open_counts = closed.with_cumulative(p.reported.values - closed.values)
    result = berquist_sherman_case(p.paid, incurred, open_counts, _trend(p))
    return result.total_reserve + p.case_estimates


def _restated_paid(p: LabPortfolio, interpolation: str) -> Any:
    closed = p.tetrahedron.triangle("closed")
    return berquist_sherman_settlement(p.paid, closed, p.reported, interpolation=interpolation)


def _restated_both(p: LabPortfolio, interpolation: str) -> float:
    data = p.paid, p.tetrahedron.triangle("incurred"), p.tetrahedron.triangle("closed"), p.reported
    result = berquist_sherman(*data, _trend(p), interpolation=interpolation)
    return result.total_reserve + p.case_estimates


QUICK: dict[str, Method] = {
    "Expected loss ratio": lambda p: expected_loss_ratio(
        p.paid, p.premiums.tolist(), p.prior.to_numpy() / p.premiums.to_numpy()
    ),
    "Chain ladder": lambda p: chain_ladder(p.paid),
    "Split chain ladder": _split_chain_ladder,
    "Inflation-adjusted": lambda p: inflation_adjusted_chain_ladder(p.paid, p.index),
    "Bornhuetter-Ferguson": lambda p: bornhuetter_ferguson(p.paid, p.prior.tolist()),
    "Benktander": lambda p: benktander(p.paid, p.prior.tolist()),
    "Cape Cod": lambda p: cape_cod(p.paid, p.premiums.tolist()),
    "Bühlmann-Straub": lambda p: buhlmann_straub(p.paid, p.premiums.tolist()),
    "Poisson": _poisson,
    "Poisson-gamma": lambda p: poisson_gamma(
        p.paid, p.prior.tolist(), YEAR_CV, dispersion=odp(p.paid).dispersion
    ),
    "Mack": lambda p: mack(p.paid),
    "ODP": lambda p: odp(p.paid),
    "ODP bootstrap": lambda p: _bootstrap(odp_bootstrap(p.paid, DRAWS)),
    "Frequency-severity": lambda p: frequency_severity(
        p.paid, p.reported, p.tetrahedron.triangle("closed")
    ),
    "RBNS and IBNR": lambda p: _warned(_rbns(p).fit),
    "RBNS and IBNR bootstrap": lambda p: _bootstrap(_warned(_rbns(p))),
    "Neuhaus, paid": lambda p: neuhaus(p.known, basis="paid", exposure=p.volumes),
    "Incurred chain ladder": lambda p: (
        chain_ladder(p.tetrahedron.triangle("incurred")).total_reserve + p.case_estimates
    ),
}
# These take longest, and case estimates make them steady enough to judge on fewer portfolios.
SLOW: dict[str, Method] = {
    **{f"{name} method": partial(_m_method, method=name) for name in ("M", "M1", "M2")},
    "Neuhaus, incurred": lambda p: neuhaus(p.known, exposure=p.volumes),
    "Larsen": _larsen,
}
# These run only when they are named, so that chapter 15's table keeps its rows and its speed.
ON_REQUEST: dict[str, Method] = {
    "Berquist-Sherman case": _restated_case,
    **{
        f"Berquist-Sherman {name}, {how}": partial(method, interpolation=how)
        for name, method in (("settlement", _restated_paid), ("both", _restated_both))
        for how in ("exponential", "linear")
    },
}
TOLD_THE_PRIOR = ("Expected loss ratio", "Bornhuetter-Ferguson", "Benktander", "Poisson-gamma")


def quick_methods(strict: bool) -> dict[str, Method]:
    """`QUICK`, where `strict` keeps the case estimates from Neuhaus's paid basis."""
    swaps = {"Neuhaus, paid": ("Neuhaus, payments only", _neuhaus_without_estimates)}
    return dict(swaps.get(entry[0], entry) if strict else entry for entry in QUICK.items())


def named_methods(names: Iterable[str]) -> dict[str, Method]:
    """Any of the workbook's methods, in the order asked for."""
    known = QUICK | quick_methods(strict=True) | SLOW | ON_REQUEST
    for name in (names := list(names)):
        if not isinstance(name, str) or name not in known:
            raise DataError(f"There is no method {name!r}. Choose from: {'; '.join(known)}.")
    return {name: known[name] for name in names}
