"""Running a method on a user's table, with the settings as they were typed."""

import math
import re
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from course_lib.apps.solved import Solved
from course_lib.core.arrays import Array, Mask, is_list
from course_lib.core.draws import Progress
from course_lib.core.errors import DataError, ReservingWarning, listed
from course_lib.core.triangle import Triangle
from course_lib.lessons.catalogue import METHODS, SETTINGS
from course_lib.lessons.kit.lesson import Method
from course_lib.lessons.kit.settings import AVERAGING, DISCOUNT, FROM_TABLE, PRIOR_OR_ITS_PARTS
from course_lib.readers.inputs import Inputs
from course_lib.readers.labels.ages import age_in, span_in
from course_lib.readers.triangle.amounts import ALL_FILLED

NameOf = Callable[[str], str]
"""Gives a setting's name as the reader sees it: a flag, or a control's label."""
_BY_ORIGIN = [setting.name for setting in PRIOR_OR_ITS_PARTS]
_IN_TABLE = {
    "factors": "factors",
    "premiums": "premium",
    "loss_ratio": "loss_ratio",
    "prior": "prior",
}


def solve(
    name: str,
    inputs: Inputs,
    texts: Mapping[str, str | None],
    read: Callable[[str], Triangle],
    name_of: NameOf,
    *,
    origin: str | None = None,
    progress: Progress = None,
) -> Solved:
    """Run a method with the settings as typed. An empty one is left to the table or the default.

    `read` reads a further triangle. A single premium or prior is for `origin`.
    """
    method = METHODS[name]
    notes: list[str] = []
    texts = {key: text for key, text in texts.items() if text and text.strip()}
    if idle := [name_of(key) for key in texts if key not in method.settings]:
        takes = ", ".join(map(name_of, method.settings)) or "no settings"
        able = [key for key, other in METHODS.items() if {*texts} <= {*other.settings}]
        takes += f". Those you gave are for the method {' or '.join(able[:3])}" if able else ""
        raise DataError(f"{method.title} has no use for {', '.join(idle)}. It takes {takes}.")
    values = {key: SETTINGS[key].value(text or "") for key, text in texts.items()}
    if "timing" in values and "rate" not in values:
        raise DataError(f"{name_of('timing')} needs {name_of('rate')}.")
    if inputs.latest_only:
        inputs = _from_latest(method, inputs, values, notes, name_of)
    elif inputs.ratios_only:
        _from_ratios(method, values, name_of)
    _fill_from_table(values, method, inputs, notes, name_of)
    _tail_from_table(values, method, inputs, notes, name_of)
    for key in [key for key in _BY_ORIGIN if isinstance(values.get(key), list) and values[key][1:]]:
        first = f"{values[key][0]:,.12g} is for origin {inputs.triangle.origins[0]}"
        notes.append(f"{SETTINGS[key].label}: read oldest first, so {first}.")
    if "exclude" in values:
        values["exclude"] = _excluded(values["exclude"], inputs, notes)

    triangle = inputs.triangle
    arguments = {key: value for key, value in values.items() if SETTINGS[key] not in DISCOUNT}
    given = _by_origin(arguments, method, inputs, origin, name_of)
    for key in [key for key in _BY_ORIGIN if isinstance(values.get(key), dict)]:
        values[key] = _each(key, values[key], triangle, origin, name_of)
    # `_by_origin` has seen to it that there is a prior, or else its parts.
    if missing := [need for need in method.needed if need not in (*arguments, "prior")]:
        faults = [inputs.faults.get(_IN_TABLE.get(need, ""), "") for need in missing]
        needs = " and ".join(map(name_of, missing))
        faults += [SETTINGS[need].if_missing for need in missing]
        raise DataError(" ".join(filter(None, [f"{method.title} needs {needs}.", *faults])))
    for key in [key for key in arguments if SETTINGS[key].is_triangle]:
        try:
            arguments[key] = _labelled_like(read(arguments[key]), triangle)
        except DataError as error:
            raise DataError(f"{SETTINGS[key].label}: {error}") from None
    arguments = {SETTINGS[key].argument or key: value for key, value in arguments.items()}
    if "draws" in method.settings:
        arguments["progress"] = progress
    try:
        with warnings.catch_warnings(action="ignore", category=ReservingWarning):
            result = method.run(triangle, **arguments)
    except DataError as error:
        raise DataError(_as_typed(str(error), triangle.shape[1] - 1, name_of)) from None
    if ALL_FILLED in inputs.warnings and not method.is_test and not result.future.any():
        raise DataError(ALL_FILLED)
    return Solved(method, inputs, values, result, notes, None if given.all() else given)


def _as_typed(message: str, count: int, name_of: NameOf) -> str:
    """A method's advice on its `count` factors as it would be typed, and not as Python."""

    def typed(found: re.Match[str]) -> str:
        factors = ("1.05" if j == int(found[1]) else "?" for j in range(count))
        return f"{name_of('factors')}, such as {','.join(factors)}"

    return re.sub(r"factors=\{(\d+): \.\.\.\}", typed, message).replace("Use None for", "Use ? for")


