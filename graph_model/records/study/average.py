"""How like processes are combined into one."""

from enum import StrEnum

from ..nomenclatures import AllocationMethod
from ..record import Record


class AverageWeighting(StrEnum):
    """What each member counts by. PRODUCTION is the production volume that its product states."""

    EQUAL = "equal"
    GIVEN = "given"
    PRODUCTION = "production"


class Unreported(StrEnum):
    """How a flow counts for a member that does not report it.

    ZERO: as none, which keeps the footprint the members' mean. LEFT_OUT: as unknown, so that the
    flow is the mean of those that report it.
    """

    ZERO = "zero"
    LEFT_OUT = "left_out"


class AverageMember(Record, frozen=True):
    """One of the processes in an average."""

    process: str
    """Its key, id or name, in the database or else in the nearest background."""
    product: str = ""
    """Its product. Empty: that of the first member, or else its reference flow."""
    weight: float | None = None
    """With GIVEN weights, how much it counts. They need not add up to 1."""


class AverageRecipe(Record, frozen=True):
    """What an average is made from, so that it can be made again."""

    members: tuple[AverageMember, ...]
    """Two or more processes that supply the same thing."""
    weighting: AverageWeighting = AverageWeighting.EQUAL
    """What each one counts by."""
    unreported: Unreported = Unreported.ZERO
    """How a flow counts for a member that does not report it."""
    amount: float = 1.0
    """The amount of the product to which all are scaled."""
    unit: str = ""
    """Its unit. Empty: that of the first member."""
    allocation: AllocationMethod = AllocationMethod.DEFAULT
    """How members with several products share their burden."""
    location: str = ""
    """Where it is valid. Empty: the smallest place that has all members in it."""
    frozen: bool = False
    """Whether results keep the amounts as they were made. If not, they follow the members."""


class Average(Record, frozen=True):
    """How a process was averaged from others."""

    recipe: AverageRecipe
    """What it was made from."""
    shares: tuple[float, ...] = ()
    """Each member's weight, as a share of all."""
    fingerprint: str = ""
    """A digest of its members as they were."""
    gaps: tuple[str, ...] = ()
    """What its members left out or assumed."""
    is_incomplete: bool = False
    """Whether a member has burdens that could not be counted."""
