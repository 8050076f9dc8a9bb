"""Formulas as plain HTML and as text, so that they show with no network and no JavaScript.

A formula is Unicode text in which `_{…}` is a subscript and `^{…}` a superscript, and
`fraction` stacks one formula on another. Users' labels never go into a formula.
"""

import math
import re
from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np

from course_lib.core.markup import Html, formatted

_SCRIPT = re.compile(r"([_^])\{([^{}]*)\}")
_FRACTION = re.compile(r"⟦([^⟦¦⟧]*)¦([^⟦¦⟧]*)⟧")
_STACKED = (
    '<span style="display:inline-block;vertical-align:middle;text-align:center;margin:2px">'
    '<span style="display:block;padding:0 3px 1px;border-bottom:1px solid">{}</span>'
    '<span style="display:block;padding:1px 3px 0">{}</span></span>'
)
# Seen only where styles are stripped, as on GitHub, and a fraction falls onto one line.
_UNSTYLED = '<span style="display:none">{}</span>'
# Many fonts draw a combining hat on top of the f's own hook, where it cannot be seen.
_F_HAT = (
    '<span style="white-space:nowrap">f<span style="display:inline-block;width:0;line-height:0;'
    'vertical-align:0.25em;text-indent:-0.37em">ˆ</span></span>'
)
MOST_TERMS = 12


def maths(formula: str) -> Html:
    """A formula, or a sentence with symbols in it.

    >>> maths("f_{0} = " + fraction("150 + 90", "160") + " × 1.05^{−0.5}").text
    'f[0] = (150 + 90) / 160 × 1.05^(−0.5)'
    """
    html = _replace_all(_SCRIPT, _script_tag, escape(formula, quote=False))
    text = _replace_all(_SCRIPT, lambda m: f"[{m[2]}]" if m[1] == "_" else f"^({m[2]})", formula)
    text = _replace_all(_FRACTION, lambda m: f"{_grouped(m[1])} / {_grouped(m[2])}", text)
    return Html(_replace_all(_FRACTION, _stacked, html).replace("f̂", _F_HAT), text)


def prose(sentences: str) -> Html:
    """A paragraph with symbols in it."""
    inner = maths(sentences)
    look = 'class="mathjax_ignore" style="margin:6px 0;line-height:1.5"'
    return Html(f"<p {look}>{inner.html}</p>", inner.text)


def fraction(top: str, bottom: str) -> str:
    """One formula over another."""
    return f"⟦{top}¦{bottom}⟧"


def signed(value: float, decimals: int = 0) -> str:
    """A number that stands alone, with a true minus sign."""
    return formatted(value, decimals).replace("-", "−")


def term(value: float, decimals: int = 0) -> str:
    """A number inside a formula: in brackets if it is negative."""
    text = signed(value, decimals)
    return f"({text})" if text.startswith("−") else text


def joined(sign: str, terms: Iterable[str], *, empty: str = "0") -> str:
    """Terms with a sign between them. The middle of a long run is left out."""
    items = list(terms)
    if len(items) > MOST_TERMS:
        items = [*items[:3], "…", *items[-2:]]
    return f" {sign} ".join(items) or empty


def ends(items: Iterable[Any]) -> list[Any]:
    """Enough of a long run for `joined` to write the same, so that the rest is not formatted."""
    every = list(items)
    return every if len(every) <= MOST_TERMS else [*every[: MOST_TERMS - 1], *every[-2:]]


def added(values: Iterable[float], decimals: int = 0) -> str:
    """A sum of numbers, written out.

    >>> added([1500, -20.5], 1)
    '1,500.0 + (−20.5)'
    """
    return joined("+", (term(value, decimals) for value in ends(values)))


def places(values: Any, figures: int = 5) -> int:
    """Decimals that show the largest of `values` to so many figures, and no idle zeros.

    >>> places([1234.567, 2.0]), places([0.25]), places([0.000123456], 3)
    (1, 2, 6)
    """
    flat = np.ravel(np.asarray(values, dtype=float))
    flat = flat[np.isfinite(flat)]
    largest = np.abs(flat).max(initial=0)
    most = _most_places(largest, figures)
    exact = (d for d in range(most) if np.abs(flat - flat.round(d)).max() <= 1e-12 * largest)
    return next(exact, most)


def figure(value: float, figures: int = 5) -> str:
    """A number inside a formula, to so many significant figures."""
    most = _most_places(abs(value), figures)
    exact = (d for d in range(most) if abs(value - round(float(value), d)) <= 1e-12 * abs(value))
    return term(value, next(exact, most))


def _most_places(size: float, figures: int) -> int:
    return min(max(figures - 1 - math.floor(math.log10(size)), 0), 20) if size > 0 else 0


def _script_tag(match: re.Match[str]) -> str:
    tag = "sub" if match[1] == "_" else "sup"
    return f"<{tag}>{match[2]}</{tag}>"


def _stacked(match: re.Match[str]) -> str:
    top, bottom = (_grouped(part, _UNSTYLED) for part in match.groups())
    return _STACKED.format(top + _UNSTYLED.format(" / "), bottom)


def _grouped(text: str, bracket: str = "{}") -> str:
    return bracket.format("(") + text + bracket.format(")") if " " in text else text


def _replace_all(pattern: re.Pattern[str], replacement: Any, text: str) -> str:
    """Replace from the inside out, until nothing is left to replace."""
    count = 1
    while count:
        text, count = pattern.subn(replacement, text)
    return text
