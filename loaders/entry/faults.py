"""What is wrong with an entry. An error here keeps it from being published, even unreviewed."""

from cradlegraph.graph_model.records.fields import field_label
from cradlegraph.graph_model.records.finding import Finding
from cradlegraph.graph_model.records.problem import Severity
from cradlegraph.graph_model.records.record import Record


class Faults:
    def __init__(self) -> None:
        self._noted: list[tuple[Severity, str, str, str, str]] = []

    def error(self, rule: str, field: str, cause: str, remedy: str) -> None:
        self._noted.append((Severity.ERROR, rule, field, cause, remedy))

    def warning(self, rule: str, field: str, cause: str, remedy: str) -> None:
        self._noted.append((Severity.WARNING, rule, field, cause, remedy))

    def findings(self, record: Record) -> tuple[Finding, ...]:
        return tuple(
            Finding(severity, rule, field, field_label(record, field), cause, remedy, 1.0)
            for severity, rule, field, cause, remedy in self._noted
        )
