"""Summaries of processes, for finding similar ones and those that are due for review."""

from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.record import Record


class ProcessSummary(Record, frozen=True):
    database: str
    key: str
    name: str
    location: str
    is_infrastructure: bool
    type: ProcessType
    product: str  # the name of its reference flow
    unit: str  # that flow's reference unit
    sector: str  # the least of the keys of its sectors


class ProcessDates(Record, frozen=True):
    process: ProcessReference
    reviews: tuple[str, ...] = ()
    last_change: str = ""
    created: str = ""
    valid_from: str = ""
    valid_until: str = ""
    technology_names: tuple[str, ...] = ()
