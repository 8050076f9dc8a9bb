"""Print the speed and memory ratios: `uv run --group dev python benchmarks [NAME ...]`.

NAME picks bench_NAME.py; with none, all run. The exit status is 1 if a target is missed.
"""

import importlib
import os
import platform
import sys
from pathlib import Path

KNOWN = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*"))


def main(names: list[str]) -> int:
    if unknown := set(names) - set(KNOWN):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(KNOWN)}.")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Work | Ratio | Target | Measured |\n|:--|--:|:--|:--|")
    missed = 0
    for name in names or KNOWN:
        for figure in importlib.import_module(f"bench_{name}").measure():
            bounds = {"at least": figure.at_least, "at most": figure.at_most}
            target = ", ".join(f"{k} {v:g}" for k, v in bounds.items() if v is not None)
            target += "" if figure.met else ": **missed**"
            ratio = ""
            if figure.ratio is not None:
                ratio = f"{figure.ratio:,.0f}" if figure.ratio >= 100 else f"{figure.ratio:.3g}"
            print(f"| {figure.work} | {ratio} | {target} | {figure.detail} |", flush=True)
            missed += not figure.met
    return 1 if missed else 0


sys.exit(main(sys.argv[1:]))
