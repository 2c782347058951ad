"""Short ways of naming a process or a product in a report."""

from cradlegraph.graph_model.records.process import process_label
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.record import Record


class ProcessReference(Record, frozen=True):
    """Names a process."""

    id: str
    """The source's own id."""
    name: str
    """Its name."""
    location: str
    """Its location code."""
    key: str
    """What identifies it in its database."""
    database: str
    """Its database."""

    @classmethod
    def to(cls, process: SubgraphProcess) -> "ProcessReference":
        return cls(process.id, process.name, process.location, process.key, process.database)

    @property
    def label(self) -> str:
        return process_label(self.name, self.location, self.id)


class ProductReference(Record, frozen=True):
    """Names a product, or the waste that a treatment takes."""

    id: str
    """The flow's id."""
    name: str
    """The flow's name."""
    is_treatment: bool
    """Whether amounts are amounts treated."""
