"""The schema's words, for reading and for writing."""

from cradlegraph.graph_model.records.nomenclatures import (
    AllocationMethod,
    Direction,
    FlowKind,
    ProcessType,
)
from cradlegraph.graph_model.records.uncertainty import Distribution

FOLDERS = {
    "Actor": "actors",
    "Category": "categories",
    "Currency": "currencies",
    "DQSystem": "dq_systems",
    "Epd": "epds",
    "Flow": "flows",
    "FlowMap": "flow_mappings",
    "FlowProperty": "flow_properties",
    "ImpactCategory": "lcia_categories",
    "ImpactMethod": "lcia_methods",
    "Location": "locations",
    "NwSet": "nw_sets",
    "Parameter": "parameters",
    "Process": "processes",
    "ProductSystem": "product_systems",
    "Project": "projects",
    "Result": "results",
    "SocialIndicator": "social_indicators",
    "Source": "sources",
    "UnitGroup": "unit_groups",
}
# The comment that marks a flow's reference among its properties.
REFERENCE_PROPERTY = "Reference flow property"
FLOW_TYPES = {
    "ELEMENTARY_FLOW": FlowKind.ELEMENTARY,
    "PRODUCT_FLOW": FlowKind.PRODUCT,
    "WASTE_FLOW": FlowKind.WASTE,
}
PROCESS_TYPES = {"UNIT_PROCESS": ProcessType.UNIT, "LCI_RESULT": ProcessType.AGGREGATED}
ALLOCATION_TYPES = {
    "PHYSICAL_ALLOCATION": AllocationMethod.PHYSICAL,
    "ECONOMIC_ALLOCATION": AllocationMethod.ECONOMIC,
    "CAUSAL_ALLOCATION": AllocationMethod.CAUSAL,
    "NO_ALLOCATION": AllocationMethod.NONE,
}
DIRECTIONS = {"INPUT": Direction.INPUT, "OUTPUT": Direction.OUTPUT}
DISTRIBUTIONS = {
    "LOG_NORMAL_DISTRIBUTION": Distribution.LOGNORMAL,
    "NORMAL_DISTRIBUTION": Distribution.NORMAL,
    "TRIANGLE_DISTRIBUTION": Distribution.TRIANGULAR,
    "UNIFORM_DISTRIBUTION": Distribution.UNIFORM,
}
# The parameters that have one name in the schema and in the record.
DISTRIBUTION_KEYS = {
    Distribution.LOGNORMAL: (),
    Distribution.NORMAL: ("sd",),
    Distribution.TRIANGULAR: ("minimum", "mode", "maximum"),
    Distribution.UNIFORM: ("minimum", "maximum"),
}

# Keys of processDocumentation, and the fields of a process that hold them.
DOCUMENTATION_TEXTS = {
    "timeDescription": "description.time.description",
    "geographyDescription": "description.geography.description",
    "technologyDescription": "description.technology.content",
    "samplingDescription": "description.acquisition.sampling_procedure",
    "dataCollectionDescription": "description.acquisition.collection_period.description",
    "intendedApplication": "modelling.intended_application",
    "inventoryMethodDescription": "modelling.lci_method",
    "completenessDescription": "modelling.completeness",
    "dataSelectionDescription": "modelling.data_selection",
    "dataTreatmentDescription": "modelling.data_treatment",
    "useAdvice": "modelling.other_information",
    "projectDescription": "administration.project",
    "restrictionsDescription": "administration.access_restrictions",
}
DOCUMENTATION_DATES = {
    "validFrom": "description.time.start",
    "validUntil": "description.time.end",
    "creationDate": "administration.created",
}
DOCUMENTATION_ACTORS = {
    "dataSetOwner": "administration.owner_ids",
    "dataGenerator": "administration.generator_ids",
    "dataDocumentor": "administration.documentor_ids",
}
ACTOR_TEXTS = {
    "name": "name",
    "address": "address",
    "country": "country",
    "email": "email",
    "telephone": "telephone",
    "telefax": "fax",
    "website": "website",
    "description": "comment",
}
SOURCE_TEXTS = {
    "name": "title",
    "textReference": "citation",
    "url": "url",
    "description": "comment",
}
