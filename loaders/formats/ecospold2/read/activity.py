"""One activityDataset or childActivityDataset."""

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import Format, ProcessType, Role
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Process, process_label
from cradlegraph.graph_model.records.record import Extra
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.problem_log import UnreadableError
from cradlegraph.loaders.common.reading import Shared
from cradlegraph.loaders.formats.ecospold2.read.allocation import read_allocation
from cradlegraph.loaders.formats.ecospold2.read.documentation import (
    Mentions,
    read_administration,
    read_description,
    read_modelling,
    read_technologies,
)
from cradlegraph.loaders.formats.ecospold2.read.exchange_cache import ExchangeCache
from cradlegraph.loaders.formats.ecospold2.read.exchanges import read_parameter
from cradlegraph.loaders.formats.ecospold2.read.flows import ELEMENTARY, INTERMEDIATE
from cradlegraph.loaders.xml.node import Node

_TYPES = {1: ProcessType.UNIT, 2: ProcessType.AGGREGATED}


def read_standard(
    dataset: Node, cache: ExchangeCache, root_extras: tuple[Extra, ...]
) -> tuple[Process, list[Shared]]:
    """Reads what any tool can: the process, and its sources, actors and technologies."""
    log = dataset.log
    activity = dataset.child("activityDescription").child("activity")
    id = activity.get("id")
    name, local_names = activity.names("activityName")
    location = dataset.child("activityDescription").child("geography").text("shortname")
    if name or id:
        log.dataset = process_label(name, location, id)
    if not (name and id):
        raise UnreadableError(
            "missing_name",
            f"The activity has no {'name' if id else 'id'}.",
            "Give the activity an id and an activityName. Export a child dataset in full.",
        )
    mentions = Mentions()
    parts = dataset.children("flowData")
    elements = [e for part in parts for e in part.detach_in_order(INTERMEDIATE, ELEMENTARY)]
    specific = [element.get("specificAllocationPropertyId", "").strip() for element in elements]
    exchanges = tuple(
        cache.read(element, position, id, log, mentions)
        for position, element in enumerate(elements)
    )
    parameters = tuple(read_parameter(node) for part in parts for node in part.detach("parameter"))
    references = [exchange for exchange in exchanges if exchange.role is Role.REFERENCE]
    reference = min(references, key=lambda exchange: exchange.amount is None, default=None)
    if (parent := activity.peek("parentActivityId")) and _is_delta(activity, exchanges, parameters):
        log.warn(
            "needs_parent",
            f"This child dataset appears to list only how it differs from its parent {parent}. "
            "Nothing is inherited, so its results may be incomplete.",
            "Export it in full, with the inherited values filled in.",
        )
    description = read_description(dataset, local_names, reference)
    technologies = read_technologies(dataset, description)
    master = activity.peek("masterAllocationPropertyId")
    process = Process(
        key=f"{id}_{reference.flow.id}" if reference else id,
        id=id,
        name=name,
        format=Format.ECOSPOLD2,
        location=location,
        type=activity.coded("type", _TYPES) or ProcessType.UNIT,
        exchanges=exchanges,
        allocation=read_allocation(exchanges, master, specific, log),
        parameters=parameters,
        technology_names=tuple(dict.fromkeys(technology.name for technology in technologies)),
        description=description,
        modelling=read_modelling(dataset, mentions),
        administration=read_administration(dataset, mentions),
        extras=dataset.rest() + root_extras,
    )
    return process, [*mentions.records, *technologies]


def _is_delta(
    activity: Node, exchanges: tuple[Exchange, ...], parameters: tuple[Parameter, ...]
) -> bool:
    """Whether a child lists only its changes. Most in ecoinvent's releases are complete."""
    formulas = [e.documentation.formula for e in exchanges] + [p.formula for p in parameters]
    return (
        (values.integer(activity.peek("inheritanceDepth")) or 0) > 0
        or not any(exchange.role is Role.REFERENCE for exchange in exchanges)
        or any(exchange.amount is None for exchange in exchanges)
        or any("PARENTVALUE" in formula.upper() for formula in formulas)
    )
