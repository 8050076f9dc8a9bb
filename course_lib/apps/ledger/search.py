"""The whole ledger as one table, with the chapter that checks each number."""

import json
import re
from dataclasses import asdict

import ipywidgets as widgets
import pandas as pd

from course_lib.apps.ledger.published import (
    EVERY_SOURCE,
    EVERY_STATUS,
    SECOND_HAND,
    SOURCES,
    read_rows,
    with_separators,
)
from course_lib.apps.ledger.report import readings_text
from course_lib.core.markup import Html, link, paragraph, table
from course_lib.display.widget import Explorer, View
from course_lib.readers.shipped import NOTEBOOKS

_MOST_SHOWN = 200


def published_numbers(*, second_hand: bool = False) -> pd.DataFrame:
    """Every computed number that the five sources print, with our verdict on it.

    Parameters
    ----------
    second_hand : bool, default False
        In their place, give the figures of texts that we have not seen, such as Friedland's.
        None is an erratum: one that we do not reproduce has the status "differs".

    Returns
    -------
    DataFrame
        A row for each number, all as text. `source`, `item`, `quantity`, `row` and `column` say
        where it is `printed`. `status` is match, rounding, erratum, inconsistent, sampling,
        cross-check or unavailable. `corrected` is our value for rounding and errata, `note` the
        evidence, and `chapter` the notebook that checks it. `readings` has the value on each
        reading of a source that can be read in several ways.

    Examples
    --------
    >>> numbers = published_numbers().set_index(["source", "item", "quantity"]).sort_index()
    >>> numbers.loc[("hardy", "Example 2.2", "total reserve"), "printed"]
    '6648'
    """
    rows = [
        row for source in (SECOND_HAND if second_hand else SOURCES) for row in read_rows(source)
    ]
    outputs = _chapter_outputs()
    chapters = {
        heading: next((name for name, text in outputs.items() if f"{heading}: " in text), "")
        for heading in {row.heading for row in rows}
    }
    numbers = pd.DataFrame([asdict(row) | {"chapter": chapters[row.heading]} for row in rows])
    return numbers[[*numbers.columns.drop("readings"), "readings"]]


def ledger_table(numbers: pd.DataFrame) -> Html:
    """Show published numbers with their evidence, each linked to the chapter that checks it.

    Parameters
    ----------
    numbers : DataFrame
        Any rows of `published_numbers`, such as those whose `status` is "erratum".

    Returns
    -------
    Html
        A table, which a notebook shows. Columns with nothing in them are left out.
    """
    return _table(numbers, new_tab=False)


def _table(numbers: pd.DataFrame, *, new_tab: bool) -> Html:
    if numbers.empty:
        return paragraph("None.")
    place = (numbers["row"] + ", " + numbers["column"]).str.strip(", ")
    repeated = (numbers["note"] == numbers["note"].shift()) & (numbers["note"] != "")
    readings = numbers.get("readings", pd.Series("", numbers.index))
    ours = "ours" if numbers["source"].isin(SECOND_HAND).any() else "correct"
    columns = {
        "source": numbers["source"].map(EVERY_SOURCE),
        "quantity": numbers["quantity"] + (" [" + place + "]").where(place != "", ""),
        "printed": numbers["printed"].map(with_separators),
        ours: numbers["corrected"].map(with_separators).where(readings == "", ""),
        "readings": readings.map(readings_text),
        "status": numbers["status"],
        "chapter": [link(n.partition("_")[0], n, new_tab=new_tab) for n in numbers["chapter"]],
        "evidence": numbers["note"].mask(repeated, "As above."),
    }
    frame = pd.DataFrame(columns).set_axis(numbers["item"])
    caption = frame.pop("source").iloc[0] if numbers["source"].nunique() == 1 else ""
    if len(numbers) > 1 and numbers["status"].nunique() == 1:
        del frame["status"]
    return table(frame.loc[:, (frame != "").any()], caption=caption)


def explore_ledger() -> Explorer:
    """Search the published numbers by source, status, and any words or figures.

    Returns
    -------
    Explorer
        A search box and two menus, over the first 200 numbers that match.
    """
    numbers = pd.concat(
        [published_numbers(), published_numbers(second_hand=True)], ignore_index=True
    )
    searched = ["item", "quantity", "printed", "corrected", "readings", "note"]
    texts = numbers[searched].agg(" | ".join, axis=1).str.casefold()

    def view(source: str, status: str, words: str) -> View:
        found = numbers["source"].str.startswith(source) & numbers["status"].str.startswith(status)
        # A number after a word stays with it, so that "Table 2.1" does not find a printed 2.1.
        plain = re.sub(r"(?<=\d),(?=\d{3})", "", " ".join(words.casefold().split()))
        for term in re.findall(r"(?:(?:table|example|exercise|figure|section) )?\S+", plain):
            found &= texts.str.contains(term.rstrip(","), regex=False)
        unfiltered = not (source or status or plain)
        shown = numbers[found].head(10 if unfiltered else _MOST_SHOWN)
        rest = f" The first {len(shown)} are below." if len(shown) < found.sum() else ""
        headline = f"{found.sum():,} of {len(numbers):,} printed numbers.{rest}"
        # JupyterLab does not handle a link inside a widget: in this tab it would reload the page.
        return [headline, _table(shown, new_tab=True)]

    return Explorer(
        view,
        source=Explorer.choice(
            "Source", {"all": ""} | {title: name for name, title in EVERY_SOURCE.items()}
        ),
        status=Explorer.choice("Status", {"all": ""} | {status: status for status in EVERY_STATUS}),
        words=widgets.Text(description="Item, words or figure", placeholder="Example 2.2"),
    )


def _chapter_outputs() -> dict[str, str]:
    """The stored text of each chapter's outputs, which holds its ledger verdicts."""
    return {
        path.name: "\n".join(
            "".join(output.get("data", {}).get("text/plain", ""))
            for cell in json.loads(path.read_bytes())["cells"]
            for output in cell.get("outputs", [])
        )
        for path in sorted(NOTEBOOKS.glob("[0-9]*.ipynb"))
    }
