"""The ISO/TS 14048 documentation of a process: description, modelling and administration."""

import re
from collections.abc import Collection

from .nomenclatures import Aggregation, Stage, TechnologyLevel
from .record import Attachment, Classification, LocalText, Period, Record
from .study.contents import ProcessContents
from .uncertainty import Pedigree


class QuantitativeReference(Record, frozen=True):
    """What the amounts of the inputs and outputs relate to."""

    type: str = ""
    """Such as "Functional unit" or "Reference flow of process"."""
    name: str = ""
    """Its name."""
    amount: float | None = None
    """Its amount."""
    unit: str = ""
    """Its unit."""


class TechnologyDescription(Record, frozen=True):
    """How the process turns its inputs into its outputs."""

    summary: str = ""
    """A short descriptor."""
    content: str = ""
    """The technical content and functionality."""
    level: TechnologyLevel | None = None
    """How up to date the technology is."""
    included_from: str = ""
    """The activities that are included or, with `includedUntil`, where they begin."""
    included_until: str = ""
    """Where the included activities end."""
    operating_conditions: str = ""
    """The conditions under which the data holds."""
    mathematical_model: tuple[str, ...] = ()
    """Formulae and chemical equations. Their variables are the process's parameters."""
    pictures: tuple[Attachment, ...] = ()
    """Flow charts and other pictures."""
    contents: ProcessContents | None = None
    """The members of a product system, a roll-up or an average."""


class Geography(Record, frozen=True):
    """Where the data is valid, beyond the process's location code."""

    areas: tuple[str, ...] = ()
    """Further area names."""
    description: str = ""
    """How well the data represents the area."""
    sites: tuple[str, ...] = ()
    """Addresses of the sites."""
    coordinates: tuple[str, ...] = ()
    """Latitude and longitude, or UTM coordinates, of the sites."""
    gis: tuple[Attachment, ...] = ()
    """Shape files, KML or other GIS references."""


class DataAcquisition(Record, frozen=True):
    """How the sites behind the data were chosen."""

    sampling_procedure: str = ""
    """How the sample was drawn and the data collected."""
    sites: tuple[str, ...] = ()
    """Addresses of the sampled sites."""
    site_count: int | None = None
    """How many sites were sampled."""
    volume: str = ""
    """The production volume of the sample."""
    volume_percent: float | None = None
    """That volume as a percentage of the whole market."""
    collection_period: Period | None = None
    """When the data was collected."""


class ProcessDescription(Record, frozen=True):
    """What the process is, and where and when its data is valid."""

    comment: str = ""
    """The general description."""
    synonyms: tuple[str, ...] = ()
    """Other names."""
    local_names: tuple[LocalText, ...] = ()
    """The name in other languages."""
    tags: tuple[str, ...] = ()
    """Free keywords."""
    classifications: tuple[Classification, ...] = ()
    """The classes that the process belongs to."""
    activity_type: str = ""
    """A special kind of activity, such as "market" or "production mix"."""
    quantitative_reference: QuantitativeReference | None = None
    """What the amounts relate to."""
    technical_scope: str = ""
    """Such as "Gate to gate" or "Cradle to gate"."""
    stages: tuple[Stage, ...] = ()
    """The life cycle stages that it covers."""
    is_full_stage: bool | None = None
    """Whether it covers a whole stage."""
    aggregation: Aggregation | None = None
    """How the data was aggregated."""
    technology: TechnologyDescription = TechnologyDescription()
    """How it works."""
    time: Period = Period()
    """When the data is valid."""
    geography: Geography = Geography()
    """Where the data is valid."""
    acquisition: DataAcquisition = DataAcquisition()
    """How the data was sampled."""


class ModellingConstant(Record, frozen=True):
    """An assumption that holds throughout the model."""

    name: str
    """What is assumed. Empty where the source gives one running text."""
    value: str
    """The assumption."""


