"""The form's first step: where the table comes from, and how to read it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from course_lib.apps.form.corrections import Corrections
from course_lib.apps.form.parts import line, look, menu, table_box
from course_lib.apps.options import label_of
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.lessons.catalogue import TECHNIQUES
from course_lib.lessons.kit.settings import roles_given, rows_where
from course_lib.lessons.kit.technique import Technique
from course_lib.readers.cells.cell import Sheet
from course_lib.readers.cells.delimiters import NAMES
from course_lib.readers.decode import read_bytes
from course_lib.readers.inputs import Inputs
from course_lib.readers.page.read import Page, open_page, read_page
from course_lib.readers.read import DECODING, open_sheet, read_triangle, understand

EXAMPLES = {
    "A triangle with premiums": """\
Accident year      0      1      2      3      4  Premium
2020           1,200  2,050  2,420  2,560  2,600    3,300
2021           1,350  2,210  2,690  2,820           3,550
2022           1,280  2,260  2,630                  3,700
2023           1,510  2,490                         3,950
2024           1,700                                4,200
""",
    "Factors and latest amounts": """\
Factors: 1.70, 1.19, 1.05
Accident year: 2021, 2022, 2023, 2024
Paid to date: 2820, 2630, 2490, 1700
""",
    "Factors to ultimate, by origin": """\
Accident year,2022,2023,2024
Paid,2630,2490,1700
CDF,1.05,1.25,2.125
Trend factor,1.061,1.03,1
""",
    "One row for each cell": """\
origin,age in months,cumulative
2022,12,1280
2022,24,2260
2022,36,2630
2023,12,1510
2023,24,2490
2024,12,1700
""",
    "Years by quarters": """\
