"""Saving a notebook with each widget's static view in place of the widget.

A stored widget has no kernel behind it, so JupyterLab would reopen it as "model not found".
"""

from typing import Any

_WIDGET = "application/vnd.jupyter.widget-view+json"


def keep_static_views(notebook: dict[str, Any]) -> None:
    """Drop the live half of every output that has both. A learner's own widgets are left alone."""
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "text/html" in data or "image/png" in data:
                data.pop(_WIDGET, None)


def before_save(model: dict[str, Any], **_: Any) -> None:
    """Jupyter's `pre_save_hook`."""
    if model.get("type") == "notebook":
        keep_static_views(model.get("content") or {})
