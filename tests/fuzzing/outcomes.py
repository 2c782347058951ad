"""What an import does with a file, short of Neo4j."""

import math
from contextlib import suppress

import msgspec
from msgspec.structs import replace

from cradlegraph.compute.calculation.demand import calculate
from cradlegraph.compute.lcia.characterisation import Methods
from cradlegraph.compute.linking.report import link_database
from cradlegraph.compute.matrices.model import Model
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.graph_model.calculation_inputs import to_subgraph_process
from cradlegraph.graph_model.errors import CradlegraphError, LimitError
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.problem import Problem
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import Subgraph
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import ImpactCategory, ImpactMethod
from cradlegraph.graph_model.store.properties import digest, from_properties, to_properties
from cradlegraph.graph_model.store.read.search_entries import search_properties
from cradlegraph.loaders import registry
from cradlegraph.loaders.common.reading import Dataset
from cradlegraph.loaders.common.shared_records import SharedRecords
from cradlegraph.loaders.formats.ilcd.placeholders import Stored, fill_placeholders
from tests.fuzzing.mutations import no_hang

# Neo4j indexes keys, and takes no longer value into an index.
_LONGEST_INDEXED = 8000


def check_value(value):
    """That Neo4j can hold it, and give the same back."""
    if isinstance(value, str):
        value.encode()
    elif isinstance(value, float):
        assert math.isfinite(value)
    elif isinstance(value, int):
        assert -(2**63) <= value < 2**63
    elif isinstance(value, msgspec.Struct):
        check_value(msgspec.structs.astuple(value))
    elif isinstance(value, list | tuple):
        for item in value:
            check_value(item)


def check_record(record):
    check_value(record)
    digest(record)
    assert len(record.key.encode()) < _LONGEST_INDEXED
    assert from_properties(type(record), to_properties(record)) == record


def imported(path):
    """The datasets and the problems, once each has been stored and calculated."""
    catalogue, datasets, problems = SharedRecords(), {}, []
    with no_hang(), suppress(LimitError):
        for reading in fill_placeholders(registry.read([path]), Stored([], list, lambda _: [])):
            if isinstance(reading, Problem):
                assert reading.cause
                assert reading.remedy
                check_value(reading)
                problems.append(reading)
            elif isinstance(reading, Dataset):
                check_record(record := reading.record)
                datasets.setdefault((type(record), record.key), record)
                catalogue.add_references(record)
            else:
                catalogue.add(reading)
        shared = catalogue.records()
        for record in shared:
            check_record(record)
        _calculate([*datasets.values(), *shared])
    return list(datasets.values()), problems


def _calculate(records):
    def every(kind):
        return [record for record in records if isinstance(record, kind)]

    flows, parameters = {flow.key: flow for flow in every(Flow)}, {"db": tuple(every(Parameter))}
    unlinked = Subgraph([_outline(*numbered) for numbered in enumerate(every(Process))], flows)
    linking = link_database(unlinked, ["db"], [], {p.key: "" for p in unlinked.processes})
    linked = [replace(process, links=tuple(links)) for process, links in linking.links]
    weighting = [method for method in every(ImpactMethod) if method.weighting_sets]
    methods = Methods(every(ImpactCategory), (), weighting)
    model = Model.of(Subgraph(linked, flows, parameters), methods, AllocationMethod.DEFAULT)
    system = SolvedModel(model, 1)
    for column in range(min(len(system.columns), 4)):
        with suppress(CradlegraphError):
            check_value(calculate(system, column, 1.0, None))


def _outline(number, process):
    search_properties(process)
    return to_subgraph_process(process, "db", f"u{number}")
