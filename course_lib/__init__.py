"""The library behind the Claims Reserving Workbook.

The public interface is the names in __init__.pyi. Each loads on first use, so that importing
the package does not wait for matplotlib, scipy or the widgets.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
