"""A topic's questions and slips worked by hand, one file a topic. Each registers its own."""

import importlib
import pkgutil

for module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{module.name}")
