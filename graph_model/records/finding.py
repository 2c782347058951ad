"""What a check says of one field of a record."""

from cradlegraph.graph_model.records.problem import Severity
from cradlegraph.graph_model.records.record import Record


class Finding(Record, frozen=True, omit_defaults=False):
    """A field that breaks a rule."""

    severity: Severity
    """An ERROR keeps a draft from being submitted."""
    rule: str
    """The rule's name, stable for programs."""
    field: str
    """The field's path in the record, such as exchanges[2].flow.cas."""
    label: str
    """The field in words."""
    cause: str
    """What is wrong."""
    remedy: str
    """What to do."""
    weight: float = 0.0
    """From 0 to 1: how surely and how far it makes results wrong. Findings are ranked by it."""

    @property
    def sentence(self) -> str:
        return f"{self.label}: {self.cause} {self.remedy}"
