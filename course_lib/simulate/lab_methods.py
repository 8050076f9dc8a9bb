"""How each method of the workbook is run on a laboratory portfolio. None reads its future."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.larsen.model import larsen
from course_lib.claims.neuhaus.model import neuhaus
from course_lib.claims.split.ibner_ibnr import ibner_ibnr
from course_lib.claims.split.rbns_bootstrap import rbns_ibnr_bootstrap
from course_lib.claims.split.rbns_ibnr import rbns_ibnr
from course_lib.core.draws import DrawnTotals
from course_lib.methods.benktander import benktander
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
from course_lib.simulate.lab_portfolio import SETTLEMENT, YEAR_CV, LabPortfolio

Method = Callable[[LabPortfolio], Any]
"""Gives a result, a total reserve, or a total reserve and its standard error."""

MAX_DELAY = SETTLEMENT.shape[1] - 1
DRAWS, LARSEN_RUNS = 100, 10


def _volumes(p: LabPortfolio) -> pd.Series:
    return p.policies.groupby("origin")["exposure"].sum()


def _case_estimates(p: LabPortfolio) -> float:
    """Methods on incurred amounts reserve on top of these."""
    return float(p.known.triangle("case_estimate").latest.sum())


def _poisson(p: LabPortfolio) -> tuple[float, float]:
    reserve = poisson_model(p.paid).total_reserve
    return reserve, np.sqrt(reserve)


def _bootstrap(result: DrawnTotals) -> tuple[float, float]:
    return result.totals.mean(), result.total_standard_error


def _m_method(p: LabPortfolio, method: str) -> float:
    result = ibner_ibnr(p.known.cohort_triangles(), p.reported, _volumes(p), method=method)
    return result.total_reserve + _case_estimates(p)


def _larsen(p: LabPortfolio) -> float:
    result = larsen(p.known, exposure=p.policies).simulate(LARSEN_RUNS)
    return result.total_reserve + _case_estimates(p)


QUICK: dict[str, Method] = {
    "Expected loss ratio": lambda p: expected_loss_ratio(p.paid, p.premiums, p.prior / p.premiums),
    "Chain ladder": lambda p: chain_ladder(p.paid),
    "Inflation-adjusted": lambda p: inflation_adjusted_chain_ladder(p.paid, p.index),
    "Bornhuetter-Ferguson": lambda p: bornhuetter_ferguson(p.paid, p.prior),
    "Benktander": lambda p: benktander(p.paid, p.prior),
    "Cape Cod": lambda p: cape_cod(p.paid, p.premiums),
    "Bühlmann-Straub": lambda p: buhlmann_straub(p.paid, p.premiums),
    "Poisson": _poisson,
    "Poisson-gamma": lambda p: poisson_gamma(
        p.paid, p.prior, YEAR_CV, dispersion=odp(p.paid).dispersion
    ),
    "Mack": lambda p: mack(p.paid),
    "ODP": lambda p: odp(p.paid),
    "ODP bootstrap": lambda p: _bootstrap(odp_bootstrap(p.paid, DRAWS)),
    "Frequency-severity": lambda p: frequency_severity(
        p.paid, p.reported, p.known.triangle("closed")
    ),
    "RBNS and IBNR": lambda p: rbns_ibnr(p.paid, p.reported, MAX_DELAY),
    "RBNS and IBNR bootstrap": lambda p: _bootstrap(
        rbns_ibnr_bootstrap(p.paid, p.reported, MAX_DELAY, DRAWS)
    ),
    "Neuhaus, paid": lambda p: neuhaus(p.known, basis="paid", exposure=_volumes(p)),
    "Incurred chain ladder": lambda p: (
        chain_ladder(p.known.triangle("incurred")).total_reserve + _case_estimates(p)
    ),
}
# These take longest, and case estimates make them steady enough to judge on fewer portfolios.
SLOW: dict[str, Method] = {
    **{f"{name} method": partial(_m_method, method=name) for name in ("M", "M1", "M2")},
    "Neuhaus, incurred": lambda p: neuhaus(p.known, exposure=_volumes(p)),
    "Larsen": _larsen,
}
