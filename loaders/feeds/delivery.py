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
from cradlegraph.loaders.common.shared_records import Catalogued, SharedRecords

Identity = tuple[RecordKind, str]


@dataclass
class Delivery:
    processes: dict[str, Process] = field(default_factory=dict)
    catalogue: SharedRecords = field(default_factory=SharedRecords)
    problems: list[Problem] = field(default_factory=list)

    @property
    def has_errors(self) -> bool:
        return any(problem.severity is Severity.ERROR for problem in self.problems)


def identity_of(record: CuratedRecord) -> Identity:
    return kind_of(record), record.key


def references_of(process: Process) -> list[Identity]:
    named = [(kind, key) for kind, keys in referenced_keys(process).items() for key in keys]
    return [*((RecordKind.FLOW, key) for key in flows_of(process)), *named]


def gathered(readings: Iterable[Reading], stored: Sequence[Catalogued]) -> Delivery:
    """`stored` are the database's records other than processes."""
    delivery, doubtful = Delivery(), set[str]()
    untaken: dict[str, list[str]] = {"Impact categories": [], "Product systems and roll-ups": []}
    for reading in readings:
        if isinstance(reading, Problem):
            delivery.problems.append(reading)
        elif not isinstance(reading, Dataset):
            delivery.catalogue.add(reading)
        elif isinstance(record := reading.record, ImpactCategory):
            untaken["Impact categories"].append(record.name)
        elif _is_made_of_others(record):
            untaken["Product systems and roll-ups"].append(record.name)
        elif delivery.processes.setdefault(record.key, record) == record:
            delivery.catalogue.add_references(record)
        else:
            doubtful.add(record.key)
            delivery.problems.append(_twice(reading.file, record))
    for key in doubtful:
        del delivery.processes[key]
    untaken |= _others(delivery, stored)
    delivery.problems += _untaken(untaken)
    return delivery


def _is_made_of_others(process: Process) -> bool:
    contents = process.description.technology.contents
    return process.type is ProcessType.COMPOSITE or bool(contents and contents.derived)


def _others(delivery: Delivery, stored: Sequence[Catalogued]) -> dict[str, list[str]]:
    known: dict[tuple[type[Record], str], Catalogued] = {
        (type(own), own.key): own for own in stored
    }
    used = {own for process in delivery.processes.values() for own in references_of(process)}
    new = [r for r in delivery.catalogue.records(stored) if known.get((type(r), r.key)) != r]
    unused = [
        record
        for record in new
        if isinstance(record, CuratedRecord)
        and (type(record), record.key) not in known
        and identity_of(record) not in used
    ]
    return {
        "New or changed global parameters": [r.name for r in new if isinstance(r, Parameter)],
        "New or changed pedigree matrices": [r.name for r in new if isinstance(r, QualitySystem)],
        "New flows, sources and actors that no process uses": [*map(name_of, unused)],
    }


def _untaken(names: dict[str, list[str]]) -> Iterator[Problem]:
    for what, own in names.items():
        if own:
            cause = f"{what} are not taken from a feed: {with_examples(own)}."
            yield Problem(Severity.WARNING, "not_taken", "", "", cause, "Import them if need be.")


def _twice(file: str, process: Process) -> Problem:
    return Problem(
        Severity.ERROR,
        "conflicting_dataset",
        file,
        process_label(process.name, process.location, process.id),
        "A different dataset in the delivery has the same identity. Neither was taken.",
        "Have one of them removed, or given another id.",
    )
