"""A learner's score by topic, kept in a small file that survives a restart."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from course_lib.apps.safe_write import set_aside, write_file
from course_lib.core.markup import NOTHING, Displayed, Html, heading, notice, paragraph, table
from course_lib.lessons.catalogue import TOPICS

FORMAT = 1
OUTCOMES = ("first", "later", "missed")
PASS_MARK = 0.7
"""Below this share of marks at the first try, the score sends the learner to the chapter."""


class Attempt(NamedTuple):
    """One answer to one part. `part` is a question's code and a letter, such as "CL3-4821 a"."""

    part: str
    topic: str
    marks: int
    right: bool


class _Damaged(Exception):
    """The file is not a score."""


class _OutOfReach(Exception):
    """The file must be left as it is. The message says why."""


class Score(Displayed):
    """Each part counts once: right at the first try, put right later, or missed.

    With no path, the score is not saved. Nothing is written until there is an answer to record.
    """

    def __init__(self, path: Path | None) -> None:
        self._path, self._note = path, ""
        self._parts: dict[str, dict[str, Any]] = {}
        self._unsaved: list[Attempt] = []
        try:
            self._parts = _read(path) if path else {}
        except _Damaged:
            self._note = (
                "The score file is damaged. Your next answer sets it aside and starts anew."
            )
        except _OutOfReach as reason:
            self._note = str(reason)

    def record(self, attempts: Iterable[Attempt]) -> None:
        """Add answers, and save. The file is read afresh, as another notebook may share it."""
        attempts = list(attempts)
        _add(self._parts, attempts)
        self._unsaved += attempts
        if self._path is None or not self._unsaved:
            self._unsaved = []
            return
        try:
            self._note = ""
            try:
                saved = _read(self._path)
            except _Damaged:
                saved = self._parts
                self._note = f"The score file was damaged. It is kept as {set_aside(self._path)}."
            _add(saved, self._unsaved)
            _write(self._path, saved)
            self._parts, self._unsaved = saved, []
        except _OutOfReach as reason:
            self._note = str(reason)
        except OSError as error:
            self._note = f"The score could not be saved to {self._path.name}: {error.strerror}."

    def by_topic(self) -> dict[str, dict[str, int]]:
        """The marks with each outcome, for the topics that have been tried."""
        totals = {name: dict.fromkeys(OUTCOMES, 0) for name in TOPICS}
        for entry in self._parts.values():
            if entry["topic"] in totals:
                totals[entry["topic"]][entry["outcome"]] += entry["marks"]
        return {name: marks for name, marks in totals.items() if sum(marks.values())}

    def render(self) -> Html:
        shown = heading("Your score")
        shown += notice(self._note) if self._note else NOTHING
        if not (totals := self.by_topic()):
            return shown + paragraph("Nothing is marked yet.")
        rows, shares = {}, {}
        for name, marks in totals.items():
            tried, topic = sum(marks.values()), TOPICS[name]
            shares[name] = marks["first"] / tried
            rows[topic.title] = {
                "Right first time": f"{marks['first']} of {tried}",
                "Put right later": str(marks["later"]),
                "Reread": f"chapter {topic.chapter}" if shares[name] < PASS_MARK else "",
            }
        shown += table(pd.DataFrame(rows).T.rename_axis("Marks"))
        weakest = min(shares, key=shares.__getitem__)
        if shares[weakest] >= PASS_MARK:
            return shown + paragraph(
                f"Every topic that you have tried is at {PASS_MARK:.0%} or more."
            )
        topic = TOPICS[weakest]
        advice = f"Start with chapter {topic.chapter}, in {topic.notebook}.ipynb."
        return shown + paragraph(f"Your weakest topic is {topic.title}. {advice}")


def _add(parts: dict[str, dict[str, Any]], attempts: Iterable[Attempt]) -> None:
    for part, topic, marks, right in attempts:
        if part not in parts:
            parts[part] = {
                "topic": topic,
                "marks": marks,
                "outcome": "first" if right else "missed",
            }
        elif right and parts[part]["outcome"] == "missed":
            parts[part]["outcome"] = "later"


def _read(path: Path) -> dict[str, dict[str, Any]]:
    unsaved = "It is left as it is, and new answers are not saved."
    try:
        content = json.loads(path.read_bytes())
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise _OutOfReach(f"{path.name} cannot be read: {error.strerror}. {unsaved}") from None
    except (ValueError, RecursionError):
        raise _Damaged from None
    version = content.get("format") if isinstance(content, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise _OutOfReach(f"{path.name} is from a newer version of the workbook. {unsaved}")
    parts = content.get("parts") if version == FORMAT else None
    if not isinstance(parts, dict) or not all(map(_is_entry, parts.values())):
        raise _Damaged
    return parts


def _is_entry(entry: Any) -> bool:
    return (
        isinstance(entry, dict)
        and isinstance(entry.get("topic"), str)
        and type(entry.get("marks")) is int
        and entry["marks"] > 0
        and entry.get("outcome") in OUTCOMES
    )


def _write(path: Path, parts: dict[str, dict[str, Any]]) -> None:
    lines = ",\n".join(f"{json.dumps(part)}: {json.dumps(entry)}" for part, entry in parts.items())
    text = f'{{"format": {FORMAT}, "parts": {{\n{lines}\n}}}}\n'
    write_file(path, text.encode("ascii"), overwrite=True)
