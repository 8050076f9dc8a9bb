"""What a program can rely on: public names, their arguments and members, and the command's flags.

`python tests/support/interface.py` prints today's, in the form that tests/released keeps.
"""

import argparse
import dataclasses
import inspect
import json
from unittest import mock

import course_lib
from course_lib.cli import main


def arguments(function):
    """Each argument as [name, kind, default]. A default that is no plain value is "optional"."""

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, int | float | str | tuple | None) else "optional"

    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, default(p.default)] for p in found if p.name[0] != "_"]


def members(kind):
    """A class's public attributes, each with its arguments if it is a method."""
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    own = [base for base in kind.__mro__ if base.__module__.startswith("course_lib")]
    names = sorted(n for n in {*fields, *(n for base in own for n in vars(base))} if n[0] != "_")
    values = {name: getattr(kind, name, None) for name in names}
    routines = {n for n, v in values.items() if inspect.isfunction(v) or inspect.ismethod(v)}
    return {name: arguments(values[name]) if name in routines else None for name in names}


def _returned(function):
    """The library's classes that a function's annotation names."""
    annotation = inspect.signature(function).return_annotation
    if isinstance(annotation, str):
        annotation = function.__globals__.get(annotation)
    kinds = [annotation, *getattr(annotation, "__args__", ())]
    return [k for k in kinds if inspect.isclass(k) and k.__module__.startswith("course_lib")]


def names():
    """Each public name's arguments, and the members of the class that it is or returns."""
    found = {}
    for name in course_lib.__all__:
        value = getattr(course_lib, name)
        is_error = inspect.isclass(value) and issubclass(value, Exception)
        kinds = [value] if inspect.isclass(value) else _returned(value) if callable(value) else []
        found[name] = {
            "arguments": arguments(value) if callable(value) and not is_error else [],
            "members": {k: v for kind in kinds for k, v in members(kind).items()},
        }
    return found


def flags():
    """Each subcommand's flags: whether it is required, takes a value, and any list of choices."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        main(["verify"])
    parser = parse.call_args.args[0]
    commands = next(a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    return {
        command: {
            flag: [action.required, action.nargs != 0, list(action.choices or [])]
            for action in own._actions
            for flag in action.option_strings or [action.dest]
        }
        for command, own in commands.choices.items()
    }


if __name__ == "__main__":
    print("{")
    entries = [*names().items(), *((f"command {name}", own) for name, own in flags().items())]
    print(",\n".join(f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries))
    print("}")
