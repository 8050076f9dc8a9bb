"""A technique's record: a method that works from several named tables and figures at once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from course_lib.lessons.kit.settings import Setting

Shape = Literal[
    "triangle", "by origin", "by age", "figure", "pattern", "to ultimate", "changes", "records"
]
"""What the technique's function is handed:

triangle     a Triangle, cumulative
by origin    a Series by origin or calendar year, oldest first: a column, a row, or the latest
             diagonal of a triangle. Where the page has a single figure for all years, a float
by age       a Series by age in months, youngest first
figure       a float. A column by origin of amounts gives its total
pattern      a Pattern with any tail, from factors or shares by age or by origin, in any form
to ultimate  a Series by origin of factors to ultimate, from the same, at each origin's age
changes      a Series of changes, such as 0.05, by the Timestamp on which each takes effect
records      a DataFrame of one table's cells as text, under its own headings
"""


@dataclass(frozen=True)
class Given:
    """Something that a question gives. It is found on the page by its name, or else typed."""

    name: str
    """Its flag and its control. One name is one quantity, whatever its shape."""
    label: str
    shape: Shape
    headings: tuple[str, ...] = ()
    """Other names that questions give it. Only the words that tell quantities apart count."""
    kind: Literal["amount", "count", "factor", "rate"] = "amount"
    """Amounts and counts add up over time. A rate may be in per cent, and a bare 5 is refused."""
    argument: str = ""
    """What the technique's function calls it, if not by its name."""
    of: str = ""
    """For factors: the name of the amounts that they develop."""
    help: str = ""

    def shaped(self, shape: Shape) -> Self:
        """The same quantity in another shape."""
        return replace(self, shape=shape)

    def called(self, argument: str) -> Self:
        """The same quantity, handed over under another name."""
        return replace(self, argument=argument)


@dataclass(frozen=True)
class Example:
    """A question of our own, which the form offers, with what is typed beside it."""

    page: str
    typed: Mapping[str, str] = field(default_factory=dict)
    cumulative: bool = True


@dataclass(frozen=True, kw_only=True)
class Technique:
    """A method on whatever a question gives. Its working, slips and sheet are its exhibit's."""

    name: str
    """What `solve --method` takes."""
    title: str
    run: Callable[..., Any]
    """Takes each given and setting that is at hand by keyword. Its result has an `exhibit`."""
    needs: tuple[Given, ...]
    takes: tuple[Given, ...] = ()
    """Used if the page has them, or they are typed."""
    settings: tuple[Setting, ...] = ()
    """Choices, which are typed. docs/questions.md lists those that a page may settle."""
    develops: str = ""
    """The name of the Given to which the settings `factors` and `tail` apply, if not plain."""
    example: Example

    @property
    def controls(self) -> dict[str, Given | Setting]:
        """All that can be typed for it, by name."""
        givens = {given.name: given for given in (*self.needs, *self.takes)}
        return {**givens, **{setting.name: setting for setting in self.settings}}
