"""A process as one EcoSpold 2 document."""

import calendar

from lxml import etree

from graph_model.errors import InvalidDataError
from graph_model.records.nomenclatures import ProcessType, Role, TechnologyLevel
from graph_model.records.process import Process, process_label
from graph_model.records.record import Period, derived_id
from loaders.ecospold2.writer_allocation import allocated_by_property
from loaders.ecospold2.writer_elements import (
    Element,
    add,
    add_classifications,
    add_optional,
    add_paragraphs,
    add_text,
    as_uuid,
)
from loaders.ecospold2.writer_flows import add_flow_data
from loaders.ecospold2.writer_provenance import (
    Catalogue,
    add_administration,
    add_master_data,
    first_day,
)

_NAMESPACE = "http://www.EcoInvent.org/EcoSpold02"
_EXTENSION = "urn:cradlegraph:1"
_ACTIVITY_TYPES = {
    "market": 1,
    "production mix": 4,
    "import": 5,
    "supply mix": 6,
    "export": 7,
    "market group": 10,
}
_LEVELS = {level: code for code, level in enumerate((None, *TechnologyLevel))}


def file_name(process: Process) -> str:
    """ecoinvent's convention: the ids of the activity and of its reference product."""
    products = [e.flow.id for e in process.exchanges if e.role is Role.REFERENCE]
    return "_".join(map(as_uuid, [process.id, *products[:1]])) + ".spold"


def write_process(process: Process, catalogue: Catalogue) -> bytes:
    """The same bytes for the same records. Refuses a process whose numbers it cannot express."""
    root = etree.Element(etree.QName(_NAMESPACE, "ecoSpold"), nsmap={None: _NAMESPACE})
    dataset = add(root, "activityDataset")
    try:
        process, allocation_property = allocated_by_property(process)
        description = add(dataset, "activityDescription")
        _add_activity(description, process, allocation_property)
        _add_scope(description, process, catalogue)
        add_flow_data(dataset, process, catalogue)
        _add_modelling(dataset, process)
        add_administration(dataset, process, catalogue)
        add_master_data(root, process, catalogue)
    except InvalidDataError as error:
        label = process_label(process.name, process.location, process.id)
        raise InvalidDataError(f"{label} cannot be written as EcoSpold 2: {error}") from None
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _add_activity(parent: Element, process: Process, allocation_property: str) -> None:
    about = process.description
    activity = add(
        parent,
        "activity",
        id=as_uuid(process.id),
        activityNameId=derived_id("activity name", process.name),
        type=2 if process.type is ProcessType.AGGREGATED else 1,
        specialActivityType=_ACTIVITY_TYPES.get(about.activity_type, 0),
        masterAllocationPropertyId=allocation_property,
    )
    add_text(activity, "activityName", process.name, 120)
    for synonym in about.synonyms:
        add_text(activity, "synonym", synonym, 80)
    add_optional(activity, "includedActivitiesStart", about.technology.included_from)
    add_optional(activity, "includedActivitiesEnd", about.technology.included_until)
    add_paragraphs(activity, "allocationComment", process.modelling.allocation_explanation)
    add_paragraphs(activity, "generalComment", about.comment)
    for tag in about.tags:
        add(activity, "tag").text = tag[:40]
    add_classifications(parent, about.classifications)


def _add_scope(parent: Element, process: Process, catalogue: Catalogue) -> None:
    geography = add(parent, "geography", geographyId=derived_id("geography", process.location))
    add_text(geography, "shortname", process.location, 40)
    add_paragraphs(geography, "comment", process.description.geography.description)
    _add_technology(parent, process, catalogue)
    _add_period(parent, process.description.time)
    name = "Business-as-Usual"
    scenario = add(parent, "macroEconomicScenario", macroEconomicScenarioId=derived_id(name))
    add_text(scenario, "name", name)


def _add_technology(parent: Element, process: Process, catalogue: Catalogue) -> None:
    about = process.description.technology
    element = add(parent, "technology", technologyLevel=_LEVELS[about.level])
    add_paragraphs(element, "comment", about.summary, about.content)
    for technology in map(catalogue.technology, process.technology_names):
        add(
            element,
            "technology",
            _EXTENSION,
            name=technology.name,
            description=technology.description,
            group=technology.group,
            developmentDate=technology.development_date,
            earlyAdoptionDate=technology.early_adoption_date,
            matureDate=technology.mature_date,
            phaseOutDate=technology.phase_out_date,
        )


def _add_period(parent: Element, period: Period) -> None:
    # The schema demands both days, so an open end becomes the widest that it can hold.
    element = add(
        parent,
        "timePeriod",
        startDate=first_day(period.start or "0001"),
        endDate=_last_day(period.end or "9999"),
        isDataValidForEntirePeriod=True,
    )
    add_paragraphs(element, "comment", period.description)


def _last_day(date: str) -> str:
    if len(date) > len("2000-12"):
        return date[:10]
    year, month = int(date[:4]), int(date[5:] or 12)
    return f"{year:04}-{month:02}-{calendar.monthrange(year, month)[1]}"


def _add_modelling(dataset: Element, process: Process) -> None:
    modelling, acquisition = process.modelling, process.description.acquisition
    element = add(
        add(dataset, "modellingAndValidation"),
        "representativeness",
        percent=acquisition.volume_percent,
        systemModelId=derived_id("system model", modelling.lci_method),
    )
    add_text(element, "systemModelName", modelling.lci_method, 120)
    add_optional(element, "samplingProcedure", acquisition.sampling_procedure)
    add_optional(element, "extrapolations", modelling.data_treatment)
