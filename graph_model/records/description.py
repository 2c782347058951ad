"""ISO/TS 14048, first part: what the process is."""

from cradlegraph.graph_model.records.contents import ProcessContents
from cradlegraph.graph_model.records.nomenclatures import Aggregation, Stage, TechnologyLevel
from cradlegraph.graph_model.records.record import (
    Attachment,
    Classification,
    LocalText,
    Period,
    Record,
)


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
