"""`solve` on a claims file: triangles for a triangle method, or a claim-level answer."""

import argparse
import re
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from course_lib.apps.command.claims_file import FLAGS, headings_of, read_records
from course_lib.apps.command.progress import terminal_bar
from course_lib.apps.options import flag_of, with_flags
from course_lib.claims.records import ClaimRecords
from course_lib.core.errors import DataError, ReservingWarning, listed
from course_lib.core.markup import formatted, table
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.lessons.catalogue import CLAIM_METHODS, METHODS, SETTINGS, method_name
from course_lib.lessons.kit.lesson import ClaimMethod, Method
from course_lib.lessons.kit.settings import DISCOUNT, PRIOR, Setting, amounts

_PAYMENTS = ("cash_flows", "rate", "timing")
_STILL_MOVING = 0.05
_SETTINGS = SETTINGS | {s.name: s for method in CLAIM_METHODS.values() for s in method.takes}
_OWN: dict[str, dict[str, Any]] = {
    "basis": {"choices": ["paid", "incurred"], "help": "payments alone, or with case estimates"},
    "exposure": {"help": "one for each origin, oldest first, for a claim-level method"},
    **{
        name: {"choices": setting.choices or None, "help": setting.help}
        for name, setting in _SETTINGS.items()
        if name not in SETTINGS
    },
    "day_first": {"action": argparse.BooleanOptionalAction, "help": "01/02/2020 is 1 February"},
}


@dataclass(frozen=True)
class ClaimTriangles:
    """What a triangle method needs from a claims file."""

    amounts: Triangle
    counts: dict[str, Triangle]
    """The numbers of claims that the method needs, as "reported" and "settled"."""
    notes: tuple[str, ...]
    """What was read, assumed or left out. Show them all."""


