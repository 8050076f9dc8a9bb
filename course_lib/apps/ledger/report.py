"""The verdict that a check shows, and the one line that sums up a chapter's checks."""

from collections import Counter

import pandas as pd

from course_lib.apps.ledger.evidence import Evidence
from course_lib.apps.ledger.published import by_reading, with_separators
from course_lib.core.markup import NOTHING, Html, bold, formatted, paragraph, quiet, table
from course_lib.display import tables

_VERDICTS = {
    "match": ("matches", "match"),
    "rounding": ("differs by rounding", "differ by rounding"),
    "erratum": ("is an erratum", "are errata"),
    "inconsistent": ("has no single right value", "have no single right value"),
    "differs": ("differs from ours, unexplained", "differ from ours, unexplained"),
    "sampling": ("is within sampling error", "are within sampling error"),
    "cross-check": ("passes a consistency check only", "pass a consistency check only"),
    "unavailable": ("cannot be reproduced", "cannot be reproduced"),
}


def check_report(found: list[Evidence], *, folded: bool) -> Html:
    """One quiet line if all of a check's rows match, and otherwise each discrepancy in full."""
    first = found[0].row
    if len(found) == 1:
        shown = "figure" if folded else with_separators(first.printed)
        outcome = f"the printed {shown} {_VERDICTS[_status(found[0])][0]}"
    else:
        outcome = _tally(found)
    verdict = f"{first.heading}: {outcome}."
    lines = [_discrepancy(each) for each in found if each.row.status != "match"]
    if not lines:
        return quiet(f"✓ {verdict}", small=True)
    frame = pd.DataFrame(lines).set_index("at").rename_axis(None)
    notes = list(dict.fromkeys(frame.pop("note")))
    if len(notes) > 1:
        frame["note"] = [str(notes.index(line["note"]) + 1) for line in lines]
        notes = [f"{n}. {note}" for n, note in enumerate(notes, 1)]
    details = [table(frame.loc[:, (frame != "").any()]), *map(paragraph, notes)]
    if folded:
        return tables.folded(verdict, *details)
    if len(lines) > 12:
        details[0] = tables.folded(f"Show the {len(lines)} figures", details[0])
    return sum(details, bold(verdict))


def audit_report(title: str, found: list[Evidence], reports: list[Html]) -> Html:
    """One line for many checks, with their own verdicts folded below it."""
    if len(found) == 1:
        outcome = f"the one printed figure {_VERDICTS[_status(found[0])][0]}"
    else:
        outcome = _tally(found)
    details = sum(reports, NOTHING)
    folded = tables.folded("The details (click to open)", details)
    # The plain text keeps every verdict: it is how a row is traced to its chapter.
    return bold(f"{title}: {outcome}.") + Html(folded.html, details.text)


def readings_text(readings: str) -> str:
    """The ledger's entry of readings, as a reader sees it."""
    return "; ".join(f"{with_separators(v)} ({name})" for name, v in by_reading(readings).items())


def _status(found: Evidence) -> str:
    """A consistency check that was not made is not claimed."""
    not_made = found.row.status == "cross-check" and found.implied is None
    return "unavailable" if not_made else found.row.status


def _tally(found: list[Evidence]) -> str:
    counts = Counter(map(_status, found))
    if counts["match"] == len(found):
        return f"{'both' if len(found) == 2 else f'all {len(found)}'} printed figures match"
    parts = [f"{counts[s]} {_VERDICTS[s][counts[s] > 1]}" for s in _VERDICTS if counts[s]]
    return f"of {len(found)} printed figures, {', '.join(parts)}"


def _discrepancy(found: Evidence) -> dict[str, str]:
    row = found.row
    decimals = len(row.printed.partition(".")[2])
    banded = row.status in ("sampling", "cross-check")
    ours = with_separators(row.corrected) or formatted(found.value, decimals)
    return {
        "at": row.place,
        "printed": with_separators(row.printed),
        "ours": "" if row.readings else ours,
        "readings": readings_text(row.readings),
        "implied": formatted(found.implied, decimals) if row.status == "cross-check" else "",
        "band from": formatted(found.low, decimals) if banded else "",
        "to": formatted(found.high, decimals) if banded else "",
        "status": row.status,
        "note": row.note,
    }
