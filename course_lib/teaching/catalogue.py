"""The triangle methods by name, and how to run one on a user's table."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np

import course_lib
from course_lib.core.arrays import by_origin
from course_lib.core.errors import DataError, ReservingWarning
from course_lib.core.markup import Html, formatted, notice, paragraph, suitable_decimals, table
from course_lib.core.periods import MONTHS
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.files.read import Inputs
from course_lib.methods.inflation import inflation_index
from course_lib.teaching.settings import FROM_TABLE, SETTINGS

_PATTERN = ("factors", "tail", "average", "exclude")
_PRIOR = ("premiums", "loss_ratio", "prior")
_DISCOUNT = ("rate", "timing")
_IN_WORKBOOK = (*_PATTERN, *_PRIOR, "last_sigma", *_DISCOUNT)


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
        needs = [name for need in self.needs for name in (_PRIOR if need == "prior" else [need])]
        return (*needs, *self.takes, *(() if self.is_test else _DISCOUNT))


METHODS = {
    "chain_ladder": Method("Chain ladder", (), _PATTERN, from_latest=True),
    "inflation_adjusted_chain_ladder": Method("Inflation-adjusted chain ladder", ("inflation",)),
    "expected_loss_ratio": Method("Expected loss ratio", _PRIOR[:2], from_latest=True),
    "bornhuetter_ferguson": Method("Bornhuetter-Ferguson", ("prior",), _PATTERN, from_latest=True),
    "cape_cod": Method("Cape Cod", ("premiums",), _PATTERN, from_latest=True),
    "benktander": Method("Benktander", ("prior",), _PATTERN, from_latest=True),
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


@dataclass(frozen=True)
class Solved:
    """A method's result, with the table and the settings that it came from."""

    name: str
    inputs: Inputs
    values: dict[str, Any]
    result: Any
    notes: list[str]

    @property
    def discounting(self) -> dict[str, float]:
        """The rate and the timing, if a rate was given."""
        return {name: self.values[name] for name in _DISCOUNT if name in self.values}

    def shown(self) -> Html:
        """The result, with amounts to at least two decimals, and any present value."""
        result = self.result
        notes = sum(map(paragraph, self.notes), Html("", ""))
        if not isinstance(result, ReserveResult):
            return result._display() + notes
        places = max(2, suitable_decimals(result._completed[:, -1]))
        shown = sum(map(notice, result.warnings), result._table(places))
        for line in result._display().text.splitlines()[len(shown.text.splitlines()) :]:
            shown += paragraph(line)  # What the method says under its table.
        if self.discounting:
            value = formatted(result.present_value(**self.discounting), places)
            shown += paragraph(f"Present value at {100 * self.values['rate']:g}%: {value}")
        return shown + notes

    def cash_flows(self) -> Html:
        """The payments by future period."""
        return table(self.result.cash_flows.to_frame(), 2, caption="Cash flows")

    def export(self, path: str | PathLike[str], *, overwrite: bool) -> str:
        """Save the workbook of formulas, and say what it holds."""
        from course_lib.files.excel.export import export_excel  # Only now is openpyxl needed.

        given = {name: value for name, value in self.values.items() if name in _IN_WORKBOOK}
        if "premiums" in given and "loss_ratio" not in given:
            del given["premiums"]
        with warnings.catch_warnings(action="ignore", category=ReservingWarning):
            sheets = export_excel(self.inputs, path, overwrite=overwrite, **given)
        message = f"Saved {path}, with the sheets {', '.join(sheets)}."
        if self.name not in ("chain_ladder", "bornhuetter_ferguson", "mack"):
            message += f" It has no formulas for this method, {METHODS[self.name].title}."
        if "BF" not in sheets:
            message += " A BF sheet needs premiums and a loss ratio, or prior ultimates."
        return message


