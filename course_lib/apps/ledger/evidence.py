"""What each status demands of the values that a chapter computes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from course_lib.apps.ledger.published import Row, agrees, interval


@dataclass(frozen=True)
class Evidence:
    """What a check was given for one row. The fields are `Ledger.check`'s arguments."""

    row: Row
    value: Any
    as_printed: Any
    low: Any
    high: Any
    implied: Any
    readings: dict[str, Any]

    @property
    def banded(self) -> bool:
        return self.low is not None and self.high is not None

    def missing(self) -> str:
        """The argument that the row needs and was not given, or ""."""
        if self.row.status == "rounding" and self.as_printed is None and not self.banded:
            return "as_printed= or within="
        if self.row.status == "cross-check" and self.implied is None:
            return "implied="
        return "readings=" if self.row.readings and not self.readings else ""

    def fault(self) -> str:
        """How the values that were given fail the row, or "" if they do not."""
        row = self.row
        if row.status == "unavailable":
            return ""
        if row.status == "cross-check":
            if self.implied is None or agrees(self.implied, row.printed):
                return ""
            return self._band_fault() if self.banded else f"The other prints imply {self.implied}."
        if self.value is None:
            return "The value passed has no such entry."
        if row.status == "match":
            return "" if agrees(self.value, row.printed) else "These should match."
        if row.status == "sampling":
            return self._band_fault()
        if row.status != "inconsistent" and agrees(self.value, row.printed):
            return f"These match, but the ledger says {row.status}."
        if not agrees(self.value, row.ours):
            return f"The ledger's value is {row.ours}."
        if row.status != "rounding":
            return self._readings_fault()
        if self.as_printed is not None:
            met = agrees(self.as_printed, row.printed)
            return "" if met else f"The stated rounding gives {self.as_printed}."
        return self._band_fault() if self.banded else ""

    def _band_fault(self) -> str:
        bounds = interval(self.row.printed)
        if not self.banded or bounds is None:
            return f"A {self.row.status} row needs the computation that explains it."
        finite = np.isfinite([self.low, self.high]).all()
        inside = finite and self.low <= bounds[1] and bounds[0] <= self.high
        return "" if inside else f"The print is outside the band from {self.low} to {self.high}."

    def _readings_fault(self) -> str:
        for name, recorded in self.row.by_reading.items() if self.readings else ():
            if not agrees(found := self.readings.get(name), recorded):
                return f"The reading {name!r} gives {found}, and the ledger has {recorded}."
        return ""
