"""What the library's help promises: the public names, the types that they return, and members.

A member with a plain name may still serve only the library. An attribute is public if its class's
docstring lists it. A method is public if it is listed, has Parameters or Returns, or was released.
"""

import inspect
import json
import typing
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from numpydoc.docscrape import NumpyDocString

import course_lib

NAMES = {name: getattr(course_lib, name) for name in course_lib.__all__}
RELEASES = sorted((Path(__file__).parents[2] / "tests/released").glob("*/interface.json"))


def parsed(item: Any) -> NumpyDocString:
    """The sections of a docstring. A class does not inherit one."""
    own = inspect.cleandoc(item.__doc__ or "") if inspect.isclass(item) else inspect.getdoc(item)
    return NumpyDocString(own or "")


def listed(item: Any, *sections: str) -> dict[str, str]:
    """The names in some sections of a docstring, each with its description."""
    doc = parsed(item)
    return {
        name.strip().lstrip("\\*").partition("(")[0]: " ".join(entry.desc).strip()
        for section in sections
        for entry in doc[section]
        for name in (entry.name.split(",") if section != "Methods" else [entry.name])
    }


def is_ours(kind: Any) -> bool:
    return inspect.isclass(kind) and kind.__module__.startswith("course_lib.")


def kinds_of(item: Any) -> list[type]:
    """The library's classes that something is, or that its return annotation names."""
    if inspect.isclass(item):
        return [item]
    return list(_named_in(_hint(item, "return"))) if callable(item) else []


@cache
def released() -> dict[type, set[str]]:
    """The members that some release had, by today's class."""
    found: dict[type, set[str]] = {}
    for path in RELEASES:
        for name, entry in json.loads(path.read_bytes()).items():
            for kind in kinds_of(NAMES.get(name)):
                found.setdefault(kind, set()).update(entry["members"])
    return found


def methods(kind: type) -> dict[str, Any]:
    """A class's public methods, inherited ones included, in the order of their source."""
    bases = [base for base in kind.__mro__ if is_ours(base)]
    promised = {name for base in bases for name in released().get(base, ())}
    promised |= {name for base in bases for name in listed(base, "Methods")}
    defined = [
        (name, method)
        for base in bases
        for name in vars(base)
        if name[0] != "_" and inspect.isroutine(method := getattr(base, name))
        if not isinstance(method, cached_property)
    ]
    promised |= {name for name, m in defined if parsed(m)["Parameters"] or parsed(m)["Returns"]}
    return {name: getattr(kind, name) for name, _ in defined if name in promised}


@cache
def classes() -> list[type]:
    """The public classes, and all that a user can reach through the help from a public name."""
    found = list(dict.fromkeys(kind for item in NAMES.values() for kind in kinds_of(item)))
    for kind in found:  # The list grows as it is read.
        reached = [k for method in methods(kind).values() for k in kinds_of(method)]
        reached += [k for name in listed(kind, "Attributes") for k in _attribute_kinds(kind, name)]
        found += [k for k in dict.fromkeys(reached) if k not in found]
    return found


def _attribute_kinds(kind: type, name: str) -> Iterator[type]:
    member = getattr(kind, name, None)
    if getter := getattr(member, "fget", None) or getattr(member, "func", None):
        yield from kinds_of(getter)
    for base in filter(is_ours, kind.__mro__):
        yield from _named_in(_hint(base, name))


def _hint(item: Any, name: str) -> Any:
    """One annotation. Only that is evaluated, as others may name what only mypy imports."""
    hint = inspect.get_annotations(item).get(name)
    return eval(hint, vars(inspect.getmodule(item))) if isinstance(hint, str) else hint


def _named_in(hint: Any) -> Iterator[type]:
    if is_ours(hint):
        yield hint
    for inner in typing.get_args(hint):
        yield from _named_in(inner)