def solve(
    name: str,
    inputs: Inputs,
    texts: Mapping[str, str | None],
    read: Callable[[str], Triangle],
    spell: Callable[[str], str],
) -> Solved:
    """Run a method with the settings as typed. An empty one is left to the table or the default.

    `read` reads a further triangle. `spell` gives a setting's name as the reader sees it.
    """
    method = METHODS[name]
    notes: list[str] = []
    texts = {key: text for key, text in texts.items() if text and text.strip()}
    if idle := [spell(key) for key in texts if key not in method.settings]:
        takes = ", ".join(map(spell, method.settings)) or "no settings"
        raise DataError(f"{method.title} has no use for {', '.join(idle)}. It takes {takes}.")
    if inputs.latest_only and not method.from_latest:
        able = ", ".join(other.title for other in METHODS.values() if other.from_latest)
        raise DataError(f"{method.title} needs a whole triangle. Without one, choose from: {able}.")
    values = {key: SETTINGS[key].value(text or "") for key, text in texts.items()}
    if "timing" in values and "rate" not in values:
        raise DataError(f"{spell('timing')} needs {spell('rate')}.")
    _fill_from_table(values, method, inputs, notes, spell)

    arguments = {key: value for key, value in values.items() if key not in _DISCOUNT}
    if "prior" in method.needs:
        arguments["prior"] = _prior(arguments, method, inputs.triangle, spell)
    if missing := [spell(need) for need in method.needs if need not in arguments]:
        raise DataError(f"{method.title} needs {' and '.join(missing)}.")
    for key in [key for key in arguments if SETTINGS[key].is_triangle]:
        try:
            arguments[key] = _labelled_like(read(arguments[key]), inputs.triangle)
        except DataError as error:
            raise DataError(f"{SETTINGS[key].label}: {error}") from None
    if "inflation" in arguments:
        arguments["inflation"] = _index(arguments["inflation"], inputs.triangle)
    if "correlation" in arguments:
        arguments["method"] = arguments.pop("correlation")
    needed = [arguments.pop(need) for need in method.needs]
    with warnings.catch_warnings(action="ignore", category=ReservingWarning):
        result = getattr(course_lib, name)(inputs.triangle, *needed, **arguments)
    return Solved(name, inputs, values, result, notes)


def _fill_from_table(
    values: dict[str, Any],
    method: Method,
    inputs: Inputs,
    notes: list[str],
    spell: Callable[[str], str],
) -> None:
    """What a method needs comes from the table unasked. What would only change it does not."""
    found = {
        "factors": inputs.pattern,
        "premiums": inputs.premiums,
        "loss_ratio": inputs.loss_ratios,
        "prior": inputs.prior,
    }
    needed = list(method.needs)
    if "prior" in needed and "prior" not in values:
        from_premiums = inputs.prior is None or {"premiums", "loss_ratio"} & set(values)
        needed = ["premiums", "loss_ratio"] if from_premiums else ["prior"]
    if inputs.latest_only:
        if idle := {"exclude", "average"} & set(values):
            raise DataError(f"{spell(idle.pop())} needs a whole triangle of link ratios.")
        needed.append("factors")
    for key, value in found.items():
        if values.get(key) == FROM_TABLE and value is None:
            raise DataError(f"The table has no {key}. Type them into {spell(key)}.")
        if value is None or key not in method.settings or values.get(key, FROM_TABLE) != FROM_TABLE:
            continue
        if key in values or key in needed:
            values[key] = value
            notes.append(f"{SETTINGS[key].label}: from the table.")
        elif key in method.takes:
            notes.append(
                f'The {key} in the table are not used. For them, set {spell(key)} to "table".'
            )


def _labelled_like(counts: Triangle, paid: Triangle) -> Triangle:
    """Claim numbers pasted without labels take those of the amounts."""
    if counts.shape != paid.shape or counts.origins != tuple(range(counts.shape[0])):
        return counts
    return paid.with_cumulative(counts.values)


def _prior(
    arguments: dict[str, Any], method: Method, triangle: Triangle, spell: Callable[[str], str]
) -> Any:
    premiums, loss_ratio, prior = (arguments.pop(key, None) for key in _PRIOR)
    if prior is not None and premiums is None and loss_ratio is None:
        return prior
    if prior is not None or premiums is None or loss_ratio is None:
        raise DataError(
            f"{method.title} needs either {spell('premiums')} and {spell('loss_ratio')}, or "
            f"{spell('prior')}. Premiums and loss ratios can also be columns of the table."
        )
    origins = triangle.origins
    return by_origin(premiums, origins, "premium") * by_origin(loss_ratio, origins, "loss ratio")


def _index(rates: float | list[float], triangle: Triangle) -> Any:
    """One rate is an annual one. A list has the rate from each calendar period to the next."""
    steps = int(triangle._calendar().max())
    if not isinstance(rates, list):
        growth = max(1 + rates, 0) ** (MONTHS[triangle.development] / 12)
        rates = np.full(steps, growth - 1).tolist()
    if len(rates) != steps:
        raise DataError(
            f"Inflation has {len(rates)} rates. Give one a year for all, or {steps}: the first "
            f"{triangle._now} for the past {triangle.development}s, and the rest for the future."
        )
    return inflation_index(rates)
