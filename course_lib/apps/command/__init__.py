"""The `reserving-workbook` command. Each subcommand is a module with `configure` and `run`."""

import argparse
import io
import sys
from collections.abc import Sequence

from course_lib.apps.command import open_workbook, solve, solve_technique, verify, worksheet
from course_lib.core.errors import DataError

_COMMANDS = {"open": open_workbook, "verify": verify, "solve": solve, "worksheet": worksheet}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status: 2 for input that cannot be used."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in a code page with no minus sign or Greek.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    parser = argparse.ArgumentParser(
        prog="reserving-workbook", description="Learn how insurers estimate outstanding claims."
    )
    commands = parser.add_subparsers(title="commands (the default is open)", required=True)
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or words[0] in ("--no-launch", "--update"):
        words.insert(0, "open")
    technique = solve_technique.technique_in(words)
    for name, module in _COMMANDS.items():
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        if module is solve and technique:
            solve_technique.configure(command, technique)
            words = solve_technique.with_negatives_joined(words)
        else:
            module.configure(command)
            command.set_defaults(run=module.run)
    options = parser.parse_args(words)
    try:
        return options.run(options)
    except (DataError, OSError) as error:
        print(f"reserving-workbook: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
