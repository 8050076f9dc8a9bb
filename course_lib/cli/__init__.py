"""Installed commands import `main` from here, and hubs name `lab_settings`, so neither moves."""

from course_lib.apps.command import main

__all__ = ["main"]
