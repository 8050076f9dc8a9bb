"""The library behind the Claims Reserving Workbook.

The public interface is the names in __init__.pyi. Each loads on first use, so that importing
the package does not wait for matplotlib, scipy or the widgets.
"""

from pathlib import Path

import lazy_loader

_parts = [lazy_loader.attach_stub(__name__, str(p)) for p in Path(__file__).parent.glob("_*.pyi")]
__all__ = sorted(name for part in _parts for name in part[2])


def __getattr__(name: str) -> object:
    for load, _, names in _parts:
        if name in names:
            return load(name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
