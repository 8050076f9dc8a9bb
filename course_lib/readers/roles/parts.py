"""What a sheet is read into, while its amounts are still text: triangles and named lists."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from course_lib.core.errors import DataError
from course_lib.readers.cells.cell import Cell, Row, Sheet, filled, quoted, setting
from course_lib.readers.roles.tables import Table


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The options of `read_inputs` that say where the amounts are, and what they are."""

    cumulative: bool
    decimal: str | None = None
    layout: str | None = None
    header: bool | None = None
    labels: bool | None = None
    column: str | None = None
    where: Mapping[str, object] | None = None
    period: str | None = None
    development: str | None = None
    dash_is_zero: bool = False
    table: int | str | None = None
    roles: Mapping[str, str] | None = None
    as_at: int | str | None = None
    absent_is_zero: bool = False
    link_ratios: bool = False


@dataclass(eq=False)
class Vector:
    """A named row or column, with the origin or the age that labels each of its cells."""

    meaning: str
    name: Cell
    cells: Row
    origins: Row | None = None
    ages: Row | None = None
    under: str = ""
    """For a row that may only happen to lie under headings: "origins" or "ages"."""

    @property
    def title(self) -> str:
        return quoted([self.name])

    def setting(self, role: str) -> str:
        """The words that tell the reader what this is."""
        return setting(self.name, role)


@dataclass
class Amounts:
    """A triangle's cells by origin and column, in the file's order. None is not in the file."""

    origins: Row | None
    columns: Row | None
    cells: Sequence[Sequence[Cell | None]]
    origin_name: str = ""
    development_name: str = ""
    name: str = ""
    """The heading that says what the amounts are, if there is one."""


@dataclass(eq=False)
class Part:
    """One table as it was read, or the fault that it has."""

    table: Table
    amounts: Amounts | None = None
    vectors: list[Vector] = field(default_factory=list)
    is_long: bool = False
    is_ratios: bool = False
    fault: DataError | None = None
    remarks: Sheet = field(default_factory=lambda: Sheet([], ""))

    @property
    def title(self) -> str:
        return self.table.title or (self.amounts.name if self.amounts else "")

    @property
    def cells(self) -> Row:
        return [cell for row in (self.table.header or [], *self.table.rows) for cell in filled(row)]
