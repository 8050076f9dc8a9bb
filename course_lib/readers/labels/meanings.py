"""What a heading or a row's name says that its numbers are."""

import functools
import re

_ADJUSTS = r"trend|level|inflat|discount|interest|reform|adjust|credib|growth|change|index"
_SHARE = r"(%|percent\w*|pct|proportion|share|fraction)"
_CDF = r"(cdf|ldf|f|λ|lambda)"

# The first that matches wins, so "premium to date" is a premium and "development factor" a factor.
_MEANINGS = [
    (
        "other",
        rf"({_ADJUSTS}).*\b(factors?|rates?|index)\b|({_ADJUSTS}|\brate)\w*( %)?$"
        r"|unearned|used up|(paid|reported|incurred|actual) (loss ratio|to prem)"
        r"|pure prem|loss ratio to date|expected (paid|reported|unpaid|unreported)",
    ),
    ("loss_ratio", r"(loss|claims?) ?ratio|\b(i?e[lc]r|i?e?u?lr|plr)\b|schadenquote"),
    (
        "premium",
        r"premi|\bprem\b|pr[äé]mie|prêmio|\bprim[ea]s?\b|exposure|преми|保费"
        r"|^(on level |ol ?)?[gn]?[ew]p$",
    ),
    (
        "unpaid_share",
        rf"{_SHARE}.* (un(paid|rep|dev)|outstanding|ibnr)|^un(paid|rep|dev)\w* {_SHARE}"
        rf"|^1 (1 {_CDF}|β|beta)\b|{_SHARE}.* (not yet|to be|to come)\b|^(ibnr|unpaid) factors?$",
    ),
    ("yearly_share", rf"^(γ|gamma)\b|^increment\w* .*({_SHARE}|pattern)|{_SHARE}.* in (the )?year"),
    (
        "share",
        rf"{_SHARE} (of (the )?(ult|total|loss|claim)|dev|paid|reported|emerged|complete)"
        rf"|^(cum\w* )?(cum\w*|paid|reported|dev\w*|emerged) {_SHARE}|^(β|beta)|^1 {_CDF}\b"
        r"|grossing up|^(completion|lag) factors?$"
        r"|^(cum\w* )?(payment|payout|dev\w*|reporting) pattern",
    ),
    ("prior", r"(prior|expected|initial).*(ult|loss|claims)|^(a )?priori?$|^(μ|mu)\b"),
    ("tail", r"^((the|a|selected|assumed|paid|reported|incurred) )?tail\b"),
    (
        "to_ultimate",
        r"\b(to|age) ult|\bc[l]?dfs?\b|\b(cum|ult)\w* .*(factor|ldf|\bdfs?\b)|^(λ|lambda)|\batu\b"
        r"|(factor|ldf)s? (cum|ult)",
    ),
    ("link", r"age to age|year to year|\blink|\bata\b|^f̂? ?(j|\d+)?$|incremental .*(factor|ldf)"),
    ("factor", r"factor|\bl?dfs?\b|faktor|facteur|^select|average|\bavg\b|\bratios?\b|weighted"),
    ("ultimate", r"^ult|\bultimates?$|^(estimated|projected) ult"),
    (
        "other",
        r"reserve|\bibnr\b|outstanding|unpaid|^(notes?|comments?|check|mean|median|min|max)\b",
    ),
    (
        "origin",
        r"^(?!(age|cum|paid|incurred|reported|claims|latest|amount|years? (since|after)))"
        r".*(accident|\borigin|underwriting|occurrence|cohort|(anfall|schaden)jahr|survenance)"
        r"|^([aoupr]|uw)[yq]s?\b|^i\b(?! j$)|^i j$"
        r"|^(policy|loss|report|acc|uw|claim) (year|yr|quarter|month|period)s?\b"
        r"|^(year|yr|quarter|month|period|jahr|année|año|ano|anno|jaar|år|год)s?$",
    ),
    (
        "calendar",
        r"calendar|valuation|^cy\b|(payment|paid|transaction) (year|quarter|month|date)"
        r"|^as (at|of)",
    ),
    ("development", r"^(latest|current) (age|dev|lag|maturity)"),
    (
        "latest",
        r"latest|to date|diagonal|^current|^(total |cum\w* |net |gross |case |actual )*(paid"
        r"|incurred|reported|claims|loss|amount|payments)|^cumulative$|^values?$",
    ),
    (
        "development",
        r"\bd[eé]v|^d[yq]\b|\blag\b|delay|\bages?\b|maturity|^j$|duration|elapsed|wicklung"
        r"|^years? (since|after)",
    ),
    ("total", r"total|^sum(me|a)?\b|^σ$|gesamt|^somme|totaal|итого|всего|合计|合計|^all( years)?$"),
]
_PATTERNS = [(meaning, re.compile(pattern)) for meaning, pattern in _MEANINGS]

