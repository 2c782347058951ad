"""Something that an import found wrong."""

from enum import StrEnum

from cradlegraph.graph_model.records.record import Record


class Severity(StrEnum):
    """An import skips what has an ERROR, and a review returns it. With a WARNING it goes on."""

    ERROR = "error"
    WARNING = "warning"


class Problem(Record, frozen=True, omit_defaults=False):
    """One finding of an import."""

    severity: Severity
    """Whether something was skipped."""
    code: str
    """The kind of problem, stable for programs."""
    file: str
    """The file, with its path inside any archive."""
    dataset: str
    """The dataset's name and id. Empty where the whole file is meant."""
    cause: str
    """What is wrong, and what was done about it."""
    remedy: str
    """What to do."""

    @property
    def sentence(self) -> str:
        return f"{', '.join(filter(None, (self.file, self.dataset)))}: {self.cause} {self.remedy}"
