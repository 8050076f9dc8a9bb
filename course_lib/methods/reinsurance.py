"""Gross, ceded and net claims under excess of loss, quota share and stop-loss reinsurance."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import pandas as pd

from course_lib.core.errors import DataError, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Selection
from course_lib.methods.steps.columns import ALL_YEARS, years_of
from course_lib.methods.steps.large_claims import MEASURES, read_large_claims, with_excess
from course_lib.methods.steps.treaties import KEYS, Treaties


def net_of_reinsurance(
    gross: Any = None,
    *,
    ceded: Any = None,
    net: Any = None,
    large_claims: Any = None,
    retention: Any = None,
    limit: Any = None,
    quota_share: Any = None,
    stop_loss: Any = None,
    stop_loss_limit: float | None = None,
    together: Iterable[Hashable] = (),
    factors: Selection = None,
    tail: float = 1.0,
    net_factors: Selection = None,
    net_tail: float | None = None,
    average: str = "volume",
    latest: int | None = None,
    round_factors: int | None = None,
) -> ExhibitResult:
    """Take paid, reported and ultimate claims from gross to net, and find the IBNR and unpaid.

    The treaties apply in this order: excess of loss, quota share, stop-loss.

    Parameters
    ----------
    gross : DataFrame or dict, optional
        Any of "paid", "reported" and "ultimate", each a Series, dict or list by origin. In place
        of the ultimate, give factors to ultimate by origin as "reported_cdf" or "paid_cdf", or
        give a Triangle of reported or paid claims to develop. Reported claims are preferred.
    ceded, net : DataFrame or dict, optional
        The same, for what is ceded or kept before any `quota_share` and `stop_loss`. From gross
        and ceded triangles, the net one is developed.
    large_claims : DataFrame or dict, optional
        In place of `ceded`: a row for each occurrence, with its "origin" and any of "paid",
        "reported" and "ultimate". With no `gross`, these are all the claims.
    retention, limit : float, Series, dict or list, optional
        Each of the large claims cedes what is above the retention, up to the limit.
    quota_share : float, Series, dict or list, optional
        The share that is ceded, such as 0.3.
    stop_loss : float, Series, dict or list, optional
        The most that the insurer keeps of an origin's total. An origin left out has no such cover.
    stop_loss_limit : float, optional
        The most that each stop-loss pays.
    together : list, optional
        Origins that share one stop-loss. They become one row.
    factors, tail : optional
        As in `chain_ladder`, for a gross triangle.
    net_factors, net_tail : optional
        The same for a net triangle, whose tail is by default the gross one.
    average, latest, round_factors : optional
        As in `chain_ladder`, for both.

    Returns
    -------
    ExhibitResult
        Its `ultimate` is net, and its `reserve` is the net unpaid claims. As far as the data go,
        its exhibit has "ibnr", "net_paid" and "net_reported", and ``gross_`` and ``ceded_``
        before each of "paid", "reported", "ultimate", "ibnr" and "unpaid".

    Examples
    --------
    >>> gross = {"paid": [600, 200], "reported": [900, 500], "ultimate": [1200, 1000]}
    >>> result = net_of_reinsurance(gross, quota_share=0.25, stop_loss=800)
    >>> result.exhibit["ibnr"].tolist(), result.reserve.tolist()
    ([125.0, 375.0], [350.0, 600.0])
    """
    data = _columns("gross", gross) | _columns("ceded", ceded) | _columns("net", net)
    claims = read_large_claims(large_claims, retention, limit, data)
    if not data and not claims:
        raise DataError("Give gross or net claims: paid, reported or ultimate.")
    years = years_of(*(v for v in data.values() if isinstance(v, Triangle)), *data.values())
    if not data or (claims and years == (ALL_YEARS,)):
        years = tuple(sorted(set(claims["origin"]), key=str))
    work = Treaties(Exhibit("Reinsurance", years), years, data)
    work.is_given = any(not name.startswith("gross") for name in data if name.endswith(MEASURES))
    options = {"average": average, "latest": latest, "round_factors": round_factors}
    work.triangles(options, factors, tail, net_factors, net_tail)
    if claims:
        work.exhibit, work.claim_years = with_excess(
            work.exhibit, years, claims, retention, limit, work.notes
        )
    work.terms(quota_share, stop_loss, stop_loss_limit, together)
    # A quota share that the reported triangles reveal applies to paid claims too.
    for measure in ("reported", "paid", "ultimate"):
        work.through_treaties(measure)
    exhibit = work.reserves()
    return ExhibitResult(exhibit=exhibit, warnings=warn_of(work.notes))


def _columns(side: str, table: Any) -> dict[str, Any]:
    """A table's columns under such names as "gross_paid"."""
    if table is None:
        return {}
    if not isinstance(table, pd.DataFrame | Mapping) or any(key not in KEYS for key in table):
        raise DataError(f"Give `{side}` as a dict or DataFrame with some of: {', '.join(KEYS)}.")
    return {f"{side}_{key}": table[key] for key in KEYS if table.get(key) is not None}
