"""The library reference: a page for each subject, which numpydoc renders from the docstrings."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from numpydoc.docscrape_sphinx import SphinxDocString
from public import NAMES, classes, kinds_of, listed, methods, parsed

SUBJECTS = {
    "core": "Triangles, patterns and results",
    "methods": "Methods on a triangle",
    "readers": "Reading files and data",
    "claims": "Claim records and their models",
    "simulate": "Simulated portfolios",
    "display": "Tables and charts",
    "explorers": "Explorers",
    "apps": "Working, practice and forms",
}
"""A page for each folder of the library, but for the modules below."""
ELSEWHERE = {
    "core.markup": "display",
    "core.marking": "apps",
    "core.draws": "methods",
    "display.explorer": "explorers",
    "display.widget": "explorers",
    "lessons": "apps",
}
FIRST = ["Triangle", "Pattern", "ReserveResult", "chain_ladder", "read_triangle", "ClaimRecords"]
CONSTANTS = {"COLOURS": ("display", "The charts' colours, as a dict with the keys {}.")}
INTRODUCTION = """\
A name that starts with ``cl.`` comes from ``import course_lib as cl``. The other classes are
results: a function returns one, and you need not import it. In a notebook, ``cl.mack?`` shows the
same help. Members that are not listed here serve the library, and may change.
"""

# Each entry under the name that a user knows it by. A result type has no `cl.`.
ENTRIES = {f"cl.{name}": item for name, item in NAMES.items()}
ENTRIES |= {kind.__name__: kind for kind in classes() if kind not in NAMES.values()}
TARGETS = {name.removeprefix("cl."): name for name in ENTRIES}
TYPE_LINKS = {kind.__name__: f":py:obj:`~{TARGETS[kind.__name__]}`" for kind in classes()}


def reference() -> dict[str, str]:
    """The pages, as reStructuredText, by file name."""
    by_subject: dict[str, list[str]] = {subject: [] for subject in SUBJECTS}
    for name in sorted(ENTRIES, key=_order):
        by_subject[_subject(name)].append(name)
    pages, contents = {}, [_heading("Library reference", "="), INTRODUCTION]
    for subject, names in by_subject.items():
        entries = [_heading(SUBJECTS[subject], "="), *map(_entry, names)]
        pages[f"reference-{subject}.rst"] = "\n".join(entries)
        contents += [_heading(SUBJECTS[subject], "-"), ".. list-table::\n   :class: names\n"]
        contents += [
            f"   * - :py:obj:`{name}`\n     - {_linked(_summary(name), ENTRIES[name])}\n"
            for name in names
            if name.startswith("cl.")
        ]
    contents += [".. toctree::\n   :hidden:\n", *(f"   reference-{s}" for s in SUBJECTS)]
    return pages | {"reference.rst": "\n".join(contents) + "\n"}


def _subject(name: str) -> str:
    if constant := CONSTANTS.get(name.removeprefix("cl.")):
        return constant[0]
    module = ENTRIES[name].__module__.removeprefix("course_lib.")
    moved = (subject for start, subject in ELSEWHERE.items() if module.startswith(start))
    return next(moved, module.partition(".")[0])


def _order(name: str) -> tuple[int, str, bool]:
    """Where to start, then the alphabet. A result follows the first function that returns it."""
    if name.startswith("cl."):
        return (FIRST.index(name[3:]) if name[3:] in FIRST else len(FIRST)), name.lower(), False
    makers = [
        _order(maker)
        for maker, item in ENTRIES.items()
        if maker.startswith("cl.") and ENTRIES[name] in kinds_of(item)
        if _subject(maker) == _subject(name)
    ]
    return *min(makers, default=(len(FIRST) + 1, name))[:2], True


def _summary(name: str) -> str:
    if constant := CONSTANTS.get(name.removeprefix("cl.")):
        return constant[1].format(", ".join(f"``{key!r}``" for key in ENTRIES[name]))
    return " ".join(parsed(ENTRIES[name])["Summary"])


def _entry(name: str) -> str:
    item = ENTRIES[name]
    if inspect.isclass(item):
        # Most classes are built by a function or a class method, and have no Parameters.
        call = _signature(item) if name.startswith("cl.") and parsed(item)["Parameters"] else ""
        kind = "exception" if issubclass(item, Exception) else "class"
        text = _directive(kind, name + call, "\n".join([_help(item), *_methods(item)]))
    elif callable(item):
        text = _directive("function", name + _signature(item), _help(item))
    else:
        text = _directive("data", name, _summary(name))
    return _heading(name, "-") + "\n" + text


def _methods(kind: type) -> Iterator[str]:
    """The public methods, less those that are the same in a base class with an entry."""
    bases = [base for base in kind.__mro__[1:] if base in classes()]
    shared = methods(bases[0]) if bases else {}
    if bases:
        names = " and ".join(f"`{base.__name__}`" for base in bases)
        yield _linked(f"It has all the attributes and methods of {names}.\n", kind)
    for name, method in methods(kind).items():
        if name not in shared or inspect.getdoc(method) != inspect.getdoc(shared[name]):
            role = "classmethod" if inspect.ismethod(method) else "method"
            yield _directive(role, name + _signature(method), _help(method, kind))


def _help(item: Any, owner: type | None = None) -> str:
    links = {"xref_param_type": True, "xref_aliases": TYPE_LINKS, "xref_ignore": "all"}
    doc = SphinxDocString(inspect.getdoc(item) or "", links)
    doc["Methods"] = []  # Each has an entry of its own.
    doc["Examples"] = [_as_a_user_types(line) for line in doc["Examples"]]
    return _linked(str(doc), item, owner)


def _as_a_user_types(line: str) -> str:
    """A doctest runs inside its module, and so leaves out the `cl.` that a user needs."""
    if not line.startswith((">>> ", "... ")):
        return line
    called = r"(?<![\w.])(?:[A-Z]\w+(?=[.(])|\w+(?=\())"
    return re.sub(called, lambda name: "cl." * (name[0] in NAMES) + name[0], line)


def _linked(text: str, item: Any, owner: type | None = None) -> str:
    """Make a link of each `name` that has an entry, unless it is one of the item's own words."""
    own = {*listed(item, "Parameters", "Attributes")} if callable(item) else set()
    own |= {*listed(owner, "Attributes"), *methods(owner)} if owner else set()

    def link(found: re.Match[str]) -> str:
        first, dot, rest = found[1].removeprefix("cl.").partition(".")
        if first in own or first not in TARGETS:
            return found[0]
        return f":py:obj:`{found[1]} <{TARGETS[first]}{dot}{rest}>`"

    return re.sub(r"(?<![`:\w])`([\w.]+)`(?![`\w])", link, text)


def _signature(function: Any) -> str:
    """The arguments and their defaults, without `self` or types."""
    parameters = inspect.signature(function).parameters.values()
    plain = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return str(inspect.Signature([p for p in plain if p.name[0] != "_"]))


def _directive(kind: str, signature: str, body: str) -> str:
    return f".. py:{kind}:: {signature}\n\n{textwrap.indent(body, '   ')}\n"


def _heading(title: str, line: str) -> str:
    return f"{title}\n{line * len(title)}\n"