# A factor is a development factor only if every word of its name allows that.
_OF_DEVELOPMENT = re.compile(
    r"(?:(?:\w*fa[ck]t(?:or|eur)\w*|d[eé]v\w*|l?dfs?|loss(?:es)?|claims?|paid|incurred|reported"
    r"|select\w*|average|avg|weighted|volume|vol|simple|straight|medial|geometric|all|years?|yrs?"
    r"|latest|last|chain|ladder|cl|estimated|assumed|given|annual|ratios?|industry|benchmark|f̂?|j"
    r"|cumulative|the|are|is|by|age|for|of|de|\d+)(?: |$))+"
)

SHARES = ("share", "unpaid_share", "yearly_share")
FACTORS = ("factor", "link", "to_ultimate", *SHARES, "tail")
BY_ORIGIN = ("premium", "loss_ratio", "prior", "latest")
MEASURES = (*BY_ORIGIN, *FACTORS, "ultimate", "other", "total", "ignore")
"""What the numbers of a named row or column can be."""
AXES = ("origin", "development", "calendar")
"""What labels can be."""

TITLE = re.compile(
    r"(?i)\W*(question|exercise|example|problem|table|exhibit|figure|page|sheet|source|version"
    r"|exam|rows|exported|printed|date|name|dtype|marks?)\b"
)
"""How a line starts whose numbers are no part of the data."""


def words_of(name: str) -> str:
    """A name in lower case, with a space between its words and numbers, and no punctuation."""
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name.replace("\u0302", ""))
    return " ".join(re.findall(r"\d+|[^\W\d_]+|%", apart)).lower()


@functools.lru_cache(maxsize=4096)
def meaning_of(name: str) -> str | None:
    """What a name says of the numbers beside it, if anything.

    >>> [meaning_of(name) for name in ("EarnedPremium", "AY \\\\ DY", "Trend factor", "Motor")]
    ['premium', 'origin', 'other', None]
    """
    if name.startswith("=") or len(name) > 80 or name == "I":  # It comes before II.
        return None
    words = words_of(name)
    found = next((meaning for meaning, pattern in _PATTERNS if pattern.search(words)), None)
    return "other" if found == "factor" and not _OF_DEVELOPMENT.fullmatch(words) else found


def basis_of(name: str) -> str | None:
    """Whether a name speaks of paid amounts, or of those with case estimates."""
    found = set(re.findall("paid|incurred", words_of(name).replace("reported", "incurred")))
    return found.pop() if len(found) == 1 else None


def kind_of(name: str) -> str | None:
    """Whether a name calls its amounts cumulative or incremental."""
    words = re.sub(r"non ?cumul", "increment", words_of(name))
    stems = {"cumulative": r"\bcum(ul|\b)", "incremental": r"\bincr(ement|\b)"}
    stems["incremental"] += r"|^(paid|payments) (in|during) (the )?(\d{4}|year)$"
    found = [kind for kind, stem in stems.items() if re.search(stem, words)]
    return found[0] if len(found) == 1 else None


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
