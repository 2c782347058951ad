"""ISO/TS 14048, second part: how the process was modelled and checked."""

from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.uncertainty import Pedigree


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
