"""Every fixed parameter of Neuhaus's model, in one checked object."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from course_lib.claims.delays import continued, padded, read_by_delay, read_shares
from course_lib.claims.neuhaus.priors import FrequencyPrior, not_negative, require_prior
from course_lib.claims.records import require_basis
from course_lib.core.arrays import Array, frozen, is_list, number
from course_lib.core.errors import DataError, listed
from course_lib.core.markup import Displayed, Html, paragraph, table


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NeuhausParameters(Displayed):
    """Every fixed parameter of Neuhaus's model.

    A pattern is a `Pattern`, or shares by delay from 0 that add to one.

    Parameters
    ----------
    prior : FrequencyPrior
        The prior of the claim frequencies.
    reporting : Pattern or list of float
        π_d, the share of claims that are reported with delay d.
    severity : float or list of float
        ξ_d, a claim's mean cost by reporting delay. The last stands for all later delays.
    cv : float or list of float
        σ_d / ξ_d, the coefficient of variation of that cost, laid out as `severity` is.
    payment : Pattern or list of float
        υ_t, the share of the cost that is paid t periods after the report.
    alpha : float
        α of the Dirichlet distribution: the larger, the closer payments keep to their pattern.
    revaluation : Pattern or list of float, optional
        ω_t, the share of the cost that enters reported incurred t periods after the report. A share
        may be negative. Only the incurred basis needs this and `eta`.
    eta : float or list of float, optional
        η_t, the variance of that change for each unit of cost. One number η stands for η times the
        size of ω_t.

    Attributes
    ----------
    prior, reporting, severity, cv, payment, alpha, revaluation, eta
        As given, with lists and patterns as read-only arrays.

    Examples
    --------
    >>> parameters = NeuhausParameters(
    ...     prior=FrequencyPrior.buhlmann_straub(100, 200),
    ...     reporting=[0.7, 0.3], severity=1000, cv=2, payment=[0.5, 0.5], alpha=4,
    ... )
    >>> parameters.replace(alpha=10).alpha
    10.0
    """

    prior: FrequencyPrior
    reporting: Any
    severity: Any
    cv: Any
    payment: Any
    alpha: float
    revaluation: Any = None
    eta: Any = None

    def __post_init__(self) -> None:
        require_prior(self.prior)
        checked: dict[str, Any] = {
            "reporting": read_shares(self.reporting, "reporting"),
            "severity": read_by_delay(self.severity, "severity", above=0),
            "cv": read_cv(self.cv),
            "payment": read_shares(self.payment, "payment"),
            "alpha": number(self.alpha, "alpha", above=0),
        }
        if (self.revaluation is None) != (self.eta is None):
            raise DataError("Give both `revaluation` and `eta`, or neither.")
        if self.revaluation is not None:
            omega = checked["revaluation"] = read_shares(
                self.revaluation, "revaluation", signed=True
            )
            read = read_by_delay if is_list(self.eta) else number
            checked["eta"] = read(self.eta, "eta", above=0)
            if is_list(self.eta) and len(checked["eta"]) != len(omega):
                raise DataError(f"Give one eta, or {len(omega)}: one for each revaluation share.")
        for name, value in checked.items():
            object.__setattr__(self, name, frozen(value) if is_list(value) else value)

    def replace(self, **changes: Any) -> Self:
        """A copy with other values for some parameters.

        Parameters
        ----------
        **changes
            The new values by name, as in ``alpha=10``.

        Returns
        -------
        NeuhausParameters
            Checked as a new one is.
        """
        names = [field.name for field in fields(self)]
        if unknown := set(changes) - set(names):
            raise DataError(f"There is no parameter {listed(unknown)}. Use: {', '.join(names)}.")
        return replace(self, **changes)

    def xi(self, delays: int) -> Array:
        """ξ_d for so many reporting delays."""
        return continued(self.severity, delays)

    def sigma2(self, delays: int) -> Array:
        """σ_d², the variance of a claim's cost, for so many reporting delays."""
        return (continued(np.atleast_1d(self.cv), delays) * self.xi(delays)) ** 2

    @property
    def eta_t(self) -> Array:
        """The paper's η ω_t is no variance where ω_t < 0, so the size of ω_t is used."""
        return self.eta if is_list(self.eta) else self.eta * np.abs(self.revaluation)

    def render(self) -> Html:
        patterns = {"reporting π": self.reporting, "payment υ": self.payment}
        if self.revaluation is not None:
            patterns["revaluation ω"] = self.revaluation
        length = max(map(len, patterns.values()))
        frame = pd.DataFrame({name: padded(p, length) for name, p in patterns.items()})
        places = dict.fromkeys(frame, 3)
        frame["severity ξ"] = self.xi(length)
        numbers = []
        for name, value in {"cv": self.cv, "α": self.alpha, "η": self.eta}.items():
            if is_list(value):
                frame[name] = (continued if name == "cv" else padded)(value, length)
            elif value is not None:
                numbers.append(f"{name} = {value:,.{0 if value >= 100 else 2}f}")
        shown = frame.head(13).rename_axis("delay")
        caption = "By delay" + (f": the first 13 of {length}" if length > 13 else "")
        scalars = self.prior.render() + paragraph(", ".join(numbers))
        return scalars + table(shown, places, caption=caption)


def read_cv(cv: Any) -> Any:
    """One coefficient of variation, or an array of them by reporting delay."""
    if not is_list(cv):
        return not_negative(cv, "The cv")
    return np.array([not_negative(value, "A cv") for value in read_by_delay(cv, "cv")])


def require_parameters(parameters: Any, basis: Any) -> NeuhausParameters:
    """`parameters` if they are NeuhausParameters that serve this basis."""
    if not isinstance(parameters, NeuhausParameters):
        raise DataError("Give `parameters` as NeuhausParameters, such as a result's `.parameters`.")
    if require_basis(basis) == "incurred" and parameters.revaluation is None:
        raise DataError("The incurred basis needs `revaluation` and `eta`. Or say basis='paid'.")
    return parameters
