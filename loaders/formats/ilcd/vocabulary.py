"""The names, ids and units that reading and writing share."""

from enum import Enum

from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, ProcessType
from cradlegraph.graph_model.records.parameter import Property
from cradlegraph.graph_model.records.record import Extra
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders.common.identifiers import EXTENSION, is_uuid

# In the form that goes before the name of an element or attribute.
COMMON = "{http://lca.jrc.it/ILCD/Common}"
EPD = "{http://www.iai.kit.edu/EPD/2013}"
OPENLCA = "{http://openlca.org/ilcd-extensions}"
CRADLEGRAPH = f"{{{EXTENSION}}}"

# Flows, sources, actors and categories have no field for their format, so it is their first extra.
FROM_ILCD = Extra("@format", "ILCD")
DIRECTIONS = {"input": Direction.INPUT, "output": Direction.OUTPUT}
FLOW_TYPES = {
    "Elementary flow": FlowKind.ELEMENTARY,
    "Product flow": FlowKind.PRODUCT,
    "Waste flow": FlowKind.WASTE,
}
PROCESS_TYPES = {
    "Unit process, black box": ProcessType.UNIT,
    "Unit process, single operation": ProcessType.UNIT,
    "LCI result": ProcessType.AGGREGATED,
    "Partly terminated system": ProcessType.PARTLY_AGGREGATED,
    "Avoided product system": ProcessType.AGGREGATED,
    "EPD": ProcessType.AGGREGATED,
}
NAME_PARTS = (
    "treatmentStandardsRoutes",
    "mixAndLocationTypes",
    "functionalUnitFlowProperties",
    "flowProperties",
)


class Kind(Enum):
    """A kind of dataset. Each comes after those that it needs."""

    UNIT_GROUP = "unitGroupDataSet", "UnitGroup", "unitgroups", "unit group"
    PROPERTY = "flowPropertyDataSet", "FlowProperty", "flowproperties", "flow property"
    FLOW = "flowDataSet", "Flow", "flows", "flow"
    CONTACT = "contactDataSet", "Contact", "contacts", "contact"
    SOURCE = "sourceDataSet", "Source", "sources", "source"
    METHOD = "LCIAMethodDataSet", "LCIAMethod", "lciamethods", "LCIA method"
    PROCESS = "processDataSet", "Process", "processes", "process"

    def __init__(self, root: str, namespace: str, folder: str, noun: str) -> None:
        self.root = root
        self.namespace = f"http://lca.jrc.it/ILCD/{namespace}"
        self.folder = folder
        self.noun = noun


def tidy_id(text: str) -> str:
    """Puts a UUID in lower case. Real files also have other text in its place, which stays."""
    text = text.strip()
    return text.lower() if is_uuid(text) else text


def unit_size(flow: Flow) -> float:
    """Returns how many of the reference unit make one `flow.unit`, such as "1000 kg"."""
    for first in flow.properties[:1]:
        if first.amount and flow.unit == unit_name(first):
            return first.amount * parse_unit(first.unit).conversion
    return parse_unit(flow.unit).conversion


def unit_name(reference: Property) -> str:
    if reference.unit and reference.amount not in (None, 0, 1):
        return f"{reference.amount:.15g} {reference.unit}"
    return reference.unit
