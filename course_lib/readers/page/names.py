"""A name as the tags that tell one quantity from another, and the words that are left."""

import functools
import re
from typing import NamedTuple

from course_lib.core.periods import MONTH_NAMES

_MONTH = "|".join(f"{name[:3]}(?:{name[3:]})?" for name in MONTH_NAMES) + "|sept"
DATE = (
    rf"(?i:\b(?:(?:{_MONTH})\.? \d\d?(?:st|nd|rd|th)?,? \d{{4}}|\d\d? (?:{_MONTH}),? \d{{4}}"
    r"|\d{4}-\d\d-\d\d|\d\d?/\d\d?/(?:\d\d)?\d\d|\d\d?\.\d\d?\.\d{4})\b)"
)
AXIS = (
    r"(?i:\b(?:(?:accident|calendar|policy|report|underwriting|origin|occurrence|acc|cal)"
    r"[ ./-]*)+(?:half[ -])?(?:years?|yrs?|quarters?|periods?)\b|\b[acpr]ys?\b)"
)
_UNITS = {
    1e6: r"\bmillions\b|[($£€] ?(?:m|mm|million|000,000s?)\)|[$£€]m\b",
    1e3: r"thousands|(?<![\d,.])['’]?000['’]?s?\b|[$£€]k\b",
    1e2: r"hundreds|[($]00s?\)",
    1.0: r"\((?:in )?(?:[$£€]|dollars)\)|in (?:whole )?dollars",
}
_CLAIMS = r"(?:loss(?:es)?|claims?)"
_NO_BALANCE = r"(?! case| reserve| balance| ibnr| outstanding)"
_WHEN = r"when(?: \w+){0,4}?"

# Short forms, spelt out in this order. "Inc" is incremental before a kind of claims.
_SHORT = {
    r"pd": "paid",
    r"rptd?|rept?d?": "reported",
    r"unre?ptd?": "unreported",
    r"clsd": "closed",
    r"inc(?= (?:paid|payments?|reported|closed)\b)": "incremental",
    rf"incd|inc(?=$| (?:{_CLAIMS}|[cl]dfs?)\b| 000)": "incurred",
    r"clms?": "claims",
    r"cnts?|cts?": "count",
    r"sev": "severity",
    r"freq": "frequency",
    r"pp": "pure premium",
    r"ee|expos?": "exposure",
    r"lrs?": "loss ratio",
    r"rsvs?": "reserve",
    r"ol": "on level",
    r"sel": "selected",
    r"wtd": "weighted",
}

# The first phrase to fit takes the words. A ~ marks a word, which a Given need not have.
_PHRASES = {
    rf"{_CLAIMS} (?:and|including|plus) (?:alae|lae|dcc)|including alae": "~combined",
    r"(?:excluding|before) (?:a?lae|salvage(?: and subrogation)?)|expected to|to date": "",
    r"excluding .*": "~excluding",
    r"closed with pay(?:ments?)?|cwp": "closed",
    r"gross of (?:reinsurance|salvage(?: and subrogation)?(?: s and s)?|s and s)|direct": "~gross",
    r"net of reinsurance|net|retain(?:s|ed)?": "net",
    r"quota share|qs": "quota",
    r"ced(?:e|es|ed|ing)|cessions?": "ceded",
    r"shares? of": "",
    r"most recent": "~latest",
    r"tail severity": "pooled",
    rf"opening{_NO_BALANCE}|to open|{_WHEN} (?:opened|reported)": "opening",
    rf"closing{_NO_BALANCE}|to close|{_WHEN} (?:closed|settled)": "closing",
    r"maintain(?:ing)?|maintenance": "maintaining",
    r"(?:simple|straight|weighted|arithmetic|geometric|medial|year|yr) (?:average|avg|mean)"
    r"|average(?= age to| link| ldf| factor| development)": "~average",
    r"ibner|incurred but not enough \w+": "ibner",
    r"(?:case )?development on (?:known|reported) claims": "ibner",
    r"ibnyr|incurred but not yet reported|(?:pure|true) ibnr": "ibnyr",
    r"ibnr|incurred but not reported": "ibnr",
    r"(?:not (?:yet )?(?:been )?|(?:yet|still) to be )reported": "unreported",
    r"(?:not (?:yet )?(?:been )?|(?:yet|still) to be )paid": "unpaid",
    r"pure premiums?|loss costs?": "cost",
    rf"ulae|unallocated(?: {_CLAIMS})?(?: adjustment)?(?: expenses?)?": "ulae",
    rf"alae|dcc|allocated(?: {_CLAIMS})?(?: adjustment)?(?: expenses?)?": "alae",
    r"lae|expenses?": "expense",
    r"salvage|subrogation|s and s|s s|sal sub|recover(?:y|ies)": "salvage",
    r"(?:age|[1-9]\d{0,2}(?: months?)?) (?:to )?ult(?:imate)?|to ult(?:imate)?|cdfs?|atu"
    r"|cumulative(?= (?:\w+ ){0,3}(?:factors?|ldfs?))": "cdf",
    r"age to age(?: ratios?)?|link ratios?|ata|report to report": "link",
    r"on ?level(?:ed|ing)?|(?:current|\d{4}) rate levels?|current rates|rate level(?= fac| adj)"
    r"|crl": "onlevel",
    r"olep": "onlevel premium",
    r"olfs?": "onlevel factor",
    r"e[lc]rs?|ielr": "expected ratio",
    r"tort|reforms?|law|legislat\w+|benefits?|legal|statutory": "reform",
    r"case incurred|incurred|reported|reporting": "reported",
    r"paid|payments?|payout|received": "paid",
    r"unpaid|(?:total|loss|claims?) reserves?(?<!case reserves)": "unpaid",
    r"case(?: (?:outstanding|o s|os|reserves?|estimates?))?": "case",
    r"(?:outstanding|pending)(?= (?:claim )?counts?)|open|pending": "open",
    r"outstanding|o s": "case",
    r"closed|settled|closures?": "closed",
    r"counts?|numbers?|no(?= of)": "count",
    r"ult|ultimates?": "ultimate",
    r"averages?|avg|severity|severities|mean|per (?=open|closed|claim)": "average",
    r"frequency|frequencies": "frequency",
    r"premiums?|prem|ep": "premium",
    r"exposures?|payroll|(?:car|house|vehicle) years|vehicles": "exposure",
    r"trends?|inflation": "trend",
    r"factors?|ldfs?|adjustments?|multipliers?": "factor",
    r"percent(?:age)?s?|per cent|pct|proportions?|patterns?|shares?": "percent",
    r"ratios?": "ratio",
    r"rates?": "rate",
    r"expected|a priori": "expected",
    r"changes?|changed|(?:in|de)creas\w+|reduc\w+|rose|fell|raised|lower\w*|cuts?": "change",
    r"prior|previous|opening|beginning": "prior",
    r"retentions?|attachment(?: point)?": "retention",
    r"limits?": "limit",
    r"ages?|maturity|lag": "age",
    r"incr|incremental": "incremental",
    r"adjusted|restated": "adjusted",
    **{tag: tag for tag in ("tail", "written", "unearned", "disposal", "unreported")},
    **{tag: tag for tag in ("trended", "large", "excess", "reopened", "without", "index")},
}
_PHRASE = re.compile("|".join(rf"\b({phrase})\b" for phrase in _PHRASES))
_TAGS = list(_PHRASES.values())

