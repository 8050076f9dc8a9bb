"""The triangle methods by name, and the settings that each takes."""

from dataclasses import dataclass

from course_lib.core.errors import DataError

AVERAGING = ("average", "latest", "exclude")
PATTERN = ("factors", "tail", *AVERAGING, "round_factors")
PRIOR = ("premiums", "loss_ratio", "prior")
DISCOUNT = ("rate", "timing")


@dataclass(frozen=True)
class Method:
    """A method's settings. Its name in METHODS is that of its function in the library."""

    title: str
    needs: tuple[str, ...] = ()
    takes: tuple[str, ...] = ()
    from_latest: bool = False
    """Whether factors and latest amounts are enough for it."""
    is_test: bool = False

    @property
    def settings(self) -> tuple[str, ...]:
        """Every setting that has an effect on it."""
        needs = [name for need in self.needs for name in (PRIOR if need == "prior" else [need])]
        return (*needs, *self.takes, *(() if self.is_test else DISCOUNT))


METHODS = {
    "chain_ladder": Method("Chain ladder", (), PATTERN, from_latest=True),
    "inflation_adjusted_chain_ladder": Method(
        "Inflation-adjusted chain ladder", ("inflation",), ("money_of",)
    ),
    "expected_loss_ratio": Method("Expected loss ratio", PRIOR[:2], ("factors",), from_latest=True),
    "bornhuetter_ferguson": Method("Bornhuetter-Ferguson", ("prior",), PATTERN, from_latest=True),
    "cape_cod": Method("Cape Cod", ("premiums",), PATTERN, from_latest=True),
    "benktander": Method("Benktander", ("prior",), PATTERN, from_latest=True),
    "buhlmann_straub": Method("Bühlmann-Straub", (), ("premiums", "v", "a", "factors", "tail")),
    "poisson_model": Method("Poisson model"),
    "poisson_gamma": Method(
        "Poisson-gamma", ("prior", "cv"), ("dispersion", "factors", "tail"), from_latest=True
    ),
    "mack": Method("Mack", (), ("last_sigma",)),
    "odp": Method("Overdispersed Poisson"),
    "odp_bootstrap": Method("ODP bootstrap", (), ("draws", "seed")),
    "frequency_severity": Method(
        "Frequency-severity", ("reported", "settled"), ("severity", "counts")
    ),
    "rbns_ibnr": Method("RBNS and IBNR", ("reported", "max_delay")),
    "correlation_test": Method("Correlation test", (), ("correlation",), is_test=True),
    "calendar_year_test": Method("Calendar-year test", is_test=True),
}
_SHORT = {
    "cl": "chain_ladder",
    "bf": "bornhuetter_ferguson",
    "elr": "expected_loss_ratio",
    "inflation": "inflation_adjusted_chain_ladder",
    "poisson": "poisson_model",
    "bootstrap": "odp_bootstrap",
}


def method_name(text: str) -> str:
    """A key of METHODS, from a name with hyphens, capitals or in short."""
    name = text.strip().lower().replace("-", "_").replace(" ", "_").replace("ü", "u")
    if (name := _SHORT.get(name, name)) not in METHODS:
        raise DataError(f"There is no method {text!r}. Choose from: {', '.join(METHODS)}.")
    return name