class Validation(Record, frozen=True):
    """One review of the dataset."""

    method: str = ""
    """The kind of review, such as proof-reading or a mass balance."""
    procedure: str = ""
    """What was examined."""
    result: str = ""
    """What was found."""
    other_details: str = ""
    """Further remarks."""
    validator_ids: tuple[str, ...] = ()
    """The actors who reviewed it."""
    date: str = ""
    """When, in ISO 8601."""
    version: str = ""
    """The version of the dataset that was reviewed."""
    references_checked: float | None = None
    """The percentage of flows whose references were verified (R-0434)."""
    recalculated: float | None = None
    """The percentage of flows that were recalculated independently (R-0434)."""
    compared_with_published: float | None = None
    """The percentage of flows that were compared with published data (R-0434)."""


class Modelling(Record, frozen=True):
    """The choices behind the data, and its reviews."""

    intended_application: str = ""
    """What the data was made for."""
    goal_situation: str = ""
    """The ILCD decision context: A, B, C1 or C2."""
    lci_method: str = ""
    """Attributional, consequential, or the name of a system model."""
    source_ids: tuple[str, ...] = ()
    """The information sources."""
    data_selection: str = ""
    """How the data was chosen."""
    data_treatment: str = ""
    """How collected data was adapted and extrapolated."""
    constants: tuple[ModellingConstant, ...] = ()
    """The assumptions that hold throughout."""
    completeness: str = ""
    """What is missing, and the mass balance."""
    excluded_elementary_flows: str = ""
    """The criteria for leaving out elementary flows."""
    excluded_product_flows: str = ""
    """The criteria for leaving out intermediate product flows."""
    externalised_processes: str = ""
    """The criteria for leaving out whole processes."""
    allocated_co_products: tuple[str, ...] = ()
    """The co-products that allocation has already removed."""
    allocation_explanation: str = ""
    """How and why the burden was allocated."""
    expansion_processes: tuple[str, ...] = ()
    """The processes that system expansion brought in."""
    expansion_explanation: str = ""
    """How and why the system was expanded."""
    uncertainty_adjustments: str = ""
    """How the uncertainty was estimated or adjusted."""
    quality_statement: str = ""
    """The known strengths and weaknesses of the data."""
    pedigree: Pedigree | None = None
    """Quality scores for the process as a whole."""
    flow_quality_system: str = ""
    """The quality system in which its exchanges are scored."""
    social_quality_system: str = ""
    """The quality system for social aspects."""
    validations: tuple[Validation, ...] = ()
    """Its reviews."""
    other_information: str = ""
    """Advice on use, and anything else."""


class Administration(Record, frozen=True):
    """Who made the dataset, its version, and the terms of its use. Dates are ISO 8601."""

    registration_authority: str = ""
    """The organisation that issued the process's id."""
    version: str = ""
    """The dataset's version."""
    owner_ids: tuple[str, ...] = ()
    """The actors who own the dataset."""
    commissioner_ids: tuple[str, ...] = ()
    """The actors who commissioned it."""
    generator_ids: tuple[str, ...] = ()
    """The actors who modelled it."""
    documentor_ids: tuple[str, ...] = ()
    """The actors who entered it."""
    project: str = ""
    """The project and its funding."""
    created: str = ""
    """When the dataset was created."""
    completed: str = ""
    """When the study was completed."""
    last_change: str = ""
    """When the dataset was last changed."""
    publication_id: str = ""
    """The source in which it is published."""
    is_copyrighted: bool | None = None
    """Whether copyright is claimed."""
    copyright_holder: str = ""
    """Who holds the copyright."""
    access_restrictions: str = ""
    """Who may see and pass on the data."""
    language: str = ""
    """The dataset's main language."""


def following_version(version: str, taken: Collection[str]) -> str:
    """Returns the next version that is not taken: 01.02.009 is followed by 01.02.010."""
    version = _next(version)
    while version in taken:
        version = _next(version)
    return version


def _next(version: str) -> str:
    if last := re.search(r"(\d{1,18})(\D*)$", version):
        return f"{version[: last.start()]}{int(last[1]) + 1:0{len(last[1])}}{last[2]}"
    return f"{version} 2" if version else "1.0"
