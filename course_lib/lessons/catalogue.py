"""Every lesson's record, found by looking in this folder, and its parts by name."""

import importlib
import pkgutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from course_lib.core.arrays import is_list
from course_lib.core.errors import DataError
from course_lib.lessons.kit.lesson import ASTAM, Lesson, Method


def _found() -> list[Lesson]:
    """The records, in the order of their chapters."""
    names = {module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])}
    modules = (f"{__package__}.{name}" for name in sorted(names - {"catalogue", "kit"}))
    lessons = [importlib.import_module(module).LESSON for module in modules]
    return sorted(lessons, key=lambda lesson: lesson.notebook)


LESSONS = _found()
DEFAULT = "chain_ladder"
"""The method that is run if none is named, and on whose pattern every workbook is built."""

_EVERY = {method.name: method for lesson in LESSONS for method in lesson.methods}
METHODS = {DEFAULT: _EVERY[DEFAULT]} | _EVERY
TECHNIQUES = {item.name: item for lesson in LESSONS for item in lesson.techniques}
CLAIM_METHODS = {method.name: method for lesson in LESSONS for method in lesson.claim_methods}
SETTINGS = {name: item for method in METHODS.values() for name, item in method.settings.items()}
TOPICS = {lesson.name: lesson for lesson in LESSONS if lesson.questions}
KINDS = {
    f"{lesson.letters}{number}": make
    for lesson in LESSONS
    for number, make in sorted(lesson.questions.items())
}


def method_name(text: str) -> str:
    """A key of METHODS, from a name with hyphens, capitals or in short."""
    typed = text.strip().lower().replace("-", "_").replace(" ", "_").replace("ü", "u")
    for name, method in METHODS.items():
        if typed and typed in (name, method.short):
            return name
    if typed in TECHNIQUES:
        raise DataError(f"{typed} has a workbook of its own. Export its result's `exhibit`.")
    names = ", ".join([*METHODS, *TECHNIQUES])
    raise DataError(f"There is no method {text!r}. Choose from: {names}.")


def method_of(result: Any) -> Method | None:
    """The record of the method that made a result, if it has one."""
    return next((method for method in METHODS.values() if method.result is type(result)), None)


def chosen_topics(topics: Iterable[str] | str | None) -> list[str]:
    """The named topics in the chapters' order, or for None those that ASTAM sets."""
    if topics is None:
        return [name for name, topic in TOPICS.items() if ASTAM in topic.exams]
    typed = topics if is_list(topics) else [topics]
    names = [str(name).strip().lower().replace("_", "-").replace(" ", "-") for name in typed]
    unknown = [name for name in names if name not in TOPICS]
    if unknown or not names:
        problem = f"There is no topic {unknown[0]!r}." if unknown else "No topic is chosen."
        raise DataError(f"{problem} Choose from: {', '.join(TOPICS)}.")
    return [name for name in TOPICS if name in names]
