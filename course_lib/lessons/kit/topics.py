"""The topics of practice, and the chapter that teaches each."""

from collections.abc import Iterable
from typing import NamedTuple

from course_lib.core.arrays import is_list
from course_lib.core.errors import DataError


class Topic(NamedTuple):
    """A topic's title, the letters that start its questions' codes, and its notebook."""

    title: str
    letters: str
    notebook: str

    @property
    def chapter(self) -> int:
        """The number of the notebook."""
        return int(self.notebook[:2])


TOPICS = {
    "basics": Topic("Premiums and loss ratios", "OC", "01_outstanding_claims"),
    "chain-ladder": Topic("Chain ladder", "CL", "02_chain_ladder"),
    "inflation": Topic("Inflation", "IN", "03_inflation"),
    "assumptions": Topic("Testing assumptions", "AS", "04_testing_assumptions"),
    "bornhuetter-ferguson": Topic("Bornhuetter-Ferguson", "BF", "05_bornhuetter_ferguson"),
    "buhlmann-straub": Topic("Bühlmann-Straub", "BS", "06_buhlmann_straub"),
    "poisson": Topic("Poisson model", "PO", "07_poisson_model"),
    "mack": Topic("Mack's model", "MK", "08_mack"),
    "odp": Topic("Overdispersed Poisson", "OD", "09_overdispersed_poisson"),
    "frequency-severity": Topic("Frequency-severity", "FS", "10_frequency_severity"),
}


def chosen_topics(topics: Iterable[str] | str | None) -> list[str]:
    """The named topics in the chapters' order, or all of them for None."""
    if topics is None:
        return list(TOPICS)
    typed = topics if is_list(topics) else [topics]
    names = [str(name).strip().lower().replace("_", "-").replace(" ", "-") for name in typed]
    unknown = [name for name in names if name not in TOPICS]
    if unknown or not names:
        problem = f"There is no topic {unknown[0]!r}." if unknown else "No topic is chosen."
        raise DataError(f"{problem} Choose from: {', '.join(TOPICS)}.")
    return [name for name in TOPICS if name in names]
