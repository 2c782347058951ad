"""A product system as its author gives it. Processes and flows go by key, id or name."""

from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.study.choices import NO_CHOICES, Choices
from cradlegraph.graph_model.records.study.contents import (
    MemberLink,
    MemberStage,
    Quantity,
    ReferenceFlow,
)


class FunctionalUnit(Record, frozen=True):
    """The service that a product system delivers."""

    name: str
    """What it is, such as "a wall coloured for 5 years"."""
    amount: float = 1.0
    """How much of it."""
    unit: str = ""
    """The amount's unit. Empty: items."""
    requirements: tuple[Quantity, ...] = ()
    """The quantities against which the reference flows' performance is measured."""


class SystemParameter(Record, frozen=True):
    """A parameter of a product system. For its members, it replaces a global one of that name."""

    name: str
    """The name that formulas use."""
    value: float | None = None
    """Its value."""
    formula: str = ""
    """A formula in place of a value."""
    description: str = ""
    """What it stands for."""


class SystemDefinition(Record, frozen=True):
    """A product system. Every process that it names becomes a member."""

    name: str
    """Its name."""
    reference_flows: tuple[ReferenceFlow, ...]
    """The products that it demands. There is at least one."""
    key: str = ""
    """The system that it replaces. Empty: any that was saved under this name."""
    goal: str = ""
    """The goal and intended application of the study."""
    description: str = ""
    """Its scope, and anything else."""
    functional_unit: FunctionalUnit | None = None
    """Null: the reference flows themselves."""
    members: tuple[str, ...] = ()
    """Further members."""
    depth: int | None = None
    """How many tiers of their providers in this database join them. Null: none if there are
    `members`, and else as many whole tiers as fit in 1,000 members."""
    links: tuple[MemberLink, ...] = ()
    """Chosen links. Any other input follows the database or, if that cuts it off, takes the only
    member whose reference flow it is."""
    stages: tuple[MemberStage, ...] = ()
    """The members' life-cycle stages. A named member that documents one stage has that."""
    uses_background: bool = True
    """Whether an input that no member supplies has its usual provider. If not, it is cut off."""
    parameters: tuple[SystemParameter, ...] = ()
    """Its parameters."""
    choices: Choices = NO_CHOICES
    """Allocation, recycling and other choices, which hold for its members."""