Year,3,6,9,12,15,18
2023,100,420,800,1250,1600,1780
2024,130,480
""",
}
QUESTIONS = {f"Question: {item.title}": item for item in TECHNIQUES.values()}
_KINDS = [
    ("Cumulative: paid to date", True),
    ("Incremental: paid in each period", False),
    ("Link ratios: a triangle of them, in place of amounts", "ratios"),
]


class SourceControls:
    """Paste, upload or path: the one that was used last is read. `changed` is then called.

    Before that, `replaced` is told of a new table, with the technique whose example it is, if any.
    """

    def __init__(
        self, changed: Callable[[], None], replaced: Callable[[Technique | None], None]
    ) -> None:
        self._changed, self._replaced = changed, replaced
        self._busy, self._using = False, "example"
        self._last = ""
        self._file: tuple[str, bytes] = ("", b"")
        self.example = menu(
            "Start from an example",
            [("", None), *((name, name) for name in (*EXAMPLES, *QUESTIONS))],
        )
        self.paste = table_box(
            "Paste or type", "Copy the cells in Excel, or a table or a whole question in a PDF", 7
        )
        self.upload = widgets.FileUpload(description="Upload a file", layout={"width": "170px"})
        self.path = line("Or name a file", "CSV, TSV or xlsx; then press Enter")
        self.again = widgets.Button(description="Read again", layout={"width": "110px"})
        self.cumulative = widgets.RadioButtons(
            options=_KINDS, value=None, **look("The amounts are")
        )
        self.sheet: Sheet | None = None
        """The cells that were read last, with their roles as far as the reading got."""
        self.contents: list[bytes] = []
        """The files that were read last, which must not be written over."""
        self.corrections, self.rare = Corrections(self._quietly), _reading_options()
        self.options = self.rare | self.corrections.options
        self.more = widgets.Accordion([widgets.VBox([*self.rare.values()])])
        self.more.set_title(0, "Reading options, for when the table is not understood")
        files = widgets.HBox([self.path, self.again, self.upload], layout={"flex_flow": "row wrap"})
        self.box = widgets.VBox([self.example, self.paste, files, self.cumulative, self.more])

        for name in ("example", "paste", "upload", "path"):
            getattr(self, name).observe(lambda _, name=name: self._switch(name), "value")
        self.again.on_click(lambda _: self._switch("path" if self.path.value else self._using))
        for control in (self.cumulative, *self.options.values()):
            control.observe(lambda _: None if self._busy else changed(), "value")

    @property
    def is_example(self) -> bool:
        """Whether the table is one of ours."""
        return self._using == "example"

    @property
    def name(self) -> str:
        """What is being read, or nothing if there is nothing to read."""
        if self._using in ("upload", "path"):
            return self._file[0] if self._using == "upload" else self.path.value.strip()
        return self.paste.value.strip() and (
            "the example" if self.is_example else "the pasted text"
        )

    def _content(self) -> str | bytes:
        if self._using not in ("upload", "path"):
            return self.paste.value + "\n"
        content = self._file[1] if self._using == "upload" else read_bytes(self.name.strip('"'))
        self.contents = [content]
        return content

    def read_question(self, *, aside: bool = False) -> Page:
        """All that the page gives. Read `aside`, it leaves the cells on show as they are."""
        reading, kind = self._reading(), self.cumulative.value
        content = self._content() if self.name else "Question\n"
        sheet = open_page(content, **{name: reading[name] for name in DECODING})
        self.sheet = self.sheet if aside or not self.name else sheet
        shared = ("decimal", "period", "development")
        return read_page(
            sheet,
            cumulative=kind if isinstance(kind, bool) else True if aside else None,
            dash_is_zero=bool(reading["dash_is_zero"]),
            **{name: reading[name] for name in shared},
        )

    def read_file(self, path: str) -> bytes:
        """A further file, which then must not be written over either."""
        self.contents.append(read_bytes(path))
        return self.contents[-1]

    def read(self) -> Inputs:
        """The table, with the options as they stand."""
        source = self._content()
        reading = self._reading()
        self.sheet = open_sheet(source, **{name: reading.pop(name) for name in DECODING})
        return understand(self.sheet, link_ratios=self.cumulative.value == "ratios", **reading)

    def read_other(self, text: str) -> Triangle:
        """A further triangle, of the same kind as the first."""
        reading = self._reading()
        if Path(text).suffix.lower() == ".xlsx" and "\n" not in text:
            self.contents.append(read_bytes(text))
        shared = ("cumulative", "period", "development", "as_at", "absent_is_zero")
        return read_triangle(text, **{key: reading[key] for key in shared})

    def _quietly(self, change: Callable[[], None]) -> None:
        """Change controls without reading the table again."""
        busy, self._busy = self._busy, True
        try:
            change()
        finally:
            self._busy = busy

    def _reading(self) -> dict[str, Any]:
        reading = {name: None if c.value == "" else c.value for name, c in self.options.items()}
        return reading | {
            "where": rows_where(self.options["where"].value.split(";")),
            "roles": roles_given([self.options["roles"].value]),
            "cumulative": bool(self.cumulative.value),
            "absent_is_zero": bool(reading["absent_is_zero"]),
        }

    def _is_another_table(self, using: str) -> bool:
        """Whether the table has been replaced, and not just edited, retried or begun."""
        if using == "example" or not self._last:
            return using == "example"
        if using == "paste" and self._using in ("paste", "example"):
            old, new = self._last, self.paste.value
            kept = _shared_start(old, new) + _shared_start(old[::-1], new[::-1])
            return kept < len(self._last) // 2
        return (
            using != self._using
            or (self._file[0] if using == "upload" else self.path.value) != self._last
        )

    def _switch(self, using: str) -> None:
        if self._busy or (using == "example" and not self.example.value):
            return
        self._busy = True
        try:
            if using == "upload" and self.upload.value:
                self._file = self.upload.value[0].name, bytes(self.upload.value[0].content)
                self.upload.value = ()  # So that the same file can be uploaded again.
            if self._is_another_table(using):
                # What was said of one table says nothing about the next.
                self.cumulative.value = None
                for control in self.options.values():
                    control.value = control.options[0][1] if control.has_trait("options") else ""
                self._replaced(QUESTIONS.get(self.example.value) if using == "example" else None)
            if using == "example" and (technique := QUESTIONS.get(self.example.value)):
                self.paste.value = technique.example.page
                self.cumulative.value = technique.example.cumulative
            elif using == "example":
                self.paste.value, self.cumulative.value = EXAMPLES[self.example.value], True
            else:
                self.example.value = None
            for name in {"paste", "path"} - {"paste" if using == "example" else using}:
                getattr(self, name).value = ""
            self._using, self._last = (
                using,
                self._file[0] if using == "upload" else self.paste.value or self.path.value,
            )
        finally:
            self._busy = False
        self._changed()


def _shared_start(old: str, new: str) -> int:
    differences = (k for k, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
    return next(differences, min(len(old), len(new)))


def _reading_options() -> dict[str, Any]:
    def pick(name: str, values: Any, first: str = "from the table") -> widgets.Dropdown:
        pairs = values.items() if isinstance(values, dict) else zip(values, values, strict=True)
        return menu(label_of(name), [(first, None), *pairs])

    switch = {"on": True, "off": False}
    return {
        "decimal": pick("decimal", {"point: 1,234.5": ".", "comma: 1.234,5": ","}),
        "delimiter": pick("delimiter", list(NAMES)),
        "header": pick("header", switch),
        "labels": pick("labels", switch),
        "period": pick("period", list(MONTHS)),
        "development": pick("development", list(MONTHS)),
        "dash_is_zero": pick("dash_is_zero", {"on": True}, "off"),
        "absent_is_zero": pick("absent_is_zero", {"on": True}, "off"),
        "as_at": line("As at", "the valuation date, such as 2023"),
        "sheet": line("Sheet", "of an xlsx workbook"),
        "column": line("Column", "the heading of the amounts, if there are several"),
        "where": line("Where", "line=Motor; basis=Gross"),
        "encoding": line("Encoding", "of a text file, such as cp1251"),
    }
