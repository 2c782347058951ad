"""What a form knows of the records' fields beyond their types and docstrings.

A field is named as `Type.field` or, in whatever type it stands, as `field`.
"""

from collections.abc import Collection
from itertools import chain

from cradlegraph.graph_model.records import nomenclatures
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.reference.places import known_places
from cradlegraph.graph_model.records.reference.units import REFERENCE_UNITS, usual_units
from cradlegraph.graph_model.records.uncertainty import ECOINVENT_2, ECOINVENT_3

# A label and a help text, where the field's name or docstring would not guide whoever fills it in.
WORDING = {
    "Process.name": (
        "",
        "What it makes or does, and how, such as “Electricity, diesel generator, at plant”. "
        "Like processes are shown as you type: follow their pattern.",
    ),
    "Process.location": ("", "Where the data is valid: a code such as US, US-CA, RER or GLO."),
    "ProcessDescription.comment": ("General description", "What a user should know first."),
    "ProcessDescription.time": ("Time", "When the data is valid."),
    "ProcessDescription.is_full_stage": ("Covers a whole stage", ""),
    "ProcessDescription.acquisition": ("Data acquisition", ""),
    "TechnologyDescription.content": (
        "Technical content",
        "The nature of the process, such as a chemical reaction, forming or mining, and its steps.",
    ),
    "TechnologyDescription.included_from": (
        "",
        "The activities that are included, or where they begin.",
    ),
    "TechnologyDescription.mathematical_model": (
        "Equations",
        "Formulae and chemical equations, such as CH4 + 2 O2 -> CO2 + 2 H2O.",
    ),
    "TechnologyDescription.pictures": ("Flow charts and pictures", "Any kind of file."),
    "Period.start": ("From", ""),
    "Period.end": ("Until", ""),
    "Period.description": ("About this period", ""),
    "Geography.description": ("Geographical coverage", ""),
    "Classification.path": ("Classes", "From the widest down, such as 22: Utilities."),
    "Exchange.direction": ("", "Whether it enters or leaves the process."),
    "Exchange.provider_id": (
        "Provider",
        "The process that supplies or treats it. Empty: linking chooses.",
    ),
    "ExchangeDocumentation.variable": ("Name in formulas", "Lets other formulas use this amount."),
    "Parameter.name": ("", "Letters, digits and _, beginning with a letter."),
    "Allocation.default": (
        "Method",
        "The set of factors that results use unless another is asked for.",
    ),
    "AllocationFactor.product": ("", "The product that bears this share."),
    "AllocationFactor.exchanges": (
        "",
        "Those that it covers. None: all with no factor of their own.",
    ),
    "Pedigree.scores": ("", "From 1, the best, to 5, in the order of the system."),
    "Statistics.samples": ("", "The number of samples."),
    "Flow.name": ("", "The substance, product or waste, without its compartment or unit."),
    "Flow.unit": ("", "Its usual unit, such as kg or kWh. It says which quantity is measured."),
    "Flow.compartment": ("", "For an elementary flow, from the widest down: air, then urban air."),
    "Flow.direction": ("", "For an elementary flow: input for a resource, output for an emission."),
    "Flow.formula": ("Chemical formula", "Such as CO2."),
    "Source.authors": ("", "The first author first."),
    "Source.citation": ("", "The whole citation as one text, if you do not give its parts."),
    "Technology.development_date": ("Development", ""),
    "Technology.early_adoption_date": ("Early adoption", ""),
    "Technology.mature_date": ("Maturity", ""),
    "Technology.phase_out_date": ("Phase-out", ""),
}


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


READ_ONLY = _names(
    """id extras Process.key Process.format Exchange.conversion Flow.reference_unit
    Flow.has_derived_id TechnologyDescription.contents Administration.created
    Administration.last_change"""
)
DATES = _names(
    """Period.start Period.end Validation.date Administration.completed development_date
    early_adoption_date mature_date phase_out_date"""
)
LONG_TEXTS = _names(
    """comment description content included_from included_until operating_conditions
    sampling_procedure intended_application data_selection data_treatment completeness
    excluded_elementary_flows excluded_product_flows externalised_processes allocation_explanation
    expansion_explanation uncertainty_adjustments quality_statement other_information procedure
    result other_details project access_restrictions internal_validation_description citation
    address ModellingConstant.value"""
)
REFERENCES = {
    "technology_names": RecordKind.TECHNOLOGY,
    "source_ids": RecordKind.SOURCE,
    "publication_id": RecordKind.SOURCE,
    **{
        f"{role}_ids": RecordKind.ACTOR
        for role in ("owner", "commissioner", "generator", "documentor", "validator")
    },
}


_TERMS: dict[str, Collection[str]] = {
    "unit": [unit for reference in REFERENCE_UNITS for unit in usual_units(reference)],
    "QuantitativeReference.type": nomenclatures.REFERENCE_TYPES,
    "technical_scope": nomenclatures.TECHNICAL_SCOPES,
    "ExchangeDocumentation.group": nomenclatures.EXCHANGE_GROUPS,
    "amount_type": nomenclatures.AMOUNT_TYPES,
    "data_collection": nomenclatures.DATA_COLLECTION_METHODS,
    "environment_specification": dict.fromkeys(
        chain(
            *nomenclatures.US_LCI_ENVIRONMENTS.values(),
            *nomenclatures.ENVIRONMENT_SPECIFICATIONS.values(),
        )
    ),
    "goal_situation": nomenclatures.GOAL_SITUATIONS,
    "lci_method": ("Attributional", "Consequential"),
    "Classification.system": ("NAICS", "UNSPSC", "ISIC rev.4", "CPC"),
    "Pedigree.system": (ECOINVENT_3, ECOINVENT_2),
    "Property.name": ("mass", "net calorific value", "gross calorific value", "price"),
    "Flow.compartment": ("air", "water", "soil", "resource"),
}


def is_among(place: str, names: Collection[str]) -> bool:
    return place in names or place.partition(".")[2] in names


def terms_for(place: str) -> list[tuple[str, str]]:
    """Returns each suggested value, with its label."""
    name = place.partition(".")[2]
    if name == "location":
        return [(location.code, location.name) for location in known_places()]
    return [(term, term) for term in _TERMS.get(place) or _TERMS.get(name, ())]
