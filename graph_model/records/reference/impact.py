"""Impact assessment methods, as their source gave them. Factors meet flows when calculating."""

from ..nomenclatures import Direction
from ..record import Extra, Record
from ..uncertainty import Uncertainty


class Factor(Record, frozen=True):
    """The impact of one unit of a flow, named by id, or by CAS number or name with compartment."""

    value: float
    """The impact, in the category's unit."""
    flow_id: str = ""
    """The flow's id."""
    name: str = ""
    """The flow's name."""
    cas: str = ""
    """The flow's CAS number."""
    compartment: tuple[str, ...] = ()
    """The compartment, from the widest down."""
    unit: str = ""
    """The unit of the flow that the value is for. Empty: the flow's reference unit."""
    reference_unit: str = ""
    """The SI unit that `unit` converts to."""
    conversion: float = 1.0
    """How many of the reference unit make one `unit`."""
    direction: Direction | None = None
    """The direction in which the flow has this impact. Null: the flow's own."""
    location: str = ""
    """The place that the factor is for. Empty: anywhere."""
    uncertainty: Uncertainty | None = None
    """The spread of the value."""
    formula: str = ""
    """The formula that gave the value."""
    comment: str = ""
    """Remarks."""

    @property
    def label(self) -> str:
        flow = self.name or self.cas or self.flow_id
        return ", ".join(filter(None, (flow, "/".join(self.compartment), self.location)))


class ImpactCategory(Record, frozen=True):
    """One indicator of a method, such as climate change."""

    method: str
    """The name of its method."""
    name: str
    """Unique within the method."""
    unit: str
    """The unit of its scores."""
    factors: tuple[Factor, ...] = ()
    """Its characterisation factors."""
    id: str = ""
    """The source's identifier."""
    description: str = ""
    """What it measures."""
    extras: tuple[Extra, ...] = ()
    """Whatever else the source said."""

    @property
    def key(self) -> str:
        return f"{self.method}|{self.name}"


class Weight(Record, frozen=True):
    """How one category enters a normalised or single score."""

    category: str
    """The category's name."""
    normalisation: float | None = None
    """The reference amount that the score is divided by."""
    weighting: float | None = None
    """What the normalised score is multiplied by."""


class WeightingSet(Record, frozen=True):
    """Normalisation and weighting for the categories of a method."""

    name: str
    """The set's name."""
    unit: str = ""
    """The unit of the single score."""
    weights: tuple[Weight, ...] = ()
    """The figures for each category."""


class ImpactMethod(Record, frozen=True):
    """A set of impact categories."""

    name: str
    """Unique in its database."""
    id: str = ""
    """The source's identifier."""
    description: str = ""
    """What it is for, and where it comes from."""
    weighting_sets: tuple[WeightingSet, ...] = ()
    """Its normalisation and weighting sets."""
    extras: tuple[Extra, ...] = ()
    """Whatever else the source said."""

    @property
    def key(self) -> str:
        return self.name
