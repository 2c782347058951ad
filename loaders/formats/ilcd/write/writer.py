"""Records to a zip in ILCD's folder layout."""

import zipfile
from collections.abc import Iterator
from pathlib import Path

from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.reference.impact import ImpactMethod
from cradlegraph.loaders.exporting.collection import Collection, Losses, add_member, label_of
from cradlegraph.loaders.xml.document import Element
from cradlegraph.loaders.xml.writing import as_file
from ..placeholders import FLOW_ABSENT
from ..vocabulary import Kind
from .documentation import contact_element, source_element
from .flows import Units, flow_element
from .impact import CategoryWriter
from .parts import ilcd_uuid
from .process import process_element


def write(collection: Collection, path: Path, losses: Losses) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for kind, dataset_id, element in _datasets(collection, losses):
            add_member(archive, f"ILCD/{kind.folder}/{dataset_id}.xml", as_file(element))


def _datasets(collection: Collection, losses: Losses) -> Iterator[tuple[Kind, str, Element]]:
    units = Units()
    flows = {ilcd_uuid(flow.id): flow for flow in collection.flows}
    for process in collection.processes():
        if process.type is ProcessType.COMPOSITE:
            losses.add("Composite processes are left out, since ILCD has none.", label_of(process))
            continue
        for exchange in process.exchanges:
            flows.setdefault(ilcd_uuid(exchange.flow.id), exchange.flow)
        element = process_element(process, collection, units, losses)
        yield Kind.PROCESS, ilcd_uuid(process.id), element

    for flow_id, flow in flows.items():
        if FLOW_ABSENT in flow.tags and not flow.reference_unit:
            # An invented dataset under the real UUID could displace the real one.
            what = "A flow that was absent from its source is absent here too."
            losses.add(what, f'flow "{flow.name}" ({flow.id})', changes_results=True)
        else:
            yield Kind.FLOW, flow_id, flow_element(flow, units, losses)
    methods = {method.name: method for method in collection.methods}
    categories = CategoryWriter(flows, units, losses)
    for category in collection.categories:
        method = methods.get(category.method, ImpactMethod(category.method))
        yield Kind.METHOD, *categories.element(category, method)
    for flow_id, flow in categories.added_flows.items():
        if flow.reference_unit or flow.compartment:
            yield Kind.FLOW, flow_id, flow_element(flow, units, losses, is_for_factors=True)
    yield from units.datasets(losses)

    for source_id, source in {ilcd_uuid(s.id): s for s in collection.sources.values()}.items():
        yield Kind.SOURCE, source_id, source_element(source, losses)
    for actor_id, actor in {ilcd_uuid(a.id): a for a in collection.actors.values()}.items():
        yield Kind.CONTACT, actor_id, contact_element(actor, losses)
    for system in collection.quality_systems:
        losses.add("The definitions of data quality systems are left out.", system.name)
    for parameter in collection.parameters:
        what = "A database's parameters are written only into the processes that use them."
        losses.add(what, parameter.name)
