"""One input or output of a process, as the source gave it."""

from .nomenclatures import (
    DataSource,
    Direction,
    Environment,
    InternalValidation,
    Role,
    Sphere,
    TechnicalCoverage,
)
from .parameter import Property
from .record import Attachment, Extra, Period, Record
from .reference.flow import Flow
from .uncertainty import Pedigree, Statistics, Uncertainty


class Cost(Record, frozen=True):
    """What the whole exchange costs or, for a product, earns."""

    amount: float | None = None
    """The sum of money."""
    currency: str = ""
    """The currency."""
    formula: str = ""
    """The formula that gave the sum."""


class ExternalSystem(Record, frozen=True):
    """The technical system at the other end of a product or waste flow."""

    origin_or_destination: str = ""
    """Who delivers or receives the flow."""
    transport_type: str = ""
    """How it is carried."""
    information_reference: str = ""
    """Where to learn more."""


class ExchangeDocumentation(Record, frozen=True):
    """What ISO/TS 14048 and R-0440 record about an input or output besides its amount."""

    formula: str = ""
    """The formula that gave the amount, in the dialect of the source's format."""
    variable: str = ""
    """The name by which formulas refer to the amount."""
    amount_type: str = ""
    """The kind of amount, such as "Non-statistical range"."""
    unit_explanation: str = ""
    """What the unit means, where it is not SI."""
    statistics: Statistics | None = None
    """The sample behind the amount."""
    pedigree: Pedigree | None = None
    """The quality of the amount."""
    properties: tuple[Property, ...] = ()
    """Properties of one unit of this exchange."""
    cost: Cost | None = None
    """Its cost or revenue."""
    production_volume: float | None = None
    """For a product, the yearly production in the exchange's unit."""
    group: str = ""
    """The source's grouping, such as "Natural resource" or "Electricity, heat"."""
    sphere: Sphere | None = None
    """What the flow connects the process to."""
    environment: Environment | None = None
    """The providing or receiving environment."""
    environment_specification: str = ""
    """That environment in more detail, such as "Urban air"."""
    environment_condition: str = ""
    """The state of that environment."""
    internal_location: str = ""
    """Where in the process the flow is used or arises."""
    external_system: ExternalSystem | None = None
    """The system at the other end."""
    data_collection: str = ""
    """How the figure was obtained."""
    collection_period: Period | None = None
    """When it was obtained."""
    applicable_period: Period | None = None
    """When it is expected to hold."""
    data_treatment: str = ""
    """The methods and assumptions that led to the figure."""
    calculation_model: Attachment | None = None
    """The model that calculated it."""
    technical_coverage: TechnicalCoverage | None = None
    """Whether it is an average, a best or a worst case."""
    data_source: DataSource | None = None
    """Whether it is primary data."""
    source_ids: tuple[str, ...] = ()
    """The sources that it is taken from."""
    pages: str = ""
    """Where in those sources it stands."""
    internal_validations: tuple[InternalValidation, ...] = ()
    """The checks that the provider made."""
    internal_validation_description: str = ""
    """Details of those checks."""
    technology_names: tuple[str, ...] = ()
    """The process's technologies that this flow belongs to."""
    tags: tuple[str, ...] = ()
    """Free keywords."""
    extras: tuple[Extra, ...] = ()
    """Whatever else the source said."""


UNDOCUMENTED = ExchangeDocumentation()


class Exchange(Record, frozen=True):
    """One input or output. Its position in the process identifies it, since sources repeat ids."""

    flow: Flow
    """What is exchanged."""
    direction: Direction
    """Whether the source lists it as an input or an output."""
    role: Role
    """What it does in the calculation."""
    amount: float | None
    """The amount with the source's own sign and unit; null where the source gives none."""
    unit: str
    """The unit, as the source spelled it."""
    conversion: float
    """How many of the flow's reference unit make one `unit`."""
    id: str = ""
    """The source's identifier or number."""
    provider_id: str = ""
    """The id of the provider that the source names."""
    location: str = ""
    """Where the exchange takes place or, for a product, where it should come from."""
    is_infrastructure: bool = False
    """Whether the product is a plant, a machine or the like."""
    uncertainty: Uncertainty | None = None
    """The spread of the amount."""
    comment: str = ""
    """Remarks."""
    documentation: ExchangeDocumentation = UNDOCUMENTED
    """Everything else that is known about it."""
