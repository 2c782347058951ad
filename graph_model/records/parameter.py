"""Named values: the parameters of formulas and the properties of flows."""

from .record import Extra, Record
from .uncertainty import Pedigree, Uncertainty


class Parameter(Record, frozen=True):
    """A variable of a process or of a whole database. With a formula it is a dependent one."""

    name: str
    """The name that formulas use."""
    value: float | None = None
    """The stored value."""
    formula: str = ""
    """The formula, in the dialect of the source's format."""
    id: str = ""
    """The source's identifier."""
    label: str = ""
    """A name for people, where it differs."""
    unit: str = ""
    """The unit."""
    description: str = ""
    """How and why it was defined."""
    uncertainty: Uncertainty | None = None
    """The spread of the value."""
    pedigree: Pedigree | None = None
    """The quality of the value."""
    extras: tuple[Extra, ...] = ()
    """Whatever else the source said."""

    @property
    def key(self) -> str:
        return self.name.casefold()


class Property(Record, frozen=True):
    """A property of one unit of a flow, such as its dry mass, heating value or price."""

    name: str
    """The property's name."""
    amount: float | None = None
    """Its value for one unit of the exchange or flow that carries it."""
    unit: str = ""
    """The unit of the value."""
    id: str = ""
    """The source's identifier."""
    variable: str = ""
    """The name by which formulas refer to it."""
    formula: str = ""
    """The formula that gave the value."""
    comment: str = ""
    """Remarks."""
    uncertainty: Uncertainty | None = None
    """The spread of the value."""
    pedigree: Pedigree | None = None
    """The quality of the value."""
    extras: tuple[Extra, ...] = ()
    """Whatever else the source said."""
