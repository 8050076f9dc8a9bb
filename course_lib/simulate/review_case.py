"""The reserve review's codes, and the insurer that each one stands for.

A released code must always give the same insurer. To deal other insurers, add a version.
"""

import hashlib
import re

from course_lib.core.draws import generator
from course_lib.core.errors import DataError
from course_lib.simulate.insurer import Insurer, simulate_insurer

PREFIX = "RR1"
# No vowels, 0 or 1. There are 29, a prime, so the check character catches any one wrong
# character, and any two that change places.
ALPHABET = "23456789BCDFGHJKLMNPQRSTVWXYZ"
LENGTH = 4
CASES = len(ALPHABET) ** LENGTH

# The ranges of size that stand out from the noise, for each way in which a change is dealt.
SIZES = {
    "case_strength": ((0.25, 0.4), (-0.35, -0.25)),
    "settlement_speed": ((0.25, 0.4), (-0.35, -0.25)),
    "small_first": ((0.4, 0.6), (-0.6, -0.4)),
    "claim_ratio": ((0.22, 0.35), (-0.3, -0.2)),
    "long_tail_mix": ((0.4, 0.55),),
    "later_accidents": ((0.18, 0.28),),
    "large_claim": ((0.2, 0.3),),
}
# Two changes of one family move the same diagnostics, and one can hide the other.
FAMILIES = (
    {"settlement_speed", "small_first", "long_tail_mix", "later_accidents"},
    {"case_strength", "large_claim"},
    {"claim_ratio", "large_claim"},
    {"claim_ratio", "long_tail_mix"},
)


def case_code(number: int) -> str:
    """The code of a case, from 0 to `CASES` − 1.

    >>> case_code(2025)
    'RR1-24FVM'
    """
    base = len(ALPHABET)
    digits = [number // base**place % base for place in reversed(range(LENGTH))]
    check = sum(weight * digit for weight, digit in enumerate(digits, 1)) % base
    return f"{PREFIX}-{''.join(ALPHABET[digit] for digit in [*digits, check])}"


def checked_code(typed: object) -> str:
    """A code as it is printed, whatever its case, spaces and dashes, or a DataError."""
    text = re.sub(r"[\s.\-‐-―−]", "", str(typed)).upper()
    if found := re.fullmatch(f"{PREFIX}([{ALPHABET}]{{{LENGTH}}}).", text):
        places = enumerate(reversed(found[1]))
        code = case_code(sum(ALPHABET.index(c) * len(ALPHABET) ** k for k, c in places))
        if code[-1] == text[-1]:
            return code
    later = re.match("RR[2-9]", text)
    raise DataError(
        f"{str(typed)[:30]!r} is not an insurer's code. Check it for a slip: a code is {PREFIX}- "
        f"and then five letters and digits, with no vowel, 0 or 1, such as {case_code(314159)}."
        + " If it is typed rightly, it needs a later release of the workbook."
        * bool(later)
    )


def case_insurer(code: str) -> Insurer:
    """The insurer of a code, with one or two changes. Similar codes have nothing in common."""
    draws = generator(int.from_bytes(hashlib.sha256(checked_code(code).encode()).digest()[:4]))
    ways = [(name, sizes) for name, ranges in SIZES.items() for sizes in ranges]
    changes = {}
    for _ in range(draws.randint(1, 3)):
        name, sizes = ways[draws.randint(len(ways))]
        changes[name] = round(draws.uniform(*sizes), 2)
        barred = {name}.union(*(family for family in FAMILIES if name in family))
        ways = [way for way in ways if way[0] not in barred]
    return simulate_insurer(draws.randint(2**31 - 1), noise=True, **changes)