def configure(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(f"a claims file, which also serves {listed(CLAIM_METHODS)}")
    for name, argument in _OWN.items():
        group.add_argument(flag_of(name), **argument)


def is_claims(content: bytes, options: argparse.Namespace) -> bool:
    """Whether the file lists single claims. If not, a flag or a method for claims is refused."""
    if headings_of(content, options):
        return True
    idle = [flag_of(name) for name in _OWN if getattr(options, name) is not None]
    if idle := idle + [name for name in CLAIM_METHODS if name == _method(options)]:
        raise DataError(
            f"A claims file is needed for {listed(idle)}: one with the columns claim_id, "
            "accident_date, report_date, transaction_date and payment."
        )
    return False


def solve_claims(
    content: bytes, options: argparse.Namespace, handled: Collection[str]
) -> ClaimTriangles | None:
    """Print the answer of a claim-level method, or give the triangles for any other.

    `handled` names the options that the caller acts on for a triangle method. Any other that is
    given, and has no effect here, is refused.
    """
    if (name := _method(options)) in CLAIM_METHODS:
        method = CLAIM_METHODS[name]
        own = [*["basis"] * method.chooses_basis, *(setting.name for setting in method.takes)]
        _refuse_idle(options, ["exposure", *own, *_PAYMENTS], f"{name} has")
        _print_answer(method, content, options)
        return None
    try:
        name = method_name(name)
    except DataError as error:
        raise DataError(f"{error} A claims file also serves: {listed(CLAIM_METHODS)}.") from None
    takes = {"basis", "development", *handled} - {"reported", "settled"}
    _refuse_idle(options, takes, f"On a claims file, {name} has")
    return _triangles(METHODS[name], content, options)


def _with_flags(message: str) -> str:
    """A claim-level method has arguments that share a name with a flag that it does not take."""
    return with_flags(message, ("decimal", "delimiter", "encoding", "sheet"))


def _triangles(method: Method, content: bytes, options: argparse.Namespace) -> ClaimTriangles:
    period, basis = options.period or "year", options.basis or "paid"
    counted = [setting.name for setting in method.needs if setting.is_triangle]
    if counted and basis != "paid":
        raise DataError(f"{method.name} works on payments. Leave out --basis.")
    with _noted() as notes:
        records, read = read_records(content, options, needs_reports=bool(counted))
        notes += [_totals(records), *read]
        if (early := records.stray_claims(period)).any():
            notes.append(
                f"Left out, to be reserved apart: claim {listed(records.rows.ids[early])}. The "
                "oldest origins hold nothing else, and would set the last factors for all the rest."
            )
            records = records.only(~early)
        notes += _unfinished(method, records, options)

        def triangle(quantity: str) -> Triangle:
            quantity = "closed" if quantity == "settled" else quantity
            return records.triangle(quantity, period, development=options.development)

        own, counts = triangle(basis), {key: triangle(key) for key in counted}
        if method.multiplies_latest and (nil := own.latest.index[own.latest == 0]).size:
            with_prior = next(name for name, other in METHODS.items() if PRIOR in other.needs)
            notes.append(
                f"Origin {listed(nil)} stands at 0, so this method gives it no reserve. If it has "
                f"claims still to pay, try {_with_a_tail()}, or {with_prior} with a prior."
            )
        if basis == "incurred":
            _refuse_payments(options)
            notes.append(f"The reserve is on top of case estimates of {_case(records):,.2f}.")
    return ClaimTriangles(own, counts, tuple(notes))


def _print_answer(method: ClaimMethod, content: bytes, options: argparse.Namespace) -> None:
    if options.timing and not options.rate:
        raise DataError("--timing needs --rate.")
    with _noted() as notes:
        records, read = read_records(content, options, needs_reports=True)
        notes += [_totals(records), *read, *_unfinished(method, records, options)]
        basis = options.basis or ("paid" if records.rows.case_estimate is None else "incurred")
        if on_top := basis in method.on_top_of_case_estimates:
            _refuse_payments(options)
        if not options.exposure and method.assumes_level_exposure:
            notes.append(
                "Every origin is given the same exposure. If it has grown, say --exposure."
            )
        result = _run(method, records, basis, options)
    on_result = [_with_flags(warning) for warning in result.warnings]
    print(*(note for note in notes if note not in on_result), "", sep="\n")
    print(shown := _with_flags(repr(result)))
    if on_top:
        case = _case(records)
        print(
            f"The reserve is on top of case estimates of {formatted(case, 2)}, so "
            f"{formatted(case + result.total_reserve, 2)} is still to be paid."
        )
    if options.rate:
        value = result.present_value(**(given := _values(options, DISCOUNT)))
        print(f"Present value at {100 * given['rate']:g}%: {formatted(value, 2)}")
    if re.search(r"`\w+`|\w=|\(\)", shown):
        name = method.name
        print(f"What is named above and has no flag is in Python: see help(course_lib.{name}).")
    if options.cash_flows:
        print("", table(result.cash_flows.to_frame(), 2, caption="Cash flows"), sep="\n")


def _run(
    method: ClaimMethod, records: ClaimRecords, basis: str, options: argparse.Namespace
) -> ReserveResult:
    exposure: Any = 1.0
    if options.exposure:
        try:
            exposure = amounts(options.exposure)
        except DataError as error:
            raise DataError(f"--exposure: {error}") from None
    return method.run(
        records,
        period=options.period or "year",
        basis=basis,
        exposure=exposure,
        progress=terminal_bar("Runs"),
        **_values(options, method.takes),
    )


@contextmanager
def _noted() -> Iterator[list[str]]:
    """A list of notes, to which the warnings are added at the end. Errors get their flags."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ReservingWarning)
        try:
            yield notes
        except DataError as error:
            message = _with_flags(str(error))
            if re.search(r"`\w+`|\w='", message):
                message += " What has no flag is an argument of the method in Python."
            raise DataError(message) from None
    notes += dict.fromkeys(_with_flags(str(warning.message)) for warning in caught)


def _refuse_idle(options: argparse.Namespace, takes: Collection[str], subject: str) -> None:
    idle = [
        flag_of(name)
        for name, value in vars(options).items()
        if name not in ("file", "run", "method", *FLAGS, *takes)
        and value is not None
        and (value is not False or name in ("header", "labels"))
    ]
    if idle:
        raise DataError(f"{subject} no use for {listed(idle)}. Leave it out.")


def _refuse_payments(options: argparse.Namespace) -> None:
    if given := [flag_of(name) for name in _PAYMENTS if getattr(options, name)]:
        raise DataError(
            f"This projects incurred amounts and not payments, so it cannot serve {listed(given)}. "
            f"Use {_with_a_tail()}, or a method on payments."
        )


def _unfinished(
    method: Method | ClaimMethod, records: ClaimRecords, options: argparse.Namespace
) -> list[str]:
    """A note if even the oldest claims are far from settled, which a triangle alone cannot show."""
    if not method.stops_at_last_column or options.tail:
        return []
    rows = records.rows
    oldest = rows.accident <= np.sort(rows.accident)[len(rows.ids) // 10]
    case = (
        0 if rows.case_estimate is None else records.rows.latest(rows.case_estimate)[oldest].sum()
    )
    payments = rows.payment * oldest[rows.claim]
    moving = case + payments[rows.date > records.valuation - np.timedelta64(365, "D")].sum()
    if not 0 < _STILL_MOVING * (cost := case + payments.sum()) < moving:
        return []
    takes_tail = any(setting.name == "tail" for setting in method.takes)
    return [
        f"Even the oldest tenth of the claims is not settled: {moving / cost:.0%} of its cost is "
        "outstanding or was paid in the last year. Nothing is projected past the oldest origin's "
        f"age, so the reserve may be too low. Try {'--tail, or ' * takes_tail}{_with_a_tail()}, "
        "which fits a tail."
    ]


def _totals(records: ClaimRecords) -> str:
    claims, paid = len(records.rows.ids), records.rows.payment.sum()
    return f"At {records.valuation}: {claims:,} claims, on which {paid:,.2f} has been paid."


def _case(records: ClaimRecords) -> float:
    return float(records.rows.latest(records.rows.case_estimate).sum())


def _values(options: argparse.Namespace, settings: Iterable[Setting]) -> dict[str, Any]:
    """The value of each of these settings whose flag was given."""
    return {s.name: s.value(text) for s in settings if (text := getattr(options, s.name))}


def _with_a_tail() -> str:
    """The flag for a claim-level method that projects payments, and past the oldest origin."""
    able = (name for name, method in CLAIM_METHODS.items() if not method.stops_at_last_column)
    return f"--method {' or '.join(able)}"


def _method(options: argparse.Namespace) -> str:
    return re.sub("[- ]", "_", options.method.strip().lower())
