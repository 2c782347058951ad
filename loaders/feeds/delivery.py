"""What a delivery holds, sorted into what drafts can carry and what they cannot."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from cradlegraph.graph_model.records.curation.history import flows_of
from cradlegraph.graph_model.records.curation.kinds import (
    CuratedRecord,
    RecordKind,
    kind_of,
    name_of,
    referenced_keys,
)
from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.problem import Problem, Severity
from cradlegraph.graph_model.records.process import Process, process_label
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from cradlegraph.graph_model.records.reference.quality import QualitySystem
from cradlegraph.loaders.common.problem_log import with_examples
from cradlegraph.loaders.common.reading import Dataset, Reading
from cradlegraph.loaders.common.shared_records import SharedRecord, SharedRecords

Identity = tuple[RecordKind, str]


@dataclass
class Delivery:
    processes: dict[str, Process] = field(default_factory=dict)
    shared_records: SharedRecords = field(default_factory=SharedRecords)
    problems: list[Problem] = field(default_factory=list)

    @property
    def has_errors(self) -> bool:
        return any(problem.severity is Severity.ERROR for problem in self.problems)


def identity_of(record: CuratedRecord) -> Identity:
    return kind_of(record), record.key


def references_of(process: Process) -> list[Identity]:
    named = [(kind, key) for kind, keys in referenced_keys(process).items() for key in keys]
    return [*((RecordKind.FLOW, key) for key in flows_of(process)), *named]


def read_delivery(readings: Iterable[Reading], stored: Sequence[SharedRecord]) -> Delivery:
    """Sorts readings into a delivery. `stored` are the database's records other than processes."""
    delivery = Delivery()
    conflicting: set[str] = set()
    untaken: dict[str, list[str]] = {"Impact categories": [], "Product systems and roll-ups": []}
    for reading in readings:
        if isinstance(reading, Problem):
            delivery.problems.append(reading)
        elif not isinstance(reading, Dataset):
            delivery.shared_records.add(reading)
        elif isinstance(record := reading.record, ImpactCategory):
            untaken["Impact categories"].append(record.name)
        elif _has_members(record):
            untaken["Product systems and roll-ups"].append(record.name)
        elif delivery.processes.setdefault(record.key, record) == record:
            delivery.shared_records.add_references(record)
        else:
            conflicting.add(record.key)
            delivery.problems.append(_conflict(reading.file, record))
    for key in conflicting:
        del delivery.processes[key]
    untaken |= _untaken_records(delivery, stored)
    delivery.problems += _untaken_warnings(untaken)
    return delivery


def _has_members(process: Process) -> bool:
    contents = process.description.technology.contents
    return process.type is ProcessType.COMPOSITE or bool(contents and contents.derived)


def _untaken_records(delivery: Delivery, stored: Sequence[SharedRecord]) -> dict[str, list[str]]:
    by_key: dict[tuple[type[Record], str], SharedRecord] = {
        (type(entry), entry.key): entry for entry in stored
    }
    used = {entry for process in delivery.processes.values() for entry in references_of(process)}
    new = [r for r in delivery.shared_records.records(stored) if by_key.get((type(r), r.key)) != r]
    unused = [
        record
        for record in new
        if isinstance(record, CuratedRecord)
        and (type(record), record.key) not in by_key
        and identity_of(record) not in used
    ]
    return {
        "New or changed global parameters": [r.name for r in new if isinstance(r, Parameter)],
        "New or changed pedigree matrices": [r.name for r in new if isinstance(r, QualitySystem)],
        "New flows, sources and actors that no process uses": list(map(name_of, unused)),
    }


def _untaken_warnings(names: dict[str, list[str]]) -> Iterator[Problem]:
    for what, examples in names.items():
        if examples:
            cause = f"{what} are not taken from a feed: {with_examples(examples)}."
            yield Problem(Severity.WARNING, "not_taken", "", "", cause, "Import them if need be.")


def _conflict(file: str, process: Process) -> Problem:
    return Problem(
        Severity.ERROR,
        "conflicting_dataset",
        file,
        process_label(process.name, process.location, process.id),
        "A different dataset in the delivery has the same identity. Neither was taken.",
        "Have one of them removed, or given another id.",
    )
