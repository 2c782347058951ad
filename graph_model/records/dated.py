"""The dates in a process's documentation that say when it is due for review."""

from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.references import ProcessReference


class Dated(Record, frozen=True):
    process: ProcessReference
    reviews: tuple[str, ...] = ()
    last_change: str = ""
    created: str = ""
    valid_from: str = ""
    valid_until: str = ""
    technology_names: tuple[str, ...] = ()