def _from_latest(
    method: Method, inputs: Inputs, values: dict[str, Any], notes: list[str], name_of: NameOf
) -> Inputs:
    """The latest amounts with the factors that are to be used, which `values` then holds."""
    if not method.from_latest:
        able = ", ".join(other.title for other in METHODS.values() if other.from_latest)
        raise DataError(f"{method.title} needs a whole triangle. Without one, choose from: {able}.")
    if idle := [setting.name for setting in AVERAGING if setting.name in values]:
        raise DataError(f"{name_of(idle[0])} needs a whole triangle of link ratios.")
    if isinstance(typed := values.get("factors"), list):
        if None in typed:
            raise DataError(f"With no triangle, no factor can be estimated. Give all {len(typed)}.")
        if inputs.pattern:
            notes.append(f"{inputs.names['factors']} in the table is not used.")
        notes.append(
            f"{SETTINGS['factors'].label} are age to age, from the youngest age. Factors to "
            'ultimate go in the table, in a row named "CDF".'
        )
        inputs = inputs.with_factors(typed)
        values["factors"] = inputs.pattern
    elif inputs.pattern:
        values["factors"] = FROM_TABLE
    elif method.needs_factors or "rate" in values:
        raise DataError(
            "The table has latest amounts, but no triangle and no factors. Set "
            f"{name_of('factors')} to the age-to-age factors, or add a row such as "
            '"Factors, 1.5, 1.2".'
            + _or_unused(inputs, "age to age, to ultimate, share developed or share to come")
        )
    return inputs


def _from_ratios(method: Method, values: dict[str, Any], name_of: NameOf) -> None:
    more = "Add a column of latest amounts, headed Latest, with a row for the youngest origin too."
    if not (method.from_link_ratios or method.is_test):
        raise DataError(f"{method.title} needs amounts, not link ratios alone. {more}")
    if "rate" in values:
        raise DataError(f"{name_of('rate')} needs amounts, not link ratios alone. {more}")
    if not method.is_test and values.setdefault("average", "simple") in ("volume", "regression"):
        raise DataError(
            f"The {values['average']} average needs amounts. Set {name_of('average')} to simple, "
            f"medial or geometric. Or: {more}"
        )


def _fill_from_table(
    values: dict[str, Any], method: Method, inputs: Inputs, notes: list[str], name_of: NameOf
) -> None:
    """What a method needs comes from the table unasked. What would only change it does not."""
    found = {
        "factors": inputs.pattern,
        "premiums": inputs.premiums,
        "loss_ratio": inputs.loss_ratios,
        "prior": inputs.prior,
    }
    found |= {key: [inputs.lone[kind]] for key, kind in _IN_TABLE.items() if kind in inputs.lone}
    needed = method.needed
    if "prior" in needed and "prior" not in values:
        from_premiums = found["prior"] is None or {"premiums", "loss_ratio"} & set(values)
        needed = ["premiums", "loss_ratio"] if from_premiums else ["prior"]
    for key, value in found.items():
        typed, name = values.get(key), inputs.names.get(_IN_TABLE[key], "")
        asked = isinstance(typed, str) and typed == FROM_TABLE
        if asked and value is None:
            fault = inputs.faults.get(_IN_TABLE[key], f"Type them into {name_of(key)}.")
            raise DataError(f"The table has no {key} to use. {fault}")
        if value is None or typed is value:
            continue
        if asked or (typed is None and key in needed):
            values[key] = value
            notes.append(f"{SETTINGS[key].label}: from the table, {name}.")
        elif typed is None and key in method.optional:
            notes.append(
                f'The {key} in the table are not used. For them, set {name_of(key)} to "table".'
            )
        elif key in method.settings or key == "factors":
            notes.append(f"{name} in the table is not used.")
    to_ultimate = inputs.given_to_ultimate and values.get("factors") is inputs.pattern
    if to_ultimate and method.fits_tail:
        raise DataError(
            "The table's factors are to ultimate, so they have their tail already. To fit one, "
            "give the age-to-age factors."
        )
    if to_ultimate and "round_factors" in values:
        raise DataError(
            f"The table's factors are to ultimate, and are used as they stand. Leave out "
            f"{name_of('round_factors')}."
        )


def _tail_from_table(
    values: dict[str, Any], method: Method, inputs: Inputs, notes: list[str], name_of: NameOf
) -> None:
    if (tail := inputs.lone.get("tail")) is None:
        return
    if "tail" in method.optional and "tail" not in values:
        values["tail"] = tail
        notes.append(
            f"Tail factor: {tail:.6g}, from the table, {inputs.names['tail']}. For none, set "
            f"{name_of('tail')} to 1."
        )
    else:
        notes.append(f"The tail factor in the table, {tail:.6g}, is not used.")