# Beside a tag on the left, those on the right say nothing more.
_IMPLIED = {
    "trend": "rate expected change percent",
    "cdf": "factor ultimate age tail expected",
    "link": "factor age incremental expected",
    "tail": "factor ultimate expected",
    "reform": "change rate expected average cost",
    "disposal": "rate ratio percent count closed",
    "change": "average percent",
    **dict.fromkeys(["quota", "ibnyr", "ibner"], "percent"),
    "percent": "ultimate expected",
}
_FILLER = frozenset(
    """a about accident actuary after all also amount an and annual annually annum applied applie
    apply are as assume assumed at based be been below book business by calendar claim company
    cum cumulative data date dev developed development dollar during each earned effect effective
    end ending equal estimate estimated evaluated evaluation every expect following for from given
    ha had have in information insurance insurer is it its level line loss losse made
    million mo month mth of occur occurred occurring on only or overall per period policie policy
    actual attributed beyond further future history initial unadjusted
    reinsurance reinsurer subsequent treaty under
    projected s select selected selection shown table that the there these this thousand through
    to took total triangle unit valuation value valued wa were which will with year yearly yr
    """.split()  # noqa: SIM905
)


class Name(NamedTuple):
    """Two names are of one quantity only if their tags are equal."""

    tags: frozenset[str]
    words: frozenset[str]


@functools.lru_cache(maxsize=4096)
def name_in(text: str) -> Name:
    """What a title, a heading or a sentence names.

    >>> sorted(name_in("Cumulative Number of Claims Closed as of (months)").tags)
    ['closed', 'count']
    """
    text = re.sub(f"{DATE}|{AXIS}|['’]s\\b", " ", text).lower()
    text = text.replace("&", " and ").replace("%", " percent ").replace("#", " number ")
    text = " ".join(re.findall(r"[^\W_]+", text))
    for short, spelt in _SHORT.items():
        text = re.sub(rf"\b(?:{short})\b", spelt, text)
    found = {t for hit in _PHRASE.finditer(text) for t in _TAGS[(hit.lastindex or 1) - 1].split()}
    tags = {tag for tag in found if tag[0] != "~"}
    if work := tags & {"opening", "maintaining", "closing"}:  # Shares of the work on claims.
        return Name(frozenset(work), frozenset())
    for tag, implied in _IMPLIED.items():
        tags -= set(implied.split()) if tag in tags else set()
    if {"onlevel", "factor"} <= tags:
        tags.discard("premium")
    if "salvage" in tags and "ratio" not in tags:
        tags.discard("paid")
    if tags - {"incremental"} in ({"open"}, {"closed"}):
        tags.add("count")
    if {"average", "case"} <= tags:
        tags.discard("open")
    left = (w for w in _PHRASE.sub(" ", text).split() if not re.search(r"\d", w))
    words = {w if w.endswith("ss") or w in _FILLER else w.removesuffix("s") for w in left}
    words = (words - _FILLER) | {tag[1:] for tag in found if tag[0] == "~"}
    return Name(frozenset(tags), frozenset(words))


def kind_of_year(text: str) -> str:
    """Whether some words name "calendar" years or "origin" years, and not both."""
    kinds = {"calendar": r"calendar|\bcy\b", "origin": r"accident|report year|policy|\b[apr]y\b"}
    said = [kind for kind, form in kinds.items() if re.search(form, text.lower())]
    return said[0] if len(said) == 1 else ""


def unit_in(text: str) -> float | None:
    """The unit that a heading announces.

    >>> unit_in("Paid ($000s)"), unit_in("Paid ($)"), unit_in("Paid, limited to 5,000")
    (1000.0, 1.0, None)
    """
    return next((unit for unit, form in _UNITS.items() if re.search(form, text.lower())), None)
