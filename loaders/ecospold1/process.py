"""One dataset of a type that describes a process."""

from cradlegraph.graph_model.records.nomenclatures import Format, ProcessType
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Extra, derived_id
from cradlegraph.loaders import values
from cradlegraph.loaders.ecospold1.allocation import read_allocation
from cradlegraph.loaders.ecospold1.documentation import (
    read_administration,
    read_description,
    read_modelling,
)
from cradlegraph.loaders.ecospold1.exchanges import read_exchange
from cradlegraph.loaders.ecospold1.flows import Dialect, Flows
from cradlegraph.loaders.ecospold1.provenance import Provenance
from cradlegraph.loaders.reading import Shared
from cradlegraph.loaders.technologies import derived_technology
from cradlegraph.loaders.xml.node import Node

ELEMENTARY_FLOW, IMPACT_CATEGORY = 3, 4
PROCESS_TYPES = {
    0: ProcessType.PARTLY_AGGREGATED,
    1: ProcessType.UNIT,
    2: ProcessType.AGGREGATED,
    5: ProcessType.UNIT,
}


def read_standard(
    dataset: Node, flows: Flows, outer: tuple[Extra, ...]
) -> tuple[Process, list[Shared]]:
    """What any tool can read of the process, and its sources, actors and technology."""
    dialect = Dialect.of(dataset)
    meta = dataset.child("metaInformation")
    information = meta.child("processInformation")
    code = values.integer(information.child("dataSetInformation").peek("type"))
    function = information.child("referenceFunction")
    number, name, unit = dataset.get("number"), function.get("name"), function.peek("unit")
    location = information.child("geography").get("location")
    is_infrastructure = bool(function.flag("infrastructureProcess"))
    key = derived_id(number, name, location, unit, str(is_infrastructure).lower())
    provenance = Provenance(meta)
    parts = dataset.children("flowData")
    exchanges = tuple(
        read_exchange(node, position, flows, dialect, provenance)
        for position, node in enumerate(n for part in parts for n in part.detach("exchange"))
    )
    description = read_description(meta, name, dialect)
    technology = derived_technology(
        description.technology.content, None, description.classifications
    )
    allocations = [node for part in parts for node in part.children("allocation")]
    process = Process(
        key=key,
        id=number or key,
        name=name,
        format=Format.ECOSPOLD1,
        location=location,
        type=PROCESS_TYPES[1 if code is None else code],
        is_infrastructure=is_infrastructure,
        exchanges=exchanges,
        allocation=read_allocation(allocations, exchanges, dataset.log),
        technology_names=(technology.name,) if technology else (),
        description=description,
        modelling=read_modelling(meta, provenance),
        administration=read_administration(meta, provenance),
        extras=dataset.rest() + outer,
    )
    return process, [*provenance.sources, *provenance.actors, *filter(None, [technology])]
