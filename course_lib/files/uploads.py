"""A Jupyter server extension that lets a large upload reach the form.

A widget sends a file as one WebSocket message. By default the server drops the connection at
10 MiB, so the form never hears of the file, and goes on showing its last answer. The limit here is
far above the reader's own, so that the reader gets to say that a file is too large.

Installing the package turns this on for every server in its environment: see pyproject.toml.
"""

from typing import Any

SETTINGS = {"websocket_max_message_size": 2**31}


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    """A limit that the server's owner has set is kept."""
    for name, value in SETTINGS.items():
        server.web_app.settings.setdefault(name, value)
