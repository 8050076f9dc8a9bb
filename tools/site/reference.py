"""The library reference, from the public names and their docstrings."""

import dataclasses
import inspect
import itertools
import re
import typing
from collections.abc import Iterator
from typing import Any

import course_lib

PARTS = {
    "core": "Triangles, claims and results",
    "methods": "Methods",
    "files": "Files",
    "simulate": "Simulators",
    "display": "Tables, charts and explorers",
    "teaching": "The ledger, working and practice",
}


def reference() -> str:
    """The page, as Markdown."""
    lines = ["# Library reference", "Every name here comes from `import course_lib as cl`."]
    public = {name: getattr(course_lib, name) for name in course_lib.__all__}
    for part, title in PARTS.items():
        lines.append(f"## {title}")
        for name, item in public.items():
            if getattr(item, "__module__", "").startswith(f"course_lib.{part}"):
                lines += _entry(name, item, list(public.values()))
    return "\n\n".join(lines) + "\n"


def _entry(name: str, item: Any, public: list[Any]) -> Iterator[str]:
    yield f"### {name}"
    if inspect.isfunction(item) or (inspect.isclass(item) and _has_own_constructor(item)):
        yield f"```python\n{name}{_signature(item)}\n```"
    for is_example, paragraphs in itertools.groupby(
        (inspect.getdoc(item) or "").split("\n\n"), lambda text: text.startswith(">>>")
    ):
        text = "\n\n".join(paragraphs)
        yield f"```pycon\n{text}\n```" if is_example else text
    if inspect.isclass(item):
        yield "\n".join(_members(item))
    elif inspect.isclass(result := typing.get_type_hints(item).get("return")):
        is_ours = result.__module__.startswith(("course_lib.methods", "course_lib.simulate"))
        if is_ours and result not in public and (members := "\n".join(_members(result))):
            shared = issubclass(result, course_lib.ReserveResult)
            yield "The result is a `ReserveResult`, and adds:" if shared else "The result has:"
            yield members


def _has_own_constructor(kind: type) -> bool:
    return "__init__" in vars(kind) and not dataclasses.is_dataclass(kind)


def _members(kind: type) -> Iterator[str]:
    """The public fields, properties and methods, less those that every result has."""
    shared = course_lib.ReserveResult
    for owner in kind.__mro__:
        if not owner.__module__.startswith("course_lib") or (
            owner is shared and kind is not shared
        ):
            continue
        source = inspect.getsource(owner)
        for name in dict.fromkeys([*inspect.get_annotations(owner), *vars(owner)]):
            if name.startswith("_"):
                continue
            if name in inspect.get_annotations(owner):
                found = re.search(rf'\n    {name}:.*\n    """([^"]*)"""', source)
                call, doc = "", found[1] if found else ""
            else:
                member = getattr(owner, name)
                call, doc = _signature(member) if callable(member) else "", inspect.getdoc(member)
            summary = " ".join((doc or "").partition("\n\n")[0].split())
            yield f"- `.{name}{call}` {summary}"


def _signature(function: Any) -> str:
    """The arguments and their defaults, without `self` or types."""
    parameters = inspect.signature(function).parameters.values()
    plain = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return str(inspect.Signature(plain))