def _or_unused(inputs: Inputs, roles: str) -> str:
    """How to bring in a list that the reader did not know by its name."""
    if not inputs.unused:
        return ""
    settings = ", or ".join(inputs.unused[:3])
    return f" If the table has them under another name, {settings}, where ROLE is {roles}."


def _excluded(links: list[tuple[str, str]], inputs: Inputs, notes: list[str]) -> list[Any]:
    """Each link as (origin, j), from its number or from the file's headings, which name it."""
    triangle, found, names = inputs.triangle, [], []
    for origin, step in links:
        i = triangle.row_of(origin)
        columns = np.flatnonzero(triangle.links[i]).tolist()
        ends = {j: (inputs.heading(i, j), inputs.heading(i, j + 1)) for j in columns}
        ages = {j: tuple(map(age_in, pair)) for j, pair in ends.items()}
        matches = [j for j in columns if step == str(j)]
        matches += [j for j in columns if span_in(step) == ages[j] or step == "-".join(ends[j])]
        if not span_in(step):
            matches += [j for j in columns if step in (ends[j][0], f"{ages[j][0] or 0:g}")]
        if not matches:
            own = listed(f"{origin}:{a}-{b}" for a, b in ends.values()) or "none"
            raise DataError(f"Origin {origin} has no link ratio {step} to exclude. It has: {own}.")
        j = matches[0]
        for other in set(matches) - {j}:
            notes.append(
                f"{origin}:{step} counts the columns from 0. For the link ratio from the column "
                f'headed "{step}", write {origin}:{"-".join(ends[other])}.'
            )
        found.append((origin, j))
        ratio = "" if np.isnan(value := triangle.ratios[i, j]) else f", {value:.4f}"
        names.append(f'origin {origin} from "{ends[j][0]}" to "{ends[j][1]}"{ratio}')
    notes.append(f"Link ratios left out: {'; '.join(names)}.")
    return found


def _by_origin(
    arguments: dict[str, Any], method: Method, inputs: Inputs, origin: str | None, name_of: NameOf
) -> Mask:
    """Turn premiums, loss ratios and priors into arrays, and say which origins have them all.

    The others get a stand-in, so that the method can run. Nothing that follows from it is shown.
    """
    triangle = inputs.triangle
    keys = [key for key in _BY_ORIGIN if key in arguments]
    if "prior" in method.needed and keys not in (["prior"], ["premiums", "loss_ratio"]):
        faults = [inputs.faults[kind] for kind in inputs.faults if kind != "factors"]
        raise DataError(
            f"{method.title} needs either {name_of('premiums')} and {name_of('loss_ratio')}, or "
            f"{name_of('prior')}. "
            + (" ".join(faults) or "Premiums and loss ratios can also be columns of the table.")
            + _or_unused(inputs, "premium, loss ratio or prior")
        )
    arrays = {key: _each(key, arguments[key], triangle, origin, name_of) for key in keys}
    given = ~np.isnan(sum(arrays.values(), np.zeros(triangle.shape[0])))
    pooled = "prior" not in method.needed and "loss_ratio" not in method.needed
    if not given.all() and (pooled or not given.any()):
        absent = listed(np.array(triangle.origins, dtype=object)[~given])
        names = " and ".join(SETTINGS[key].label.lower() for key in keys)
        raise DataError(f"{method.title} needs the {names} of origin {absent} too. Add them.")
    for key, array in arrays.items():
        if key == "loss_ratio" and given.all() and not is_list(arguments[key]):
            continue  # One for all stays one figure.
        stand_in = 1 if key == "loss_ratio" else np.maximum(triangle.diagonal, 1)
        arguments[key] = np.where(given, array, stand_in)
    return given


def _each(key: str, value: Any, triangle: Triangle, origin: str | None, name_of: NameOf) -> Array:
    """A number for each origin, and NaN for one that is given none."""
    count = triangle.shape[0]
    if isinstance(value, pd.Series):
        return value.to_numpy(dtype=float)
    if not is_list(value):
        return np.full(count, value)
    if isinstance(value, list) and len(value) == count:
        return np.array(value)
    if isinstance(value, list) and len(value) == 1 and origin:
        value = {origin: value[0]}
    if isinstance(value, list):
        one = f"{triangle.origins[-1]}:{value[-1]:.12g}"
        raise DataError(
            f"The triangle has {count} origins, but {SETTINGS[key].label.lower()} are given for "
            f"{len(value)}. Give one for each origin, oldest first."
            + (
                f" For some alone, set {name_of(key)} with their origins, as {one}."
                * (key != "loss_ratio")
            )
        )
    array = np.full(count, math.nan)
    array[[triangle.row_of(label) for label in value]] = list(value.values())
    return array


def _labelled_like(counts: Triangle, paid: Triangle) -> Triangle:
    """Claim numbers pasted without labels take those of the amounts."""
    if counts.shape != paid.shape or counts.origins != tuple(range(counts.shape[0])):
        return counts
    return paid.with_cumulative(counts.values)
