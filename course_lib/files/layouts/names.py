"""What a heading or a row's name says that its numbers are."""

import functools
import re

# The first that matches wins, so "premium to date" is a premium and "development factor" a factor.
_ROLES = {
    "loss_ratio": r"loss ?ratio|\b(i?elr|u?lr)\b|schadenquote",
    "premium": r"premi|\bprem\b|pr[äé]mie|prêmio|\bprim[ea]s?\b|exposure|^[gn]?[ew]p$|преми|保费",
    "prior": r"(prior|expected|initial).*(ult|loss|claims)|^(a )?priori?$|^(μ|mu)\b",
    "tail": r"^tail\b",
    "share": r"(%|percent\w*|proportion|share) (of ult|dev|paid|reported)|^(β|beta)",
    "to_ultimate": r"\bto ult|\bcdfs?\b|\bcum\w* .*(factor|ldf)|^(λ|lambda)|\batu\b",
    "link": r"age to age|year to year|\blink|\bata\b|^f̂? ?j?$",
    "factor": r"factor|\bldfs?\b|faktor|facteur|^select|average|\bavg\b|\bratios?\b|weighted",
    "ultimate": r"^ult|\bultimates?$",
    "other": r"reserve|\bibnr\b|outstanding|^(notes?|comments?|check|mean|median|min|max)\b",
    "origin": r"accident|\borigin|^([aupr]|uw)[yq]\b|underwriting|occurrence|cohort|^i\b(?! j$)"
    r"|^(policy|loss|report|acc|uw) (year|yr|quarter|month|period)|(anfall|schaden)jahr|survenance"
    r"|^(year|yr|quarter|month|period|jahr|année|año|ano|anno|jaar|år|год)s?$|^i j$",
    "calendar": r"calendar|valuation|^cy\b|(payment|paid|transaction) (year|quarter|month|date)"
    r"|^as (at|of)",
    "latest": r"latest|to date|diagonal|^current|^(total |cum\w* )?(paid|incurred|reported|claims"
    r"|loss|amount|payments)|^cumulative$",
    "development": r"\bd[eé]v|^d[yq]\b|\blag\b|delay|\bage\b|maturity|^j$|duration|wicklung",
    "total": r"total|^sum(me|a)?\b|^σ$|gesamt|^somme|totaal|итого|всего|合计|合計|^all( years)?$",
}
_PATTERNS = {name: re.compile(pattern) for name, pattern in _ROLES.items()}

BY_ORIGIN = ("premium", "loss_ratio", "prior", "latest")
FACTORS = ("factor", "link", "to_ultimate", "share", "tail")
BESIDE = (*BY_ORIGIN, *FACTORS, "ultimate", "other", "total")
"""The roles of rows and columns that stand beside a triangle and are no part of it."""


@functools.lru_cache(maxsize=4096)
def role(name: str) -> str | None:
    """The role that a name suggests, if any.

    >>> role("EarnedPremium"), role("Age-to-age factors"), role("AY \\\\ DY"), role("Motor")
    ('premium', 'link', 'origin', None)
    """
    if name.startswith("=") or len(name) > 80:
        return None
    words = " ".join(re.findall(r"[^\W_]+|%", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))).lower()
    return next((found for found, pattern in _PATTERNS.items() if pattern.search(words)), None)


def period_named(name: str) -> str | None:
    """The one period that a name mentions, as "Age in months" does."""
    patterns = {
        "half-year": r"half",
        "year": r"(?<!half.)(?:year|\byrs?\b|\d ?y(?:rs?)?\b)",
        "quarter": r"quarter|qtr|^q ?\d+$",
        "month": r"month|mths?\b|\bmos?\b|\d ?m(?:os?)?\b|^m ?\d+$|monat|mois|meses",
    }
    found = [period for period, pattern in patterns.items() if re.search(pattern, name.lower())]
    return found[0] if len(found) == 1 else None
