"""`solve` on a claims file: triangles for a triangle method, or a claim-level answer."""

import argparse
import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

import course_lib
from course_lib.apps.command.claims_file import FLAGS, headings_of, read_records
from course_lib.apps.command.progress import terminal_bar
from course_lib.claims.records import ClaimRecords
from course_lib.core.errors import DataError, ReservingWarning, listed
from course_lib.core.markup import formatted, table
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle
from course_lib.lessons.catalogue import METHODS, method_name
from course_lib.lessons.kit.settings import SETTINGS

_PAYMENTS = ("cash_flows", "rate", "timing")
CLAIM_METHODS = {
    "neuhaus": ("basis", "exposure", *_PAYMENTS),
    "larsen": ("basis", "exposure", "draws", "seed", *_PAYMENTS),
    "ibner_ibnr": ("exposure", "weights", *_PAYMENTS),
}
"""The methods that need single claims, each with the flags that it takes."""

_COUNTS = {"frequency_severity": ("reported", "settled"), "rbns_ibnr": ("reported",)}
_STOP_AT_THE_LAST_COLUMN = {"larsen", "ibner_ibnr", *METHODS} - {
    *("rbns_ibnr", "expected_loss_ratio", "correlation_test", "calendar_year_test")
}
_STILL_MOVING = 0.05
_MULTIPLY = {  # Mack's model does too, and has a note of its own.
    *("chain_ladder", "inflation_adjusted_chain_ladder", "poisson_model", "odp", "odp_bootstrap")
}
_OWN: dict[str, dict[str, Any]] = {
    "basis": {"choices": ["paid", "incurred"], "help": "payments alone, or with case estimates"},
    "exposure": {"help": "one for each origin, oldest first, for a claim-level method"},
    "weights": {"choices": ["paper", "volume"], "help": "of the growth rates in ibner_ibnr"},
    "day_first": {"action": argparse.BooleanOptionalAction, "help": "01/02/2020 is 1 February"},
}
_AS_FLAGS = {
    r"(?:Choose one, as in|Rename one, or say which with) columns=\{'(?:payment|paid_to_date)'.*": (
        "Name the column of payments with --column."
    ),
    r"Choose one, as in columns=.*": "Rename all but one.",
    r"(?:, or say which with|, say) columns=\{'(\w+)'.*": r": head it \1.",
    "cumulative=True or cumulative=False": "--cumulative or --incremental",
    "day_first=True": "--day-first",
    "day_first=False": "--no-day-first",
    r"\b(basis|weights|counts)='(\w+)'": r"--\1 \2",
    "method='mack'": "--correlation mack",
    r"\bmax_delay\b=?(\d*)": lambda found: f"--max-delay {found[1]}".strip(),
    "`(decimal|delimiter|encoding|sheet)`": r"--\1",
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
        _refuse_idle(options, CLAIM_METHODS[name], f"{name} has")
        _print_answer(name, content, options)
        return None
    try:
        name = method_name(name)
    except DataError as error:
        raise DataError(f"{error} A claims file also serves: {listed(CLAIM_METHODS)}.") from None
    takes = {"basis", "development", *handled} - {"reported", "settled"}
    _refuse_idle(options, takes, f"On a claims file, {name} has")
    return _triangles(name, content, options)


def with_flags(message: str) -> str:
    """A message about claims, with its arguments as the command spells them.

    >>> with_flags("Try max_delay=8, or weights='volume'.")
    'Try --max-delay 8, or --weights volume.'
    """
    for argument, flag in _AS_FLAGS.items():
        message = re.sub(argument, flag, message)  # type: ignore[call-overload]
    return message


def _triangles(name: str, content: bytes, options: argparse.Namespace) -> ClaimTriangles:
    period, basis = options.period or "year", options.basis or "paid"
    if name in _COUNTS and basis != "paid":
        raise DataError(f"{name} works on payments. Leave out --basis.")
    with _noted() as notes:
        records, read = read_records(content, options, needs_reports=name in _COUNTS)
        notes += [_totals(records), *read]
        if (early := records.stray_claims(period)).any():
            notes.append(
                f"Left out, to be reserved apart: claim {listed(records.rows.ids[early])}. The "
                "oldest origins hold nothing else, and would set the last factors for all the rest."
            )
            records = records.only(~early)
        notes += _unfinished(name, records, options)

        def triangle(quantity: str) -> Triangle:
            quantity = "closed" if quantity == "settled" else quantity
            return records.triangle(quantity, period, development=options.development)

        amounts, counts = triangle(basis), {key: triangle(key) for key in _COUNTS.get(name, ())}
        if name in _MULTIPLY and (nil := amounts.latest.index[amounts.latest == 0]).size:
            notes.append(
                f"Origin {listed(nil)} stands at 0, so this method gives it no reserve. If it has "
                "claims still to pay, try --method neuhaus, or bornhuetter_ferguson with a prior."
            )
        if basis == "incurred":
            _refuse_payments(options)
            notes.append(f"The reserve is on top of case estimates of {_case(records):,.2f}.")
    return ClaimTriangles(amounts, counts, tuple(notes))


def _print_answer(name: str, content: bytes, options: argparse.Namespace) -> None:
    if options.timing and not options.rate:
        raise DataError("--timing needs --rate.")
    with _noted() as notes:
        records, read = read_records(content, options, needs_reports=True)
        notes += [_totals(records), *read, *_unfinished(name, records, options)]
        basis = options.basis or ("paid" if records.rows.case_estimate is None else "incurred")
        if on_top := name == "ibner_ibnr" or (name == "larsen" and basis == "incurred"):
            _refuse_payments(options)
        if not options.exposure and name != "larsen":
            notes.append(
                "Every origin is given the same exposure. If it has grown, say --exposure."
            )
        result = _run(name, records, basis, options)
    on_result = [with_flags(warning) for warning in result.warnings]
    print(*(note for note in notes if note not in on_result), "", sep="\n")
    print(shown := with_flags(repr(result)))
    if on_top:
        case = _case(records)
        print(
            f"The reserve is on top of case estimates of {formatted(case, 2)}, so "
            f"{formatted(case + result.total_reserve, 2)} is still to be paid."
        )
    if options.rate:
        value = result.present_value(**_values(options, rate="rate", timing="timing"))
        print(f"Present value at {100 * _value('rate', options.rate):g}%: {formatted(value, 2)}")
    if re.search(r"`\w+`|\w=|\(\)", shown):
        print(f"What is named above and has no flag is in Python: see help(course_lib.{name}).")
    if options.cash_flows:
        print("", table(result.cash_flows.to_frame(), 2, caption="Cash flows"), sep="\n")


def _run(
    name: str, records: ClaimRecords, basis: str, options: argparse.Namespace
) -> ReserveResult:
    period, exposure = options.period or "year", 1.0
    if options.exposure:
        try:
            exposure = SETTINGS["premiums"].read(options.exposure)
        except DataError as error:
            raise DataError(f"--exposure: {error}") from None
    if name == "neuhaus":
        return course_lib.neuhaus(records, period=period, basis=basis, exposure=exposure)
    if name == "larsen":
        model = course_lib.larsen(
            records, period=period, basis=basis, exposure=exposure, covariates=[]
        )
        given = _values(options, runs="draws", seed="seed")
        return model.simulate(**given, progress=terminal_bar("Runs"))
    cohorts, counts = records.cohort_triangles(period), records.triangle("reported", period)
    return course_lib.ibner_ibnr(cohorts, counts, exposure, weights=options.weights or "paper")


@contextmanager
def _noted() -> Iterator[list[str]]:
    """A list of notes, to which the warnings are added at the end. Errors get their flags."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ReservingWarning)
        try:
            yield notes
        except DataError as error:
            message = with_flags(str(error))
            if re.search(r"`\w+`|\w='", message):
                message += " What has no flag is an argument of the method in Python."
            raise DataError(message) from None
    notes += dict.fromkeys(with_flags(str(warning.message)) for warning in caught)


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
            "Use --method neuhaus, or a method on payments."
        )


def _unfinished(name: str, records: ClaimRecords, options: argparse.Namespace) -> list[str]:
    """A note if even the oldest claims are far from settled, which a triangle alone cannot show."""
    if name not in _STOP_AT_THE_LAST_COLUMN or options.tail:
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
    takes_tail = name in METHODS and "tail" in METHODS[name].takes
    return [
        f"Even the oldest tenth of the claims is not settled: {moving / cost:.0%} of its cost is "
        "outstanding or was paid in the last year. Nothing is projected past the oldest origin's "
        f"age, so the reserve may be too low. Try {'--tail, or ' * takes_tail}--method neuhaus, "
        "which fits a tail."
    ]


def _totals(records: ClaimRecords) -> str:
    claims, paid = len(records.rows.ids), records.rows.payment.sum()
    return f"At {records.valuation}: {claims:,} claims, on which {paid:,.2f} has been paid."


def _case(records: ClaimRecords) -> float:
    return float(records.rows.latest(records.rows.case_estimate).sum())


def _values(options: argparse.Namespace, **flags: str) -> dict[str, Any]:
    """For each argument whose flag was given, the flag's value."""
    texts = {argument: (name, getattr(options, name)) for argument, name in flags.items()}
    return {argument: _value(name, text) for argument, (name, text) in texts.items() if text}


def _value(name: str, text: str) -> Any:
    return SETTINGS[name].value(text)


def _method(options: argparse.Namespace) -> str:
    return re.sub("[- ]", "_", options.method.strip().lower())


def flag_of(name: str) -> str:
    """An option as the command spells it."""
    return "--" + name.replace("_", "-")
