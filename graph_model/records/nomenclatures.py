"""Closed lists, which are enums, and recommended lists, which are tuples of suggested terms.

They follow ISO/TS 14048 as CPM applies it, and the US LCI Database requirements (R-numbers).
"""

from enum import StrEnum

AMOUNT_TYPES = {
    "Non-statistical single": ("Quantity",),
    "Non-statistical range": ("QuantityMin", "QuantityMax"),
    "Non-statistical distribution": ("Quantity", "QuantityMin", "QuantityMax"),
    "Normal distribution": ("Expectation", "Standard deviation"),
}
GOAL_SITUATIONS = ("A", "B", "C1", "C2")


class Format(StrEnum):
    """The format that a dataset came from."""

    ECOSPOLD1 = "ecospold1"
    ECOSPOLD2 = "ecospold2"
    ILCD = "ilcd"
    JSONLD = "jsonld"
    SIMAPRO = "simapro"
    SPREADSHEET = "spreadsheet"
    NATIVE = "native"


class ExportFormat(StrEnum):
    """A format that Cradlegraph writes."""

    ECOSPOLD1 = "ecospold1"
    ECOSPOLD2 = "ecospold2"
    ILCD = "ilcd"
    JSONLD = "jsonld"
    XLSX = "xlsx"
    BRIGHTWAY = "brightway"


class Direction(StrEnum):
    """Which way a flow crosses the process boundary. NON_FLOW is for aspects such as noise."""

    INPUT = "input"
    OUTPUT = "output"
    NON_FLOW = "non_flow"


class Role(StrEnum):
    """What an exchange does in the calculation.

    REFERENCE and CO_PRODUCT are what the process supplies. DEMAND needs a provider and WASTE a
    treatment. AVOIDED earns a credit. ELEMENTARY crosses to or from nature. STOCK stays in store.
    """

    REFERENCE = "reference"
    CO_PRODUCT = "co_product"
    DEMAND = "demand"
    WASTE = "waste"
    AVOIDED = "avoided"
    ELEMENTARY = "elementary"
    STOCK = "stock"


SUPPLYING_ROLES = frozenset({Role.REFERENCE, Role.CO_PRODUCT})
DEMANDING_ROLES = frozenset({Role.DEMAND, Role.WASTE, Role.AVOIDED})


class FlowKind(StrEnum):
    """Whether a flow is a good or service, a waste, or an exchange with nature."""

    PRODUCT = "product"
    WASTE = "waste"
    ELEMENTARY = "elementary"


class ProcessType(StrEnum):
    """A unit process, a wholly or partly aggregated result, or a composite of other processes."""

    UNIT = "unit"
    AGGREGATED = "aggregated"
    PARTLY_AGGREGATED = "partly_aggregated"
    COMPOSITE = "composite"


class AllocationMethod(StrEnum):
    """How a burden is shared among products. DEFAULT is each process's own method.

    With SUBSTITUTION the reference flow carries it all, less what the co-products displace.
    """

    DEFAULT = "default"
    NONE = "none"
    PHYSICAL = "physical"
    ECONOMIC = "economic"
    CAUSAL = "causal"
    SUBSTITUTION = "substitution"


class Criterion(StrEnum):
    """What inputs are ranked by. IMPACT is the size of their burden or credit in one measure."""

    MASS = "mass"
    ENERGY = "energy"
    IMPACT = "impact"


class InputScope(StrEnum):
    """OWN is the process's own inputs. CHAIN is what enters its whole supply chain: the resources
    and the cut-offs or, by IMPACT, every process with its direct burden.
    """

    OWN = "own"
    CHAIN = "chain"


class Aggregation(StrEnum):
    """Whether the data averages like processes (horizontal) or sums a chain (vertical)."""

    NON_AGGREGATED = "non_aggregated"
    HORIZONTAL = "horizontal"
    VERTICAL = "vertical"
    BOTH = "both"
    UNKNOWN = "unknown"


class Stage(StrEnum):
    """A life cycle stage (R-0430)."""

    EXTRACTION = "extraction"
    MANUFACTURE = "manufacture"
    TRANSPORT = "transport"
    USE = "use"
    END_OF_LIFE = "end_of_life"


class Environment(StrEnum):
    """Where an input comes from or an output goes."""

    AIR = "air"
    WATER = "water"
    GROUND = "ground"
    TECHNOSPHERE = "technosphere"


class Sphere(StrEnum):
    """What a flow connects the process to (R-0440)."""

    ECOSPHERE = "ecosphere"
    TECHNOSPHERE = "technosphere"
    SOCIOSPHERE = "sociosphere"


class TechnicalCoverage(StrEnum):
    """How the measured plant performs against its technology (R-0440)."""

    UNKNOWN = "unknown"
    AVERAGE = "average"
    BEST_CASE = "best_case"
    WORST_CASE = "worst_case"


class DataSource(StrEnum):
    """How far the figure is from a measurement (R-0440)."""

    PRIMARY = "primary"
    SECONDARY = "secondary"
    TERTIARY = "tertiary"
    UNKNOWN = "unknown"


class InternalValidation(StrEnum):
    """A check that the data provider made on a figure (R-0440)."""

    MASS_BALANCE = "mass_balance"
    RECALCULATION = "recalculation"
    OTHER_STUDY = "other_study"
    PROOF_READING = "proof_reading"
    RESAMPLING = "resampling"
    OTHER = "other"


class TechnologyLevel(StrEnum):
    """How a technology compares with what is being installed and retired."""

    NEW = "new"
    MODERN = "modern"
    CURRENT = "current"
    OLD = "old"
    OUTDATED = "outdated"


def _terms(text: str) -> tuple[str, ...]:
    return tuple(" ".join(term.split()) for term in text.split("|"))


REFERENCE_TYPES = _terms(
    """Functional unit | Incoming product flow | Outgoing product flow | Reference flow of process
    | Production period | Other flow | Other parameter"""
)
TECHNICAL_SCOPES = _terms(
    """Unit operation | Gate to gate | Cradle to gate | Gate to cradle | Gate to grave
    | Cradle to grave"""
)
EXCHANGE_GROUPS = _terms(
    "Natural resource | Refined resource | Product | Co-product | Emission | Residue"
)
DATA_COLLECTION_METHODS = _terms(
    """Derived, statistics | Derived, mixed | Derived, unspecified | Modeled data
    | Estimated from similarity | Economical information | Monitored data, continuous
    | Monitored data, discrete | Random samples | Single sample | Unspecified
    | Unspecified, expert outspoke | Unspecified, guesstimate | Unspecified, panel judgement
    | Legislated limit | Corporate limit"""
)
ENVIRONMENT_SPECIFICATIONS = {
    Environment.AIR: _terms(
        """Agricultural air | Forestral air | High altitudes (>1000 m) | Indoor air | Rural air
        | Urban air"""
    ),
    Environment.WATER: _terms(
        """Creek | Fossil water | Ground water | Lake | Marsh | Ocean | Pond | Rapid | River
        | Surface water | Swamp | Waterfall"""
    ),
    Environment.GROUND: _terms(
        """Agricultural ground | Forestral ground | Grassland ground | Impediment ground
        | Industrial ground | Landfill ground | Rural ground | Urban ground"""
    ),
}
US_LCI_ENVIRONMENTS = {  # R-0410
    Environment.AIR: _terms("Urban air | Rural air"),
    Environment.WATER: _terms("Fresh water | Surface fresh water | Groundwater | Salt water"),
    Environment.GROUND: _terms("Deep earth | Surface soil | Sediment"),
}
